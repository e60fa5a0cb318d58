//! Keeps a folder for one run at a time, and frees it however that run ends.
//!
//! The system's lock on the file `lock` does that. Cluster file systems may not have one. There the
//! holder keeps rewriting a file `lease`, and a lease that stands still is that of a run that has died.

use std::fs::{self, File, TryLockError};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// A child that a killed run was just starting holds the lock until its own program is loaded.
const PATIENCE: Duration = Duration::from_secs(2);
const POLL: Duration = Duration::from_millis(10);
/// How often a lease is renewed.
const BEAT: Duration = Duration::from_millis(500);
/// A lease that has missed this many beats is dead. Its contents tell, as the clocks of two machines
/// need not agree.
const MISSED_BEATS: u32 = 10;

#[derive(Debug)]
pub(super) enum Lock {
    System {
        _file: File,
    },
    /// The mutex only keeps a checkpoint unwind-safe, which a thread's handle is not.
    Leased {
        _lease: Mutex<Lease>,
    },
}

impl Lock {
    /// `None` if another run has the folder.
    pub(super) fn acquire(folder: &Path) -> io::Result<Option<Self>> {
        Self::acquire_by(folder, File::try_lock, BEAT)
    }

    fn acquire_by(
        folder: &Path,
        try_lock: impl Fn(&File) -> Result<(), TryLockError>,
        beat: Duration,
    ) -> io::Result<Option<Self>> {
        let file =
            File::options().create(true).read(true).append(true).open(folder.join("lock"))?;
        let start = Instant::now();
        loop {
            match try_lock(&file) {
                Ok(()) => return Ok(Some(Self::System { _file: file })),
                Err(TryLockError::WouldBlock) if start.elapsed() < PATIENCE => thread::sleep(POLL),
                Err(TryLockError::WouldBlock) => return Ok(None),
                // Lustre, NFS and FUSE each have their own code for "no locks here".
                Err(TryLockError::Error(_)) => {
                    let lease = Lease::acquire(folder.join("lease"), beat)?;
                    return Ok(lease.map(|lease| Self::Leased { _lease: Mutex::new(lease) }));
                }
            }
        }
    }
}

#[derive(Debug)]
pub(super) struct Lease {
    path: PathBuf,
    /// What the file starts with while it is this holder's.
    holder: String,
    stop: Sender<()>,
    renewer: Option<JoinHandle<()>>,
}

impl Lease {
    fn acquire(path: PathBuf, beat: Duration) -> io::Result<Option<Self>> {
        let mut was_taken_over = false;
        let file = loop {
            match File::create_new(&path) {
                Ok(file) => break file,
                Err(error) if error.kind() != io::ErrorKind::AlreadyExists => return Err(error),
                Err(_) if is_renewed(&path, beat) => return Ok(None),
                Err(_) => {
                    was_taken_over = true;
                    fs::remove_file(&path).or_else(|error| match error.kind() {
                        io::ErrorKind::NotFound => Ok(()),
                        _ => Err(error),
                    })?;
                }
            }
        };
        let lease = Self::hold(path, file, beat)?;
        // Two runs may have found the same lease dead. The file is then the later one's.
        if was_taken_over {
            thread::sleep(beat);
        }
        Ok(lease.is_held().then_some(lease))
    }

    fn hold(path: PathBuf, mut file: File, beat: Duration) -> io::Result<Self> {
        let holder = format!("{:016x}", RandomState::new().hash_one(std::process::id()));
        let name = holder.clone();
        let mut renew = move |count: u64| {
            file.rewind()?;
            file.write_all(format!("{name} {count:020}\n").as_bytes())?;
            // Until then, another machine may not see it.
            file.sync_data()
        };
        renew(0)?;
        let (stop, stopped) = channel();
        let renewer = thread::Builder::new().spawn(move || {
            let mut count = 0;
            while stopped.recv_timeout(beat) == Err(RecvTimeoutError::Timeout) {
                count += 1;
                // A disk that fails here fails the log too, which reports it.
                let _ = renew(count);
            }
        })?;
        Ok(Self { path, holder, stop, renewer: Some(renewer) })
    }

    fn is_held(&self) -> bool {
        fs::read(&self.path).is_ok_and(|contents| contents.starts_with(self.holder.as_bytes()))
    }
}

/// Watches a lease until it changes, is given up, or has stood still for too long.
fn is_renewed(path: &Path, beat: Duration) -> bool {
    let first = fs::read(path).ok();
    for _ in 0..MISSED_BEATS {
        thread::sleep(beat);
        match fs::read(path) {
            Err(_) => return false,
            Ok(now) if Some(&now) != first.as_ref() => return true,
            Ok(_) => {}
        }
    }
    false
}

impl Drop for Lease {
    fn drop(&mut self) {
        let _ = self.stop.send(());
        let _ = self.renewer.take().map(JoinHandle::join);
        if self.is_held() {
            let _ = fs::remove_file(&self.path);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn without_system_locks(folder: &Path, beat_in_ms: u64) -> Option<Lock> {
        let refuse = |_: &File| Err(TryLockError::Error(io::ErrorKind::Unsupported.into()));
        Lock::acquire_by(folder, refuse, Duration::from_millis(beat_in_ms)).unwrap()
    }

    #[test]
    fn a_lease_keeps_out_a_second_run_until_it_is_dropped() {
        let folder = tempfile::tempdir().unwrap();
        let first = without_system_locks(folder.path(), 10).unwrap();
        assert!(without_system_locks(folder.path(), 500).is_none());
        drop(first);
        assert!(!folder.path().join("lease").exists());
        assert!(without_system_locks(folder.path(), 10).is_some());
    }

    #[test]
    fn the_lease_of_a_killed_run_is_taken_over() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("lease"), "0123456789abcdef 00000000000000000007\n").unwrap();
        assert!(without_system_locks(folder.path(), 10).is_some());
    }
}
