//! Following an old plan from the new start, with bridges where it fails.

use crate::engines::Seat;
use crate::engines::improve::{Needs, are_met, drop_unmet, goal_needs, needs_of_steps};
use crate::engines::plan::bridge::bridge;
use crate::run::{Result, Work};
use crate::task::{Label, Simulator, State, Task};
use rustc_hash::FxHashMap;

/// After so many steps for which no bridge was found, or so many bridges in all, a replay only leaves steps out.
const MOST_FAILURES: usize = 2;
const MOST_BRIDGES: usize = 20;
/// If no bridge leads to the goal, the replay goes back by so many labels, then by this many times as many, and so on.
const BACKING_UP: usize = 4;

/// What a replay does about steps that cannot be applied.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Policy {
    /// A bridge at the start leads to all that the plan needs. Any further one comes as late as it can.
    BridgeEarly,
    BridgeLate,
    LeaveOut,
}

/// A label of a new plan.
#[derive(Clone, Copy)]
pub(super) struct Placed {
    pub label: Label,
    /// The position of the old step that it is, or that it comes before.
    pub position: usize,
    pub is_old: bool,
}

/// The labels of a bridge, and the state after them.
type Bridge = (Vec<Label>, Vec<State>);

pub(super) struct Replayer<'a> {
    task: &'a Task,
    steps: &'a [Vec<Label>],
    seat: Seat<'a>,
    simulator: Simulator<'a>,
    /// For one bridge.
    pub effort: Work,
    /// Replays often ask for the same.
    bridges: FxHashMap<(Vec<State>, Needs), Option<Bridge>>,
}

/// The labels so far, and where they lead.
struct Path {
    labels: Vec<Placed>,
    state: Vec<State>,
}

impl<'a> Replayer<'a> {
    pub fn new(seat: Seat<'a>, task: &'a Task, steps: &'a [Vec<Label>], effort: Work) -> Self {
        Self { task, steps, seat, simulator: Simulator::new(task), effort, bridges: FxHashMap::default() }
    }

    /// A plan, if the bridges are found. Only if it `may_back_up` does it drop the end of the old plan for that.
    /// It gives up once it has more than `most_changes`.
    pub fn replay(&mut self, policy: Policy, may_back_up: bool, most_changes: usize) -> Result<Option<Vec<Placed>>> {
        let (task, mut path) = (self.task, Path { labels: Vec::new(), state: self.task.initial_state() });
        let (mut failures, mut bridges, mut kept) = (0, 0, 0);
        if policy == Policy::BridgeEarly
            && !self.extend(&mut path, needs_of_steps(task, self.steps, &task.initial_state()), 0)?
        {
            return Ok(None);
        }
        for (passed, position) in (0..self.steps.len()).filter(|&position| !self.steps[position].is_empty()).enumerate()
        {
            self.seat.monitor.spend(100 + task.logic().size())?;
            if path.labels.len() + passed - 2 * kept > most_changes {
                return Ok(None);
            }
            let may_bridge = policy != Policy::LeaveOut && failures < MOST_FAILURES && bridges < MOST_BRIDGES;
            if !self.take(&mut path, position) && may_bridge {
                bridges += 1;
                failures += usize::from(!(self.bridge_to(&mut path, position)? && self.take(&mut path, position)));
            }
            kept += usize::from(path.labels.last().is_some_and(|last| last.is_old && last.position == position));
        }
        let changes = path.labels.len() + self.steps.iter().filter(|labels| !labels.is_empty()).count() - 2 * kept;
        if changes + usize::from(!are_met(&goal_needs(task), &path.state)) > most_changes {
            return Ok(None);
        }
        let (mut position, mut back) = (self.steps.len(), BACKING_UP);
        while !self.extend(&mut path, goal_needs(task), position)? {
            // Without any of the old plan it would be the usual search, and that does better.
            let Some(length) = path.labels.len().checked_sub(back).filter(|_| may_back_up) else { return Ok(None) };
            (position, back) = (path.labels[length].position, back * BACKING_UP);
            path = self.start_of(path, length);
        }
        Ok(Some(path.labels))
    }

    /// Returns whether the old step can be applied.
    fn take(&mut self, path: &mut Path, position: usize) -> bool {
        let applies = |&&label: &&Label| self.simulator.apply(label, &mut path.state, |_| true, &[]).is_ok();
        let Some(&label) = self.steps[position].iter().find(applies) else { return false };
        path.labels.push(Placed { label, position, is_old: true });
        true
    }

    /// To all that the steps from `position` on need; or else to what the first needs, and those of the others that hold.
    fn bridge_to(&mut self, path: &mut Path, position: usize) -> Result<bool> {
        let (task, label) = (self.task, self.steps[position][0]);
        let mut needs = needs_of_steps(task, &self.steps[position..], &path.state);
        if self.extend(path, needs.clone(), position)? {
            return Ok(true);
        }
        drop_unmet(&mut needs, &path.state, |factor| task.relation_in(label, factor).is_none());
        self.extend(path, needs, position)
    }

    /// Returns whether there is a bridge.
    fn extend(&mut self, path: &mut Path, needs: Needs, position: usize) -> Result<bool> {
        if are_met(&needs, &path.state) {
            return Ok(true);
        }
        let key = (path.state.clone(), needs);
        if !self.bridges.contains_key(&key) {
            let found = bridge(self.seat, self.task, &key.0, &key.1, self.effort)?;
            let length = found.as_ref().map_or("no".into(), |(plan, _)| plan.labels().len().to_string());
            self.seat.monitor.detail(format!("repair: {length} labels bridge the way to step {}", position + 1));
            self.bridges
                .insert(key.clone(), found.map(|(plan, _)| (plan.labels().to_vec(), plan.states(plan.labels().len()))));
        }
        let Some((labels, end)) = &self.bridges[&key] else { return Ok(false) };
        path.labels.extend(labels.iter().map(|&label| Placed { label, position, is_old: false }));
        path.state.clone_from(end);
        Ok(true)
    }

    fn start_of(&self, Path { mut labels, .. }: Path, length: usize) -> Path {
        labels.truncate(length);
        let free = self.task.with_goals_of(|_| false);
        let path = free.check(labels.iter().map(|placed| placed.label).collect()).expect("it was followed before");
        Path { labels, state: path.states(length) }
    }
}
