//! The lattice of van Hoeij's knapsack, fed a few bits at a time (van Hoeij and Novocin).
//!
//! A row is a vector of integer weights for the local factors, times a scale, and then one entry for
//! each column of data: by how much the weighted sum of that column's fractions misses an integer.
//! Entries are integers that `f64` holds exactly. Rounding can only leave the basis less reduced, since
//! every change to the rows is exact and unimodular, and a row is dropped only with a proof.

use std::collections::BTreeMap;

/// Sums and products of integers below this are exact.
const EXACT: f64 = (1u64 << 52) as f64;
const LOVASZ: f64 = 0.9;
/// Swaps need only the nearest projection reduced. The others are left until one grows to this.
const LOOSE_PROJECTION: f64 = 64.0;

pub(super) struct Lattice {
    rows: Vec<Vec<f64>>,
    /// The number of weights.
    count: usize,
    /// A power of two.
    scale: f64,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    // Several sums, as the compiler may not reorder one.
    let (a, a_rest) = a.as_chunks::<8>();
    let (b, b_rest) = b.as_chunks::<8>();
    let add = |sums: [f64; 8], (a, b): (&[f64; 8], &[f64; 8])| {
        std::array::from_fn(|i| sums[i] + a[i] * b[i])
    };
    let sums = a.iter().zip(b).fold([0.0; 8], add);
    sums.into_iter().chain(a_rest.iter().zip(b_rest).map(|(a, b)| a * b)).sum()
}

fn norm(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

fn subtract(from: &mut [f64], multiple: f64, other: &[f64]) {
    from.iter_mut().zip(other).for_each(|(x, y)| *x -= multiple * y);
}

impl Lattice {
    pub(super) fn new(count: usize, scale: f64) -> Self {
        let row = |i| (0..count).map(|j| if i == j { scale } else { 0.0 }).collect();
        Self { rows: (0..count).map(row).collect(), count, scale }
    }

    pub(super) fn rank(&self) -> usize {
        self.rows.len()
    }

    /// The weights of each basis vector.
    pub(super) fn weights(&self) -> impl Iterator<Item = impl Iterator<Item = i64> + Clone> {
        self.rows.iter().map(|row| row[..self.count].iter().map(|x| (x / self.scale) as i64))
    }

    /// The sets of local factors that have the same weight in every vector.
    pub(super) fn groups(&self) -> Vec<Vec<usize>> {
        let mut groups = BTreeMap::<Vec<i64>, Vec<usize>>::new();
        for index in 0..self.count {
            let weights = self.rows.iter().map(|row| row[index] as i64).collect();
            groups.entry(weights).or_default().push(index);
        }
        groups.into_values().collect()
    }

    /// Starts a column with no digits yet, and adds the row that subtracts an integer from it.
    pub(super) fn open_column(&mut self) {
        let mut whole = vec![0.0; self.rows[0].len()];
        whole.push(1.0);
        self.rows.iter_mut().for_each(|row| row.push(0.0));
        self.rows.insert(0, whole);
    }

    /// Appends to each fraction of the last column a digit of so many `bits`. Returns `false`, and
    /// changes nothing, if an entry would be too long.
    pub(super) fn append_digits(&mut self, bits: u32, digits: &[f64]) -> bool {
        let base = f64::from(1 << bits);
        let fits = |row: &Vec<f64>| row.iter().map(|x| x.abs()).sum::<f64>() * base < EXACT;
        if !self.rows.iter().all(fits) {
            return false;
        }
        for row in &mut self.rows {
            let last = row.len() - 1;
            row[last] = row[last] * base + dot(&row[..self.count], digits) / self.scale;
        }
        true
    }

    /// Whether some row misses in the last column by more than rounding explains.
    pub(super) fn misses(&self) -> bool {
        self.rows.iter().any(|row| {
            let weight = row[..self.count].iter().map(|x| x.abs()).sum::<f64>() / self.scale;
            row[row.len() - 1].abs() > 4.0 * weight
        })
    }

    /// Reduces the basis, and drops the last rows if no vector of squared length up to `bound` needs
    /// them.
    pub(super) fn reduce(&mut self, bound: f64) {
        let mut reduction = Reduction::new(&mut self.rows);
        if reduction.run().is_some() && reduction.lengths.last().is_some_and(|l| l * l > bound) {
            let lengths = reduction.proven_lengths();
            let needed = lengths.iter().rposition(|length| length * length <= bound);
            self.rows.truncate(needed.map_or(lengths.len(), |last| last + 1));
        }
    }
}

/// LLL on the triangular form of the rows, which Givens rotations keep up to date.
struct Reduction<'a> {
    rows: &'a mut [Vec<f64>],
    /// Row i in an orthonormal basis: its first i + 1 coordinates.
    triangle: Vec<Vec<f64>>,
    /// The absolute values of the diagonal: the Gram–Schmidt lengths.
    lengths: Vec<f64>,
    /// An upper bound on each row's entries.
    sizes: Vec<f64>,
}

impl<'a> Reduction<'a> {
    /// The modified Gram–Schmidt process.
    fn new(rows: &'a mut [Vec<f64>]) -> Self {
        let mut units: Vec<Vec<f64>> = Vec::new();
        let mut triangle = Vec::new();
        let mut lengths = Vec::new();
        for row in rows.iter() {
            let mut rest = row.clone();
            let mut coordinates = Vec::with_capacity(rows.len());
            for unit in &units {
                let coordinate = dot(&rest, unit);
                subtract(&mut rest, coordinate, unit);
                coordinates.push(coordinate);
            }
            let length = norm(&rest);
            rest.iter_mut().for_each(|x| *x /= length);
            units.push(rest);
            coordinates.push(length);
            triangle.push(coordinates);
            lengths.push(length);
        }
        let sizes = rows.iter().map(|row| norm(row)).collect();
        Self { rows, triangle, lengths, sizes }
    }

