//! The black box on lines, as rational functions of one variable with no degree known.

use std::collections::{HashSet, VecDeque};

use ffield::{Field, Probes, Sampler, Values, Zp};
use univariate::{Euclid, Nodes, Poly};

use crate::{Error, Prober, Settings, threads};

/// From this many points on, two half-gcds are faster than single steps of Euclid's algorithm.
const LONG_LINE: usize = 2000;
/// One value in this many may be wrong. More would be a function with branches.
const OUTVOTED: usize = 8;
/// A round first tries to fit one in this many of the open outputs. A line has about as many rounds,
/// so the fits that fail cost about as much as those that succeed.
const FIRST_WAVE: usize = 128;
/// To fill a round, a line takes at most this many points and half as many as it has.
const FIRST_FILLING: usize = 4;

/// The points `origin + t·direction`, and what is known on them.
#[derive(Clone, Debug)]
pub struct Line {
    origin: Vec<u64>,
    direction: Vec<u64>,
    known: Option<(u64, Vec<u64>)>,
    expected: usize,
}

impl Line {
    /// The line through `origin`.
    pub fn new(origin: Vec<u64>, direction: Vec<u64>) -> Self {
        Self { origin, direction, known: None, expected: 1 }
    }

    /// The line through `point` on which t is one of the variables.
    ///
    /// # Panics
    /// If the point has no such variable.
    pub fn axis(point: &[u64], variable: usize) -> Self {
        let mut line = Self::new(point.to_vec(), vec![0; point.len()]);
        line.origin[variable] = 0;
        line.direction[variable] = 1;
        line
    }

    /// Saves a probe by giving every output's value at `t`.
    pub fn knowing(self, t: u64, values: &[u64]) -> Self {
        Self { known: Some((t, values.to_vec())), ..self }
    }

    /// Saves rounds by saying that at least this many points will be needed.
    pub fn expecting(self, points: usize) -> Self {
        Self { expected: points.max(1), ..self }
    }
}

/// An output on a line: a coprime numerator and denominator in t, the denominator monic.
pub type LineFunction = [Poly<Zp>; 2];

/// An output that is not yet found on a line.
struct Open {
    output: usize,
    /// Its value at each of the line's nodes.
    values: Vec<u64>,
}

/// A line's samples so far.
struct Scan<'a> {
    line: &'a Line,
    /// The line's own stream, so that its points do not depend on how they are split in rounds.
    sampler: Sampler,
    nodes: Vec<u64>,
    /// The one that has waited longest for a try comes first.
    open: VecDeque<Open>,
    found: Vec<Option<LineFunction>>,
    failures_in_a_row: usize,
}

impl<'a> Scan<'a> {
    fn new(line: &'a Line, outputs: usize, seed: u64) -> Self {
        let open = |output: usize| Open {
            output,
            values: line.known.iter().map(|(_, values)| values[output]).collect(),
        };
        Self {
            line,
            sampler: Sampler::new(seed),
            nodes: line.known.iter().map(|&(t, _)| t).collect(),
            open: (0..outputs).map(open).collect(),
            found: vec![None; outputs],
            failures_in_a_row: 0,
        }
    }

    /// How many points to ask for next. `share` of them are free, as they fill the oracle's batch.
    fn next_count(&self, settings: &Settings, share: usize) -> Result<usize, Error> {
        let have = self.nodes.len();
        let expected = self.line.expected;
        let most = settings.max_degree.saturating_add(2);
        if have >= most {
            return Err(Error::DegreeLimit(settings.max_degree));
        }
        let step = match have {
            _ if settings.few_rounds && expected == 1 => have.max(64),
            _ if settings.few_rounds && have < expected => 0,
            _ if settings.few_rounds => have,
            // Failed fits of long lines would take longer than the probes they save.
            1000.. => have / 8,
            _ => have / 24,
        };
        Ok(step.max(share).max(expected.saturating_sub(have)).clamp(1, most - have))
    }

