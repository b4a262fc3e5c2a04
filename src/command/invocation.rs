//! What every subcommand starts with.

use super::arguments::{self, POSITIONS};
use super::console::Console;
use crate::api::{Error, Input, PlanFiles, Result, Run, Task, TaskFiles, is_dash, write_whole};
use clap::ArgMatches;
use std::path::PathBuf;
use std::sync::Arc;

pub(super) struct Invocation<'a> {
    pub arguments: &'a ArgMatches,
    pub run: Run,
    pub console: Console,
    /// Only for `solve`.
    pub plan_files: Option<Arc<PlanFiles>>,
    /// Whether the option `plans` asks for more than one.
    pub has_several_plans: bool,
}

impl<'a> Invocation<'a> {
    /// Refuses a clash among the files before any is touched.
    pub fn new(subcommand: &str, arguments: &'a ArgMatches) -> Result<Self> {
        let options = arguments::options(subcommand, arguments)?;
        let (mut run, has_several_plans) = (Run::new(&options)?, options.get("plans")?.parse() != Ok(1));
        let are_numbered = has_several_plans
            || options.get("anytime")? == "true"
            || (subcommand == "files" && arguments.get_flag("numbered"));
        let plan_files = path(arguments, "plan-file")
            .filter(|_| subcommand != "check")
            .map(|path| Arc::new(PlanFiles::new(path, !are_numbered, are_numbered.then_some(1))));
        plan_files.iter().for_each(|plans| run.files.set_plans(plans.clone(), true));
        for (argument, role) in [("stats-json", "the statistics"), ("sas-file", "the translation")] {
            path(arguments, argument).into_iter().for_each(|path| run.files.add_output(path, role));
        }
        task_files(inputs(arguments)?).paths().into_iter().for_each(|path| run.files.add_task(path));
        ["plan", "model"]
            .into_iter()
            .filter_map(|name| path(arguments, name))
            .for_each(|path| run.files.add_task(path));
        run.files.check()?;
        let writes_a_file = plan_files.is_some() || path(arguments, "sas-file").is_some();
        let has_a_parent = arguments.contains_id("child-of") && subcommand != "translate";
        let on_stdout = has_a_parent || (writes_a_file && !run.files.has_dash_as_an_output());
        let console = Console::new(arguments::verbosity(arguments), on_stdout, has_a_parent);
        Ok(Self { arguments, run, console, plan_files, has_several_plans })
    }

    /// Hands the statistics to those who have asked for them.
    pub fn conclude(&mut self, result: Result<()>) -> Result<()> {
        let statistics = self.run.statistics().to_json(result.as_ref().err());
        let write = |path: PathBuf| write_whole(&path, |out| out.write_all(statistics.as_bytes()));
        let written = self.path("stats-json").map_or(Ok(()), write);
        self.console.send("end", || serde_json::from_str(&statistics).expect("it is JSON"));
        result.and(written)
    }

    pub fn path(&self, argument: &str) -> Option<PathBuf> {
        path(self.arguments, argument)
    }

    pub fn input(&self, argument: &str) -> Option<Input> {
        self.path(argument).map(as_input)
    }

    pub fn inputs(&self) -> Result<Vec<Input>> {
        inputs(self.arguments)
    }

    pub fn read_task(&mut self) -> Result<Arc<Task>> {
        self.run.read_task(task_files(self.inputs()?), &mut self.console)
    }
}

fn path(arguments: &ArgMatches, name: &str) -> Option<PathBuf> {
    arguments.try_get_one::<PathBuf>(name).ok().flatten().cloned()
}

/// The positional arguments, of which at most one is standard input.
fn inputs(arguments: &ArgMatches) -> Result<Vec<Input>> {
    let paths = Vec::from_iter(POSITIONS.iter().filter_map(|position| path(arguments, position)));
    let named = ["plan", "model"].into_iter().filter_map(|name| path(arguments, name));
    if paths.iter().cloned().chain(named).filter(|path| is_dash(path)).count() > 1 {
        return Err(Error::invalid("only one file can come from standard input"));
    }
    Ok(paths.into_iter().map(as_input).collect())
}

fn as_input(path: PathBuf) -> Input {
    if is_dash(&path) { Input::Stdin } else { Input::File(path) }
}

/// From `TASK` or `DOMAIN PROBLEM`.
pub(super) fn task_files(mut inputs: Vec<Input>) -> TaskFiles {
    let task = inputs.pop().expect("clap requires one");
    match inputs.pop() {
        Some(domain) => TaskFiles::pddl(domain, task),
        None => task.into(),
    }
}
