use std::time::Instant;

use engine::{BlackBox, Checkpoint};

use super::symbolic::{Problem, Wanted};
use crate::arguments::Reconstruct;
use crate::black_boxes::exec::Exec;
use crate::black_boxes::{probe_files, ranks};
use crate::failure::Failure;
use crate::input::Text;
use crate::report::{Body, Entry, Kind};
use crate::runner::{Fingerprint, Job};

pub(crate) fn run(arguments: &Reconstruct) -> Result<(), Failure> {
    let _world = ranks::join()?;
    arguments.run.prepare(&arguments.printing)?;
    match (&arguments.external.exec, &arguments.external.probe_files) {
        (Some(command), _) => of_program(arguments, command),
        (_, Some(folder)) => {
            probe_files::advance(external_job(arguments), folder, arguments.external.shards.get())
        }
        _ => of_expressions(arguments),
    }
}

fn of_expressions(arguments: &Reconstruct) -> Result<(), Failure> {
    let Reconstruct { files, expressions, reading, run, .. } = arguments;
    let (mut problem, mut wanted) =
        (Problem::new(&arguments.symbolic, reading.graph(), run)?, Vec::new());
    let piped = (files.is_empty() && expressions.is_empty()).then(|| Text::piped(reading));
    let texts = files
        .iter()
        .map(|path| Text::read(path, reading))
        .chain(expressions.iter().map(|text| Ok(Text::of_argument(text))));
    for text in texts.chain(piped) {
        let mut text = text?;
        problem.fingerprint.add("expressions", &text.content);
        if let Some(stored) = crate::json::read(&text.content) {
            let stored =
                stored.map_err(|cause| Failure::usage(format!("{}: {cause}", text.name)))?;
            if let Some(modulus) = stored
                .modulus
                .filter(|p| Some(p) != run.modulus.map(|zp| zp.modulus().to_string()).as_ref())
            {
                arguments.printing.remark(format_args!(
                    "{} holds results modulo {modulus}; its residues are taken as integers",
                    text.name
                ));
            }
            if problem.order.is_empty() && arguments.symbolic.set.is_empty() {
                problem.order = stored.variables;
            }
            text.content = stored.text;
        }
        let statements = problem.graph.parse(&text.content).map_err(|error| text.explain(error))?;
        if statements.is_empty() {
            return Err(Failure::usage(format!("{}: there is no expression", text.name)));
        }
        wanted.extend(
            statements.into_iter().map(|statement| Wanted {
                name: statement.name,
                terms: vec![(None, statement.node)],
            }),
        );
    }
    problem.reconstruct(Kind::Results, wanted, run, &arguments.printing)
}

/// The job of a black box whose outputs are not yet counted.
fn external_job(Reconstruct { run, printing, symbolic, .. }: &Reconstruct) -> Job<'_> {
    let (variables, factored) =
        (symbolic.vars.iter().flat_map(|names| names.0.clone()).collect(), symbolic.factored);
    let (kind, entries) = (Kind::Results, Vec::new());
    Job {
        run,
        printing,
        factored,
        kind,
        variables,
        series: None,
        entries,
        extra_probes: 0,
        started: Instant::now(),
    }
}

impl Job<'_> {
    pub(crate) fn with_unnamed(self, outputs: usize) -> Self {
        Self {
            entries: (0..outputs)
                .map(|index| Entry { name: None, body: Body::Value(index) })
                .collect(),
            ..self
        }
    }
}

fn of_program(arguments: &Reconstruct, command: &str) -> Result<(), Failure> {
    let (mut job, run) = (external_job(arguments), &arguments.run);
    let exec = Exec::new(command, job.variables.len(), arguments.external.timeout);
    if ranks::is_worker() {
        return ranks::serve(&exec);
    }
    job.extra_probes =
        exec.count_outputs(run, run.checkpoint.as_deref().and_then(Checkpoint::stored_outputs))?;
    let mut fingerprint = Fingerprint::new(true);
    fingerprint.add("exec", command);
    job.with_unnamed(exec.outputs()).reconstruct(&exec, fingerprint, true)
}
