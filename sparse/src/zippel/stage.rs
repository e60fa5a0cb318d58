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
    solver: Option<LineSolver>,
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
    let mut outputs: Vec<Output> =
        sides.into_iter().map(|sides| Output { sides, solver: None }).collect();
    let mut next = usize::from(support == Support::Bounded);
    outputs
        .par_iter_mut()
        .try_for_each(|output| output.solve_due(&zp, next))
        .ok_or(Error::Inconsistent)?;
    while let Some(horizon) =
        outputs.iter().map(Output::horizon).max().filter(|&horizon| horizon > next)
    {
        let widest = outputs
            .par_iter()
            .map(|output| output.shape(next).unknowns())
            .max()
            .unwrap_or(0)
            .max(1);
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
            .filter(|output| output.horizon() > next)
            .map(|output| output.needs(lines.clone()));
        let round = probe(
            prober,
            grid,
            level,
            lines.clone(),
            &needs.reduce_with(larger).unwrap_or_default(),
        )?;
        let absorb = |(index, output): (usize, &mut Output)| {
            output.absorb(&zp, &round, index, grid.step)?;
            if is_racing && output.horizon() > lines.end {
                output.sides.iter_mut().for_each(|side| side.race(&zp, lines.end));
                output.solve_due(&zp, lines.end)?;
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

impl Output {
    fn horizon(&self) -> usize {
        self.sides[0].horizon().max(self.sides[1].horizon())
    }

    fn shape(&self, line: usize) -> Shape {
        Shape::new(self.sides.each_ref().map(|side| side.open_powers(line)))
    }

    /// The lines from the start of `lines` on that have one shape, unless all rows are solved by then.
    fn segment(&self, lines: Range<usize>) -> Option<Range<usize>> {
        let change = self.sides.iter().filter_map(|side| side.next_change(lines.start)).min()?;
        (!lines.is_empty()).then(|| lines.start..change.min(lines.end))
    }

    fn needs(&self, lines: Range<usize>) -> Vec<usize> {
        let mut needs = Vec::with_capacity(lines.len());
        while let Some(segment) = self.segment(lines.start + needs.len()..lines.end) {
            needs.resize(segment.end - lines.start, self.shape(segment.start).unknowns());
        }
        needs.resize(lines.len(), 0);
        needs
    }

    fn solve_due(&mut self, zp: &Zp, lines: usize) -> Option<()> {
        let later = lines..self.horizon().max(lines);
        self.sides.iter_mut().try_for_each(|side| side.solve_due(zp, later.clone()))
    }

    fn absorb(&mut self, zp: &Zp, round: &Round, output: usize, step: u64) -> Option<()> {
        let mut next = round.lines.start;
        while let Some(segment) = self.segment(next..round.lines.end) {
            let (shape, horizon) = (self.shape(next), self.horizon());
            let count = shape.unknowns();
            if self.solver.as_ref().is_none_or(|solver| solver.shape != shape) {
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
            self.solve_due(zp, next)?;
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
