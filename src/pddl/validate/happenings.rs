//! Following a timed plan, as VAL does. Events that are close together are one *happening*: they must not depend on each other, and
//! the `over all` conditions are checked after them all. The goal has to hold once the last timed literals have come.

use super::constraints::Watch;
use super::ending::assess;
use super::explain::failing_part;
use super::history::{Entry, History, Terms};
use super::names::{Names, fault_in};
use super::simultaneous::take_together;
use super::step::{Call, Taken, binding_of, outcome};
use super::world::World;
use crate::format::steps::Step;
use crate::pddl::arithmetic::TOTAL_TIME;
use crate::pddl::lifted::{Action, ActivityKind, Lifted};
use crate::pddl::source::Source;
use crate::run::{Error, MetricValue, Number, RESOLUTION, Result, in_units};
use crate::task::Assessment;
use crate::task::timing::{Event, Phase};
use std::collections::BTreeSet;

/// The start or the end of a step; or timed literals, which come after the steps among the calls.
struct Moment {
    time: Number,
    call: usize,
    is_an_end: bool,
}

struct Execution<'e, 'a> {
    world: World<'a>,
    /// Once a step has started, its call has only the action that it has taken.
    calls: Vec<Call<'a>>,
    running: BTreeSet<usize>,
    steps: &'e [Step],
    plan: Source<'e>,
}

fn is_durative(action: &Action) -> bool {
    action.event.iter().any(|own| own.event == Event::Start)
}

fn in_phase<'a>(task: &'a Lifted<'a>, start: &Action, phase: Phase) -> &'a Action<'a> {
    &task.actions[3 * start.event.as_ref().expect("the task is timed").activity + phase as usize]
}

/// Like VAL it overlooks the duration of a plain action.
fn call_of<'a>(step: &Step, names: &Names<'a>) -> Taken<Call<'a>> {
    let mut call = names.call(&step.name)?;
    let lasts = step.duration.is_some() && call.actions.iter().any(|action| is_durative(action));
    call.actions.retain(|action| is_durative(action) == lasts);
    match step.duration.clone().filter(|_| lasts) {
        _ if call.actions.is_empty() => Err("is durative, but has no duration such as [5.0]".into()),
        Some(duration) if duration < Number::ZERO => Err("has a negative duration".into()),
        duration => Ok(Call { duration, ..call }),
    }
}

pub(super) fn follow_in_time<'a>(
    names: &Names<'a>,
    (world, mut watch): (World<'a>, Watch<'a>),
    (steps, plan): (&[Step], Source),
    terms @ Terms { needs_goal, gap }: Terms,
    history: &mut History<'a>,
) -> Result<Assessment> {
    let (task, mut calls, mut moments, mut unstamped) = (world.task, Vec::new(), Vec::new(), 1u64..);
    for (position, step) in steps.iter().enumerate() {
        let call = call_of(step, names).map_err(|fault| fault_in(steps, position, plan, fault))?;
        let time = step.stamp.clone().or_else(|| unstamped.next().map(Number::from)).unwrap_or_default();
        let end =
            call.duration.as_ref().map(|duration| Moment { time: &time + duration, call: position, is_an_end: true });
        moments.extend([Moment { time, call: position, is_an_end: false }].into_iter().chain(end));
        calls.push(call);
    }
    let makespan = moments.iter().map(|moment| moment.time.clone()).max().unwrap_or_default();
    for (position, activity) in task.timed.iter().flat_map(|timed| timed.activities.iter().enumerate()) {
        if let ActivityKind::Literals(time) = &activity.kind {
            moments.push(Moment { time: time.clone(), call: calls.len(), is_an_end: false });
            calls.push(Call { actions: vec![&task.actions[3 * position]], ..Call::default() });
        }
    }
    moments.sort_by(|one, other| one.time.cmp(&other.time));
    let width = if gap > RESOLUTION { in_units(RESOLUTION) } else { in_units(gap) / Number::from(2) };
    let (mut execution, mut rest) = (Execution { world, calls, running: BTreeSet::new(), steps, plan }, &moments[..]);
    while let Some(first) = rest.first() {
        // Timed literals of two times never clash: no plan could help that.
        let (last, mut literals) = (&first.time + &width, 0);
        let count = rest.iter().take_while(|own| {
            literals += usize::from(own.call >= steps.len());
            own.time <= last && literals <= 1
        });
        let (happening, later) = rest.split_at(count.count());
        execution.take(happening, history)?;
        execution.check_invariants(&first.time)?;
        if let Some(name) = watch.observe(&mut execution.world, &first.time)?.filter(|_| needs_goal) {
            return Err(execution.fault(happening, 0, format!("finds the constraint {name} broken")));
        }
        rest = later;
    }
    let Execution { mut world, .. } = execution;
    let total_time = task.function_named(TOTAL_TIME).filter(|&own| !task.functions[own].changes);
    world.functions.changed.extend(total_time.map(|function| ((function, Vec::new()), makespan.clone())));
    let end = MetricValue::new(&moments.last().map(|last| last.time.clone()).unwrap_or_default());
    let missed = |fault| Error::invalid_plan(format!("after the last event, at {end}, {fault}")).at(plan.name);
    let mut assessment = assess(&mut world, watch, steps.len(), terms)?.map_err(missed)?;
    assessment.validation.makespan = Some(MetricValue::new(&makespan));
    Ok(assessment)
}

