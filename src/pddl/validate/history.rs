//! What is asked of a plan file, and what its steps have done.

use super::step::Outcome;
use crate::pddl::lifted::{Action, Object};
use crate::run::{Number, Time, USUAL_GAP};

#[derive(Clone, Copy)]
pub(crate) struct Terms {
    /// With it the hard constraints.
    pub needs_goal: bool,
    /// In a timed plan, events that are so far apart are not simultaneous.
    pub gap: Time,
}

impl Terms {
    pub const USUAL: Self = Self { needs_goal: true, gap: USUAL_GAP };
}

/// A step as one reading has taken it; or an event of a timed plan.
pub(super) struct Entry<'a> {
    pub before: Option<usize>,
    pub action: &'a Action<'a>,
    pub arguments: Vec<Object>,
    pub outcome: Outcome,
    /// In a timed plan its time, and the position of its step. Those of timed literals come after all steps.
    pub moment: Option<(Number, usize)>,
}

/// The steps that all readings have taken.
#[derive(Default)]
pub(super) struct History<'a> {
    entries: Vec<Entry<'a>>,
    /// The last entry of the reading that the verdict is about.
    pub last: Option<usize>,
}

impl<'a> History<'a> {
    pub fn add(&mut self, entry: Entry<'a>) {
        self.last = Some(self.entries.len());
        self.entries.push(entry);
    }

    /// Of the reading that the verdict is about.
    pub fn steps(&self) -> Vec<&Entry<'a>> {
        let backward = std::iter::successors(self.last, |&entry| self.entries[entry].before);
        let mut steps = Vec::from_iter(backward.map(|entry| &self.entries[entry]));
        steps.reverse();
        steps
    }
}
