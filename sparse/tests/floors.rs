//! Inputs on which a shortcut does not work, so that the plain method behind it must finish.

mod common;

use common::*;
use ffield::{Sampler, primes_below};
use sparse::*;

#[test]
fn a_total_degree_beyond_the_limit_prunes_nothing() {
    let functions = [random(&mut Sampler::new(1), 4, 9, 900).into()];
    let mut hidden = Hidden::new(&functions);
    hidden.settings.max_degree = 12;
    assert_eq!(hidden.run(zippel).unwrap(), functions);

    hidden.settings.plan = Plan::V1;
    assert!(matches!(hidden.run(zippel), Err(Error::DegreeLimit(12))));
}

#[test]
fn a_leap_that_cannot_land_leaves_the_stages() {
    // Sparse in the first variables, but no parent has a single term.
    let sampler = &mut Sampler::new(2);
    let spread = |sampler: &mut Sampler, terms| {
        let later = &random(sampler, 6, 1, 3) + &parse(zp(), 6, "1 + e*f");
        let first = random(sampler, 6, 30, terms);
        let first = first.terms().map(|(e, &c)| ([e[0], e[1], 0, 0, 0, 0], c));
        &Polynomial::new(zp(), 6, first) * &later
    };
    let functions = [over(spread(sampler, 40), spread(sampler, 30))];
    assert_eq!(run(&functions, 0, expanded_hybrid).0, functions);
}

/// Gives a wrong value at each of several probes in the last third of a run, which the shortcut takes.
fn assert_survives_a_late_wrong_value(functions: &[Function]) {
    let (_, probes) = run(functions, 0, expanded_hybrid);
    let (_, plain) = run(functions, 0, zippel);
    assert!(3 * probes < 2 * plain, "no shortcut was taken: {probes} against {plain}");
    for wrong in [probes - 30, probes - 15] {
        let mut hidden = Hidden { wrong, ..Hidden::new(functions) };
        assert_eq!(hidden.run(expanded_hybrid).unwrap(), functions, "probe {wrong}");
        assert!(hidden.bill.probes > probes);
    }
}

#[test]
fn a_leap_that_meets_a_wrong_value_leaves_the_stages() {
    assert_survives_a_late_wrong_value(&[quotient(&mut Sampler::new(3), 9, 6, [60, 30])]);
}

#[test]
fn a_switch_to_logarithms_that_meets_a_wrong_value_leaves_the_stages() {
    assert_survives_a_late_wrong_value(&[random(&mut Sampler::new(4), 9, 9, 100).into()]);
}

#[test]
fn every_method_works_on_primes_that_are_not_smooth() {
    let is_safe = |zp: &Zp| Zp::new(zp.modulus() / 2).is_ok();
    let safe = [1 << 31, 1 << 63].map(|end| primes_below(end).find(is_safe).unwrap());
    let sampler = &mut Sampler::new(5);
    for zp in primes_below(1 << 63).take(3).chain(safe) {
        let polynomial = random_over(zp, sampler, 7, 40, 60);
        let polynomials = [polynomial.clone().into()];
        assert_eq!(run(&polynomials, 0, ben_or_tiwari).0, [polynomial], "{zp:?}");
        assert_eq!(run(&polynomials, 0, expanded_hybrid).0, polynomials, "{zp:?}");

        let small = [quotient_over(zp, sampler, 3, 14, [6, 4])];
        assert_eq!(run(&small, 0, lines).0, small, "{zp:?}");

        let dense = [quotient_over(zp, sampler, 2, 3, [9, 6])];
        assert_eq!(run(&dense, 0, multivariate::auxiliary_t).0, dense, "{zp:?}");
        let polynomial = dense[0].numerator().clone();
        assert_eq!(run(&[polynomial.clone().into()], 0, multivariate::nested).0, [polynomial]);

        // Large enough for transforms, and for a refit in stages.
        let functions = [quotient_over(zp, sampler, 3, 9, [500, 400])];
        assert_eq!(run(&functions, 0, zippel).0, functions, "{zp:?}");
        let all = coefficients(&functions[0]);
        for unknown in [20, all.len() - 1] {
            let known = all.iter().enumerate().map(|(i, &c)| (i >= unknown).then_some(c));
            let templates = [Template::new(&functions[0], known.collect())];
            assert_eq!(run(&functions, 0, |prober| refit(prober, &templates)).0[0], all, "{zp:?}");
        }
    }
}

#[test]
fn leaps_save_as_much_on_primes_that_are_not_smooth() {
    let probes = |zp: Zp| {
        let functions = [quotient_over(zp, &mut Sampler::new(3), 9, 6, [60, 30])];
        let (found, probes) = run(&functions, 0, expanded_hybrid);
        assert_eq!(found, functions);
        probes
    };
    let on_smooth = probes(zp());
    for zp in primes_below(1 << 63).take(4) {
        assert!(probes(zp) <= on_smooth * 5 / 4, "{zp:?}");
    }
}
