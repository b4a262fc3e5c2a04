//! Which durative actions other events have to come between the start and the end of. It goes by the predicates, and is only a guess.

use super::symbols::{Symbol, Symbols, negated, share_a_symbol, written_by};
use crate::pddl::lifted::{Action, Activity, ActivityKind, Formula, Lifted, Literal, Timed};
use crate::pddl::trajectory::{Constraint, Modality};
use crate::task::timing::Overlap;

fn literals<'l>(action: &'l Action) -> impl Iterator<Item = &'l Literal> {
    action.effects.iter().flat_map(|effect| &effect.literals)
}

/// Whether its end takes back something that its start gives, or gives back an amount that its start takes.
fn is_an_envelope(Activity { start, end, .. }: &Activity, needed: &Symbols) -> bool {
    let lends = |literal: &Literal| {
        needed.contains(&(Symbol::Predicate(literal.predicate), literal.is_positive))
            && literals(end).any(|own| *own == literal.negated())
    };
    let mut updated =
        start.updates().filter(|update| needed.contains(&(Symbol::Function(update.target.function), true)));
    literals(start).any(lends) || updated.any(|update| end.updates().any(|own| own.target == update.target))
}

/// Whether its end needs something that it does not need earlier; or its start helps others, and its end harms them.
fn exchanges(task: &Lifted, Activity { start, invariant, end, memos, .. }: &Activity, needed: &Symbols) -> bool {
    let earlier = [start.precondition.conjuncts(), invariant.precondition.conjuncts()].concat();
    let is_new = |member: &&Formula| !matches!(member, Formula::Literal(own) if earlier.contains(&own));
    let conditions = end.precondition.members().into_iter().filter(is_new);
    let mut conditions = conditions.chain(end.effects.iter().map(|effect| &effect.condition));
    conditions.any(|condition| !task.read_by(condition).is_empty())
        || !memos.is_empty()
        || (!written_by(start).is_disjoint(needed) && !negated(&written_by(end)).is_disjoint(needed))
}

/// Whether a schedule that keeps the constraint still does when its simultaneous events come one after another. That shows it more states.
pub(in crate::pddl) fn survives_ordering(task: &Lifted, constraint: &Constraint) -> bool {
    match constraint.modality {
        Modality::AtEnd | Modality::Sometime | Modality::Within(_) | Modality::Hold(..) => true,
        Modality::Always => task.is_simple(&constraint.conditions[0]),
        _ => false,
    }
}

/// By activity. A constraint has to see the state after each start that changes what it reads.
pub(super) fn actions_to_split(task: &Lifted, activities: &[Activity], overlap: Overlap) -> Vec<bool> {
    let phases = activities.iter().flat_map(Activity::phases);
    let needed = &Symbols::from_iter(phases.flat_map(|phase| task.read_by(&phase.precondition)));
    let on_the_way = task.trajectory.constraints().filter(|own| own.modality != Modality::AtEnd);
    let watched = &Symbols::from_iter(on_the_way.flat_map(|own| &own.conditions).flat_map(|own| task.read_by(own)));
    let is_split = |activity: &Activity| match overlap {
        _ if !matches!(activity.kind, ActivityKind::Durative(_)) => false,
        _ if share_a_symbol(&written_by(&activity.start), watched) => true,
        Overlap::Envelopes => is_an_envelope(activity, needed),
        Overlap::Exchanges => is_an_envelope(activity, needed) || exchanges(task, activity, needed),
        Overlap::All => true,
    };
    activities.iter().map(is_split).collect()
}

/// Whether that overlap allows for more than envelopes do.
pub(in crate::pddl) fn has_exchanges(Timed { written, activities, .. }: &Timed) -> bool {
    actions_to_split(written, activities, Overlap::Exchanges)
        != actions_to_split(written, activities, Overlap::Envelopes)
}

/// Whether no plan gains by starting it while it runs: all that it does lasts for good.
pub(super) fn is_idempotent(task: &Lifted, activity: &Activity, activities: &[Activity]) -> bool {
    let undone = negated(&activities.iter().flat_map(Activity::phases).flat_map(written_by).collect());
    activity.duration_constraints().iter().all(|own| !task.varies(&own.bound))
        && activity.phases().into_iter().all(|phase| {
            written_by(phase).is_disjoint(&undone)
                && phase.effects.iter().all(|own| task.read_by(&own.condition).is_empty())
        })
}
