//! Forced labels. Many domains spell one move out as a chain of actions, of which only one applies at a time. There is
//! nothing to choose on the way, so an edge that has begun such a chain gets the rest of it.

use super::position::Edge;
use crate::engines::states::EnabledLabels;
use crate::task::{Fact, Label, State, Task};

const LONGEST_CHAIN: usize = 200;
/// Most tasks have no chains. So each look costs one credit, which each node and each chain earn back.
const MOST_CREDITS: usize = 1000;
const CREDITS_PER_CHAIN: usize = 50;

pub(super) struct ForcedLabels {
    credits: usize,
}

impl ForcedLabels {
    pub fn new() -> Self {
        Self { credits: 2 * CREDITS_PER_CHAIN }
    }

    pub fn note_expansion(&mut self) {
        self.credits = MOST_CREDITS.min(self.credits + 1);
    }

    /// Extends an edge from `start`. Returns the facts that the forced labels bring about.
    pub fn extend(&mut self, task: &Task, enabled: &mut EnabledLabels, start: &[State], edge: &mut Edge) -> Vec<Fact> {
        let mut passed = Vec::new();
        let Some(credits) = self.credits.checked_sub(1) else { return passed };
        let (mut state, longest) = (edge.end(start), edge.labels.len() + LONGEST_CHAIN);
        while edge.labels.len() < longest
            && let Some(label) = only_label(task, enabled, &state)
        {
            for (factor, _) in task.apply(label, &mut state, |_| true, &[]).expect("it is enabled") {
                passed.push(task.fact(factor, state[factor.index()]));
                edge.changes.retain(|&(other, _)| other != factor);
                edge.changes.extend(
                    (state[factor.index()] != start[factor.index()]).then_some((factor, state[factor.index()])),
                );
            }
            edge.labels.push(label);
        }
        self.credits = credits + if passed.is_empty() { 0 } else { CREDITS_PER_CHAIN };
        passed
    }
}

/// Nothing if there is a choice of labels or of transitions, or if the plan could end here.
fn only_label(task: &Task, enabled: &mut EnabledLabels, state: &[State]) -> Option<Label> {
    let [only] = enabled.move_to(state)[..] else { return None };
    let has_a_choice = task.relations(only).any(|(factor, relation)| relation.from(state[factor.index()]).len() > 1);
    let is_goal = task.factors().iter().zip(state).all(|(factor, &state)| factor.is_goal(state));
    (!has_a_choice && !is_goal).then_some(only)
}
