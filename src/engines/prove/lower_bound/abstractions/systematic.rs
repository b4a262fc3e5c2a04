//! The patterns that can tell more than their parts, by ascending number of factors.

use crate::engines::prove::lower_bound::method::Meter;
use crate::run::Result;
use crate::task::{FactorId, Task, sorted_set};
use rustc_hash::{FxHashMap, FxHashSet};

const MOST_PATTERNS: usize = 300_000;

/// Each is a goal's factor, or an earlier pattern with one of its neighbours.
pub(super) struct SystematicPatterns<'a> {
    task: &'a Task,
    patterns: Vec<Vec<FactorId>>,
    known: FxHashSet<Vec<FactorId>>,
    /// How many patterns it has given, and how many have had their neighbours added.
    given: usize,
    extended: usize,
    neighbours: FxHashMap<FactorId, Vec<FactorId>>,
}

impl<'a> SystematicPatterns<'a> {
    pub fn new(task: &'a Task, goals: &[FactorId]) -> Self {
        let (known, neighbours) = Default::default();
        Self { task, patterns: goals.iter().map(|&id| vec![id]).collect(), known, given: 0, extended: 0, neighbours }
    }

    /// Nothing after the last one, and then it begins again.
    pub fn next(&mut self, meter: &mut Meter) -> Result<Option<Vec<FactorId>>> {
        meter.spend(10)?;
        while self.given == self.patterns.len() && self.extended < self.given && self.given < MOST_PATTERNS {
            let pattern = self.patterns[self.extended].clone();
            self.extended += 1;
            for &id in &pattern {
                if !self.neighbours.contains_key(&id) {
                    self.neighbours.insert(id, neighbours(self.task, id, meter)?);
                }
                meter.spend(10 * self.neighbours[&id].len())?;
                for &other in self.neighbours[&id].iter().filter(|other| !pattern.contains(other)) {
                    let larger = sorted_set(pattern.iter().copied().chain([other]));
                    if self.known.insert(larger.clone()) {
                        self.patterns.push(larger);
                    }
                }
            }
        }
        let next = self.patterns.get(self.given).cloned();
        self.given = if next.is_some() { self.given + 1 } else { 0 };
        Ok(next)
    }
}

/// The factors that a label needs in order to move this one, and those with a goal that a label moves which concerns it.
fn neighbours(task: &Task, id: FactorId, meter: &mut Meter) -> Result<Vec<FactorId>> {
    let mut found = FxHashSet::default();
    for (label, own) in task.factor(id).relevant() {
        meter.spend(task.parts(label).len())?;
        for (other, relation) in task.relations(label).filter(|&(other, _)| !task.is_derived(other)) {
            let is_needed = own.moves() && relation.sources().len() < task.factor(other).size;
            found.extend((is_needed || (relation.moves() && task.factor(other).restricts_goal())).then_some(other));
        }
    }
    Ok(sorted_set(found))
}
