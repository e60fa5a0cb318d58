//! The languages that results are written in, and how each keeps a name a name.

use multivariate::Notation;

/// Longer names are quoted for Python. Of the shorter ones, Python or SymPy has a meaning for these.
const LONGEST_BARE_NAME: usize = 4;
const TAKEN_IN_PYTHON: &str = "\
    Abs Add And Atom CC Chi Ci Dict E E1 EX Ei Eijk Eq Expr FF FU GF Ge Gt I ITE Id Idx LC LM \
    LT Le Li Line Lt Max Min Mod Mul N Nand Ne None Nor Not O Or Poly Pow Q QQ QQ_I RR Ray Rel \
    Rem S Set Shi Si Subs Sum True Wild Xor Ynm ZZ ZZ_I Znm abs acos acot acsc all and any arg \
    as asec asin ask atan bell beta bin cbrt chr comp cos cosh cot coth csc csch cse def deg \
    del det diag diff dir div elif else erf erf2 erfc erfi eval exec exp eye ff fft for fps \
    frac from fu fwht gcd gff hash hex hn1 hn2 id if ifft igcd ilcm ilex im in intt is iter jn \
    lcm len lex li ln log max min nan next not ntt oct ones oo open or ord ord0 pass pdiv per \
    pi plot poly pow pquo prem prod quo rad re rem repr rf ring root sec sech sift sign sin \
    sinc sinh sqf sqrt sstr sum take tan tanh test true try use var vars with yn zeta zoo";

/// The Greek letters that LaTeX has a command for, by that command.
const LATEX_LETTERS: &str = "\
    alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi \
    pi rho varrho sigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi \
    Sigma Upsilon Phi Psi Omega";

/// A language for results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Only `+ - * / ^ ( )`. It is valid input again.
    #[default]
    Text,
    /// Greek letters are `\[Epsilon]`, and `_`, which would make a pattern, is `\[UnderBracket]`.
    Mathematica,
    /// For SymPy's `sympify`. A name that could mean something else there is `Symbol('name')`.
    Python,
    /// Trailing digits and indices are subscripts, unless that would make two names look alike.
    Latex,
    /// A name that FORM would not take is in square brackets.
    Form,
    /// For FORM programs to include: `id F(2,1) = F(1,1)*rat(…,…);`, with no declarations.
    FormTable,
    /// The stored form, which [`Results::from_json`](crate::Results::from_json) reads.
    Json,
}

impl Format {
    /// Every format.
    pub const ALL: &'static [Self] = &[
        Self::Text,
        Self::Mathematica,
        Self::Python,
        Self::Latex,
        Self::Form,
        Self::FormTable,
        Self::Json,
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Mathematica => "mathematica",
            Self::Python => "python",
            Self::Latex => "latex",
            Self::Form => "form",
            Self::FormTable => "form-table",
            Self::Json => "json",
        }
    }

    /// The format with this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|format| format.name() == name)
    }

    /// The notation for polynomials in these variables. Its `names` are how the language spells them.
    pub fn notation(self, variables: &[impl AsRef<str>]) -> Notation {
        let mut notation =
            Notation::with_names(variables.iter().map(|name| self.spell(name.as_ref())));
        match self {
            // Python's compiler recurses on each term of a sum, up to a depth of about 1,000.
            Self::Python => (notation.power, notation.longest_sum) = (["**", ""], 100),
            Self::Latex => {
                (notation.times, notation.power, notation.fraction) =
                    (" ", ["^{", "}"], ["\\frac{", "}{", "}"]);
                if notation.names.iter().collect::<std::collections::HashSet<_>>().len()
                    < variables.len()
                {
                    notation.names =
                        variables.iter().map(|name| latex_literal(name.as_ref())).collect();
                }
            }
            Self::Text | Self::Mathematica | Self::Form | Self::FormTable | Self::Json => {}
        }
        notation
    }

    pub(super) fn spell(self, name: &str) -> String {
        match self {
            Self::Mathematica => mathematica(name),
            Self::Python if !is_free_in_python(name) => {
                format!("Symbol('{}')", name.escape_debug())
            }
            Self::Latex => latex(name),
            Self::Form => form_symbol(name),
            Self::FormTable => form_function(name).unwrap_or_else(|| form_symbol(name)),
            _ => name.to_string(),
        }
    }
}

