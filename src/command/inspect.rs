//! `ftsat encode`, `transform` and `draw`: what the planner would work on, on standard output.

use super::{Invocation, files};
use crate::encode::{Encoding, Request, Unrolling};
use crate::error::Result;
use crate::format::{dimacs::Dimacs, graphviz, json};
use crate::prepared::{self, Prepared};
use crate::run::supervise;
use crate::solve::{Problem, step_kind};
use crate::task::Task;
use crate::transform::Costs;

pub(super) fn encode(invocation: &mut Invocation) -> Result<()> {
    let horizon = *invocation.arguments.get_one::<u32>("horizon").expect("clap requires it");
    let task = invocation.read_task()?;
    let (settings, recorder) = (invocation.settings.clone(), invocation.recorder.clone());
    let (task, formula) = supervise(invocation.limits, &mut invocation.console, move |monitor| {
        let prepared = Prepared::new(&task, &settings, Costs::needed_by(&settings), monitor, &recorder)?;
        let Problem { task, mutexes, bound, .. } = prepared.problem(&settings, settings.bound);
        let formula = recorder.timed("encode", || {
            let request =
                Request { mutexes, counts_cost: bound.is_some(), ..Request::plain(step_kind(task, &settings)) };
            let encoding = Encoding::new(task, request, &settings, monitor)?;
            let mut formula = Unrolling::new(&encoding, Dimacs::default(), monitor)?;
            (0..horizon).try_for_each(|_| formula.add_step(&encoding, monitor))?;
            formula.add_goal(&encoding);
            bound.map_or(Ok(()), |bound| formula.add_cost_bound(bound, monitor)).map(|()| formula)
        })?;
        let mut figures = recorder.figures();
        (figures.horizon, figures.formula) = (Some(formula.horizon()), Some((&formula.tally).into()));
        Ok((task.clone(), formula.sink))
    })?;
    files::print(|out| formula.write(&task, out))
}

pub(super) fn transform(invocation: &mut Invocation) -> Result<()> {
    let task = transformed(invocation)?;
    files::print(|out| json::write(&task, out))
}

pub(super) fn draw(invocation: &mut Invocation) -> Result<()> {
    let task = transformed(invocation)?;
    files::print(|out| graphviz::write(&task, out))
}

fn transformed(invocation: &mut Invocation) -> Result<Task> {
    let task = invocation.read_task()?;
    let (settings, recorder) = (invocation.settings.clone(), invocation.recorder.clone());
    supervise(invocation.limits, &mut invocation.console, move |monitor| {
        Ok(prepared::transformed(&task, &settings, Costs::needed_by(&settings), monitor, &recorder)?.task)
    })
}
