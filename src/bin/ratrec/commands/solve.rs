use std::path::{Path, PathBuf};

use ffield::Q;
use linsolve::System;

use super::symbolic::{Problem, Wanted};
use crate::arguments::{Solve, split_list};
use crate::black_boxes::ranks;
use crate::failure::Failure;
use crate::input::Text;
use crate::report::{Body, Entry, Kind, Report};

pub(crate) fn run(arguments: &Solve) -> Result<(), Failure> {
    let _world = ranks::join()?;
    let Solve { run, printing, .. } = arguments;
    run.prepare(printing)?;
    let mut problem = Problem::new(&arguments.symbolic, arguments.reading.graph(), run)?;
    let system = read_system(arguments, &mut problem)?;
    let mut list = |path: &Option<PathBuf>, role: &str| {
        path.as_deref()
            .map(|path| read_list(path, role, arguments, &system, &mut problem))
            .transpose()
    };
    let (targets, masters) =
        (list(&arguments.targets, "target")?, list(&arguments.masters, "master")?);
    let [targets, masters] = [&targets, &masters].map(|list| {
        list.as_ref().map(|names| names.iter().map(String::as_str).collect::<Vec<&str>>())
    });
    let rules = system
        .reduce(&mut problem.graph, targets.as_deref(), &masters.unwrap_or_default())
        .map_err(|error| match error {
            linsolve::Error::Unstable => Failure::no_result(error),
            _ => Failure::usage(error),
        })?;
    problem.unknowns =
        problem.graph.variables().into_iter().filter(|name| system.has_unknown(name)).collect();
    drop(system);

    if arguments.list_masters {
        let (mut report, mut seen) =
            (Report::new(Kind::List, Q, Vec::new()), std::collections::HashSet::new());
        let masters = rules
            .iter()
            .flat_map(|rule| &rule.terms)
            .filter_map(|term| term.0.clone())
            .filter(|name| seen.insert(name.clone()));
        report.entries.extend(masters.map(|name| Entry { name: None, body: Body::Unknown(name) }));
        return if ranks::is_worker() { Ok(()) } else { report.print(printing) };
    }
    let is_master = |rule: &&linsolve::Rule| matches!(&rule.terms[..], [(Some(master), _)] if *master == rule.target);
    let unreduced: Vec<&str> =
        rules.iter().filter(is_master).map(|rule| &rule.target[..]).collect();
    if !unreduced.is_empty() && !ranks::is_worker() {
        const SHOWN: usize = 12;
        let more = unreduced
            .len()
            .checked_sub(SHOWN + 1)
            .map(|more| format!(" and {} more", more + 1))
            .unwrap_or_default();
        printing.remark(format_args!(
            "targets that are masters: {}{more}",
            unreduced[..unreduced.len().min(SHOWN)].join(" ")
        ));
    }
    let wanted = rules
        .into_iter()
        .map(|rule| Wanted { name: Some(rule.target), terms: rule.terms })
        .collect();
    problem.reconstruct(Kind::Rules, wanted, run, printing)
}

/// A folder stands for its files in natural order, without hidden ones and those of lists.
fn files_of(path: &Path, arguments: &Solve) -> Result<Vec<PathBuf>, Failure> {
    if !path.is_dir() {
        return Ok(vec![path.into()]);
    }
    let entries = path.read_dir().and_then(|entries| {
        entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<PathBuf>, _>>()
    });
    let mut files =
        entries.map_err(|error| Failure::usage(format!("{}: {error}", path.display())))?;
    let others =
        [&arguments.targets, &arguments.masters, &arguments.printing.output, &arguments.run.stats];
    let others: Vec<PathBuf> =
        others.into_iter().flatten().filter_map(|other| other.canonicalize().ok()).collect();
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

fn read_system(arguments: &Solve, problem: &mut Problem<'_>) -> Result<System, Failure> {
    let Solve { systems, expressions, reading, .. } = arguments;
    let files = systems
        .iter()
        .map(|path| files_of(path, arguments))
        .collect::<Result<Vec<Vec<PathBuf>>, Failure>>()?;
    let piped = (systems.is_empty() && expressions.is_empty()).then(|| Text::piped(reading));
    let texts = files
        .iter()
        .flatten()
        .map(|path| Text::read(path, reading))
        .chain(expressions.iter().map(|text| Ok(Text::of_argument(text))));
    let mut system = System::default();
    for text in texts.chain(piped) {
        let text = text?;
        problem.fingerprint.add("system", &text.content);
        let is_equation =
            |(_, line): &(usize, &str)| line.contains('=') && !line.trim_start().starts_with('#');
        let read = match (
            &arguments.unknowns,
            text.content.contains('=').then(|| text.lines().find(is_equation)).flatten(),
        ) {
            (Some(unknowns), _) => {
                problem.fingerprint.add("unknowns", &unknowns.0.join(" "));
                system.read_equations(&mut problem.graph, &text.name, &text.content, &unknowns.0)
            }
            (None, Some((line, _))) => {
                return Err(Failure::usage(format!(
                    "{}:{line}: equations with `=` need their unknowns named, as in --unknowns x,y",
                    text.name
                )));
            }
            (None, None) => system.read_kira(&mut problem.graph, &text.name, &text.content),
        };
        read.map_err(Failure::usage)?;
    }
    let variables = problem.graph.variables();
    let occurs = |name: &&String| {
        variables.iter().any(|own| own == *name || own.split('[').next() == Some(name))
    };
    if let Some(name) =
        arguments.unknowns.iter().flat_map(|names| &names.0).find(|name| !occurs(name))
    {
        return Err(Failure::usage(format!("--unknowns: no equation mentions {name}")));
    }
    if system.equations() == 0 {
        Err(Failure::usage("the system has no equations"))
    } else {
        Ok(system)
    }
}

/// Unknowns on lines or in a Mathematica list. `#` starts a comment, as in Kira's lists of masters.
fn read_list(
    path: &Path,
    role: &str,
    arguments: &Solve,
    system: &System,
    problem: &mut Problem<'_>,
) -> Result<Vec<String>, Failure> {
    let (text, mut names) = (Text::read(path, &arguments.reading)?, Vec::new());
    for (number, line) in text.lines() {
        for name in split_list(line)
            .take_while(|name| !name.starts_with('#'))
            .map(|name| name.trim_matches('"'))
        {
            if !system.has_unknown(name) {
                return Err(Failure::usage(format!(
                    "{}:{number}: no equation mentions the {role} {name}",
                    text.name
                )));
            }
            names.push(name.to_string());
        }
    }
    problem.fingerprint.add(role, &names.join(" "));
    if names.is_empty() && role == "target" {
        Err(Failure::usage(format!("{}: there are no targets", text.name)))
    } else {
        Ok(names)
    }
}
