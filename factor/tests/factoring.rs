//! The chapter's examples and counterexamples, hard cases, and random products.

use factor::*;
use ffield::Sampler;

fn poly(coefficients: &[i64]) -> Poly<Q> {
    Poly::from_integers(Q, coefficients)
}

fn modulo(p: u64, coefficients: &[i64]) -> Poly<Zp> {
    Poly::from_integers(Zp::new(p).unwrap(), coefficients)
}

fn product<F: Field>(field: F, found: &Factorization<F>) -> Poly<F> {
    let unit = Poly::new(field, vec![found.unit.clone()]);
    found
        .factors
        .iter()
        .fold(unit, |product, (factor, count)| &product * &factor.pow(*count as u32))
}

fn degrees<F: Field>(found: &Factorization<F>) -> Vec<usize> {
    found.factors.iter().map(|(factor, _)| factor.degree().unwrap()).collect()
}

#[test]
fn the_chapters_examples_modulo_primes() {
    let quartic = modulo(7, &[5, 4, 3, 1, 1]);
    assert_eq!(
        modular::distinct_degree(&quartic),
        [(modulo(7, &[2, 4, 1]), 1), (modulo(7, &[6, 4, 1]), 2)]
    );
    assert_eq!(
        modular::equal_degree(&modulo(7, &[2, 4, 1]), 1),
        [modulo(7, &[6, 1]), modulo(7, &[5, 1])]
    );
    let octic = modulo(2, &[0, 1, 1, 1, 0, 0, 1, 1, 1]);
    assert_eq!(modular::factor(&octic).to_string(), "x*(1+x)*(1+x+x^2)*(1+x+x^2+x^3+x^4)");
    assert_eq!(modular::factor(&modulo(2, &[0, 1, 0, 0, 1])).to_string(), "x*(1+x)*(1+x+x^2)");
    assert!(!modular::is_irreducible(&modulo(7, &[3, 3, 3, 4])));
    assert!(modular::is_irreducible(&modulo(7, &[3, 1, 4, 4])));
}

#[test]
fn the_chapters_irreducibility_test_is_corrected() {
    assert!(modular::is_irreducible(&modulo(2, &[1, 1])));
    let impostor = modulo(2, &[0, 1, 0, 0, 0, 1, 1]);
    assert!(!modular::is_irreducible(&impostor));
    assert_eq!(degrees(&modular::factor(&impostor)), [1, 2, 3]);
}

#[test]
fn irreducible_polynomials_are_as_many_as_gauss_counted() {
    for (p, degree, count) in [(2u64, 2, 1), (2, 3, 2), (2, 10, 99), (3, 6, 116), (7, 3, 112)] {
        let monic = |n: u64| (0..=degree).map(|i| (n / p.pow(i) % p) as i64).collect::<Vec<_>>();
        let all = (p.pow(degree)..2 * p.pow(degree)).map(|n| modulo(p, &monic(n)));
        assert_eq!(all.filter(modular::is_irreducible).count(), count);
    }
}

#[test]
fn random_products_modulo_primes() {
    let mut sampler = Sampler::new(1);
    for zp in [2, 3, 5, 101, sampler.smooth_prime(50).modulus(), (1 << 61) - 1]
        .map(|p| Zp::new(p).unwrap())
    {
        for _ in 0..30 {
            let mut input = Poly::new(zp, vec![sampler.unit(&zp)]);
            for _ in 0..sampler.below(6) {
                let degree = sampler.below(9) as usize;
                let lower =
                    Poly::new(zp, (0..degree).map(|_| sampler.below(zp.modulus())).collect());
                input = &input
                    * &(&lower + &Poly::monomial(zp, degree)).pow(1 + sampler.below(6) as u32);
            }
            let found = modular::factor(&input);
            assert_eq!(product(zp, &found), input);
            assert_eq!(product(zp, &modular::squarefree(&input)), input);
            assert!(found.factors.iter().all(|(factor, _)| modular::is_irreducible(factor)));
            assert!(found.factors.windows(2).all(|pair| pair[0].0 != pair[1].0));
            let mut roots: Vec<u64> =
                found.factors.iter().filter_map(|(f, _)| linear_root(f)).collect();
            roots.sort();
            assert_eq!(modular::roots(&input), roots);
            assert_eq!(discriminant(&input) == Some(0), found.factors.iter().any(|f| f.1 > 1));
        }
    }
}

#[test]
fn a_thousand_roots() {
    let mut sampler = Sampler::new(2);
    for zp in [sampler.smooth_prime(50), sampler.prime(40)] {
        let mut roots = sampler.units(&zp, 1000);
        roots.sort();
        assert_eq!(modular::roots(&Poly::from_roots(zp, &roots)), roots);
    }
}

#[test]
fn the_chapters_examples_over_the_rationals() {
    assert_eq!(rational::content(&poly(&[81, 0, 27, 0, 0, 9])), Q.integer(9));
    let fractional = poly(&[6, 12, 21, 0, 0, 2]).scaled(&Q.fraction(1, 6));
    assert_eq!(rational::content(&fractional), Q.fraction(1, 6));
    assert_eq!(rational::primitive_part(&fractional), poly(&[6, 12, 21, 0, 0, 2]));
    let cases: [(&[i64], &str); 6] = [
        (&[-27, 0, 3], "3*(-3+x)*(3+x)"),
        (&[2, 1, 1, 0, 1, 1], "(1+x+x^2)*(2-x+x^3)"),
        // 4 divides no value of this one at 0, ±1, so divisors read as coefficients miss its factors.
        (&[1, 7, 12], "(1+3*x)*(1+4*x)"),
        (&[0, 0, -1, -2, -1], "-x^2*(1+x)^2"),
        (&[7], "7"),
        (&[], "0"),
    ];
    for (input, expected) in cases {
        assert_eq!(rational::factor(&poly(input)).to_string(), expected);
        assert_eq!(rational::kronecker(&poly(input)).unwrap().to_string(), expected);
    }
    assert!(rational::kronecker(&poly(&[i64::MAX, 0, 0, 0, i64::MAX - 1])).is_err());
}

