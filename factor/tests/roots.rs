//! Real roots: the chapter's examples, and digits known from elsewhere.

use factor::*;

fn poly(coefficients: &[i64]) -> Poly<Q> {
    Poly::from_integers(Q, coefficients)
}

fn wilkinson() -> Poly<Q> {
    Poly::from_roots(Q, &(1..=20).map(|n| Q.integer(n)).collect::<Vec<_>>())
}

fn decimals(poly: &Poly<Q>, digits: u32) -> Vec<String> {
    real::roots(poly).iter().map(|(root, _)| root.decimal(digits)).collect()
}

fn is_near(x: Option<BigRational>, root: i64, tolerance: &BigRational) -> bool {
    (-tolerance..=tolerance.clone()).contains(&(x.unwrap() - Q.integer(root)))
}

#[test]
fn wilkinsons_roots_are_exact() {
    assert_eq!(
        rational::roots(&wilkinson()),
        (1..=20).map(|n| (Q.integer(n), 1)).collect::<Vec<_>>()
    );
    let perturbed = &wilkinson() - &Poly::monomial(Q, 19).scaled(&Q.fraction(1, 1 << 23));
    let roots = decimals(&perturbed, 5);
    assert_eq!((roots.len(), &roots[7][..], &roots[9][..]), (10, "8.00727", "20.84691"));
}

#[test]
fn bisection_and_newton_raphson() {
    let (tenth, n) = (Q.fraction(1, 10), |n| Q.integer(n));
    assert_eq!(real::bisect(&poly(&[0, 0, 1]), &n(-1), &n(1), &tenth), Some(n(0)));
    assert_eq!(real::bisect(&poly(&[-4, 0, 1]), &n(-3), &n(-1), &tenth), Some(n(-2)));
    assert_eq!(real::bisect(&poly(&[-4, 0, 1]), &n(1), &n(3), &tenth), Some(n(2)));
    assert_eq!(real::bisect(&poly(&[4, 0, 1]), &n(1), &n(3), &tenth), None);
    assert_eq!(
        real::bisect(&wilkinson(), &Q.fraction(1, 2), &Q.fraction(3, 2), &tenth),
        Some(n(1))
    );
    let fine = Q.fraction(1, 1 << 60);
    assert!(is_near(
        real::bisect(&wilkinson(), &Q.fraction(1, 3), &Q.fraction(3, 2), &fine),
        1,
        &fine
    ));
    for sign in [1, -1] {
        let found = real::newton_raphson(&poly(&[-4, 0, 1]), &n(sign), &tenth, 10);
        assert!(is_near(found, 2 * sign, &Q.fraction(1, 1000)));
    }
    assert!(is_near(real::newton_raphson(&wilkinson(), &Q.fraction(3, 2), &fine, 20), 2, &fine));
    assert_eq!(real::newton_raphson(&poly(&[1, 0, 1]), &n(2), &fine, 50), None);
}

#[test]
fn formulas() {
    let solve = |c: &[i64]| {
        real::quadratic_roots(&poly(c)).unwrap().iter().map(|r| r.to_string()).collect::<Vec<_>>()
    };
    assert_eq!(solve(&[0, 0, 1]), ["0"]);
    assert_eq!(solve(&[-4, 0, 1]), ["-2", "2"]);
    assert_eq!(solve(&[6, 5, 1]), ["-3", "-2"]);
    assert_eq!(solve(&[-8, 0, 1]), ["-2*2^(1/2)", "2*2^(1/2)"]);
    assert_eq!(solve(&[1, -1, -1]), ["-1/2-1/2*5^(1/2)", "-1/2+1/2*5^(1/2)"]);
    assert!(solve(&[4, 0, 1]).is_empty() && solve(&[1, 1, 1]).is_empty());
    assert_eq!(linear_root(&poly(&[3, 2])), Some(Q.fraction(-3, 2)));
    for (coefficients, value) in
        [(&[1, 1, 1][..], -3), (&[5, 3, 2], -31), (&[1, -1, 0, 1], -23), (&[3, 2], 1)]
    {
        assert_eq!(discriminant(&poly(coefficients)), Some(Q.integer(value)));
    }
}

#[test]
fn digits_are_correctly_rounded() {
    assert_eq!(decimals(&poly(&[1, -1, -1]), 15), ["-1.618033988749895", "0.618033988749895"]);
    assert_eq!(decimals(&poly(&[-2, 0, 0, 1]), 30), ["1.259921049894873164767210607278"]);
    let expected = ((BigInt::from(10).pow(6000) * 8u8).sqrt() + 1u8) / 2u8;
    assert_eq!(decimals(&poly(&[-2, 0, 1]), 3000)[1].replace('.', ""), expected.to_string());
}

