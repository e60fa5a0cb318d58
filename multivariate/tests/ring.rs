//! The ring operations, against their definitions term by term.

use multivariate::{BigInt, Field, Polynomial, Q, Zp};
use quickcheck::{Arbitrary, Gen};

/// Few or many variables, low or high degrees and short or long coefficients reach every packing.
fn samples(seed: u64) -> [Polynomial<Q>; 3] {
    let mut random = Gen::from_size_and_seed(100, seed);
    let variables = *random.choose(&[0, 1, 2, 3, 5, 40]).unwrap();
    let degree = *random.choose(&[2, 5, 1000]).unwrap();
    let shift = *random.choose(&[0, 0, 30, 55, 200]).unwrap();
    [25, 20, 4].map(|most| {
        let count = usize::arbitrary(&mut random) % most;
        let term = |_| {
            let exponents: Vec<u32> =
                (0..variables).map(|_| u32::arbitrary(&mut random) % degree).collect();
            let high = BigInt::from(i8::arbitrary(&mut random)) << shift;
            (exponents, Q.big_integer(&(high + i8::arbitrary(&mut random))))
        };
        Polynomial::new(Q, variables, (0..count).map(term))
    })
}

fn plain_product(a: &Polynomial<Q>, b: &Polynomial<Q>) -> Polynomial<Q> {
    let mut terms = Vec::new();
    for (left, c) in a.terms() {
        for (right, d) in b.terms() {
            let exponents: Vec<u32> = left.iter().zip(right).map(|(e, f)| e + f).collect();
            terms.push((exponents, Q.mul(c, d)));
        }
    }
    Polynomial::new(Q, a.variables(), terms)
}

#[test]
fn products_and_quotients_undo_each_other() {
    let zp = Zp::new(101).unwrap();
    for seed in 0..200 {
        let [a, b, c] = samples(seed);
        let product = plain_product(&a, &b);
        assert_eq!(&a * &b, product);
        assert_eq!(&a.modulo(zp).unwrap() * &b.modulo(zp).unwrap(), product.modulo(zp).unwrap());
        let triple = a.clone().times_all(&[&b, &c]);
        assert_eq!(triple, plain_product(&product, &c));
        assert_eq!(product.div_exact(&b), (!b.is_empty()).then(|| a.clone()));
        assert_eq!(triple.over_all(&[&c, &b]), (!b.is_empty() && !c.is_empty()).then_some(a));
        if !b.is_constant() {
            let off = &product + &b.pow(0);
            assert_eq!((off.div_exact(&b), off.over_all(&[&b])), (None, None));
        }
    }
}

#[test]
fn operations_commute_with_evaluation() {
    let zp = Zp::new(1_000_000_007).unwrap();
    for seed in 0..200 {
        let [a, b, c] = samples(seed).map(|sample| sample.modulo(zp).unwrap());
        let mut point: Vec<u64> = (0..a.variables() as u64).map(|i| 1000 * seed + i).collect();
        assert_eq!((&a - &b).eval(&point), zp.sub(a.eval(&point), b.eval(&point)));
        assert_eq!(&(&a + &b) + &-&b, a);
        assert_eq!(c.pow(5).eval(&point), zp.pow(c.eval(&point), 5));
        let Some(last) = a.variables().checked_sub(1) else { continue };
        assert_eq!(a.derivative(last).along(last, &point), a.along(last, &point).derivative());
        let value = c.eval(&point);
        let fixed = a.at(last, &value).eval(&point);
        if a.degree_in(last) < 5 {
            assert_eq!(a.substituted(last, &c).eval(&point), fixed);
        }
        point[last] = value;
        assert_eq!(a.eval(&point), fixed);
    }
}

#[test]
#[should_panic(expected = "different fields")]
fn primes_are_not_mixed() {
    let [a, b] = [5, 7].map(|p| Polynomial::variable(Zp::new(p).unwrap(), 1, 0));
    let _ = &a + &b;
}

#[test]
#[should_panic(expected = "a coefficient for each term")]
fn too_few_coefficients_are_refused() {
    Polynomial::variable(Q, 1, 0).with_coefficients(Q, []);
}
