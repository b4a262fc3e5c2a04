//! Following the steps of a plan file.

use super::explain::failing_part;
use super::simultaneous::take_together;
use super::step::{Call, Outcome, Taken, outcome};
use super::world::World;
use crate::format::excerpt;
use crate::format::steps::{Step, read_steps};
use crate::pddl::lifted::{Action, Lifted, Object};
use crate::pddl::source::{Source, Sources, suggestion};
use crate::run::{Error, MetricValue, Result};
use crate::task::{MAX_READINGS, Validation};
use rustc_hash::{FxHashMap, FxHashSet};

/// One way to read the plan so far, as several actions may have one name.
#[derive(Clone)]
struct Reading<'a> {
    world: World<'a>,
    /// Its last entry in the [`History`].
    last: Option<usize>,
}

/// A step as one reading has taken it.
pub(super) struct Entry<'a> {
    before: Option<usize>,
    pub action: &'a Action<'a>,
    pub arguments: Vec<Object>,
    pub outcome: Outcome,
}

/// The steps that all readings have taken.
#[derive(Default)]
pub(super) struct History<'a> {
    entries: Vec<Entry<'a>>,
    /// The last entry of the reading that the verdict is about.
    last: Option<usize>,
}

impl<'a> History<'a> {
    /// Of the reading that the verdict is about.
    pub fn steps(&self) -> Vec<&Entry<'a>> {
        let backward = std::iter::successors(self.last, |&entry| self.entries[entry].before);
        let mut steps = Vec::from_iter(backward.map(|entry| &self.entries[entry]));
        steps.reverse();
        steps
    }
}

impl<'a> Reading<'a> {
    fn take(&mut self, action: &'a Action<'a>, call: &Call, outcome: Outcome, history: &mut History<'a>) -> Result<()> {
        self.world.change(&outcome.changes, &outcome.updates)?;
        let before = self.last.replace(history.entries.len());
        history.last = self.last;
        history.entries.push(Entry { before, action, arguments: call.arguments.clone(), outcome });
        Ok(())
    }
}

/// The cost is that of the cheapest reading that reaches the goal.
pub(in crate::pddl) fn validate(
    task: &Lifted,
    sources: &Sources,
    plan: Source,
    needs_goal: bool,
) -> Result<Validation> {
    follow(&Names::new(task), World::initial(task, sources), plan, needs_goal, &mut History::default())
}

/// The task that starts where the `steps` lead. They can be taken.
pub(in crate::pddl) fn task_after<'a>(task: &Lifted<'a>, sources: &Sources, steps: &[String]) -> Result<Lifted<'a>> {
    let (names, mut history, mut world) = (Names::new(task), History::default(), World::initial(task, sources));
    let text = &String::from_iter(steps.iter().map(|step| format!("({step})\n")));
    follow(&names, world.clone(), Source { name: "the path so far", text }, false, &mut history)?;
    history.steps().iter().try_for_each(|step| world.change(&step.outcome.changes, &step.outcome.updates))?;
    let init = world.atoms.sorted().into_iter().map(|(predicate, arguments)| (predicate, arguments.to_vec()));
    let mut after = Lifted { init: init.collect(), ..task.clone() };
    after.values.extend(world.functions.changed);
    Ok(after)
}

pub(super) fn follow<'a>(
    names: &'a Names<'a>,
    start: World<'a>,
    plan: Source,
    needs_goal: bool,
    history: &mut History<'a>,
) -> Result<Validation> {
    let goal = start.task.goal();
    let steps = read_steps(plan.text, plan.name, &|text| names.starts_with_an_action(text))?;
    let fault_at = |position: usize, fault: String| {
        let (Step { line, name, .. }, number) = (&steps[position], position + 1);
        let name = Vec::from_iter(name.split_whitespace()).join(" ").to_lowercase();
        Error::invalid_plan(format_args!("step {number}, ({name}), {fault}")).at(format_args!("{}:{line}", plan.name))
    };
    let (mut readings, mut start) = (vec![Reading { world: start, last: None }], 0);
    for together in steps.chunk_by(|_, next| next.is_simultaneous) {
        let call = |(step, position): (&Step, usize)| names.call(&step.name).map_err(|fault| fault_at(position, fault));
        let calls = together.iter().zip(start..).map(call).collect::<Result<Vec<_>>>()?;
        readings = match &calls[..] {
            [only] => after(readings, only, history)?.map_err(|fault| fault_at(start, fault))?,
            _ => after_all(readings, &calls, history)?.map_err(|(offset, fault)| fault_at(start + offset, fault))?,
        };
        start += together.len();
    }
    let (length, mut missed) = (steps.len(), String::new());
    for Reading { mut world, last } in readings {
        history.last = last;
        match failing_part(&mut world, &goal.formula, &goal.variables, &mut goal.variables.unbound())? {
            Some(part) if needs_goal => missed = part.text("the goal "),
            _ => return Ok(Validation::new(length, MetricValue::new(&world.functions.metric(length)))),
        }
    }
    let fault = format!("after its last step, step {length}, {missed}");
    Err(Error::invalid_plan(fault).at(plan.name))
}

pub(super) struct Names<'a> {
    actions: FxHashMap<&'a str, Vec<&'a Action<'a>>>,
    objects: FxHashMap<&'a str, Object>,
}

impl<'a> Names<'a> {
    pub fn new(task: &'a Lifted<'a>) -> Self {
        let mut actions: FxHashMap<&str, Vec<&Action>> = FxHashMap::default();
        task.actions.iter().for_each(|action| actions.entry(&action.name).or_default().push(action));
        Self { actions, objects: task.objects.iter().map(String::as_str).zip(0..).collect() }
    }

    fn starts_with_an_action(&self, text: &str) -> bool {
        let is_action = |word: &str| self.actions.contains_key(word.to_lowercase().as_str());
        !text.contains(['(', ')', ';']) && text.split_whitespace().next().is_some_and(is_action)
    }

    fn call(&'a self, text: &str) -> Taken<Call<'a>> {
        let text = text.to_lowercase();
        let mut words = text.split_whitespace();
        let name = words.next().expect("a step has a name");
        let nearest = || suggestion(name, self.actions.keys().copied());
        let actions = self.actions.get(name).ok_or_else(|| format!("is no action of the domain{}", nearest()))?;
        let object = |word: &str| {
            let nearest = || suggestion(word, self.objects.keys().copied());
            self.objects
                .get(word)
                .copied()
                .ok_or_else(|| format!("names the unknown object {}{}", excerpt(word), nearest()))
        };
        Ok(Call { actions, arguments: words.map(object).collect::<Taken<_>>()? })
    }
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
        for &action in call.actions {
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
        next.retain(|Reading { world, .. }| seen.insert((world.atoms.sorted(), world.functions.tracked())));
    }
    if next.len() > MAX_READINGS {
        return Err(Error::invalid(format!("actions with equal names give the plan over {MAX_READINGS} readings")));
    }
    Ok(if next.is_empty() { Err(last_fault) } else { Ok(next) })
}
