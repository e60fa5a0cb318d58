//! Partial fractions from a black box, against Zippel's method followed by plain algebra.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use engine::{
    Apart, BigInt, BlackBox, BoxError, Error, Field, Method, Options, PartialFractions, Polynomial,
    Probes, Q, RationalFunction, Reconstruction, Values, Zp, reconstruct, reconstruct_each,
    reconstruct_modulo,
};
use ffield::Sampler;

/// A numerator over powers of factors, which are given by their indices.
type Pole = (Polynomial<Q>, Vec<(usize, u64)>);

/// Sums of poles, evaluated as they stand.
struct Poles {
    factors: Vec<Polynomial<Q>>,
    outputs: Vec<Vec<Pole>>,
    /// One in so many points fails.
    failing: Option<u64>,
    /// The probe with this number gets a wrong value.
    wrong: Option<u64>,
    probes: AtomicU64,
}

impl BlackBox for Poles {
    fn variables(&self) -> usize {
        self.factors[0].variables()
    }

    fn outputs(&self) -> usize {
        self.outputs.len()
    }

    fn evaluate(&self, probes: &Probes) -> Result<Values, BoxError> {
        let zp = *probes.field();
        let at_all = |polynomial: &Polynomial<Q>| polynomial.modulo(zp).unwrap().eval_all(probes);
        let mut inverses: Vec<Vec<u64>> = self.factors.iter().map(at_all).collect();
        inverses.iter_mut().for_each(|column| zp.invert_all(column));
        let mut values = Values::new(probes.len(), self.outputs.len());
        for (output, poles) in self.outputs.iter().enumerate() {
            for (numerator, powers) in poles {
                let mut term = at_all(numerator);
                for &(factor, exponent) in powers {
                    (0..exponent).for_each(|_| zp.mul_assign(&mut term, &inverses[factor]));
                }
                zp.add_assign(values.column_mut(output), &term);
            }
        }
        let first = self.probes.fetch_add(probes.len() as u64, Ordering::Relaxed);
        for point in 0..probes.len() {
            if self.wrong == Some(first + point as u64) {
                values.column_mut(0)[point] /= 2;
            }
            let hash = (0..probes.variables()).fold(0, |hash, v| hash ^ probes.column(v)[point]);
            let is_pole = inverses.iter().any(|column| column[point] == 0);
            if is_pole || self.failing.is_some_and(|rarity| hash % rarity == 0) {
                values.set(point, None);
            }
        }
        Ok(values)
    }
}

fn polynomial<const N: usize>(terms: &[(i64, [u32; N])]) -> Polynomial<Q> {
    Polynomial::new(Q, N, terms.iter().map(|&(c, exponents)| (exponents, Q.integer(c))))
}

/// Linear factors in four variables, as in an amplitude.
fn linear_factors() -> Vec<Polynomial<Q>> {
    let rows: [[i64; 5]; 9] = [
        [0, 1, 0, 0, 0],
        [1, 0, 1, 0, 0],
        [0, 0, 0, 1, 0],
        [0, 1, -1, 0, 0],
        [-1, 0, 1, 1, 0],
        [0, 1, 0, 1, -1],
        [1, 1, 0, 0, -1],
        [2, 0, 0, 0, 1],
        [0, 0, 1, 0, 1],
    ];
    let monomials = [[0, 0, 0, 0], [1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]];
    let linear = |row: [i64; 5]| polynomial(&Vec::from_iter(row.into_iter().zip(monomials)));
    rows.map(linear).into()
}

/// In x, several pairs have the resultant y or y − z, and others a constant or the leading
/// coefficient. Some are homogeneous together, and some are not linear.
fn awkward_factors() -> Vec<Polynomial<Q>> {
    vec![
        polynomial(&[(1, [1, 0, 0])]),
        polynomial(&[(1, [1, 0, 0]), (-1, [0, 1, 0])]),
        polynomial(&[(1, [1, 0, 0]), (1, [0, 1, 0])]),
        polynomial(&[(1, [1, 0, 0]), (-1, [0, 0, 1])]),
        polynomial(&[(1, [0, 1, 0]), (-1, [0, 0, 1])]),
        polynomial(&[(1, [2, 0, 0]), (1, [0, 1, 1])]),
        polynomial(&[(1, [1, 0, 0]), (-1, [0, 1, 0]), (1, [0, 0, 0])]),
        polynomial(&[(1, [1, 1, 0]), (1, [0, 0, 0])]),
        polynomial(&[(1, [1, 1, 0]), (1, [0, 0, 1])]),
        polynomial(&[(1, [2, 0, 0]), (1, [0, 2, 0]), (-1, [0, 0, 0])]),
        polynomial(&[(1, [3, 0, 0]), (-2, [0, 0, 0])]),
        polynomial(&[(2, [0, 0, 1]), (-3, [0, 0, 0])]),
    ]
}

