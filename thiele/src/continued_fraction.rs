use univariate::{Field, Poly, RepeatedNode};

use crate::RationalFunction;

/// A point, with its value as a numerator and a denominator, so that it can be infinite.
#[derive(Clone, Debug)]
struct Point<E> {
    x: E,
    value: (E, E),
}

/// Thiele's continued fraction a₀ + (x − x₀)/(a₁ + (x − x₁)/(a₂ + …)).
///
/// The textbook recurrence divides by zero on a pole, on equal values and on constants. Here the
/// inverse differences may pass through infinity, and a point that would give an infinite
/// coefficient waits until the fraction has grown. So the nodes may be reordered.
///
/// ```
/// use thiele::{Field, Q, Thiele};
///
/// let mut fraction = Thiele::new(Q);
/// fraction.push_pole(Q.zero())?;
/// for x in 1..5 {
///     fraction.push(Q.integer(x), Q.fraction(x + 1, x))?;
/// }
/// assert_eq!(fraction.function().unwrap().to_string(), "(1+x)/(x)");
/// # Ok::<(), thiele::RepeatedNode>(())
/// ```
#[derive(Clone, Debug)]
pub struct Thiele<F: Field> {
    field: F,
    nodes: Vec<F::Elem>,
    coefficients: Vec<F::Elem>,
    /// Points on the current fraction, with their values carried through all its levels.
    waiting: Vec<Point<F::Elem>>,
    given: Vec<(F::Elem, Option<F::Elem>)>,
}

impl<F: Field> Thiele<F> {
    /// The fraction of no points.
    pub fn new(field: F) -> Self {
        Self {
            field,
            nodes: Vec::new(),
            coefficients: Vec::new(),
            waiting: Vec::new(),
            given: Vec::new(),
        }
    }

    /// Adds the point (`x`, `y`), in O(n) operations and one inversion.
    pub fn push(&mut self, x: F::Elem, y: F::Elem) -> Result<(), RepeatedNode> {
        self.add(x, Some(y))
    }

    /// Adds the knowledge that `x` is a pole.
    pub fn push_pole(&mut self, x: F::Elem) -> Result<(), RepeatedNode> {
        self.add(x, None)
    }

    fn add(&mut self, x: F::Elem, y: Option<F::Elem>) -> Result<(), RepeatedNode> {
        let f = &self.field;
        if self.given.iter().any(|(node, _)| *node == x) {
            return Err(RepeatedNode::at(self.given.len()));
        }
        self.given.push((x.clone(), y.clone()));
        let mut point = Point { x, value: y.map_or((f.one(), f.zero()), |y| (y, f.one())) };
        self.nodes
            .iter()
            .zip(&self.coefficients)
            .for_each(|(node, a)| descend(f, &mut point, node, a));
        self.waiting.push(point);
        let finite = |(i, point): (usize, &Point<F::Elem>)| {
            Some((i, f.div(&point.value.0, &point.value.1)?))
        };
        while let Some((index, a)) = self.waiting.iter().enumerate().find_map(finite) {
            let node = self.waiting.remove(index).x;
            self.waiting.iter_mut().for_each(|point| descend(f, point, &node, &a));
            self.nodes.push(node);
            self.coefficients.push(a);
        }
        Ok(())
    }

    /// The nodes x₀, x₁, … in the order that the fraction uses them.
    pub fn nodes(&self) -> &[F::Elem] {
        &self.nodes
    }

    /// The coefficients a₀, a₁, ….
    pub fn coefficients(&self) -> &[F::Elem] {
        &self.coefficients
    }

    /// How many points the fraction meets without having used them.
    pub fn spare(&self) -> usize {
        if self.nodes.is_empty() { 0 } else { self.waiting.len() }
    }

    /// The fraction in canonical form, or `None` if that misses one of the points. A point can be
    /// unattainable at the present degrees; more points cure that.
    pub fn function(&self) -> Option<RationalFunction<F>> {
        let f = &self.field;
        let mut numerator = Poly::monomial(f.clone(), 0);
        let mut denominator = Poly::zero(f.clone());
        for (node, a) in self.nodes.iter().zip(&self.coefficients).rev() {
            let rest = &denominator * &Poly::from_roots(f.clone(), std::slice::from_ref(node));
            (numerator, denominator) = (&numerator.scaled(a) + &rest, numerator);
        }
        let function = RationalFunction::new(&numerator, &denominator)?;
        self.given.iter().all(|(x, y)| function.eval(x) == *y).then_some(function)
    }
}

/// Replaces the point's value u by (x − node)/(u − a), its value one level down.
fn descend<F: Field>(f: &F, point: &mut Point<F::Elem>, node: &F::Elem, a: &F::Elem) {
    let (above, below) = &point.value;
    point.value = (f.mul(&f.sub(&point.x, node), below), f.sub(above, &f.mul(a, below)));
}

/// The table of reciprocal differences ρ₀, ρ₁, … of the points in their given order. Thiele's
/// coefficient aₙ is ρₙ − ρₙ₋₂ in the first column.
///
/// It ends at the first row with two equal neighbours: a constant row if the function is found,
/// and otherwise a breakdown that [`Thiele`] avoids.
pub fn reciprocal_differences<F: Field>(f: &F, points: &[(F::Elem, F::Elem)]) -> Vec<Vec<F::Elem>> {
    let mut rows: Vec<Vec<F::Elem>> = vec![points.iter().map(|(_, y)| y.clone()).collect()];
    for n in 1..points.len() {
        let entry = |i: usize| {
            let run = f.sub(&points[i + n].0, &points[i].0);
            let last = &rows[n - 1];
            let quotient = f.div(&run, &f.sub(&last[i + 1], &last[i]))?;
            Some(if n >= 2 { f.add(&quotient, &rows[n - 2][i + 1]) } else { quotient })
        };
        let Some(row) = (0..points.len() - n).map(entry).collect() else { break };
        rows.push(row);
    }
    rows
}
