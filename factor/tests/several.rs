//! Gcds and factors in several variables, on products of polynomials that are irreducible by design.

use factor::several::{self, Coefficients};
use factor::{BigInt, Field, Polynomial, Q, Zp};
use ffield::Sampler;

fn integers<F: Field>(field: &F, terms: &[(i64, [u32; 3])]) -> Polynomial<F> {
    Polynomial::new(field.clone(), 3, terms.iter().map(|&(c, powers)| (powers, field.integer(c))))
}

fn factored<F: Coefficients<Elem: std::fmt::Display>>(f: F, terms: &[(i64, [u32; 3])]) -> String {
    several::factor(&integers(&f, terms)).to_string()
}

fn random<F: Field>(
    field: &F,
    sampler: &mut Sampler,
    variables: usize,
    bits: u32,
) -> Polynomial<F> {
    let terms: Vec<_> = (0..1 + sampler.below(3))
        .map(|_| {
            let exponents: Vec<u32> = (0..variables).map(|_| sampler.below(5) as u32 / 2).collect();
            let c = (BigInt::from(sampler.below(9)) << bits) + sampler.below(9) - 4;
            (exponents, field.big_integer(&c))
        })
        .collect();
    Polynomial::new(field.clone(), variables, terms)
}

/// m·x^k + (y + c)·(1 + (y + c)·g) for a monomial m, with y not in m and x not in g. Eisenstein's
/// criterion at y + c makes it irreducible, once the gcd with m is gone.
fn irreducible<F: Coefficients>(
    field: &F,
    sampler: &mut Sampler,
    variables: usize,
    bits: u32,
) -> Polynomial<F> {
    let x = sampler.below(variables as u64) as usize;
    let y = (x + 1 + sampler.below(variables as u64 - 1) as usize) % variables;
    let constant = |n: u64| Polynomial::constant(field.clone(), variables, field.integer(n as i64));
    let prime = &Polynomial::variable(field.clone(), variables, y) + &constant(sampler.below(3));
    let mut exponents: Vec<u32> = (0..variables).map(|_| sampler.below(3) as u32 / 2).collect();
    exponents[x] = 1 + sampler.below(3) as u32;
    exponents[y] = 0;
    // A factor of all the monomial's variables keeps each of them from dividing the sum.
    let g = &random(field, sampler, variables, bits).at(x, &field.one())
        * &Polynomial::new(field.clone(), variables, [(&exponents, field.one())])
            .at(x, &field.one());
    let top = Polynomial::new(field.clone(), variables, [(exponents, field.one())]);
    several::normalized(&(&top + &(&prime * &(&constant(1) + &(&prime * &g))))).1
}

fn products_come_apart<F: Coefficients>(field: F, cases: u64, most_variables: u64) {
    for seed in 0..cases {
        let mut sampler = Sampler::new(seed);
        let variables = 2 + sampler.below(most_variables - 1) as usize;
        let bits = if seed % 4 == 0 { 70 } else { 0 };
        let mut factors: Vec<(Polynomial<F>, usize)> = (0..3)
            .map(|index| (irreducible(&field, &mut sampler, variables, bits), 1 + index / 2))
            .collect();
        let [a, b, c] = [0, 1, 2].map(|index| factors[index].0.clone());
        if a == b || a == c || b == c {
            continue;
        }
        let product = &(&a * &b) * &c.pow(2);
        let found = several::factor(&product.scaled(&field.integer(-1)));
        factors.sort_by(|a, b| several::order(&a.0, &b.0));
        assert_eq!((found.unit, found.factors), (field.integer(-1), factors), "seed {seed}");

        assert_eq!(several::gcd(&(&a * &c), &(&b * &c)), c, "seed {seed}");
        assert_eq!(several::gcd(&product, &(&a.pow(2) * &c)), &a * &c, "seed {seed}");
        assert_eq!(several::gcd(&a, &b), a.pow(0), "seed {seed}");
    }
}

#[test]
fn products_over_the_rationals() {
    products_come_apart(Q, 60, 6);
}

#[test]
fn products_over_large_prime_fields() {
    for p in [65537, (1 << 61) - 1] {
        products_come_apart(Zp::new(p).unwrap(), 25, 5);
    }
}

#[test]
fn products_over_small_prime_fields() {
    for p in [2, 3, 7, 101] {
        products_come_apart(Zp::new(p).unwrap(), 6, 3);
    }
}

#[test]
fn factors_depend_on_the_field() {
    let zp = |p| Zp::new(p).unwrap();
    // x² + (y + z)², and x² + y² + z².
    let conjugates = [(1, [2, 0, 0]), (1, [0, 2, 0]), (2, [0, 1, 1]), (1, [0, 0, 2])];
    assert_eq!(factored(Q, &conjugates), "(x1^2+x2^2+2*x2*x3+x3^2)");
    assert_eq!(factored(zp(3), &conjugates), "(x1^2+x2^2+2*x2*x3+x3^2)");
    assert_eq!(factored(zp(5), &conjugates), "(x1+2*x2+2*x3)*(x1+3*x2+3*x3)");
    let squares = [(1, [2, 0, 0]), (1, [0, 2, 0]), (1, [0, 0, 2])];
    assert_eq!(factored(zp(2), &squares), "(x1+x2+x3)^2");
}

#[test]
fn normal_form_and_order() {
    assert_eq!(factored(Q, &[]), "0");
    assert_eq!(factored(Q, &[(-6, [0, 0, 0])]), "-6");
    assert_eq!(factored(Q, &[(6, [1, 2, 0]), (-6, [3, 0, 0])]), "-6*(x1-x2)*x1*(x1+x2)");
    assert_eq!(factored(Q, &[(1, [0, 0, 4]), (-9, [2, 2, 0])]), "-(3*x1*x2-x3^2)*(3*x1*x2+x3^2)");
    let half = integers(&Q, &[(2, [0, 1, 0]), (-4, [1, 0, 0])]).scaled(&Q.fraction(1, 3));
    let (unit, normal) = several::normalized(&half);
    assert_eq!((unit, normal.to_string()), (Q.fraction(-2, 3), "2*x1-x2".into()));
    assert_eq!(several::gcd(&half, &integers(&Q, &[])), normal);
}
