//! Pairs of facts that no plan visits together: h² forward from the initial state and backward from the goal,
//! each within what the other left possible (Alcázar and Torralba, ICAPS 2015).

use super::h2::Pass;
use super::mutex_groups::MutexGroups;
use super::mutexes::Mutexes;
use super::pairs::{Facts, Pairs, set_of};
use crate::run::{Monitor, ProvedBy, Result, unless_out_of_time};
use crate::task::certificate::{Argument, Exclusion, Inference};
use crate::task::{Fact, FactorId, Label, Proof, Relation, Selection, Subtask, Task};

/// The table has a bit for each pair.
const MAX_FACTS: usize = 16_384;
/// In words read and written: a second or two. Counted, not timed, so that runs repeat.
const BUDGET: usize = 1_500_000_000;
/// The first backward pass finds the dead ends, which cost a search far more. So it may take this many times the work of
/// the forward pass, even beyond the budget.
const BACKWARD_PER_FORWARD: usize = 6;
const MAX_BACKWARD_WORK: usize = 2 * BUDGET;
const MAX_PASSES: usize = 5;

pub(crate) enum Pruning {
    /// The task without the labels and states that no plan uses, and its mutexes.
    Done(Box<Subtask>, Mutexes),
    Refuted(Proof),
    /// Not even one pass fits in the time or the memory. With the task's mutex groups and their number, if any is proved.
    TooCostly(Option<(Mutexes, usize)>),
}

/// The first pass gets only the `small_budget` where mutex groups can take its place, or where it overlooks axioms and guards. What
/// it does is added to the `inferences`, but for those groups.
pub(crate) fn prune_with_mutexes(
    task: &Task,
    small_budget: usize,
    inferences: Option<&mut Vec<Inference>>,
    monitor: &Monitor,
) -> Result<Pruning> {
    let groups = unless_out_of_time(MutexGroups::proved(task, monitor))?.flatten();
    let budget = if groups.is_some() || !task.logic().is_empty() { small_budget } else { BUDGET };
    let pruning = if table_fits(task, monitor) { alternate(task, budget, inferences, monitor)? } else { None };
    Ok(pruning.unwrap_or(Pruning::TooCostly(groups.map(|(groups, count)| (Mutexes::from_groups(groups), count)))))
}

fn pruned_to(task: &Task, (pairs, labels): Possible, inferences: Option<&mut Vec<Inference>>) -> Pruning {
    let pruned = task.subtask(&Selection {
        start: &task.initial_state(),
        labels: &labels,
        targets: &[],
        factors: &FactorId::all(task.factor_count()).collect::<Vec<_>>(),
        allows: &|fact| pairs.has(fact.index(), fact.index()),
        goals: &|factor| Some(&task.factor(factor).goals),
    });
    inferences.into_iter().for_each(|all| all.push(Inference::Image(pruned.as_image(task))));
    let mut mutexes = Mutexes::from_table(pairs);
    if pruned.facts.len() < task.fact_count() {
        mutexes = mutexes.among(&pruned.facts);
    }
    Pruning::Done(Box::new(pruned), mutexes)
}

/// The mutexes of all reachable states, whatever the goal. Nothing if they cost more than `budget`.
pub(crate) fn forward_mutexes(task: &Task, budget: usize, monitor: &Monitor) -> Result<Option<Mutexes>> {
    if !table_fits(task, monitor) {
        return Ok(None);
    }
    let start = set_of(task.fact_count(), task.facts_of(&task.initial_state()).chain(task.derived_facts()));
    let relations = directed(task, Relation::clone);
    let mut pass = Pass::new(task, &relations, None, &start);
    let finished = unless_out_of_time(pass.run(&Vec::from_iter(task.labels()), budget.min(BUDGET), monitor))?.flatten();
    Ok(finished.map(|_| Mutexes::from_table(pass.pairs)))
}

fn table_fits(task: &Task, monitor: &Monitor) -> bool {
    task.fact_count() <= MAX_FACTS && 3 * task.fact_count().pow(2) as u64 / 8 <= monitor.free_memory()
}

/// By factor and group.
fn directed(task: &Task, direct: fn(&Relation) -> Relation) -> Vec<Vec<Relation>> {
    task.factors().iter().map(|factor| factor.groups.iter().map(|group| direct(&group.relation)).collect()).collect()
}

/// The pairs and the labels that are left possible.
type Possible = (Pairs, Vec<Label>);

