//! The checks that stand between outside data and a [`Task`].

use super::{Condition, Cube, Definition, Factor, FactorId, Group, Guard, Label, Relation, State, Task, Transition};
use crate::run::{Error, MAX_FACTOR_STATES, Result};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

pub(crate) const MAX_LABELS: usize = 1 << 26;
pub(crate) const MAX_FACTORS: usize = 1 << 22;
const MAX_STATES: usize = 1 << 24;
pub(crate) const MAX_TRANSITIONS: usize = 1 << 28;
/// Fast Downward keeps costs in an `int`.
pub(crate) const MAX_COST: u32 = i32::MAX as u32;

/// Builds a task from labels, factors and label groups. A call that fails changes nothing.
#[derive(Debug, Default)]
pub struct TaskBuilder {
    names: Vec<String>,
    pub(super) costs: Vec<u32>,
    pub(super) factors: Vec<Factor>,
    grouped: Vec<FxHashSet<Label>>,
    states: usize,
    transitions: usize,
    definitions: BTreeMap<FactorId, Definition>,
    guards: BTreeMap<Label, Vec<Guard>>,
}

fn within(count: usize, limit: usize, what: &str) -> Result<()> {
    if count > limit {
        return Err(Error::invalid(format!("expected at most {limit} {what}, found {count}")));
    }
    Ok(())
}

/// `index`, if a list of `count` items has it.
pub(crate) fn below(index: usize, count: usize, what: &str) -> Result<usize> {
    if index >= count {
        return Err(Error::invalid(format!("expected {what} below {count}, found {index}")));
    }
    Ok(index)
}

impl TaskBuilder {
    /// A task without labels or factors.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a label that is irrelevant in every factor until a group names it.
    ///
    /// # Errors
    /// If the cost or the number of labels is past its limit.
    pub fn add_label(&mut self, name: &str, cost: u32) -> Result<Label> {
        within(self.names.len() + 1, MAX_LABELS, "labels")?;
        within(cost as usize, MAX_COST as usize, "as a cost")?;
        self.names.push(name.to_owned());
        self.costs.push(cost);
        Ok(Label::new(self.names.len() - 1))
    }

    /// Adds a factor with the states `0..states`.
    ///
    /// # Errors
    /// If `init` or a goal is none of its states, or a size is past its limit.
    pub fn add_factor(&mut self, name: &str, states: u32, init: State, goals: &[State]) -> Result<FactorId> {
        let size = states as usize;
        within(self.factors.len() + 1, MAX_FACTORS, "factors")?;
        within(size, MAX_FACTOR_STATES, "states in a factor")?;
        within(self.states + size, MAX_STATES, "states in all factors")?;
        if size == 0 {
            return Err(Error::invalid("expected at least one state in a factor, found 0"));
        }
        below(init.index(), size, "an initial state")?;
        goals.iter().try_for_each(|goal| below(goal.index(), size, "a goal state").map(drop))?;
        self.states += size;
        self.factors.push(Factor::new(name.into(), size, init, goals.iter().copied()));
        self.grouped.push(FxHashSet::default());
        Ok(FactorId::new(self.factors.len() - 1))
    }

    /// Gives `labels` these `(source, target)` transitions in `factor`.
    /// A label is in at most one group of a factor. With no transitions it can never be applied.
    ///
    /// # Errors
    /// If the factor, a label or a state does not exist, a label has a group there already, or transitions are too many.
    pub fn add_group(&mut self, factor: FactorId, labels: &[Label], transitions: &[(State, State)]) -> Result<()> {
        let relation = self.relation(factor, transitions)?;
        labels.iter().try_for_each(|label| self.check_label(*label))?;
        let grouped = &mut self.grouped[factor.index()];
        if let Some(twice) = labels.iter().position(|&label| !grouped.insert(label)) {
            for label in &labels[..twice] {
                grouped.remove(label);
            }
            return Err(Error::invalid(format!(
                "expected each label once in the groups of a factor, found label {} twice",
                labels[twice].0
            )));
        }
        self.push_group(factor, labels.to_vec(), relation);
        Ok(())
    }

    /// The task.
    pub fn build(self) -> Task {
        let factors = self.factors.into_iter().map(|mut factor| {
            let groups = std::mem::take(&mut factor.groups);
            factor.with_groups(groups)
        });
        Task::new(self.names.into(), Label::all(self.costs.len()).collect(), self.costs, factors.collect())
    }

