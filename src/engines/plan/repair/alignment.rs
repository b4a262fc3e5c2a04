//! Which labels of a plan are which steps of the old one.

use super::replay::Placed;
use crate::task::Label;

/// A longest common subsequence counts as the old steps.
pub(super) fn aligned(steps: &[Vec<Label>], labels: &[Label]) -> Vec<Placed> {
    // For the steps and the labels from two positions on.
    let mut common = vec![vec![0u32; labels.len() + 1]; steps.len() + 1];
    for (position, step) in steps.iter().enumerate().rev() {
        for (own, label) in labels.iter().enumerate().rev() {
            common[position][own] = match step.contains(label) {
                true => 1 + common[position + 1][own + 1],
                false => common[position + 1][own].max(common[position][own + 1]),
            };
        }
    }
    let mut position = 0;
    let place = |(own, &label): (usize, &Label)| {
        let fits = |position: usize| steps.get(position).is_some_and(|step| step.contains(&label));
        while !fits(position) && common[position][own] > common[position][own + 1] {
            position += 1;
        }
        let placed = Placed { label, position, is_old: fits(position) };
        position += usize::from(placed.is_old);
        placed
    };
    labels.iter().enumerate().map(place).collect()
}

/// The old `steps`, with each that the `plan` takes out of turn moved to where it takes it.
pub(super) fn in_the_order_of(plan: &[Placed], steps: &[Vec<Label>]) -> Vec<Vec<Label>> {
    let mut places = Vec::from_iter((0..steps.len()).map(|position| (position, usize::MAX)));
    let mut is_taken = vec![false; steps.len()];
    plan.iter().filter(|placed| placed.is_old).for_each(|placed| is_taken[placed.position] = true);
    for (turn, placed) in plan.iter().enumerate().filter(|(_, placed)| !placed.is_old) {
        if let Some(own) = (0..steps.len()).find(|&own| !is_taken[own] && steps[own].contains(&placed.label)) {
            (is_taken[own], places[own]) = (true, (placed.position, turn));
        }
    }
    let mut placed = Vec::from_iter(places.into_iter().zip(steps));
    placed.sort();
    placed.into_iter().map(|(_, step)| step.clone()).collect()
}
