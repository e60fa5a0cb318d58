//! Linear factors, from their roots on all axes.
//!
//! If g = Σ cᵢ·xᵢ + c has the root rᵢ on axis i, then cᵢ·(aᵢ − rᵢ) is g at the anchor a, for every i.
//! So two roots belong to one factor if their distances from the anchor have a small ratio, and then
//! g is a multiple of 1 + Σ (xᵢ − aᵢ)/(aᵢ − rᵢ). That takes no lattice, however many variables there
//! are, and the roots that belong to no factor, whose number depends on the prime, cost next to nothing.

use ffield::{Field, Zp};
use multivariate::Polynomial;
use univariate::Poly;

use super::part::{Part, Pool, degrees};
use super::pieces::LONGEST_AXIS;
use super::relation::{CONFIDENCE, is_a_small_fraction, lift, small_multiple};

/// Takes the linear factors out of `part`, and returns how many were new.
pub(super) fn search(pool: &mut Pool<'_>, part: &mut Part) -> i32 {
    let zp = pool.zp;
    let anchor = pool.anchor;
    let mut finds = 0;

    // A root that is small itself is a factor in one variable. The others wait for partners.
    let mut distances: Vec<Vec<u64>> = vec![Vec::new(); anchor.len()];
    for variable in 0..anchor.len() {
        if !(1..=LONGEST_AXIS).contains(&(degrees(&part.axes)[variable] as usize)) {
            continue;
        }
        let alone: Vec<u32> = (0..anchor.len()).map(|v| u32::from(v == variable)).collect();
        for root in factor::modular::roots(&part.axes[variable]) {
            let multiple =
                small_multiple(&Poly::from_roots(zp, &[root]), variable, anchor, 1, &alone);
            if multiple.is_some_and(|factor| pool.offer(factor, part)) {
                finds += 1;
            } else {
                distances[variable].push(zp.sub(anchor[variable], root));
            }
        }
    }

    for variable in 0..anchor.len() {
        let mut slopes = std::mem::take(&mut distances[variable]);
        zp.invert_all(&mut slopes);
        for slope in slopes {
            // Each variable of the factor, with its coefficient if the factor is 1 at the anchor.
            let mut terms = vec![(variable, slope)];
            for (other, distances) in distances.iter_mut().enumerate().skip(variable + 1) {
                let is_partner =
                    |&distance: &u64| is_a_small_fraction(&zp, zp.mul(distance, slope));
                if let Some(partner) = distances.iter().position(is_partner) {
                    terms
                        .extend(zp.inv(distances.swap_remove(partner)).map(|slope| (other, slope)));
                }
            }
            if terms.len() > 1
                && let Some(factor) = lift(&through_anchor(zp, anchor, &terms), CONFIDENCE)
            {
                finds += i32::from(pool.offer(factor, part));
            }
        }
    }
    finds
}

/// The linear polynomial that has these slopes in some variables, and is 1 at the anchor.
fn through_anchor(zp: Zp, anchor: &[u64], slopes: &[(usize, u64)]) -> Polynomial<Zp> {
    let mut constant = 1;
    let mut terms = Vec::new();
    for &(variable, slope) in slopes {
        constant = zp.sub(constant, zp.mul(slope, anchor[variable]));
        terms.push(((0..anchor.len()).map(|v| u32::from(v == variable)).collect(), slope));
    }
    terms.push((vec![0; anchor.len()], constant));
    Polynomial::new(zp, anchor.len(), terms)
}
