//! Whole runs on functions that are known, and on black boxes that misbehave.

use std::sync::atomic::{AtomicU64, Ordering};

use crate::common::{Known, over, polynomial, seeded, triangle};
use engine::{BlackBox, BoxError, Error, Method, Probes, Session, Values, reconstruct};
use ffield::{BigInt, Field, Q, Sampler, Zp};
use multivariate::{Polynomial, RationalFunction};
use quickcheck::{Arbitrary, Gen, QuickCheck};

const RATIONAL_METHODS: [Method; 4] = [Method::Auto, Method::AuxT, Method::Zippel, Method::Lines];

/// The functions must be in lowest terms and scaled as results are.
#[track_caller]
fn assert_recovered(functions: &[RationalFunction<Q>]) {
    for method in RATIONAL_METHODS {
        let mut options = seeded(1);
        options.method = method;
        let found = reconstruct(&Known::new(functions), &options).unwrap();
        assert_eq!(found.functions, functions, "{method:?}");
    }
}

#[test]
fn the_notes_example() {
    let monomials = [[0, 0], [1, 0], [0, 1], [2, 0], [1, 1], [0, 2]];
    let [above, below] = [[3, 2, 4, 7, 5, 6], [1, 7, 8, 10, 1, 9]]
        .map(|coefficients| polynomial(&Vec::from_iter(coefficients.into_iter().zip(monomials))));
    assert_recovered(&[over(above, below)]);
}

#[test]
fn zero_constants_and_no_variables() {
    assert_recovered(&[polynomial::<2>(&[]).into()]);
    assert_recovered(&[over(polynomial(&[(-22, [0, 0])]), polynomial(&[(7, [0, 0])]))]);
    assert_recovered(&[polynomial::<0>(&[]).into()]);
    assert_recovered(&[over(polynomial(&[(5, [])]), polynomial(&[(3, [])]))]);
}

#[test]
fn a_variable_that_cancels() {
    let (common, above, below) = (
        polynomial(&[(1, [0, 0, 0]), (1, [0, 1, 0])]),
        polynomial(&[(1, [1, 0, 0])]),
        polynomial(&[(2, [0, 0, 0]), (1, [0, 0, 1])]),
    );
    let black_box = Known::new([over(&above * &common, &below * &common)]);
    assert_eq!(reconstruct(&black_box, &seeded(2)).unwrap().functions, [over(above, below)]);
}

#[test]
fn a_pole_at_the_origin_and_a_homogeneous_function() {
    let below = polynomial(&[(1, [2, 1]), (-3, [0, 3])]);
    assert_recovered(&[over(polynomial(&[(1, [0, 0]), (1, [1, 0])]), below.clone())]);
    assert_recovered(&[over(polynomial(&[(2, [3, 0]), (5, [1, 2])]), below)]);
}

#[test]
fn coefficients_of_2000_bits() {
    let below = &triangle(3, 2000) + &polynomial(&[(1, [0, 0]), (1, [2, 2])]);
    assert!(below.coefficients()[0].numer().bits() > 1950);
    assert_recovered(&[over(triangle(10, 2001), below)]);
}

#[test]
fn multiples_of_the_engines_own_primes() {
    let large = Known::new([triangle(3, 200).into()]);
    let primes = reconstruct(&large, &seeded(1)).unwrap().statistics.primes;
    let product = primes.iter().fold(BigInt::from(1), |product, &prime| product * prime);
    for multiple in [primes[0].into(), primes[1].into(), primes[2].into(), product] {
        let term = |x: u32, y: u32| Polynomial::new(Q, 2, [([x, y], multiple.clone().into())]);
        let plain = &triangle(3, 200) + &polynomial(&[(1, [3, 0])]);
        assert_recovered(&[(&plain + &term(0, 4)).into()]);
        assert_recovered(&[over(plain.clone(), term(0, 0))]);
        assert_recovered(&[over(plain, &term(0, 0) + &polynomial(&[(1, [0, 1])]))]);
    }
}

