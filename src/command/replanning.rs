//! `ftsat planner`, which is for the Python package alone. It keeps a [`Planner`], and reads one request from each line of standard input.
//!
//! The events of a request end with `done`, and so do those of reading the task.

use super::console::Console;
use super::invocation::{Invocation, task_files};
use super::{arguments, solve};
use crate::api::{Change, Error, Planner, Result};
use serde_json::json;

#[derive(serde::Deserialize)]
#[serde(rename_all = "snake_case")]
enum Request {
    Change(Vec<Change>),
    Advance(String),
    /// With the flags of `ftsat solve`.
    Solve(Vec<String>),
    StartFrom(Option<String>),
    /// For the event `parts`.
    Parts,
}

fn unreadable(error: impl ToString) -> Error {
    Error::invalid(error.to_string())
}

pub(super) fn serve(invocation: &mut Invocation) -> Result<()> {
    let mut planner = Planner::new(task_files(invocation.inputs()?), &mut invocation.console)?;
    let console = &mut invocation.console;
    console.send("domain", || planner.domain().into());
    report(console, &planner, Ok(()));
    for line in std::io::stdin().lines() {
        let request = line.map_err(unreadable).and_then(|line| serde_json::from_str(&line).map_err(unreadable));
        let outcome = request.and_then(|request| match request {
            Request::Change(changes) => planner.change(&changes),
            Request::Advance(steps) => planner.advance(&steps),
            Request::Solve(flags) => answer(&mut planner, flags),
            Request::StartFrom(plan) => {
                planner.start_from(plan);
                Ok(())
            }
            Request::Parts => {
                console.send(
                    "parts",
                    || json!({ "facts": Vec::from_iter(planner.facts()), "goals": Vec::from_iter(planner.goals()) }),
                );
                Ok(())
            }
        });
        report(console, &planner, outcome);
    }
    Ok(())
}

/// With all that another process would need to take its place.
fn report(console: &mut Console, planner: &Planner, outcome: Result<()>) {
    let (exit_code, message) =
        outcome.err().map_or((0, String::new()), |error| (error.kind().exit_code(), error.to_string()));
    console.send("done", || json!({ "exit_code": exit_code, "message": message, "problem": planner.problem(), "last_plan": planner.last_plan() }));
}

fn answer(planner: &mut Planner, flags: Vec<String>) -> Result<()> {
    let words = ["ftsat", "--child-of=0", "solve", "the-kept-task"].map(String::from).into_iter().chain(flags);
    let matches = arguments::command().try_get_matches_from(words).map_err(unreadable)?;
    let mut invocation = Invocation::new("solve", matches.subcommand().expect("it is given").1)?;
    let result = solve::solve_by(&mut invocation, |run, observer| planner.answer(run, observer)?.into_result());
    invocation.conclude(result)
}
