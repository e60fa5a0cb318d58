//! Short coefficients, which let a leaf's last stage close its parents early.
//!
//! Once no later variable is left at its anchor, a term's value is its coefficient over Q times a
//! known monomial. Real coefficients are often integers of a few bits, times one number for the
//! whole leaf. The terms that are found show that number, and a [`Decoder`] then finds a parent's
//! terms from fewer values than it has terms, and with no probe to confirm them.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use ffield::{Field, Zp};

use super::decoder::Decoder;

/// This many terms tell whether a leaf's coefficients are short, and more are not looked at.
pub(super) const FEWEST_SAMPLES: usize = 4;
pub(super) const MOST_SAMPLES: usize = 16;
/// A residue is taken for a fraction if that has so many bits fewer than the prime.
const SPARE_BITS: u32 = 16;

/// The point at which the monomials of some leaves stand, with the decoders of the present step.
pub(super) struct Frame {
    zp: Zp,
    /// One over each coordinate.
    inverses: Vec<u64>,
    /// The stage's variable at each step so far.
    pub(super) nodes: Vec<u64>,
    /// The most powers that a leaf spans.
    span: usize,
    decoder: OnceLock<Option<Decoder>>,
}

/// The later variable whose exponent follows from the others in a homogeneous leaf, by its place among
/// the free variables.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Implied {
    Nothing,
    At(usize),
}

/// The frames of one stage.
pub(super) struct Frames {
    zp: Zp,
    frames: BTreeMap<Implied, Frame>,
}

impl Frames {
    /// The frames that are `used`, each at its `point`, for the stage of `variable`. No leaf spans
    /// over so many powers of that.
    pub(super) fn new(
        zp: Zp,
        used: impl Iterator<Item = Implied>,
        point: impl Fn(Implied) -> Vec<u64>,
        variable: usize,
        span: usize,
    ) -> Self {
        let mut frames = BTreeMap::new();
        for implied in used {
            frames.entry(implied).or_insert_with(|| Frame::new(zp, point(implied), variable, span));
        }
        Self { zp, frames }
    }

    pub(super) fn get(&self, implied: Implied) -> &Frame {
        &self.frames[&implied]
    }

    /// Takes the variable's next node, which is the last times `q`.
    pub(super) fn advance(&mut self, q: u64) {
        for frame in self.frames.values_mut() {
            frame.nodes.extend(frame.nodes.last().map(|&node| self.zp.mul(node, q)));
            frame.decoder.take();
        }
    }
}

impl Frame {
    fn new(zp: Zp, mut point: Vec<u64>, variable: usize, span: usize) -> Self {
        let nodes = vec![point[variable]];
        zp.invert_all(&mut point);
        Self { zp, inverses: point, nodes, span, decoder: OnceLock::new() }
    }

    /// It is made when the first leaf turns out short.
    pub(super) fn decoder(&self) -> Option<&Decoder> {
        let new = || Decoder::new(self.zp, self.nodes.clone(), self.span);
        self.decoder.get_or_init(new).as_ref()
    }

    /// One over each of the monomials whose `exponents` follow each other.
    pub(super) fn inverse_monomials(&self, exponents: &[u32]) -> Vec<u64> {
        let zp = &self.zp;
        let length = exponents.iter().max().map_or(0, |&highest| highest as usize + 1);
        let powers: Vec<Vec<u64>> =
            self.inverses.iter().map(|inverse| zp.geometric(&1, inverse, length)).collect();
        let monomial = |exponents: &[u32]| {
            let factors = exponents.iter().zip(&powers).filter(|(exponent, _)| **exponent > 0);
            factors
                .fold(1, |product, (&exponent, powers)| zp.mul(product, powers[exponent as usize]))
        };
        exponents.chunks(self.inverses.len()).map(monomial).collect()
    }
}

/// The least number that makes these coefficients integers, if that makes nearly all of them short.
pub(super) fn scale(zp: &Zp, coefficients: &[u64]) -> Option<u64> {
    if coefficients.len() < FEWEST_SAMPLES {
        return None;
    }
    let mut scale = zp.inv(coefficients[0])?;
    let mut long = 0;
    for &coefficient in &coefficients[1..] {
        match denominator(zp, zp.mul(scale, coefficient)) {
            Some(denominator) => scale = zp.mul(scale, denominator),
            None if long < coefficients.len() / FEWEST_SAMPLES => long += 1,
            None => return None,
        }
    }
    Some(scale)
}

/// The denominator of the short fraction with this residue. Such a fraction shows as a large quotient
/// in Euclid's algorithm.
fn denominator(zp: &Zp, residue: u64) -> Option<u64> {
    let mut remainders = [zp.modulus(), residue];
    let mut cofactors = [0, 1];
    loop {
        let quotient = remainders[0].checked_div(remainders[1])?;
        if quotient >> SPARE_BITS > 0 {
            return Some(cofactors[1]);
        }
        remainders = [remainders[1], remainders[0] % remainders[1]];
        cofactors = [cofactors[1], cofactors[0] + quotient * cofactors[1]];
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_number_times_short_ones_has_a_scale() {
        let zp = Zp::new((1 << 50) - 27).unwrap();
        let short = [12, -90, 1000, 7, 64];
        let coefficients = short.map(|c| zp.mul(zp.integer(c), 987_654_321_987_654));
        let scale = scale(&zp, &coefficients).unwrap();
        assert_eq!(coefficients.map(|c| zp.signed(zp.mul(c, scale))), short);
    }

    #[test]
    fn long_numbers_have_none() {
        let zp = Zp::new((1 << 50) - 27).unwrap();
        assert_eq!(scale(&zp, &ffield::Sampler::new(1).units(&zp, 8)), None);
    }
}
