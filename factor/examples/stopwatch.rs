//! Times gcds and factorizations for `bench-suite/peers/flint_factors.py`.
//!
//! A line of input is `MODULUS VARIABLES; TERMS` to factor, or `MODULUS VARIABLES; TERMS; TERMS` for a
//! gcd, with modulus 0 for Q. A term is its coefficient and its exponents, all parted by blanks. A
//! line of output is `SECONDS; MULTIPLICITY TERMS; …`, with the least seconds of several runs.

use std::error::Error;
use std::fmt::Display;
use std::time::Instant;

use factor::several::{self, Coefficients};
use factor::{Polynomial, Q, Zp};

type Outcome<T> = Result<T, Box<dyn Error>>;

fn read<F: Coefficients>(field: &F, variables: usize, text: &str) -> Outcome<Polynomial<F>> {
    let words: Vec<&str> = text.split_whitespace().collect();
    let mut terms = Vec::new();
    for term in words.chunks(variables + 1) {
        let exponents: Vec<u32> = term[1..].iter().map(|e| e.parse()).collect::<Result<_, _>>()?;
        terms.push((exponents, field.big_integer(&term[0].parse()?)));
    }
    Ok(Polynomial::new(field.clone(), variables, terms))
}

fn answer<F>(field: F, variables: usize, texts: &str, runs: usize) -> Outcome<String>
where
    F: Coefficients<Elem: Display>,
{
    let inputs = texts.split(';').map(|text| read(&field, variables, text));
    let inputs: Vec<Polynomial<F>> = inputs.collect::<Outcome<_>>()?;
    let mut seconds = f64::INFINITY;
    let mut powers = Vec::new();
    for _ in 0..runs {
        let start = Instant::now();
        powers = match &inputs[..] {
            [a, b] => vec![(several::gcd(a, b), 1)],
            _ => several::factor(&inputs[0]).factors,
        };
        seconds = seconds.min(start.elapsed().as_secs_f64());
    }
    let mut line = seconds.to_string();
    for (factor, multiplicity) in powers {
        line += &format!("; {multiplicity}");
        for (exponents, c) in factor.terms() {
            line += &format!(" {c}");
            exponents.iter().for_each(|e| line += &format!(" {e}"));
        }
    }
    Ok(line)
}

fn main() -> Outcome<()> {
    let runs = std::env::args().nth(1).map_or(Ok(1), |runs| runs.parse())?;
    for line in std::io::stdin().lines() {
        let line = line?;
        let (head, texts) = line.split_once(';').ok_or("a line has no polynomial")?;
        let (modulus, variables) = head.split_once(' ').ok_or("a line has no modulus")?;
        let variables = variables.parse()?;
        match modulus.parse()? {
            0 => println!("{}", answer(Q, variables, texts, runs)?),
            p => println!("{}", answer(Zp::new(p)?, variables, texts, runs)?),
        }
    }
    Ok(())
}
