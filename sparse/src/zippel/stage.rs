//! Probes the lines of one stage, in rounds that all outputs share.

use std::ops::Range;

use ffield::{Field, Probes, Values, Zp};
use multivariate::{Error, Prober};
use rayon::prelude::*;

use super::line_solver::{LineSolver, Shape};
use super::side::{Settled, Side};
use super::terms::{Grid, Terms};

/// A round holds at most about this many values and coordinates, to bound the memory.
const ROUND_WORDS: usize = 1 << 21;
/// At least this many points for each further worker keep the workers about 90% busy.
const POINTS_PER_WORKER: usize = 6;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Support {
    /// The rows list candidates, and the axis through the anchor has given line 0.
    Bounded,
    /// The rows list the true terms.
    Exact,
}

struct Output {
    sides: [Side; 2],
    /// The segment of the next line. With thousands of outputs the rows are out of the cache, so a
    /// round is planned from this.
    current: Segment,
    solver: Option<LineSolver>,
}

/// Lines on which the same rows are open.
struct Segment {
    end: usize,
    shape: Shape,
    unknowns: usize,
}

/// A round's answers. The values of line `lines.start + i` start at `offsets[i]`.
struct Round {
    lines: Range<usize>,
    offsets: Vec<usize>,
    values: Values,
    /// The regular nodes, and the nodes of each line on which one of them failed.
    nodes: Vec<u64>,
    irregular: Vec<Option<Vec<u64>>>,
}

/// Frees variable `grid.order[level]` in every output.
pub(super) fn run(
    prober: &mut Prober<'_>,
    grid: &Grid,
    level: usize,
    sides: Vec<[Side; 2]>,
    support: Support,
) -> Result<Vec<[Terms; 2]>, Error> {
    let (zp, variable, settings) = (prober.field(), grid.order[level], prober.settings().clone());
    let is_racing = support == Support::Bounded && !settings.few_rounds;
    let mut next = usize::from(support == Support::Bounded);
    let outputs = sides.into_par_iter().map(|sides| Output::new(&zp, sides, next));
    let mut outputs: Vec<Output> = outputs.collect::<Option<_>>().ok_or(Error::Inconsistent)?;
    while let Some(horizon) =
        outputs.iter().map(Output::horizon).max().filter(|&horizon| horizon > next)
    {
        let widest = outputs.iter().map(|output| output.current.unknowns).fold(1, usize::max);
        let room = if settings.few_rounds { 64 * ROUND_WORDS } else { ROUND_WORDS };
        let fitting = (room / (prober.outputs() + prober.variables())).max(64) / widest;
        let count = if is_racing { fitting.min(next / 8) } else { fitting };
        // Workers idle at the end of each round, so each gets several points.
        let busy = (POINTS_PER_WORKER * (settings.batch.max(1) - 1)).div_ceil(widest);
        let lines = next..horizon.min(next + count.max(busy).max(1));
        let larger =
            |a: Vec<usize>, b: Vec<usize>| a.iter().zip(b).map(|(&a, b)| a.max(b)).collect();
        let needs = outputs
            .par_iter()
            .fold(|| vec![0; lines.len()], |needs, output| output.raise_needs(next, needs))
            .reduce_with(larger)
            .unwrap_or_default();
        let round = probe(prober, grid, level, lines.clone(), &needs)?;
        let absorb = |(index, output): (usize, &mut Output)| {
            output.absorb(&zp, &round, index, grid.step)?;
            if is_racing && output.horizon() > lines.end {
                output.race(&zp, lines.end)?;
            }
            Some(())
        };
        outputs.par_iter_mut().enumerate().try_for_each(absorb).ok_or(Error::Inconsistent)?;
        next = lines.end;
    }
    let finish = |side: Side| {
        side.into_terms(&zp, variable, grid.ratios[variable], support == Support::Exact)
    };
    Ok(outputs.into_par_iter().map(|output| output.sides.map(finish)).collect())
}

/// Asks for `needs[i]` nodes of each line, and for further ones in place of those that fail.
fn probe(
    prober: &mut Prober<'_>,
    grid: &Grid,
    level: usize,
    lines: Range<usize>,
    needs: &[usize],
) -> Result<Round, Error> {
    let (zp, variable) = (prober.field(), grid.order[level]);
    let nodes = zp.geometric(&grid.step, &grid.step, needs.iter().copied().max().unwrap_or(0));
    let offsets: Vec<usize> =
        needs.iter().scan(0, |sum, &need| Some(std::mem::replace(sum, *sum + need))).collect();
    let count = needs.iter().sum();
    let mut columns: Vec<Vec<u64>> = grid.anchor.iter().map(|&a| vec![a; count]).collect();
    for &earlier in &grid.order[..level] {
        let (anchor, ratio) = (grid.anchor[earlier], grid.ratios[earlier]);
        let on_lines =
            zp.geometric(&zp.mul(anchor, zp.pow(ratio, lines.start as u64)), &ratio, lines.len());
        columns[earlier] = on_lines
            .into_iter()
            .zip(needs)
            .flat_map(|(x, &need)| std::iter::repeat_n(x, need))
            .collect();
    }
    columns[variable] = needs.iter().flat_map(|&need| &nodes[..need]).copied().collect();
    zp.scale(&mut columns[variable], &grid.anchor[variable]);
    let probes = Probes::from_columns(zp, count, columns);
    let mut values = prober.ask(&probes)?;

    let mut irregular: Vec<Option<Vec<u64>>> = vec![None; needs.len()];
    let (mut next_nodes, mut fruitless) = (needs.to_vec(), 0);
    let mut failed: Vec<usize> = (0..count).filter(|&index| values.failed(index)).collect();
    while !failed.is_empty() {
        let mut retries = Probes::new(zp, grid.anchor.len());
        for &index in &failed {
            let line = offsets.partition_point(|&offset| offset <= index) - 1;
            next_nodes[line] += 1;
            let (node, mut point) =
                (zp.pow(grid.step, next_nodes[line] as u64), probes.point(index));
            irregular[line].get_or_insert_with(|| nodes[..needs[line]].to_vec())
                [index - offsets[line]] = node;
            point[variable] = zp.mul(grid.anchor[variable], node);
            retries.push(&point);
        }
        let answers = prober.ask(&retries)?;
        failed
            .iter()
            .enumerate()
            .for_each(|(retry, &index)| values.set(index, answers.point(retry).as_deref()));
        failed.retain(|&index| values.failed(index));
        fruitless = if failed.len() == retries.len() { fruitless + 1 } else { 0 };
        if fruitless == Prober::PATIENCE {
            return Err(Error::Undefined);
        }
    }
    Ok(Round { lines, offsets, values, nodes, irregular })
}

