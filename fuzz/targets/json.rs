#![no_main]
#![allow(dead_code)]

#[path = "../../src/bin/ratrec/json/document.rs"]
mod document;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Some(Ok(stored)) = document::read(text) {
        let _ = expr::Graph::default().parse(&stored.text);
    }
});
