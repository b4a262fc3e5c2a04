//! One pass of h² (Haslum and Geffner, AIPS 2000) on general factors: the pairs of facts that labels can reach.

use super::bits::{self, Bits, Pairs};
use crate::error::Result;
use crate::run::Monitor;
use crate::task::{FactorId, Label, Relation, State, Task};

/// Relating each source to its own target across two factors is quadratic, so it stops at this many transitions.
const MAX_RELATED_TRANSITIONS: usize = 2048;

/// A label's transitions in a factor, in the direction of the pass.
#[derive(Clone, Copy)]
struct Part<'a> {
    first: usize,
    size: usize,
    relation: &'a Relation,
}

impl Part<'_> {
    fn facts<'a>(&self, states: &'a [State]) -> impl ExactSizeIterator<Item = usize> + Clone + use<'a> {
        let first = self.first;
        states.iter().map(move |state| first + state.index())
    }

    fn range(&self) -> std::ops::Range<usize> {
        self.first..self.first + self.size
    }

    fn is_total(&self) -> bool {
        self.relation.sources().len() == self.size
    }

    /// Replaces this factor's facts in `after` by the targets of those in `before`.
    fn progress(&self, before: &Bits, after: &mut Bits) {
        bits::clear_range(after, self.range());
        for t in self.relation.iter().filter(|t| bits::has(before, self.first + t.source.index())) {
            bits::insert(after, self.first + t.target.index());
        }
    }
}

pub(super) struct Pass<'a> {
    task: &'a Task,
    /// By factor and group.
    relations: &'a [Vec<Relation>],
    /// What earlier passes left possible.
    allowed: Option<&'a Pairs>,
    pub pairs: Pairs,
    reached: Vec<u64>,
    changed_at: Vec<u64>,
    clock: u64,
    /// Words read and written.
    pub work: usize,
    sets: [Vec<u64>; 5],
}

impl<'a> Pass<'a> {
    /// Starts with all allowed pairs of the facts in `start`.
    pub fn new(task: &'a Task, relations: &'a [Vec<Relation>], allowed: Option<&'a Pairs>, start: &Bits) -> Self {
        let pairs = Pairs::none(task.fact_count());
        let empty = vec![0; pairs.words];
        let (changed_at, sets) = (vec![0; task.fact_count()], std::array::from_fn(|_| empty.clone()));
        let mut pass = Self { task, relations, allowed, pairs, reached: empty, changed_at, clock: 1, work: 0, sets };
        let mut others = start.to_vec();
        for factor in FactorId::all(task.factor_count()) {
            for fact in task.fact_range(factor).filter(|&fact| bits::has(start, fact)) {
                others.copy_from_slice(start);
                pass.add_pairs(fact, task.fact_range(factor), &mut others);
            }
        }
        pass
    }

    /// Applies `labels` to a fixed point, and returns those that were applicable; nothing if `budget` is used up.
    pub fn run(&mut self, labels: &[Label], budget: usize, monitor: &Monitor) -> Result<Option<Vec<Label>>> {
        let mut applicable = vec![false; labels.len()];
        let mut seen_at = vec![0; labels.len()];
        let mut parts = Vec::new();
        loop {
            let before = self.clock;
            for (index, &label) in labels.iter().enumerate() {
                parts.clear();
                parts.extend(self.task.parts(label).iter().map(|part| {
                    let range = self.task.fact_range(part.factor);
                    Part {
                        first: range.start,
                        size: range.len(),
                        relation: &self.relations[part.factor.index()][part.group as usize],
                    }
                }));
                let work_before = self.work;
                self.work += 8 * parts.len();
                if self.may_add_pairs(&parts, seen_at[index]) {
                    seen_at[index] = self.clock;
                    let mut sets = std::mem::take(&mut self.sets);
                    applicable[index] |= self.apply(&parts, &mut sets);
                    self.sets = sets;
                }
                monitor.spend(self.work - work_before)?;
                if self.work > budget {
                    return Ok(None);
                }
            }
            if self.clock == before {
                return Ok(Some(
                    labels
                        .iter()
                        .zip(applicable)
                        .filter(|(_, applicable)| *applicable)
                        .map(|(&label, _)| label)
                        .collect(),
                ));
            }
        }
    }