#[test]
fn outputs_of_very_different_sizes_share_their_probes() {
    let large = over(triangle(1000, 20), polynomial(&[(1, [0, 0]), (1, [3, 4])]));
    let small = [polynomial::<2>(&[]), polynomial(&[(1, [0, 1])]), triangle(3, 300)];
    let all: Vec<_> = small.into_iter().map(Into::into).chain([large.clone()]).collect();
    let (black_box, alone) = (Known::new(all.clone()), Known::new([large]));
    let found = reconstruct(&black_box, &seeded(3)).unwrap();
    assert_eq!(found.functions, all);
    assert_eq!(found.statistics.probes, black_box.probes.into_inner());
    assert!(
        found.statistics.probes < reconstruct(&alone, &seeded(3)).unwrap().statistics.probes + 100
    );
}

#[test]
fn sparse_functions_take_a_few_probes_a_term_in_any_number_of_variables() {
    let mut sampler = Sampler::new(1);
    for (variables, degree, bits) in [(6, 9, 50), (8, 5, 31), (20, 6, 50), (40, 4, 63)] {
        let mut scattered = |count: i64| {
            let term = |n: i64| {
                let exponents =
                    Vec::from_iter((0..variables).map(|_| sampler.below(degree) as u32));
                (exponents, Q.integer(n))
            };
            Polynomial::new(Q, variables, Vec::from_iter((1..=count).map(term)))
        };
        let functions =
            [over(scattered(300), scattered(200)), scattered(40).into(), scattered(0).into()];
        let mut options = seeded(variables as u64);
        options.prime_bits = Some(bits);
        let found = reconstruct(&Known::new(functions.clone()), &options).unwrap();
        assert_eq!(found.functions, functions);
        assert!(found.statistics.probes < 15 * 500, "{variables}: {}", found.statistics.probes);
    }
}

fn random_polynomial(sampler: &mut Sampler, variables: usize) -> Polynomial<Q> {
    let (terms, degree, words) = (1 + sampler.below(8), 1 + sampler.below(6), sampler.below(3));
    let mut term = || {
        let exponents: Vec<u32> = (0..variables).map(|_| sampler.below(degree) as u32).collect();
        let small = BigInt::from(sampler.below(19) as i64 - 9);
        (exponents, (0..words).fold(small, |high, _| (high << 64) + sampler.word()).into())
    };
    Polynomial::new(Q, variables, (0..terms).map(|_| term()).collect::<Vec<_>>())
}

/// Unlike an integer it does not shrink, which for a seed would only take time.
#[derive(Clone, Debug)]
struct Seed(u64);

impl Arbitrary for Seed {
    fn arbitrary(source: &mut Gen) -> Self {
        Self((0..8).fold(0, |seed, _| seed << 8 | u64::from(u8::arbitrary(source))))
    }
}

/// `RANDOM_FUNCTIONS` sets how many are tried.
#[test]
fn random_functions_come_out_alike_for_any_method_seed_and_threads() {
    fn property(Seed(seed): Seed) -> bool {
        let mut sampler = Sampler::new(seed);
        let variables = 1 + sampler.below(4) as usize;
        let [above, first, second, common] =
            [(); 4].map(|()| random_polynomial(&mut sampler, variables));
        let is_polynomial = sampler.below(3) == 0;
        let below = if is_polynomial { common.clone() } else { &(&first * &second) * &common };
        let Some(given) = RationalFunction::new(&above * &common, below) else { return true };
        let black_box = Known::new([given.clone()]);
        let results: Vec<RationalFunction<Q>> =
            if is_polynomial { Method::ALL } else { &RATIONAL_METHODS }
                .iter()
                .map(|&method| {
                    let mut options = seeded(sampler.word());
                    (options.method, options.threads) =
                        (method, Some(1 + sampler.below(3) as usize));
                    options.prime_bits = Some([31, 50, 50, 63][sampler.below(4) as usize]);
                    options.few_rounds = sampler.below(8) == 0;
                    let found = reconstruct(&black_box, &options);
                    found.unwrap_or_else(|error| panic!("{method:?}: {error}")).functions.remove(0)
                })
                .collect();
        results.iter().all(|result| *result == results[0])
            && results[0].numerator() * given.denominator()
                == given.numerator() * results[0].denominator()
    }
    let count = std::env::var("RANDOM_FUNCTIONS").map_or(60, |count| count.parse().unwrap());
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(100, 1))
        .tests(count)
        .max_tests(count)
        .quickcheck(property as fn(Seed) -> bool);
}

