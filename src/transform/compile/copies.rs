//! A task whose labels are copies of another's, each for some of the states where that one applies.

use crate::run::Result;
use crate::task::{Condition, Factor, FactorId, Group, Guard, Keeps, Label, Reduction, Relation, Task};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

pub(super) struct Compiled {
    pub task: Task,
    /// For each label, the one that it is a copy of.
    pub labels: Vec<Label>,
}

impl Compiled {
    pub fn with_same_labels(task: Task) -> Self {
        Self { labels: task.labels().collect(), task }
    }
}

impl Reduction for Compiled {
    fn task(&self) -> &Task {
        &self.task
    }

    fn reconstruct(&self, plan: &[Label], _: &dyn Fn(usize) -> Result<()>) -> Result<Vec<Label>> {
        Ok(plan.iter().map(|label| self.labels[label.index()]).collect())
    }

    fn keeps(&self) -> Keeps {
        Keeps { cost: true, horizon: true }
    }
}

/// A copy of a label, while it is changed.
#[derive(Clone)]
pub(super) struct Draft {
    original: Label,
    pub relations: BTreeMap<FactorId, Relation>,
    pub guards: Vec<Guard>,
}

impl Draft {
    pub fn of(task: &Task, label: Label) -> Self {
        let relations = task.relations(label).map(|(factor, relation)| (factor, relation.clone())).collect();
        Self { original: label, relations, guards: task.logic().guards_of(label).to_vec() }
    }

    /// Adds a precondition.
    pub fn require(&mut self, condition: &Condition) {
        let narrowed = |relation: &Relation| relation.only_from(|source| condition.allows(source));
        let relation = self.relations.get(&condition.factor).map_or_else(|| condition.as_loops(), narrowed);
        self.relations.insert(condition.factor, relation);
        for guard in self.guards.iter_mut().filter(|guard| guard.factor == condition.factor) {
            *guard = guard.mapped(guard.factor, |when| Some(when.clone()), narrowed);
        }
    }
}

/// Collects the labels of the new task.
pub(super) struct Copies<'a> {
    task: &'a Task,
    labels: Vec<Label>,
    groups: Vec<FxHashMap<Relation, Vec<Label>>>,
    guards: BTreeMap<Label, Vec<Guard>>,
}

impl<'a> Copies<'a> {
    pub fn new(task: &'a Task) -> Self {
        Self {
            task,
            labels: Vec::new(),
            groups: vec![FxHashMap::default(); task.factor_count()],
            guards: BTreeMap::new(),
        }
    }

    /// A copy that can never be applied is left out.
    pub fn add(&mut self, Draft { original, relations, guards }: Draft) {
        if !relations.values().any(Relation::is_empty) {
            let label = Label::new(self.labels.len());
            self.labels.push(original);
            relations
                .into_iter()
                .for_each(|(factor, relation)| self.groups[factor.index()].entry(relation).or_default().push(label));
            self.guards.insert(label, guards);
        }
    }

    /// `factors` give the states and goals.
    pub fn finish(self, factors: &[Factor]) -> Compiled {
        let factors = factors.iter().zip(self.groups).map(|(factor, groups)| {
            factor.with_groups(groups.into_iter().map(|(relation, labels)| Group { labels, relation }))
        });
        let costs = self.labels.iter().map(|&label| self.task.label_cost(label)).collect();
        let task = self.task.remade(&self.labels, costs, factors.collect());
        Compiled {
            task: task.with_logic(self.task.logic().axioms.definitions().to_vec(), self.guards),
            labels: self.labels,
        }
    }
}
