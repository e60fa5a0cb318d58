//! Lists of targets and masters, as Kira, Mathematica, Python and people write them.

use expr::{Graph, Node};

use crate::brackets::outside;
use crate::error::{Places, offset_and_cause};
use crate::system::Spot;
use crate::unknown::{CONSTANT, Index, NUMBERED, Unknown};
use crate::{Error, Origin, System, kira};

/// Kira's name for the n-th combination in a list of masters.
const COMBINATION: &str = "BASISLC";
const LINE_ENDS: [char; 2] = ['\n', '\r'];

/// An entry of a list.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Listed {
    /// A spelling that the system's methods take. No equation need mention it.
    pub name: String,
    /// Where it stands.
    pub origin: Origin,
}

/// An offset and a cause.
type Fault = (usize, String);

/// What follows a name: an offset and the text there.
enum Tail<'a> {
    None,
    /// `name*(coefficient)`, and whether it goes on with the combination on the line before.
    Coefficient(usize, &'a str, bool),
    /// `name = expression`.
    Definition(usize, &'a str),
}

struct Item<'a> {
    offset: usize,
    name: String,
    tail: Tail<'a>,
}

/// The text with blanks in place of comments and of backslashes that join lines, so that offsets stay.
fn without_comments(text: &str) -> Result<String, Fault> {
    let mut clean = String::with_capacity(text.len());
    let mut opened = Vec::new();
    let mut is_in_line_comment = false;
    let mut is_quoted = false;
    while let Some(c) = text[clean.len()..].chars().next() {
        let rest = &text[clean.len()..];
        let is_code = opened.is_empty() && !is_in_line_comment;
        if LINE_ENDS.contains(&c) {
            is_in_line_comment = false;
            is_quoted = false;
            clean.push(c);
        } else if !is_in_line_comment && !is_quoted && rest.starts_with("(*") {
            opened.push(clean.len());
            clean.push_str("  ");
        } else if rest.starts_with("*)") && opened.pop().is_some() {
            clean.push_str("  ");
        } else {
            // `name#12` is an unknown.
            let is_index = clean.ends_with(char::is_alphanumeric)
                && rest[c.len_utf8()..].starts_with(|c: char| c.is_ascii_digit());
            let starts_comment = c == '#' && !is_index || rest.starts_with("//");
            is_in_line_comment |= is_code && !is_quoted && starts_comment;
            is_quoted ^= is_code && c == '"';
            let joins = c == '\\' && rest[1..].starts_with(LINE_ENDS);
            if is_code && !is_in_line_comment && !joins && c != '\u{feff}' {
                clean.push(c);
            } else {
                clean.extend(std::iter::repeat_n(' ', c.len_utf8()));
            }
        }
    }
    match opened.first() {
        Some(&offset) => Err((offset, "this comment is never closed".into())),
        None => Ok(clean),
    }
}

/// The length of the expression that a text starts with. A line's end ends it, unless an operator
/// stands on either side.
fn expression_length(text: &str) -> usize {
    const OPERATORS: [char; 5] = ['+', '-', '*', '/', '^'];
    let is_complete = |at: usize| {
        let before = text[..at].trim_end();
        !before.is_empty()
            && !before.ends_with(OPERATORS)
            && !text[at..].trim_start().starts_with(OPERATORS)
    };
    let ends =
        |&(at, c): &(usize, char)| ",;}]".contains(c) || LINE_ENDS.contains(&c) && is_complete(at);
    outside(text).find(ends).map_or(text.len(), |(at, _)| at)
}

struct Scanner<'a, 'b> {
    system: &'b System,
    graph: &'b Graph,
    text: &'a str,
    position: usize,
}

