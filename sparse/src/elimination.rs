//! Small dense linear systems.

use ffield::{Field, Zp};

/// Solves n equations, each given as n coefficients and the right-hand side. `None` if singular.
pub(crate) fn solve(zp: &Zp, mut rows: Vec<Vec<u64>>) -> Option<Vec<u64>> {
    let count = rows.len();
    for k in 0..count {
        let pivot = (k..count).find(|&i| rows[i][k] != 0)?;
        rows.swap(k, pivot);
        let (pivot, below) = rows[k..].split_first_mut()?;
        let inverse = zp.inv(pivot[k])?;
        zp.scale(&mut pivot[k + 1..], &inverse);
        for row in below {
            let factor = zp.neg(row[k]);
            zp.add_scaled(&mut row[k + 1..], &factor, &pivot[k + 1..]);
        }
    }
    let mut solution = vec![0; count];
    for k in (0..count).rev() {
        solution[k] = zp.sub(rows[k][count], zp.dot(&rows[k][k + 1..], &solution[k + 1..]));
    }
    Some(solution)
}
