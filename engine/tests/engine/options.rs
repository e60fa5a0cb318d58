//! Listed primes, cancelling, progress, and outputs as a stream.

use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex};

use crate::common::{Known, over, polynomial, seeded, triangle};
use engine::{
    BigInt, BlackBox, BoxError, Cancel, Error, Options, Polynomial, Probes, Progress, Q,
    RationalFunction, Stage, Values, reconstruct, reconstruct_each, reconstruct_with,
};
use ffield::primes_below;

fn sample() -> RationalFunction<Q> {
    over(triangle(60, 150), polynomial(&[(1, [0, 0]), (7, [1, 2])]))
}

fn with_primes(seed: u64, primes: &[u64]) -> Options {
    let mut options = seeded(seed);
    options.primes = Some(primes.to_vec());
    options
}

fn largest_primes(below: u64, count: usize) -> Vec<u64> {
    primes_below(below).take(count).map(|zp| zp.modulus()).collect()
}

#[test]
fn only_listed_primes_are_used_and_the_check_has_its_own() {
    let black_box = Known::new([sample()]);
    for (below, for_check) in [(1 << 63, 2), (1_000_000_008, 4)] {
        let list = largest_primes(below, 20);
        let mut used = Vec::new();
        let mut oracle = |probes: &Probes| {
            used.push(probes.field().modulus());
            black_box.evaluate(probes)
        };
        let found = reconstruct_with(&mut oracle, 2, 1, &with_primes(1, &list)).unwrap();
        assert_eq!(found.functions, [sample()]);
        assert!(used.iter().all(|prime| list.contains(prime)));
        used.retain(|prime| !found.statistics.primes.contains(prime));
        assert_eq!(used.len(), for_check);
    }
}

#[test]
fn multiples_of_listed_primes() {
    let list = largest_primes(1 << 63, 12);
    // The first primes hide the term in y, and see x - 2^63 as a factor with small coefficients.
    let hidden = Polynomial::new(Q, 2, [([0, 1], (BigInt::from(list[0]) * list[1]).into())]);
    let shifted = Polynomial::new(Q, 2, [([0, 0], (BigInt::from(1) << 63u32).into())]);
    let x = polynomial(&[(1, [1, 0])]);
    let functions = [(&x + &hidden).into(), over(polynomial(&[(1, [0, 1])]), &shifted + &x)];
    for seed in 0..10 {
        let found = reconstruct(&Known::new(functions.clone()), &with_primes(seed, &list));
        assert_eq!(found.unwrap().functions, functions);
    }
}

#[test]
fn unusable_lists_of_primes_are_refused() {
    let black_box = Known::new([sample()]);
    let message =
        |list: &[u64]| reconstruct(&black_box, &with_primes(1, list)).unwrap_err().to_string();
    let list = largest_primes(1 << 63, 3);
    assert!(message(&[]).contains("too short: it has 0"));
    assert!(message(&[list[0], list[1], list[0]]).contains("it has 2, the check takes 2"));
    assert!(message(&[list[0], 1 << 40]).contains("1099511627776, in the list of primes, is not"));
    assert!(message(&[list[0], 101]).contains("101, in the list of primes, is too small"));
    assert_eq!(black_box.probes.load(Ordering::Relaxed), 0);
    assert!(message(&list).contains("too few for the coefficients"));
}

#[test]
fn a_run_makes_no_probe_after_it_is_cancelled() {
    let black_box = Known::new([sample()]);
    let mut options = seeded(1);
    let cancel = options.cancel.clone();
    let when_cancelled = Arc::new(Mutex::new(None));
    let seen = Arc::clone(&when_cancelled);
    options.on_progress = Some(Arc::new(move |progress| {
        if progress.probes > 30 {
            seen.lock().unwrap().get_or_insert(progress.probes);
            cancel.cancel();
        }
    }));
    assert!(matches!(reconstruct(&black_box, &options), Err(Error::Cancelled)));
    assert_eq!(*when_cancelled.lock().unwrap(), Some(black_box.probes.into_inner()));
}