impl<'a> Scanner<'a, '_> {
    fn items(mut self) -> Result<Vec<Item<'a>>, Fault> {
        let mut items = Vec::new();
        // Where the latest term of a combination ended, if the latest item was one.
        let mut term_end = None;
        while let Some((offset, name)) = self.name()? {
            let gap = term_end.map(|end| self.text[end..offset].replace("\r\n", "\n"));
            let goes_on = gap.is_some_and(|gap| gap.matches(LINE_ENDS).count() < 2);
            let Some(tail) = self.tail(goes_on) else { continue };
            term_end = matches!(tail, Tail::Coefficient(..)).then_some(self.position);
            if goes_on && term_end.is_none() {
                let cause = "a term of a combination needs a coefficient; a blank line ends one";
                return Err((offset, cause.into()));
            }
            items.push(Item { offset, name, tail });
        }
        Ok(items)
    }

    /// The next name, past separators, the brackets of lists and the dashes of YAML.
    fn name(&mut self) -> Result<Option<(usize, String)>, Fault> {
        loop {
            let offset = self.position;
            let rest = &self.text[offset..];
            let Some(first) = rest.chars().next() else { return Ok(None) };
            let (length, spelling) = match first {
                '[' => match self.bracketed(rest).map_err(|cause| (offset, cause))? {
                    Some(found) => found,
                    None => (1, String::new()),
                },
                '"' | '\'' => {
                    let end = rest[1..].find(first);
                    let end = end.ok_or_else(|| (offset, "this quote is never closed".into()))?;
                    (end + 2, rest[1..=end].to_string())
                }
                '-' if !rest[1..].starts_with(|c: char| c.is_ascii_digit()) => (1, String::new()),
                _ if first.is_whitespace() || ",;{}]".contains(first) => {
                    (first.len_utf8(), String::new())
                }
                _ => {
                    let ends = |&(at, c): &(usize, char)| {
                        let is_coefficient = c == '(' && rest[..at].ends_with(']');
                        let is_arrow = rest[at..].starts_with("->");
                        at > 0
                            && (c.is_whitespace()
                                || ",;{}]*=:".contains(c)
                                || is_coefficient
                                || is_arrow)
                    };
                    let end = outside(rest).find(ends).map_or(rest.len(), |(at, _)| at);
                    (end, rest[..end].to_string())
                }
            };
            self.position += length;
            if !spelling.is_empty() {
                return self
                    .resolve(spelling)
                    .map(|name| Some((offset, name)))
                    .map_err(|cause| (offset, cause));
            }
        }
    }

    /// Kira's `[name,1,0]` and `[1,0]`, with its length. Any other `[` opens a list.
    fn bracketed(&self, rest: &str) -> Result<Option<(usize, String)>, String> {
        let end = rest[1..].find(['[', ']']).map_or(0, |end| end + 1);
        let inside = rest.get(1..end).filter(|_| rest[end..].starts_with(']')).unwrap_or_default();
        let are_integers = |text: &str| text.split(',').all(|index| Index::parse(index).is_some());
        let heads = || self.system.unknowns.heads();
        if are_integers(inside) && heads().all(|head| head != NUMBERED) {
            let names = heads().map(|head| format!("{head}[{inside}]"));
            let mut fitting =
                names.filter(|name| heads().count() == 1 || self.system.has_unknown(name));
            return match (fitting.next(), fitting.next()) {
                (Some(name), None) => Ok(Some((end + 1, name))),
                _ => Err(format!("the family of `[{inside:.60}]` is not clear; write its name")),
            };
        }
        let named = inside
            .split_once(',')
            .filter(|&(head, indices)| Graph::name_of(head).is_some() && are_integers(indices));
        Ok(named.map(|(head, indices)| (end + 1, format!("{}[{indices}]", head.trim()))))
    }

    /// A spelling that the system takes.
    fn resolve(&self, spelling: String) -> Result<String, String> {
        if self.system.has_unknown(&spelling) {
            return Ok(spelling);
        }
        let symbol = self.graph.symbol(&spelling).ok();
        symbol.or_else(|| Unknown::parse(&spelling).map(|unknown| unknown.name())).ok_or_else(
            || {
                let start = spelling.split(LINE_ENDS).next().unwrap_or_default();
                format!(
                    "expected an unknown such as `name[1,0,-2]`, or a named combination such as \
                 `N[1] = (d-3)*name[1,1]`, but found `{start:.60}`"
                )
            },
        )
    }

    /// What follows a name on its line. `None` if the name was only the label of a list.
    fn tail(&mut self, goes_on: bool) -> Option<Tail<'a>> {
        let rest = self.text[self.position..].trim_start_matches([' ', '\t']);
        let offset_of = |suffix: &str| self.text.len() - suffix.len();
        if let Some(after) = ["==", ":=", "->", "=", ":"].iter().find_map(|s| rest.strip_prefix(s))
        {
            let offset = offset_of(after);
            let is_label = rest.starts_with(':') && !rest.starts_with(":=")
                || after.trim_start().starts_with(['{', '[']);
            let length = if is_label { 0 } else { expression_length(after) };
            self.position = offset + length;
            return (!is_label).then(|| Tail::Definition(offset, &after[..length]));
        }
        let Some(after) = rest.strip_prefix('*').or(rest.starts_with('(').then_some(rest)) else {
            return Some(Tail::None);
        };
        let offset = offset_of(after);
        let length = after.find(LINE_ENDS).unwrap_or(after.len());
        self.position = offset + length;
        Some(Tail::Coefficient(offset, &after[..length], goes_on))
    }
}

/// The terms that define a combination. A single unknown has none.
type Terms = Vec<(Option<String>, Node)>;
/// An offset, a name and its terms.
type Master = (usize, String, Terms);

