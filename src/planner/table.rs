//! The one table of engines: in which stage each runs, for which tasks and queries, and with which share of the time.

use super::query::Query;
use super::time_split::Side;
use crate::engines::improve::{self, Windows, has_windows};
use crate::engines::plan::{
    self, Agenda, BestFirst, ErrandPlanner, FlowPlanner, GoalOrder, Horizons, MacroSearch, MultisetSearch,
};
use crate::engines::prove::{self, Counting, Enumeration, Parity, Pdr};
use crate::engines::{Built, Known, Problem, Seat, Slot, built};
use crate::run::{Levers, Prover, Provers, Schedule, StepKind, StrategyName as Name, Work};
use crate::task::timing::Overlap;
use crate::task::{FoundBy, Task, Timing};

/// The pipeline has them in this order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    GivenPlan,
    FirstPlan,
    LeastLoss,
    CheaperPlans,
    FurtherPlans,
}

impl Stage {
    pub fn is_done(self, known: &Known) -> bool {
        match self {
            Self::GivenPlan | Self::FirstPlan => known.has_a_whole_plan() || known.is_refuted_for_good(),
            Self::LeastLoss => known.loss() <= known.least_loss,
            Self::CheaperPlans if known.claim_to_certify().is_some() => false,
            Self::CheaperPlans => {
                known.best().is_none_or(|best| known.is_optimal(&best) || (best.is_whole() && known.is_refuted))
            }
            Self::FurtherPlans => known.has_enough_plans() || known.is_refuted,
        }
    }
}

/// What an engine works on, and how options and the log call it.
#[derive(Clone, Copy)]
pub(super) enum Role {
    Strategy(Name, FoundBy, OnProblem),
    Prover(Prover, OnProblem),
    LowerBound(&'static str, OnProblem),
    Seated(&'static str, for<'a> fn(Seat<'a>) -> Built<'a>),
}

type OnProblem = for<'a> fn(Problem<'a>, Slot<'a>) -> Built<'a>;

pub(super) struct Row {
    pub role: Role,
    pub stages: &'static [Stage],
    pub side: Side,
    pub takes: Takes,
    pub timed: Timed,
    pub supports: fn(&Case) -> bool,
    /// Within its side, unless the option `strategies` gives one. With 0 it stands aside.
    pub share: fn(&Case) -> usize,
    /// How many times its first size the share grows to. A small task that stays unsolved is hardly one for greedy subplans.
    pub growth: u64,
    /// The work that it counts as having had at the start. So an easy task is solved without it.
    pub delay: fn(&Case) -> Work,
    /// Nothing for the kind that the options ask for.
    pub steps: Option<StepKind>,
}

/// Tasks that keep numeric variables, tasks that have only factors, or both.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Takes {
    Factors,
    Numbers,
    Both,
}

impl Takes {
    pub fn includes(self, task: &Task) -> bool {
        self == Self::Both || (self == Self::Numbers) == task.has_numbers()
    }
}

/// Whether an engine takes a task that has times. The others may get the same task without them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Timed {
    Never,
    Also,
    Only,
}

impl Timed {
    pub fn includes(self, task: &Task) -> bool {
        self == Self::Also || (self == Self::Only) == task.timing().is_some()
    }
}

/// What a row goes by.
pub(super) struct Case<'a> {
    pub problem: Problem<'a>,
    pub query: &'a Query,
    pub has_all_actions: bool,
}

/// Which strategies `strategies=auto` stands for.
#[derive(PartialEq, Eq)]
enum Portfolio {
    HorizonsAlone,
    AgendaAndHorizons,
    /// The same with macros.
    Puzzle,
    Full,
}

