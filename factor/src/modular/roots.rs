use ffield::Sampler;
use univariate::{Modulus, Poly, Zp};

use super::cofactor;
use crate::linear_root;

/// The distinct roots, ascending. The zero polynomial gets none.
pub fn roots(poly: &Poly<Zp>) -> Vec<u64> {
    let zp = *poly.field();
    let Some(modulus) = (!poly.is_constant()).then(|| Modulus::new(poly)).flatten() else {
        return Vec::new();
    };
    let x = Poly::monomial(zp, 1);
    all_roots(poly.gcd(&(&modulus.pow(&x, zp.modulus()) - &x)))
}

/// The roots of a product of distinct linear factors, ascending.
pub(super) fn all_roots(product: Poly<Zp>) -> Vec<u64> {
    let zp = *product.field();
    // In so small a field, trying all is quicker than splitting.
    if zp.modulus() < 64 {
        return (0..zp.modulus()).filter(|x| product.eval(x) == 0).collect();
    }
    let mut pending = vec![product];
    let mut splitter = Splitter::new(zp);
    let mut roots = Vec::new();
    while let Some(product) = pending.pop() {
        match linear_root(&product) {
            Some(root) => roots.push(root),
            None => splitter.split_afresh(product, &mut pending),
        }
    }
    roots.sort_unstable();
    roots
}

/// Parts roots r by the value of (r + a)^((p − 1)/2^k), one bit of its logarithm at a time. If a
/// high power of two divides p − 1, one long exponentiation thus serves k levels of splitting.
struct Splitter {
    zp: Zp,
    sampler: Sampler,
    /// An element of order 2^`depth`, for the largest depth there is.
    root_of_unity: u64,
    depth: u32,
}

impl Splitter {
    fn new(zp: Zp) -> Self {
        let order = zp.modulus() - 1;
        let non_square = (2..).find(|&g| zp.pow(g, order / 2) != 1).unwrap_or(1);
        let depth = order.trailing_zeros();
        Self {
            zp,
            sampler: Sampler::new(0),
            root_of_unity: zp.pow(non_square, order >> depth),
            depth,
        }
    }

    fn split_afresh(&mut self, product: Poly<Zp>, parts: &mut Vec<Poly<Zp>>) {
        let (Some(degree @ 1..), Some(modulus)) = (product.degree(), Modulus::new(&product)) else {
            return;
        };
        let levels = self.depth.min(degree.ilog2() + 3);
        let shifted = Poly::new(self.zp, vec![self.sampler.unit(&self.zp), 1]);
        let power = modulus.pow(&shifted, (self.zp.modulus() - 1) >> levels);
        self.split(product, &power, levels, parts);
    }

    /// `power` is a 2^`levels`-th root of unity at the roots of `product`, but for one it may be zero.
    fn split(&self, product: Poly<Zp>, power: &Poly<Zp>, levels: u32, parts: &mut Vec<Poly<Zp>>) {
        let worth_splitting = levels > 0 && product.degree() > Some(1);
        let Some(modulus) = worth_splitting.then(|| Modulus::new(&product)).flatten() else {
            return parts.push(product);
        };
        let power = modulus.reduce(power);
        let even = product.gcd(&(&modulus.pow(&power, 1 << (levels - 1)) - &power.pow(0)));
        let turn = self.zp.pow(self.root_of_unity, 1 << (self.depth - levels));
        self.split(cofactor(&product, &even), &power.scaled(&turn), levels - 1, parts);
        self.split(even, &power, levels - 1, parts);
    }
}
