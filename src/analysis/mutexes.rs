//! Pairs of facts that no plan visits together, and the questions that they answer.

use super::mutex_groups::{MutexGroups, Occupancy};
use super::pairs::{Facts, Pairs, set_of};
use crate::task::{Condition, Cube, Fact, FactorId, State, Task};

#[derive(Clone, Debug)]
pub(crate) struct Mutexes(Store);

#[derive(Clone, Debug)]
enum Store {
    /// The pairs that a state on a plan can hold.
    Table(Pairs),
    Groups(MutexGroups),
}

/// A set of facts, in the form that tells fastest what can hold with it.
enum Holding<'a> {
    Table(&'a Pairs, Facts),
    Groups(Occupancy<'a>),
}

impl Holding<'_> {
    fn toggle(&mut self, fact: Fact) {
        match self {
            Self::Table(_, facts) => facts.toggle(fact.index()),
            Self::Groups(occupancy) => occupancy.toggle(fact),
        }
    }

    fn admits(&self, fact: Fact) -> bool {
        match self {
            Self::Table(pairs, facts) => facts.is_subset(&pairs.rows[fact.index()]),
            Self::Groups(occupancy) => occupancy.admits(fact),
        }
    }
}

/// The facts that can hold while each factor of `conditions` is in one of its states.
pub(crate) fn facts_under(task: &Task, mutexes: Option<&Mutexes>, conditions: &[(FactorId, &[State])]) -> Facts {
    let mut facts = Facts::with_capacity(task.fact_count());
    facts.insert_range(..);
    for &(factor, states) in conditions {
        facts.remove_range(task.fact_range(factor));
        facts.extend(states.iter().map(|&state| task.fact(factor, state).index()));
    }
    if let Some(mutexes) = mutexes {
        mutexes.narrow(task, &mut facts, conditions.iter().map(|&(factor, _)| factor));
    }
    facts
}

impl Mutexes {
    pub(super) fn from_table(compatible: Pairs) -> Self {
        Self(Store::Table(compatible))
    }

    pub(super) fn from_groups(groups: MutexGroups) -> Self {
        Self(Store::Groups(groups))
    }

    /// Otherwise they come from groups, which no certificate has.
    pub fn are_from_h2(&self) -> bool {
        matches!(self.0, Store::Table(_))
    }

    /// The mutexes among ascending `facts`, numbered by their positions.
    pub fn among(&self, facts: &[Fact]) -> Self {
        match &self.0 {
            Store::Table(pairs) => Self::from_table(pairs.among(facts)),
            Store::Groups(groups) => Self::from_groups(groups.among(facts)),
        }
    }