fn is_plain(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric())
}

/// A backquote, as of a Mathematica context, would start a variable of FORM's preprocessor.
fn form_symbol(name: &str) -> String {
    if is_plain(name) { name.to_string() } else { format!("[{}]", name.replace('`', ".")) }
}

/// `F[2,1]` as `F(2,1)`, if FORM has a way to write it. Lists and strings among the arguments lose their
/// marks, as FORM has neither: `GLI["t",{1,0}]` is `GLI(t,1,0)`.
fn form_function(name: &str) -> Option<String> {
    let is_word = |word: &str| is_plain(word) || word.bytes().all(|byte| byte.is_ascii_digit());
    let unmarked = name.replace(['"', '{', '}'], "");
    let is_writable = unmarked.split(|c| "[](),+-*/^".contains(c)).all(is_word)
        && ![",,", "[,", ",]"].iter().any(|gap| unmarked.contains(gap));
    is_writable.then(|| unmarked.replace('[', "(").replace(']', ")"))
}

/// Strings stay as they are.
fn mathematica(name: &str) -> String {
    let spell = |(index, piece): (usize, &str)| match index % 2 {
        0 => piece.chars().map(mathematica_letter).collect(),
        _ => piece.to_string(),
    };
    name.split('"').enumerate().map(spell).collect::<Vec<String>>().join("\"")
}

fn mathematica_letter(c: char) -> String {
    let long_name = if c == '_' { Some("UnderBracket".to_string()) } else { expr::greek_name(c) };
    long_name.map_or_else(|| c.to_string(), |name| format!("\\[{name}]"))
}

fn is_free_in_python(name: &str) -> bool {
    let is_identifier = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    let is_numbered = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_').len() == 1;
    is_identifier
        && (name.len() <= LONGEST_BARE_NAME || is_numbered)
        && !TAKEN_IN_PYTHON.split(' ').any(|taken| taken == name)
}

fn latex(name: &str) -> String {
    let (stem, subscript) = match name.split_once(['_', '[']) {
        Some((stem, rest)) if !stem.is_empty() && !rest.contains(['_', '[']) => {
            (stem, rest.trim_end_matches(']'))
        }
        _ => name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len()),
    };
    let stem = if LATEX_LETTERS.split(' ').any(|letter| letter == stem) {
        format!("\\{stem}")
    } else {
        latex_literal(stem)
    };
    if subscript.is_empty() && !name.ends_with('_') {
        stem
    } else {
        format!("{stem}_{{{}}}", latex_greek(subscript))
    }
}

fn latex_literal(name: &str) -> String {
    let spelled = latex_greek(&name.replace('_', "\\_"));
    if name.chars().count() == 1 {
        spelled.trim_end().to_string()
    } else {
        format!("\\mathit{{{spelled}}}")
    }
}

fn latex_greek(text: &str) -> String {
    let command = |c: char| {
        let name = expr::greek_name(c)?;
        let command = name
            .strip_prefix("Capital")
            .map_or_else(|| name.replace("Curly", "var").to_lowercase(), str::to_string);
        LATEX_LETTERS.split(' ').any(|letter| letter == command).then(|| format!("\\{command} "))
    };
    let literal = |c: char| match c {
        '{' | '}' | '#' | '%' | '&' | '$' => format!("\\{c}"),
        _ => c.to_string(),
    };
    text.chars().map(|c| command(c).unwrap_or_else(|| literal(c))).collect()
}
