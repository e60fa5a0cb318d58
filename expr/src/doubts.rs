//! Variables that their writer may not have meant as variables.

use crate::lexer::{Lexer, short_monomial};
use crate::names::is_function;
use crate::place::offset_in;
use crate::remark::Note;
use crate::symbols::{has_brackets, head_of, short_name};
use crate::{Dialect, Graph, RemarkKind};

const IMAGINARY_UNITS: [&str; 6] = ["I", "i_", "_i", "im", "ⅈ", "ImaginaryI"];
const INFINITIES: [&str; 12] = [
    "ComplexInfinity",
    "Indeterminate",
    "Inf",
    "Infinity",
    "NaN",
    "inf",
    "infinity",
    "minf",
    "nan",
    "oo",
    "undefined",
    "zoo",
];
const OPERATORS: [&str; 7] = ["and", "div", "mod", "not", "or", "over", "times"];
/// The heads of symbols that are algebraic or even rational in their arguments.
const ALGEBRAIC: [&str; 13] = [
    "complex", "cuberoot", "den", "plus", "pow", "power", "rat", "rational", "root", "rootof",
    "sqrt", "sqrt_", "times",
];

impl Graph {
    /// The remarks on the variables that `lexer` met first, each given by its index and offset.
    /// `is_document` says whether the text is a whole input, and not just one coefficient.
    pub(crate) fn doubts(
        &self,
        fresh: &[(usize, usize)],
        lexer: &Lexer<'_>,
        is_document: bool,
    ) -> Vec<Note> {
        let mut notes = Vec::from_iter(self.short_form(fresh, lexer, is_document));
        let is_short_form = !notes.is_empty();
        for &(index, offset) in fresh {
            let name = &self.names[index];
            let doubt =
                self.doubt(name).or_else(|| self.as_product(name).filter(|_| !is_short_form));
            notes.extend(doubt.map(|(kind, what)| Note {
                kind,
                offset,
                message: format!("`{name:.60}` is read as a variable{what}"),
            }));
        }
        if let Some(number) = lexer.scientific
            && let Some(mark) = number.matches(['e', 'E']).next()
            && self.by_name.contains_key(mark)
        {
            notes.push(Note {
                kind: RemarkKind::OtherDialect(Dialect::Mathematica),
                offset: offset_in(lexer.text, number),
                message: format!(
                    "`{number:.40}` is read as a number, though `{mark}` is a variable"
                ),
            });
        }
        if let Some((unit, offset)) = lexer.imaginary_suffix.filter(|_| self.imaginary.is_none()) {
            let message = format!("`{unit}` is read as a variable, not as a square root of -1");
            notes.push(Note { kind: RemarkKind::ImaginaryUnit, offset, message });
        }
        notes
    }

    fn doubt(&self, name: &str) -> Option<(RemarkKind, String)> {
        let head = head_of(name);
        let (kind, what) = match name {
            _ if head.contains('`')
                && self.by_name.contains_key(&name[head.len() - short_name(head).len()..]) =>
            {
                (RemarkKind::SuspectName, ", and is not the same as the name without its context")
            }
            _ if has_brackets(name) => {
                ALGEBRAIC.iter().find(|own| own.eq_ignore_ascii_case(head))?;
                (RemarkKind::AlgebraicSymbol, ", so the equations that it obeys are not used")
            }
            _ if IMAGINARY_UNITS.contains(&name) && self.imaginary.is_none() => {
                (RemarkKind::ImaginaryUnit, ", not as a square root of -1")
            }
            _ if INFINITIES.contains(&name) => {
                (RemarkKind::SuspectName, ", though it stands for no number in other systems")
            }
            _ if OPERATORS.contains(&name) => (RemarkKind::SuspectName, ", not as an operator"),
            _ if is_function(name) || name.strip_suffix('x').is_some_and(is_function) => {
                (RemarkKind::SuspectName, ", not as a function")
            }
            _ => return None,
        };
        Some((kind, what.into()))
    }

    /// `2xy`, where `x` and `y` are variables too.
    fn as_product(&self, name: &str) -> Option<(RemarkKind, String)> {
        let letters = || name.split("").filter(|letter| !letter.is_empty());
        let is_product = (2..=3).contains(&name.chars().count())
            && letters().all(|letter| self.by_name.contains_key(letter));
        let product = || letters().collect::<Vec<_>>().join("*");
        is_product.then(|| (RemarkKind::SuspectName, format!(", not as {}", product())))
    }

    /// Singular's short form has no `^` after a name, and `*` only after a parenthesis.
    fn short_form(
        &self,
        fresh: &[(usize, usize)],
        lexer: &Lexer<'_>,
        is_document: bool,
    ) -> Option<Note> {
        if self.dialect != Dialect::Plain {
            return None;
        }
        let mut suspects = Vec::new();
        for &(index, offset) in fresh {
            let name = &self.names[index];
            let powers = short_monomial(name)?;
            if powers.iter().any(|power| power.1 > 1) {
                suspects.push((name, offset, powers));
            }
        }
        let follows_name = |operator: u8| {
            let is_pair = |pair: &[u8]| pair[0].is_ascii_alphanumeric() && pair[1] == operator;
            lexer.text.as_bytes().windows(2).any(is_pair)
        };
        // An exponent inside a word, as in `x2y`, is suspect in any text. `m2` and `s12` are common
        // names, so those need a text without products, and a sum of powers with one digit.
        let has_inner_exponent = |powers: &[(char, i32)]| {
            powers.len() > 1 && powers[..powers.len() - 1].iter().any(|power| power.1 > 1)
        };
        let (name, offset, powers) = match suspects.iter().find(|own| has_inner_exponent(&own.2)) {
            Some(suspect) => suspect,
            None => suspects
                .iter()
                .find(|own| own.2.iter().all(|power| power.1 < 10))
                .filter(|_| is_document && !follows_name(b'*') && !follows_name(b'^'))?,
        };
        let power = |&(letter, exponent): &(char, i32)| match exponent {
            1 => letter.to_string(),
            _ => format!("{letter}^{exponent}"),
        };
        let monomial = powers.iter().map(power).collect::<Vec<_>>().join("*");
        Some(Note {
            kind: RemarkKind::OtherDialect(Dialect::Singular),
            offset: *offset,
            message: format!(
                "`{name}` is read as a variable; in Singular's short form it is {monomial}"
            ),
        })
    }
}
