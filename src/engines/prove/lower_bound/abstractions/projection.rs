//! The product of a pattern's factors, as far as the start reaches it.

use crate::analysis::Mutexes;
use crate::engines::prove::lower_bound::method::Meter;
use crate::run::Result;
use crate::task::{FactorId, Label, Lists, Pattern, State, Task, sorted_set};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

/// A transition that changes the state, as one of its ends has it.
#[derive(Clone, Copy, Default)]
pub(super) struct Edge {
    pub other_end: u32,
    pub class: u32,
}

pub(super) struct Projection {
    pub pattern: Pattern,
    pub goals: Vec<u32>,
    /// The labels that move a factor of the pattern. Those of a *class* have the same transitions in all of them.
    pub classes: Lists<Label>,
    /// By class.
    pub has_a_loop: Vec<bool>,
    /// By target.
    pub incoming: Lists<Edge>,
    /// The states on a path from the start to a goal.
    pub is_live: FixedBitSet,
}

/// Stands for the group of a label that is irrelevant in a factor.
const NO_GROUP: u32 = u32::MAX;

/// Labels with their groups in the factors of a pattern.
struct Class {
    groups: Vec<u32>,
    labels: Vec<Label>,
}

pub(super) struct Projector<'a> {
    pub task: &'a Task,
    pub mutexes: Option<&'a Mutexes>,
    /// Of states and transitions together, unless the pattern is a single factor.
    pub most: usize,
}

impl Projector<'_> {
    /// For ascending factors that are not derived. Nothing if the projection would be too large.
    pub fn project(&self, factors: &[FactorId], meter: &mut Meter) -> Result<Option<Projection>> {
        let Self { task, mutexes, .. } = *self;
        let most = if factors.len() == 1 { usize::MAX } else { self.most };
        let Some(pattern) = Pattern::new(task, factors.to_vec()).filter(|each| each.size <= most) else {
            return Ok(None);
        };
        let classes = classes_of(task, factors, meter)?;
        let size =
            classes.iter().map(|class| class.transition_count(task, factors)).fold(pattern.size, usize::saturating_add);
        if size > most {
            return Ok(None);
        }
        meter.spend(100 + 2 * size + 3 * pattern.size + 8 * classes.len())?;
        let is_allowed = states_without_mutex(task, mutexes, &pattern);
        Ok(Some(Projection::new(task, pattern, &classes, &is_allowed)))
    }
}

impl Projection {
    fn new(task: &Task, pattern: Pattern, classes: &[Class], is_allowed: &FixedBitSet) -> Self {
        // Each is a source, and the edge to its target.
        let (mut moves, mut has_a_loop, mut own) = (Vec::new(), Vec::new(), Vec::new());
        for (members, class) in classes.iter().zip(0..) {
            members.transitions(task, &pattern, &mut own);
            own.retain(|&(source, target)| is_allowed[source as usize] && is_allowed[target as usize]);
            has_a_loop.push(own.iter().any(|(source, target)| source == target));
            let non_loops = own.iter().filter(|(source, target)| source != target);
            moves.extend(non_loops.map(|&(source, other_end)| (source as usize, Edge { other_end, class })));
        }
        let start = pattern.number(&task.initial_state()) as u32;
        let is_reached = reached(&Lists::new(pattern.size, moves.iter().copied()), pattern.size, vec![start]);
        moves.retain(|&(source, _)| is_reached[source]);
        let reversed =
            |&(source, edge): &(usize, Edge)| (edge.other_end as usize, Edge { other_end: source as u32, ..edge });
        let incoming = Lists::new(pattern.size, moves.iter().map(reversed));
        let goals = is_reached.ones().filter(|&state| pattern.is_goal(task, state));
        let goals = Vec::from_iter(goals.map(|state| state as u32));
        let is_live = reached(&incoming, pattern.size, goals.clone());
        let members =
            classes.iter().enumerate().flat_map(|(class, each)| each.labels.iter().map(move |&label| (class, label)));
        Self { classes: Lists::new(classes.len(), members), pattern, goals, has_a_loop, incoming, is_live }
    }

