//! Gcds. The gcd of two lines is lifted as a factor of a random combination of the polynomials, in
//! which it is coprime to its cofactor (Moses and Yun's EZ-GCD, with sparse lifting).

use multivariate::Polynomial;
use univariate::Poly;

use super::finite::Finite;
use super::interpolation::{Draft, interpolate};
use super::view::{View, lines};
use super::{Attempt, Domain, dense_size, persist, with_exponents, without_monomial};
use crate::modular::cofactor;

pub(super) fn gcd<F: Domain>(a: &Polynomial<F>, b: &Polynomial<F>) -> Polynomial<F> {
    if a.is_empty() || b.is_empty() {
        let other = if a.is_empty() { b } else { a };
        return if other.is_empty() { other.clone() } else { F::normalized(other).1 };
    }
    let [(a_monomial, a), (b_monomial, b)] = [a, b].map(|p| without_monomial(F::normalized(p).1));
    let [short, long] = if a.degree() <= b.degree() { [&a, &b] } else { [&b, &a] };
    let divides = |divisor: &Polynomial<F>, multiple: &Polynomial<F>| {
        divisor.is_constant() || F::over_all(multiple, &[divisor]).is_some()
    };
    let gcd = if short.is_constant() {
        short.clone()
    } else {
        persist(|attempt| {
            let gcd = F::propose_gcd([short, long], attempt)?;
            [short, long].into_iter().all(|p| *p == gcd || divides(&gcd, p)).then_some(gcd)
        })
    };
    with_exponents(&gcd, |variable, e| e + a_monomial[variable].min(b_monomial[variable]))
}

/// Two polynomials on the lines through one random point.
pub(super) struct Crossing<'a, F: Finite> {
    pair: [&'a Polynomial<F>; 2],
    point: Vec<u64>,
    lines: [Vec<Poly<F>>; 2],
    /// The gcd along each variable. The true gcd has at most its degree, and nearly always just that.
    common: Vec<Poly<F>>,
}

fn degrees_of<F: Finite>(lines: &[Poly<F>]) -> Vec<usize> {
    lines.iter().map(|line| line.degree().unwrap_or(0)).collect()
}

impl<'a, F: Finite> Crossing<'a, F> {
    pub(super) fn new(pair: [&'a Polynomial<F>; 2], attempt: &mut Attempt) -> Option<Self> {
        let point = pair[0].field().random_units(&mut attempt.sampler, pair[0].variables());
        let lines = [lines(pair[0], &point)?, lines(pair[1], &point)?];
        let common = lines[0].iter().zip(&lines[1]).map(|(a, b)| a.gcd(b)).collect();
        Some(Self { pair, point, lines, common })
    }

    /// Which of the two, if any, has the degrees of the gcd.
    pub(super) fn divisor(&self) -> Option<usize> {
        self.lines.iter().position(|lines| degrees_of(lines) == degrees_of(&self.common))
    }

    /// A polynomial that is a constant times the gcd if it divides both.
    pub(super) fn gcd(&self, attempt: &mut Attempt) -> Option<Polynomial<F>> {
        let bounds = degrees_of(&self.common);
        if bounds.iter().all(|&bound| bound == 0) {
            return Some(self.pair[0].pow(0));
        }
        if let Some(index) = self.divisor() {
            return Some(self.pair[index].clone());
        }
        let gcd = match self.small_cofactor() {
            Some((index, main, line)) => {
                let cofactor = self.lift(self.pair[index], main, &line, attempt)?;
                let rest = self.pair[index].div_exact(&cofactor)?;
                Crossing::new([&rest, self.pair[1 - index]], attempt)?.gcd(attempt)?
            }
            None => self.lift_gcd(&bounds, attempt)?,
        };
        gcd.degrees().iter().map(|&degree| degree as usize).eq(bounds).then_some(gcd)
    }

    /// A cofactor that is cheaper to lift than the gcd: whose it is, a main variable and its line.
    fn small_cofactor(&self) -> Option<(usize, usize, Poly<F>)> {
        let mut best = None;
        let mut least_size = dense_size(degrees_of(&self.common));
        for (index, lines) in self.lines.iter().enumerate() {
            let mut cofactors: Vec<Poly<F>> =
                lines.iter().zip(&self.common).map(|(line, gcd)| cofactor(line, gcd)).collect();
            let size = dense_size(degrees_of(&cofactors));
            let main = (0..cofactors.len()).max_by_key(|&variable| cofactors[variable].degree())?;
            if size < least_size && cofactors[main].gcd(&self.common[main]).is_constant() {
                least_size = size;
                best = Some((index, main, cofactors.swap_remove(main).monic()));
            }
        }
        best
    }

    fn lift_gcd(&self, bounds: &[usize], attempt: &mut Attempt) -> Option<Polynomial<F>> {
        let [a, b] = self.pair;
        // A high degree in the main variable spreads the terms over many short systems.
        let main = (0..bounds.len()).max_by_key(|&variable| bounds[variable])?;
        let random = a.field().random_units(&mut attempt.sampler, 3);
        let primitive =
            self.lift(&(a + &b.scaled(&random[0])), main, &self.common[main], attempt)?;
        if primitive.degrees().iter().zip(bounds).all(|(&degree, &bound)| degree as usize >= bound)
        {
            return Some(primitive);
        }
        // What is missing is free of the main variable, and all that two unrelated slices share.
        let slices = [a.at(main, &random[1]), b.at(main, &random[2])];
        Some(&primitive * &Crossing::new(slices.each_ref(), attempt)?.gcd(attempt)?)
    }

    /// The factor of `multiple` that has this line and no factor that is free of `main`.
    fn lift(
        &self,
        multiple: &Polynomial<F>,
        main: usize,
        line: &Poly<F>,
        attempt: &mut Attempt,
    ) -> Option<Polynomial<F>> {
        let mut view = View::new(multiple, main, self.point.clone())?;
        let draft = Draft::new(&mut view, line, 1, attempt)?;
        Some(interpolate(&mut view, vec![draft], attempt)?.pop()?.0)
    }
}
