//! Unknowns, their spellings and their order.

use std::fmt;

/// The family of Kira's bare integers, which need a name to be told from coefficients.
const NUMBERED: &str = "unknown";

/// `name[1,0,-2]` or a plain `name`. `name@12` and `name#12` are `name[12]`, and 12 is `unknown[12]`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Unknown {
    pub(crate) family: String,
    pub(crate) indices: Vec<i128>,
}

impl Unknown {
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        let (family, indices) = match text.find(['[', '@', '#']) {
            _ if text.starts_with(|c: char| c.is_ascii_digit()) => {
                (NUMBERED, Some(text).filter(|text| !text.contains(','))?)
            }
            None => (text, ""),
            Some(open) if text[open..].starts_with('[') => {
                (&text[..open], text[open + 1..].strip_suffix(']').filter(|i| !i.is_empty())?)
            }
            Some(mark) => (
                &text[..mark],
                Some(&text[mark + 1..])
                    .filter(|number| !number.is_empty() && !number.contains(','))?,
            ),
        };
        let index = |text: &str| {
            let index: i128 =
                text.trim().parse().or_else(|_| text.trim().replace('−', "-").parse()).ok()?;
            (index.unsigned_abs() >> 100 == 0).then_some(index)
        };
        let indices = if indices.is_empty() {
            Vec::new()
        } else {
            indices.split(',').map(index).collect::<Option<_>>()?
        };
        Some(Self { family: expr::Graph::name_of(family)?, indices })
    }

    /// What orders the unknowns of one family, lowest first.
    pub(crate) fn weight(&self) -> (usize, u128, &[i128]) {
        let positive = self.indices.iter().filter(|&&index| index > 0).count();
        (positive, self.indices.iter().map(|index| index.unsigned_abs()).sum(), &self.indices)
    }
}

impl fmt::Display for Unknown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.family)?;
        for (position, index) in self.indices.iter().enumerate() {
            write!(f, "{}{index}", if position == 0 { '[' } else { ',' })?;
        }
        f.write_str(if self.indices.is_empty() { "" } else { "]" })
    }
}
