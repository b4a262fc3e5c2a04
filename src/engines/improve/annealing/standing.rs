//! How a path stands with the preferences.

use crate::task::{Automaton, Lists, Path, Preferences, Signal};
use fixedbitset::FixedBitSet;

/// All is empty for a task without any.
#[derive(Default)]
pub(super) struct Standing {
    /// The constraints that the metric wants otherwise, each with the position of the label that has made it so.
    pub violated: Vec<(usize, Option<usize>)>,
    pub is_violated: FixedBitSet,
    /// For each position, the constraints that it meets for good.
    pub met: Lists<usize>,
    /// The positions that lower the penalty, and those that violate something or pay a toll.
    pub gains: FixedBitSet,
    pub culprits: Vec<usize>,
}

impl Standing {
    /// The empty path has violated the constraints that are `owed`.
    pub fn new(path: &Path, owed: &[usize]) -> Self {
        let Some(tracker) = path.tracker() else {
            return Self { met: Lists::new(path.len(), std::iter::empty()), ..Self::default() };
        };
        let count = tracker.preferences.constraints.len();
        let (mut violated, mut met, mut is_seen) = (Vec::new(), Vec::new(), FixedBitSet::with_capacity(count));
        let turned = tracker.turns().iter().rev().map(|turn| (turn.constraint as usize, Some(turn)));
        for (constraint, turn) in
            turned.chain(owed.iter().map(|&own| (own, None))).filter(|&(own, _)| !is_seen.put(own))
        {
            if tracker.is_amiss(constraint) {
                violated.push((constraint, turn.map(|own| own.position as usize)));
            } else if let Some(turn) = turn.filter(|own| !own.from.accepts()) {
                met.push((turn.position as usize, constraint));
            }
        }
        violated.extend(path.overdue_debts().iter().map(|debt| (debt.constraint, debt.last.or(debt.first))));
        let change = |position: usize| tracker.penalty_before(position + 1).cmp(&tracker.penalty_before(position));
        let pays = |&position: &usize| {
            change(position).is_gt() && !tracker.preferences.tolls_of(path.labels()[position]).is_empty()
        };
        Self {
            is_violated: violated.iter().map(|own| own.0).collect(),
            met: Lists::new(path.len(), met.into_iter()),
            gains: (0..path.len()).filter(|&position| change(position).is_lt()).collect(),
            culprits: violated.iter().filter_map(|own| own.1).chain((0..path.len()).filter(pays)).collect(),
            violated,
        }
    }

    pub fn met_constraints(&self) -> impl Iterator<Item = usize> {
        (0..self.met.count()).flat_map(|position| &self.met[position]).copied()
    }
}

/// The formula that would mend a violated constraint, if it held at the right time.
pub(super) fn remedy(preferences: &Preferences, constraint: usize) -> Option<Signal> {
    let (own, is_wanted) =
        (&preferences.constraints[constraint], preferences.stake_in(constraint).is_none_or(|stake| stake.is_wanted));
    match (own.automaton, is_wanted) {
        (Automaton::AtEnd | Automaton::Sometime, true) => Some(own.formulas[0]),
        (Automaton::SometimeBefore | Automaton::SometimeAfter, true) => Some(own.formulas[1]),
        (Automaton::Always | Automaton::AtMostOnce, true) | (Automaton::Sometime, false) => None,
        (Automaton::AtEnd | Automaton::Always, false) => Some(!own.formulas[0]),
        (_, false) => Some(own.formulas[0]),
    }
}
