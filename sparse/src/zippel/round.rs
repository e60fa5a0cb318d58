//! Asks for the points on a run of lines, and for others in place of those that fail.

use std::ops::Range;

use ffield::{Field, Probes, Values, Zp};
use multivariate::{Error, Prober};

use super::stage::Stage;
use crate::tiers::tier_ends;

/// What one output needs of a round.
pub(super) struct Demand {
    /// Its index in the prober.
    pub(super) output: usize,
    /// Runs of lines, each with the number of nodes that it needs on them.
    pub(super) runs: Vec<(Range<usize>, usize)>,
}

impl Demand {
    /// The most nodes on any line.
    fn width(&self) -> usize {
        self.runs.iter().map(|&(_, nodes)| nodes).max().unwrap_or(0)
    }
}

/// The answers on a run of lines.
pub(super) struct Round {
    pub(super) lines: Range<usize>,
    pub(super) step: u64,
    /// The *regular* nodes: step, step², …. Each line has as many of the first as it needs.
    pub(super) nodes: Vec<u64>,
    /// One for each of `lines`.
    line_nodes: Vec<LineNodes>,
    tiers: Vec<Tier>,
}

struct LineNodes {
    count: usize,
    /// The highest power of the step that has been tried.
    last_power: usize,
    /// All its nodes, if one of the regular ones failed and was replaced.
    irregular: Option<Vec<u64>>,
}

/// The values at a run of nodes on every line, for the outputs that need those.
struct Tier {
    outputs: Vec<usize>,
    /// The points of the round's i-th line are `offsets[i]..offsets[i + 1]`.
    offsets: Vec<usize>,
    values: Values,
}

impl Round {
    pub(super) fn ask(
        prober: &mut Prober<'_>,
        stage: &Stage<'_>,
        lines: Range<usize>,
        demands: &[Demand],
    ) -> Result<Self, Error> {
        let mut counts = vec![0; lines.len()];
        for (run, nodes) in demands.iter().flat_map(|demand| &demand.runs) {
            for count in &mut counts[run.start - lines.start..run.end - lines.start] {
                *count = (*count).max(*nodes);
            }
        }
        let step = stage.grid.step;
        let most = counts.iter().copied().max().unwrap_or(0);
        let regular = |count| LineNodes { count, last_power: count, irregular: None };
        let mut round = Self {
            lines,
            step,
            nodes: prober.field().geometric(&step, &step, most),
            line_nodes: counts.into_iter().map(regular).collect(),
            tiers: Vec::new(),
        };
        let widths: Vec<usize> = demands.iter().map(Demand::width).collect();
        let mut first_node = 0;
        for end in tier_ends(prober.settings(), &widths, round.lines.len()) {
            let wide_enough = demands.iter().zip(&widths).filter(|&(_, &width)| width > first_node);
            let outputs = wide_enough.map(|(demand, _)| demand.output).collect();
            round.ask_tier(prober, stage, first_node..end, outputs)?;
            first_node = end;
        }
        Ok(round)
    }

    fn ask_tier(
        &mut self,
        prober: &mut Prober<'_>,
        stage: &Stage<'_>,
        nodes: Range<usize>,
        outputs: Vec<usize>,
    ) -> Result<(), Error> {
        let mut offsets = vec![0];
        let mut taus = Vec::new();
        for line in &self.line_nodes {
            let end = line.count.clamp(nodes.start, nodes.end);
            taus.extend_from_slice(&self.nodes[nodes.start..end]);
            offsets.push(taus.len());
        }
        let probes = points(prober.field(), stage, self.lines.start, &offsets, taus);
        let values = prober.ask_some(&probes, &outputs)?;
        let mut tier = Tier { outputs, offsets, values };
        self.replace_failures(prober, stage, &probes, nodes.start, &mut tier)?;
        self.tiers.push(tier);
        Ok(())
    }

    /// Moves each failed point of a tier to the next unused node of its line, until none fails.
    fn replace_failures(
        &mut self,
        prober: &mut Prober<'_>,
        stage: &Stage<'_>,
        probes: &Probes,
        first_node: usize,
        tier: &mut Tier,
    ) -> Result<(), Error> {
        let zp = prober.field();
        let variable = stage.variable();
        let mut failed: Vec<usize> = (0..probes.len()).filter(|&i| tier.values.failed(i)).collect();
        let mut fruitless = 0;
        while !failed.is_empty() {
            let mut retries = Probes::new(zp, probes.variables());
            for &index in &failed {
                let in_round = tier.offsets.partition_point(|&offset| offset <= index) - 1;
                let line = &mut self.line_nodes[in_round];
                line.last_power += 1;
                let node = zp.pow(self.step, line.last_power as u64);
                let nodes = line.irregular.get_or_insert_with(|| self.nodes[..line.count].to_vec());
                nodes[first_node + index - tier.offsets[in_round]] = node;

                let mut point = probes.point(index);
                point[variable] = zp.mul(stage.grid.anchor[variable], node);
                retries.push(&point);
            }
            let answers = prober.ask_some(&retries, &tier.outputs)?;
            for (retry, &index) in failed.iter().enumerate() {
                tier.values.set(index, answers.point(retry).as_deref());
            }
            failed.retain(|&index| tier.values.failed(index));
            fruitless = if failed.len() == retries.len() { fruitless + 1 } else { 0 };
            if fruitless == Prober::PATIENCE {
                return Err(Error::Undefined);
            }
        }
        Ok(())
    }

    /// The points that have values.
    pub(super) fn probes(&self) -> usize {
        self.tiers.iter().map(|tier| tier.values.len()).sum()
    }

    /// The nodes of a line, unless they are the regular ones.
    pub(super) fn irregular_nodes(&self, line: usize) -> Option<&[u64]> {
        self.line_nodes[line - self.lines.start].irregular.as_deref()
    }

    /// An output's values at the first `count` nodes of a line, which it must have demanded.
    pub(super) fn values(&self, output: usize, line: usize, count: usize) -> Vec<u64> {
        let in_round = line - self.lines.start;
        let mut values = Vec::with_capacity(count);
        for tier in &self.tiers {
            let Ok(column) = tier.outputs.binary_search(&output) else { break };
            let on_line = tier.offsets[in_round]..tier.offsets[in_round + 1];
            let missing = count - values.len();
            values.extend(tier.values.column(column)[on_line].iter().take(missing));
        }
        values
    }
}

/// The points with the nodes `taus`, of which `offsets[i]..offsets[i + 1]` lie on line `first_line + i`.
fn points(
    zp: Zp,
    stage: &Stage<'_>,
    first_line: usize,
    offsets: &[usize],
    taus: Vec<u64>,
) -> Probes {
    let grid = stage.grid;
    let count = taus.len();
    let mut columns: Vec<Vec<u64>> = grid.anchor.iter().map(|&x| vec![x; count]).collect();
    for &free in &grid.order[..stage.level] {
        let ratio = grid.ratios[free];
        let mut x = zp.mul(grid.anchor[free], zp.pow(ratio, first_line as u64));
        for line in offsets.windows(2) {
            columns[free][line[0]..line[1]].fill(x);
            x = zp.mul(x, ratio);
        }
    }
    zp.mul_assign(&mut columns[stage.variable()], &taus);
    Probes::from_columns(zp, count, columns)
}
