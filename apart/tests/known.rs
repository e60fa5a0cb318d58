//! Partial fractions of known functions. A sum is the right one if it has the function's values and
//! the right shape, because only one sum has both.

use apart::{
    Apart, Field, OrderError, PartialFractions, Polynomial, Q, RationalFunction, short_order,
};
use ffield::Sampler;
use quickcheck::QuickCheck;

const NAMES: [&str; 3] = ["x", "y", "z"];

fn polynomial(terms: &[(i64, [u32; 3])]) -> Polynomial<Q> {
    Polynomial::new(Q, 3, terms.iter().map(|&(c, exponents)| (exponents, Q.integer(c))))
}

fn variables() -> [Polynomial<Q>; 3] {
    [0, 1, 2].map(|index| Polynomial::variable(Q, 3, index))
}

fn number(value: i64) -> Polynomial<Q> {
    polynomial(&[(value, [0; 3])])
}

fn text(above: Polynomial<Q>, below: Polynomial<Q>, order: &[usize]) -> String {
    let function = RationalFunction::new(above, below).unwrap();
    PartialFractions::of(&function, order).unwrap().text(NAMES)
}

#[test]
fn worked_examples() {
    let [x, y, _] = variables();
    let one = number(1);
    let x_plus_one = &x + &one;
    assert_eq!(text(x.pow(3), x_plus_one.pow(2), &[0]), "-2+x+3/(1+x)-1/(1+x)^2");
    assert_eq!(text(one.clone(), &x.pow(3) + &x, &[0]), "1/x-x/(1+x^2)");
    // The leading coefficient y comes into the denominators, and so does the resultant 1 − y.
    let product = &x_plus_one * &(&(&x * &y) + &one);
    assert_eq!(text(one.clone(), product.clone(), &[0]), "-1/((1+x)*(-1+y))+y/((1+x*y)*(-1+y))");
    assert_eq!(
        text(one.clone(), product, &[0, 1]),
        "-1/((1+x)*(-1+y))+1/(1+x*y)+1/((1+x*y)*(-1+y))"
    );
    assert_eq!(text(number(0), x.clone(), &[0]), "0");
    assert_eq!(text(&x.pow(2) - &y.pow(2), (&x - &y).scaled(&Q.integer(-2)), &[1]), "(-x-y)/2");
    assert_eq!(text(y, &x.pow(2) + &x, &[]), "y/(x*(1+x))");
}

#[test]
fn a_bad_order_is_refused() {
    let function = RationalFunction::from(number(1));
    assert_eq!(PartialFractions::of(&function, &[1, 1]), Err(OrderError::Repeated(1)));
    assert_eq!(Apart::In(vec![3]).check(3), Err(OrderError::Unknown { index: 3, variables: 3 }));
}

/// Factors with shared roots, equal resultants, leading coefficients that vanish, and higher degrees.
fn factors() -> Vec<Polynomial<Q>> {
    let [x, y, z] = variables();
    let one = number(1);
    vec![
        &x - &y,
        &x + &y,
        &x - &z,
        &(&x - &y) + &one,
        &(&x * &y) + &one,
        &(&x * &y) + &z,
        &x.pow(2) + &y,
        &(&x.pow(2) + &y.pow(2)) - &z,
        &(&x.pow(3) * &z) + &number(2),
        &y.scaled(&Q.integer(2)) - &number(3),
        &y - &z,
        x,
        y,
    ]
}

fn has_the_right_shape(sum: &PartialFractions) -> bool {
    sum.terms().iter().all(|term| {
        let mut factors: Vec<_> = term.factors().map(|(factor, _)| factor).collect();
        sum.order().iter().all(|&variable| {
            let own: Vec<_> =
                factors.extract_if(.., |factor| factor.degree_in(variable) > 0).collect();
            match own[..] {
                [] => true,
                [only] => term.numerator().degree_in(variable) < only.degree_in(variable),
                _ => false,
            }
        })
    })
}

#[test]
fn random_quotients_have_their_values_and_the_right_shape() {
    fn property(seed: u64) -> bool {
        let mut sampler = Sampler::new(seed);
        let mut below = |bound: usize| sampler.below(bound as u64) as usize;
        let factors = factors();
        let mut term = || (below(19) as i64 - 9, [(); 3].map(|()| below(4) as u32));
        let numerator = polynomial(&[term(), term(), term()]);
        let mut denominator = number(1 + below(6) as i64);
        for _ in 0..below(4) {
            denominator = &denominator * &factors[below(factors.len())].pow(1 + below(2) as u32);
        }
        let mut order = vec![0, 1, 2];
        order.swap(0, below(3));
        order.truncate(1 + below(3));

        let function = RationalFunction::new(numerator, denominator).unwrap();
        let sum = PartialFractions::of(&function, &order).unwrap();
        let zp = sampler.prime(60);
        let point = sampler.units(&zp, 3);
        let value = |side: &Polynomial<Q>| side.modulo(zp).unwrap().eval(&point);
        let together = sum.together();
        has_the_right_shape(&sum)
            && sum.eval_modulo(&zp, &point)
                == zp.div(value(function.numerator()), value(function.denominator()))
            && together.numerator() * function.denominator()
                == function.numerator() * together.denominator()
            && PartialFractions::of(&together, &order) == Ok(sum)
    }
    QuickCheck::new().tests(60).quickcheck(property as fn(u64) -> bool);
}

#[test]
fn the_short_order_separates_poles_and_leaves_a_product_whole() {
    let [x, y, z] = variables();
    let first = &(&x - &number(1)).pow(2) * &(&(&y + &z) + &number(1)).pow(4);
    let second = &(&x - &number(2)).pow(2) * &(&(&y - &z) + &number(3)).pow(4);
    let poles = RationalFunction::new(&first + &second, &first * &second).unwrap();
    assert_eq!(short_order(&[&poles]), [0]);
    let product = RationalFunction::new(number(1), &first * &second).unwrap();
    assert_eq!(short_order(&[&product]), [0; 0]);
}
