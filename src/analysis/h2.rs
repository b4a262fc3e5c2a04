//! One pass of h² (Haslum and Geffner, AIPS 2000) on general factors: the pairs of facts that labels can reach.
//!
//! A label is applied to sets of facts. `before` is what can hold together with all its conditions, and `after` is
//! that with its factors moved on. Each fact that the label enters is then paired with `after`.

use super::pairs::{Facts, Pairs, copy};
use crate::run::{Monitor, Result};
use crate::task::{FactorId, Label, Relation, State, Task};
use std::ops::Range;

/// Relating each source to its own target across two factors is quadratic, so it stops at this many transitions.
const MAX_RELATED_TRANSITIONS: usize = 2048;

/// Finding what each label implies reads up to the whole table for each, so it is done only within this many words.
const MAX_IMPLYING_WORK: usize = 3_000_000;

/// A label's transitions in a factor, in the direction of the pass.
#[derive(Clone, Copy)]
struct Part<'a> {
    first_fact: usize,
    size: usize,
    relation: &'a Relation,
}

impl<'a> Part<'a> {
    fn fact(self, state: State) -> usize {
        self.first_fact + state.index()
    }

    fn sources(self) -> impl ExactSizeIterator<Item = usize> + use<'a> {
        self.relation.sources().iter().map(move |&state| self.fact(state))
    }

    fn targets(self) -> impl ExactSizeIterator<Item = usize> + use<'a> {
        self.relation.targets().iter().map(move |&state| self.fact(state))
    }

    fn all_facts(self) -> Range<usize> {
        self.first_fact..self.first_fact + self.size
    }

    fn is_condition(self) -> bool {
        self.sources().len() < self.size
    }

    /// Replaces this factor's facts in `after` by the targets of those in `before`.
    fn progress(self, before: &Facts, after: &mut Facts) {
        after.remove_range(self.all_facts());
        for t in self.relation.iter().filter(|t| before.contains(self.fact(t.source))) {
            after.insert(self.fact(t.target));
        }
    }
}

/// The sets of one application of a label. They are kept, so that no application allocates.
struct Sets {
    before: Facts,
    after: Facts,
    /// The part of `before` that can hold together with one source.
    with_source: Facts,
    /// What a target is about to be paired with.
    partners: Facts,
    scratch: Facts,
}

pub(super) struct Pass<'a> {
    task: &'a Task,
    /// By factor and group.
    relations: &'a [Vec<Relation>],
    /// What earlier passes left possible.
    allowed: Option<&'a Pairs>,
    pub pairs: Pairs,
    reached: Facts,
    /// For each fact, the `clock` when it last got a partner; zero while it is not reached.
    changed_at: Vec<u64>,
    clock: u64,
    /// Words read and written.
    pub work: usize,
}

impl<'a> Pass<'a> {
    /// Starts with all allowed pairs of the facts in `start`.
    pub fn new(task: &'a Task, relations: &'a [Vec<Relation>], allowed: Option<&'a Pairs>, start: &Facts) -> Self {
        let count = task.fact_count();
        let (pairs, reached) = (Pairs::none(count), Facts::with_capacity(count));
        let mut pass = Self { task, relations, allowed, pairs, reached, changed_at: vec![0; count], clock: 1, work: 0 };
        let mut partners = start.clone();
        for factor in FactorId::all(task.factor_count()) {
            for fact in task.fact_range(factor).filter(|&fact| start.contains(fact)) {
                copy(start, &mut partners);
                pass.add_pairs(fact, task.fact_range(factor), &mut partners);
            }
        }
        pass
    }

    /// Applies `labels` to a fixed point, and returns those that were applicable; nothing if `budget` is used up.
    pub fn run(&mut self, labels: &[Label], budget: usize, monitor: &Monitor) -> Result<Option<Vec<Label>>> {
        let empty = || Facts::with_capacity(self.task.fact_count());
        let mut sets =
            Sets { before: empty(), after: empty(), with_source: empty(), partners: empty(), scratch: empty() };
        let mut applicable = vec![false; labels.len()];
        let mut applied_at = vec![0; labels.len()];
        let mut parts = Vec::new();
        let implied = self.implied_by(labels);
        let mut round_began_at = 0;
        let mut order = Vec::from_iter(labels.iter().copied().enumerate());
        while round_began_at < self.clock {
            round_began_at = self.clock;
            for &(index, label) in &order {
                let work_before = self.work;
                self.look_up(label, &mut parts);
                if self.may_add_pairs(&parts, applied_at[index]) {
                    applied_at[index] = self.clock;
                    applicable[index] |= self.apply(&parts, implied.get(index), &mut sets);
                }
                monitor.spend(self.work - work_before)?;
                if self.work > budget {
                    return Ok(None);
                }
            }
            // Labels mostly come in the order of their places. A path that runs against it would take a round for each step.
            order.reverse();
        }
        Ok(Some(labels.iter().zip(applicable).filter(|(_, applicable)| *applicable).map(|(&label, _)| label).collect()))
    }

    /// For each label, the facts that earlier passes allow before it and after it. Its conditions may leave another factor
    /// few states, and these then rule out more. Empty where that costs too much.
    fn implied_by(&mut self, labels: &[Label]) -> Vec<[Facts; 2]> {
        let (task, mut parts) = (self.task, Vec::new());
        let work = labels.len() * task.fact_count() * self.pairs.words();
        let Some(allowed) = self.allowed.filter(|_| work <= MAX_IMPLYING_WORK) else { return Vec::new() };
        let mut possible = Facts::with_capacity(task.fact_count());
        possible.extend((0..task.fact_count()).filter(|&fact| allowed.has(fact, fact)));
        let mut scratch = possible.clone();
        let implied = labels.iter().map(|&label| {
            self.look_up(label, &mut parts);
            let mut sides = [possible.clone(), possible.clone()];
            for part in &parts {
                allowed.keep_paired(&mut sides[0], part.sources(), &mut scratch);
                allowed.keep_paired(&mut sides[1], part.targets(), &mut scratch);
            }
            for facts in &mut sides {
                for range in task.basic_factors().map(|factor| task.fact_range(factor)) {
                    if facts.count_ones(range.clone()) < possible.count_ones(range.clone()) {
                        allowed.keep_paired_with_range(facts, range, &mut scratch);
                    }
                }
            }
            sides
        });
        implied.collect()
    }

