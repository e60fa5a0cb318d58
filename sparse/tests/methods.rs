//! Each method against functions that are built first and then hidden in an oracle.

mod common;

use common::*;
use ffield::Sampler;
use sparse::*;

#[test]
fn berlekamp_massey_finds_the_characteristic_polynomial_in_steps_and_in_blocks() {
    let (zp, mut sampler) = (zp(), Sampler::new(1));
    for (order, chunk) in [(0, 1), (1, 1), (40, 1), (40, 500), (1500, 1), (1500, 77), (2500, 9000)]
    {
        let (nodes, weights) = (sampler.units(&zp, order), sampler.units(&zp, order));
        let mut sums = vec![0; 2 * order + 100];
        nodes.iter().zip(&weights).for_each(|(node, weight)| {
            zp.add_assign(&mut sums, &zp.geometric(weight, node, 2 * order + 100))
        });
        let mut recurrence = Recurrence::new(zp);
        sums.chunks(chunk).for_each(|chunk| recurrence.extend(chunk));
        assert_eq!(
            (recurrence.characteristic(), recurrence.spare()),
            (Poly::from_roots(zp, &nodes), 100)
        );
        assert_eq!(Vandermonde::new(zp, &nodes).unwrap().solve(&sums), weights);
    }
}

#[test]
fn leading_zeros_lengthen_a_recurrence() {
    let mut recurrence = Recurrence::new(Q);
    recurrence.extend(&[0, 0, 7, 1, 2, 4, 8, 16, 32].map(|n| Q.integer(n)));
    assert_eq!(recurrence.characteristic().to_string(), "-2*x^3+x^4");
}

#[test]
fn zippel_and_lines_recover_random_functions_even_if_points_fail() {
    let sampler = &mut Sampler::new(2);
    for case in 0..60 {
        let (variables, degree) = (case % 5, 1 + sampler.below(9));
        let mut function = |_| {
            let terms = [sampler.below(40), sampler.below(25)].map(|n| n as usize);
            quotient(sampler, variables, degree, [terms[0], terms[1].min(terms[0])])
        };
        let functions: Vec<_> = (0..1 + case % 3).map(&mut function).collect();
        let failing = if case % 2 == 0 || variables == 0 { 0 } else { 19 };
        assert_eq!(run(&functions, failing, zippel).0, functions);
        assert_eq!(run(&functions, failing, lines).0, functions);
    }
}

#[test]
fn long_lines_with_gaps_are_solved() {
    let functions = [quotient(&mut Sampler::new(3), 2, 150, [500, 500])];
    assert_eq!(run(&functions, 0, zippel).0, functions);
}

#[test]
fn ben_or_tiwari_decodes_by_division_and_by_one_or_more_logarithms() {
    let sampler = &mut Sampler::new(4);
    for (variables, degree, probes_a_term) in [(3, 5, 2.3), (6, 30, 3.5), (30, 9, 9.0)] {
        let polynomial = random(sampler, variables, degree, 300);
        for failing in [0, 101] {
            let (found, probes) = run(&[polynomial.clone().into()], failing, ben_or_tiwari);
            assert_eq!(found[0], polynomial);
            assert!(
                failing > 0 || (probes as f64) < probes_a_term * polynomial.len() as f64,
                "{probes}"
            );
        }
    }
}

#[test]
fn the_method_of_lines_keeps_one_direction() {
    // The denominator's highest part, which scales each line, is different in every direction.
    let functions = [over(parse(zp(), 2, "1 + 2*a*b"), parse(zp(), 2, "3 + a^2 + 5*b^2"))];
    let mut hidden = Hidden::new(&functions);
    let mut rounds: Vec<Probes> = Vec::new();
    let mut oracle = |probes: &Probes| {
        rounds.push(probes.clone());
        hidden.ask(probes)
    };
    assert_eq!(lines(&mut Prober::new(&mut oracle, zp(), 2, 1)).unwrap(), functions);

    // After the first scan, which goes point by point, each round starts with a whole line.
    let slope = |probes: &Probes| {
        let [run, rise] = [0, 1].map(|v| zp().sub(probes.column(v)[1], probes.column(v)[0]));
        zp().div(rise, run)
    };
    let slopes: Vec<_> = rounds.iter().filter(|probes| probes.len() > 1).map(slope).collect();
    assert!(slopes.len() >= 7, "{} lines", slopes.len());
    assert!(slopes.iter().all(|slope| *slope == slopes[0]));
}

#[test]
fn refitting_takes_about_one_probe_for_each_unknown_coefficient() {
    let functions = [quotient(&mut Sampler::new(6), 4, 6, [900, 200])];
    let (above, below) = (functions[0].numerator(), functions[0].denominator());
    let coefficients = [above.coefficients(), below.coefficients()].concat();
    let known: Vec<_> = coefficients
        .iter()
        .enumerate()
        .map(|(i, &c)| (i % 3 == 0 || i >= above.len()).then_some(c))
        .collect();
    let unknown = known.iter().filter(|c| c.is_none()).count();
    let found =
        run(&functions, 0, |prober| refit(prober, &[Template::new(&functions[0], known.clone())]));
    assert_eq!(found.0[0], coefficients);
    assert!(found.1 < unknown * 5 / 4, "{} for {unknown}", found.1);

    let only_one: Vec<_> =
        coefficients.iter().enumerate().map(|(i, &c)| (i == 5).then_some(c)).collect();
    let found = run(&functions, 0, |prober| {
        refit(prober, &[Template::new(&functions[0], only_one.clone())])
    });
    assert_eq!(found.0[0], coefficients);
    assert!(found.1 < coefficients.len() * 5 / 4, "{} for {}", found.1, coefficients.len());
}