impl System {
    /// Reads a list of unknowns. Lines, blanks or commas separate them, and the list may be one of
    /// Mathematica, Python or YAML, with its comments. As in Kira, `[name,1,0]` is `name[1,0]`, and
    /// the name may be missing where it is clear.
    ///
    /// ```
    /// use linsolve::{Graph, System};
    ///
    /// let mut graph = Graph::default();
    /// let mut system = System::default();
    /// system.read_kira(&mut graph, "system", "T[2,1]*(1)\nT[1,1]*(-a)\n")?;
    /// let listed = system.read_list(&graph, "targets", "- [T,2,1] # the dotted one\n[1,1]")?;
    /// assert_eq!([&listed[0].name, &listed[1].name], ["T[2,1]", "T[1,1]"]);
    /// # Ok::<(), linsolve::Error>(())
    /// ```
    pub fn read_list(&self, graph: &Graph, source: &str, text: &str) -> Result<Vec<Listed>, Error> {
        let read = || {
            let text = &without_comments(text)?;
            let items = Scanner { system: self, graph, text, position: 0 }.items()?;
            let alone = |item: Item<'_>| match item.tail {
                Tail::None => Ok((item.offset, item.name, Vec::new())),
                _ => Err((
                    item.offset,
                    "this list takes single unknowns; to reduce a sum, give it as an amplitude \
                     (--amplitudes)"
                        .to_string(),
                )),
            };
            items.into_iter().map(alone).collect()
        };
        located(source, text, read()).map(|found| found.into_iter().map(|entry| entry.0).collect())
    }

    /// Reads a list of masters, which may also define combinations, and adds the equations that
    /// define those. A combination is `N[1] = (d-3)*F[1,1]`, or has Kira's form: a term such as
    /// `F[1,1]*(d-3)` on each line, up to a blank one. The n-th of that form is `BASISLC[n]`.
    pub fn read_masters(
        &mut self,
        graph: &mut Graph,
        source: &str,
        text: &str,
    ) -> Result<Vec<Listed>, Error> {
        let found = located(source, text, self.masters_of(graph, text))?;
        let source = self.add_source(source);
        let mut listed = Vec::new();
        for (master, terms) in found {
            if !terms.is_empty() {
                let minus_one = graph.integer(-1);
                let mut number = |name: &Option<String>| {
                    let name = name.as_deref().unwrap_or_default();
                    let known = self.unknowns.find(name);
                    let new = || Some(self.unknowns.number(Unknown::parse(name)?));
                    known.or_else(new).unwrap_or(CONSTANT)
                };
                let mut terms: Vec<_> = terms.iter().map(|(name, c)| (number(name), *c)).collect();
                terms.push((number(&Some(master.name.clone())), minus_one));
                let Origin { line, column, .. } = master.origin;
                self.add_equation(&terms, Spot { source, line, column });
            }
            listed.push(master);
        }
        Ok(listed)
    }

    fn masters_of(&self, graph: &mut Graph, text: &str) -> Result<Vec<Master>, Fault> {
        let text = &without_comments(text)?;
        let items = Scanner { system: self, graph, text, position: 0 }.items()?;
        let mut masters: Vec<Master> = Vec::new();
        let mut defined = rustc_hash::FxHashSet::default();
        let mut unnamed = 0;
        for Item { offset, name, tail } in items {
            let (name, terms) = match tail {
                Tail::None => {
                    masters.push((offset, name, Vec::new()));
                    continue;
                }
                Tail::Coefficient(start, factor, goes_on) => {
                    let node = kira::coefficient(graph, factor)
                        .map_err(|(inner, cause)| (start + inner, cause))?;
                    if !self.is_like_unknown(&name) {
                        let cause = format!(
                            "`{name}` is no unknown; start each term with its unknown, or name the \
                             combination, as in `N[1] = (d-3)*name[1,1]`"
                        );
                        return Err((offset, cause));
                    }
                    if let Some(master) = masters.last_mut().filter(|_| goes_on) {
                        master.2.push((Some(name), node));
                        continue;
                    }
                    unnamed += 1;
                    (format!("{COMBINATION}[{unnamed}]"), vec![(Some(name), node)])
                }
                Tail::Definition(start, expression) => {
                    let is_unknown =
                        |name: &str| self.is_like_unknown(name) || defined.contains(name);
                    let form = graph
                        .parse_one(expression)
                        .and_then(|node| graph.linear_form(node, is_unknown))
                        .map_err(offset_and_cause)
                        .map_err(|(inner, cause)| (start + inner, cause))?;
                    if form.terms.is_empty() {
                        return Err((offset, format!("the combination {name} holds no unknown")));
                    }
                    let terms = form.terms.into_iter().map(|(name, node)| (Some(name), node));
                    (name, terms.chain([(None, form.constant)]).collect())
                }
            };
            // A second meaning for a name would be a new equation, and change the results.
            if self.has_unknown(&name) || !defined.insert(name.clone()) {
                let cause =
                    format!("{name} is an unknown already; give this combination a new name");
                return Err((offset, cause));
            }
            masters.push((offset, name, terms));
        }
        Ok(masters)
    }
}

/// Gives lines and columns to the offsets of entries, or to that of a fault.
fn located(
    source: &str,
    text: &str,
    found: Result<Vec<Master>, Fault>,
) -> Result<Vec<(Listed, Terms)>, Error> {
    let mut places = Places::new(text);
    let mut origin = |offset: usize| {
        let (line, column) = places.of(offset);
        Origin { source: source.to_string(), line, column }
    };
    match found {
        Ok(found) => {
            let entry = |(offset, name, terms)| (Listed { name, origin: origin(offset) }, terms);
            Ok(found.into_iter().map(entry).collect())
        }
        Err((offset, cause)) => Err(Error::Text(origin(offset), cause)),
    }
}