#[test]
fn close_roots_are_separated_and_ordered() {
    // Mignotte's x^20 − 2(100x − 1)² has two roots within 10^−21 of 1/100.
    let line = poly(&[-1, 100]);
    let input = &(&Poly::monomial(Q, 20) - &line.pow(2).scaled(&Q.integer(2))) * &line.pow(3);
    let roots = real::roots(&input);
    assert_eq!(roots.iter().map(|root| root.1).collect::<Vec<_>>(), [1, 1, 3, 1, 1]);
    assert_eq!(roots[2].0.rational(), Some(Q.fraction(1, 100)));
    assert_eq!(roots[3].0.decimal(25), "0.0100000000000000000000707");
}

#[test]
fn algebraic_numbers_come_once_each() {
    let mut seen: Vec<String> =
        real::algebraic_numbers().take(300).map(|x| x.decimal(12)).collect();
    assert!(seen.contains(&"1.618033988750".to_string()));
    seen.sort();
    seen.dedup();
    assert_eq!(seen.len(), 300);
}

#[test]
fn chebyshevs_roots_are_cosines() {
    let step = |[older, newer]: [Poly<Q>; 2], _| {
        let next = &(&newer * &poly(&[0, 2])) - &older;
        [newer, next]
    };
    let [even, odd] = (0..100).fold([poly(&[1]), poly(&[0, 1])], step);
    // The shift takes the symmetry away.
    for (chebyshev, shift) in [(even.clone(), 0), (odd, 0), (even.shifted(&Q.integer(1)), 1)] {
        let degree = chebyshev.degree().unwrap();
        let found = decimals(&chebyshev, 14);
        assert_eq!(found.len(), degree);
        for (index, digits) in found.iter().enumerate() {
            let angle = (index as f64 + 0.5) * std::f64::consts::PI / degree as f64;
            assert!(
                (digits.parse::<f64>().unwrap() + f64::from(shift) + angle.cos()).abs() < 1e-13
            );
        }
    }
}

#[test]
fn sparse_polynomials_of_high_degree() {
    let sparse = |terms: &[(i64, usize)]| {
        let term = |&(c, power): &(i64, usize)| Poly::monomial(Q, power).scaled(&Q.integer(c));
        terms.iter().map(term).fold(poly(&[]), |sum, term| &sum + &term)
    };
    let near = |terms: &[(i64, usize)], expected: &[f64]| {
        let found = decimals(&sparse(terms), 15);
        assert_eq!(found.len(), expected.len());
        for (digits, expected) in found.iter().zip(expected) {
            assert!((digits.parse::<f64>().unwrap() - expected).abs() < 1e-14, "{digits}");
        }
    };
    near(&[(1, 5000), (-2, 0)], &[-2f64.powf(2e-4), 2f64.powf(2e-4)]);
    near(&[(1, 5001), (-1, 0)], &[1.0]);
    near(&(0..=1000).map(|power| (1, power)).collect::<Vec<_>>(), &[]);
    near(&[(1, 303), (-2, 300), (1, 3), (-2, 0)], &[2f64.cbrt()]);
    near(&[(1, 5000), (-1, 2500), (1, 0)], &[]);
    near(&[(1, 1250), (-5, 625), (6, 0)], &[2f64.powf(0.0016), 3f64.powf(0.0016)]);
}

#[test]
fn close_roots_need_more_precision() {
    // Mignotte's roots near 1/1000 are apart by about 2·√(10^−180/2)/1000.
    let mignotte = &Poly::monomial(Q, 60) - &poly(&[-1, 1000]).pow(2).scaled(&Q.integer(2));
    let roots = decimals(&mignotte, 98);
    assert_eq!(roots[1], format!("0.000{}29289", "9".repeat(90)));
    assert_eq!(roots[2], format!("0.001{}70711", "0".repeat(90)));
}

#[test]
fn factors_of_a_product_may_share_roots() {
    let two = poly(&[-2, 0, 1]);
    let factors = [&two * &poly(&[-1, 3]), &two * &poly(&[-3, 0, 1]), poly(&[-1, 3])];
    let roots = real::roots_of_product(factors.iter().zip([1, 2, 4]));
    let shown = |(root, count): &(real::Algebraic, usize)| {
        format!("{} {} {count}", root.decimal(1), root.minimal_polynomial())
    };
    let expected =
        ["-1.7 -3+x^2 2", "-1.4 -2+x^2 3", "0.3 -1+3*x 5", "1.4 -2+x^2 3", "1.7 -3+x^2 2"];
    assert_eq!(roots.iter().map(shown).collect::<Vec<String>>(), expected);
}

#[test]
fn long_and_tiny_roots() {
    let long = BigRational::new(BigInt::from(7).pow(90), BigInt::from(10).pow(110));
    let tiny = Poly::new(Q, vec![-(&long * &long) * Q.integer(2), Q.zero(), Q.one()]);
    let roots = real::roots(&(&tiny * &Poly::from_roots(Q, &[long.clone(), Q.fraction(1, 100)])));
    assert_eq!(roots[1].0.rational(), Some(long));
    // 7^90 is 1.145·10^76.
    let zeros: Vec<u32> = roots.iter().map(|(root, _)| root.leading_zeros()).collect();
    assert_eq!(zeros, [33, 33, 33, 1]);
}
