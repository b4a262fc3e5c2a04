//! The one table of options. It feeds parsing, the command's help, the hosts' parsers and the docs.

mod values;

pub(crate) use values::{AtMostOne, Kind, MergeStrategy, Parallelism, Preset, Projections, Schedule, Transform};

use crate::error::{Error, Result};
use std::collections::BTreeMap;
use std::time::Duration;
use values::{Count, Growth, Value};

/// A row of the table.
pub(crate) struct OptionInfo {
    pub name: &'static str,
    pub kind: Kind,
    pub default: &'static str,
    pub paper: &'static str,
    pub help: &'static str,
    pub choices: fn() -> Vec<String>,
    pub expected: fn() -> String,
    accepts: fn(&str) -> bool,
}

macro_rules! options {
    ($($name:ident: $type:ty = $default:literal, $paper:literal, $help:literal;)+) => {
        pub(crate) const TABLE: &[OptionInfo] = &[$(OptionInfo {
            name: stringify!($name),
            kind: <$type>::KIND,
            default: $default,
            paper: $paper,
            help: $help,
            choices: <$type>::choices,
            expected: <$type>::expected,
            accepts: |text| <$type as Value>::parse(text).is_some(),
        }),+];

        /// A value for every option, in a combination that works.
        #[derive(Clone, Debug)]
        #[allow(dead_code, reason = "`preset` has done its work once the other values are chosen")]
        pub(crate) struct Settings { $(pub $name: $type),+ }

        impl Settings {
            fn read(options: &Options) -> Self {
                Self { $($name: Value::parse(options.text(stringify!($name))).expect("checked when it was set")),+ }
            }
        }
    };
}

const LARGE: usize = i32::MAX as usize;

// name: type = default, value in preset=paper, help;
options! {
    preset: Preset = "auto", "paper",
        "The values of all options that are not given: auto is what measures best, paper is the paper's best configuration with nothing added.";
    parallelism: Parallelism = "auto", "chains",
        "Which labels one step may combine. auto chooses from the task's structure.";
    self_loops: bool = "true", "true",
        "Encode the labels that only loop in a factor through one variable, and allow idle steps. Every parallelism but sequential needs it.";
    label_groups: bool = "false", "false",
        "Encode transitions once for each group of labels that share them.";
    projections: Projections = "rcpol", "rcpol",
        "The paper's projections: rows, columns, pillars, only-one duals and the last-resort dual. Giving it turns frame_axioms off.";
    frame_axioms: bool = "true", "false",
        "Encode transitions as preconditions, effects and frame axioms, in place of the paper's forbidden transitions and projections.";
    pairwise_limit: Count<1, LARGE> = "6", "256",
        "The largest at-most-one constraint that is encoded pairwise.";
    at_most_one: AtMostOne = "ladder", "binary",
        "The encoding of larger at-most-one constraints: a binary counter, or Sinz's sequential one.";
    mutexes: bool = "true", "false",
        "Find pairs of states that no plan visits together (h^2, forward and backward). They remove labels and states, and become clauses.";
    layers: bool = "true", "false",
        "Give a state or label no variable before the first step that can reach it.";
    symmetry: bool = "true", "false",
        "In sequential steps, forbid two labels in a row that cancel, equal one label, or commute and are out of order.";
    tuned_solver: bool = "true", "false",
        "Run CaDiCaL with settings chosen for planning formulas, in place of its defaults.";
    schedule: Schedule = "auto", "geometric",
        "Which formulas are tried: horizons one by one, growing horizons interleaved (Algorithm C), or one goal after another. auto shares time between the last two.";
    first_horizon: Count<1, LARGE> = "1", "5",
        "The first horizon of the geometric schedule.";
    growth: Growth = "1.41", "1.41",
        "The ratio of each horizon of the geometric schedule to the one before.";
    live_horizons: Count<1, LARGE> = "4", "20",
        "How many horizons the geometric schedule works on at once.";
    transform: Transform = "lr_s", "lr_s",
        "What is done to the task first: lr prunes and reduces labels, lr_s also shrinks by weak bisimulation, lr_s_m also merges factors.";
    merge_strategy: MergeStrategy = "miasm", "miasm",
        "How lr_s_m picks the two factors to merge.";
    max_factor_size: Count<1, { crate::task::MAX_FACTOR_STATES }> = "100", "100",
        "The most states that merging may give a factor.";
    improve_plan: bool = "true", "false",
        "Remove needless actions from the plan.";
    max_time: Option<Duration> = "infinity", "infinity",
        "The time limit, in seconds of wall-clock time.";
    max_memory: Option<u64> = "infinity", "infinity",
        "The memory limit of the process, in MiB. Its address-space limit and the machine's memory apply as well.";
    max_horizon: Option<u64> = "infinity", "infinity",
        "The most steps that a plan may take.";
    bound: Option<u64> = "infinity", "infinity",
        "Only plans that cost less than this count.";
    anytime: bool = "false", "false",
        "Go on to cheaper plans until none is left or a limit is reached.";
    threads: Count<1, 256> = "1", "1",
        "How many strategies run side by side.";
    random_seed: Count<0, 2_000_000_000> = "0", "0",
        "The seed of all random choices. On one thread the same seed gives the same plan.";
}

