//! Many small outputs beside a large one cost about what the two parts do alone.

mod common;

use common::*;
use ffield::Sampler;
use sparse::*;

/// (k + x)/(y + 1), in each pair of the variables in turn.
fn small(variables: usize, count: usize) -> Vec<Function> {
    let name = |index: usize| char::from(b'a' + (index % variables) as u8);
    let function = |k: usize| {
        let above = parse(zp(), variables, &format!("{} + {}", 1_000_000_007 + k, name(k)));
        over(above, parse(zp(), variables, &format!("1 + {}", name(k + 1))))
    };
    (0..count).map(function).collect()
}

fn assert_costs_add_up(large: Function, method: impl Fn(&[Function], &mut Prober)) {
    let bill = |functions: &[Function]| {
        let mut hidden = Hidden::new(functions);
        hidden.run(|prober| method(functions, prober));
        hidden.bill
    };
    let mut functions = small(large.numerator().variables(), 3000);
    let of_small = bill(&functions);
    let of_large = bill(std::slice::from_ref(&large));
    functions.insert(1000, large);
    let together = bill(&functions);
    let alone = of_small.values + of_large.values;
    assert!(together.values < alone * 3 / 2, "{} values against {alone}", together.values);
    assert!(
        together.probes <= of_large.probes + 10,
        "{} against {}",
        together.probes,
        of_large.probes
    );
}

fn finds_them(functions: &[Function], prober: &mut Prober) {
    assert!(expanded_hybrid(prober).unwrap() == functions);
}

#[test]
fn in_dense_stages() {
    assert_costs_add_up(quotient(&mut Sampler::new(1), 3, 8, [900, 200]), finds_them);
}

#[test]
fn in_a_leap() {
    assert_costs_add_up(quotient(&mut Sampler::new(3), 9, 6, [60, 30]), finds_them);
}

#[test]
fn in_a_switch_to_logarithms() {
    assert_costs_add_up(random(&mut Sampler::new(4), 9, 9, 100).into(), finds_them);
}

#[test]
fn in_a_refit_of_one_round_and_of_stages() {
    let refits_them = |functions: &[Function], prober: &mut Prober| {
        let all: Vec<Vec<u64>> = functions.iter().map(coefficients).collect();
        let template = |(function, all): (_, &Vec<u64>)| {
            let known = all.iter().enumerate().map(|(i, &c)| (i == 0).then_some(c));
            Template::new(function, known.collect())
        };
        let templates: Vec<Template> = functions.iter().zip(&all).map(template).collect();
        assert!(refit(prober, &templates).unwrap() == all);
    };
    for terms in [[300, 5], [900, 200]] {
        assert_costs_add_up(quotient(&mut Sampler::new(2), 2, 40, terms), refits_them);
    }
}

#[test]
fn tiers_survive_failing_points() {
    let sampler = &mut Sampler::new(5);
    let mut functions: Vec<Function> = (0..600).map(|_| quotient(sampler, 2, 2, [4, 3])).collect();
    functions.push(quotient(sampler, 2, 30, [500, 300]));
    assert!(run(&functions, 7, zippel).0 == functions);
}

#[test]
fn the_outlook_moves_and_is_about_right() {
    let simplex = power(&parse(zp(), 4, "1 + a + 2*b + 3*c + 5*d"), 10);
    let mut functions = small(4, 100);
    functions.push((&simplex + &parse(zp(), 4, "a")).into());
    let mut hidden = Hidden::new(&functions);
    hidden.run(hybrid).unwrap();
    let Bill { outlooks, probes, .. } = hidden.bill;
    assert!((probes / 2..probes * 2).contains(&(outlooks[0].probes as usize)), "{:?}", outlooks[0]);
    assert!((1000..2000).contains(&outlooks[0].terms), "{:?}", outlooks[0]);
    assert!(outlooks.is_sorted_by_key(|outlook| outlook.outputs_done));
    assert_eq!(outlooks[outlooks.len() - 2].outputs_done, 100);
    assert_eq!(outlooks[outlooks.len() - 1].outputs_done, 101);
}

#[test]
fn a_rival_that_declines_changes_no_point() {
    let functions = [quotient(&mut Sampler::new(6), 3, 4, [40, 9])];
    let mut hidden = Hidden::new(&functions);
    hidden.run(hybrid).unwrap();
    let fingerprint = hidden.bill.fingerprint;
    let mut stages_left = Vec::new();
    let rival = |prober: &mut Prober, glimpse: &Glimpse| {
        prober.random();
        assert_eq!(functions[0].eval(glimpse.anchor), Some(glimpse.values[0]));
        stages_left.push(glimpse.stages_left);
        Ok(None::<()>)
    };
    assert!(hidden.run(|prober| hybrid_unless(prober, rival)).unwrap().is_continue());
    assert_eq!(hidden.bill.fingerprint, fingerprint);
    assert_eq!(stages_left, [3, 2, 1]);
}
