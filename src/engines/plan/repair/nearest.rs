//! Of all that the replays have found, the plan that is nearest to the old one.

use super::alignment::{aligned, in_the_order_of};
use super::replay::{Placed, Policy, Replayer};
use crate::engines::improve::{Subsequences, after_brief_windows, checked};
use crate::engines::{Analyses, Problem, Seat};
use crate::run::{Result, Work, unless_at_a_limit};
use crate::task::{Label, Task};
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;

/// A replay with up to this many times the fewest changes so far may still have a bridge that helps.
const DETOUR: usize = 2;
const FEW_STEPS_FRACTION: usize = 16;
/// Once there is a plan, a bridge gets this fraction of the effort.
const SECOND_PLAN_FRACTION: Work = 8;
/// The formula's counter has a variable for each label and each change. With more it would take longer than it is worth.
const MOST_COUNTER_VARIABLES: usize = 50_000;

/// What an old label costs in each round of windows, and a new one. Those get this many times the effort.
const OLD_COSTS: [u32; 2] = [0, 1];
const NEW_COST: u32 = 3;
const MOST_ROUNDS: usize = 6;
const WINDOWS_EFFORT: Work = 2;
/// Of an old step and a label of a plan.
const MOST_PAIRS: usize = 1 << 22;

/// How far it goes on from the first plan that a replay finds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Care {
    Hasty,
    /// To other replays.
    Usual,
    /// To windows too.
    Thorough,
}

/// A plan that has few other actions than the old `steps`, each of which may be any of some labels. One bridge may take so much
/// `effort`.
pub(crate) fn repair(
    seat: Seat,
    task: &Task,
    steps: &[Vec<Label>],
    effort: Work,
    care: Care,
) -> Result<Option<Vec<Label>>> {
    let (mut replayer, mut plans) = (Replayer::new(seat, task, steps, effort), Vec::new());
    let changes = |plan: &Vec<Placed>| distance(steps, plan.iter().map(|placed| placed.label));
    // Where few steps have to be left out, that is quickest.
    plans.extend(replayer.replay(Policy::LeaveOut, false, 1 + steps.len() / FEW_STEPS_FRACTION)?);
    for may_back_up in [false, true] {
        for policy in [Policy::BridgeEarly, Policy::BridgeLate, Policy::LeaveOut] {
            let most_changes = match plans.iter().map(changes).min() {
                None => usize::MAX,
                Some(fewest) if may_back_up || fewest <= 1 || care == Care::Hasty => break,
                Some(fewest) => DETOUR * fewest,
            };
            replayer.effort = if plans.is_empty() { effort } else { effort / SECOND_PLAN_FRACTION };
            plans.extend(replayer.replay(policy, may_back_up, most_changes)?);
        }
    }
    plans.sort_by_cached_key(changes);
    let Some(first) = plans.first() else { return Ok(None) };
    let mut steps = Cow::Borrowed(steps);
    if care == Care::Thorough && !task.has_numbers() && changes(first) > 2 && first.len() * steps.len() <= MOST_PAIRS {
        let mut misses = 0;
        for (round, old_cost) in OLD_COSTS.into_iter().cycle().take(MOST_ROUNDS).enumerate() {
            let plan =
                aligned(&steps, &with_fewer_new_labels(seat, task, &steps, &plans[0], (old_cost, round), effort)?);
            misses = if changes(&plan) < changes(&plans[0]) { 0 } else { misses + 1 };
            plans.push(plan);
            plans.sort_by_cached_key(changes);
            if misses == OLD_COSTS.len() {
                break;
            }
        }
        // The formula would count a step that has only moved as two changes.
        steps = Cow::Owned(in_the_order_of(&plans[0], &steps));
        plans
            .iter_mut()
            .for_each(|plan| *plan = aligned(&steps, &Vec::from_iter(plan.iter().map(|placed| placed.label))));
    }
    let (best, steps) = (&plans[0], &*steps);
    let (fewest, marked) = (changes(best), with_all_bridges(steps, &plans));
    let best = Vec::from_iter(best.iter().map(|placed| placed.label));
    if fewest <= 1 || task.has_numbers() || fewest * marked.len() > MOST_COUNTER_VARIABLES {
        return Ok(Some(best));
    }
    let labels = &Vec::from_iter(marked.iter().map(|entry| entry.0));
    let subsequences = Subsequences::new(task, labels, seat.problem.settings, seat.monitor);
    let nearer =
        unless_at_a_limit(subsequences.and_then(|own| own.nearest(&marked, fewest as u64 - 1, effort)))?.flatten();
    Ok(Some(nearer.filter(|plan| distance(steps, plan.iter().copied()) < fewest).unwrap_or(best)))
}

/// Windows on a task in which the old labels are cheap. They drop some of those without need, which the formula can undo.
fn with_fewer_new_labels(
    seat: Seat,
    task: &Task,
    steps: &[Vec<Label>],
    plan: &[Placed],
    (old_cost, round): (u32, usize),
    effort: Work,
) -> Result<Vec<Label>> {
    let mut settings = seat.problem.settings.clone();
    settings.advance_seed(round * settings.threads.0);
    let old = FxHashSet::from_iter(steps.iter().flatten().copied());
    let task = task.with_costs(|label| if old.contains(&label) { old_cost } else { NEW_COST });
    let plan = checked(&task, plan.iter().map(|placed| placed.label).collect(), true, seat.monitor)?;
    let analyses = &Analyses::default();
    let plan =
        after_brief_windows(Problem::new(&task, analyses, &settings), plan, WINDOWS_EFFORT * effort, seat.monitor)?;
    Ok(plan.labels().to_vec())
}

/// The labels that `plan` adds and drops, in any order. A step that is gone does not count, since every plan drops it.
fn distance(steps: &[Vec<Label>], plan: impl Iterator<Item = Label>) -> usize {
    let first_of_step =
        FxHashMap::from_iter(steps.iter().flat_map(|labels| labels.iter().map(|&label| (label, labels[0]))));
    let mut surplus: FxHashMap<Label, isize> = FxHashMap::default();
    steps.iter().filter_map(|labels| labels.first()).for_each(|&label| *surplus.entry(label).or_default() -= 1);
    plan.for_each(|label| *surplus.entry(first_of_step.get(&label).copied().unwrap_or(label)).or_default() += 1);
    surplus.values().map(|count| count.unsigned_abs()).sum()
}

/// The old steps with the bridges of all `plans` among them, each label with whether it is old. The first plan is a subsequence.
fn with_all_bridges(steps: &[Vec<Label>], plans: &[Vec<Placed>]) -> Vec<(Label, bool)> {
    let mut bridges: Vec<Vec<Vec<Label>>> = vec![Vec::new(); steps.len() + 1];
    let mut old = Vec::from_iter(steps.iter().map(|labels| labels.first().copied()).chain([None]));
    for run in
        plans.iter().rev().flat_map(|plan| plan.chunk_by(|a, b| (a.position, a.is_old) == (b.position, b.is_old)))
    {
        let (Placed { label, position, is_old }, labels) =
            (run[0], Vec::from_iter(run.iter().map(|placed| placed.label)));
        if is_old {
            old[position] = Some(label);
        } else if !bridges[position].contains(&labels) {
            bridges[position].push(labels);
        }
    }
    let in_order = bridges.into_iter().zip(old).flat_map(|(bridges, old)| {
        bridges.into_iter().flatten().map(|label| (label, false)).chain(old.map(|label| (label, true)))
    });
    in_order.collect()
}
