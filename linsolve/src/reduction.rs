//! What can be asked of a system, and the steps that all methods share.

use std::collections::BTreeMap;

use expr::{Graph, Node};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::elimination::Terms;
use crate::point::Point;
use crate::survey::Survey;
use crate::system::Term;
use crate::unknown::{CONSTANT, Unknown};
use crate::{Error, Remark, System, plain, plan};

/// A random point modulo a 62-bit prime is practically never special, so this is generous.
const ATTEMPTS: usize = 3;
/// Sorting this many equations pays for waking a thread.
const SHARE: usize = 4096;

/// A target in terms of masters. A master's own rule says that it equals itself.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rule {
    /// The unknown, or the name of a sum.
    pub target: String,
    /// Each master with its coefficient, highest first. `None` stands for the constant term.
    pub terms: Vec<(Option<String>, Node)>,
}

impl Rule {
    /// A named sum of multiples of unknowns, and perhaps of a constant.
    pub fn new(target: impl Into<String>, terms: Vec<(Option<String>, Node)>) -> Self {
        Self { target: target.into(), terms }
    }
}

/// How the coefficients of the rules are recorded. Their values are the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Equations, pivots and the direction of substitution are chosen to make the tape short.
    /// Coefficients that are equal are the same node.
    #[default]
    Planned,
    /// Laporta's elimination, step by step. Checkpoints of version 1 were written with it.
    Plain,
}

/// What to reduce, and how.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// The unknowns to solve for. `None` means all from the highest down, or none if there are sums.
    pub targets: Option<Vec<String>>,
    /// Sums to reduce, such as amplitudes. Their rules follow those of the targets. Reducing a sum
    /// costs far less than reducing each of its unknowns.
    pub sums: Vec<Rule>,
    /// These rank below all other unknowns, so they are kept wherever they can be.
    pub masters: Vec<String>,
    /// Makes a target or master that no equation mentions a remark, and not an error. Such a target
    /// equals itself. In a sum, such an unknown always stays as it is.
    pub allow_unmentioned: bool,
    /// How to record the rules.
    pub method: Method,
}

/// The answer to a [`Request`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reduction {
    /// One for each target and each sum, in their order.
    pub rules: Vec<Rule>,
    /// The unknowns that the rules are in: any that no equation mentions, and then the highest first.
    pub masters: Vec<String>,
    /// What may be unexpected about the rules.
    pub remarks: Vec<Remark>,
}

/// A request in terms of ranks. Rank 0 is the constant, and the highest is eliminated first.
pub(crate) struct Problem<'a> {
    pub(crate) system: &'a System,
    /// The rank of each unknown's number, and the number of each rank.
    pub(crate) ranks: Vec<u32>,
    numbers: Vec<u32>,
    /// The system's terms with ranks for numbers, each equation's from the highest down.
    terms: Vec<Term>,
    /// The equations, simplest first.
    pub(crate) order: Vec<u32>,
    /// The system's coefficients, and then those of the goals.
    pub(crate) nodes: Vec<Node>,
    pub(crate) goals: Vec<Vec<Term>>,
    /// Each goal's name, and its terms in unknowns that no equation mentions.
    unreduced: Vec<Rule>,
    masters: Vec<u32>,
    remarks: Vec<Remark>,
}

/// What elimination with numbers shows of the whole system.
pub(crate) struct Overview {
    /// Each goal in terms of masters, highest first.
    pub(crate) solutions: Vec<Terms<u64>>,
    /// The equations that the goals need, simplest first.
    pub(crate) needed: Vec<u32>,
    /// The masters asked for that have a rule after all.
    dependent: Vec<u32>,
}

impl System {
    /// The rule of each target, or of every unknown from the highest down. `masters` rank below all
    /// other unknowns, so they are kept wherever they can be.
    pub fn reduce(
        &self,
        graph: &mut Graph,
        targets: Option<&[&str]>,
        masters: &[&str],
    ) -> Result<Vec<Rule>, Error> {
        let owned = |names: &[&str]| names.iter().map(|name| name.to_string()).collect();
        let request =
            Request { targets: targets.map(owned), masters: owned(masters), ..Request::default() };
        Ok(self.reduce_with(graph, &request)?.rules)
    }

