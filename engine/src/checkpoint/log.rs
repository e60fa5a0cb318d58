//! The file `probes`, and an index of its points. The values stay on disk, as they may not fit in
//! memory.

use std::fs::File;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, BufRead, BufReader, Cursor, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use ffield::{Probes, Values};
use rustc_hash::FxHashMap;

use super::record::{FAILED, HEAD_BYTES, Layout, MARK, Record, WORD, words};
use super::selection::Selection;

/// A kill loses nothing that was written; a power cut loses at most this much.
const SYNC_INTERVAL: Duration = Duration::from_secs(1);

#[derive(Debug)]
pub(super) struct Log {
    file: File,
    synced: Instant,
    index: Index,
}

#[derive(Debug)]
struct Index {
    layout: Layout,
    hasher: RandomState,
    /// The latest row of each point, by a hash of its prime and coordinates.
    latest: FxHashMap<u64, Row>,
    /// The earlier rows of points that were evaluated again, for other outputs.
    earlier: FxHashMap<u64, Vec<Row>>,
    selections: Vec<Selection>,
    /// In the order of their first use.
    primes: Vec<u64>,
}

#[derive(Clone, Copy, Debug)]
struct Row {
    offset: u64,
    /// An index into [`Index::selections`].
    selection: usize,
}

impl Log {
    /// Opens or starts a log, and returns it with the number of bytes that are in no sound record.
    pub(super) fn open(path: &Path, layout: Layout) -> io::Result<(Self, u64)> {
        let file = File::options().create(true).read(true).append(true).open(path)?;
        let length = file.metadata()?.len();
        let mut index = Index {
            layout,
            hasher: RandomState::new(),
            latest: FxHashMap::default(),
            earlier: FxHashMap::default(),
            selections: Vec::new(),
            primes: Vec::new(),
        };
        let sound = index.add_records(&mut BufReader::new(&file), 0, length)?;
        Ok((Self { file, synced: Instant::now(), index }, length - sound))
    }

    pub(super) fn points(&self) -> usize {
        self.index.latest.len()
    }

    pub(super) fn primes(&self) -> &[u64] {
        &self.index.primes
    }

    /// Appends whole records, or nothing.
    pub(super) fn append(&mut self, records: &[u8], is_indexed: bool) -> io::Result<()> {
        let start = self.file.seek(SeekFrom::End(0))?;
        self.file.write_all(records).inspect_err(|_| _ = self.file.set_len(start))?;
        if is_indexed {
            self.index.add_records(
                &mut Cursor::new(records),
                start,
                start + records.len() as u64,
            )?;
        }
        if self.synced.elapsed() >= SYNC_INTERVAL {
            self.sync()?;
        }
        Ok(())
    }

    pub(super) fn sync(&mut self) -> io::Result<()> {
        self.file.sync_data()?;
        self.synced = Instant::now();
        Ok(())
    }

    /// The stored values of the outputs `wanted`, and the points that no row has them all for.
    pub(super) fn look_up(
        &mut self,
        probes: &Probes,
        wanted: &[usize],
    ) -> io::Result<(Values, Vec<usize>)> {
        let Self { file, index, .. } = self;
        let prime = probes.field().modulus();
        let mut values = Values::new(probes.len(), wanted.len());
        if !index.primes.contains(&prime) {
            return Ok((values, (0..probes.len()).collect()));
        }
        let mut missing = Vec::new();
        let mut reader = RowReader::new(file)?;
        // Where `wanted` stands in each selection that has come up.
        let mut places: FxHashMap<usize, Option<Vec<usize>>> = FxHashMap::default();
        'points: for number in 0..probes.len() {
            let point = probes.point(number);
            for row in index.rows(index.key(prime, &point)) {
                let selection = &index.selections[row.selection];
                let places =
                    places.entry(row.selection).or_insert_with(|| selection.places_of(wanted));
                let Some(places) = places else { continue };
                let stored = reader.read(row.offset, index.layout.row_bytes(selection.len()))?;
                match stored.strip_prefix(&point[..]) {
                    Some([FAILED, ..]) => values.set(number, None),
                    Some(stored) if point.len() == index.layout.variables => {
                        for (output, &place) in places.iter().enumerate() {
                            values.column_mut(output)[number] = stored[place];
                        }
                    }
                    // Another point has the same hash.
                    _ => continue,
                }
                continue 'points;
            }
            missing.push(number);
        }
        Ok((values, missing))
    }
}

