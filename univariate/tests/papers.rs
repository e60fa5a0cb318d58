//! The worked examples of Sameshima's notes and of the book chapter on polynomials.

use univariate::*;

fn poly(coefficients: &[i64]) -> Poly<Q> {
    Poly::from_integers(Q, coefficients)
}

fn numbers(values: &[i64]) -> Vec<BigRational> {
    values.iter().map(|&n| Q.integer(n)).collect()
}

fn values(poly: &Poly<Q>, count: i64) -> Vec<BigRational> {
    (0..count).map(|x| poly.eval(&Q.integer(x))).collect()
}

#[test]
fn numerals_are_polynomials() {
    assert_eq!(digits(&170.into(), 2), Some(poly(&[0, 1, 0, 1, 0, 1, 0, 1])));
    assert_eq!(digits(&170.into(), 10), Some(poly(&[0, 7, 1])));
    assert_eq!(digits(&170.into(), 1), None);
    assert_eq!(digits(&169.into(), 10), Some(poly(&[3, 1]).pow(2)));
    assert_eq!(poly(&[4, 1]).pow(2).eval(&Q.integer(10)), Q.integer(196));
    assert_eq!(poly(&[1, 1, 1, 1]).eval(&Q.integer(10)), Q.integer(1111));
}

#[test]
fn arithmetic_over_the_rationals() {
    assert_eq!(&poly(&[0, 0, 5]) * &poly(&[1, 2, 3, 4]), poly(&[0, 0, 5, 10, 15, 20]));
    assert_eq!(&poly(&[1, 2, 3, 4]) * &poly(&[5, 6, 7, 8]), poly(&[5, 16, 34, 60, 61, 52, 32]));
    assert_eq!(poly(&[1, 1]).pow(5), poly(&[1, 5, 10, 10, 5, 1]));
    let division = poly(&[-1, 0, 1, 2, -1, 4]).div_rem(&poly(&[1, 0, 1]));
    assert_eq!(division, Some((poly(&[2, -2, -1, 4]), poly(&[-3, 2]))));
    assert_eq!(poly(&[1, 5, 10, 10, 5, 1]).gcd(&poly(&[1, 3, 3, 1])), poly(&[1, 3, 3, 1]));
    assert_eq!(poly(&[1, 5, 10, 10, 5, 1]).gcd(&poly(&[1, 4, 8, 8, 3])), poly(&[1, 2, 1]));
    assert_eq!(poly(&[1]).div_rem(&poly(&[])), None);
}

#[test]
fn subtraction_negates_the_tail_and_the_remainder_is_of_the_first_operand() {
    assert_eq!(&poly(&[1]) - &poly(&[1, 2, 3]), poly(&[0, -2, -3]));
    assert_eq!(poly(&[1, 1]).div_rem(&poly(&[0, 0, 1])).unwrap().1, poly(&[1, 1]));
}

#[test]
fn arithmetic_modulo_seven() {
    let poly = |c: &[i64]| Poly::from_integers(Zp::new(7).unwrap(), c);
    assert_eq!(poly(&[5, 6, 7, 8]).coefficients(), [5, 6, 0, 1]);
    assert_eq!(poly(&[1, 1]).pow(5).coefficients(), [1, 5, 3, 3, 5, 1]);
    assert_eq!(poly(&[1, 1]).pow(14), poly(&[1, 0, 0, 0, 0, 0, 0, 2, 0, 0, 0, 0, 0, 0, 1]));
    assert_eq!(&poly(&[1, 2, 3, 4]) * &poly(&[5, 6, 0, 1]), poly(&[5, 2, 6, 4, 5, 3, 4]));
    assert_eq!(&poly(&[1, 2, 1]) * &poly(&[1, 2, 3]), poly(&[1, 4, 1, 1, 3]));
    assert_eq!(poly(&[1, 5, 3, 3, 5, 1]).gcd(&poly(&[1, 4, 1, 1, 3])), poly(&[1, 2, 1]));
}

#[test]
fn sequences_of_polynomials_and_their_derivatives() {
    assert_eq!(values(&poly(&[1, 2, 3]), 10), numbers(&[1, 6, 17, 34, 57, 86, 121, 162, 209, 262]));
    assert_eq!(values(&poly(&[1, 2, 3, 4]), 6), numbers(&[1, 10, 49, 142, 313, 586]));
    assert_eq!(values(&poly(&[5, 6, 7, 8]), 6), numbers(&[5, 26, 109, 302, 653, 1210]));
    let derivative = poly(&[14, 9, 11, 16, 12]).derivative();
    assert_eq!(values(&derivative, 5), numbers(&[9, 127, 629, 1803, 3937]));
    assert_eq!(derivative.derivative(), poly(&[22, 96, 144]));
    assert_eq!(derivative.derivative().derivative(), poly(&[96, 288]));
}

#[test]
fn the_difference_engine() {
    for (degree, next) in [(1, 11), (2, 121), (3, 1331), (4, 14641), (5, 161051)] {
        let table = Differences::new(Q, &values(&Poly::monomial(Q, degree), 11));
        assert_eq!(table.degree(), Some(degree));
        assert_eq!(table.continuation().next(), Some(Q.integer(next)));
        assert_eq!(table.polynomial(), Ok(Poly::monomial(Q, degree)));
    }
    let table = Differences::new(Q, &values(&Poly::monomial(Q, 4), 11));
    assert_eq!(table.rows()[3], numbers(&[36, 60, 84, 108, 132, 156, 180, 204]));

    let table = Differences::new(Q, &numbers(&[14, 62, 396, 1544, 4322, 9834, 19472]));
    assert_eq!(table.heads(), numbers(&[14, 48, 286, 528, 288]));
    assert_eq!([5, 11, 13].map(|n| table.term(&n.into()))[..], numbers(&[9834, 198432, 379874]));
    let generators: [&[i64]; 4] =
        [&[14, 9, 11, 16, 12], &[48, 118, 120, 48], &[286, 384, 144], &[528, 288]];
    for (row, generator) in table.rows().iter().zip(generators) {
        assert_eq!(Differences::new(Q, row).polynomial(), Ok(poly(generator)));
        assert_eq!(Differences::new(Q, row).polynomial_by_elimination(), Ok(poly(generator)));
    }

    let table = Differences::new(Q, &values(&poly(&[2, 28, 15, 22]), 5));
    assert_eq!(
        (table.heads(), table.term(&5.into())),
        (numbers(&[2, 65, 162, 132]), Q.integer(3267))
    );
}