    /// Reduces targets and sums of unknowns.
    ///
    /// ```
    /// use linsolve::{Graph, Node, Request, Rule, System};
    ///
    /// let mut graph = Graph::default();
    /// let mut system = System::default();
    /// system.read_kira(&mut graph, "system", "F[3]\nF[2]*(-s)\n\nF[2]\nF[1]*(-s)")?;
    /// let terms = vec![(Some("F[3]".into()), Node::ONE), (Some("F[2]".into()), graph.integer(2))];
    /// let mut request = Request::default();
    /// request.sums.push(Rule::new("amplitude", terms));
    ///
    /// let rules = system.reduce_with(&mut graph, &request)?.rules;
    /// let expected = graph.parse_one("s^2 + 2*s")?;
    /// let (master, coefficient) = &rules[0].terms[0];
    /// assert_eq!(master.as_deref(), Some("F[1]"));
    /// assert_eq!(graph.sample(*coefficient), graph.sample(expected));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn reduce_with(&self, graph: &mut Graph, request: &Request) -> Result<Reduction, Error> {
        let problem = Problem::new(self, graph, request)?;
        for _ in 0..ATTEMPTS {
            let point = Point::random();
            let Some(overview) = problem.survey(graph, &point)? else { continue };
            let planned = match request.method {
                Method::Planned => plan::record(graph, &problem, &point, &overview),
                Method::Plain => None,
            };
            let solutions = match planned {
                Some(solutions) => Some(solutions),
                None => plain::record(graph, &problem, &point)?,
            };
            if let Some(solutions) = solutions {
                return Ok(problem.finish(request, &overview, solutions));
            }
        }
        Err(Error::Unstable)
    }

    /// The masters that the rules of [`System::reduce_with`] have, in the order of their first use,
    /// with the same remarks. It records nothing.
    pub fn masters(
        &self,
        graph: &Graph,
        request: &Request,
    ) -> Result<(Vec<String>, Vec<Remark>), Error> {
        let problem = Problem::new(self, graph, request)?;
        let mut surveys = (0..ATTEMPTS).map(|_| problem.survey(graph, &Point::random()));
        let overview = surveys.find_map(Result::transpose).ok_or(Error::Unstable)??;
        let shape = |terms: &Terms<u64>| terms.iter().map(|term| (term.0, Node::ONE)).collect();
        let shapes = overview.solutions.iter().map(shape).collect();
        let Reduction { rules, remarks, .. } = problem.finish(request, &overview, shapes);
        Ok((unknowns_in(&rules), remarks))
    }
}

/// The unknowns of the rules' terms, in the order of their first use.
fn unknowns_in(rules: &[Rule]) -> Vec<String> {
    let mut seen = FxHashSet::default();
    let names = rules.iter().flat_map(|rule| &rule.terms).flat_map(|term| &term.0);
    names.filter(|&name| seen.insert(name)).cloned().collect()
}

impl<'a> Problem<'a> {
    pub(crate) fn new(system: &'a System, graph: &Graph, request: &Request) -> Result<Self, Error> {
        system.check_linearity(graph)?;
        let mut masters = Vec::new();
        let mut unmentioned = Vec::new();
        for name in &request.masters {
            match system.unknowns.find(name) {
                Some(number) => masters.push(number),
                None if request.allow_unmentioned => unmentioned.push(name.clone()),
                None => return Err(Error::Unmentioned(name.trim().into())),
            }
        }
        let numbers = system.unknowns.ascending(&masters);
        let mut ranks = vec![CONSTANT; numbers.len()];
        numbers.iter().zip(0..).for_each(|(&number, rank)| ranks[number as usize] = rank);
        let mut problem = Self {
            system,
            masters: masters.iter().map(|&number| ranks[number as usize]).collect(),
            ranks,
            numbers,
            terms: Vec::new(),
            order: Vec::new(),
            nodes: system.nodes(),
            goals: Vec::new(),
            unreduced: Vec::new(),
            remarks: Vec::new(),
        };
        if !unmentioned.is_empty() {
            problem.remarks.push(Remark::UnmentionedMasters(unmentioned));
        }
        problem.set_goals(graph, request)?;
        problem.sort_equations();
        Ok(problem)
    }

    fn set_goals(&mut self, graph: &Graph, request: &Request) -> Result<(), Error> {
        let unknowns = &self.system.unknowns;
        let spelled = |name: &str| Unknown::parse(name).map(|unknown| unknown.name());
        let one = self.nodes.len() as u32;
        self.nodes.push(Node::ONE);
        if request.targets.is_none() && request.sums.is_empty() {
            for rank in (1..self.ranks.len() as u32).rev() {
                self.goals.push(vec![(rank, one)]);
                self.unreduced.push(Rule::new(self.name(rank).unwrap_or_default(), Vec::new()));
            }
        }
        for target in request.targets.iter().flatten() {
            let number = unknowns.find(target);
            let name = match number {
                Some(number) => unknowns.name(number),
                None => spelled(target).filter(|_| request.allow_unmentioned),
            };
            let name = name.ok_or_else(|| Error::Unmentioned(target.trim().into()))?;
            let itself = number.is_none().then(|| (Some(name.clone()), Node::ONE));
            self.goals.push(Vec::from_iter(number.map(|n| (self.ranks[n as usize], one))));
            self.unreduced.push(Rule::new(name, Vec::from_iter(itself)));
        }
        for sum in &request.sums {
            let mut goal = Vec::new();
            let mut rest = Vec::new();
            for (name, node) in &sum.terms {
                if !graph.contains(*node) {
                    return Err(Error::ForeignNode);
                }
                match name.as_deref().map_or(Some(CONSTANT), |name| unknowns.find(name)) {
                    Some(number) => {
                        goal.push((self.ranks[number as usize], self.nodes.len() as u32));
                        self.nodes.push(*node);
                    }
                    None => rest.push((name.clone(), *node)),
                }
            }
            self.goals.push(goal);
            self.unreduced.push(Rule::new(&sum.target, rest));
        }
        let unmentioned = unknowns_in(&self.unreduced);
        if !unmentioned.is_empty() {
            self.remarks.push(Remark::UnmentionedTargets(unmentioned));
        }
        Ok(())
    }

