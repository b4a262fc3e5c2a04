//! The way back from label reduction and from shrinking.
//!
//! Both change one factor, and leave choices that no other factor notices: which label a reduced label was,
//! and which τ-labels go between the others. So the way back is a cheapest path through the factor as it was,
//! along the plan.

use super::cheapest_path::{Choice, Edit, Paths};
use crate::error::{Error, Result};
use crate::task::{Factor, Label, Lists, Relation};
use rustc_hash::{FxHashMap, FxHashSet};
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

    pub fn apply(&self, mut plan: Vec<Label>) -> Result<Vec<Label>> {
        if self.taus.is_empty() && !plan.iter().any(|&label| self.has_choices(label)) {
            return Ok(plan);
        }
        plan.retain(|label| !self.silent.contains(label));
        let edits = self.cheapest_edits(&plan).ok_or_else(|| {
            Error::internal(format_args!("the plan has no way back through factor {}", self.before.name))
        })?;
        let mut rebuilt = Vec::with_capacity(plan.len());
        let mut copied = 0;
        for edit in edits {
            let (position, label, resume) = match edit {
                Edit::InsertBefore(position, label) => (position, label, position),
                Edit::Replace(position, label) => (position, label, position + 1),
            };
            rebuilt.extend(&plan[copied..position]);
            rebuilt.push(label);
            copied = resume;
        }
        rebuilt.extend(&plan[copied..]);
        Ok(rebuilt)
    }

    fn cheapest_edits(&self, plan: &[Label]) -> Option<Vec<Edit>> {
        let factor = &*self.before;
        let relations: FxHashMap<Label, &Relation> = factor.relevant().collect();
        let tau_edges = self.taus.iter().flat_map(|&Tau { cost, label, group }| {
            factor.groups[group]
                .relation
                .non_loops()
                .map(move |t| (t.source.index(), (t.target, Choice { label, cost })))
        });
        let mut paths = Paths::new(factor, Lists::new(factor.size, tau_edges));
        for (position, &label) in plan.iter().enumerate() {
            let itself = [Choice { label, cost: 0 }];
            let choices = match self.choices.get(&label) {
                Some(members) => &self.members[members.clone()],
                None if relations.contains_key(&label) => &itself,
                None => continue,
            };
            paths.follow(position, choices.iter().map(|&choice| (choice, relations.get(&choice.label).copied())));
        }
        paths.finish(plan.len())
    }
}
