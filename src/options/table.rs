//! The one table of options. It feeds parsing, the command's help, the hosts' parsers and the docs.

use super::values::{
    AtMostOne, Count, Growth, MergeStrategy, OptionKind, OrAuto, Preset, Projections, Provers, Schedule, StepKind,
    Transform, Value,
};
use std::path::PathBuf;
use std::time::Duration;

/// A row of the table of options.
#[derive(Debug)]
pub struct OptionInfo {
    name: &'static str,
    kind: OptionKind,
    pub(super) default: &'static str,
    pub(super) paper: &'static str,
    pub(super) meaning: &'static str,
    choices: fn() -> Vec<String>,
    expected: fn() -> String,
    pub(super) accepts: fn(&str) -> bool,
}

macro_rules! options {
    ($($name:ident: $type:ty = $default:literal, $paper:literal, $help:literal;)+) => {
        const TABLE: &[OptionInfo] = &[$(OptionInfo {
            name: stringify!($name),
            kind: <$type>::KIND,
            default: $default,
            paper: $paper,
            meaning: $help,
            choices: <$type>::choices,
            expected: <$type>::expected,
            accepts: |text| <$type as Value>::parse(text).is_some(),
        }),+];

        /// A value for every option, in a combination that works.
        #[derive(Clone, Debug)]
        pub(crate) struct Settings { $(pub $name: $type),+ }

        impl Settings {
            pub(super) fn read<'a>(text_of: impl Fn(&str) -> &'a str) -> Self {
                Self { $($name: Value::parse(text_of(stringify!($name))).expect("checked when it was set")),+ }
            }
        }
    };
}

const LARGE: usize = i32::MAX as usize;

// name: type = default, value in preset=paper, help;
options! {
    preset: Preset = "auto", "paper",
        "The values of all options that are not given: auto is what measures best, paper is the paper's best configuration with nothing added.";
    parallelism: OrAuto<StepKind> = "auto", "chains",
        "Which labels one step may combine. auto chooses from the task's structure.";
    self_loops: bool = "true", "true",
        "Encode the labels that only loop in a factor through one variable, and allow idle steps. Every parallelism but sequential needs it.";
    label_groups: bool = "false", "false",
        "Encode transitions once for each group of labels that share them.";
    projections: OrAuto<Projections> = "auto", "auto",
        "The paper's projections: rows, columns, pillars, only-one duals and the last-resort dual. Any value but auto turns frame_axioms off; where that is off anyway, auto is rcpol.";
    frame_axioms: OrAuto<bool> = "auto", "auto",
        "Encode transitions as preconditions, effects and frame axioms, in place of the paper's forbidden transitions and projections. auto does so unless preset=paper, self_loops=false or projections is given.";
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
        "Which formulas are tried: horizons one by one, growing horizons interleaved (Algorithm C), or one goal after another. auto shares time between the last two and a frontier of states.";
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
        "Remove needless actions from the plan and from each leg of the agenda, and solve windows of the plan again under their cost.";
    provers: Provers = "all", "none",
        "Which provers of unsolvability get a share of the time. It is small at first, and grows while no plan is found. none also turns lower bounds off.";
    prove_first: bool = "false", "false",
        "Give the provers all the time, until one reaches a goal or all give up. For tasks that should have no plan.";
    certificate: Option<PathBuf> = "none", "none",
        "Call a task unsolvable only with a proof that `ftsat check` accepts, and write it to this file. Not for tasks with axioms.";
    max_time: Option<Duration> = "infinity", "infinity",
        "The time limit, in seconds of wall-clock time.";
    max_memory: Option<u64> = "infinity", "infinity",
        "The memory limit of the process, in MiB. Its address-space limit, its control group's limit and the machine's memory apply as well.";
    max_horizon: Option<u64> = "infinity", "infinity",
        "The most steps that a plan of the transformed task may take.";
    bound: Option<u64> = "infinity", "infinity",
        "Only plans that cost less than this count.";
    anytime: bool = "false", "false",
        "Go on to cheaper plans until none is left or a limit is reached.";
    threads: Count<1, 256> = "1", "1",
        "How many strategies run side by side.";
    random_seed: Count<0, 2_000_000_000> = "0", "0",
        "The seed of all random choices. On one thread the same seed gives the same plan.";
}

/// Every option. Later releases may add some, at any position.
pub fn option_table() -> &'static [OptionInfo] {
    TABLE
}

impl OptionInfo {
    /// As written in a host, such as `max_time`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The type of its value.
    pub fn kind(&self) -> OptionKind {
        self.kind
    }

    /// What it does, and its default in each preset.
    pub fn help(&self) -> String {
        if self.default == self.paper || self.name == "preset" {
            format!("{} Default: {}.", self.meaning, self.default)
        } else {
            format!("{} Default: {}; in the paper preset {}.", self.meaning, self.default, self.paper)
        }
    }

    /// What it takes, such as "true or false".
    pub fn takes(&self) -> String {
        (self.expected)()
    }

    /// The words that an option of the kind [`OptionKind::Choice`] takes.
    pub fn choices(&self) -> Vec<String> {
        (self.choices)()
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self::read(|name| TABLE.iter().find(|option| option.name == name).expect("a name from the table").default)
    }
}

impl Settings {
    /// The projections of the paper's transition clauses; nothing where frame axioms take their place.
    pub fn matrix_projections(&self) -> Option<Projections> {
        let needs_matrix = self.preset == Preset::Paper || !self.self_loops || self.projections.0.is_some();
        let uses_frame_axioms = self.frame_axioms.0.unwrap_or(!needs_matrix);
        (!uses_frame_axioms).then(|| self.projections.0.unwrap_or(Projections::ALL))
    }

    /// The kind of step that the options ask for or imply; nothing if the planner may choose.
    pub fn step_kind(&self) -> Option<StepKind> {
        // A sweep has transition clauses of its own, so a choice among the others rules it out.
        let chose_clauses = self.projections.0.is_some() || self.frame_axioms.0.is_some() || self.label_groups;
        let implied =
            if self.self_loops { chose_clauses.then_some(StepKind::Exists) } else { Some(StepKind::Sequential) };
        self.parallelism.0.or(implied)
    }
}
