//! One transition system of a task.

use super::{Label, Lists, Relation, State, Transition, sorted_set};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::collections::hash_map::Entry;
use std::sync::Arc;

/// Labels that have the same transitions in a factor.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub(crate) struct Group {
    pub labels: Vec<Label>,
    #[serde(rename = "transitions")]
    pub relation: Relation,
}

/// A label in no group is irrelevant: it loops in every state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Factor {
    pub name: Arc<str>,
    pub size: usize,
    /// Empty where states are known by their number alone.
    pub state_names: Arc<[String]>,
    pub init: State,
    /// Sorted.
    pub goals: Vec<State>,
    /// No two have the same relation, and none is the identity.
    pub groups: Vec<Group>,
    /// Sorted. States of any factors that have the same number here are said to exclude each other. That is only a
    /// hint, and is proved before it is used.
    pub mutex_groups: Arc<[(State, u32)]>,
}

impl Factor {
    pub fn new(name: Arc<str>, size: usize, init: State, goals: impl IntoIterator<Item = State>) -> Self {
        let (state_names, groups, mutex_groups) = Default::default();
        Self { name, size, state_names, init, goals: sorted_set(goals), groups, mutex_groups }
    }

    /// The same states with other groups, in the one form that makes equal factors compare equal.
    pub fn with_groups(&self, groups: impl IntoIterator<Item = Group>) -> Self {
        let mut joined: Vec<Group> = Vec::new();
        let mut position: FxHashMap<Relation, usize> = FxHashMap::default();
        for group in groups {
            let is_identity = group.relation.loops_everywhere(self.size) && !group.relation.moves();
            if group.labels.is_empty() || is_identity {
                continue;
            }
            match position.entry(group.relation.clone()) {
                Entry::Occupied(twin) => joined[*twin.get()].labels.extend(group.labels),
                Entry::Vacant(slot) => {
                    slot.insert(joined.len());
                    joined.push(group);
                }
            }
        }
        joined.iter_mut().for_each(|group| group.labels.sort_unstable());
        joined.sort_unstable_by_key(|group| group.labels[0]);
        Self {
            name: self.name.clone(),
            state_names: self.state_names.clone(),
            goals: self.goals.clone(),
            groups: joined,
            mutex_groups: self.mutex_groups.clone(),
            ..*self
        }
    }

    /// The same groups with other labels. A label may get several numbers, or none.
    pub fn with_labels<I: IntoIterator<Item = Label>>(&self, numbers: impl Fn(Label) -> I) -> Self {
        self.with_groups(self.groups.iter().map(|group| Group {
            labels: group.labels.iter().flat_map(|&label| numbers(label)).collect(),
            relation: group.relation.clone(),
        }))
    }

    /// The same labels with other transitions.
    pub fn with_relations(&self, change: impl Fn(&Relation) -> Relation) -> Self {
        self.with_groups(
            self.groups.iter().map(|group| Group { labels: group.labels.clone(), relation: change(&group.relation) }),
        )
    }

    /// Joins the states that `image` maps alike and drops those it maps to nothing.
    /// The initial state must have an image.
    pub fn mapped(&self, image: &[Option<State>]) -> Self {
        let size = image.iter().flatten().max().map_or(0, |last| last.index() + 1);
        let init = image[self.init.index()].expect("the initial state is kept");
        let goals = self.goals.iter().filter_map(|goal| image[goal.index()]);
        let mut mapped = Self::new(self.name.clone(), size, init, goals);
        if !self.state_names.is_empty() {
            let members =
                Lists::new(size, image.iter().enumerate().filter_map(|(old, new)| Some(((*new)?.index(), old))));
            let name = |members: &[usize]| match members {
                [only] => self.state_names[*only].clone(),
                _ => format!("{}+{}", self.state_names[members[0]], members.len() - 1),
            };
            mapped.state_names = (0..size).map(|state| name(&members[state])).collect();
        }
        mapped.mutex_groups = self.mutex_groups_of_images(image, size);
        mapped.with_groups(self.groups.iter().map(|group| Group {
            labels: group.labels.clone(),
            relation: group.relation.mapped(|state| image[state.index()]),
        }))
    }

    /// A joined state is in the mutex groups that all its members are in.
    fn mutex_groups_of_images(&self, image: &[Option<State>], size: usize) -> Arc<[(State, u32)]> {
        let mut member_counts = vec![0; size];
        image.iter().flatten().for_each(|new| member_counts[new.index()] += 1);
        let mut entries =
            Vec::from_iter(self.mutex_groups.iter().filter_map(|&(old, group)| Some((image[old.index()]?, group))));
        entries.sort_unstable();
        let shared = entries.chunk_by(|a, b| a == b).filter(|run| run.len() == member_counts[run[0].0.index()]);
        shared.map(|run| run[0]).collect()
    }

