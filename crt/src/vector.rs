use ffield::{Field, Zp};
use num_bigint::BigInt;
use num_traits::{One, Zero};

use crate::{Error, Residue};

/// Numbers known modulo one growing product of primes.
///
/// ```
/// use crt::{Residues, Zp};
///
/// let zp = Zp::new(1_000_000_007)?;
/// let mut residues = Residues::new(2);
/// residues.extend(&zp, &[zp.div(1, 6).unwrap(), zp.div(5, 4).unwrap()])?;
/// assert_eq!(residues.common_denominator(10), Some((vec![2.into(), 15.into()], 12.into())));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Residues {
    /// Representatives of least absolute value, so that a small integer stays short.
    values: Vec<BigInt>,
    modulus: BigInt,
}

impl Residues {
    /// `count` numbers of which nothing is known yet.
    pub fn new(count: usize) -> Self {
        Self { values: vec![BigInt::zero(); count], modulus: BigInt::one() }
    }

    /// The product of the primes so far.
    pub fn modulus(&self) -> &BigInt {
        &self.modulus
    }

    /// The representatives of least absolute value.
    pub fn signed(&self) -> &[BigInt] {
        &self.values
    }

    /// One of the numbers.
    ///
    /// # Panics
    /// If there is no such number.
    pub fn get(&self, index: usize) -> Residue {
        Residue::reduced(&self.values[index], self.modulus.clone())
    }

    /// Adds every number's residue modulo one more prime.
    pub fn extend(&mut self, zp: &Zp, residues: &[u64]) -> Result<(), Error> {
        if residues.len() != self.values.len() {
            return Err(Error::Length { expected: self.values.len(), found: residues.len() });
        }
        let inverse = zp.inv(zp.big_integer(&self.modulus));
        let inverse = inverse.ok_or(Error::RepeatedPrime(zp.modulus()))?;
        let modulus = &self.modulus * zp.modulus();
        for (value, &residue) in self.values.iter_mut().zip(residues) {
            let digit = zp.mul(zp.sub(zp.reduce(residue), zp.big_integer(value)), inverse);
            if digit != 0 {
                *value += &self.modulus * zp.signed(digit);
                // Only the digits of 2 are not symmetric about zero.
                if zp.modulus() == 2 && &*value * 2 > modulus {
                    *value -= &modulus;
                }
            }
        }
        self.modulus = modulus;
        Ok(())
    }

    /// Forgets the numbers whose index `keep` refuses.
    pub fn retain(&mut self, mut keep: impl FnMut(usize) -> bool) {
        let mut indices = 0..;
        self.values.retain(|_| indices.next().is_some_and(&mut keep));
    }

    /// Integer numerators over the least common denominator, once the modulus shows each number
    /// with the `confidence` of [`Residue::max_quotient`].
    ///
    /// A denominator found for one number is taken out of the rest, so most need only be small as
    /// integers, which takes fewer primes and no Euclidean algorithm.
    pub fn common_denominator(&self, confidence: u32) -> Option<(Vec<BigInt>, BigInt)> {
        let mut denominator = BigInt::one();
        let mut numerators: Vec<Option<BigInt>> = vec![None; self.values.len()];
        loop {
            let mut grew = false;
            for index in 0..self.values.len() {
                if numerators[index].is_some() {
                    continue;
                }
                let scaled = &self.values[index] * &denominator;
                let scaled = Residue::reduced(&scaled, self.modulus.clone());
                let integer = scaled.signed();
                if integer.bits() + u64::from(confidence) + 1 < self.modulus.bits() {
                    numerators[index] = Some(integer);
                } else if let Some(fraction) = scaled.max_quotient(confidence) {
                    let (numerator, factor) = fraction.into_raw();
                    numerators.iter_mut().flatten().for_each(|known| *known *= &factor);
                    (numerators[index], denominator, grew) =
                        (Some(numerator), denominator * factor, true);
                }
            }
            if !grew {
                return Some((numerators.into_iter().collect::<Option<_>>()?, denominator));
            }
        }
    }
}
