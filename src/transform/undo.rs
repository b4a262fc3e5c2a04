//! The way back from label reduction and from shrinking.
//!
//! Both change one factor, and leave choices that no other factor notices: which label a reduced label was,
//! and which τ-labels go between the others. So the way back is a cheapest path through the factor as it was,
//! along the plan.

use crate::error::{Error, Result};
use crate::task::{Factor, Label, Lists, Relation, State};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::ops::Range;
use std::sync::Arc;

/// The cheapest τ-label of a group.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Tau {
    pub cost: u32,
    pub label: Label,
    pub group: usize,
}

pub(super) struct Undo {
    before: Arc<Factor>,
    /// For a reduced label, where `members` holds the labels it stands for, with their costs.
    choices: FxHashMap<Label, Range<usize>>,
    members: Vec<(Label, u32)>,
    taus: Vec<Tau>,
    /// τ-labels that are irrelevant elsewhere. They leave the plan, and τ-paths take their place.
    silent: FxHashSet<Label>,
}

/// The cheapest way found to a state. Of equal costs the shorter wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Way {
    cost: u64,
    length: usize,
    last: Option<usize>,
}

type Frontier = BTreeMap<State, Way>;

/// A label of a way: it replaces the plan's label at `position`, or goes before it.
struct Edit {
    previous: Option<usize>,
    position: usize,
    label: Label,
    replaces: bool,
}

#[derive(Default)]
struct Edits(Vec<Edit>);

impl Edits {
    /// Extends `way` to `target`, if that is cheaper than the way known.
    fn offer(&mut self, frontier: &mut Frontier, target: State, way: Way, cost: u32, edit: Edit) -> Option<Way> {
        let longer = Way { cost: way.cost + u64::from(cost), length: way.length + 1, last: Some(self.0.len()) };
        frontier.get(&target).is_none_or(|known| longer < *known).then(|| {
            self.0.push(edit);
            frontier.insert(target, longer);
            longer
        })
    }
}

impl Undo {
    pub fn new(before: Arc<Factor>) -> Self {
        Self {
            before,
            choices: FxHashMap::default(),
            members: Vec::new(),
            taus: Vec::new(),
            silent: FxHashSet::default(),
        }
    }

    pub fn with_taus(self, taus: Vec<Tau>, silent: Vec<Label>) -> Self {
        Self { taus, silent: silent.into_iter().collect(), ..self }
    }

    pub fn add_choices(&mut self, reduced: Label, members: impl Iterator<Item = (Label, u32)>) {
        let start = self.members.len();
        self.members.extend(members);
        self.choices.insert(reduced, start..self.members.len());
    }

    pub fn has_choices(&self, label: Label) -> bool {
        self.choices.contains_key(&label)
    }

    pub fn apply(&self, mut plan: Vec<Label>) -> Result<Vec<Label>> {
        if self.taus.is_empty() && !plan.iter().any(|&label| self.has_choices(label)) {
            return Ok(plan);
        }
        plan.retain(|label| !self.silent.contains(label));
        let edits = self.cheapest_edits(&plan).ok_or_else(|| {
            Error::internal(format_args!("the plan has no way back through factor {}", self.before.name))
        })?;
        let mut edits = edits.into_iter().peekable();
        let mut rebuilt = Vec::with_capacity(plan.len());
        for position in 0..=plan.len() {
            let mut kept = plan.get(position).copied();
            while let Some((_, label, replaces)) = edits.next_if(|edit| edit.0 == position) {
                rebuilt.push(label);
                kept = kept.filter(|_| !replaces);
            }
            rebuilt.extend(kept);
        }
        Ok(rebuilt)
    }

    fn cheapest_edits(&self, plan: &[Label]) -> Option<Vec<(usize, Label, bool)>> {
        let factor = &self.before;
        let relations: FxHashMap<Label, &Relation> = factor.relevant().collect();
        let tau_edges = self.taus.iter().flat_map(|tau| {
            factor.groups[tau.group].relation.non_loops().map(|t| (t.source.index(), (t.target, tau.label, tau.cost)))
        });
        let tau_edges = Lists::new(factor.size, tau_edges);
        let mut edits = Edits::default();
        let mut frontier = Frontier::from([(factor.init, Way { cost: 0, length: 0, last: None })]);
        for (position, &planned) in plan.iter().enumerate() {
            let itself = [(planned, 0)];
            let choices = match self.choices.get(&planned) {
                Some(members) => &self.members[members.clone()],
                None if relations.contains_key(&planned) => &itself,
                None => continue,
            };
            close_under_taus(&mut frontier, &mut edits, &tau_edges, position);
            let mut next = Frontier::new();
            for &(label, cost) in choices {
                let mut offer = |way: Way, target| {
                    edits.offer(
                        &mut next,
                        target,
                        way,
                        cost,
                        Edit { previous: way.last, position, label, replaces: true },
                    );
                };
                match relations.get(&label) {
                    Some(relation) => relation
                        .iter()
                        .filter_map(|t| Some((*frontier.get(&t.source)?, t.target)))
                        .for_each(|(way, target)| offer(way, target)),
                    None => frontier.iter().for_each(|(&state, &way)| offer(way, state)),
                }
            }
            frontier = next;
        }
        close_under_taus(&mut frontier, &mut edits, &tau_edges, plan.len());
        let best = frontier.iter().filter(|(state, _)| factor.is_goal(**state)).map(|(_, way)| way).min()?;
        let backward = std::iter::successors(best.last.map(|last| &edits.0[last]), |edit| {
            edit.previous.map(|previous| &edits.0[previous])
        });
        let mut chosen: Vec<_> = backward.map(|edit| (edit.position, edit.label, edit.replaces)).collect();
        chosen.reverse();
        Some(chosen)
    }
}

/// Dijkstra's algorithm over the τ-transitions.
fn close_under_taus(
    frontier: &mut Frontier,
    edits: &mut Edits,
    tau_edges: &Lists<(State, Label, u32)>,
    position: usize,
) {
    if tau_edges.total_len() == 0 {
        return;
    }
    let mut queue: BinaryHeap<_> = frontier.iter().map(|(&state, &way)| Reverse((way, state))).collect();
    while let Some(Reverse((way, state))) = queue.pop() {
        if frontier[&state] == way {
            for &(target, label, cost) in &tau_edges[state.index()] {
                let edit = Edit { previous: way.last, position, label, replaces: false };
                queue.extend(edits.offer(frontier, target, way, cost, edit).map(|longer| Reverse((longer, target))));
            }
        }
    }
}
