//! Ctrl-C and SIGTERM: end the children, save, and exit.

use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError};

use engine::Checkpoint;

use crate::failure::say;

pub(crate) struct AtRisk {
    /// The process groups of the `--exec` commands that are running.
    pub(crate) groups: Vec<u32>,
    pub(crate) checkpoint: Option<Arc<Checkpoint>>,
}

/// What an interrupt must see to. The handler keeps the lock until the process ends, so a thread that
/// finds its child dead blocks here and does not report that as a fault.
pub(crate) fn at_risk() -> MutexGuard<'static, AtRisk> {
    static AT_RISK: Mutex<AtRisk> = Mutex::new(AtRisk { groups: Vec::new(), checkpoint: None });
    static HANDLER: Once = Once::new();
    let save_and_exit = || {
        let at_risk = AT_RISK.lock().unwrap_or_else(PoisonError::into_inner);
        at_risk.groups.iter().copied().for_each(kill_group);
        match at_risk.checkpoint.as_ref().map(|checkpoint| checkpoint.sync()) {
            Some(Ok(())) => {
                say("ratrec: interrupted; the same command resumes from the checkpoint")
            }
            Some(Err(error)) => say(format_args!("ratrec: interrupted; {error}")),
            None => say("ratrec: interrupted"),
        }
        std::process::exit(1);
    };
    HANDLER.call_once(|| on_interrupt(save_and_exit));
    AT_RISK.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Kills a child that leads a process group, and all that it started.
pub(crate) fn kill_group(leader: u32) {
    #[cfg(unix)]
    if let Some(group) = rustix::process::Pid::from_raw(leader as i32) {
        let _ = rustix::process::kill_process_group(group, rustix::process::Signal::KILL);
    }
    #[cfg(not(unix))]
    let _ = leader;
}

/// SIGHUP is left alone, so that `nohup` works. Without a handler a run still works too: the log is
/// valid after any end, and children stop at the end of their input.
fn on_interrupt(action: impl FnOnce() + Send + 'static) {
    #[cfg(unix)]
    if let Ok(mut signals) = signal_hook::iterator::Signals::new([
        signal_hook::consts::SIGINT,
        signal_hook::consts::SIGTERM,
    ]) {
        std::thread::spawn(move || signals.forever().next().map(|_| action()));
    }
    #[cfg(not(unix))]
    let _ = action;
}
