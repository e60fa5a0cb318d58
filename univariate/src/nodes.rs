//! The product tree of a set of points.

use ffield::Field;

use crate::division::{has_fast_products, reversed, series};
use crate::{Poly, RepeatedNode};

/// Up to this many nodes, quadratic methods on the vector unit beat another level of the tree.
const LEAF: usize = 128;

/// Points at which polynomials are evaluated or interpolated all at once, in O(M(n) log n).
#[derive(Clone, Debug)]
pub struct Nodes<F: Field> {
    vanishing: Poly<F>,
    below: Below<F>,
}

#[derive(Clone, Debug)]
enum Below<F: Field> {
    Leaf(Vec<F::Elem>),
    Halves(Box<[Nodes<F>; 2]>),
}

/// Does the work for halves 0 and 1 of a tree of `size` nodes.
fn both<R: Send>(size: usize, work: impl Fn(usize) -> R + Sync) -> [R; 2] {
    /// Less than about 100 µs of work does not pay for waking a thread.
    #[cfg(feature = "rayon")]
    const PARALLEL_SIZE: usize = 512;
    match size {
        #[cfg(feature = "rayon")]
        PARALLEL_SIZE.. if rayon::current_thread_index().is_some() => {
            rayon::join(|| work(0), || work(1)).into()
        }
        _ => [work(0), work(1)],
    }
}

impl<F: Field> Nodes<F> {
    /// Builds the tree.
    pub fn new(field: F, nodes: &[F::Elem]) -> Self {
        if nodes.len() <= LEAF || !has_fast_products(&field) {
            return Self {
                vanishing: Poly::from_roots(field, nodes),
                below: Below::Leaf(nodes.to_vec()),
            };
        }
        // A power of two on the left fills every transform under it.
        let (low, high) = nodes.split_at(nodes.len().next_power_of_two() / 2);
        let halves = both(nodes.len(), |half| Self::new(field.clone(), [low, high][half]));
        Self {
            vanishing: &halves[0].vanishing * &halves[1].vanishing,
            below: Below::Halves(Box::new(halves)),
        }
    }

    /// M(x), the product of x − node.
    pub fn vanishing(&self) -> &Poly<F> {
        &self.vanishing
    }

    fn len(&self) -> usize {
        self.vanishing.len() - 1
    }

    /// The values of `poly` at the nodes.
    pub fn evaluate(&self, poly: &Poly<F>) -> Vec<F::Elem> {
        self.vanishing.assert_same_field(poly);
        let f = &self.vanishing.field;
        match &self.below {
            Below::Leaf(nodes) => f.horner(&poly.coefficients, nodes),
            Below::Halves(halves) if poly.len().min(self.len()) <= 4 * LEAF => {
                both(self.len(), |half| halves[half].evaluate(poly)).concat()
            }
            Below::Halves(_) => {
                let mut highest_first = poly.coefficients.clone();
                highest_first.resize(poly.len().max(self.len()), f.zero());
                highest_first.reverse();
                let divisor = reversed(&self.vanishing.coefficients);
                let digits =
                    series(f, &highest_first, &divisor, highest_first.len()).unwrap_or_default();
                self.evaluate_fraction(&digits[digits.len() - self.len()..])
            }
        }
    }

    /// The values at the nodes of the polynomial R of degree below n with R/M = Σ `digits[j]`/x^(j+1).
    /// This is Bernstein's scaled remainder tree, which needs no division.
    ///
    /// # Panics
    /// If there are fewer than n digits.
    pub fn evaluate_fraction(&self, digits: &[F::Elem]) -> Vec<F::Elem> {
        self.descend(&reversed(&digits[..self.len()]))
    }

    /// With the digits last first, a half's are a middle product with the other half's M.
    fn descend(&self, digits: &[F::Elem]) -> Vec<F::Elem> {
        let f = &self.vanishing.field;
        let n = self.len();
        let halves = match &self.below {
            Below::Leaf(nodes) => {
                return f
                    .horner(&f.convolve(digits, &self.vanishing.coefficients, n..2 * n), nodes);
            }
            Below::Halves(halves) => halves,
        };
        let others = [1, 0].map(|other: usize| halves[other].vanishing.coefficients());
        let parts = if others[0].len() == others[1].len() {
            f.convolve_sums(&[digits, others[0], others[1]], &[&[(0, 1)], &[(0, 2)]], n / 2..n)
        } else {
            both(n, |half| f.convolve(digits, others[half], others[half].len() - 1..n)).into()
        };
        both(n, |half| halves[half].descend(&parts[half])).concat()
    }

    /// The numerator over M(x) of the sum of `weights[i] / (x − nodes[i])`.
    ///
    /// # Panics
    /// If there is not one weight for each node.
    pub fn sum_of_fractions(&self, weights: &[F::Elem]) -> Poly<F> {
        assert_eq!(weights.len(), self.len(), "each node needs one weight");
        let f = &self.vanishing.field;
        let n = self.len();
        self.vanishing.with(match &self.below {
            Below::Leaf(nodes) => {
                // The sum's digits in 1/x are the power sums of the nodes.
                let (mut powers, mut digits) = (weights.to_vec(), vec![f.zero(); n]);
                let squares: Vec<F::Elem> = nodes.iter().map(|x| f.mul(x, x)).collect();
                let ones = vec![f.one(); n];
                for pair in digits.rchunks_mut(2) {
                    pair.iter_mut()
                        .rev()
                        .zip([&ones, nodes])
                        .for_each(|(digit, by)| *digit = f.dot(&powers, by));
                    f.mul_assign(&mut powers, &squares);
                }
                f.convolve(&digits, &self.vanishing.coefficients, n..2 * n)
            }
            Below::Halves(halves) => {
                let [low, high] = &**halves;
                let weights: [&[F::Elem]; 2] = weights.split_at(low.len()).into();
                let sums = both(n, |half| halves[half].sum_of_fractions(weights[half]));
                let inputs =
                    [&sums[0], &high.vanishing, &sums[1], &low.vanishing].map(Poly::coefficients);
                f.convolve_sums(&inputs, &[&[(0, 1), (2, 3)]], 0..n).swap_remove(0)
            }
        })
    }

    /// The barycentric weights 1/M′(node). The interpolant of values y is the sum of fractions with
    /// weights y times these, so they can be kept for many interpolations.
    pub fn weights(&self) -> Result<Vec<F::Elem>, RepeatedNode> {
        let f = &self.vanishing.field;
        let mut weights = self.evaluate(&self.vanishing.derivative());
        if let Some(index) = weights.iter().rposition(|weight| f.is_zero(weight)) {
            return Err(RepeatedNode { index });
        }
        f.invert_all(&mut weights);
        Ok(weights)
    }

    /// The polynomial of least degree with these values at the nodes.
    ///
    /// # Panics
    /// If there is not one value for each node.
    pub fn interpolate(&self, values: &[F::Elem]) -> Result<Poly<F>, RepeatedNode> {
        let mut weighted = values.to_vec();
        self.vanishing.field.mul_assign(&mut weighted, &self.weights()?);
        Ok(self.sum_of_fractions(&weighted))
    }
}
