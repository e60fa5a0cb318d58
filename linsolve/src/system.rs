use std::collections::BTreeMap;
use std::hash::{BuildHasher, RandomState};

use expr::{BlackBox, Graph, Node, Probes};
use ffield::{Sampler, Zp};
use rustc_hash::FxHashMap;

use crate::elimination::{Elimination, Terms};
use crate::unknown::Unknown;
use crate::{Error, Origin};

/// The terms without an unknown belong to this one, which is 1 and has the lowest rank.
pub(crate) const CONSTANT: u32 = 0;
/// A random point modulo a 62-bit prime is practically never special, so this is generous.
const ATTEMPTS: usize = 3;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Spot {
    pub(crate) source: usize,
    pub(crate) line: usize,
    pub(crate) column: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Equation {
    /// Where its terms start. They end where the next equation's do.
    pub(crate) first: usize,
    pub(crate) spot: Spot,
}

/// A target in terms of masters. A master's own rule says that it equals itself.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rule {
    /// The unknown.
    pub target: String,
    /// Each master with its coefficient, highest first. `None` stands for the constant term.
    pub terms: Vec<(Option<String>, Node)>,
}

/// Linear equations whose coefficients are nodes of one [`Graph`].
///
/// The highest unknown is eliminated first. `name[i,j,…]` ranks by its family, of which the first
/// seen is lowest, then by the count of positive indices, by the sum of their absolute values, and
/// by the indices from the left.
#[derive(Clone, Debug, Default)]
pub struct System {
    pub(crate) sources: Vec<String>,
    pub(crate) equations: Vec<Equation>,
    pub(crate) terms: Terms<Node>,
    pub(crate) parameters: BTreeMap<String, Spot>,
    /// Numbered from 1, in the order seen.
    numbers: FxHashMap<Unknown, u32>,
    families: FxHashMap<String, usize>,
}

impl System {
    pub(crate) fn origin(&self, Spot { source, line, column }: Spot) -> Origin {
        Origin { source: self.sources[source].clone(), line, column }
    }

    pub(crate) fn family_rank(&mut self, family: &str) -> usize {
        let next = self.families.len();
        self.families
            .get(family)
            .copied()
            .unwrap_or_else(|| *self.families.entry(family.to_string()).or_insert(next))
    }

    pub(crate) fn number(&mut self, unknown: Unknown) -> u32 {
        self.family_rank(&unknown.family);
        let next = self.numbers.len() as u32 + 1;
        *self.numbers.entry(unknown).or_insert(next)
    }

    /// The number of equations.
    pub fn equations(&self) -> usize {
        self.equations.len()
    }

    /// Whether this spells one of the unknowns.
    pub fn has_unknown(&self, name: &str) -> bool {
        self.find(name).is_ok()
    }

    fn find(&self, name: &str) -> Result<u32, Error> {
        Unknown::parse(name)
            .and_then(|unknown| self.numbers.get(&unknown).copied())
            .ok_or_else(|| Error::Unmentioned(name.trim().into()))
    }

    fn terms_of(&self, equation: usize) -> &[(u32, Node)] {
        let end = self.equations.get(equation + 1).map_or(self.terms.len(), |next| next.first);
        &self.terms[self.equations[equation].first..end]
    }

