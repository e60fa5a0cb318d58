//! Splits a round when most outputs need only its first few points.

use multivariate::{Plan, Settings};

/// A round is split where half of its outputs need at most one part in this many. A black box may
/// have to prepare for each set of outputs, so mild differences are let be.
const SKEW: usize = 4;
/// Fewer values than this are not worth another round.
const LEAST_SAVING: usize = 1 << 13;

/// Where the *tiers* of a round end. Output i needs the first `needs[i]` of some items, each of
/// `weight` points. A tier is a run of the items, and is asked only of the outputs that need its first.
///
/// If 10,000 outputs need 3 items and one needs 200, the tiers end at 3 and at 200, and have 30,200
/// values in place of two million. The last tier ends at the greatest need.
pub(crate) fn tier_ends(settings: &Settings, needs: &[usize], weight: usize) -> Vec<usize> {
    let mut needs: Vec<usize> = needs.iter().copied().filter(|&need| need > 0).collect();
    needs.sort_unstable();
    let Some(&most) = needs.last() else { return Vec::new() };
    let mut ends = Vec::new();
    if settings.plan >= Plan::V2 && !settings.few_rounds {
        let mut open = &needs[..];
        loop {
            let median = open[(open.len() - 1) / 2];
            let served = open.partition_point(|&need| need <= median);
            if SKEW * median > most || served * (most - median) * weight < LEAST_SAVING {
                break;
            }
            ends.push(median);
            open = &open[served..];
        }
    }
    ends.push(most);
    ends
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_skewed_round_is_split() {
        let mut settings = Settings::default();
        let skewed = [vec![0; 50_000], vec![3; 10_000], vec![40; 100], vec![200]].concat();
        assert_eq!(tier_ends(&settings, &skewed, 1), [3, 40, 200]);
        assert_eq!(tier_ends(&settings, &[3, 3, 200], 1), [200]);
        assert_eq!(tier_ends(&settings, &[vec![100; 10_000], vec![200]].concat(), 1), [200]);
        assert_eq!(tier_ends(&settings, &[0, 0], 1), []);
        settings.few_rounds = true;
        assert_eq!(tier_ends(&settings, &skewed, 1), [200]);
    }
}
