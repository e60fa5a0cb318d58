//! What differs between operating systems: the shell, process groups and the limit on open files.

pub(super) use imp::{exit_of, kill_group, make_room_for, shell, terminate_group};

/// How a child that has exited did so.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Exit {
    Success,
    Failure,
}

#[cfg(unix)]
mod imp {
    use std::os::unix::process::CommandExt;
    use std::process::{Child, Command};

    use rustix::process::{self, Pid, Resource, Rlimit, Signal, WaitId, WaitIdOptions};

    use super::Exit;

    /// A copy's three pipes.
    const FILES_OF_A_COPY: u64 = 3;
    /// Room for the checkpoint, the result, and the other ends of the pipes while a copy starts.
    const OTHER_FILES: u64 = 32;
    /// What the limit is raised by beyond that, for the files of a host program or an MPI library.
    const SPARE_FILES: u64 = 512;

    /// The shell leads a process group of its own, so that all that it starts can be ended.
    pub(in super::super) fn shell(command: &str) -> Command {
        let mut shell = Command::new("sh");
        shell.args(["-c", command]).process_group(0);
        shell
    }

    /// Leaves the child unreaped, so that its number cannot pass to another process group.
    pub(in super::super) fn exit_of(child: &mut Child) -> Option<Exit> {
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        match process::waitid(WaitId::Pid(Pid::from_child(child)), options) {
            Ok(None) => None,
            Ok(Some(status)) if status.exit_status() != Some(0) => Some(Exit::Failure),
            // A host that ignores SIGCHLD leaves no status to read.
            _ => Some(Exit::Success),
        }
    }

    pub(in super::super) fn terminate_group(leader: &Child) {
        let _ = process::kill_process_group(Pid::from_child(leader), Signal::TERM);
    }

    pub(in super::super) fn kill_group(leader: &Child) {
        let _ = process::kill_process_group(Pid::from_child(leader), Signal::KILL);
    }

    /// Raises the soft limit on open files if this many copies come near it. Returns whether they fit.
    pub(in super::super) fn make_room_for(copies: usize) -> bool {
        let needed = FILES_OF_A_COPY * copies as u64 + OTHER_FILES;
        let Rlimit { current: Some(current), maximum } = process::getrlimit(Resource::Nofile)
        else {
            return true;
        };
        let wanted = (needed + SPARE_FILES).min(maximum.unwrap_or(u64::MAX));
        let raised = Rlimit { current: Some(wanted), maximum };
        let is_raised = current < wanted && process::setrlimit(Resource::Nofile, raised).is_ok();
        needed <= if is_raised { wanted } else { current }
    }
}

#[cfg(not(unix))]
mod imp {
    use std::process::{Child, Command};

    use super::Exit;

    pub(in super::super) fn shell(command: &str) -> Command {
        let mut shell = Command::new("cmd");
        shell.args(["/C", command]);
        shell
    }

    pub(in super::super) fn exit_of(child: &mut Child) -> Option<Exit> {
        let status = child.try_wait().ok()??;
        Some(if status.success() { Exit::Success } else { Exit::Failure })
    }

    pub(in super::super) fn terminate_group(_: &Child) {}

    pub(in super::super) fn kill_group(_: &Child) {}

    pub(in super::super) fn make_room_for(_: usize) -> bool {
        true
    }
}
