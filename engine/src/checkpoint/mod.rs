//! A log of probes on disk. A run's points follow from its seed, its plan and the answers so far, so
//! running again with the answers from the log resumes it.
//!
//! The folder holds a [`header`], a [`lock`], and `probes`, the [`log`] of [`record`]s. A checkpoint
//! keeps the version that it was started with.

mod around;
mod header;
mod lock;
mod log;
mod record;
mod selection;
mod version_1;

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use ffield::{BlackBox, Probes, Replay, Values};

use self::header::Header;
pub(crate) use self::header::plan_numbered;
use self::lock::Lock;
use self::log::Log;
use self::record::Layout;
use self::version_1::Notice;
pub(crate) use self::version_1::open_version_1;
use crate::source::lock;

/// Why a checkpoint cannot be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CheckpointError {
    /// Reading or writing failed, as on a full disk. What was saved before stays valid.
    #[error("checkpoint {0}: {1}")]
    Io(PathBuf, #[source] io::Error),
    /// Another process has it open.
    #[error("checkpoint {0} is in use by another run")]
    Locked(PathBuf),
    /// It was made for another black box.
    #[error("checkpoint {0} belongs to another problem; use another folder")]
    OtherProblem(PathBuf),
    /// It was written by a later release.
    #[error("checkpoint {0} has format version {1}, which needs a later ratrec")]
    Version(PathBuf, u32),
    /// Both copies of its header are damaged, or the folder is something else.
    #[error("{0} has no readable checkpoint header")]
    Header(PathBuf),
    /// It was started with this seed, and the options have another.
    #[error("checkpoint {0} was started with the seed {1}; give that seed or none")]
    OtherSeed(PathBuf, u64),
    /// Its points were chosen by the rules of a later release.
    #[error("checkpoint {0} chooses its points by plan {1}, which needs a later ratrec")]
    Plan(PathBuf, u32),
}

/// A folder of probes, locked for one run at a time. It is valid after a kill at any moment, and
/// damage to the log costs only the records that it touches. The crate's front page has an example.
#[derive(Debug)]
pub struct Checkpoint {
    folder: PathBuf,
    header: Header,
    layout: Layout,
    log: Mutex<Log>,
    damaged_bytes: u64,
    _notice: Option<Notice>,
    _lock: Lock,
}

impl Checkpoint {
    /// The number of outputs that the checkpoint in `folder` has, if there is one.
    pub fn stored_outputs(folder: &Path) -> Option<usize> {
        Some(Header::read(folder).ok()??.outputs)
    }

    /// The format version of the checkpoint in `folder`, if there is one. Resuming does not change it.
    pub fn stored_version(folder: &Path) -> Option<u32> {
        Some(Header::read(folder).ok()??.version)
    }

    /// Opens the checkpoint in `folder`, or starts one with this `seed`.
    ///
    /// `problem` identifies the black box in one line, such as a hash of its definition. The
    /// checkpoint of another is refused and left untouched.
    pub fn open(
        folder: &Path,
        problem: &str,
        variables: usize,
        outputs: usize,
        seed: u64,
    ) -> Result<Self, CheckpointError> {
        let failed = |error: io::Error| CheckpointError::Io(folder.into(), error);
        let fresh = Header::new(problem, variables, outputs, seed);
        let read_header = || match Header::read(folder)? {
            Some(found) if !found.has_problem_of(&fresh) => {
                Err(CheckpointError::OtherProblem(folder.into()))
            }
            found => Ok(found),
        };
        // Once before anything is written, and again when no other run can be starting here.
        read_header()?;
        create_folder(folder).map_err(failed)?;
        let lock = Lock::acquire(folder).map_err(failed)?;
        let lock = lock.ok_or_else(|| CheckpointError::Locked(folder.into()))?;
        let header = match read_header()? {
            Some(header) => header,
            None => {
                fresh.write(folder).map_err(failed)?;
                fresh
            }
        };
        let layout = Layout { version: header.version, variables, outputs };
        let (log, damaged_bytes) = Log::open(&folder.join("probes"), layout).map_err(failed)?;
        sync_folder(folder).map_err(failed)?;
        let notice = (header.version == 1).then(|| Notice::post(replay(&header, &log), layout));
        Ok(Self {
            folder: folder.into(),
            header,
            layout,
            log: Mutex::new(log),
            damaged_bytes,
            _notice: notice,
            _lock: lock,
        })
    }

