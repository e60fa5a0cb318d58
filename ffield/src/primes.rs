use crate::Zp;

/// The prime fields with p ≥ `start`, ascending, up to 2^63.
///
/// ```
/// let primes: Vec<u64> = ffield::primes_from(10).take(3).map(|zp| zp.modulus()).collect();
/// assert_eq!(primes, [11, 13, 17]);
/// ```
pub fn primes_from(start: u64) -> impl Iterator<Item = Zp> {
    (start..Zp::LIMIT).filter_map(|n| Zp::new(n).ok())
}

/// The prime fields with p < `end`, descending.
///
/// ```
/// let largest = ffield::primes_below(1 << 63).next().unwrap();
/// assert_eq!(largest.modulus(), (1 << 63) - 25);
/// ```
pub fn primes_below(end: u64) -> impl Iterator<Item = Zp> {
    (2..end.min(Zp::LIMIT)).rev().filter_map(|n| Zp::new(n).ok())
}
