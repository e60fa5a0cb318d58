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
        let halves = [low, high].map(|half| Self::new(field.clone(), half));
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
        let [values] = self.evaluate_all([poly]);
        values
    }

    /// The values of several polynomials, which share the work on the tree.
    pub fn evaluate_all<const N: usize>(&self, polys: [&Poly<F>; N]) -> [Vec<F::Elem>; N] {
        let (f, mut values) =
            (&self.vanishing.field, [(); N].map(|()| Vec::with_capacity(self.len())));
        if polys.iter().all(|poly| poly.len() <= 4 * LEAF) || self.len() <= 2 * LEAF {
            self.for_leaves(&mut |nodes| {
                values
                    .iter_mut()
                    .zip(polys)
                    .for_each(|(v, p)| v.extend(f.horner(&p.coefficients, nodes)));
            });
            return values;
        }
        let divisor = reversed(&self.vanishing.coefficients);
        let fractions = polys.map(|poly| {
            let mut highest_first = poly.coefficients.clone();
            highest_first.resize(poly.len().max(self.len()), f.zero());
            highest_first.reverse();
            let terms =
                series(f, &highest_first, &divisor, highest_first.len()).unwrap_or_default();
            reversed(&terms[terms.len() - self.len()..])
        });
        self.descend(&fractions, &mut values);
        values
    }

    fn for_leaves(&self, visit: &mut impl FnMut(&[F::Elem])) {
        match &self.below {
            Below::Leaf(nodes) => visit(nodes),
            Below::Halves(halves) => halves.iter().for_each(|half| half.for_leaves(visit)),
        }
    }

    /// Bernstein's scaled remainder tree. Each fraction is the first n digits of poly/M in powers of
    /// 1/x, last digit first; a half's digits are a middle product with the other half's M.
    fn descend(&self, fractions: &[Vec<F::Elem>], values: &mut [Vec<F::Elem>]) {
        let (f, n) = (&self.vanishing.field, self.len());
        let times = |factor: &Poly<F>, range: std::ops::Range<usize>| {
            let inputs: Vec<&[F::Elem]> =
                fractions.iter().chain([&factor.coefficients]).map(|a| &a[..]).collect();
            let pairs: Vec<(usize, usize)> =
                (0..fractions.len()).map(|i| (i, fractions.len())).collect();
            f.convolve_sums(&inputs, &pairs.chunks(1).collect::<Vec<_>>(), range)
        };
        match &self.below {
            Below::Leaf(nodes) => {
                for (values, remainder) in values.iter_mut().zip(times(&self.vanishing, n..2 * n)) {
                    values.extend(f.horner(&remainder, nodes));
                }
            }
            Below::Halves(halves) => {
                for (half, other) in halves.iter().zip(halves.iter().rev()) {
                    half.descend(&times(&other.vanishing, other.len()..n), values);
                }
            }
        }
    }

    /// The numerator over M(x) of the sum of `weights[i] / (x − nodes[i])`.
    ///
    /// # Panics
    /// If there is not one weight for each node.
    pub fn sum_of_fractions(&self, weights: &[F::Elem]) -> Poly<F> {
        assert_eq!(weights.len(), self.len(), "each node needs one weight");
        let (f, n) = (&self.vanishing.field, self.len());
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
                let sums = [
                    low.sum_of_fractions(&weights[..low.len()]),
                    high.sum_of_fractions(&weights[low.len()..]),
                ];
                let inputs =
                    [&sums[0], &high.vanishing, &sums[1], &low.vanishing].map(Poly::coefficients);
                f.convolve_sums(&inputs, &[&[(0, 1), (2, 3)]], 0..n).swap_remove(0)
            }
        })
    }

    /// The barycentric weights 1/M′(node). The interpolant of values y is the sum of fractions with
    /// weights y times these, so they can be kept for many interpolations.
    pub fn weights(&self) -> Result<Vec<F::Elem>, RepeatedNode> {
        let (f, mut weights) = (&self.vanishing.field, self.evaluate(&self.vanishing.derivative()));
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
