//! A log of probes on disk. A run's points follow from its seed and the answers so far, so running
//! again with the answers from the log resumes it.
//!
//! The folder holds `header` (and a copy, `header.copy`), `probes` and `lock`. All numbers in
//! `probes` are little-endian. Each record is: the 8 bytes of [`RECORD_MARK`]; the number of points
//! and a CRC-32 of what follows, as `u32`; the prime; and for each point its coordinates and its
//! values as `u64`, with all values 2^64 − 1 for a failed point.

use std::fs::{self, File};
use std::hash::BuildHasher;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use ffield::{BlackBox, BoxError, Probes, Values};
use rustc_hash::FxHashMap;

const FORMAT: &str = "ratrec checkpoint";
const VERSION: u32 = 1;
/// No field element has its top bit set, so a search for the next record cannot stop inside one.
const RECORD_MARK: [u8; 8] = *b"\xfeprobes\xfe";
const FAILED: u64 = u64::MAX;
/// Damage costs a whole record, so records are kept short.
const RECORD_BYTES: usize = 1 << 16;
/// A kill loses nothing that was written; a power cut loses at most this much.
const SYNC_INTERVAL: Duration = Duration::from_secs(1);
/// A child that a killed run was just starting holds the lock until its own program is loaded.
const LOCK_PATIENCE: Duration = Duration::from_secs(2);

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
}

#[derive(Clone, Debug, PartialEq)]
struct Header {
    problem: String,
    variables: usize,
    outputs: usize,
    seed: u64,
}

impl Header {
    fn text(&self) -> String {
        let Self { problem, variables, outputs, seed } = self;
        let body = format!(
            "{FORMAT} {VERSION}\nproblem {problem}\nvariables {variables}\noutputs {outputs}\nseed {seed}\n"
        );
        format!("{body}crc32 {}\n", crc32fast::hash(body.as_bytes()))
    }

    /// The version, and the header if that is this release's. `None` if it is damaged.
    fn parse(text: &str) -> Option<(u32, Option<Self>)> {
        let (body, checksum) = text.rsplit_once("crc32 ")?;
        (checksum.trim_end().parse() == Ok(crc32fast::hash(body.as_bytes()))).then_some(())?;
        let field =
            |name: &str| body.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(' '));
        let header = || {
            let (variables, outputs) =
                (field("variables")?.parse().ok()?, field("outputs")?.parse().ok()?);
            Some(Self {
                problem: field("problem")?.to_string(),
                variables,
                outputs,
                seed: field("seed")?.parse().ok()?,
            })
        };
        Some((field(FORMAT)?.parse().ok()?, header()))
    }

    fn read(folder: &Path) -> Result<Option<Self>, CheckpointError> {
        let paths = ["header", "header.copy"].map(|name| folder.join(name));
        match paths.iter().find_map(|path| Self::parse(&fs::read_to_string(path).ok()?)) {
            Some((VERSION, Some(header))) => Ok(Some(header)),
            Some((version, _)) if version != VERSION => {
                Err(CheckpointError::Version(folder.into(), version))
            }
            _ if paths[0].exists() || folder.join("probes").exists() => {
                Err(CheckpointError::Header(folder.into()))
            }
            _ => Ok(None),
        }
    }

    fn write(&self, folder: &Path) -> io::Result<()> {
        for name in ["header", "header.copy"] {
            let mut file = File::create(folder.join("header.new"))?;
            file.write_all(self.text().as_bytes())?;
            file.sync_all()?;
            fs::rename(folder.join("header.new"), folder.join(name))?;
        }
        Ok(())
    }
}

#[derive(Debug)]
struct Log {
    file: File,
    synced: Instant,
    /// Where each point of an earlier run stands, by a hash of its prime and coordinates. The values
    /// stay on disk, as they may not fit in memory.
    index: FxHashMap<u64, u64>,
}

/// A folder of probes, locked for one run at a time. It is valid after a kill at any moment, and
/// damage to the log costs only the records that it touches.
#[derive(Debug)]
pub struct Checkpoint {
    folder: PathBuf,
    header: Header,
    log: Mutex<Log>,
    hasher: std::hash::RandomState,
    damaged_bytes: u64,
    _lock: File,
}

