//! A plan that is being improved, with what edits want to know of it.

use super::rebuild::Hint;
use crate::run::Time;
use crate::task::{FactorId, Label, Lists, Placed, Task, TimedPath};

/// What the labels after some position need of a factor.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    Nothing,
    /// The next one moves it on from where it is.
    Passing,
    /// The same, but the reason for going there is gone.
    Detour,
    Reading,
}

/// A change to a draft.
#[derive(Default)]
pub(super) struct Edit {
    pub dropped: Vec<usize>,
    /// Each comes before the label at its position.
    pub inserted: Vec<(usize, Hint)>,
}

pub(super) struct Draft {
    pub labels: Vec<Placed>,
    /// For each position the basic factors that it changes, and for each factor the positions that change it.
    pub changed: Lists<FactorId>,
    pub movers: Lists<usize>,
    /// The positions of a longest chain of labels that wait for each other.
    pub critical: Vec<usize>,
    pub makespan: Time,
    /// By position, whether it serves nothing that the factors show. It may still change numbers that matter.
    is_idle: Vec<bool>,
    needs_at_the_end: Vec<Need>,
}

impl Draft {
    pub fn new(task: &Task, path: &TimedPath, goals: &[FactorId]) -> Self {
        let (labels, makespan) = (path.labels().to_vec(), path.timeline().makespan());
        let is_basic = |factor: &FactorId| factor.index() < task.factor_count() && !task.is_derived(*factor);
        let changes = (0..labels.len()).flat_map(|own| {
            path.changes(own).iter().map(|change| change.0).filter(is_basic).map(move |factor| (own, factor))
        });
        let last = path.timeline().first_late().or_else(|| labels.iter().position(|own| own.end == makespan));
        let critical =
            std::iter::successors(last, |&own| labels[own].cause.map(|cause| cause as usize)).take(labels.len());
        let mut needs_at_the_end = vec![Need::Nothing; task.factor_count()];
        goals.iter().for_each(|goal| needs_at_the_end[goal.index()] = Need::Reading);
        let mut draft = Self {
            changed: Lists::new(labels.len(), changes.clone()),
            movers: Lists::new(task.factor_count(), changes.map(|(position, factor)| (factor.index(), position))),
            critical: critical.collect(),
            makespan,
            is_idle: vec![true; labels.len()],
            needs_at_the_end,
            labels,
        };
        let mut needs = draft.needs_at_the_end.clone();
        for position in (0..draft.labels.len()).rev() {
            draft.is_idle[position] = draft.need_for(task, position, &needs) == Need::Nothing;
            draft.note_needs(task, position, &mut needs);
        }
        draft
    }

    pub fn label(&self, position: usize) -> Label {
        self.labels[position].label
    }

    /// The factors that the label at `position` needs as they are.
    pub fn read_at<'d>(&'d self, task: &'d Task, position: usize) -> impl Iterator<Item = FactorId> {
        task.parts(self.label(position))
            .iter()
            .map(|part| part.factor)
            .filter(move |factor| !self.changed[position].contains(factor))
    }

    fn need_for(&self, task: &Task, position: usize, needs: &[Need]) -> Need {
        let of_factor = |factor: &FactorId| {
            if task.logic().couples(*factor) { needs[factor.index()].max(Need::Passing) } else { needs[factor.index()] }
        };
        self.changed[position].iter().map(of_factor).max().unwrap_or(Need::Nothing)
    }

    fn note_needs(&self, task: &Task, position: usize, needs: &mut [Need]) {
        for (factor, relation) in task.relations(self.label(position)) {
            match (self.changed[position].contains(&factor), relation.sources().len() < task.factor(factor).size) {
                (true, true) => needs[factor.index()] = Need::Passing,
                (true, false) => needs[factor.index()] = Need::Nothing,
                (false, true) => needs[factor.index()] = Need::Reading,
                (false, false) => {}
            }
        }
    }

    /// Without the labels that have served only what the edit drops, or that lead past what it inserts.
    pub fn hints(&self, task: &Task, mut edit: Edit) -> Vec<Hint> {
        let (mut needs, mut hints) = (self.needs_at_the_end.clone(), Vec::with_capacity(self.labels.len() + 8));
        let divert = |need: &mut Need| *need = if *need == Need::Passing { Need::Detour } else { *need };
        edit.dropped.sort_unstable();
        edit.dropped.dedup();
        edit.inserted.sort_by_key(|&(position, _)| position);
        for position in (0..=self.labels.len()).rev() {
            if edit.dropped.pop_if(|own| *own == position).is_some() {
                self.read_at(task, position).for_each(|factor| divert(&mut needs[factor.index()]));
            } else if position < self.labels.len()
                && (self.is_idle[position]
                    || matches!(self.need_for(task, position, &needs), Need::Passing | Need::Reading))
            {
                self.note_needs(task, position, &mut needs);
                hints.push(Hint::Label(self.label(position)));
            }
            while let Some((_, hint)) = edit.inserted.pop_if(|own| own.0 == position) {
                if let Hint::Label(label) = hint {
                    for (factor, relation) in task.relations(label) {
                        let need = &mut needs[factor.index()];
                        *need = match (*need, relation.moves()) {
                            (_, true) => Need::Passing,
                            (Need::Passing | Need::Detour, _) => Need::Detour,
                            _ => Need::Reading,
                        };
                    }
                }
                hints.push(hint);
            }
        }
        hints.reverse();
        hints
    }
}
