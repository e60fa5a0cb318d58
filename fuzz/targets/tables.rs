#![no_main]
#![allow(dead_code)]

#[path = "../../src/bin/ratrec/guessing/numbers.rs"]
mod numbers;
#[path = "../../src/bin/ratrec/guessing/table.rs"]
mod table;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let decimal =
        [None, Some(numbers::Decimal::Point), Some(numbers::Decimal::Comma)][text.len() % 3];
    let hints =
        table::Hints { is_sequence: text.len().is_multiple_of(5), decimal, is_exact: false };
    if let Ok(table) = table::parse((1..).zip(text.lines()), hints) {
        assert!(!table.points.is_empty() && !table.headings.is_empty());
        assert!(table.points.iter().all(|point| point.node.len() == table.headings.len()));
    }
});
