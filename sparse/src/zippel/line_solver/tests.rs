//! Each plan against coefficients that are drawn first.

use ffield::Sampler;

use super::*;

const STEP: u64 = 123_456_789;

fn zp() -> Zp {
    Sampler::new(0).smooth_prime(50)
}

fn regular(powers: [Vec<u32>; 2]) -> LineSolver {
    let shape = Shape::new(powers);
    let nodes = zp().geometric(&STEP, &STEP, shape.unknowns());
    LineSolver::new(zp(), shape, nodes, Some(STEP)).unwrap()
}

fn irregular(powers: [Vec<u32>; 2]) -> LineSolver {
    let shape = Shape::new(powers);
    let nodes = Sampler::new(1).units(&zp(), shape.unknowns());
    LineSolver::new(zp(), shape, nodes, None).unwrap()
}

fn random_values(solver: &LineSolver) -> Vec<u64> {
    Sampler::new(2).units(&zp(), solver.nodes.len())
}

fn assert_recovers(solver: &LineSolver, f: &[u64]) {
    let zp = zp();
    let mut sampler = Sampler::new(3);
    let sides = solver.shape.powers.each_ref().map(|side| sampler.units(&zp, side.len()));
    let value = |side: usize, tau: u64| {
        let powers = solver.shape.powers[side].iter().map(|&power| zp.pow(tau, power.into()));
        zp.dot(&sides[side], &powers.collect::<Vec<u64>>())
    };
    let rho = |(&tau, &f): (&u64, &u64)| zp.sub(value(0, tau), zp.mul(f, value(1, tau)));
    let rho: Vec<u64> = solver.nodes.iter().zip(f).map(rho).collect();
    assert_eq!(solver.solve(f, &rho, [value(0, 1), value(1, 1)]).as_ref(), Some(&sides));
}

#[test]
fn one_open_side_is_a_vandermonde_system() {
    for powers in [[vec![0, 3, 4, 90], vec![]], [vec![], vec![2, 7]], [vec![], (5..300).collect()]]
    {
        let solver = regular(powers);
        assert!(matches!(solver.plan, Plan::OneSide { .. }));
        assert_recovers(&solver, &random_values(&solver));
    }
}

#[test]
fn evenly_spaced_powers_take_the_quadratic_plan() {
    for solver in [
        regular([(0..20).collect(), (0..9).collect()]),
        regular([(7..12).step_by(3).collect(), (2..80).step_by(3).collect()]),
        irregular([(4..30).collect(), vec![]]),
        irregular([vec![], (4..60).step_by(2).collect()]),
    ] {
        let Plan::Consecutive(plan) = &solver.plan else { panic!("another plan was chosen") };
        let f = random_values(&solver);
        assert!(plan.solve(&zp(), &f, &f, [1, 1]).is_some(), "it should need no fallback");
        assert_recovers(&solver, &f);
    }
}

#[test]
fn few_or_uneven_powers_are_eliminated() {
    for solver in [
        regular([vec![0, 1, 2], vec![0, 1]]),
        regular([(0..15).map(|k| k * k).collect(), vec![3, 4, 50]]),
        irregular([vec![], vec![1, 5, 6]]),
        irregular([vec![2, 9], vec![]]),
    ] {
        assert!(matches!(solver.plan, Plan::Elimination(_)));
        assert_recovers(&solver, &random_values(&solver));
    }
}

#[test]
fn a_breakdown_of_the_quadratic_plan_falls_back_on_elimination() {
    let solver = regular([(0..10).collect(), (0..10).collect()]);
    let Plan::Consecutive(plan) = &solver.plan else { panic!("another plan was chosen") };
    // The last value makes Σ wᵢ·fᵢ, the first norm, zero.
    let weights = univariate::Nodes::new(zp(), &solver.nodes).weights().unwrap();
    let mut f = random_values(&solver);
    f.pop();
    f.push(zp().div(zp().neg(zp().dot(&f, &weights)), weights[f.len()]).unwrap());
    assert_eq!(plan.solve(&zp(), &f, &f, [1, 1]), None);
    assert_recovers(&solver, &f);
}

#[test]
fn a_singular_line_has_no_solution() {
    let solver = regular([vec![0, 1], vec![0, 1]]);
    assert_eq!(solver.solve(&[5, 5], &[1, 2], [3, 4]), None);
}

#[test]
fn gaps_are_filled_only_if_they_are_few_and_the_line_is_long() {
    let thinned = |end: u32, period: u32| (0..end).filter(move |k| k % period < 2).collect();
    assert_eq!(Shape::new([thinned(302, 3), thinned(32, 3)]).unknowns(), 301 + 31);
    assert_eq!(Shape::new([thinned(32, 3), thinned(32, 3)]).unknowns(), 21 + 21);
    assert_eq!(Shape::new([thinned(1002, 10), thinned(102, 10)]).unknowns(), 201 + 21);
}
