//! The way back from label reduction and from shrinking.
//!
//! Both change one factor, and leave choices that no other factor notices: which label a reduced label was,
//! and which τ-labels go between the others. So the way back is a cheapest path through the factor as it was,
//! along the plan.

use super::cheapest_path::{Choice, Edit, Moves, Paths};
use super::linked_plan::{END, LinkedPlan, Place};
use crate::run::{Error, Result};
use crate::task::{Factor, Label, Lists, Lookahead, Relation};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::hash_map::Entry;
use std::ops::Range;
use std::sync::Arc;

/// The cheapest τ-label of a group.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Tau {
    pub cost: u32,
    pub label: Label,
    pub group: usize,
}

pub(super) struct Undo {
    before: Arc<Factor>,
    /// For a reduced label, where `members` holds the labels it stands for.
    choices: FxHashMap<Label, Range<usize>>,
    members: Vec<Choice>,
    taus: Vec<Tau>,
    /// τ-labels that are irrelevant elsewhere. They leave the plan, and τ-paths take their place.
    silent: FxHashSet<Label>,
}

impl Undo {
    pub fn new(before: Arc<Factor>) -> Self {
        Self {
            before,
            choices: FxHashMap::default(),
            members: Vec::new(),
            taus: Vec::new(),
            silent: FxHashSet::default(),
        }
    }

    pub fn with_taus(self, taus: Vec<Tau>, silent: Vec<Label>) -> Self {
        Self { taus, silent: silent.into_iter().collect(), ..self }
    }

    pub fn add_choices(&mut self, reduced: Label, members: impl Iterator<Item = (Label, u32)>) {
        let start = self.members.len();
        self.members.extend(members.map(|(label, cost)| Choice { label, cost }));
        self.choices.insert(reduced, start..self.members.len());
    }

    pub fn has_choices(&self, label: Label) -> bool {
        self.choices.contains_key(&label)
    }

    pub fn keeps_length(&self) -> bool {
        self.taus.is_empty()
    }

    pub fn apply(&self, plan: &mut LinkedPlan, spend: &dyn Fn(usize) -> Result<()>) -> Result<()> {
        spend(1 + self.choices.len())?;
        if self.taus.is_empty() && plan.steps_with(self.choices.keys().copied()).is_empty() {
            return Ok(());
        }
        let mut steps = plan.steps_with(self.before.relevant().map(|(label, _)| label));
        steps.extract_if(.., |(_, label)| self.silent.contains(label)).for_each(|(step, _)| plan.remove(step));
        let edits = self.cheapest_edits(&steps, spend)?.ok_or_else(|| {
            Error::internal(format_args!("the plan has no way back through factor {}", self.before.name))
        })?;
        for edit in edits {
            match edit {
                Edit::InsertBefore(step, label) => plan.insert_before(step, label),
                Edit::Replace(step, label) => plan.set(step, label),
            }
        }
        Ok(())
    }

    fn cheapest_edits(
        &self,
        steps: &[(Place, Label)],
        spend: &dyn Fn(usize) -> Result<()>,
    ) -> Result<Option<Vec<Edit>>> {
        let (factor, moves) = (&*self.before, self.moves_by_label(steps, spend)?);
        let tau_edges = self.taus.iter().flat_map(|&Tau { cost, label, group }| {
            factor.groups[group]
                .relation
                .non_loops()
                .map(move |t| (t.source.index(), (t.target, Choice { label, cost })))
        });
        let mut paths = Paths::new(factor, Lists::new(factor.size, tau_edges));
        let relations = Vec::from_iter(steps.iter().map(|(_, label)| &moves[label].relation));
        let mut lookahead = Lookahead::new(factor, &relations);
        for (&(step, label), taken) in steps.iter().zip(1..) {
            spend(paths.follow(step, &moves[&label]))?;
            // τ-paths may be of any length, so with them no state is too far away.
            if self.taus.is_empty() {
                paths.keep(lookahead.after(taken, paths.count()));
            }
        }
        Ok(paths.finish(END))
    }

    fn moves_by_label(
        &self,
        steps: &[(Place, Label)],
        spend: &dyn Fn(usize) -> Result<()>,
    ) -> Result<FxHashMap<Label, Moves>> {
        let relations: FxHashMap<Label, &Relation> = self.before.relevant().collect();
        let identity = std::cell::LazyCell::new(|| Relation::identity(self.before.size));
        let mut moves = FxHashMap::default();
        for &(_, label) in steps {
            if let Entry::Vacant(slot) = moves.entry(label) {
                let itself = [Choice { label, cost: 0 }];
                let choices = self.choices.get(&label).map_or(&itself[..], |members| &self.members[members.clone()]);
                let relation = |choice: &Choice| relations.get(&choice.label).copied().unwrap_or_else(|| &identity);
                spend(
                    slot.insert(Moves::new(choices.iter().map(|choice| (*choice, relation(choice))))).relation.len(),
                )?;
            }
        }
        Ok(moves)
    }
}
