use ffield::Q;
use num_bigint::BigInt;
use num_traits::Zero;

use crate::Poly;

/// The numeral of `n` as a polynomial: its coefficients are the digits, and its value at `base` is
/// `n`. A negative number has negative digits. `None` if the base is below 2.
///
/// ```
/// assert_eq!(univariate::digits(&170.into(), 16).unwrap().to_string(), "10+10*x");
/// ```
pub fn digits(n: &BigInt, base: u64) -> Option<Poly<Q>> {
    let quotients = std::iter::successors(Some(n.clone()), |rest| Some(rest / base.max(2)));
    let digits = quotients.take_while(|rest| !rest.is_zero()).map(|rest| (rest % base).into());
    (base >= 2).then(|| Poly::new(Q, digits.collect()))
}