    /// Laporta's order: by the highest unknown, then short before long, then by the other unknowns.
    fn sort_equations(&mut self) {
        let system = self.system;
        let mut terms = system.terms.clone();
        let mut rest = &mut terms[..];
        let mut rows: Vec<&mut [Term]> = (0..system.equations())
            .filter_map(|equation| rest.split_off_mut(..system.span(equation).len()))
            .collect();
        let rank_row = |(equation, row): (usize, &mut &mut [Term])| {
            row.iter_mut().for_each(|term| term.0 = self.ranks[term.0 as usize]);
            row.sort_unstable_by(|a, b| b.cmp(a));
            (row.first().map_or(0, |term| term.0), row.len() as u32, equation as u32)
        };
        let mut keys: Vec<_> =
            rows.par_iter_mut().enumerate().with_min_len(SHARE).map(rank_row).collect();
        let unknowns = |equation: u32| rows[equation as usize].iter().map(|term| term.0);
        keys.par_sort_unstable_by(|a, b| {
            let by_unknowns = || unknowns(a.2).cmp(unknowns(b.2)).then(a.2.cmp(&b.2));
            (a.0, a.1).cmp(&(b.0, b.1)).then_with(by_unknowns)
        });
        self.order = keys.into_iter().map(|key| key.2).collect();
        self.terms = terms;
    }

    /// An equation's terms, from the highest unknown down. An unknown may come twice.
    pub(crate) fn row(&self, equation: u32) -> &[Term] {
        &self.terms[self.system.span(equation as usize)]
    }

    fn name(&self, rank: u32) -> Option<String> {
        self.system.unknowns.name(self.numbers[rank as usize])
    }

    pub(crate) fn inconsistency(&self, equation: u32) -> Error {
        Error::Inconsistent(self.system.origin(self.system.equations[equation as usize].spot))
    }

    /// `None` if the point is a pole.
    pub(crate) fn survey(&self, graph: &Graph, point: &Point) -> Result<Option<Overview>, Error> {
        let Some(values) = point.values(graph, &self.nodes) else { return Ok(None) };
        let mut survey = Survey::new(point.zp, point.sampler(), &values, self.ranks.len());
        for &equation in &self.order {
            if survey.add(self.row(equation), equation) == Some(CONSTANT) {
                return Err(self.inconsistency(equation));
            }
        }
        let solutions = self.goals.iter().map(|goal| survey.reduce(goal)).collect();
        let dependent =
            self.masters.iter().copied().filter(|&rank| survey.is_solved(rank)).collect();
        Ok(Some(Overview { solutions, needed: survey.needed(), dependent }))
    }

    /// Names the unknowns of the solutions, and remarks on them.
    fn finish(
        self,
        request: &Request,
        overview: &Overview,
        solutions: Vec<Terms<Node>>,
    ) -> Reduction {
        let mut names = BTreeMap::new();
        for &(rank, _) in solutions.iter().flatten() {
            names.entry(rank).or_insert_with(|| self.name(rank));
        }
        let mut remarks = self.remarks.clone();
        let dependent: Vec<String> =
            overview.dependent.iter().filter_map(|&rank| self.name(rank)).collect();
        if !dependent.is_empty() {
            remarks.push(Remark::DependentMasters(dependent));
        }
        let reversed = self.system.left_sides.iter().find_map(|&(number, spot)| {
            let rank = self.ranks[number as usize];
            let name = names.get(&rank).filter(|_| !self.masters.contains(&rank))?.clone()?;
            Some(Remark::ReversedRule(self.system.origin(spot), name))
        });
        remarks.extend(reversed);

        let targets = self.goals.len() - request.sums.len();
        let is_kept = |&target: &usize| matches!((&self.goals[target][..], &solutions[target][..]), ([own], [only]) if own.0 == only.0);
        let kept = (0..targets).filter(is_kept).map(|target| self.unreduced[target].target.clone());
        let kept: Vec<String> = kept.collect();
        if !kept.is_empty() {
            remarks.push(Remark::TargetsAreMasters(kept));
        }

        let mut rules = self.unreduced;
        let mut masters = unknowns_in(&rules);
        masters.extend(names.values().rev().flatten().cloned());
        for (rule, terms) in rules.iter_mut().zip(solutions) {
            rule.terms.extend(terms.into_iter().map(|(rank, node)| (names[&rank].clone(), node)));
        }
        if !rules.is_empty() && rules.iter().all(|rule| rule.terms.is_empty()) {
            remarks.push(Remark::AllVanish);
        }
        Reduction { rules, masters, remarks }
    }
}