#[test]
fn hensel_lifting_agrees_with_kronecker() {
    let mut sampler = Sampler::new(3);
    for _ in 0..60 {
        let mut random =
            |length| poly(&(0..length).map(|_| sampler.below(7) as i64 - 3).collect::<Vec<_>>());
        let input = &(&random(3) * &random(4)) * &random(2).pow(2);
        assert_eq!(Ok(rational::factor(&input)), rational::kronecker(&input));
        assert_eq!(product(Q, &rational::factor(&input)), input);
    }
}

/// The minimal polynomial of the sum of the square roots: f(x + √p)·f(x − √p) for each p in turn.
fn swinnerton_dyer(primes: &[i64]) -> Poly<Q> {
    primes.iter().fold(poly(&[0, 1]), |f, &p| {
        let (x, p) = (poly(&[0, 1]), Q.integer(p));
        let (even, odd) =
            f.coefficients().iter().rev().fold((poly(&[]), poly(&[])), |(even, odd), c| {
                (
                    &(&(&even * &x) + &odd.scaled(&p)) + &Poly::new(Q, vec![c.clone()]),
                    &(&odd * &x) + &even,
                )
            });
        &even.pow(2) - &odd.pow(2).scaled(&p)
    })
}

#[test]
fn swinnerton_dyer_polynomials_need_no_subsets() {
    assert_eq!(degrees(&rational::factor(&swinnerton_dyer(&[2, 3, 5, 7, 11, 13]))), [64]);
    let two = &swinnerton_dyer(&[2, 3, 5, 7]) * &swinnerton_dyer(&[3, 5, 7, 11, 13]);
    assert_eq!(degrees(&rational::factor(&two)), [16, 32]);
}

#[test]
fn cyclotomic_factors_have_eulers_degrees() {
    let found = rational::factor(&(&Poly::monomial(Q, 1155) - &poly(&[1])));
    assert_eq!(degrees(&found), [1, 2, 4, 6, 8, 10, 12, 20, 24, 40, 48, 60, 80, 120, 240, 480]);
}

/// The product of x ± √2 ± √3 ± …, which has only linear and quadratic factors modulo any prime.
fn sums_of_square_roots(primes: &[i64]) -> Poly<Q> {
    primes.iter().fold(poly(&[0, 1]), |previous, &prime| {
        // previous(x + √prime) = rational + radical·√prime, by Horner's rule.
        let mut rational = poly(&[]);
        let mut radical = poly(&[]);
        for c in previous.coefficients().iter().rev() {
            let carried = &radical.scaled(&Q.integer(prime)) + &Poly::new(Q, vec![c.clone()]);
            radical = &(&radical * &poly(&[0, 1])) + &rational;
            rational = &(&rational * &poly(&[0, 1])) + &carried;
        }
        &rational.pow(2) - &radical.pow(2).scaled(&Q.integer(prime))
    })
}

#[test]
fn many_local_factors_are_recombined() {
    // Shifts hide that they are even, and scaling gives long leading coefficients.
    let first = sums_of_square_roots(&[2, 3, 5, 7, 11]).compose(&poly(&[1, 3]));
    let second = sums_of_square_roots(&[2, 3, 5, 13]).compose(&poly(&[2, 1]));
    let third = sums_of_square_roots(&[2, 3, 5, 13]).compose(&poly(&[1 << 40, 1]));
    let whole = &(&first * &second) * &third;
    let found = rational::factor(&whole);
    assert_eq!((degrees(&found), product(Q, &found)), (vec![16, 16, 32], whole));
}

#[test]
fn polynomials_in_a_power_of_x() {
    let binomial = |degree: usize, constant: i64| &Poly::monomial(Q, degree) + &poly(&[constant]);
    for (whole, expected) in [
        (binomial(5000, -2), vec![5000]),
        (binomial(12, 64), vec![2, 2, 4, 4]),
        (binomial(18, -729), vec![3, 3, 6, 6]),
        (binomial(105, -1), vec![1, 2, 4, 6, 8, 12, 24, 48]),
        (binomial(60, 1), vec![4, 8, 16, 32]),
        (&binomial(35, 1) * &poly(&[1, 3, 1]), vec![1, 2, 4, 6, 24]),
        // The golden ratio's sixth power is a root of 1 − 18y + y².
        (poly(&[1, -18, 1]).compose(&Poly::monomial(Q, 6)), vec![2, 2, 4, 4]),
    ] {
        let found = rational::factor(&whole);
        assert_eq!((degrees(&found), product(Q, &found)), (expected, whole));
    }
}

#[test]
fn high_multiplicities() {
    let long = poly(&[i64::MAX, 3, 1 << 62]);
    let whole = &(&poly(&[1, 1]).pow(300) * &long.pow(3)) * &poly(&[-2, 0, 1]);
    let expected = [(poly(&[1, 1]), 300), (poly(&[-2, 0, 1]), 1), (long, 3)];
    assert_eq!(rational::factor(&whole).factors, expected);
}
