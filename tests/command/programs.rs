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
