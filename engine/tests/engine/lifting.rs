//! Coefficients that mislead the shortcuts of lifting.

use crate::common::{Known, over, polynomial, seeded, triangle};
use engine::{BigInt, BigRational, Method, Polynomial, Q, RationalFunction, reconstruct};
use ffield::Sampler;

fn misleading_integer(sampler: &mut Sampler) -> BigInt {
    let exponent = 1 + sampler.below(40) as u32;
    match sampler.below(6) {
        0 => (1 + sampler.below(100)).into(),
        1 | 2 => BigInt::from(2).pow(exponent),
        3 => BigInt::from([3, 6, 10][sampler.below(3) as usize]).pow(exponent),
        4 => BigInt::from(4).pow(exponent) - 1,
        _ => BigInt::from(sampler.word()) * sampler.word() + 1,
    }
}

#[test]
fn sums_of_misleading_fractions_finish_within_wangs_bound() {
    let mut sampler = Sampler::new(1);
    for seed in 0..600 {
        let bits = [31, 50, 63][seed % 3];
        let mut fraction = || {
            let numerator = misleading_integer(&mut sampler);
            BigRational::new(numerator, misleading_integer(&mut sampler))
        };
        let terms: Vec<_> = (0..1 + seed as u32 % 4).map(|power| ([power], fraction())).collect();
        let longest = terms.iter().map(|(_, q)| q.numer().bits().max(q.denom().bits())).max();
        let sum = Polynomial::new(Q, 1, terms);

        let mut options = seeded(seed as u64);
        options.method = Method::Zippel;
        options.prime_bits = Some(bits);
        options.max_primes = (2 * longest.unwrap() as usize + 1) / (bits as usize - 1) + 1;
        let found = reconstruct(&Known::new([sum.clone().into()]), &options);
        let found = found.unwrap_or_else(|error| panic!("{sum}: {error}")).functions.remove(0);
        assert_eq!(&sum * found.denominator(), *found.numerator());
    }
}

/// The most probes over some seeds, as a percentage of the fewest.
fn spread(function: &RationalFunction<Q>, seeds: u64) -> u64 {
    let probes = |seed: u64| {
        let found = reconstruct(&Known::new([function.clone()]), &seeded(seed)).unwrap();
        assert_eq!(found.functions, std::slice::from_ref(function));
        found.statistics.probes
    };
    let probes: Vec<u64> = (0..seeds).map(probes).collect();
    100 * probes.iter().max().unwrap() / probes.iter().min().unwrap()
}

/// Multinomial coefficients share large factors, whose inverses pass for common denominators.
#[test]
fn a_false_common_denominator_costs_no_prime() {
    let power = polynomial(&[(1, [0, 0]), (6, [1, 0]), (10, [0, 1])]).pow(24);
    let below = polynomial(&[(1, [0, 0]), (1, [1, 1])]);
    let function = over(&power + &polynomial(&[(1, [1, 0])]), below);
    assert!(spread(&function, 20) <= 110);
}

#[test]
fn a_wrong_closing_costs_no_prime() {
    // Modulo the first prime, the last coefficient is 5.
    let plain = triangle(300, 70);
    let run = |function: Polynomial<Q>| {
        let found = reconstruct(&Known::new([function.clone().into()]), &seeded(1)).unwrap();
        assert_eq!(found.functions, [function.into()]);
        found.statistics
    };
    let with = |last: BigInt| run(&plain + &Polynomial::new(Q, 2, [([24, 0], last.into())]));
    let usual = with(BigInt::from(3).pow(40));
    let misled = with(BigInt::from(usual.primes[0]) * 1000 + 5);
    assert_eq!(misled.primes, usual.primes);
    assert!(misled.probes <= usual.probes + 2, "{} {}", misled.probes, usual.probes);
}
