//! Facts that every relaxed plan passes through, by the propagation of Zhu and Givan (ICAPS 2003).

use super::relaxed::{Exploration, RelaxedGraph, UNREACHED};
use super::relaxed_plan::relaxed_plan;
use crate::task::{Fact, FactorId, Label};

/// A set of candidates.
type Candidates = u128;

/// A few passes settle most tasks. A long chain of labels that undo each other takes one for each link.
const MOST_PASSES: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Item {
    Label(Label),
    Fact(Fact),
}

/// Facts that do not hold yet, and that the goal of one of `goals` cannot be reached without.
/// Also returns the number of passes over the task.
pub(crate) fn landmarks(graph: &RelaxedGraph, distances: &Exploration, goals: &[FactorId]) -> (Vec<Fact>, usize) {
    among(graph, distances, goals, &candidates(graph, distances, goals))
}

/// Those that are no goals themselves, however many they are, for as long as `most_passes` last.
pub(crate) fn all_landmarks(
    graph: &RelaxedGraph,
    distances: &Exploration,
    goals: &[FactorId],
    most_passes: usize,
) -> (Vec<Fact>, usize) {
    let (mut found, mut passes) = (Vec::new(), 0);
    let mut candidates = relaxed_plan(graph, distances, goals).facts;
    candidates.retain(|&fact| !graph.task.is_goal_fact(fact));
    for chunk in candidates.chunks(Candidates::BITS as usize) {
        let (some, more) = among(graph, distances, goals, chunk);
        found.extend(some);
        passes += more;
        if passes > most_passes {
            break;
        }
    }
    (found, passes)
}

/// The landmarks among at most [`Candidates::BITS`] `candidates`. None, if [`MOST_PASSES`] do not settle them.
fn among(graph: &RelaxedGraph, distances: &Exploration, goals: &[FactorId], candidates: &[Fact]) -> (Vec<Fact>, usize) {
    let task = graph.task;
    let mut own: Vec<Candidates> = vec![0; task.fact_count()];
    candidates.iter().enumerate().for_each(|(bit, fact)| own[fact.index()] = 1 << bit);

    let labels = task.labels().map(|label| (distances.labels[label.index()], Item::Label(label)));
    let facts = Fact::all(task.fact_count()).map(|fact| (distances.facts[fact.index()], Item::Fact(fact)));
    let mut items: Vec<_> = labels.chain(facts).filter(|&(distance, _)| distance != UNREACHED).collect();
    items.sort_unstable();

    let mut of_fact = vec![Candidates::MAX; task.fact_count()];
    let [mut of_condition, mut of_trigger] = [(); 2].map(|()| vec![Candidates::MAX; graph.nodes.len()]);
    let mut passes = 0;
    let mut changed = true;
    while std::mem::take(&mut changed) {
        if passes == MOST_PASSES {
            return (Vec::new(), passes);
        }
        passes += 1;
        for &(distance, item) in &items {
            match item {
                Item::Label(label) => {
                    let needed = task.parts(label).iter().fold(0, |all, &part| all | of_condition[graph.node_of(part)]);
                    graph.moves[label.index()].iter().for_each(|&node| {
                        changed |= of_trigger[node as usize] & !needed != 0;
                        of_trigger[node as usize] &= needed;
                    });
                }
                Item::Fact(fact) => {
                    let ways = graph.entering[fact.index()]
                        .iter()
                        .map(|&(node, source)| of_trigger[node as usize] | of_fact[source.index()]);
                    let needed = if distance == 0 {
                        0
                    } else {
                        own[fact.index()] | ways.fold(Candidates::MAX, |all, way| all & way)
                    };
                    changed |= std::mem::replace(&mut of_fact[fact.index()], needed) != needed;
                    graph.leaving[fact.index()].iter().for_each(|&node| of_condition[node as usize] &= needed);
                }
            }
        }
    }
    let of_goal =
        |&goal: &FactorId| task.goal_facts(goal).fold(Candidates::MAX, |all, fact| all & of_fact[fact.index()]);
    let found = goals.iter().map(of_goal).fold(0, |all, some| all | some);
    (candidates.iter().copied().filter(|fact| found & own[fact.index()] != 0).collect(), passes)
}

/// A landmark is on every relaxed plan, so the facts of one are the candidates: evenly spread, if they are too many.
fn candidates(graph: &RelaxedGraph, distances: &Exploration, goals: &[FactorId]) -> Vec<Fact> {
    let found = relaxed_plan(graph, distances, goals).facts;
    let stride = found.len().div_ceil(Candidates::BITS as usize).max(1);
    found.into_iter().step_by(stride).collect()
}
