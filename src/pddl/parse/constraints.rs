//! Trajectory constraints, and the preferences in them, in goals and in preconditions.

use super::declarations::{Parser, Part};
use super::expression::{Content, Expression};
use super::formula::{Scope, written};
use crate::pddl::arithmetic::{Arithmetic, FunctionId, FunctionTerm, Metric, Operator, TOTAL_TIME, Update};
use crate::pddl::lifted::{Formula, Variable};
use crate::pddl::source::suggestion;
use crate::pddl::trajectory::{Constraint, Modality, Preference};
use crate::run::{Number, Result};
use rustc_hash::FxHashSet;

pub(super) const MODALITIES: [&str; 9] = [
    "always",
    "sometime",
    "at-most-once",
    "sometime-before",
    "sometime-after",
    "within",
    "always-within",
    "hold-during",
    "hold-after",
];

/// As VAL calls a preference without a name.
const ANONYMOUS: &str = "anonymous";

/// Gets what is within all `and`s and `forall`s, with the variables of those.
type Visit<'v, 'a> = dyn FnMut(&mut Parser<'a>, &Expression<'a>, &[Variable], &mut Scope) -> Result<()> + 'v;

/// Its name, if it has one, and what it prefers. An atom of a predicate `preference` does not end in a list.
fn as_preference<'n, 'a>(node: &'n Expression<'a>) -> Option<(Option<&'n Expression<'a>>, &'n Expression<'a>)> {
    match node.form()? {
        ("preference", [body]) if body.list().is_some() => Some((None, body)),
        ("preference", [name, body]) if body.list().is_some() => Some((Some(name), body)),
        _ => None,
    }
}

fn has_a_preference(node: &Expression) -> bool {
    match node.form() {
        Some(("and", parts)) => parts.iter().any(has_a_preference),
        Some(("forall", [_, body])) => has_a_preference(body),
        _ => as_preference(node).is_some(),
    }
}

/// What is left of a condition. It may be `()`.
pub(super) fn without_preferences<'a>(node: &Expression<'a>) -> Expression<'a> {
    let is_left = |part: &Expression| part.list().is_none_or(|items| !items.is_empty());
    let items = match (node.form(), node.list()) {
        _ if !has_a_preference(node) => return node.clone(),
        (Some(("and", parts)), Some(all)) => {
            all[..1].iter().cloned().chain(parts.iter().map(without_preferences).filter(is_left)).collect()
        }
        (Some(("forall", [_, body])), Some(all)) if is_left(&without_preferences(body)) => {
            [&all[..2], &[without_preferences(body)]].concat()
        }
        _ => Vec::new(),
    };
    Expression { place: node.place, content: Content::List(items) }
}

impl<'a> Parser<'a> {
    fn visit_members(
        &mut self,
        node: &Expression<'a>,
        outer: &[Variable],
        scope: &mut Scope,
        visit: &mut Visit<'_, 'a>,
    ) -> Result<()> {
        match node.form() {
            Some(("and", parts)) => parts.iter().try_for_each(|part| self.visit_members(part, outer, scope, visit)),
            Some(("forall", _)) => {
                let [variables, body] = self.operands(node)?;
                let own = self.bind(self.list(variables, "a list of variables")?, scope)?;
                self.visit_members(body, &[outer, &own].concat(), scope, visit).map(|()| scope.forget(&own))
            }
            _ if node.list().is_some_and(<[Expression]>::is_empty) => Ok(()),
            _ => visit(self, node, outer, scope),
        }
    }

