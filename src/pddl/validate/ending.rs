//! What a plan comes to after its last step.

use super::constraints::Watch;
use super::explain::failing_part;
use super::history::Terms;
use super::step::Taken;
use super::world::World;
use crate::run::{MetricValue, Result};
use crate::task::{Assessment, Validation};

/// Or what it has missed.
pub(super) fn assess(world: &mut World, watch: Watch, length: usize, terms: Terms) -> Result<Taken<Assessment>> {
    let goal = world.task.goal();
    let missed = failing_part(world, &goal.formula, &goal.variables, &mut goal.variables.unbound())?;
    let (unmet, violations) = watch.finish(world)?;
    let fault =
        missed.map(|part| part.text("the goal ")).or(unmet.map(|name| format!("the constraint {name} is not met")));
    let validation = Validation::new(length, MetricValue::new(&world.functions.metric(length)));
    Ok(fault.filter(|_| terms.needs_goal).map_or(Ok(Assessment { validation, violations }), Err))
}