    /// For facts without repeats.
    fn holding(&self, facts: impl Iterator<Item = Fact>) -> Holding<'_> {
        match &self.0 {
            Store::Table(pairs) => Holding::Table(pairs, set_of(pairs.rows.len(), facts)),
            Store::Groups(groups) => Holding::Groups(Occupancy::new(groups, facts)),
        }
    }

    fn are_compatible(&self, one: usize, other: usize) -> bool {
        match &self.0 {
            Store::Table(pairs) => pairs.has(one, other),
            Store::Groups(groups) => !groups.share_a_group(Fact::new(one), Fact::new(other)),
        }
    }

    /// For facts of two factors.
    pub fn exclude(&self, one: Fact, other: Fact) -> bool {
        !self.are_compatible(one.index(), other.index())
    }

    /// Keeps in `set` at least what is compatible with one of its own facts among `facts`. Returns the work.
    pub(super) fn keep_paired(
        &self,
        set: &mut Facts,
        facts: impl ExactSizeIterator<Item = usize>,
        scratch: &mut Facts,
    ) -> usize {
        match &self.0 {
            Store::Table(pairs) => pairs.keep_paired(set, facts, scratch),
            Store::Groups(groups) => groups.keep_paired(set, facts),
        }
    }

    /// A test for whether a fact can hold together with all of `facts`.
    pub fn compatible_with(&self, facts: impl Iterator<Item = Fact>) -> impl Fn(Fact) -> bool {
        let holding = self.holding(facts);
        move |fact| holding.admits(fact)
    }

    /// Whether a plan can visit `state`, for all that pairs tell.
    pub fn allows(&self, task: &Task, state: &[State]) -> bool {
        self.allows_changes(task, state, task.facts_of(state))
    }

    /// The same for a state that differs from an allowed one in its `changed` facts at most.
    pub fn allows_changes(&self, task: &Task, state: &[State], mut changed: impl Iterator<Item = Fact>) -> bool {
        changed.all(self.compatible_with(task.facts_of(state)))
    }

    /// The same as a test for changes to an allowed `state`.
    pub fn moves_from(&self, task: &Task, state: &[State]) -> impl FnMut(&[(FactorId, State)]) -> bool {
        let mut holding = self.holding(task.facts_of(state));
        move |changes| {
            let swap = |holding: &mut Holding| {
                for &(factor, new) in changes {
                    holding.toggle(task.fact(factor, state[factor.index()]));
                    holding.toggle(task.fact(factor, new));
                }
            };
            swap(&mut holding);
            let is_allowed = changes.iter().all(|&(id, new)| holding.admits(task.fact(id, new)));
            swap(&mut holding);
            is_allowed
        }
    }

    /// Keeps of `facts` what can hold together with one of them in each of the `factors`.
    pub fn narrow(&self, task: &Task, facts: &mut Facts, factors: impl Iterator<Item = FactorId>) {
        let mut scratch = facts.clone();
        for factor in factors {
            match &self.0 {
                Store::Table(pairs) => pairs.keep_paired_with_range(facts, task.fact_range(factor), &mut scratch),
                Store::Groups(groups) => drop(groups.keep_paired(facts, task.fact_range(factor))),
            }
        }
    }

    /// Cubes that hold in just the states with a mutex, or with a fact that is never reached.
    pub fn as_cubes(&self, task: &Task) -> Vec<Cube> {
        let is_reached = |fact: usize| self.are_compatible(fact, fact);
        let among = |factor: FactorId, is_member: &dyn Fn(usize) -> bool| {
            let states = task.factor(factor).states().filter(|&state| is_member(task.fact(factor, state).index()));
            Some(Condition::new(factor, states)).filter(|condition| !condition.states.is_empty())
        };
        let factors = FactorId::all(task.factor_count());
        let mut cubes: Vec<Cube> =
            factors.clone().filter_map(|id| Some(vec![among(id, &|fact| !is_reached(fact))?])).collect();
        for fact in (0..task.fact_count()).filter(|&fact| is_reached(fact)) {
            let (factor, state) = task.locate(Fact::new(fact));
            let own = Condition::new(factor, [state]);
            let conflicts = |other: usize| is_reached(other) && !self.are_compatible(fact, other);
            let later = factors.clone().skip(factor.index() + 1);
            cubes.extend(later.filter_map(|id| Some(vec![own.clone(), among(id, &conflicts)?])));
        }
        cubes
    }

    /// Each mutex between two factors. One that is in several groups comes several times.
    pub fn pairs<'a>(&'a self, task: &'a Task) -> impl Iterator<Item = (Fact, Fact)> + 'a {
        Fact::all(task.fact_count()).flat_map(move |fact| {
            let first_later = task.fact_range(task.locate(fact).0).end;
            let rivals: Vec<Fact> = match &self.0 {
                Store::Table(pairs) => {
                    let mut excluded = pairs.rows[fact.index()].clone();
                    excluded.toggle_range(..);
                    excluded.remove_range(..first_later);
                    excluded.ones().map(Fact::new).collect()
                }
                Store::Groups(groups) => {
                    groups.later_rivals(fact).filter(|other| other.index() >= first_later).collect()
                }
            };
            rivals.into_iter().map(move |other| (fact, other))
        })
    }
}
