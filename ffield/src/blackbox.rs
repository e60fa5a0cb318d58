use std::ops::Range;

use crate::Zp;

/// Why a black box could not go on. It ends the reconstruction; a mere pole is not one.
pub type BoxError = Box<dyn std::error::Error + Send + Sync>;

/// A batch of points in one prime field, stored variable by variable.
///
/// ```
/// let mut probes = ffield::Probes::new(ffield::Zp::new(101)?, 2);
/// probes.push(&[1, 2]);
/// probes.push(&[3, 4]);
/// assert_eq!(probes.column(0), [1, 3]);
/// # Ok::<(), ffield::NotPrime>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Probes {
    field: Zp,
    len: usize,
    columns: Vec<Vec<u64>>,
}

impl Probes {
    /// An empty batch.
    pub fn new(field: Zp, variables: usize) -> Self {
        Self { field, len: 0, columns: vec![Vec::new(); variables] }
    }

    /// `len` points, given as one column of coordinates for each variable.
    ///
    /// # Panics
    /// If a column has another length.
    pub fn from_columns(field: Zp, len: usize, columns: Vec<Vec<u64>>) -> Self {
        assert!(columns.iter().all(|column| column.len() == len), "columns differ in length");
        Self { field, len, columns }
    }

    /// Appends a point.
    ///
    /// # Panics
    /// If it has another number of variables.
    pub fn push(&mut self, point: &[u64]) {
        assert_eq!(point.len(), self.columns.len(), "a point needs one value for each variable");
        self.columns.iter_mut().zip(point).for_each(|(column, &x)| column.push(x));
        self.len += 1;
    }

    /// The field that the points lie in.
    pub fn field(&self) -> &Zp {
        &self.field
    }

    /// The number of points.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no points.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.columns.len()
    }

    /// One variable's value at every point.
    ///
    /// # Panics
    /// If there is no such variable.
    pub fn column(&self, variable: usize) -> &[u64] {
        &self.columns[variable]
    }

    /// The coordinates of one point.
    ///
    /// # Panics
    /// If there is no such point.
    pub fn point(&self, index: usize) -> Vec<u64> {
        self.columns.iter().map(|column| column[index]).collect()
    }

    /// A copy of the points with these indices.
    ///
    /// # Panics
    /// If there is no such point.
    pub fn select(&self, indices: &[usize]) -> Self {
        let columns = self
            .columns
            .iter()
            .map(|column| indices.iter().map(|&index| column[index]).collect())
            .collect();
        Self { field: self.field, len: indices.len(), columns }
    }

    /// A copy of a run of the points.
    ///
    /// # Panics
    /// If the run goes past the last point.
    pub fn slice(&self, range: Range<usize>) -> Self {
        let columns = self.columns.iter().map(|column| column[range.clone()].to_vec()).collect();
        Self { field: self.field, len: range.len(), columns }
    }
}

/// What a black box gives for a batch of [`Probes`], stored output by output.
///
/// ```
/// let mut values = ffield::Values::new(2, 3);
/// values.set(0, Some(&[7, 8, 9]));
/// values.set(1, None);
/// assert_eq!(values.column(2)[0], 9);
/// assert!(values.failed(1));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Values {
    outputs: usize,
    data: Vec<u64>,
    failed: Vec<bool>,
}

impl Values {
    /// Zeros for `len` points.
    pub fn new(len: usize, outputs: usize) -> Self {
        Self { outputs, data: vec![0; len * outputs], failed: vec![false; len] }
    }

    /// The number of points.
    pub fn len(&self) -> usize {
        self.failed.len()
    }

    /// Whether there are no points.
    pub fn is_empty(&self) -> bool {
        self.failed.is_empty()
    }

    /// The number of outputs.
    pub fn outputs(&self) -> usize {
        self.outputs
    }

    /// One output at every point. Entries at failed points mean nothing.
    ///
    /// # Panics
    /// If there is no such output.
    pub fn column(&self, output: usize) -> &[u64] {
        &self.data[output * self.len()..][..self.len()]
    }

