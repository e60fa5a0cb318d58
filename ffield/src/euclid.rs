use num_integer::Integer;
use num_traits::Signed;

/// Every step of the extended Euclidean algorithm on integers `a` and `b`.
///
/// Row `i` satisfies `a * s[i] + b * t[i] = remainders[i]`. The last remainder is zero.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct EuclidTable<T> {
    /// `quotients[i]` is `remainders[i] / remainders[i + 1]`, rounded towards zero.
    pub quotients: Vec<T>,
    /// `a`, `b`, and the remainders that follow.
    pub remainders: Vec<T>,
    /// The cofactors of `a`.
    pub s: Vec<T>,
    /// The cofactors of `b`.
    pub t: Vec<T>,
}

impl<T: Integer + Signed + Clone> EuclidTable<T> {
    /// Runs the algorithm.
    ///
    /// # Panics
    /// With machine integers, as their own arithmetic does, if an argument is the type's least value.
    pub fn new(a: T, b: T) -> Self {
        let mut table = Self {
            quotients: Vec::new(),
            remainders: vec![a, b],
            s: vec![T::one(), T::zero()],
            t: vec![T::zero(), T::one()],
        };
        let mut i = 0;
        while !table.remainders[i + 1].is_zero() {
            let quotient = table.remainders[i].clone() / table.remainders[i + 1].clone();
            for column in [&mut table.remainders, &mut table.s, &mut table.t] {
                column.push(column[i].clone() - quotient.clone() * column[i + 1].clone());
            }
            table.quotients.push(quotient);
            i += 1;
        }
        table
    }
}

/// `(g, s, t)` with `a * s + b * t = g`, the non-negative greatest common divisor.
///
/// ```
/// assert_eq!(ffield::ex_gcd(46, 240), (2, 47, -9));
/// ```
///
/// # Panics
/// With machine integers, as their own arithmetic does, if an argument is the type's least value.
pub fn ex_gcd<T: Integer + Signed + Clone>(a: T, b: T) -> (T, T, T) {
    let found = a.extended_gcd(&b);
    (found.gcd, found.x, found.y)
}
