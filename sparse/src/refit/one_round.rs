//! Refitting from the points anchor·ratioʲ, one for each unknown coefficient.
//!
//! There N = f·D reads Lⱼ = fⱼ·Sⱼ + restⱼ, where L and S are the power sums of the unknown terms of
//! the side with more of them and the side with fewer. The polynomial that vanishes at L's nodes, used
//! as a filter, removes L and leaves a small dense system for S. Then L is a Vandermonde system.
//! A point that failed keeps its place in the sequence, with Lⱼ as one more dense unknown.

use ffield::{Field, Zp, solve_dense};
use multivariate::{Error, Polynomial, Prober};
use rayon::prelude::*;

use crate::sequences::power_sums::{self, PowerSums};
use crate::tiers::tier_ends;
use crate::{Template, Vandermonde};

/// The most multiplications to spend for the probes that stages would waste: a few milliseconds.
const MOST_WORK: usize = 1 << 22;
/// The most failed points to solve for, at a cubic cost.
const MOST_GAPS: usize = 512;

/// `None` if the problem is too large for this method, or the points do not suit it.
pub(crate) fn refit(
    prober: &mut Prober<'_>,
    templates: &[Template<'_>],
) -> Result<Option<Vec<Vec<u64>>>, Error> {
    if templates.iter().map(work).fold(0, usize::saturating_add) > MOST_WORK {
        return Ok(None);
    }
    let zp = prober.field();
    let anchor = prober.random_point();
    let ratio = prober.random_point();
    let fits: Option<Vec<Fit<'_>>> =
        templates.par_iter().map(|template| Fit::new(&zp, template, &anchor, &ratio)).collect();
    let Some(fits) = fits else { return Ok(None) };

    // Each output needs as many of the first points that do not fail as it has unknowns.
    let unknowns: Vec<usize> = fits.iter().map(Fit::unknowns).collect();
    let most_gaps = MOST_GAPS.min(unknowns.iter().max().unwrap_or(&0) + Prober::PATIENCE);
    let mut columns = vec![Vec::new(); fits.len()];
    let mut gaps = Vec::new();
    let mut asked = 0;
    for end in tier_ends(prober.settings(), &unknowns, 1) {
        let open: Vec<usize> =
            (0..fits.len()).filter(|&o| unknowns[o] + gaps.len() > asked).collect();
        while asked < end + gaps.len() {
            let points = asked..end + gaps.len();
            let probes = power_sums::points(zp, &anchor, &ratio, points.clone());
            let values = prober.ask_some(&probes, &open)?;
            for (column, &output) in open.iter().enumerate() {
                columns[output].extend_from_slice(values.column(column));
            }
            gaps.extend(points.clone().filter(|&point| values.failed(point - asked)));
            asked = points.end;
            if gaps.len() > most_gaps {
                return Ok(None);
            }
        }
    }
    Ok(fits.into_par_iter().zip(columns).map(|(fit, f)| fit.solve(&zp, f, &gaps)).collect())
}

fn count_unknown(known: &[Option<u64>]) -> usize {
    known.iter().filter(|coefficient| coefficient.is_none()).count()
}

/// Each point costs a multiplication for each term and for each entry of the dense system.
fn work(template: &Template<'_>) -> usize {
    let [above, below] = template.sides().map(|(_, known)| count_unknown(known));
    let each_point = above.min(below).saturating_pow(2).saturating_add(template.len());
    each_point.saturating_mul(above + below + 1)
}

/// A numerator or a denominator on the sequence of points.
#[derive(Default)]
struct Side<'a> {
    known: &'a [Option<u64>],
    /// The known terms at the anchor, and their monomials at the ratio.
    known_terms: Vec<u64>,
    known_nodes: Vec<u64>,
    /// The monomials of the unknown terms at the anchor and at the ratio.
    monomials: Vec<u64>,
    nodes: Vec<u64>,
}

