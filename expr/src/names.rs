//! Names of variables.

use std::cmp::Ordering;

/// Each Greek letter with the name of its lower case in Mathematica, and its capital if it has one.
const GREEK: [(&str, char, Option<char>); 29] = [
    ("Alpha", 'α', Some('Α')),
    ("Beta", 'β', Some('Β')),
    ("Gamma", 'γ', Some('Γ')),
    ("Delta", 'δ', Some('Δ')),
    ("Epsilon", 'ϵ', Some('Ε')),
    ("CurlyEpsilon", 'ε', None),
    ("Zeta", 'ζ', Some('Ζ')),
    ("Eta", 'η', Some('Η')),
    ("Theta", 'θ', Some('Θ')),
    ("CurlyTheta", 'ϑ', None),
    ("Iota", 'ι', Some('Ι')),
    ("Kappa", 'κ', Some('Κ')),
    ("Lambda", 'λ', Some('Λ')),
    ("Mu", 'μ', Some('Μ')),
    ("Nu", 'ν', Some('Ν')),
    ("Xi", 'ξ', Some('Ξ')),
    ("Omicron", 'ο', Some('Ο')),
    ("Pi", 'π', Some('Π')),
    ("Rho", 'ρ', Some('Ρ')),
    ("CurlyRho", 'ϱ', None),
    ("Sigma", 'σ', Some('Σ')),
    ("FinalSigma", 'ς', None),
    ("Tau", 'τ', Some('Τ')),
    ("Upsilon", 'υ', Some('Υ')),
    ("Phi", 'ϕ', Some('Φ')),
    ("CurlyPhi", 'φ', None),
    ("Chi", 'χ', Some('Χ')),
    ("Psi", 'ψ', Some('Ψ')),
    ("Omega", 'ω', Some('Ω')),
];

/// Names that are functions elsewhere, so that `sin x` and `log (x)` are no products. `gamma` and
/// `zeta` are also letters, and are not among them.
const FUNCTIONS: [&str; 26] = [
    "abs",
    "acos",
    "asin",
    "arccos",
    "arcsin",
    "arctan",
    "atan",
    "binomial",
    "complex",
    "cos",
    "cosh",
    "cot",
    "exp",
    "factorial",
    "ln",
    "log",
    "polygamma",
    "polylog",
    "power",
    "rational",
    "root",
    "sin",
    "sinh",
    "sqrt",
    "tan",
    "tanh",
];

/// Mathematica's name of a Greek letter, such as `Epsilon` or `CapitalDelta`.
pub fn greek_name(letter: char) -> Option<String> {
    GREEK.iter().find_map(|&(name, small, capital)| {
        (letter == small)
            .then(|| name.to_string())
            .or_else(|| (Some(letter) == capital).then(|| format!("Capital{name}")))
    })
}

/// The character that Mathematica writes as `\[name]`.
pub(crate) fn named_character(name: &str) -> Option<char> {
    if name == "UnderBracket" {
        return Some('_');
    }
    let small = name.strip_prefix("Capital");
    let &(_, letter, capital) = GREEK.iter().find(|entry| entry.0 == small.unwrap_or(name))?;
    if small.is_some() { capital } else { Some(letter) }
}

pub(crate) fn is_letter(c: char) -> bool {
    // Superscript and modifier letters count as alphabetic, but `xⁿ` is no name.
    c == '_'
        || c.is_alphabetic()
            && !matches!(c, 'ª' | 'º' | '\u{2b0}'..='\u{2ff}' | '\u{1d2c}'..='\u{1dbf}' | '\u{2070}'..='\u{207f}')
}

pub(crate) fn is_function(name: &str) -> bool {
    FUNCTIONS.iter().any(|function| function.eq_ignore_ascii_case(name))
}

/// Compares names with their runs of digits as numbers, so that `x2` comes before `x10`.
pub fn natural_order(a: &str, b: &str) -> Ordering {
    fn runs(name: &str) -> impl Iterator<Item = (u8, usize, &[u8])> {
        name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit()).map(|run| {
            let significant = &run[run.iter().take_while(|&&byte| byte == b'0').count()..];
            (if run[0].is_ascii_digit() { b'0' } else { run[0] }, significant.len(), significant)
        })
    }
    runs(a).cmp(runs(b)).then_with(|| a.cmp(b))
}