impl Checkpoint {
    /// The number of outputs that the checkpoint in `folder` has, if there is one.
    pub fn stored_outputs(folder: &Path) -> Option<usize> {
        Some(Header::read(folder).ok()??.outputs)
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
        let wanted =
            Header { problem: problem.escape_debug().to_string(), variables, outputs, seed };
        let read = || match Header::read(folder)? {
            Some(found) if (Header { seed, ..found.clone() }) != wanted => {
                Err(CheckpointError::OtherProblem(folder.into()))
            }
            found => Ok(found),
        };
        read()?;
        fs::create_dir_all(folder).map_err(failed)?;
        let append = |name: &str| {
            File::options().create(true).read(true).append(true).open(folder.join(name))
        };
        let lock = append("lock").map_err(failed)?;
        acquire(&lock).map_err(|error| match error {
            fs::TryLockError::WouldBlock => CheckpointError::Locked(folder.into()),
            fs::TryLockError::Error(error) => failed(error),
        })?;
        let header = match read()? {
            Some(header) => header,
            None => wanted.write(folder).map(|()| wanted.clone()).map_err(failed)?,
        };
        let log = Mutex::new(Log {
            file: append("probes").map_err(failed)?,
            synced: Instant::now(),
            index: FxHashMap::default(),
        });
        let mut checkpoint = Self {
            folder: folder.into(),
            header,
            log,
            hasher: Default::default(),
            damaged_bytes: 0,
            _lock: lock,
        };
        checkpoint.damaged_bytes = checkpoint.index_records().map_err(failed)?;
        Ok(checkpoint)
    }

    /// The seed that the checkpoint was started with. Only a run with this seed asks for its points.
    pub fn seed(&self) -> u64 {
        self.header.seed
    }

    /// The number of points that can be looked up.
    pub fn stored(&self) -> usize {
        self.log().index.len()
    }

    /// How much of the log was torn or corrupt when it was opened, and was passed over.
    pub fn damaged_bytes(&self) -> u64 {
        self.damaged_bytes
    }

    fn log(&self) -> MutexGuard<'_, Log> {
        self.log.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The words of a point. There is always one for a value, so that a failure can be marked.
    fn point_words(&self) -> usize {
        self.header.variables + self.header.outputs.max(1)
    }

    fn key(&self, prime: u64, point: &[u64]) -> u64 {
        self.hasher.hash_one((prime, point))
    }

    /// Indexes every sound record, and returns the length of the rest.
    fn index_records(&self) -> io::Result<u64> {
        let Log { file, index, .. } = &mut *self.log();
        let (length, width) = (file.metadata()?.len(), 8 * self.point_words() as u64);
        let (mut reader, mut position, mut sound) = (BufReader::new(file), 0, 0);
        while position + 24 <= length {
            let mut head = [0; 16];
            reader.read_exact(&mut head)?;
            let [mark, sizes] = [0, 1].map(|word| words(&head).nth(word).unwrap_or(0));
            let size = (sizes & 0xffff_ffff).saturating_mul(width).saturating_add(8);
            let mut body = Vec::new();
            if mark.to_le_bytes() == RECORD_MARK
                && size <= (length - position - 16).min(RECORD_BYTES as u64 + width + 8)
            {
                reader.by_ref().take(size).read_to_end(&mut body)?;
            }
            if body.is_empty() || u64::from(crc32fast::hash(&body)) != sizes >> 32 {
                reader.seek_relative(-15 - body.len() as i64)?;
                position += reader.skip_until(RECORD_MARK[0])? as u64;
                reader.seek_relative(-1)?;
                continue;
            }
            let body: Vec<u64> = words(&body).collect();
            for (point, offset) in
                body[1..].chunks(self.point_words()).zip((position + 24..).step_by(width as usize))
            {
                index.insert(self.key(body[0], &point[..self.header.variables]), offset);
            }
            (position, sound) = (position + 16 + size, sound + 16 + size);
        }
        Ok(length - sound)
    }

