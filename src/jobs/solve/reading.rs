//! A system's files, and its lists of targets and masters.

use std::path::{Path, PathBuf};

use linsolve::System;

use super::Solving;
use crate::input::{Source, Text};
use crate::jobs::Task;
use crate::jobs::symbolic::Problem;
use crate::{Error, Input};

const KIRA_ENDINGS: [&str; 2] = [".kira", ".kira.gz"];
/// How editors and patch tools name the copies that they leave.
const BACKUP_ENDINGS: [&str; 7] = ["~", "#", ".bak", ".old", ".orig", ".rej", ".swp"];
/// A remark names this many files, and counts the rest.
const SHOWN_FILES: usize = 5;

fn name_of(file: &Path) -> String {
    file.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// A folder's files in natural order: Kira's if it has any, and else all but backups. Hidden files,
/// and those that the job names otherwise, are passed over in silence.
fn files_of(folder: &Path, solving: &Solving, task: &Task<'_>) -> Result<Vec<PathBuf>, Error> {
    let entries = folder.read_dir().and_then(|entries| {
        entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<PathBuf>, _>>()
    });
    let mut files =
        entries.map_err(|error| Error::input(format!("{}: {error}", folder.display())))?;
    let lists = [&solving.targets, &solving.masters, &solving.amplitudes].into_iter().flatten();
    let lists = lists.chain([&task.job.symbolic.insert]).flat_map(Input::files);
    let others: Vec<PathBuf> =
        lists.chain(&solving.ignored).filter_map(|other| other.canonicalize().ok()).collect();
    files.retain(|file| {
        file.is_file()
            && !name_of(file).starts_with('.')
            && !file.canonicalize().is_ok_and(|file| others.contains(&file))
    });
    files.sort_by(|a, b| expr::natural_order(&a.to_string_lossy(), &b.to_string_lossy()));

    let ends_in =
        |file: &Path, endings: &[&str]| endings.iter().any(|e| name_of(file).ends_with(e));
    let is_kira = files.iter().any(|file| ends_in(file, &KIRA_ENDINGS));
    let (taken, left): (Vec<PathBuf>, Vec<PathBuf>) = files.into_iter().partition(|file| {
        if is_kira { ends_in(file, &KIRA_ENDINGS) } else { !ends_in(file, &BACKUP_ENDINGS) }
    });
    if !left.is_empty() {
        let names: Vec<String> = left.iter().take(SHOWN_FILES).map(|file| name_of(file)).collect();
        let more = match left.len() - names.len() {
            0 => String::new(),
            more => format!(" and {more} more"),
        };
        let rule =
            if is_kira { "only .kira and .kira.gz files are read" } else { "backups are not read" };
        task.remark(format_args!(
            "{}: {rule}; passing over {}{more}",
            folder.display(),
            names.join(", ")
        ));
    }
    Ok(taken)
}

pub(super) fn system(
    input: &Input,
    solving: &Solving,
    problem: &mut Problem<'_>,
) -> Result<System, Error> {
    let task = problem.task;
    let mut sources = Vec::new();
    for source in &input.sources {
        match source {
            Source::File(path) if path.is_dir() => {
                sources.extend(files_of(path, solving, task)?.into_iter().map(Source::File));
            }
            _ => sources.push(source.clone()),
        }
    }
    let mut system = System::default();
    for text in task.texts(&Input { sources }) {
        let text = text?;
        problem.fingerprint.add("system", &text.content);
        match &solving.unknowns {
            Some(unknowns) => {
                problem.fingerprint.add("unknowns", &unknowns.join(" "));
                system.read_equations(&mut problem.graph, &text.name, &text.content, unknowns)?;
            }
            None => {
                let read = system.read_kira(&mut problem.graph, &text.name, &text.content);
                read.map_err(|error| not_kira(&text, error))?;
            }
        }
        system.take_remarks().into_iter().for_each(|remark| task.remark(remark));
    }
    let variables = problem.graph.variables();
    let occurs =
        |name: &&String| variables.iter().any(|own| own == *name || expr::head_of(own) == *name);
    if let Some(name) = solving.unknowns.iter().flatten().find(|name| !occurs(name)) {
        return Err(Error::input(format!("--unknowns: no equation mentions {name}")));
    }
    if system.equations() == 0 {
        return Err(Error::input("the system has no equations"));
    }
    Ok(system)
}

/// A text that Kira's format does not fit may well be ordinary equations.
fn not_kira(text: &Text, error: linsolve::Error) -> Error {
    const HINT: &str = "need their unknowns named, as in --unknowns x,y";
    let mut code =
        text.lines().map(|(number, line)| (number, line.split('#').next().unwrap_or("")));
    let is_equation = |(_, line): &(usize, &str)| line.contains('=') || line.contains("->");
    let first = text.lines().find(|(_, line)| line.trim().chars().next().is_some_and(|c| c != '#'));
    match (code.find(is_equation), &error) {
        (Some((number, line)), _) => {
            let kind = if line.contains('=') { "equations with `=`" } else { "rules with `->`" };
            Error::input(format!("{}:{number}: {kind} {HINT}", text.name))
        }
        (None, linsolve::Error::Text(origin, _)) if first.is_some_and(|f| f.0 == origin.line) => {
            Error::input(format!("{error}; equations that are not in Kira's format {HINT}"))
        }
        _ => error.into(),
    }
}

pub(super) fn targets(
    input: &Input,
    solving: &Solving,
    system: &System,
    problem: &Problem<'_>,
) -> Result<Vec<String>, Error> {
    let text = problem.task.text(input)?;
    let listed = system.read_list(&problem.graph, &text.name, &text.content)?;
    if listed.is_empty() {
        return Err(Error::input(format!("{}: there are no targets", text.name)));
    }
    let mut unmentioned = listed.iter().filter(|target| !system.has_unknown(&target.name));
    if let Some(first) = unmentioned.next().filter(|_| !solving.keep_unmentioned) {
        let others = match unmentioned.count() {
            0 => String::new(),
            count => format!(", nor {count} more"),
        };
        return Err(Error::input(format!(
            "{}:{}: no equation mentions the target {}{others}; give --keep-unmentioned to leave \
             such targets as they are",
            text.name, first.origin.line, first.name
        )));
    }
    Ok(listed.into_iter().map(|target| target.name).collect())
}

pub(super) fn masters(
    input: &Input,
    system: &mut System,
    problem: &mut Problem<'_>,
) -> Result<Vec<String>, Error> {
    let text = problem.task.text(input)?;
    let equations = system.equations();
    let listed = system.read_masters(&mut problem.graph, &text.name, &text.content)?;
    if system.equations() > equations {
        problem.fingerprint.add("combinations", &text.content);
    }
    Ok(listed.into_iter().map(|master| master.name).collect())
}
