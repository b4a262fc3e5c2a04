//! `ftsat encode`, `transform`, `draw` and `validate`: the subcommands whose result goes to standard output.

use super::files;
use super::invocation::Invocation;
use crate::api::{Error, Input, Result, Task, write_graphviz, write_json};

pub(super) fn encode(invocation: &mut Invocation) -> Result<()> {
    let horizon = *invocation.arguments.get_one::<u32>("horizon").expect("clap requires it");
    let task = invocation.read_task()?;
    let formula = invocation.run.encode(task, horizon as usize, &mut invocation.console)?;
    files::print(|out| formula.write_dimacs(out))
}

pub(super) fn transform(invocation: &mut Invocation) -> Result<()> {
    let task = transformed(invocation)?;
    files::print(|out| write_json(&task, out))
}

pub(super) fn draw(invocation: &mut Invocation) -> Result<()> {
    let task = transformed(invocation)?;
    files::print(|out| write_graphviz(&task, out))
}

fn transformed(invocation: &mut Invocation) -> Result<Task> {
    let task = invocation.read_task()?;
    invocation.run.transform(task, &mut invocation.console)
}

pub(super) fn validate(invocation: &mut Invocation) -> Result<()> {
    let plan = invocation.input("plan");
    if matches!((&plan, invocation.input("task")), (Input::Stdin, Input::Stdin)) {
        return Err(Error::invalid("only one of TASK and PLAN can come from standard input"));
    }
    let task = invocation.read_task()?;
    let plan = invocation.run.validate(task, plan, &mut invocation.console)?;
    files::print(|out| {
        writeln!(out, "Plan valid.\nPlan length: {} step(s).\nPlan cost: {}", plan.labels().len(), plan.cost())
    })
}
