//! Unknowns, their spellings and their order.

use std::borrow::Cow;
use std::fmt::Write;

use expr::Graph;
use indexmap::{IndexMap, IndexSet};
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::brackets::arguments;

/// The family of Kira's bare integers, which need a name to be told from coefficients.
pub(crate) const NUMBERED: &str = "unknown";
/// Kira's own name for that family, in what it writes.
const KIRA_NUMBERED: &str = "Tuserweight";
/// The terms without an unknown belong to this one, which is 1 and has the lowest rank.
pub(crate) const CONSTANT: u32 = 0;

/// An index. Kira's weights take up to 128 bits.
#[derive(Clone, Copy)]
pub(crate) struct Index {
    is_negative: bool,
    size: u128,
}

impl Index {
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (is_negative, size) = match text.trim().strip_prefix(['-', '−']) {
            Some(digits) if digits.starts_with('+') => return None,
            Some(digits) => (true, digits.parse().ok()?),
            None => (false, text.trim().parse().ok()?),
        };
        Some(Self { is_negative: is_negative && size > 0, size })
    }

    fn list(text: &str) -> Option<SmallVec<[Self; 16]>> {
        text.split(',').map(Self::parse).collect()
    }
}

/// Bytes that identify an unknown within its family, and that sort as the unknowns rank: the count
/// of positive indices, the sum of their sizes, and each index. A symbol that is more than a head
/// with integers ends in [`Key::TEXT`] and its spelling.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Key(SmallVec<[u8; 24]>);

impl Key {
    const TEXT: u8 = 0;
    /// A number up to this size is the byte `ZERO` plus itself. Any other is a mark, which sorts
    /// outside those bytes, and 16 bytes.
    const SMALL: u128 = 120;
    const ZERO: u8 = 128;
    const LARGE_NEGATIVE: u8 = 1;
    const LARGE_POSITIVE: u8 = 255;

    fn new(indices: &[Index]) -> Self {
        let positive = indices.iter().filter(|index| !index.is_negative && index.size > 0).count();
        let sum = indices.iter().fold(0u128, |sum, index| sum.saturating_add(index.size));
        let mut key = Self::default();
        key.push(Index { is_negative: false, size: positive as u128 });
        key.push(Index { is_negative: false, size: sum });
        indices.iter().for_each(|&index| key.push(index));
        key
    }

    /// The key of a list of integers. The usual list, of digits with signs, takes one pass.
    fn of_list(text: &str) -> Option<Self> {
        const ROOM: usize = 24;
        let mut bytes = [Self::ZERO; ROOM];
        let mut rest = text.as_bytes();
        let mut sum = 0;
        for position in 2..ROOM {
            let (is_negative, digit, after) = match rest {
                [b'-', digit @ b'0'..=b'9', after @ ..] => (true, digit - b'0', after),
                [digit @ b'0'..=b'9', after @ ..] => (false, digit - b'0', after),
                _ => break,
            };
            bytes[position] = if is_negative { Self::ZERO - digit } else { Self::ZERO + digit };
            bytes[0] += u8::from(bytes[position] > Self::ZERO);
            sum += digit;
            match after {
                [b',', next @ ..] => rest = next,
                [] if u128::from(sum) <= Self::SMALL => {
                    bytes[1] += sum;
                    return Some(Self(SmallVec::from_buf_and_len(bytes, position + 1)));
                }
                _ => break,
            }
        }
        Some(Self::new(&Index::list(text)?))
    }

    fn push(&mut self, Index { is_negative, size }: Index) {
        match (size <= Self::SMALL, is_negative) {
            (true, false) => self.0.push(Self::ZERO + size as u8),
            (true, true) => self.0.push(Self::ZERO - size as u8),
            (false, false) => {
                self.0.push(Self::LARGE_POSITIVE);
                self.0.extend(size.to_be_bytes());
            }
            (false, true) => {
                self.0.push(Self::LARGE_NEGATIVE);
                self.0.extend((!size).to_be_bytes());
            }
        }
    }

