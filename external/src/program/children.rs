//! Ending the copies of programs, in a way that lets them save their state.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Receiver;
use std::sync::{Arc, Mutex, Weak};
use std::time::{Duration, Instant};

use super::process::Process;
use super::{ProgramError, lock};
use crate::Remark;

/// A copy that still owes answers this long after the end of its input is not reading that input, and
/// gets SIGTERM. A batch is sized to take a fifth of this.
const BUSY: Duration = Duration::from_secs(1);
/// When the shell has exited, what it left running has this long to end, as a `tee` must.
const STRAGGLERS: Duration = Duration::from_secs(2);
/// After this long the user is told what is being waited for.
const NOTICEABLE: Duration = Duration::from_secs(2);

/// A handle on the running copies of programs, with which another thread can end them.
///
/// Copies lead their own process groups, so a terminal's Ctrl-C does not reach them. Put a clone in
/// [`Settings::children`](crate::Settings::children), and call [`Children::end`] on the thread that
/// waits for signals.
#[derive(Clone, Debug, Default)]
pub struct Children(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    running: Mutex<Vec<Weak<Process>>>,
    have_ended: AtomicBool,
}

impl Children {
    /// Closes every copy's input, and returns when all have ended. One that is still busy after a
    /// second gets SIGTERM, and whatever is left after `grace` is killed. From then on the programs
    /// fail with [`ProgramError::Ended`].
    pub fn end(&self, grace: Duration) {
        self.0.have_ended.store(true, Ordering::SeqCst);
        let running: Vec<_> = lock(&self.0.running).iter().filter_map(Weak::upgrade).collect();
        wind_down(running, grace, &|_| {});
    }

    pub(super) fn have_ended(&self) -> bool {
        self.0.have_ended.load(Ordering::SeqCst)
    }

    pub(super) fn spawn(
        &self,
        command: &str,
    ) -> Result<(Arc<Process>, Receiver<String>), ProgramError> {
        // Under this lock, a copy is either seen by `end` or never started.
        let mut running = lock(&self.0.running);
        if self.have_ended() {
            return Err(ProgramError::Ended);
        }
        let (process, answers) =
            Process::spawn(command).map_err(|error| ProgramError::Start(Arc::new(error)))?;
        let process = Arc::new(process);
        running.retain(|process| process.strong_count() > 0);
        running.push(Arc::downgrade(&process));
        Ok((process, answers))
    }
}

/// A copy whose input has been closed.
struct Ending {
    process: Arc<Process>,
    /// A shell that had exited before has left the answers to something that it started.
    had_exited: bool,
    exited_at: Option<Instant>,
}

impl Ending {
    fn is_over(&mut self) -> bool {
        if self.process.exit().is_none() {
            return false;
        }
        let since_exit = self.exited_at.get_or_insert_with(Instant::now).elapsed();
        self.process.has_closed_errors() || !self.had_exited && since_exit >= STRAGGLERS
    }
}

/// Ends processes as [`Children::end`] describes.
pub(super) fn wind_down(processes: Vec<Arc<Process>>, grace: Duration, remark: &dyn Fn(Remark)) {
    let start = Instant::now();
    let close = |process: Arc<Process>| {
        let had_exited = process.exit().is_some() && !process.owes_answers();
        process.close_input();
        Ending { process, had_exited, exited_at: None }
    };
    let mut left: Vec<Ending> = processes.into_iter().map(close).collect();
    let wait_until = |left: &mut Vec<Ending>, limit: Duration| loop {
        for over in left.extract_if(.., Ending::is_over) {
            over.process.kill();
        }
        if left.is_empty() || start.elapsed() >= limit.min(grace) {
            break;
        }
        // Most programs end at once, and a short run should not wait longer than they take.
        std::thread::sleep((start.elapsed() / 4).min(Duration::from_millis(20)));
    };

    wait_until(&mut left, BUSY);
    for busy in left.iter().filter(|ending| ending.process.owes_answers()) {
        busy.process.terminate();
    }
    wait_until(&mut left, NOTICEABLE);
    let any_runs = |left: &[Ending]| left.iter().any(|ending| ending.process.exit().is_none());
    if grace > NOTICEABLE && any_runs(&left) {
        remark(Remark::StillRunning(grace));
    }
    wait_until(&mut left, grace);
    if any_runs(&left) {
        remark(Remark::Killed(grace));
    }
    for ending in left {
        ending.process.kill();
    }
}
