//! From variables and operators to atomic factors, without a table of variables × operators.

use super::builder::below;
use super::mentions::{self, Mention};
use super::{Condition, Cube, FactorId, Label, Relation, State, Task, TaskBuilder, normalised, sorted_set};
use crate::run::{Error, Result};
use rustc_hash::FxHashMap;

/// Builds a task from a SAS⁺ task: each variable becomes a factor and each operator a label.
/// A call that fails changes nothing.
#[derive(Debug, Default)]
pub struct SasBuilder {
    task: TaskBuilder,
    is_in_goal: Vec<bool>,
    /// For each variable, its layer if it is derived.
    layers: Vec<Option<u32>>,
    /// The operator added last; the earlier ones are in `groups`.
    operator: Option<(Label, String)>,
    mentions: Vec<(FactorId, Mention)>,
    groups: Vec<FxHashMap<Vec<Mention>, Vec<Label>>>,
    /// For each variable, its values with the numbers of their mutex groups.
    mutex_groups: Vec<Vec<(State, u32)>>,
    mutex_group_count: u32,
}

impl SasBuilder {
    /// A task without variables or operators.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a variable with the values `0..values`.
    ///
    /// # Errors
    /// If `init` is none of its values, or a size is past its limit.
    pub fn add_variable(&mut self, name: &str, values: u32, init: State) -> Result<FactorId> {
        let variable = self.task.add_factor(name, values, init, &[])?;
        self.is_in_goal.push(false);
        self.layers.push(None);
        self.groups.push(FxHashMap::default());
        self.mutex_groups.push(Vec::new());
        Ok(variable)
    }

    /// Adds a variable that axioms set and no operator does. In each state it starts from `default`, and then the axioms
    /// of each `layer` in turn run to their least fixed point.
    ///
    /// # Errors
    /// If `default` is none of its values, or the number of values or variables is not allowed.
    pub fn add_derived_variable(&mut self, name: &str, values: u32, default: State, layer: u32) -> Result<FactorId> {
        let variable = self.add_variable(name, values, default)?;
        self.layers[variable.index()] = Some(layer);
        Ok(variable)
    }

    /// A derived variable of two values has `value` where all `conditions` hold. These may name derived variables of
    /// lower layers, and of its own layer with the value that is not their default. An axiom that sets the default, as
    /// older translators write them, is skipped.
    ///
    /// # Errors
    /// If a variable or value does not exist, `variable` is not derived, or a condition breaks the rule above.
    pub fn add_axiom(&mut self, variable: FactorId, value: State, conditions: &[(FactorId, State)]) -> Result<()> {
        self.check(variable, value)?;
        let body = self.cube(conditions)?;
        let Some(layer) = self.layers[variable.index()] else {
            return Err(Error::invalid(format!(
                "an axiom sets {}, which is no derived variable",
                self.describe(variable)
            )));
        };
        let default = |variable: FactorId| self.task.factors[variable.index()].init;
        if value == default(variable) {
            return Ok(());
        }
        for &(read, needed) in conditions {
            let fault = match self.layers[read.index()] {
                Some(other) if other > layer => "a value of the higher layer's",
                Some(other) if other == layer && needed == default(read) => "the default value of its own layer's",
                _ => continue,
            };
            let (head, read) = (self.describe(variable), self.describe(read));
            return Err(Error::invalid(format!("the axioms are not stratified: one for {head} needs {fault} {read}")));
        }
        let described = self.describe(variable);
        self.task.add_rules(variable, body).map_err(|error| error.at(described))
    }

    /// With a `layer`, `init` is the default of a derived variable.
    pub(crate) fn add_named_variable(
        &mut self,
        name: &str,
        values: Vec<String>,
        init: State,
        layer: Option<u32>,
    ) -> Result<()> {
        let variable = self.add_variable(name, values.len() as u32, init)?;
        self.layers[variable.index()] = layer;
        self.name_values(variable, values)
    }

    /// Names the values of a variable, for messages, drawings and DIMACS comments.
    ///
    /// # Errors
    /// If the variable does not exist, or has another number of values.
    pub fn name_values(&mut self, variable: FactorId, names: Vec<String>) -> Result<()> {
        self.task.name_states(variable, names)
    }

    /// Requires `variable` to end with `value`.
    ///
    /// # Errors
    /// If the variable or the value does not exist.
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

    /// Says that no reachable state has two of `facts`. That speeds up the search in a large task. ftsat uses the group
    /// only if it can prove it, so a wrong one does no harm.
    ///
    /// # Errors
    /// If a variable or a value does not exist.
    pub fn add_mutex_group(&mut self, facts: &[(FactorId, State)]) -> Result<()> {
        facts.iter().try_for_each(|&(variable, value)| self.check(variable, value))?;
        for &(variable, value) in facts {
            self.mutex_groups[variable.index()].push((value, self.mutex_group_count));
        }
        self.mutex_group_count += u32::from(!facts.is_empty());
        Ok(())
    }

