//! The pipeline: transform, analyse, search, reconstruct, improve, check.

use crate::error::{Error, ErrorKind, Result};
use crate::improve::{choose_cheapest_labels, eliminate_actions};
use crate::options::{Settings, Transform};
use crate::prepared::Prepared;
use crate::run::Monitor;
use crate::solve::{Found, search};
use crate::statistics::Recorder;
use crate::task::{Label, Plan, Solution, Task};
use crate::transform::{Costs, reroute};

pub(crate) struct Planner<'a> {
    pub task: &'a Task,
    pub settings: &'a Settings,
    pub monitor: &'a Monitor,
    pub recorder: &'a Recorder,
}

impl Planner<'_> {
    /// Announces a plan to the monitor; with `anytime` ever cheaper ones, until an error ends it.
    pub fn run(&self) -> Result<()> {
        let Self { task, settings, monitor, recorder } = *self;
        let mut bound = settings.bound;
        let mut prepared: Option<(Costs, Prepared)> = None;
        loop {
            if bound == Some(0) {
                return Err(Error::new(ErrorKind::NoPlanWithinBounds, "no plan costs less than bound=0"));
            }
            let costs = if bound.is_some() { Costs::Kept } else { Costs::Ignored };
            let current = match prepared.take().filter(|(prepared_for, _)| *prepared_for == costs) {
                Some((_, current)) => current,
                None => Prepared::new(task, settings, costs, monitor, recorder)?,
            };
            let found = recorder.timed("search", || search(current.problem(settings, bound), monitor))?;
            let plan =
                recorder.timed("reconstruct", || self.improved(self.checked(current.reconstruct(&found.labels)?)?))?;
            if bound.is_some_and(|bound| plan.cost() >= bound) {
                return Err(Error::internal("the plan is not below the bound"));
            }
            self.publish(&plan, &found);
            if !settings.anytime {
                return Ok(());
            }
            (bound, prepared) = (Some(plan.cost()), Some((costs, current)));
        }
    }

    fn improved(&self, mut plan: Plan) -> Result<Plan> {
        let Settings { improve_plan, transform, .. } = *self.settings;
        // Shrinking chose its τ-paths by the costs of reduced labels, which are the least of several.
        if improve_plan || matches!(transform, Transform::LrS | Transform::LrSM) {
            plan = self.checked(reroute(
                self.task,
                self.task.numbered_factors().map(|(id, _)| id),
                plan.labels().to_vec(),
            )?)?;
        }
        if improve_plan {
            plan = self.checked(eliminate_actions(self.task, &plan, self.monitor))?;
        }
        self.checked(choose_cheapest_labels(self.task, &plan))
    }

    fn checked(&self, labels: Vec<Label>) -> Result<Plan> {
        self.task.check(labels).map_err(|failure| {
            Error::internal(format_args!(
                "the plan fails after {} labels, in factor {}",
                failure.position,
                self.task.factor(failure.factor).name
            ))
        })
    }

    fn publish(&self, plan: &Plan, found: &Found) {
        self.recorder.figures().note_plan(plan, found);
        self.monitor.log(format!("Horizon: {}", found.horizon));
        self.monitor.announce(Solution { plan: plan.clone(), horizon: found.horizon });
    }
}
