//! Kira's format for user-defined systems.
//!
//! A text is cut into pieces at blank lines, and threads split those into terms. A piece has far
//! fewer distinct unknowns and coefficients than terms, and only the distinct ones are parsed and
//! looked up in the system.

use expr::{Graph, Node, Place};
use indexmap::IndexMap;
use indexmap::map::Entry;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::brackets::outside;
use crate::error::offset_and_cause;
use crate::system::{Equation, Spot, Term};
use crate::unknown::Unknown;
use crate::{Error, Remark, System};

/// A piece of about this many bytes has most of its unknowns several times, and tables that stay
/// near the second-level cache.
const PIECE_BYTES: usize = 2 << 20;
const TIMES: [char; 3] = ['*', '·', '×'];

/// A line of a piece, with its number in the piece, from 0.
type Line<'a> = (usize, &'a str);

/// Whole equations, with unknowns and coefficients numbered within the piece.
#[derive(Default)]
struct Piece<'a> {
    unknowns: Vec<Unknown<'a>>,
    /// Each spelling, with the line that has it first.
    coefficients: IndexMap<&'a str, Line<'a>, FxBuildHasher>,
    terms: Vec<Term>,
    /// The first term and the first line of each equation.
    equations: Vec<(usize, usize)>,
    lines: usize,
    /// The first comment between two terms.
    comment: Option<usize>,
    /// The line at which reading stopped, and what stands there in place of an unknown.
    fault: Option<Line<'a>>,
}

/// Cuts after blank lines.
fn pieces(mut text: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    while let Some(later) = text.as_bytes().get(PIECE_BYTES..) {
        let blank_end = |end: usize| match later[end + 1..] {
            [b'\n', ..] => Some(end + 2),
            [b'\r', b'\n', ..] => Some(end + 3),
            _ => None,
        };
        let Some(end) = memchr::memchr_iter(b'\n', later).find_map(blank_end) else { break };
        let (piece, rest) = text.split_at(PIECE_BYTES + end);
        pieces.push(piece);
        text = rest;
    }
    pieces.push(text);
    pieces
}

/// The lines of a text, whether they end in LF, CR LF or CR.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    let bytes = text.as_bytes();
    let is_end = move |&end: &usize| bytes[end] == b'\n' || bytes.get(end + 1) != Some(&b'\n');
    let unended = (!text.ends_with(['\n', '\r'])).then_some(text.len());
    let mut start = 0;
    memchr::memchr2_iter(b'\n', b'\r', bytes)
        .filter(is_end)
        .chain(unended)
        .map(move |end| &text[std::mem::replace(&mut start, end + 1)..end])
}

/// A term's unknown and its coefficient, which is 1 if there is none.
fn split_term(term: &str) -> (&str, &str) {
    // After a single pair of brackets, the first `*` is outside of them.
    if let Some(star) = memchr::memchr(b'*', term.as_bytes())
        && term[..star].ends_with(']')
        && term[..star].is_ascii()
        && memchr::memrchr(b'[', &term.as_bytes()[..star]) == memchr::memchr(b'[', term.as_bytes())
    {
        return (&term[..star], &term[star + 1..]);
    }
    let times = outside(term).find(|(_, c)| TIMES.contains(c));
    times.map_or((term, "1"), |(at, c)| (&term[..at], &term[at + c.len_utf8()..]))
}

impl<'a> Piece<'a> {
    fn of(text: &'a str) -> Self {
        let mut piece = Self::default();
        let mut numbers = FxHashMap::<&str, u32>::default();
        let mut is_in_equation = false;
        let mut comment = None;
        for (line, whole) in lines(text).enumerate() {
            piece.lines += 1;
            let term = whole.trim();
            if term.is_empty() {
                is_in_equation = false;
                continue;
            }
            if term.starts_with('#') {
                comment = comment.or(Some(line));
                continue;
            }
            // What stands before the first `*` is nearly always an unknown that was seen before.
            let known = memchr::memchr(b'*', term.as_bytes())
                .and_then(|star| Some((*numbers.get(&term[..star])?, &term[star + 1..])));
            let (unknown, factor) = match known {
                Some(known) => known,
                None => {
                    let (name, factor) = split_term(term);
                    let next = piece.unknowns.len() as u32;
                    let number = *numbers.entry(name).or_insert(next);
                    if number == next {
                        let Some(unknown) = Unknown::parse(name) else {
                            piece.fault = Some((line, name));
                            break;
                        };
                        piece.unknowns.push(unknown);
                    }
                    (number, factor)
                }
            };
            let coefficient = match piece.coefficients.entry(factor) {
                Entry::Occupied(entry) => entry.index(),
                Entry::Vacant(entry) => entry.insert_entry((line, whole)).index(),
            };
            if is_in_equation {
                piece.comment = piece.comment.or(comment);
            } else {
                piece.equations.push((piece.terms.len(), line));
            }
            is_in_equation = true;
            comment = None;
            piece.terms.push((unknown, coefficient as u32));
        }
        piece
    }
}

