//! The labels of a node's sweep. They are chosen forward, layer by layer: those that apply, then those that these enable.
//! Before each layer come the walks, as far as they lead.

use crate::analysis::{Interchangeable, walks};
use crate::encode::ShortSweep;
use crate::engines::states::EnabledLabels;
use crate::task::{Fact, Label, State, Task};
use fastrand::Rng;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

/// The most walks before the first layer, and the most labels in it.
const FIRST_WALKS: usize = 150;
const FIRST_LAYER: usize = 200;
/// Where the walks go on beyond the sweep, so many of the furthest facts are worth an edge.
const ENDS_OF_WALKS: usize = 10;

pub(super) struct Layers<'a> {
    task: &'a Task,
    objects: &'a Interchangeable,
    pub sweep: ShortSweep<'a>,
    pub enabled: EnabledLabels<'a>,
    is_walk: FixedBitSet,
    /// Whether a label has several targets in a factor, so that a later turn may take it further.
    is_repeatable: FixedBitSet,
    /// The enabled labels that wait for a turn, and those that have had one and may get another.
    waiting_walks: Vec<Label>,
    waiting: Vec<Label>,
    repeatable: Vec<Label>,
    label_count: usize,
    /// The facts that are worth an edge, nearest first.
    pub results: Vec<Fact>,
    /// Two facts with the same digest lead to states that are permutations of each other, so one of them is enough.
    situations: Vec<u64>,
    digests: FxHashSet<u64>,
}

impl<'a> Layers<'a> {
    pub fn new(task: &'a Task, objects: &'a Interchangeable, folds_walks: bool) -> Self {
        let has_several_targets =
            |label: &Label| task.relations(*label).any(|(_, each)| each.moves() && each.targets().len() > 1);
        let (waiting_walks, waiting, repeatable, label_count, results, situations, digests) = Default::default();
        Self {
            task,
            objects,
            sweep: ShortSweep::new(task),
            enabled: EnabledLabels::new(task),
            is_walk: if folds_walks { walks(task) } else { FixedBitSet::new() },
            is_repeatable: task.labels().filter(has_several_targets).map(Label::index).collect(),
            waiting_walks,
            waiting,
            repeatable,
            label_count,
            results,
            situations,
            digests,
        }
    }

    /// Begins a sweep with the walks from `state`. Returns whether there are any, and it has all that they reach.
    pub fn walk_from(&mut self, state: &[State], random: &mut Rng) -> bool {
        self.sweep.start_from(state);
        [&mut self.waiting_walks, &mut self.waiting, &mut self.repeatable].into_iter().for_each(Vec::clear);
        self.results.clear();
        self.digests.clear();
        self.label_count = 0;
        self.situations = self.objects.situations(self.task.facts_of(state));
        let applicable = self.enabled.move_to(state);
        self.enqueue(applicable);
        self.add_walks(FIRST_WALKS, random);
        let goes_on = self.label_count == FIRST_WALKS;
        if goes_on {
            self.results.extend(self.sweep.reached().iter().rev().take(ENDS_OF_WALKS));
        }
        self.label_count > 0 && !goes_on
    }

    /// The first layer, and a second of up to `more` labels. Further ones follow while the sweep has fewer than that.
    /// The ascending `preferred` labels come first in theirs. Returns the number of results after the first layer.
    pub fn add_layers(&mut self, more: usize, preferred: &[Label], random: &mut Rng) -> usize {
        self.add_layer(self.label_count + FIRST_LAYER, preferred, random);
        let (near, mut limit) = (self.results.len(), self.label_count + more);
        while self.label_count < limit && !(self.waiting.is_empty() && self.waiting_walks.is_empty()) {
            self.add_walks(limit, random);
            let mut waiting = std::mem::take(&mut self.waiting);
            waiting.retain(|&label| self.sweep.new_facts_of(label).next().is_some());
            self.waiting = waiting;
            self.add_layer(self.label_count + more, preferred, random);
            limit = more;
        }
        near
    }

    pub fn count_walks(&self, labels: &[Label]) -> usize {
        labels.iter().filter(|label| self.is_walk.contains(label.index())).count()
    }

    /// One for each new fact, until the sweep has `limit` labels.
    fn add_walks(&mut self, limit: usize, random: &mut Rng) {
        while !self.waiting_walks.is_empty() && self.label_count < limit {
            let (mut walks, known) = (std::mem::take(&mut self.waiting_walks), self.sweep.reached().len());
            random.shuffle(&mut walks);
            for walk in walks {
                if self.label_count < limit && self.sweep.new_facts_of(walk).next().is_some() {
                    self.append(walk);
                }
                self.repeatable.extend(self.is_repeatable.contains(walk.index()).then_some(walk));
            }
            self.enable_after(known);
        }
    }

    fn add_layer(&mut self, limit: usize, preferred: &[Label], random: &mut Rng) {
        let (mut layer, known) = (std::mem::take(&mut self.waiting), self.sweep.reached().len());
        random.shuffle(&mut layer);
        layer.sort_by_key(|label| preferred.binary_search(label).is_err());
        for label in layer {
            if self.label_count < limit && !self.is_a_mere_copy(label) {
                self.append(label);
                self.repeatable.extend(self.is_repeatable.contains(label.index()).then_some(label));
            }
        }
        self.results.extend(&self.sweep.reached()[known..]);
        self.enable_after(known);
    }

    /// Whether all that the label would add is there already for other objects in the same situation.
    fn is_a_mere_copy(&self, label: Label) -> bool {
        let mut new = self.sweep.new_facts_of(label).peekable();
        !self.objects.is_empty()
            && new.peek().is_some()
            && new.all(|fact| self.digests.contains(&self.objects.digest_of(fact, &self.situations)))
    }

    fn append(&mut self, label: Label) {
        let known = self.sweep.reached().len();
        self.sweep.append(label);
        self.label_count += 1;
        if !self.objects.is_empty() {
            let new = self.sweep.reached()[known..].iter();
            self.digests.extend(new.map(|&fact| self.objects.digest_of(fact, &self.situations)));
        }
    }

    /// Lets the labels wait that can go on from the facts after the first `known` ones.
    fn enable_after(&mut self, known: usize) {
        let (task, new) = (self.task, &self.sweep.reached()[known..]);
        let goes_on = |label: &mut Label| {
            new.iter().map(|&fact| task.locate(fact)).any(|(factor, state)| {
                task.relation_in(*label, factor).is_some_and(|each| each.from(state).iter().any(|t| !t.is_loop()))
            })
        };
        let mut labels = self.enabled.add(new);
        labels.extend(self.repeatable.extract_if(.., goes_on));
        self.enqueue(labels);
    }

    fn enqueue(&mut self, labels: Vec<Label>) {
        for label in labels {
            if self.is_walk.contains(label.index()) { self.waiting_walks.push(label) } else { self.waiting.push(label) }
        }
    }
}