    /// Starts an operator. Preconditions and effects go to the operator started last.
    ///
    /// # Errors
    /// If the cost or the number of operators is past its limit.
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
    fn describe(&self, variable: FactorId) -> String {
        let factor = &self.task.factors[variable.index()];
        factor.state_names.first().map_or_else(|| factor.name.to_string(), |value| format!("{} ({value})", factor.name))
    }

    /// The operator needs `variable` to have `value`.
    ///
    /// # Errors
    /// If no operator is started, or the variable or the value does not exist.
    pub fn add_precondition(&mut self, variable: FactorId, value: State) -> Result<()> {
        self.operator_name()?;
        self.check(variable, value)?;
        self.mentions.push((variable, Mention::Requires(value)));
        Ok(())
    }

    /// The operator sets `variable` to `value` where all `conditions` hold.
    /// Of several effects that fire on one variable the last wins, as in Fast Downward.
    /// Conditions are read in the state before the operator.
    ///
    /// # Errors
    /// If no operator is started, a variable or value does not exist, or `variable` is derived.
    pub fn add_effect(&mut self, variable: FactorId, value: State, conditions: &[(FactorId, State)]) -> Result<()> {
        let operator = self.operator_name()?;
        self.check(variable, value)?;
        let when = self.cube(conditions)?;
        if self.layers[variable.index()].is_some() {
            return Err(Error::invalid(format!(
                "operator '{operator}' changes the derived variable {}",
                self.describe(variable)
            )));
        }
        let mention = when.map(|when| match &when[..] {
            [] => Mention::Sets { value, when: None },
            [own] if own.factor == variable => Mention::Sets { value, when: Some(own.states[0]) },
            _ => Mention::SetsIf { value, when },
        });
        self.mentions.extend(mention.map(|mention| (variable, mention)));
        Ok(())
    }

    /// For a variable that the operator has no precondition and no effect on.
    pub(crate) fn add_transitions(&mut self, variable: FactorId, relation: &Relation) {
        self.mentions.push((variable, Mention::Moves(relation.clone())));
    }

    /// The task.
    ///
    /// # Errors
    /// If it has more transitions than ftsat takes.
    pub fn build(self) -> Result<Task> {
        self.build_checking(|_| Ok(()))
    }

    /// `spend` hears of the work as it is done, and can end it.
    pub(crate) fn build_checking(mut self, spend: impl Fn(usize) -> Result<()>) -> Result<Task> {
        self.close_operator();
        let per_variable = self.groups.iter().zip(&self.task.factors);
        self.task.check_room(
            per_variable
                .flat_map(|(groups, factor)| groups.keys().map(|key| mentions::transition_count(factor.size, key)))
                .sum(),
        )?;
        for (variable, groups) in FactorId::all(self.groups.len()).zip(self.groups) {
            let factor = &mut self.task.factors[variable.index()];
            let size = factor.size;
            factor.mutex_groups = sorted_set(std::mem::take(&mut self.mutex_groups[variable.index()])).into();
            if !self.is_in_goal[variable.index()] {
                factor.goals = factor.states().collect();
            }
            for (mentions, labels) in groups {
                spend(mentions::transition_count(size, &mentions) + mentions.len())?;
                if mentions::needs_guard(&mentions) {
                    let guard = mentions::guard(variable, size, &mentions);
                    labels.into_iter().try_for_each(|label| self.task.add_guard(label, guard.clone()))?;
                } else {
                    self.task.push_group(variable, labels, mentions::relation(size, &mentions));
                }
            }
        }
        self.task.build_with_logic()
    }

    fn check(&self, variable: FactorId, value: State) -> Result<()> {
        below(variable.index(), self.task.factors.len(), "a variable")?;
        below(value.index(), self.task.factors[variable.index()].size, "a value").map(drop)
    }

    /// Nothing if the conditions contradict each other.
    fn cube(&self, conditions: &[(FactorId, State)]) -> Result<Option<Cube>> {
        conditions.iter().try_for_each(|&(variable, value)| self.check(variable, value))?;
        Ok(normalised(conditions.iter().map(|&(variable, value)| Condition::new(variable, [value])).collect()))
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
            key.extend(run.iter().map(|(_, mention)| mention.clone()));
            let groups = &mut self.groups[run[0].0.index()];
            match groups.get_mut(&key) {
                Some(labels) => labels.push(label),
                None => drop(groups.insert(key.clone(), vec![label])),
            }
        }
        self.mentions.clear();
    }
}
