//! Probe counts to compare later runs with. Unlike times, they are the same on every machine.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::Result;
use crate::measure::Row;

const FORMAT: &str = "ratrec-baseline";
const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
pub(crate) struct Baseline {
    format: String,
    version: u32,
    /// By workload.
    probes: BTreeMap<String, u64>,
}

impl Baseline {
    pub(crate) fn of(rows: &[Row]) -> Self {
        let probes = rows
            .iter()
            .filter_map(|row| Some((row.workload.clone(), row.own().statistics.probes?)));
        Self { format: FORMAT.into(), version: VERSION, probes: probes.collect() }
    }

    pub(crate) fn read(path: &Path) -> Result<Self> {
        let read = || -> Result<Self> {
            let baseline: Self = serde_json::from_slice(&std::fs::read(path)?)?;
            if (&baseline.format[..], baseline.version) != (FORMAT, VERSION) {
                return Err(format!("expected version {VERSION} of {FORMAT}").into());
            }
            Ok(baseline)
        };
        read().map_err(|error| format!("{}: {error}", path.display()).into())
    }

    /// Workloads that this run left out keep the counts that the file has for them.
    pub(crate) fn write(mut self, path: &Path) -> Result {
        if path.exists() {
            self.probes = Self::read(path)?.probes.into_iter().chain(self.probes).collect();
        }
        Ok(std::fs::write(path, serde_json::to_string_pretty(&self)? + "\n")?)
    }

    /// A line for each workload that takes more probes than it did.
    pub(crate) fn rises(&self, rows: &[Row]) -> Vec<String> {
        let rise = |(name, now): (String, u64)| {
            let before = self.probes.get(&name).filter(|&&before| now > before)?;
            Some(format!("{name}: {now} probes, up from {before}"))
        };
        Self::of(rows).probes.into_iter().filter_map(rise).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::measure::Measurement;

    #[test]
    fn version_1_opens_and_shows_a_rise() {
        let fixture = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/baseline-1.json");
        let baseline = Baseline::read(Path::new(fixture)).unwrap();
        let rows = [("same", 100), ("more", 201), ("new", 300)].map(|(name, probes)| {
            let mut measurement = Measurement::default();
            measurement.statistics.probes = Some(probes);
            Row { workload: name.into(), measurements: vec![measurement] }
        });
        assert_eq!(baseline.rises(&rows), ["more: 201 probes, up from 200"]);
    }
}