/// Gives `change` each right value with its number.
struct Faulty<F>(Known, AtomicU64, F);

impl<F: Fn(&Zp, u64, u64) -> Option<u64> + Sync> BlackBox for Faulty<F> {
    fn variables(&self) -> usize {
        self.0.variables()
    }

    fn outputs(&self) -> usize {
        1
    }

    fn evaluate(&self, probes: &Probes) -> Result<Values, BoxError> {
        let mut values = self.0.evaluate(probes)?;
        for point in 0..probes.len() {
            let number = self.1.fetch_add(1, Ordering::Relaxed);
            let value = values.point(point).and_then(|row| self.2(probes.field(), number, row[0]));
            values.set(point, value.as_ref().map(std::slice::from_ref));
        }
        Ok(values)
    }
}

fn sample() -> RationalFunction<Q> {
    over(triangle(21, 80), polynomial(&[(1, [0, 0]), (700_001, [1, 2])]))
}

fn run_faulty(
    change: impl Fn(&Zp, u64, u64) -> Option<u64> + Sync,
    method: Method,
) -> Result<RationalFunction<Q>, Error> {
    let mut options = seeded(4);
    (options.max_degree, options.method) = (200, method);
    let black_box = Faulty(Known::new([sample()]), AtomicU64::new(0), change);
    Ok(reconstruct(&black_box, &options)?.functions.remove(0))
}

#[test]
fn failing_points_are_replaced() {
    for method in RATIONAL_METHODS {
        let found = run_faulty(|_, _, value| (value % 5 != 0).then_some(value), method);
        assert_eq!(found.unwrap(), sample(), "{method:?}");
    }
    assert!(matches!(run_faulty(|_, _, _| None, Method::Auto), Err(Error::Undefined)));
}

#[test]
fn one_wrong_value_anywhere_is_survived() {
    let probes = reconstruct(&Known::new([sample()]), &seeded(4)).unwrap().statistics.probes;
    for wrong in 0..probes {
        let change = |zp: &Zp, number, value| Some(zp.add(value, u64::from(number == wrong)));
        let found = run_faulty(change, Method::Auto);
        assert_eq!(found.unwrap_or_else(|error| panic!("probe {wrong}: {error}")), sample());
    }
}

#[test]
fn frequent_wrong_values_give_no_wrong_result() {
    for period in [2, 7, 30, 100] {
        let change = |zp: &Zp, _, value| Some(zp.add(value, u64::from(value % period == 0)));
        assert!(run_faulty(change, Method::Auto).ok().is_none_or(|found| found == sample()));
    }
}

#[test]
fn limits_end_a_run() {
    let not_rational = run_faulty(|_, _, value| Some(value / 2), Method::Auto);
    assert!(matches!(not_rational, Err(Error::DegreeLimit(200))));
    assert!(matches!(
        run_faulty(|_, _, value| Some(value), Method::Nested),
        Err(Error::NotPolynomial)
    ));

    let (black_box, mut options) = (Known::new([sample()]), seeded(5));
    options.max_primes = 1;
    assert!(matches!(reconstruct(&black_box, &options), Err(Error::PrimeLimit(1))));
    options.max_probes = 10;
    assert!(matches!(reconstruct(&black_box, &options), Err(Error::ProbeLimit(10))));
}

#[test]
fn one_prime_field() {
    let zp = Zp::new(1_000_000_007).unwrap();
    let found = engine::reconstruct_modulo(&Known::new([sample()]), zp, &seeded(6)).unwrap();
    let expected: Vec<u64> =
        sample().numerator().coefficients().iter().map(|c| zp.rational(c).unwrap()).collect();
    assert_eq!(found.functions[0].numerator().coefficients(), expected);
}

#[test]
fn a_session_asks_what_a_run_asks() {
    let (black_box, mut session) = (Known::new([sample()]), Session::start(2, 1, seeded(7)));
    while let Some(probes) = session.ask() {
        session.tell(black_box.evaluate(&probes).unwrap());
    }
    let (told, run) = (session.finish().unwrap(), reconstruct(&black_box, &seeded(7)).unwrap());
    assert_eq!((told.functions, told.statistics.probes), (run.functions, run.statistics.probes));
    assert!(Session::start(2, 1, seeded(7)).finish().is_err());
}
