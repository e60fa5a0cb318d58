//! A polynomial with short integer coefficients, from fewer values than it has terms.
//!
//! Its values at k nodes give its remainder modulo the nodes' polynomial, which is k residues of 50
//! bits or so. Coefficients of 10 bits fit in there four times over, with bits to spare that rule
//! out chance. Lattice reduction takes them out again. The lattice depends only on the nodes, so one
//! reduction serves any number of polynomials.

use crt::Lattice;
use ffield::{Field, Zp};
use univariate::Poly;

/// One try takes a remainder for a short polynomial by chance once in 2 to this power.
const SPARE_BITS: usize = 40;
/// The lengths of coefficients that are tried, in bits. Each allows so many neighbouring powers.
const LENGTHS: [usize; 4] = [9, 13, 20, 32];
/// Reducing a wider lattice, or trying with more values, takes longer than it is likely to save.
const WIDEST: usize = 24;
pub(super) const MOST_VALUES: usize = 8;

/// Finds the short polynomials with given values at some nodes.
pub(super) struct Decoder {
    zp: Zp,
    nodes: Vec<u64>,
    /// For each node, the polynomial that is 1 there and 0 at the others.
    lagrange: Vec<Poly<Zp>>,
    /// The remainder of 1/z.
    reciprocal: Vec<u64>,
    /// The narrowest first.
    windows: Vec<Window>,
}

/// The polynomials with so many coefficients, and with at most a given sum of squares.
struct Window {
    longest: f64,
    /// As many as coefficients.
    forms: Vec<Form>,
}

/// A short linear form in the coefficients whose residue follows from their remainder. On a short
/// polynomial it stays below p/2, so that the residue gives its integer value.
struct Form {
    of_remainder: Vec<u64>,
    weights: Vec<f64>,
    /// The least change of the coefficients that adds 1 to this form, and nothing to the earlier ones.
    step: Vec<f64>,
    /// The step's sum of squares.
    length: f64,
}

/// The lowest power of a polynomial, and its coefficients from there on.
pub(super) type Run = (u32, Vec<i64>);

impl Decoder {
    /// `None` if a node is zero or repeated.
    pub(super) fn new(zp: Zp, nodes: Vec<u64>, span: usize) -> Option<Self> {
        let count = nodes.len();
        let vanishing = Poly::from_roots(zp, &nodes);
        let basis = |node: &u64| {
            let others = vanishing.div_exact(&Poly::from_roots(zp, &[*node]))?;
            Some(others.scaled(&zp.inv(others.eval(node))?))
        };
        let lagrange = nodes.iter().map(basis).collect::<Option<_>>()?;
        let mut reciprocal = vanishing.coefficients()[1..].to_vec();
        zp.scale(&mut reciprocal, &zp.inv(zp.neg(vanishing.coefficients()[0]))?);

        let bits = (count * zp.modulus().ilog2() as usize).saturating_sub(SPARE_BITS);
        let width = |length: usize| (bits / length).min(WIDEST).min(span);
        let mut widths: Vec<usize> = LENGTHS.into_iter().rev().map(width).collect();
        widths.retain(|&width| width >= count);
        widths.dedup();
        let window = |width: usize| Window::new(&vanishing, width, bits / width);
        let windows = widths.into_iter().map(window).collect();
        Some(Self { zp, nodes, lagrange, reciprocal, windows })
    }

    /// The short polynomial with these values and with powers from `lowest` to `highest`, if it is
    /// found. `remainder` is room to work in.
    pub(super) fn decode(
        &self,
        values: &[u64],
        [lowest, highest]: [u32; 2],
        remainder: &mut Vec<u64>,
    ) -> Option<Run> {
        let zp = &self.zp;
        let narrowest = self.windows.first()?.forms.len() as u32;
        remainder.clear();
        remainder.extend((0..self.nodes.len()).map(|power| {
            let terms = self.lagrange.iter().zip(values);
            terms.fold(0, |sum, (basis, &value)| {
                zp.add(sum, zp.mul(basis.coefficients()[power], value))
            })
        }));
        (0..lowest).for_each(|_| self.lower(remainder));

        // A window that reaches the highest power has seen all that its later starts would.
        let last_start = |width: u32| (highest + 1).saturating_sub(width).max(lowest);
        for start in lowest..=last_start(narrowest) {
            let windows = self.windows.iter();
            let mut windows =
                windows.filter(|window| start <= last_start(window.forms.len() as u32));
            let is_right = |found: &Vec<i64>| self.has_values(start, found, values);
            if let Some(found) =
                windows.find_map(|window| window.decode(zp, remainder).filter(is_right))
            {
                return Some((start, found));
            }
            self.lower(remainder);
        }
        None
    }

    /// Divides a remainder by z.
    fn lower(&self, remainder: &mut [u64]) {
        let zp = &self.zp;
        let constant = std::mem::take(&mut remainder[0]);
        remainder.rotate_left(1);
        for (own, &reciprocal) in remainder.iter_mut().zip(&self.reciprocal) {
            *own = zp.add(*own, zp.mul(constant, reciprocal));
        }
    }

