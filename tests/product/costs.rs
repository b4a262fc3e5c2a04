//! Cheaper plans and lower bounds, as a user sees them.

use crate::support::{FTSAT, Scratch};

/// Levers under which no lower bound gets near the optimum of a task that is to reach a limit.
pub const ONLY_CUTS: &str = "astar_bound:0+symbolic_bound:0";

const TRAY: &str = "(define (domain tray) (:predicates (waiter ?r) (door ?a ?b) (at ?c ?r) (free ?h) (holds ?h ?c))
(:action walk :parameters (?a ?b) :precondition (and (waiter ?a) (door ?a ?b)) :effect (and (waiter ?b) (not (waiter ?a))))
(:action take :parameters (?c ?r ?h) :precondition (and (waiter ?r) (at ?c ?r) (free ?h))
  :effect (and (holds ?h ?c) (not (at ?c ?r)) (not (free ?h))))
(:action put :parameters (?c ?r ?h) :precondition (and (waiter ?r) (holds ?h ?c))
  :effect (and (at ?c ?r) (free ?h) (not (holds ?h ?c)))))";

/// A waiter with two hands brings cups from the bar. One at a time takes 4n - 1 actions, and two at a time 3n - 1.
pub fn cups(count: usize) -> Scratch {
    let each = |text: &dyn Fn(usize) -> String| (0..count).map(text).collect::<String>();
    let problem = format!(
        "(define (problem p) (:domain tray) (:objects bar hall left right {})
         (:init (waiter bar) (door bar hall) (door hall bar) (free left) (free right) {}) (:goal (and {})))",
        each(&|cup| format!("c{cup} ")),
        each(&|cup| format!("(at c{cup} bar)")),
        each(&|cup| format!("(at c{cup} hall)")),
    );
    let scratch = Scratch::new();
    scratch.write("d", TRAY).write("p", problem);
    scratch
}

#[test]
fn a_first_plan_uses_both_hands_on_every_trip() {
    let cost = |count: usize, improves: &str| {
        cups(count).run(FTSAT, &["solve", "d", "p", "--improve-plan", improves]).ends(0).figure("Plan cost:")
    };
    assert!(cost(20, "false") >= 79);
    assert_eq!([cost(20, "true"), cost(100, "true")], [59, 299]);
}

#[test]
fn the_lower_bound_rises_to_the_optimum_in_the_log_and_the_statistics() {
    let scratch = cups(8);
    let run = scratch.run(FTSAT, &["solve", "d", "p", "--anytime", "true", "--stats-json", "figures"]).ends(0);
    let run = run.says("Plan is optimal.");
    assert_eq!([run.figure("Lower bound:"), run.figure("Plan cost:")], [23, 23]);
    assert_eq!(scratch.json("figures")["lower_bound"], 23);
    scratch.run(FTSAT, &["solve", "d", "p", "--bound", "23"]).ends(12);
}

#[test]
fn a_run_that_is_cut_short_leaves_its_best_plan_and_a_bound_below_it() {
    let scratch = cups(60);
    let run = scratch.run(
        FTSAT,
        &["solve", "d", "p", "--anytime", "true", "--tune", ONLY_CUTS, "--max-time", "3", "--stats-json", "figures"],
    );
    let (cost, figures) = (run.ends(0).figure("Plan cost:"), scratch.json("figures"));
    let last = format!("sas_plan.{}", figures["plans"]);
    assert_eq!(scratch.run(FTSAT, &["validate", "d", "p", &last]).ends(0).figure("Plan cost:"), cost);
    assert!(figures["lower_bound"].as_u64().is_none_or(|bound| bound <= 179) && figures["optimal"] == false);
}
