//! From a part of the goal to the likely cause, link by link.

use super::graph::{Consequences, Graph};
use super::ways::{Need, Way, Ways};
use crate::error::Result;
use crate::pddl::goal_parts::GoalPart;
use crate::pddl::ground::task::Ground;
use crate::pddl::lifted::{Lifted, Role};
use crate::pddl::source::Sources;
use crate::refutation::{Link, OutOfReach};
use std::cmp::Reverse;

/// Of the conditions in a graph, so many of the nearest may be the cause.
const MOST_CANDIDATES: usize = 3000;

/// Nothing if no literal is at fault, as where the part contradicts itself.
pub(in crate::pddl) fn out_of_reach(
    task: &Lifted,
    ground: &Ground,
    can_hold: &[bool],
    part: &GoalPart,
    sources: &Sources,
) -> Result<Option<OutOfReach>> {
    let (goal, ways) = (task.goal(), Ways::new(task, ground, can_hold, sources.monitor));
    let lacks = ways.lacks(part.formula, &goal.variables, &mut part.binding.clone());
    let Some(mut need) = lacks.into_iter().flatten().next() else { return Ok(None) };
    let first =
        Link { needed_by: "the goal".into(), place: sources.locate(goal.place), condition: ways.text_of(&need) };
    let link = |way: &Way, need: &Need| Link {
        needed_by: ways.name_of(way),
        place: sources.locate(ways.achievers[way.achiever].place),
        condition: ways.text_of(need),
    };
    let mut chain = vec![first];
    // Where no single condition explains all, the way that lacks least leads on to the next one to explain.
    loop {
        let graph = Graph::behind(need, &ways)?;
        let causes = likely_causes(&graph, &ways);
        let (cause, Consequences { follows, supporters }) = (causes[0], graph.consequences_of(causes[0]));
        let steps = std::iter::successors(supporters[0], |&(_, from)| supporters[from]);
        chain.extend(steps.map(|(edge, from)| link(&graph.edges[edge].way, &graph.needs[from])));
        let closed = graph.edges_to(cause).find(|edge| edge.lacks.iter().all(|&lacked| follows[lacked]));
        let is_new = |lacked: &Need| chain.iter().all(|link| link.condition != ways.text_of(lacked));
        let onward = graph.edges_to(cause).filter(|_| closed.is_none()).find_map(|edge| {
            let mut lacked = edge.lacks.iter().filter(|&&lacked| !follows[lacked]).map(|&lacked| &graph.needs[lacked]);
            Some((edge, lacked.find(|lacked| is_new(lacked))?))
        });
        match (onward, closed) {
            (Some((edge, lacked)), _) => {
                chain.push(link(&edge.way, lacked));
                need = lacked.clone();
            }
            (None, Some(edge)) if edge.lacks.is_empty() => {
                let cause = format!("comes from {}, whose conditions never hold together", ways.name_of(&edge.way));
                return Ok(Some(OutOfReach { chain, cause, cycle: Vec::new() }));
            }
            (None, _) => {
                let in_cycle = causes.iter().filter(|&&other| closed.is_some() && follows[other]);
                let cycle = in_cycle.map(|&other| ways.text_of(&graph.needs[other])).collect();
                return Ok(Some(OutOfReach {
                    chain,
                    cause: cause_of(&graph.needs[cause], closed.is_some(), &ways),
                    cycle,
                }));
            }
        }
    }
}

/// The conditions from which the first follows, and most others. The likeliest comes first.
fn likely_causes(graph: &Graph, ways: &Ways) -> Vec<usize> {
    let reach = |candidate: usize| {
        let follows = graph.consequences_of(candidate).follows;
        follows[0].then(|| (follows.into_iter().filter(|&follows| follows).count(), candidate))
    };
    let sufficient = Vec::from_iter((0..graph.needs.len().min(MOST_CANDIDATES)).filter_map(reach));
    let most = sufficient.iter().map(|&(count, _)| count).max();
    let mut causes =
        Vec::from_iter(sufficient.iter().filter(|(count, _)| Some(*count) == most).map(|&(_, cause)| cause));
    causes.sort_by_key(|&cause| Reverse(ways.signs_of_an_oversight(&graph.needs[cause])));
    causes
}

fn cause_of(need: &Need, is_in_a_cycle: bool, ways: &Ways) -> String {
    let is_derived = ways.task.predicates[need.predicate].role == Role::Derived;
    let (achiever, verb) = match (is_derived, need.is_positive) {
        (true, false) => return "is false in every state, since a rule always derives its atom".into(),
        (true, true) => ("rule", "derives"),
        (false, true) => ("action", "adds"),
        (false, false) => ("action", "brings about"),
    };
    match (ways.has_an_achiever(need), is_in_a_cycle) {
        (false, _) => format!("is false at the start, and which no {achiever} {verb}"),
        (true, true) => "is false at the start, and comes from a cycle of conditions that need each other".into(),
        (true, false) => format!("is false at the start, and which no {achiever} {verb} whose conditions can hold"),
    }
}
