//! Constraints and preferences along a plan, by their definitions. An instance has a record only once its conditions have done something.

use super::query::Query;
use super::world::World;
use crate::pddl::lifted::{Formula, Lifted, Object, PredicateId, Role};
use crate::pddl::trajectory::{Constraint, Modality};
use crate::run::{Number, Result, whole};
use crate::task::Violation;
use std::collections::{BTreeMap, BTreeSet};

/// The values of a constraint's variables.
type Instance = Vec<Object>;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Record {
    /// Whether the first condition was as [`Modality::trigger`] says, or else true: in the latest state, and in any.
    is_triggered: bool,
    was_triggered: bool,
    second_has_held: bool,
    /// The time since which the second condition is awaited.
    waits_since: Option<Number>,
    is_broken: bool,
}

#[derive(Clone)]
struct Watched<'a> {
    constraint: &'a Constraint<'a>,
    /// Nothing if it reads derived atoms, numbers or times. With how often those had changed when it last looked.
    predicates: Option<Vec<PredicateId>>,
    changes_seen: Option<usize>,
    records: BTreeMap<Instance, Record>,
}

/// In the order of [`Trajectory::constraints`](crate::pddl::trajectory::Trajectory::constraints).
#[derive(Clone)]
pub(super) struct Watch<'a> {
    task: &'a Lifted<'a>,
    all: Vec<Watched<'a>>,
    /// Of the latest state.
    time: Number,
}

impl<'a> Watch<'a> {
    pub fn new(task: &'a Lifted<'a>) -> Self {
        let watched = task.trajectory.constraints().map(|constraint| {
            let mut read = Vec::new();
            constraint
                .conditions
                .iter()
                .for_each(|own| own.for_each_literal(&mut |literal| read.push(literal.predicate)));
            let is_plain = read.iter().all(|&own| task.predicates[own].role != Role::Derived)
                && constraint.conditions.iter().all(|own| own.comparisons().is_empty())
                && !constraint.modality.has_times();
            Watched { constraint, predicates: is_plain.then_some(read), changes_seen: None, records: BTreeMap::new() }
        });
        Self { task, all: watched.collect(), time: Number::ZERO }
    }

    /// All that it remembers.
    pub fn records(&self) -> Vec<BTreeMap<Instance, Record>> {
        self.all.iter().map(|own| own.records.clone()).collect()
    }

    /// Takes in the next state. Returns a hard constraint that is broken by then.
    pub fn observe(&mut self, world: &mut World, time: &Number) -> Result<Option<String>> {
        for watched in self.all.iter_mut().filter(|own| own.constraint.modality != Modality::AtEnd) {
            watched.observe(world, &self.time, time)?;
        }
        self.time = time.clone();
        self.first_hard(|own| own.broken(world, Some(time)))
    }

    /// Returns a hard constraint that the plan has not met, and the violated preferences. Their counters then have their last values.
    pub fn finish(mut self, world: &mut World) -> Result<(Option<String>, Vec<Violation>)> {
        for watched in self.all.iter_mut().filter(|own| own.constraint.modality == Modality::AtEnd) {
            watched.observe(world, &self.time, &self.time)?;
        }
        let (trajectory, unmet) = (&self.task.trajectory, self.first_hard(|own| own.broken(world, None))?);
        let mut soft = self.all[trajectory.hard.len()..].iter();
        for preference in &trajectory.preferences {
            let mut violated = BTreeSet::new();
            for watched in soft.by_ref().take(preference.constraints.len()) {
                violated.extend(
                    watched.broken(world, None)?.into_iter().map(|own| own[..preference.variable_count].to_vec()),
                );
            }
            *world.functions.changed.entry((preference.counter, Vec::new())).or_default() +=
                Number::from(violated.len());
        }
        let violations = trajectory.counters.iter().filter_map(|(name, counter)| {
            let count = whole(world.functions.get(&(*counter, Vec::new()))?).filter(|&count| count > 0)?;
            Some(Violation { name: name.clone(), count })
        });
        Ok((unmet, violations.collect()))
    }

