//! Rational roots, from roots modulo a prime and without the other factors.

use crt::Residue;
use num_bigint::BigInt;
use num_traits::Zero;
use univariate::{BigRational, Field, Poly, Zp};

use super::deflation::exact_root;
use super::hensel::PrimePower;
use crate::integer::{IntPoly, log2, working_prime};
use crate::modular;
use crate::watch::report;

fn linear(root: &BigRational) -> IntPoly {
    IntPoly(vec![-root.numer(), root.denom().clone()])
}

/// The rational roots of a primitive squarefree polynomial, and its quotient by their factors.
pub(crate) fn split_off_roots(poly: &IntPoly) -> (Vec<BigRational>, IntPoly) {
    let mut roots = Vec::new();
    let mut rest = poly.clone();
    if rest.0[0].is_zero() {
        rest.0.remove(0);
        roots.push(BigRational::zero());
    }
    let (step, deflated) = rest.deflated();
    for power in candidates(&deflated) {
        let ends = exact_root(power.numer(), step).zip(exact_root(power.denom(), step));
        let Some(root) = ends.map(BigRational::from) else { continue };
        let mirrored = step.is_multiple_of(2).then(|| -&root);
        for root in mirrored.into_iter().chain([root]) {
            if let Some(quotient) = rest.div_exact(&linear(&root)) {
                rest = quotient;
                roots.push(root);
            }
        }
    }
    (roots, rest)
}

/// Every rational root, and hardly ever another number.
fn candidates(poly: &IntPoly) -> Vec<BigRational> {
    if let [constant, leading] = &poly.0[..] {
        return vec![BigRational::new_raw(-constant, leading.clone())];
    }
    report(format_args!("looking for rational roots"));
    let simple_roots = |zp: Zp| {
        let image = Some(poly.over(zp)).filter(|image| image.degree() == Some(poly.degree()))?;
        let roots = modular::roots(&image);
        let slopes = zp.horner(image.derivative().coefficients(), &roots);
        (!slopes.contains(&0)).then_some((zp, roots))
    };
    let mut primes = (0..).map(working_prime);
    let (zp, mut open) = primes.find_map(simple_roots).expect("the primes are endless");
    let witness: Poly<Zp> = poly.over(primes.next().expect("the primes are endless"));
    let passes = |root: &BigRational| {
        witness.field().rational(root).is_none_or(|image| witness.eval(&image) == 0)
    };

    // A root times the leading coefficient is an integer of at most this many bits.
    let most_bits = log2(&poly.leading()) + poly.log_root_bound();
    let mut open: Vec<BigInt> = open.drain(..).map(BigInt::from).collect();
    let mut ring = PrimePower::new(zp, 1);
    let mut found = Vec::new();
    while !open.is_empty() {
        if log2(&ring.modulus) > most_bits + 2.0 {
            let leading = ring.big_integer(&poly.leading());
            let fraction =
                |root| BigRational::new(ring.signed(&ring.mul(root, &leading)), poly.leading());
            found.extend(open.iter().map(fraction).filter(passes));
            break;
        }
        // Most roots are short fractions, and show long before that.
        open.retain(|root| {
            let residue = Residue::new(root.clone(), (*ring.modulus).clone()).ok();
            let fraction = residue.and_then(|residue| residue.wang()).filter(passes);
            let exact = fraction.filter(|fraction| poly.div_exact(&linear(fraction)).is_some());
            exact.map(|fraction| found.push(fraction)).is_none()
        });
        ring = PrimePower::new(zp, 2 * ring.exponent);
        let image = poly.over(ring.clone());
        let derivative = image.derivative();
        for root in &mut open {
            let newton_step = ring.div(&image.eval(root), &derivative.eval(root));
            *root = ring.sub(root, &newton_step.unwrap_or_default());
        }
    }
    found
}
