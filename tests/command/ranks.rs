//! MPI. `MPIRUN` and `MPICC` in the environment name the launcher and compiler of another library.
#![cfg(feature = "mpi")]

use crate::long_runs::{start, wait_until};
use crate::programs::{expected, moody};
use crate::shell::Shell;

const LAUNCHER: &str = "env OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 \
                        OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_btl=self,vader \
                        timeout -k 10 120 ${MPIRUN:-mpirun} -n 3";

/// A folder, and a launcher under which ranks log their messages and their finalising there.
fn with_log() -> (Shell, String) {
    let shell = Shell::new();
    shell.output("${MPICC:-mpicc} -shared -fPIC -o log.so fixtures/mpi_log.c");
    (shell, format!("rm -f finalised; {LAUNCHER} env LD_PRELOAD=$PWD/log.so"))
}

#[test]
#[ignore = "needs mpirun"]
fn three_ranks_print_what_one_process_does() {
    let (shell, launcher) = with_log();
    for command in [
        "ratrec reconstruct -e '(1+x+y+z)^30/(x-y^2)'",
        "ratrec solve examples/bubble.kira",
        "ratrec solve examples/bubble.kira --list-masters",
        &moody("dawdles"),
    ] {
        let local = shell.output(&format!("{command}; rm -f children"));
        assert_eq!(shell.output(&format!("{launcher} {command}")), local);
        assert_eq!(shell.output("sort finalised"), "0\n1\n2", "{command}");
    }
    assert_eq!(shell.read("children").lines().count(), 3);
}

#[test]
#[ignore = "needs mpirun"]
fn every_failure_is_reported_and_finalised() {
    let (shell, launcher) = with_log();
    let only_on_rank_0 = "ratrec reconstruct --vars x,y --exec \
                          '[ $RATREC_RANK = 0 ] || exit 7; python3 fixtures/moody.py dawdles'";
    for (command, status, words) in [
        (&moody("exits")[..], 1, "out of licences"),
        (only_on_rank_0, 1, "exit status: 7"),
        ("ratrec reconstruct missing.txt", 2, "missing.txt"),
        ("ratrec reconstruct -e x -o missing/f", 2, "cannot write"),
        ("ratrec reconstruct --probe-files run --vars x", 1, "round 1"),
    ] {
        let (found, _, errors) = shell.run(&format!("{launcher} {command}"));
        assert_eq!(found, Some(status), "{command}\n{errors}");
        assert_eq!(errors.matches(words).count(), 1, "{command}\n{errors}");
        assert_eq!(shell.output("sort finalised"), "0\n1\n2", "{command}");
    }
}

#[test]
#[ignore = "needs mpirun"]
fn only_the_open_outputs_travel() {
    let (shell, launcher) = with_log();
    let small: String = (1..=200).map(|k| format!("({k}+x)/(y+1);")).collect();
    shell.write("many", format!("(1+x+y+z)^30+x;{small}"));
    shell.output(&format!("{launcher} ratrec reconstruct many --stats stats.json"));
    let sent: u64 = shell.read("sent").lines().map(|words| words.parse::<u64>().unwrap()).sum();
    assert!((1..20 * shell.statistic("probes")).contains(&sent), "{sent}");
}

#[test]
#[ignore = "needs mpirun"]
fn a_black_box_may_itself_be_linked_with_mpi() {
    let shell = Shell::new();
    let source = shell.read("examples/blackbox.c");
    let source = source.replace("uint64_t x, y;", "uint64_t x, y; MPI_Init(0, 0);");
    shell.write("linked.c", source.replace("return 0;", "return MPI_Finalize();"));
    shell.output("${MPICC:-mpicc} -include mpi.h -o linked linked.c");
    let command = format!("{LAUNCHER} ratrec reconstruct --exec ./linked --vars x,y");
    assert_eq!(shell.output(&command), crate::batches::EXAMPLE);
}

#[test]
#[ignore = "needs mpirun"]
fn a_job_with_a_killed_rank_ends_and_resumes() {
    for (signal, rank) in [("KILL", 2), ("KILL", 0), ("TERM", 1)] {
        let shell = Shell::new();
        let program = "echo $PPID > rank$RATREC_RANK; exec python3 fixtures/moody.py waits";
        let command =
            format!("{LAUNCHER} ratrec reconstruct --vars x,y --checkpoint run --exec '{program}'");
        let started = std::time::Instant::now();
        let mut job = start(&shell, &format!("{command} > log 2>&1"));
        wait_until(|| {
            shell.path("waiting").exists() && !shell.read(&format!("rank{rank}")).is_empty()
        });
        shell.output(&format!("kill -{signal} $(cat rank{rank})"));
        let status = job.wait().unwrap().code();
        shell.write("calm", "");
        assert!(started.elapsed().as_secs() < 100, "only `timeout` ended the job");
        assert!(status != Some(0) && !shell.read("log").is_empty(), "{status:?}");

        let (_, out, errors) = shell.run(&command);
        assert!(errors.contains("resuming with"), "{errors}");
        assert_eq!(out.trim_end(), expected(&shell));
    }
}
