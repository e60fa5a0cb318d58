//! Dense Gaussian elimination over any field, one row at a time.

use crate::Field;

/// Independent vectors in echelon form. It finds the rank of vectors that come one at a time, and
/// the first linear relation among them. For a square system, see [`solve_dense`].
///
/// ```
/// use ffield::{Echelon, Zp};
///
/// let mut echelon = Echelon::new(Zp::new(101)?, 3);
/// assert_eq!(echelon.add(&[1, 0, 2]), None);
/// assert_eq!(echelon.add(&[0, 1, 1]), None);
/// // −2·(1, 0, 2) − 3·(0, 1, 1) + 1·(2, 3, 7) = 0
/// assert_eq!(echelon.add(&[2, 3, 7]), Some(vec![99, 98, 1]));
/// assert_eq!(echelon.rank(), 2);
/// # Ok::<(), ffield::NotPrime>(())
/// ```
#[derive(Clone, Debug)]
pub struct Echelon<F: Field> {
    field: F,
    /// Pivots are taken from this many first entries. The rest of a row, its *tail*, is carried along.
    width: usize,
    /// Each row is zero before its pivot and at the pivots of the rows before it.
    rows: Vec<Row<F::Elem>>,
}

#[derive(Clone, Debug)]
struct Row<E> {
    /// The position of the first entry that is not zero. That entry is 1.
    pivot: usize,
    entries: Vec<E>,
}

impl<F: Field> Echelon<F> {
    /// No vectors yet. Each will have `width` entries.
    pub fn new(field: F, width: usize) -> Self {
        Self { field, width, rows: Vec::new() }
    }

    /// The number of vectors kept.
    pub fn rank(&self) -> usize {
        self.rows.len()
    }

    /// Keeps a vector that is independent of those kept so far, and returns `None`. Otherwise it
    /// returns the multipliers that combine them to zero: one for each kept vector, and then 1 for
    /// this one, which is not kept.
    ///
    /// # Panics
    /// If the vector has another width.
    pub fn add(&mut self, vector: &[F::Elem]) -> Option<Vec<F::Elem>> {
        assert_eq!(vector.len(), self.width, "the vectors differ in length");
        // The tail says how the row is made of the vectors.
        let mut entries = vector.to_vec();
        entries.resize(self.width + self.rank(), self.field.zero());
        entries.push(self.field.one());
        self.insert(entries)
    }

    /// Reduces a row and keeps it. If only its tail is left, returns that instead.
    fn insert(&mut self, mut entries: Vec<F::Elem>) -> Option<Vec<F::Elem>> {
        let field = &self.field;
        for row in &self.rows {
            if !field.is_zero(&entries[row.pivot]) {
                let factor = field.neg(&entries[row.pivot]);
                field.add_scaled(&mut entries[row.pivot..], &factor, &row.entries[row.pivot..]);
            }
        }
        let Some(pivot) = entries[..self.width].iter().position(|entry| !field.is_zero(entry))
        else {
            return Some(entries.split_off(self.width));
        };
        let inverse = field.inv(&entries[pivot]).expect("a pivot is not zero");
        field.scale(&mut entries[pivot..], &inverse);
        self.rows.push(Row { pivot, entries });
        None
    }
}

/// Solves n linear equations in n unknowns, in n³/3 products. Each equation is its n coefficients
/// followed by its right-hand side. `None` if the system is singular.
///
/// ```
/// use ffield::{Field, Q, solve_dense};
///
/// // y = 1 and 2x + y = 2
/// let equations = [[0, 1, 1], [2, 1, 2]].map(|row| row.map(|n| Q.integer(n)).to_vec());
/// assert_eq!(solve_dense(&Q, equations.into()), Some(vec![Q.fraction(1, 2), Q.one()]));
/// ```
///
/// # Panics
/// If an equation does not have n + 1 entries.
pub fn solve_dense<F: Field>(field: &F, equations: Vec<Vec<F::Elem>>) -> Option<Vec<F::Elem>> {
    let count = equations.len();
    let mut echelon = Echelon::new(field.clone(), count);
    for equation in equations {
        assert_eq!(equation.len(), count + 1, "n equations need n + 1 entries each");
        if echelon.insert(equation).is_some() {
            return None;
        }
    }
    // Beside its pivot, a row has only the unknowns of later rows.
    let mut solution = vec![field.zero(); count];
    for Row { pivot, entries } in echelon.rows.iter().rev() {
        let known = field.dot(&entries[pivot + 1..count], &solution[pivot + 1..]);
        solution[*pivot] = field.sub(&entries[count], &known);
    }
    Some(solution)
}
