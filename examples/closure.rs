//! The determinant of a Cauchy matrix, which elimination computes with numbers and never expands.

use ratrec::{Fp, reconstruct};

fn determinant(mut rows: Vec<Vec<Fp>>) -> Fp {
    let pivots = rows.remove(0);
    if rows.is_empty() {
        return pivots[0];
    }
    let reduce = |row: &Vec<Fp>| {
        (1..row.len()).map(|column| row[column] - row[0] / pivots[0] * pivots[column]).collect()
    };
    pivots[0] * determinant(rows.iter().map(reduce).collect())
}

fn main() -> Result<(), ratrec::Error> {
    let function = reconstruct(["x", "y"], |[x, y]| {
        determinant((0..2).map(|i| (0..2).map(|j| 1 / (x + i * y + j)).collect()).collect())
    })?;
    println!("{function}");
    Ok(())
}
