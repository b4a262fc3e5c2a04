//! Following the steps of a plan file.

use super::constraints::Watch;
use super::ending::assess;
use super::happenings::follow_in_time;
use super::history::{Entry, History, Terms};
use super::names::{Names, fault_in};
use super::simultaneous::take_together;
use super::step::{Call, Outcome, Taken, outcome};
use super::world::World;
use crate::format::steps::{Step, read_steps};
use crate::pddl::lifted::{Action, Lifted};
use crate::pddl::source::{Source, Sources};
use crate::run::{Error, Number, Result};
use crate::task::{Assessment, MAX_READINGS};
use rustc_hash::FxHashSet;

/// One way to read the plan so far, as several actions may have one name.
#[derive(Clone)]
struct Reading<'a> {
    world: World<'a>,
    watch: Watch<'a>,
    /// Its last entry in the [`History`].
    last: Option<usize>,
}

impl<'a> Reading<'a> {
    fn take(&mut self, action: &'a Action<'a>, call: &Call, outcome: Outcome, history: &mut History<'a>) -> Result<()> {
        self.world.change(&outcome.changes, &outcome.updates)?;
        history.add(Entry { before: self.last, action, arguments: call.arguments.clone(), outcome, moment: None });
        self.last = history.last;
        Ok(())
    }
}

/// The cost is that of the cheapest reading that reaches the goal.
pub(in crate::pddl) fn validate(task: &Lifted, sources: &Sources, plan: Source, terms: Terms) -> Result<Assessment> {
    follow(&Names::new(task), World::initial(task, sources), plan, terms, &mut History::default())
}

/// The task that starts where the `steps` lead. They can be taken.
pub(in crate::pddl) fn task_after<'a>(task: &Lifted<'a>, sources: &Sources, steps: &[String]) -> Result<Lifted<'a>> {
    let (names, mut history, mut world) = (Names::new(task), History::default(), World::initial(task, sources));
    let text = &String::from_iter(steps.iter().map(|step| format!("({step})\n")));
    let terms = Terms { needs_goal: false, ..Terms::USUAL };
    follow(&names, world.clone(), Source { name: "the path so far", text }, terms, &mut history)?;
    history.steps().iter().try_for_each(|step| world.change(&step.outcome.changes, &step.outcome.updates))?;
    let init = world.atoms.sorted().into_iter().map(|(predicate, arguments)| (predicate, arguments.to_vec()));
    let mut after = Lifted { init: init.collect(), ..task.clone() };
    after.values.extend(world.functions.changed);
    Ok(after)
}

pub(super) fn follow<'a>(
    names: &Names<'a>,
    mut start: World<'a>,
    plan: Source,
    terms: Terms,
    history: &mut History<'a>,
) -> Result<Assessment> {
    let (task, mut watch) = (start.task, Watch::new(start.task));
    let steps = read_steps(plan.text, plan.name, &|text| names.starts_with_an_action(text))?;
    if let Some(name) = watch.observe(&mut start, &Number::ZERO)?.filter(|_| terms.needs_goal) {
        return Err(Error::invalid_plan(format_args!("the initial state breaks the constraint {name}")).at(plan.name));
    }
    if task.timed.is_some() {
        return follow_in_time(names, (start, watch), (&steps, plan), terms, history);
    }
    let fault_at = |position: usize, fault: String| fault_in(&steps, position, plan, fault);
    let (mut readings, mut start) = (vec![Reading { world: start, watch, last: None }], 0);
    for together in steps.chunk_by(|_, next| next.is_simultaneous) {
        let call = |(step, position): (&Step, usize)| names.call(&step.name).map_err(|fault| fault_at(position, fault));
        let calls = together.iter().zip(start..).map(call).collect::<Result<Vec<_>>>()?;
        readings = match &calls[..] {
            [only] => after(readings, only, history)?.map_err(|fault| fault_at(start, fault))?,
            _ => after_all(readings, &calls, history)?.map_err(|(offset, fault)| fault_at(start + offset, fault))?,
        };
        start += together.len();
        readings =
            observed(readings, terms)?.map_err(|name| fault_at(start - 1, format!("breaks the constraint {name}")))?;
    }
    let (length, mut missed, mut best) = (steps.len(), String::new(), None);
    for Reading { mut world, watch, last } in readings {
        match assess(&mut world, watch, length, terms)? {
            Ok(own) if best.as_ref().is_none_or(|(rank, _)| world.functions.rank() < *rank) => {
                (best, history.last) = (Some((world.functions.rank(), own)), last);
            }
            Err(fault) if best.is_none() => (missed, history.last) = (fault, last),
            _ => {}
        }
    }
    let fault = || Error::invalid_plan(format!("after its last step, step {length}, {missed}")).at(plan.name);
    best.map(|(_, assessment)| assessment).ok_or_else(fault)
}