    fn may_add_pairs(&self, parts: &[Part], seen_at: u64) -> bool {
        let mut has_condition = false;
        let mut is_stale = false;
        for part in parts.iter().filter(|part| !part.is_total() || !part.relation.is_rectangular()) {
            let latest = part.facts(part.relation.sources()).map(|fact| self.changed_at[fact]).max().unwrap_or(0);
            if latest == 0 {
                return false;
            }
            has_condition = true;
            is_stale |= latest > seen_at;
        }
        is_stale || !has_condition
    }

    fn apply(&mut self, parts: &[Part], [before, after, given, new, scratch]: &mut [Vec<u64>; 5]) -> bool {
        let words = self.pairs.words;
        before.copy_from_slice(&self.reached);
        for part in parts.iter().filter(|part| !part.is_total()) {
            self.work += words * self.pairs.keep_paired(before, part.facts(part.relation.sources()), scratch);
        }
        after.copy_from_slice(before);
        parts.iter().for_each(|part| part.progress(before, after));
        if let Some(allowed) = self.allowed {
            for part in parts.iter().filter(|part| part.relation.targets().len() < part.size) {
                self.work += words * allowed.keep_paired(after, part.facts(part.relation.targets()), scratch);
            }
        }
        self.work += 2 * words + parts.iter().map(|part| 16 + 2 * part.relation.len()).sum::<usize>();
        if !parts.iter().all(|part| part.facts(part.relation.targets()).any(|fact| bits::has(after, fact))) {
            return false;
        }
        let conditional = parts.iter().filter(|part| !part.relation.is_rectangular());
        let related: usize = conditional.clone().map(|part| part.relation.len()).sum();
        for part in parts.iter().filter(|part| part.relation.moves()) {
            if part.relation.is_rectangular() {
                for target in part.facts(part.relation.targets()).filter(|&target| bits::has(after, target)) {
                    new.copy_from_slice(after);
                    self.add_pairs(target, part.range(), new);
                }
                continue;
            }
            for t in part.relation.non_loops() {
                let (source, target) = (part.first + t.source.index(), part.first + t.target.index());
                if !bits::has(before, source) || !bits::has(after, target) {
                    continue;
                }
                given.copy_from_slice(before);
                bits::intersect(given, self.pairs.row(source));
                new.copy_from_slice(given);
                for other in parts.iter().filter(|other| other.first != part.first) {
                    if related <= MAX_RELATED_TRANSITIONS {
                        other.progress(given, new);
                        self.work += 4 + other.relation.len();
                    } else {
                        other.facts(other.relation.targets()).for_each(|fact| bits::insert(new, fact));
                        self.work += other.relation.targets().len();
                    }
                }
                bits::intersect(new, after);
                self.add_pairs(target, part.range(), new);
                self.work += 3 * words;
            }
        }
        true
    }

    /// Pairs `fact` with itself and with the facts of other factors in `others`, which is overwritten.
    fn add_pairs(&mut self, fact: usize, own_factor: std::ops::Range<usize>, others: &mut Bits) {
        bits::clear_range(others, own_factor);
        bits::insert(others, fact);
        if let Some(allowed) = self.allowed {
            bits::intersect(others, allowed.row(fact));
        }
        self.work += 3 * others.len();
        let mut any = 0;
        for (new, known) in others.iter_mut().zip(self.pairs.row_mut(fact)) {
            *new &= !*known;
            *known |= *new;
            any |= *new;
        }
        if any == 0 {
            return;
        }
        self.clock += 1;
        self.changed_at[fact] = self.clock;
        bits::insert(&mut self.reached, fact);
        for other in others.iter().enumerate().flat_map(|(index, &word)| bits::members(index, word)) {
            bits::insert(self.pairs.row_mut(other), fact);
            self.changed_at[other] = self.clock;
            self.work += 8;
        }
    }
}
