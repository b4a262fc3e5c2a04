//! A plan that is being improved, with what edits want to know of it.

use super::counters::Counters;
use super::rebuild::Hint;
use crate::run::Time;
use crate::task::{FactorId, Label, Lists, Path, Task};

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
pub labels: Vec<Label>,
/// Of each, the start and the end. Empty without time.
pub times: Vec<(Time, Time)>,
    /// For each position the basic factors that it changes, and for each factor the positions that change it.
    pub changed: Lists<FactorId>,
    pub movers: Lists<usize>,
/// The positions of a longest chain of labels that wait for each other, and of the labels that violate preferences.
pub critical: Vec<usize>,
/// The constraints that the metric wants otherwise, each with the position of the label that has made it so.
pub violated: Vec<(usize, Option<usize>)>,
/// For each position, the constraints that it meets for good.
pub met: Lists<usize>,
/// By position, whether it lowers the penalty.
gains: Vec<bool>,
/// By factor, whether it is a counter.
is_a_counter: Vec<bool>,
    pub makespan: Time,
    /// By position, whether it serves nothing that the factors show. It may still change numbers that matter.
    is_idle: Vec<bool>,
    needs_at_the_end: Vec<Need>,
}

impl Draft {
/// The empty path has violated the constraints that are `owed`.
pub fn new(task: &Task, path: &Path, goals: &[FactorId], counters: &Counters, owed: &[usize]) -> Self {
let (labels, makespan) = (path.labels().to_vec(), path.makespan());
let placed = path.timeline().map_or(&[][..], |timeline| timeline.labels());
let (violated, met) = standing(path, owed);
        let is_basic = |factor: &FactorId| factor.index() < task.factor_count() && !task.is_derived(*factor);
        let changes = (0..labels.len()).flat_map(|own| {
            path.changes(own).iter().map(|change| change.0).filter(is_basic).map(move |factor| (own, factor))
        });
        let overdue = path.overdue_debts().iter().filter_map(|debt| debt.last);
let last = path.timeline().and_then(|own| own.first_late()).or(overdue.min()).or_else(|| placed.iter().position(|own| own.end == makespan));
let critical = std::iter::successors(last, |&own| placed[own].cause.map(|cause| cause as usize)).take(labels.len());
let has_a_toll = |position: usize| task.preferences().is_some_and(|own| !own.tolls_of(labels[position]).is_empty());
let pays = |&position: &usize| has_a_toll(position) && path.tracker().is_some_and(|own| own.penalty_before(position + 1) > own.penalty_before(position));
let critical = critical.chain(violated.iter().filter_map(|own| own.1)).chain((0..labels.len()).filter(pays));
let gains = |position| path.tracker().is_some_and(|own| own.penalty_before(position + 1) < own.penalty_before(position));
let mut needs_at_the_end = vec![Need::Nothing; task.factor_count()];
        goals.iter().for_each(|goal| needs_at_the_end[goal.index()] = Need::Reading);
        let mut draft = Self {
            changed: Lists::new(labels.len(), changes.clone()),
            movers: Lists::new(task.factor_count(), changes.map(|(position, factor)| (factor.index(), position))),
critical: critical.collect(),
times: placed.iter().map(|own| (own.start, own.end)).collect(),
violated,
met: Lists::new(labels.len(), met.into_iter()),
gains: (0..labels.len()).map(gains).collect(),
is_a_counter: FactorId::all(task.factor_count()).map(|factor| counters.includes(factor)).collect(),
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
self.labels[position]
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
if self.gains[position] { Need::Reading } else { self.changed[position].iter().map(of_factor).max().unwrap_or(Need::Nothing) }
    }

    fn note_needs(&self, task: &Task, position: usize, needs: &mut [Need]) {
// Another label stands in at another level of a counter.
for (factor, relation) in task.relations(self.label(position)).filter(|(factor, _)| !self.is_a_counter[factor.index()]) {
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
if let Hint::Label(label) | Hint::Take(label) = hint {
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

/// As [`Draft::violated`], and the entries of [`Draft::met`].
fn standing(path: &Path, owed: &[usize]) -> (Vec<(usize, Option<usize>)>, Vec<(usize, usize)>) {
    let Some(tracker) = path.tracker() else { return Default::default() };
    let (mut violated, mut met, mut is_seen) = (Vec::new(), Vec::new(), fixedbitset::FixedBitSet::with_capacity(tracker.preferences.constraints.len()));
    let turned = tracker.turns().iter().rev().map(|turn| (turn.constraint as usize, Some(turn)));
    for (constraint, turn) in turned.chain(owed.iter().map(|&own| (own, None))).filter(|&(own, _)| !is_seen.put(own)) {
        if tracker.is_amiss(constraint) {
            violated.push((constraint, turn.map(|own| own.position as usize)));
        } else if let Some(turn) = turn.filter(|own| !own.from.accepts()) {
            met.push((turn.position as usize, constraint));
        }
    }
    violated.extend(path.overdue_debts().iter().map(|debt| (debt.constraint, debt.last.or(debt.first))));
    (violated, met)
}
