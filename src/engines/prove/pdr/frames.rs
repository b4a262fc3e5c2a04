//! For each number of steps, regions that so many steps do not reach, as clauses beside the formula of one step.

use super::region::Region;
use crate::encode::{Encoding, Lit, Request, Sink, Solver, Unrolling, building_work, bytes_needed};
use crate::engines::Problem;
use crate::run::{Activity, Monitor, Result, Settings, StepKind, Work};
use crate::task::{Fact, Task};

pub(super) enum Answer {
    /// No step enters this region, which includes the one that was asked for.
    Closed(Region),
    /// A model is at hand.
    Entered,
    Unknown,
}

pub(super) struct Frames<'a> {
    task: &'a Task,
    encoding: Encoding,
    step: Unrolling<Solver>,
    /// By fact.
    before: Vec<Lit>,
    after: Vec<Lit>,
    /// For each level the literal that turns its clauses on, and those of the levels above. Level 0 is the initial state.
    switches: Vec<Lit>,
    /// The regions that are known to be out of reach up to a level, and no further.
    pub regions: Vec<Vec<Region>>,
    pub ticks_per_question: Work,
    overhead: Work,
}

impl<'a> Frames<'a> {
    pub fn new(problem: Problem<'a>, monitor: &Monitor) -> Result<Self> {
        let Problem { task, mutexes, .. } = problem;
        // The step starts anywhere, and always has the same kind of clauses.
        let settings = Settings { layers: false, random_seed: problem.settings.random_seed, ..Settings::default() };
        let request = Request { mutexes, ..Request::plain(StepKind::Exists) };
        monitor.timed(Activity::Encode, || {
            let encoding = Encoding::new(task, request, &settings, monitor)?;
            let mut step =
                Unrolling::from_any_state(&encoding, Solver::new(&settings, monitor).without(&["shrink"]), monitor)?;
            let before = step.last_state(&encoding);
            step.add_step(&encoding, monitor)?;
            let after = step.last_state(&encoding);
            before.iter().chain(&after).for_each(|&lit| step.sink.freeze(lit));
            let overhead = 2 * building_work(&encoding, 1);
            let (switches, regions) = (Vec::new(), Vec::new());
            let mut frames = Self {
                task,
                encoding,
                step,
                before,
                after,
                switches,
                regions,
                ticks_per_question: 100_000 + overhead,
                overhead,
            };
            frames.add_level();
            for fact in task.basic_factors().map(|id| task.fact(id, task.factor(id).init)) {
                frames.step.sink.add_clause(&[!frames.switches[0], frames.before[fact.index()]]);
            }
            Ok(frames)
        })
    }

    pub fn top(&self) -> usize {
        self.switches.len() - 1
    }

    pub fn add_level(&mut self) {
        let switch = self.step.add_switch();
        self.step.sink.freeze(switch);
        self.switches.last().into_iter().for_each(|&below| self.step.sink.add_clause(&[!below, switch]));
        self.switches.push(switch);
        self.regions.push(Vec::new());
    }

    pub fn exclude(&mut self, region: Region, level: usize) {
        let outside = region.0.iter().map(|fact| self.before[fact.index()]);
        self.step.sink.add_clause(&Vec::from_iter(outside.chain([!self.switches[level]])));
        for known in &mut self.regions[..=level] {
            self.overhead += known.len() as Work;
            known.retain(|other| !region.includes(other));
        }
        self.regions[level].push(region);
    }

    pub fn excludes(&mut self, region: &Region, level: usize) -> bool {
        self.regions[level..].iter().flatten().inspect(|_| self.overhead += 1).any(|known| known.includes(region))
    }

    /// Whether a step leads into `region` from a state that `level` allows; if `from_outside`, from one outside it.
    pub fn ask(&mut self, region: &Region, level: usize, from_outside: bool, monitor: &Monitor) -> Answer {
        let Self { step, before, after, switches, .. } = self;
        if from_outside {
            step.sink.require_any(&Vec::from_iter(region.0.iter().map(|fact| before[fact.index()])), i32::MAX);
        }
        let lacks = |fact: Fact| !after[fact.index()];
        let assumptions = Vec::from_iter([switches[level]].into_iter().chain(region.0.iter().map(|&fact| lacks(fact))));
        self.overhead += 500 + 10 * assumptions.len() as Work;
        match monitor.timed(Activity::Solve, || step.sink.solve(&assumptions, self.ticks_per_question)) {
            Some(true) => Answer::Entered,
            Some(false) => {
                Answer::Closed(Region(region.0.iter().copied().filter(|&fact| step.sink.needed(lacks(fact))).collect()))
            }
            None => Answer::Unknown,
        }
    }

    /// After [`Answer::Entered`]: the state that the step started from, with others that can enter `region` alike.
    pub fn origin(&mut self, region: &Region) -> Region {
        self.overhead += 2 * (self.task.label_count() + self.task.fact_count()) as Work;
        if self.task.logic().is_empty() {
            region.before(self.task, &self.step.decode(&self.encoding, Solver::is_true))
        } else {
            Region::of_state(self.task, |fact| self.step.sink.is_true(self.before[fact.index()]))
        }
    }

    pub fn spent(&self) -> Work {
        self.overhead + self.step.sink.spent()
    }

    pub fn bytes(&self) -> u64 {
        bytes_needed(&self.encoding, 2) + 300 * self.regions.iter().map(Vec::len).sum::<usize>() as u64
    }
}
