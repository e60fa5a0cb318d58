use univariate::{Poly, Q};

use super::Algebraic;

/// Every real algebraic number once, by Cantor's height of its minimal polynomial: the degree plus
/// the sum of the coefficients' absolute values, minus one.
///
/// ```
/// let first: Vec<String> = factor::real::algebraic_numbers().take(7).map(|x| x.decimal(1)).collect();
/// assert_eq!(first, ["0.0", "1.0", "-1.0", "2.0", "-2.0", "0.5", "-0.5"]);
/// ```
pub fn algebraic_numbers() -> impl Iterator<Item = Algebraic> {
    let shapes =
        (1i64..).flat_map(|height| (1..=height).map(move |degree| (degree, height + 1 - degree)));
    let polys = shapes.flat_map(|(degree, weight)| {
        (1..=weight).flat_map(move |leading| {
            let lower = with_weight(degree, weight - leading).into_iter();
            lower.map(move |lower| Poly::from_integers(Q, &[&lower[..], &[leading]].concat()))
        })
    });
    polys.flat_map(|poly| {
        super::roots(&poly)
            .into_iter()
            .map(|(root, _)| root)
            .filter(move |root| root.minimal_polynomial() == poly)
    })
}

/// All lists of `count` integers whose absolute values sum to `weight`.
fn with_weight(count: i64, weight: i64) -> Vec<Vec<i64>> {
    if count == 0 {
        return if weight == 0 { vec![Vec::new()] } else { Vec::new() };
    }
    let ending_in = |last: i64| {
        with_weight(count - 1, weight - last.abs())
            .into_iter()
            .map(move |rest| [rest, vec![last]].concat())
    };
    (-weight..=weight).flat_map(ending_in).collect()
}
