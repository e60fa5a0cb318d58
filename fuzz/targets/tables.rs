#![no_main]

use guess::{Decimal, Formula, Hints, Options, Table};

/// Longer tables would spend the fuzzer's time on arithmetic.
const MOST_GUESSED: usize = 200;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut hints = Hints::default();
    hints.decimal = [None, Some(Decimal::Point), Some(Decimal::Comma)][text.len() % 3];
    match text.len() % 7 {
        0 => hints.sequence = true,
        1 => hints.sideways = true,
        2 => hints.columns = vec!["2".into(), "1".into()],
        _ => {}
    }
    let Ok(table) = Table::read(text, &hints) else { return };
    assert!(!table.summary().is_empty());
    assert!(table.points().iter().all(|point| point.node.len() == table.variables().len()));
    if text.len() > MOST_GUESSED || text.contains(['e', 'E']) {
        return;
    }
    let Ok(found) = guess::guess(&table, &Options::default()) else { return };
    if let Formula::Recurrence(recurrence) = &found.formula {
        assert!(recurrence.terms().zip(table.points()).all(|(term, point)| term == point.value));
        recurrence.closed_form("n");
    }
});