    /// For [`Self::mapped`]: it keeps the marked states, in their order.
    pub fn image_keeping(&self, keep: &[bool]) -> Vec<Option<State>> {
        let mut fresh = self.states();
        keep.iter().map(|&kept| if kept { fresh.next() } else { None }).collect()
    }

    pub fn states(&self) -> impl DoubleEndedIterator<Item = State> + Clone + use<> {
        State::all(self.size)
    }

    /// Whether `relation` applies in `state`, and leads from there to no goal.
    pub fn leaves_the_goal(&self, relation: &Relation, state: State) -> bool {
        let transitions = relation.from(state);
        !transitions.is_empty() && !transitions.iter().any(|t| self.is_goal(t.target))
    }

    pub fn is_goal(&self, state: State) -> bool {
        self.goals.binary_search(&state).is_ok()
    }

    /// Whether some state is no goal.
    pub fn restricts_goal(&self) -> bool {
        self.goals.len() < self.size
    }

    pub fn state_name(&self, state: State) -> String {
        self.state_names.get(state.index()).cloned().unwrap_or_else(|| state.0.to_string())
    }

    /// The groups with a transition that changes the state.
    pub fn moving_groups(&self) -> impl Iterator<Item = &Group> + Clone {
        self.groups.iter().filter(|group| group.relation.moves())
    }

    /// The relevant labels, each with its relation.
    pub fn relevant(&self) -> impl Iterator<Item = (Label, &Relation)> + Clone {
        self.groups.iter().flat_map(|group| group.labels.iter().map(|&label| (label, &group.relation)))
    }

    /// The transitions as stored: once for each group.
    pub fn transition_count(&self) -> usize {
        self.groups.iter().map(|group| group.relation.len()).sum()
    }

    /// The transitions that change the state, once for each group.
    pub fn non_loops(&self) -> impl Iterator<Item = Transition> + Clone {
        self.groups.iter().flat_map(|group| group.relation.non_loops())
    }

    pub fn init_distances(&self) -> Vec<Option<u32>> {
        self.distances(&Lists::new(self.size, self.non_loops().map(|t| (t.source.index(), t.target))), &[self.init])
    }

    pub fn goal_distances(&self) -> Vec<Option<u32>> {
        self.distances(&Lists::new(self.size, self.non_loops().map(|t| (t.target.index(), t.source))), &self.goals)
    }

    /// For each state, whether it lies on a path from the initial state to a goal.
    pub fn live_states(&self) -> Vec<bool> {
        self.init_distances()
            .iter()
            .zip(self.goal_distances())
            .map(|(from, to)| from.is_some() && to.is_some())
            .collect()
    }

    /// For each state, the most moves that the factor can still make. Nothing if it has a cycle other than a self-loop.
    pub fn levels(&self) -> Option<Vec<u32>> {
        let sources = Lists::new(self.size, self.non_loops().map(|t| (t.target.index(), t.source)));
        let (mut waiting, mut levels) = (vec![0u32; self.size], vec![0; self.size]);
        self.non_loops().for_each(|t| waiting[t.source.index()] += 1);
        let mut ready: Vec<State> = self.states().filter(|state| waiting[state.index()] == 0).collect();
        while let Some(state) = ready.pop() {
            for &source in &sources[state.index()] {
                levels[source.index()] = levels[source.index()].max(levels[state.index()] + 1);
                waiting[source.index()] -= 1;
                ready.extend((waiting[source.index()] == 0).then_some(source));
            }
        }
        waiting.iter().all(|&count| count == 0).then_some(levels)
    }

    fn distances(&self, neighbours: &Lists<State>, starts: &[State]) -> Vec<Option<u32>> {
        let mut distances = vec![None; self.size];
        let mut queue: VecDeque<(State, u32)> = starts.iter().map(|&start| (start, 0)).collect();
        starts.iter().for_each(|start| distances[start.index()] = Some(0));
        while let Some((state, distance)) = queue.pop_front() {
            for &next in &neighbours[state.index()] {
                if distances[next.index()].is_none() {
                    distances[next.index()] = Some(distance + 1);
                    queue.push_back((next, distance + 1));
                }
            }
        }
        distances
    }
}
