//! How often the agenda looks at the whole task.
//!
//! Dead ends and premature goals show only in a relaxed exploration of everything. In a large task that costs far more
//! than an easy subplan. So while all goes well, ever more subplans in a row look only as far as the nearest goal. If the next
//! check then finds trouble, those subplans are done again with a check after each.

use crate::engines::plan::subplans::Context;

/// The subplans without a check are at most this fraction of those since the last trouble.
const CALM_FRACTION: usize = 2;

pub(super) struct Checks {
    /// The most subplans in a row without a check.
    longest_gap: usize,
    /// The subplans since the last check, and since the last trouble.
    unchecked: usize,
    calm: usize,
    /// So many subplans after any trouble get a check each. It grows whenever subplans have to be done again.
    wary: usize,
    is_requested: bool,
}

impl Checks {
    pub fn new(context: &Context) -> Self {
        let levers = context.levers();
        let longest_gap = if context.graph.size() < levers.large_task { 0 } else { levers.unchecked_subplans };
        Self { longest_gap, unchecked: 0, calm: 0, wary: 0, is_requested: false }
    }

    pub fn is_due(&self) -> bool {
        self.is_requested
            || self.unchecked > self.longest_gap.min(self.calm.saturating_sub(self.wary) / CALM_FRACTION)
            || self.unchecked == 0
    }

    pub fn request(&mut self) {
        self.is_requested = true;
    }

    pub fn note_subplan(&mut self) {
        self.unchecked += 1;
    }

    pub fn note_passed(&mut self) {
        self.calm += std::mem::take(&mut self.unchecked);
        self.is_requested = false;
    }

    /// Returns the subplans since the last check, if any may be at fault and not just the last.
    pub fn note_trouble(&mut self) -> Option<usize> {
        let subplans = std::mem::take(&mut self.unchecked);
        self.calm = 0;
        if subplans > 1 {
            self.wary = subplans.max(2 * self.wary);
        }
        (subplans > 1).then_some(subplans)
    }
}
