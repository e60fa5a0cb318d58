use ffield::{BlackBox, Probes, Sampler, Zp};
use multivariate::{Prober, RationalFunction};

use crate::error::Setback;
use crate::run::ATTEMPTS;
use crate::source::{Answers, Source};
use crate::{Error, Method, Options, Reconstruction};

/// Random points of a smaller field are special too often.
const LEAST_BITS: u32 = 24;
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
    let (variables, outputs) =
        (black_box.variables(), (0..black_box.outputs()).collect::<Vec<usize>>());
    // Factors with small integer coefficients mean nothing in one prime field.
    let method = if options.method == Method::Auto { Method::Zippel } else { options.method };
    let source = Source::new(Answers::BlackBox(black_box), variables, outputs.len(), options);
    let (functions, statistics) = source.drive(|source| {
        let (mut sampler, mut last) =
            (Sampler::new(source.statistics.seed), Error::Inconsistent(ATTEMPTS));
        (source.statistics.primes, source.progress.prime) = (vec![zp.modulus()], 1);
        let mut oracle = |probes: &Probes| source.ask(probes, &outputs);
        for _ in 0..ATTEMPTS {
            let mut prober = Prober::new(&mut oracle, zp, variables, outputs.len())
                .with(options.settings(sampler.word()));
            match method.run(&mut prober).and_then(|(_, functions)| checked(&mut prober, functions))
            {
                Ok(functions) => return Ok(functions),
                Err(error) => {
                    if matches!(Setback::or_fatal(error)?, Setback::Undefined) {
                        last = Error::Undefined;
                    }
                }
            }
        }
        Err(last)
    })?;
    Ok(Reconstruction { factored: vec![None; functions.len()], functions, statistics })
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
