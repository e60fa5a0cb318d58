#![no_main]

use ratrec::{Format, Results};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(results) = Results::from_json(text) else { return };
    for &format in Format::ALL {
        let _ = results.format(format);
    }
    let stored = results.format(Format::Json).unwrap();
    assert_eq!(Results::from_json(&stored).unwrap().len(), results.len());
});
