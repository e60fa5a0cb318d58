//! Functions that are built first and then hidden in an oracle.
#![allow(dead_code, unreachable_pub, reason = "each test file uses a part")]

use ffield::Sampler;
use sparse::*;

pub type Function = RationalFunction<Zp>;

pub fn zp() -> Zp {
    Sampler::new(0).smooth_prime(50)
}

pub fn random_over(
    zp: Zp,
    sampler: &mut Sampler,
    variables: usize,
    degree: u64,
    terms: usize,
) -> Polynomial<Zp> {
    let mut term = |_| {
        let exponents: Vec<u32> =
            (0..variables).map(|_| sampler.below(degree + 1) as u32).collect();
        (exponents, sampler.unit(&zp))
    };
    Polynomial::new(zp, variables, (0..terms).map(&mut term))
}

pub fn random(
    sampler: &mut Sampler,
    variables: usize,
    degree: u64,
    terms: usize,
) -> Polynomial<Zp> {
    random_over(zp(), sampler, variables, degree, terms)
}

/// A quotient in lowest terms: the denominator has a constant term and random coefficients.
pub fn quotient_over(
    zp: Zp,
    sampler: &mut Sampler,
    variables: usize,
    degree: u64,
    terms: [usize; 2],
) -> Function {
    let one = Polynomial::constant(zp, variables, 1);
    let below = &random_over(zp, sampler, variables, degree, terms[1]) + &one;
    over(random_over(zp, sampler, variables, degree, terms[0]), below)
}

pub fn quotient(
    sampler: &mut Sampler,
    variables: usize,
    degree: u64,
    terms: [usize; 2],
) -> Function {
    quotient_over(zp(), sampler, variables, degree, terms)
}

pub fn over(numerator: Polynomial<Zp>, denominator: Polynomial<Zp>) -> Function {
    RationalFunction::new(numerator, denominator).unwrap().normalized()
}

/// A sum such as `1 + -2*a*b^3`, in the variables a, b, c, ….
pub fn parse(zp: Zp, variables: usize, sum: &str) -> Polynomial<Zp> {
    let term = |text: &str| {
        let mut exponents = vec![0; variables];
        let mut coefficient = 1;
        for factor in text.trim().split('*') {
            let (base, power) = factor.split_once('^').unwrap_or((factor, "1"));
            match base.parse() {
                Ok(number) => coefficient = zp.integer(number),
                Err(_) => {
                    exponents[usize::from(base.as_bytes()[0] - b'a')] = power.parse().unwrap()
                }
            }
        }
        (exponents, coefficient)
    };
    Polynomial::new(zp, variables, sum.split('+').map(term))
}

pub fn power(base: &Polynomial<Zp>, exponent: usize) -> Polynomial<Zp> {
    let one = Polynomial::constant(*base.field(), base.variables(), 1);
    (0..exponent).fold(one, |product, _| &product * base)
}

pub fn coefficients(function: &Function) -> Vec<u64> {
    [function.numerator().coefficients(), function.denominator().coefficients()].concat()
}

/// [`hybrid`], with the factors multiplied in again.
pub fn expanded_hybrid(prober: &mut Prober) -> Result<Vec<Function>, Error> {
    let zp = prober.field();
    let (factors, rests) = hybrid(prober)?;
    let expand = |(output, rest): (usize, Function)| {
        let mut sides = rest.into_parts();
        for (factor, exponent) in factors.of(output) {
            let image = factor.coefficients().iter().map(|c| zp.rational(c).unwrap());
            let image = factor.with_coefficients(zp, image);
            let side = &mut sides[usize::from(exponent < 0)];
            *side = &*side * &power(&image, exponent.unsigned_abs() as usize);
        }
        let [numerator, denominator] = sides;
        over(numerator, denominator)
    };
    Ok(rests.into_iter().enumerate().map(expand).collect())
}

/// What a method asked for.
#[derive(Clone, Debug, Default)]
pub struct Bill {
    pub probes: usize,
    pub rounds: usize,
    /// The probes times the outputs that each was for.
    pub values: usize,
    /// A hash of all points, in their order and their rounds.
    pub fingerprint: u64,
    pub outlooks: Vec<Outlook>,
}

/// An oracle that keeps a bill.
pub struct Hidden<'a> {
    pub functions: &'a [Function],
    /// One point in this many fails, unless it is 0.
    pub failing: u64,
    /// The probe with this number, from 1, gets wrong values.
    pub wrong: usize,
    pub settings: Settings,
    pub bill: Bill,
}

impl<'a> Hidden<'a> {
    pub fn new(functions: &'a [Function]) -> Self {
        Self {
            functions,
            failing: 0,
            wrong: 0,
            settings: Settings::default(),
            bill: Bill::default(),
        }
    }

    pub fn run<T>(&mut self, method: impl FnOnce(&mut Prober) -> T) -> T {
        let first = self.functions[0].numerator();
        let outputs = self.functions.len();
        let settings = self.settings.clone();
        self.bill = Bill::default();
        method(&mut Prober::new(self, *first.field(), first.variables(), outputs).with(settings))
    }
}

impl Oracle for Hidden<'_> {
    fn ask(&mut self, probes: &Probes) -> Result<Values, BoxError> {
        self.ask_some(probes, &Vec::from_iter(0..self.functions.len()))
    }

    fn ask_some(&mut self, probes: &Probes, wanted: &[usize]) -> Result<Values, BoxError> {
        let zp = probes.field();
        let mut values = Values::new(probes.len(), wanted.len());
        for index in 0..probes.len() {
            let point = probes.point(index);
            self.bill.probes += 1;
            let mix = |hash: u64, x: &u64| (hash ^ x).wrapping_mul(0x100_0000_01b3).rotate_left(23);
            self.bill.fingerprint = point.iter().fold(self.bill.fingerprint, mix);
            let error = u64::from(self.bill.probes == self.wrong);
            let value = |&output: &usize| Some(zp.add(self.functions[output].eval(&point)?, error));
            let row: Option<Vec<u64>> = wanted.iter().map(value).collect();
            let bits = point.iter().fold(1, |bits, x| bits ^ x);
            let fails = self.failing > 0 && bits.is_multiple_of(self.failing);
            values.set(index, row.as_deref().filter(|_| !fails));
        }
        self.bill.rounds += 1;
        self.bill.values += probes.len() * wanted.len();
        self.bill.fingerprint = self.bill.fingerprint.wrapping_add(1);
        Ok(values)
    }

    fn expect(&mut self, outlook: Outlook) {
        self.bill.outlooks.push(outlook);
    }
}

/// The result and the number of probes. One point in `failing` fails, unless that is 0.
pub fn run<T>(
    functions: &[Function],
    failing: u64,
    method: impl Fn(&mut Prober) -> Result<T, Error>,
) -> (T, usize) {
    let mut hidden = Hidden { failing, ..Hidden::new(functions) };
    (hidden.run(method).unwrap(), hidden.bill.probes)
}
