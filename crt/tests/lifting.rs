//! Residues, fractions and relations against worked examples and searches.

use crt::*;
use ffield::{Field, Q, Sampler, primes_from};
use num_integer::Integer;
use quickcheck::{Gen, QuickCheck};

fn image(q: &BigRational, zp: Zp) -> Residue {
    Residue::new(zp.rational(q).unwrap(), zp.modulus()).unwrap()
}

fn combined(q: &BigRational, primes: usize) -> Residue {
    primes_from(1 << 60)
        .take(primes)
        .map(|zp| image(q, zp))
        .reduce(|a, b| a.combine(&b).unwrap())
        .unwrap()
}

#[test]
fn the_notes_examples() {
    for (value, p) in [(34, 101), (69, 103), (36, 107)] {
        assert_eq!(Residue::new(value, p).unwrap().wang(), Some(Q.fraction(1, 3)));
    }
    for (q, start) in [(Q.fraction(10, 19), 10_000), (Q.fraction(331, 739), 1_092_243)] {
        assert_eq!(three_agree(primes_from(start).map(|zp| image(&q, zp))), Some(q));
    }
}

#[test]
fn the_notes_bound_is_ambiguous_and_wangs_is_not() {
    // 9/8 and -4/9 both have r², s² ≤ 113, and the same residue.
    let zp = Zp::new(113).unwrap();
    let residue = image(&Q.fraction(9, 8), zp);
    assert_eq!(residue, image(&Q.fraction(-4, 9), zp));
    assert_eq!(residue.wang(), None);
    // Euclid's algorithm stops at the pair (2, -2), which is not in lowest terms.
    assert_eq!(Residue::new(5, 12).unwrap().wang(), None);
}

#[test]
fn wang_agrees_with_a_search() {
    for modulus in 3..200i64 {
        let bound = ((modulus - 1) / 2).isqrt();
        for value in 0..modulus {
            let pairs = (1..=bound).flat_map(|s| (-bound..=bound).map(move |r| (r, s)));
            let mut found = pairs.filter(|(r, s)| r.gcd(s) == 1 && (s * value - r) % modulus == 0);
            let expected = found.next().map(|(r, s)| Q.fraction(r, s));
            assert_eq!(Residue::new(value, modulus).unwrap().wang(), expected);
        }
    }
}

#[test]
fn moduli_may_share_factors() {
    let combine = |a, m, b, n| Residue::new(a, m).unwrap().combine(&Residue::new(b, n).unwrap());
    assert_eq!(combine(5, 6, 3, 4), Residue::new(11, 12));
    assert_eq!(combine(5, 12, 1, 4), Residue::new(5, 12));
    assert_eq!(combine(5, 6, 2, 4), Err(Error::Contradiction(2.into())));
    assert_eq!(Residue::new(1, 0), Err(Error::Modulus(0.into())));
}

#[test]
fn long_fractions_come_back() {
    fn property(r: Vec<u8>, s: Vec<u8>) -> bool {
        let (r, s) = (BigInt::from_signed_bytes_le(&r), BigInt::from_signed_bytes_le(&s) * 2 + 1);
        let q = BigRational::new(r.clone(), s);
        let (r_bits, s_bits) = (q.numer().bits() as usize, q.denom().bits() as usize);
        combined(&q, (r_bits + s_bits + 40) / 60 + 1).max_quotient(20).as_ref() == Some(&q)
            && combined(&q, r_bits.max(s_bits) / 30 + 1).wang().as_ref() == Some(&q)
            && gcd(&(&r * q.denom()), &(&r * 6)) == (&r * q.denom()).gcd(&(&r * 6))
    }
    QuickCheck::new().rng(Gen::from_size_and_seed(200, 1)).quickcheck(property as fn(_, _) -> _);
}

#[test]
fn random_residues_are_no_fractions() {
    let mut sampler = Sampler::new(1);
    let zp = sampler.prime(62);
    for value in sampler.units(&zp, 1000) {
        assert_eq!(Residue::new(value, zp.modulus()).unwrap().max_quotient(20), None);
    }
}

#[test]
fn wrong_residues_are_outvoted() {
    for q in [Q.fraction(-123_456_789, 987_654_323), Q.zero()] {
        let mut residues: Vec<_> = primes_from(1 << 30).take(10).map(|zp| image(&q, zp)).collect();
        for wrong in [2, 7] {
            residues[wrong] = Residue::new(42, residues[wrong].modulus().clone()).unwrap();
        }
        assert_eq!(outvote(&residues, 20), Ok(Some((q, vec![2, 7]))));
    }
}

#[test]
fn a_common_denominator_needs_fewer_primes() {
    let (numerator, denominator) = (BigInt::from(3).pow(120), BigInt::from(7).pow(60));
    let vector = [numerator.clone(), 1.into()].map(|n| BigRational::new(n, denominator.clone()));
    let mut residues = Residues::new(2);
    for zp in primes_from(1 << 60).take(4) {
        assert_eq!(residues.common_denominator(20), None);
        residues.extend(&zp, &vector.each_ref().map(|q| zp.rational(q).unwrap())).unwrap();
        assert_eq!(residues.extend(&zp, &[0, 0]), Err(Error::RepeatedPrime(zp.modulus())));
    }
    assert_eq!(residues.get(0).max_quotient(20), None);
    assert_eq!(residues.common_denominator(20), Some((vec![numerator, 1.into()], denominator)));
}

#[test]
fn small_relations_are_found() {
    let mut sampler = Sampler::new(3);
    let relation = [1, -2, 0, 0, 1, 1, -1, 0, 2, 0, 0, 1, 0, 0, -1];
    for (bits, count) in [(50, 1), (63, 1), (31, 2), (50, 3)] {
        let zp = sampler.prime(bits);
        let mut condition = |_| {
            let mut values = sampler.units(&zp, 14);
            values.push(zp.dot(&values, &relation.map(|c| zp.integer(c))));
            values
        };
        let conditions: Vec<_> = (0..count).map(&mut condition).collect();
        assert_eq!(small_relation(&zp, &conditions).unwrap(), relation);
    }
}

#[test]
fn several_numbers_show_their_denominator_early() {
    for (power, primes) in [(24, 1), (150, 5), (1000, 31)] {
        let denominator = BigInt::from(3).pow(power);
        let mut sampler = Sampler::new(4);
        let mut numerator =
            |_| (0..power * 3 / 2).fold(BigInt::from(1), |n, _| n * 2 + sampler.below(2));
        let fractions = (0..8).map(|i| BigRational::new(numerator(i), denominator.clone()));
        let residues: Vec<Residue> = fractions.map(|q| combined(&q, primes)).collect();
        assert!(residues.iter().all(|residue| residue.max_quotient(10).is_none()));
        let mut values: Vec<BigInt> = residues.iter().map(Residue::signed).collect();
        assert_eq!(shared_denominator(&values, residues[0].modulus(), 20), Some(denominator));
        values.iter_mut().for_each(|value| *value = value.pow(3) % residues[0].modulus());
        assert_eq!(shared_denominator(&values, residues[0].modulus(), 20), None);
    }
}
