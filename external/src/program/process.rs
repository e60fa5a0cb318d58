//! One running copy of a program, with a thread on each of its pipes, so that none can fill up and
//! block the others.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, Sender, SyncSender, channel, sync_channel};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::lock;
use super::system::{self, Exit};
use crate::launcher;

/// Room for ten million outputs.
const LONGEST_ANSWER: u64 = 256 << 20;
const LONGEST_ERROR_LINE: u64 = 500;
const ERROR_LINES: usize = 10;
/// Answers that are read ahead of their use.
const QUEUED_ANSWERS: usize = 1024;
/// A child may print this many lines as it ends. Then the pipe is closed, which stops one that goes on
/// answering after the end of its input.
const PARTING_LINES: usize = 100_000;

#[derive(Debug)]
pub(super) struct Process {
    /// `None` once it is reaped, after which its number may be another's.
    child: Mutex<Option<Child>>,
    /// Dropping it closes the child's input, after the requests that are queued.
    input: Mutex<Option<Sender<String>>>,
    streams: Arc<Streams>,
}

/// What the threads on the pipes have seen.
#[derive(Debug, Default)]
struct Streams {
    requested: AtomicUsize,
    answered: AtomicUsize,
    last_errors: Mutex<VecDeque<String>>,
    errors_have_ended: AtomicBool,
}

/// The lines of a pipe. One that is cut off by the end of the pipe could be a wrong number, so it counts
/// only if `keeps_rest`.
fn lines(pipe: impl Read, longest: u64, keeps_rest: bool) -> impl Iterator<Item = String> {
    let mut reader = BufReader::new(pipe);
    std::iter::from_fn(move || {
        let mut line = Vec::new();
        let length = reader.by_ref().take(longest).read_until(b'\n', &mut line).ok()?;
        let counts = line.ends_with(b"\n") || keeps_rest && length > 0;
        counts.then(|| String::from_utf8_lossy(&line).trim_end().to_string())
    })
}

impl Streams {
    fn read_answers(&self, pipe: impl Read, answers: &SyncSender<String>) {
        let mut lines = lines(pipe, LONGEST_ANSWER, false).inspect(|_| {
            self.answered.fetch_add(1, Ordering::SeqCst);
        });
        if lines.try_for_each(|line| answers.send(line)).is_err() {
            lines.take(PARTING_LINES).for_each(drop);
        }
    }

    fn read_errors(&self, pipe: impl Read) {
        for line in lines(pipe, LONGEST_ERROR_LINE, true) {
            let mut kept = lock(&self.last_errors);
            kept.push_back(line);
            if kept.len() > ERROR_LINES {
                kept.pop_front();
            }
        }
        self.errors_have_ended.store(true, Ordering::SeqCst);
    }
}

impl Process {
    /// Starts a shell command. Its answers come through the receiver.
    pub(super) fn spawn(command: &str) -> io::Result<(Self, Receiver<String>)> {
        let mut shell = system::shell(command);
        shell.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        launcher::hide_from(&mut shell);
        let mut child = shell.spawn()?;
        let pipes = (child.stdin.take(), child.stdout.take(), child.stderr.take());
        let (input, queued) = channel::<String>();
        // From here on, an early return kills the child.
        let process = Self {
            child: Mutex::new(Some(child)),
            input: Mutex::new(Some(input)),
            streams: Arc::default(),
        };
        let (Some(mut stdin), Some(stdout), Some(stderr)) = pipes else {
            return Err(io::ErrorKind::BrokenPipe.into());
        };

        let thread = std::thread::Builder::new;
        thread()
            .spawn(move || queued.iter().try_for_each(|text| stdin.write_all(text.as_bytes())))?;
        let (sender, answers) = sync_channel(QUEUED_ANSWERS);
        let streams = Arc::clone(&process.streams);
        thread().spawn(move || streams.read_answers(stdout, &sender))?;
        let streams = Arc::clone(&process.streams);
        thread().spawn(move || streams.read_errors(stderr))?;
        Ok((process, answers))
    }

    /// Queues `count` requests. A child that has gone shows in its answers.
    pub(super) fn send(&self, requests: String, count: usize) {
        if let Some(input) = &*lock(&self.input) {
            self.streams.requested.fetch_add(count, Ordering::SeqCst);
            let _ = input.send(requests);
        }
    }

    pub(super) fn close_input(&self) {
        lock(&self.input).take();
    }

    pub(super) fn owes_answers(&self) -> bool {
        self.streams.answered.load(Ordering::SeqCst) < self.streams.requested.load(Ordering::SeqCst)
    }

    /// How the shell has exited, if it has. What it started may still run.
    pub(super) fn exit(&self) -> Option<Exit> {
        lock(&self.child).as_mut().map_or(Some(Exit::Failure), system::exit_of)
    }

    /// Whether all that inherited the child's standard error have closed it, as they do by ending.
    pub(super) fn has_closed_errors(&self) -> bool {
        self.streams.errors_have_ended.load(Ordering::SeqCst)
    }

    pub(super) fn last_errors(&self) -> Vec<String> {
        lock(&self.streams.last_errors).iter().cloned().collect()
    }

    pub(super) fn wait_until(&self, patience: Duration, condition: impl Fn(&Self) -> bool) {
        let start = Instant::now();
        while !condition(self) && start.elapsed() < patience {
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    /// Asks the child and all that it started to end.
    pub(super) fn terminate(&self) {
        if let Some(child) = &*lock(&self.child) {
            system::terminate_group(child);
        }
    }

    /// Kills the child and all that it started. The first call says how the child ended.
    pub(super) fn kill(&self) -> Option<ExitStatus> {
        // The lock is kept, so that a second caller does not return before the signal is sent.
        let mut slot = lock(&self.child);
        let mut child = slot.take()?;
        system::kill_group(&child);
        let _ = child.kill();
        child.wait().ok()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
    }
}
