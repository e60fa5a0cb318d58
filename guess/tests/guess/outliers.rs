use guess::{BigRational, Error, Field, Options, Point, Q, Remark, Table};

use crate::{found, read};

fn allowing(outliers: usize) -> Options {
    let mut options = Options::default();
    options.outliers = outliers;
    options
}

/// Spoils some values, and asserts that just those are named, with their true values.
#[track_caller]
fn are_named(sound: &Table, spoiled: &[usize]) {
    let mut points: Vec<Point> = sound.points().to_vec();
    spoiled.iter().for_each(|&index| points[index].value += Q.integer(90 + index as i64));
    let table = Table::new(points).unwrap();
    let outliers = match found(&table) {
        Err(Error::Outliers { outliers, .. }) => outliers,
        Ok(found) => match &found.remarks[0] {
            Remark::Simpler(outliers) => outliers.clone(),
            _ => panic!("{spoiled:?}: {found:?}"),
        },
        Err(error) => panic!("{spoiled:?}: {error}"),
    };
    let named: Vec<_> = outliers.iter().map(|o| (&o.node, o.expected.as_ref())).collect();
    let truth = spoiled.iter().map(|&index| &sound.points()[index]);
    assert_eq!(named, truth.map(|point| (&point.node, Some(&point.value))).collect::<Vec<_>>());
    let allowed = guess::guess(&table, &allowing(spoiled.len())).unwrap();
    assert_eq!(allowed.formula, found(sound).unwrap().formula);
}

fn table(nodes: impl Iterator<Item = [i64; 2]>, f: fn(i64, i64) -> BigRational) -> Table {
    let point = |[x, y]: [i64; 2]| Point::new(vec![Q.integer(x), Q.integer(y)], f(x, y));
    Table::new(nodes.map(point)).unwrap()
}

#[test]
fn one_slip_anywhere() {
    for text in [
        "0 1 8 27 64 125 216",
        "0 1 8 27 64 125 216 343 512 729 1000 1331 1728 2197 2744 3375",
        "1 1/2 1/3 1/4 1/5 1/6 1/7 1/8 1/9 1/10 1/11 1/12 1/13 1/14",
        "0 0 0 0 0",
        "1 2 4 8 16 32 64 128",
        "1 1 2 3 5 8 13 21 34 55 89",
        "1 1 2 5 14 42 132 429 1430 4862 16796 58786 208012 742900 2674440 9694845",
    ] {
        let sound = read(text);
        (0..sound.points().len()).for_each(|index| are_named(&sound, &[index]));
    }
}

#[test]
fn several_slips() {
    are_named(
        &Table::sequence((0..20).map(|n| Q.integer(n * n * n - n))).unwrap(),
        &[2, 9, 10, 19],
    );
    are_named(&Table::sequence((0..30).map(|n| Q.integer((1 << n) + n))).unwrap(), &[4, 17, 29]);
}

#[test]
fn slips_in_several_variables() {
    let grid = |size: i64| (0..size * size).map(move |k| [1 + k / size, 1 + k % size]);
    let monomial = table(grid(5), |x, y| Q.integer(x * x * y * y * y));
    are_named(&monomial, &[7]);
    are_named(&table(grid(7), |x, y| Q.fraction(x, x + y)), &[3, 30]);
    are_named(&table(grid(40), |x, y| Q.integer(x * y + 1)), &[5, 800, 1500]);
    let scattered = (0..30).map(|k| [k * k % 31, k * k * k % 37]);
    are_named(&table(scattered, |x, y| Q.integer(x * y - 3)), &[11]);
}

#[test]
fn a_recurrence_may_start_with_exceptions_but_hides_no_later_slip() {
    let octahedra = found(&read("1 6 18 38 66 102 146 198 258 326")).unwrap();
    assert!(matches!(octahedra.remarks[0], Remark::Simpler(_)));
    let squares = read("0 1 4 8 16 25 36 49 64 81 100 121 144 169 196 225 256");
    assert!(matches!(found(&squares), Err(Error::Outliers { .. })));
    assert!(found(&read("0 0 1 0 0 0 0 0")).is_ok());
}

#[test]
fn no_more_are_left_out_than_allowed() {
    let table = read("0 1 4 9 17 25 36 49 65 81");
    assert!(matches!(guess::guess(&table, &allowing(1)), Err(Error::Outliers { .. })));
    assert_eq!(guess::guess(&table, &allowing(5)).unwrap().outliers.len(), 2);
    // Any two of three values lie on a line.
    assert!(guess::guess(&read("1 2 7"), &allowing(1)).is_err());
}