/// Those whose states break no hard constraint; or else one that is broken.
fn observed(readings: Vec<Reading>, terms: Terms) -> Result<Taken<Vec<Reading>>> {
    let (mut kept, mut broken) = (Vec::new(), String::new());
    for mut reading in readings {
        match reading.watch.observe(&mut reading.world, &Number::ZERO)?.filter(|_| terms.needs_goal) {
            Some(name) => broken = name,
            None => kept.push(reading),
        }
    }
    Ok(if kept.is_empty() { Err(broken) } else { Ok(kept) })
}

/// The readings after the `calls` are taken together; or else one of them that cannot be, and why.
fn after_all<'a>(
    readings: Vec<Reading<'a>>,
    calls: &[Call<'a>],
    history: &mut History<'a>,
) -> Result<std::result::Result<Vec<Reading<'a>>, (usize, String)>> {
    let (mut kept, mut last_fault) = (Vec::new(), None);
    for mut reading in readings {
        match take_together(&mut reading.world, calls)? {
            Ok(steps) => {
                steps
                    .into_iter()
                    .zip(calls)
                    .try_for_each(|((action, outcome), call)| reading.take(action, call, outcome, history))?;
                kept.push(reading);
            }
            Err(fault) => last_fault = Some(fault),
        }
    }
    kept.sort_by_cached_key(|reading| reading.world.functions.rank());
    Ok(last_fault.filter(|_| kept.is_empty()).map_or(Ok(kept), Err))
}

/// The readings after one more step, the cheapest first.
fn after<'a>(
    readings: Vec<Reading<'a>>,
    call: &Call<'a>,
    history: &mut History<'a>,
) -> Result<Taken<Vec<Reading<'a>>>> {
    let (mut next, mut last_fault) = (Vec::new(), String::new());
    for mut reading in readings {
        let mut outcomes = Vec::new();
        for &action in &call.actions {
            match outcome(&mut reading.world, action, &call.arguments)? {
                Ok(outcome) => outcomes.push((action, outcome)),
                Err(fault) => last_fault = fault,
            }
        }
        // The last copy is the reading itself, so the usual single outcome copies nothing.
        let copies = std::iter::repeat_n(reading, outcomes.len());
        for ((action, outcome), mut copy) in outcomes.into_iter().zip(copies) {
            copy.take(action, call, outcome, history)?;
            next.push(copy);
        }
    }
    if next.len() > 1 {
        let mut seen = FxHashSet::default();
        next.sort_by_cached_key(|reading| reading.world.functions.rank());
        next.retain(|Reading { world, watch, .. }| {
            seen.insert((world.atoms.sorted(), world.functions.tracked(), watch.records()))
        });
    }
    if next.len() > MAX_READINGS {
        return Err(Error::invalid(format!("actions with equal names give the plan over {MAX_READINGS} readings")));
    }
    Ok(if next.is_empty() { Err(last_fault) } else { Ok(next) })
}
