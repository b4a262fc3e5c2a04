//! Pairs of facts that no plan visits together: h² forward from the initial state and backward from the goal,
//! each within what the other left possible (Alcázar and Torralba, ICAPS 2015).

use super::h2::Pass;
use super::pairs::{Facts, Pairs, set_of};
use crate::error::Result;
use crate::refutation::ProvedBy;
use crate::run::{Monitor, unless_out_of_time};
use crate::task::{Condition, Cube, Fact, FactorId, Label, Proof, Relation, Selection, State, Subtask, Task};

/// The table has a bit for each pair.
const MAX_FACTS: usize = 16_384;
/// In words read and written: a second or two. Counted, not timed, so that runs repeat.
const BUDGET: usize = 1_500_000_000;
const MAX_PASSES: usize = 5;

/// The pairs that a state on a plan can hold.
#[derive(Clone, Debug)]
pub(crate) struct Mutexes {
    pub(super) compatible: Pairs,
}

pub(crate) enum Pruning {
    /// The task without the labels and states that no plan uses, and its mutexes.
    Done(Box<Subtask>, Mutexes),
    Refuted(Proof),
    /// Not even one pass fits in the time or the memory.
    TooCostly,
}

pub(crate) fn prune_with_mutexes(task: &Task, monitor: &Monitor) -> Result<Pruning> {
    if table_fits(task, monitor) { alternate(task, monitor) } else { Ok(Pruning::TooCostly) }
}

fn pruned_to(task: &Task, (pairs, labels): Possible) -> Pruning {
    let pruned = task.subtask(&Selection {
        start: &task.initial_state(),
        labels: &labels,
        targets: &[],
        factors: &FactorId::all(task.factor_count()).collect::<Vec<_>>(),
        allows: &|fact| pairs.has(fact.index(), fact.index()),
        goals: &|factor| Some(&task.factor(factor).goals),
    });
    let mut mutexes = Mutexes { compatible: pairs };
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
    Ok(finished.map(|_| Mutexes { compatible: pass.pairs }))
}

