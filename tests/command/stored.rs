//! What earlier releases wrote. These fixtures are never regenerated: a new version gets new ones.

use crate::shell::Shell;

const RESULTS: &str = "(3+2*x+4*y)/(1+7*x*y);\nx^3-3*x^2*y+3*x*y^2-y^3;";

#[test]
fn checkpoint_version_1() {
    // With no black box in the folder, every value has to come from the checkpoint.
    let command = "ratrec reconstruct --exec ./blackbox --vars x,y --threads 1 --checkpoint fixtures/checkpoint-1";
    assert_eq!(Shell::new().output(command), RESULTS);
}

#[test]
fn probe_files_version_1() {
    let command = "ratrec reconstruct --probe-files fixtures/probe-files-1 --vars x,y --few-rounds";
    assert_eq!(Shell::new().output(command), RESULTS);
}

/// Resumes a finished checkpoint, which must give what a fresh run gives with no further probe.
#[track_caller]
fn assert_resumes_whole(command: &str, fixture: &str) {
    let shell = Shell::new();
    let log = || std::fs::read(shell.path(&format!("fixtures/{fixture}/probes"))).unwrap();
    let saved = log();
    let resumed = shell.output(&format!("{command} --threads 1 --checkpoint fixtures/{fixture}"));
    assert!(log() == saved, "{fixture}: the run asked for points that are not saved");
    assert_eq!(resumed, shell.output(command));
}

/// Six sparse outputs, two of them equal. The run leaps over four variables and takes three primes.
#[test]
fn checkpoint_version_1_with_a_leap() {
    assert_resumes_whole("ratrec reconstruct fixtures/checkpoint-1-leap.txt", "checkpoint-1-leap");
}

/// The run takes eight primes, and refits both in stages and in one round.
#[test]
fn checkpoint_version_1_with_many_primes() {
    let command = "ratrec reconstruct fixtures/checkpoint-1-dense.txt";
    assert_resumes_whole(command, "checkpoint-1-dense");
}

#[test]
fn checkpoint_version_1_of_a_system() {
    let command = "ratrec solve fixtures/checkpoint-1-solve.kira --targets fixtures/checkpoint-1-solve.targets";
    assert_resumes_whole(command, "checkpoint-1-solve");
}

/// The same outputs, of which most records have only some.
#[test]
fn checkpoint_version_2() {
    assert_resumes_whole("ratrec reconstruct fixtures/checkpoint-1-leap.txt", "checkpoint-2-leap");
}

/// A sum of poles, which the run interpolates in partial fractions.
#[test]
fn checkpoint_version_2_in_partial_fractions() {
    let command = "ratrec reconstruct fixtures/checkpoint-2-apart.txt --apart x";
    assert_resumes_whole(command, "checkpoint-2-apart");
}

/// A large output with short coefficients among 260 small ones. Plan 2 scans bounds for it. Plan 3
/// decodes its coefficients, and fills the rounds of its scans.
#[test]
fn checkpoint_version_2_under_each_plan() {
    let command = "ratrec reconstruct fixtures/checkpoint-2-short.txt --apart d";
    assert_resumes_whole(command, "checkpoint-2-short-plan-2");
    assert_resumes_whole(command, "checkpoint-2-short-plan-3");
}

/// Four of the outputs of `checkpoint-1-leap.txt`. The last round's answers are not yet taken in, and
/// the files of the 36 rounds before are left out.
#[test]
fn probe_files_version_1_with_a_leap() {
    let shell = Shell::new();
    let command = "ratrec reconstruct --probe-files fixtures/probe-files-1-leap --vars a,b,c,d,e,f";
    let expected = "sed 4,5d fixtures/checkpoint-1-leap.txt | ratrec reconstruct";
    assert_eq!(shell.output(command), shell.output(expected));
}

#[test]
fn json_version_1() {
    let shell = Shell::new();
    assert_eq!(
        shell.output("ratrec reconstruct fixtures/result-1.json"),
        "f = (x^2*y+x*y^2)/(3-3*y);\n(-1)/(2);"
    );
    let rules = "x = y*(1/eps - a/eps) + 1/eps; y = y";
    let expected = shell.output(&format!("ratrec reconstruct -e '{rules}'"));
    assert_eq!(
        shell.output("ratrec reconstruct fixtures/rules-1.json | ratrec reconstruct"),
        expected
    );
    let later = shell.read("fixtures/result-1.json").replace("\"version\":1", "\"version\":99");
    shell.write("later.json", later);
    shell.refuses("ratrec reconstruct later.json", 2, &["version 99"]);
}