    /// The stored values at `probes`, and the indices of the points that are not stored.
    pub fn look_up(&self, probes: &Probes) -> Result<(Values, Vec<usize>), CheckpointError> {
        let (mut values, mut missing) =
            (Values::new(probes.len(), self.header.outputs), Vec::new());
        let (mut log, mut bytes) = (self.log(), vec![0; 8 * self.point_words()]);
        for index in 0..probes.len() {
            let point = probes.point(index);
            let mut stored: Vec<u64> = Vec::new();
            if let Some(&offset) = log.index.get(&self.key(probes.field().modulus(), &point)) {
                let read = log
                    .file
                    .seek(SeekFrom::Start(offset))
                    .and_then(|_| log.file.read_exact(&mut bytes));
                read.map_err(|error| CheckpointError::Io(self.folder.clone(), error))?;
                stored.extend(words(&bytes));
            }
            match stored.strip_prefix(&point[..]) {
                Some([FAILED, ..]) => values.set(index, None),
                Some(row @ [_, ..]) => values.set(index, row.get(..self.header.outputs)),
                _ => missing.push(index),
            }
        }
        Ok((values, missing))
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
        assert_eq!(
            (probes.variables(), values.outputs(), values.len()),
            (self.header.variables, self.header.outputs, probes.len())
        );
        let (prime, width) = (probes.field().modulus(), 8 * self.point_words());
        let (mut bytes, mut keys, indices) =
            (Vec::new(), Vec::new(), (0..probes.len()).collect::<Vec<usize>>());
        for record in indices.chunks(RECORD_BYTES.div_ceil(width)) {
            let mut body = prime.to_le_bytes().to_vec();
            for &index in record {
                let (mut point, row) = (probes.point(index), values.point(index));
                keys.extend(
                    is_indexed
                        .then(|| (self.key(prime, &point), (bytes.len() + 16 + body.len()) as u64)),
                );
                point.extend(row.iter().flatten().map(|&value| probes.field().reduce(value)));
                point.resize(self.point_words(), if row.is_some() { 0 } else { FAILED });
                body.extend(point.into_iter().flat_map(u64::to_le_bytes));
            }
            bytes.extend(RECORD_MARK);
            bytes.extend(
                [record.len() as u32, crc32fast::hash(&body)]
                    .into_iter()
                    .flat_map(u32::to_le_bytes),
            );
            bytes.extend(body);
        }
        let append = |log: &mut Log| {
            let end = log.file.seek(SeekFrom::End(0))?;
            log.file.write_all(&bytes).inspect_err(|_| _ = log.file.set_len(end))?;
            log.index.extend(keys.into_iter().map(|(key, offset)| (key, end + offset)));
            if log.synced.elapsed() >= SYNC_INTERVAL {
                log.file.sync_data()?;
                log.synced = Instant::now();
            }
            Ok(())
        };
        append(&mut self.log()).map_err(|error| CheckpointError::Io(self.folder.clone(), error))
    }

    /// Waits for a write in progress, and makes sure that everything is on the disk.
    pub fn sync(&self) -> Result<(), CheckpointError> {
        self.log().file.sync_data().map_err(|error| CheckpointError::Io(self.folder.clone(), error))
    }

    /// A black box that answers from the log where it can, and logs what `inner` adds.
    pub fn around<'a>(&'a self, inner: &'a dyn BlackBox) -> impl BlackBox + 'a {
        Logged { checkpoint: self, inner }
    }
}

fn acquire(lock: &File) -> Result<(), fs::TryLockError> {
    let start = Instant::now();
    loop {
        match lock.try_lock() {
            Err(fs::TryLockError::WouldBlock) if start.elapsed() < LOCK_PATIENCE => {
                std::thread::sleep(Duration::from_millis(10))
            }
            outcome => return outcome,
        }
    }
}

fn words(bytes: &[u8]) -> impl Iterator<Item = u64> {
    bytes.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word))
}

struct Logged<'a> {
    checkpoint: &'a Checkpoint,
    inner: &'a dyn BlackBox,
}

impl BlackBox for Logged<'_> {
    fn variables(&self) -> usize {
        self.inner.variables()
    }

    fn outputs(&self) -> usize {
        self.inner.outputs()
    }

    fn prime_bits(&self) -> u32 {
        self.inner.prime_bits()
    }

    fn prime_bits_for(&self, points: usize) -> u32 {
        self.inner.prime_bits_for(points)
    }

    fn lanes(&self) -> usize {
        self.inner.lanes()
    }

    /// The caller sizes its calls by their speed, which says nothing of the inner box while answers
    /// come from the log. So new points go in pieces that start small and are saved one by one.
    fn evaluate(&self, probes: &Probes) -> Result<Values, BoxError> {
        let (mut values, missing) = self.checkpoint.look_up(probes)?;
        let (mut left, mut size) = (&missing[..], self.lanes().max(1));
        while let Some(piece) =
            left.split_off(..size.min(left.len())).filter(|piece| !piece.is_empty())
        {
            let (start, part) = (Instant::now(), probes.select(piece));
            let found = crate::source::validate(
                self.inner.evaluate(&part)?,
                &part,
                self.checkpoint.header.outputs,
            )?;
            self.checkpoint.record(&part, &found, false)?;
            piece
                .iter()
                .enumerate()
                .for_each(|(new, &index)| values.set(index, found.point(new).as_deref()));
            let fitting = size as f64 * crate::source::LONGEST_CALL.as_secs_f64()
                / start.elapsed().as_secs_f64();
            size = (fitting as usize).clamp(1, 64 * size).max(self.lanes());
        }
        Ok(values)
    }
}