    fn draw(&mut self, zp: &Zp, count: usize) -> Result<Vec<u64>, Error> {
        let mut taken: HashSet<u64> = self.nodes.iter().copied().collect();
        let candidates = std::iter::repeat_with(|| self.sampler.unit(zp)).take(4 * count + 64);
        let fresh: Vec<u64> = candidates.filter(|&t| taken.insert(t)).take(count).collect();
        // Only a tiny field runs out of nodes.
        if fresh.is_empty() { Err(Error::Inconsistent) } else { Ok(fresh) }
    }

    /// Keeps the values at `nodes`, which are the points of the round from `start` on.
    fn record(&mut self, nodes: &[u64], round: &Round, start: usize) -> Result<(), Error> {
        let good: Vec<usize> =
            (start..start + nodes.len()).filter(|&i| !round.values.failed(i)).collect();
        self.failures_in_a_row =
            if good.is_empty() { self.failures_in_a_row + nodes.len() } else { 0 };
        self.nodes.extend(good.iter().map(|&i| nodes[i - start]));
        for open in &mut self.open {
            let column = round.values.column(round.columns[open.output]);
            open.values.extend(good.iter().map(|&i| column[i]));
        }
        if self.failures_in_a_row < Prober::PATIENCE { Ok(()) } else { Err(Error::Undefined) }
    }

    /// Finds outputs that have enough points, so that they are not asked for again.
    ///
    /// One that is not ready keeps the line open anyway, and to try them all in every round would
    /// cost more than their values. So they go in doubling waves, while at least half of a wave is
    /// ready. The line still ends in the first round in which all are.
    fn fit(&mut self, zp: Zp) {
        let tree = Nodes::new(zp, &self.nodes);
        let Ok(weights) = tree.weights() else { return };
        let mut untried = self.open.len();
        let mut size = untried.div_ceil(FIRST_WAVE);
        while untried > 0 {
            let wave: Vec<Open> = self.open.drain(..size).collect();
            let functions = threads::map(0..size, |index| {
                let mut weighted = wave[index].values.clone();
                zp.mul_assign(&mut weighted, &weights);
                with_a_spare_point(&tree, &tree.sum_of_fractions(&weighted))
            });
            let ready = functions.iter().flatten().count();
            for (open, function) in wave.into_iter().zip(functions) {
                match function {
                    Some(_) => self.found[open.output] = function,
                    None => self.open.push_back(open),
                }
            }
            if 2 * ready < size {
                return;
            }
            untried -= size;
            size = untried.min(2 * size);
        }
    }
}

/// The answers for the outputs that are open on any line.
struct Round {
    values: Values,
    /// Each such output's column in `values`.
    columns: Vec<usize>,
}

