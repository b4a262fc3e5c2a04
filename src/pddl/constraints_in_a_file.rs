//! A .sas file has no constraints. Their automata become variables, and what keeps them from breaking preconditions.

use super::conditions::{FALSE, TRUE, value_in};
use super::translation::{SasEffect, SasOperator, SasVariable, Translation};
use super::variables::Fact;
use crate::run::{Monitor, Result};
use crate::task::{Condition, FactorId, Label, Relation, Task, sorted_set};
use rustc_hash::FxHashMap;

/// The variables and rules of a translation while it gets more.
struct Writer<'a> {
    variables: &'a mut Vec<SasVariable>,
    rules: &'a mut Vec<SasEffect>,
    /// A file can ask only for one value. So a condition with more is a derived variable.
    helpers: FxHashMap<Condition, Fact>,
}

impl Translation {
    /// For one that has only hard constraints.
    pub(super) fn compile_constraints(&mut self, monitor: &Monitor) -> Result<()> {
        let task = &self.clone().into_task_with_numbers(monitor)?;
        let (before, first_new) = (&task.unconstrained().expect("it has constraints").task, self.variables.len());
        let Self { variables, rules, operators, goal, constraints, .. } = self;
        *constraints = None;
        for (id, factor) in task.numbered_factors().skip(first_new) {
            let init = task.logic().axioms.definition(id).map_or(factor.init.0, |_| FALSE);
            variables.push(SasVariable { values: factor.state_names.to_vec(), init, layer: None });
        }
        let mut writer = Writer { variables, rules, helpers: FxHashMap::default() };
        for definition in task.logic().axioms.definitions().iter().filter(|own| own.factor.index() >= first_new) {
            let bodies = definition.bodies.iter().map(|body| writer.facts(body)).collect();
            writer.define(definition.factor.0, bodies);
        }
        let goals = task.numbered_factors().skip(first_new).filter(|(_, factor)| factor.restricts_goal());
        goal.extend(goals.map(|(id, factor)| writer.fact(&Condition::new(id, factor.goals.iter().copied()))));
        if goal.is_empty() {
            goal.push((writer.variables.len() as u32, TRUE));
            writer.variables.push(SasVariable::binary("goal()", TRUE, None));
        }
        let all = std::mem::take(operators).into_iter().zip(task.labels());
        operators.extend(all.filter_map(|(operator, label)| writer.operator(operator, label, before, task)));
        Ok(())
    }
}

impl Writer<'_> {
    fn fact(&mut self, condition: &Condition) -> Fact {
        if let [only] = condition.states[..] {
            return (condition.factor.0, only.0);
        }
        self.helpers.get(condition).copied().unwrap_or_else(|| {
            let helper = self.variables.len() as u32;
            self.variables.push(SasVariable::binary(&format!("constraint@{helper}()"), FALSE, None));
            self.define(helper, condition.states.iter().map(|state| vec![(condition.factor.0, state.0)]).collect());
            *self.helpers.entry(condition.clone()).or_insert((helper, TRUE))
        })
    }

    fn facts(&mut self, cube: &[Condition]) -> Vec<Fact> {
        sorted_set(cube.iter().map(|condition| self.fact(condition)))
    }

    /// In a layer above all that it reads.
    fn define(&mut self, head: u32, bodies: Vec<Vec<Fact>>) {
        let layers = bodies.iter().flatten().filter_map(|&(read, _)| self.variables[read as usize].layer);
        self.variables[head as usize].layer = Some(layers.max().map_or(0, |layer| layer + 1));
        self.rules.extend(bodies.into_iter().map(|body| SasEffect { fact: (head, TRUE), condition: body.into() }));
    }

    /// As its `label` has changed from the task `before`. Nothing if it would always break a constraint.
    fn operator(&mut self, operator: SasOperator, label: Label, before: &Task, task: &Task) -> Option<SasOperator> {
        let (mut precondition, mut effects) = (operator.precondition.to_vec(), operator.effects.to_vec());
        let moves = |id: FactorId, relation: &Relation, when: &[Fact]| {
            let effect = |source: u32, target: u32| SasEffect {
                fact: (id.0, target),
                condition: sorted_set(when.iter().copied().chain([(id.0, source)])).into(),
            };
            Vec::from_iter(relation.non_loops().map(|t| effect(t.source.0, t.target.0)))
        };
        for (id, relation) in task.relations(label) {
            let sources = Some(relation.sources()).filter(|own| !own.is_empty())?;
            if sources.len() < before.relation_in(label, id).map_or(task.factor(id).size, |own| own.sources().len()) {
                precondition.push(self.fact(&Condition::new(id, sources.iter().copied())));
            }
            match task.logic().guards_of(label).iter().find(|guard| guard.factor == id) {
                _ if id.index() < before.factor_count() => {}
                // The cases of an automaton exclude each other, and otherwise it stays.
                Some(guard) => guard
                    .cases
                    .iter()
                    .for_each(|case| effects.extend(moves(id, &case.relation, &self.facts(&case.when)))),
                None => effects.extend(moves(id, relation, &[])),
            }
        }
        let precondition = sorted_set(precondition);
        let required = |&(variable, _): &Fact| value_in(&precondition, variable);
        effects.retain(|effect| effect.condition.iter().all(|fact| required(fact).is_none_or(|value| value == fact.1)));
        effects.iter_mut().for_each(|effect| {
            effect.condition = effect.condition.iter().copied().filter(|fact| required(fact).is_none()).collect()
        });
        let changes_something = !effects.is_empty() || !operator.updates.is_empty();
        changes_something.then(|| SasOperator {
            precondition: precondition.into(),
            effects: effects.into(),
            ..operator
        })
    }
}
