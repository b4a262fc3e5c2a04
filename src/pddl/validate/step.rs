//! What one step of a plan does in a state.

use super::atoms::{GroundAtom, ground_atom};
use super::explain::failing_part;
use super::numbers::{ValueChange, clash_among};
use super::query::Query;
use super::world::{Change, World};
use crate::pddl::arithmetic::{Comparator, DURATION};
use crate::pddl::lifted::{Action, DurationConstraint, Effect, EventOf, Formula, Object, Variables};
use crate::run::{MetricValue, Number, RESOLUTION, Result, in_units};
use crate::task::sorted_set;
use crate::task::timing::Event;

/// What a step leads to, or why it cannot be taken.
pub(super) type Taken<T> = std::result::Result<T, String>;

/// A step of the plan, by the task's numbers.
#[derive(Clone, Default)]
pub(super) struct Call<'a> {
    /// All of its name. There is at least one.
    pub actions: Vec<&'a Action<'a>>,
    pub arguments: Vec<Object>,
    /// Of a durative action, with the memos that hold for this step. No other step sees those.
    pub duration: Option<Number>,
    pub memos: Vec<GroundAtom>,
}

impl Call<'_> {
    /// Does some `work` in the state as this step sees it.
    pub fn within<'a, T>(&self, world: &mut World<'a>, work: impl FnOnce(&mut World<'a>) -> T) -> T {
        if let Some((duration, function)) =
            self.duration.as_ref().and_then(|own| Some((own, world.task.function_named(DURATION)?)))
        {
            world.functions.changed.insert((function, Vec::new()), duration.clone());
        }
        self.memos.iter().for_each(|memo| _ = world.atoms.set(memo, true));
        let result = work(world);
        self.memos.iter().for_each(|memo| _ = world.atoms.set(memo, false));
        result
    }
}

/// For the start or the end of a durative action whose conditions hold. Like VAL it lets a duration be off by a hundredth.
pub(super) fn wrong_duration(world: &World, action: &Action, call: &Call) -> Option<String> {
    let (task, duration, EventOf { event, activity, .. }) =
        (world.task, call.duration.as_ref()?, action.event.as_ref()?);
    let constraints = task.timed.as_ref()?.activities[*activity].duration_constraints().iter();
    let mut own =
        constraints.filter(|own| if own.is_at_the_end { matches!(event, Event::End(_)) } else { event.is_a_start() });
    own.find_map(|DurationConstraint { comparator, bound, .. }| {
        let bound = bound.value(&call.arguments, &|ground| world.functions.get(ground)).ok()?;
        let (excess, tolerance) = (duration - &bound, in_units(10 * RESOLUTION));
        let (fits, words) = match comparator {
            Comparator::AtMost => (excess <= tolerance, "at most "),
            Comparator::AtLeast => (-excess <= tolerance, "at least "),
            _ => (excess < tolerance && -excess < tolerance, ""),
        };
        (!fits).then(|| {
            format!("takes {}, but its duration is {words}{}", MetricValue::new(duration), MetricValue::new(&bound))
        })
    })
}

pub(super) struct Outcome {
    /// Deletes come first, so that an atom that is both deleted and added holds afterwards.
    pub changes: Vec<Change>,
    pub updates: Vec<ValueChange>,
}

pub(super) fn binding_of(action: &Action, arguments: &[Object]) -> Vec<Object> {
    let mut binding = action.variables.unbound();
    binding[..arguments.len()].copy_from_slice(arguments);
    binding
}

pub(super) fn outcome<'a>(world: &mut World<'a>, action: &Action<'a>, arguments: &[Object]) -> Result<Taken<Outcome>> {
    let (task, declared) = (world.task, &action.variables);
    if arguments.len() != action.parameter_count {
        return Ok(Err(format!("has {} arguments, but the action takes {}", arguments.len(), action.parameter_count)));
    }
    for (&object, &kind) in arguments.iter().zip(&declared.types) {
        if !task.types[kind].members.contains(object as usize) {
            let (object, kind) = (&task.objects[object as usize], &task.types[kind].name);
            return Ok(Err(format!("names '{object}', which is not of type {kind}")));
        }
    }
    let mut binding = binding_of(action, arguments);
    if let Some(part) = failing_part(world, &action.precondition, declared, &mut binding)? {
        return Ok(Err(format!("cannot be applied: {}", part.text(""))));
    }
    let (mut changes, mut updates) = (Vec::new(), Vec::new());
    for effect in &action.effects {
        let matters =
            effect.swept_atom().map(|atom| Formula::And(vec![effect.condition.clone(), Formula::Literal(atom)]));
        let formula = matters.as_ref().unwrap_or(&effect.condition);
        let mut firings = Vec::new();
        for_each_firing(world, effect, formula, declared, &mut binding, &mut |binding| {
            changes.extend(effect.literals.iter().map(|literal| (literal.is_positive, ground_atom(literal, binding))));
            firings.extend((!effect.updates.is_empty()).then(|| binding.to_vec()));
        })?;
        for binding in sorted_set(firings) {
            updates.extend(effect.updates.iter().map(|update| world.functions.change_by(update, &binding)));
        }
    }
    let updates: Vec<_> = match updates.into_iter().collect() {
        Ok(updates) => updates,
        Err(missing) => return Ok(Err(format!("costs {}, which has no value", task.function_text(&missing)))),
    };
    Ok(match clash_among(&updates).map(|target| task.function_text(target)) {
        Some(target) => Err(format!("cannot be applied: it assigns to {target}, and updates it once more")),
        None => Ok(Outcome { changes: sorted_set(changes), updates }),
    })
}

/// Visits the values of its variables with which the `effect` fires, at least those with which `filter` holds too.
pub(super) fn for_each_firing(
    world: &mut World,
    effect: &Effect,
    filter: &Formula,
    declared: &Variables,
    binding: &mut [Object],
    visit: &mut dyn FnMut(&[Object]),
) -> Result<()> {
    let query = Query { variables: &effect.variables, formula: filter, wanted: true, declared };
    let visited = world.for_each_binding(query, binding, &mut |world, binding| {
        if world.holds(&effect.condition, declared, binding)? {
            visit(binding);
        }
        Ok(true)
    });
    visited.map(drop)
}
