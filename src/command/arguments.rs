//! The command line. Its options come from the table in `options`.

use super::console::Verbosity;
use super::help::{EXAMPLES, EXIT_CODES, flag_of, table_arguments};
use crate::api::{OptionKind, Options, Result, option_table};
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

/// The positional arguments. What each is depends on how many there are.
pub(super) const POSITIONS: [&str; 3] = ["first", "second", "third"];

pub(super) fn command() -> Command {
    let file = |name: &'static str, help: &'static str| Arg::new(name).value_parser(value_parser!(PathBuf)).help(help);
    let first = file(
        POSITIONS[0],
        "A PDDL domain, or a task in one file",
    ).long_help("A PDDL domain; or by itself a PDDL problem with its domain in or beside it, a .sas or an FTS JSON file. - is standard input");
    let problem = file(POSITIONS[1], "The PDDL problem").value_name("PROBLEM");
    let subcommand = |name: &'static str, about: &'static str| {
        Command::new(name)
            .about(about)
            .arg(first.clone().value_name("DOMAIN|TASK").required(true))
            .after_long_help(EXIT_CODES)
    };
    let configurable = |name, about| {
        let verbosity = Arg::new("verbosity")
            .long("verbosity")
            .value_name("LEVEL")
            .value_parser(["silent", "normal", "verbose"])
            .help("How much is logged. Default: normal.")
            .hide_short_help(true);
        let statistics = file("stats-json", "Write the run's figures to this file")
            .long("stats-json")
            .value_name("FILE")
            .hide_short_help(true);
        subcommand(name, about)
            .args([problem.clone(), statistics, verbosity])
            .args(table_arguments(name))
            .args_override_self(true)
    };
    let plan_file = file("plan-file", "Where the plan goes")
        .long_help("Where the plan goes; with --anytime or --plans, FILE.1, FILE.2 and so on. - is standard output")
        .long("plan-file")
        .value_name("FILE")
        .default_value("sas_plan");
    let plan_format = Arg::new("plan-format")
        .long("plan-format")
        .value_name("FORMAT")
        .value_parser(["ipc", "popf"])
        .help("ipc, or popf for ROSPlan and PlanSys2. Default: ipc.")
        .hide_short_help(true);
    let sas_file = file("sas-file", "Write to this file, not to standard output").long("sas-file").value_name("FILE");
    let plan = |help| file("plan", help).long("plan").value_name("FILE");
    let horizon = Arg::new("horizon")
        .long("horizon")
        .value_name("N")
        .value_parser(value_parser!(u32))
        .help("The number of steps");
    Command::new("ftsat")
        .version(env!("CARGO_PKG_VERSION"))
        .about("A SAT-based planner for PDDL and factored transition systems")
        .after_help(EXAMPLES)
        .after_long_help(format!("{EXAMPLES}\n\n{EXIT_CODES}"))
        .max_term_width(100)
        .arg(Arg::new("child-of").long("child-of").value_parser(value_parser!(u32)).global(true).hide(true))
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands([
            configurable("solve", "Find a plan").args([plan_file.clone(), plan_format]),
            configurable("encode", "Write the formula for a horizon as DIMACS, with its variables named in comments")
.arg(horizon.clone().required(true)),
            configurable("transform", "Write the transformed task as FTS JSON"),
            configurable("reconstruct", "Turn a model for encode, or a plan for transform, into a plan of the task").args([
plan("A plan of the task that transform writes with these options").required_unless_present("model").conflicts_with("horizon"),
file("model", "A solver's model of the formula that encode writes with these options").long("model").value_name("FILE").requires("horizon").conflicts_with("plan"),
horizon,
]),
            configurable("translate", "Write a PDDL task as .sas").arg(sas_file.clone()),
            subcommand("validate", "Check a plan, and name the first step and condition that fail").args([
                file(POSITIONS[1], "The PDDL problem, or after a TASK the plan file")
                    .value_name("PROBLEM|PLAN")
                    .required(true),
                file(POSITIONS[2], "The plan file").value_name("PLAN"),
                Arg::new("epsilon").long("epsilon").value_name("GAP").help(
                    "In a timed plan, events that are this far apart are not simultaneous. By default those within 0.001 are, as in VAL",
                ),
                Arg::new("trace").long("trace").action(ArgAction::SetTrue).help(
                    "Print what each step changes, and the state and the applicable actions where the plan fails or ends",
                ),
            ]),
            subcommand(
                "check",
                "Check a certificate of unsolvability, of a bound or of an optimum",
            )
            .args([
                file(POSITIONS[1], "The PDDL problem, or after a TASK the certificate")
                    .value_name("PROBLEM|CERTIFICATE")
                    .required(true),
                file(POSITIONS[2], "The certificate").value_name("CERTIFICATE"),
                file("plan-file", "The plan that the certificate proves optimal").long("plan-file").value_name("FILE"),
                Arg::new("claimed-bound")
                    .long("bound")
                    .value_name("COST")
                    .allow_negative_numbers(true)
                    .conflicts_with("plan-file")
                    .help("The cost below which the certificate rules out all plans"),
            ])
            .args(table_arguments("check").into_iter().filter(|own| !own.is_hide_set())),
            configurable("draw", "Write a plan as SVG, or the factors as Graphviz").arg(plan("The plan file to draw. Without one the factors are drawn, transformed only if --transform or --preset is given")),
            subcommand("texts", "For ./plan: write the name and the text of each file of a task, each with a zero byte after it").hide(true).arg(problem.clone()),
            subcommand("planner", "For the Python package: keep a task, and answer requests from standard input").hide(true).arg(problem.clone()),
            configurable("files", "For ./plan: check the files of a run as solve would").hide(true).args([
                plan_file,
                sas_file,
                Arg::new("numbered").long("numbered").action(ArgAction::SetTrue),
                Arg::new("remove-old-plans").long("remove-old-plans").action(ArgAction::SetTrue),
            ]),
        ])
}

/// Tools call a planner with its files alone, which means `solve`. Any other first word may be a mistyped subcommand.
pub(super) fn with_subcommand(mut words: Vec<OsString>) -> Vec<OsString> {
    let Some(first) = words.iter().skip(1).find(|word| !word.to_string_lossy().starts_with("--child-of=")) else {
        return words;
    };
    let text = first.to_string_lossy();
    let is_own =
        ["help", "-h", "--help", "-V", "--version"].contains(&&*text) || command().find_subcommand(first).is_some();
    if !is_own && (text.starts_with('-') || text.contains(['.', '/']) || Path::new(first).exists()) {
        words.insert(1, "solve".into());
    }
    words
}

/// The process's arguments. A Boolean flag takes the next word only if that is one of its values, so that
/// `--anytime domain.pddl` works as well as `--anytime true`.
pub(super) fn with_bare_flags_resolved(mut words: Vec<OsString>) -> Vec<OsString> {
    let booleans = option_table().iter().filter(|option| option.kind() == OptionKind::Boolean);
    let flags = Vec::from_iter(booleans.map(|option| OsString::from(format!("--{}", flag_of(option)))));
    let is_a_value = |word: &OsString| {
        ["true", "false", "auto"].iter().any(|value| word.to_string_lossy().trim().eq_ignore_ascii_case(value))
    };
    for position in 0..words.iter().position(|word| word == "--").unwrap_or(words.len()) {
        if flags.contains(&words[position]) && !words.get(position + 1).is_some_and(is_a_value) {
            words[position].push("=true");
        }
    }
    words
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
