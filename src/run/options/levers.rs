//! The one table of levers, which the option `tune` sets: `resources:0+type_list:6`.

use super::values::{OptionKind, Value};
use std::ops::RangeInclusive;

/// A row of the table of levers.
pub(super) struct LeverInfo {
    pub name: &'static str,
    pub range: RangeInclusive<usize>,
    #[cfg(test)]
    pub default: usize,
    #[cfg(test)]
    pub meaning: &'static str,
    field: fn(&mut Levers) -> &mut usize,
}

macro_rules! levers {
    ($($name:ident = $default:literal, $range:expr, $meaning:literal;)+) => {
        pub(super) const LEVERS: &[LeverInfo] = &[$(LeverInfo {
            name: stringify!($name),
            range: $range,
            #[cfg(test)]
            default: $default,
            #[cfg(test)]
            meaning: $meaning,
            field: |levers| &mut levers.$name,
        }),+];

        /// A value for every lever.
        #[derive(Clone, Copy, Debug)]
        pub(crate) struct Levers { $(#[doc = $meaning] pub $name: usize),+ }

        const DEFAULTS: Levers = Levers { $($name: $default),+ };
    };
}

// name = default, range, meaning;
levers! {
    whole_actions = 60_000, 0..=1_000_000_000, "A PDDL task is grounded whole at once unless a schema has more instances than this.";
    whole_atoms = 6000, 0..=1_000_000_000, "The same for the atoms that one effect of a schema adds.";
    fold_counters = 1, 0..=1, "In a larger task, an action has one label for all values of a counter.";
    partial_actions = 20_000, 1..=1_000_000_000, "The most instances of a schema in the first partial task.";
    partial_atoms = 2000, 1..=1_000_000_000, "The most atoms that an effect adds there, unless they are in demand.";
    partial_work = 70, 0..=1_000_000, "The work without progress, in millions, after which the search in a partial task ends.";
    resume = 1, 0..=1, "Where that search has reached most goals, partial tasks are made for the state that it has come to.";
    h2_work = 400, 0..=1_000_000, "The work, in millions, that the first pass of h^2 may take where mutex groups can stand in for it.";
    distance_list = 4, 1..=1000, "The share of the frontier's open list that takes the shortest relaxed plan first.";
    novelty_list = 3, 0..=1000, "The share of the open list that takes the most novel node first.";
    landmark_list = 3, 0..=1000, "The share of the open list that takes the fewest open goals and landmarks first.";
    type_list = 3, 0..=1000, "The share of the open list that takes a node of each depth and distance in turn.";
    preferred_subplans = 3, 0..=1000, "How many subplans from a node aim at facts of its relaxed plan.";
    novel_subplans = 4, 0..=1000, "How many subplans from a node aim at novel facts, or else at any change.";
    frontier_labels = 150, 1..=1_000_000, "The most labels near the relaxed plan that a node's formula has.";
    applicable_labels = 10, 0..=1_000_000, "How many further labels it has, only because they are applicable.";
    frontier_conflicts = 15, 1..=1_000_000, "The conflicts that CaDiCaL may spend on one subplan of the frontier.";
    frontier_restart = 30, 0..=1_000_000, "The work without progress, in millions, after which the frontier first restarts.";
    width_restart = 120, 0..=1_000_000, "The work without progress, in millions, after which the width search first restarts.";
    walks = 1, 0..=1, "Its edges take walks only on the way to something else.";
    symmetry_work = 30, 0..=1_000_000, "The work, in millions, for finding interchangeable objects.";
    goal_order = 1, 0..=1, "The agenda orders the goals by mutexes.";
    causal_order = 1, 0..=1, "The agenda leaves for last the goals of factors that others need elsewhere.";
    premature_goals = 1, 0..=1, "The agenda looks for goals that it has protected too early.";
    dead_end_clauses = 300, 0..=1_000_000, "How many clauses about dead ends an agenda keeps.";
    supplies = 32, 0..=1000, "How often an agenda goes far back because a supply has been spent or passed by.";
    subplan_work = 10, 1..=1_000_000, "The work, in millions, that a subplan of an agenda may take at first.";
    large_task = 30_000, 0..=1_000_000_000, "The work of a relaxed exploration from which an agenda saves some of them.";
    unchecked_subplans = 64, 0..=1_000_000, "The most subplans in a row after which it then does not look for dead ends.";
    landmarks = 1, 0..=1, "The strategies that work in subplans use landmarks.";
    undoing_penalty = 4, 0..=1000, "How many labels more a label counts as in a relaxed plan, if it undoes a goal.";
    resources = 4, 0..=1000, "The most factors that are treated as resources. A task with more has none.";
    trim_subplans = 1, 0..=1, "Needless actions are dropped from each subplan at once.";
    agenda_share = 34, 0..=1000, "The share that strategies=auto gives the agenda, unless the task is a puzzle.";
    frontier_share = 20, 0..=1000, "The same for the frontier.";
    width_share = 50, 0..=1000, "The same for the width search.";
    errands_share = 20, 0..=1000, "The same for the errands, in a task with resources.";
    flows_share = 80, 0..=1000, "The same for the flows.";
    intervals_share = 25, 0..=1000, "The same for all strategies together, on numbers that are kept within small intervals.";
    pursuit = 1, 0..=1, "With numbers, the width search has edges that pursue one goal each.";
    label_counts = 1, 0..=1, "It also has edges that take each label as often as a linear program says.";
    loops = 1, 0..=1, "A later run may start with loops that turn one stock into another.";
    horizons_share = 10, 0..=1000, "The same for horizons of sweeps.";
    macros = 100, 0..=1000, "The share that it gives the macros in a puzzle, beside 100 for all else.";
    progress = 1, 0..=1, "Strategies and open lists get more time while they make progress.";
    prover_share = 4, 0..=100, "The provers' work at first, in percent of the strategies' work.";
    first_windows = 10, 0..=1_000_000, "The work without a gain, in millions, after which the windows that every plan gets end.";
    windows = 1, 0..=1, "There are windows at all, with anytime too.";
    errands = 1, 0..=1, "Between windows, errands are moved to where they cost least.";
    neighbourhoods = 1, 0..=1, "Between windows, the cheapest plan among the states near the plan is taken.";
    annealing = 1, 0..=1, "With time, preferences or soft goals, a local search moves labels, gives errands to other agents and adds steps.";
    anytime_restart = 3, 0..=1000, "With anytime, each round restarts the subplans, and gives up at this many times the best cost.";
    landmark_cuts = 1, 0..=1, "With numeric variables, a second A* goes by landmark cuts.";
    astar_bound = 1, 0..=1, "The lower bound uses an enumeration in the order of A*.";
    abstractions = 40, 0..=1000, "The work for its estimate, in percent of its other work.";
    symbolic_bound = 1, 0..=1, "The lower bound uses a search on BDDs from both ends.";
}

/// The unit of the levers that set an amount of work.
pub(crate) const MILLION: u64 = 1_000_000;

impl Value for Levers {
    const KIND: OptionKind = OptionKind::Text;

    fn parse(text: &str) -> Option<Self> {
        let mut levers = DEFAULTS;
        for setting in text.split('+').filter(|_| text != "none") {
            let (name, value) = setting.split_once(':')?;
            let lever = LEVERS.iter().find(|lever| lever.name == name.trim())?;
            *(lever.field)(&mut levers) = value.trim().parse().ok().filter(|value| lever.range.contains(value))?;
        }
        Some(levers)
    }

    fn choices() -> Vec<String> {
        vec!["none".into()]
    }

    fn expected() -> String {
        "none, or LEVER:NUMBER joined by +".into()
    }

    fn hint() -> String {
        let levers =
            LEVERS.iter().map(|lever| format!("{} ({} to {})", lever.name, lever.range.start(), lever.range.end()));
        format!("; the levers are {}", Vec::from_iter(levers).join(", "))
    }
}

impl Levers {
    /// The discount for work that has led to progress: the `usual` one, unless the lever is off.
    pub fn progress_discount(&self, usual: u64) -> u64 {
        if self.progress > 0 { usual } else { 1 }
    }
}