#[test]
fn a_refit_too_large_for_one_round_uses_its_known_coefficients() {
    let functions = [quotient(&mut Sampler::new(9), 4, 8, [4000, 600])];
    let (above, below) = (functions[0].numerator(), functions[0].denominator());
    let coefficients = [above.coefficients(), below.coefficients()].concat();
    let known: Vec<_> =
        coefficients.iter().enumerate().map(|(i, &c)| (i % 3 == 0).then_some(c)).collect();
    let unknown = known.iter().filter(|c| c.is_none()).count();
    let templates = [Template::new(&functions[0], known)];
    let (found, probes) = run(&functions, 0, |prober| refit(prober, &templates));
    assert_eq!(found[0], coefficients);
    assert!(probes < unknown * 5 / 4, "{probes} for {unknown}");
    assert_eq!(run(&functions, 20, |prober| refit(prober, &templates)).0[0], coefficients);
}

#[test]
fn a_small_refit_takes_exactly_one_good_probe_for_each_unknown() {
    let mut sampler = Sampler::new(7);
    for case in 0..200 {
        let variables = 1 + case % 4;
        let functions = [60, 8, 1].map(|most| {
            let terms = [1, 0].map(|least| least + sampler.below(most) as usize);
            quotient(&mut sampler, variables, 5, terms)
        });
        let coefficients = functions
            .each_ref()
            .map(|f| [f.numerator().coefficients(), f.denominator().coefficients()].concat());
        let known = coefficients.each_ref().map(|all| {
            let (pivot, share) = (sampler.below(all.len() as u64) as usize, sampler.below(5));
            let entry = |(i, &c)| (i == pivot || sampler.below(4) < share).then_some(c);
            all.iter().enumerate().map(entry).collect::<Vec<_>>()
        });
        let unknown = known.iter().map(|k| k.iter().filter(|c| c.is_none()).count()).max();
        let templates = [0, 1, 2].map(|i| Template::new(&functions[i], known[i].clone()));
        let (failing, mut answered) = ([0, 20, 4][case % 3], 0);
        let mut oracle = pointwise(3, |_, x| {
            let values = functions.iter().map(|f| f.eval(x)).collect::<Option<_>>();
            values.filter(|_| failing == 0 || x[0] % failing > 0).inspect(|_| answered += 1)
        });
        let mut settings = Settings::default();
        settings.seed = case as u64;
        let found =
            refit(&mut Prober::new(&mut oracle, zp(), variables, 3).with(settings), &templates);
        drop(oracle);
        assert_eq!(found.unwrap(), coefficients, "case {case}");
        assert_eq!(Some(answered), unknown, "case {case}");
    }
}

#[test]
fn a_refit_with_no_value_or_no_scale_is_an_error() {
    let function = quotient(&mut Sampler::new(8), 2, 5, [9, 9]);
    let mut known = vec![None; function.numerator().len() + function.denominator().len()];
    let mut oracle = pointwise(1, |_, _| None);
    let mut prober = Prober::new(&mut oracle, zp(), 2, 1);
    let found = refit(&mut prober, &[Template::new(&function, known.clone())]);
    assert!(matches!(found, Err(Error::Inconsistent)));
    known[0] = Some(1);
    let found = refit(&mut prober, &[Template::new(&function, known)]);
    assert!(matches!(found, Err(Error::Undefined)));
}

#[test]
fn small_factors_are_found_without_probes() {
    let mut probes = 0;
    let mut oracle = pointwise(1, |zp, v| {
        probes += 1;
        let [x, y, z] = *v else { return None };
        let gram = zp.sub(zp.mul(x, x), zp.mul(4, zp.mul(y, z)));
        let below = [y, gram, zp.pow(zp.sub(zp.add(1, x), z), 3), zp.sub(8, zp.mul(3, x))];
        Some(vec![zp.div(zp.add(x, y), below.into_iter().fold(1, |a, b| zp.mul(a, b)))?])
    });
    let (factors, rest) = hybrid(&mut Prober::new(&mut oracle, zp(), 3, 1)).unwrap();
    let mut found: Vec<String> =
        factors.of(0).map(|(factor, exponent)| format!("{factor} {exponent}")).collect();
    found.sort();
    assert_eq!(found, ["1+x1-x3 -3", "8-3*x1 -1", "x1+x2 1", "x1^2-4*x2*x3 -1", "x2 -1"]);
    assert_eq!(rest[0].to_string(), "1");
    drop(oracle);
    // The anchor, and on each axis one more point than the sum of the degrees there.
    assert_eq!(probes, 1 + (1 + 6 + 1) + (1 + 2 + 1) + (4 + 1));
}

#[test]
fn a_dense_polynomial_of_low_degree_is_not_taken_for_a_sparse_one() {
    let simplex = power(&parse(zp(), 5, "1 + a + b + c + d + e"), 6);
    let functions = [(&simplex + &parse(zp(), 5, "a")).into()];
    let (found, probes) = run(&functions, 0, expanded_hybrid);
    assert_eq!(found, functions);
    assert!(probes < simplex.len() * 3 / 2, "{probes} for {}", simplex.len());
}
