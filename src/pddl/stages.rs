//! The stages of the translation, in their order.

use super::encode::{Findings, encode};
use super::goal_variables::Goals;
use super::ground::{Counters, Normalised, Reached, instantiate};
use super::invariants::mutex_groups;
use super::layers::layers;
use super::lifted::Lifted;
use super::parse::parse;
use super::pricing::price;
use super::prune::prune;
use super::source::{Source, Sources};
use super::translation::Translation;
use super::validate::{Terms, course, trace, unstratified, validate};
use super::variables::choose_variables;
use crate::run::{Monitor, Result, Time};
use crate::task::course::Course;
use crate::task::{Assessment, Trace};
use std::cell::Cell;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// Tells the log of each stage as it begins.
pub(super) struct Stages<'a> {
    /// Spent on the next translation so far.
    time: Cell<Duration>,
    goals: Goals<'a>,
    monitor: &'a Monitor,
}

impl<'a> Stages<'a> {
    pub fn new(goals: Goals<'a>, monitor: &'a Monitor) -> Self {
        Self { time: Cell::default(), goals, monitor }
    }

    pub fn timed<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let start = Instant::now();
        let result = self.monitor.timed("read", || self.monitor.timed("translate", work));
        self.time.set(self.time.get() + start.elapsed());
        result
    }

    fn begin(&self, stage: &str) {
        self.monitor.show(0, format!("translating: {stage}"));
        self.monitor.detail(format!("Translating at {:.3}s: {stage}", self.time.get().as_secs_f64()));
    }

    fn run<T>(&self, stage: &str, work: impl FnOnce() -> Result<T>) -> Result<T> {
        self.begin(stage);
        self.timed(work)
    }

    pub fn parse<'s>(&self, sources: &'s Sources) -> Result<Lifted<'s>> {
        let task = self.run("parsing", || parse(sources))?;
        self.begin("grounding");
        Ok(task)
    }

    /// For a task that starts from another state.
    pub fn with_hard_goals(&self) -> Self {
        Self::new(Goals::Hard, self.monitor)
    }

    /// All stages from the instances on. The log's last line starts with the `heading`.
    pub fn translate(
        &self,
        normalised: &Normalised,
        reached: Reached,
        counters: Option<Arc<Counters>>,
        heading: &str,
    ) -> Result<Translation> {
        let (&Normalised { task, sources, .. }, monitor) = (normalised, self.monitor);
        let mut ground = self.run("instantiating", || instantiate(normalised, reached.tables))?;
        let groups = self.run("finding invariants", || mutex_groups(task, &ground, monitor))?;
        let mut can_hold = self.run("pruning", || prune(&mut ground, &groups, monitor))?;
        let layers = layers(&ground, &mut can_hold).map_err(|atom| {
            let predicate = ground.atoms.predicate(atom).expect("only named atoms are negated");
            unstratified(task, sources, predicate, ground.atoms.arguments(atom))
        })?;
        let costs = self.timed(|| price(task, &mut ground, monitor))?;
        let variables =
            self.run("choosing variables", || choose_variables(task, &ground, &groups, &can_hold, monitor))?;
        let findings = &Findings { groups, can_hold, layers, costs, variables, counters };
        let translation = self.run("encoding", || encode(task, ground, findings, self.goals, sources))?;
        monitor.show(0, String::new());
        monitor.log(format!("{heading} in {:.3}s to {}", self.time.take().as_secs_f64(), translation.summary()));
        Ok(translation)
    }
}

/// By the actions' definitions, with none of the stages after parsing.
pub(crate) fn validate_plan(
    domain: Source,
    problem: Source,
    plan: Source,
    gap: Time,
    monitor: &Monitor,
) -> Result<Assessment> {
    let sources = Sources::new(domain, problem, monitor);
    validate(&parse(&sources)?, &sources, plan, Terms { needs_goal: true, gap })
}

pub(crate) fn course_of_plan(
    domain: Source,
    problem: Source,
    plan: Source,
    gap: Time,
    monitor: &Monitor,
) -> Result<Course> {
    let sources = Sources::new(domain, problem, monitor);
    course(&parse(&sources)?, &sources, plan, gap)
}

pub(crate) fn trace_plan(domain: Source, problem: Source, plan: Source, gap: Time, monitor: &Monitor) -> Result<Trace> {
    let sources = Sources::new(domain, problem, monitor);
    trace(&parse(&sources)?, &sources, plan, gap)
}
