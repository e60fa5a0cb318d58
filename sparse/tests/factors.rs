//! Every factor of a denominator is found, and the large ones of a numerator, whatever the prime.

mod common;

use common::*;
use ffield::{Sampler, primes_below};
use sparse::*;

/// Smooth primes of both usual sizes, and some that are not 1 modulo 4.
fn primes() -> Vec<Zp> {
    let mut sampler = Sampler::new(1);
    let smooth = [50, 50, 50, 50, 63, 63].map(|bits| sampler.smooth_prime(bits));
    smooth.into_iter().chain(primes_below(1 << 63).take(3)).collect()
}

fn product(zp: Zp, variables: usize, factors: &[(&str, usize)]) -> Polynomial<Zp> {
    let one = Polynomial::constant(zp, variables, 1);
    factors
        .iter()
        .fold(one, |all, &(text, times)| &all * &power(&parse(zp, variables, text), times))
}

/// The total degree and the exponent of each factor of an output, sorted.
fn pattern(factors: &Factors, output: usize) -> Vec<(u64, i32)> {
    let mut pattern: Vec<_> =
        factors.of(output).map(|(f, exponent)| (f.degree(), exponent)).collect();
    pattern.sort_unstable();
    pattern
}

/// The pattern of the first output before any stage, and the probes up to then.
fn first_pattern(functions: &[Function]) -> (Vec<(u64, i32)>, usize) {
    let mut hidden = Hidden::new(functions);
    let rival = |_: &mut Prober, glimpse: &Glimpse| Ok(Some(pattern(glimpse.factors, 0)));
    let found = hidden.run(|prober| hybrid_unless(prober, rival)).unwrap();
    (found.break_value().unwrap(), hidden.bill.probes)
}

const GRAM: &str = "a*b*c + -1*a*b*d + -1*b^2*c + -1*b*c^2 + b*c*d + -1*b^2 + -2*b*c + 2*b*d + -1*c^2 + 2*c*d + -1*d^2";
const QUARTIC: &str = "49 + 700*a*b + -1536*a^2*b^2 + 12*a^2*c + 81*b*c^2 + -3*c^2";
/// Too many monomials are possible for a lattice.
const SEXTIC: &str = "5 + -301*a*b^2 + 17*a^3*c^3 + 4000*b^3*d^3 + c*d^2 + -9*a*b*c*d";
const NORM: &str = "a^6 + 2*a^3*b*c*d + b^2*c^2*d^2 + d^6";

#[test]
fn cubic_and_quartic_factors_cost_no_probe() {
    for zp in primes().into_iter().step_by(2) {
        let numerator = random_over(zp, &mut Sampler::new(2), 4, 12, 300);
        let functions =
            [over(numerator, product(zp, 4, &[(GRAM, 3), (QUARTIC, 1), ("a + -4", 2)]))];
        let (found, probes) = first_pattern(&functions);
        assert_eq!(found, [(1, -2), (3, -3), (4, -1)], "{zp:?}");
        // The axes have the degrees 12 + 7, 12 + 8, 12 + 8 and 12 + 6.
        assert_eq!(probes, 1 + 20 + 21 + 21 + 19, "{zp:?}");
    }
}

#[test]
fn a_product_of_one_multiplicity_is_split() {
    for zp in primes() {
        let factors = [("1 + a^2 + 30*b^2", 1), ("a^2 + -7*a*b + 200*b^2", 1), ("3 + 50*b^5", 2)];
        let functions =
            [over(random_over(zp, &mut Sampler::new(3), 2, 60, 300), product(zp, 2, &factors))];
        assert_eq!(first_pattern(&functions).0, [(2, -1), (2, -1), (5, -2)], "{zp:?}");
    }
}

#[test]
fn a_cheap_output_gives_its_factors_to_a_large_one() {
    for zp in primes().into_iter().step_by(4) {
        let functions = [
            over(
                random_over(zp, &mut Sampler::new(4), 4, 24, 60),
                product(zp, 4, &[(SEXTIC, 3), (NORM, 2)]),
            ),
            over(parse(zp, 4, "1 + a"), product(zp, 4, &[(SEXTIC, 1)])),
            over(parse(zp, 4, "1 + b"), product(zp, 4, &[(NORM, 1)])),
        ];
        let (factors, rests) = run(&functions, 13, hybrid).0;
        assert_eq!(pattern(&factors, 0), [(6, -3), (6, -2)], "{zp:?}");
        assert!(rests.iter().all(|rest| rest.denominator().is_constant()));
        assert_eq!(rests[0].numerator().len(), functions[0].numerator().len());
    }
}

