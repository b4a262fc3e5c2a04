//! A plan that is being improved, with what edits want to know of it.

use super::rebuild::{Hint, Rebuilder};
use super::standing::Standing;
use crate::run::Time;
use crate::task::timing::Event;
use crate::task::{FactorId, Label, Lists, Path, Task};

/// What the labels after some position need of a factor.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    #[default]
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
    pub standing: Standing,
    pub makespan: Time,
    /// The position before which further labels have to come.
    pub end: usize,
    /// By position, whether it stays whatever the later labels need. It may gain, or serve nothing that the factors show.
    stays: Vec<bool>,
    /// For each position, what it needs in place of the labels after it.
    needs_of: Lists<(FactorId, Need)>,
    needs_at_the_end: Vec<Need>,
}

/// A longest chain of labels that wait for each other. It ends in the first that is late, or else in the last to end.
fn longest_chain(path: &Path) -> impl Iterator<Item = usize> {
    let (timeline, overdue) = (path.timeline(), path.overdue_debts().iter().filter_map(|debt| debt.last).min());
    let placed = timeline.map_or(&[][..], |own| own.labels());
    let last = timeline
        .and_then(|own| own.first_late())
        .or(overdue)
        .or_else(|| placed.iter().position(|own| own.end == path.makespan()));
    std::iter::successors(last, |&own| placed[own].cause.map(|cause| cause as usize)).take(placed.len())
}

impl Draft {
    /// Of the rebuilder's path. The empty path has violated the constraints that are `owed`.
    pub fn new(task: &Task, Rebuilder { path, goals, ways, .. }: &Rebuilder, owed: &[usize]) -> Self {
        let (labels, standing) = (path.labels().to_vec(), Standing::new(path, owed));
        let is_basic = |factor: &FactorId| factor.index() < task.factor_count() && !task.is_derived(*factor);
        let (mut changed, mut needs_of) = (Lists::default(), Lists::default());
        for (position, &label) in labels.iter().enumerate() {
            changed.push(path.changes(position).iter().map(|change| change.0).filter(is_basic));
            // Another label stands in at another level of a counter.
            needs_of.push(task.relations(label).filter(|(id, _)| !ways.counters.includes(*id)).filter_map(
                |(id, relation)| match (
                    changed[position].binary_search(&id).is_ok(),
                    relation.sources().len() < task.factor(id).size,
                ) {
                    (true, true) => Some((id, Need::Passing)),
                    (true, false) => Some((id, Need::Nothing)),
                    (false, is_a_condition) => is_a_condition.then_some((id, Need::Reading)),
                },
            ));
        }
        let moves = (0..labels.len())
            .flat_map(|position| changed[position].iter().map(move |factor| (factor.index(), position)));
        let mut needs_at_the_end = vec![Need::Nothing; task.factor_count()];
        goals.iter().for_each(|goal| needs_at_the_end[goal.index()] = Need::Reading);
        let mut draft = Self {
            movers: Lists::new(task.factor_count(), moves),
            critical: longest_chain(path).chain(standing.culprits.iter().copied()).collect(),
            times: path.timeline().iter().flat_map(|own| own.labels()).map(|own| (own.start, own.end)).collect(),
            makespan: path.makespan(),
            end: labels.iter().position(|&label| path.event(label) == Event::Bookkeeping).unwrap_or(labels.len()),
            stays: vec![true; labels.len()],
            changed,
            standing,
            needs_of,
            needs_at_the_end,
            labels,
        };
        let mut needs = draft.needs_at_the_end.clone();
        for position in (0..draft.labels.len()).rev() {
            let is_coupled = draft.changed[position].iter().any(|&factor| task.logic().couples(factor));
            draft.stays[position] = is_coupled
                || draft.standing.gains.contains(position)
                || draft.need_for(position, &needs) == Need::Nothing;
            draft.note_needs(position, &mut needs);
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

    fn need_for(&self, position: usize, needs: &[Need]) -> Need {
        self.changed[position].iter().map(|factor| needs[factor.index()]).max().unwrap_or(Need::Nothing)
    }

    fn note_needs(&self, position: usize, needs: &mut [Need]) {
        self.needs_of[position].iter().for_each(|&(factor, need)| needs[factor.index()] = need);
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
                && (self.stays[position] || matches!(self.need_for(position, &needs), Need::Passing | Need::Reading))
            {
                self.note_needs(position, &mut needs);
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
