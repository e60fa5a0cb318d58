//! The report, as Markdown.

use crate::measure::{Measurement, Row};

/// About three significant digits.
pub(crate) fn rounded(value: f64) -> String {
    let places = (2.0 - value.log10().floor()).clamp(0.0, 3.0) as usize;
    format!("{value:.places$}")
}

fn line(cells: &[String]) -> String {
    format!("| {} |\n", cells.join(" | "))
}

fn heading(titles: &[&str]) -> String {
    format!("| {} |\n| --- |{}\n", titles.join(" | "), " ---: |".repeat(titles.len() - 1))
}

fn probes(measurement: &Measurement) -> String {
    measurement.statistics.probes.map_or("–".into(), |probes| probes.to_string())
}

/// A table of ratrec's runs, and one of each other contestant's with its ratios to ratrec.
pub(crate) fn markdown(rows: &[Row]) -> String {
    let mut text = heading(&["workload", "terms", "probes", "primes", "s", "s in black box", "MB"]);
    let mut others: Vec<&str> = Vec::new();
    for row in rows {
        let (own, statistics) = (row.own(), &row.own().statistics);
        text += &line(&[
            row.workload.clone(),
            statistics.terms.to_string(),
            probes(own),
            statistics.primes.to_string(),
            rounded(own.seconds),
            rounded(statistics.blackbox_seconds),
            format!("{:.1}", own.megabytes),
        ]);
        others.extend(row.measurements[1..].iter().map(|other| &other.contestant[..]));
    }
    others.sort_unstable();
    others.dedup();
    for name in others {
        text += &format!(
            "\n{}",
            heading(&[name, "probes", "s", "MB", "× probes", "× time", "× memory"])
        );
        for row in rows {
            let Some(other) = row.measurements.iter().find(|other| other.contestant == name) else {
                continue;
            };
            let (own, counts) =
                (row.own(), other.statistics.probes.zip(row.own().statistics.probes));
            text += &line(&[
                row.workload.clone(),
                probes(other),
                rounded(other.seconds),
                format!("{:.1}", other.megabytes),
                counts.map_or("–".into(), |(other, own)| rounded(other as f64 / own as f64)),
                rounded(other.seconds / own.seconds),
                rounded(other.megabytes / own.megabytes),
            ]);
        }
    }
    text + &further(rows)
}

/// What is shown only where it applies: probes that depend on the seed, and checkpoints.
fn further(rows: &[Row]) -> String {
    let mut spreads = String::new();
    let mut checkpoints = String::new();
    for row in rows {
        let own = row.own();
        if let Some(fewest) =
            own.fewest_probes.filter(|_| own.fewest_probes != own.statistics.probes)
        {
            spreads += &line(&[row.workload.clone(), fewest.to_string(), probes(own)]);
        }
        for Measurement { contestant, checkpoint_megabytes, .. } in &row.measurements {
            let cells = checkpoint_megabytes
                .map(|size| [format!("{}, {contestant}", row.workload), rounded(size)]);
            checkpoints.extend(cells.map(|cells| line(&cells)));
        }
    }
    let table = |titles: &[&str], lines: String| {
        if lines.is_empty() { lines } else { format!("\n{}{lines}", heading(titles)) }
    };
    table(&["over seeds", "fewest probes", "most probes"], spreads)
        + &table(&["checkpoint", "MB"], checkpoints)
}
