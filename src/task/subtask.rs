//! A part of a task: some of its labels and states, from another start, to some of its goals.

use super::{Fact, Factor, FactorId, Group, Keeps, Label, Part, Reduction, State, Task, sorted_set};
use crate::error::Result;

/// Each plan of a subtask is a path of the whole task, from the start to a state where the required goals hold.
pub(crate) struct Subtask {
    pub task: Task,
    /// For each label, the label of the whole task.
    pub labels: Vec<Label>,
    /// For each fact, the fact of the whole task. Ascending.
    pub facts: Vec<Fact>,
}

/// What a subtask keeps.
pub(crate) struct Selection<'a> {
    pub start: &'a [State],
    pub labels: &'a [Label],
    /// The factors that the labels can move, and any other whose goal is required but does not hold. Ascending.
    /// All others stay as they start, and are left out.
    pub factors: &'a [FactorId],
    pub allows: &'a dyn Fn(Fact) -> bool,
    /// The states in which a factor must end, if not any.
    pub goals: &'a dyn Fn(FactorId) -> Option<&'a [State]>,
}

impl Task {
    /// The same task, where each of `facts` is its factor's only goal.
    pub(crate) fn with_goals(&self, facts: impl Iterator<Item = Fact>) -> Self {
        let mut task = self.clone();
        facts
            .map(|fact| self.locate(fact))
            .for_each(|(factor, state)| task.factors[factor.index()].goals = vec![state]);
        task
    }

    /// The factors that `labels` can move, ascending.
    pub(crate) fn moved_by(&self, labels: &[Label]) -> Vec<FactorId> {
        let mut moved = vec![false; self.factor_count()];
        for (factor, relation) in labels.iter().flat_map(|&label| self.relations(label)) {
            moved[factor.index()] |= relation.moves();
        }
        FactorId::all(moved.len()).filter(|factor| moved[factor.index()]).collect()
    }

    pub(crate) fn subtask(&self, selection: &Selection) -> Subtask {
        let Selection { start, factors, .. } = *selection;
        let is_kept = |factor: FactorId| factors.binary_search(&factor).is_ok();
        let fits_the_rest = |&label: &Label| {
            self.relations(label)
                .all(|(factor, relation)| is_kept(factor) || !relation.from(start[factor.index()]).is_empty())
        };
        let labels: Vec<Label> = selection.labels.iter().copied().filter(fits_the_rest).collect();
        let entries = labels.iter().enumerate().flat_map(|(new, &label)| {
            self.parts(label).iter().filter_map(move |part| {
                Some((factors.binary_search(&part.factor).ok()?, (part.group, Label::new(new))))
            })
        });
        let members = super::Lists::new(factors.len(), entries);
        let mut facts = Vec::new();
        let mut kept = Vec::new();
        for (index, &id) in factors.iter().enumerate() {
            let members = sorted_set(members[index].iter().copied());
            let groups = members
                .chunk_by(|a, b| a.0 == b.0)
                .map(|run| (self.relation(Part { factor: id, group: run[0].0 }), run));
            let entered = groups.clone().flat_map(|(relation, _)| relation.non_loops()).map(|t| t.target);
            let states = sorted_set(
                entered.filter(|&state| (selection.allows)(self.fact(id, state))).chain([start[id.index()]]),
            );
            let rename = |state: State| states.binary_search(&state).ok().map(State::new);
            let goals = (selection.goals)(id).unwrap_or(&states).iter().filter_map(|&goal| rename(goal));
            let whole = self.factor(id);
            let mut factor =
                Factor::new(whole.name.clone(), states.len(), rename(start[id.index()]).expect("always kept"), goals);
            let is_whole = states.len() == whole.size;
            if is_whole {
                factor.state_names = whole.state_names.clone();
            } else if !whole.state_names.is_empty() {
                factor.state_names = states.iter().map(|&state| whole.state_name(state)).collect();
            }
            kept.push(factor.with_groups(groups.map(|(relation, run)| Group {
                labels: run.iter().map(|&(_, label)| label).collect(),
                relation: if is_whole { relation.clone() } else { relation.mapped(rename) },
            })));
            facts.extend(states.iter().map(|&state| self.fact(id, state)));
        }
        let costs = labels.iter().map(|&label| self.label_cost(label)).collect();
        Subtask { task: self.derived(&labels, costs, kept), labels, facts }
    }
}

impl Subtask {
    /// The same labels in the whole task.
    pub fn whole_labels(&self, plan: &[Label]) -> Vec<Label> {
        plan.iter().map(|label| self.labels[label.index()]).collect()
    }

    pub fn fact_of(&self, whole: Fact) -> Option<Fact> {
        self.facts.binary_search(&whole).ok().map(Fact::new)
    }
}

/// For a subtask that has the start and the goals of the whole task, and lacks only what no plan uses.
impl Reduction for Subtask {
    fn task(&self) -> &Task {
        &self.task
    }

    fn lift(&self, plan: &[Label]) -> Result<Vec<Label>> {
        Ok(self.whole_labels(plan))
    }

    fn keeps(&self) -> Keeps {
        Keeps { cost: true, horizon: true }
    }
}
