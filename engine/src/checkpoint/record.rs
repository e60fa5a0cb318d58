//! The records that `probes` consists of. All numbers are little-endian, and a word is a `u64`.
//!
//! | part | version 1 | version 2 |
//! | --- | --- | --- |
//! | head | [`MARK`], and as `u32` the number of points and a CRC-32 of the body | the same, with the body's number of words for that of points |
//! | body | the prime, as a word | the same |
//! | | | as `u32`, the number of points and that of the selection's bytes |
//! | | | the [`Selection`] of outputs, filled to whole words with zeros |
//! | | for each point a row of words: its coordinates and all values | the same, with the selected values |
//!
//! All values of a failed point are 2^64 − 1. A row has a word for that even if there is no output.

use ffield::{Probes, Values};

use super::selection::Selection;

/// No field element has its top bit set, so a search for the next record cannot stop inside one.
pub(super) const MARK: [u8; 8] = *b"\xfeprobes\xfe";
pub(super) const FAILED: u64 = u64::MAX;
pub(super) const WORD: usize = 8;
pub(super) const HEAD_BYTES: usize = 2 * WORD;
/// Damage costs a whole record, so a record ends with the row that reaches this size.
const RECORD_BYTES: usize = 1 << 16;

/// What decides the form of a log's records.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub(super) version: u32,
    pub(super) variables: usize,
    pub(super) outputs: usize,
}

/// A sound record.
pub(super) struct Record<'a> {
    pub(super) prime: u64,
    pub(super) selection: Selection,
    /// The end of the body.
    pub(super) rows: &'a [u8],
}

impl Layout {
    /// The bytes of a row with so many values.
    pub(super) fn row_bytes(&self, values: usize) -> usize {
        self.variables.saturating_add(values.max(1)).saturating_mul(WORD)
    }

    /// The records for the `values` of some ascending `outputs`.
    pub(super) fn encode(&self, probes: &Probes, outputs: &[usize], values: &Values) -> Vec<u8> {
        let selection = Selection::of(outputs);
        let row_bytes = self.row_bytes(outputs.len());
        let most_points = RECORD_BYTES.div_ceil(row_bytes);
        let mut bytes = Vec::new();
        let mut body = Vec::new();
        for start in (0..probes.len()).step_by(most_points) {
            let points = start..probes.len().min(start + most_points);
            body.clear();
            body.extend(probes.field().modulus().to_le_bytes());
            if self.version > 1 {
                body.extend(pair(points.len() as u32, selection.bytes().len() as u32));
                body.extend(selection.bytes());
                body.resize(body.len().next_multiple_of(WORD), 0);
            }
            for point in points.clone() {
                write_row(&mut body, probes, values, point);
            }
            let size = if self.version > 1 { body.len() / WORD } else { points.len() };
            bytes.extend(MARK);
            bytes.extend(pair(size as u32, crc32fast::hash(&body)));
            bytes.extend(&body);
        }
        bytes
    }

    /// The length of the body that follows, if this can be the head of a record.
    pub(super) fn body_bytes(&self, head: &[u8; HEAD_BYTES]) -> Option<usize> {
        let [size, _] = read_pair(head.strip_prefix(&MARK)?)?;
        let longest_row = self.row_bytes(self.outputs);
        let bytes = if self.version > 1 {
            (size as usize).checked_mul(WORD)?
        } else {
            (size as usize).checked_mul(longest_row)?.checked_add(WORD)?
        };
        // A selection is shorter than a row with all outputs and a word.
        let most = longest_row.saturating_mul(2).saturating_add(RECORD_BYTES + 4 * WORD);
        (WORD..=most).contains(&bytes).then_some(bytes)
    }

    /// `None` if the record is damaged.
    pub(super) fn decode<'a>(&self, head: &[u8; HEAD_BYTES], body: &'a [u8]) -> Option<Record<'a>> {
        let [_, checksum] = read_pair(&head[WORD..])?;
        if crc32fast::hash(body) != checksum {
            return None;
        }
        let prime = words(body).next()?;
        let rest = &body[WORD..];
        if self.version == 1 {
            return Some(Record { prime, selection: Selection::all(self.outputs), rows: rest });
        }
        let [points, selection_bytes] = read_pair(rest)?.map(|number| number as usize);
        let rest = &rest[WORD..];
        let selection = Selection::parse(rest.get(..selection_bytes)?, self.outputs)?;
        let rows = rest.get(selection_bytes.next_multiple_of(WORD)..)?;
        let is_whole = points.checked_mul(self.row_bytes(selection.len())) == Some(rows.len());
        is_whole.then_some(Record { prime, selection, rows })
    }
}

fn write_row(body: &mut Vec<u8>, probes: &Probes, values: &Values, point: usize) {
    for variable in 0..probes.variables() {
        body.extend(probes.column(variable)[point].to_le_bytes());
    }
    for output in 0..values.outputs().max(1) {
        let word = if values.failed(point) {
            FAILED
        } else if output < values.outputs() {
            probes.field().reduce(values.column(output)[point])
        } else {
            0
        };
        body.extend(word.to_le_bytes());
    }
}

fn pair(first: u32, second: u32) -> [u8; WORD] {
    (u64::from(second) << 32 | u64::from(first)).to_le_bytes()
}

fn read_pair(bytes: &[u8]) -> Option<[u32; 2]> {
    words(bytes).next().map(|word| [word as u32, (word >> 32) as u32])
}

pub(super) fn words(bytes: &[u8]) -> impl Iterator<Item = u64> {
    bytes.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word))
}
