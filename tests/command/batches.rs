//! Probe files, and the script that runs them on Slurm.

use std::collections::HashSet;

use crate::programs::{LISTED, expected, moody_primes};
use crate::shell::Shell;

/// What `examples/blackbox.*` compute.
pub(crate) const EXAMPLE: &str = "(3+2*x+4*y)/(1+7*x*y);\nx^3-3*x^2*y+3*x*y^2-y^3;";

/// Answers every round of `command` with `program`, and returns what it prints in the end.
pub(crate) fn finish(shell: &Shell, command: &str, folder: &str, program: &str) -> String {
    let answer = format!("for f in $(cat {folder}/todo); do {program} < $f > ${{f%.in}}.out; done");
    shell.output(&format!("until {command}; do [ -f {folder}/todo ] || exit 1; {answer}; done"))
}

#[test]
fn probe_files_ask_again_for_what_is_missing() {
    let shell = Shell::new();
    let command =
        "ratrec reconstruct --probe-files run --vars x,y --few-rounds --shards 3 -o result";
    let mut spoiled = HashSet::new();
    while shell.run(command).0 == Some(1) {
        for (requests, shard) in shell.read("run/todo").lines().zip(0..) {
            // Once each, a job is lost, and another is killed in the middle of a line.
            let filter = match shard {
                1 if spoiled.insert(shard) => continue,
                2 if spoiled.insert(shard) => "head -c 30",
                _ => "cat",
            };
            let answers = requests.replace(".in", ".out");
            shell.output(&format!(
                "python3 fixtures/moody.py calm < {requests} > all; {filter} < all > {answers}"
            ));
        }
        assert!(shell.path("run/todo").exists());
    }
    assert_eq!((shell.read("result").trim_end(), spoiled.len()), (&expected(&shell)[..], 2));
}

#[test]
fn probe_files_keep_to_listed_primes() {
    let shell = Shell::new();
    moody_primes(&shell);
    let command =
        "ratrec reconstruct --probe-files run --vars x,y --few-rounds --shards 2 --primes";
    shell.refuses(&format!("head -2 primes > few; {command} few"), 2, &["primes"]);
    assert!(!shell.path("run/todo").exists());
    assert_eq!(finish(&shell, &format!("{command} primes"), "run", LISTED), expected(&shell));
    assert!(!shell.output("cat run/*.out").contains('?'));
}

/// The fixture has four rounds of answers, of which the last is not yet taken in.
#[test]
fn probe_files_version_2() {
    let shell = Shell::new();
    let command = "ratrec reconstruct --probe-files run --vars x,y --few-rounds --problem";
    shell.refuses(&format!("mv fixtures/probe-files-2 run; {command} other"), 2, &["`example`"]);
    let found =
        finish(&shell, &format!("{command} example"), "run", "python3 examples/blackbox.py");
    assert_eq!(found, EXAMPLE);
    assert_eq!(shell.output("grep seed run/header"), "seed 1");
    // The first round asks for one point twice, but modulo two primes.
    assert_eq!(shell.output("sort run/*.in | uniq -d"), "");
}

/// A folder whose `sbatch` runs each task of an array at once, after the shell commands in `first`.
fn with_sbatch(first: &str) -> Shell {
    let shell = Shell::new();
    let tasks =
        r#"for task in $(seq "${2#--array=1-}"); do SLURM_ARRAY_TASK_ID=$task sh -c "$job"; done"#;
    let count = "echo >> submissions; round=$(wc -l < submissions)";
    shell.write("sbatch", format!("#!/bin/sh\njob=$(cat)\n{count}\n{first}\necho 42\n{tasks}"));
    shell.output("chmod +x sbatch; cc -o blackbox examples/blackbox.c");
    shell
}

#[test]
fn the_slurm_script_outlasts_cancelled_jobs_and_keeps_to_its_problem() {
    let shell = with_sbatch("case $round in 2 | 3 | 5) echo 42; exit 1 ;; esac");
    shell.output("sh examples/slurm.sh ./blackbox x,y");
    assert_eq!(shell.read("result.txt").trim_end(), EXAMPLE);
    let another = "rm result.txt; sh examples/slurm.sh 'python3 fixtures/moody.py calm' x,y";
    shell.refuses(another, 2, &["another problem, `./blackbox`"]);
    assert!(!shell.path("result.txt").exists());
}

#[test]
fn the_slurm_script_stops_when_submitting_again_cannot_help() {
    for (first, program, words, submissions) in [
        ("exit 1", "./blackbox", "sbatch did not take the job", 1),
        ("", "./blackbx", "cannot run `./blackbx`", 1),
        ("", "true", "no answer", 3),
    ] {
        let shell = with_sbatch(first);
        shell.refuses(&format!("timeout 60 sh examples/slurm.sh {program} x,y"), 1, &[words]);
        assert_eq!(shell.read("submissions").len(), submissions);
    }
}

#[test]
fn the_slurm_script_takes_over_a_version_1_folder_only_for_its_own_problem() {
    let shell = with_sbatch("");
    let another = "mv fixtures/probe-files-1 run; sh examples/slurm.sh 'sed s/.*/1\\ 2/' x,y";
    shell.refuses(another, 2, &["another problem"]);
    shell.output("sh examples/slurm.sh ./blackbox x,y");
    assert_eq!(shell.read("result.txt").trim_end(), EXAMPLE);
    assert_eq!(shell.read("submissions").len(), 2);
}
