use guess::{BigRational, Error, Field, Formula, Lack, Point, Q, Table};

use crate::{formula, found};

fn table(nodes: &[[i64; 2]], f: impl Fn(i64, i64) -> BigRational) -> Table {
    let point = |&[x, y]: &[i64; 2]| Point::new(vec![Q.integer(x), Q.integer(y)], f(x, y));
    Table::new(nodes.iter().map(point)).unwrap()
}

fn grid(first: i64, [columns, rows]: [i64; 2]) -> Vec<[i64; 2]> {
    (0..columns * rows).map(|k| [first + k / rows, first + k % rows]).collect()
}

fn lacking(table: &Table) -> Vec<(String, Lack)> {
    match found(table) {
        Err(Error::Unconfirmed(short)) => short.into_iter().map(|s| (s.variable, s.lack)).collect(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn monomials_with_a_spare_node_each_way() {
    for [a, b] in grid(0, [7, 7]) {
        for (first, more) in [(1, 0), (0, 0), (-3, 0), (1, 2)] {
            let nodes = grid(first, [a + 2 + more, b + 2]);
            let table = table(&nodes, |x, y| Q.integer(x.pow(a as u32) * y.pow(b as u32)));
            let expected = guess::Polynomial::new(Q, 2, [([a as u32, b as u32], Q.one())]);
            let formula = found(&table).map(|found| found.formula);
            assert_eq!(formula, Ok(Formula::Function(expected.into())), "{a} {b} from {first}");
        }
    }
}

#[test]
fn quotients() {
    let lens = |x, y| Q.fraction(x * y, x + y);
    assert_eq!(formula(&table(&grid(1, [4, 4]), lens)), "(x*y)/(x+y)");
    let scattered: Vec<[i64; 2]> = (1..12).map(|k| [k * k % 31, k * k * k % 37]).collect();
    assert_eq!(formula(&table(&scattered, lens)), "(x*y)/(x+y)");
    let powers = |x: i64, y: i64| Q.fraction(x.pow(3), y.pow(4));
    assert_eq!(formula(&table(&grid(1, [5, 6]), powers)), "(x^3)/(y^4)");
    let symmetric: Vec<[i64; 2]> = grid(0, [4, 4]).iter().map(|n| n.map(|k| 2 * k - 3)).collect();
    let bell = |x, y| Q.fraction(1, x * x + y * y);
    assert_eq!(formula(&table(&symmetric, bell)), "(1)/(x^2+y^2)");
}

#[test]
fn a_table_that_is_random_in_one_variable_gets_no_formula() {
    let mut sampler = ffield::Sampler::new(2);
    for round in 0..1000 {
        let size = [3 + sampler.below(5) as i64, 2 + sampler.below(6) as i64];
        let random: Vec<i64> = (0..9).map(|_| 1 + sampler.below(1_000_000) as i64).collect();
        let mut nodes = grid(1, size);
        // Every third table has holes.
        nodes.retain(|_| round % 3 > 0 || sampler.below(5) > 0);
        let table = table(&nodes, |x, y| match (round % 4, random[y as usize]) {
            (0, r) => Q.integer(x * r),
            (1, r) => Q.integer(x + r),
            (2, r) => Q.fraction(r, x),
            (_, r) => Q.integer(r),
        });
        assert!(found(&table).is_err(), "{round}: {}", formula(&table));
        if round % 3 > 0 {
            assert_eq!(lacking(&table), [("y".into(), Lack::Nodes)], "{round}");
        }
    }
}

#[test]
fn the_variable_at_fault_is_named() {
    let cylinder = |r, h| Q.integer(r * r * h);
    assert_eq!(lacking(&table(&grid(1, [5, 2]), cylinder)), [("y".into(), Lack::Nodes)]);
    assert_eq!(lacking(&table(&grid(1, [3, 5]), cylinder)), [("x".into(), Lack::Nodes)]);
    assert_eq!(lacking(&table(&grid(1, [5, 1]), cylinder)), [("y".into(), Lack::Nodes)]);
    let no_full_line: Vec<[i64; 2]> = (1..13).map(|k| [k, 1 + k % 2]).collect();
    assert_eq!(lacking(&table(&no_full_line, cylinder)), [("y".into(), Lack::Nodes)]);
    let doubling = |x, y| Q.integer(x << y);
    assert_eq!(lacking(&table(&grid(1, [5, 5]), doubling)), [("y".into(), Lack::Recurrence)]);
    let erratic = |x, y| Q.integer(x + y * y * y % 101);
    assert_eq!(lacking(&table(&grid(1, [4, 60]), erratic)), [("y".into(), Lack::Formula)]);
}

#[test]
fn a_value_with_a_term_of_its_own_is_not_confirmed() {
    // Only the last point shows x·y, which would meet any value there.
    let nodes = [[0, 0], [1, 0], [2, 0], [3, 0], [0, 1], [0, 2], [0, 3], [4, 4]];
    assert!(found(&table(&nodes, |x, y| Q.integer(x + y + 7 * x * y))).is_err());
}

#[test]
fn a_large_table_is_more_than_its_sample() {
    let mut nodes: Vec<[i64; 2]> = (0..20_000).map(|x| [x, 0]).collect();
    nodes.extend([[1, 1], [2, 2], [3, 3], [9, 5]]);
    assert_eq!(formula(&table(&nodes, |x, y| Q.integer(x + 2 * y))), "x+2*y");
}
