//! Products and exact quotients, on monomials that are packed in one integer.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::hash::Hash;
use std::ops::{AddAssign, Mul, Neg};

use ffield::{BigInt, Field};
use num_traits::{ToPrimitive, Zero};
use rustc_hash::FxHashMap;

use crate::Polynomial;

/// Each term of a factor costs one merge with the whole sum so far. Beyond this many terms, a hash
/// table and one sort are cheaper.
const MOST_MERGES: usize = 16;

/// A monomial as one integer: minus its degree, and below that a bit field for each exponent. Keys
/// add when monomials multiply, and they descend as the terms of a [`Polynomial`] ascend.
pub(crate) trait Key: Clone + Ord + Hash + From<i64> {
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn appended(self, width: u32, field: u64) -> Self;
    fn field(&self, shift: u32, width: u32) -> u32;
    fn shares_a_bit_with(&self, mask: &Self) -> bool;
}

macro_rules! key {
    ($integer:ty) => {
        impl Key for $integer {
            #[inline]
            fn plus(&self, other: &Self) -> Self {
                self + other
            }

            #[inline]
            fn minus(&self, other: &Self) -> Self {
                self - other
            }

            #[inline]
            fn appended(self, width: u32, field: u64) -> Self {
                (self << width) + Self::from(field)
            }

            #[inline]
            fn field(&self, shift: u32, width: u32) -> u32 {
                let field = (self >> shift) & Self::from((1u64 << width) - 1);
                field.to_u32().expect("an exponent exceeds 2^32 - 1")
            }

            #[inline]
            fn shares_a_bit_with(&self, mask: &Self) -> bool {
                !(self & mask).is_zero()
            }
        }
    };
}
key!(i128);
key!(BigInt);

/// What products need of coefficients.
pub(crate) trait Arithmetic {
    type Number: Clone;
    fn zero(&self) -> Self::Number;
    fn is_zero(&self, a: &Self::Number) -> bool;
    fn negated(&self, a: Self::Number) -> Self::Number;
    fn add_product(&self, sum: &mut Self::Number, a: &Self::Number, b: &Self::Number);
}

/// The arithmetic of a field.
pub(crate) struct In<'a, F>(pub(crate) &'a F);

impl<F: Field> Arithmetic for In<'_, F> {
    type Number = F::Elem;

    fn zero(&self) -> F::Elem {
        self.0.zero()
    }

    fn is_zero(&self, a: &F::Elem) -> bool {
        self.0.is_zero(a)
    }

    fn negated(&self, a: F::Elem) -> F::Elem {
        self.0.neg(&a)
    }

    fn add_product(&self, sum: &mut F::Elem, a: &F::Elem, b: &F::Elem) {
        *sum = self.0.add(sum, &self.0.mul(a, b));
    }
}

/// The arithmetic of an integer type. The caller rules out overflow.
pub(crate) struct Integers<N>(pub(crate) std::marker::PhantomData<N>);

impl<N> Arithmetic for Integers<N>
where
    N: Clone + Zero + AddAssign + Neg<Output = N>,
    for<'a> &'a N: Mul<&'a N, Output = N>,
{
    type Number = N;

    fn zero(&self) -> N {
        N::zero()
    }

    fn is_zero(&self, a: &N) -> bool {
        a.is_zero()
    }

    fn negated(&self, a: N) -> N {
        -a
    }

    fn add_product(&self, sum: &mut N, a: &N, b: &N) {
        *sum += a * b;
    }
}

/// Terms by ascending key, so the highest comes first.
pub(crate) type Terms<K, N> = Vec<(K, N)>;

/// The layout of the keys.
#[derive(Clone, Copy)]
pub(crate) struct Packing {
    variables: usize,
    /// The bits of a field. The top one stays clear, unless a subtraction has borrowed from it.
    width: u32,
}

impl Packing {
    /// Room for all monomials up to a total degree.
    pub(crate) fn new(variables: usize, degree: u64) -> Self {
        Self { variables, width: degree.max(1).ilog2() + 2 }
    }

    /// Whether `i128` can be the key.
    pub(crate) fn is_narrow(self) -> bool {
        (self.variables + 1) * self.width as usize <= 127
    }

    pub(crate) fn pack<K: Key, F: Field, N>(
        self,
        polynomial: &Polynomial<F>,
        convert: impl Fn(&F::Elem) -> N,
    ) -> Terms<K, N> {
        let key = |exponents: &[u32]| {
            let degree: i64 = exponents.iter().map(|&e| i64::from(e)).sum();
            exponents.iter().fold(K::from(-degree), |key, &e| key.appended(self.width, e.into()))
        };
        polynomial.terms().rev().map(|(exponents, c)| (key(exponents), convert(c))).collect()
    }

