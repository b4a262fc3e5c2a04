//! The values that each numeric variable can have, going by the conditions on it alone.

use super::usage::Usages;
use crate::run::{Monitor, Number, Result};
use crate::task::{Numbers, Task, Variable, sorted_set};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use std::ops::RangeInclusive;

pub(crate) type Interval = RangeInclusive<Number>;

/// Variables that feed each other can grow by a few values a round. All rounds together may take as long as this many full ones.
const FULL_ROUNDS: usize = 4;

/// How large the factors may be.
#[derive(Clone, Copy)]
pub(crate) struct Room {
    /// Of one.
    pub values: usize,
    pub transitions: usize,
    /// The cases and rules that it takes where one update or comparison reads several variables.
    pub cases: usize,
}

impl Room {
    pub const FOR_A_SEARCH: Self = Self { values: 300, transitions: 300_000, cases: 2000 };
    pub const FOR_A_FILE: Self = Self { values: 10_000, transitions: 4_000_000, cases: 500_000 };
}

/// A variable that does not fit.
pub(super) struct TooLarge(pub Variable);

/// For each variable its values, ascending; none unless a comparison depends on it. Values outside the `intervals` are left out.
pub(super) fn ranges(
    task: &Task,
    usages: &Usages,
    intervals: Option<&[Interval]>,
    room: Room,
    monitor: &Monitor,
) -> Result<std::result::Result<Vec<Vec<Number>>, TooLarge>> {
    let (numbers, start): (&Numbers, _) = (task.numbers().expect("it has usages"), task.initial_state());
    let initial = |(variable, is_compared): (Variable, bool)| is_compared.then(|| numbers.value(variable, &start));
    let mut values: Vec<IndexSet<Number, FxBuildHasher>> =
        numbers.are_compared().into_iter().enumerate().map(|own| initial(own).into_iter().collect()).collect();
    let (mut has_grown, mut left) = (true, FULL_ROUNDS * room.transitions);
    while std::mem::take(&mut has_grown) {
        let (mut transitions, mut cases) = (0, 0usize);
        for (variable, own) in usages.iter().enumerate() {
            let is_allowed = |value: &Number| intervals.is_none_or(|all| all[variable].contains(value));
            for usage in own.keys() {
                cases = cases.saturating_add(
                    usage.situation_count(variable, numbers, |read| values[read].len()).saturating_sub(1),
                );
                if values[variable].is_empty() {
                    break;
                } else if cases > room.cases {
                    return Ok(Err(TooLarge(variable)));
                }
                for situation in usage.situations(variable, numbers, |read| values[read].len()) {
                    let mut next = 0;
                    while let Some(value) = values[variable].get_index(next) {
                        let after = usage
                            .successor((variable, value), &situation, numbers, |read, at| values[read][at].clone());
                        let after = after.filter(is_allowed);
                        let fits = after.as_ref().is_none_or(|after| numbers.can_hold(variable, after));
                        has_grown |= after.is_some_and(|after| values[variable].insert(after));
                        (next, transitions, left) = (next + 1, transitions + 1, left - 1);
                        if !fits || values[variable].len() > room.values || transitions > room.transitions || left == 0
                        {
                            return Ok(Err(TooLarge(variable)));
                        }
                        monitor.spend(16)?;
                    }
                }
            }
        }
    }
    Ok(Ok(values.into_iter().map(sorted_set).collect()))
}
