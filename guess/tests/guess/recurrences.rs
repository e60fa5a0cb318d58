use guess::{BigInt, BigRational, Cause, Error, Field, Formula, Q, Recurrence, Table};

use crate::{formula, found, of_terms, read};

fn recurrence(text: &str) -> Recurrence {
    match found(&read(text)).map(|found| found.formula) {
        Ok(Formula::Recurrence(recurrence)) => recurrence,
        other => panic!("{text}: {other:?}"),
    }
}

fn at(text: &str, node: &str) -> Result<Option<String>, Error> {
    let value = found(&read(text))?.formula.at(&[node.parse().unwrap()])?;
    Ok(value.map(|value| value.to_string()))
}

#[test]
fn closed_forms() {
    let mut wrong = Vec::new();
    for (text, expected) in [
        ("1000 1100 1210 1331", "1000*(11/10)^n"),
        ("2020 1000\n2021 1100\n2022 1210\n2023 1331", "1000*(11/10)^(-2020+n)"),
        ("0 3\n5 6\n10 12\n15 24", "3*2^(n/5)"),
        ("0 1 3 7 15 31", "2^n - 1"),
        ("1 3 9 25 65 161 385 897", "n*2^n + 1"),
        ("1 1 2 4 8 16", "1/2*2^n for n >= 1"),
        ("0 0 1 2 4 6 9 12 16 20", "(-1+2*n^2)/8 + 1/8*(-1)^n"),
        (
            "0 0 0 1 1 1 2 2 2 3",
            "n/3 for n = 0, 3, ...; (-1+n)/3 for n = 1, 4, ...; (-2+n)/3 for n = 2, 5, ...",
        ),
        ("1 1 2 2 4 4 8", "2^(n/2) for n = 0, 2, ...; 2^((-1+n)/2) for n = 1, 3, ..."),
        ("1 1 2 6 24", "n!"),
        ("1 2 6 24 120 720", "(1+n)!"),
        ("1 1\n2 1\n3 2\n4 6\n5 24\n6 120", "(-1+n)!"),
        ("1 -1 1/2 -1/6 1/24 -1/120", "(-1)^n/n!"),
        ("1 2 6 20 70 252", "(2*n)!/n!^2"),
        ("1 1 3 15 105 945", "(2*n)!/(2^n*n!)"),
        ("1 1 4 28 280 3640", "3^n*pochhammer(1/3,n)"),
        ("1 1 3 12 55 273 1428 7752", "(3*n)!/(n!*(1+2*n)!)"),
        ("0 1 4 18 96 600 4320 35280 322560", "n*n! for n >= 1"),
        ("1 2 10 60 408 3120 26640 252000 2620800 29756160", "(1+n^2)*n!"),
        ("1 10 45 120 210 252", "3628800/((10-n)!*n!) for 0 <= n <= 10"),
    ] {
        let form = recurrence(text).closed_form("n");
        wrong.extend((form.as_deref() != Some(expected)).then_some((text, form)));
    }
    assert_eq!(wrong, []);
    assert_eq!(recurrence("0 1 1 2 3 5").closed_form("n"), None);
    assert_eq!(recurrence("1 1 2 10 100 1700 44200 1635400 81770000").closed_form("n"), None);
}

#[test]
fn a_plainer_kind_wins_if_it_goes_on_alike() {
    assert_eq!(formula(&read("1 5 15 35 70 126")), "(24+50*x+35*x^2+10*x^3+x^4)/(24)");
    assert_eq!(formula(&read("1 2 4 8 16 32")), "a(n) = 2*a(n-1)");
}

#[test]
fn generating_functions() {
    for (text, expected) in [
        ("0 1 1 2 3 5", "(x1)/(1-x1-x1^2)"),
        ("1/3 1/6 1/12 1/24", "(2)/(6-3*x1)"),
        ("7 1 2 4 8 16", "(7-13*x1)/(1-2*x1)"),
    ] {
        assert_eq!(recurrence(text).generating_function().unwrap().to_string(), expected);
    }
}

#[test]
fn any_node() {
    let fibonacci = "0 1 1 2 3 5";
    for (text, node, value) in [
        (fibonacci, "3", Some("2")),
        (fibonacci, "100", Some("354224848179261915075")),
        (fibonacci, "-6", Some("-8")),
        ("1000 1100 1210 1331", "5", Some("161051/100")),
        ("0 0 1 2 4 6 9 12 16 20", "2000000000001", Some("1000000000001000000000000")),
        ("1 1 2 6 24", "20", Some("2432902008176640000")),
        ("1 1 2 6 24", "-1", None),
        ("0 3\n5 6\n10 12\n15 24", "50", Some("3072")),
        ("0 1 4 9", "1/2", Some("1/4")),
        ("1 1/2 1/3 1/4", "-1", None),
    ] {
        assert_eq!(at(text, node), Ok(value.map(String::from)), "{text} at {node}");
    }
    assert!(matches!(at(fibonacci, "1/2"), Err(Error::BetweenNodes(_))));
    assert_eq!(at(fibonacci, "1000000000000"), Err(Error::TooFar));
    assert_eq!(at("1 1 2 6 24", "1000000"), Err(Error::TooFar));
}

#[test]
fn steps_other_than_one() {
    for (text, node, value) in [
        ("0 0\n0.5 0.25\n1 1\n1.5 2.25", "2", "4"),
        ("10 1\n20 1\n30 2\n40 3\n50 5\n60 8", "70", "13"),
        ("1 1\n3 3\n5 15\n7 105\n9 945\n11 10395", "13", "135135"),
    ] {
        let expected = (node.parse().unwrap(), value.parse().ok());
        assert_eq!(found(&read(text)).unwrap().next(1).unwrap(), [expected], "{text}");
    }
    assert_eq!(formula(&read("1 1\n3 3\n5 15\n7 105\n9 945\n11 10395")), "a(n) = n*a(n-2)");
    assert_eq!(found(&read("1 1\n2 2\n4 4")).unwrap().next(1), Err(Error::NoNextNode));
}

#[test]
fn continuing_has_a_limit_of_digits() {
    let error = found(&read("1 1e1000 1e2000 1e3000")).unwrap().next(1000);
    assert_eq!(error, Err(Error::TooManyTerms { allowed: 443 }));
}

#[test]
fn a_long_sequence_must_follow_its_rule_throughout() {
    let factorials = (1..500).scan(BigInt::from(1), |product, n| {
        *product *= n;
        Some(BigRational::from(product.clone()))
    });
    let mut terms: Vec<BigRational> = factorials.collect();
    assert_eq!(of_terms(&terms).unwrap().spare, 495);
    terms[50] = Q.one();
    assert!(
        matches!(of_terms(&terms), Err(Error::Outliers { outliers, .. }) if outliers.len() == 1)
    );
}

#[test]
fn more_values_are_asked_for_only_where_they_may_help() {
    let cause = |table: Table| match found(&table) {
        Err(Error::NoFormula { cause, .. }) => cause,
        other => panic!("{other:?}"),
    };
    assert_eq!(cause(read("1 2 7")), Cause::FewValues);
    assert_eq!(cause(read("0 0.84 0.91 0.14 -0.76 -0.96 -0.28 0.66 0.99")), Cause::Decimals);
    assert_eq!(cause(read("1 2\n2 4\n3 8\n4 16\n6 64\n7 128\n8 256\n9 512")), Cause::UnevenNodes);
    let powers = (1..60).map(|n| Q.integer(n).pow(n as i32));
    assert_eq!(cause(Table::sequence(powers).unwrap()), Cause::OtherKind);
}