struct Sizes {
    poles: usize,
    factors_a_pole: usize,
    highest_order: u64,
    bits: u32,
}

fn random_poles(sampler: &mut Sampler, factors: &[Polynomial<Q>], sizes: &Sizes) -> Vec<Pole> {
    let variables = factors[0].variables();
    let mut pole = |_| {
        let mut term = |_| {
            let size = BigInt::from(3).pow(sizes.bits * 5 / 8) + sampler.below(50);
            let coefficient =
                Q.fraction(1 - 2 * sampler.below(2) as i64, 1 + sampler.below(3) as i64);
            let exponents: Vec<u32> = (0..variables).map(|_| sampler.below(2) as u32).collect();
            (exponents, coefficient * size)
        };
        let numerator = Polynomial::new(Q, variables, [0, 1].map(&mut term));
        let power = |_| {
            (sampler.below(factors.len() as u64) as usize, 1 + sampler.below(sizes.highest_order))
        };
        (numerator, (0..sizes.factors_a_pole).map(power).collect())
    };
    (0..sizes.poles).map(&mut pole).collect()
}

fn black_box(factors: Vec<Polynomial<Q>>, outputs: Vec<Vec<Pole>>) -> Poles {
    Poles { factors, outputs, failing: None, wrong: None, probes: AtomicU64::new(0) }
}

fn amplitude(seed: u64, bits: u32) -> Poles {
    let factors = linear_factors();
    let sizes = Sizes { poles: 30, factors_a_pole: 2, highest_order: 2, bits };
    let outputs = vec![random_poles(&mut Sampler::new(seed), &factors, &sizes)];
    black_box(factors, outputs)
}

fn options(seed: u64, change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    options.seed = Some(seed);
    options.threads = Some(1);
    change(&mut options);
    options
}

fn run(poles: &Poles, seed: u64, change: impl FnOnce(&mut Options)) -> Reconstruction {
    reconstruct(poles, &options(seed, change)).unwrap()
}

fn by_zippel(poles: &Poles) -> Vec<RationalFunction<Q>> {
    run(poles, 0, |options| options.method = Method::Zippel).functions
}

#[test]
fn random_sums_of_poles_agree_with_plain_algebra() {
    let cases = std::env::var("RANDOM_FUNCTIONS").map_or(24, |count| count.parse().unwrap());
    for seed in 0..cases {
        let mut sampler = Sampler::new(seed);
        let mut factors = awkward_factors();
        // The first six are homogeneous, and every third case keeps to them.
        if seed % 3 == 0 {
            factors.truncate(6);
        }
        while factors.len() > 4 {
            factors.remove(sampler.below(factors.len() as u64) as usize);
        }
        let bits = if seed % 4 == 1 { 90 } else { 0 };
        let mut output = |poles| {
            random_poles(
                &mut sampler,
                &factors,
                &Sizes { poles, factors_a_pole: 2, highest_order: 2, bits },
            )
        };
        let outputs = [3, 0, 1].map(&mut output).into();
        let mut order = vec![0, 1, 2];
        order.swap(0, sampler.below(3) as usize);
        order.truncate(1 + sampler.below(3) as usize);

        let poles = black_box(factors, outputs);
        let expected = by_zippel(&poles);
        let found = run(&poles, seed, |options| options.apart = Some(Apart::In(order.clone())));
        assert_eq!(found.functions, expected, "seed {seed}");
        for (sum, function) in found.apart.iter().zip(&expected) {
            assert_eq!(sum, &PartialFractions::of(function, &order).unwrap(), "seed {seed}");
        }
    }
}

#[test]
fn the_default_method_saves_probes_for_every_seed() {
    let poles = amplitude(1, 0);
    let expected = by_zippel(&poles);
    let terms = expected[0].numerator().len() as u64;
    let probes = [0, 1, 2].map(|seed| {
        let found = run(&poles, seed, |_| {});
        assert_eq!(found.functions, expected);
        found.statistics.probes
    });
    let (fewest, most) = (probes.iter().min().unwrap(), probes.iter().max().unwrap());
    assert!(2 * most < terms && 10 * most <= 11 * fewest, "{probes:?} for {terms} terms");
}

#[test]
fn large_coefficients_are_lifted_apart() {
    let poles = amplitude(2, 120);
    let found = run(&poles, 1, |_| {});
    assert_eq!(found.functions, by_zippel(&poles));
    assert!(found.statistics.primes.len() >= 3);
    assert!(found.statistics.probes < found.functions[0].numerator().len() as u64);
}

