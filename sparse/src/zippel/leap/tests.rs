//! Leaps from the first stage of functions in x, y and z.

use ffield::{Sampler, primes_below};
use multivariate::{Polynomial, pointwise};

use super::*;

/// A function whose terms have these exponents, and the coefficients 2, 3, ….
fn function(zp: Zp, above: &[[u32; 3]], below: &[[u32; 3]]) -> RationalFunction<Zp> {
    let numerator = Polynomial::new(zp, 3, above.iter().zip(2..));
    let denominator = Polynomial::new(zp, 3, below.iter().zip(100..));
    RationalFunction::new(numerator, denominator).unwrap().normalized()
}

/// What a leap makes of a function when x is free, and its probes.
fn leap(function: &RationalFunction<Zp>) -> (Option<RationalFunction<Zp>>, usize) {
    let zp = *function.numerator().field();
    let mut probes = 0;
    let mut oracle = pointwise(1, |_, point| {
        probes += 1;
        Some(vec![function.eval(point)?])
    });
    let mut prober = Prober::new(&mut oracle, zp, 3, 1);
    let anchor = prober.random_point();
    let grid = Grid::new(&mut prober, anchor.clone(), vec![9, 8, 7]);
    let parents = [function.numerator(), function.denominator()].map(|side| {
        let mut terms = Terms::with_capacity(3, 0);
        for (power, &c) in (0..).zip(side.along(0, &anchor).coefficients()) {
            if c != 0 {
                terms.exponents.extend([power, 0, 0]);
                terms.values.push(zp.mul(c, zp.pow(anchor[0], power.into())));
            }
        }
        terms
    });
    let landing = run(&mut prober, &grid, 1, &[parents]).unwrap();
    let found = landing.map(|Landing { level, mut sides }| {
        assert_eq!(level, 3);
        terms::quotient(zp, sides.remove(0), &anchor).unwrap().normalized()
    });
    drop(oracle);
    (found, probes)
}

fn smooth() -> Zp {
    Sampler::new(0).smooth_prime(50)
}

#[test]
fn parents_with_one_term_take_one_step() {
    for zp in [smooth(), primes_below(1 << 63).next().unwrap()] {
        let function = function(zp, &[[0, 8, 1], [3, 0, 7], [9, 2, 2]], &[[1, 5, 0], [4, 1, 1]]);
        assert_eq!(leap(&function), (Some(function), 4));
    }
}

#[test]
fn a_parent_with_two_terms_takes_two_more_probes() {
    let function = function(smooth(), &[[1, 2, 1], [2, 1, 0], [2, 0, 3]], &[[0, 0, 1]]);
    assert_eq!(leap(&function), (Some(function), 2 + 1 + 1));
}

#[test]
fn dense_parents_end_the_leap_after_one_step() {
    let above: Vec<[u32; 3]> = (0..40).map(|k| [k / 4, k / 2 % 2, k % 2]).collect();
    assert_eq!(leap(&function(smooth(), &above, &[[0, 0, 0]])), (None, 10));
}

#[test]
fn a_leap_with_no_parent_to_fix_the_scale_gives_up() {
    let above = [[0, 0, 0], [0, 1, 1]];
    let (found, probes) = leap(&function(smooth(), &above, &[[1, 2, 0], [1, 0, 1]]));
    assert_eq!(found, None);
    assert!(probes <= 5, "{probes}");
}