    /// The seed that the checkpoint was started with. Only a run with this seed asks for its points;
    /// [`Options::follow`](crate::Options::follow) sees to that.
    pub fn seed(&self) -> u64 {
        self.header.seed
    }

    /// The folder that it is in.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The number of points that can be looked up.
    pub fn stored(&self) -> usize {
        lock(&self.log).points()
    }

    /// How much of the log was torn or corrupt when it was opened, and was passed over.
    pub fn damaged_bytes(&self) -> u64 {
        self.damaged_bytes
    }

    /// The stored values at `probes`, and the indices of the points that are not stored with all outputs.
    pub fn look_up(&self, probes: &Probes) -> Result<(Values, Vec<usize>), CheckpointError> {
        self.look_up_some(probes, &self.all_outputs())
    }

    /// [`Checkpoint::look_up`] for only the outputs with the ascending indices `wanted`.
    pub fn look_up_some(
        &self,
        probes: &Probes,
        wanted: &[usize],
    ) -> Result<(Values, Vec<usize>), CheckpointError> {
        lock(&self.log).look_up(probes, wanted).map_err(|error| self.failed(error))
    }

    /// Appends probes to the log. They are found by [`Checkpoint::look_up`] if `is_indexed`, or
    /// else once the checkpoint is opened again, which saves memory.
    ///
    /// # Panics
    /// If the values are not those of the probes, for the checkpoint's variables and outputs.
    pub fn record(
        &self,
        probes: &Probes,
        values: &Values,
        is_indexed: bool,
    ) -> Result<(), CheckpointError> {
        self.record_some(probes, &self.all_outputs(), values, is_indexed)
    }

    /// The same for some ascending `outputs`, which in version 1 must be all.
    fn record_some(
        &self,
        probes: &Probes,
        outputs: &[usize],
        values: &Values,
        is_indexed: bool,
    ) -> Result<(), CheckpointError> {
        assert_eq!(
            (probes.variables(), values.outputs(), values.len()),
            (self.header.variables, outputs.len(), probes.len()),
            "the values must be those of the probes, in the checkpoint's variables and outputs"
        );
        let bytes = self.layout.encode(probes, outputs, values);
        lock(&self.log).append(&bytes, is_indexed).map_err(|error| self.failed(error))
    }

    /// Waits for a write in progress, and makes sure that everything is on the disk.
    pub fn sync(&self) -> Result<(), CheckpointError> {
        lock(&self.log).sync().map_err(|error| self.failed(error))
    }

    /// A black box that answers from the log where it can, and logs what `inner` adds. A run on it
    /// takes the checkpoint's seed, unless its options give one.
    pub fn around<'a>(&'a self, inner: &'a dyn BlackBox) -> impl BlackBox + 'a {
        around::Logged { checkpoint: self, inner }
    }

    pub(crate) fn replay(&self) -> Replay {
        replay(&self.header, &lock(&self.log))
    }

    fn all_outputs(&self) -> Vec<usize> {
        (0..self.header.outputs).collect()
    }

    fn failed(&self, error: io::Error) -> CheckpointError {
        CheckpointError::Io(self.folder.clone(), error)
    }
}

fn replay(header: &Header, log: &Log) -> Replay {
    let mut replay = Replay::default();
    replay.seed = header.seed;
    replay.plan = header.plan;
    replay.primes = log.primes().to_vec();
    replay
}

/// Creates a folder and those above it, so that they outlast a power cut.
fn create_folder(folder: &Path) -> io::Result<()> {
    let folder = std::path::absolute(folder)?;
    let missing = folder.ancestors().take_while(|path| !path.exists()).count();
    fs::create_dir_all(&folder)?;
    folder.ancestors().skip(1).take(missing).try_for_each(sync_folder)
}

/// Puts the names in a folder on the disk, which syncing the files does not.
fn sync_folder(folder: &Path) -> io::Result<()> {
    // Windows cannot open a folder, and some file systems cannot sync one. Nothing more can be done.
    let Ok(handle) = File::open(folder) else { return Ok(()) };
    handle.sync_all().or_else(|error| match error.kind() {
        io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported => Ok(()),
        _ => Err(error),
    })
}