    /// `None` if it had to stop because an entry would be too long.
    fn run(&mut self) -> Option<()> {
        let rank = self.rows.len();
        let mut k = 1;
        // Far more visits than exact arithmetic would make; the bound only stops a rounding cycle.
        for _ in 0..10_000 * rank * rank {
            if k >= rank {
                break;
            }
            if self.shorten(k, k - 1)? && self.is_loose(k) {
                self.shorten_fully(k)?;
            }
            let projected = self.triangle[k][k - 1].powi(2) + self.lengths[k].powi(2);
            if projected < LOVASZ * self.lengths[k - 1].powi(2) {
                self.swap(k, projected.sqrt());
                k = (k - 1).max(1);
            } else {
                k += 1;
            }
        }
        (1..rank).try_for_each(|k| self.shorten_fully(k))
    }

    fn is_loose(&self, k: usize) -> bool {
        let projections = self.triangle[k].iter().zip(&self.lengths);
        projections
            .fold(false, |is_loose, (x, length)| is_loose | (x.abs() > LOOSE_PROJECTION * length))
    }

    fn shorten_fully(&mut self, k: usize) -> Option<()> {
        (0..k).rev().try_for_each(|j| self.shorten(k, j).map(drop))
    }

    /// Subtracts from row `k` the best multiple of the earlier row `j`, and says if that is not zero.
    #[inline]
    fn shorten(&mut self, k: usize, j: usize) -> Option<bool> {
        if self.triangle[k][j].abs() <= 0.51 * self.lengths[j] {
            return Some(false);
        }
        let multiple = (self.triangle[k][j] / self.triangle[j][j]).round();
        let size =
            |sizes: &[f64]| Some(sizes[k] + multiple.abs() * sizes[j]).filter(|&s| s < EXACT);
        if size(&self.sizes).is_none() {
            [j, k].into_iter().for_each(|row| self.sizes[row] = norm(&self.rows[row]));
        }
        self.sizes[k] = size(&self.sizes)?;
        for matrix in [&mut *self.rows, &mut self.triangle] {
            let (earlier, later) = matrix.split_at_mut(k);
            subtract(&mut later[0], multiple, &earlier[j]);
        }
        Some(true)
    }

    /// Exchanges rows k − 1 and `k`, after which the earlier has the Gram–Schmidt length `length`.
    fn swap(&mut self, k: usize, length: f64) {
        let cosine = self.triangle[k][k - 1] / length;
        let sine = self.triangle[k][k] / length;
        self.rows.swap(k - 1, k);
        self.sizes.swap(k - 1, k);
        self.triangle.swap(k - 1, k);
        self.triangle[k - 1].pop();
        self.triangle[k - 1][k - 1] = length;
        self.triangle[k].push(0.0);
        for row in &mut self.triangle[k..] {
            let [x, y] = [row[k - 1], row[k]];
            row[k - 1] = cosine * x + sine * y;
            row[k] = cosine * y - sine * x;
        }
        self.lengths[k - 1] = length;
        self.lengths[k] = self.triangle[k][k].abs();
    }

    /// Lower bounds on the Gram–Schmidt lengths that hold whatever the rounding.
    ///
    /// Adding any real multiples of earlier rows keeps those lengths. The triangle suggests multiples
    /// that make the rows nearly orthogonal. If σ is the least singular value of these rows, each
    /// scaled to length 1, then each keeps at least σ of its length in the Gram–Schmidt process.
    fn proven_lengths(&self) -> Vec<f64> {
        let rank = self.rows.len();
        let width = self.rows[0].len();
        let rounding = (rank + width + 4) as f64 * f64::EPSILON;
        let norms: Vec<f64> = self.rows.iter().map(|row| norm(row)).collect();
        let mut combinations: Vec<Vec<f64>> = Vec::new();
        let mut units: Vec<Vec<f64>> = Vec::new();
        let mut lengths = Vec::new();
        // The squared Frobenius norms of the rounding errors, and of the Gram matrix less the identity.
        let mut errors = 0.0;
        let mut skew = 0.0;
        for (i, coordinates) in self.triangle.iter().enumerate() {
            let mut combination = vec![0.0; i];
            for (j, earlier) in combinations.iter().enumerate() {
                subtract(&mut combination, coordinates[j] / self.triangle[j][j], earlier);
            }
            combination.push(1.0);
            let mut vector = vec![0.0; width];
            let mut magnitude = 0.0;
            for ((multiple, row), norm) in combination.iter().zip(&*self.rows).zip(&norms) {
                subtract(&mut vector, -multiple, row);
                magnitude += multiple.abs() * norm;
            }
            let length = norm(&vector);
            vector.iter_mut().for_each(|x| *x /= length);
            errors += (rounding * magnitude / length).powi(2);
            skew += units.iter().map(|unit| 2.0 * dot(unit, &vector).powi(2)).sum::<f64>();
            combinations.push(combination);
            units.push(vector);
            lengths.push(length);
        }
        // The 0.999 covers the rounding in these sums themselves. Anything that is no number gives 0.
        let least_singular = ((0.999 - skew.sqrt()).sqrt() - errors.sqrt()).max(0.0);
        lengths.iter().map(|length| (length * least_singular).max(0.0)).collect()
    }
}