#[test]
fn a_black_box_that_hangs_can_watch_for_the_cancellation() {
    let options = seeded(1);
    let mut oracle = |_: &Probes| -> Result<Values, BoxError> {
        let cancel = options.cancel.clone();
        std::thread::spawn(move || cancel.cancel());
        while !Cancel::current().unwrap().is_cancelled() {
            std::thread::yield_now();
        }
        Err("given up".into())
    };
    assert!(matches!(reconstruct_with(&mut oracle, 1, 1, &options), Err(Error::Cancelled)));
}

fn small(n: i64) -> RationalFunction<Q> {
    over(polynomial(&[(n, [0, 0]), (1, [1, 0])]), polynomial(&[(1, [0, 0]), (1, [0, 1])]))
}

#[test]
fn outputs_are_handed_over_as_they_finish() {
    let black_box = Known::new([sample(), small(7), small(7)]);
    let mut options = seeded(1);
    options.factored = true;
    options.expanded = false;
    let taken = Mutex::new(Vec::new());
    let statistics = reconstruct_each(&black_box, &options, |output| {
        taken.lock().unwrap().push((black_box.probes.load(Ordering::Relaxed), output));
        Ok(())
    });
    let mut taken = taken.into_inner().unwrap();
    taken.sort_by_key(|(_, output)| output.index);
    assert_eq!(Vec::from_iter(taken.iter().map(|(_, output)| output.index)), [0, 1, 2]);
    assert_eq!(taken[0].0, statistics.unwrap().probes);
    for (probes, output) in &taken[1..] {
        assert!(*probes < taken[0].0 / 2);
        assert_eq!(output.function, None);
        let factors = &output.factored.as_ref().unwrap().factors;
        assert!(factors.contains(&(small(7).denominator().clone(), -1)));
    }

    let refused = reconstruct_each(&black_box, &options, |_| Err("the disk is full".into()));
    assert!(
        matches!(refused, Err(Error::Callback(cause)) if cause.to_string() == "the disk is full")
    );
}

fn values_evaluated(functions: &[RationalFunction<Q>]) -> u64 {
    let black_box = Known::new(functions);
    assert_eq!(reconstruct(&black_box, &seeded(1)).unwrap().functions, functions);
    black_box.values.into_inner()
}

#[test]
fn equal_outputs_are_reconstructed_once() {
    // All outputs are evaluated at the two points of the check.
    assert_eq!(values_evaluated(&vec![sample(); 50]), values_evaluated(&[sample()]) + 2 * 49);
}

#[test]
fn small_outputs_are_not_evaluated_for_a_large_one() {
    let mut functions: Vec<_> = (1..300).map(small).collect();
    let large = RationalFunction::from(triangle(2000, 70));
    let apart = values_evaluated(&functions) + values_evaluated(std::slice::from_ref(&large));
    functions.insert(100, large);
    assert!(values_evaluated(&functions) < 2 * apart);
}

#[test]
fn progress_moves_and_estimates() {
    let shown = Arc::new(Mutex::new(Vec::new()));
    let sink = Arc::clone(&shown);
    let mut options = seeded(1);
    options.on_progress = Some(Arc::new(move |now| sink.lock().unwrap().push(now.clone())));
    let black_box = Known::new([triangle(1000, 70).into(), small(1), small(2)]);
    let statistics = reconstruct(&black_box, &options).unwrap().statistics;

    let shown: Vec<Progress> = shown.lock().unwrap().clone();
    assert!(shown.is_sorted_by_key(|now| now.probes) && shown.is_sorted_by_key(|now| now.finished));
    let last = shown.last().unwrap();
    assert_eq!((last.probes, last.finished), (statistics.probes, 3));
    let is_foreseen =
        |now: &Progress| now.probes_left > Some(500) && now.memory_needed >= now.memory;
    assert!(shown.iter().any(|now| now.stage == Stage::Terms && is_foreseen(now)));
    assert!(shown.iter().any(|now| now.stage == Stage::Terms && now.open == 1));
    let lifting = |now: &&Progress| now.stage == Stage::Coefficients && now.probes_left.is_some();
    let second_prime = shown.iter().find(lifting).unwrap();
    assert_eq!(second_prime.finished, 2);
    assert!((second_prime.probes + second_prime.probes_left.unwrap()).abs_diff(last.probes) < 100);
}
