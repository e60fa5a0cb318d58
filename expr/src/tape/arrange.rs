//! Passes over steps: their order, and their registers.

use ffield::Step;

/// The most steps of a sum that are moved together. All their operands are alive until then, and a
/// longer run would save hardly any more stores.
const GATHERED_STEPS: u8 = 28;
const NONE: u32 = u32::MAX;

/// The value that a step adds a term to.
fn extended(step: Step) -> Option<u32> {
    match step {
        Step::Add(_, a, _)
        | Step::Sub(_, a, _)
        | Step::AddScaled(_, a, ..)
        | Step::AddProduct(_, a, ..)
        | Step::SubProduct(_, a, ..) => Some(a),
        _ => None,
    }
}

/// Moves each partial sum down to the step that extends it, if nothing else reads it. The terms of a
/// sum then follow each other, which a program runs much faster. Each step must write a value of
/// its own, below `values`.
pub(super) fn gather_sums(steps: Vec<Step>, values: usize) -> Vec<Step> {
    let mut reads = vec![0u8; values];
    for value in steps.iter().flat_map(|step| step.registers().1).flatten() {
        reads[value as usize] = reads[value as usize].saturating_add(1);
    }

    // Link each step to the one that will come just before it. `lengths` counts the steps that a
    // value's own step would bring along, and is 0 for one that cannot move.
    let mut makers = vec![NONE; values];
    let mut lengths = vec![0u8; values];
    let mut before = vec![NONE; steps.len()];
    let mut is_moved = vec![false; steps.len()];
    for (index, &step) in steps.iter().enumerate() {
        let partial = extended(step).map(|value| value as usize);
        let is_arithmetic = partial.is_some() || matches!(step, Step::Mul(..) | Step::Scale(..));
        let (Some(to), true) = (step.registers().0, is_arithmetic) else { continue };
        makers[to as usize] = index as u32;
        lengths[to as usize] = 1;
        let can_move = |&a: &usize| reads[a] == 1 && (1..GATHERED_STEPS).contains(&lengths[a]);
        if let Some(partial) = partial.filter(can_move) {
            before[index] = makers[partial];
            is_moved[makers[partial] as usize] = true;
            lengths[to as usize] += lengths[partial];
        }
    }

    let mut gathered = Vec::with_capacity(steps.len());
    for last in (0..steps.len()).filter(|&index| !is_moved[index]) {
        let start = gathered.len();
        let mut index = last as u32;
        while index != NONE {
            gathered.push(steps[index as usize]);
            index = before[index as usize];
        }
        gathered[start..].reverse();
    }
    gathered
}

/// Drops the steps that no output needs, and replaces values, which are below `values`, by as few
/// registers as hold them. The values may themselves be registers of an earlier program.
///
/// Going backwards, a value takes a register at its last use and frees it where it is made. The
/// register freed last is taken first, so a partial sum gets that of the step which extends it.
pub(super) fn allocate(steps: impl DoubleEndedIterator<Item = Step>, values: usize) -> Vec<Step> {
    let mut registers = vec![NONE; values];
    let mut free = Vec::new();
    let mut count = 0;
    let mut kept = Vec::with_capacity(steps.size_hint().0);
    for mut step in steps.rev() {
        let (written, read) = step.registers_mut();
        if let Some(to) = written {
            *to = std::mem::replace(&mut registers[*to as usize], NONE);
            if *to == NONE {
                continue;
            }
            free.push(*to);
        }
        for value in read.into_iter().flatten() {
            let register = &mut registers[*value as usize];
            if *register == NONE {
                *register = free.pop().unwrap_or(count);
                count = count.max(*register + 1);
            }
            *value = *register;
        }
        kept.push(step);
    }
    kept.reverse();
    kept.shrink_to_fit();
    kept
}