    fn look_up(&mut self, label: Label, parts: &mut Vec<Part<'a>>) {
        parts.clear();
        // Both states of a derived factor are there from the start, and stay paired with all that is reached.
        for part in self.task.parts(label).iter().filter(|part| !self.task.is_derived(part.factor)) {
            let facts = self.task.fact_range(part.factor);
            let relation = &self.relations[part.factor.index()][part.group as usize];
            parts.push(Part { first_fact: facts.start, size: facts.len(), relation });
        }
        self.work += 8 * parts.len();
    }

    /// Whether each factor that the label reads has a source reached, and one has changed since `applied_at`.
    fn may_add_pairs(&self, parts: &[Part], applied_at: u64) -> bool {
        let mut reads_any = false;
        let mut has_news = false;
        for part in parts.iter().filter(|part| part.is_condition() || !part.relation.is_rectangular()) {
            let latest = part.sources().map(|fact| self.changed_at[fact]).max().unwrap_or(0);
            if latest == 0 {
                return false;
            }
            reads_any = true;
            has_news |= latest > applied_at;
        }
        has_news || !reads_any
    }

    /// Returns whether the label is applicable.
    fn apply(&mut self, parts: &[Part], implied: Option<&[Facts; 2]>, sets: &mut Sets) -> bool {
        self.find_before_and_after(parts, implied, sets);
        if !parts.iter().all(|part| part.targets().any(|fact| sets.after.contains(fact))) {
            return false;
        }
        let related: usize =
            parts.iter().filter(|part| !part.relation.is_rectangular()).map(|part| part.relation.len()).sum();
        for &part in parts.iter().filter(|part| part.relation.moves()) {
            if part.relation.is_rectangular() {
                self.pair_targets(part, sets);
            } else {
                self.pair_targets_by_source(part, parts, related <= MAX_RELATED_TRANSITIONS, sets);
            }
        }
        true
    }

    fn find_before_and_after(&mut self, parts: &[Part], implied: Option<&[Facts; 2]>, sets: &mut Sets) {
        let Sets { before, after, scratch, .. } = sets;
        copy(&self.reached, before);
        implied.into_iter().for_each(|[fitting, _]| before.intersect_with(fitting));
        for part in parts.iter().filter(|part| part.is_condition()) {
            self.work += self.pairs.keep_paired(before, part.sources(), scratch);
        }
        copy(before, after);
        parts.iter().for_each(|part| part.progress(before, after));
        implied.into_iter().for_each(|[_, fitting]| after.intersect_with(fitting));
        if let Some(allowed) = self.allowed {
            for part in parts.iter().filter(|part| part.targets().len() < part.size) {
                self.work += allowed.keep_paired(after, part.targets(), scratch);
            }
        }
        self.work += 2 * self.pairs.words() + parts.iter().map(|part| 16 + 2 * part.relation.len()).sum::<usize>();
    }

    /// Where any source leads to any target, each target goes with all of `after`.
    fn pair_targets(&mut self, part: Part, Sets { after, partners, .. }: &mut Sets) {
        for target in part.targets().filter(|&target| after.contains(target)) {
            copy(after, partners);
            self.add_pairs(target, part.all_facts(), partners);
        }
    }

    /// Otherwise a target goes only with what follows from the partners of its own source.
    fn pair_targets_by_source(&mut self, part: Part, parts: &[Part], relate_factors: bool, sets: &mut Sets) {
        let Sets { before, after, with_source, partners, .. } = sets;
        for t in part.relation.non_loops() {
            let (source, target) = (part.fact(t.source), part.fact(t.target));
            if !before.contains(source) || !after.contains(target) {
                continue;
            }
            copy(before, with_source);
            with_source.intersect_with(&self.pairs.rows[source]);
            copy(with_source, partners);
            for other in parts.iter().filter(|other| other.first_fact != part.first_fact) {
                if relate_factors {
                    other.progress(with_source, partners);
                    self.work += 16 + 2 * other.relation.len();
                } else {
                    other.targets().for_each(|fact| partners.insert(fact));
                    self.work += other.targets().len();
                }
            }
            partners.intersect_with(after);
            self.add_pairs(target, part.all_facts(), partners);
            self.work += 3 * self.pairs.words();
        }
    }

    /// Pairs `fact` with itself and with the facts of other factors in `partners`, which is overwritten.
    fn add_pairs(&mut self, fact: usize, own_factor: Range<usize>, partners: &mut Facts) {
        partners.remove_range(own_factor);
        partners.insert(fact);
        if let Some(allowed) = self.allowed {
            partners.intersect_with(&allowed.rows[fact]);
        }
        self.work += 3 * self.pairs.words();
        if partners.is_subset(&self.pairs.rows[fact]) {
            return;
        }
        partners.difference_with(&self.pairs.rows[fact]);
        self.pairs.rows[fact].union_with(partners);
        self.clock += 1;
        self.changed_at[fact] = self.clock;
        self.reached.insert(fact);
        for partner in partners.ones() {
            self.pairs.rows[partner].insert(fact);
            self.changed_at[partner] = self.clock;
            self.work += 8;
        }
    }
}
