//! The command line. Its options come from the table in `options`.

use super::console::Verbosity;
use crate::api::{OptionKind, Options, Result, option_table};
use clap::{Arg, ArgMatches, Command, value_parser};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  ftsat solve domain.pddl problem.pddl          plan, and write sas_plan
  ftsat solve task.json --preset paper --max-time 60 --plan-file my.plan
  ftsat encode task.json --horizon 5 > task.cnf
  ftsat transform output.sas | ftsat draw - | dot -Tsvg > task.svg
  ftsat translate domain.pddl problem.pddl > output.sas
  ftsat validate domain.pddl problem.pddl sas_plan
  ftsat solve task.json --certificate proof.json; ftsat check task.json proof.json

Exit codes:
  0 a plan, 11 proved unsolvable, 12 no plan within --max-horizon or --bound, 22 out of memory,
  23 out of time, 31 faulty or unsupported PDDL, 32 an internal error, 33 bad input or option,
  34 a certificate for a task with axioms";

/// The positional arguments. What each is depends on how many there are.
pub(super) const POSITIONS: [&str; 3] = ["first", "second", "third"];

pub(super) fn command() -> Command {
    let file = |name: &'static str, help: &'static str| Arg::new(name).value_parser(value_parser!(PathBuf)).help(help);
    let first = file(
        POSITIONS[0],
        "A PDDL domain; or by itself a PDDL problem, a .sas or an FTS JSON file. - is standard input",
    );
    let problem = file(POSITIONS[1], "The PDDL problem").value_name("PROBLEM");
    let subcommand = |name: &'static str, about: &'static str| {
        Command::new(name).about(about).arg(first.clone().value_name("DOMAIN|TASK").required(true)).after_help(EXAMPLES)
    };
    let configurable = |name, about| {
        let verbosity = Arg::new("verbosity")
            .long("verbosity")
            .value_parser(["silent", "normal", "verbose"])
            .help("How much is logged. Default: normal.");
        let statistics =
            file("stats-json", "Write the run's figures to this file").long("stats-json").value_name("FILE");
        subcommand(name, about)
            .args([problem.clone(), statistics, verbosity])
            .args(table_arguments())
            .args_override_self(true)
    };
    let plan_file = file("plan-file", "Where the plan goes; with --anytime true, FILE.1, FILE.2 and so on")
        .long("plan-file")
        .value_name("FILE");
    let horizon = Arg::new("horizon")
        .long("horizon")
        .value_name("N")
        .value_parser(value_parser!(u32))
        .help("The number of steps");
    Command::new("ftsat")
        .version(env!("CARGO_PKG_VERSION"))
        .about("A SAT-based planner for factored transition systems")
        .after_help(EXAMPLES)
        .arg(Arg::new("child-of").long("child-of").value_parser(value_parser!(u32)).global(true).hide(true))
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands([
            configurable("solve", "Find a plan").arg(plan_file.default_value("sas_plan")),
            configurable("encode", "Write the formula for a horizon as DIMACS, with its variables named in comments")
                .arg(horizon.required(true)),
            configurable("transform", "Write the transformed task as FTS JSON"),
            configurable("translate", "Write a PDDL task as .sas").arg(
                file("sas-file", "Write to this file, not to standard output").long("sas-file").value_name("FILE"),
            ),
            subcommand("validate", "Check a plan, and name the first step and condition that fail").args([
                file(POSITIONS[1], "The PDDL problem, or after a TASK the plan file")
                    .value_name("PROBLEM|PLAN")
                    .required(true),
                file(POSITIONS[2], "The plan file").value_name("PLAN"),
            ]),
            subcommand("check", "Check a certificate of unsolvability, and name the condition that fails").args([
                file(POSITIONS[1], "The PDDL problem, or after a TASK the certificate")
                    .value_name("PROBLEM|CERTIFICATE")
                    .required(true),
                file(POSITIONS[2], "The certificate").value_name("CERTIFICATE"),
            ]),
            configurable("draw", "Write the factors as Graphviz; transformed only if --transform or --preset is given"),
        ])
}

fn table_arguments() -> impl Iterator<Item = Arg> {
    option_table().iter().map(|option| {
        let help = format!("{} Takes {}.", option.help(), option.takes());
        let argument = Arg::new(option.name())
            .long(option.name().replace('_', "-"))
            .value_name("VALUE")
            .allow_negative_numbers(true);
        let argument = argument.help(help).help_heading("Planner options");
        match option.kind() {
            OptionKind::Boolean => argument.value_name("true|false"),
            OptionKind::Path => argument.value_name("FILE"),
            _ => argument,
        }
    })
}

pub(super) fn options(subcommand: &str, arguments: &ArgMatches) -> Result<Options> {
    let given = |name: &str| arguments.try_get_one::<String>(name).ok().flatten();
    let mut options = Options::new();
    if subcommand == "draw" && given("preset").is_none() {
        options.set("transform", "none")?;
    }
    for option in option_table() {
        if let Some(value) = given(option.name()) {
            options.set(option.name(), value)?;
        }
    }
    Ok(options)
}

pub(super) fn verbosity(arguments: &ArgMatches) -> Verbosity {
    match arguments.try_get_one::<String>("verbosity").ok().flatten().map(String::as_str) {
        Some("silent") => Verbosity::Silent,
        Some("verbose") => Verbosity::Verbose,
        _ => Verbosity::Normal,
    }
}
