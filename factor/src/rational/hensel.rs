//! Lifts a factorization modulo p to one modulo a power of p, and on from there when asked.

use std::ops::Range;
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};
use univariate::{Field, Modulus, Poly, Zp};

use crate::integer::{IntPoly, convolve};
use crate::modular::cofactor;
use crate::watch::report;

/// The integers modulo a prime power. They pass for a field because only units are inverted here.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct PrimePower {
    zp: Zp,
    pub(super) exponent: u32,
    pub(super) modulus: Arc<BigInt>,
}

impl PrimePower {
    pub(super) fn new(zp: Zp, exponent: u32) -> Self {
        Self { zp, exponent, modulus: Arc::new(BigInt::from(zp.modulus()).pow(exponent)) }
    }

    pub(super) fn signed(&self, a: &BigInt) -> BigInt {
        if a * 2 > *self.modulus { a - &*self.modulus } else { a.clone() }
    }
}

impl Field for PrimePower {
    type Elem = BigInt;

    fn characteristic(&self) -> u64 {
        self.zp.modulus()
    }

    fn zero(&self) -> BigInt {
        BigInt::zero()
    }

    fn one(&self) -> BigInt {
        BigInt::one()
    }

    fn integer(&self, n: i64) -> BigInt {
        self.big_integer(&n.into())
    }

    fn big_integer(&self, n: &BigInt) -> BigInt {
        n.mod_floor(&self.modulus)
    }

    fn is_zero(&self, a: &BigInt) -> bool {
        a.is_zero()
    }

    fn add(&self, a: &BigInt, b: &BigInt) -> BigInt {
        let sum = a + b;
        if sum >= *self.modulus { sum - &*self.modulus } else { sum }
    }

    fn sub(&self, a: &BigInt, b: &BigInt) -> BigInt {
        if a >= b { a - b } else { a - b + &*self.modulus }
    }

    fn mul(&self, a: &BigInt, b: &BigInt) -> BigInt {
        a * b % &*self.modulus
    }

    /// Newton's iteration from the inverse modulo p.
    fn inv(&self, a: &BigInt) -> Option<BigInt> {
        if a.is_one() {
            return Some(a.clone());
        }
        let first = BigInt::from(self.zp.inv(self.zp.big_integer(a))?);
        let improve =
            |inverse: BigInt, _| self.big_integer(&((2 - self.mul(a, &inverse)) * inverse));
        Some((0..self.exponent.next_power_of_two().ilog2()).fold(first, improve))
    }

    fn convolve_sums(
        &self,
        inputs: &[&[BigInt]],
        sums: &[&[(usize, usize)]],
        range: Range<usize>,
    ) -> Vec<Vec<BigInt>> {
        let sum = |pairs: &&[(usize, usize)]| {
            let mut sum = vec![BigInt::zero(); range.len()];
            for &(a, b) in *pairs {
                let product = convolve(inputs[a], inputs[b], range.clone());
                sum.iter_mut()
                    .zip(product)
                    .for_each(|(sum, c)| *sum = (c + &*sum) % &*self.modulus);
            }
            sum
        };
        sums.iter().map(sum).collect()
    }
}

/// The monic local factors of a polynomial at some precision, as the leaves of a tree of products.
pub(super) struct Lifted<'a> {
    poly: &'a IntPoly,
    root: Node,
    pub(super) ring: PrimePower,
}

struct Node {
    product: IntPoly,
    split: Option<Box<Split>>,
}

struct Split {
    /// G and H, of which H has at most the degree of G.
    halves: [Node; 2],
    /// The inverse of G modulo H, to at least half the precision.
    inverse: IntPoly,
}

fn integers(poly: &Poly<Zp>) -> IntPoly {
    IntPoly(poly.coefficients().iter().map(|&c| c.into()).collect())
}

impl<'a> Lifted<'a> {
    /// Starts modulo p, from at least one factor.
    pub(super) fn new(poly: &'a IntPoly, mut factors: Vec<Poly<Zp>>) -> Self {
        let ring = PrimePower::new(*factors[0].field(), 1);
        let leaf = |factor: Poly<Zp>| (Node { product: integers(&factor), split: None }, factor);
        let mut trees: Vec<(Node, Poly<Zp>)> = factors.drain(..).map(leaf).collect();
        // Joining the two smallest, as Huffman does, keeps the long products near the root.
        loop {
            trees.sort_by_key(|(_, product)| std::cmp::Reverse(product.degree()));
            let (small, h) = trees.pop().expect("there is a factor");
            let Some((large, g)) = trees.pop() else { return Self { poly, root: small, ring } };
            let split = Split { halves: [large, small], inverse: integers(&g.ex_gcd(&h).1) };
            let product = &g * &h;
            trees.push((Node { product: integers(&product), split: Some(split.into()) }, product));
        }
    }

    /// Raises the precision to at least `bits`, at most doubling it in each step.
    pub(super) fn lift(&mut self, bits: u64) {
        let zp = self.ring.zp;
        let last = (bits as f64 / (zp.modulus() as f64).log2()).ceil() as u32;
        let halved = std::iter::successors(Some(last), |&exponent| Some(exponent.div_ceil(2)));
        let exponents: Vec<u32> = halved.take_while(|&e| e > self.ring.exponent).collect();
        for &exponent in exponents.iter().rev() {
            let ring = PrimePower::new(zp, exponent);
            let product = IntPoly(self.poly.over(ring.clone()).monic().coefficients().to_vec());
            self.root.lift(product, &self.ring, &ring);
            self.ring = ring;
        }
    }

    /// The factors, always in the same order.
    pub(super) fn factors(&self) -> Vec<&IntPoly> {
        let mut pending = vec![&self.root];
        let mut leaves = Vec::new();
        while let Some(node) = pending.pop() {
            match &node.split {
                Some(split) => pending.extend(&split.halves),
                None => leaves.push(&node.product),
            }
        }
        leaves
    }
}

impl Node {
    /// From the `old` precision to the `new`, at which the node's product is given.
    ///
    /// With q the old modulus and E = (product − G·H)/q, the new halves are G + q·A and H + q·B, where
    /// A·H + B·G = E. That needs only the old precision.
    fn lift(&mut self, product: IntPoly, old: &PrimePower, new: &PrimePower) {
        self.product = product;
        let Some(split) = &mut self.split else { return };
        report(format_args!("lifting the local factors to {} bits", new.modulus.bits()));
        let [g, h] = split.halves.each_ref().map(|half| &half.product);
        let excess = self.product.0.iter().zip(g.times(h).0);
        let error = IntPoly(excess.map(|(new, known)| (new - known) / &*old.modulus).collect());
        let [error, g, h, inverse] = [&error, g, h, &split.inverse].map(|p| p.over(old.clone()));
        let modulus = Modulus::new(&h).expect("a factor is not zero");

        // Newton's step brings the inverse to the old precision. Modulo H, then, B = E/G.
        let two = Poly::from_integers(old.clone(), &[2]);
        let inverse = modulus.mul(&inverse, &(&two - &modulus.mul(&inverse, &modulus.reduce(&g))));
        let b = modulus.mul(&inverse, &modulus.reduce(&error));
        let a = cofactor(&(&error - &(&b * &g)), &h);
        split.inverse = IntPoly(inverse.coefficients().to_vec());

        for (half, correction) in split.halves.iter_mut().zip([a, b]) {
            let mut product = IntPoly(std::mem::take(&mut half.product.0));
            for (c, digit) in product.0.iter_mut().zip(correction.coefficients()) {
                *c = (digit * &*old.modulus + &*c) % &*new.modulus;
            }
            half.lift(product, old, new);
        }
    }
}
