//! The finite fields that random points come from: a prime field, or an extension of a small one.

use std::sync::Arc;

use ffield::Sampler;
use univariate::{BigInt, Field, Modulus, Poly, Zp};

use crate::modular::{self, cofactor};

pub(super) trait Finite: Field<Elem = u64> {
    fn random(&self, sampler: &mut Sampler) -> u64;

    /// The monic irreducible factors of a monic squarefree polynomial.
    fn irreducible_factors(poly: Poly<Self>, sampler: &mut Sampler) -> Vec<Poly<Self>>;

    fn random_units(&self, sampler: &mut Sampler, count: usize) -> Vec<u64> {
        std::iter::repeat_with(|| self.random(sampler)).filter(|&a| a != 0).take(count).collect()
    }
}

impl Finite for Zp {
    fn random(&self, sampler: &mut Sampler) -> u64 {
        sampler.below(self.modulus())
    }

    fn irreducible_factors(poly: Poly<Self>, _: &mut Sampler) -> Vec<Poly<Self>> {
        modular::split_squarefree(&poly, usize::MAX)
    }
}

/// The field of p^k elements. An element is a polynomial of degree below k with its coefficients, or
/// *digits*, packed in one word. So the elements of Zp stand for themselves.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Extension {
    zp: Zp,
    /// The bits of a digit.
    width: u32,
    /// The digits of t^k, where t generates the field.
    wrap: Arc<[u64]>,
}

/// The bits of a word that digits may take. Their products can then be summed without overflow.
const PACKED_BITS: usize = 60;

impl Extension {
    /// A field of at least 2^`bits` elements, or the largest that fits a word. `None` if that is Zp.
    pub(super) fn with_bits(zp: Zp, bits: u32, sampler: &mut Sampler) -> Option<Self> {
        let width = (zp.modulus() - 1).ilog2() + 1;
        let wanted = (f64::from(bits) / (zp.modulus() as f64).log2()).ceil() as usize;
        let degree = Some(wanted.min(PACKED_BITS / width as usize)).filter(|&k| k > 1)?;
        loop {
            let wrap: Vec<u64> = (0..degree).map(|_| zp.random(sampler)).collect();
            if modular::is_irreducible(
                &(&Poly::monomial(zp, degree) - &Poly::new(zp, wrap.clone())),
            ) {
                return Some(Self { zp, width, wrap: wrap.into() });
            }
        }
    }

    fn degree(&self) -> usize {
        self.wrap.len()
    }

    fn size(&self) -> u64 {
        self.zp.modulus().pow(self.degree() as u32)
    }

    fn digits(&self, a: u64) -> impl Iterator<Item = u64> + Clone + use<> {
        let width = self.width;
        (0..self.degree() as u32).map(move |place| a >> (place * width) & ((1 << width) - 1))
    }

    fn pack(&self, digits: impl Iterator<Item = u64>) -> u64 {
        digits.zip(0..).map(|(digit, place)| digit << (place * self.width)).sum()
    }

    /// Cantor and Zassenhaus's splitting of a product of factors of one `degree`.
    fn split(&self, product: Poly<Self>, degree: usize, sampler: &mut Sampler) -> Vec<Poly<Self>> {
        let size = product.degree().unwrap_or(0);
        let Some(modulus) = Modulus::new(&product).filter(|_| size > degree) else {
            return if size == 0 { Vec::new() } else { vec![product] };
        };
        // The trace down to Zp is a random constant modulo each factor.
        let p = self.zp.modulus();
        let random = Poly::new(self.clone(), (0..size).map(|_| self.random(sampler)).collect());
        let trace = (1..degree * self.degree())
            .fold(random.clone(), |sum, _| &modulus.pow(&sum, p) + &random);
        let part = product.gcd(&(&modulus.pow(&trace, p / 2) - &trace.pow(0)));
        [cofactor(&product, &part), part].map(|half| self.split(half, degree, sampler)).concat()
    }
}

impl Field for Extension {
    type Elem = u64;

    fn characteristic(&self) -> u64 {
        self.zp.modulus()
    }

    fn zero(&self) -> u64 {
        0
    }

    fn integer(&self, n: i64) -> u64 {
        self.zp.integer(n)
    }

    fn big_integer(&self, n: &BigInt) -> u64 {
        self.zp.big_integer(n)
    }

    fn add(&self, &a: &u64, &b: &u64) -> u64 {
        if self.width == 1 {
            return a ^ b;
        }
        self.pack(self.digits(a).zip(self.digits(b)).map(|(a, b)| self.zp.add(a, b)))
    }

    fn sub(&self, &a: &u64, &b: &u64) -> u64 {
        if self.width == 1 {
            return a ^ b;
        }
        self.pack(self.digits(a).zip(self.digits(b)).map(|(a, b)| self.zp.sub(a, b)))
    }

    fn mul(&self, &a: &u64, &b: &u64) -> u64 {
        if a <= 1 || b <= 1 {
            return a * b;
        }
        let degree = self.degree();
        let mut sums = [0; 2 * PACKED_BITS];
        for (shift, a) in self.digits(a).enumerate().filter(|(_, a)| *a != 0) {
            sums[shift..].iter_mut().zip(self.digits(b)).for_each(|(sum, b)| *sum += a * b);
        }
        for shift in (0..degree - 1).rev() {
            let top = self.zp.reduce(sums[shift + degree]);
            sums[shift..].iter_mut().zip(&*self.wrap).for_each(|(sum, wrap)| *sum += top * wrap);
        }
        self.pack(sums[..degree].iter().map(|&sum| self.zp.reduce(sum)))
    }

    fn inv(&self, a: &u64) -> Option<u64> {
        (*a != 0).then(|| self.pow(a, self.size() - 2))
    }
}

impl Finite for Extension {
    fn random(&self, sampler: &mut Sampler) -> u64 {
        self.pack((0..self.degree()).map(|_| self.zp.random(sampler)))
    }

    /// The factors of degree d are those that divide x^(q^d) − x and are not yet found.
    fn irreducible_factors(poly: Poly<Self>, sampler: &mut Sampler) -> Vec<Poly<Self>> {
        let field = poly.field().clone();
        let x = Poly::monomial(field.clone(), 1);
        let mut power = x.clone();
        let mut rest = poly;
        let mut factors = Vec::new();
        for degree in 1.. {
            let Some(modulus) = Modulus::new(&rest).filter(|_| rest.degree() >= Some(2 * degree))
            else {
                break;
            };
            power = modulus.pow(&power, field.size());
            let product = rest.gcd(&(&power - &x));
            rest = cofactor(&rest, &product);
            factors.extend(field.split(product, degree, sampler));
        }
        factors.extend((!rest.is_constant()).then_some(rest));
        factors
    }
}
