//! The size of a leaf, as far as its degrees tell.

/// A leaf, as if it had every monomial that its degrees allow.
pub(super) struct Outline {
    pub(super) degree: usize,
    /// The number of powers of each variable.
    pub(super) lengths: Vec<usize>,
}

impl Outline {
    /// For each degree, the monomials up to it in the variables that are `chosen`.
    pub(super) fn monomials(&self, chosen: impl Fn(usize) -> bool) -> Vec<f64> {
        let mut counts = vec![1.0; self.degree + 1];
        for (_, &length) in self.lengths.iter().enumerate().filter(|(at, _)| chosen(*at)) {
            // Multiplies by 1 + t + … + tⁿ⁻¹, as (1 − tⁿ)/(1 − t).
            for degree in 1..counts.len() {
                counts[degree] += counts[degree - 1];
            }
            for degree in (length..counts.len()).rev() {
                counts[degree] -= counts[degree - length];
            }
        }
        counts
    }

    /// All monomials in the variables that are `chosen`.
    pub(super) fn size(&self, chosen: impl Fn(usize) -> bool) -> f64 {
        self.monomials(chosen)[self.degree]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn monomials_are_counted_within_both_kinds_of_degree() {
        // 1; x, y; xy, y²; xy², y³.
        let outline = Outline { degree: 3, lengths: vec![2, 9, 5] };
        assert_eq!(outline.monomials(|variable| variable < 2), [1.0, 3.0, 5.0, 7.0]);
    }
}
