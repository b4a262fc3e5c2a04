//! Sets of facts of which no reachable state has two. They say less than h², but cost next to nothing.
//!
//! The groups that came with a task are proved by induction: at most one fact of a group holds at the start, and no label
//! enters more of them than it leaves.

use super::pairs::Facts;
use crate::run::{Monitor, Result};
use crate::task::{Fact, FactorId, Lists, Relation, Task, Transition, sorted_set};

#[derive(Clone, Debug)]
pub(super) struct MutexGroups {
    /// Both ascending. The states of each factor are a group too.
    members: Lists<Fact>,
    groups_of: Lists<u32>,
    group_count: usize,
    pub fact_count: usize,
}

/// A group, and the most by which a label raises the number of its facts that hold.
type Balance = (u32, i32);

impl MutexGroups {
    /// From pairs of a fact and its group, ascending.
    fn new(fact_count: usize, entries: &[(Fact, u32)]) -> Self {
        let group_count = entries.iter().map(|&(_, group)| group as usize + 1).max().unwrap_or(0);
        Self {
            members: Lists::new(group_count, entries.iter().map(|&(fact, group)| (group as usize, fact))),
            groups_of: Lists::new(fact_count, entries.iter().map(|&(fact, group)| (fact.index(), group))),
            group_count,
            fact_count,
        }
    }

    /// The task's groups that can be proved, and how many they are. Nothing if there is none.
    pub fn proved(task: &Task, monitor: &Monitor) -> Result<Option<(Self, usize)>> {
        let hints = task.numbered_factors().flat_map(|(id, factor)| {
            factor.mutex_groups.iter().map(move |&(state, group)| (task.fact(id, state), group))
        });
        let mut entries = Vec::from_iter(hints);
        if entries.is_empty() {
            return Ok(None);
        }
        let holds = Self::new(task.fact_count(), &entries).are_invariant(task, monitor)?;
        entries.retain(|&(_, group)| holds[group as usize]);
        let count = sorted_set(entries.iter().map(|&(_, group)| group)).len();
        let own_group = |fact: Fact| (fact, (holds.len() + task.locate(fact).0.index()) as u32);
        let entries = sorted_set(entries.into_iter().chain(Fact::all(task.fact_count()).map(own_group)));
        Ok((count > 0).then(|| (Self::new(task.fact_count(), &entries), count)))
    }

    fn are_invariant(&self, task: &Task, monitor: &Monitor) -> Result<Vec<bool>> {
        let (mut holds, mut counts) = (vec![true; self.group_count], vec![0; self.group_count]);
        for &group in task.facts_of(&task.initial_state()).flat_map(|fact| &self.groups_of[fact.index()]) {
            holds[group as usize] &= std::mem::replace(&mut counts[group as usize], 1) == 0;
        }
        // A derived factor changes without any label.
        task.derived_facts()
            .flat_map(|fact| &self.groups_of[fact.index()])
            .for_each(|&group| holds[group as usize] = false);
        let mut balances: Vec<Vec<Vec<Balance>>> = Vec::new();
        for (id, factor) in task.numbered_factors() {
            monitor.spend(factor.transition_count())?;
            balances.push(factor.groups.iter().map(|group| self.balances(task, id, &group.relation)).collect());
        }
        counts.fill(0);
        for label in task.labels() {
            let own = task.parts(label).iter().flat_map(|part| &balances[part.factor.index()][part.group as usize]);
            own.clone().for_each(|&(group, change)| counts[group as usize] += change);
            own.for_each(|&(group, _)| holds[group as usize] &= std::mem::take(&mut counts[group as usize]) <= 0);
            monitor.spend(4 * task.parts(label).len())?;
        }
        Ok(holds)
    }

    /// 1 for each group that some transition enters, and -1 for each that all leave.
    fn balances(&self, task: &Task, factor: FactorId, relation: &Relation) -> Vec<Balance> {
        let groups_of = |state| &self.groups_of[task.fact(factor, state).index()];
        let only_with = |one, other| groups_of(one).iter().filter(move |group| !groups_of(other).contains(group));
        let entered = sorted_set(relation.non_loops().flat_map(|t| only_with(t.target, t.source)));
        let leaves = |t: Transition, group: &u32| only_with(t.source, t.target).any(|own| own == group);
        let left = relation.sources().iter().take(1).flat_map(|&source| groups_of(source));
        let left = left.filter(|group| relation.iter().all(|t| leaves(t, group)));
        entered.into_iter().map(|&group| (group, 1)).chain(left.map(|&group| (group, -1))).collect()
    }

    /// The groups among ascending `facts`, numbered by their positions.
    pub fn among(&self, facts: &[Fact]) -> Self {
        let groups = sorted_set(facts.iter().flat_map(|fact| &self.groups_of[fact.index()]));
        let renumbered = |group| groups.binary_search(&group).expect("it is among them") as u32;
        let entries = facts.iter().enumerate().flat_map(|(position, fact)| {
            self.groups_of[fact.index()].iter().map(move |group| (Fact::new(position), renumbered(group)))
        });
        Self::new(facts.len(), &Vec::from_iter(entries))
    }

    pub fn share_a_group(&self, one: Fact, other: Fact) -> bool {
        one != other && self.groups_of[one.index()].iter().any(|group| self.groups_of[other.index()].contains(group))
    }

    /// The higher facts that share a group with `fact`, some perhaps twice.
    pub fn later_rivals(&self, fact: Fact) -> impl Iterator<Item = Fact> {
        self.groups_of[fact.index()].iter().flat_map(move |&group| {
            let members = &self.members[group as usize];
            members[members.partition_point(|&member| member <= fact)..].iter().copied()
        })
    }

    /// Keeps in `set` what shares no group with all of its own facts among `facts`, and those. Returns the work.
    pub fn keep_paired(&self, set: &mut Facts, facts: impl Iterator<Item = usize>) -> usize {
        let held = Vec::from_iter(facts.filter(|&fact| set.contains(fact)));
        let Some(&first) = held.first() else {
            set.clear();
            return 1;
        };
        let common =
            self.groups_of[first].iter().filter(|group| held.iter().all(|&fact| self.groups_of[fact].contains(group)));
        let work = common.flat_map(|&group| &self.members[group as usize]).map(|fact| set.remove(fact.index())).count();
        set.extend(held);
        work + set.len() / 64
    }
}

/// How many facts of each group are in a set.
pub(super) struct Occupancy<'a> {
    groups: &'a MutexGroups,
    facts: Facts,
    counts: Vec<i32>,
}

impl<'a> Occupancy<'a> {
    pub fn new(groups: &'a MutexGroups, facts: impl Iterator<Item = Fact>) -> Self {
        let mut empty =
            Self { groups, facts: Facts::with_capacity(groups.fact_count), counts: vec![0; groups.group_count] };
        facts.for_each(|fact| empty.toggle(fact));
        empty
    }

    pub fn toggle(&mut self, fact: Fact) {
        self.facts.toggle(fact.index());
        let change = if self.facts.contains(fact.index()) { 1 } else { -1 };
        self.groups.groups_of[fact.index()].iter().for_each(|&group| self.counts[group as usize] += change);
    }

    /// Whether no other fact of the set shares a group with `fact`.
    pub fn admits(&self, fact: Fact) -> bool {
        let own = i32::from(self.facts.contains(fact.index()));
        self.groups.groups_of[fact.index()].iter().all(|&group| self.counts[group as usize] == own)
    }
}
