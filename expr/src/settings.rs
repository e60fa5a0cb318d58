//! Names that stand for expressions, also inside the brackets of symbols.

use crate::error::Fault;
use crate::graph::Id;
use crate::lexer::Lexer;
use crate::place::Cursor;
use crate::reader::Reader;
use crate::symbols::{has_brackets, head_of, inner_names, occurs_inside, short_name};
use crate::{Error, ErrorKind, Graph, Node, RemarkKind};

/// Inside these, a name may be a variable of summation or differentiation, which has no value.
const BINDERS: [&str; 20] = [
    "D",
    "Derivative",
    "Diff",
    "Dt",
    "Function",
    "Int",
    "Integral",
    "Integrate",
    "Limit",
    "O",
    "Product",
    "Residue",
    "RootSum",
    "Series",
    "SeriesData",
    "Sum",
    "Table",
    "diff",
    "int",
    "sum",
];
/// Each setting can double the text of the next, as in `b=a+a`, `c=b+b`.
const LONGEST_TEXT: usize = 1 << 16;

/// What a name was made to stand for.
#[derive(Clone, Debug)]
pub(crate) struct Setting {
    /// The value as it is spelled inside brackets, if it has a text.
    text: Option<String>,
    is_used: bool,
}

impl Graph {
    /// Makes a name stand for a node in all that is read from now on. A symbol that has the name
    /// inside its brackets is then refused; [`Graph::set`] rewrites those.
    pub fn define(&mut self, name: &str, value: Node) {
        let value = self.own(value);
        self.by_name.insert(name.to_string(), value);
        self.settings.insert(name.to_string(), Setting { text: None, is_used: false });
    }

