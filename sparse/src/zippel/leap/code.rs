//! Reads the monomials of a leap off their values.

use ffield::Zp;
use multivariate::Prober;

use crate::ben_or_tiwari::encoding::Encoding;
use crate::ben_or_tiwari::logarithm::Logarithm;
use crate::{Recurrence, Vandermonde};

/// The chance that any wrong number of a step passes for a monomial's value is about 2 to minus this.
const CONFIDENCE: u32 = 14;

/// Monomials in the variables of a leap, with exponents from −degree to degree.
pub(super) struct Code {
    zp: Zp,
    encoding: Encoding,
    /// The number of variables that it has room for.
    pub(super) variables: usize,
    /// Where the monomials are evaluated. The other variables are 1.
    pub(super) point: Vec<u64>,
    /// The value of the monomial that makes every exponent non-negative.
    offset: u64,
}

/// A term's part of its parent's coefficient: `value` times `ratio` to the step.
pub(super) struct Child {
    /// Each raised by its variable's degree.
    pub(super) exponents: Vec<u32>,
    pub(super) ratio: u64,
    pub(super) value: u64,
}

impl Code {
    /// The code of as many of the first `variables` as fit, for this many `parents`. Most numbers
    /// must be no monomial's value, as nothing else tells a parent's true terms from false ones.
    pub(super) fn new(
        prober: &mut Prober<'_>,
        variables: &[usize],
        degrees: &[usize],
        parents: usize,
    ) -> Self {
        let zp = prober.field();
        let logarithm = Logarithm::new(prober);
        let mut room = logarithm.range_with_margin(CONFIDENCE + parents.ilog2());
        let mut group = Vec::new();
        for &variable in variables {
            let radix = 2 * degrees[variable] as u64 + 1;
            room /= radix;
            if room == 0 {
                break;
            }
            group.push((variable, radix));
        }
        let variables = group.len();
        let encoding = Encoding::Logarithms(logarithm, vec![group]);
        let point = encoding.point(&zp, 0, degrees.len());
        let powers = point.iter().zip(degrees).map(|(&x, &degree)| zp.pow(x, degree as u64));
        let offset = powers.fold(1, |product, power| zp.mul(product, power));
        Self { zp, encoding, variables, point, offset }
    }

    /// The raised exponents of the monomial with this value, if there is one.
    pub(super) fn exponents(&self, value: u64) -> Option<Vec<u32>> {
        let mut exponents = vec![0; self.point.len()];
        self.encoding.decode(0, self.zp.mul(value, self.offset), &mut exponents)?;
        Some(exponents)
    }

    /// The t terms whose powers make up a `sequence` of length 2t, if there are such.
    pub(super) fn split(&self, sequence: &[u64]) -> Option<Vec<Child>> {
        let zp = self.zp;
        if let [first, second] = *sequence {
            return Some(vec![self.child(zp.div(second, first)?, first)?]);
        }
        let mut recurrence = Recurrence::new(zp);
        recurrence.extend(sequence);
        let ratios = factor::modular::roots(&recurrence.characteristic());
        if 2 * ratios.len() != sequence.len() {
            return None;
        }
        let values = Vandermonde::new(zp, &ratios).ok()?.solve(sequence);
        ratios.into_iter().zip(values).map(|(ratio, value)| self.child(ratio, value)).collect()
    }

    fn child(&self, ratio: u64, value: u64) -> Option<Child> {
        Some(Child { exponents: self.exponents(ratio)?, ratio, value })
    }
}
