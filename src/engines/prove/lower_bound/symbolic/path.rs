//! The plan through a state at which the two sides have met.

use super::algebra::{Algebra, Computed};
use super::direction::{Direction, Meeting};
use super::relation::Heading;
use super::setup::SymbolicTask;
use crate::task::{Label, State, Task};

/// `own` is the side that has noticed the meeting.
pub(super) fn plan_through(
    meeting: &Meeting,
    own: &Direction,
    other: &Direction,
    task: &SymbolicTask,
    algebra: &Algebra,
) -> Computed<Vec<Label>> {
    let middle = task.variables.member_of(&meeting.states).expect("they have met");
    let mut states = way_back(own, &middle, meeting.cost, task, algebra)?;
    states.reverse();
    states.extend(way_back(other, &middle, other.layers[meeting.other_layer].cost, task, algebra)?.into_iter().skip(1));
    if own.heading == Heading::Backward {
        states.reverse();
    }
    let labels = states.windows(2).map(|ends| cheapest_label(task.variables.task, &ends[0], &ends[1])).collect();
    algebra.finish(labels, states.len() * task.variables.task.label_count())
}

/// The states from one that the `side` has reached at this `cost` to one that it began with.
fn way_back(
    side: &Direction,
    from: &[State],
    mut cost: u64,
    task: &SymbolicTask,
    algebra: &Algebra,
) -> Computed<Vec<Vec<State>>> {
    let back = if side.heading == Heading::Forward { Heading::Backward } else { Heading::Forward };
    let (mut way, mut last) = (vec![from.to_vec()], task.variables.only(from));
    while algebra.and(&last, &side.layers[0].states)?.is_false() {
        let mut earliest = None;
        for relation in task.relations.iter().take_while(|relation| relation.cost <= cost) {
            let neighbours = relation.image(&last, back, algebra)?;
            // Of all layers that lead here the earliest is taken, so that labels without a cost do not lead in a circle.
            let earlier = &side.layers[..earliest.as_ref().map_or(side.layers.len(), |&(position, _)| position)];
            for (position, layer) in earlier.iter().enumerate().filter(|(_, layer)| layer.cost + relation.cost == cost)
            {
                if let Some(state) = task.variables.member_of(&algebra.and(&neighbours, &layer.states)?) {
                    earliest = Some((position, state));
                    break;
                }
            }
        }
        let (position, state) = earliest.expect("each state was reached from an earlier layer");
        (cost, last) = (side.layers[position].cost, task.variables.only(&state));
        way.push(state);
    }
    Ok(way)
}

fn cheapest_label(task: &Task, from: &[State], to: &[State]) -> Label {
    let changed = Vec::from_iter(task.basic_factors().filter(|id| from[id.index()] != to[id.index()]));
    let leads_there = |&label: &Label| {
        changed.iter().all(|&id| task.relation_in(label, id).is_some())
            && task.relations_at(label, from).all(|(id, relation)| {
                let target = if task.is_derived(id) { from } else { to };
                relation.contains(from[id.index()], target[id.index()])
            })
    };
    task.labels()
        .filter(leads_there)
        .min_by_key(|&label| task.label_cost(label))
        .expect("a relation has this transition")
}
