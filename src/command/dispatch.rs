//! From the process's arguments to its exit code.

use super::invocation::Invocation;
use super::{arguments, console, inspect, parent, replanning, solve};
use crate::api::{Error, ErrorKind, Result};
use clap::ArgMatches;
use std::process::ExitCode;

/// Runs the command on the process's arguments.
pub fn run_command() -> ExitCode {
    let words = arguments::with_bare_flags_resolved(arguments::with_subcommand(std::env::args_os().collect()));
    let matches = match arguments::command().try_get_matches_from(words) {
        Ok(matches) => matches,
        Err(error) => {
            let _ = error.print();
            return ExitCode::from(if error.use_stderr() { ErrorKind::InvalidInput.exit_code() } else { 0 });
        }
    };
    crate::run::system::end_on_signals();
    let (name, arguments) = matches.subcommand().expect("clap requires one");
    arguments.get_one("child-of").copied().into_iter().for_each(parent::end_with);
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
    let mut invocation = Invocation::new(name, arguments)?;
    let result = match name {
        "solve" => solve::solve(&mut invocation),
        "encode" => inspect::encode(&mut invocation),
        "transform" => inspect::transform(&mut invocation),
        "reconstruct" => inspect::reconstruct(&mut invocation),
        "draw" => inspect::draw(&mut invocation),
        "translate" => inspect::translate(&mut invocation),
        "validate" => inspect::validate(&mut invocation),
        "check" => inspect::check(&mut invocation),
        "files" if arguments.get_flag("remove-old-plans") => invocation.run.files.remove_old_plans(),
        "files" => Ok(()),
        "planner" => replanning::serve(&mut invocation),
        "texts" => inspect::texts(&mut invocation),
        _ => unreachable!("clap knows no other subcommand"),
    };
    invocation.conclude(result)
}
