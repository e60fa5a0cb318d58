use std::time::Duration;

use external::{BlackBox, Fault, PrimeError, Probes, Program, ProgramError, Settings, Zp};

use crate::options;

const ECHO: &str = "while read p x; do echo $x; done";

fn start(command: &str, settings: &Settings) -> Result<Program, ProgramError> {
    Program::start(command, 1, settings, &options())
}

fn point(x: u64) -> Probes {
    Probes::from_columns(Zp::new(101).unwrap(), 1, vec![vec![x]])
}

fn failure(program: &Program) -> ProgramError {
    *program.evaluate(&point(5)).unwrap_err().downcast().unwrap()
}

#[test]
fn a_death_is_noticed_while_a_helper_holds_the_pipe() {
    let command = "sleep 600 & read p x; echo 1; read p x; echo no licence >&2; exit 3";
    let program = start(command, &Settings::default()).unwrap();
    let ProgramError::Unanswered { fault, request, last_errors, .. } = failure(&program) else {
        panic!("another error");
    };
    assert!(matches!(fault, Fault::Exited(Some(status)) if status.code() == Some(3)));
    assert_eq!(request, "101 5");
    assert_eq!(last_errors, ["no licence"]);
}

#[test]
fn a_shell_may_leave_the_answers_to_another_process() {
    let command = "exec 3<&0; while read p x; do sleep 0.1; echo $x; done <&3 &";
    let program = start(command, &Settings::default()).unwrap();
    assert_eq!(program.evaluate(&point(5)).unwrap().column(0), [5]);
}

#[test]
fn a_copy_has_time_for_its_last_save_but_not_for_ever() {
    let folder = tempfile::tempdir().unwrap();
    let saved = folder.path().join("saved");
    let command = format!("exec 2>&-; {ECHO}; seq 20000; sleep 2.3; touch {}", saved.display());
    drop(start(&command, &Settings::default()).unwrap());
    assert!(saved.exists());

    let mut settings = Settings::default();
    settings.grace = Duration::from_millis(50);
    drop(start(&format!("{ECHO}; sleep 600"), &settings).unwrap());
}

#[test]
fn another_thread_ends_a_busy_copy_with_a_signal_that_it_can_catch() {
    let folder = tempfile::tempdir().unwrap();
    let command = format!(
        "cd {}; trap 'touch saved; exit' TERM; read p x; echo 1; read p x; touch busy; sleep 600 & wait",
        folder.path().display()
    );
    let settings = Settings::default();
    let program = start(&command, &settings).unwrap();
    std::thread::scope(|scope| {
        scope.spawn(|| {
            while !folder.path().join("busy").exists() {
                std::thread::sleep(Duration::from_millis(1));
            }
            settings.children.end(Duration::from_secs(60));
        });
        assert!(matches!(failure(&program), ProgramError::Ended));
    });
    assert!(folder.path().join("saved").exists());
}

#[test]
fn a_refusal_of_all_primes_is_named() {
    let error = start("while read p x; do echo '?'; done", &Settings::default()).unwrap_err();
    assert!(matches!(error, ProgramError::Prime(PrimeError::Refused(_))));
}

#[test]
fn a_fixed_prime_is_found_out_early() {
    let command = "while read p x; do x=$((x % 2147483647)); echo $((x * x % 2147483647)); done";
    let program = start(command, &Settings::default()).unwrap();
    let mut options = options();
    options.max_probes = 300;
    let Err(engine::Error::BlackBox(error)) = engine::reconstruct(&program, &options) else {
        panic!("another outcome");
    };
    assert!(matches!(error.downcast_ref(), Some(ProgramError::Prime(PrimeError::Ignored(..)))));
    assert_eq!(program.extra_probes(), 5);
}

#[test]
fn some_outputs_can_be_asked_for_before_their_number_is_known() {
    let command = "read p x; echo '?'; while read p x; do echo 1 $x 3; done";
    let program = Program::on_demand(command, 1, &Settings::default());
    assert!(program.evaluate_some(&point(5), &[1, 2]).unwrap().failed(0));
    assert_eq!(program.evaluate_some(&point(5), &[1, 2]).unwrap().point(0), Some(vec![5, 3]));
    assert!(program.evaluate_some(&point(5), &[3]).is_err());
}

/// The test runs itself again as one of two ranks, with a descriptor that a launcher left open.
#[test]
fn a_copy_inherits_nothing_of_a_launcher() {
    if external::Launch::detect().is_some() {
        let command =
            "read p x; (: >&7) 2> /dev/null; echo $(($? > 0)) ${PMI_RANK:-0} $RATREC_RANK";
        let program = Program::on_demand(command, 1, &Settings::default());
        assert_eq!(program.evaluate(&point(5)).unwrap().point(0), Some(vec![1, 0, 1]));
        return;
    }
    let script = "PMI_RANK=1 PMI_SIZE=2 \"$0\" inherits_nothing 7> /dev/null";
    let mut shell = std::process::Command::new("sh");
    let output = shell.args(["-c", script]).arg(std::env::current_exe().unwrap()).output().unwrap();
    let report = String::from_utf8_lossy(&output.stdout);
    assert!(report.contains("ok. 1 passed"), "{report}");
}
