//! Facts in the words of the user's task.

use super::{FactorId, Label, NamedGoal, State, Task};
use std::sync::Arc;

/// The atom that a value of a translated variable stands for, perhaps after `not`.
pub(crate) fn atom_in(value: &str) -> Option<String> {
    let negated = value.strip_prefix("NegatedAtom ").map(|atom| format!("not {atom}"));
    negated.or_else(|| value.strip_prefix("Atom ").map(str::to_owned))
}

impl Task {
    pub(crate) fn names_of(&self, labels: &[Label]) -> Vec<String> {
        labels.iter().map(|&label| self.label_name(label).to_owned()).collect()
    }

    /// That a factor is in one of `states`, in the user's names.
    pub(crate) fn describe(&self, id: FactorId, states: &[State]) -> String {
        const MAX_NAMED: usize = 5;
        let factor = self.factor(id);
        let name = |&state: &State| {
            let name = factor.state_name(state);
            atom_in(&name).unwrap_or_else(|| format!("{} = {name}", factor.name))
        };
        let more = (states.len() > MAX_NAMED).then(|| "...".to_owned());
        let names = Vec::from_iter(states.iter().take(MAX_NAMED).map(name).chain(more));
        if names.is_empty() { format!("{} in no state", factor.name) } else { names.join(" or ") }
    }

    /// By [`GoalId`](super::GoalId).
    pub(crate) fn goals(&self) -> Arc<[NamedGoal]> {
        let of_factor = |id| NamedGoal {
            name: self.describe(id, &self.factor(id).goals),
            factors: vec![id],
            is_a_constraint: false,
        };
        self.named_goals.clone().unwrap_or_else(|| self.factors_with_goal().into_iter().map(of_factor).collect())
    }

    /// Nothing for a state that only says that no atom holds.
    pub(crate) fn describe_atom(&self, id: FactorId, state: State) -> Option<String> {
        let name = self.factor(id).state_name(state);
        (!name.starts_with("NegatedAtom ") && name != "<none of those>").then(|| self.describe(id, &[state]))
    }
}
