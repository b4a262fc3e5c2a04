//! The stages of the translation, in their order.

use super::encode::{Findings, encode};
use super::goal_variables::Goals;
use super::ground::{Counters, Normalised, Reached, instantiate, reach_all};
use super::invariants::mutex_groups;
use super::layers::layers;
use super::lifted::Lifted;
use super::parse::parse;
use super::prune::prune;
use super::source::{Source, Sources};
use super::translation::Translation;
use super::validate::{trace, unstratified, validate};
use super::variables::choose_variables;
use crate::error::Result;
use crate::run::Monitor;
use crate::task::{Trace, Validation};
use std::sync::Arc;
use std::time::Instant;

pub(crate) fn translate(domain: Source, problem: Source, goals: Goals, monitor: &Monitor) -> Result<Translation> {
    let (stages, sources) = (Stages { goals, ..Stages::starting_now(monitor) }, Sources::new(domain, problem, monitor));
    let task = stages.parse(&sources)?;
    let normalised = Normalised::new(&task, &sources);
    stages.translate(&normalised, reach_all(&normalised)?, None, "Translated")
}

/// Tells the log of each stage as it begins.
pub(super) struct Stages<'a> {
    start: Instant,
    goals: Goals<'a>,
    monitor: &'a Monitor,
}

impl<'a> Stages<'a> {
    pub fn starting_now(monitor: &'a Monitor) -> Self {
        Self { start: Instant::now(), goals: Goals::Hard, monitor }
    }

    pub fn begin(&self, stage: &str) {
        self.monitor.show(0, format!("translating: {stage}"));
        self.monitor.detail(format!("Translating at {:.3}s: {stage}", self.start.elapsed().as_secs_f64()));
    }

    pub fn parse<'s>(&self, sources: &'s Sources) -> Result<Lifted<'s>> {
        self.begin("parsing");
        let task = parse(sources)?;
        self.begin("grounding");
        Ok(task)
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
        self.begin("instantiating");
        let mut ground = instantiate(normalised, reached.tables)?;
        self.begin("finding invariants");
        let groups = mutex_groups(task, &ground, monitor)?;
        self.begin("pruning");
        let mut can_hold = prune(&mut ground, &groups, monitor)?;
        let layers = layers(&ground, &mut can_hold).map_err(|atom| {
            let predicate = ground.atoms.predicate(atom).expect("only named atoms are negated");
            unstratified(task, sources, predicate, ground.atoms.arguments(atom))
        })?;
        self.begin("choosing variables");
        let variables = choose_variables(&ground, &groups, &can_hold, monitor)?;
        self.begin("encoding");
        let translation =
            encode(task, ground, &Findings { groups, can_hold, layers, variables, counters }, self.goals, sources)?;
        monitor.show(0, String::new());
        monitor.log(format!("{heading} in {:.3}s to {}", self.start.elapsed().as_secs_f64(), translation.summary()));
        Ok(translation)
    }
}

/// By the actions' definitions, with none of the stages after parsing.
pub(crate) fn validate_plan(domain: Source, problem: Source, plan: Source, monitor: &Monitor) -> Result<Validation> {
    let sources = Sources::new(domain, problem, monitor);
    validate(&parse(&sources)?, &sources, plan)
}

pub(crate) fn trace_plan(domain: Source, problem: Source, plan: Source, monitor: &Monitor) -> Result<Trace> {
    let sources = Sources::new(domain, problem, monitor);
    trace(&parse(&sources)?, &sources, plan)
}
