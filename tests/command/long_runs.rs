//! Checkpoints, interrupts, and the files of a batch job.

use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::programs::{expected, moody};
use crate::shell::Shell;

pub(crate) fn start(shell: &Shell, command: &str) -> Child {
    shell.command(&format!("exec {command}")).stderr(Stdio::null()).spawn().unwrap()
}

pub(crate) fn wait_until(condition: impl Fn() -> bool) {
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
fn an_interrupt_lets_children_save_and_a_second_one_does_not_wait() {
    let shell = Shell::new();
    let program = "trap 'touch asked' TERM; touch running; while :; do sleep 0.05; done";
    let command = format!("ratrec reconstruct --vars x --grace 600 --exec \"{program}\"");
    let mut child = start(&shell, &command);
    for stage in ["running", "asked"] {
        wait_until(|| shell.path(stage).exists());
        shell.output(&format!("kill -INT {}", child.id()));
    }
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
#[cfg(target_os = "linux")]
fn a_disk_without_flock_serves_and_its_folders_are_synced() {
    let shell = Shell::new();
    shell.output("cc -shared -fPIC -o disk.so fixtures/cluster_disk.c -ldl; mkdir results");
    let ratrec = "LD_PRELOAD=$PWD/disk.so ratrec reconstruct";
    let assert_synced = |folder: &str| {
        let inode = shell.output(&format!("stat -c %i {folder}"));
        assert!(shell.read("synced").lines().any(|line| line == inode), "{folder}");
    };
    shell.output(&format!("{ratrec} -e x/y --checkpoint saved -o results/f"));
    ["saved", "results"].into_iter().for_each(assert_synced);
    assert!(!shell.path("saved/lease").exists());

    let command = format!("{ratrec} --probe-files new/run --vars x,y --few-rounds");
    shell.refuses(&command, 1, &["round 1"]);
    ["new", "new/run"].into_iter().for_each(assert_synced);
    let found = crate::batches::finish(&shell, &command, "new/run", "python3 examples/blackbox.py");
    assert_eq!(found, crate::batches::EXAMPLE);
}

#[test]
fn the_standard_streams_may_be_named_when_they_are_logs() {
    let shell = Shell::new();
    shell.output("ln -s /dev/stdout link; echo before | tee log > errors");
    for name in ["/dev/stdout", "/dev/fd/1", "link", "/dev/fd/3 3>> log"] {
        shell.output(&format!(
            "ratrec reconstruct -e x --stats /dev/stderr -o {name} >> log 2>> errors"
        ));
    }
    assert_eq!(shell.read("log"), "before\nx;\nx;\nx;\nx;\n");
    assert!(shell.read("errors").starts_with("before\n{"));
    assert_eq!(shell.read("errors").matches("ratrec-stats").count(), 4);
}

#[test]
fn a_result_too_large_for_memory_replaces_the_file_that_a_link_points_at() {
    let shell = Shell::new();
    let command = "ratrec reconstruct -e '(1+x+y)^20*10^5000'";
    shell.output(&format!("mkdir results; ln -s results/f link; {command} -o link"));
    assert!(shell.read("results/f").len() > 1 << 20);
    assert_eq!(shell.read("results/f").trim_end(), shell.output(command));
    assert_eq!(shell.output("ls -A results"), "f");
}

#[test]
#[cfg(not(feature = "mpi"))]
fn a_build_without_mpi_notices_every_launcher() {
    let shell = Shell::new();
    for place in [
        "OMPI_COMM_WORLD_SIZE=2",
        "PMI_RANK=0 PMI_SIZE=2",
        "PMIX_RANK=1",
        "SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=2",
    ] {
        shell.refuses(&format!("{place} ratrec reconstruct -e x"), 2, &["without MPI"]);
        assert_eq!(shell.output(&format!("{place} RATREC_ALONE=1 ratrec reconstruct -e x")), "x;");
    }
    for place in ["SLURM_PROCID=0 SLURM_NTASKS=8", "PMI_RANK=0 PMI_SIZE=1"] {
        assert_eq!(shell.output(&format!("{place} ratrec reconstruct -e x")), "x;");
    }
}

/// `KILLS=1000` in the environment lengthens it.
#[test]
fn runs_that_are_killed_at_random_moments_end_with_the_same_bytes() {
    let shell = Shell::new();
    let goal = std::env::var("KILLS").map_or(12, |number| number.parse().unwrap());
    let small = (1..=150).map(|k| format!("({k}+x*y)/(x+{}*y+1)+1/(x-z)^2;\n", k % 7));
    let large = "(1+x+y+z)^9*10^40/((x-y)^3*(x+2*z+1)) + (y-7*z)^8/(x^2+y);";
    shell.write("many", String::from_iter(small) + large);
    let command = "ratrec reconstruct many --apart x --checkpoint run -o result";
    let started = Instant::now();
    let expected = shell.output(&format!("{command}; cat result"));
    let mut microseconds = started.elapsed().as_micros() as u64;

    let mut sampler = ratrec::ffield::Sampler::new(1);
    let mut kills = 0;
    while kills < goal {
        shell.output("rm -r run result");
        // One checkpoint takes up to three kills, under changing numbers of threads.
        for threads in 1..=3 {
            let mut child = start(&shell, &format!("{command} --threads {threads}"));
            sleep(Duration::from_micros(sampler.below(microseconds)));
            child.kill().unwrap();
            let status = child.wait().unwrap().code();
            assert!(matches!(status, None | Some(0)), "{status:?}");
            assert!(!shell.path("result").exists() || shell.read("result").trim_end() == expected);
            kills += usize::from(status.is_none());
            if status.is_some() && threads == 1 {
                microseconds -= microseconds / 8;
            }
        }
        assert_eq!(shell.output(&format!("{command} && cat result")), expected);
    }
}
