//! What the steps of a valid plan read and write, and the order that follows from that.

use super::sorted_set;
use crate::run::{Error, Result};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

/// Each step keeps a bit for each earlier one.
const MAX_STEPS: usize = 20_000;

/// Two uses of one thing keep their order, unless both read or both increase it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Use {
    Reads,
    Increases,
    Writes,
}

#[derive(Default)]
pub(crate) struct CourseStep {
    pub action: String,
    /// Its start and end, in a timed plan.
    pub times: Option<(f64, f64)>,
    /// Those that may be doing it.
    pub agents: Vec<String>,
}

pub(crate) struct NumberChange {
    /// Nothing for a timed fluent.
    pub step: Option<usize>,
    pub time: Option<f64>,
    pub is_increase: bool,
    pub amount: f64,
}

pub(crate) struct CourseOfANumber {
    pub function: String,
    pub arguments: String,
    pub start: Option<f64>,
    pub changes: Vec<NumberChange>,
}

#[derive(Default)]
pub(crate) struct Course {
    /// By their starts.
    pub steps: Vec<CourseStep>,
    /// In their order, each with its step. A thing that is used is known by a number.
    pub events: Vec<(usize, Vec<(usize, Use)>)>,
    pub numbers: Vec<CourseOfANumber>,
}

/// The latest steps that use a thing in one way, and those that they wait for.
#[derive(Default)]
struct Users {
    way: Option<Use>,
    latest: Vec<usize>,
    before: Vec<usize>,
}

impl Course {
    pub fn check_length(step_count: usize) -> Result<()> {
        (step_count <= MAX_STEPS)
            .then_some(())
            .ok_or_else(|| Error::invalid(format!("a plan of over {MAX_STEPS} steps cannot be drawn")))
    }

    /// For each step the earlier ones that it waits for, but not through others. Ascending.
    pub fn partial_order(&self) -> Vec<Vec<usize>> {
        let count = self.steps.len();
        let (mut earlier, mut all_users) =
            (Vec::from_iter((0..count).map(FixedBitSet::with_capacity)), FxHashMap::<usize, Users>::default());
        for (step, uses) in &self.events {
            for alike in sorted_set(uses.iter().copied()).chunk_by(|one, next| one.0 == next.0) {
                let (users, way) =
                    (all_users.entry(alike[0].0).or_default(), if alike.len() > 1 { Use::Writes } else { alike[0].1 });
                if way == Use::Writes || users.way != Some(way) {
                    (users.way, users.before) = (Some(way), std::mem::take(&mut users.latest));
                }
                users.latest.push(*step);
                // The end of a step may wait for one that has started later. That is no order of steps.
                earlier[*step].extend(users.before.iter().copied().filter(|other| other < step));
            }
        }
        let mut direct = Vec::with_capacity(count);
        for step in 0..count {
            let (mut own, mut implied) = (Vec::new(), FixedBitSet::with_capacity(step));
            for other in earlier[step].ones().rev() {
                if !implied.put(other) {
                    own.push(other);
                    implied.union_with(&earlier[other]);
                }
            }
            own.reverse();
            direct.push(own);
            earlier[step] = implied;
        }
        direct
    }
}
