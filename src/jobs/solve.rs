//! A linear system in, rules for its unknowns out.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use linsolve::{Rule, System};

use super::Task;
use super::symbolic::{Problem, Wanted};
use crate::input::{Source, split_list};
use crate::results::{Body, Entry, Kind, Layout};
use crate::{Error, ErrorKind, Input, Job, Results};

/// What to solve a system for.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Solving {
    /// The unknowns of equations written with `=`; the first is eliminated first. Without them the
    /// system is in Kira's format.
    pub unknowns: Option<Vec<String>>,
    /// A list of the unknowns to solve for. By default it is all.
    pub targets: Option<Input>,
    /// A list of unknowns to keep as masters.
    pub masters: Option<Input>,
    /// Give the masters that the targets reduce to, and reconstruct nothing.
    pub list_masters: bool,
    /// Files that are no part of the system, though they lie in its folder.
    pub ignored: Vec<PathBuf>,
}

impl Job {
    /// Solves a linear system whose coefficients depend on parameters.
    ///
    /// ```
    /// let mut solving = ratrec::Solving::default();
    /// solving.unknowns = Some(vec!["x".into(), "y".into()]);
    /// let rules = ratrec::Job::default().solve("a*x + y = 1; x - y = 0", &solving)?;
    /// assert_eq!(rules.to_string(), "x = (1)/(1+a);\ny = (1)/(1+a);\n");
    /// # Ok::<(), ratrec::Error>(())
    /// ```
    pub fn solve(&self, system: impl Into<Input>, solving: &Solving) -> Result<Results, Error> {
        let task = Task::new(self);
        let mut problem = Problem::new(&task)?;
        let system = read_system(&system.into(), solving, &mut problem)?;
        let mut list = |input: &Option<Input>, role: &str| {
            input.as_ref().map(|input| read_list(input, role, &system, &mut problem)).transpose()
        };
        let targets = list(&solving.targets, "target")?;
        let masters = list(&solving.masters, "master")?;
        let [targets, masters] = [&targets, &masters].map(|list| {
            list.as_ref().map(|names| names.iter().map(String::as_str).collect::<Vec<&str>>())
        });
        let rules =
            system.reduce(&mut problem.graph, targets.as_deref(), &masters.unwrap_or_default())?;
        problem.unknowns =
            problem.graph.variables().into_iter().filter(|name| system.has_unknown(name)).collect();
        drop(system);

        if solving.list_masters {
            return task.finish(masters_of(&rules));
        }
        remark_on_unreduced(&task, &rules);
        let wanted = |rule: Rule| Wanted { name: Some(rule.target), terms: rule.terms };
        problem.reconstruct(Kind::Rules, rules.into_iter().map(wanted).collect())
    }
}

impl From<linsolve::Error> for Error {
    fn from(error: linsolve::Error) -> Self {
        match error {
            linsolve::Error::Unstable => Self::no_result(error),
            linsolve::Error::Inconsistent(_) => Self::new(ErrorKind::Singular, error),
            _ => Self::input(error),
        }
    }
}

fn masters_of(rules: &[Rule]) -> Results {
    let mut seen = HashSet::new();
    let masters = rules.iter().flat_map(|rule| &rule.terms).filter_map(|term| term.0.as_ref());
    let mut layout = Layout::new(Kind::List, Vec::new());
    layout.entries = masters
        .filter(|name| seen.insert(*name))
        .map(|name| Entry { name: None, body: Body::Unknown(name.clone()) })
        .collect();
    Results::new(layout)
}

fn remark_on_unreduced(task: &Task<'_>, rules: &[Rule]) {
    const SHOWN: usize = 12;
    let is_master =
        |rule: &&Rule| matches!(&rule.terms[..], [(Some(master), _)] if *master == rule.target);
    let unreduced: Vec<&str> =
        rules.iter().filter(is_master).map(|rule| &rule.target[..]).collect();
    if unreduced.is_empty() {
        return;
    }
    let (shown, others) = unreduced.split_at(unreduced.len().min(SHOWN));
    let more =
        if others.is_empty() { String::new() } else { format!(" and {} more", others.len()) };
    task.remark(format_args!("targets that are masters: {}{more}", shown.join(" ")));
}

