//! The states where legs have ended, as a tree. A stop keeps only what its leg changed.

use super::lanes::{Key, Lane, Lanes};
use crate::solve::problem::Found;
use crate::task::{State, Task};
use fixedbitset::FixedBitSet;

pub(super) struct Stop {
    pub parent: Option<usize>,
    /// From the parent. Its end has only the facts that changed.
    pub leg: Found,
    /// The lane whose turn it was.
    pub origin: Lane,
    /// Of all legs so far.
    pub cost: u64,
    pub depth: usize,
    pub open_goals: usize,
    /// The landmarks that no leg so far has passed.
    pub landmarks_ahead: usize,
    /// The parent's, until the stop is looked at.
    pub estimate: Estimate,
    pub is_looked_at: bool,
    /// Whether legs from here are no longer wanted: narrow ones, and wide ones.
    pub is_done: [bool; 2],
}

/// What a relaxed plan tells.
#[derive(Clone, Copy, Default)]
pub(super) struct Estimate {
    pub distance: usize,
    pub doomed_goals: usize,
}

impl Stop {
    /// Novelty is judged among the stops of one class.
    pub fn class(&self) -> (usize, usize) {
        (self.open_goals, self.landmarks_ahead)
    }

    /// Its place in a lane that goes by estimates alone.
    pub fn key(&self, lane: Lane) -> Option<Key> {
        match lane {
            Lane::Nearest | Lane::Wide => Some([self.estimate.distance, self.open_goals, 0]),
            Lane::Milestones => Some([self.milestones_ahead(), self.estimate.distance, self.open_goals]),
            Lane::Novel | Lane::Varied => None,
        }
    }

    pub fn line_up(&self, lanes: &mut Lanes, which: &[Lane], number: usize) {
        which.iter().for_each(|&lane| lanes.push(lane, self.key(lane).expect("the lane goes by estimates"), number));
    }

    pub fn milestones_ahead(&self) -> usize {
        self.open_goals + self.estimate.doomed_goals + self.landmarks_ahead
    }
}

/// The legs from the start to a stop.
pub(super) fn way_to(stops: &[Stop], number: usize) -> Vec<&Found> {
    let back = std::iter::successors(Some(&stops[number]), |stop| stop.parent.map(|parent| &stops[parent]));
    let mut legs: Vec<&Found> = back.map(|stop| &stop.leg).collect();
    legs.reverse();
    legs
}

/// A state with the landmarks that the way to it has not passed.
#[derive(Clone)]
pub(super) struct Position {
    pub state: Vec<State>,
    pub landmarks: FixedBitSet,
}

impl Position {
    pub fn after(&self, task: &Task, legs: &[&Found]) -> Self {
        let Self { mut state, mut landmarks } = self.clone();
        task.assign(&mut state, legs.iter().flat_map(|leg| &leg.end).copied());
        for leg in legs {
            leg.end.iter().for_each(|fact| landmarks.remove(fact.index()));
            for (factor, relation) in leg.labels.iter().flat_map(|&label| task.relations(label)) {
                for side in [relation.sources(), relation.targets()] {
                    if let &[passed] = side {
                        landmarks.remove(task.fact(factor, passed).index());
                    }
                }
            }
        }
        Self { state, landmarks }
    }
}