    /// Floating point only proposes a polynomial. This is exact.
    fn has_values(&self, start: u32, coefficients: &[i64], values: &[u64]) -> bool {
        let zp = &self.zp;
        self.nodes.iter().zip(values).all(|(&node, &value)| {
            let horner = |sum: u64, &c: &i64| zp.add(zp.mul(sum, node), zp.integer(c));
            zp.mul(coefficients.iter().rfold(0, horner), zp.pow(node, start.into())) == value
        })
    }
}

impl Window {
    /// The window of `width` coefficients, each of which has at most so many `bits` with its sign.
    fn new(vanishing: &Poly<Zp>, width: usize, bits: usize) -> Self {
        let zp = *vanishing.field();
        let count = vanishing.coefficients().len() - 1;

        // A form with some weights on the remainder has, on a higher coefficient, the weight that it
        // gives that power's remainder. All must be short.
        let remainders =
            (count..width).filter_map(|power| Poly::monomial(zp, power).div_rem(vanishing));
        let higher: Vec<Vec<u64>> =
            remainders.map(|(_, own)| own.coefficients().to_vec()).collect();
        let mut lattice = Lattice::new(count, 1);
        higher.iter().for_each(|remainder| lattice.constrain(remainder, zp.modulus()));
        let misses: Vec<Vec<i128>> =
            higher.iter().map(|remainder| lattice.misses(remainder, zp.modulus())).collect();

        // Gram and Schmidt's vectors are the steps, up to their scale.
        let mut forms: Vec<Form> = Vec::with_capacity(width);
        for (row, lower) in lattice.vectors().into_iter().enumerate() {
            let of_remainder = lower.iter().map(|&weight| zp.integer(weight)).collect();
            let lower = lower.into_iter().map(|weight| weight as f64);
            let weights: Vec<f64> =
                lower.chain(misses.iter().map(|misses| misses[row] as f64)).collect();
            let mut step = weights.clone();
            for earlier in &forms {
                let multiple = dot(&step, &earlier.step) / earlier.length;
                add_multiple(&mut step, -multiple, &earlier.step);
            }
            let length = 1.0 / dot(&step, &step);
            step.iter_mut().for_each(|entry| *entry *= length);
            forms.push(Form { of_remainder, weights, step, length });
        }
        let largest = (1u64 << (bits - 1).min(50)) as f64;
        Self { longest: largest * largest, forms }
    }

    /// Meets the forms one by one. Each step lengthens the polynomial, and nearly always the first
    /// makes it too long.
    fn decode(&self, zp: &Zp, remainder: &[u64]) -> Option<Vec<i64>> {
        let value = |form: &Form| {
            let terms = form.of_remainder.iter().zip(remainder);
            zp.signed(terms.fold(0, |sum, (&weight, &c)| zp.add(sum, zp.mul(weight, c)))) as f64
        };
        let first = self.forms.first()?;
        if value(first).powi(2) * first.length > self.longest {
            return None;
        }
        let mut coefficients = [0.0; WIDEST];
        let coefficients = &mut coefficients[..self.forms.len()];
        let mut length = 0.0;
        for form in &self.forms {
            let missing = value(form) - dot(&form.weights, coefficients);
            length += missing * missing * form.length;
            if length > self.longest {
                return None;
            }
            add_multiple(coefficients, missing, &form.step);
        }
        Some(coefficients.iter().map(|c| c.round() as i64).collect())
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn add_multiple(sum: &mut [f64], multiple: f64, term: &[f64]) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += multiple * term);
}

#[cfg(test)]
mod tests {
    use ffield::Sampler;

    use super::*;

    fn values(zp: &Zp, nodes: &[u64], start: u32, coefficients: &[i64]) -> Vec<u64> {
        let term = |node: u64, (power, &c): (u64, &i64)| zp.mul(zp.integer(c), zp.pow(node, power));
        let value = |&node: &u64| {
            (u64::from(start)..).zip(coefficients).fold(0, |sum, own| zp.add(sum, term(node, own)))
        };
        nodes.iter().map(value).collect()
    }

    fn terms((start, coefficients): Run) -> Vec<(u32, i64)> {
        (start..).zip(coefficients).filter(|term| term.1 != 0).collect()
    }

    #[test]
    fn three_values_give_eight_short_coefficients() {
        let coefficients = [3, -70, 415, -1024, 0, 512, -96, 8];
        for (seed, bits) in (0..40).zip([50, 63].into_iter().cycle()) {
            let mut sampler = Sampler::new(seed);
            let zp = sampler.prime(bits);
            let nodes = sampler.units(&zp, 3);
            let start = sampler.below(10) as u32 + 2;
            let values = values(&zp, &nodes, start, &coefficients);
            let found =
                Decoder::new(zp, nodes, 20).unwrap().decode(&values, [1, 20], &mut Vec::new());
            assert_eq!(found.map(terms), Some(terms((start, coefficients.into()))));
        }
    }

    #[test]
    fn random_values_give_nothing() {
        let mut sampler = Sampler::new(1);
        for (count, bits) in
            (1..=MOST_VALUES).flat_map(|count| [31, 50, 63].map(|bits| (count, bits)))
        {
            let zp = sampler.prime(bits);
            let decoder = Decoder::new(zp, sampler.units(&zp, count), 30).unwrap();
            for _ in 0..100 {
                assert_eq!(
                    decoder.decode(&sampler.units(&zp, count), [0, 29], &mut Vec::new()),
                    None
                );
            }
        }
    }
}