impl Case<'_> {
    fn portfolio(&self) -> Portfolio {
        match self.problem.settings.schedule {
            Schedule::Geometric | Schedule::OneByOne => Portfolio::HorizonsAlone,
            Schedule::Auto if self.problem.settings.step_kind().is_some() => Portfolio::AgendaAndHorizons,
            Schedule::Auto if self.problem.is_puzzle() => Portfolio::Puzzle,
            Schedule::Auto => Portfolio::Full,
        }
    }

    /// In the full portfolio, in the one of an agenda and horizons, or alone.
    fn share(&self, full: usize, of_two: usize, alone: usize) -> usize {
        match self.portfolio() {
            Portfolio::Full => full,
            Portfolio::AgendaAndHorizons | Portfolio::Puzzle => of_two,
            Portfolio::HorizonsAlone => alone,
        }
    }

    fn share_if(&self, applies: bool, full: usize) -> usize {
        self.share(if applies { full } else { 0 }, 0, 0)
    }

    /// For provers as they mostly run, and for those that are to name goals.
    fn share_or_for_goals(&self, usual: usize, for_goals: usize) -> usize {
        if self.problem.names_goals() { for_goals } else { usual }
    }

    fn tune(&self) -> &Levers {
        &self.problem.settings.tune
    }

    fn parts(&self) -> Work {
        self.problem.task.part_count() as Work
    }

    fn is_plain(&self) -> bool {
        self.problem.task.logic().is_empty()
    }

    /// Otherwise it has preferences, or its metric is of the last state or of a schedule, and few engines can search below a bound.
    fn sums_costs(&self) -> bool {
        self.problem.task.sums_costs()
    }

    fn has_preferences(&self) -> bool {
        self.problem.task.preferences().is_some()
    }

    /// The engines that take the user's task for a sum of costs overlook preferences. For those they must be factors.
    fn can_keep_costs(&self) -> bool {
        self.query.is_for_the_optimum() || self.problem.analyses.has_few_preferences(self.problem.task)
    }

    /// Whether nothing else counts in its metric. Goals that are soft besides would make that a second matter.
    fn is_all_about_preferences(&self) -> bool {
        let task = self.problem.task;
        let are_labels_free = task.metric().is_a_sum() && task.costs().iter().all(|&cost| cost == 0);
        self.has_preferences() && are_labels_free && self.query.soft_goals.is_none()
    }

    /// As preferences, they would leave no room for costs, times or other preferences.
    fn can_anneal_goals(&self) -> bool {
        self.tune().annealing > 0 && !self.problem.has_a_limit() && !self.problem.task.has_times_or_preferences()
    }

    fn timing(&self) -> Option<&Timing> {
        self.problem.task.timing()
    }

    fn may_be_late(&self) -> bool {
        self.timing().is_some_and(|timing| timing.is_constrained)
    }

    fn may_prove(&self) -> bool {
        self.problem.settings.provers != Provers::None
    }

    fn has_soft_goals(&self) -> bool {
        self.query.soft_goals.is_some() && self.has_all_actions
    }
}

/// The kind of step that the settings ask for, with `auto` resolved.
pub(crate) fn step_kind(problem: Problem) -> StepKind {
    problem
        .settings
        .step_kind()
        .unwrap_or_else(|| if problem.is_puzzle() { StepKind::Sequential } else { StepKind::Sweep })
}

const HORIZONS: Role = Role::Strategy(Name::Horizons, FoundBy::Horizons, |problem, slot| {
    built(Some(Horizons::new(problem, slot.steps, slot)?))
});

const STRATEGY: Row = Row {
    role: HORIZONS,
    stages: &[Stage::FirstPlan],
    side: Side::Planning,
    takes: Takes::Factors,
    timed: Timed::Never,
    supports: |_| true,
    share: |_| 20,
    growth: 1,
    // About what it takes to encode the task.
    delay: |case| 100 * case.parts(),
    steps: None,
};
const PROVER: Row = Row { side: Side::Proving, steps: Some(StepKind::Exists), ..STRATEGY };
const SEATED: Row = Row { takes: Takes::Both, delay: |_| 0, steps: Some(StepKind::Sweep), ..STRATEGY };
const LOWER_BOUND: Row =
    Row { stages: &[Stage::FirstPlan, Stage::CheaperPlans], side: Side::Bounding, takes: Takes::Factors, ..SEATED };
