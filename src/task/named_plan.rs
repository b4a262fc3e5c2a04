//! The check of a plan that names its actions, where several labels may carry one name.

use super::{Checked, Label, Spend, State, Task, successors};
use crate::run::{Error, Result};
use std::collections::BTreeMap;

/// For each factor, the states it can be in.
type Belief = Vec<Vec<State>>;

/// One way to read the actions so far. `choice` points into the list of all choices made.
#[derive(Clone, Copy)]
struct Reading {
    cost: u64,
    choice: Option<usize>,
}

pub(crate) const MAX_READINGS: usize = 10_000;

impl Task {
    /// Checks a sequence in which each action may be any of several labels. The plan is the cheapest reading.
    pub(crate) fn check_choices(&self, actions: &[&[Label]], spend: Spend) -> Result<Checked> {
        let first_labels = |from: usize| actions[from..].iter().map(|labels| labels[0]);
        if actions.iter().all(|labels| labels.len() == 1) {
            return self.check_within(first_labels(0).collect(), spend);
        }
        let mut choices: Vec<(Option<usize>, Label)> = Vec::new();
        let start: Belief = self.initial_state().into_iter().map(|state| vec![state]).collect();
        let mut readings = BTreeMap::from([(start, Reading { cost: 0, choice: None })]);
        let mut applied = 0;
        for labels in actions {
            let mut next: BTreeMap<Belief, Reading> = BTreeMap::new();
            for ((belief, reading), &label) in
                readings.iter().flat_map(|entry| labels.iter().map(move |label| (entry, label)))
            {
                spend(belief.iter().map(Vec::len).sum::<usize>() + self.logic().size())?;
                let Some(after) = self.progress(belief, label) else { continue };
                let cost = reading.cost + u64::from(self.label_cost(label));
                if next.get(&after).is_none_or(|known| cost < known.cost) {
                    next.insert(after, Reading { cost, choice: Some(choices.len()) });
                    choices.push((reading.choice, label));
                }
                if next.len() > MAX_READINGS {
                    return Err(Error::invalid(format!(
                        "labels with equal names give the plan over {MAX_READINGS} readings"
                    )));
                }
            }
            if next.is_empty() {
                break;
            }
            readings = next;
            applied += 1;
        }
        let misses_goal = |belief: &Belief| {
            belief.iter().zip(self.factors()).any(|(states, factor)| !states.iter().any(|&state| factor.is_goal(state)))
        };
        let (_, best) = readings
            .iter()
            .min_by_key(|(belief, reading)| (misses_goal(belief), reading.cost))
            .expect("one is always kept");
        let mut labels: Vec<Label> =
            std::iter::successors(best.choice, |&choice| choices[choice].0).map(|choice| choices[choice].1).collect();
        labels.reverse();
        labels.extend(first_labels(applied));
        self.check_within(labels, spend)
    }

    fn progress(&self, belief: &Belief, label: Label) -> Option<Belief> {
        let mut after = belief.clone();
        if !self.logic().is_empty() {
            // A coupled factor is in one state.
            let mut state: Vec<State> = belief.iter().map(|states| states[0]).collect();
            self.apply(label, &mut state, |factor| self.logic().couples(factor), &[], &mut Vec::new()).ok()?;
            self.logic().evaluate(&mut state);
            after.iter_mut().zip(state).for_each(|(states, state)| states[0] = state);
        }
        for (factor, relation) in self.relations(label).filter(|&(factor, _)| !self.logic().couples(factor)) {
            after[factor.index()] =
                Some(successors(relation, &belief[factor.index()])).filter(|states| !states.is_empty())?;
        }
        Some(after)
    }
}
