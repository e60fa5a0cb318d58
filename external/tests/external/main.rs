//! The crate's tests. The programs are shell scripts, so they run on Unix.
#![cfg(unix)]

mod probe_files;
mod programs;
mod protocol;

use external::{BlackBox, BoxError, Options, Probes, Values};

/// (x + offset)/(y + 1) and x·y.
struct Pair {
    offset: u64,
}

impl BlackBox for Pair {
    fn variables(&self) -> usize {
        2
    }

    fn outputs(&self) -> usize {
        2
    }

    fn evaluate(&self, probes: &Probes) -> Result<Values, BoxError> {
        let zp = probes.field();
        let mut values = Values::new(probes.len(), 2);
        for index in 0..probes.len() {
            let [x, y] = [0, 1].map(|variable| probes.column(variable)[index]);
            let quotient = zp.div(zp.add(x, self.offset), zp.add(y, 1));
            values.set(index, quotient.map(|q| [q, zp.mul(x, y)]).as_ref().map(|row| &row[..]));
        }
        Ok(values)
    }
}

fn options() -> Options {
    let mut options = Options::default();
    options.seed = Some(1);
    options.threads = Some(1);
    options
}
