use ffield::{BlackBox, Sampler, Zp};
use multivariate::{Prober, RationalFunction};
use sparse::Factors;

use crate::error::Setback;
use crate::monitor::Monitor;
use crate::run::{ATTEMPTS, Asker};
use crate::source::{Answers, Source};
use crate::{Error, Method, Options, Reconstruction};

/// Random points of a smaller field are special too often.
pub(crate) const LEAST_BITS: u32 = 24;
/// A wrong result passes the check with a chance of at most 2 to minus this.
const CONFIDENCE: f64 = 80.0;

/// Reconstructs every output modulo one prime, which must be at least 2^23.
pub fn reconstruct_modulo(
    black_box: &dyn BlackBox,
    zp: Zp,
    options: &Options,
) -> Result<Reconstruction<Zp>, Error> {
    if zp.modulus().ilog2() + 1 < LEAST_BITS {
        return Err(Error::Unusable(format!(
            "the modulus {} is too small for random probes; it must exceed 2^23",
            zp.modulus()
        )));
    }
    if options.primes.as_ref().is_some_and(|primes| !primes.contains(&zp.modulus())) {
        let cause = format!("the modulus {} is not in the list of primes", zp.modulus());
        return Err(Error::Unusable(cause));
    }
    if options.apart.is_some() {
        return Err(Error::Unusable("partial fractions are over Q, and take no modulus".into()));
    }
    let monitor = Monitor::new(options, black_box.variables(), black_box.outputs());
    let source = Source::new(Answers::BlackBox(black_box), &monitor);
    let (functions, statistics) = source.drive(|source| interpolate(source, zp))?;
    let factored =
        |function| options.factored.then(|| crate::apart::factored::modular(function))?;
    Ok(Reconstruction {
        factored: functions.iter().map(factored).collect(),
        apart: Vec::new(),
        functions,
        statistics,
    })
}

fn interpolate(source: &mut Source<'_>, zp: Zp) -> Result<Vec<RationalFunction<Zp>>, Error> {
    // Factors with small integer coefficients mean nothing in one prime field.
    let method = match source.options.method {
        Method::Auto => Method::Zippel,
        method => method,
    };
    let outputs: Vec<usize> = (0..source.outputs).collect();
    let factors = Factors::default();
    let mut sampler = Sampler::new(source.statistics.seed);
    let mut failure = Error::Inconsistent(ATTEMPTS);
    source.statistics.primes = vec![zp.modulus()];
    source.monitor.update(|progress| progress.prime = 1);
    for _ in 0..ATTEMPTS {
        let outcome =
            Asker::new(source, &outputs, &factors).probing(zp, sampler.word(), |prober| {
                let (_, functions) = method.run(prober)?;
                checked(prober, functions)
            });
        match outcome {
            Ok(functions) => {
                source.monitor.update(|progress| progress.finished = outputs.len());
                return Ok(functions);
            }
            Err(error) => match Setback::or_fatal(error)? {
                Setback::Undefined => failure = Error::Undefined,
                Setback::Unlucky => {}
            },
        }
    }
    Err(failure)
}

fn checked(
    prober: &mut Prober<'_>,
    functions: Vec<RationalFunction<Zp>>,
) -> Result<Vec<RationalFunction<Zp>>, multivariate::Error> {
    let degree = functions
        .iter()
        .map(|f| f.numerator().degree() + f.denominator().degree())
        .max()
        .unwrap_or(0);
    let bits_a_point = (prober.field().modulus() as f64 / (2 * degree + 2) as f64).log2().max(1.0);
    for _ in 0..(CONFIDENCE / bits_a_point).ceil() as usize {
        let (point, values) = prober.sample()?;
        if functions
            .iter()
            .zip(values)
            .any(|(function, value)| function.eval(&point) != Some(value))
        {
            return Err(multivariate::Error::Inconsistent);
        }
    }
    Ok(functions)
}
