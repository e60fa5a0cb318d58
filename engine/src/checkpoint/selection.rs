//! Which outputs a record has, in few bytes whether they are nearly all or nearly none.
//!
//! The bytes are pairs of numbers: how many outputs to pass over, and how many to take. Each is in
//! base 128 with its lowest digit first, and the top bit of a byte says that another follows. So the
//! outputs 0, 1, 2 and 203 are 0, 3, 200, 1, and as bytes 00 03 c8 01 01.

use std::ops::Range;

const MORE: u8 = 0x80;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Selection {
    bytes: Vec<u8>,
    len: usize,
}

impl Selection {
    /// The selection of some ascending outputs.
    pub(super) fn of(outputs: &[usize]) -> Self {
        let mut bytes = Vec::new();
        let mut end = 0;
        for run in outputs.chunk_by(|a, b| a + 1 == *b) {
            write_number(&mut bytes, run[0] - end);
            write_number(&mut bytes, run.len());
            end = run[0] + run.len();
        }
        Self { bytes, len: outputs.len() }
    }

    pub(super) fn all(outputs: usize) -> Self {
        let mut bytes = vec![0];
        write_number(&mut bytes, outputs);
        Self { bytes, len: outputs }
    }

    /// `None` unless the bytes are a selection among so many outputs.
    pub(super) fn parse(bytes: &[u8], outputs: usize) -> Option<Self> {
        let runs = runs(bytes)?;
        let len = runs.iter().map(Range::len).sum();
        let is_within = runs.last().is_none_or(|last| last.end <= outputs);
        is_within.then(|| Self { bytes: bytes.to_vec(), len })
    }

    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// Where each of the ascending outputs `wanted` stands in the selection, if it has them all.
    pub(super) fn places_of(&self, wanted: &[usize]) -> Option<Vec<usize>> {
        let mut runs = runs(&self.bytes)?.into_iter();
        let mut run = 0..0;
        let mut before_run = 0;
        let mut places = Vec::with_capacity(wanted.len());
        for &output in wanted {
            while output >= run.end {
                before_run += run.len();
                run = runs.next()?;
            }
            places.push(before_run + output.checked_sub(run.start)?);
        }
        Some(places)
    }
}

fn runs(mut bytes: &[u8]) -> Option<Vec<Range<usize>>> {
    let mut runs = Vec::new();
    let mut end = 0usize;
    while !bytes.is_empty() {
        let start = end.checked_add(read_number(&mut bytes)?)?;
        end = start.checked_add(read_number(&mut bytes)?)?;
        runs.push(start..end);
    }
    Some(runs)
}

fn write_number(bytes: &mut Vec<u8>, mut number: usize) {
    while number >= usize::from(MORE) {
        bytes.push(number as u8 | MORE);
        number >>= 7;
    }
    bytes.push(number as u8);
}

fn read_number(bytes: &mut &[u8]) -> Option<usize> {
    let last = bytes.iter().position(|byte| byte & MORE == 0)?;
    let digits = bytes.split_off(..=last)?;
    let step = |high: usize, byte: &u8| Some(high.checked_mul(128)? + usize::from(byte & !MORE));
    digits.iter().rev().try_fold(0, step)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_example_of_the_format() {
        let selection = Selection::of(&[0, 1, 2, 203]);
        assert_eq!(selection.bytes(), [0x00, 0x03, 0xc8, 0x01, 0x01]);
        assert_eq!(selection.places_of(&[1, 203]), Some(vec![1, 3]));
        assert_eq!(selection.places_of(&[1, 202]), None);
        assert_eq!(selection.places_of(&[204]), None);
        assert_eq!(Selection::parse(selection.bytes(), 204).as_ref(), Some(&selection));
        assert_eq!(Selection::parse(selection.bytes(), 203), None);
        assert_eq!(Selection::parse(&selection.bytes()[..3], 204), None);
    }
}
