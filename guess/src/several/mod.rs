//! Functions of several variables.
//!
//! With k nodes in y, k parameters in y fit anything, however often the other variables repeat
//! them. So a function is confirmed only if its degrees in each variable, above and below the line
//! together, leave a node of that variable to spare, if the other nodes predict all values at one
//! of them, and if each single value follows from the others.

mod lines;
mod monomials;

use ffield::{Echelon, Field, Sampler, Zp};
use lines::{Along, Lines};
use monomials::{Candidate, Space};
use multivariate::RationalFunction;

use crate::error::{Error, Lack};
use crate::function::{self, Fitted};
use crate::point::Point;
use crate::reduced::{Reduced, distinct, is_each_implied};

/// The search takes time cubic in the number of terms, so it stops at this many.
pub(crate) const MOST_UNKNOWNS: usize = 500;
/// The same for the searches that only explain a failure.
const MOST_EXPLAINING_UNKNOWNS: usize = 200;
/// A large table is searched at this many random points, and the result compared with all.
const SAMPLE: usize = 600;
/// A sample can miss what few points show. It then gains this many of them, at most this often.
const MOST_ADDED: usize = 64;
const MOST_ROUNDS: usize = 4;
/// That each value follows from the others is tested within this many.
const MOST_TESTED: usize = 4096;
/// This many of a variable's rarest nodes are tried as the one to spare.
const MOST_LEFT_OUT: usize = 32;
/// Each set of suspects costs a whole search.
const MOST_SUSPECT_SETS: usize = 3;

pub(crate) struct Search<'a> {
    points: &'a [&'a Point],
    all: &'a Reduced,
    /// The number of nodes of each variable.
    counts: Vec<usize>,
    /// The indices of the points, shuffled alike in every run. The first `sampled` are the sample.
    order: Vec<usize>,
    sampled: usize,
}