    fn name(&self, family: &str) -> String {
        let mut indices = Vec::new();
        let mut rest = &self.0[..];
        while let Some(&first) = rest.split_off_first() {
            indices.push(match first {
                Self::TEXT => return String::from_utf8_lossy(rest).into_owned(),
                Self::LARGE_NEGATIVE | Self::LARGE_POSITIVE => {
                    let bytes = rest.split_off(..16).unwrap_or_default();
                    let word = bytes.iter().fold(0, |word, &byte| word << 8 | u128::from(byte));
                    let is_negative = first == Self::LARGE_NEGATIVE;
                    Index { is_negative, size: if is_negative { !word } else { word } }
                }
                _ => Index {
                    is_negative: first < Self::ZERO,
                    size: first.abs_diff(Self::ZERO).into(),
                },
            });
        }
        let mut name = family.to_string();
        // The first two numbers are the count and the sum.
        for (position, index) in indices[2..].iter().enumerate() {
            let before = if position == 0 { '[' } else { ',' };
            let sign = if index.is_negative { "-" } else { "" };
            let _ = write!(name, "{before}{sign}{}", index.size);
        }
        name + if indices.len() > 2 { "]" } else { "" }
    }
}

/// `name[1,0,-2]`, a plain `name`, or any other symbol with brackets. `name@12` and `name#12` are
/// `name[12]`, and 12 is `unknown[12]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Unknown<'a> {
    /// The head, with those arguments that hold no index: `F` of `F[1,2]`, `j[box]` of `j[box,1,2]`.
    pub(crate) family: Cow<'a, str>,
    key: Key,
}

impl<'a> Unknown<'a> {
    pub(crate) fn parse(text: &'a str) -> Option<Self> {
        let text = text.trim();
        Self::with_integers(text).or_else(|| {
            let name = Graph::name_of(text)?;
            match Unknown::with_integers(&name) {
                Some(Unknown { family, key }) => {
                    Some(Self { family: family.into_owned().into(), key })
                }
                None => Self::opaque(&name),
            }
        })
    }

    fn with_integers(text: &'a str) -> Option<Self> {
        let (family, key) = match text.bytes().position(|byte| b"[@#".contains(&byte)) {
            _ if text.starts_with(|c: char| c.is_ascii_digit()) => {
                (NUMBERED, Key::new(&[Index::parse(text)?]))
            }
            None => (text, Key::new(&[])),
            Some(mark) => match text[mark..].strip_prefix('[') {
                Some(inside) => (&text[..mark], Key::of_list(inside.strip_suffix(']')?)?),
                None => (&text[..mark], Key::new(&[Index::parse(&text[mark + 1..])?])),
            },
        };
        // Nearly every family is spelled so, and then needs no lexer.
        let is_plain = family.starts_with(|c: char| c.is_ascii_alphabetic())
            && family.bytes().all(|byte| byte.is_ascii_alphanumeric());
        let family = if is_plain { family.into() } else { Graph::name_of(family)?.into() };
        Some(Self { family, key })
    }

    /// The indices are the last list of integers among the arguments, as in `GLI["t",{1,0}]`, or
    /// else the arguments that are integers, as in `j[box,1,0]`.
    fn opaque(name: &str) -> Option<Self> {
        let (head, inside) = name.strip_suffix(']')?.split_once('[')?;
        let mut family = head.to_string();
        let mut integers = SmallVec::new();
        let mut last_list = None;
        for argument in arguments(inside) {
            let list = || Index::list(argument.strip_prefix('{')?.strip_suffix('}')?);
            if let Some(index) = Index::parse(argument) {
                integers.push(index);
            } else if let Some(list) = list() {
                last_list = Some(list);
            } else {
                let _ = write!(family, "[{argument}]");
            }
        }
        let mut key = Key::new(&last_list.unwrap_or(integers));
        key.0.push(Key::TEXT);
        key.0.extend(name.bytes());
        Some(Self { family: family.into(), key })
    }

    pub(crate) fn head(&self) -> &str {
        self.family.split('[').next().unwrap_or_default()
    }

    /// Whether it is a name without brackets.
    pub(crate) fn is_plain(&self) -> bool {
        self.key == Key::new(&[])
    }

