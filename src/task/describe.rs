//! Facts in the words of the user's task.

use super::{FactorId, State, Task};

impl Task {
    /// That a factor is in one of `states`, in the user's names.
    pub(crate) fn describe(&self, id: FactorId, states: &[State]) -> String {
        const MAX_NAMED: usize = 5;
        let factor = self.factor(id);
        let name = |&state: &State| {
            let name = factor.state_name(state);
            let negated = name.strip_prefix("NegatedAtom ").map(|atom| format!("not {atom}"));
            let atom = negated.or_else(|| name.strip_prefix("Atom ").map(str::to_owned));
            atom.unwrap_or_else(|| format!("{} = {name}", factor.name))
        };
        let more = (states.len() > MAX_NAMED).then(|| "...".to_owned());
        let names = Vec::from_iter(states.iter().take(MAX_NAMED).map(name).chain(more));
        if names.is_empty() { format!("{} in no state", factor.name) } else { names.join(" or ") }
    }

    pub(crate) fn describe_goal(&self, id: FactorId) -> String {
        self.describe(id, &self.factor(id).goals)
    }

    /// Nothing for a state that only says that no atom holds.
    pub(crate) fn describe_atom(&self, id: FactorId, state: State) -> Option<String> {
        let name = self.factor(id).state_name(state);
        (!name.starts_with("NegatedAtom ") && name != "<none of those>").then(|| self.describe(id, &[state]))
    }

    /// Nothing for a task without axioms.
    pub(crate) fn describe_a_derived_fact(&self) -> Option<String> {
        self.logic.axioms.definitions().first().map(|head| self.describe(head.factor, &[head.derived()]))
    }
}