/// What a pass that leaves these `pairs` and `labels` has ruled out beyond what was `known`.
fn exclusion(task: &Task, known: Option<&Possible>, pairs: &Pairs, labels: &[Label], backward: bool) -> Exclusion {
    let left =
        set_of(task.fact_count(), Fact::all(task.fact_count()).filter(|own| pairs.has(own.index(), own.index())));
    let was_possible = |fact: &usize| known.is_none_or(|(old, _)| old.has(*fact, *fact));
    let runs_of = |fact: usize| {
        let mut lost = known.map_or_else(|| left.clone(), |(old, _)| &old.rows[fact] & &left);
        lost.difference_with(&pairs.rows[fact]);
        lost.remove_range(if left[fact] { task.fact_range(task.locate(Fact::new(fact)).0).start } else { 0 }..);
        let (lost, mut end) = (Vec::from_iter(lost.ones().map(|own| own as u32)), 0);
        let run = |run: &[u32]| (run[0] - std::mem::replace(&mut end, run[0] + run.len() as u32), run.len() as u32);
        lost.chunk_by(|one, next| one + 1 == *next).map(run).collect()
    };
    let mut unused = known.map_or_else(|| task.labels().collect(), |(_, old)| old.clone());
    unused.retain(|label| labels.binary_search(label).is_err());
    let facts = left.zeroes().filter(was_possible).map(Fact::new).collect();
    Exclusion { backward, facts, pairs: (0..task.fact_count()).map(runs_of).collect(), labels: unused }
}

/// Nothing if the first pass is beyond `first_budget`.
fn alternate(
    task: &Task,
    first_budget: usize,
    mut inferences: Option<&mut Vec<Inference>>,
    monitor: &Monitor,
) -> Result<Option<Pruning>> {
    let refuted = |reason| {
        Ok(Some(Pruning::Refuted(Proof::unsolvable(ProvedBy::Mutexes, reason).with_argument(Some(Argument::Pruning)))))
    };
    let directions = [directed(task, Relation::clone), directed(task, Relation::reversed)];
    let initial_state = task.initial_state();
    let initial = set_of(task.fact_count(), task.facts_of(&initial_state));
    let mut start = initial.clone();
    let mut known: Option<Possible> = None;
    let mut budget = BUDGET;
    for number in 0..MAX_PASSES {
        let allowed = match number {
            0 => budget.min(first_budget),
            1 => (BACKWARD_PER_FORWARD * (BUDGET - budget)).clamp(budget, MAX_BACKWARD_WORK),
            _ => budget,
        };
        let labels = known.as_ref().map_or_else(|| task.labels().collect(), |(_, labels)| labels.clone());
        start.extend(task.derived_facts().map(Fact::index));
        let mut pass = Pass::new(task, &directions[number % 2], known.as_ref().map(|(pairs, _)| pairs), &start);
        let Some(labels) = unless_out_of_time(pass.run(&labels, allowed, monitor))?.flatten() else { break };
        let (pairs, work) = (pass.pairs, pass.work);
        budget = budget.saturating_sub(work);
        if let Some(inferences) = &mut inferences {
            inferences.push(Inference::Exclude(exclusion(task, known.as_ref(), &pairs, &labels, number % 2 == 1)));
        }
        let Some(goals) = possible_goals(task, &pairs) else {
            return refuted("by mutexes, its goals are mutually exclusive");
        };
        if !initial.ones().all(|fact| initial.is_subset(&pairs.rows[fact])) {
            return refuted("by mutexes, its initial state holds a pair of facts from which no goal is reached");
        }
        start = if number % 2 == 0 { goals } else { initial.clone() };
        let is_stable = known.as_ref().is_some_and(|(earlier, _)| *earlier == pairs);
        known = Some((pairs, labels));
        if is_stable || (number > 0 && work > budget) {
            break;
        }
    }
    Ok(known.map(|possible| pruned_to(task, possible, inferences)))
}

/// The facts that a goal state can hold, if each factor has one.
fn possible_goals(task: &Task, pairs: &Pairs) -> Option<Facts> {
    let factors = FactorId::all(task.factor_count());
    let mut goals = set_of(task.fact_count(), factors.clone().flat_map(|factor| task.goal_facts(factor)));
    let mut scratch = goals.clone();
    for factor in factors.clone() {
        pairs.keep_paired(
            &mut goals,
            task.factor(factor).goals.iter().map(|&goal| task.fact(factor, goal).index()),
            &mut scratch,
        );
    }
    factors.into_iter().all(|factor| goals.contains_any_in_range(task.fact_range(factor))).then_some(goals)
}