impl Index {
    fn key(&self, prime: u64, point: &[u64]) -> u64 {
        self.hasher.hash_one((prime, point))
    }

    /// The rows with a key, the oldest first: a replay must get the answer that the stored run had.
    fn rows(&self, key: u64) -> impl Iterator<Item = &Row> {
        self.earlier.get(&key).into_iter().flatten().chain(self.latest.get(&key))
    }

    /// Adds the sound records among the log's bytes from `position` to `end`, which `reader` gives.
    /// Returns their length.
    fn add_records(
        &mut self,
        reader: &mut (impl BufRead + Seek),
        mut position: u64,
        end: u64,
    ) -> io::Result<u64> {
        let mut sound = 0;
        let mut head = [0; HEAD_BYTES];
        let mut body = Vec::new();
        while position + (HEAD_BYTES + WORD) as u64 <= end {
            reader.read_exact(&mut head)?;
            let fits = |&bytes: &usize| position + (HEAD_BYTES + bytes) as u64 <= end;
            body.resize(self.layout.body_bytes(&head).filter(fits).unwrap_or(0), 0);
            reader.read_exact(&mut body)?;
            let length = (HEAD_BYTES + body.len()) as u64;
            if let Some(record) = self.layout.decode(&head, &body) {
                position += length;
                sound += length;
                self.add(record, position);
            } else {
                // Go back to the second byte, and on to the next that may start a mark.
                reader.seek_relative(1 - length as i64)?;
                position += reader.skip_until(MARK[0])? as u64;
                reader.seek_relative(-1)?;
            }
        }
        Ok(sound)
    }

    /// Adds a record that ends at the offset `end`.
    fn add(&mut self, record: Record<'_>, end: u64) {
        if !self.primes.iter().rev().any(|&prime| prime == record.prime) {
            self.primes.push(record.prime);
        }
        let row_bytes = self.layout.row_bytes(record.selection.len());
        if self.selections.last() != Some(&record.selection) {
            self.selections.push(record.selection);
        }
        let selection = self.selections.len() - 1;
        let mut offset = end - record.rows.len() as u64;
        let mut point = Vec::new();
        for row in record.rows.chunks(row_bytes) {
            point.clear();
            point.extend(words(row).take(self.layout.variables));
            let key = self.key(record.prime, &point);
            if let Some(earlier) = self.latest.insert(key, Row { offset, selection }) {
                self.earlier.entry(key).or_default().push(earlier);
            }
            offset += row_bytes as u64;
        }
    }
}

/// Reads rows through a buffer, since a replay wants them in about the order of the file.
struct RowReader<'a> {
    reader: BufReader<&'a mut File>,
    position: u64,
    bytes: Vec<u8>,
    words: Vec<u64>,
}

impl<'a> RowReader<'a> {
    fn new(file: &'a mut File) -> io::Result<Self> {
        let position = file.stream_position()?;
        Ok(Self { reader: BufReader::new(file), position, bytes: Vec::new(), words: Vec::new() })
    }

    fn read(&mut self, offset: u64, length: usize) -> io::Result<&[u64]> {
        self.reader.seek_relative(offset.wrapping_sub(self.position) as i64)?;
        self.bytes.resize(length, 0);
        self.reader.read_exact(&mut self.bytes)?;
        self.position = offset + length as u64;
        self.words.clear();
        self.words.extend(words(&self.bytes));
        Ok(&self.words)
    }
}
