//! The languages that a text may be in.

use std::fmt;
use std::str::FromStr;

/// The program that wrote a text, where that decides what it means.
///
/// Each reads what [`Dialect::Plain`] does, but for the differences listed.
///
/// ```
/// let mut graph = expr::Graph::default();
/// graph.set_dialect("form".parse()?);
/// graph.parse_one("F(2,1)*rat(d - 3, s)")?;
/// assert_eq!(graph.variables(), ["F[2,1]", "d", "s"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// What most systems agree on. Where they differ, a text is refused or draws a remark.
    #[default]
    Plain,
    /// `F(2,1)` is the symbol `F[2,1]`, `num`, `den` and `rat` are arithmetic, `id` starts a rule,
    /// and `Z1_` is a temporary. Declarations and statistics are skipped.
    Form,
    /// `1.5d0` is a number, `f(x)` a symbol, `!` starts a comment and `&` continues a line.
    Fortran,
    /// `f(x)` is a symbol, and `:` ends a statement.
    Maple,
    /// `1/2 x` is x/2, `x(y+1)` a product, and `2e3` is 2·e3.
    Mathematica,
    /// `1.5b-3` is a number, `f(x)` a symbol, `%i` a name, `:` assigns and `$` ends a statement.
    Maxima,
    /// `//` divides.
    Oscar,
    /// `1.5 E-5` is a number, `f(x)` a symbol, and `\\` starts a comment.
    Pari,
    /// SymPy's `Symbol('x')` and `Rational(1, 2)`, dictionaries, and `f(x)` as a symbol.
    Python,
    /// `3x2y` is 3·x²·y, and `x(1)` the symbol `x[1]`.
    Singular,
}

impl Dialect {
    /// Every dialect.
    pub const ALL: &'static [Self] = &[
        Self::Plain,
        Self::Form,
        Self::Fortran,
        Self::Maple,
        Self::Mathematica,
        Self::Maxima,
        Self::Oscar,
        Self::Pari,
        Self::Python,
        Self::Singular,
    ];

    /// The name that [`FromStr`] takes, such as `form`.
    pub fn name(self) -> &'static str {
        self.flag().trim_start_matches("--from ")
    }

    pub(crate) fn flag(self) -> &'static str {
        match self {
            Self::Plain => "--from plain",
            Self::Form => "--from form",
            Self::Fortran => "--from fortran",
            Self::Maple => "--from maple",
            Self::Mathematica => "--from mathematica",
            Self::Maxima => "--from maxima",
            Self::Oscar => "--from oscar",
            Self::Pari => "--from pari",
            Self::Python => "--from python",
            Self::Singular => "--from singular",
        }
    }

    /// The dialect of the names and values that a user types to go with such a text. Among those,
    /// `eps` is never a monomial of Singular's.
    pub(crate) fn for_typing(self) -> Self {
        if self == Self::Singular { Self::Maple } else { self }
    }

    /// Whether `f(x)` is the symbol `f[x]`.
    pub(crate) fn calls_with_parentheses(self) -> bool {
        !matches!(self, Self::Plain | Self::Mathematica | Self::Oscar)
    }

    /// Whether a complete expression ends with its line, if the next starts with an operand.
    pub(crate) fn ends_at_lines(self) -> bool {
        !matches!(self, Self::Plain | Self::Form | Self::Maple | Self::Maxima)
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A name that no [`Dialect`] has.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{}` is none of {}", .0, Vec::from_iter(Dialect::ALL.iter().map(|own| own.name())).join(", "))]
pub struct UnknownDialect(String);

/// Also takes `sympy` and `sage` for Python, `julia` and `nemo` for OSCAR, and `gp` for PARI.
impl FromStr for Dialect {
    type Err = UnknownDialect;

    fn from_str(text: &str) -> Result<Self, UnknownDialect> {
        let lower = text.to_ascii_lowercase();
        let name = match &lower[..] {
            "sympy" | "sage" => "python",
            "julia" | "nemo" => "oscar",
            "gp" => "pari",
            other => other,
        };
        let found = Self::ALL.iter().find(|dialect| dialect.name() == name);
        found.copied().ok_or_else(|| UnknownDialect(text.into()))
    }
}