/// The options that the user gave. The preset supplies the rest.
#[derive(Clone, Debug, Default)]
pub struct Options {
    given: BTreeMap<&'static str, String>,
}

impl OptionInfo {
    /// The help text with the defaults, for parsers that cannot show a default that depends on the preset.
    pub fn full_help(&self) -> String {
        if self.default == self.paper || self.name == "preset" {
            format!("{} Default: {}.", self.help, self.default)
        } else {
            format!("{} Default: {}; in the paper preset {}.", self.help, self.default, self.paper)
        }
    }
}

fn find(name: &str) -> Result<&'static OptionInfo> {
    TABLE.iter().find(|option| option.name == name).ok_or_else(|| {
        let names: Vec<_> = TABLE.iter().map(|option| option.name).collect();
        Error::invalid(format!("unknown option '{name}'; the options are {}", names.join(", ")))
    })
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets an option by its name and value, as written in a host: `set("parallelism", "chains")`.
    pub fn set(&mut self, name: &str, value: &str) -> Result<&mut Self> {
        let option = find(name)?;
        let text = value.trim().to_ascii_lowercase();
        if !(option.accepts)(&text) {
            return Err(Error::invalid(format!("option {name}: expected {}, found '{value}'", (option.expected)())));
        }
        self.given.insert(option.name, text);
        Ok(self)
    }

    /// Fails on a combination that cannot work, naming both options.
    pub fn check(&self) -> Result<()> {
        self.settings().map(drop)
    }

    fn text(&self, name: &str) -> &str {
        let option = find(name).expect("a name from the table");
        let paper = self.given.get("preset").is_some_and(|preset| preset == "paper");
        self.given.get(name).map_or(if paper { option.paper } else { option.default }, String::as_str)
    }

    fn refuse(&self, first: &str, second: &str) -> Result<Settings> {
        let (one, other) = (self.text(first), self.text(second));
        Err(Error::invalid(format!("{first}={one} cannot be combined with {second}={other}")))
    }

    pub(crate) fn settings(&self) -> Result<Settings> {
        let mut settings = Settings::read(self);
        let given = |name| self.given.contains_key(name);
        if !settings.self_loops && !matches!(settings.parallelism, Parallelism::Auto | Parallelism::Sequential) {
            return self.refuse("parallelism", "self_loops");
        }
        for (name, needs_matrix) in [("self_loops", !settings.self_loops), ("projections", given("projections"))] {
            if needs_matrix && settings.frame_axioms && given("frame_axioms") {
                return self.refuse("frame_axioms", name);
            }
            settings.frame_axioms &= !needs_matrix;
        }
        // A sweep has transition clauses of its own, so a choice among the others rules it out.
        let chose_clauses = given("projections") || given("frame_axioms") || settings.label_groups;
        if settings.parallelism == Parallelism::Auto && !settings.self_loops {
            settings.parallelism = Parallelism::Sequential;
        } else if settings.parallelism == Parallelism::Auto && chose_clauses {
            settings.parallelism = Parallelism::Exists;
        }
        Ok(settings)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_generated_table_in_the_docs_is_current() {
        let row = |option: &OptionInfo| {
            let OptionInfo { name, default, paper, help, .. } = option;
            format!("| `{name}` | {} | `{default}` | `{paper}` | {help} |\n", (option.expected)())
        };
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/options.md");
        let page = std::fs::read_to_string(path).unwrap();
        let (before, _) = page.split_once("| option | takes |").unwrap();
        let rows: String = TABLE.iter().map(row).collect();
        let current = format!(
            "{before}| option | takes | default | in `preset=paper` | meaning |\n|---|---|---|---|---|\n{rows}"
        );
        if std::env::var_os("FTSAT_UPDATE").is_some() {
            std::fs::write(path, &current).unwrap();
        }
        assert!(std::fs::read_to_string(path).unwrap() == current, "run FTSAT_UPDATE=1 cargo test --release generated");
    }

    #[test]
    fn an_explicit_option_beats_the_preset_in_either_order() {
        for order in [[("preset", "paper"), ("mutexes", "true")], [("mutexes", "true"), ("preset", "paper")]] {
            let mut options = Options::new();
            for (name, value) in order {
                options.set(name, value).unwrap();
            }
            let settings = options.settings().unwrap();
            assert!(settings.mutexes && !settings.layers && settings.parallelism == Parallelism::Chains);
        }
    }
}
