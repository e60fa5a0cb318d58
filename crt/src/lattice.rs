//! LLL reduction of the lattices that congruences define.

use ffield::Zp;
use num_bigint::BigInt;
use num_traits::One;

use crate::rows::{Row, ShortRow};

/// Bits of a new column that are shown at a time. The basis stays nearly reduced, so that double
/// precision is enough for the orthogonalisation.
pub(crate) const FEED_BITS: u32 = 20;
const LOVASZ: f64 = 0.99;

/// A lattice of integer vectors that congruences narrow down, kept LLL-reduced.
///
/// A row starts with the vector's coordinates, times a scale. Each congruence appends a column: by
/// how much the vector misses it. Short rows are thus small vectors that nearly satisfy them all.
#[derive(Clone, Debug)]
pub struct Lattice {
    rows: Vec<Vec<i128>>,
    dimension: usize,
    scale: i128,
    /// The squared Gram–Schmidt lengths of the rows.
    lengths: Vec<f64>,
}

impl Lattice {
    /// All integer vectors with `dimension` coordinates, each weighted by `scale`.
    pub fn new(dimension: usize, scale: u16) -> Self {
        let scale = i128::from(scale.max(1));
        let row = |i| (0..dimension).map(|j| if i == j { scale } else { 0 }).collect();
        let lengths = vec![(scale * scale) as f64; dimension];
        Self { rows: (0..dimension).map(row).collect(), dimension, scale, lengths }
    }

    /// The unimodular matrix that reduces `basis`, whose entries must dwarf the matrix's own.
    pub(crate) fn reducing(basis: Vec<Vec<i128>>) -> Vec<Vec<i64>> {
        let mut lattice = Self::new(basis.len(), 1);
        lattice
            .rows
            .iter_mut()
            .zip(basis)
            .for_each(|(row, entries)| row.extend(entries.iter().map(|x| x << 12)));
        lattice.reduce(1.0);
        lattice.vectors()
    }

    /// The basis vectors, without scale and misses.
    pub fn vectors(&self) -> Vec<Vec<i64>> {
        let vector = |row: &Vec<i128>| {
            row[..self.dimension].iter().map(|&x| (x / self.scale) as i64).collect()
        };
        self.rows.iter().map(vector).collect()
    }

    /// For each basis vector v, the least residue of Σ `coefficients[i]`·v\[i\] modulo `modulus`.
    pub fn misses(&self, coefficients: &[u64], modulus: u64) -> Vec<i128> {
        let modulus = i128::from(modulus.max(1));
        let miss = |vector: Vec<i64>| {
            let terms =
                vector.iter().zip(coefficients).map(|(&v, &c)| i128::from(v) * i128::from(c));
            let sum = terms.fold(0, |sum, term| (sum + term % modulus) % modulus);
            (sum + modulus + modulus / 2) % modulus - modulus / 2
        };
        self.vectors().into_iter().map(miss).collect()
    }

    /// Adds the congruence Σ `coefficients[i]`·v\[i\] ≡ 0 modulo `modulus`, and reduces the basis.
    pub fn constrain(&mut self, coefficients: &[u64], modulus: u64) {
        let misses = self.misses(coefficients, modulus);
        let mut wrap = vec![0; self.rows.first().map_or(self.dimension, Vec::len)];
        wrap.push(i128::from(modulus.max(1)));
        self.rows.iter_mut().zip(misses).for_each(|(row, miss)| row.push(miss));
        self.rows.insert(0, wrap);
        for feed in (0..=modulus.max(1).ilog2() / FEED_BITS).rev() {
            self.reduce(0.5f64.powi((feed * FEED_BITS) as i32));
        }
    }

    /// Keeps only the vectors that are orthogonal modulo p to `condition`, in a lattice that
    /// [`constrain`](Self::constrain) has not been called on. Very long ones may be lost.
    pub fn restrict(&mut self, zp: &Zp, condition: &[u64]) {
        self.constrain(condition, zp.modulus());
        // Weighting the miss heavily leaves it in the last row alone.
        self.reduce(f64::from(1 << FEED_BITS));
        self.rows.retain_mut(|row| row.pop() == Some(0));
    }

