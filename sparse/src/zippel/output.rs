//! One output during a stage: from its values on a line to the values of its rows there.

use std::ops::Range;

use ffield::{Field, Zp};
use rayon::prelude::*;

use super::line_solver::{LineSolver, Shape};
use super::round::{Demand, Round};
use super::side::{Settled, Side};

/// Lines are shared among threads from this many products on. A line takes about its unknowns squared.
const PARALLEL_WORK: usize = 1 << 13;

pub(super) struct Output {
    /// Its index in the prober.
    index: usize,
    sides: [Side; 2],
    /// The segment of the next line. With thousands of outputs the rows are out of the cache, so a
    /// round is planned from this.
    current: Segment,
    /// The solver of the latest segment, for the regular nodes.
    solver: Option<LineSolver>,
}

/// Lines on which the same rows are open.
struct Segment {
    end: usize,
    shape: Shape,
    unknowns: usize,
}

impl Segment {
    /// The segment from `line` on. Once all rows are solved, it has no end.
    fn new(sides: &[Side; 2], line: usize) -> Self {
        let end = sides.iter().filter_map(|side| side.next_change(line)).min();
        let shape = Shape::new(sides.each_ref().map(|side| side.open_powers(line)));
        Self { end: end.unwrap_or(usize::MAX), unknowns: shape.unknowns(), shape }
    }
}

// A method here gives `None` if a random choice was special, so that some system is singular.
impl Output {
    /// The output whose rows have their values on the lines before `line`.
    pub(super) fn new(zp: &Zp, index: usize, sides: [Side; 2], line: usize) -> Option<Self> {
        let mut output = Self { index, current: Segment::new(&sides, line), sides, solver: None };
        output.solve_due(zp, line)?;
        Some(output)
    }

    pub(super) fn horizon(&self) -> usize {
        self.sides[0].horizon().max(self.sides[1].horizon())
    }

    /// The nodes that the next line needs.
    pub(super) fn unknowns(&self) -> usize {
        self.current.unknowns
    }

    pub(super) fn into_sides(self) -> [Side; 2] {
        self.sides
    }

    /// What it needs of `lines`, which start at the next one.
    pub(super) fn demand(&self, lines: Range<usize>) -> Demand {
        let end = lines.end.min(self.horizon());
        let mut line = self.current.end.min(end);
        let mut runs = vec![(lines.start..line, self.current.unknowns)];
        while line < end {
            let segment = Segment::new(&self.sides, line);
            runs.push((line..segment.end.min(end), segment.unknowns));
            line = segment.end;
        }
        Demand { output: self.index, runs }
    }

    /// Takes in a round, one segment at a time: the lines of a segment are independent, but those of
    /// the next need the rows that fall due between.
    pub(super) fn absorb(&mut self, zp: &Zp, round: &Round) -> Option<()> {
        let end = round.lines.end.min(self.horizon());
        let mut line = round.lines.start;
        while line < end {
            let lines = line..self.current.end.min(end);
            line = lines.end;
            self.absorb_lines(zp, round, lines)?;
            if line == self.current.end {
                self.start_segment(zp, line)?;
            }
        }
        Some(())
    }

    /// Gives each open row its values on `lines`, which lie in the current segment.
    fn absorb_lines(&mut self, zp: &Zp, round: &Round, lines: Range<usize>) -> Option<()> {
        // 1. Prepare what all lines with the regular nodes share. It lasts as long as the shape.
        let shape = &self.current.shape;
        let count = self.current.unknowns;
        if self.solver.as_ref().is_none_or(|solver| solver.shape() != shape) {
            let nodes = round.nodes[..count].to_vec();
            self.solver = Some(LineSolver::new(*zp, shape.clone(), nodes, Some(round.step))?);
        }

        // 2. Evaluate the solved rows and the parents on all these lines at once.
        let horizon = self.horizon();
        let settled = self.sides.each_mut().map(|side| side.settled(zp, lines.clone(), horizon));

        // 3. Solve each line. One on which a node was replaced needs a solver of its own.
        let regular = self.solver.as_ref()?;
        let solve = |line: usize| {
            let values = round.values(self.index, line, count);
            match round.irregular_nodes(line) {
                None => solve_line(zp, regular, &settled, line, &values),
                Some(nodes) => {
                    let own = LineSolver::new(*zp, shape.clone(), nodes[..count].to_vec(), None)?;
                    solve_line(zp, &own, &settled, line, &values)
                }
            }
        };
        let solutions: Option<Vec<[Vec<u64>; 2]>> = if lines.len() * count * count > PARALLEL_WORK {
            lines.into_par_iter().map(solve).collect()
        } else {
            lines.map(solve).collect()
        };

        // 4. Hand the coefficients to the rows, in the order of the lines.
        for [above, below] in solutions? {
            self.sides[0].record(&shape.powers[0], &above);
            self.sides[1].record(&shape.powers[1], &below);
        }
        Some(())
    }

    /// Lets the rows race on the lines before `line`. A win changes the schedule, and so the segment.
    pub(super) fn race(&mut self, zp: &Zp, line: usize) -> Option<()> {
        let wins = self.sides.each_mut().map(|side| side.race(zp, line));
        if wins.contains(&true) { self.start_segment(zp, line) } else { Some(()) }
    }

    fn start_segment(&mut self, zp: &Zp, line: usize) -> Option<()> {
        self.current = Segment::new(&self.sides, line);
        self.solve_due(zp, line)
    }

    fn solve_due(&mut self, zp: &Zp, line: usize) -> Option<()> {
        let later = line..self.horizon().max(line);
        self.sides.iter_mut().try_for_each(|side| side.solve_due(zp, later.clone()))
    }
}

/// The open rows of both sides on one line, from the output's values `f` at the solver's nodes.
///
/// With A and B for the open rows and A₀ and B₀ for the solved ones, f = (A + A₀)/(B + B₀). So
/// A − f·B = ρ, where ρ = f·B₀ − A₀ is known.
fn solve_line(
    zp: &Zp,
    solver: &LineSolver,
    [above, below]: &[Settled; 2],
    line: usize,
    f: &[u64],
) -> Option<[Vec<u64>; 2]> {
    let mut rho = below.solved_part(zp, line, solver.nodes());
    zp.mul_assign(&mut rho, f);
    zp.sub_assign(&mut rho, &above.solved_part(zp, line, solver.nodes()));
    solver.solve(f, &rho, [above.open_sum(line), below.open_sum(line)])
}
