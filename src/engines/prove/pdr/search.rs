//! Regions from which a goal can be reached are shown to be out of reach, level by level. Once two levels exclude the
//! same regions, no step enters them at all, and they are a certificate.

use super::frames::{Answer, Frames};
use super::region::Region;
use crate::engines::{Engine, Problem, Progress, Slot};
use crate::run::{ProvedBy, Result, Work};
use crate::task::certificate::Argument;
use crate::task::{Fact, Proof};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub(crate) struct Pdr<'a> {
    problem: Problem<'a>,
    slot: Slot<'a>,
    /// Nothing once they are dropped.
    frames: Option<Frames<'a>>,
    /// The facts of the initial state.
    start: Vec<Fact>,
    goal: Region,
    /// Regions to exclude: the lowest level first, and there the latest.
    duties: BinaryHeap<(Reverse<usize>, usize, Region)>,
    duty_count: usize,
    /// The next level whose regions are tried one level up, once the top excludes the goal.
    propagating: Option<usize>,
    /// By factor, how many excluded regions name it. The others are dropped first.
    usefulness: Vec<usize>,
    spent: Work,
}

impl<'a> Pdr<'a> {
    pub fn new(problem: Problem<'a>, slot: Slot<'a>) -> Result<Self> {
        let (task, frames) = (problem.task, Frames::new(problem, slot.monitor)?);
        Ok(Self {
            problem,
            slot,
            spent: frames.spent(),
            frames: Some(frames),
            start: task.facts_of(&task.initial_state()).collect(),
            goal: Region::of_goal(task),
            duties: BinaryHeap::new(),
            duty_count: 0,
            propagating: None,
            usefulness: vec![0; task.factor_count()],
        })
    }

    /// A fact of the initial state that keeps it outside.
    fn barrier(&self, region: &Region) -> Option<Fact> {
        self.start.iter().copied().find(|&fact| region.lacks(fact))
    }

    fn add_duty(&mut self, region: Region, level: usize) {
        self.duty_count += 1;
        self.duties.push((Reverse(level), self.duty_count, region));
    }

    /// Whether the level below `level` cannot enter a region without the initial state. The answer has it outside too.
    fn ask(&self, frames: &mut Frames, region: &Region, level: usize) -> Answer {
        match frames.ask(region, level - 1, true, self.slot.monitor) {
            Answer::Closed(mut larger) if self.barrier(&larger).is_none() => {
                larger.0.extend(self.barrier(region));
                larger.0.sort_unstable();
                Answer::Closed(larger)
            }
            answer => answer,
        }
    }

    /// A closed region with no factor that could be left out.
    fn grown(&mut self, frames: &mut Frames, mut region: Region, level: usize) -> Region {
        let task = self.problem.task;
        let mut factors = region.factors(task);
        factors.sort_by_key(|factor| self.usefulness[factor.index()]);
        for factor in factors {
            let larger = region.without(|fact| task.locate(fact).0 == factor);
            if larger != region
                && self.barrier(&larger).is_some()
                && let Answer::Closed(closed) = self.ask(frames, &larger, level)
            {
                region = closed;
            }
        }
        region.factors(task).iter().for_each(|factor| self.usefulness[factor.index()] += 1);
        region
    }

    fn do_duty(&mut self, frames: &mut Frames, region: Region, mut level: usize) -> Progress {
        if frames.excludes(&region, level) {
            return Progress::Running;
        }
        match self.ask(frames, &region, level) {
            Answer::Closed(closed) => {
                let mut closed = self.grown(frames, closed, level);
                while level < frames.top()
                    && let Answer::Closed(larger) = self.ask(frames, &closed, level + 1)
                {
                    (closed, level) = (larger, level + 1);
                }
                frames.exclude(closed, level);
                if level < frames.top() {
                    self.add_duty(region, level + 1);
                }
                Progress::Running
            }
            Answer::Entered => {
                let origin = frames.origin(&region);
                self.add_duty(region, level);
                self.follow(origin, level - 1)
            }
            Answer::Unknown => {
                frames.ticks_per_question *= 2;
                self.add_duty(region, level);
                Progress::Running
            }
        }
    }

    /// For a region from which a goal can be reached.
    fn follow(&mut self, region: Region, level: usize) -> Progress {
        if self.barrier(&region).is_none() {
            return Progress::ReachedGoal;
        }
        self.add_duty(region, level);
        Progress::Running
    }

    /// The goal itself may name derived factors, so only the regions one step before it become clauses.
    fn look_for_goal(&mut self, frames: &mut Frames) -> Progress {
        let top = frames.top();
        match frames.ask(&self.goal, top, false, self.slot.monitor) {
            Answer::Entered => return self.follow(frames.origin(&self.goal), top),
            Answer::Closed(_) => {
                frames.add_level();
                self.propagating = Some(1);
                self.slot.show(format!("pdr at level {}", frames.top()));
            }
            Answer::Unknown => frames.ticks_per_question *= 2,
        }
        Progress::Running
    }

    fn propagate(&mut self, frames: &mut Frames, level: usize) -> Result<Progress> {
        for region in frames.regions[level].clone() {
            self.slot.monitor.check()?;
            if frames.regions[level].contains(&region)
                && let Answer::Closed(larger) = self.ask(frames, &region, level + 1)
            {
                frames.exclude(larger, level + 1);
            }
        }
        self.propagating = Some(level + 1);
        Ok(if frames.regions[level].is_empty() {
            Progress::Refuted(self.proof(frames, level))
        } else {
            Progress::Running
        })
    }

    fn proof(&self, frames: &mut Frames, level: usize) -> Proof {
        let task = self.problem.task;
        let regions = frames.regions[level..].concat();
        let reason = format!(
            "by property-directed reachability, {} clauses always hold and rule the goal out",
            regions.len() + 1
        );
        let mut proof = Proof::unsolvable(ProvedBy::Pdr, reason);
        // A step may be idle, so what no step reaches holds in no state either.
        if self.problem.names_goals()
            && let Answer::Closed(goals) = frames.ask(&self.goal, level, false, self.slot.monitor)
        {
            proof.conflicting_goals = goals.factors(task);
        }
        let cubes = regions.iter().map(|region| region.as_cube(task));
        proof.with_argument(self.problem.certifies().then(|| Argument::Cubes(cubes.collect())))
    }
}

impl Engine for Pdr<'_> {
    fn advance(&mut self) -> Result<Progress> {
        let Some(mut frames) = self.frames.take().filter(|frames| frames.bytes() <= self.slot.memory) else {
            return Ok(Progress::GaveUp);
        };
        let progress = if let Some((Reverse(level), _, region)) = self.duties.pop() {
            self.do_duty(&mut frames, region, level)
        } else if let Some(level) = self.propagating.take().filter(|&level| level < frames.top()) {
            self.propagate(&mut frames, level)?
        } else {
            self.look_for_goal(&mut frames)
        };
        (self.spent, self.frames) = (frames.spent(), Some(frames));
        Ok(progress)
    }

    fn work(&self) -> Work {
        self.spent
    }

    fn bytes(&self) -> u64 {
        self.frames.as_ref().map_or(0, Frames::bytes)
    }
}