    /// One output at every point, for writing.
    ///
    /// # Panics
    /// If there is no such output.
    pub fn column_mut(&mut self, output: usize) -> &mut [u64] {
        &mut self.data[output * self.failed.len()..][..self.failed.len()]
    }

    /// Every output at every point, for writing. There are none if there are no points.
    pub fn columns_mut(&mut self) -> impl Iterator<Item = &mut [u64]> {
        self.data.chunks_exact_mut(self.failed.len().max(1))
    }

    /// All outputs at one point, or `None` if it failed.
    ///
    /// # Panics
    /// If there is no such point.
    pub fn point(&self, index: usize) -> Option<Vec<u64>> {
        let row = || self.data.iter().skip(index).step_by(self.len()).copied().collect();
        (!self.failed[index]).then(row)
    }

    /// Sets all outputs at one point. `None` says that it cannot be evaluated, as at a pole.
    ///
    /// # Panics
    /// If there is no such point, or not one value for each output.
    pub fn set(&mut self, index: usize, values: Option<&[u64]>) {
        self.failed[index] = values.is_none();
        if let Some(values) = values {
            assert_eq!(values.len(), self.outputs, "a point needs one value for each output");
            let slots = self.data.iter_mut().skip(index).step_by(self.failed.len());
            slots.zip(values).for_each(|(slot, &value)| *slot = value);
        }
    }

    /// Whether a point could not be evaluated.
    ///
    /// # Panics
    /// If there is no such point.
    pub fn failed(&self, index: usize) -> bool {
        self.failed[index]
    }

    /// A copy of the outputs with these indices, in that order.
    ///
    /// # Panics
    /// If there is no such output.
    pub fn select_outputs(&self, outputs: &[usize]) -> Self {
        let mut data = Vec::with_capacity(outputs.len() * self.len());
        for &output in outputs {
            data.extend_from_slice(self.column(output));
        }
        Self { outputs: outputs.len(), data, failed: self.failed.clone() }
    }

    /// Keeps the wanted outputs of an answer that should have all of them.
    fn narrowed(self, wanted: &[usize]) -> Result<Self, BoxError> {
        if wanted.iter().any(|&output| output >= self.outputs) {
            return Err(format!("the black box gave only {} outputs", self.outputs).into());
        }
        let is_all = wanted.iter().copied().eq(0..self.outputs);
        Ok(if is_all { self } else { self.select_outputs(wanted) })
    }

    /// Overwrites the points from `start` on with those of `part`.
    ///
    /// # Panics
    /// If `part` goes past the last point, or has fewer outputs.
    pub fn paste(&mut self, start: usize, part: &Self) {
        self.failed[start..][..part.len()].copy_from_slice(&part.failed);
        for output in 0..self.outputs {
            self.column_mut(output)[start..][..part.len()].copy_from_slice(part.column(output));
        }
    }
}

/// The run whose answers a black box has stored. Only a run that asks for the same points can use them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Replay {
    /// Its seed.
    pub seed: u64,
    /// The version of its choice of points.
    pub plan: u32,
    /// The primes that have answers.
    pub primes: Vec<u64>,
}

/// A method's rough estimate of the work modulo the present prime.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outlook {
    /// The probes still to come.
    pub probes: u64,
    /// The terms that all outputs will have together.
    pub terms: u64,
    /// The outputs that need no more probes.
    pub outputs_done: usize,
}

