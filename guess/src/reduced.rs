//! Tables modulo a prime, where every search takes place, and the way back to Q.

use ffield::{BigRational, BoxError, Echelon, Field, Kernel, Probes, Q, Sampler, Values, Zp};
use univariate::Poly;

use crate::error::Error;
use crate::point::Point;

/// Enough for coefficients of a million bits.
const MOST_PRIMES: usize = 20_000;

/// The points modulo a prime.
pub(crate) struct Reduced {
    pub(crate) zp: Zp,
    /// For each variable, its value at each point.
    pub(crate) nodes: Vec<Vec<u64>>,
    pub(crate) values: Vec<u64>,
}

impl Reduced {
    /// `None` if the prime divides a denominator, or confuses two nodes of a single variable.
    pub(crate) fn new(zp: Zp, points: &[&Point]) -> Option<Self> {
        let reduce = |number: &BigRational| match number.is_integer() {
            true => Some(zp.big_integer(number.numer())),
            false => zp.rational(number),
        };
        let column = |variable| points.iter().map(|point| reduce(&point.node[variable])).collect();
        let nodes: Vec<Vec<u64>> = (0..points[0].node.len()).map(column).collect::<Option<_>>()?;
        let values = points.iter().map(|point| reduce(&point.value)).collect::<Option<_>>()?;
        let is_faithful = nodes.len() > 1 || distinct(&nodes[0]) == points.len();
        is_faithful.then_some(Self { zp, nodes, values })
    }

    /// The points modulo a fresh random prime, so that no table can be made to deceive it.
    pub(crate) fn random(points: &[&Point]) -> Self {
        let mut sampler = Sampler::new(engine::Options::default().seed_or_fresh());
        loop {
            if let Some(reduced) = Self::new(sampler.smooth_prime(Kernel::PRIME_BITS), points) {
                return reduced;
            }
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.values.len()
    }

    pub(crate) fn select(&self, indices: &[usize]) -> Self {
        let pick = |column: &Vec<u64>| indices.iter().map(|&index| column[index]).collect();
        Self {
            zp: self.zp,
            nodes: self.nodes.iter().map(pick).collect(),
            values: pick(&self.values),
        }
    }

    pub(crate) fn probes(&self) -> Probes {
        Probes::from_columns(self.zp, self.len(), self.nodes.clone())
    }
}

/// How many different numbers there are.
pub(crate) fn distinct(numbers: &[u64]) -> usize {
    let mut sorted = numbers.to_vec();
    sorted.sort_unstable();
    sorted.dedup();
    sorted.len()
}

/// Whether each equation follows from the others, given that their solutions form one line.
///
/// An equation that does not is met by a parameter of its own, and would be met whatever its value
/// was. Counting equations and unknowns misses that when a system falls into parts.
pub(crate) fn is_each_implied(
    zp: Zp,
    unknowns: usize,
    equations: impl Iterator<Item = Vec<u64>>,
) -> bool {
    let mut echelon = Echelon::new(zp, unknowns);
    // For each equation of the basis, whether a later one has depended on it.
    let mut is_implied = Vec::new();
    for equation in equations {
        let Some(relation) = echelon.add(&equation) else {
            is_implied.push(false);
            continue;
        };
        is_implied
            .iter_mut()
            .zip(relation)
            .for_each(|(known, multiplier)| *known |= multiplier != 0);
        if is_implied.len() + 1 == unknowns && !is_implied.contains(&false) {
            return true;
        }
    }
    false
}

/// The `count` coprime integers whose ratios `image` gives for the points modulo any prime. One
/// entry of the image, the same for all primes, must be 1, and that integer is positive.
///
/// The image is handed to the engine as the coefficients of a polynomial, so that choosing primes,
/// surviving unlucky ones and checking at fresh ones are all the engine's.
pub(crate) fn lift(
    points: &[&Point],
    count: usize,
    image: impl Fn(&Reduced) -> Option<Vec<u64>> + Sync,
) -> Result<Vec<BigRational>, Error> {
    let mut latest: Option<(Zp, Option<Poly<Zp>>)> = None;
    let mut oracle = |probes: &Probes| -> Result<Values, BoxError> {
        let zp = *probes.field();
        latest.take_if(|(earlier, _)| *earlier != zp);
        let (_, poly) = latest.get_or_insert_with(|| {
            let found = Reduced::new(zp, points).and_then(|reduced| image(&reduced));
            (zp, found.filter(|found| found.len() == count).map(|found| Poly::new(zp, found)))
        });
        let mut values = Values::new(probes.len(), 1);
        match poly {
            Some(poly) => {
                let found = zp.horner(poly.coefficients(), probes.column(0));
                values.column_mut(0).copy_from_slice(&found);
            }
            None => (0..probes.len()).for_each(|index| values.set(index, None)),
        }
        Ok(values)
    };
    let mut options = engine::Options::default();
    options.threads = Some(1);
    options.max_degree = options.max_degree.max(2 * count);
    options.max_primes = MOST_PRIMES;
    options.max_probes = u64::MAX;
    let found = engine::reconstruct_with(&mut oracle, 1, 1, &options);
    let found = found.map_err(|error| Error::Lifting(error.to_string()))?;
    let mut integers = vec![Q.zero(); count];
    for (exponents, coefficient) in found.functions[0].numerator().terms() {
        integers[exponents[0] as usize] = coefficient.clone();
    }
    Ok(integers)
}
