//! From variables and operators to atomic factors, without a table of variables × operators.

use super::builder::below;
use super::{FactorId, Label, State, Task, TaskBuilder, Transition};
use crate::error::{Error, ErrorKind, Result};
use rustc_hash::FxHashMap;

/// Builds a task from a SAS⁺ task: each variable becomes a factor and each operator a label.
/// A call that fails changes nothing.
#[derive(Debug, Default)]
pub struct SasBuilder {
    task: TaskBuilder,
    is_in_goal: Vec<bool>,
    /// The operator added last; the earlier ones are in `groups`.
    operator: Option<(Label, String)>,
    mentions: Vec<(FactorId, Mention)>,
    groups: Vec<FxHashMap<Vec<Mention>, Vec<Label>>>,
}

/// One thing that an operator says about a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Mention {
    Requires(State),
    Sets { value: State, when: Option<State> },
}

impl SasBuilder {
    /// A task without variables or operators.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a variable with the values `0..values`.
    pub fn add_variable(&mut self, name: &str, values: u32, init: State) -> Result<FactorId> {
        let variable = self.task.add_factor(name, values, init, &[])?;
        self.is_in_goal.push(false);
        self.groups.push(FxHashMap::default());
        Ok(variable)
    }

    pub(crate) fn name_values(&mut self, names: Vec<String>) -> Result<()> {
        self.task.name_states(names)
    }

    /// Requires `variable` to end with `value`.
    pub fn add_goal(&mut self, variable: FactorId, value: State) -> Result<()> {
        self.check(variable, value)?;
        let goals = &mut self.task.factors[variable.index()].goals;
        if std::mem::replace(&mut self.is_in_goal[variable.index()], true) {
            goals.retain(|&goal| goal == value);
        } else {
            goals.push(value);
        }
        Ok(())
    }

    /// Starts an operator. Preconditions and effects go to the operator started last.
    pub fn add_operator(&mut self, name: &str, cost: u32) -> Result<Label> {
        let label = self.task.add_label(name, cost)?;
        self.close_operator();
        self.operator = Some((label, name.to_owned()));
        Ok(label)
    }

    /// A .sas file gives an operator's cost last.
    pub(crate) fn set_cost(&mut self, cost: u32) {
        *self.task.costs.last_mut().expect("an operator was added") = cost;
    }

    /// A variable as messages name it: the translator's own names mean nothing to the author of the PDDL.
    pub(crate) fn describe(&self, variable: FactorId) -> String {
        let factor = &self.task.factors[variable.index()];
        factor.state_names.first().map_or_else(|| factor.name.to_string(), |value| format!("{} ({value})", factor.name))
    }

    /// The operator needs `variable` to have `value`.
    pub fn add_precondition(&mut self, variable: FactorId, value: State) -> Result<()> {
        self.operator_name()?;
        self.check(variable, value)?;
        self.mentions.push((variable, Mention::Requires(value)));
        Ok(())
    }

    /// The operator sets `variable` to `value` where all `conditions` hold.
    /// Of several effects that fire on one variable the last wins, as in Fast Downward.
    /// A condition on another variable is [`ErrorKind::Unsupported`].
    pub fn add_effect(&mut self, variable: FactorId, value: State, conditions: &[(FactorId, State)]) -> Result<()> {
        let operator = self.operator_name()?;
        self.check(variable, value)?;
        conditions.iter().try_for_each(|&(other, value)| self.check(other, value))?;
        if let Some((other, _)) = conditions.iter().find(|(other, _)| *other != variable) {
            let message = format!(
                "operator '{operator}' has an effect on {} that is conditioned on another variable, {}; ftsat does not support that",
                self.describe(variable),
                self.describe(*other)
            );
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        let when = conditions.first().map(|&(_, value)| value);
        if conditions.iter().all(|&(_, value)| Some(value) == when) {
            self.mentions.push((variable, Mention::Sets { value, when }));
        }
        Ok(())
    }

    /// The task. Fails if it has more transitions than ftsat takes.
    pub fn build(self) -> Result<Task> {
        self.build_checking(|_| Ok(()))
    }

    /// `spend` hears of the work as it is done, and can end it.
    pub(crate) fn build_checking(mut self, spend: impl Fn(usize) -> Result<()>) -> Result<Task> {
        self.close_operator();
        let rows = |size: usize, mentions: &[Mention]| if required_value(mentions).is_some() { 1 } else { size };
        let per_variable = self.groups.iter().zip(&self.task.factors);
        self.task.check_room(
            per_variable.flat_map(|(groups, factor)| groups.keys().map(|key| rows(factor.size, key))).sum(),
        )?;
        for (variable, groups) in FactorId::all(self.groups.len()).zip(self.groups) {
            let factor = &mut self.task.factors[variable.index()];
            let size = factor.size;
            if !self.is_in_goal[variable.index()] {
                factor.goals = factor.states().collect();
            }
            for (mentions, labels) in groups {
                spend(rows(size, &mentions) + mentions.len())?;
                self.task.push_group(variable, labels, transitions(size, &mentions).into_iter());
            }
        }
        Ok(self.task.build())
    }

    fn check(&self, variable: FactorId, value: State) -> Result<()> {
        below(variable.index(), self.task.factors.len(), "a variable")?;
        below(value.index(), self.task.factors[variable.index()].size, "a value").map(drop)
    }

    fn operator_name(&self) -> Result<&str> {
        let operator = self.operator.as_ref().map(|(_, name)| name.as_str());
        operator.ok_or_else(|| Error::invalid("expected an operator before its preconditions and effects"))
    }

    fn close_operator(&mut self) {
        let Some((label, _)) = self.operator.take() else { return };
        self.mentions.sort_by_key(|&(variable, _)| variable);
        let mut key = Vec::new();
        for run in self.mentions.chunk_by(|a, b| a.0 == b.0) {
            key.clear();
            key.extend(run.iter().map(|&(_, mention)| mention));
            let groups = &mut self.groups[run[0].0.index()];
            match groups.get_mut(&key) {
                Some(labels) => labels.push(label),
                None => drop(groups.insert(key.clone(), vec![label])),
            }
        }
        self.mentions.clear();
    }
}

fn required_value(mentions: &[Mention]) -> Option<State> {
    mentions.iter().find_map(|mention| match mention {
        Mention::Requires(value) => Some(*value),
        Mention::Sets { .. } => None,
    })
}

fn transitions(size: usize, mentions: &[Mention]) -> Vec<Transition> {
    let sources = required_value(mentions).map_or(0..size as u32, |value| value.0..value.0 + 1);
    let first = sources.start;
    let mut transitions: Vec<Transition> =
        sources.map(|source| Transition::new(State(source), State(source))).collect();
    for &mention in mentions {
        match mention {
            Mention::Requires(value) if value.0 != first => return Vec::new(),
            Mention::Requires(_) => {}
            Mention::Sets { value, when: None } => transitions.iter_mut().for_each(|t| t.target = value),
            Mention::Sets { value, when: Some(source) } => {
                if let Some(transition) = transitions.get_mut(source.0.wrapping_sub(first) as usize) {
                    transition.target = value;
                }
            }
        }
    }
    transitions
}