    fn first_hard(&self, mut broken: impl FnMut(&Watched) -> Result<Vec<Instance>>) -> Result<Option<String>> {
        for watched in &self.all[..self.task.trajectory.hard.len()] {
            if let Some(instance) = broken(watched)?.first() {
                return Ok(Some(watched.constraint.name(instance, &self.task.objects)));
            }
        }
        Ok(None)
    }
}

impl Watched<'_> {
    fn instances(&self, world: &mut World, formula: &Formula, wanted: bool) -> Result<BTreeSet<Instance>> {
        let Constraint { variables, declared, .. } = self.constraint;
        world.answers(Query { variables, formula, wanted, declared }, usize::MAX)
    }

    /// The state before has been there from the time `before` up to `now`.
    fn observe(&mut self, world: &mut World, before: &Number, now: &Number) -> Result<()> {
        let changes =
            self.predicates.as_ref().map(|all| all.iter().map(|&predicate| world.change_counts[predicate]).sum());
        if changes.is_some() && std::mem::replace(&mut self.changes_seen, changes) == changes {
            return Ok(());
        }
        let Constraint { modality, conditions: [first, second], .. } = self.constraint;
        let triggered = self.instances(world, first, modality.trigger().unwrap_or(true))?;
        let with_second = self.instances(world, second, true)?;
        triggered.iter().chain(&with_second).for_each(|instance| _ = self.records.entry(instance.clone()).or_default());
        for (instance, record) in &mut self.records {
            let (is_triggered, has_second) = (triggered.contains(instance), with_second.contains(instance));
            record.is_broken |= match modality {
                Modality::AtEnd | Modality::Always => is_triggered,
                Modality::AtMostOnce => is_triggered && record.was_triggered && !record.is_triggered,
                Modality::SometimeBefore => is_triggered && !record.second_has_held,
                Modality::AlwaysWithin(most) => record.waits_since.as_ref().is_some_and(|since| now - since > *most),
                Modality::Hold(from, until) => {
                    let is_before_the_end = |time: &Number| until.as_ref().is_none_or(|until| time.max(from) < until);
                    (record.is_triggered && now > from && is_before_the_end(before))
                        || (is_triggered && now >= from && is_before_the_end(now))
                }
                Modality::Sometime | Modality::Within(_) | Modality::SometimeAfter => false,
            };
            record.is_triggered = is_triggered;
            record.was_triggered |= is_triggered && !matches!(modality, Modality::Within(deadline) if now > deadline);
            record.second_has_held |= has_second;
            if matches!(modality, Modality::SometimeAfter | Modality::AlwaysWithin(_)) {
                record.waits_since =
                    record.waits_since.take().or(is_triggered.then(|| now.clone())).filter(|_| !has_second);
            }
            if let Modality::Hold(from, until) = modality {
                record.waits_since =
                    (is_triggered && until.as_ref().is_none_or(|until| now.max(from) < until)).then(|| now.clone());
            }
        }
        Ok(())
    }

    /// Those that no later step can mend at this `time`; without one, all that the plan has violated.
    fn broken(&self, world: &mut World, time: Option<&Number>) -> Result<Vec<Instance>> {
        let is_over = match &self.constraint.modality {
            Modality::Sometime => time.is_none(),
            Modality::Within(deadline) => time.is_none_or(|time| time > deadline),
            _ => {
                let is_broken = |record: &Record| record.is_broken || (time.is_none() && record.waits_since.is_some());
                return Ok(self
                    .records
                    .iter()
                    .filter(|(_, record)| is_broken(record))
                    .map(|(own, _)| own.clone())
                    .collect());
            }
        };
        let all = if is_over { self.instances(world, &Formula::And(Vec::new()), true)? } else { BTreeSet::new() };
        Ok(all.into_iter().filter(|own| self.records.get(own).is_none_or(|record| !record.was_triggered)).collect())
    }
}
