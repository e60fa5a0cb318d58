use std::io::{BufRead, BufReader, Write};

use external::protocol::{self, Flaw};
use external::{Probes, ServeError, Values, Zp, serve};
use quickcheck::{Gen, QuickCheck};

use crate::Pair;

#[test]
fn what_is_written_is_read_back_as_far_as_it_is_whole() {
    fn holds(rows: Vec<(u64, Option<(u64, u64)>)>, cut: usize) -> bool {
        let zp = Zp::new(9223372036854775783).unwrap();
        let mut probes = Probes::new(zp, 1);
        let mut values = Values::new(rows.len(), 2);
        let mut expected = Vec::new();
        for (index, &(x, row)) in rows.iter().enumerate() {
            probes.push(&[zp.reduce(x)]);
            expected.push(row.map(|(a, b)| vec![zp.reduce(a), zp.reduce(b)]));
            values.set(index, expected[index].as_deref());
        }
        let text = protocol::answers(&values);
        let start = &text[..cut % (text.len() + 1)];
        let whole = start.matches('\n').count();
        protocol::parse_answers(start, &probes, None).unwrap() == expected[..whole]
            && (rows.is_empty()
                || protocol::parse_requests(&protocol::requests(&probes), 1) == Ok(probes))
    }
    QuickCheck::new().rng(Gen::new(20)).quickcheck(holds as fn(_, _) -> _);
}

#[test]
fn flaws_have_their_line() {
    let probes = protocol::parse_requests("7 1\r\n7 2\r\n", 1).unwrap();
    let flaw = |text| protocol::parse_answers(text, &probes, None).unwrap_err().to_string();
    assert_eq!(flaw("1\n1 2\n"), "2: 2 values, after 1 before");
    assert_eq!(flaw("1\nnan\n"), "2: `nan`, not integers or `?`");
    assert_eq!(flaw("1\n2\n3\n"), "3: more answers than requests");
    assert_eq!(protocol::parse_requests("7 1\n11 1\n", 1).unwrap_err().flaw, Flaw::OtherPrime);
    let composite = protocol::parse_primes("7\n\n91\n").unwrap_err();
    assert_eq!(composite.to_string(), "3: `91` is not a prime below 2^63");
}

#[test]
fn answers_end_at_a_hole() {
    let probes = protocol::parse_requests("7 1\n7 2\n7 3\n", 1).unwrap();
    assert_eq!(protocol::parse_answers("1\n2\0\0\n3\n", &probes, None), Ok(vec![Some(vec![1])]));
}

#[test]
fn a_server_answers_up_to_a_bad_request() {
    let mut answers = Vec::new();
    let requests = "101 1 2\n\n101 5 -1\n7 1 2\n7 1\n7 1 2\n";
    let error = serve(&Pair { offset: 2 }, requests.as_bytes(), &mut answers).unwrap_err();
    assert_eq!(answers, b"1 2\n?\n1 2\n");
    assert!(matches!(error, ServeError::Request(error) if error.line == 5));
}

#[test]
fn a_server_answers_before_it_waits() {
    let (input, mut requests) = std::io::pipe().unwrap();
    let (answers, output) = std::io::pipe().unwrap();
    let server = std::thread::spawn(|| serve(&Pair { offset: 2 }, input, output));
    let mut answers = BufReader::new(answers).lines();
    for (part, answer) in [("101 1 2\n\n101 4", "1 2"), (" 1\n", "3 4")] {
        requests.write_all(part.as_bytes()).unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), answer);
    }
    drop(requests);
    server.join().unwrap().unwrap();
}
