//! Any program as a black box: one child for each worker, with requests written ahead.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel, sync_channel};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use ffield::{BlackBox, BoxError, Probes, Sampler, Values, Zp};

use super::protocol;
use crate::arguments::Run;
use crate::failure::{Failure, say};
use crate::interrupt;

/// A program's cost hardly depends on the prime, and longer ones need fewer probes.
pub(crate) const PRIME_BITS: u32 = 63;
/// Room for ten million outputs.
const LONGEST_REPLY: u64 = 256 << 20;
const ERROR_LINES: usize = 10;
/// How long a child has to end by itself at the end of its input.
const GRACE: Duration = Duration::from_secs(2);
/// A program that never flushes looks just like a slow one, so after this long the user is told.
const SILENCE: Duration = Duration::from_secs(30);

pub(crate) struct Exec {
    command: String,
    variables: usize,
    outputs: OnceLock<usize>,
    timeout: Option<Duration>,
    idle: Mutex<Vec<Worker>>,
    /// The first fault. It stops the other workers, whose children may hang in the same way.
    fault: OnceLock<String>,
}

/// A child, with a thread on each of its pipes, so that none can fill up and block the others.
struct Worker {
    child: Child,
    requests: Option<Sender<String>>,
    replies: Receiver<String>,
    last_errors: Arc<Mutex<VecDeque<String>>>,
    error_reader: JoinHandle<()>,
    has_answered: bool,
}

/// The lines of a pipe. One that is cut off by the end of the pipe could be a wrong number, so it counts
/// only if `keeps_rest`.
fn lines(pipe: impl Read, longest: u64, keeps_rest: bool) -> impl Iterator<Item = String> {
    let mut reader = BufReader::new(pipe);
    std::iter::from_fn(move || {
        let mut line = Vec::new();
        let length = reader.by_ref().take(longest).read_until(b'\n', &mut line).ok()?;
        (line.ends_with(b"\n") || keeps_rest && length > 0)
            .then(|| String::from_utf8_lossy(&line).trim_end().to_string())
    })
}