/// Parses what follows the `*` of a term. The error has its offset.
///
/// `F[1]*a+b` is refused: Kira takes it for `F[1]*(a+b)`, and anyone else for a sum.
pub(crate) fn coefficient(graph: &mut Graph, text: &str) -> Result<Node, (usize, String)> {
    let is_after_operand = |before: &str| {
        let is_exponent = |mantissa: &str| {
            let rest = mantissa.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
            rest.len() < mantissa.len() && !rest.ends_with(|c: char| c.is_alphabetic() || c == '_')
        };
        !before.strip_suffix(['e', 'E']).is_some_and(is_exponent)
            && before.trim_end().ends_with(|c: char| c.is_alphanumeric() || ")]._".contains(c))
    };
    let mut code = outside(text).take_while(|&(at, c)| c != '#' && !text[at..].starts_with("//"));
    if let Some((at, sign)) =
        code.find(|&(at, c)| "+-−".contains(c) && is_after_operand(&text[..at]))
    {
        let cause = format!(
            "this `{sign}` stands outside the coefficient's brackets; write one term on each line, \
             as in `name[1,0]*(a{sign}b)`"
        );
        return Err((at, cause));
    }
    graph.parse_one(text).map_err(offset_and_cause)
}

impl System {
    /// Adds equations in Kira's format for user-defined systems: one `unknown*(coefficient)` a line,
    /// and a blank line after each equation, whose terms sum to zero. A missing coefficient is 1,
    /// and a line that starts with `#` is a comment. `source` names the text in messages.
    pub fn read_kira(&mut self, graph: &mut Graph, source: &str, text: &str) -> Result<(), Error> {
        let pieces: Vec<Piece<'_>> = match pieces(text)[..] {
            [only] => vec![Piece::of(only)],
            ref several => several.par_iter().map(|text| Piece::of(text)).collect(),
        };

        // All that can fail comes first, in the order of the text.
        let mut parsed = IndexMap::<&str, (Node, usize, usize), FxBuildHasher>::default();
        let mut first_line = 1;
        let mut swapped = None;
        for piece in &pieces {
            for (&factor, &(line, whole)) in &piece.coefficients {
                let Entry::Vacant(entry) = parsed.entry(factor) else { continue };
                let start = whole.trim_end().len().saturating_sub(factor.len());
                let column = |offset: usize| Place::of(whole, start + offset).column;
                let node = coefficient(graph, factor).map_err(|(offset, cause)| {
                    Error::at(source, first_line + line, column(offset), cause)
                })?;
                entry.insert((node, first_line + line, column(0)));
                if factor.ends_with(']') && whole.find('[').is_some_and(|open| open >= start) {
                    swapped = swapped.or(Some((first_line + line, column(0))));
                }
            }
            if let Some((line, name)) = piece.fault {
                let cause = format!(
                    "expected a term such as `name[1,0,-2]*(coefficient)`, but `{name:.60}` is no unknown"
                );
                return Err(Error::at(source, first_line + line, 1, cause));
            }
            first_line += piece.lines;
        }

        let source = self.add_source(source);
        let first_equation = self.equations.len();
        let first_coefficient = self.coefficients.len();
        for &(node, line, column) in parsed.values() {
            self.add_coefficient(node, Spot { source, line, column });
        }
        self.terms.reserve(pieces.iter().map(|piece| piece.terms.len()).sum());
        let mut start = Spot { source, line: 1, column: 1 };
        let mut comment = None;
        for piece in pieces {
            let index =
                |factor: &&str| first_coefficient + parsed.get_index_of(factor).unwrap_or(0);
            let coefficients: Vec<usize> = piece.coefficients.keys().map(index).collect();
            comment =
                comment.or(piece.comment.map(|line| Spot { line: start.line + line, ..start }));
            let lines = piece.lines;
            self.add_piece(piece, &coefficients, start);
            start.line += lines;
        }
        self.remarks.extend(comment.map(|spot| Remark::CommentBetweenTerms(self.origin(spot))));
        let swapped = swapped.map(|(line, column)| self.origin(Spot { source, line, column }));
        self.remarks.extend(swapped.map(Remark::CoefficientFirst));
        self.note_kira_table(first_equation, |coefficient| {
            let factor =
                parsed.get_index(coefficient - first_coefficient).map_or("", |entry| entry.0);
            factor.trim_matches([' ', '(', ')', '+', '-']) == "1"
        });
        Ok(())
    }

    fn add_piece(&mut self, piece: Piece<'_>, coefficients: &[usize], start: Spot) {
        let mut numbers = Vec::with_capacity(piece.unknowns.len());
        let mut family = std::borrow::Cow::from("");
        for unknown in piece.unknowns {
            if unknown.family != family {
                self.unknowns.open(unknown.head());
                family = unknown.family.clone();
            }
            numbers.push(self.unknowns.number(unknown));
        }
        let equation = |&(first, line): &(usize, usize)| Equation {
            first: self.terms.len() + first,
            spot: Spot { line: start.line + line, ..start },
        };
        self.equations.extend(piece.equations.iter().map(equation));
        let term = |&(unknown, coefficient): &Term| {
            (numbers[unknown as usize], coefficients[coefficient as usize] as u32)
        };
        self.terms.extend(piece.terms.iter().map(term));
    }

    /// Kira writes a table as equations that each start with their target, times 1 or −1, which no
    /// other term has. One equation alone is not taken for a table.
    fn note_kira_table(&mut self, first_equation: usize, is_unit: impl Fn(usize) -> bool) {
        let equations = &self.equations[first_equation..];
        let mut left_sides = FxHashSet::default();
        let starts_with_target = |equation: &Equation| {
            let (unknown, coefficient) = self.terms[equation.first];
            is_unit(coefficient as usize) && left_sides.insert(unknown)
        };
        if equations.len() < 2 || !equations.iter().all(starts_with_target) {
            return;
        }
        let terms = &self.terms[equations[0].first..];
        if terms.iter().filter(|term| left_sides.contains(&term.0)).count() == equations.len() {
            let left_side = |equation: &Equation| (self.terms[equation.first].0, equation.spot);
            self.left_sides.extend(equations.iter().map(left_side));
        }
    }
}
