//! The random changes that the search tries. Most start from a label that the makespan waits for.

use super::draft::{Draft, Edit};
use super::rebuild::Hint;
use crate::task::{FactorId, Task};
use fastrand::Rng;

#[derive(Clone, Copy, Debug)]
pub(super) enum Kind {
    /// All moves of one factor between two labels that read it, or of a few such factors.
    Errands,
    /// A label goes to where another needs the same.
    Joining,
    Shift,
    Drop,
    /// All from some position on is planned anew.
    Suffix,
}

/// Each with its share of the work.
pub(super) const KINDS: [(Kind, u64); 5] =
    [(Kind::Errands, 10), (Kind::Joining, 3), (Kind::Shift, 4), (Kind::Drop, 2), (Kind::Suffix, 2)];

pub(super) struct Editor<'e> {
    pub task: &'e Task,
    pub draft: &'e Draft,
    pub goals: &'e [FactorId],
    pub random: &'e mut Rng,
}

impl Editor<'_> {
    /// Nothing if it has come upon a label that it has no such edit for.
    pub fn edit(&mut self, kind: Kind) -> Option<Edit> {
        let (draft, position) = (self.draft, self.position());
        match kind {
            Kind::Errands => self.errands(position),
            Kind::Joining => {
                let factor = self.random.choice(Vec::from_iter(draft.read_at(self.task, position)))?;
                let relation_at = |own: usize| self.task.relation_in(draft.label(own), factor);
                let alike = self.room_of(position).filter(|&own| {
                    own != position && own < draft.labels.len() && relation_at(own) == relation_at(position)
                });
                let other = self.random.choice(Vec::from_iter(alike))?;
                self.shift(position, other + usize::from(other < position))
            }
            Kind::Shift => {
                let room = self.room_of(position);
                let reach = 1 << self.random.u32(1..=draft.labels.len().ilog2() + 1);
                let target = self
                    .random
                    .usize(position.saturating_sub(reach).max(*room.start())..=(position + reach).min(*room.end()));
                self.shift(position, target)
            }
            Kind::Drop => Some(Edit { dropped: vec![self.random.usize(..draft.labels.len())], ..Edit::default() }),
            Kind::Suffix => {
                let count = 1 + self.random.usize(..draft.labels.len()).min(self.random.usize(..draft.labels.len()));
                Some(self.suffix(draft.labels.len() - count))
            }
        }
    }

    /// The goals come in about the order in which the draft reaches them.
    pub fn suffix(&mut self, first: usize) -> Edit {
        let (draft, length) = (self.draft, self.draft.labels.len());
        let last_moves = self.goals.iter().filter_map(|&goal| Some((*draft.movers[goal.index()].last()?, goal)));
        let closing = self.task.timing().and_then(|timing| timing.closing);
        let mut lost =
            Vec::from_iter(last_moves.filter(|&(position, goal)| position >= first && Some(goal) != closing));
        let spread = if self.random.bool() { 0 } else { length - first };
        lost.sort_by_cached_key(|&(position, _)| position + self.random.usize(..=spread));
        Edit {
            dropped: (first..length).collect(),
            inserted: lost.into_iter().map(|(_, goal)| (length, Hint::Goal(goal))).collect(),
        }
    }

    /// How often the draft moves the rarest factor that this label does. An agent's moves are many, and follow from the others.
    fn rarest_at(&self, position: usize) -> Option<(usize, FactorId)> {
        self.draft.changed[position].iter().map(|&factor| (self.draft.movers[factor.index()].len(), factor)).min()
    }

    fn position(&mut self) -> usize {
        let Draft { critical, labels, .. } = self.draft;
        let is_critical = !critical.is_empty() && self.random.u8(..3) > 0;
        let drawn = [(); 2].map(|()| {
            if is_critical { critical[self.random.usize(..critical.len())] } else { self.random.usize(..labels.len()) }
        });
        drawn.into_iter().min_by_key(|&own| self.rarest_at(own).map(|(count, _)| count)).expect("two are drawn")
    }

    /// The positions that a label can go to without passing another move of its rarest factor.
    fn room_of(&self, position: usize) -> std::ops::RangeInclusive<usize> {
        let movers = self.rarest_at(position).map_or(&[][..], |(_, factor)| &self.draft.movers[factor.index()]);
        let (before, after) = (movers.iter().rfind(|&&own| own < position), movers.iter().find(|&&own| own > position));
        before.map_or(0, |own| own + 1)..=after.copied().unwrap_or(self.draft.labels.len())
    }

    /// The moves of its rarest factor that it would pass go along.
    fn shift(&self, position: usize, target: usize) -> Option<Edit> {
        let movers = self.rarest_at(position).map_or(&[][..], |(_, factor)| &self.draft.movers[factor.index()]);
        let passed = movers
            .iter()
            .copied()
            .filter(|&own| own != position && (target.min(position)..target.max(position)).contains(&own));
        let mut dropped = Vec::from_iter(passed.chain([position]));
        dropped.sort_unstable();
        let inserted = dropped.iter().map(|&own| (target, Hint::Label(self.draft.label(own)))).collect();
        (target != position && target != position + 1).then_some(Edit { dropped, inserted })
    }

    fn errands(&mut self, mut position: usize) -> Option<Edit> {
        let (mut edit, length) = (Edit::default(), self.draft.labels.len());
        loop {
            let factor = match self.random.u8(..5) {
                0 => *self.random.choice(&self.draft.changed[position])?,
                _ => self.rarest_at(position)?.1,
            };
            let has_a_goal = self.goals.contains(&factor);
            let (is_whole, reads) = (has_a_goal && self.random.u8(..4) > 0, |own: &usize| {
                self.draft.read_at(self.task, *own).any(|read| read == factor)
            });
            let first = (0..position).rfind(reads).filter(|_| !is_whole).unwrap_or(0);
            let end = (position..length).find(reads).filter(|_| !is_whole);
            let movers = self.draft.movers[factor.index()].iter().copied();
            edit.dropped.extend(movers.filter(|own| (first..end.unwrap_or(length)).contains(own)));
            if has_a_goal && end.is_none() {
                let target = match self.random.u8(..4) {
                    0 => length,
                    1 => position,
                    _ => self.random.usize(first..=length),
                };
                edit.inserted.push((target, Hint::Goal(factor)));
            }
            if self.random.u8(..3) > 0 {
                return Some(edit);
            }
            position = self.position();
        }
    }
}
