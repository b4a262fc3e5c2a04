//! Dead ends whose cause lies many subplans back.
//!
//! The relaxation uses nothing up, so it sees a lack only when the last piece is gone. The clause that explains such a
//! dead end lists the pieces. Either earlier subplans have spent them on goals that had other ways, or they have passed them by.

use super::path::Path;
use crate::analysis::{Exploration, UNREACHED};
use crate::task::{Fact, Task};

/// Fewer facts of a clause are more likely a local matter than a supply.
const FEWEST_PIECES: usize = 3;

pub(super) enum Lack {
    /// Since so many subplans, it has been used up.
    Spent(usize),
    /// It is to be gathered from the start.
    PassedBy,
}

pub(super) struct Supplies {
    /// How often a lack may still send the agenda back.
    returns_left: usize,
    has_gathered: bool,
    /// The facts that come before any goal.
    wanted: Vec<Fact>,
}

impl Supplies {
    pub fn new(most_returns: usize) -> Self {
        Self { returns_left: most_returns, has_gathered: false, wanted: Vec::new() }
    }

    /// For a path that ends in a dead end, where `lost_count` goals are out of reach. The last subplan gets a second try first.
    pub fn find_lack(&mut self, task: &Task, path: &Path, clause: &[Fact], lost_count: usize) -> Option<Lack> {
        self.give_up_gathering();
        if self.returns_left == 0 || path.earlier_dead_ends() == 0 {
            return None;
        }
        let consumers = path.subplans_since_losing(clause);
        let lack = if consumers.len() < lost_count && self.start_gathering(task, clause, lost_count) {
            Lack::PassedBy
        } else {
            Lack::Spent(consumers.last().copied().filter(|_| consumers.len() >= FEWEST_PIECES)?)
        };
        self.returns_left -= 1;
        Some(lack)
    }

    /// Only once, and only if there is a piece for each lost goal. Returns whether it has.
    fn start_gathering(&mut self, task: &Task, clause: &[Fact], lost_count: usize) -> bool {
        if self.has_gathered || lost_count < FEWEST_PIECES {
            return false;
        }
        let pieces = Vec::from_iter(clause.iter().copied().filter(|&fact| can_be_kept(task, fact)));
        self.has_gathered = pieces.len() >= lost_count;
        if self.has_gathered {
            self.wanted = pieces;
        }
        self.has_gathered
    }

    pub fn is_gathering(&self) -> bool {
        !self.wanted.is_empty()
    }

    pub fn give_up_gathering(&mut self) {
        self.wanted.clear();
    }

    /// The nearest facts that are still to be gathered, ascending, with their distance.
    pub fn nearest(&mut self, distances: &Exploration) -> Option<(Vec<Fact>, u32)> {
        let distance = |fact: &Fact| distances.facts[fact.index()];
        self.wanted.retain(|fact| (1..UNREACHED).contains(&distance(fact)));
        let least = self.wanted.iter().map(distance).min()?;
        Some((self.wanted.iter().copied().filter(|fact| distance(fact) == least).collect(), least))
    }
}

/// Whether no label takes the fact away, and no goal minds it.
fn can_be_kept(task: &Task, fact: Fact) -> bool {
    let (id, state) = task.locate(fact);
    let factor = task.factor(id);
    let is_left = || factor.groups.iter().any(|group| group.relation.from(state).iter().any(|t| !t.is_loop()));
    !factor.restricts_goal() && !task.is_derived(id) && !is_left()
}