    /// The rule of each target, or of every unknown from the highest down. `masters` rank below all
    /// other unknowns, so they are kept wherever they can be.
    pub fn reduce(
        &self,
        graph: &mut Graph,
        targets: Option<&[&str]>,
        masters: &[&str],
    ) -> Result<Vec<Rule>, Error> {
        self.check_linearity()?;
        let (by_rank, ranks) = self.ranking(masters)?;
        let targets: Vec<u32> = match targets {
            Some(names) => names
                .iter()
                .map(|name| Ok(ranks[self.find(name)? as usize]))
                .collect::<Result<_, Error>>()?,
            None => (1..ranks.len() as u32).rev().collect(),
        };
        let order = self.simplest_first(&ranks);
        let mut sampler = Sampler::new(RandomState::new().hash_one(0));
        for _ in 0..ATTEMPTS {
            let Some((zp, values)) = self.coefficients_somewhere(graph, &mut sampler) else {
                continue;
            };
            let mut numeric = Elimination::new(zp, ranks.len());
            let mut pivots = Vec::with_capacity(order.len());
            for (position, &equation) in order.iter().enumerate() {
                let terms = self
                    .terms_of(equation)
                    .iter()
                    .map(|&(unknown, node)| (ranks[unknown as usize], values[&node]));
                pivots.push(numeric.add(&terms.collect::<Terms<u64>>(), position));
                if pivots[position] == Some(CONSTANT) {
                    return Err(Error::Inconsistent(self.origin(self.equations[equation].spot)));
                }
            }
            let expected: Vec<Vec<u32>> = targets
                .iter()
                .map(|&target| numeric.solution(target).iter().map(|term| term.0).collect())
                .collect();
            let needed = numeric.equations_behind(&targets);
            drop(numeric);

            // The graph has its own random point, so recording also confirms the pivots.
            let mut recorded = Elimination::new(&mut *graph, ranks.len());
            let has_same_pivots = needed.into_iter().all(|position| {
                let terms = self
                    .terms_of(order[position])
                    .iter()
                    .map(|&(unknown, node)| (ranks[unknown as usize], node));
                recorded.add(&terms.collect::<Terms<Node>>(), position) == pivots[position]
            });
            let solutions: Vec<Terms<Node>> =
                targets.iter().map(|&target| recorded.solution(target)).collect();
            if has_same_pivots
                && solutions
                    .iter()
                    .zip(expected)
                    .all(|(terms, expected)| terms.iter().map(|term| term.0).eq(expected))
            {
                let name = |rank: u32| {
                    rank.checked_sub(1).map(|index| by_rank[index as usize].to_string())
                };
                let rule = |(&target, terms): (&u32, Terms<Node>)| Rule {
                    target: name(target).unwrap_or_default(),
                    terms: terms
                        .into_iter()
                        .map(|(rank, coefficient)| (name(rank), coefficient))
                        .collect(),
                };
                return Ok(targets.iter().zip(solutions).map(rule).collect());
            }
        }
        Err(Error::Unstable)
    }

    fn check_linearity(&self) -> Result<(), Error> {
        let is_unknown = |name: &str| {
            Unknown::parse(name).is_some_and(|found| {
                self.numbers.contains_key(&found)
                    || !found.indices.is_empty() && self.families.contains_key(&found.family)
            })
        };
        self.parameters.iter().find(|(name, _)| is_unknown(name)).map_or(Ok(()), |(name, &spot)| {
            Err(Error::Text(
                self.origin(spot),
                format!("a term is not linear: its coefficient holds the unknown {name}"),
            ))
        })
    }

    /// The unknowns from rank 1 up, and each number's rank.
    fn ranking(&self, masters: &[&str]) -> Result<(Vec<&Unknown>, Vec<u32>), Error> {
        let mut is_free = vec![true; self.numbers.len() + 1];
        for master in masters {
            is_free[self.find(master)? as usize] = false;
        }
        let mut sorted: Vec<(&Unknown, u32)> =
            self.numbers.iter().map(|(unknown, &number)| (unknown, number)).collect();
        sorted.sort_by_cached_key(|&(unknown, number)| {
            (is_free[number as usize], self.families[&unknown.family], unknown.weight())
        });
        let mut ranks = vec![CONSTANT; is_free.len()];
        sorted.iter().zip(1..).for_each(|(&(_, number), rank)| ranks[number as usize] = rank);
        Ok((sorted.into_iter().map(|(unknown, _)| unknown).collect(), ranks))
    }

    /// Laporta's order: by the highest unknown, then short before long, then by the other unknowns.
    fn simplest_first(&self, ranks: &[u32]) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.equations.len()).collect();
        order.sort_by_cached_key(|&equation| {
            let mut unknowns: Vec<u32> =
                self.terms_of(equation).iter().map(|term| ranks[term.0 as usize]).collect();
            unknowns.sort_unstable_by(|a, b| b.cmp(a));
            (unknowns.first().copied(), unknowns.len(), unknowns)
        });
        order
    }

    /// The coefficients at a random point modulo a random prime, unless that is a pole.
    fn coefficients_somewhere(
        &self,
        graph: &Graph,
        sampler: &mut Sampler,
    ) -> Option<(Zp, FxHashMap<Node, u64>)> {
        let distinct: rustc_hash::FxHashSet<Node> = self.terms.iter().map(|term| term.1).collect();
        let (nodes, variables, zp) =
            (Vec::from_iter(distinct), graph.variables(), sampler.prime(62));
        let mut probes = Probes::new(zp, variables.len());
        probes.push(&sampler.units(&zp, variables.len()));
        let values = graph.compile(&nodes, &variables).ok()?.evaluate(&probes).ok()?.point(0)?;
        Some((zp, nodes.into_iter().zip(values).collect()))
    }
}