impl<'a> Search<'a> {
    pub(crate) fn new(points: &'a [&'a Point], all: &'a Reduced) -> Self {
        let mut sampler = Sampler::new(0);
        let mut order: Vec<usize> = (0..points.len()).collect();
        order.sort_by_cached_key(|_| sampler.word());
        let counts = all.nodes.iter().map(|nodes| distinct(nodes)).collect();
        Self { points, all, counts, order, sampled: points.len().min(SAMPLE) }
    }

    /// The simplest function that is confirmed in each variable.
    pub(crate) fn confirmed(&mut self) -> Result<Option<Fitted>, Error> {
        if self.counts.contains(&1) {
            return Ok(None);
        }
        let unknowns = MOST_UNKNOWNS.min(self.points.len() - 1);
        let polynomials =
            Space { degrees: [self.degrees(1), vec![0; self.counts.len()]], unknowns };
        let quotients = |unknowns| Space { degrees: [self.degrees(1), self.degrees(1)], unknowns };
        let mut general = quotients(unknowns);

        let found = if let Some(polynomial) = self.simplest(&polynomials, Self::is_confirmed) {
            // On symmetric nodes a polynomial can mimic a shorter quotient, and the other way round.
            general.unknowns = polynomial.unknowns - 1;
            let quotient = self.simplest(&general, Self::is_confirmed);
            let is_shorter = |quotient: &Candidate| terms(quotient) < terms(&polynomial);
            Some(quotient.filter(is_shorter).unwrap_or(polynomial))
        } else if let Some(narrow) = self.narrowed(&general) {
            // Within the degrees that the lines show, no unconfirmed quotient hides the right one.
            let is_narrower = narrow.degrees != general.degrees;
            let found = is_narrower.then(|| self.simplest(&narrow, Self::is_confirmed)).flatten();
            found.or_else(|| self.simplest(&general, Self::is_confirmed))
        } else {
            None
        };
        found.map(|candidate| self.lift(&candidate)).transpose()
    }

    /// The polynomial through the points, whether or not anything confirms it.
    pub(crate) fn interpolant(&mut self) -> Result<Option<Fitted>, Error> {
        let degrees = [self.degrees(0), vec![0; self.counts.len()]];
        let found = self.simplest(&Space { degrees, unknowns: MOST_UNKNOWNS }, |_, _| true);
        found.map(|candidate| Ok(Fitted { spare: 0, ..self.lift(&candidate)? })).transpose()
    }

    /// The variables in which no formula has a node to spare, with their numbers of nodes.
    pub(crate) fn lacking(&mut self) -> Vec<(usize, usize, Lack)> {
        let lines = Lines::new(self.all, &self.counts);
        let broken = |(variable, &nodes): (usize, &usize)| match lines.along(variable) {
            Along::Broken { has_recurrence: true } => Some((variable, nodes, Lack::Recurrence)),
            Along::Broken { .. } => Some((variable, nodes, Lack::of_nodes(nodes))),
            Along::Unknown | Along::Degrees(_) => None,
        };
        let found: Vec<_> = self.counts.iter().enumerate().filter_map(broken).collect();
        if !found.is_empty() {
            return found;
        }
        let Some(candidate) = self.simplest(&self.explaining(), |_, _| true) else { return found };
        let short = self.exhausted(&candidate.function);
        short.into_iter().map(|v| (v, self.counts[v], Lack::of_nodes(self.counts[v]))).collect()
    }

    /// Sets of points, each of which may hold all that keep the others from having a function.
    ///
    /// A function times E/E solves the equations wherever E vanishes, so outliers show as poles.
    /// Those outside the sample show as misses.
    pub(crate) fn suspects(&self) -> Vec<Vec<usize>> {
        let mut sets: Vec<Vec<usize>> = Vec::new();
        let mut note = |set: Vec<usize>| {
            let is_new = (1..=self.points.len() / 2).contains(&set.len()) && !sets.contains(&set);
            sets.extend(is_new.then_some(set));
            sets.len() >= MOST_SUSPECT_SETS
        };
        note(Lines::new(self.all, &self.counts).suspects().unwrap_or_default());
        let note_misses = |candidate: &Candidate| note(misses(&candidate.function, self.all));
        monomials::simplest(&self.sample(), &self.explaining(), note_misses);
        sets
    }

    /// The highest degrees that leave `spare` nodes of each variable to spare.
    fn degrees(&self, spare: usize) -> Vec<u32> {
        self.counts.iter().map(|count| (count - 1 - spare) as u32).collect()
    }

    fn explaining(&self) -> Space {
        let unknowns = MOST_EXPLAINING_UNKNOWNS.min(self.points.len() - 1);
        Space { degrees: [self.degrees(0), self.degrees(0)], unknowns }
    }

    /// The part of a space that the full lines point to, or `None` if one has no function.
    fn narrowed(&self, space: &Space) -> Option<Space> {
        let lines = Lines::new(self.all, &self.counts);
        let [mut above, mut below] = space.degrees.clone();
        for variable in 0..self.counts.len() {
            match lines.along(variable) {
                Along::Unknown => {}
                Along::Degrees(degrees) => [above[variable], below[variable]] = degrees,
                Along::Broken { .. } => return None,
            }
        }
        Some(Space { degrees: [above, below], unknowns: space.unknowns })
    }

    fn sample(&self) -> Reduced {
        self.all.select(&self.order[..self.sampled])
    }

    /// The simplest function of a space that meets all points, among those that `accept` takes.
    fn simplest(
        &mut self,
        space: &Space,
        accept: impl Fn(&Self, &Candidate) -> bool,
    ) -> Option<Candidate> {
        for _ in 0..MOST_ROUNDS {
            let sample = self.sample();
            let is_sound = |candidate: &Candidate| {
                misses(&candidate.function, &sample).is_empty() && accept(self, candidate)
            };
            let candidate = monomials::simplest(&sample, space, is_sound)?;
            let missed = misses(&candidate.function, self.all);
            if missed.is_empty() {
                return Some(candidate);
            }
            let goal = self.sampled + MOST_ADDED;
            for place in self.sampled..self.order.len() {
                if self.sampled < goal && missed.binary_search(&self.order[place]).is_ok() {
                    self.order.swap(self.sampled, place);
                    self.sampled += 1;
                }
            }
        }
        None
    }

    /// The points at which a function is tested, and its equation at each.
    fn equations(&self, function: &RationalFunction<Zp>) -> (Reduced, Vec<Vec<u64>>) {
        let tested = self.all.select(&self.order[..self.order.len().min(MOST_TESTED)]);
        let columns = monomials::columns_of(function, &tested);
        let equation = |index: usize| columns.iter().map(|column| column[index]).collect();
        let equations = (0..tested.len()).map(equation).collect();
        (tested, equations)
    }

    /// The variables in which a function has no node to spare.
    fn exhausted(&self, function: &RationalFunction<Zp>) -> Vec<usize> {
        let variables = 0..self.counts.len();
        let is_too_high = |&variable: &usize| {
            let degree = function.numerator().degree_in(variable)
                + function.denominator().degree_in(variable);
            degree as usize + 1 >= self.counts[variable]
        };
        let too_high: Vec<usize> = variables.clone().filter(is_too_high).collect();
        if !too_high.is_empty() {
            return too_high;
        }
        // Where a grid has holes, terms in other variables can stand in for a high power.
        let (tested, equations) = self.equations(function);
        variables.filter(|&v| !predicts_a_node(tested.zp, &tested.nodes[v], &equations)).collect()
    }

    fn is_confirmed(&self, Candidate { function, .. }: &Candidate) -> bool {
        self.exhausted(function).is_empty() && {
            let (tested, equations) = self.equations(function);
            is_each_implied(tested.zp, equations[0].len(), equations.into_iter())
        }
    }

    fn lift(&self, Candidate { function: shape, unknowns }: &Candidate) -> Result<Fitted, Error> {
        let fixing: Vec<&Point> =
            self.order[..self.sampled].iter().map(|&i| self.points[i]).collect();
        let image = |reduced: &Reduced| {
            let mut echelon = Echelon::new(reduced.zp, reduced.len());
            let columns = monomials::columns_of(shape, reduced);
            let mut coefficients = columns.iter().find_map(|column| echelon.add(column))?;
            let scale = reduced.zp.inv(*coefficients.get(shape.numerator().len())?)?;
            reduced.zp.scale(&mut coefficients, &scale);
            Some(coefficients)
        };
        let function = function::lift(shape, &fixing, self.points, image)?;
        Ok(Fitted { function, spare: self.points.len() - unknowns })
    }
}

