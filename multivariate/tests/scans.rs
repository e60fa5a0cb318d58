//! Scans of lines: wrong values, and what they ask for.

use ffield::{Sampler, Values};
use multivariate::*;
use univariate::Poly;

fn zp() -> Zp {
    Sampler::new(0).smooth_prime(50)
}

/// Scans `function` on the x axis, with the values of the probes numbered in `wrong` raised by 1.
fn scan_with_errors(function: &LineFunction, wrong: &[usize], expected: usize) -> LineFunction {
    let mut count = 0;
    let mut oracle = pointwise(1, |zp, x| {
        count += 1;
        let value = zp.div(function[0].eval(&x[0]), function[1].eval(&x[0]))?;
        Some(vec![zp.add(value, wrong.contains(&count).into())])
    });
    let mut settings = Settings::default();
    settings.max_degree = 3000;
    let mut prober = Prober::new(&mut oracle, zp(), 1, 1).with(settings);
    prober.scan(&[Line::axis(&[1], 0).expecting(expected)]).unwrap().remove(0).remove(0)
}

#[test]
fn stray_values_are_outvoted_on_lines_of_any_length() {
    let mut sampler = Sampler::new(1);
    for lengths in [[3, 2], [40, 30], [1200, 1000], [2100, 1], [1, 2100]] {
        let function = lengths.map(|length| Poly::new(zp(), sampler.units(&zp(), length)).monic());
        for wrong in [&[2][..], &[1, 4, 2001]] {
            let found = scan_with_errors(&function, wrong, lengths[0] + lengths[1]);
            assert!(found == function, "{lengths:?} with {wrong:?} wrong");
        }
    }
}

#[test]
fn a_stray_value_of_zero_is_outvoted() {
    let zero = [Poly::zero(zp()), Poly::monomial(zp(), 0)];
    for points in [1, 2100] {
        assert_eq!(scan_with_errors(&zero, &[1], points), zero);
    }
}

#[test]
fn outputs_that_are_found_are_not_asked_for_again() {
    // Output `long` is x^300, and every other output k is x + k.
    // Those take two points, or the four that fill a first round.
    let plans = [(Plan::V2, 2), (Plan::V3, 4)];
    for ((plan, points), long) in
        plans.into_iter().flat_map(|plan| [0, 500, 999].map(|k| (plan, k)))
    {
        let mut asked = 0;
        let mut oracle = selective(1000, |probes, wanted| {
            let zp = probes.field();
            let mut values = Values::new(probes.len(), wanted.len());
            for (column, &k) in wanted.iter().enumerate() {
                for (value, &x) in values.column_mut(column).iter_mut().zip(probes.column(0)) {
                    *value = if k == long { zp.pow(x, 300) } else { zp.add(x, k as u64) };
                }
            }
            asked += probes.len() * wanted.len();
            Ok(values)
        });
        let mut settings = Settings::default();
        settings.plan = plan;
        let found = Prober::new(&mut oracle, zp(), 1, 1000)
            .with(settings)
            .scan(&[Line::axis(&[1], 0)])
            .unwrap();
        drop(oracle);
        assert_eq!(found[0][long][0], Poly::monomial(zp(), 300));
        assert_eq!(found[0][7][0].coefficients(), [7, 1]);
        assert!(asked < (points + 1) * 999 + 320, "{asked}");
    }
}
