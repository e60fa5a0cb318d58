//! A progress bar on a terminal, and plain lines in a log file.

use std::io::IsTerminal;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use engine::Progress;
use indicatif::{ProgressBar, ProgressStyle};

/// A run shorter than this shows nothing.
const BAR_TICK: Duration = Duration::from_millis(250);
/// Log lines start this far apart, and the gap doubles up to the second.
const LOG_GAPS: [Duration; 2] = [Duration::from_secs(2), Duration::from_secs(60)];

/// Shows the latest progress until it is dropped.
pub(crate) struct Display {
    stop: Sender<()>,
    thread: Option<JoinHandle<()>>,
}

impl Display {
    pub(crate) fn start(options: &mut engine::Options) -> Self {
        let (latest, (stop, stopped)) = (Arc::new(Mutex::new(Progress::default())), channel());
        let shared = Arc::clone(&latest);
        options.on_progress = Some(Arc::new(move |progress: &Progress| {
            *shared.lock().unwrap_or_else(PoisonError::into_inner) = progress.clone();
        }));
        let thread = std::thread::spawn(move || {
            let (start, is_terminal, mut bar) =
                (Instant::now(), std::io::stderr().is_terminal(), None::<ProgressBar>);
            let mut gap = if is_terminal { BAR_TICK } else { LOG_GAPS[0] };
            while stopped.recv_timeout(gap) == Err(RecvTimeoutError::Timeout) {
                let now = latest.lock().unwrap_or_else(PoisonError::into_inner).clone();
                let (seconds, Progress { stage, prime, finished, outputs, probes, .. }) =
                    (start.elapsed().as_secs_f64(), now);
                let rate = probes as f64 / seconds;
                let line = format!(
                    "{stage}, prime {}, {finished}/{outputs} outputs, {probes} probes, {rate:.1}/s",
                    prime.max(1)
                );
                if is_terminal {
                    let style = || {
                        ProgressStyle::with_template("{spinner} [{bar:12}] {wide_msg}")
                            .unwrap_or_else(|_| ProgressStyle::default_bar())
                    };
                    let bar = bar.get_or_insert_with(|| {
                        ProgressBar::new(1).with_style(style().progress_chars("=> "))
                    });
                    bar.set_length(outputs.max(1) as u64);
                    bar.set_position(finished as u64);
                    bar.set_message(line);
                    bar.tick();
                } else {
                    crate::failure::say(format_args!("[{seconds:.0} s] {line}"));
                    gap = (2 * gap).min(LOG_GAPS[1]);
                }
            }
            bar.iter().for_each(ProgressBar::finish_and_clear);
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
