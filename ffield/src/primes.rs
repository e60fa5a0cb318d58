use crate::Zp;

/// The prime fields with p ≥ `start`, ascending, up to 2^63.
pub fn primes_from(start: u64) -> impl Iterator<Item = Zp> {
    (start..Zp::LIMIT).filter_map(|n| Zp::new(n).ok())
}

/// The prime fields with p < `end`, descending.
pub fn primes_below(end: u64) -> impl Iterator<Item = Zp> {
    (2..end.min(Zp::LIMIT)).rev().filter_map(|n| Zp::new(n).ok())
}
