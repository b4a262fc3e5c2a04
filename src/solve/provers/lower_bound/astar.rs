//! States by ascending cost and estimate, as in A*. No plan is cheaper than the next one. The first goal that it meets has a cheapest plan.

use crate::analysis::partitioned_distances;
use crate::solve::problem::Problem;
use crate::solve::provers::states::{Packing, Parents, Successors, short_hash, widened};
use crate::task::{FactorId, Label};
use hashbrown::HashTable;
use std::collections::BTreeMap;

/// One state may have too many successors to list.
const MAX_SUCCESSORS: usize = 1 << 20;

pub(super) enum Step {
    /// With the work.
    Expanded(usize),
    /// A plan that costs as much as the bound.
    Goal(Vec<Label>),
    /// The bound is all that can be known.
    Done,
}

pub(super) struct AStar<'a> {
    problem: Problem<'a>,
    successors: Successors<'a>,
    packing: Packing,
    goals: Vec<FactorId>,
    /// By fact.
    distances: Vec<u64>,
    words: Vec<u64>,
    numbers: HashTable<(u32, u32)>,
    /// For each state, its least cost so far plus its estimate.
    keys: Vec<u64>,
    parents: Parents,
    waiting: BTreeMap<u64, Vec<u32>>,
    /// No plan is cheaper.
    pub bound: u64,
}

impl<'a> AStar<'a> {
    pub fn new(problem: Problem<'a>) -> Option<Self> {
        let task = problem.task;
        let (start, distances) = (task.initial_state(), partitioned_distances(task));
        let mut search = Self {
            problem,
            successors: Successors::fit(task).then(|| Successors::new(task))?,
            packing: Packing::new(task),
            goals: task.factors_with_goal(),
            bound: task.facts_of(&start).map(|fact| distances[fact.index()]).sum(),
            distances,
            words: Vec::new(),
            numbers: HashTable::new(),
            keys: Vec::new(),
            parents: Parents::default(),
            waiting: BTreeMap::new(),
        };
        search.reach(&search.packing.pack(&start), search.bound, 0, Label::default());
        Some(search)
    }

    /// With the room that growing takes.
    pub fn bytes(&self) -> u64 {
        (self.keys.len() * (16 * self.packing.words + 80)) as u64
    }

    pub fn state_count(&self) -> usize {
        self.keys.len()
    }

    fn reach(&mut self, packed: &[u64], key: u64, parent: u32, label: Label) {
        let hash = short_hash(packed.iter().copied());
        let is_it = |&(number, known): &(u32, u32)| {
            known == hash && self.words[number as usize * packed.len()..].starts_with(packed)
        };
        let number = self.numbers.find(widened(hash), is_it).map_or(self.keys.len() as u32, |&(number, _)| number);
        if number as usize == self.keys.len() {
            self.numbers.insert_unique(widened(hash), (number, hash), |&(_, known)| widened(known));
            self.words.extend_from_slice(packed);
            self.keys.push(u64::MAX);
        }
        if key < self.keys[number as usize] {
            self.keys[number as usize] = key;
            self.parents.set(number, parent, label);
            self.waiting.entry(key).or_default().push(number);
        }
    }

    /// Only plans below `ceiling` matter. It may fall from call to call.
    pub fn step(&mut self, ceiling: u64) -> Step {
        let Problem { task, mutexes, .. } = self.problem;
        let Some(mut lowest) = self.waiting.first_entry().filter(|lowest| *lowest.key() < ceiling) else {
            self.bound = self.bound.max(ceiling);
            return Step::Done;
        };
        self.bound = *lowest.key();
        let Some(number) = lowest.get_mut().pop().map(|number| number as usize) else {
            lowest.remove();
            return Step::Expanded(10);
        };
        if self.keys[number] < self.bound {
            return Step::Expanded(10);
        }
        let (packed, mut state) =
            (&self.words[number * self.packing.words..][..self.packing.words], task.initial_state());
        self.packing.unpack(task, packed, &mut state);
        if task.holds_goals(&self.goals, &state) {
            return Step::Goal(self.parents.path_to(number as u32));
        }
        let mut allows = mutexes.map(|mutexes| mutexes.moves_from(task, &state));
        let (mut fresh, mut keys, mut count) = (Vec::new(), Vec::new(), 0);
        let tests = self.successors.visit(&state, &mut |label, changes| {
            let distance = |factor, state| self.distances[task.fact(factor, state).index()];
            let ahead: u64 = changes.iter().map(|&(factor, new)| distance(factor, new)).sum();
            let behind: u64 = changes.iter().map(|&(factor, _)| distance(factor, state[factor.index()])).sum();
            let key = self.bound + u64::from(task.label_cost(label)) + ahead - behind;
            if key < ceiling && allows.as_mut().is_none_or(|allows| allows(changes)) {
                self.packing.push_successor(&mut fresh, packed, changes);
                keys.push((key, label));
            }
            count += 1;
            count < MAX_SUCCESSORS
        });
        if count >= MAX_SUCCESSORS {
            return Step::Done;
        }
        for (packed, &(key, label)) in fresh.chunks(self.packing.words).zip(&keys) {
            self.reach(packed, key, number as u32, label);
        }
        Step::Expanded(state.len() + task.logic().axioms.size() + tests / 4 + 5 * count + fresh.len() + 12 * keys.len())
    }
}
