//! The conversation with one copy of a program.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use ffield::Probes;

use super::Fault;
use super::process::Process;
use super::system::Exit;
use crate::protocol;

/// How often a silent copy is looked at.
const POLL: Duration = Duration::from_millis(50);
/// The end of a pipe does not tell that a copy has died, as a helper of its own may hold the pipe. So
/// it counts as dead this long after its shell has failed, by when its last answers have been read.
const AFTER_FAILURE: Duration = Duration::from_millis(500);
/// A shell that exits with 0 may have left the answers to another process, as `setsid` does. Unless
/// there is a timeout, that one has this long to show itself.
const AFTER_SUCCESS: Duration = Duration::from_secs(5);
/// How long a copy that has closed its output has to exit, and so to give its own status.
const LAST_WORDS: Duration = Duration::from_secs(2);
/// How long error lines take to come through their pipe.
const ERRORS_IN_FLIGHT: Duration = Duration::from_millis(200);

#[derive(Debug)]
pub(super) struct Worker {
    pub(super) process: Arc<Process>,
    answers: Receiver<String>,
    pub(super) has_answered: bool,
    /// When the shell was first seen to have exited.
    exited_at: Option<Instant>,
    /// Whether answers have come since then, so that the shell's exit means nothing.
    has_successor: bool,
}

impl Worker {
    pub(super) fn new(process: Arc<Process>, answers: Receiver<String>) -> Self {
        Self { process, answers, has_answered: false, exited_at: None, has_successor: false }
    }

    pub(super) fn send(&mut self, probes: &Probes) {
        if self.exited_at.is_none() && self.process.exit().is_some() {
            self.exited_at = Some(Instant::now());
        }
        self.process.send(protocol::requests(probes), probes.len());
    }

    /// Waits a moment for the next line, which has been due since `start`. `None` says to call again.
    pub(super) fn poll(
        &mut self,
        start: Instant,
        timeout: Option<Duration>,
    ) -> Result<Option<String>, Fault> {
        match self.answers.recv_timeout(POLL) {
            Ok(line) => {
                self.has_answered = true;
                // A line that comes soon after the exit may be the shell's own last one.
                self.has_successor |= self.exited_at.is_some_and(|exited_at| exited_at < start);
                return Ok(Some(line));
            }
            Err(RecvTimeoutError::Disconnected) => return Err(Fault::Exited(None)),
            Err(RecvTimeoutError::Timeout) => {}
        }
        if let Some(exit) = self.process.exit().filter(|_| !self.has_successor) {
            let patience = match exit {
                Exit::Failure => AFTER_FAILURE,
                Exit::Success => timeout.unwrap_or(AFTER_SUCCESS),
            };
            let exited_at = *self.exited_at.get_or_insert_with(Instant::now);
            if exited_at.max(start).elapsed() >= patience {
                return Err(Fault::Exited(None));
            }
            return Ok(None);
        }
        match timeout.filter(|&timeout| start.elapsed() >= timeout) {
            Some(timeout) if self.has_answered => Err(Fault::TimedOut(timeout)),
            Some(timeout) => Err(Fault::NeverAnswered(timeout)),
            None => Ok(None),
        }
    }

    /// Kills a faulty copy. Returns the fault with the exit status, and the copy's last error lines.
    pub(super) fn dismiss(&self, fault: Fault) -> (Fault, Vec<String>) {
        let has_left = matches!(fault, Fault::Exited(_));
        let patience = if has_left { LAST_WORDS } else { ERRORS_IN_FLIGHT };
        self.process.wait_until(patience, |process| process.exit().is_some());
        let has_exited = self.process.exit().is_some();
        let status = self.process.kill().filter(|_| has_exited);
        self.process.wait_until(LAST_WORDS, Process::has_closed_errors);
        (if has_left { Fault::Exited(status) } else { fault }, self.process.last_errors())
    }
}
