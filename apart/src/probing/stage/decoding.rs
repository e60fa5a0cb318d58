//! Closes the parents whose coefficients are [`short`], in a leaf's last stage.

use ffield::{Field, Zp};

use super::{Child, Stage};
use crate::probing::decoder::{Decoder, MOST_VALUES};
use crate::probing::short::{self, FEWEST_SAMPLES, Frame, MOST_SAMPLES};

/// What is known of the length of a leaf's coefficients.
#[derive(Default)]
pub(super) struct Shortness {
    /// Whether the latest sample was long.
    is_long: bool,
    /// Each parent's monomial in the leaf's frame, and its inverse, once a sample has been short.
    monomials: Vec<u64>,
    inverses: Vec<u64>,
}

impl Stage {
    pub(in crate::probing) fn may_be_short(&self) -> bool {
        !self.shortness.is_long
    }

    /// Closes the parents that can be decoded, in a leaf whose monomials stand at the point of `frame`.
    pub(in crate::probing) fn close_short(&mut self, zp: &Zp, frame: &Frame, variable: usize) {
        if self.children.len() < FEWEST_SAMPLES || self.history.len() > MOST_VALUES {
            return;
        }
        let scale = self.scale(zp, frame, variable);
        self.shortness.is_long = scale.is_none();
        let Some((scale, decoder)) = scale.and_then(|scale| Some((scale, frame.decoder()?))) else {
            return;
        };
        let Shortness { monomials, inverses, .. } = &mut self.shortness;
        if inverses.is_empty() {
            *inverses = frame.inverse_monomials(&self.parents.exponents);
            monomials.clone_from(inverses);
            zp.invert_all(monomials);
        }
        self.decode(zp, decoder, scale, frame.nodes[0]);
    }

    /// The number that makes the coefficients short integers, by a sample of the terms so far.
    fn scale(&self, zp: &Zp, frame: &Frame, variable: usize) -> Option<u64> {
        let stride = self.children.len().div_ceil(MOST_SAMPLES);
        let samples = || self.children.iter().step_by(stride);
        let mut exponents = Vec::with_capacity(MOST_SAMPLES * self.exponents(0).len());
        for child in samples() {
            let first = exponents.len();
            exponents.extend_from_slice(self.exponents(child.parent));
            exponents[first + variable] = child.power;
        }
        let mut coefficients = frame.inverse_monomials(&exponents);
        coefficients.iter_mut().zip(samples()).for_each(|(c, child)| *c = zp.mul(*c, child.value));
        short::scale(zp, &coefficients)
    }

    /// Tries each open parent, times `scale`, as a short polynomial. The variable is `at_anchor` in the
    /// leaf's frame.
    fn decode(&mut self, zp: &Zp, decoder: &Decoder, scale: u64, at_anchor: u64) {
        let Shortness { monomials, inverses, .. } = &self.shortness;
        let highest = self.axis.last().map_or(0, |term| term.0 as usize);
        let powers = zp.geometric(&zp.inv(scale).unwrap_or(0), &at_anchor, highest + 1);
        let mut values = Vec::new();
        let mut room = Vec::new();
        self.open.retain(|&parent| {
            let unit = zp.mul(scale, inverses[parent]);
            values.clear();
            values.extend(self.history.iter().map(|values| zp.mul(values[parent], unit)));
            let candidates = &self.axis[self.candidates[parent].clone()];
            let ends = [candidates[0].0, candidates[candidates.len() - 1].0];
            let Some((start, coefficients)) = decoder.decode(&values, ends, &mut room) else {
                return true;
            };
            let terms = (start..).zip(coefficients).filter(|term| term.1 != 0);
            let is_candidate = |power: u32| candidates.iter().any(|term| term.0 == power);
            if !terms.clone().all(|term| is_candidate(term.0)) {
                return true;
            }
            self.children.extend(terms.map(|(power, coefficient)| {
                let monomial = zp.mul(monomials[parent], powers[power as usize]);
                Child { parent, power, value: zp.mul(zp.integer(coefficient), monomial) }
            }));
            false
        });
    }
}
