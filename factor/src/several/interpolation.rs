//! From a factor of the line to the whole factor, by Zippel's method with Hensel lifting as its black
//! box (Monagan and Tuncer).
//!
//! Each stage frees one axis y. The factor is known with y = 1, and its monomials there are taken to
//! be all that any power of y has. At points of a geometric sequence in the free variables, the known
//! factor is lifted to the plane along y. That gives one Vandermonde system for each power of x and y.

use multivariate::Polynomial;
use univariate::{Nodes, Poly};

use super::finite::Finite;
use super::plane::{Branch, Plane, Shape};
use super::view::View;
use super::{Attempt, dense_size};
use crate::watch::report;

/// A factor that is being interpolated, in the units of the view's point.
pub(super) struct Draft<F: Finite> {
    pub(super) multiplicity: usize,
    /// The shape along each axis of the view.
    shapes: Vec<Shape>,
    /// The coefficient of each power of x, with the axes that are not yet free at 1.
    parts: Vec<Polynomial<F>>,
}

impl<F: Finite> Draft<F> {
    /// Starts from a monic factor of the line. `None` if it is not the image of a whole factor.
    pub(super) fn new(
        view: &mut View<'_, F>,
        line: &Poly<F>,
        multiplicity: usize,
        attempt: &mut Attempt,
    ) -> Option<Self> {
        let shape =
            |plane: &mut Plane<F>| Branch::new(plane, line, multiplicity)?.shape(plane, attempt);
        let shapes = view.planes.iter_mut().map(shape).collect::<Option<_>>()?;
        let constant = |&c: &u64| Polynomial::constant(view.field().clone(), view.point.len(), c);
        Some(Self {
            multiplicity,
            shapes,
            parts: line.coefficients().iter().map(constant).collect(),
        })
    }

    pub(super) fn dense_size(&self) -> f64 {
        dense_size(self.shapes.iter().map(|shape| shape.height).chain([self.parts.len() - 1]))
    }

    fn finish(&self, view: &View<'_, F>) -> Polynomial<F> {
        let mut terms = Vec::new();
        for (part, power) in self.parts.iter().zip(0..) {
            terms.extend(part.terms().map(|(others, &c)| (raised(others, view.main, power), c)));
        }
        view.unscaled(&Polynomial::new(view.field().clone(), view.point.len(), terms))
    }
}

fn raised(exponents: &[u32], variable: usize, power: u32) -> Vec<u32> {
    let mut exponents = exponents.to_vec();
    exponents[variable] = power;
    exponents
}

/// One draft's share of a stage.
struct Stage<'a, F: Finite> {
    draft: &'a mut Draft<F>,
    shape: Shape,
    /// For each part, the ratio by which each term grows from one point to the next, …
    ratios: Vec<Vec<u64>>,
    /// … and its value at the next point.
    values: Vec<Vec<u64>>,
    /// The factor on the plane through each point so far, by powers of y and then of x.
    images: Vec<Vec<Vec<u64>>>,
}

impl<'a, F: Finite> Stage<'a, F> {
    fn new(draft: &'a mut Draft<F>, shape: Shape, ratio: &[u64]) -> Self {
        let parts = draft.parts.iter();
        let ratios = parts.clone().map(|part| part.monomials_at(part.field(), ratio)).collect();
        let values = parts.map(|part| part.coefficients().to_vec()).collect();
        Self { draft, shape, ratios, values, images: Vec::new() }
    }

    fn is_open(&self) -> bool {
        self.ratios.iter().any(|ratios| ratios.len() > self.images.len())
    }

    /// Lifts the factor to the plane through the next point.
    fn absorb(&mut self, field: &F, plane: &mut Plane<F>, attempt: &mut Attempt) -> Option<()> {
        let sum = |values: &Vec<u64>| values.iter().fold(0, |sum, value| field.add(&sum, value));
        let line: Vec<u64> = self.values.iter().map(sum).collect();
        let scale = *line.last().filter(|&&leading| leading != 0)?;
        let monic = Poly::new(field.clone(), line).monic();
        let branch = Branch::new(plane, &monic, self.draft.multiplicity)?;
        self.images.push(branch.close(plane, self.shape, scale, attempt)?);
        for (values, ratios) in self.values.iter_mut().zip(&self.ratios) {
            field.mul_assign(values, ratios);
        }
        Some(())
    }

    /// Solves for the terms with `axis` free. `None` if two terms have the same ratio.
    fn solve(self, field: &F, axis: usize) -> Option<()> {
        let parts = self.draft.parts.iter_mut().enumerate();
        for (x_power, part) in parts.filter(|(_, part)| !part.is_empty()) {
            let nodes = Nodes::new(field.clone(), &self.ratios[x_power]);
            let weights = nodes.weights().ok()?;
            let mut terms = Vec::new();
            for y_power in 0..=self.shape.height {
                let sums: Vec<u64> =
                    self.images.iter().map(|rows| rows[y_power][x_power]).collect();
                let mut coefficients = nodes.evaluate_fraction(&sums);
                field.mul_assign(&mut coefficients, &weights);
                let present = part.terms().zip(coefficients).filter(|(_, c)| *c != 0);
                terms.extend(present.map(|(term, c)| (raised(term.0, axis, y_power as u32), c)));
            }
            *part = Polynomial::new(field.clone(), part.variables(), terms);
        }
        Some(())
    }
}

/// The whole factors up to constants, with their multiplicities. All drafts share the planes, whose
/// cost grows with the terms of the view's polynomial.
pub(super) fn interpolate<F: Finite>(
    view: &mut View<'_, F>,
    mut drafts: Vec<Draft<F>>,
    attempt: &mut Attempt,
) -> Option<Vec<(Polynomial<F>, usize)>> {
    let field = view.field();
    // The ratio of the sequence of points is 1 in each variable that is not free.
    let mut ratio = vec![1; view.point.len()];
    let mut term_ratios = vec![1; view.values.len()];
    for (index, axis) in view.axes.clone().into_iter().enumerate() {
        let mut stages = Vec::new();
        for draft in drafts.iter_mut().filter(|draft| draft.shapes[index].height > 0) {
            let shape = draft.shapes[index];
            stages.push(Stage::new(draft, shape, &ratio));
        }
        if stages.is_empty() {
            continue;
        }

        // The sequence starts at the view's own point, whose plane is there already.
        for stage in &mut stages {
            stage.absorb(field, &mut view.planes[index], attempt)?;
        }
        let mut values = view.values.clone();
        while stages.iter().any(Stage::is_open) {
            report(format_args!(
                "interpolating factors in variable {} of {}",
                index + 2,
                view.axes.len() + 1
            ));
            field.mul_assign(&mut values, &term_ratios);
            let mut plane = view.plane(&values, axis);
            for stage in stages.iter_mut().filter(|stage| stage.is_open()) {
                stage.absorb(field, &mut plane, attempt)?;
            }
        }
        stages.into_iter().try_for_each(|stage| stage.solve(field, axis))?;

        ratio[axis] = field.random_units(&mut attempt.sampler, 1)[0];
        let powers = field.geometric(&1, &ratio[axis], view.degrees[axis] as usize + 1);
        let factors =
            view.polynomial.terms().map(|(exponents, _)| powers[exponents[axis] as usize]);
        field.mul_assign(&mut term_ratios, &factors.collect::<Vec<u64>>());
    }
    Some(drafts.iter().map(|draft| (draft.finish(view), draft.multiplicity)).collect())
}
