//! The random changes that the search tries. With time, most start from a label that the makespan waits for.

use super::draft::{Draft, Edit};
use super::rebuild::Hint;
use super::standing::{Standing, remedy};
use super::ways::Ways;
use crate::task::{Automaton, FactorId, Task};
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
    /// What a violated preference asks for is brought about.
    Pursuit,
    /// The same where the draft passes by anyway.
    InPassing,
    /// Another label takes a factor on from the same state.
    Replacement,
}

/// Each with its share of the work: without preferences, and with them.
pub(super) const KINDS: [(Kind, [u64; 2]); 8] = [
    (Kind::Errands, [10, 6]),
    (Kind::Joining, [3, 1]),
    (Kind::Shift, [4, 2]),
    (Kind::Drop, [2, 3]),
    (Kind::Suffix, [2, 2]),
    (Kind::Pursuit, [0, 8]),
    (Kind::InPassing, [0, 4]),
    (Kind::Replacement, [0, 4]),
];

/// That a label takes those along that balance it on counters.
const CHANCE_OF_BALANCE: f64 = 0.6;
/// That a pursuit takes the place of something else, and that it goes on to one more preference.
const CHANCE_OF_EXCHANGE: f64 = 0.5;
const CHANCE_OF_MORE: f64 = 0.4;

pub(super) struct Editor<'e> {
    pub ways: &'e Ways<'e>,
    pub task: &'e Task,
    pub draft: &'e Draft,
    pub goals: &'e [FactorId],
    pub random: &'e mut Rng,
}

