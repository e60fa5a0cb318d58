//! What stands between the expressions of a document: declarations, labels, brackets and terminators.

use std::collections::HashSet;

use super::Format;
use crate::results::{Body, Entry, Kind, Layout, Mark};

/// The document itself, or a list in it that is being written.
struct Level {
    /// Whether a child has a label, which makes it a dictionary in Python.
    is_table: bool,
    children: usize,
}

/// The text before each entry, and after the last.
pub(super) fn of(layout: &Layout, format: Format) -> Vec<String> {
    let has_lists = matches!(format, Format::Text | Format::Mathematica | Format::Python);
    let flat = vec![Mark::Entry; layout.entries.len()];
    let marks = layout.nesting.as_ref().filter(|_| has_lists).unwrap_or(&flat);
    let mut surveys = survey(layout, marks).into_iter();
    let top = surveys.next().unwrap_or(Level { is_table: false, children: 0 });
    let is_list = matches!(format, Format::Mathematica | Format::Python)
        && (layout.kind != Kind::Results || top.children != 1 || top.is_table);
    let brackets = |level: &Level| match format {
        Format::Python if !level.is_table => ['[', ']'],
        _ => ['{', '}'],
    };
    let terminator = match format {
        Format::Text | Format::Form | Format::FormTable => ";\n",
        _ => "\n",
    };

    let mut joints = Vec::with_capacity(layout.entries.len() + 1);
    let mut joint = declarations(layout, format);
    if is_list {
        joint.extend([brackets(&top)[0], '\n']);
    }
    let mut entries = layout.entries.iter();
    let mut levels = vec![Level { children: 0, ..top }];
    for mark in marks {
        if *mark == Mark::Close {
            joint.extend(levels.pop().map(|level| brackets(&level)[1]));
            continue;
        }
        let is_inner = levels.len() > 1;
        let Some(level) = levels.last_mut() else { break };
        level.children += 1;
        joint += match level.children {
            1 => "",
            _ if is_inner => ", ",
            _ if is_list => ",\n",
            _ => terminator,
        };
        if let Mark::Open(name) = mark {
            joint += &label(layout, format, name.as_deref(), level);
            let Some(list) = surveys.next() else { break };
            joint.push(brackets(&list)[0]);
            levels.push(Level { children: 0, ..list });
        } else if let Some(entry) = entries.next() {
            joint += &match &entry.name {
                Some(name) if format == Format::FormTable && is_master(layout, entry) => {
                    format!("* {} is a master", format.spell(name))
                }
                name => label(layout, format, name.as_deref(), level),
            };
            joints.push(std::mem::take(&mut joint));
        }
    }
    if top.children > 0 {
        joint += terminator;
    }
    if is_list {
        joint.extend([brackets(&top)[1], '\n']);
    }
    joint.extend(
        layout.comment.iter().flat_map(|text| text.lines()).map(|line| comment(format, line)),
    );
    joints.push(joint);
    joints
}

/// The finished level of the document, and of each list in the order that they open.
fn survey(layout: &Layout, marks: &[Mark]) -> Vec<Level> {
    let mut levels = vec![Level { is_table: false, children: 0 }];
    let mut open = vec![0];
    let mut entries = layout.entries.iter();
    for mark in marks {
        let has_label = match mark {
            Mark::Close => {
                open.pop();
                continue;
            }
            Mark::Open(name) => name.is_some(),
            Mark::Entry => entries.next().is_some_and(|entry| entry.name.is_some()),
        };
        let parent = &mut levels[open.last().copied().unwrap_or(0)];
        parent.is_table |= has_label;
        parent.children += 1;
        if let Mark::Open(_) = mark {
            open.push(levels.len());
            levels.push(Level { is_table: false, children: 0 });
        }
    }
    levels
}

/// Whether a rule says that an unknown is itself. FORM would repeat such a rule for ever.
pub(super) fn is_master(layout: &Layout, entry: &Entry) -> bool {
    let (Kind::Rules, Some(name), Body::Sum(summands)) = (layout.kind, &entry.name, &entry.body)
    else {
        return false;
    };
    matches!(&summands[..], [only] if layout.monomial(only).eq([(&name[..], 1)]))
}

/// What names the latest child of `level`.
fn label(layout: &Layout, format: Format, name: Option<&str>, level: &Level) -> String {
    let is_form = matches!(format, Format::Form | Format::FormTable);
    let is_rule = layout.kind == Kind::Rules;
    let is_variable = |name: &str| layout.variables.iter().any(|own| own == name);
    let number = level.children;
    match (format, name) {
        (_, Some(name)) if is_form && is_rule => format!("id {} = ", format.spell(name)),
        // An indexed label of a simplified table is the left side of a rule too.
        (Format::FormTable, Some(name)) if name.ends_with(']') => {
            format!("id {} = ", format.spell(name))
        }
        (_, Some(name)) if is_form && !is_variable(name) => {
            format!("Local {} = ", format.spell(name))
        }
        _ if is_form => format!("Local [result{number}] = "),
        (Format::Python, Some(name)) if is_rule => format!("{}: ", format.spell(name)),
        (Format::Python, Some(name)) => format!("'{}': ", name.escape_debug()),
        (Format::Python, None) if level.is_table => format!("{number}: "),
        (Format::Mathematica, Some(name)) => format!("{} -> ", format.spell(name)),
        (_, Some(name)) => format!("{} = ", format.spell(name)),
        (_, None) => String::new(),
    }
}

fn comment(format: Format, line: &str) -> String {
    match format {
        Format::Mathematica => format!("(* {line} *)\n"),
        Format::Latex => format!("% {line}\n"),
        Format::Form | Format::FormTable => format!("* {line}\n"),
        _ => format!("# {line}\n"),
    }
}

/// FORM needs every name declared.
fn declarations(layout: &Layout, format: Format) -> String {
    if format != Format::Form {
        return String::new();
    }
    let mut names: Vec<&String> = layout.variables.iter().collect();
    names.extend(layout.series.iter().map(|(variable, _)| variable));
    for entry in &layout.entries {
        names.extend(entry.name.iter().filter(|_| layout.kind == Kind::Rules));
        match &entry.body {
            Body::Sum(summands) => {
                let symbols = summands.iter().flat_map(|summand| &summand.symbols);
                names.extend(symbols.map(|(name, _)| name));
            }
            Body::Unknown(name) => names.push(name),
            Body::Value(_) | Body::Decimal(..) => {}
        }
    }
    let mut seen = HashSet::new();
    names.retain(|name| seen.insert(*name));
    let names: Vec<String> = names.into_iter().map(|name| format.spell(name)).collect();
    if names.is_empty() { String::new() } else { format!("Symbols {};\n", names.join(", ")) }
}