#[test]
fn newton_interpolation_of_the_notes() {
    let sequence = numbers(&[0, 5, 22, 63, 140, 265]);
    assert_eq!(Differences::new(Q, &sequence).heads(), numbers(&[0, 5, 12, 12]));
    let mut newton = Newton::new(Q);
    sequence.into_iter().zip(0..).for_each(|(y, x)| newton.push(Q.integer(x), y).unwrap());
    assert_eq!(newton.coefficients(), numbers(&[0, 5, 6, 2, 0, 0]));
    assert_eq!(newton.push(Q.integer(2), Q.one()).unwrap_err().index, 6);
    assert_eq!(newton.polynomial(), poly(&[0, 3, 0, 2]));

    let fit = |sequence: &[BigRational]| Differences::new(Q, sequence).polynomial().unwrap();
    assert_eq!(fit(&values(&poly(&[-4, 3, 7]), 101)), poly(&[-4, 3, 7]));
    assert_eq!(values(&fit(&numbers(&[0, 1, 5, 14, 30])), 9)[5..], numbers(&[55, 91, 140, 204]));
    assert_eq!(Differences::new(Q, &numbers(&[3, 13, 35])).degree(), None);
    let slices: [(&[i64], &[i64]); 12] = [
        (&[3, 13, 35, 69], &[3, 4, 6]),
        (&[2, 7, 12], &[2, 5]),
        (&[1, 18, 55, 112, 189], &[1, 7, 10]),
        (&[7, 18, 41, 76], &[7, 5, 6]),
        (&[10, 20, 48, 94], &[10, 1, 9]),
        (&[6, 18, 44, 84], &[6, 5, 7]),
        (&[9, 20, 51, 102], &[9, 1, 10]),
        (&[28, 44, 72, 112], &[28, 10, 6]),
        (&[40, 51, 80, 127], &[40, 2, 9]),
        (&[63, 84, 117, 162], &[63, 15, 6]),
        (&[112, 138, 176, 226], &[112, 20, 6]),
        (&[160, 173, 204, 253], &[160, 4, 9]),
    ];
    for (sequence, generator) in slices {
        assert_eq!(fit(&numbers(sequence)), poly(generator));
    }
}

#[test]
fn three_equal_values_do_not_fix_the_degree() {
    let cubic = poly(&[0, 2, -3, 1]);
    assert_eq!(Differences::new(Q, &values(&cubic, 6)).polynomial(), Ok(cubic));
}

#[test]
fn falling_factorials_and_stirling_numbers() {
    let seventh = Poly::from_falling(Q, &numbers(&[0, 0, 0, 0, 0, 0, 0, 1]));
    assert_eq!(seventh, poly(&[0, 720, -1764, 1624, -735, 175, -21, 1]));
    assert_eq!(stirling_first(7), [0, 720, 1764, 1624, 735, 175, 21, 1].map(BigInt::from));
    assert_eq!(stirling_first(4), [0, 6, 11, 6, 1].map(BigInt::from));
    assert_eq!(stirling_second(7), [0, 1, 63, 301, 350, 140, 21, 1].map(BigInt::from));
    assert_eq!(Poly::monomial(Q, 6).to_falling(), numbers(&[0, 1, 31, 90, 65, 15, 1]));
    assert_eq!(poly(&[1; 7]).to_falling(), numbers(&[1, 6, 57, 122, 76, 16, 1]));
    assert_eq!(poly(&[0, 2, -3, 1]).difference(), poly(&[0, -3, 3]));
    assert_eq!(poly(&[0, 0, 6]).sum(), Some(poly(&[0, 1, -3, 2])));
    assert_eq!(Poly::monomial(Zp::new(3).unwrap(), 2).sum(), None);
}

#[test]
fn vietas_formulas() {
    let from_roots = |roots: &[i64]| Poly::from_roots(Q, &numbers(roots));
    assert_eq!(from_roots(&[1, -1]), poly(&[-1, 0, 1]));
    assert_eq!(from_roots(&[-1, -1, -1]), poly(&[1, 3, 3, 1]));
    assert_eq!(from_roots(&[-1, -2, -3]), poly(&[6, 11, 6, 1]));
    assert_eq!(from_roots(&[-1, -2, -3, -4, -5]), poly(&[120, 274, 225, 85, 15, 1]));
    // The leading coefficient multiplies the other two; the chapter divides by it.
    assert_eq!(from_roots(&[-2, -3]).scaled(&Q.integer(2)), poly(&[12, 10, 2]));
    let wilkinson = from_roots(&(1..=20).collect::<Vec<_>>());
    assert_eq!(wilkinson.coefficients()[17..], numbers(&[-1256850, 20615, -210, 1]));
    assert_eq!(
        wilkinson.coefficients()[..2],
        numbers(&[2432902008176640000, -8752948036761600000])
    );
}
