//! Programs as black boxes.

use crate::shell::Shell;

/// The command that runs `fixtures/moody.py`.
pub(crate) fn moody(mood: &str) -> String {
    format!("ratrec reconstruct --exec 'python3 fixtures/moody.py {mood}' --vars x,y")
}

/// What that command should print.
pub(crate) fn expected(shell: &Shell) -> String {
    shell.output("ratrec reconstruct -e '((3+x-5*y)^12+x)/(1+7*x*y^2)*10^20'")
}

/// The same function, in a program that takes only the primes in the file `primes`.
pub(crate) const LISTED: &str = "python3 fixtures/moody.py chooses";

/// Writes the eight largest primes below 2^63 to `primes`. None of them is smooth.
pub(crate) fn moody_primes(shell: &Shell) {
    let primes = ratrec::ffield::primes_below(1 << 63).take(8);
    shell.write("primes", primes.map(|zp| format!("{}\n", zp.modulus())).collect::<String>());
}

#[test]
fn the_shipped_black_boxes() {
    let shell = Shell::new();
    let expected = shell.output("ratrec reconstruct -e '(3+2*x+4*y)/(1+7*x*y); (x-y)^3'");
    shell.output("cc -Wall -Werror -o blackbox examples/blackbox.c");
    for flags in [
        "--exec ./blackbox",
        "--exec ./blackbox --prime-bits 31",
        "--exec 'python3 examples/blackbox.py'",
    ] {
        assert_eq!(shell.output(&format!("ratrec reconstruct --vars x,y {flags}")), expected);
    }
}

#[test]
fn every_request_is_counted_and_has_the_size_asked_for() {
    let shell = Shell::new();
    for (flags, bits) in [("--threads 3", 63), ("--prime-bits 31", 31)] {
        let found =
            shell.output(&format!("rm -f requests; {} {flags} --stats stats.json", moody("calm")));
        assert_eq!(found, expected(&shell));
        let requests = shell.read("requests");
        assert_eq!(requests.lines().count() as u64, shell.statistic("probes"));
        let size = |line: &str| line.split(' ').next().unwrap().parse::<u64>().unwrap().ilog2() + 1;
        assert!(requests.lines().all(|line| size(line) == bits));
    }
}

#[test]
fn full_pipes_do_not_block() {
    let shell = Shell::new();
    let script = "import sys\nfor line in sys.stdin:\n    print('.' * 99999, file=sys.stderr)\n    \
                  print((line.split()[1] + ' ') * 5000, flush=True)";
    shell.write("wide.py", script);
    assert_eq!(
        shell.output("ratrec reconstruct --exec 'python3 wide.py' --vars x"),
        ["x;"; 5000].join("\n")
    );
}

#[test]
fn unanswered_points_and_a_wrong_value_are_survived() {
    let shell = Shell::new();
    for mood in ["shrugs", "lies"] {
        assert_eq!(shell.output(&format!("{} --threads 1", moody(mood))), expected(&shell));
    }
}

#[test]
fn a_faulty_child_is_reported_and_its_probes_are_kept() {
    for (mood, words) in [
        ("exits", "exit status: 3"),
        ("hangs", "--timeout"),
        ("babbles", "Segmentation fault"),
        ("grows", "2 values, after 1"),
    ] {
        let (shell, timeout) = (Shell::new(), if mood == "hangs" { "--timeout 3" } else { "" });
        let command = format!("{} --threads 1 --checkpoint run", moody(mood));
        shell.refuses(&format!("{command} {timeout}"), 1, &[words, "request: ", "out of licences"]);
        let (_, out, errors) = shell.run(&format!("touch calm; {command}"));
        assert_eq!(out.trim_end(), expected(&shell));
        // The first of the 40 answers only counts the outputs.
        assert!(errors.contains("resuming with 39 saved probes"), "{mood}: {errors}");
    }
    Shell::new().refuses("ratrec reconstruct --exec no-such-program --vars x", 1, &["not found"]);
}

#[test]
fn a_program_with_its_own_primes_is_told_of_the_flag_for_them() {
    let shell = Shell::new();
    moody_primes(&shell);
    shell.refuses(&moody("chooses"), 1, &["refuses these primes", "--primes"]);
    let found = shell.output(&format!("rm requests; {} --primes primes", moody("chooses")));
    assert_eq!(found, expected(&shell));
    let primes = shell.read("primes");
    assert!(shell.read("requests").lines().all(|line| primes.contains(&line[..19])));

    let exits = "ratrec reconstruct --vars x --exec 'echo unknown prime >&2; exit 1'";
    shell.refuses(exits, 1, &["unknown prime", "--primes"]);
    let composite = format!("echo 91 >> primes; {} --primes primes", moody("chooses"));
    shell.refuses(&composite, 2, &["primes:9: `91` is not a prime"]);
}

#[test]
fn a_program_that_ignores_the_prime_is_stopped_early() {
    let shell = Shell::new();
    shell.refuses(&moody("ignores"), 1, &["ignores the prime", "--modulus"]);
    assert!(shell.read("requests").lines().count() < 300);
    let modulus = "--modulus 9223372036854775783";
    let expected = format!("ratrec reconstruct -e '{}' {modulus}", expected(&shell));
    assert_eq!(shell.output(&format!("{} {modulus}", moody("ignores"))), shell.output(&expected));
}

const ECHO: &str = "while read p x; do echo $x; done";

#[test]
fn a_helper_that_holds_the_pipe_does_not_hide_a_death() {
    let command = "timeout 60 ratrec reconstruct --vars x --exec 'sleep 100 & exit 3'";
    Shell::new().refuses(command, 1, &["exit status: 3"]);
}

#[test]
fn children_have_a_grace_period_for_their_last_save() {
    let shell = Shell::new();
    let command =
        format!("ratrec reconstruct --vars x --threads 1 --exec '{ECHO}; sleep 2.5; touch saved'");
    let (status, _, errors) = shell.run(&format!("{command} --grace 0.1"));
    assert!(
        status == Some(0) && errors.contains("killed") && errors.contains("--grace"),
        "{errors}"
    );
    assert!(!shell.path("saved").exists());
    assert_eq!(shell.output(&command), "x;");
    assert!(shell.path("saved").exists());
}

#[test]
fn many_workers_fit_a_low_limit_on_open_files() {
    let shell = Shell::new();
    let slow = "echo >> copies; while read p x; do sleep 0.2; echo $x; done";
    let command = format!("ratrec reconstruct --vars x --threads 40 --exec '{slow}'");
    // The soft limit is raised, and under the hard one there is room for five copies.
    for (limit, copies) in [("-Sn", 16..=40), ("-n", 5..=5)] {
        assert_eq!(shell.output(&format!("rm -f copies; ulimit {limit} 48; {command}")), "x;");
        assert!(copies.contains(&shell.read("copies").len()), "{}", shell.read("copies").len());
    }
}

#[test]
fn children_do_not_see_the_launcher() {
    let shell = Shell::new();
    let launcher = "PMI_RANK=0 PMI_SIZE=1 PMI_FD=9 MPI_LOCALRANKID=0 OMPI_MCA_btl=self";
    shell.output(&format!("{launcher} ratrec reconstruct --vars x --exec 'env > seen; {ECHO}'"));
    let seen = shell.read("seen");
    assert!(!seen.lines().any(|line| line.starts_with("PMI_")));
    assert!(seen.contains("OMPI_MCA_btl=self\n") && seen.contains("RATREC_LOCAL_RANK=0\n"));
}
