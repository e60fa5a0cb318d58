//! Which vertices of a network are multiplied out forwards, and which backwards.
//!
//! Going forwards, an edge costs one product for each master that its source depends on. Going
//! backwards, it costs one for each goal that depends on its end. Where the two directions meet, a
//! vertex costs its masters times its goals. In a reduction, low sectors have few masters and high
//! sectors few goals, so the best meeting place is mostly in the middle.

use rayon::prelude::*;

use super::network::Network;

/// A vertex goes backwards if its masters exceed its goals times one of these many quarters. The
/// first sends all backwards, and the last none.
const RATIOS: [u64; 8] = [0, 1, 2, 4, 8, 16, 64, 1 << 32];

/// A set of masters or of goals, as far as its size can be told from a cache line.
#[derive(Clone, Copy, Default)]
struct Sketch([u64; Self::BITS / 64]);

impl Sketch {
    const BITS: usize = 512;

    fn of(member: usize) -> Self {
        let mut sketch = Self::default();
        sketch.0[member % Self::BITS / 64] = 1 << (member % 64);
        sketch
    }

    fn absorb(&mut self, other: &Self) {
        self.0.iter_mut().zip(other.0).for_each(|(word, other)| *word |= other);
    }

    /// The size among `total` possible members. Beyond `BITS` several share a bit, and a set that
    /// has most bits is taken to have most members. A superset is never smaller.
    fn size(&self, total: usize) -> u64 {
        let bits: u64 = self.0.iter().map(|word| u64::from(word.count_ones())).sum();
        let sharing = total.saturating_sub(Self::BITS) as u64;
        bits + sharing * bits.pow(3) / (Self::BITS as u64).pow(3)
    }
}

pub(super) struct Directions {
    /// For each vertex, the masters that it depends on and the goals that depend on it.
    masters: Vec<u64>,
    goals: Vec<u64>,
    /// Whatever uses a backward vertex goes backwards too: along an edge, masters only grow and goals
    /// only shrink.
    pub(super) is_backward: Vec<bool>,
}

impl Directions {
    pub(super) fn cheapest(network: &Network) -> Self {
        let masters = masters_below(network);
        let goals = goals_above(network, |_| true);
        let with_ratio = |quarters: u64| {
            let goes_back = |vertex: usize| {
                vertex >= network.masters && 4 * masters[vertex] > quarters * goals[vertex]
            };
            let is_backward = (0..network.sums.len()).map(goes_back).collect();
            let own = Self { masters: masters.clone(), goals: goals.clone(), is_backward };
            (own.cost(network), own)
        };
        let tried: Vec<(u64, Self)> = RATIOS.into_par_iter().map(with_ratio).collect();
        tried.into_iter().min_by_key(|own| own.0).expect("there are ratios").1
    }

    /// The products that an edge costs.
    pub(super) fn weight(&self, from: u32, to: u32) -> u64 {
        if self.is_backward[to as usize] {
            self.goals[to as usize]
        } else {
            self.masters[from as usize]
        }
    }

    fn cost(&self, network: &Network) -> u64 {
        let arriving = goals_above(network, |vertex| self.is_backward[vertex]);
        let mut cost = 0;
        for (vertex, terms) in network.sums.iter().enumerate() {
            cost += terms.iter().map(|term| self.weight(term.0, vertex as u32)).sum::<u64>();
            if !self.is_backward[vertex] {
                cost += self.masters[vertex] * arriving[vertex];
            }
        }
        cost
    }
}

fn masters_below(network: &Network) -> Vec<u64> {
    let mut sketches: Vec<Sketch> = (0..network.masters).map(Sketch::of).collect();
    for terms in &network.sums[network.masters..] {
        let mut own = Sketch::default();
        terms.iter().for_each(|term| own.absorb(&sketches[term.0 as usize]));
        sketches.push(own);
    }
    sketches.iter().map(|sketch| sketch.size(network.masters)).collect()
}

/// How many goals reach each vertex through vertices that `passes` accepts.
fn goals_above(network: &Network, passes: impl Fn(usize) -> bool) -> Vec<u64> {
    let mut sketches = vec![Sketch::default(); network.sums.len()];
    for (goal, terms) in network.goals.iter().enumerate() {
        terms.iter().for_each(|term| sketches[term.0 as usize].absorb(&Sketch::of(goal)));
    }
    for vertex in (0..network.sums.len()).rev().filter(|&vertex| passes(vertex)) {
        let own = sketches[vertex];
        network.sums[vertex].iter().for_each(|term| sketches[term.0 as usize].absorb(&own));
    }
    sketches.iter().map(|sketch| sketch.size(network.goals.len())).collect()
}
