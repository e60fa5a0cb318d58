use ffield::{BlackBox, Probes, Sampler, Zp};
use sha2::{Digest, Sha256};

use crate::{Error, Job};

/// A black box that fails at this many points is told from others by that alone.
const ATTEMPTS: usize = 8;

/// What tells one problem's checkpoint from another's. Stored checkpoints hold it, so a problem that
/// could be posed before must keep its labels, its texts and their order.
#[derive(Clone, Default)]
pub(crate) struct Fingerprint {
    hash: Option<Sha256>,
    needs_values: bool,
}

impl Fingerprint {
    /// Hashing a large input takes time, so it is done only for a run with a checkpoint.
    pub(crate) fn new(is_needed: bool) -> Self {
        Self { hash: is_needed.then(Sha256::new), needs_values: false }
    }

    pub(crate) fn add(&mut self, label: &str, text: &str) {
        if let Some(hash) = &mut self.hash {
            hash.update(format!("{label} {}\n", text.len()));
            hash.update(text);
        }
    }

    /// A problem that has no text is known by its black box's values at a fixed point.
    pub(crate) fn add_values(&mut self) {
        self.needs_values = true;
    }

    /// Takes those values, if they were asked for, and gives the number of probes that took.
    pub(crate) fn probe(&mut self, black_box: &dyn BlackBox, job: &Job) -> Result<u64, Error> {
        if !self.needs_values {
            return Ok(0);
        }
        let mut sampler = Sampler::new(0);
        let listed = job.options.primes.iter().flatten().find_map(|&prime| Zp::new(prime).ok());
        let bits = job.options.prime_bits.unwrap_or(black_box.prime_bits()).clamp(31, 63);
        let zp = job.modulus.or(listed).unwrap_or_else(|| sampler.prime(bits));
        for attempt in 1..=ATTEMPTS {
            let mut probes = Probes::new(zp, black_box.variables());
            probes.push(&sampler.units(&zp, black_box.variables()));
            let values = black_box.evaluate(&probes).map_err(engine::Error::BlackBox)?;
            if let Some(row) = (!values.is_empty()).then(|| values.point(0)).flatten() {
                self.add("values", &format!("{attempt} {row:?}"));
                return Ok(attempt as u64);
            }
        }
        Ok(ATTEMPTS as u64)
    }

    pub(crate) fn hex(self) -> String {
        self.hash.into_iter().flat_map(Digest::finalize).map(|byte| format!("{byte:02x}")).collect()
    }
}
