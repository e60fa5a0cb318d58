//! Under the first plan, every method asks for the points that stored probes of format 1 have.
//! The fingerprints are of that release's points, and are never regenerated.

mod common;

use common::*;
use ffield::Sampler;
use sparse::*;

/// Functions that reach bounds, races, filled gaps, factors, a leap and the switch to logarithms.
fn problems() -> Vec<Vec<Function>> {
    let sampler = &mut Sampler::new(1);
    let simplex = |degree| power(&parse(zp(), 4, "1 + a + 2*b + 3*c + 5*d"), degree);
    let plus_a = &simplex(8) + &parse(zp(), 4, "a");
    let poles = &parse(zp(), 4, "1 + a*b") * &power(&parse(zp(), 4, "c + -2*d"), 2);
    vec![
        vec![
            over(plus_a.clone(), poles),
            over(simplex(3), plus_a),
            quotient(sampler, 4, 1, [2, 1]),
        ],
        vec![quotient(sampler, 2, 110, [260, 260])],
        vec![quotient(sampler, 10, 6, [70, 40]), quotient(sampler, 10, 3, [5, 5])],
        vec![random(sampler, 8, 9, 150).into(), random(sampler, 8, 2, 4).into()],
        vec![quotient(sampler, 3, 25, [700, 170]), random(sampler, 3, 2, 0).into()],
    ]
}

fn fingerprints(failing: u64, batch: usize, few_rounds: bool) -> Vec<u64> {
    let of_problem = |functions: &Vec<Function>| {
        let mut hidden = Hidden { failing, ..Hidden::new(functions) };
        hidden.settings.plan = Plan::V1;
        hidden.settings.batch = batch;
        hidden.settings.few_rounds = few_rounds;
        let template = |function| {
            let known = coefficients(function).into_iter().rev().enumerate();
            Template::new(function, known.map(|(i, c)| (i % 4 == 0).then_some(c)).rev().collect())
        };
        let templates: Vec<Template> = functions.iter().map(template).collect();
        hidden.run(|prober| {
            assert!(expanded_hybrid(prober).unwrap() == *functions);
            refit(prober, &templates).unwrap();
        });
        hidden.bill.fingerprint >> 32
    };
    problems().iter().map(of_problem).collect()
}

#[test]
fn the_points_are_unchanged() {
    assert_eq!(
        fingerprints(0, 1, false),
        [1996028610, 4271874695, 2442433041, 530753317, 3028021311]
    );
}

#[test]
fn the_points_are_unchanged_with_failures_and_workers() {
    assert_eq!(
        fingerprints(29, 8, false),
        [256131436, 919119723, 1011751534, 112187875, 1864889252]
    );
}

#[test]
fn the_points_are_unchanged_in_few_rounds() {
    assert_eq!(
        fingerprints(0, 1, true),
        [1630541276, 2023469063, 1587725514, 3924982517, 2677099592]
    );
}
