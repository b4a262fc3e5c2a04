//! What `-h` and `--help` say of the options, and which of them each subcommand shows.

use crate::api::{OptionGroup, OptionInfo, OptionKind, option_table};
use clap::Arg;

pub(super) const EXAMPLES: &str = "\
Examples:
  ftsat domain.pddl problem.pddl                       plan, and write sas_plan
  ftsat solve problem.pddl --anytime --max-time 60     ever cheaper plans
  ftsat validate domain.pddl problem.pddl sas_plan     check a plan
  ftsat draw problem.pddl --plan sas_plan > plan.svg   a picture of it";

pub(super) const EXIT_CODES: &str = "\
Exit codes:
   0  done; from solve, a plan
  11  proved unsolvable
  12  no plan within --max-horizon or --bound; without those, the --strategies gave up
  22  out of memory
  23  out of time
  31  faulty or unsupported PDDL
  32  an internal error
  33  bad input or option; an invalid plan or certificate
  34  an option that is not for this task, such as a certificate for one with time";

/// What `-h` shows of the table: an option, the name of its value, and one line about it.
const MOST_NEEDED: [(&str, &str, &str); 7] = [
    ("max_time", "SECONDS", "The time limit"),
    ("max_memory", "MIB", "The memory limit"),
    ("anytime", "true|false", "Go on to cheaper plans"),
    ("optimal", "true|false", "Give only a plan that is proved cheapest"),
    ("bound", "COST", "Accept only plans that cost less"),
    ("threads", "N", "Search on N threads"),
    ("preset", "auto|paper", "paper: the paper's configuration"),
];

/// Whether the option can change what the subcommand writes.
fn affects(option: &OptionInfo, subcommand: &str) -> bool {
    // Costs decide which labels the transformations may combine.
    let shapes_the_task = option.group() == OptionGroup::Transformations
        || ["preset", "bound", "anytime", "optimal"].contains(&option.name());
    let is_a_limit_of_the_run = ["max_time", "max_memory"].contains(&option.name());
    is_a_limit_of_the_run
        || match subcommand {
            "solve" => true,
            "encode" | "reconstruct" => shapes_the_task || option.group() == OptionGroup::Encoding,
            "transform" | "draw" => shapes_the_task,
            "translate" | "check" => ["soft_goals", "goal_weights"].contains(&option.name()),
            _ => false,
        }
}

/// One for each option of the table. Those that do not affect the subcommand are taken all the same, but not shown.
pub(super) fn table_arguments(subcommand: &str) -> Vec<Arg> {
    let mut options = Vec::from_iter(option_table());
    options.sort_by_key(|option| option.group());
    let argument = |option: &OptionInfo| {
        let short = MOST_NEEDED.iter().find(|(name, ..)| *name == option.name());
        let value_name = match option.kind() {
            OptionKind::Boolean => "true|false",
            OptionKind::Path => "FILE",
            _ => short.map_or("VALUE", |short| short.1),
        };
        let argument = Arg::new(option.name())
            .long(flag_of(option))
            .value_name(value_name)
            .allow_negative_numbers(true)
            .help(short.map_or("", |short| short.2))
            .long_help(format!("{} Takes {}.", option.help(), option.takes()))
            .help_heading(option.group().heading())
            .hide(!affects(option, subcommand))
            .hide_short_help(short.is_none());
        if option.kind() == OptionKind::Boolean {
            argument.num_args(0..=1).default_missing_value("true")
        } else {
            argument
        }
    };
    options.into_iter().map(argument).collect()
}

/// Without its dashes.
pub(super) fn flag_of(option: &OptionInfo) -> String {
    option.name().replace('_', "-")
}
