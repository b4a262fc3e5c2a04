//! The stages of the translation, in their order.

use super::encode::{Findings, encode};
use super::ground::ground;
use super::invariants::mutex_groups;
use super::layers::layers;
use super::parse::parse;
use super::prune::prune;
use super::source::{Source, Sources};
use super::translation::Translation;
use super::validate::{unstratified, validate};
use super::variables::choose_variables;
use crate::error::Result;
use crate::run::Monitor;
use crate::task::Validation;
use std::time::Instant;

pub(crate) fn translate(domain: Source, problem: Source, monitor: &Monitor) -> Result<Translation> {
    let (start, sources) = (Instant::now(), Sources::new(domain, problem, monitor));
    let begin = |stage: &str| {
        monitor.show(0, format!("translating: {stage}"));
        monitor.detail(format!("Translating at {:.3}s: {stage}", start.elapsed().as_secs_f64()));
    };
    begin("parsing");
    let task = parse(&sources)?;
    begin("grounding");
    let mut ground = ground(&task, &sources)?;
    begin("finding invariants");
    let groups = mutex_groups(&task, &ground, monitor)?;
    begin("pruning");
    let mut can_hold = prune(&mut ground, &groups, monitor)?;
    let layers = layers(&ground, &mut can_hold).map_err(|atom| {
        unstratified(
            &task,
            &sources,
            ground.atoms.predicate(atom).expect("only named atoms are negated"),
            ground.atoms.arguments(atom),
        )
    })?;
    begin("choosing variables");
    let variables = choose_variables(&ground, &groups, &can_hold, monitor)?;
    begin("encoding");
    let translation = encode(&task, ground, &Findings { groups, can_hold, layers, variables }, &sources)?;
    monitor.show(0, String::new());
    monitor.log(format!("Translated in {:.3}s to {}", start.elapsed().as_secs_f64(), translation.summary()));
    Ok(translation)
}

/// By the actions' definitions, with none of the stages after parsing.
pub(crate) fn validate_plan(domain: Source, problem: Source, plan: Source, monitor: &Monitor) -> Result<Validation> {
    let sources = Sources::new(domain, problem, monitor);
    validate(&parse(&sources)?, &sources, plan)
}
