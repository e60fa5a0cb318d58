//! What results are apart from their values. It is known before the first probe, so that each result
//! can be written as soon as its values are.

/// A value, times a monomial in symbols, times powers of the series' variables.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Summand {
    /// Masters and other collected names, each with its exponent.
    pub(crate) symbols: Vec<(String, i64)>,
    /// One for each variable of [`Layout::series`].
    pub(crate) powers: Vec<i64>,
    /// An index into the values.
    pub(crate) value: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Body {
    Value(usize),
    Sum(Vec<Summand>),
    /// The digits of a real root, and the value that is its minimal polynomial.
    Decimal(String, usize),
    Unknown(String),
}

impl Body {
    /// The indices of the values that it is written with.
    pub(crate) fn values(&self) -> Vec<usize> {
        match self {
            Self::Value(index) | Self::Decimal(_, index) => vec![*index],
            Self::Sum(summands) => summands.iter().map(|summand| summand.value).collect(),
            Self::Unknown(_) => Vec::new(),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Entry {
    pub(crate) name: Option<String>,
    pub(crate) body: Body,
}

/// What the entries are together, where that decides how a language writes them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    /// A single one stands alone.
    Results,
    /// Even one or none is a list.
    List,
    /// Replacement rules for unknowns.
    Rules,
}

/// A step through nested lists: `m = {a, {}}` is `Open(m)`, `Entry`, `Open`, `Close`, `Close`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Mark {
    /// A list starts, perhaps with a label.
    Open(Option<String>),
    /// The next entry stands here.
    Entry,
    Close,
}

#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub(crate) kind: Kind,
    pub(crate) variables: Vec<String>,
    /// The prime whose residues the coefficients are, if they are not fractions.
    pub(crate) modulus: Option<u64>,
    /// Each variable of a series, with its highest order.
    pub(crate) series: Vec<(String, i64)>,
    pub(crate) entries: Vec<Entry>,
    /// Balanced marks, with one [`Mark::Entry`] for each entry. Without them the entries are flat.
    pub(crate) nesting: Option<Vec<Mark>>,
    /// Lines that are part of the result, but not expressions.
    pub(crate) comment: Option<String>,
    /// Further fields of the JSON document. They must not change what the results mean.
    pub(crate) details: serde_json::Map<String, serde_json::Value>,
}

impl Layout {
    pub(crate) fn new(kind: Kind, variables: Vec<String>) -> Self {
        Self {
            kind,
            variables,
            modulus: None,
            series: Vec::new(),
            entries: Vec::new(),
            nesting: None,
            comment: None,
            details: serde_json::Map::new(),
        }
    }

    /// One result without a name for each output of a black box.
    pub(crate) fn unnamed(variables: Vec<String>, outputs: usize) -> Self {
        let entry = |index: usize| Entry { name: None, body: Body::Value(index) };
        Self { entries: (0..outputs).map(entry).collect(), ..Self::new(Kind::Results, variables) }
    }

    /// The symbols of a summand and its series' variables, with their exponents where those are not 0.
    pub(crate) fn monomial<'a>(
        &'a self,
        summand: &'a Summand,
    ) -> impl Iterator<Item = (&'a str, i64)> {
        let symbols = summand.symbols.iter().map(|(name, exponent)| (&name[..], *exponent));
        let series = self.series.iter().map(|(name, _)| &name[..]);
        symbols.chain(series.zip(summand.powers.iter().copied())).filter(|power| power.1 != 0)
    }
}