    pub fn class_count(&self) -> usize {
        self.has_a_loop.len()
    }

    /// Its states, transitions and labels.
    pub fn size(&self) -> usize {
        self.pattern.size + self.incoming.total_len() + self.classes.total_len()
    }
}

fn classes_of(task: &Task, factors: &[FactorId], meter: &mut Meter) -> Result<Vec<Class>> {
    let groups = factors.iter().flat_map(|&id| task.factor(id).moving_groups());
    let movers = sorted_set(groups.flat_map(|group| group.labels.iter().copied()));
    meter.spend(2 * movers.len() * factors.len())?;
    let group_in = |label: Label, factor: FactorId| {
        task.parts(label).iter().find(|part| part.factor == factor).map_or(NO_GROUP, |part| part.group)
    };
    let groups = Vec::from_iter(movers.iter().flat_map(|&label| factors.iter().map(move |&id| group_in(label, id))));
    let (mut classes, mut positions) = (Vec::new(), FxHashMap::default());
    for (groups, &label) in groups.chunks(factors.len()).zip(&movers) {
        let position = *positions.entry(groups).or_insert_with(|| {
            classes.push(Class { groups: groups.to_vec(), labels: Vec::new() });
            classes.len() - 1
        });
        classes[position].labels.push(label);
    }
    Ok(classes)
}

impl Class {
    fn transition_count(&self, task: &Task, factors: &[FactorId]) -> usize {
        let count = |(&id, &group): (&FactorId, &u32)| {
            task.factor(id).groups.get(group as usize).map_or(task.factor(id).size, |group| group.relation.len())
        };
        factors.iter().zip(&self.groups).map(count).fold(1, usize::saturating_mul)
    }

    /// Fills `all` with the sources and targets in the product.
    fn transitions(&self, task: &Task, pattern: &Pattern, all: &mut Vec<(u32, u32)>) {
        all.clear();
        all.push((0, 0));
        for ((id, stride), &group) in pattern.strides().zip(&self.groups) {
            let (factor, known) = (task.factor(id), all.len());
            let mut add = |source: State, target: State| {
                let (source, target) = (source.0 * stride as u32, target.0 * stride as u32);
                (0..known).for_each(|old| all.push((all[old].0 + source, all[old].1 + target)));
            };
            match factor.groups.get(group as usize) {
                Some(group) => group.relation.iter().for_each(|t| add(t.source, t.target)),
                None => factor.states().for_each(|state| add(state, state)),
            }
            all.drain(..known);
        }
    }
}

fn states_without_mutex(task: &Task, mutexes: Option<&Mutexes>, pattern: &Pattern) -> FixedBitSet {
    let mut partial_states = vec![0];
    for (position, (id, stride)) in pattern.strides().enumerate() {
        let extended = |&number: &usize| {
            let earlier =
                Vec::from_iter(pattern.states_of(task, number).take(position).map(|(id, state)| task.fact(id, state)));
            let fits = move |state: &State| {
                mutexes.is_none_or(|mutexes| earlier.iter().all(|&fact| !mutexes.exclude(fact, task.fact(id, *state))))
            };
            task.factor(id).states().filter(fits).map(move |state| number + stride * state.index())
        };
        partial_states = partial_states.iter().flat_map(extended).collect();
    }
    let mut is_allowed = FixedBitSet::with_capacity(pattern.size);
    is_allowed.extend(partial_states);
    is_allowed
}

fn reached(edges: &Lists<Edge>, size: usize, mut pending: Vec<u32>) -> FixedBitSet {
    let mut is_reached = FixedBitSet::with_capacity(size);
    is_reached.extend(pending.iter().map(|&state| state as usize));
    while let Some(state) = pending.pop() {
        let ends = edges[state as usize].iter().map(|edge| edge.other_end);
        pending.extend(ends.filter(|&end| !is_reached.put(end as usize)));
    }
    is_reached
}