impl Worker {
    fn start(command: &str) -> io::Result<Self> {
        let mut shell = Command::new(if cfg!(windows) { "cmd" } else { "sh" });
        shell
            .arg(if cfg!(windows) { "/C" } else { "-c" })
            .arg(command)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut shell, 0);
        let mut at_risk = interrupt::at_risk();
        let mut child = shell.spawn()?;
        at_risk.groups.push(child.id());
        drop(at_risk);
        let (Some(mut stdin), Some(stdout), Some(stderr)) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take())
        else {
            return Err(io::ErrorKind::BrokenPipe.into());
        };
        let ((requests, to_write), (read, replies)) = (channel::<String>(), sync_channel(1024));
        let last_errors = Arc::new(Mutex::new(VecDeque::new()));
        let kept = Arc::clone(&last_errors);
        let thread = std::thread::Builder::new;
        thread()
            .spawn(move || to_write.iter().try_for_each(|text| stdin.write_all(text.as_bytes())))?;
        thread().spawn(move || {
            lines(stdout, LONGEST_REPLY, false).try_for_each(|line| read.send(line))
        })?;
        let error_reader = thread().spawn(move || {
            for line in lines(stderr, 500, true) {
                let mut kept = kept.lock().unwrap_or_else(PoisonError::into_inner);
                kept.push_back(line);
                if kept.len() > ERROR_LINES {
                    kept.pop_front();
                }
            }
        })?;
        Ok(Self {
            child,
            requests: Some(requests),
            replies,
            last_errors,
            error_reader,
            has_answered: false,
        })
    }

    /// Waits up to `patience` for the child to end, or at least to close its standard error.
    fn wait(&self, patience: Duration) {
        let start = Instant::now();
        while !self.error_reader.is_finished() && start.elapsed() < patience {
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    /// Ends the child and all that it started, and says how it ended.
    fn end(&mut self) -> Option<std::process::ExitStatus> {
        let (mut at_risk, id) = (interrupt::at_risk(), self.child.id());
        // The child is not reaped until after this, so the number is still its group's.
        at_risk.groups.extract_if(.., |group| *group == id).for_each(interrupt::kill_group);
        let _ = self.child.kill();
        self.child.wait().ok()
    }

    fn complaint(mut self, what: Option<String>, request: &str) -> String {
        self.wait(if what.is_some() { Duration::from_millis(50) } else { GRACE });
        let status = self.end().map_or("unknown status".into(), |status| status.to_string());
        self.wait(GRACE);
        let what = what.unwrap_or_else(|| format!("ended ({status}) without a whole answer"));
        let errors = self.last_errors.lock().unwrap_or_else(PoisonError::into_inner);
        let heading = if errors.is_empty() { "" } else { "\n  its last error lines:" };
        format!(
            "the --exec command {what}\n  request: {request}{heading}{}",
            errors.iter().map(|line| format!("\n    {line}")).collect::<String>()
        )
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.end();
    }
}

impl Exec {
    pub(crate) fn new(command: &str, variables: usize, timeout: Option<Duration>) -> Self {
        Self {
            command: command.into(),
            variables,
            outputs: OnceLock::new(),
            timeout,
            idle: Mutex::default(),
            fault: OnceLock::new(),
        }
    }

    /// Learns the number of outputs from a first answer, unless it is `known`. Returns the probes used.
    pub(crate) fn count_outputs(&self, run: &Run, known: Option<usize>) -> Result<u64, Failure> {
        if let Some(outputs) = known {
            self.outputs.get_or_init(|| outputs);
            return Ok(0);
        }
        let mut sampler = Sampler::new(!run.options().seed_or_fresh());
        for probes in 1..=multivariate::Prober::PATIENCE as u64 {
            let zp =
                run.modulus.unwrap_or_else(|| sampler.prime(run.prime_bits.unwrap_or(PRIME_BITS)));
            let mut probe = Probes::new(zp, self.variables);
            probe.push(&sampler.units(&zp, self.variables));
            if !self.evaluate(&probe).map_err(Failure::no_result)?.failed(0) {
                return Ok(probes);
            }
        }
        Err(engine::Error::Undefined.into())
    }

    /// The next answer. The error says what the child did instead, or is `None` if it ended.
    fn reply(&self, worker: &mut Worker, zp: &Zp) -> Result<Option<Vec<u64>>, Option<String>> {
        static HINT: std::sync::Once = std::sync::Once::new();
        let start = Instant::now();
        let line = loop {
            match worker.replies.recv_timeout(Duration::from_millis(50)) {
                Ok(line) => break line,
                Err(RecvTimeoutError::Timeout) if self.fault.get().is_none() => {}
                Err(_) => return Err(None),
            }
            if let Some(timeout) = self.timeout.filter(|&timeout| start.elapsed() >= timeout) {
                let hint = if worker.has_answered {
                    ""
                } else {
                    "; does it flush its output after each line?"
                };
                return Err(Some(format!(
                    "gave no answer within the --timeout of {} s{hint}",
                    timeout.as_secs_f64()
                )));
            }
            if !worker.has_answered && start.elapsed() >= SILENCE {
                HINT.call_once(|| say("the --exec command has not answered yet; it must flush its output after each line"));
            }
        };
        worker.has_answered = true;
        let values = protocol::parse_reply(&line, zp, self.outputs.get().copied())
            .map_err(|what| Some(format!("answered with {what}")))?;
        values.iter().for_each(|values| _ = self.outputs.set(values.len()));
        Ok(values)
    }
}

impl BlackBox for Exec {
    fn variables(&self) -> usize {
        self.variables
    }

    fn outputs(&self) -> usize {
        self.outputs.get().copied().unwrap_or(0)
    }

    fn prime_bits(&self) -> u32 {
        PRIME_BITS
    }

    fn evaluate(&self, probes: &Probes) -> Result<Values, BoxError> {
        if let Some(fault) = self.fault.get() {
            return Err(fault.clone().into());
        }
        let idle = self.idle.lock().unwrap_or_else(PoisonError::into_inner).pop();
        let mut worker = idle
            .map_or_else(|| Worker::start(&self.command), Ok)
            .map_err(|error| format!("cannot start the --exec command: {error}"))?;
        let requests = protocol::requests(probes);
        // A child that has gone shows in its answers.
        let _ = worker.requests.as_ref().map(|sender| sender.send(requests.clone()));
        let mut rows = Vec::with_capacity(probes.len());
        for request in requests.lines() {
            match self.reply(&mut worker, probes.field()) {
                Ok(row) => rows.push(row),
                Err(what) => {
                    return Err(self
                        .fault
                        .get_or_init(|| worker.complaint(what, request))
                        .clone()
                        .into());
                }
            }
        }
        self.idle.lock().unwrap_or_else(PoisonError::into_inner).push(worker);
        let mut values = Values::new(probes.len(), self.outputs());
        rows.iter().enumerate().for_each(|(index, row)| values.set(index, row.as_deref()));
        Ok(values)
    }
}

impl Drop for Exec {
    fn drop(&mut self) {
        let (workers, start) =
            (self.idle.get_mut().unwrap_or_else(PoisonError::into_inner), Instant::now());
        workers.iter_mut().for_each(|worker| worker.requests = None);
        workers.iter().for_each(|worker| worker.wait(GRACE.saturating_sub(start.elapsed())));
    }
}
