//! What labels and goals can be in a state on a plan, for all that mutexes tell. Derived factors are left out, and a
//! guard counts with all its cases, so there are more transitions here than in the task, never fewer.

use crate::engines::Problem;
use crate::run::Work;
use crate::task::{Fact, FactorId, Label};

const MAX_EFFORT: Work = 200_000_000;

/// From a fact to one of the same factor.
pub(super) type Change = (Fact, Fact);

/// For each factor that a label moves, the changes that it can make there. Nothing if it can never be applied.
pub(super) fn changes_of(problem: Problem, label: Label) -> Option<Vec<Vec<Change>>> {
    let task = problem.task;
    let relations = task.relations(label).filter(|&(factor, _)| !task.is_derived(factor));
    let before = problem.facts_under(relations.clone().map(|(id, each)| (id, each.sources())));
    let after = problem.facts_under(relations.clone().map(|(id, each)| (id, each.targets())));
    let in_factors = relations.filter(|(_, relation)| relation.moves()).map(|(factor, relation)| {
        let changes = relation.iter().map(|t| (task.fact(factor, t.source), task.fact(factor, t.target)));
        let possible = Vec::from_iter(changes.filter(|(from, to)| before[from.index()] && after[to.index()]));
        (!possible.is_empty()).then_some(possible)
    });
    in_factors.collect()
}

/// For each basic factor, the facts that it can have where the `goals` hold. Nothing if one can have none.
pub(super) fn endings(problem: Problem, goals: &[FactorId]) -> Option<Vec<Vec<Fact>>> {
    let task = problem.task;
    let facts = problem.facts_under(goals.iter().map(|&id| (id, &task.factor(id).goals[..])));
    let of_factor = |factor| Vec::from_iter(task.fact_range(factor).filter(|&fact| facts[fact]).map(Fact::new));
    task.basic_factors().map(|factor| Some(of_factor(factor)).filter(|facts| !facts.is_empty())).collect()
}

/// What [`changes_of`] costs for all labels. Nothing if that is too much.
pub(super) fn affordable_effort(problem: Problem) -> Option<Work> {
    let task = problem.task;
    let transitions: usize = task.labels().flat_map(|label| task.relations(label)).map(|(_, each)| each.len()).sum();
    let effort = (40 * task.part_count() + transitions * (2 + task.fact_count() / 500)) as Work;
    (effort <= MAX_EFFORT).then_some(effort)
}
