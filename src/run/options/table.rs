//! The one table of options. It feeds parsing, the command's help, the hosts' parsers and the docs.

use super::levers::Levers;
use super::strategies::Strategies;
use super::values::{
    AtMostOne, Count, Explain, Gap, Growth, MergeStrategy, OptionKind, OrAuto, Preset, Projections, Provers, Schedule,
    StepKind, Transform, Value,
};
use crate::run::number::Number;
use std::path::PathBuf;
use std::time::Duration;

/// A row of the table of options.
#[derive(Debug)]
pub struct OptionInfo {
    name: &'static str,
    kind: OptionKind,
    group: OptionGroup,
    pub(super) default: &'static str,
    pub(super) paper: &'static str,
    pub(super) meaning: &'static str,
    choices: fn() -> Vec<String>,
    expected: fn() -> String,
    pub(super) hint: fn() -> String,
    pub(super) accepts: fn(&str) -> bool,
}

/// In the order of the help and the manual.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum OptionGroup {
    Limits,
    Costs,
    Answers,
    Search,
    Proofs,
    Transformations,
    Encoding,
}

impl OptionGroup {
    pub fn heading(self) -> String {
        format!("{self:?}")
    }
}

macro_rules! options {
    ($($(#[$doc:meta])* $values:ident { $($name:ident: $type:ty = $default:literal, $paper:literal, $group:ident, $help:literal;)+ })+) => {
        const TABLE: &[OptionInfo] = &[$($(OptionInfo {
            name: stringify!($name),
            kind: <$type>::KIND,
            group: OptionGroup::$group,
            default: $default,
            paper: $paper,
            meaning: $help,
            choices: <$type>::choices,
            expected: <$type>::expected,
            hint: <$type>::hint,
            accepts: |text| <$type as Value>::parse(text).is_some(),
        }),+),+];

        $(
            $(#[$doc])*
            #[derive(Clone, Debug)]
            pub(crate) struct $values { $(pub $name: $type),+ }

            impl $values {
                pub(super) fn read<'a>(text_of: impl Fn(&str) -> &'a str) -> Self {
                    Self { $($name: Value::parse(text_of(stringify!($name))).expect("checked when it was set")),+ }
                }
            }
        )+
    };
}

/// The most states of one factor.
pub(crate) const MAX_FACTOR_STATES: usize = 1 << 22;
const LARGE: usize = i32::MAX as usize;

// name: type = default, value in preset=paper, group, help;
options! {
/// How an answer is looked for.
Settings {
    preset: Preset = "auto", "paper", Search,
        "The values of all options that are not given: auto is what measures best, paper is the paper's best configuration with nothing added.";
    parallelism: OrAuto<StepKind> = "auto", "chains", Encoding,
        "Which labels one step of a formula may combine. auto chooses from the task's structure. With any other value, strategies=auto is the agenda and horizons only.";
    self_loops: bool = "true", "true", Encoding,
        "Encode the labels that only loop in a factor through one variable, and allow idle steps. Every parallelism but sequential needs it.";
    label_groups: bool = "false", "false", Encoding,
        "Encode transitions once for each group of labels that share them.";
    projections: OrAuto<Projections> = "auto", "auto", Encoding,
        "The paper's projections: rows, columns, pillars, only-one duals and the last-resort dual. Any value but auto turns frame_axioms off; where that is off anyway, auto is rcpol.";
    frame_axioms: OrAuto<bool> = "auto", "auto", Encoding,
        "Encode transitions as preconditions, effects and frame axioms, in place of the paper's forbidden transitions and projections. auto does so unless preset=paper, self_loops=false or projections is given.";
    pairwise_limit: Count<1, LARGE> = "6", "256", Encoding,
        "The largest at-most-one constraint that is encoded pairwise.";
    at_most_one: AtMostOne = "ladder", "binary", Encoding,
        "The encoding of larger at-most-one constraints: a binary counter, or Sinz's sequential one.";
    mutexes: bool = "true", "false", Encoding,
        "Find pairs of states that no plan visits together (h^2, forward and backward). They remove labels and states, and become clauses.";
    layers: bool = "true", "false", Encoding,
        "Give a state or label no variable before the first step that can reach it.";
    symmetry: bool = "true", "false", Encoding,
        "In sequential steps, forbid two labels in a row that cancel, equal one label, or commute and are out of order.";
    tuned_solver: bool = "true", "false", Search,
        "Run CaDiCaL with settings chosen for planning formulas, in place of its defaults.";
    strategies: OrAuto<Strategies> = "auto", "auto", Search,
        "Which strategies look for a plan, and their shares of the time, such as frontier or agenda:3+horizons_exists:1. auto goes by the task, schedule and parallelism.";
    tune: Levers = "none", "none", Search,
        "For experiments: sets levers of the search, such as resources:0+type_list:6. 0 turns one off. Their names may change between releases.";
    schedule: Schedule = "auto", "geometric", Search,
        "How horizons are tried: one by one, or several of growing length at once (geometric, Algorithm C). With either, strategies=auto is horizons alone.";
    first_horizon: Count<1, LARGE> = "1", "5", Search,
        "The first horizon of the geometric schedule.";
    growth: Growth = "1.41", "1.41", Search,
        "The ratio of each horizon of the geometric schedule to the one before.";
    live_horizons: Count<1, LARGE> = "4", "20", Search,
        "How many horizons the geometric schedule works on at once.";
    transform: Transform = "lr_s", "lr_s", Transformations,
        "What is done to the task first: lr prunes and reduces labels, lr_s also shrinks by weak bisimulation, lr_s_m also merges factors.";
    merge_strategy: MergeStrategy = "miasm", "miasm", Transformations,
        "How lr_s_m picks the two factors to merge.";
    max_factor_size: Count<1, MAX_FACTOR_STATES> = "100", "100", Transformations,
        "The most states that merging may give a factor.";
    partial_grounding: bool = "true", "false", Transformations,
        "Look for a plan among some of the actions of a large PDDL task, before all are grounded. Not with optimal or prove_first, which need them all. A host has grounded all already.";
    improve_plan: bool = "true", "false", Costs,
        "Remove needless actions from the plan and from each subplan of the agenda, move its errands, and solve windows of it again under their cost.";
    provers: Provers = "all", "none", Proofs,
        "Which provers of unsolvability get a share of the time. It is small at first, and grows while no plan is found. none also turns lower bounds off.";
    max_time: Option<Duration> = "infinity", "infinity", Limits,
        "The time limit, in seconds of wall-clock time.";
    max_memory: Option<u64> = "infinity", "infinity", Limits,
        "The memory limit of the process, in MiB. Its address-space limit, its control group's limit and the machine's memory apply as well.";
    threads: Count<1, 256> = "1", "1", Search,
        "How many threads search side by side.";
    random_seed: Count<0, 2_000_000_000> = "0", "0", Search,
        "The seed of all random choices. On one thread the same seed gives the same plan.";
}
/// Which answer is wanted. No engine sees these.
Asked {
    prove_first: bool = "false", "false", Proofs,
        "Give the provers all the time, until one reaches a goal or all give up. For tasks that should have no plan.";
    certificate: Option<PathBuf> = "none", "none", Proofs,
        "Write a proof that `ftsat check` accepts to this file: that the task is unsolvable, that no plan is below bound, or with optimal that the plan is cheapest. Without it the exit code is not 0, 11 or 12. Not for tasks that keep numeric variables, or have time or preferences.";
    explain: Explain = "brief", "brief", Proofs,
        "How long a task without a plan is searched for a smallest set of goals that conflict: for about a second, up to the limits, or not at all.";
    max_horizon: Option<u64> = "infinity", "infinity", Limits,
        "The most steps that a plan of the transformed task may take.";
    bound: Option<Number> = "infinity", "infinity", Costs,
        "Only plans that cost less than this count. For a metric that is maximised, those whose value is above it.";
epsilon: OrAuto<Gap> = "auto", "auto", Answers,
            "In a timed plan, the least gap between events that depend on each other. auto is 0.002, which VAL accepts without flags; a plan that has no such schedule gets smaller gaps.";
        anytime: bool = "false", "false", Costs,
        "Go on to cheaper plans until none is left or a limit is reached.";
    optimal: bool = "false", "false", Costs,
        "Give a plan only once it is proved cheapest. At a limit there is none, and the log has both bounds on its cost.";
    from_plan: Option<PathBuf> = "none", "none", Answers,
        "A plan file to start from. A valid plan is only made cheaper, and any other is repaired with few changes. If that fails, the usual search runs.";
    plans: Count<1, 1_000_000> = "1", "1", Answers,
        "How many plans to give. They differ in their actions and not only in order, and none has needless ones. With optimal or anytime they are the cheapest so many. The log says if there are no more.";
    soft_goals: bool = "false", "false", Answers,
        "Where not all goals can be reached, write a partial plan for as many as can; with optimal or anytime, the cheapest such. The exit code is 0 only if it reaches them all.";
    goal_weights: Option<PathBuf> = "none", "none", Answers,
        "A file for soft_goals, with a weight or the word hard and then a goal on each line. Other goals weigh 1.";
}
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

    pub(crate) fn group(&self) -> OptionGroup {
        self.group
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

    /// The words that an option of the kind [`OptionKind::Choice`] takes. For a path or a text, some that it takes.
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
    /// It stays within the option's range.
    pub(crate) fn advance_seed(&mut self, steps: usize) {
        self.random_seed.0 = (self.random_seed.0 + steps) % 2_000_000_000;
    }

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
