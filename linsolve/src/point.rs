//! Random points, at which a system is eliminated with numbers.

use std::hash::{BuildHasher, RandomState};

use expr::{Graph, Node};
use ffield::{Sampler, Zp};

/// A random prime of 62 bits, and a random value for every name but the graph's imaginary unit.
pub(crate) struct Point {
    pub(crate) zp: Zp,
    hasher: RandomState,
    /// A square root of −1.
    root: u64,
}

impl Point {
    pub(crate) fn random() -> Self {
        let hasher = RandomState::new();
        let mut sampler = Sampler::new(hasher.hash_one(0));
        loop {
            // If the prime is 1 modulo 4, this power of every second number has order 4.
            let zp = sampler.prime(62);
            let root = zp.pow(sampler.unit(&zp), zp.modulus() / 4);
            if zp.mul(root, root) == zp.neg(1) {
                return Self { zp, hasher, root };
            }
        }
    }

    /// Random numbers that are independent of the coordinates.
    pub(crate) fn sampler(&self) -> Sampler {
        Sampler::new(self.hasher.hash_one(1))
    }

    /// `None` at a pole. The nodes must be the graph's.
    pub(crate) fn values(&self, graph: &Graph, nodes: &[Node]) -> Option<Vec<u64>> {
        let coordinate = |name: &str| match graph.imaginary() {
            Some(unit) if unit == name => self.root,
            _ => self.zp.reduce(self.hasher.hash_one(name)),
        };
        graph.values_at(nodes, &self.zp, &coordinate).ok()?
    }
}
