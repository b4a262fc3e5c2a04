//! The actions and rules of a task, with one conjunction for each condition.

use super::task::{EffectCondition, Schema};
use crate::pddl::lifted::{Action, Effect, Lifted, Literal, Object, Rule, TypeId};
use crate::pddl::normalise::{Conjunction, normalise};
use crate::pddl::source::Sources;
use crate::task::OPEN_ARGUMENT;
use rustc_hash::FxHashMap;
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

    /// The schemas and arguments of ground `actions`. One that the task lacks is passed over.
    pub(super) fn instances_named(&self, actions: &[String]) -> Vec<(usize, Vec<Object>)> {
        let (task, mut instances) = (self.task, Vec::new());
        let objects = FxHashMap::from_iter(task.objects.iter().map(String::as_str).zip(0..));
        for words in actions.iter().map(|action| Vec::from_iter(action.split_whitespace())) {
            let is_named = |action: &Action| action.name == words[0] && action.parameter_count + 1 == words.len();
            for (number, schema) in self.schemas.iter().enumerate().filter(|(_, schema)| is_named(schema.action)) {
                // Where a counter is folded, the only object of a parameter's type stands for any.
                let object = |(word, &kind): (&&str, &TypeId)| match &task.types[kind] {
                    open if open.name == OPEN_ARGUMENT => open.members.minimum().map(|object| object as Object),
                    _ => objects.get(word).copied(),
                };
                let arguments: Option<Vec<Object>> =
                    words[1..].iter().zip(&schema.action.variables.types).map(object).collect();
                instances.extend(arguments.map(|arguments| (number, arguments)));
            }
        }
        instances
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
