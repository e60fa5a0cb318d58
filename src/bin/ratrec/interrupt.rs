//! Ctrl-C and SIGTERM: save, end the children, and exit.

use std::sync::{Arc, Mutex, MutexGuard, Once, OnceLock, PoisonError, Weak};
use std::time::Duration;

use ratrec::Checkpoint;
use ratrec::external::{Children, Settings};

use crate::black_boxes::ranks;
use crate::failure::say;

/// It is weak so that the end of the job frees the folder.
static CHECKPOINT: Mutex<Weak<Checkpoint>> = Mutex::new(Weak::new());
/// The copies of the `--exec` command, and how long they have to end.
static CHILDREN: OnceLock<(Children, Duration)> = OnceLock::new();

pub(crate) fn watch_checkpoint(checkpoint: &Arc<Checkpoint>) {
    *hold_off() = Arc::downgrade(checkpoint);
    listen();
}

pub(crate) fn watch_children(settings: &Settings) {
    CHILDREN.get_or_init(|| (settings.children.clone(), settings.grace));
    listen();
}

/// Delays an interrupt while the guard lives. Once one is under way this never returns, so a thread
/// that calls it cannot report the interrupt's effects as faults.
pub(crate) fn hold_off() -> MutexGuard<'static, Weak<Checkpoint>> {
    CHECKPOINT.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Ends the run from any thread. The checkpoint comes first, as a batch system's kill may follow soon.
pub(crate) fn save_and_exit(cause: &str) -> ! {
    let checkpoint = hold_off();
    match checkpoint.upgrade().map(|checkpoint| checkpoint.sync()) {
        Some(Ok(())) => {
            say(format_args!("ratrec: {cause}; the same command resumes from the checkpoint"))
        }
        Some(Err(error)) => say(format_args!("ratrec: {cause}; {error}")),
        None => say(format_args!("ratrec: {cause}")),
    }
    if let Some((children, grace)) = CHILDREN.get() {
        children.end(*grace);
    }
    ranks::abort()
}

/// SIGHUP is left alone, so that `nohup` works. Without a handler a run still works too: the log is
/// valid after any end, and children stop at the end of their input.
pub(crate) fn listen() {
    static HANDLER: Once = Once::new();
    HANDLER.call_once(|| {
        #[cfg(unix)]
        {
            use signal_hook::consts::{SIGINT, SIGTERM};
            let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]) else {
                return;
            };
            std::thread::spawn(move || {
                let mut signals = signals.forever();
                signals.next();
                std::thread::spawn(|| save_and_exit("interrupted"));
                // A second Ctrl-C says not to wait. Launchers repeat SIGTERM without meaning that.
                signals.find(|&signal| signal == SIGINT);
                if let Some((children, _)) = CHILDREN.get() {
                    children.end(Duration::ZERO);
                }
            });
        }
    });
}
