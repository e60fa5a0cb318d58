use std::fmt;

use crate::Origin;

/// A remark names this many unknowns, and counts the rest.
const SHOWN: usize = 12;

/// Something that is no fault, but may not be what was meant.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remark {
    /// A comment stands between two terms, and no blank line does. It is the first of its text.
    CommentBetweenTerms(Origin),
    /// A term such as `2*F[1]` was read as the unknown 2 with the coefficient `F[1]`.
    CoefficientFirst(Origin),
    /// These targets are not reduced.
    TargetsAreMasters(Vec<String>),
    /// Every target is zero.
    AllVanish,
    /// No equation mentions these targets, or these unknowns of sums. They stay as they are.
    UnmentionedTargets(Vec<String>),
    /// No equation mentions these masters.
    UnmentionedMasters(Vec<String>),
    /// These masters depend on lower ones, and so are not kept.
    DependentMasters(Vec<String>),
    /// A table has a rule for this unknown, at this place, but the results have it as a master.
    ReversedRule(Origin, String),
}

struct Few<'a>(&'a [String]);

impl fmt::Display for Few<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0[..self.0.len().min(SHOWN)].join(" "))?;
        match self.0.len().saturating_sub(SHOWN) {
            0 => Ok(()),
            more => write!(f, " and {more} more"),
        }
    }
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::CommentBetweenTerms(origin) => write!(
                f,
                "{origin}: this comment stands between two terms of one equation; \
                 if it is to end the equation, add a blank line"
            ),
            Self::CoefficientFirst(origin) => write!(
                f,
                "{origin}: this symbol is read as a coefficient; in Kira's format the unknown \
                 comes first, as in `name[1,0]*(2)`"
            ),
            Self::TargetsAreMasters(names) => write!(f, "targets that are masters: {}", Few(names)),
            Self::AllVanish => f.write_str(
                "every target is 0; if that is unexpected, look for equations that do not belong \
                 together, such as two versions of one file",
            ),
            Self::UnmentionedTargets(names) => {
                write!(f, "no equation mentions these, so they are not reduced: {}", Few(names))
            }
            Self::UnmentionedMasters(names) => {
                write!(f, "no equation mentions these masters, so they are unused: {}", Few(names))
            }
            Self::DependentMasters(names) => {
                write!(f, "masters that depend on the others, and are not kept: {}", Few(names))
            }
            Self::ReversedRule(origin, name) => write!(
                f,
                "{origin}: this rule replaces {name}, but solving the table turned its direction \
                 round and kept {name} as a master; list the table's masters in --masters, or \
                 apply it with --insert"
            ),
        }
    }
}
