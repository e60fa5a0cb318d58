use std::fs::{self, File};
use std::path::Path;

use external::{PrimeError, ProbeFiles, ProbeFilesError, Reconstruction, Step, serve};

use crate::{Pair, options};

fn files(folder: &Path, label: Option<&str>) -> ProbeFiles {
    let mut files = ProbeFiles::new(folder, &["x", "y"]);
    files.label = label.map(Into::into);
    files.shards = 2;
    files
}

/// The outcome when `job` turns each shard into its answers, and the number of rounds.
fn run(
    files: &ProbeFiles,
    job: impl Fn(&Path),
) -> (Result<Reconstruction, ProbeFilesError>, usize) {
    for rounds in 0..100 {
        match files.advance(&options()) {
            Ok(Step::Waiting(round)) => round.shards.iter().for_each(|shard| job(shard)),
            Ok(Step::Finished(found)) => return (Ok(found), rounds),
            Err(error) => return (Err(error), rounds),
        }
    }
    panic!("it never ends");
}

fn pair(offset: u64) -> impl Fn(&Path) {
    move |shard| {
        let answers = File::create(shard.with_extension("out")).unwrap();
        serve(&Pair { offset }, File::open(shard).unwrap(), answers).unwrap();
    }
}

fn by_line(answer: impl Fn(u128, u128) -> String) -> impl Fn(&Path) {
    move |shard| {
        let answer = |line: &str| {
            let numbers: Vec<u128> = line.split(' ').map(|word| word.parse().unwrap()).collect();
            answer(numbers[1], numbers[2]) + "\n"
        };
        let answers: String = fs::read_to_string(shard).unwrap().lines().map(answer).collect();
        fs::write(shard.with_extension("out"), answers).unwrap();
    }
}

#[test]
fn a_folder_serves_only_its_own_label() {
    let folder = tempfile::tempdir().unwrap();
    let ours = files(folder.path(), Some("two\nlines"));
    let expected = engine::reconstruct(&Pair { offset: 2 }, &options()).unwrap().functions;
    assert_eq!(run(&ours, pair(2)).0.unwrap().functions, expected);
    for label in [Some("two"), Some("two\\nlines"), None] {
        let outcome = files(folder.path(), label).advance(&options());
        assert!(matches!(outcome, Err(ProbeFilesError::OtherProblem(..))));
    }
    assert_eq!(run(&ours, pair(2)).1, 0);
}

#[test]
fn an_unlabelled_folder_goes_to_the_problem_that_repeats_its_answers() {
    let folder = tempfile::tempdir().unwrap();
    run(&files(folder.path(), None), pair(2)).0.unwrap();
    let (outcome, _) = run(&files(folder.path(), Some("three")), pair(3));
    assert!(matches!(outcome, Err(ProbeFilesError::OtherAnswers(_))));
    for expected_rounds in [1, 0] {
        let (outcome, rounds) = run(&files(folder.path(), Some("two")), pair(2));
        assert!(outcome.is_ok());
        assert_eq!(rounds, expected_rounds);
    }
}

#[test]
fn jobs_that_ignore_the_prime_are_found_out_in_one_round() {
    let folder = tempfile::tempdir().unwrap();
    let job = by_line(|x, y| (x * y % 9223372036854775783).to_string());
    let outcome = run(&files(folder.path(), None), job);
    assert!(matches!(outcome, (Err(ProbeFilesError::Prime(PrimeError::Ignored(..))), 1)));
}

#[test]
fn jobs_that_give_exact_integers_are_sound() {
    let folder = tempfile::tempdir().unwrap();
    let (outcome, _) = run(&files(folder.path(), None), by_line(|x, y| (x * y).to_string()));
    assert_eq!(outcome.unwrap().functions[0].numerator().len(), 1);
}

#[test]
fn jobs_that_refuse_the_primes_are_found_out_in_two_rounds() {
    let folder = tempfile::tempdir().unwrap();
    let outcome = run(&files(folder.path(), None), by_line(|_, _| "?".into()));
    assert!(matches!(outcome, (Err(ProbeFilesError::Prime(PrimeError::Refused(_))), 2)));
}

#[test]
fn a_list_of_primes_replaces_first_requests_that_the_jobs_could_not_take() {
    let folder = tempfile::tempdir().unwrap();
    let files = files(folder.path(), None);
    run(&files, by_line(|_, _| "?".into())).0.unwrap_err();
    let mut options = options();
    let primes = vec![9223372036854775783, 9223372036854775643, 9223372036854775549];
    options.primes = Some(primes.clone());
    let Ok(Step::Waiting(round)) = files.advance(&options) else { panic!("no new round") };
    let requests = fs::read_to_string(&round.shards[0]).unwrap();
    assert!(primes.contains(&requests[..19].parse().unwrap()));
}

#[test]
fn answers_may_be_in_utf_16() {
    let folder = tempfile::tempdir().unwrap();
    let job = |shard: &Path| {
        pair(2)(shard);
        let path = shard.with_extension("out");
        let text = format!("\u{feff}{}", fs::read_to_string(&path).unwrap().replace('\n', "\r\n"));
        fs::write(path, Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes))).unwrap();
    };
    assert!(run(&files(folder.path(), None), job).0.is_ok());
}
