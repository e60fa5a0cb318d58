//! The order of the stages.
//!
//! A step takes as many probes as the output with most open parents needs. One output may have many
//! parents and few steps in a variable, and another the reverse, and the stage then costs about the
//! sum of the two. So the last stages, which cost most, should be in variables that all large
//! outputs have alike.

use super::outline::Outline;

/// All orders of this many variables can be compared.
const MOST_VARIABLES: usize = 8;
/// The largest outputs are looked at, until they have this many leaves together, …
const MOST_LEAVES: usize = 200;
/// … or are under one in so many of the largest's size.
const SMALL_SHARE: f64 = 8.0;

/// The cheapest order for all outputs together, or `None` if there are too many variables.
/// `is_last_free` tells the variables whose stage costs nothing if it is the last.
pub(super) fn cheapest(
    outputs: &[Vec<Outline>],
    variables: usize,
    is_last_free: impl Fn(usize) -> bool,
) -> Option<Vec<usize>> {
    let all = (variables <= MOST_VARIABLES).then(|| (1 << variables) - 1)?;
    let outputs = largest(outputs);

    // For each set of variables, the probes of its best order, and that order's last variable.
    let mut best = vec![(f64::INFINITY, 0); all + 1];
    best[0].0 = 0.0;
    for earlier in 0..all {
        let parents = |leaves: &&[Outline]| {
            leaves
                .iter()
                .map(|leaf| leaf.monomials(|variable| earlier >> variable & 1 == 1))
                .collect()
        };
        let parents: Vec<Vec<Vec<f64>>> = outputs.iter().map(parents).collect();
        for variable in (0..variables).filter(|variable| earlier >> variable & 1 == 0) {
            let set = earlier | 1 << variable;
            let is_free = set == all && is_last_free(variable);
            let own = if is_free { 0.0 } else { stage_probes(&outputs, &parents, variable) };
            if best[earlier].0 + own < best[set].0 {
                best[set] = (best[earlier].0 + own, variable);
            }
        }
    }
    let sets = std::iter::successors(Some(all), |&set| Some(set & !(1 << best[set].1)));
    let mut order: Vec<usize> = sets.take(variables).map(|set| best[set].1).collect();
    order.reverse();
    Some(order)
}

fn largest(outputs: &[Vec<Outline>]) -> Vec<&[Outline]> {
    let size = |leaves: &[Outline]| leaves.iter().map(|leaf| leaf.size(|_| true)).sum();
    let mut sized: Vec<(f64, &[Outline])> =
        outputs.iter().map(|leaves| (size(leaves), &leaves[..])).collect();
    sized.sort_by(|a, b| b.0.total_cmp(&a.0));
    let least = sized.first().map_or(0.0, |first| first.0 / SMALL_SHARE);
    let mut leaves = 0;
    let is_wanted = |&(size, own): &(f64, &[Outline])| {
        let has_room = leaves < MOST_LEAVES;
        leaves += own.len();
        has_room && size >= least
    };
    sized.into_iter().take_while(is_wanted).map(|(_, leaves)| leaves).collect()
}

/// A parent takes a step for each power that its degree leaves room for, but the first. It takes one
/// more to confirm that it is complete, as a real leaf seldom fills its outline.
fn stage_probes(outputs: &[&[Outline]], parents: &[Vec<Vec<f64>>], variable: usize) -> f64 {
    let steps = outputs.iter().copied().flatten().map(|leaf| leaf.lengths[variable]).max();
    let of_step = |step: usize| {
        let of_leaf = |(leaf, counts): (&Outline, &Vec<f64>)| {
            let room =
                (leaf.degree + 1).checked_sub(step).filter(|_| step <= leaf.lengths[variable]);
            room.map_or(0.0, |room| counts[room])
        };
        let of_output = |(leaves, counts): (&&[Outline], &Vec<Vec<f64>>)| -> f64 {
            leaves.iter().zip(counts).map(of_leaf).sum()
        };
        outputs.iter().zip(parents).map(of_output).fold(0.0, f64::max)
    };
    (1..=steps.unwrap_or(0)).map(of_step).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn output(lengths: &[usize]) -> Vec<Outline> {
        vec![Outline { degree: 14, lengths: lengths.into() }]
    }

    #[test]
    fn one_output_ends_with_its_longest_variable() {
        assert_eq!(cheapest(&[output(&[12, 3, 6])], 3, |_| false), Some(vec![1, 2, 0]));
    }

    #[test]
    fn outputs_that_differ_end_with_the_variable_that_they_have_alike() {
        let outputs = [output(&[12, 10, 3]), output(&[3, 10, 12])];
        assert_eq!(cheapest(&outputs, 3, |_| false).unwrap()[2], 1);
    }
}
