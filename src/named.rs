//! A job's settings by the names of the command's flags, for callers in other languages.

use std::str::FromStr;

use engine::Method;
use ffield::Zp;

use crate::{Error, Guessing, Input, Job, Normalization, parse_names};

impl Job {
    /// Sets what the command's flag `--name value` sets. `_` may stand for `-`, a switch takes `true` or
    /// `false`, `primes` takes the list itself, and what may be repeated adds to the earlier values.
    ///
    /// ```
    /// let mut job = ratrec::Job::default();
    /// job.set("set", "d=4-2*eps")?;
    /// job.set("series", "eps:0")?;
    /// assert_eq!(job.simplify("1/(d-4)")?.to_string(), "eps^(-1)*((-1)/(2));\n");
    /// assert!(job.set("threads", "many").is_err());
    /// # Ok::<(), ratrec::Error>(())
    /// ```
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), Error> {
        self.set_or_say(&name.replace('-', "_"), value)
            .map_err(|cause| refused(name, value, &cause))
    }

    fn set_or_say(&mut self, name: &str, value: &str) -> Result<(), String> {
        let names = || parse_names(value).map_err(|error| error.to_string());
        match name {
            "vars" => self.variables = Some(names()?),
            "set" => self.symbolic.set.push(value.into()),
            "series" => self.symbolic.series.extend(series(value)?),
            "from" => {
                self.symbolic.from =
                    value.parse::<expr::Dialect>().map_err(|error| error.to_string())?
            }
            "insert" => self.symbolic.insert = self.symbolic.insert.clone().and(Input::file(value)),
            "collect" => self.symbolic.collect.extend(names()?),
            "imaginary" => self.symbolic.imaginary = Some(value.into()),
            "nested" => self.symbolic.nested = switch(value)?,
            "apart" => self.apart = Some(names()?),
            "modulus" => self.modulus = Some(prime(value)?),
            "checkpoint" => self.checkpoint = Some(value.into()),
            "normalize" => self.normalization = normalization(value)?,
            "encoding" => self.encoding = Some(value.into()),
            "factored" => self.options.factored = switch(value)?,
            "few_rounds" => self.options.few_rounds = switch(value)?,
            "method" => self.options.method = method(value)?,
            "seed" => self.options.seed = Some(number(value)?),
            "threads" => self.options.threads = Some(threads(value)?),
            "prime_bits" => self.options.prime_bits = Some(number(value)?),
            "primes" => self.options.primes = Some(primes(value)?),
            "max_degree" => self.options.max_degree = number(value)?,
            "max_primes" => self.options.max_primes = number(value)?,
            "max_probes" => self.options.max_probes = number(value)?,
            "max_memory" => {
                self.options.max_memory = Some(number::<u64>(value)?.saturating_mul(1 << 20));
            }
            "max_input" => self.max_input = Some(number(value)?),
            "max_nesting" => self.limits.nesting = number(value)?,
            "max_exponent" => self.limits.exponent = number(value)?,
            "max_variables" => self.limits.variables = number(value)?,
            _ => return Err("there is no such option".into()),
        }
        Ok(())
    }
}

impl Guessing {
    /// As [`Job::set`], for the flags that only `guess` has.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), Error> {
        self.set_or_say(name, value).map_err(|cause| refused(name, value, &cause))
    }

    fn set_or_say(&mut self, name: &str, value: &str) -> Result<(), String> {
        let cells = value.split(',').map(str::trim);
        match name {
            "next" => self.next = number(value)?,
            "at" => self.at.push(
                cells.map(guess::number).collect::<Option<_>>().ok_or("expected exact numbers")?,
            ),
            "explain" => self.explain = switch(value)?,
            "outliers" => self.options.outliers = number(value)?,
            "interpolate" => self.options.interpolate = switch(value)?,
            "columns" => self.hints.columns = cells.map(String::from).collect(),
            "sequence" => self.hints.sequence = switch(value)?,
            "sideways" => self.hints.sideways = switch(value)?,
            "exact" => self.hints.exact = switch(value)?,
            "decimal" if value == "point" => self.hints.decimal = Some(guess::Decimal::Point),
            "decimal" if value == "comma" => self.hints.decimal = Some(guess::Decimal::Comma),
            "decimal" => return Err("expected point or comma".into()),
            _ => return Err("there is no such option".into()),
        }
        Ok(())
    }
}

fn refused(name: &str, value: &str, cause: &str) -> Error {
    Error::input(format!("the option {name}={value:.60}: {cause}"))
}

fn number<T: FromStr>(text: &str) -> Result<T, String> {
    text.trim().parse().map_err(|_| "expected a whole number that is not too large".into())
}

fn switch(text: &str) -> Result<bool, String> {
    text.parse().map_err(|_| "expected true or false".into())
}

fn threads(text: &str) -> Result<usize, String> {
    Some(number(text)?)
        .filter(|count| (1..=4096).contains(count))
        .ok_or("expected 1 to 4096".into())
}

fn prime(text: &str) -> Result<Zp, String> {
    Zp::new(number(text)?).map_err(|error| error.to_string())
}

fn primes(text: &str) -> Result<Vec<u64>, String> {
    crate::input::split_list(text).map(|item| Ok(prime(item)?.modulus())).collect()
}

/// A name may have commas in its brackets, so the list is split at its colons.
fn series(text: &str) -> Result<Vec<(String, i64)>, &'static str> {
    const EXPECTED: &str = "expected names with orders, such as eps:2 or eps:2,x:0";
    let mut orders = Vec::new();
    let mut rest = Some(text);
    while let Some(text) = rest {
        let (name, after) = text.split_once(':').ok_or(EXPECTED)?;
        let (order, later) = after.split_once(',').unzip();
        let order: i32 = order.unwrap_or(after).trim().parse().or(Err(EXPECTED))?;
        orders.push((expr::Graph::name_of(name).ok_or(EXPECTED)?, order.into()));
        rest = later;
    }
    Ok(orders)
}

fn normalization(text: &str) -> Result<Normalization, String> {
    match text {
        "integer" => Ok(Normalization::Integer),
        "lowest" => Ok(Normalization::Lowest),
        _ => Err("expected integer or lowest".into()),
    }
}

fn method(text: &str) -> Result<Method, String> {
    let names: Vec<&str> = Method::ALL.iter().map(|method| method.name()).collect();
    let found = Method::ALL.iter().find(|method| method.name() == text);
    found.copied().ok_or_else(|| format!("expected one of {}", names.join(", ")))
}
