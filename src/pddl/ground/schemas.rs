//! The actions and rules of a task, with one conjunction for each condition.

use super::task::{EffectCondition, Schema};
use crate::pddl::lifted::{Effect, Lifted, Literal, Rule};
use crate::pddl::normalise::{Conjunction, normalise};
use crate::pddl::source::Sources;
use std::rc::Rc;

/// What every way of grounding starts from.
pub(in crate::pddl) struct Normalised<'a> {
    pub task: &'a Lifted<'a>,
    pub sources: &'a Sources<'a>,
    pub(super) schemas: Vec<Schema<'a>>,
    /// Each alternative of each rule, with the head's variables among its own.
    pub(super) rules: Vec<(&'a Rule<'a>, Conjunction)>,
}

impl<'a> Normalised<'a> {
    pub fn new(task: &'a Lifted<'a>, sources: &'a Sources<'a>) -> Self {
        Self { task, sources, schemas: schemas(task), rules: rule_bodies(task) }
    }
}

impl Schema<'_> {
    /// What each instance adds, whatever the state.
    pub(super) fn plain_adds(&self) -> impl Iterator<Item = &Literal> {
        self.adds().filter(|(condition, _)| is_plain(condition)).flat_map(|(_, added)| added)
    }

    /// The other adds, for each alternative of their condition.
    pub(super) fn conditional_adds(&self) -> impl Iterator<Item = (&Conjunction, Vec<Literal>)> {
        let conditional = self.adds().filter(|(condition, _)| !is_plain(condition));
        conditional
            .map(|(condition, added)| (condition, Vec::from_iter(added.cloned())))
            .filter(|(_, all)| !all.is_empty())
    }

    fn adds(&self) -> impl Iterator<Item = (&Conjunction, impl Iterator<Item = &Literal>)> {
        self.action.effects.iter().zip(self.conditions.iter()).flat_map(|(effect, alternatives)| {
            alternatives.iter().map(|each| (&each.own, effect.literals.iter().filter(|literal| literal.is_positive)))
        })
    }
}

/// The relaxation overlooks comparisons and nested conditions.
fn is_plain(condition: &Conjunction) -> bool {
    condition.variables.is_empty() && condition.literals.is_empty()
}

fn schemas<'a>(task: &'a Lifted<'a>) -> Vec<Schema<'a>> {
    let mut schemas = Vec::new();
    let matters = |effect: &Effect| {
        !effect.literals.is_empty() || effect.updates.iter().any(|own| task.functions[own.target.function].is_tracked)
    };
    for action in task.actions.iter().filter(|action| action.uses_a_counter() || action.effects.iter().any(matters)) {
        let conditions = action.effects.iter().map(|effect| {
            let with_effect = |mut own: Conjunction| {
                own.variables.extend(&effect.variables);
                let mut matched = own.clone();
                matched.literals.extend(effect.swept_atom());
                EffectCondition { own, matched }
            };
            normalise(&effect.condition).into_iter().map(with_effect).collect()
        });
        let conditions = Rc::new(conditions.collect::<Vec<_>>());
        for precondition in normalise(&action.precondition) {
            let variables = (0..action.parameter_count).chain(precondition.variables.iter().copied()).collect();
            schemas.push(Schema { action, precondition, variables, conditions: conditions.clone() });
        }
    }
    schemas
}

fn rule_bodies<'a>(task: &'a Lifted<'a>) -> Vec<(&'a Rule<'a>, Conjunction)> {
    let mut bodies: Vec<_> =
        task.rules.iter().flat_map(|rule| normalise(&rule.body).into_iter().map(move |body| (rule, body))).collect();
    bodies.iter_mut().for_each(|(rule, body)| body.variables.extend(0..rule.head.terms.len()));
    bodies
}
