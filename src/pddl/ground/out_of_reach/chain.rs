//! From a part of the goal to the likely cause, link by link.

use super::graph::{Consequences, Edge, Graph};
use super::need::Need;
use super::ways::{Way, Ways};
use crate::pddl::goal_parts::GoalPart;
use crate::pddl::ground::task::Ground;
use crate::pddl::lifted::{Lifted, Role};
use crate::pddl::source::Sources;
use crate::run::{Link, OutOfReach, Result, unless_at_a_limit};
use std::cmp::Reverse;

/// Of the conditions in a graph, so many of the nearest may be the cause.
const MOST_CANDIDATES: usize = 3000;
/// Each takes some hundredths of a second.
const MOST_GRAPHS: usize = 20;
/// More would not help a reader.
const MOST_SUSPECTS: usize = 5;
/// The share of the remaining time that a chain may take, so that the verdict is not lost over it.
const TIME_SHARE: f64 = 0.5;

/// Nothing if a limit comes first, or if no literal is at fault, as where the part contradicts itself.
pub(in crate::pddl) fn out_of_reach(
    task: &Lifted,
    ground: &Ground,
    can_hold: &[bool],
    part: &GoalPart,
    sources: &Sources,
) -> Result<Option<OutOfReach>> {
    let monitor = sources.monitor.share_of_time(TIME_SHARE);
    Ok(unless_at_a_limit(chain_for(part, Ways::new(task, ground, can_hold, &monitor), sources))?.flatten())
}

fn chain_for(part: &GoalPart, mut ways: Ways, sources: &Sources) -> Result<Option<OutOfReach>> {
    let (task, goal) = (ways.task, ways.task.goal());
    let lacks = ways.lacks(part.formula, &goal.variables, &mut part.binding.clone());
    let Some(mut need) = lacks.into_iter().flatten().next() else { return Ok(None) };
    let first = Link { needed_by: "the goal".into(), place: sources.locate(goal.place), condition: need.text(task) };
    let link = |ways: &Ways, way: &Way, need: &Need| Link {
        needed_by: ways.name_of(way),
        place: sources.locate(ways.achievers[way.achiever].place),
        condition: need.text(task),
    };
    let mut chain = vec![first];
    // Where no single condition explains all, the way that lacks least leads on to the next one to explain.
    let mut graph_count = 0;
    loop {
        let graph = Graph::behind(need, &ways)?;
        graph_count += 1;
        let may_go_on = graph_count < MOST_GRAPHS;
        let causes = likely_causes(&graph, &ways);
        let (cause, Consequences { follows, supporters }) = (causes[0], graph.consequences_of(causes[0]));
        let steps = std::iter::successors(supporters[0], |&(_, from)| supporters[from]);
        chain.extend(steps.map(|(edge, from)| link(&ways, &graph.edges[edge].way, &graph.needs[from])));
        if cause >= graph.expanded && may_go_on && ways.has_an_achiever(&graph.needs[cause]) {
            need = graph.needs[cause].clone();
            ways.passed.extend((0..graph.expanded).filter(|&each| follows[each]).map(|each| graph.needs[each].clone()));
            while let Some(way) = ways.only_way_to(&need)? {
                ways.passed.insert(std::mem::replace(&mut need, way.lacks[0].clone()));
                chain.push(link(&ways, &way, &need));
            }
            continue;
        }
        let closed = graph.edges_to(cause).find(|edge| edge.lacks.iter().all(|&lacked| follows[lacked]));
        let onward = graph.edges_to(cause).find_map(|edge| {
            let lacked = edge.lacks.iter().filter(|&&lacked| !follows[lacked]).map(|&lacked| &graph.needs[lacked]);
            let new = lacked.filter(|lacked| chain.iter().all(|link| link.condition != lacked.text(task)));
            Some((edge, new.min_by_key(|lacked| !ways.oversights.is_suspicious(lacked))?))
        });
        let is_a_likely_cycle = closed.is_some() && ways.oversights.is_suspicious(&graph.needs[cause]);
        let Some((edge, lacked)) = onward.filter(|_| !is_a_likely_cycle && may_go_on) else {
            let suspects = ways.oversights.summarised(&Vec::from_iter(causes.iter().map(|&each| &graph.needs[each])));
            let suspects = suspects.iter().take(MOST_SUSPECTS).map(|suspect| suspect.text(task)).collect();
            let need = &graph.needs[cause];
            let cause = match closed.is_none().then(|| ways.lacking_a_comparison(need)).transpose()?.flatten() {
                Some((way, comparison)) => {
                    format!("would come from {}, but {comparison} never holds", ways.name_of(&way))
                }
                None => cause_of(need, closed, &ways),
            };
            return Ok(Some(OutOfReach { chain, cause, suspects }));
        };
        chain.push(link(&ways, &edge.way, lacked));
        need = lacked.clone();
    }
}

/// Conditions from which the first follows. The likeliest comes first. The others are as likely, or else suspicious and no
/// consequence of it.
fn likely_causes(graph: &Graph, ways: &Ways) -> Vec<usize> {
    let is_static = |cause: usize| ways.task.is_static(graph.needs[cause].predicate);
    let rated = |cause: usize| {
        let (follows, is_suspicious) =
            (graph.consequences_of(cause).follows, ways.oversights.is_suspicious(&graph.needs[cause]));
        let counts = follows[0] && (cause == 0 || is_suspicious || !is_static(cause));
        counts.then(|| ((is_suspicious, follows.into_iter().filter(|&follows| follows).count()), cause))
    };
    let mut causes = Vec::from_iter((0..graph.needs.len().min(MOST_CANDIDATES)).filter_map(rated));
    // Where nothing looks like an oversight, it may lie beyond the graph.
    let is_beyond = |(is_suspicious, _): (bool, usize), cause: usize| !is_suspicious && cause >= graph.expanded;
    causes.sort_by_key(|&(rating, cause)| Reverse((rating, is_beyond(rating, cause))));
    let (best, explained) = (causes[0].0, graph.consequences_of(causes[0].1).follows);
    causes.retain(|&(rating @ (is_suspicious, _), cause)| rating == best || (is_suspicious && !explained[cause]));
    causes.into_iter().map(|(_, cause)| cause).collect()
}

/// A `closed` way to the condition lacks only what follows from it.
fn cause_of(need: &Need, closed: Option<&Edge>, ways: &Ways) -> String {
    let is_derived = ways.task.predicates[need.predicate].role == Role::Derived;
    let (achiever, verb) = match (is_derived, need.is_positive) {
        (true, false) => return "is false in every state, since a rule always derives its atom".into(),
        (true, true) => ("rule", "derives"),
        (false, true) => ("action", "adds"),
        (false, false) => ("action", "brings about"),
    };
    match closed {
        Some(edge) if edge.lacks.is_empty() => {
            format!(
                "would come from {}, if its conditions or effects did not contradict each other",
                ways.name_of(&edge.way)
            )
        }
        Some(_) => "is false at the start, and comes from a cycle of conditions that need each other".into(),
        None if ways.has_an_achiever(need) => {
            format!("is false at the start, and which no {achiever} {verb} whose conditions can hold")
        }
        None => format!("is false at the start, and which no {achiever} {verb}"),
    }
}
