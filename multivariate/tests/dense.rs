//! The notes' examples for nested folding and the auxiliary t, and polynomial arithmetic.

use multivariate::*;
use quickcheck::{Gen, QuickCheck};

const MONOMIALS: [[u32; 2]; 6] = [[0, 0], [1, 0], [0, 1], [2, 0], [1, 1], [0, 2]];

fn zp() -> Zp {
    Zp::new(1_000_000_007).unwrap()
}

fn quadratic(coefficients: [u64; 6]) -> Polynomial<Zp> {
    Polynomial::new(zp(), 2, MONOMIALS.into_iter().zip(coefficients))
}

#[test]
fn nested_folding_finds_both_polynomials_of_the_notes() {
    let both = [quadratic([3, 2, 4, 7, 5, 6]), quadratic([1, 7, 8, 10, 1, 9])];
    assert_eq!(both[0].along(0, &[0, 1]).coefficients(), [13, 7, 7]);
    assert_eq!(both[1].along(1, &[3, 0]).coefficients(), [112, 11, 9]);
    let mut probes = 0;
    let mut oracle = pointwise(2, |_, x| {
        probes += 1;
        Some(both.iter().map(|p| p.eval(x)).collect())
    });
    assert_eq!(nested(&mut Prober::new(&mut oracle, zp(), 2, 2)).unwrap(), both);
    drop(oracle);
    assert_eq!(probes, 4 + 6);
}

#[test]
fn nested_folding_refuses_a_denominator() {
    let mut oracle = pointwise(1, |zp, x| Some(vec![zp.inv(x[0])?]));
    assert!(matches!(nested(&mut Prober::new(&mut oracle, zp(), 1, 1)), Err(Error::NotPolynomial)));
}

#[test]
fn the_auxiliary_t_works_with_and_without_a_shift_and_past_failures() {
    let above = quadratic([3, 2, 4, 7, 5, 6]);
    for (above, below) in [
        (above.clone(), quadratic([1, 7, 8, 10, 1, 9])),
        (above, quadratic([0, 1, 8, 10, 1, 9])),
        (quadratic([0, 0, 0, 7, 5, 6]), quadratic([0, 0, 0, 1, 0, 9])),
    ] {
        let function = RationalFunction::new(above, below).unwrap();
        let mut oracle =
            pointwise(1, |_, x| function.eval(x).filter(|_| x[0] % 10 != 0).map(|y| vec![y]));
        assert_eq!(auxiliary_t(&mut Prober::new(&mut oracle, zp(), 2, 1)).unwrap()[0], function);
    }
}

#[test]
fn what_is_no_rational_function_meets_the_degree_limit() {
    let mut oracle = pointwise(1, |zp, x| Some(vec![zp.pow(3, x[0])]));
    let mut settings = Settings::default();
    settings.max_degree = 100;
    let outcome = auxiliary_t(&mut Prober::new(&mut oracle, zp(), 1, 1).with(settings));
    assert!(matches!(outcome, Err(Error::DegreeLimit(100))));
}

#[test]
fn terms_are_merged_ordered_and_printed() {
    let terms = [([0, 2], 1), ([1, 1], -1), ([0, 0], -1), ([0, 2], 2), ([1, 0], 4), ([1, 0], -4)];
    let polynomial = Polynomial::new(Q, 2, terms.map(|(exponents, c)| (exponents, Q.integer(c))));
    let mut notation = Notation::with_names(["a", "b"]);
    assert_eq!(notation.polynomial(&polynomial), "-1-a*b+3*b^2");
    notation.longest_sum = 2;
    assert_eq!(notation.polynomial(&polynomial), "(-1-a*b)+(3*b^2)");
}

#[test]
fn arithmetic_agrees_with_evaluation() {
    type Terms = Vec<(u8, u8, u8, i64)>;
    fn property(a: Terms, b: Terms, x: (i64, i64, i64)) -> bool {
        let term = |(i, j, k, c): (u8, u8, u8, i64)| {
            ([i, j, k].map(|e| u32::from(e % 4)), zp().integer(c))
        };
        let [a, b] = [a, b].map(|terms| Polynomial::new(zp(), 3, terms.into_iter().map(term)));
        let x = [x.0, x.1, x.2].map(|x| zp().integer(x));
        let mut probes = ffield::Probes::new(zp(), 3);
        probes.push(&x);
        (&a * &b).eval_all(&probes) == [zp().mul(a.eval(&x), b.eval(&x))]
            && &a * &b == &b * &a
            && (&a + &b).eval(&x) == zp().add(a.eval(&x), b.eval(&x))
            && a.shifted(&x).eval(&[0; 3]) == a.eval(&x)
    }
    QuickCheck::new().rng(Gen::from_size_and_seed(20, 1)).quickcheck(property as fn(_, _, _) -> _);
}