impl Editor<'_> {
    /// Nothing if it has come upon a label that it has no such edit for.
    pub fn edit(&mut self, kind: Kind) -> Option<Edit> {
        if matches!(kind, Kind::Pursuit) || self.draft.labels.is_empty() {
            return self.pursuit();
        }
        let (draft, position) = (self.draft, self.position());
        match kind {
            Kind::Pursuit => None,
            Kind::InPassing => self.in_passing(),
            Kind::Replacement => self.replacement(position),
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
            Kind::Drop => Some(Edit { dropped: self.dropping(), ..Edit::default() }),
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
        let lost = last_moves.filter(|&(position, goal)| position >= first && Some(goal) != closing);
        let mut lost = Vec::from_iter(lost.map(|(position, goal)| (position, Hint::Goal(goal))));
        lost.extend((first..length).filter_map(|position| Some((position, self.met_at(position)?))));
        lost.sort_by_key(|&(position, _)| position * usize::from(self.task.preferences().is_some()));
        let spread = if self.random.bool() { 0 } else { length - first };
        lost.sort_by_cached_key(|&(position, _)| position + self.random.usize(..=spread));
        Edit {
            dropped: (first..length).collect(),
            inserted: lost.into_iter().map(|(_, hint)| (length, hint)).collect(),
        }
    }

    /// With the labels that have put on its counters what it takes off, or the reverse; and so on from those.
    fn balanced(&self, position: usize) -> Vec<usize> {
        let (draft, counters, mut all) = (self.draft, &self.ways.counters, vec![position]);
        let mut pending = vec![(position, None)];
        while let Some((own, reached_by)) = pending.pop() {
            for &factor in
                draft.changed[own].iter().filter(|&&factor| counters.includes(factor) && Some(factor) != reached_by)
            {
                let direction = |position: usize| counters.direction(draft.label(position), factor);
                let opposite = draft.movers[factor.index()]
                    .iter()
                    .filter(|&&other| direction(other) != direction(own) && !all.contains(&other));
                if let Some(&other) = opposite.min_by_key(|other| other.abs_diff(own)) {
                    all.push(other);
                    pending.push((other, Some(factor)));
                }
            }
        }
        all
    }

    fn dropping(&mut self) -> Vec<usize> {
        let position = if self.task.preferences().is_some() && self.random.bool() {
            self.position()
        } else {
            self.random.usize(..self.draft.labels.len())
        };
        if self.random.f64() < CHANCE_OF_BALANCE { self.balanced(position) } else { vec![position] }
    }

    /// What the label at `position` has met is to be met anew.
    fn met_at(&mut self, position: usize) -> Option<Hint> {
        let constraint = *self.random.choice(&self.draft.standing.met[position])?;
        remedy(self.task.preferences()?, constraint).map(Hint::Formula)
    }

    fn pursuit(&mut self) -> Option<Edit> {
        let (Draft { standing: Standing { violated, .. }, labels, end, .. }, preferences, mut edit) =
            (self.draft, self.task.preferences()?, Edit::default());
        if !labels.is_empty() && self.random.f64() < CHANCE_OF_EXCHANGE {
            edit.dropped = self.dropping();
        }
        loop {
            let drawn = [self.random.choice(violated)?, self.random.choice(violated)?];
            let &(constraint, culprit) = drawn
                .into_iter()
                .max_by_key(|own| preferences.stake_in(own.0).map_or(u64::MAX, |stake| stake.weight))?;
            let own = &preferences.constraints[constraint];
            let target = match (culprit, self.random.u8(..3)) {
                (Some(culprit), 0) if own.automaton == Automaton::SometimeBefore => culprit,
                (Some(culprit), _) if own.automaton == Automaton::SometimeBefore || own.time_limit.is_some() => {
                    self.random.usize(..=culprit)
                }
                (_, 0) => *end,
                (Some(culprit), _) => self.random.usize((culprit + 1).min(*end)..=*end),
                (None, _) => self.random.usize(..=*end),
            };
            match remedy(preferences, constraint) {
                Some(formula) => edit.inserted.push((target, Hint::Formula(formula))),
                None => edit.dropped.extend(culprit),
            }
            if self.random.f64() >= CHANCE_OF_MORE {
                return Some(edit);
            }
        }
    }

    fn in_passing(&mut self) -> Option<Edit> {
        let mut edit = self.pursuit()?;
        for (target, hint) in std::mem::take(&mut edit.inserted) {
            let Hint::Formula(formula) = hint else { continue };
            edit.inserted
                .extend([(self.random.usize(..=target / 2), Hint::InPassing(formula)), (self.draft.end, hint)]);
        }
        Some(edit)
    }

    fn replacement(&mut self, position: usize) -> Option<Edit> {
        let factor = if self.random.bool() {
            self.rarest_at(position)?.1
        } else {
            *self.random.choice(&self.draft.changed[position])?
        };
        let source = *self.random.choice(self.task.relation_in(self.draft.label(position), factor)?.sources())?;
        let &(group, _) = self.random.choice(self.ways.exits(factor, source))?;
        let label = *self.random.choice(self.ways.actions_of(factor, group))?;
        Some(Edit { dropped: vec![position], inserted: vec![(position, Hint::Take(label))] })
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
            let is_preferred = self.task.preferences().is_some_and(|own| own.reads(factor));
            let (is_whole, reads) = ((has_a_goal || is_preferred) && self.random.u8(..4) > 0, |own: &usize| {
                self.draft.read_at(self.task, *own).any(|read| read == factor)
            });
            let first = (0..position).rfind(reads).filter(|_| !is_whole).unwrap_or(0);
            let end = (position..length).find(reads).filter(|_| !is_whole);
            let movers = self.draft.movers[factor.index()].iter().copied();
            let dropped = Vec::from_iter(movers.filter(|own| (first..end.unwrap_or(length)).contains(own)));
            let mut lost = Vec::from_iter(dropped.iter().filter_map(|&own| self.met_at(own)));
            lost.retain(|_| self.random.u8(..5) > 0);
            lost.extend((has_a_goal && end.is_none()).then_some(Hint::Goal(factor)));
            edit.dropped.extend(dropped);
            if !lost.is_empty() {
                let target = match self.random.u8(..4) {
                    0 => length,
                    1 => position,
                    _ => self.random.usize(first..=length),
                };
                edit.inserted.extend(lost.into_iter().map(|hint| (target, hint)));
            }
            if self.random.u8(..3) > 0 {
                return Some(edit);
            }
            position = self.position();
        }
    }
}
