//! What every subcommand starts with.

use super::arguments;
use super::console::Console;
use crate::api::{Input, Options, Result, Run, Task};
use clap::ArgMatches;
use std::path::PathBuf;
use std::sync::Arc;

pub(super) struct Invocation<'a> {
    pub arguments: &'a ArgMatches,
    pub options: Options,
    pub run: Run,
    pub console: Console,
}

impl<'a> Invocation<'a> {
    pub fn new(subcommand: &str, arguments: &'a ArgMatches) -> Result<Self> {
        let options = arguments::options(subcommand, arguments)?;
        let console = Console::new(arguments::verbosity(arguments), subcommand == "solve");
        Ok(Self { arguments, run: Run::new(&options)?, options, console })
    }

    pub fn path(&self, argument: &str) -> Option<PathBuf> {
        self.arguments.try_get_one::<PathBuf>(argument).ok().flatten().cloned()
    }

    pub fn input(&self, argument: &str) -> Input {
        let path = self.path(argument).expect("clap requires it");
        if path.as_os_str() == "-" { Input::Stdin } else { Input::File(path) }
    }

    /// The files that no output may replace. Standard input may be one too.
    pub fn input_paths(&self) -> Vec<PathBuf> {
        match self.input("task") {
            Input::File(path) => vec![path],
            _ => vec!["/dev/stdin".into()],
        }
    }

    pub fn read_task(&mut self) -> Result<Arc<Task>> {
        self.run.read_task(self.input("task"), &mut self.console)
    }
}
