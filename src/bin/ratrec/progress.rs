//! A progress bar on a terminal, and plain lines in a log file.

use std::io::IsTerminal;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use ratrec::{Options, Progress};

/// A run shorter than this shows nothing.
const BAR_TICK: Duration = Duration::from_millis(250);
/// Log lines start this far apart, and the gap doubles up to the second.
const LOG_GAPS: [Duration; 2] = [Duration::from_secs(2), Duration::from_secs(60)];

static BAR: OnceLock<ProgressBar> = OnceLock::new();

/// Takes the bar off the terminal while `write` writes there.
pub(crate) fn make_room<T>(write: impl FnOnce() -> T) -> T {
    match BAR.get() {
        Some(bar) => bar.suspend(write),
        None => write(),
    }
}

/// Shows the latest progress until it is dropped.
pub(crate) struct Display {
    stop: Sender<()>,
    thread: Option<JoinHandle<()>>,
}

impl Display {
    pub(crate) fn start(options: &mut Options) -> Self {
        let latest = Arc::new(Mutex::new(None));
        let shared = Arc::clone(&latest);
        options.on_progress = Some(Arc::new(move |progress: &Progress| {
            *shared.lock().unwrap_or_else(PoisonError::into_inner) = Some(progress.clone());
        }));
        let (stop, stopped) = channel();
        let thread = std::thread::spawn(move || {
            let start = Instant::now();
            let is_terminal = std::io::stderr().is_terminal();
            let mut gap = if is_terminal { BAR_TICK } else { LOG_GAPS[0] };
            while stopped.recv_timeout(gap) == Err(RecvTimeoutError::Timeout) {
                let now = latest.lock().unwrap_or_else(PoisonError::into_inner).clone();
                let seconds = start.elapsed().as_secs_f64();
                let line =
                    now.as_ref().map_or("working on the input".into(), |now| line(now, seconds));
                if is_terminal {
                    draw(now.unwrap_or_default(), line);
                } else {
                    crate::failure::say(format_args!("[{seconds:.0} s] {line}"));
                    gap = (2 * gap).min(LOG_GAPS[1]);
                }
            }
            BAR.get().into_iter().for_each(ProgressBar::finish_and_clear);
        });
        Self { stop, thread: Some(thread) }
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        let _ = self.stop.send(());
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

/// The stage, what is done, and what the run expects to need still, so that a user can give up early.
fn line(progress: &Progress, seconds: f64) -> String {
    if let Some(activity) = &progress.activity {
        return activity.clone();
    }
    let Progress { stage, prime, finished, outputs, open, probes, .. } = progress;
    let rate = *probes as f64 / seconds;
    let mut line = format!(
        "{stage}, prime {}, {finished}/{outputs} outputs, {probes} probes, {rate:.1}/s, {open} open",
        prime.max(&1)
    );
    line.extend(progress.probes_left.map(|left| format!(", about {left} probes to go")));
    line.extend(progress.memory.map(|held| format!(", {} MB", held >> 20)));
    let needed = progress.memory_needed.filter(|&needed| Some(needed) > progress.memory);
    line.extend(needed.map(|needed| format!(" of about {}", needed >> 20)));
    line
}

fn draw(progress: Progress, line: String) {
    let bar = BAR.get_or_init(|| {
        let style = ProgressStyle::with_template("{spinner} [{bar:12}] {wide_msg}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        ProgressBar::new(1).with_style(style.progress_chars("=> "))
    });
    bar.set_length(progress.outputs.max(1) as u64);
    bar.set_position(progress.finished.max(progress.outputs.saturating_sub(progress.open)) as u64);
    bar.set_message(line);
    bar.tick();
}
