//! The input is a file of requests, `|`, and a file of answers. The first part is also read as a list of
//! primes.
#![no_main]

use external::protocol;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (requests, answers) = text.split_once('|').unwrap_or((text, ""));
    if let Ok(primes) = protocol::parse_primes(requests) {
        assert!(primes.into_iter().all(|prime| external::Zp::new(prime).is_ok()));
    }
    let Ok(probes) = protocol::parse_requests(requests, 2) else { return };
    assert_eq!(protocol::parse_requests(&protocol::requests(&probes), 2).as_ref(), Ok(&probes));
    let Ok(answers) = protocol::parse_answers(answers, &probes, None) else { return };
    assert!(answers.len() <= probes.len());
    let outputs = answers.iter().flatten().next().map(Vec::len);
    for values in answers.iter().flatten() {
        assert_eq!(Some(values.len()), outputs);
        assert!(values.iter().all(|&value| value < probes.field().modulus()));
    }
});
