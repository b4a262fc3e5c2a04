//! The labels that can change a formula.

use crate::task::{Circuit, Condition, FactorId, Label, Signal, Task, sorted_set};
use rustc_hash::FxHashMap;

pub(super) struct Changers<'a> {
    task: &'a Task,
    /// By the gate of a leaf.
    known: FxHashMap<usize, Vec<Label>>,
}

impl<'a> Changers<'a> {
    pub fn new(task: &'a Task) -> Self {
        Self { task, known: FxHashMap::default() }
    }

    /// Ascending.
    pub fn of(&mut self, circuit: &Circuit, formulas: &[Signal]) -> Vec<Label> {
        let mut all = Vec::new();
        circuit.leaves(formulas).into_iter().for_each(|leaf| all.extend(self.of_leaf(circuit, leaf)));
        sorted_set(all)
    }

    pub fn of_leaf(&mut self, circuit: &Circuit, leaf: Signal) -> &[Label] {
        let condition = circuit.condition(leaf).expect("it is a leaf");
        self.known.entry(leaf.gate()).or_insert_with(|| changers(self.task, condition))
    }
}

fn changers(task: &Task, condition: &Condition) -> Vec<Label> {
    if !task.is_derived(condition.factor) {
        let groups = task.factor(condition.factor).groups.iter();
        let crossing = groups.filter(|group| {
            group.relation.non_loops().any(|t| condition.allows(t.source) != condition.allows(t.target))
        });
        return crossing.flat_map(|group| &group.labels).copied().collect();
    }
    let mut is_read = Vec::from_iter(FactorId::all(task.factor_count()).map(|id| id == condition.factor));
    task.logic().axioms.mark_dependencies(&mut is_read);
    let groups = task
        .factors()
        .iter()
        .zip(&is_read)
        .filter(|(_, is_read)| **is_read)
        .flat_map(|(factor, _)| factor.moving_groups());
    let updating = task.numbers().into_iter().flat_map(|numbers| {
        let is_compared = |variable| {
            numbers.readers[variable].iter().any(|&own| is_read[numbers.comparisons[own as usize].factor.index()])
        };
        let compared = Vec::from_iter((0..numbers.variable_count()).map(is_compared));
        task.labels().filter(move |&label| numbers.updates_of(label).any(|update| compared[update.variable]))
    });
    groups.flat_map(|group| &group.labels).copied().chain(updating).collect()
}
