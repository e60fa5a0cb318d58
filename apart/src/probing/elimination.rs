//! The small dense systems that give partial fractions from values.

use ffield::{Field, Zp};

/// An inversion costs as much as doubling the products in a block of this many rows.
const FEWEST_ROWS_FOR_INVERSION: usize = 8;

/// Solves the equations in `matrix`, each of `count` coefficients and the right-hand side, and
/// spoils them. `None` if they are singular.
///
/// A run solves one of these for every few probes and every output, so unlike
/// [`ffield::solve_dense`] it works in place and avoids most inversions.
pub(super) fn solve(
    zp: &Zp,
    matrix: &mut [u64],
    count: usize,
    solution: &mut Vec<u64>,
) -> Option<()> {
    let width = count + 1;
    for step in 0..count {
        let found = (step..count).find(|&row| matrix[row * width + step] != 0)?;
        if found != step {
            (step..width)
                .for_each(|column| matrix.swap(step * width + column, found * width + column));
        }
        let (pivot_row, below) = matrix[step * width..].split_at_mut(width);
        let (pivot, pivot_row) = pivot_row[step..].split_first_mut()?;
        if count - step > FEWEST_ROWS_FOR_INVERSION {
            zp.scale(pivot_row, &zp.inv(*pivot)?);
            *pivot = 1;
            for row in below.chunks_exact_mut(width) {
                let multiplier = zp.neg(row[step]);
                zp.add_scaled(&mut row[step + 1..], &multiplier, pivot_row);
            }
            continue;
        }
        for row in below.chunks_exact_mut(width) {
            let multiplier = row[step];
            for (own, &above) in row[step + 1..].iter_mut().zip(&*pivot_row) {
                *own = zp.sub(zp.mul(*own, *pivot), zp.mul(above, multiplier));
            }
        }
    }
    solution.clear();
    solution.extend((0..count).map(|step| matrix[step * width + step]));
    zp.invert_all(solution);
    for step in (0..count).rev() {
        let row = &matrix[step * width..][..width];
        let later = (step + 1..count).map(|column| zp.mul(row[column], solution[column]));
        let rest = later.fold(row[count], |rest, term| zp.sub(rest, term));
        solution[step] = zp.mul(rest, solution[step]);
    }
    Some(())
}
