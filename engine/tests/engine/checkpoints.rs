//! The log of probes: resuming, damage, and what it refuses.

use std::fs;
use std::path::Path;

use crate::common::{Known, over, polynomial, seeded, triangle};
use engine::{BlackBox, Checkpoint, CheckpointError, Error, Options, Probes, reconstruct};
use ffield::{Q, primes_below};
use multivariate::RationalFunction;

/// Runs to the end or to `max_probes`, and returns the probes that the log could not answer.
fn resume(folder: &Path, max_probes: u64) -> u64 {
    let function = over(triangle(200, 70), polynomial(&[(1, [0, 0]), (5, [2, 3])]));
    let (black_box, checkpoint) =
        (Known::new([function.clone()]), Checkpoint::open(folder, "triangle", 2, 1, 9).unwrap());
    let mut options = seeded(checkpoint.seed());
    options.max_probes = max_probes;
    match reconstruct(&checkpoint.around(&black_box), &options) {
        Ok(found) => assert_eq!(found.functions, [function]),
        Err(error) => assert!(matches!(error, engine::Error::ProbeLimit(_))),
    }
    black_box.probes.into_inner()
}

#[test]
fn no_probe_is_made_twice() {
    let [whole, pieces] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let in_pieces: u64 =
        [10, 100, 300, u64::MAX].map(|most| resume(pieces.path(), most)).iter().sum();
    assert_eq!(in_pieces, resume(whole.path(), u64::MAX));
    assert_eq!(resume(whole.path(), u64::MAX), 0);
}

#[test]
fn damage_costs_only_the_records_that_it_touches() {
    let folder = tempfile::tempdir().unwrap();
    let (all, path) = (resume(folder.path(), u64::MAX), folder.path().join("probes"));
    let sound = fs::read(&path).unwrap();
    for place in (0..sound.len()).step_by(sound.len() / 23) {
        let mut flipped = sound.clone();
        flipped[place] ^= 0x10;
        fs::write(&path, flipped).unwrap();
        assert!((1..all / 2).contains(&resume(folder.path(), u64::MAX)), "byte {place}");
        assert_eq!(resume(folder.path(), u64::MAX), 0);
    }
    fs::write(&path, &sound[..sound.len() - 3]).unwrap();
    fs::write(folder.path().join("header"), "torn").unwrap();
    assert_eq!([(); 2].map(|()| resume(folder.path(), u64::MAX)), [1, 0]);
}

#[test]
fn another_problem_and_a_second_writer_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    resume(folder.path(), 50);
    let contents = || ["header", "probes"].map(|name| fs::read(folder.path().join(name)).unwrap());
    let before = contents();
    for (problem, outputs) in [("square", 1), ("triangle", 2)] {
        let opened = Checkpoint::open(folder.path(), problem, 2, outputs, 9);
        assert!(matches!(opened, Err(CheckpointError::OtherProblem(_))));
    }
    assert_eq!(contents(), before);

    let first = Checkpoint::open(folder.path(), "triangle", 2, 1, 77).unwrap();
    assert_eq!(first.seed(), 9);
    let second = Checkpoint::open(folder.path(), "triangle", 2, 1, 9);
    assert!(matches!(second, Err(CheckpointError::Locked(_))));
}

#[test]
fn a_lock_that_is_about_to_be_freed_is_waited_for() {
    let folder = tempfile::tempdir().unwrap();
    let first = Checkpoint::open(folder.path(), "problem", 2, 1, 7).unwrap();
    std::thread::spawn(move || {
        std::thread::sleep(std::time::Duration::from_millis(50));
        drop(first);
    });
    assert_eq!(Checkpoint::open(folder.path(), "problem", 2, 1, 8).unwrap().seed(), 7);
}

fn small_and_large() -> Vec<RationalFunction<Q>> {
    let small = (1..200).map(|n| over(polynomial(&[(n, [0, 0]), (1, [1, 0])]), triangle(3, 1)));
    small.chain([triangle(2000, 70).into()]).collect()
}

fn log_bytes(functions: &[RationalFunction<Q>]) -> u64 {
    let folder = tempfile::tempdir().unwrap();
    for is_resumed in [false, true] {
        let black_box = Known::new(functions);
        let checkpoint = Checkpoint::open(folder.path(), "table", 2, functions.len(), 9).unwrap();
        // The default options have no seed.
        let found = reconstruct(&checkpoint.around(&black_box), &Options::default()).unwrap();
        assert_eq!(found.functions, functions);
        assert_eq!(black_box.probes.into_inner() == 0, is_resumed);
    }
    fs::metadata(folder.path().join("probes")).unwrap().len()
}

#[test]
fn only_the_wanted_outputs_are_logged() {
    let all = small_and_large();
    let (small, large) = all.split_at(all.len() - 1);
    assert!(log_bytes(&all) < 2 * (log_bytes(small) + log_bytes(large)));
}

