//! The `ftsat` command: the only code besides `ffi` that prints, exits or touches files.

mod arguments;
mod console;
mod files;
mod inspect;
mod solve;
mod validate;

use crate::error::{Error, Result};
use crate::ffi::signals;
use crate::options::Settings;
use crate::run::{Limits, supervise};
use crate::statistics::Recorder;
use crate::task::Task;
use clap::ArgMatches;
use console::Console;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

/// What every subcommand starts with.
struct Invocation<'a> {
    arguments: &'a ArgMatches,
    settings: Settings,
    limits: Limits,
    console: Console,
    recorder: Recorder,
}

/// Runs the command on the process's arguments.
pub fn run_command() -> ExitCode {
    let matches = match arguments::command().try_get_matches() {
        Ok(matches) => matches,
        Err(error) => {
            let _ = error.print();
            return ExitCode::from(if error.use_stderr() { crate::ErrorKind::InvalidInput.exit_code() } else { 0 });
        }
    };
    signals::end_on_signals();
    let (name, arguments) = matches.subcommand().expect("clap requires one");
    let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| run(name, arguments)));
    match result.unwrap_or_else(|panic| Err(Error::from_panic(&*panic))) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            console::complain(&error);
            ExitCode::from(error.kind().exit_code())
        }
    }
}

fn run(name: &str, arguments: &ArgMatches) -> Result<()> {
    let settings = arguments::options(name, arguments)?.settings()?;
    let console = Console::new(arguments::verbosity(arguments), name == "solve");
    let mut invocation = Invocation {
        arguments,
        limits: Limits::starting_now(&settings),
        settings,
        console,
        recorder: Recorder::default(),
    };
    let statistics_file = invocation.path("stats-json");
    statistics_file.iter().try_for_each(|path| invocation.check_output(path))?;
    let result = match name {
        "solve" => solve::solve(&mut invocation),
        "encode" => inspect::encode(&mut invocation),
        "transform" => inspect::transform(&mut invocation),
        "draw" => inspect::draw(&mut invocation),
        _ => validate::validate(&mut invocation),
    };
    let written = statistics_file.map_or(Ok(()), |path| files::write_whole(&path, &invocation.statistics(&result)));
    result.and(written)
}

impl Invocation<'_> {
    fn path(&self, argument: &str) -> Option<PathBuf> {
        self.arguments.try_get_one::<PathBuf>(argument).ok().flatten().cloned()
    }

    /// Before any work: the file can be written, and is not the task.
    fn check_output(&self, path: &std::path::Path) -> Result<()> {
        files::check_writable(path, &self.path("task").expect("clap requires it"))
    }

    fn read_task(&mut self) -> Result<Arc<Task>> {
        let path = self.path("task").expect("clap requires it");
        let (limits, console) = (self.limits, &mut self.console);
        let read =
            move |monitor: &_| crate::format::read_task(&files::read(&path, monitor)?, &files::name(&path), monitor);
        let task = self.recorder.timed("read", || supervise(limits, console, read))?;
        self.recorder.figures().task = Some(task.size());
        Ok(Arc::new(task))
    }

    fn statistics(&self, result: &Result<()>) -> String {
        let mut figures = self.recorder.figures();
        figures.seconds.insert("total", self.limits.start.elapsed().as_secs_f64());
        let mut json = serde_json::json!(*figures);
        json["format"] = 1.into();
        json["version"] = env!("CARGO_PKG_VERSION").into();
        json["exit_code"] = result.as_ref().map_or_else(|error| error.kind().exit_code(), |()| 0).into();
        json["message"] = result.as_ref().err().map(Error::to_string).into();
        json["peak_memory_kib"] = crate::ffi::process::peak_memory_in_kib().into();
        format!("{json:#}\n")
    }
}