/// Two poles in the first of four variables. Each numerator has the monomials in the others that
/// `has` accepts, with random coefficients of so many bits as `bits` says for the term's index.
fn two_poles(seed: u64, has: impl Fn([u32; 3]) -> bool, bits: impl Fn(usize) -> u32) -> Poles {
    let mut sampler = Sampler::new(seed);
    let monomials = (0..15 * 15 * 15).map(|n| [n % 15, n / 15 % 15, n / 225]).filter(|&e| has(e));
    let mut pole = |factor: usize| {
        let term = |(index, [a, b, c]): (usize, [u32; 3])| {
            let size = 1 + sampler.below(1 << bits(index)) as i64;
            ([0, a, b, c], Q.fraction(size * (1 - 2 * sampler.below(2) as i64), 6))
        };
        (Polynomial::new(Q, 4, monomials.clone().enumerate().map(term)), vec![(factor, 1)])
    };
    let outputs = vec![vec![pole(0), pole(1)]];
    black_box([3, 4].map(|at| polynomial(&[(1, [1, 0, 0, 0]), (-at, [0; 4])])).into(), outputs)
}

/// The probes that partial fractions in the first variable take, once the result is known to be right.
fn probes_apart(poles: &Poles, seed: u64) -> u64 {
    let found = run(poles, seed, |options| options.apart = Some(Apart::In(vec![0])));
    assert_eq!(found.functions, by_zippel(poles), "seed {seed}");
    found.statistics.probes
}

#[test]
fn short_coefficients_take_fewer_probes_than_terms() {
    for seed in 0..3 {
        let poles = two_poles(seed, |[a, b, c]| a + b + c <= 14, |_| 6);
        let terms = 2 * poles.outputs[0][0].0.len() as u64;
        let probes = probes_apart(&poles, seed);
        assert!(4 * probes < 3 * terms, "{probes} probes for {terms} terms");
    }
}

#[test]
fn short_coefficients_save_probes_in_a_homogeneous_numerator() {
    for weight in [1, 2] {
        let probes =
            |bits| probes_apart(&two_poles(1, |[a, b, c]| a + weight * b + c == 14, |_| bits), 1);
        assert!(probes(5) < probes(30), "{} and {}", probes(5), probes(30));
    }
}

#[test]
fn long_coefficients_and_gaps_among_short_ones_are_found() {
    let shapes: [fn([u32; 3]) -> bool; 3] = [
        |[a, b, c]| a + b + c <= 10 && a % 2 == 0 && b % 2 == 0 && c % 2 == 0,
        |[a, b, c]| (7..=10).contains(&(a + b + c)),
        |[a, b, c]| a + b + c <= 10 && (a * a + 3 * b + 5 * c * b) % 7 < 4,
    ];
    for (seed, shape) in (0..).zip(shapes) {
        probes_apart(&two_poles(seed, shape, |index| if index % 9 == 4 { 60 } else { 4 }), seed);
        probes_apart(&two_poles(seed, shape, |index| 1 + index as u32 % 23), seed);
    }
}

#[test]
fn scans_of_many_outputs_take_several_nodes_a_round() {
    let factors = linear_factors();
    let sizes = Sizes { poles: 2, factors_a_pole: 2, highest_order: 1, bits: 0 };
    let mut sampler = Sampler::new(3);
    let outputs: Vec<_> = (0..1100).map(|_| random_poles(&mut sampler, &factors, &sizes)).collect();
    let apart = |options: &mut Options| options.apart = Some(Apart::In(vec![0]));
    let few = run(&black_box(factors.clone(), outputs[..100].to_vec()), 1, apart);
    let poles = black_box(factors, outputs);
    let many = run(&poles, 1, apart);
    assert!(many.statistics.rounds < few.statistics.rounds);
    assert_eq!(many.apart[..100], few.apart);
    assert_eq!(many.functions, by_zippel(&poles));
    assert_eq!(run(&Poles { failing: Some(5), ..poles }, 1, apart).apart, many.apart);
}

#[test]
fn progress_forecasts_the_terms_of_the_parts() {
    let poles = two_poles(1, |[a, b, c]| a + b + c <= 14, |_| 30);
    let forecasts = std::sync::Arc::new(Mutex::new(Vec::new()));
    let shared = forecasts.clone();
    let found = run(&poles, 1, |options| {
        options.apart = Some(Apart::In(vec![0]));
        options.on_progress = Some(std::sync::Arc::new(move |now: &engine::Progress| {
            shared
                .lock()
                .unwrap()
                .extend(now.probes_left.map(|left| (now.probes, now.probes + left)));
        }));
    });
    let probes = found.statistics.probes;
    let forecasts = forecasts.lock().unwrap();
    let (_, forecast) = forecasts.iter().rfind(|&&(so_far, _)| 3 * so_far < probes).unwrap();
    assert!((3 * probes / 4..5 * probes / 4).contains(forecast), "{forecast} for {probes}");
}

