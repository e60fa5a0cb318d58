//! Checkpoints, interrupts, probe files and MPI.

use std::collections::HashSet;
use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::Duration;

use crate::programs::{expected, moody};
use crate::shell::Shell;

fn start(shell: &Shell, command: &str) -> Child {
    shell.command(&format!("exec {command}")).stderr(Stdio::null()).spawn().unwrap()
}

fn wait_until(condition: impl Fn() -> bool) {
    for _ in 0..60_000 {
        if condition() {
            return;
        }
        sleep(Duration::from_millis(1));
    }
    panic!("it never happened");
}

#[test]
fn a_killed_run_resumes() {
    let shell = Shell::new();
    let command = format!("{} --threads 2 --checkpoint run -o result", moody("dawdles"));
    let answered = || shell.read("requests").lines().count();
    for step in [3, 20, 7, 30, 11] {
        let (goal, mut child) = (answered() + step, start(&shell, &command));
        wait_until(|| answered() >= goal);
        child.kill().unwrap();
        child.wait().unwrap();
        assert!(!shell.path("result").exists());
    }
    assert!(shell.run(&command).2.contains("resuming with"));
    assert_eq!(shell.read("result").trim_end(), expected(&shell));
    let before = answered();
    assert_eq!(shell.run(&command).0, Some(0));
    assert_eq!(answered(), before);
}

#[test]
fn an_interrupt_saves_and_leaves_no_children() {
    for signal in ["INT", "TERM"] {
        let shell = Shell::new();
        let command = format!("{} --threads 1 --checkpoint run", moody("hangs"));
        let mut child = start(&shell, &command);
        wait_until(|| shell.path("hanging").exists());
        shell.refuses(&command, 2, &["in use"]);
        shell.output(&format!("kill -{signal} {}", child.id()));
        assert_eq!(child.wait().unwrap().code(), Some(1));
        for id in shell.read("children").lines() {
            wait_until(|| {
                matches!(
                    shell.run(&format!("ps -o stat= -p {id}")).1.trim().get(..1),
                    None | Some("Z")
                )
            });
        }
        assert_eq!(shell.output(&format!("touch calm; {command}")), expected(&shell));
    }
}

#[test]
fn another_problems_checkpoint_is_left_alone() {
    let shell = Shell::new();
    let before =
        shell.output("ratrec reconstruct -e x/y --checkpoint run --seed 5 -o result; cksum run/*");
    shell.refuses("ratrec reconstruct -e y/x --checkpoint run", 2, &["another problem"]);
    shell.refuses("ratrec reconstruct -e x/y --checkpoint run --seed 6", 2, &["--seed 5"]);
    assert_eq!(shell.output("cksum run/*"), before);
}

#[test]
fn a_run_resumes_after_a_full_disk() {
    let (shell, command) = (Shell::new(), "ratrec reconstruct -e 'x+(1+x+y)^40' --checkpoint run");
    shell.refuses(
        &format!("trap '' XFSZ; ulimit -f 8; {command}"),
        1,
        &["checkpoint run", "File too large"],
    );
    let (_, out, errors) = shell.run(command);
    assert!(errors.contains("resuming with") && !errors.contains("damaged"), "{errors}");
    assert_eq!(out.trim_end(), shell.output("ratrec reconstruct -e 'x+(1+x+y)^40'"));
    shell.refuses("ratrec reconstruct -e x -o /dev/full", 1, &["cannot write /dev/full"]);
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
fn the_slurm_script_runs_to_the_end() {
    let shell = Shell::new();
    let sbatch = "#!/bin/sh\njob=$(cat)\nfor task in $(seq \"${2#--array=1-}\"); do SLURM_ARRAY_TASK_ID=$task sh -c \"$job\"; done";
    shell.write("sbatch", sbatch);
    shell.output(
        "chmod +x sbatch; cc -o blackbox examples/blackbox.c; sh examples/slurm.sh ./blackbox x,y",
    );
    assert_eq!(
        shell.read("result.txt").trim_end(),
        shell.output("ratrec reconstruct --exec ./blackbox --vars x,y")
    );
}

#[test]
#[cfg(feature = "mpi")]
#[ignore = "needs mpirun"]
fn three_ranks_print_what_one_process_does() {
    let shell = Shell::new();
    let launcher = "OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 \
                    mpirun --oversubscribe --mca btl self,vader --timeout 120 -n 3";
    for command in [
        "ratrec reconstruct -e '(1+x+y+z)^30/(x-y^2)'",
        "ratrec solve examples/bubble.kira",
        &moody("dawdles"),
    ] {
        let local = shell.output(&format!("{command}; rm -f children"));
        assert_eq!(shell.output(&format!("{launcher} {command}")), local);
    }
    assert_eq!(shell.read("children").lines().count(), 3);
    shell.refuses(
        &format!("{launcher} {}", moody("exits")),
        1,
        &["exit status: 3", "out of licences"],
    );
    shell.refuses(&format!("{launcher} ratrec reconstruct missing.txt"), 2, &["missing.txt"]);
}
