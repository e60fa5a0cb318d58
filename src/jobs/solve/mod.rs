//! A linear system in, rules for its unknowns out.

mod amplitudes;
mod evaluator;
mod nodes;
mod reading;

use std::path::PathBuf;

use engine::Checkpoint;
use linsolve::{Method, Remark, Request, Rule, System};

use self::amplitudes::Amplitudes;
pub use self::evaluator::Evaluator;
use super::Task;
use super::symbolic::{Problem, Wanted};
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
    /// A list of unknowns, or of combinations such as `N[1] = (d-3)*F[1,1]`, to keep as masters.
    pub masters: Option<Input>,
    /// Expressions that are linear in the unknowns, to reduce in place of targets. The results are
    /// collected in the masters and in every other symbol with brackets.
    pub amplitudes: Option<Input>,
    /// A target that no equation mentions equals itself, with a remark. Otherwise it is an error.
    pub keep_unmentioned: bool,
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
        let question = Question::read(&system.into(), solving, &mut problem)?;
        if solving.list_masters {
            return task.finish(question.masters(&problem)?);
        }
        let (kind, wanted) = question.answer(&mut problem)?;
        problem.reconstruct(kind, wanted)
    }

    /// Solves a system as [`Job::solve`] does, but gives its coefficients as a black box.
    ///
    /// ```
    /// use ratrec::{BlackBox, Job, Probes, Solving, Zp};
    ///
    /// let mut solving = Solving::default();
    /// solving.targets = Some("T[2]".into());
    /// let evaluator = Job::default().evaluator("T[2]*(2*m)\nT[1]*(2-d)", &solving)?;
    /// assert_eq!(evaluator.variable_names(), ["d", "m"]);
    /// assert_eq!(evaluator.labels(), [("T[2]".into(), "T[1]".into())]);
    ///
    /// let mut probes = Probes::new(Zp::new(101)?, 2);
    /// probes.push(&[14, 3]);
    /// assert_eq!(evaluator.evaluate(&probes)?.point(0), Some(vec![2]));
    /// # Ok::<(), ratrec::BoxError>(())
    /// ```
    pub fn evaluator(
        &self,
        system: impl Into<Input>,
        solving: &Solving,
    ) -> Result<Evaluator, Error> {
        let task = Task::new(self);
        let mut problem = Problem::new(&task)?;
        let question = Question::read(&system.into(), solving, &mut problem)?;
        let (kind, wanted) = question.answer(&mut problem)?;
        let (tape, layout, _) = problem.compile(kind, wanted)?;
        let mut evaluator = Evaluator::new(tape, &layout);
        evaluator.remarks = task.seal(Results::new(layout), None, 0).remarks;
        Ok(evaluator)
    }
}

impl From<linsolve::Error> for Error {
    fn from(error: linsolve::Error) -> Self {
        use linsolve::Error::{Inconsistent, Singular, Unstable};
        match error {
            Unstable => Self::no_result(error),
            Inconsistent(_) | Singular { .. } => Self::new(ErrorKind::Singular, error),
            _ => Self::input(error),
        }
    }
}

/// A system, and what is asked of it.
struct Question {
    system: System,
    request: Request,
    amplitudes: Option<Amplitudes>,
}

impl Question {
    fn read(input: &Input, solving: &Solving, problem: &mut Problem<'_>) -> Result<Self, Error> {
        if solving.targets.is_some() && solving.amplitudes.is_some() {
            return Err(Error::input("give either targets or amplitudes, not both"));
        }
        let mut system = reading::system(input, solving, problem)?;
        let mut request = Request::default();
        request.allow_unmentioned = true;
        let checkpoint = problem.task.job.checkpoint.as_deref();
        if checkpoint.and_then(Checkpoint::stored_version) == Some(1) {
            request.method = Method::Plain;
        }

        // A target may be a combination that the masters define, but the fingerprint has targets first.
        if let Some(input) = &solving.masters {
            request.masters = reading::masters(input, &mut system, problem)?;
        }
        if let Some(input) = &solving.targets {
            let targets = reading::targets(input, solving, &system, problem)?;
            problem.fingerprint.add("target", &targets.join(" "));
            request.targets = Some(targets);
        }
        if solving.masters.is_some() {
            problem.fingerprint.add("master", &request.masters.join(" "));
        }
        let mut amplitudes = None;
        if let Some(input) = &solving.amplitudes {
            let (read, sums) = Amplitudes::read(input, &system, problem)?;
            amplitudes = Some(read);
            request.sums = sums;
            request.targets = Some(Vec::new());
        }
        problem.task.relay(&mut problem.graph);
        problem.task.check_cancelled()?;
        Ok(Self { system, request, amplitudes })
    }

    fn masters(self, problem: &Problem<'_>) -> Result<Results, Error> {
        let (masters, remarks) = self.system.masters(&problem.graph, &self.request)?;
        let is_news = |remark: &&Remark| !matches!(remark, Remark::TargetsAreMasters(_));
        remarks.iter().filter(is_news).for_each(|remark| problem.task.remark(remark));
        let mut layout = Layout::new(Kind::List, Vec::new());
        let entry = |name: String| Entry { name: None, body: Body::Unknown(name) };
        layout.entries = masters.into_iter().map(entry).collect();
        Ok(Results::new(layout))
    }

    /// Records the results in the problem's graph.
    fn answer(self, problem: &mut Problem<'_>) -> Result<(Kind, Vec<Wanted>), Error> {
        let reduction = self.system.reduce_with(&mut problem.graph, &self.request)?;
        reduction.remarks.iter().for_each(|remark| problem.task.remark(remark));
        problem.unknowns = problem.graph.variables();
        problem.unknowns.retain(|name| self.system.is_like_unknown(name));
        if let Some(amplitudes) = self.amplitudes {
            return Ok((Kind::Results, amplitudes.join(&mut problem.graph, reduction)));
        }
        let wanted = |rule: Rule| Wanted { name: Some(rule.target), terms: rule.terms };
        Ok((Kind::Rules, reduction.rules.into_iter().map(wanted).collect()))
    }
}