#[test]
fn a_run_at_its_memory_limit_leaves_a_checkpoint() {
    let folder = tempfile::tempdir().unwrap();
    let all = resume(tempfile::tempdir().unwrap().path(), u64::MAX);
    let first = resume(folder.path(), 100);
    let checkpoint = Checkpoint::open(folder.path(), "triangle", 2, 1, 9).unwrap();
    let mut options = Options::default();
    options.max_memory = Some(1 << 16);
    let outcome = reconstruct(&checkpoint.around(&Known::new([triangle(3, 1).into()])), &options);
    assert!(matches!(outcome, Err(Error::MemoryLimit(65536))));
    drop(checkpoint);
    assert_eq!(first + resume(folder.path(), u64::MAX), all);
}

#[test]
fn a_list_of_primes_that_was_too_short_can_be_extended() {
    let function = RationalFunction::from(triangle(30, 400));
    for seed in 0..5 {
        let folder = tempfile::tempdir().unwrap();
        let black_box = Known::new([function.clone()]);
        let run = |primes: usize| {
            let checkpoint = Checkpoint::open(folder.path(), "long", 2, 1, seed).unwrap();
            let mut options = seeded(seed);
            options.primes =
                Some(primes_below(1 << 63).take(primes).map(|p| p.modulus()).collect());
            reconstruct(&checkpoint.around(&black_box), &options)
        };
        assert!(matches!(run(6), Err(Error::TooFewPrimes { given: 6, for_check: 2, .. })));
        let found = run(30).unwrap();
        assert_eq!(found.functions, std::slice::from_ref(&function));
        assert_eq!(black_box.probes.into_inner(), found.statistics.probes);
    }
}

/// A copy of the checkpoint that the first release wrote for `1/3 + 2^70 x y` and `x + y`, twice.
fn version_1() -> (tempfile::TempDir, Checkpoint, Known) {
    let folder = tempfile::tempdir().unwrap();
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/checkpoint-1");
    for name in ["header", "probes"] {
        fs::copy(fixture.join(name), folder.path().join(name)).unwrap();
    }
    let header = fs::read_to_string(fixture.join("header")).unwrap();
    let problem = header.lines().find_map(|line| line.strip_prefix("problem ")).unwrap();
    let checkpoint = Checkpoint::open(folder.path(), problem, 2, 3, 0).unwrap();
    let long = &polynomial(&[(3 << 35, [1, 0])]) * &polynomial(&[(1 << 35, [0, 1])]);
    let first = over(&long + &polynomial(&[(1, [0, 0])]), polynomial(&[(3, [0, 0])]));
    let sum = RationalFunction::from(polynomial(&[(1, [1, 0]), (1, [0, 1])]));
    (folder, checkpoint, Known::new([first, sum.clone(), sum]))
}

#[test]
fn version_1_resumes_for_a_program_that_passes_on_only_the_seed() {
    let (folder, checkpoint, black_box) = version_1();
    let mut oracle = |probes: &Probes| {
        let (values, missing) = checkpoint.look_up(probes)?;
        assert_eq!(missing, []);
        Ok(values)
    };
    let found = engine::reconstruct_with(&mut oracle, 2, 3, &seeded(checkpoint.seed())).unwrap();
    assert_eq!(found.functions, black_box.functions);
    assert_eq!(Checkpoint::stored_version(folder.path()), Some(1));
}

#[test]
fn an_unfinished_checkpoint_of_version_1_goes_on_in_that_version() {
    let (folder, checkpoint, black_box) = version_1();
    let path = folder.path().join("probes");
    let whole = fs::read(&path).unwrap();
    let second_half = whole.len() / 2;
    drop(checkpoint);
    fs::write(&path, &whole[..second_half]).unwrap();
    let header = fs::read_to_string(folder.path().join("header")).unwrap();
    let problem = header.lines().find_map(|line| line.strip_prefix("problem ")).unwrap();
    let mut new_probes = Vec::new();
    for _ in 0..2 {
        let checkpoint = Checkpoint::open(folder.path(), problem, 2, 3, 0).unwrap();
        let black_box = Known::new(black_box.functions.clone());
        let logged = checkpoint.around(&black_box);
        assert_eq!(logged.replay().map(|replay| replay.plan), Some(1));
        assert_eq!(
            reconstruct(&logged, &Options::default()).unwrap().functions,
            black_box.functions
        );
        new_probes.push(black_box.probes.load(std::sync::atomic::Ordering::Relaxed));
    }
    assert!(matches!(new_probes[..], [1..=12, 0]), "{new_probes:?}");
}

#[test]
fn another_seed_and_a_later_release_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    let checkpoint = Checkpoint::open(folder.path(), "problem", 2, 1, 7).unwrap();
    assert!(matches!(seeded(8).follow(&checkpoint), Err(CheckpointError::OtherSeed(_, 7))));
    drop(checkpoint);
    let open_with = |version: u32, plan: u32| {
        let body = format!(
            "ratrec checkpoint {version}\nproblem problem\nvariables 2\noutputs 1\nseed 7\nplan {plan}\n"
        );
        let header = format!("{body}crc32 {}\n", crc32fast::hash(body.as_bytes()));
        fs::write(folder.path().join("header"), header).unwrap();
        Checkpoint::open(folder.path(), "problem", 2, 1, 7)
    };
    assert!(open_with(2, 2).is_ok());
    assert!(matches!(open_with(99, 2), Err(CheckpointError::Version(_, 99))));
    assert!(matches!(open_with(2, 99), Err(CheckpointError::Plan(_, 99))));
}