const FOR_SOFT_GOALS: Row = Row {
    timed: Timed::Also,
    stages: &[Stage::FirstPlan, Stage::LeastLoss],
    side: Side::SoftGoals,
    supports: |case| case.has_soft_goals(),
    ..SEATED
};
const FOR_CHEAPER_PLANS: Row = Row {
    stages: &[Stage::CheaperPlans],
    supports: |case| has_windows(case.problem) && !case.has_preferences(),
    ..SEATED
};
const ANNEALING: Row = Row {
    timed: Timed::Also,
    supports: |case| has_windows(case.problem) && case.problem.task.has_times_or_preferences(),
    ..FOR_CHEAPER_PLANS
};

/// Only horizons can prove that a limit is too tight. So they take over where the strategies that are named give up.
pub(super) static LAST_RESORT: Row = Row {
    role: Role::Strategy(Name::Horizons, FoundBy::Horizons, |problem, slot| {
        slot.monitor.log(
            "The strategies have given up. Horizons take over, since only they can prove that a limit is too tight.",
        );
        built(Some(Horizons::new(problem, slot.steps, slot)?))
    }),
    delay: |_| Work::MAX / 2,
    ..STRATEGY
};

pub(super) static ROWS: &[Row] = &[
    Row {
        role: Role::Seated("given plan", plan::from_the_given_plan),
        stages: &[Stage::GivenPlan],
        timed: Timed::Also,
        ..SEATED
    },
    Row {
        role: Role::Strategy(Name::Agenda, FoundBy::Agenda, |problem, slot| {
            built(Some(Agenda::new(problem, GoalOrder::Loose, slot)?))
        }),
        share: |case| if case.problem.is_puzzle() { 0 } else { case.share(case.tune().agenda_share, 50, 0) },
        ..STRATEGY
    },
    Row {
        role: Role::Strategy(Name::StableAgenda, FoundBy::Agenda, |problem, slot| {
            built(Some(Agenda::new(problem, GoalOrder::Stable, slot)?))
        }),
        share: |case| if case.problem.is_puzzle() { case.share(0, 50, 0) } else { 0 },
        ..STRATEGY
    },
    Row { role: HORIZONS, share: |case| case.share(case.tune().horizons_share, 50, 100), growth: 3, ..STRATEGY },
    Row {
        role: Role::Strategy(Name::Frontier, FoundBy::Frontier, |problem, slot| {
            built(Some(BestFirst::frontier(problem, slot)))
        }),
        share: |case| case.share_if(true, case.tune().frontier_share),
        delay: |case| 20 * case.parts(),
        ..STRATEGY
    },
    Row {
        role: Role::Strategy(Name::Width, FoundBy::Width, |problem, slot| built(BestFirst::width(problem, slot))),
        takes: Takes::Both,
        timed: Timed::Also,
        // Its edges may repeat a walk, so they are no steps that `max_horizon` could count.
        supports: |case| {
            case.problem.max_horizon.is_none()
                && (case.sums_costs() || case.timing().is_some() || !case.problem.has_a_limit())
        },
        share: |case| case.share_if(true, case.tune().width_share),
        growth: 10,
        // The others' plans are mostly cheaper, unless it is guided by costs.
        delay: |case| {
            20 * case.parts() + if case.problem.bound.is_finite() || case.may_be_late() { 0 } else { 10_000_000 }
        },
        ..STRATEGY
    },
    Row {
        role: Role::Strategy(Name::Errands, FoundBy::Errands, |problem, slot| {
            built(Some(ErrandPlanner::new(problem, slot)?))
        }),
        supports: |case| !case.problem.has_a_limit() && case.is_plain(),
        share: |case| {
            case.share_if(
                !case.problem.analyses.resources(case.problem.task, case.tune().resources).is_empty(),
                case.tune().errands_share,
            )
        },
        ..STRATEGY
    },
    Row {
        role: Role::Strategy(Name::Flows, FoundBy::Flows, |problem, slot| built(FlowPlanner::new(problem, slot)?)),
        supports: |case| !case.problem.has_a_limit() && case.problem.analyses.for_flows(case.problem.task).is_some(),
        share: |case| case.share_if(true, case.tune().flows_share),
        ..STRATEGY
    },
    Row {
        role: Role::Strategy(Name::Macros, FoundBy::Macros, |problem, slot| built(MacroSearch::new(problem, slot)?)),
        supports: |case| !case.problem.has_a_limit(),
        share: |case| if case.portfolio() == Portfolio::Puzzle { case.tune().macros } else { 0 },
        // Plans of macros are many times longer, so the puzzle's own labels come first.
        delay: |_| 80_000_000,
        ..STRATEGY
    },
    Row {
        role: Role::Seated("restarts", improve::bare_restarts),
        timed: Timed::Also,
        supports: |case| {
            (case.problem.task.has_times_or_preferences() && case.problem.has_a_limit()) || case.may_be_late()
        },
        share: |_| 50,
        delay: |case| 3_000_000 + 200 * case.parts(),
        ..SEATED
    },
    Row {
        role: Role::Seated("intervals", plan::search_within_intervals),
        takes: Takes::Numbers,
        timed: Timed::Also,
        supports: |case| {
            case.problem.settings.strategies.0.is_none() && (case.sums_costs() || !case.problem.has_a_limit())
        },
        share: |case| case.tune().intervals_share,
        delay: |case| 1000 * case.parts(),
        ..SEATED
    },
    Row {
        role: Role::Seated("search", improve::search_below_the_best),
        takes: Takes::Numbers,
        supports: |case| !case.problem.task.metric().is_a_sum() && case.problem.has_a_limit() && case.can_keep_costs(),
        ..SEATED
    },
    // ∃-steps order the labels otherwise, so a plan may fit into fewer of them than of sweeps.
    Row {
        share: |case| case.share_if(case.problem.max_horizon.is_some(), 6),
        growth: 3,
        steps: Some(StepKind::Exists),
        ..STRATEGY
    },
    // With one label a step, a cost bound is mostly a bound on the horizon, and far easier to prove.
    Row {
        share: |case| case.share_if(case.problem.bound.is_finite(), 24),
        growth: 3,
        steps: Some(StepKind::Sequential),
        ..STRATEGY
    },
    Row {
        role: Role::Prover(Prover::Enumeration, |problem, slot| built(Enumeration::new(problem, slot))),
        share: |case| case.share_or_for_goals(20, 40),
        delay: |case| case.parts(),
        ..PROVER
    },
    Row {
        role: Role::Prover(Prover::Enumeration, prove::numeric_enumeration),
        takes: Takes::Numbers,
        // Otherwise the lower bound does the same.
        supports: |case| !case.query.needs_costs() || case.tune().astar_bound == 0,
        delay: |case| case.parts(),
        ..PROVER
    },
    Row {
        role: Role::Prover(Prover::Enumeration, prove::timed_enumeration),
        takes: Takes::Both,
        timed: Timed::Only,
        share: |_| 60,
        delay: |case| case.parts(),
        ..PROVER
    },
    // Counting and parity soon end, one way or the other.
    Row {
        role: Role::Prover(Prover::Counting, |problem, slot| built(Counting::new(problem, slot))),
        side: Side::ProvingByTheClock,
        share: |case| case.share_or_for_goals(100, 20),
        ..PROVER
    },
    Row {
        role: Role::Prover(Prover::Parity, |problem, slot| built(Parity::new(problem, slot))),
        share: |case| case.share_or_for_goals(50, 0),
        ..PROVER
    },
    Row { role: Role::Prover(Prover::Pdr, |problem, slot| built(Some(Pdr::new(problem, slot)?))), ..PROVER },
    Row {
        role: Role::Seated("suspects", prove::suspects),
        side: Side::Suspects,
        timed: Timed::Also,
        supports: |case| {
            case.may_prove() && case.problem.max_horizon.is_none() && case.problem.task.factors_with_goal().len() > 1
        },
        delay: STRATEGY.delay,
        ..SEATED
    },
    Row {
        role: Role::LowerBound("A*", prove::astar_bound),
        supports: |case| {
            case.may_prove() && case.has_all_actions && (case.tune().astar_bound > 0 || case.problem.certifies())
        },
        ..LOWER_BOUND
    },
    Row {
        role: Role::LowerBound("A*", prove::numeric_bound),
        takes: Takes::Numbers,
        supports: |case| case.may_prove() && case.has_all_actions && case.tune().astar_bound > 0,
        ..LOWER_BOUND
    },
    Row {
        role: Role::LowerBound("A* with cuts", prove::numeric_bound_by_cuts),
        takes: Takes::Numbers,
        supports: |case| case.may_prove() && case.has_all_actions && case.sums_costs() && case.tune().landmark_cuts > 0,
        ..LOWER_BOUND
    },
    Row {
        role: Role::LowerBound("A* over orders of events", prove::timed_bound),
        takes: Takes::Both,
        timed: Timed::Only,
        supports: |case| {
            let is_of_use =
                |timing: &Timing| timing.fidelity.overlap == Overlap::All && timing.weight_of_time().is_some();
            case.may_prove() && case.has_all_actions && case.timing().is_some_and(is_of_use)
        },
        ..LOWER_BOUND
    },
    Row {
        role: Role::LowerBound("symbolic search", prove::symbolic_bound),
        supports: |case| {
            case.may_prove() && case.has_all_actions && case.tune().symbolic_bound > 0 && !case.problem.certifies()
        },
        ..LOWER_BOUND
    },
    Row {
        role: Role::Seated("breaking conflicts", plan::break_conflicts),
        stages: &[Stage::LeastLoss],
        ..FOR_SOFT_GOALS
    },
    Row {
        role: Role::Seated("breaking conflicts", plan::break_conflicts_of_preferences),
        stages: &[Stage::CheaperPlans],
        side: Side::Bounding,
        supports: |case| case.may_prove() && case.is_all_about_preferences() && case.can_keep_costs(),
        share: |_| 40,
        ..SEATED
    },
    Row {
        role: Role::Seated("annealing", plan::anneal_goals),
        supports: |case| case.has_soft_goals() && case.can_anneal_goals(),
        share: |_| 60,
        ..FOR_SOFT_GOALS
    },
    Row {
        role: Role::Seated("adding goals", plan::add_goals),
        share: |case| if case.can_anneal_goals() { 5 } else { 20 },
        ..FOR_SOFT_GOALS
    },
    Row {
        role: Role::Seated("exchanging goals", plan::exchange_goals),
        share: |case| if case.can_anneal_goals() { 0 } else { 20 },
        ..FOR_SOFT_GOALS
    },
    Row {
        role: Role::Seated("lowering the loss", plan::lower_the_loss),
        // Costs cannot be bounded and stand for weights at once.
        supports: |case| case.has_soft_goals() && !case.problem.has_a_limit() && case.problem.task.label_count() > 0,
        ..FOR_SOFT_GOALS
    },
    Row {
        role: Role::Seated("windows", |seat| built(Some(Windows::new(seat)))),
        takes: Takes::Factors,
        share: |_| 15,
        ..FOR_CHEAPER_PLANS
    },
    Row {
        role: Role::Seated("windows", improve::numeric_windows),
        takes: Takes::Numbers,
        share: |_| 15,
        ..FOR_CHEAPER_PLANS
    },
    Row {
        role: Role::Seated("restarts", improve::restarts),
        share: |case| if case.tune().anytime_restart > 0 { 20 } else { 0 },
        ..FOR_CHEAPER_PLANS
    },
    Row {
        role: Role::Seated("search", improve::search_below_the_best),
        supports: |case| case.can_keep_costs(),
        share: |_| 5,
        ..FOR_CHEAPER_PLANS
    },
    Row { role: Role::Seated("annealing", improve::annealing), share: |case| 30 * case.tune().annealing, ..ANNEALING },
    Row {
        role: Role::Seated("restarts", improve::bare_restarts),
        share: |case| match case.tune().anytime_restart > 0 && !case.query.is_for_the_optimum() {
            true if case.has_preferences() => 3,
            true => 10,
            false => 0,
        },
        ..ANNEALING
    },
    Row { role: Role::Seated("limits", plan::under_limits), stages: &[Stage::FurtherPlans], ..SEATED },
    Row {
        role: Role::Seated("multisets", |seat| built(MultisetSearch::new(seat))),
        stages: &[Stage::FurtherPlans],
        supports: |case| case.may_prove() && case.sums_costs(),
        share: |_| 3,
        ..SEATED
    },
];