#[test]
fn slices_find_the_factors_of_a_single_output_within_their_budget() {
    for zp in primes().into_iter().step_by(4) {
        let numerator = random_over(zp, &mut Sampler::new(5), 4, 12, 200);
        let functions = [over(numerator, product(zp, 4, &[(SEXTIC, 2), (NORM, 1), ("a + b", 1)]))];
        let complete = |budget: usize| {
            let mut hidden = Hidden::new(&functions);
            let rival = |prober: &mut Prober, glimpse: &Glimpse| {
                glimpse.with_all_denominators(prober, budget).map(Some)
            };
            let found = hidden.run(|prober| hybrid_unless(prober, rival)).unwrap().break_value();
            (found.unwrap(), hidden.bill.probes)
        };
        let ((factors, _), for_axes) = complete(0);
        assert_eq!(pattern(&factors, 0), [(1, -1)]);
        assert_eq!(complete(300).1, for_axes);

        let ((factors, axes), probes) = complete(5000);
        assert_eq!(pattern(&factors, 0), [(1, -1), (6, -2), (6, -1)], "{zp:?}");
        assert!(axes.iter().all(|axis| axis[0][1].is_constant()));
        assert!(probes <= for_axes + 2000, "{probes}");
    }
}

#[test]
fn roots_of_unity_do_not_hide_the_factors_of_a_numerator() {
    // u¹² − 1 has the factors u ∓ 1, u² + 1 and u² ± u + 1, and up to twelve roots on each axis.
    for zp in primes() {
        let twelfth = power(&parse(zp, 5, "1 + a + b + c + d + e"), 12);
        let functions = [(&twelfth + &parse(zp, 5, "-1")).into()];
        let (found, _) = first_pattern(&functions);
        assert_eq!(found, [(1, 1), (1, 1), (2, 1), (2, 1), (2, 1)], "{zp:?}");
    }
}

#[test]
fn a_long_coefficient_is_not_taken_for_a_short_one() {
    let sampler = &mut Sampler::new(6);
    for _ in 0..5 {
        let long = sampler.unit(&zp());
        let square = power(&parse(zp(), 5, "a + b + -2*c + d + e"), 2);
        let below = &square + &Polynomial::constant(zp(), 5, long);
        let functions = [over(random(sampler, 5, 14, 60), below)];
        assert_eq!(first_pattern(&functions).0.iter().filter(|factor| factor.1 < 0).count(), 0);

        let below = [format!("1 + {long}*a^2 + {long}*b^2 + {long}*a*b"), format!("{long} + c^4")];
        let below = product(zp(), 3, &[(&below[0], 1), (&below[1], 2)]);
        let functions = [over(random(sampler, 3, 6, 20), below)];
        assert_eq!(first_pattern(&functions).0.iter().filter(|factor| factor.1 < 0).count(), 0);
    }
}

#[test]
fn thousands_of_tiny_numerators_do_not_fill_the_pool() {
    let function = |k| over(parse(zp(), 2, &format!("{k} + a")), parse(zp(), 2, "1 + b"));
    let functions: Vec<Function> = (1..2000).map(function).collect();
    let (factors, _) = run(&functions, 0, hybrid).0;
    let exponents = || (0..functions.len()).flat_map(|output| factors.of(output)).map(|f| f.1);
    assert_eq!(exponents().filter(|&exponent| exponent < 0).count(), functions.len());
    assert!(exponents().filter(|&exponent| exponent > 0).count() < 20);
}

#[test]
fn linear_factors_may_have_many_variables_and_longer_coefficients() {
    let terms = (0..16u8).map(|v| format!("{}*{}", 1000 - 77 * i32::from(v), char::from(b'a' + v)));
    let long = terms.collect::<Vec<_>>().join(" + ");
    for zp in primes() {
        let above = product(zp, 16, &[("3*a + -4001*p + 7", 1), ("1 + a^3 + b*c*p^2", 1)]);
        let below = product(zp, 16, &[(&long, 1), ("a + p", 1), ("a + p + 1", 1), ("p + -99", 2)]);
        let (found, _) = first_pattern(&[over(above, below)]);
        assert_eq!(found[..5], [(1, -2), (1, -1), (1, -1), (1, -1), (1, 1)], "{zp:?}");
    }
}
