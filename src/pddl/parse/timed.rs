//! Timed initial literals and fluents, and what makes a task a timed one.

use super::action::Effects;
use super::declarations::Parser;
use super::expression::{Content, Expression};
use super::formula::Scope;
use crate::pddl::arithmetic::{Arithmetic, Comparator, Function, FunctionTerm, Metric, TOTAL_TIME};
use crate::pddl::lifted::{Action, Activity, ActivityKind, EventOf, Formula, Lifted, Timed};
use crate::run::{MAX_TIME, MetricValue, Number, Result, in_units};
use crate::task::timing::{Copies, Event};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

/// By their time.
pub(super) type TimedFacts<'n, 'a> = BTreeMap<Number, Vec<&'n Expression<'a>>>;

fn only_a_start<'a>(kind: ActivityKind, start: Action<'a>) -> Activity<'a> {
    let idle = Action { precondition: Formula::And(Vec::new()), effects: Vec::new(), ..start.clone() };
    Activity { kind, start, invariant: idle.clone(), end: idle, memos: Vec::new() }
}

impl<'a> Parser<'a> {
    pub(super) fn time(&self, node: &Expression) -> Result<Number> {
        let time = Some(self.number(node)?).filter(|time| (Number::ZERO..=in_units(MAX_TIME)).contains(time));
        time.ok_or_else(|| self.expected("a time from 0 to 1e12", node))
    }

    pub(super) fn timed_literals(&mut self, time: Number, facts: &[&Expression<'a>]) -> Result<Activity<'a>> {
        let (scope, mut effects) = (&mut Scope::default(), Effects::new());
        for &fact in facts {
            let mut fact = fact.clone();
            if let Content::List(items) = &mut fact.content
                && items.first().and_then(Expression::word) == Some("=")
            {
                items[0].content = Content::Word("assign".into());
            }
            self.effect(&fact, 0, &mut effects, scope)?;
        }
        let mut action = Action::new(format!("timed-literals-at-{}", MetricValue::new(&time)), facts[0].place);
        self.give_effects(&mut action, effects, scope);
        let mut targets = FxHashSet::default();
        let are_values = action.updates().all(|update| {
            let is_a_number = matches!(update.amount, Arithmetic::Number(_)) && !update.is_increase;
            is_a_number && update.target.variables().next().is_none() && targets.insert(update.target.ground(&[]))
        });
        if !are_values {
            return Err(self
                .sources
                .error(action.place, "at each time a function can get only one value, which is a number"));
        }
        Ok(only_a_start(ActivityKind::Literals(time), Action { variables: scope.variables.clone(), ..action }))
    }
}

/// Gives the `task` the phases of all `activities` as its actions, and those of its plain actions. Without a metric, the makespan is one.
pub(super) fn add_time<'a>(task: &mut Lifted<'a>, activities: Vec<Activity<'a>>) {
    let plain = std::mem::take(&mut task.actions).into_iter().map(|action| only_a_start(ActivityKind::Instant, action));
    let activities = Vec::from_iter(plain.chain(activities));
    let function = task.function_named(TOTAL_TIME).unwrap_or(task.functions.len());
    if function == task.functions.len() {
        task.functions.push(Function { name: TOTAL_TIME.into(), ..Function::default() });
    }
    let (place, expression) = (task.goal().place, Arithmetic::Function(FunctionTerm { function, terms: Vec::new() }));
    task.metric.get_or_insert(Metric { place, maximises: false, expression, sum_of_costs: None });
    if !task.functions[function].changes {
        task.values.insert((function, Vec::new()), Number::ZERO);
    }
    let written = task.clone().into();
    for (position, activity) in activities.iter().enumerate() {
        let mut phases = activity.phases().map(Action::clone);
        let events = match activity.kind {
            ActivityKind::Durative(_) => [Event::Start, Event::Bookkeeping, Event::End(Copies::None)],
            ActivityKind::Instant => [Event::Instant, Event::Bookkeeping, Event::Bookkeeping],
            ActivityKind::Literals(_) => [Event::Literals, Event::Bookkeeping, Event::Bookkeeping],
        };
        for (action, event) in phases.iter_mut().zip(events) {
            action.event = Some(EventOf { event, activity: position, duration_bounds: Default::default() });
        }
        // A bound on the duration is read like a condition: it must have a value, and nothing may change it at that moment.
        for own in activity.duration_constraints() {
            let is_read = Formula::comparing(own.bound.clone(), Comparator::Equal, own.bound.clone());
            phases[if own.is_at_the_end { 2 } else { 0 }].require(vec![is_read]);
        }
        task.actions.extend(phases);
    }
    task.timed = Some(Timed { activities: activities.into(), written, events: None });
}