    /// The first basis vector, with its first coordinate that is not zero positive.
    pub fn shortest(&self) -> Option<Vec<i64>> {
        let mut vector = self.vectors().into_iter().next()?;
        let sign = vector.iter().find(|&&x| x != 0)?.signum();
        vector.iter_mut().for_each(|x| *x *= sign);
        Some(vector)
    }

    /// Drops the last rows if no vector of squared length up to `bound` needs them. Floating point
    /// only proposes this; it is proved in exact arithmetic.
    pub fn discard_beyond(&mut self, bound: u64) {
        if self.lengths.last().is_none_or(|&length| length <= bound as f64) {
            return;
        }
        let minors = self.gram_minors();
        while let Some(last) = self.rows.len().checked_sub(1)
            && minors[last + 1] > &minors[last] * bound
        {
            self.rows.pop();
            self.lengths.pop();
        }
    }

    /// The leading principal minors of the Gram matrix, from the empty one on, by Bareiss's method.
    fn gram_minors(&self) -> Vec<BigInt> {
        let dot = |a: &[i128], b: &[i128]| -> BigInt {
            let small = |sum: i128, (a, b): (&i128, &i128)| sum.checked_add(a.checked_mul(*b)?);
            let large = || a.iter().zip(b).map(|(&a, &b)| BigInt::from(a) * b).sum();
            a.iter().zip(b).try_fold(0, small).map_or_else(large, BigInt::from)
        };
        let mut minors = vec![BigInt::one()];
        let mut lower: Vec<Vec<BigInt>> = Vec::new();
        for (i, a) in self.rows.iter().enumerate() {
            let mut row: Vec<BigInt> = Vec::new();
            for (j, b) in self.rows[..=i].iter().enumerate() {
                let other = lower.get(j).unwrap_or(&row);
                let eliminate = |entry: BigInt, k: usize| {
                    (entry * &minors[k + 1] - &row[k] * &other[k]) / &minors[k]
                };
                let entry = (0..j).fold(dot(a, b), eliminate);
                row.push(entry);
            }
            minors.push(row[i].clone());
            lower.push(row);
        }
        minors
    }

    /// LLL with the last column weighted, on short rows if they stay short.
    fn reduce(&mut self, weight: f64) {
        self.lengths.resize(self.rows.len(), 0.0);
        let short: Option<Vec<ShortRow>> = self.rows.iter().map(|row| ShortRow::new(row)).collect();
        let mut lengths = self.lengths.clone();
        if let Some(mut short) = short
            && reduce(&mut short, &mut lengths, weight).is_some()
        {
            short.iter().zip(&mut self.rows).for_each(|(short, row)| short.write_to(row));
            self.lengths = lengths;
        } else {
            reduce(&mut self.rows, &mut self.lengths, weight);
        }
    }
}

/// LLL, which stops with `None` if an entry would overflow. Rounding can only leave the basis less
/// reduced: every change to the rows is exact and unimodular.
///
/// The factors that a stored run has found depend on each rounding here.
fn reduce(rows: &mut [impl Row], lengths: &mut [f64], weight: f64) -> Option<()> {
    let count = rows.len();
    let mut orthogonal: Vec<Vec<f64>> = vec![Vec::new(); count];
    let mut projections = vec![vec![0.0; count]; count];
    let mut k = 0;
    // Far more visits than exact arithmetic would make; the bound only stops a rounding cycle.
    for _ in 0..1000 + 2000 * count * count {
        if k == count {
            break;
        }
        let (done, rest) = orthogonal.split_at_mut(k);
        let vector = &mut rest[0];
        vector.clear();
        rows[k].to_floats(vector);
        let last = vector.len() - 1;
        vector[last] *= weight;
        for ((earlier, length), projection) in done.iter().zip(&*lengths).zip(&mut projections[k]) {
            let multiple = dot(vector, earlier) / length;
            vector.iter_mut().zip(earlier).for_each(|(x, y)| *x -= multiple * y);
            *projection = multiple;
        }
        lengths[k] = dot(vector, vector);
        // A large multiple cancels leading digits, so the orthogonalisation is redone.
        if shorten(&mut rows[..=k], &mut projections)? > 1e3 {
            continue;
        }
        if k > 0 && lengths[k] < (LOVASZ - projections[k][k - 1].powi(2)) * lengths[k - 1] {
            rows.swap(k - 1, k);
            k -= 1;
        } else {
            k += 1;
        }
    }
    Some(())
}