impl<'a> Execution<'_, 'a> {
    fn take(&mut self, happening: &[Moment], history: &mut History<'a>) -> Result<()> {
        let task = self.world.task;
        let calls = Vec::from_iter(happening.iter().map(|moment| {
            let call = self.calls[moment.call].clone();
            if moment.is_an_end {
                Call { actions: vec![in_phase(task, call.actions[0], Phase::End)], ..call }
            } else {
                call
            }
        }));
        let taken =
            take_together(&mut self.world, &calls)?.map_err(|(offset, fault)| self.fault(happening, offset, fault))?;
        for ((action, mut outcome), Moment { time, call: position, is_an_end }) in taken.into_iter().zip(happening) {
            let call = &mut self.calls[*position];
            call.memos.extend(outcome.changes.extract_if(.., |(_, atom)| task.is_a_memo(atom.0)).map(|(_, atom)| atom));
            if *is_an_end {
                self.running.remove(position);
            } else {
                call.actions = vec![action];
                self.running.extend(call.duration.as_ref().map(|_| position));
            }
            self.world.change(&outcome.changes, &outcome.updates)?;
            history.add(Entry {
                before: history.last,
                action,
                arguments: call.arguments.clone(),
                outcome,
                moment: Some((time.clone(), *position)),
            });
        }
        Ok(())
    }

    /// Where timed literals clash with an event, a step is to blame.
    fn fault(&self, happening: &[Moment], offset: usize, fault: String) -> Error {
        let blamed = happening[offset..].iter().chain(happening).find(|own| own.call < self.steps.len());
        let Some(Moment { time, call, is_an_end }) = blamed else {
            let time = MetricValue::new(&happening[0].time);
            return Error::invalid_plan(format!("the happening of the timed literals at {time} {fault}"))
                .at(self.plan.name);
        };
        let event = match (is_an_end, &self.calls[*call].duration) {
            (true, _) => "at its end ",
            (_, Some(_)) => "at its start ",
            _ => "",
        };
        fault_in(self.steps, *call, self.plan, format!("{event}at {}, {fault}", MetricValue::new(time)))
    }

    fn check_invariants(&mut self, time: &Number) -> Result<()> {
        for &position in &self.running {
            let (call, world) = (&mut self.calls[position], &mut self.world);
            let invariant = in_phase(world.task, call.actions[0], Phase::Invariant);
            let binding = &mut binding_of(invariant, &call.arguments);
            if let Some(part) = failing_part(world, &invariant.precondition, &invariant.variables, binding)? {
                let fault = format!(
                    "is running after {}, when {}",
                    MetricValue::new(time),
                    part.text("its 'over all' condition ")
                );
                return Err(fault_in(self.steps, position, self.plan, fault));
            }
            if !invariant.effects.is_empty() {
                let cancelled = call.within(world, |world| outcome(world, invariant, &call.arguments))?;
                call.memos.retain(|memo| cancelled.iter().flat_map(|own| &own.changes).all(|(_, atom)| atom != memo));
            }
        }
        Ok(())
    }
}