    /// The task with its axioms and guards.
    pub(crate) fn build_with_logic(mut self) -> Result<Task> {
        let (definitions, guards) = (std::mem::take(&mut self.definitions), std::mem::take(&mut self.guards));
        let plain = self.build();
        let names: Vec<_> = plain.factors().iter().map(|factor| factor.name.clone()).collect();
        let task = plain.try_with_logic(definitions.into_values().collect(), guards).map_err(|factor| {
            Error::invalid(format!(
                "the rules are not stratified: {} depends on a default state in its own cycle",
                names[factor.index()]
            ))
        })?;
        for (id, factor) in task.numbered_factors().filter(|&(id, _)| task.logic().couples(id)) {
            let is_guarded = |label| task.logic().guards_of(label).iter().any(|guard| guard.factor == id);
            for (label, relation) in factor.relevant() {
                let fault = match task.is_derived(id) {
                    true if relation.moves() || is_guarded(label) => "changes the derived",
                    false if !relation.is_deterministic() && !is_guarded(label) => {
                        "has several targets for one state in the coupled"
                    }
                    _ => continue,
                };
                return Err(Error::invalid(format!(
                    "label '{}' {fault} factor {}",
                    task.label_name(label),
                    factor.name
                )));
            }
        }
        Ok(task)
    }

    /// Makes a factor of two states a derived one, whose default is its initial state.
    pub(crate) fn add_rules(&mut self, factor: FactorId, bodies: impl IntoIterator<Item = Cube>) -> Result<()> {
        let Factor { size, init, .. } = self.factors[factor.index()];
        if size != 2 {
            return Err(Error::invalid(format!("expected 2 states in a derived factor, found {size}")));
        }
        let definition =
            self.definitions.entry(factor).or_insert(Definition { factor, default: init, bodies: Vec::new() });
        definition.bodies.extend(bodies);
        Ok(())
    }

    /// In place of a group for `label` in the guard's factor.
    pub(crate) fn add_guard(&mut self, label: Label, guard: Guard) -> Result<()> {
        if !guard.cases.iter().map(|case| &case.relation).chain([&guard.otherwise]).all(Relation::is_deterministic) {
            return Err(Error::invalid("expected at most one transition from each state in a case"));
        }
        if self.definitions.contains_key(&guard.factor) {
            return Err(Error::invalid("expected no guard in a derived factor"));
        }
        let pairs: Vec<_> = guard.union().iter().map(|t| (t.source, t.target)).collect();
        self.add_group(guard.factor, &[label], &pairs)?;
        self.transitions += guard.cases.iter().map(|case| case.relation.len()).sum::<usize>();
        self.guards.entry(label).or_default().push(guard);
        Ok(())
    }

    pub(crate) fn condition(&self, factor: FactorId, states: &[State]) -> Result<Condition> {
        let size = self.factors[below(factor.index(), self.factors.len(), "a factor")?].size;
        states.iter().try_for_each(|state| below(state.index(), size, "a state").map(drop))?;
        Ok(Condition::new(factor, states.iter().copied()))
    }

    pub(crate) fn relation(&self, factor: FactorId, transitions: &[(State, State)]) -> Result<Relation> {
        let size = self.factors[below(factor.index(), self.factors.len(), "a factor")?].size;
        for (source, target) in transitions {
            below(source.index(), size, "a source state")?;
            below(target.index(), size, "a target state")?;
        }
        self.check_room(transitions.len())?;
        Ok(transitions.iter().map(|&(source, target)| Transition::new(source, target)).collect())
    }

    fn check_label(&self, label: Label) -> Result<()> {
        below(label.index(), self.names.len(), "a label").map(drop)
    }

    pub(super) fn check_room(&self, more_transitions: usize) -> Result<()> {
        within(self.transitions + more_transitions, MAX_TRANSITIONS, "transitions")
    }

    pub(super) fn push_group(&mut self, factor: FactorId, labels: Vec<Label>, relation: Relation) {
        let group = Group { labels, relation };
        self.transitions += group.relation.len();
        self.factors[factor.index()].groups.push(group);
    }

    /// Names the states of a factor, for messages, drawings and DIMACS comments.
    ///
    /// # Errors
    /// If the factor does not exist, or has another number of states.
    pub fn name_states(&mut self, factor: FactorId, names: Vec<String>) -> Result<()> {
        let position = below(factor.index(), self.factors.len(), "a factor")?;
        let factor = &mut self.factors[position];
        if names.len() != factor.size {
            return Err(Error::invalid(format!("expected {} state names, found {}", factor.size, names.len())));
        }
        factor.state_names = names.into();
        Ok(())
    }
}
