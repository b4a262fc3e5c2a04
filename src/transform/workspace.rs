//! A task while it is transformed. It is a correct task between any two changes.

use super::record::Record;
use super::renumber::renumbered_logic;
use super::undo::Undo;
use super::{Costs, Transformed};
use crate::run::{Monitor, Result};
use crate::task::{Factor, FactorId, Group, Keeps, Label, Outcome, Proof, State, Task, digest_pair};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A transformation of one factor.
pub(super) type Rule = fn(&mut Workspace, FactorId) -> Result<()>;

/// What a label does across all factors, kept as sums so that one factor can be taken out.
#[derive(Clone, Copy, Default)]
pub(super) struct Profile {
    pub alive: bool,
    /// The least cost of the labels it stands for.
    pub cost: u32,
    /// The sum of [`term`] over the factors where it is relevant.
    pub digest: u128,
    pub relevant_in: u32,
    /// The factors in which some state has no loop for it.
    pub restricted_in: u32,
    pub moves_in: u32,
}

pub(super) struct Workspace {
    factors: Vec<Option<Arc<Factor>>>,
    /// For each factor, whether axioms or guards couple it to others.
    coupled: Vec<bool>,
    profiles: Vec<Profile>,
    /// A label for each digest. Entries go stale, so they are checked when read.
    by_digest: FxHashMap<u128, Label>,
    indexed_at: Option<usize>,
    changes: usize,
    pub history: Vec<Undo>,
    /// Each label that has taken in another, with that one.
    absorbed: Vec<(Label, Label)>,
    /// Nothing unless a certificate is wanted.
    pub record: Option<Record>,
    /// Once the task is known to have no plan, no rule is applied any more.
    pub proof: Option<Proof>,
    pub costs: Costs,
    pub monitor: Monitor,
}

/// A group's share of its labels' digests.
pub(super) fn term(factor: FactorId, group: &Group) -> u128 {
    digest_pair(group.relation.digest(), u64::from(factor.0))
}

impl Workspace {
    pub fn new(task: &Task, costs: Costs, monitor: &Monitor) -> Self {
        let profile = |&cost: &u32| {
            let digest = if costs == Costs::Kept { digest_pair(0, cost.into()) } else { 0 };
            Profile { alive: true, cost, digest, ..Profile::default() }
        };
        let mut workspace = Self {
            factors: vec![None; task.factor_count()],
            profiles: task.costs().iter().map(profile).collect(),
            coupled: FactorId::all(task.factor_count()).map(|id| task.logic().couples(id)).collect(),
            by_digest: FxHashMap::default(),
            indexed_at: None,
            changes: 0,
            history: Vec::new(),
            absorbed: Vec::new(),
            record: None,
            proof: None,
            costs,
            monitor: monitor.clone(),
        };
        // A guard counts as one more factor, in which its label is like no other.
        for label in task.logic().guards.keys() {
            let profile = &mut workspace.profiles[label.index()];
            profile.digest = profile.digest.wrapping_add(digest_pair(1, label.0.into()));
            (profile.relevant_in, profile.restricted_in) = (1, 1);
        }
        task.numbered_factors().for_each(|(id, factor)| workspace.replace(id, Some(factor.clone())));
        workspace.remove_idle(task.labels());
        workspace
    }

    /// Grows with every change.
    pub fn changes(&self) -> usize {
        self.changes
    }

    pub fn factor_ids(&self) -> Vec<FactorId> {
        FactorId::all(self.factors.len()).filter(|&id| self.has_factor(id)).collect()
    }

    pub fn has_factor(&self, id: FactorId) -> bool {
        self.factors[id.index()].is_some()
    }

    /// Whether the factor is there, and a rule may change it.
    pub fn can_change(&self, id: FactorId) -> bool {
        self.has_factor(id) && !self.coupled[id.index()]
    }

    pub fn size_of(&self, id: FactorId) -> usize {
        self.factors[id.index()].as_ref().map_or(1, |factor| factor.size)
    }

    pub fn label_count(&self) -> usize {
        self.profiles.len()
    }

    pub fn profile(&self, label: Label) -> &Profile {
        &self.profiles[label.index()]
    }

    pub fn apply(&mut self, rule: Rule, id: FactorId) -> Result<()> {
        self.monitor.check()?;
        if self.can_change(id) && self.proof.is_none() { rule(self, id) } else { Ok(()) }
    }

    /// A factor, cleared of the labels that were removed since it was last looked at.
    pub fn factor(&mut self, id: FactorId) -> Arc<Factor> {
        let profiles = &self.profiles;
        let factor = self.factors[id.index()].as_mut().expect("a factor that was not removed");
        if factor.groups.iter().any(|group| group.labels.iter().any(|label| !profiles[label.index()].alive)) {
            Arc::make_mut(factor).groups.retain_mut(|group| {
                group.labels.retain(|label| profiles[label.index()].alive);
                !group.labels.is_empty()
            });
        }
        factor.clone()
    }

