//! Pairs of facts that no plan visits together: h² forward from the initial state and backward from the goal,
//! each within what the other left possible (Alcázar and Torralba, ICAPS 2015).

use super::bits::{self, Pairs};
use super::h2::Pass;
use crate::error::{Error, Result};
use crate::run::{Monitor, unless_out_of_time};
use crate::task::{Fact, FactorId, Label, Relation, Selection, State, Subtask, Task};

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

/// The task without the labels and states that no plan uses, and its mutexes. Nothing if they cost too much.
pub(crate) fn prune_with_mutexes(task: &Task, monitor: &Monitor) -> Result<Option<(Subtask, Mutexes)>> {
    let table_bytes = task.fact_count().pow(2) as u64 / 8;
    if task.fact_count() > MAX_FACTS || 3 * table_bytes > monitor.free_memory() {
        return Ok(None);
    }
    let Some((pairs, labels)) = alternate(task, monitor)? else { return Ok(None) };
    let pruned = task.subtask(&Selection {
        start: &task.initial_state(),
        labels: &labels,
        factors: &FactorId::all(task.factor_count()).collect::<Vec<_>>(),
        allows: &|fact| pairs.has(fact.index(), fact.index()),
        goals: &|factor| Some(&task.factor(factor).goals),
    });
    let mut mutexes = Mutexes { compatible: pairs };
    if pruned.facts.len() < task.fact_count() {
        mutexes = mutexes.among(&pruned.facts);
    }
    Ok(Some((pruned, mutexes)))
}

fn alternate(task: &Task, monitor: &Monitor) -> Result<Option<(Pairs, Vec<Label>)>> {
    let relations = |direct: fn(&Relation) -> Relation| -> Vec<Vec<Relation>> {
        task.factors()
            .iter()
            .map(|factor| factor.groups.iter().map(|group| direct(&group.relation)).collect())
            .collect()
    };
    let directions = [relations(Relation::clone), relations(Relation::reversed)];
    let initial_state = task.initial_state();
    let mut start = set_of(task, task.facts_of(&initial_state));
    let mut known: Option<(Pairs, Vec<Label>)> = None;
    let mut budget = BUDGET;
    for number in 0..MAX_PASSES {
        let labels = known.as_ref().map_or_else(|| task.labels().collect(), |(_, labels)| labels.clone());
        let mut pass = Pass::new(task, &directions[number % 2], known.as_ref().map(|(pairs, _)| pairs), &start);
        let Some(labels) = unless_out_of_time(pass.run(&labels, budget, monitor))?.flatten() else { break };
        let (pairs, work) = (pass.pairs, pass.work);
        budget -= work;
        let goals =
            possible_goals(task, &pairs).ok_or_else(|| Error::unsolvable("its goals are mutually exclusive"))?;
        if !task
            .facts_of(&initial_state)
            .all(|a| task.facts_of(&initial_state).all(|b| pairs.has(a.index(), b.index())))
        {
            return Err(Error::unsolvable("its initial state holds a pair of facts from which no goal is reached"));
        }
        start = if number % 2 == 0 { goals } else { set_of(task, task.facts_of(&initial_state)) };
        let is_stable = known.as_ref().is_some_and(|(earlier, _)| *earlier == pairs);
        known = Some((pairs, labels));
        if is_stable || work > budget {
            break;
        }
    }
    Ok(known)
}

fn set_of(task: &Task, facts: impl Iterator<Item = Fact>) -> Vec<u64> {
    let mut set = vec![0; bits::words_for(task.fact_count())];
    facts.for_each(|fact| bits::insert(&mut set, fact.index()));
    set
}

/// The facts that a goal state can hold, if each factor has one.
fn possible_goals(task: &Task, pairs: &Pairs) -> Option<Vec<u64>> {
    let factors = FactorId::all(task.factor_count());
    let mut goals = set_of(task, factors.clone().flat_map(|factor| task.goal_facts(factor)));
    let mut scratch = goals.clone();
    for factor in factors.clone() {
        pairs.keep_paired(
            &mut goals,
            task.factor(factor).goals.iter().map(|&goal| task.fact(factor, goal).index()),
            &mut scratch,
        );
    }
    factors.into_iter().all(|factor| task.fact_range(factor).any(|fact| bits::has(&goals, fact))).then_some(goals)
}

impl Mutexes {
    /// The mutexes among ascending `facts`, numbered by their positions.
    pub fn among(&self, facts: &[Fact]) -> Self {
        let mut compatible = Pairs::none(facts.len());
        for (new, fact) in facts.iter().enumerate() {
            let (row, new_row) = (self.compatible.row(fact.index()), compatible.row_mut(new));
            for (word, chunk) in new_row.iter_mut().zip(facts.chunks(64)) {
                *word = chunk.iter().rev().fold(0, |word, other| word << 1 | u64::from(bits::has(row, other.index())));
            }
        }
        Self { compatible }
    }

    /// A test for whether a fact can hold together with all of `facts`.
    pub fn compatible_with(&self, facts: impl Iterator<Item = Fact>) -> impl Fn(Fact) -> bool {
        let mut set = vec![0; self.compatible.words];
        facts.for_each(|fact| bits::insert(&mut set, fact.index()));
        move |fact| set.iter().zip(self.compatible.row(fact.index())).all(|(needed, row)| needed & !row == 0)
    }

    /// Whether a plan can visit `state`, for all that pairs tell.
    pub fn allows(&self, task: &Task, state: &[State]) -> bool {
        self.allows_changes(task, state, task.facts_of(state))
    }

    /// The same for a state that differs from an allowed one in its `changed` facts at most.
    pub fn allows_changes(&self, task: &Task, state: &[State], mut changed: impl Iterator<Item = Fact>) -> bool {
        changed.all(self.compatible_with(task.facts_of(state)))
    }

    /// Each mutex between two factors, once.
    pub fn pairs<'a>(&'a self, task: &'a Task) -> impl Iterator<Item = (Fact, Fact)> + 'a {
        Fact::all(task.fact_count()).flat_map(move |fact| {
            let later = task.fact_range(task.locate(fact).0).end..task.fact_count();
            let words = self.compatible.row(fact.index()).iter().enumerate().skip(later.start / 64);
            let others = words.flat_map(|(index, word)| bits::members(index, !word));
            others.filter(move |other| later.contains(other)).map(move |other| (fact, Fact::new(other)))
        })
    }
}
