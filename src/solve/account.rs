//! Work, of which a part is given back where it has led to progress. So shares of the time follow progress.

use super::strategy::Work;

#[derive(Default)]
pub(super) struct Account {
    /// What is paid for good.
    settled: Work,
    /// What was spent since the last reward or setback.
    open: Work,
    pub work: Work,
}

impl Account {
    pub fn charge(&mut self, work: Work) {
        self.open += work;
        self.work += work;
    }

    /// Only one part in `discount` of the open work is paid.
    pub fn reward(&mut self, discount: Work) {
        self.settled += std::mem::take(&mut self.open) / discount;
    }

    pub fn pay_in_full(&mut self) {
        self.reward(1);
    }

    pub fn total(&self) -> Work {
        self.settled + self.open
    }
}
