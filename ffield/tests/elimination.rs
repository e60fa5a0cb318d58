//! Elimination against systems and relations that are built from their answers.

use ffield::*;

/// Mostly zeros and ones, so that pivots are out of order and many matrices are singular.
fn sparse_vector(sampler: &mut Sampler, width: usize) -> Vec<u64> {
    (0..width).map(|_| sampler.below(5).saturating_sub(2)).collect()
}

#[test]
fn a_system_is_solved_exactly_if_its_rows_are_independent() {
    let zp = Zp::new(1_000_003).unwrap();
    let mut sampler = Sampler::new(1);
    let mut solved = 0;
    for case in 0..400 {
        let count = case % 12;
        let solution = sampler.units(&zp, count);
        let rows: Vec<Vec<u64>> = (0..count).map(|_| sparse_vector(&mut sampler, count)).collect();
        let mut echelon = Echelon::new(zp, count);
        let is_regular = rows.iter().all(|row| echelon.add(row).is_none());
        let equations = rows.iter().map(|row| [&row[..], &[zp.dot(row, &solution)]].concat());
        let found = solve_dense(&zp, equations.collect());
        assert_eq!(found, is_regular.then_some(solution), "case {case}");
        solved += usize::from(is_regular);
    }
    assert!((100..350).contains(&solved), "{solved}");
}

#[test]
fn a_relation_combines_the_kept_vectors_to_zero() {
    let zp = Zp::new(7).unwrap();
    let mut sampler = Sampler::new(2);
    for width in 0..20 {
        let mut echelon = Echelon::new(zp, width);
        let mut kept = Vec::new();
        for _ in 0..width + 40 {
            let vector = sparse_vector(&mut sampler, width);
            let Some(relation) = echelon.add(&vector) else {
                kept.push(vector);
                continue;
            };
            assert_eq!(relation[kept.len()..], [1]);
            let mut sum = vector;
            for (multiplier, earlier) in relation.iter().zip(&kept) {
                zp.add_scaled(&mut sum, multiplier, earlier);
            }
            assert_eq!(sum, vec![0; width]);
        }
        assert_eq!(echelon.rank(), width);
    }
}
