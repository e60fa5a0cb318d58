//! The input is a file of requests, `|`, and a file of answers.
#![no_main]
#![allow(dead_code)]

#[path = "../../src/bin/ratrec/black_boxes/protocol.rs"]
mod protocol;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (requests, answers) = text.split_once('|').unwrap_or((text, ""));
    let Some(probes) = protocol::parse_requests(requests, 2) else { return };
    let mut outputs = None;
    if let Ok(replies) = protocol::parse_replies(answers, &probes, &mut outputs) {
        assert!(replies.len() <= probes.len());
        for values in replies.iter().flatten() {
            assert_eq!(Some(values.len()), outputs);
            assert!(values.iter().all(|&value| value < probes.field().modulus()));
        }
    }
});