    pub(crate) fn unpack<K: Key, F: Field, N>(
        self,
        field: F,
        terms: Terms<K, N>,
        convert: impl Fn(N) -> F::Elem,
    ) -> Polynomial<F> {
        let mut polynomial = Polynomial::with_capacity(field, self.variables, terms.len());
        let mut exponents = vec![0; self.variables];
        for (key, c) in terms.into_iter().rev() {
            for (exponent, place) in exponents.iter_mut().rev().zip(0..) {
                *exponent = key.field(place * self.width, self.width);
            }
            polynomial.push(&exponents, convert(c));
        }
        polynomial
    }

    /// The top bit of each field. A difference of keys is a monomial if it has none of them.
    fn borrow_bits<K: Key>(self) -> K {
        let top = 1 << (self.width - 1);
        (0..self.variables).fold(K::from(0), |bits, _| bits.appended(self.width, top))
    }
}

pub(crate) fn product<K: Key, A: Arithmetic>(
    ring: &A,
    a: &[(K, A::Number)],
    b: &[(K, A::Number)],
) -> Terms<K, A::Number> {
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    if short.len() <= MOST_MERGES {
        return short.iter().fold(Vec::new(), |sum, term| plus_multiple(ring, sum, term, long));
    }
    let mut sums: FxHashMap<K, A::Number> = FxHashMap::default();
    for (shift, multiplier) in short {
        for (key, c) in long {
            let sum = sums.entry(key.plus(shift)).or_insert_with(|| ring.zero());
            ring.add_product(sum, c, multiplier);
        }
    }
    let mut terms: Vec<_> = sums.into_iter().filter(|(_, c)| !ring.is_zero(c)).collect();
    terms.sort_unstable_by(|a, b| a.0.cmp(&b.0));
    terms
}

/// `sum` plus one term times `terms`. A monomial factor keeps the order, so this merges.
fn plus_multiple<K: Key, A: Arithmetic>(
    ring: &A,
    sum: Terms<K, A::Number>,
    (shift, multiplier): &(K, A::Number),
    terms: &[(K, A::Number)],
) -> Terms<K, A::Number> {
    let mut merged = Vec::with_capacity(sum.len() + terms.len());
    let mut earlier = sum.into_iter().peekable();
    for (key, c) in terms {
        let key = key.plus(shift);
        while let Some(term) = earlier.next_if(|term| term.0 < key) {
            merged.push(term);
        }
        let mut total = earlier.next_if(|term| term.0 == key).map_or_else(|| ring.zero(), |t| t.1);
        ring.add_product(&mut total, c, multiplier);
        if !ring.is_zero(&total) {
            merged.push((key, total));
        }
    }
    merged.extend(earlier);
    merged
}

/// The exact quotient, by Johnson's heap division. `over_leading` divides a coefficient by the
/// divisor's first, and ends the division by returning `None`.
///
/// Each later term of the divisor walks along the quotient as that grows. The heap holds the key of
/// each walker's next product, so that the terms of the remainder appear in order and are never stored.
pub(crate) fn quotient<K: Key, A: Arithmetic>(
    ring: &A,
    packing: Packing,
    dividend: Terms<K, A::Number>,
    divisor: &[(K, A::Number)],
    over_leading: impl Fn(A::Number) -> Option<A::Number>,
) -> Option<Terms<K, A::Number>> {
    let ((leading, _), later) = divisor.split_first()?;
    let negated: Vec<A::Number> = later.iter().map(|(_, c)| ring.negated(c.clone())).collect();
    let borrow_bits: K = packing.borrow_bits();
    let mut quotient: Terms<K, A::Number> = Vec::with_capacity(dividend.len());
    let mut dividend = dividend.into_iter().peekable();
    let mut positions = vec![0; later.len()];
    let mut heap: BinaryHeap<Reverse<(K, usize)>> = BinaryHeap::new();
    // The walkers that have reached the end of the quotient so far.
    let mut waiting: Vec<usize> = (0..later.len()).collect();
    loop {
        let is_next = |term: &(K, _)| heap.peek().is_none_or(|Reverse(top)| term.0 <= top.0);
        let (key, mut rest) = match (dividend.next_if(is_next), heap.peek()) {
            (Some(term), _) => term,
            (None, Some(Reverse((key, _)))) => (key.clone(), ring.zero()),
            (None, None) => return Some(quotient),
        };
        while let Some(mut top) = heap.peek_mut().filter(|top| top.0.0 == key) {
            let walker = top.0.1;
            ring.add_product(&mut rest, &negated[walker], &quotient[positions[walker]].1);
            positions[walker] += 1;
            if let Some((next, _)) = quotient.get(positions[walker]) {
                top.0.0 = next.plus(&later[walker].0);
            } else {
                PeekMut::pop(top);
                waiting.push(walker);
            }
        }
        if ring.is_zero(&rest) {
            continue;
        }
        let key = key.minus(leading);
        if key.shares_a_bit_with(&borrow_bits) {
            return None;
        }
        heap.extend(waiting.drain(..).map(|walker| Reverse((key.plus(&later[walker].0), walker))));
        quotient.push((key, over_leading(rest)?));
    }
}
