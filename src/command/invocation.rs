//! What every subcommand starts with.

use super::arguments::{self, POSITIONS};
use super::console::Console;
use crate::api::{Error, Input, Options, Result, Run, Task, TaskFiles, find_domain};
use clap::ArgMatches;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The options that name a file to be read.
const INPUT_OPTIONS: [&str; 2] = ["from_plan", "goal_weights"];

pub(super) struct Invocation<'a> {
    pub arguments: &'a ArgMatches,
    pub options: Options,
    pub run: Run,
    pub console: Console,
}

impl<'a> Invocation<'a> {
    pub fn new(subcommand: &str, arguments: &'a ArgMatches) -> Result<Self> {
        let options = arguments::options(subcommand, arguments)?;
        let writes_a_file = subcommand == "solve" || (subcommand == "translate" && arguments.contains_id("sas-file"));
        let console = Console::new(arguments::verbosity(arguments), writes_a_file);
        Ok(Self { arguments, run: Run::new(&options)?, options, console })
    }

    pub fn path(&self, argument: &str) -> Option<PathBuf> {
        self.arguments.try_get_one::<PathBuf>(argument).ok().flatten().cloned()
    }

    /// The positional arguments, of which at most one is standard input.
    pub fn inputs(&self) -> Result<Vec<Input>> {
        let paths = self.input_arguments();
        if paths.iter().filter(|path| is_stdin(path)).count() > 1 {
            return Err(Error::invalid("only one file can come from standard input"));
        }
        Ok(paths.into_iter().map(|path| if is_stdin(&path) { Input::Stdin } else { Input::File(path) }).collect())
    }

    fn input_arguments(&self) -> Vec<PathBuf> {
        POSITIONS.iter().filter_map(|position| self.path(position)).collect()
    }

    /// The files that no output may replace. Standard input may be one too, and so may a domain that was not named.
    pub fn input_paths(&self) -> Vec<PathBuf> {
        let named = self.input_arguments();
        let domain = if let [problem] = &named[..] { find_domain(problem).ok() } else { None };
        let by_options =
            INPUT_OPTIONS.iter().filter_map(|name| self.options.get(name).ok().filter(|&path| path != "none"));
        let named = named.into_iter().map(|path| if is_stdin(&path) { "/dev/stdin".into() } else { path });
        named.chain(domain).chain(by_options.map(PathBuf::from)).collect()
    }

    pub fn read_task(&mut self) -> Result<Arc<Task>> {
        self.run.read_task(task_files(self.inputs()?), &mut self.console)
    }
}

fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// From `TASK` or `DOMAIN PROBLEM`.
pub(super) fn task_files(mut inputs: Vec<Input>) -> TaskFiles {
    let task = inputs.pop().expect("clap requires one");
    match inputs.pop() {
        Some(domain) => TaskFiles::pddl(domain, task),
        None => task.into(),
    }
}