    /// Makes a name stand for an expression in all that is read from now on, inside symbols too.
    /// Nothing that was read before, and no earlier setting, may have used the name.
    ///
    /// ```
    /// let mut graph = expr::Graph::default();
    /// graph.set("d", "4 - 2*eps")?;
    /// graph.parse_one("d*Gamma[d/2]")?;
    /// assert_eq!(graph.variables(), ["Gamma[(4-2*eps)/2]", "eps"]);
    /// # Ok::<(), expr::Error>(())
    /// ```
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), Error> {
        let name = self.symbol(name)?;
        if self.by_name.contains_key(&name)
            || self.names.iter().any(|own| occurs_inside(&name, own))
        {
            let cause = format!("{name} is already in use; set a name once, before its uses");
            return Err(Error::Symbolic { origin: None, kind: ErrorKind::NameInUse, cause });
        }
        let dialect = self.dialect.for_typing();
        let reader = Reader::new(self, None, value, Cursor::START, dialect);
        let id = reader.and_then(Reader::only_expression).map_err(|fault| fault.locate(value))?;
        let wrapped = format!("f[{value}]");
        let spelled = Lexer::one_name(&wrapped, self.dialect).ok();
        let spelled = spelled.and_then(|symbol| self.substituted(&symbol, &mut Vec::new()).ok());
        // `den(s)`, `//` and comments would mean something else inside brackets.
        let is_faithful = |text: &String| {
            let is_known = |at| self.by_name.contains_key(&text[at]);
            let mut symbols =
                inner_names(text).into_iter().filter(|at| has_brackets(&text[at.clone()]));
            let has_marks = ["#", "//", "/*"].iter().any(|mark| text.contains(mark));
            text.len() <= LONGEST_TEXT && !has_marks && symbols.all(is_known)
        };
        let text = spelled.filter(is_faithful).map(|text| text[2..text.len() - 1].to_string());
        self.by_name.insert(name.clone(), id);
        self.settings.insert(name, Setting { text, is_used: false });
        Ok(())
    }

    /// The name that a text has in this graph: read in its dialect, with the settings applied inside
    /// its brackets. In FORM's dialect, `F(2, 1)` gives `F[2,1]`.
    pub fn symbol(&self, text: &str) -> Result<String, Error> {
        let name = Lexer::one_name(text, self.dialect);
        name.and_then(|name| self.respelled(name, 0)).map_err(|fault| fault.locate(text))
    }

    /// Adds a remark for each setting whose name has not occurred. Call it when all is read.
    pub fn remark_on_unused_settings(&mut self) {
        let unused = self.settings.iter().filter(|(_, setting)| !setting.is_used);
        let mut unused: Vec<String> = unused.map(|(name, _)| name.clone()).collect();
        unused.sort();
        for name in unused {
            let similar = self.names.iter().find(|own| own.eq_ignore_ascii_case(&name));
            let hint = similar.map(|own| format!(", though `{own}` does")).unwrap_or_default();
            let message = format!("`{name}` is set, but does not occur{hint}");
            self.remark(RemarkKind::UnusedSetting, None, message);
        }
    }

    pub(crate) fn mark_used(&mut self, name: &str) {
        if let Some(setting) = self.settings.get_mut(name) {
            setting.is_used = true;
        }
    }

    /// A name with the settings applied inside its brackets. A fault is at `offset`.
    pub(crate) fn respelled(&self, name: String, offset: usize) -> Result<String, Fault> {
        if self.settings.is_empty() || !has_brackets(&name) {
            return Ok(name);
        }
        self.substituted(&name, &mut Vec::new())
            .or_else(|cause| Fault::of(ErrorKind::InsideSymbol, offset, cause))
    }

    /// What a name of a text stands for, where there are settings.
    pub(crate) fn with_settings(&mut self, name: &str, offset: usize) -> Result<Id, Fault> {
        if !has_brackets(name) || self.settings.contains_key(name) {
            self.mark_used(name);
            return Ok(self.named(name));
        }
        let mut used = Vec::new();
        let symbol = self
            .substituted(name, &mut used)
            .or_else(|cause| Fault::of(ErrorKind::InsideSymbol, offset, cause))?;
        used.into_iter().chain([&symbol[..]]).for_each(|name| self.mark_used(name));
        Ok(self.named(&symbol))
    }

    /// A symbol with the settings' texts in place of their names, which are added to `used`.
    fn substituted<'a>(&self, symbol: &'a str, used: &mut Vec<&'a str>) -> Result<String, String> {
        let inner = inner_names(symbol);
        let binds = |name: &str| has_brackets(name) && BINDERS.contains(&short_name(head_of(name)));
        let may_bind = || binds(symbol) || inner.iter().any(|at| binds(&symbol[at.clone()]));
        let mut result = String::new();
        let mut copied = 0;
        for at in &inner {
            let name = &symbol[at.clone()];
            let Some(setting) = self.settings.get(name).filter(|_| at.start >= copied) else {
                continue;
            };
            let Some(text) = setting.text.as_ref().filter(|_| !used.is_empty() || !may_bind())
            else {
                return Err(format!("{name} is set, but cannot be replaced inside {symbol:.80}"));
            };
            let is_argument = symbol[..at.start].ends_with(['[', '{', '(', ','])
                && symbol[at.end..].starts_with([']', '}', ')', ',']);
            let is_bare = is_argument || text.chars().all(char::is_alphanumeric);
            result.push_str(&symbol[copied..at.start]);
            result.push_str(&if is_bare { text.clone() } else { format!("({text})") });
            copied = at.end;
            used.push(name);
        }
        Ok(result + &symbol[copied..])
    }

    /// An error if `name` occurs inside the brackets of one of `symbols`, which then are no
    /// constants of a series in it.
    pub fn require_outside(&self, name: &str, symbols: &[impl AsRef<str>]) -> Result<(), Error> {
        let Some(symbol) = symbols.iter().map(AsRef::as_ref).find(|own| occurs_inside(name, own))
        else {
            return Ok(());
        };
        Err(Error::Symbolic {
            origin: self.origin_of(symbol),
            kind: ErrorKind::InsideSymbol,
            cause: format!("{symbol:.80} is opaque, and cannot be expanded in {name}"),
        })
    }
}