impl Round {
    fn ask(
        prober: &mut Prober<'_>,
        probes: &Probes,
        scans: &[&mut Scan<'_>],
    ) -> Result<Self, Error> {
        let mut is_open = vec![false; prober.outputs()];
        for open in scans.iter().flat_map(|scan| &scan.open) {
            is_open[open.output] = true;
        }
        let wanted: Vec<usize> = (0..is_open.len()).filter(|&output| is_open[output]).collect();
        let mut columns = vec![0; is_open.len()];
        for (column, &output) in wanted.iter().enumerate() {
            columns[output] = column;
        }
        Ok(Self { values: prober.ask_some(probes, &wanted)?, columns })
    }
}

/// The function that has the values of `interpolant` at the nodes, if fewer nodes would fix it.
/// A few wrong values are outvoted.
fn with_a_spare_point(nodes: &Nodes<Zp>, interpolant: &Poly<Zp>) -> Option<LineFunction> {
    let count = nodes.vanishing().degree()?;
    let [numerator, denominator] = if count >= LONG_LINE {
        let function =
            thiele::mqrfr_outvoting(nodes.vanishing(), interpolant, 1, count / OUTVOTED)?;
        [function.numerator().clone(), function.denominator().clone()]
    } else {
        at_first_long_quotient(nodes, interpolant)?
    };
    let scale = denominator.field().inv(denominator.leading())?;
    Some([numerator.scaled(&scale), denominator.scaled(&scale)])
}

/// At random nodes, the first quotient of degree 2 or more in Euclid's algorithm is the maximal one.
fn at_first_long_quotient(nodes: &Nodes<Zp>, interpolant: &Poly<Zp>) -> Option<[Poly<Zp>; 2]> {
    let count = nodes.vanishing().degree()?;
    let mut euclid = Euclid::new(nodes.vanishing(), interpolant);
    let mut previous = count;
    while let Some(degree) = euclid.remainder().degree().filter(|degree| degree + 1 == previous) {
        euclid.advance_below(degree);
        previous = degree;
    }
    if previous == 0 {
        return None;
    }
    let above = euclid.remainder();
    let below = euclid.cofactor();
    if !nodes.evaluate(below).contains(&0) {
        return Some([above.clone(), below.clone()]);
    }
    // Both sides vanish where a value is wrong.
    let wrong = above.gcd(below);
    if wrong.degree()? > count / OUTVOTED {
        return None;
    }
    Some([above.div_exact(&wrong)?, below.div_exact(&wrong)?])
}

impl Prober<'_> {
    /// Every output on every line, indexed by line and then by output. The lines share their rounds,
    /// which ask only for the outputs that are still open.
    ///
    /// A line takes about 3% more than the sum of its degrees plus two probes. A stray wrong value
    /// is outvoted, for two more.
    ///
    /// ```
    /// use multivariate::{Line, Prober, Zp, pointwise};
    ///
    /// let mut oracle = pointwise(1, |zp, x| Some(vec![zp.div(x[1], zp.add(x[0], x[1]))?]));
    /// let mut prober = Prober::new(&mut oracle, Zp::new(1_000_003)?, 2, 1);
    /// let [numerator, denominator] = &prober.scan(&[Line::axis(&[5, 7], 0)])?[0][0];
    /// assert_eq!(format!("{numerator} over {denominator}"), "7 over 7+x");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Panics
    /// If a line has another number of variables, or knows the values of too few outputs.
    pub fn scan(&mut self, lines: &[Line]) -> Result<Vec<Vec<LineFunction>>, Error> {
        let zp = self.field();
        let mut scans: Vec<Scan<'_>> =
            lines.iter().map(|line| Scan::new(line, self.outputs(), self.random())).collect();
        loop {
            let mut open: Vec<&mut Scan<'_>> =
                scans.iter_mut().filter(|scan| !scan.open.is_empty()).collect();
            if open.is_empty() {
                let functions = |scan: Scan<'_>| scan.found.into_iter().flatten().collect();
                return Ok(scans.into_iter().map(functions).collect());
            }
            let share = self.settings().batch / open.len();
            let filling = self.full_round() / open.len();
            let mut probes = Probes::new(zp, self.variables());
            let mut drawn = Vec::new();
            for scan in &mut open {
                let filling = filling.min(FIRST_FILLING + scan.nodes.len() / 2);
                let count = scan.next_count(self.settings(), share.max(filling))?;
                let nodes = scan.draw(&zp, count)?;
                for t in &nodes {
                    let mut point = scan.line.origin.clone();
                    zp.add_scaled(&mut point, t, &scan.line.direction);
                    probes.push(&point);
                }
                drawn.push(nodes);
            }
            let round = Round::ask(self, &probes, &open)?;
            let mut start = 0;
            for (scan, nodes) in open.into_iter().zip(drawn) {
                scan.record(&nodes, &round, start)?;
                scan.fit(zp);
                start += nodes.len();
            }
        }
    }

    /// Every output on a random line. Its degrees there are its total degrees.
    pub fn scan_random_line(&mut self) -> Result<Vec<LineFunction>, Error> {
        let line = Line::new(self.random_point(), self.random_point());
        Ok(self.scan(&[line])?.swap_remove(0))
    }
}
