//! Where some steps lead: those that were executed, or those of an old plan that still can be.

use super::atoms::GroundAtom;
use super::history::{History, Terms};
use super::names::Names;
use super::plan::follow;
use super::step::outcome;
use super::world::World;
use crate::pddl::arithmetic::{FunctionId, TOTAL_COST};
use crate::pddl::lifted::{Action, Formula, Lifted, Object, PredicateId};
use crate::pddl::parse::Change;
use crate::pddl::source::{Source, Sources};
use crate::pddl::trajectory::Modality;
use crate::run::{Error, ErrorKind, Number, Result, exact_text};
use crate::task::timing::Event;
use std::collections::BTreeSet;

/// What makes the state after some steps the initial one.
pub(crate) struct Progress {
    pub changes: Vec<Change>,
    /// In a timed task, when the last of them has ended.
    pub now: Option<Number>,
}

pub(in crate::pddl) fn progress(task: &Lifted, sources: &Sources, steps: Source) -> Result<Progress> {
    if task.trajectory.constraints().any(|own| !matches!(own.modality, Modality::AtEnd | Modality::Always)) {
        let fault = "no initial state can say how far a constraint has come, unless it is 'always' or 'at end'";
        return Err(Error::new(ErrorKind::Unsupported, fault));
    }
    let (start, mut history) = (World::initial(task, sources), History::default());
    follow(&Names::new(task), start.clone(), steps, Terms { needs_goal: false, gap: 1 }, &mut history)?;
    let (entries, mut world, mut named) = (history.steps(), start.clone(), BTreeSet::new());
    let of_steps = entries.iter().filter(|own| own.action.event.iter().all(|own| own.event != Event::Literals));
    let now = task
        .timed
        .as_ref()
        .map(|_| of_steps.filter_map(|own| own.moment.clone()).map(|(time, _)| time).max().unwrap_or_default());
    for entry in entries.iter().filter(|own| own.moment.as_ref().map(|(time, _)| time) <= now.as_ref()) {
        world.change(&entry.outcome.changes, &entry.outcome.updates)?;
        named.extend(entry.outcome.changes.iter().map(|(_, atom)| atom));
    }
    named.retain(|atom| world.atoms.contains(atom) != start.atoms.contains(atom));
    named.retain(|(predicate, _)| task.functions.iter().all(|own| own.has_value != Some(*predicate)));
    let (added, removed): (Vec<_>, Vec<_>) = named.into_iter().partition(|atom| world.atoms.contains(atom));
    let values = world.functions.changed.iter().filter(|((function, _), _)| is_part_of_the_state(task, *function));
    let values = values.map(|(ground, value)| format!("(= {} {})", task.function_text(ground), exact_text(value)));
    let removals = removed.into_iter().map(|atom| Change::RemoveFact(fact_text(task, atom)));
    let additions = added.into_iter().map(|atom| fact_text(task, atom)).chain(values).map(Change::AddFact);
    Ok(Progress { changes: removals.chain(additions).collect(), now })
}

fn fact_text(task: &Lifted, (predicate, arguments): &GroundAtom) -> String {
    let text_of = |arguments: &[Object]| task.text_of(&task.predicates[*predicate].name, arguments.iter().copied());
    match arguments.split_last().filter(|_| task.object_fluents.contains(predicate)) {
        Some((&value, key)) => format!("(= {} {})", text_of(key), task.objects[value as usize]),
        None => text_of(arguments),
    }
}

/// The next plan's cost starts anew, unless that would change what can be done.
fn is_part_of_the_state(task: &Lifted, function: FunctionId) -> bool {
    let conditions = task.actions.iter().flat_map(Action::conditions).chain(task.rules.iter().map(|rule| &rule.body));
    let conditions =
        conditions.chain(task.trajectory.constraints().flat_map(|own| &own.conditions)).chain([&task.goal().formula]);
    let compared = conditions.flat_map(Formula::comparisons).flat_map(|own| own.function_terms());
    let mut read =
        compared.chain(task.actions.iter().flat_map(Action::updates).flat_map(|own| own.amount.function_terms()));
    !task.trajectory.counts_with(function)
        && (task.functions[function].name != TOTAL_COST || read.any(|own| own.function == function))
}

/// What is left of an old plan where each step that cannot be taken is left out.
pub(in crate::pddl) struct Remains {
    /// Whether it has all its steps, and reaches the goal.
    pub is_whole: bool,
    /// The atoms that hold at its end.
    pub end: Vec<(PredicateId, Vec<Object>)>,
    /// The arguments of the steps that were left out.
    pub left_out: Vec<Object>,
    /// For each member of the goal, whether it holds there.
    pub reached: Vec<bool>,
}

/// For a task without time. A step whose action or objects are gone is passed over.
pub(in crate::pddl) fn remains(task: &Lifted, sources: &Sources, steps: &[String]) -> Result<Remains> {
    let (names, mut world, mut left_out, mut taken) = (Names::new(task), World::initial(task, sources), Vec::new(), 0);
    for step in steps {
        let call = names.call(step).ok();
        let actions = call.iter().flat_map(|call| call.actions.iter().map(move |action| (action, &call.arguments)));
        let mut outcomes =
            actions.map(|(action, arguments)| outcome(&mut world, action, arguments).map(|own| own.ok()));
        match outcomes.find_map(Result::transpose).transpose()? {
            Some(outcome) => {
                world.change(&outcome.changes, &outcome.updates)?;
                taken += 1;
            }
            None => left_out.extend(step.split(' ').skip(1).filter_map(|word| names.object(word))),
        }
    }
    let (goal, binding) = (task.goal(), &mut task.goal().variables.unbound());
    let reached: Vec<bool> = goal
        .member_formulas()
        .iter()
        .map(|member| world.holds(member, &goal.variables, binding))
        .collect::<Result<_>>()?;
    let end = world.atoms.sorted().into_iter().map(|(predicate, arguments)| (predicate, arguments.to_vec())).collect();
    Ok(Remains { is_whole: taken == steps.len() && !reached.contains(&false), end, left_out, reached })
}
