use ffield::BoxError;

/// Why there is no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The black box could not go on.
    #[error(transparent)]
    BlackBox(BoxError),
    /// Nearly every point failed, modulo several primes.
    #[error("the black box fails at every point tried; does it divide by zero?")]
    Undefined,
    /// [`Options::max_degree`](crate::Options::max_degree) was reached.
    #[error(
        "the values fit no rational function within the degree limit of {0}: the black box is not rational, gives wrong values, or needs a higher limit"
    )]
    DegreeLimit(usize),
    /// [`Options::max_primes`](crate::Options::max_primes) was reached.
    #[error(
        "the coefficients are not known within the limit of {0} primes: they are not rational, or need a higher limit"
    )]
    PrimeLimit(usize),
    /// [`Options::max_probes`](crate::Options::max_probes) was reached.
    #[error("the limit of {0} probes is not enough")]
    ProbeLimit(u64),
    /// A method for polynomials met a denominator.
    #[error("the function is not a polynomial, and this method finds only polynomials")]
    NotPolynomial,
    /// Several independent attempts failed their checks.
    #[error(
        "no result passed its check in {0} attempts: the black box gives wrong or varying values"
    )]
    Inconsistent(usize),
    /// The options or the modulus cannot be used.
    #[error("{0}")]
    Unusable(String),
    /// [`Options::cancel`](crate::Options::cancel) was used.
    #[error("the run was cancelled")]
    Cancelled,
    /// [`Options::max_memory`](crate::Options::max_memory), this many bytes, was reached.
    #[error("the limit of {} MB of memory is not enough", .0.div_ceil(1 << 20))]
    MemoryLimit(u64),
    /// The list in [`Options::primes`](crate::Options::primes) is too short.
    #[error(
        "the list of primes is too short: it has {given}, the check takes {for_check}, and that leaves too few for the coefficients"
    )]
    #[non_exhaustive]
    TooFewPrimes {
        /// The distinct primes in the list.
        given: usize,
        /// How many primes the check keeps for itself.
        for_check: usize,
    },
    /// The function that takes the finished outputs gave this error.
    #[error(transparent)]
    Callback(BoxError),
}

impl Error {
    /// Wraps the error so that it passes through a method, for [`Setback::or_fatal`] to unwrap.
    pub(crate) fn through_method(self) -> multivariate::Error {
        multivariate::Error::Oracle(self.into())
    }
}

/// What a method's error means for the run.
pub(crate) enum Setback {
    /// Another prime or other points may cure it.
    Unlucky,
    Undefined,
}

impl Setback {
    pub(crate) fn or_fatal(error: multivariate::Error) -> Result<Self, Error> {
        use multivariate::Error as Cause;
        match error {
            Cause::Undefined => Ok(Self::Undefined),
            Cause::Oracle(error) => Err(error.downcast().map_or_else(Error::BlackBox, |own| *own)),
            Cause::DegreeLimit(limit) => Err(Error::DegreeLimit(limit)),
            Cause::NotPolynomial => Err(Error::NotPolynomial),
            Cause::RoughPrime => Err(Error::Unusable(error.to_string())),
            _ => Ok(Self::Unlucky),
        }
    }
}