/// Functions that can be evaluated modulo primes, from several threads at once.
///
/// ```
/// use ffield::{BlackBox, BoxError, Probes, Values, Zp};
///
/// /// x + y and x/y.
/// struct Pair;
///
/// impl BlackBox for Pair {
///     fn variables(&self) -> usize {
///         2
///     }
///
///     fn outputs(&self) -> usize {
///         2
///     }
///
///     fn evaluate(&self, probes: &Probes) -> Result<Values, BoxError> {
///         let zp = probes.field();
///         let mut values = Values::new(probes.len(), 2);
///         for (index, (&x, &y)) in probes.column(0).iter().zip(probes.column(1)).enumerate() {
///             let both = zp.div(x, y).map(|quotient| vec![zp.add(x, y), quotient]);
///             values.set(index, both.as_deref());
///         }
///         Ok(values)
///     }
/// }
///
/// let probes = Probes::from_columns(Zp::new(101)?, 2, vec![vec![6, 1], vec![3, 0]]);
/// assert_eq!(Pair.evaluate(&probes)?.point(0), Some(vec![9, 2]));
/// assert_eq!(Pair.evaluate_some(&probes, &[1])?.point(0), Some(vec![2]));
/// assert!(Pair.evaluate(&probes)?.failed(1));
/// # Ok::<(), BoxError>(())
/// ```
pub trait BlackBox: Sync {
    /// The number of variables.
    fn variables(&self) -> usize;

    /// The number of functions.
    fn outputs(&self) -> usize;

    /// The size of primes that suits it, from 31 to 63 bits. Vector kernels want 50; a box whose
    /// cost does not depend on the prime saves probes with 63.
    fn prime_bits(&self) -> u32 {
        crate::Kernel::PRIME_BITS
    }

    /// The same for a later prime, at which it will get at most about this many points. A box that
    /// wants 50 bits only for speed can save probes with 63 when the points are few.
    fn prime_bits_for(&self, _points: usize) -> u32 {
        self.prime_bits()
    }

    /// How many points it should get in one call however long that takes, because fewer would be
    /// hardly faster. Otherwise a slow box gets one at a time, so that each is saved at once. A box
    /// with up to 64 lanes gets fewer points where a thread would otherwise be idle.
    fn lanes(&self) -> usize {
        1
    }

    /// The run whose answers it has stored, if any. A run on it follows that seed and plan, and
    /// prefers those primes.
    fn replay(&self) -> Option<Replay> {
        None
    }

    /// Evaluates every function at every point.
    fn evaluate(&self, probes: &Probes) -> Result<Values, BoxError>;

    /// Evaluates only the functions with the ascending indices `wanted`, and gives one output for
    /// each. By default it evaluates all and drops the rest, so override it where fewer cost less.
    fn evaluate_some(&self, probes: &Probes, wanted: &[usize]) -> Result<Values, BoxError> {
        self.evaluate(probes)?.narrowed(wanted)
    }
}

/// Whoever answers a method's questions. A method asks for a batch of points and is told the
/// values; threads, other programs and stored probes differ only in how they answer.
///
/// Every closure from `&Probes` to `Result<Values, BoxError>` is an oracle.
///
/// ```
/// use ffield::{BoxError, Field, Oracle, Probes, Values, Zp};
///
/// let mut square = |probes: &Probes| {
///     let mut values = Values::new(probes.len(), 1);
///     values.column_mut(0).copy_from_slice(probes.column(0));
///     probes.field().mul_assign(values.column_mut(0), probes.column(0));
///     Ok(values)
/// };
/// let probes = Probes::from_columns(Zp::new(11)?, 2, vec![vec![3, 4]]);
/// assert_eq!(square.ask(&probes)?.column(0), [9, 5]);
/// # Ok::<(), BoxError>(())
/// ```
pub trait Oracle {
    /// The values at a batch of points.
    fn ask(&mut self, probes: &Probes) -> Result<Values, BoxError>;

    /// The values of only the outputs with the ascending indices `wanted`, one output for each. By
    /// default it asks for all and drops the rest.
    fn ask_some(&mut self, probes: &Probes, wanted: &[usize]) -> Result<Values, BoxError> {
        self.ask(probes)?.narrowed(wanted)
    }

    /// Hears what the method expects, between its rounds, to show progress. By default it is ignored.
    fn expect(&mut self, _outlook: Outlook) {}
}

impl<F: FnMut(&Probes) -> Result<Values, BoxError>> Oracle for F {
    fn ask(&mut self, probes: &Probes) -> Result<Values, BoxError> {
        self(probes)
    }
}
