//! The log of probes: resuming, damage, and what it refuses.

mod common;

use std::fs;
use std::path::Path;

use common::{Known, over, polynomial, seeded, triangle};
use engine::{Checkpoint, CheckpointError, reconstruct};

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