/// A folder's files in natural order, without hidden ones and those of lists.
fn files_of(folder: &Path, solving: &Solving) -> Result<Vec<PathBuf>, Error> {
    let entries = folder.read_dir().and_then(|entries| {
        entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<PathBuf>, _>>()
    });
    let mut files =
        entries.map_err(|error| Error::input(format!("{}: {error}", folder.display())))?;
    let lists = solving.targets.iter().chain(&solving.masters).flat_map(Input::files);
    let others: Vec<PathBuf> =
        lists.chain(&solving.ignored).filter_map(|other| other.canonicalize().ok()).collect();
    let is_hidden = |file: &Path| {
        file.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
    };
    files.retain(|file| {
        file.is_file()
            && !is_hidden(file)
            && !file.canonicalize().is_ok_and(|file| others.contains(&file))
    });
    files.sort_by(|a, b| expr::natural_order(&a.to_string_lossy(), &b.to_string_lossy()));
    Ok(files)
}

fn read_system(
    input: &Input,
    solving: &Solving,
    problem: &mut Problem<'_>,
) -> Result<System, Error> {
    let mut sources = Vec::new();
    for source in &input.sources {
        match source {
            Source::File(path) if path.is_dir() => {
                sources.extend(files_of(path, solving)?.into_iter().map(Source::File));
            }
            _ => sources.push(source.clone()),
        }
    }
    let mut system = System::default();
    for text in problem.task.texts(&Input { sources }) {
        let text = text?;
        problem.fingerprint.add("system", &text.content);
        if let Some(unknowns) = &solving.unknowns {
            problem.fingerprint.add("unknowns", &unknowns.join(" "));
            system.read_equations(&mut problem.graph, &text.name, &text.content, unknowns)?;
            continue;
        }
        let is_equation =
            |(_, line): &(usize, &str)| line.contains('=') && !line.trim_start().starts_with('#');
        if text.content.contains('=')
            && let Some((line, _)) = text.lines().find(is_equation)
        {
            return Err(Error::input(format!(
                "{}:{line}: equations with `=` need their unknowns named, as in --unknowns x,y",
                text.name
            )));
        }
        system.read_kira(&mut problem.graph, &text.name, &text.content)?;
    }
    let variables = problem.graph.variables();
    let occurs = |name: &&String| {
        variables.iter().any(|own| own == *name || own.split('[').next() == Some(name))
    };
    if let Some(name) = solving.unknowns.iter().flatten().find(|name| !occurs(name)) {
        return Err(Error::input(format!("--unknowns: no equation mentions {name}")));
    }
    if system.equations() == 0 {
        return Err(Error::input("the system has no equations"));
    }
    Ok(system)
}

/// Unknowns on lines or in a Mathematica list. `#` starts a comment, as in Kira's lists of masters.
fn read_list(
    input: &Input,
    role: &str,
    system: &System,
    problem: &mut Problem<'_>,
) -> Result<Vec<String>, Error> {
    let text = problem.task.text(input)?;
    let mut names = Vec::new();
    for (number, line) in text.lines() {
        for name in split_list(line)
            .take_while(|name| !name.starts_with('#'))
            .map(|name| name.trim_matches('"'))
        {
            if !system.has_unknown(name) {
                return Err(Error::input(format!(
                    "{}:{number}: no equation mentions the {role} {name}",
                    text.name
                )));
            }
            names.push(name.to_string());
        }
    }
    problem.fingerprint.add(role, &names.join(" "));
    if names.is_empty() && role == "target" {
        return Err(Error::input(format!("{}: there are no targets", text.name)));
    }
    Ok(names)
}
