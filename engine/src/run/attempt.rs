//! One attempt, from new points and primes, at the outputs that are not finished.

use apart::Interpolated;
use ffield::Zp;
use multivariate::{Error, Plan, RationalFunction};
use rayon::prelude::*;
use sparse::Factors;

use super::Run;
use super::lifting::Open;
use crate::lift::Lift;
use crate::{Method, Stage};

/// After this many attempts, the default method does without its factors and leaps. They save
/// probes, but must not be able to fail an output for ever.
const ATTEMPTS_WITH_SHORTCUTS: usize = 2;

impl Run<'_, '_> {
    /// Finds the terms of `outputs` and lifts them. Those that go wrong are left unfinished.
    pub(super) fn attempt(&mut self, number: usize, mut outputs: Vec<usize>) -> Result<(), Error> {
        let plan = self.source.plan;

        // The witnesses come first, as they show at no further cost which outputs are equal. From
        // here on, `outputs` has one of each kind.
        let mut witnesses = Vec::new();
        if plan >= Plan::V2 {
            witnesses = self.witnesses(&outputs)?;
            outputs = self.delivery.merge_equal(&outputs, &witnesses);
        }

        // The first prime gives each output's small factors, and the terms of its rest.
        // In the first attempt, it may give partial fractions instead.
        let zp = self.next_prime(Stage::Terms, None)?;
        let method = self.method_for(number);
        let options = self.source.options;
        let may_take_apart =
            number == 0 && plan >= Plan::V2 && method == Method::Auto && !options.few_rounds;
        let found = self.probing(zp, &outputs, &Factors::default(), |prober| {
            if may_take_apart {
                return apart::interpolate(prober, options.apart.as_ref());
            }
            method.run(prober).map(|(factors, shapes)| Interpolated::Whole(factors, shapes))
        })?;
        let (factors, shapes) = match found {
            Interpolated::Whole(factors, shapes) => (factors, shapes),
            Interpolated::Apart(skeleton, numerators) => {
                return self.lift_apart(&outputs, &skeleton, numerators, &witnesses);
            }
        };
        let open = self.start_lifts(zp, &outputs, &factors, shapes)?;

        if plan == Plan::V1 {
            witnesses = self.witnesses(&outputs)?;
        }
        self.lift_all(open, &outputs, &factors, &witnesses)
    }

    fn method_for(&self, attempt: usize) -> Method {
        let is_plain = self.source.plan >= Plan::V2 && attempt >= ATTEMPTS_WITH_SHORTCUTS;
        match self.source.options.method {
            Method::Auto if is_plain => Method::Zippel,
            method => method,
        }
    }

    /// Starts to lift the shapes that are right at one more point modulo their own prime. No further
    /// prime is spent on the others.
    fn start_lifts(
        &mut self,
        zp: Zp,
        outputs: &[usize],
        factors: &Factors,
        shapes: Vec<RationalFunction<Zp>>,
    ) -> Result<Vec<Open>, Error> {
        let (point, values) = self.probing(zp, outputs, factors, |prober| prober.sample())?;
        let plan = self.source.plan;
        let start = |(index, shape): (usize, RationalFunction<Zp>)| {
            let fits = shape.eval(&point) == Some(values[index]);
            fits.then(|| Open::new(outputs[index], index, Lift::new(shape, plan)))
        };
        Ok(shapes.into_par_iter().enumerate().filter_map(start).collect())
    }
}