/// Whether the equations still fix their solution without all those at one of the `nodes`.
fn predicts_a_node(zp: Zp, nodes: &[u64], equations: &[Vec<u64>]) -> bool {
    let mut sorted = nodes.to_vec();
    sorted.sort_unstable();
    let mut by_rarity: Vec<&[u64]> = sorted.chunk_by(|a, b| a == b).collect();
    by_rarity.sort_by_key(|repeats| repeats.len());
    let unknowns = equations[0].len() - 1;
    by_rarity.iter().take(MOST_LEFT_OUT).any(|repeats| {
        let mut echelon = Echelon::new(zp, unknowns + 1);
        let mut others = equations.iter().zip(nodes).filter(|(_, node)| **node != repeats[0]);
        others.any(|(equation, _)| {
            echelon.add(equation);
            echelon.rank() == unknowns
        })
    })
}

fn terms(candidate: &Candidate) -> usize {
    candidate.function.numerator().len() + candidate.function.denominator().len()
}

/// The indices of the points at which a function has another value, or none.
fn misses(function: &RationalFunction<Zp>, table: &Reduced) -> Vec<usize> {
    let probes = table.probes();
    let above = function.numerator().eval_all(&probes);
    let below = function.denominator().eval_all(&probes);
    let is_missed =
        |&i: &usize| below[i] == 0 || above[i] != table.zp.mul(table.values[i], below[i]);
    (0..table.len()).filter(is_missed).collect()
}
