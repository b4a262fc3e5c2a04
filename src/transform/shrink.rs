//! Weak-bisimulation shrinking (Hoffmann, Kissmann and Torralba, ECAI 2014; Torralba and Sievers, IJCAI 2019).
//!
//! A τ-label of a factor loops everywhere in all others, so it can be put anywhere into a plan. States are joined
//! if, with τ-paths before and after, they take the same labels to the same classes and agree on reaching a goal.
//! A τ-label that is irrelevant everywhere else is silent: any τ-path can stand in for it.

use super::Costs;
use super::tau_graph::TauGraph;
use super::undo::{Tau, Undo};
use super::workspace::Workspace;
use crate::run::{Monitor, Result};
use crate::task::{Factor, FactorId, Label, Lists, State, sorted_set};
use rustc_hash::FxHashMap;

/// A long chain takes a round for each state, and τ-labels make its signatures quadratic. Beyond this many entries in all
/// rounds, and so many more for each transition, the factor stays as it is.
const MAX_SIGNATURE_ENTRIES: usize = 1 << 23;
const ENTRIES_PER_TRANSITION: usize = 32;

pub(super) fn shrink(workspace: &mut Workspace, id: FactorId) -> Result<()> {
    let factor = workspace.factor(id);
    let (mut taus, mut silent, mut visible) = (Vec::new(), Vec::new(), Vec::new());
    for (index, group) in factor.groups.iter().enumerate() {
        let restricted_here = u32::from(!group.relation.loops_everywhere(factor.size));
        let is_tau = |label: &Label| {
            let profile = workspace.profile(*label);
            profile.restricted_in == restricted_here && (workspace.costs == Costs::Ignored || profile.cost == 0)
        };
        let own = group.labels.iter().copied().filter(is_tau);
        taus.extend(own.clone().map(|label| Tau { cost: workspace.profile(label).cost, label, group: index }).min());
        let silent_before = silent.len();
        silent.extend(own.filter(|&label| workspace.profile(label).relevant_in == 1));
        if silent.len() - silent_before < group.labels.len() {
            visible.push(index);
        }
    }
    let graph = TauGraph::new(factor.size, taus.iter().flat_map(|tau| factor.groups[tau.group].relation.non_loops()));
    let Some(classes) = refine(&factor, &graph, &visible, &workspace.monitor)? else { return Ok(()) };
    let (image, count) = numbered(graph.component.iter().map(|&component| classes[component]));
    if count < factor.size {
        workspace.history.push(Undo::new(factor.clone()).with_taus(taus, silent));
        workspace.map_states(id, &Vec::from_iter(image.into_iter().map(|class| Some(State(class)))));
    }
    Ok(())
}

/// The class of each component in the coarsest weak bisimulation.
fn refine(factor: &Factor, graph: &TauGraph, visible: &[usize], monitor: &Monitor) -> Result<Option<Vec<u32>>> {
    let component = |state: State| graph.component[state.index()];
    let edges = visible.iter().flat_map(|&group| {
        factor.groups[group].relation.iter().map(move |t| (component(t.source), (group as u32, component(t.target))))
    });
    let edges = Lists::new(graph.count, edges);
    let mut reaches_goal = vec![false; graph.count];
    factor.goals.iter().for_each(|&goal| reaches_goal[component(goal)] = true);
    for from in 0..graph.count {
        reaches_goal[from] |= graph.successors[from].iter().any(|&to| reaches_goal[to]);
    }
    let (mut classes, mut count) = numbered(reaches_goal.into_iter());
    let room = &mut (MAX_SIGNATURE_ENTRIES + ENTRIES_PER_TRANSITION * edges.total_len());
    while count < graph.count {
        let Some(silent) = close(graph, room, monitor, |from| std::iter::once(classes[from]))? else { return Ok(None) };
        let steps = |from: usize| {
            edges[from].iter().flat_map(|&(group, to)| silent[to].iter().map(move |&class| (group, class)))
        };
        let Some(weak) = close(graph, room, monitor, steps)? else { return Ok(None) };
        let (finer, finer_count) = numbered((0..graph.count).map(|from| (classes[from], &silent[from], &weak[from])));
        if finer_count == count {
            break;
        }
        (classes, count) = (finer, finer_count);
    }
    Ok(Some(classes))
}

/// For each component, the union of `own` over all components that τ-paths reach from it.
fn close<T: Copy + Ord, I: Iterator<Item = T>>(
    graph: &TauGraph,
    room: &mut usize,
    monitor: &Monitor,
    own: impl Fn(usize) -> I,
) -> Result<Option<Vec<Vec<T>>>> {
    let mut sets: Vec<Vec<T>> = Vec::with_capacity(graph.count);
    for from in 0..graph.count {
        let inherited = graph.successors[from].iter().flat_map(|&to| sets[to].iter().copied());
        let entries: Vec<T> = own(from).chain(inherited).take(*room).collect();
        *room -= entries.len();
        monitor.spend(entries.len() + 1)?;
        if *room == 0 {
            return Ok(None);
        }
        sets.push(sorted_set(entries));
    }
    Ok(Some(sets))
}

/// Numbers the distinct keys in the order they first appear.
fn numbered<K: std::hash::Hash + Eq>(keys: impl Iterator<Item = K>) -> (Vec<u32>, usize) {
    let mut numbers = FxHashMap::default();
    let numbered = keys.map(|key| {
        let next = numbers.len() as u32;
        *numbers.entry(key).or_insert(next)
    });
    (numbered.collect(), numbers.len())
}
