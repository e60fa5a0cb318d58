//! Berlekamp–Massey, term by term or in quasi-linear blocks.

use ffield::Field;
use univariate::Poly;

/// Below this order, the vector unit makes single steps faster than blocks.
const BLOCK_ORDER: usize = 1024;
/// The recursion on a block ends at this many terms.
const SHORT_BLOCK: usize = 64;

/// The shortest linear recurrence of a sequence, kept up to date as terms arrive.
///
/// ```
/// use ffield::{Field, Q};
///
/// let mut fibonacci = sparse::Recurrence::new(Q);
/// fibonacci.extend(&[0, 1, 1, 2, 3, 5].map(|n| Q.integer(n)));
/// assert_eq!((fibonacci.characteristic().to_string(), fibonacci.spare()), ("-1-x+x^2".into(), 2));
/// ```
#[derive(Clone, Debug)]
pub struct Recurrence<F: Field> {
    field: F,
    terms: Vec<F::Elem>,
    /// The connection polynomial C, and the corrector B, whose discrepancy at the next term is 1.
    /// Both are stored highest first with one length, so that a discrepancy is a dot product.
    pair: Pair<F::Elem>,
    order: usize,
}

type Pair<E> = [Vec<E>; 2];

impl<F: Field> Recurrence<F> {
    /// The recurrence of no terms.
    pub fn new(field: F) -> Self {
        let pair = [vec![field.zero(), field.one()], vec![field.one(), field.zero()]];
        Self { field, terms: Vec::new(), pair, order: 0 }
    }

    /// The terms so far.
    pub fn terms(&self) -> &[F::Elem] {
        &self.terms
    }

    /// How many earlier terms each term depends on.
    pub fn order(&self) -> usize {
        self.order
    }

    /// The terms beyond twice the order, which confirm the recurrence. For values at the powers of
    /// a random point of a large field, one is enough to stop (Kaltofen and Lee).
    pub fn spare(&self) -> usize {
        self.terms.len().saturating_sub(2 * self.order)
    }

    /// The monic polynomial whose roots r make the terms a sum of multiples of rʲ.
    pub fn characteristic(&self) -> Poly<F> {
        let mut lowest_first: Vec<F::Elem> = self.pair[0].iter().rev().cloned().collect();
        lowest_first.resize(self.order + 1, self.field.zero());
        lowest_first.reverse();
        Poly::new(self.field.clone(), lowest_first)
    }

    /// Appends terms. Many at once cost less than each alone.
    pub fn extend(&mut self, terms: &[F::Elem]) {
        let mut next = self.terms.len();
        self.terms.extend_from_slice(terms);
        while next < self.terms.len() {
            let left = self.terms.len() - next;
            if self.order >= BLOCK_ORDER && left >= SHORT_BLOCK && self.field.characteristic() != 0
            {
                return self.take_block(next);
            }
            // The discrepancy is by how much the recurrence misses the next term.
            let connection = &self.pair[0];
            let seen = &self.terms[..=next];
            let overlap = connection.len().min(seen.len());
            let discrepancy = self
                .field
                .dot(&connection[connection.len() - overlap..], &seen[seen.len() - overlap..]);
            let correction = Correction::new(&self.field, discrepancy, next, &mut self.order);
            correction.apply(&self.field, &mut self.pair);
            // Multiply B by x, and keep both at one length.
            let [connection, corrector] = &mut self.pair;
            corrector.push(self.field.zero());
            if self.field.is_zero(&corrector[0]) {
                corrector.remove(0);
            } else {
                connection.insert(0, self.field.zero());
            }
            next += 1;
        }
    }

    /// Takes all terms from `start` on as one block.
    fn take_block(&mut self, start: usize) {
        let f = &self.field;
        self.pair.iter_mut().for_each(|poly| poly.reverse());
        let first = start.saturating_sub(self.pair[0].len());
        let inputs: [&[F::Elem]; 3] = [&self.pair[0], &self.pair[1], &self.terms[first..]];
        let discrepancies = f.convolve_sums(
            &inputs,
            &[&[(0, 2)], &[(1, 2)]],
            start - first..self.terms.len() - first,
        );
        let matrix = block(f, into_pair(discrepancies), start, &mut self.order);
        let length = self.order.max(self.terms.len() + 1 - self.order) + 1;
        self.pair = transform(f, &matrix, &self.pair, 0..length);
        self.pair.iter_mut().for_each(|poly| poly.reverse());
    }
}

/// One step's change to (C, B), but for the multiplication of B by x.
struct Correction<E> {
    negated: E,
    /// The discrepancy's inverse, if the order grows and B becomes the old C over it.
    inverse: Option<E>,
}

impl<E: Clone> Correction<E> {
    fn new<F: Field<Elem = E>>(f: &F, discrepancy: E, index: usize, order: &mut usize) -> Self {
        let inverse = (2 * *order <= index).then(|| f.inv(&discrepancy)).flatten();
        if inverse.is_some() {
            *order = index + 1 - *order;
        }
        Self { negated: f.neg(&discrepancy), inverse }
    }

    fn apply<F: Field<Elem = E>>(&self, f: &F, [connection, corrector]: &mut Pair<E>) {
        f.add_scaled(connection, &self.negated, corrector);
        if let Some(inverse) = &self.inverse {
            // The old C over d is the new C over d, plus B.
            f.add_scaled(corrector, inverse, connection);
        }
    }
}

fn into_pair<E>(two: Vec<Vec<E>>) -> Pair<E> {
    two.try_into().unwrap_or_default()
}

/// The coefficients in `range` of the matrix, given by columns, times `pair`.
fn transform<F: Field>(
    f: &F,
    matrix: &[Pair<F::Elem>; 2],
    pair: &Pair<F::Elem>,
    range: std::ops::Range<usize>,
) -> Pair<F::Elem> {
    let inputs: Vec<&[F::Elem]> =
        matrix.iter().chain([pair]).flatten().map(|poly| &poly[..]).collect();
    into_pair(f.convolve_sums(&inputs, &[&[(0, 4), (2, 5)], &[(1, 4), (3, 5)]], range))
}

/// The matrix, by columns, that a block of steps applies to (C, B). The steps depend only on the
/// products of C and B with the sequence within the block, which the same matrix transforms.
fn block<F: Field>(
    f: &F,
    mut products: Pair<F::Elem>,
    start: usize,
    order: &mut usize,
) -> [Pair<F::Elem>; 2] {
    let count = products[0].len();
    if count > SHORT_BLOCK {
        let half = count / 2;
        let first = block(f, products.each_ref().map(|p| p[..half].to_vec()), start, order);
        let second = block(f, transform(f, &first, &products, half..count), start + half, order);
        return first.map(|column| transform(f, &second, &column, 0..count + 1));
    }
    let mut matrix =
        [0, 1].map(|column| [0, 1].map(|row| vec![f.integer(i64::from(row == column))]));
    for step in 0..count {
        let correction = Correction::new(f, products[0][step].clone(), start + step, order);
        for pair in matrix.iter_mut().chain([&mut products]) {
            correction.apply(f, pair);
            pair[0].push(f.zero());
            pair[1].insert(0, f.zero());
        }
    }
    matrix
}
