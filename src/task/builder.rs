//! The checks that stand between outside data and a [`Task`].

use super::{Factor, FactorId, Group, Label, State, Task, Transition};
use crate::error::{Error, Result};
use rustc_hash::FxHashSet;

pub(crate) const MAX_LABELS: usize = 1 << 26;
pub(crate) const MAX_FACTORS: usize = 1 << 22;
pub(crate) const MAX_FACTOR_STATES: usize = 1 << 22;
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
    pub fn add_label(&mut self, name: &str, cost: u32) -> Result<Label> {
        within(self.names.len() + 1, MAX_LABELS, "labels")?;
        within(cost as usize, MAX_COST as usize, "as a cost")?;
        self.names.push(name.to_owned());
        self.costs.push(cost);
        Ok(Label::new(self.names.len() - 1))
    }

    /// Adds a factor with the states `0..states`.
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
    pub fn add_group(&mut self, factor: FactorId, labels: &[Label], transitions: &[(State, State)]) -> Result<()> {
        below(factor.index(), self.factors.len(), "a factor")?;
        let size = self.factors[factor.index()].size;
        for (source, target) in transitions {
            below(source.index(), size, "a source state")?;
            below(target.index(), size, "a target state")?;
        }
        labels.iter().try_for_each(|label| self.check_label(*label))?;
        self.check_room(transitions.len())?;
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
        self.push_group(
            factor,
            labels.to_vec(),
            transitions.iter().map(|&(source, target)| Transition::new(source, target)),
        );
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

    fn check_label(&self, label: Label) -> Result<()> {
        below(label.index(), self.names.len(), "a label").map(drop)
    }

    pub(super) fn check_room(&self, more_transitions: usize) -> Result<()> {
        within(self.transitions + more_transitions, MAX_TRANSITIONS, "transitions")
    }

    pub(super) fn push_group(
        &mut self,
        factor: FactorId,
        labels: Vec<Label>,
        transitions: impl Iterator<Item = Transition>,
    ) {
        let group = Group { labels, relation: transitions.collect() };
        self.transitions += group.relation.len();
        self.factors[factor.index()].groups.push(group);
    }

    /// Names the states of the factor added last, for drawings and DIMACS comments.
    pub(crate) fn name_states(&mut self, names: Vec<String>) -> Result<()> {
        let factor = self.factors.last_mut().expect("a factor was added");
        if names.len() != factor.size {
            return Err(Error::invalid(format!("expected {} state names, found {}", factor.size, names.len())));
        }
        factor.state_names = names.into();
        Ok(())
    }
}
