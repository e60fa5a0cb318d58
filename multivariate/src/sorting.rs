//! Puts the terms of a polynomial in their order.

use crate::polynomial::total;
use crate::threads;

/// The indices of the `count` monomials in `exponents`, in the order of terms.
pub(crate) fn order(exponents: &[u32], count: usize) -> Vec<usize> {
    let variables = exponents.len() / count.max(1);
    let monomial = |term: usize| &exponents[term * variables..][..variables];
    let bits_of = |largest: u64| largest.max(1).ilog2() + 1;
    let bits = bits_of(exponents.iter().fold(0, |all, &exponent| all | exponent).into());

    // The degree and then the complements of so many exponents, as one integer that sorts as they do.
    let key = |term: usize, packed: usize| {
        let exponents = monomial(term);
        exponents.iter().take(packed).fold(u128::from(total(exponents)), |key, &exponent| {
            (key << bits) | ((1 << bits) - 1 - u128::from(exponent))
        })
    };

    // Mostly one word holds all of that, and the index too.
    let index_bits = bits_of(count as u64);
    let key_bits = (variables + 1) * bits as usize + bits_of(variables as u64) as usize;
    if key_bits + index_bits as usize <= 64 {
        let word = |term: usize| (key(term, variables) as u64) << index_bits | term as u64;
        let mut words = threads::each(count, word);
        threads::sort(&mut words, u64::cmp);
        return words.into_iter().map(|word| (word & ((1 << index_bits) - 1)) as usize).collect();
    }
    // The start of the key still decides nearly every comparison.
    let mut keys = threads::each(count, |term| (key(term, (88 / bits) as usize), term));
    threads::sort(&mut keys, |a, b| a.0.cmp(&b.0).then_with(|| monomial(b.1).cmp(monomial(a.1))));
    keys.into_iter().map(|key| key.1).collect()
}
