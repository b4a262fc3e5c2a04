//! CaDiCaL, run in slices.

use super::lit::Lit;
use super::sink::Sink;
use crate::run::{Monitor, Settings, Work};
use cadical_sys::{CaDiCal, Status};

/// CaDiCaL's options for `tuned_solver`.
const TUNED: &[(&str, i32)] = &[
    // Most labels are not in a plan, and plans found this way have fewer needless ones.
    ("phase", 0),
    // Each slice would pay for these guesses again.
    ("lucky", 0),
    // Few restarts suit formulas that are mostly satisfiable and slow to propagate.
    ("stabilizeonly", 1),
];

/// Without random decisions the seed changes next to nothing, and threads would repeat each other's work.
const SEEDED: &[(&str, i32)] = &[("randec", 1), ("randecstable", 1), ("randecinit", 2)];

/// A sweep has long chains of implications, and following them to shorten each learned clause would take most of a short search.
pub(super) const FOR_LONG_SEARCHES: &[&str] =
    &["shrink", "minimize", "bumpreason", "eagersubsume", "chrono", "inprocessing"];

/// Ticks leave out decisions, backtracking and inprocessing, which grow with the propagations.
const WORK_PER_PROPAGATION: Work = 4;
const WORK_PER_CONFLICT: Work = 500;

pub(crate) struct Solver {
    cadical: CaDiCal,
    clause: Vec<i32>,
}

impl Solver {
    pub fn new(settings: &Settings, monitor: &Monitor) -> Self {
        let seed = ("seed", settings.random_seed.0 as i32);
        let (tuned, seeded) = (TUNED.iter().filter(|_| settings.tuned_solver), SEEDED.iter().filter(|_| seed.1 != 0));
        // CaDiCaL would take its options, and files to trace into, from the environment.
        let mut cadical = crate::run::system::with_variables_hidden("CADICAL", CaDiCal::new);
        for &(name, value) in tuned.chain(seeded).chain([&seed]) {
            assert!(cadical.set(name, value), "CaDiCaL has the option {name}");
        }
        cadical.connect_terminator(monitor.clone());
        Self { cadical, clause: Vec::new() }
    }

    /// The ticks of the next slice. Slices grow with the work so far, because each starts with a restart.
    pub fn slice_after(spent: Work) -> Work {
        const SHORTEST_SLICE: Work = 20_000;
        SHORTEST_SLICE.max(spent / 8)
    }

    /// Whether the clauses and `assumptions` have a model; nothing if `ticks` do not tell, or a limit interrupts.
    pub fn solve(&mut self, assumptions: &[Lit], ticks: Work) -> Option<bool> {
        assumptions.iter().for_each(|lit| self.cadical.assume(lit.0));
        self.cadical.limit("ticks", ticks.min(i32::MAX as Work) as i32);
        match self.cadical.solve() {
            Status::SATISFIABLE => Some(true),
            Status::UNSATISFIABLE => Some(false),
            Status::UNKNOWN => None,
        }
    }

    /// CaDiCaL takes options only before the first clause.
    pub fn without(mut self, techniques: &[&str]) -> Self {
        techniques.iter().for_each(|name| assert!(self.cadical.set(name, 0), "CaDiCaL has the option {name}"));
        self
    }

    /// For the next call only: one of `options` must hold, and it gives up after so many `conflicts`.
    pub fn require_any(&mut self, options: &[Lit], conflicts: i32) {
        options.iter().for_each(|lit| self.cadical.constrain(lit.0));
        self.cadical.constrain(0);
        self.cadical.limit("conflicts", conflicts);
    }

    /// For a variable that later clauses and assumptions name, so that it is not eliminated in between.
    pub fn freeze(&mut self, lit: Lit) {
        self.cadical.freeze(lit.0);
    }

    /// Whether the last refutation used this assumption.
    pub fn needed(&mut self, assumption: Lit) -> bool {
        self.cadical.failed(assumption.0)
    }

    pub fn is_true(&mut self, lit: Lit) -> bool {
        self.cadical.val(lit.0) == lit.0
    }

    pub fn spent(&self) -> Work {
        let figure = |name| self.cadical.get_statistic_value(name) as Work;
        figure("ticks") + WORK_PER_PROPAGATION * figure("propagations") + WORK_PER_CONFLICT * figure("conflicts")
    }
}

impl Sink for Solver {
    fn add_clause(&mut self, clause: &[Lit]) {
        self.clause.clear();
        self.clause.extend(clause.iter().map(|lit| lit.0));
        if clause.is_empty() { self.cadical.add(0) } else { self.cadical.clause6(&self.clause) }
    }
}
