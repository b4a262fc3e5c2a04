//! What the default search does on tasks whose goals get in each other's way.

use crate::support::{FTSAT, Scratch};

const CRATES: &str = "(define (domain crates) (:predicates (on ?a ?b) (down ?a) (free ?a) (held ?a) (idle))
(:action lift :parameters (?a) :precondition (and (idle) (free ?a) (down ?a))
  :effect (and (held ?a) (not (idle)) (not (free ?a)) (not (down ?a))))
(:action drop :parameters (?a) :precondition (held ?a) :effect (and (idle) (free ?a) (down ?a) (not (held ?a))))
(:action take :parameters (?a ?b) :precondition (and (idle) (free ?a) (on ?a ?b))
  :effect (and (held ?a) (free ?b) (not (idle)) (not (free ?a)) (not (on ?a ?b))))
(:action put :parameters (?a ?b) :precondition (and (held ?a) (free ?b))
  :effect (and (on ?a ?b) (idle) (free ?a) (not (held ?a)) (not (free ?b)))))";

/// Two piles, to be made one upon the top crate of the first. The first goal is one move away, and buries that pile.
fn piles(count: usize) -> Scratch {
    let each = |text: &dyn Fn(usize) -> String| (1..count).map(text).collect::<String>();
    let half = count / 2;
    let wanted = |place: usize| place % 2 * half + place / 2;
    let problem = format!(
        "(define (problem p) (:domain crates) (:objects c0{}) (:init (idle) (free c0) (free c{half}) (down c{}) (down c{}) {}) (:goal (and {})))",
        each(&|number| format!(" c{number}")),
        half - 1,
        count - 1,
        each(&|number| if number == half { String::new() } else { format!("(on c{} c{number})", number - 1) }),
        each(&|place| format!("(on c{} c{})", wanted(place), wanted(place - 1))),
    );
    let scratch = Scratch::new();
    scratch.write("d", CRATES).write("p", problem);
    scratch
}

#[test]
fn a_goal_that_buries_others_waits_until_they_are_dug_out() {
    let run = piles(30).run(FTSAT, &["solve", "d", "p", "--verbosity", "verbose", "--max-time", "60"]);
    let run = run.ends(0).says("agenda_sweep: a goal came too early").says("agenda_sweep: found the plan");
    assert!(run.figure("Plan length:") <= 5 * 30);
}

#[test]
fn the_statistics_split_the_search_by_activity() {
    let scratch = piles(10);
    scratch.run(FTSAT, &["solve", "d", "p", "--stats-json", "figures"]).ends(0);
    let seconds = |phase: &str| scratch.json("figures")["seconds"][phase].as_f64().unwrap();
    let parts = ["search_guide", "search_encode", "search_solve", "search_trim"].map(seconds);
    assert!(parts.iter().all(|&part| part > 0.0) && parts.iter().sum::<f64>() <= seconds("search"));
}

#[test]
fn the_seed_changes_how_a_horizon_is_solved() {
    let scratch = Scratch::new();
    scratch.shell("python3 $ROOT/bench/puzzles.py . 1").ends(0);
    let plan = |seed: u32| {
        scratch
            .ftsat(
                "",
                &format!("solve pancakes/n10.sas --schedule geometric --improve-plan false --random-seed {seed}"),
            )
            .ends(0);
        scratch.read("sas_plan")
    };
    let plans: std::collections::BTreeSet<String> = (0..4).map(plan).collect();
    assert!(plans.len() > 1, "{} different plans", plans.len());
}
