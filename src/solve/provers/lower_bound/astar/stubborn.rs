//! Strong stubborn sets: labels of which some cheapest plan from a state can begin with one. The others can wait.

use crate::task::{Fact, FactorId, Label, Lists, State, Task, Transition, sorted_set};
use fixedbitset::FixedBitSet;

/// How a group of labels concerns a fact.
#[derive(Clone, Copy)]
enum Role {
    Enters,
    Leaves,
    AppliesIn,
}

const ROLES: [Role; 3] = [Role::Enters, Role::Leaves, Role::AppliesIn];

impl Role {
    fn state(self, transition: Transition) -> Option<State> {
        match self {
            Self::Enters => (!transition.is_loop()).then_some(transition.target),
            Self::Leaves => (!transition.is_loop()).then_some(transition.source),
            Self::AppliesIn => Some(transition.source),
        }
    }

    fn of(self, fact: Fact) -> usize {
        ROLES.len() * fact.index() + self as usize
    }
}

pub(super) struct StubbornSets<'a> {
    task: &'a Task,
    goals: Vec<FactorId>,
    /// By fact and role.
    groups: Lists<u32>,
    is_taken: FixedBitSet,
    pending: Vec<(Fact, Role)>,
    /// Of the last state.
    pub labels: FixedBitSet,
}

impl<'a> StubbornSets<'a> {
    /// For a task without axioms and guards.
    pub fn new(task: &'a Task) -> Self {
        let mut entries = Vec::new();
        for (id, factor) in task.numbered_factors() {
            for (members, group) in factor.groups.iter().zip(0..) {
                for role in ROLES {
                    let states = sorted_set(members.relation.iter().filter_map(|t| role.state(t)));
                    entries.extend(states.into_iter().map(|state| (role.of(task.fact(id, state)), group)));
                }
            }
        }
        let count = ROLES.len() * task.fact_count();
        Self {
            task,
            goals: task.factors_with_goal(),
            groups: Lists::new(count, entries.into_iter()),
            is_taken: FixedBitSet::with_capacity(count),
            pending: Vec::new(),
            labels: FixedBitSet::with_capacity(task.label_count()),
        }
    }

    /// For a state that is no goal. Returns the work.
    pub fn compute(&mut self, state: &[State]) -> usize {
        let task = self.task;
        self.is_taken.clear();
        self.labels.clear();
        let open_goal = self.goals.iter().find(|&&id| !task.factor(id).is_goal(state[id.index()]));
        open_goal.copied().into_iter().for_each(|id| self.take(id, &task.factor(id).goals, Role::Enters));
        let mut work = task.label_count() / 256;
        while let Some((fact, role)) = self.pending.pop() {
            for position in 0..self.groups[role.of(fact)].len() {
                let group = self.groups[role.of(fact)][position];
                for &label in &task.factor(task.locate(fact).0).groups[group as usize].labels {
                    work += 1;
                    if !self.labels.put(label.index()) {
                        work += 4 * task.parts(label).len();
                        self.follow(label, state);
                    }
                }
            }
        }
        work / 4
    }

    /// A label that does not apply brings in all that could make it. One that does brings in all that it does not commute with.
    fn follow(&mut self, label: Label, state: &[State]) {
        let task = self.task;
        let unmet =
            task.relations(label).filter(|(id, each)| each.sources().binary_search(&state[id.index()]).is_err());
        let is_on_its_way = |id: FactorId, sources: &[State]| {
            sources.iter().all(|&source| self.is_taken[Role::Enters.of(task.fact(id, source))])
        };
        if unmet.clone().any(|(id, each)| is_on_its_way(id, each.sources())) {
            return;
        }
        if let Some((id, relation)) = unmet.clone().next() {
            return self.take(id, relation.sources(), Role::Enters);
        }
        for (id, relation) in task.relations(label) {
            let only_reads = relation.from(state[id.index()]).iter().all(|t| t.is_loop());
            self.take(id, &[state[id.index()]], if only_reads { Role::Leaves } else { Role::AppliesIn });
        }
    }

    fn take(&mut self, factor: FactorId, states: &[State], role: Role) {
        for fact in states.iter().map(|&state| self.task.fact(factor, state)) {
            self.pending.extend((!self.is_taken.put(role.of(fact))).then_some((fact, role)));
        }
    }
}