impl Segment {
    /// The segment from `line` on. Once all rows are solved, it has no end.
    fn new(sides: &[Side; 2], line: usize) -> Self {
        let end = sides.iter().filter_map(|side| side.next_change(line)).min();
        let shape = Shape::new(sides.each_ref().map(|side| side.open_powers(line)));
        Self { end: end.unwrap_or(usize::MAX), unknowns: shape.unknowns(), shape }
    }
}

impl Output {
    fn new(zp: &Zp, sides: [Side; 2], line: usize) -> Option<Self> {
        let mut output = Self { current: Segment::new(&sides, line), sides, solver: None };
        output.solve_due(zp, line)?;
        Some(output)
    }

    fn horizon(&self) -> usize {
        self.sides[0].horizon.max(self.sides[1].horizon)
    }

    /// Raises the number of nodes of each line from the next one, `start`, on to what this output needs.
    fn raise_needs(&self, start: usize, mut needs: Vec<usize>) -> Vec<usize> {
        let (mut end, mut unknowns) = (self.current.end, self.current.unknowns);
        for (line, need) in (start..self.horizon()).zip(&mut needs) {
            if line == end {
                Segment { end, unknowns, .. } = Segment::new(&self.sides, line);
            }
            *need = unknowns.max(*need);
        }
        needs
    }

    fn solve_due(&mut self, zp: &Zp, lines: usize) -> Option<()> {
        let later = lines..self.horizon().max(lines);
        self.sides.iter_mut().try_for_each(|side| side.solve_due(zp, later.clone()))
    }

    fn start_segment(&mut self, zp: &Zp, line: usize) -> Option<()> {
        self.current = Segment::new(&self.sides, line);
        self.solve_due(zp, line)
    }

    fn race(&mut self, zp: &Zp, lines: usize) -> Option<()> {
        let wins = self.sides.each_mut().map(|side| side.race(zp, lines));
        if wins.contains(&true) { self.start_segment(zp, lines) } else { Some(()) }
    }

    fn absorb(&mut self, zp: &Zp, round: &Round, output: usize, step: u64) -> Option<()> {
        let (mut next, horizon) = (round.lines.start, self.horizon());
        while next < horizon.min(round.lines.end) {
            let Segment { end, ref shape, unknowns: count } = self.current;
            let segment = next..end.min(round.lines.end);
            if self.solver.as_ref().is_none_or(|solver| solver.shape != *shape) {
                self.solver = Some(LineSolver::new(
                    *zp,
                    shape.clone(),
                    round.nodes[..count].to_vec(),
                    Some(step),
                )?);
            }
            let settled =
                self.sides.each_mut().map(|side| side.settled(zp, segment.clone(), horizon));
            let solve = |line: usize| {
                let (in_round, own_solver) = (line - round.lines.start, &mut None);
                let solver = match &round.irregular[in_round] {
                    Some(nodes) => own_solver.insert(LineSolver::new(
                        *zp,
                        shape.clone(),
                        nodes[..count].to_vec(),
                        None,
                    )?),
                    None => self.solver.as_ref()?,
                };
                let f = &round.values.column(output)[round.offsets[in_round]..][..count];
                let [above, mut rho] = settled
                    .each_ref()
                    .map(|side| solved_part(zp, side, line - next, &solver.nodes));
                zp.mul_assign(&mut rho, f);
                zp.sub_assign(&mut rho, &above);
                solver.solve(f, rho, settled.each_ref().map(|side| side.open_sum[line - next]))
            };
            let solutions: Option<Vec<[Vec<u64>; 2]>> = if segment.len() * count * count > 1 << 13 {
                segment.clone().into_par_iter().map(solve).collect()
            } else {
                segment.clone().map(solve).collect()
            };
            for solution in solutions? {
                (0..2)
                    .for_each(|side| self.sides[side].record(&shape.powers[side], &solution[side]));
            }
            next = segment.end;
            if next == end {
                self.start_segment(zp, next)?;
            }
        }
        Some(())
    }
}

/// The sum of a side's solved rows at the nodes of one line.
fn solved_part(zp: &Zp, settled: &Settled, line: usize, nodes: &[u64]) -> Vec<u64> {
    match &settled.rows[..] {
        [] => vec![0; nodes.len()],
        [(0, constant)] => vec![constant[line]; nodes.len()],
        [.., (highest, _)] => {
            let mut coefficients = vec![0; highest + 1];
            settled.rows.iter().for_each(|(power, values)| coefficients[*power] = values[line]);
            zp.horner(&coefficients, nodes)
        }
    }
}
