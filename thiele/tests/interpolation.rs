//! The notes' examples and counterexamples, and random functions.

use quickcheck::{Gen, QuickCheck};
use thiele::*;

fn function(numerator: &[i64], denominator: &[i64]) -> RationalFunction<Q> {
    RationalFunction::new(&Poly::from_integers(Q, numerator), &Poly::from_integers(Q, denominator))
        .unwrap()
}

fn points(function: &RationalFunction<Q>, count: i64) -> Vec<(BigRational, BigRational)> {
    (0..count).filter_map(|x| Some((Q.integer(x), function.eval(&Q.integer(x))?))).collect()
}

fn thiele(function: &RationalFunction<Q>, count: i64) -> Thiele<Q> {
    let mut fraction = Thiele::new(Q);
    for x in (0..count).map(|x| Q.integer(x)) {
        match function.eval(&x) {
            Some(y) => fraction.push(x, y).unwrap(),
            None => fraction.push_pole(x).unwrap(),
        }
    }
    fraction
}

fn text(values: &[BigRational]) -> String {
    values.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
}

#[test]
fn the_notes_first_example() {
    let f = function(&[16, 16, 1], &[16, 6]);
    assert_eq!(text(thiele(&f, 8).coefficients()), "1 2 3 4");
    let table = reciprocal_differences(&Q, &points(&f, 8));
    assert_eq!(
        table.iter().map(|row| text(&row[..5])).collect::<Vec<_>>(),
        [
            "1 3/2 13/7 73/34 12/5",
            "2 14/5 238/69 170/43 230/53",
            "4 79/16 269/44 667/88 413/44",
            "6 6 6 6 6"
        ]
    );
}

#[test]
fn the_notes_second_example() {
    let h = function(&[3, 6, 18], &[1, 2, 20]);
    let fraction = thiele(&h, 7);
    assert_eq!(text(fraction.coefficients()), "3 -23/42 -28/13 767/14 7/130");
    let found = fraction.function().unwrap();
    assert_eq!(found.to_string(), "(3+6*x+18*x^2)/(1+2*x+20*x^2)");
    assert_eq!(found.eval(&Q.integer(5)), Some(Q.fraction(69, 73)));
    assert_eq!(found.eval(&Q.fraction(1, 2)), Some(Q.fraction(3, 2)));
}

#[test]
fn the_notes_canonical_forms() {
    assert_eq!(function(&[6, 3, 2], &[12, 4]).to_string(), "(1/2+1/4*x+1/6*x^2)/(1+1/3*x)");
    assert_eq!(
        function(&[6, 3, 2], &[0, 0, 12, 4]).to_string(),
        "(1/2+1/4*x+1/6*x^2)/(x^2+1/3*x^3)"
    );
    assert_eq!(function(&[6, 3, 2], &[0, 0, 0, 4]).to_string(), "(3/2+3/4*x+1/2*x^2)/(x^3)");
    let values: Vec<_> =
        points(&function(&[6, 3, 2], &[12, 4]), 6).into_iter().map(|p| p.1).collect();
    assert_eq!(text(&values), "1/2 11/16 1 11/8 25/14 71/32");
}

#[test]
fn the_notes_lines_through_the_origin() {
    for (x, y) in (0..5).flat_map(|x| (0..4).map(move |y| (x, y))) {
        let numerator = [3, 2 * x + 4 * y, 7 * x * x + 5 * x * y + 6 * y * y];
        let line = function(&numerator, &[1, 7 * x + 8 * y, 10 * x * x + x * y + 9 * y * y]);
        assert_eq!(thiele(&line, 7).function(), Some(line));
    }
}

#[test]
fn poles_equal_values_and_constants_do_not_break_it() {
    let cases = [
        function(&[1], &[0, 1]),
        function(&[1, 1], &[2, -3, 1]),
        function(&[0, -1, 1], &[1]),
        function(&[0, 2, -3, 1], &[1]),
        function(&[5], &[1]),
        function(&[], &[1]),
    ];
    for f in cases {
        assert_eq!(thiele(&f, 9).function().as_ref(), Some(&f));
        assert!(thiele(&f, 9).spare() >= 2);
        assert_eq!(fit(Q, &points(&f, 9), 2), Ok(Some(f)));
    }
}

#[test]
fn a_fit_never_misses_a_point() {
    let outlier: Vec<_> = [1, 1, 1, 7, 1, 1]
        .into_iter()
        .zip(0..)
        .map(|(y, x)| (Q.integer(x), Q.integer(y)))
        .collect();
    assert_eq!(fit(Q, &outlier, 1), Ok(None));
    assert_eq!(points(&fit(Q, &outlier, 0).unwrap().unwrap(), 6), outlier);
    let mut fraction = Thiele::new(Q);
    outlier.into_iter().for_each(|(x, y)| fraction.push(x, y).unwrap());
    assert_eq!(fraction.function(), None);
    assert_eq!(fraction.push(Q.one(), Q.one()).unwrap_err().index, 6);
}

#[test]
fn both_methods_recover_random_functions() {
    fn property(numerator: Vec<i8>, denominator: Vec<i8>) -> bool {
        let [numerator, mut denominator] = [numerator, denominator]
            .map(|c| c.into_iter().map(|c| i64::from(c % 3)).collect::<Vec<_>>());
        denominator.push(1);
        let f = function(&numerator, &denominator);
        thiele(&f, 16).function().as_ref() == Some(&f) && fit(Q, &points(&f, 20), 1) == Ok(Some(f))
    }
    QuickCheck::new().rng(Gen::from_size_and_seed(6, 1)).quickcheck(property as fn(_, _) -> _);
}
