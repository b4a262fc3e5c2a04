//! Sets of states, each given by the facts that its states lack.

use crate::task::{Condition, Cube, Fact, FactorId, Label, State, Task};
use fixedbitset::FixedBitSet;

/// Ascending. Read as a clause, the same facts say that a state is outside.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Region(pub Vec<Fact>);

impl Region {
    pub fn of_goal(task: &Task) -> Self {
        let is_lacking = |&fact: &Fact| {
            let (factor, state) = task.locate(fact);
            !task.factor(factor).is_goal(state)
        };
        Self(Fact::all(task.fact_count()).filter(is_lacking).collect())
    }

    /// Only its basic factors count.
    pub fn of_state(task: &Task, mut holds: impl FnMut(Fact) -> bool) -> Self {
        Self(
            task.basic_factors()
                .flat_map(|id| task.fact_range(id))
                .map(Fact::new)
                .filter(|&fact| !holds(fact))
                .collect(),
        )
    }

    pub fn lacks(&self, fact: Fact) -> bool {
        self.0.binary_search(&fact).is_ok()
    }

    pub fn includes(&self, other: &Self) -> bool {
        self.0.len() <= other.0.len() && self.0.iter().all(|&fact| other.lacks(fact))
    }

    pub fn without(&self, is_dropped: impl Fn(Fact) -> bool) -> Self {
        Self(self.0.iter().copied().filter(|&fact| !is_dropped(fact)).collect())
    }

    /// The states from which some of the `labels` lead into it. For a task without axioms and guards.
    pub fn before(&self, task: &Task, labels: &[Label]) -> Self {
        let mut lacking = FixedBitSet::with_capacity(task.fact_count());
        lacking.extend(self.0.iter().map(|fact| fact.index()));
        for &label in labels.iter().rev() {
            let is_inside = |factor: FactorId, state: State| !lacking[task.fact(factor, state).index()];
            let enters = task
                .relations(label)
                .any(|(id, each)| each.iter().any(|t| !is_inside(id, t.source) && is_inside(id, t.target)));
            if !enters {
                continue;
            }
            for (factor, relation) in task.relations(label) {
                let sources = relation.iter().filter(|t| !lacking[task.fact(factor, t.target).index()]);
                let sources: Vec<Fact> = sources.map(|t| task.fact(factor, t.source)).collect();
                lacking.insert_range(task.fact_range(factor));
                sources.iter().for_each(|fact| lacking.remove(fact.index()));
            }
        }
        Self(lacking.ones().map(Fact::new).collect())
    }

    pub fn factors(&self, task: &Task) -> Vec<FactorId> {
        let mut factors: Vec<FactorId> = self.0.iter().map(|&fact| task.locate(fact).0).collect();
        factors.dedup();
        factors
    }

    pub fn as_cube(&self, task: &Task) -> Cube {
        let condition =
            |id| Condition::new(id, task.factor(id).states().filter(|&state| !self.lacks(task.fact(id, state))));
        self.factors(task).into_iter().map(condition).collect()
    }
}
