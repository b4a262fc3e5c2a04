//! `ftsat encode`, `transform`, `reconstruct`, `draw`, `translate`, `validate` and `check`: their results go to standard output.

use super::invocation::{Invocation, task_files};
use crate::api::{
    Error, Input, Picture, Result, Task, Validation, cannot_write, plan_to_text, write_graphviz, write_json,
    write_whole,
};
use std::io::{self, Write};

/// A reader that has seen enough, like `head`, is no error.
fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(cannot_write("-".as_ref(), error)),
        _ => Ok(()),
    }
}

pub(super) fn encode(invocation: &mut Invocation) -> Result<()> {
    let horizon = *invocation.arguments.get_one::<u32>("horizon").expect("clap requires it");
    let task = invocation.read_task()?;
    let formula = invocation.run.encode(task, horizon as usize, &mut invocation.console)?;
    print(|out| formula.write_dimacs(out))
}

pub(super) fn transform(invocation: &mut Invocation) -> Result<()> {
    let task = transformed(invocation)?;
    print(|out| write_json(&task, out))
}

pub(super) fn reconstruct(invocation: &mut Invocation) -> Result<()> {
    let (task, given) =
        (invocation.read_task()?, invocation.input("model").or(invocation.input("plan")).expect("clap requires one"));
    let Invocation { arguments, run, console, .. } = invocation;
    let plan = match arguments.get_one::<u32>("horizon") {
        Some(&horizon) => run.decode(task.clone(), horizon as usize, given, console)?,
        None => run.reconstruct(task.clone(), given, console)?,
    };
    print(|out| out.write_all(plan_to_text(&task, &plan).as_bytes()))
}

fn draw_a_plan(invocation: &mut Invocation, plan: Input) -> Result<()> {
    let picture = invocation.run.draw(task_files(invocation.inputs()?), plan, &mut invocation.console)?;
    let (Picture { waits_for, longest_chain, .. }, svg) = (&picture, picture.to_svg());
    invocation
        .console
        .send("picture", || serde_json::json!({ "waits_for": waits_for, "longest_chain": longest_chain, "svg": svg }));
    if invocation.console.has_a_parent { Ok(()) } else { print(|out| out.write_all(svg.as_bytes())) }
}

pub(super) fn draw(invocation: &mut Invocation) -> Result<()> {
    if let Some(plan) = invocation.input("plan") {
        return draw_a_plan(invocation, plan);
    }
    let task = transformed(invocation)?;
    print(|out| write_graphviz(&task, out))
}

fn transformed(invocation: &mut Invocation) -> Result<Task> {
    let task = invocation.read_task()?;
    invocation.run.transform(task, &mut invocation.console)
}

pub(super) fn translate(invocation: &mut Invocation) -> Result<()> {
    let translation = invocation.run.translate(task_files(invocation.inputs()?), &mut invocation.console)?;
    if let Some(why) = translation.out_of_reach() {
        invocation.console.say(&format!("The goal can never hold:\n{why}"));
    }
    // Freeing millions of operators one by one would only delay the end of the process.
    let translation = std::mem::ManuallyDrop::new(translation);
    match invocation.path("sas-file") {
        Some(path) => write_whole(&path, |out| translation.write_sas(out)),
        None => print(|out| translation.write_sas(out)),
    }
}

pub(super) fn texts(invocation: &mut Invocation) -> Result<()> {
    let texts = invocation.run.texts(task_files(invocation.inputs()?), &mut invocation.console)?;
    print(|out| {
        texts.iter().try_for_each(|(path, text)| {
            out.write_all(path.as_os_str().as_encoded_bytes()).and_then(|()| write!(out, "\0{text}\0"))
        })
    })
}

pub(super) fn validate(invocation: &mut Invocation) -> Result<()> {
    let mut inputs = invocation.inputs()?;
    let plan = inputs.pop().expect("clap requires it");
    let Invocation { arguments, run, console, .. } = invocation;
    let (trace, verdict, violations) = match arguments.get_flag("trace") {
        true => {
            run.trace(task_files(inputs), plan, console).map(|own| (Some(own.clone()), own.verdict, own.violations))?
        }
        false => match run.assess(task_files(inputs), plan, console) {
            Ok(own) => (None, Ok(own.validation), own.violations),
            Err(error) => (None, Err(error), Vec::new()),
        },
    };
    if console.has_a_parent {
        let (valid, is_invalid) = (verdict.as_ref().ok(), verdict.as_ref().is_err_and(Error::is_invalid_plan));
        let (cost, makespan) = (valid.map(|valid| valid.value), valid.and_then(|valid| valid.makespan));
        console.send(
            "validation",
            || serde_json::json!({ "cost": cost, "makespan": makespan, "violations": violations, "is_invalid": is_invalid, "trace": trace }),
        );
        return verdict.map(drop);
    }
    trace.iter().try_for_each(|trace| print(|out| write!(out, "{trace}")))?;
    if verdict.as_ref().is_err_and(Error::is_invalid_plan) {
        print(|out| writeln!(out, "Plan invalid."))?;
    }
    let Validation { length, value: cost, makespan, .. } = verdict?;
    let makespan = makespan.map_or(String::new(), |makespan| format!("Makespan: {makespan}\n"));
    let violated = String::from_iter(violations.iter().map(|own| format!("Violated preference: {own}\n")));
    print(|out| writeln!(out, "Plan valid.\nPlan length: {length} step(s).\n{makespan}{violated}Plan cost: {cost}"))
}

pub(super) fn check(invocation: &mut Invocation) -> Result<()> {
    let mut inputs = invocation.inputs()?;
    let certificate = inputs.pop().expect("clap requires it");
    if let Some(plan) = invocation.path("plan-file") {
        let (files, plan) = (task_files(inputs), Input::File(plan));
        let Validation { value: cost, .. } =
            invocation.run.check_optimum(files, plan, certificate, &mut invocation.console)?;
        return print(|out| writeln!(out, "Certificate valid: the plan is optimal, at cost {cost}."));
    }
    let task = invocation.run.read_task(task_files(inputs), &mut invocation.console)?;
    if let Some(bound) = invocation.arguments.get_one::<String>("claimed-bound") {
        let better = task.metric().words_for_better();
        invocation.run.check_bound(task, bound, certificate, &mut invocation.console)?;
        return print(|out| writeln!(out, "Certificate valid: no plan {better} {bound}."));
    }
    invocation.run.check(task, certificate, &mut invocation.console)?;
    print(|out| writeln!(out, "Certificate valid: the task is unsolvable."))
}