/// Size-reduces the last row. Returns the largest multiple used, or `None` if an entry would overflow.
fn shorten(rows: &mut [impl Row], projections: &mut [Vec<f64>]) -> Option<f64> {
    let (row, above) = rows.split_last_mut()?;
    let (earlier, rest) = projections.split_at_mut(above.len());
    let own = &mut rest[0];
    let mut largest: f64 = 0.0;
    for j in (0..above.len()).rev() {
        if own[j].abs() <= 0.51 {
            continue;
        }
        let multiple = own[j].round();
        row.subtract(multiple, &mut above[j])?;
        own.iter_mut().zip(&earlier[j][..j]).for_each(|(x, y)| *x -= multiple * y);
        own[j] -= multiple;
        largest = largest.max(multiple.abs());
    }
    Some(largest)
}

#[inline]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    // Four sums, as the compiler may not reorder one.
    let (a, a_rest) = a.as_chunks::<4>();
    let (b, b_rest) = b.as_chunks::<4>();
    let add = |sums: [f64; 4], (a, b): (&[f64; 4], &[f64; 4])| {
        std::array::from_fn(|i| sums[i] + a[i] * b[i])
    };
    let sums = a.iter().zip(b).fold([0.0; 4], add);
    sums.into_iter().chain(a_rest.iter().zip(b_rest).map(|(a, b)| a * b)).sum()
}

/// A small non-zero integer vector that is orthogonal modulo p to each of `conditions`, if the
/// lattice shows one. Chance alone gives one of length about p^(conditions / coordinates).
///
/// ```
/// let zp = crt::Zp::new(1_000_000_007)?;
/// let x = 123_456_789;
/// let y = zp.div(zp.add(1, zp.mul(2, x)), 3).unwrap();
/// assert_eq!(crt::small_relation(&zp, &[vec![1, x, y]]), Some(vec![1, 2, -3]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn small_relation(zp: &Zp, conditions: &[Vec<u64>]) -> Option<Vec<i64>> {
    let mut lattice = Lattice::new(conditions.first()?.len(), 1);
    conditions.iter().for_each(|condition| lattice.restrict(zp, condition));
    lattice.shortest()
}

#[cfg(test)]
mod tests {
    use ffield::Sampler;

    use super::*;

    #[test]
    fn short_rows_reduce_to_the_same_bits_as_long_ones() {
        let mut sampler = Sampler::new(1);
        for (dimension, bits) in (1..24).zip([31, 50, 63].into_iter().cycle()) {
            let zp = sampler.prime(bits);
            let mut lattice = Lattice::new(dimension, 1);
            lattice.constrain(&sampler.units(&zp, dimension), zp.modulus());
            lattice.rows.iter_mut().for_each(|row| row.push(sampler.unit(&zp).into()));
            let Lattice { mut rows, mut lengths, .. } = lattice.clone();
            for weight in [1e-12, 1e-6, 1.0] {
                lattice.reduce(weight);
                reduce(&mut rows, &mut lengths, weight);
                assert_eq!((&lattice.rows, &lattice.lengths), (&rows, &lengths));
            }
        }
    }
}