/// The facts that can hold while each factor of `conditions` is in one of its states.
pub(crate) fn facts_under(task: &Task, mutexes: Option<&Mutexes>, conditions: &[(FactorId, &[State])]) -> Facts {
    let mut facts = Facts::with_capacity(task.fact_count());
    facts.insert_range(..);
    for &(factor, states) in conditions {
        facts.remove_range(task.fact_range(factor));
        facts.extend(states.iter().map(|&state| task.fact(factor, state).index()));
    }
    if let Some(mutexes) = mutexes {
        mutexes.narrow(task, &mut facts, conditions.iter().map(|&(factor, _)| factor));
    }
    facts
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

fn alternate(task: &Task, monitor: &Monitor) -> Result<Pruning> {
    let directions = [directed(task, Relation::clone), directed(task, Relation::reversed)];
    let initial_state = task.initial_state();
    let initial = set_of(task.fact_count(), task.facts_of(&initial_state));
    let mut start = initial.clone();
    let mut known: Option<Possible> = None;
    let mut budget = BUDGET;
    for number in 0..MAX_PASSES {
        let labels = known.as_ref().map_or_else(|| task.labels().collect(), |(_, labels)| labels.clone());
        start.extend(task.derived_facts().map(Fact::index));
        let mut pass = Pass::new(task, &directions[number % 2], known.as_ref().map(|(pairs, _)| pairs), &start);
        let Some(labels) = unless_out_of_time(pass.run(&labels, budget, monitor))?.flatten() else { break };
        let (pairs, work) = (pass.pairs, pass.work);
        budget -= work;
        let Some(goals) = possible_goals(task, &pairs) else {
            return Ok(Pruning::Refuted(Proof::unsolvable(
                ProvedBy::Mutexes,
                "by mutexes, its goals are mutually exclusive",
            )));
        };
        if !initial.ones().all(|fact| initial.is_subset(&pairs.rows[fact])) {
            let reason = "by mutexes, its initial state holds a pair of facts from which no goal is reached";
            return Ok(Pruning::Refuted(Proof::unsolvable(ProvedBy::Mutexes, reason)));
        }
        start = if number % 2 == 0 { goals } else { initial.clone() };
        let is_stable = known.as_ref().is_some_and(|(earlier, _)| *earlier == pairs);
        known = Some((pairs, labels));
        if is_stable || work > budget {
            break;
        }
    }
    Ok(known.map_or(Pruning::TooCostly, |possible| pruned_to(task, possible)))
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

impl Mutexes {
    /// The mutexes among ascending `facts`, numbered by their positions.
    pub fn among(&self, facts: &[Fact]) -> Self {
        let row = |fact: &Fact| {
            let row = &self.compatible.rows[fact.index()];
            let word = |chunk: &[Fact]| {
                chunk.iter().rev().fold(0, |word, other| word << 1 | usize::from(row.contains(other.index())))
            };
            Facts::with_capacity_and_blocks(facts.len(), facts.chunks(usize::BITS as usize).map(word))
        };
        Self { compatible: Pairs { rows: facts.iter().map(row).collect() } }
    }

    /// A test for whether a fact can hold together with all of `facts`.
    pub fn compatible_with(&self, facts: impl Iterator<Item = Fact>) -> impl Fn(Fact) -> bool {
        let set = set_of(self.compatible.rows.len(), facts);
        move |fact| set.is_subset(&self.compatible.rows[fact.index()])
    }

    /// Whether a plan can visit `state`, for all that pairs tell.
    pub fn allows(&self, task: &Task, state: &[State]) -> bool {
        self.allows_changes(task, state, task.facts_of(state))
    }

    /// The same for a state that differs from an allowed one in its `changed` facts at most.
    pub fn allows_changes(&self, task: &Task, state: &[State], mut changed: impl Iterator<Item = Fact>) -> bool {
        changed.all(self.compatible_with(task.facts_of(state)))
    }

    /// The same as a test for changes to an allowed `state`.
    pub fn moves_from(&self, task: &Task, state: &[State]) -> impl FnMut(&[(FactorId, State)]) -> bool {
        let mut facts = set_of(task.fact_count(), task.facts_of(state));
        move |changes| {
            let swap = |facts: &mut Facts| {
                for &(factor, new) in changes {
                    facts.toggle(task.fact(factor, state[factor.index()]).index());
                    facts.toggle(task.fact(factor, new).index());
                }
            };
            swap(&mut facts);
            let is_allowed =
                changes.iter().all(|&(id, new)| facts.is_subset(&self.compatible.rows[task.fact(id, new).index()]));
            swap(&mut facts);
            is_allowed
        }
    }

    /// Keeps of `facts` what can hold together with one of them in each of the `factors`.
    pub fn narrow(&self, task: &Task, facts: &mut Facts, factors: impl Iterator<Item = FactorId>) {
        let mut scratch = facts.clone();
        for factor in factors {
            self.compatible.keep_paired_with_range(facts, task.fact_range(factor), &mut scratch);
        }
    }

    /// Cubes that hold in just the states with a mutex, or with a fact that is never reached.
    pub fn as_cubes(&self, task: &Task) -> Vec<Cube> {
        let is_reached = |fact: usize| self.compatible.has(fact, fact);
        let among = |factor: FactorId, is_member: &dyn Fn(usize) -> bool| {
            let states = task.factor(factor).states().filter(|&state| is_member(task.fact(factor, state).index()));
            Some(Condition::new(factor, states)).filter(|condition| !condition.states.is_empty())
        };
        let factors = FactorId::all(task.factor_count());
        let mut cubes: Vec<Cube> =
            factors.clone().filter_map(|id| Some(vec![among(id, &|fact| !is_reached(fact))?])).collect();
        for fact in (0..task.fact_count()).filter(|&fact| is_reached(fact)) {
            let (factor, state) = task.locate(Fact::new(fact));
            let own = Condition::new(factor, [state]);
            let clashes = |other: usize| is_reached(other) && !self.compatible.has(fact, other);
            let later = factors.clone().skip(factor.index() + 1);
            cubes.extend(later.filter_map(|id| Some(vec![own.clone(), among(id, &clashes)?])));
        }
        cubes
    }

    /// Each mutex between two factors, once.
    pub fn pairs<'a>(&'a self, task: &'a Task) -> impl Iterator<Item = (Fact, Fact)> + 'a {
        Fact::all(task.fact_count()).flat_map(move |fact| {
            let mut excluded = self.compatible.rows[fact.index()].clone();
            excluded.toggle_range(..);
            excluded.remove_range(..task.fact_range(task.locate(fact).0).end);
            excluded.into_ones().map(move |other| (fact, Fact::new(other)))
        })
    }
}
