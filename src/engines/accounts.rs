//! Turns by shares, for engines, open lists and kinds of windows alike: whoever has been charged the least work for its share is next. Work that has led to progress is charged only
//! in part, so time goes to where it pays.

use crate::run::Work;

/// One who waits for a turn.
pub(crate) struct Contender<T> {
    pub id: T,
    pub charged: Work,
    /// At least 1.
    pub share: u64,
}

/// The first of those that were charged the least for their shares.
pub(crate) fn furthest_behind<T>(candidates: impl Iterator<Item = Contender<T>>) -> Option<T> {
    candidates.min_by_key(|candidate| candidate.charged / candidate.share).map(|candidate| candidate.id)
}

/// The work that a candidate has done, and the part that it is charged for.
#[derive(Default)]
pub(crate) struct Account {
    work: Work,
    /// Charged for good.
    settled: Work,
    /// Done since the last progress or failure, and charged in full for now.
    open: Work,
}

impl Account {
    pub fn charge(&mut self, work: Work) {
        self.work += work;
        self.open += work;
    }

    /// After progress: only one part in `discount` of the open work stays charged.
    pub fn reward(&mut self, discount: Work) {
        self.settled += std::mem::take(&mut self.open) / discount;
    }

    /// After a failure: no later reward reaches back to the work so far.
    pub fn settle(&mut self) {
        self.reward(1);
    }

    /// Takes back so much of the open work, or all of it.
    pub fn refund(&mut self, work: Work) {
        self.open = self.open.saturating_sub(work);
    }

    pub fn charged(&self) -> Work {
        self.settled + self.open
    }

    pub fn work(&self) -> Work {
        self.work
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn turns_follow_the_shares_and_progress_earns_more() {
        let turns = |discount: Work| {
            let mut accounts = [Account::default(), Account::default()];
            for _ in 0..400 {
                let candidates = (0..2).map(|id| Contender { id, charged: accounts[id].charged(), share: [3, 1][id] });
                let next = furthest_behind(candidates).unwrap();
                accounts[next].charge(30);
                accounts[1].reward(discount);
            }
            accounts.map(|account| account.work() / 30)
        };
        assert_eq!(turns(1), [300, 100]);
        assert_eq!(turns(3), [200, 200]);
    }
}