impl<'a> Side<'a> {
    fn new(
        zp: &Zp,
        (polynomial, known): (&Polynomial<Zp>, &'a [Option<u64>]),
        anchor: &[u64],
        ratio: &[u64],
    ) -> Self {
        let mut side = Self { known, ..Self::default() };
        let [monomials, nodes] = [anchor, ratio].map(|point| polynomial.monomials_at(zp, point));
        for ((coefficient, monomial), node) in known.iter().zip(monomials).zip(nodes) {
            if let Some(coefficient) = coefficient {
                side.known_terms.push(zp.mul(*coefficient, monomial));
                side.known_nodes.push(node);
            } else {
                side.monomials.push(monomial);
                side.nodes.push(node);
            }
        }
        side
    }

    fn known_sums(&self, zp: &Zp, count: usize) -> Vec<u64> {
        let mut sums = vec![0; count];
        PowerSums::new(zp, self.known_nodes.clone(), self.known_terms.clone(), 0..count)
            .add_to(zp, &mut sums, 0, count);
        sums
    }

    /// All coefficients, from the values of the unknown terms at the anchor.
    fn coefficients(&self, zp: &Zp, terms: &[u64]) -> Vec<u64> {
        let mut found = self.monomials.clone();
        zp.invert_all(&mut found);
        zp.mul_assign(&mut found, terms);
        let mut found = found.into_iter();
        self.known.iter().filter_map(|known| known.or_else(|| found.next())).collect()
    }
}

struct Fit<'a> {
    long: Side<'a>,
    short: Side<'a>,
    /// Whether the long side is the denominator, so that 1/f is fitted.
    is_inverted: bool,
    system: Vandermonde<Zp>,
}

impl<'a> Fit<'a> {
    /// `None` if two monomials of the long side agree at the ratio.
    fn new(zp: &Zp, template: &'a Template<'_>, anchor: &[u64], ratio: &[u64]) -> Option<Self> {
        let [above, below] = template.sides().map(|side| Side::new(zp, side, anchor, ratio));
        let is_inverted = below.nodes.len() > above.nodes.len();
        let (long, short) = if is_inverted { (below, above) } else { (above, below) };
        let system = Vandermonde::new(*zp, &long.nodes).ok()?;
        Some(Self { long, short, is_inverted, system })
    }

    fn unknowns(&self) -> usize {
        self.long.nodes.len() + self.short.nodes.len()
    }

    /// The coefficients, from the values `f` at all points but the ascending `gaps`.
    fn solve(self, zp: &Zp, mut f: Vec<u64>, gaps: &[usize]) -> Option<Vec<u64>> {
        // A small output needs only the first points, and the gaps among those.
        let count =
            gaps.iter().fold(self.unknowns(), |count, &gap| count + usize::from(gap < count));
        let gaps = &gaps[..count - self.unknowns()];
        f.truncate(count);
        // A gap's own unknown absorbs whatever value stands there.
        gaps.iter().for_each(|&gap| f[gap] = 1);
        if self.is_inverted {
            if f.contains(&0) {
                return None;
            }
            zp.invert_all(&mut f);
        }
        // rest = f·(known terms of the short side) − (known terms of the long side)
        let mut rest = self.short.known_sums(zp, count);
        zp.mul_assign(&mut rest, &f);
        zp.add_scaled(&mut rest, &zp.neg(1), &self.long.known_sums(zp, count));

        // L is `rest` plus these sequences, each times its dense unknown.
        let of_term = |node: &u64| {
            let mut sequence = zp.geometric(&1, node, count);
            zp.mul_assign(&mut sequence, &f);
            sequence
        };
        let of_gap = |&gap: &usize| (0..count).map(|point| u64::from(point == gap)).collect();
        let sequences: Vec<Vec<u64>> =
            self.short.nodes.iter().map(of_term).chain(gaps.iter().map(of_gap)).collect();
        // Any run of L, filtered, is zero. Each start gives one equation in the dense unknowns.
        let filter = self.system.vanishing().coefficients();
        let equation = |start: usize| {
            let filtered = |sequence: &Vec<u64>| zp.dot(filter, &sequence[start..][..filter.len()]);
            sequences.iter().map(filtered).chain([zp.neg(filtered(&rest))]).collect()
        };
        let dense = solve_dense(zp, (0..sequences.len()).map(equation).collect())?;
        for (unknown, sequence) in dense.iter().zip(&sequences) {
            zp.add_scaled(&mut rest, unknown, sequence);
        }
        let long = self.long.coefficients(zp, &self.system.solve(&rest));
        let short = self.short.coefficients(zp, &dense[..self.short.nodes.len()]);
        Some(if self.is_inverted { [short, long] } else { [long, short] }.concat())
    }
}