#[test]
fn asking_for_partial_fractions_alone_builds_no_other_form() {
    let options = options(3, |options| {
        options.apart = Some(Apart::In(vec![2, 0]));
        options.expanded = false;
    });
    let outputs = Mutex::new(Vec::new());
    let keep = |output| {
        outputs.lock().unwrap().push(output);
        Ok(())
    };
    reconstruct_each(&amplitude(1, 0), &options, keep).unwrap();
    let [output] = &outputs.into_inner().unwrap()[..] else { panic!("there is one output") };
    assert!(output.function.is_none());
    assert_eq!(output.apart.as_ref().unwrap().order(), [2, 0]);
}

#[test]
fn the_automatic_choice_is_the_same_by_every_route() {
    let factors = linear_factors()[..6].to_vec();
    let sizes = Sizes { poles: 8, factors_a_pole: 2, highest_order: 2, bits: 0 };
    let mut sampler = Sampler::new(5);
    let outputs = [(); 2].map(|()| random_poles(&mut sampler, &factors, &sizes)).into();
    let poles = black_box(factors, outputs);
    let auto = |seed: u64, few_rounds: bool| {
        let change = |options: &mut Options| {
            options.apart = Some(Apart::Auto);
            options.few_rounds = few_rounds;
        };
        run(&poles, seed, change).apart
    };
    let first = auto(1, false);
    assert!(!first[0].order().is_empty());
    assert_eq!(auto(2, false), first);
    assert_eq!(auto(3, true), first);
}

#[test]
fn failing_points_and_a_wrong_value_cost_only_probes() {
    let clean = run(&amplitude(1, 0), 4, |_| {});
    let failing = run(&Poles { failing: Some(7), ..amplitude(1, 0) }, 4, |_| {});
    assert_eq!(failing.functions, clean.functions);
    assert!(failing.statistics.probes < 3 * clean.statistics.probes / 2);
    // One in the search, one among the terms, and one in the last probes, which serve the lifting.
    let probes = clean.statistics.probes;
    for wrong in [probes / 3, 4 * probes / 5, probes - 2] {
        let found = run(&Poles { wrong: Some(wrong), ..amplitude(1, 0) }, 4, |_| {});
        assert_eq!(found.functions, clean.functions);
    }
}

#[test]
fn the_factored_form_is_complete_and_the_same_by_every_route() {
    // These coefficients are too large for the factors to be found on the axes.
    let large = polynomial(&[(1_234_567, [2, 1]), (-7_654_321, [0, 2]), (99_991, [0, 0])]);
    let other = polynomial(&[(1_000_003, [1, 1]), (777_777, [1, 0]), (-5, [0, 0])]);
    let linear = polynomial(&[(3, [0, 0]), (-1, [1, 0])]);
    let numerator =
        (&other.pow(2) * &polynomial(&[(1, [3, 0]), (1, [0, 1])])).scaled(&Q.fraction(2, 3));
    let poles = black_box(
        vec![large.clone(), linear.clone()],
        vec![vec![(numerator, vec![(0, 2), (1, 1)])]],
    );
    for method in [Method::Auto, Method::Zippel] {
        let change = |options: &mut Options| {
            options.factored = true;
            options.method = method;
        };
        let factored = run(&poles, 1, change).factored.remove(0).unwrap();
        assert_eq!(factored.factors, [(linear.clone(), -1), (-&other, 2), (large.clone(), -2)]);
        assert_eq!(factored.rest.to_string(), "(2*x2+2*x1^3)/(3)");
    }
}

#[test]
fn a_bad_order_and_a_modulus_are_refused() {
    let poles = amplitude(1, 0);
    for order in [vec![4], vec![1, 1]] {
        let options = options(0, |options| options.apart = Some(Apart::In(order)));
        assert!(matches!(reconstruct(&poles, &options), Err(Error::Unusable(_))));
    }
    let options = options(0, |options| options.apart = Some(Apart::Auto));
    let zp = Zp::new(1_000_000_007).unwrap();
    assert!(matches!(reconstruct_modulo(&poles, zp, &options), Err(Error::Unusable(_))));
    assert_eq!(poles.probes.into_inner(), 0);
}