    /// The spelling that results have, and that the parser gives.
    pub(crate) fn name(&self) -> String {
        self.key.name(&self.family)
    }
}

#[derive(Clone, Debug)]
struct Family {
    /// The index of the family that is its head alone.
    head: usize,
    /// For a head: whether every symbol with it is an unknown, even one that no equation mentions.
    is_open: bool,
}

/// A system's unknowns, numbered from 1 in the order seen.
#[derive(Clone, Debug, Default)]
pub(crate) struct Unknowns {
    families: IndexMap<String, Family, FxBuildHasher>,
    members: IndexSet<(u32, Key), FxBuildHasher>,
}

impl Unknowns {
    /// Registers a family. The first seen is lowest.
    pub(crate) fn family(&mut self, name: &str) -> usize {
        if let Some(index) = self.families.get_index_of(name) {
            return index;
        }
        let head = name.split_once('[').map_or(self.families.len(), |(head, _)| self.family(head));
        self.families.insert_full(name.into(), Family { head, is_open: false }).0
    }

    /// Makes every symbol with this head an unknown.
    pub(crate) fn open(&mut self, head: &str) {
        let index = self.family(head);
        self.families[index].is_open = true;
    }

    pub(crate) fn number(&mut self, unknown: Unknown<'_>) -> u32 {
        // Most unknowns are of the newest family, which needs no hashing.
        let family = match self.families.last() {
            Some((newest, _)) if *newest == unknown.family => self.families.len() - 1,
            _ => self.family(&unknown.family),
        } as u32;
        self.members.insert_full((family, unknown.key)).0 as u32 + 1
    }

    pub(crate) fn find(&self, name: &str) -> Option<u32> {
        let unknown = Unknown::parse(name)?;
        let family = match self.families.get_index_of(&*unknown.family) {
            None if unknown.family == KIRA_NUMBERED => self.families.get_index_of(NUMBERED),
            found => found,
        }? as u32;
        Some(self.members.get_index_of(&(family, unknown.key))? as u32 + 1)
    }

    /// Whether a name is one of them, or has the head of an open family and brackets.
    pub(crate) fn takes(&self, name: &str) -> bool {
        let is_open = |head: &str| self.families.get(head).is_some_and(|family| family.is_open);
        self.find(name).is_some()
            || Unknown::parse(name).is_some_and(|found| !found.is_plain() && is_open(found.head()))
    }

    /// The heads, from the lowest.
    pub(crate) fn heads(&self) -> impl Iterator<Item = &str> {
        self.families.keys().map(String::as_str).filter(|name| !name.contains('['))
    }

    /// Their number, with the constant.
    pub(crate) fn len(&self) -> usize {
        self.members.len() + 1
    }

    /// `None` for the constant.
    pub(crate) fn name(&self, number: u32) -> Option<String> {
        let (family, key) = self.members.get_index(number.checked_sub(1)? as usize)?;
        Some(key.name(self.families.get_index(*family as usize)?.0))
    }

    /// The numbers from the lowest unknown to the highest: the constant, `masters`, and the rest.
    pub(crate) fn ascending(&self, masters: &[u32]) -> Vec<u32> {
        let mut is_free = vec![true; self.len()];
        masters.iter().for_each(|&master| is_free[master as usize] = false);
        let entry = |((family, key), number): (&'_ (u32, Key), u32)| {
            // Comparing the key's first bytes as one number settles nearly every comparison.
            let mut start = [0; 16];
            start.iter_mut().zip(&key.0).for_each(|(into, &byte)| *into = byte);
            let head = self.families[*family as usize].head as u32;
            ((is_free[number as usize], head, *family, u128::from_be_bytes(start)), number)
        };
        let mut sorted: Vec<_> = self.members.iter().zip(1..).map(entry).collect();
        let key = |number: u32| &self.members[number as usize - 1].1;
        sorted.par_sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| key(a.1).cmp(key(b.1))));
        [CONSTANT].into_iter().chain(sorted.into_iter().map(|(_, number)| number)).collect()
    }
}
