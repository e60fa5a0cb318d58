//! Jobs, which run on a thread of their own while Python waits for them in short steps.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use ratrec::{Error, Graph, Node, Remark, Running, State, Values};

use crate::exception;
use crate::program::Program;
use crate::results::Results;

type Remarks = Arc<Mutex<Vec<String>>>;
type Outcome = Result<ratrec::Results, Error>;

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A job's settings. Each method starts a run.
#[pyclass(frozen, module = "ratrec._native")]
pub(crate) struct Job {
    job: ratrec::Job,
    remarks: Remarks,
}

#[pymethods]
impl Job {
    #[new]
    fn new(options: Vec<(String, String)>, variables: Option<Vec<String>>) -> PyResult<Self> {
        let mut job = ratrec::Job::default();
        job.variables = variables;
        for (name, value) in options {
            job.set(&name, &value).map_err(exception)?;
        }
        let remarks = Remarks::default();
        let heard = Arc::clone(&remarks);
        job.on_remark =
            Some(Arc::new(move |remark: &Remark| lock(&heard).push(remark.to_string())));
        Ok(Self { job, remarks })
    }

    fn simplify_text(&self, text: String) -> PyResult<Run> {
        self.run(self.job.spawn(|job| job.simplify(text)))
    }

    fn factor_text(&self, text: String) -> PyResult<Run> {
        self.run(self.job.spawn(|job| job.factor(text)))
    }

    fn guess(&self, text: String, options: Vec<(String, String)>) -> PyResult<Run> {
        let mut guessing = ratrec::Guessing::default();
        for (name, value) in options {
            guessing.set(&name, &value).map_err(exception)?;
        }
        self.run(self.job.spawn(move |job| job.guess(text, &guessing)))
    }

    fn simplify(&self, program: PyRefMut<'_, Program>, roots: Vec<usize>) -> PyResult<Run> {
        self.on_nodes(program, roots, |job, graph, nodes| job.simplify_nodes(graph, &nodes))
    }

    fn factor(&self, program: PyRefMut<'_, Program>, roots: Vec<usize>) -> PyResult<Run> {
        self.on_nodes(program, roots, |job, graph, nodes| job.factor_nodes(graph, &nodes))
    }

    /// `roots` are the entries of a square matrix, row by row.
    fn determinant(&self, program: PyRefMut<'_, Program>, roots: Vec<usize>) -> PyResult<Run> {
        self.on_nodes(program, roots, |job, mut graph, nodes| {
            let determinant = ratrec::linsolve::determinant(&mut graph, &rows(&nodes))?;
            job.simplify_nodes(graph, &[determinant])
        })
    }

    fn inverse(&self, program: PyRefMut<'_, Program>, roots: Vec<usize>) -> PyResult<Run> {
        self.on_nodes(program, roots, |job, mut graph, nodes| {
            let inverse = ratrec::linsolve::inverse(&mut graph, &rows(&nodes))?;
            job.simplify_nodes(graph, &inverse.concat())
        })
    }

    fn solve(
        &self,
        program: PyRefMut<'_, Program>,
        roots: Vec<usize>,
        unknowns: Vec<String>,
    ) -> PyResult<Run> {
        self.on_nodes(program, roots, move |job, graph, nodes| {
            job.solve_nodes(graph, &nodes, &unknowns)
        })
    }

    fn ask_and_tell(&self, variables: usize, outputs: usize) -> PyResult<Run> {
        self.run(self.job.ask_and_tell(variables, outputs))
    }
}

fn rows(entries: &[Node]) -> Vec<&[Node]> {
    entries.chunks(entries.len().isqrt().max(1)).collect()
}

impl Job {
    fn on_nodes(
        &self,
        mut program: PyRefMut<'_, Program>,
        roots: Vec<usize>,
        work: impl FnOnce(&ratrec::Job, Graph, Vec<Node>) -> Outcome + Send + 'static,
    ) -> PyResult<Run> {
        let program = std::mem::take(&mut *program);
        self.run(self.job.spawn(move |job| {
            let (graph, nodes) = program.build(job, &roots)?;
            work(job, graph, nodes)
        }))
    }

    fn run(&self, running: Result<Running, Error>) -> PyResult<Run> {
        let running = Mutex::new(Some(running.map_err(exception)?));
        Ok(Run { running, remarks: Arc::clone(&self.remarks) })
    }
}

/// A prime, a number of points, and their coordinates variable by variable.
type Question = (u64, usize, Vec<Vec<u64>>);

/// A job under way.
#[pyclass(frozen, module = "ratrec._native")]
pub(crate) struct Run {
    running: Mutex<Option<Running>>,
    remarks: Remarks,
}

#[pymethods]
impl Run {
    /// Whether it has ended, and its question if it has one.
    fn wait(&self, py: Python<'_>, seconds: f64) -> (bool, Option<Question>) {
        let patience = Duration::try_from_secs_f64(seconds).ok();
        py.detach(|| match lock(&self.running).as_mut().map(|running| running.wait(patience)) {
            Some(State::Asking(probes)) => {
                let columns =
                    (0..probes.variables()).map(|variable| probes.column(variable).to_vec());
                (false, Some((probes.field().modulus(), probes.len(), columns.collect())))
            }
            Some(State::Working) => (false, None),
            _ => (true, None),
        })
    }

    /// Gives each point's values, or `None` where it failed.
    fn tell(&self, rows: Vec<Option<Vec<u64>>>, outputs: usize) {
        let mut values = Values::new(rows.len(), outputs);
        rows.iter().enumerate().for_each(|(index, row)| values.set(index, row.as_deref()));
        if let Some(running) = lock(&self.running).as_mut() {
            running.tell(values);
        }
    }

    /// The stage, the outputs finished and in all, the probes so far and an estimate of those to come.
    fn progress(&self) -> Option<(String, usize, usize, u64, Option<u64>)> {
        let now = lock(&self.running).as_ref()?.progress()?;
        Some((now.stage.to_string(), now.finished, now.outputs, now.probes, now.probes_left))
    }

    /// The remarks since the last call.
    fn remarks(&self) -> Vec<String> {
        std::mem::take(&mut lock(&self.remarks))
    }

    fn cancel(&self) {
        lock(&self.running).iter().for_each(Running::cancel);
    }

    fn finish(&self, py: Python<'_>) -> PyResult<Results> {
        let running =
            lock(&self.running).take().ok_or_else(|| PyRuntimeError::new_err("the run is over"))?;
        py.detach(|| running.finish()).map(Results).map_err(exception)
    }
}
