//! The black box on lines, as rational functions of one variable with no degree known.

use ffield::{Field, Probes, Sampler, Values, Zp};
use univariate::{Euclid, Nodes, Poly};

use crate::{Error, Prober, threads};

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
    pub fn axis(point: &[u64], variable: usize) -> Self {
        let mut line = Self::new(point.to_vec(), vec![0; point.len()]);
        (line.origin[variable], line.direction[variable]) = (0, 1);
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

/// A line's samples so far.
struct Scan<'a> {
    line: &'a Line,
    /// The line's own stream, so that its points do not depend on how they are split in rounds.
    sampler: Sampler,
    nodes: Vec<u64>,
    /// The values of each output that is not yet found.
    columns: Vec<Vec<u64>>,
    found: Vec<LineFunction>,
    failures_in_a_row: usize,
}

impl Scan<'_> {
    fn is_open(&self) -> bool {
        self.found.len() < self.columns.len()
    }

    fn draw(&mut self, zp: &Zp, count: usize) -> Result<Vec<u64>, Error> {
        let mut taken: std::collections::HashSet<u64> = self.nodes.iter().copied().collect();
        let candidates = std::iter::repeat_with(|| self.sampler.unit(zp)).take(4 * count + 64);
        let fresh: Vec<u64> = candidates.filter(|&t| taken.insert(t)).take(count).collect();
        // Only a tiny field runs out of nodes.
        if fresh.is_empty() { Err(Error::Inconsistent) } else { Ok(fresh) }
    }

    fn record(&mut self, nodes: &[u64], values: &Values, start: usize) -> Result<(), Error> {
        let good: Vec<usize> =
            (start..start + nodes.len()).filter(|&i| !values.failed(i)).collect();
        self.failures_in_a_row =
            if good.is_empty() { self.failures_in_a_row + nodes.len() } else { 0 };
        self.nodes.extend(good.iter().map(|&i| nodes[i - start]));
        for (output, column) in self.columns.iter_mut().enumerate().skip(self.found.len()) {
            column.extend(good.iter().map(|&i| values.column(output)[i]));
        }
        if self.failures_in_a_row < Prober::PATIENCE { Ok(()) } else { Err(Error::Undefined) }
    }

    /// Only the hardest output decides how many points a line needs. So outputs are tried in turn,
    /// up to the first that is not ready. They go in growing waves, which threads can share.
    fn fit(&mut self, zp: Zp) {
        let (tree, before) = (Nodes::new(zp, &self.nodes), self.found.len());
        let Ok(weights) = tree.weights() else { return };
        while self.is_open() {
            let done = self.found.len();
            let wave = done..self.columns.len().min(done + 1 + (done - before) / 8);
            for function in threads::map(wave, |output| {
                let mut weighted = self.columns[output].clone();
                zp.mul_assign(&mut weighted, &weights);
                with_a_spare_point(&tree, &tree.sum_of_fractions(&weighted))
            }) {
                let Some(function) = function else { return };
                self.columns[self.found.len()] = Vec::new();
                self.found.push(function);
            }
        }
    }
}

/// At random nodes, the first quotient of degree 2 or more in Euclid's algorithm is the maximal one.
fn with_a_spare_point(nodes: &Nodes<Zp>, interpolant: &Poly<Zp>) -> Option<LineFunction> {
    /// From here on, two half-gcds are faster than single steps.
    const LONG: usize = 2000;
    let mut previous = nodes.vanishing().degree()?;
    let [numerator, denominator] = if previous >= LONG {
        let function = thiele::mqrfr(nodes.vanishing(), interpolant, 1)?;
        [function.numerator().clone(), function.denominator().clone()]
    } else {
        let mut euclid = Euclid::new(nodes.vanishing(), interpolant);
        while let Some(degree) = euclid.remainder().degree().filter(|degree| degree + 1 == previous)
        {
            euclid.advance_below(degree);
            previous = degree;
        }
        let [above, below] = (previous > 0).then(|| [euclid.remainder(), euclid.cofactor()])?;
        if nodes.evaluate(below).contains(&0) {
            // Both sides vanish where a value is wrong. Many such would be a function with branches.
            let wrong = above.gcd(below);
            let is_outvoted = 8 * wrong.degree()? <= nodes.vanishing().degree()?;
            is_outvoted.then_some([above.div_exact(&wrong)?, below.div_exact(&wrong)?])?
        } else {
            [above.clone(), below.clone()]
        }
    };
    let scale = denominator.field().inv(denominator.leading())?;
    Some([numerator.scaled(&scale), denominator.scaled(&scale)])
}

impl Prober<'_> {
    /// Every output on every line, indexed by line and then by output. The lines share their rounds.
    ///
    /// A line takes about 3% more than the sum of its degrees plus two probes.
    pub fn scan(&mut self, lines: &[Line]) -> Result<Vec<Vec<LineFunction>>, Error> {
        let (zp, settings) = (self.field(), self.settings().clone());
        let mut scans: Vec<Scan<'_>> = Vec::new();
        for line in lines {
            let known =
                |output: usize| line.known.iter().map(|(_, values)| values[output]).collect();
            scans.push(Scan {
                line,
                sampler: Sampler::new(self.random()),
                nodes: line.known.iter().map(|&(t, _)| t).collect(),
                columns: (0..self.outputs()).map(known).collect(),
                found: Vec::new(),
                failures_in_a_row: 0,
            });
        }
        let most = settings.max_degree.saturating_add(2);
        loop {
            let mut open: Vec<&mut Scan<'_>> =
                scans.iter_mut().filter(|scan| scan.is_open()).collect();
            if open.is_empty() {
                return Ok(scans.into_iter().map(|scan| scan.found).collect());
            }
            let (share, mut probes, mut drawn) =
                (settings.batch / open.len(), Probes::new(zp, self.variables()), Vec::new());
            for scan in &mut open {
                let have = scan.nodes.len();
                if have >= most {
                    return Err(Error::DegreeLimit(settings.max_degree));
                }
                let step = match have {
                    _ if settings.few_rounds && scan.line.expected == 1 => have.max(64),
                    _ if settings.few_rounds => {
                        have.max(1) * usize::from(have >= scan.line.expected)
                    }
                    // Failed fits of long lines would take longer than the probes they save.
                    1000.. => have / 8,
                    _ => have / 24,
                };
                let count = step
                    .max(share)
                    .max(scan.line.expected.saturating_sub(have))
                    .clamp(1, most - have);
                let nodes = scan.draw(&zp, count)?;
                for t in &nodes {
                    let mut point = scan.line.origin.clone();
                    zp.add_scaled(&mut point, t, &scan.line.direction);
                    probes.push(&point);
                }
                drawn.push(nodes);
            }
            let (values, mut start) = (self.ask(&probes)?, 0);
            for (scan, nodes) in open.into_iter().zip(drawn) {
                scan.record(&nodes, &values, start)?;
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