    /// Replaces or removes a factor, and with it the labels that now do nothing or cannot be applied.
    pub fn replace(&mut self, id: FactorId, new: Option<Factor>) {
        self.changes += 1;
        let new = new.map(Arc::new);
        let old = std::mem::replace(&mut self.factors[id.index()], new.clone());
        old.iter().for_each(|factor| self.count(id, factor, -1));
        new.iter().for_each(|factor| self.count(id, factor, 1));
        for group in new.iter().flat_map(|factor| &factor.groups).filter(|group| group.relation.is_empty()) {
            group.labels.iter().for_each(|&label| self.remove_label(label));
        }
        self.remove_idle(old.iter().flat_map(|factor| factor.relevant()).map(|(label, _)| label));
    }

    /// Joins the states of a factor that `image` maps alike, and drops those that it maps to nothing.
    pub fn map_states(&mut self, id: FactorId, image: &[Option<State>]) {
        self.record.iter_mut().for_each(|record| record.map_states(id, image));
        let mapped = self.factor(id).mapped(image);
        self.replace(id, Some(mapped));
    }

    /// The record, if there is one, with all that has happened so far.
    pub fn closed_record(&mut self) -> Option<&mut Record> {
        let mut record = self.record.take()?;
        let left = Vec::from_iter(self.factor_ids().into_iter().map(|id| (id, self.size_of(id))));
        record.close(&left, &self.images_of_labels(), self.alive_labels());
        Some(self.record.insert(record))
    }

    fn alive_labels(&self) -> Vec<Label> {
        Label::all(self.label_count()).filter(|&label| self.profile(label).alive).collect()
    }

    /// For each label, the one that stands for it, by its position among those that are left.
    pub fn images_of_labels(&self) -> Vec<Option<Label>> {
        let mut images = vec![None; self.label_count()];
        self.alive_labels().iter().enumerate().for_each(|(new, old)| images[old.index()] = Some(Label::new(new)));
        self.absorbed.iter().rev().for_each(|&(kept, other)| images[other.index()] = images[kept.index()]);
        images
    }

    fn count(&mut self, id: FactorId, factor: &Factor, sign: i32) {
        for group in &factor.groups {
            let term = term(id, group).wrapping_mul(sign as u128);
            let restricts = i32::from(!group.relation.loops_everywhere(factor.size));
            let moves = i32::from(group.relation.moves());
            for label in &group.labels {
                let profile = &mut self.profiles[label.index()];
                profile.digest = profile.digest.wrapping_add(term);
                profile.relevant_in = profile.relevant_in.wrapping_add_signed(sign);
                profile.restricted_in = profile.restricted_in.wrapping_add_signed(sign * restricts);
                profile.moves_in = profile.moves_in.wrapping_add_signed(sign * moves);
            }
        }
    }

    /// A label that changes no factor can be left out of any plan.
    fn remove_idle(&mut self, labels: impl Iterator<Item = Label>) {
        for label in labels {
            if self.profile(label).moves_in == 0 {
                self.remove_label(label);
            }
        }
    }

    pub fn remove_label(&mut self, label: Label) {
        self.changes += usize::from(std::mem::take(&mut self.profiles[label.index()].alive));
    }

    /// Lets `kept` stand for `other` too.
    pub fn absorb_label(&mut self, kept: Label, other: Label) {
        self.profiles[kept.index()].cost = self.profile(kept).cost.min(self.profile(other).cost);
        self.absorbed.push((kept, other));
        self.remove_label(other);
    }

    /// Brings [`Self::label_with_digest`] up to date.
    pub fn index_labels(&mut self) {
        if self.indexed_at.replace(self.changes) != Some(self.changes) {
            self.by_digest.clear();
            let alive = Label::all(self.profiles.len()).zip(&self.profiles).filter(|(_, profile)| profile.alive);
            self.by_digest.extend(alive.map(|(label, profile)| (profile.digest, label)));
        }
    }

    pub fn label_with_digest(&self, digest: u128) -> Option<Label> {
        self.by_digest
            .get(&digest)
            .copied()
            .filter(|&label| self.profile(label).alive && self.profile(label).digest == digest)
    }

    pub fn finish(mut self, original: &Task) -> Outcome<Transformed> {
        if let Some(proof) = self.proof {
            return Outcome::Refuted(proof.after(self.record.as_ref().map(|record| &record.inferences[..])));
        }
        let inferences = self.closed_record().map_or(Vec::new(), |record| std::mem::take(&mut record.inferences));
        let (labels, numbers, ids) = (self.alive_labels(), self.images_of_labels(), self.factor_ids());
        let factors = ids.iter().map(|&id| self.factor(id).with_labels(|label| numbers[label.index()])).collect();
        let costs = labels.iter().map(|&label| self.profile(label).cost).collect();
        let keeps = Keeps { cost: self.costs == Costs::Kept, horizon: self.history.iter().all(Undo::keeps_length) };
        let (definitions, guards) = renumbered_logic(original, &ids, &labels);
        Outcome::Found(Transformed {
            task: original.remade(&labels, costs, factors).with_logic(definitions, guards),
            labels,
            history: self.history,
            inferences,
            keeps,
        })
    }
}