    /// Visits what each preference in a precondition prefers, with the update that counts a violation.
    pub(super) fn visit_preferences(
        &mut self,
        node: &Expression<'a>,
        scope: &mut Scope,
        mut visit: impl FnMut(&mut Self, &Expression<'a>, &[Variable], Update, &mut Scope) -> Result<()>,
    ) -> Result<()> {
        for member in node.members().into_iter().filter(|member| has_a_preference(member)) {
            self.visit_members(member, &[], scope, &mut |parser, node, variables, scope| {
                let Some((name, body)) = as_preference(node) else { return Ok(()) };
                let target = FunctionTerm { function: parser.counter(name, node)?, terms: Vec::new() };
                parser.task.functions[target.function].changes = true;
                visit(
                    parser,
                    body,
                    variables,
                    Update { target, is_increase: true, amount: Arithmetic::Number(Number::ONE) },
                    scope,
                )
            })?;
        }
        Ok(())
    }

    pub(super) fn goal_preferences(&mut self, goal: &Expression<'a>) -> Result<()> {
        goal.members().into_iter().filter(|member| has_a_preference(member)).try_for_each(|member| {
            self.visit_members(member, &[], &mut Scope::default(), &mut |parser, node, variables, scope| {
                let Some((name, body)) = as_preference(node) else { return Ok(()) };
                let constraints =
                    vec![parser.with_modality(Modality::AtEnd, body, std::slice::from_ref(body), variables, scope)?];
                let counter = parser.counter(name, node)?;
                parser.task.trajectory.preferences.push(Preference {
                    counter,
                    variable_count: variables.len(),
                    constraints,
                });
                Ok(())
            })
        })
    }

    /// What follows `:constraints`. Several in a row are read as their `and`.
    pub(super) fn constraints(&mut self, items: &[Expression<'a>]) -> Result<()> {
        items.iter().flat_map(Expression::members).try_for_each(|member| {
            self.visit_members(member, &[], &mut Scope::default(), &mut |parser, node, variables, scope| {
                let Some((name, body)) = as_preference(node) else {
                    return parser.constraint(node, variables, scope).map(|own| parser.task.trajectory.hard.push(own));
                };
                let (counter, mut constraints) = (parser.counter(name, node)?, Vec::new());
                parser.visit_members(body, variables, scope, &mut |parser, node, variables, scope| {
                    parser.constraint(node, variables, scope).map(|own| constraints.push(own))
                })?;
                parser.task.trajectory.preferences.push(Preference {
                    counter,
                    variable_count: variables.len(),
                    constraints,
                });
                Ok(())
            })
        })
    }

    fn constraint(
        &mut self,
        node: &Expression<'a>,
        variables: &[Variable],
        scope: &mut Scope,
    ) -> Result<Constraint<'a>> {
        let (word, rest) = self.form(node, "a constraint such as '(always ...)'")?;
        let time = |position: usize| rest.get(position).map_or(Ok(Number::ZERO), |own| self.time(own));
        let (modality, leading, count) = match word {
            "at" if rest.first().and_then(Expression::word) == Some("end") => (Modality::AtEnd, 1, 1),
            "always" => (Modality::Always, 0, 1),
            "sometime" => (Modality::Sometime, 0, 1),
            "at-most-once" => (Modality::AtMostOnce, 0, 1),
            "sometime-before" => (Modality::SometimeBefore, 0, 2),
            "sometime-after" => (Modality::SometimeAfter, 0, 2),
            "within" => (Modality::Within(time(0)?), 1, 1),
            "always-within" => (Modality::AlwaysWithin(time(0)?), 1, 2),
            "hold-during" => (Modality::Hold(time(0)?, Some(time(1)?)), 2, 1),
            "hold-after" => (Modality::Hold(time(0)?, None), 1, 1),
            _ => {
                let (found, nearest) = (node.described(), suggestion(word, MODALITIES.into_iter()));
                let fault =
                    format!("expected a constraint such as '(always ...)' or '(at end ...)', found {found}{nearest}");
                return Err(self.sources.error(node.head_place(), fault));
            }
        };
        if rest.len() != leading + count {
            return Err(self.wrong_count(node, leading + count, rest.len()));
        }
        self.with_modality(modality, node, &rest[leading..], variables, scope)
    }

    fn with_modality(
        &mut self,
        modality: Modality,
        node: &Expression<'a>,
        operands: &[Expression<'a>],
        variables: &[Variable],
        scope: &mut Scope,
    ) -> Result<Constraint<'a>> {
        let mut read = |position: usize| {
            operands.get(position).map_or(Ok(Formula::Or(Vec::new())), |own| self.formula(own, true, scope))
        };
        let (conditions, declared) = ([read(0)?, read(1)?], scope.variables.clone());
        let (place, text) = (node.head_place(), written(node, variables, &declared));
        Ok(Constraint { place, text, modality, conditions, variables: variables.to_vec(), declared })
    }

    /// Of the preferences that have this `name`.
    fn counter(&mut self, name: Option<&Expression<'a>>, node: &Expression<'a>) -> Result<FunctionId> {
        let (place, name) = (
            name.map_or(node.head_place(), |own| own.place),
            name.map_or(Ok(ANONYMOUS), |own| self.word(own, "a name"))?,
        );
        Ok(self.functions.get(&format!("is-violated {name}")).copied().unwrap_or_else(|| {
            let counter = self.declare_function(&format!("is-violated {name}"), 0);
            self.task.values.insert((counter, Vec::new()), Number::ZERO);
            self.task.trajectory.counters.push((name.to_owned(), counter));
            self.preference_places.push(place);
            counter
        }))
    }

    /// `(is-violated NAME)`.
    pub(super) fn violation_count(&mut self, node: &Expression<'a>) -> Result<Arithmetic> {
        if self.part != Part::Metric {
            return Err(self.sources.error(node.head_place(), "'is-violated' can stand only in the metric"));
        }
        let [own] = self.operands(node)?;
        let name = self.word(own, "the name of a preference")?;
        let Some(&function) = self.functions.get(&format!("is-violated {name}")) else {
            let nearest = suggestion(name, self.task.trajectory.counters.iter().map(|(known, _)| known.as_str()));
            self.sources.warn(own.place, format_args!("there is no preference '{name}', so this is 0{nearest}"));
            return Ok(Arithmetic::Number(Number::ZERO));
        };
        Ok(Arithmetic::Function(FunctionTerm { function, terms: Vec::new() }))
    }

    /// Once the metric is read. Each violation of a preference without a name makes it worse by 1.
    pub(super) fn settle_constraints(&mut self) -> Result<()> {
        let timed = self.task.trajectory.constraints().find(|own| own.modality.has_times());
        if let Some(Constraint { place, .. }) = timed.filter(|_| self.activities.is_empty()) {
            return Err(self
                .sources
                .error(place, format_args!("'{place}' is only for a task with durative actions or timed literals")));
        }
        let term = |function| Arithmetic::Function(FunctionTerm { function, terms: Vec::new() });
        let read = FxHashSet::from_iter(
            self.task.metric.iter().flat_map(|own| own.expression.function_terms()).map(|own| own.function),
        );
        let counters = self.task.trajectory.counters.clone().into_iter().zip(self.preference_places.clone());
        for ((name, counter), place) in counters.filter(|((_, counter), _)| !read.contains(counter)) {
            if name != ANONYMOUS {
                self.sources.warn(
                    place,
                    format_args!(
                        "the metric has no '(is-violated {name})', so nothing is done to keep this preference"
                    ),
                );
                continue;
            }
            let metric = self.task.metric.take().unwrap_or_else(|| {
                let length =
                    self.task.function_named(TOTAL_TIME).unwrap_or_else(|| self.declare_function(TOTAL_TIME, 0));
                Metric { place, maximises: false, expression: term(length), sum_of_costs: None }
            });
            let worsens = if metric.maximises { Operator::Subtract } else { Operator::Add };
            self.task.metric = Some(Metric {
                expression: Arithmetic::Operation(worsens, vec![metric.expression, term(counter)]),
                ..metric
            });
        }
        Ok(())
    }
}
