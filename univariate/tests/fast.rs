//! The quasi-linear algorithms against their definitions, at sizes on both sides of each crossover.

use ffield::Sampler;
use quickcheck::{Gen, QuickCheck};
use univariate::*;

fn random(zp: Zp, sampler: &mut Sampler, length: usize) -> Poly<Zp> {
    Poly::new(zp, (0..length).map(|_| sampler.below(zp.modulus())).collect())
}

fn fields() -> [Zp; 4] {
    let mut sampler = Sampler::new(5);
    [Zp::new(2).unwrap(), Zp::new(5).unwrap(), sampler.smooth_prime(50), sampler.prime(63)]
}

#[test]
fn division_recovers_quotient_and_remainder() {
    let sampler = &mut Sampler::new(1);
    for zp in fields() {
        for (m, n) in [(0, 3), (5, 0), (60, 20), (49, 700), (3000, 40), (900, 1000)] {
            let divisor = &random(zp, sampler, n) + &Poly::monomial(zp, n);
            let (quotient, rest) = (random(zp, sampler, m), random(zp, sampler, n));
            let dividend = &(&quotient * &divisor) + &rest;
            assert_eq!(Modulus::new(&divisor).unwrap().reduce(&dividend), rest);
            assert_eq!(dividend.div_rem(&divisor), Some((quotient, rest)));
        }
    }
}

#[test]
fn the_half_gcd_follows_the_plain_remainder_sequence() {
    let sampler = &mut Sampler::new(2);
    for zp in fields() {
        for (m, n, common) in [(1500, 1499, 1), (1300, 1300, 300), (2000, 900, 40), (10, 1200, 900)]
        {
            let common = &random(zp, sampler, common) + &Poly::monomial(zp, common);
            let (a, b) = (&random(zp, sampler, m) * &common, &random(zp, sampler, n) * &common);
            let (mut plain, mut degrees) = (vec![a.clone(), b.clone()], Vec::new());
            while let Some((q, r)) = plain[plain.len() - 2].div_rem(&plain[plain.len() - 1]) {
                plain.push(r);
                degrees.push(q.degree().unwrap_or(0));
            }
            let mut euclid = Euclid::new(&a, &b);
            for degree in [700, 0] {
                euclid.advance_below(degree);
                let expected = plain[1..].iter().find(|r| r.coefficients().len() <= degree);
                assert_eq!(Some(euclid.remainder()), expected);
                assert!((&(euclid.cofactor() * &b) - euclid.remainder()).div_exact(&a).is_some());
            }
            assert_eq!(euclid.quotient_degrees(), degrees);
            let (gcd, s, t) = a.ex_gcd(&b);
            assert_eq!([&gcd, &a.gcd(&b)], [&plain[plain.len() - 2].monic(); 2]);
            assert_eq!(&(&s * &a) + &(&t * &b), gcd);
        }
    }
}

#[test]
fn the_tree_evaluates_and_interpolates() {
    let sampler = &mut Sampler::new(3);
    for zp in &fields()[2..] {
        for count in [0, 1, 7, 128, 129, 700, 1025] {
            let points = sampler.units(zp, count);
            let nodes = Nodes::new(*zp, &points);
            for length in [count / 2, count, 3 * count] {
                let poly = random(*zp, sampler, length);
                let values: Vec<u64> = points.iter().map(|x| poly.eval(x)).collect();
                assert_eq!(nodes.evaluate(&poly), values);
                assert_eq!(
                    nodes.interpolate(&values),
                    Ok(poly.div_rem(nodes.vanishing()).unwrap().1)
                );
            }
        }
        assert_eq!(Nodes::new(*zp, &[4, 9, 4]).interpolate(&[1, 2, 3]).unwrap_err().index, 2);
    }
}

#[test]
fn compositions_and_bases_agree_with_evaluation() {
    fn property(f: Vec<i64>, g: Vec<i64>, x: i64, exponent: u8) -> bool {
        let zp = fields()[2];
        let (f, g, x) = (Poly::from_integers(zp, &f), Poly::from_integers(zp, &g), zp.integer(x));
        let modulus = Modulus::new(&Poly::from_roots(zp, &[x, 1, 2, 3, 4, 5, 6, 7, 8])).unwrap();
        f.compose(&g).eval(&x) == f.eval(&g.eval(&x))
            && f.shifted(&x).eval(&1) == f.eval(&zp.add(x, 1))
            && modulus.composer(&g, 1)(&f) == modulus.reduce(&f.compose(&g))
            && modulus.pow(&f, exponent.into()).eval(&x) == zp.pow(f.eval(&x), exponent.into())
            && Poly::from_falling(zp, &f.to_falling()) == f
            && f.sum().unwrap().difference() == f
    }
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(30, 1))
        .quickcheck(property as fn(_, _, _, _) -> _);
}

#[test]
fn primes_are_not_mixed() {
    type Operation = fn(&Poly<Zp>, &Poly<Zp>);
    let operations: [Operation; 7] = [
        |a, b| _ = a + b,
        |a, b| _ = a - b,
        |a, b| _ = a * b,
        |a, b| _ = a.div_rem(b),
        |a, b| _ = a.gcd(b),
        |a, b| _ = a.compose(b),
        |a, b| _ = a.series_over(b, 3),
    ];
    let [a, b] = [5, 7].map(|p| Poly::from_integers(Zp::new(p).unwrap(), &[1, 2]));
    for operation in operations {
        operation(&a, &a);
        assert!(std::panic::catch_unwind(|| operation(&a, &b)).is_err());
    }
}
