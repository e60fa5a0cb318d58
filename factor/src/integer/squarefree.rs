//! The squarefree decomposition over the integers. Only the parts are lifted from their images, never
//! the gcd with the derivative, whose coefficients are as long as the polynomial's.

use crt::Residues;
use num_bigint::BigInt;
use num_traits::{One, Zero};
use univariate::{Poly, Zp};

use super::{IntPoly, proportional_integers, working_prime};
use crate::modular::separable_parts;
use crate::watch::report;

/// Parts are tried once chance gives a coefficient as short once in 2 to this. They are then proved.
const CONFIDENCE: u32 = 8;

impl IntPoly {
    /// For each multiplicity, the product of the factors of this primitive polynomial that have it.
    pub(crate) fn squarefree(&self) -> Vec<(Self, usize)> {
        if self.degree() <= 1 {
            return vec![(self.clone(), 1); self.degree()];
        }
        // The degree and the multiplicity of each part.
        let mut pattern: Vec<(usize, usize)> = Vec::new();
        let mut lifted: Vec<Residues> = Vec::new();
        let distinct_roots =
            |pattern: &[(usize, usize)]| pattern.iter().map(|p| p.0).sum::<usize>();
        for index in 0.. {
            report(format_args!("finding repeated factors, prime {}", index + 1));
            let zp = working_prime(index);
            let image: Poly<Zp> = self.over(zp);
            if image.degree() != Some(self.degree()) {
                continue;
            }
            let (parts, _) = separable_parts(image.monic());
            if let [(_, 1)] = parts[..] {
                break;
            }
            // An unlucky prime makes roots coincide.
            let seen: Vec<_> = parts.iter().map(|(f, e)| (f.degree().unwrap_or(0), *e)).collect();
            if distinct_roots(&seen) > distinct_roots(&pattern) {
                lifted = seen.iter().map(|(degree, _)| Residues::new(degree + 1)).collect();
                pattern = seen;
            } else if seen != pattern {
                continue;
            }
            for (residues, (part, _)) in lifted.iter_mut().zip(&parts) {
                // A prime that comes again adds nothing.
                let _ = residues.extend(&zp, part.coefficients());
            }
            let part = |(residues, (_, multiplicity)): (&Residues, &(usize, usize))| {
                Some((
                    Self(proportional_integers(residues, CONFIDENCE)?).primitive(),
                    *multiplicity,
                ))
            };
            let candidate: Option<Vec<_>> = lifted.iter().zip(&pattern).map(part).collect();
            if let Some(parts) = candidate.filter(|parts| self.is_product_of(parts)) {
                return parts;
            }
        }
        vec![(self.clone(), 1)]
    }

    /// Compares logarithmic derivatives, so that no power is expanded.
    fn is_product_of(&self, powers: &[(Self, usize)]) -> bool {
        let mut above = Self(vec![BigInt::zero()]);
        let mut below = Self(vec![BigInt::one()]);
        for (part, multiplicity) in powers {
            above = above.times(part);
            let summand = below.times(&part.derivative());
            above.0.iter_mut().zip(summand.0).for_each(|(sum, c)| *sum += c * multiplicity);
            below = below.times(part);
        }
        above.0.truncate(below.degree());
        self.derivative().times(&below) == self.times(&above)
    }
}
