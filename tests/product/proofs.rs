//! Tasks without a plan: how they are proved, what the user is told, and certificates.

use crate::support::{FTSAT, Run, Scratch, root};
use serde_json::json;

const HOOKS: &str = "(define (domain hooks) (:predicates (loose ?c) (hung ?c) (free ?h) (lit) (wired))
(:action hang :parameters (?c ?h) :precondition (and (loose ?c) (free ?h))
  :effect (and (hung ?c) (not (loose ?c)) (not (free ?h))))
(:action light :parameters () :precondition (and) :effect (lit)))";

fn each(count: usize, text: impl Fn(usize) -> String) -> String {
    (0..count).map(text).collect()
}

/// The files `d` and `p`, in which all coats are to be hung and `more` is to hold.
pub fn coats(coats: usize, hooks: usize, more: &str) -> Scratch {
    let problem = format!(
        "(define (problem p) (:domain hooks) (:objects {}{}) (:init {}{}) (:goal (and {} {more})))",
        each(coats, |number| format!("c{number} ")),
        each(hooks, |number| format!("h{number} ")),
        each(coats, |number| format!("(loose c{number})")),
        each(hooks, |number| format!("(free h{number})")),
        each(coats, |number| format!("(hung c{number})")),
    );
    let scratch = Scratch::new();
    scratch.write("d", HOOKS).write("p", problem);
    scratch
}

pub const FOUR_COATS: &str = "these goals cannot hold together: hung(c0); hung(c1); hung(c2); hung(c3)\n";

fn ftsat(scratch: &Scratch, arguments: &str) -> Run {
    scratch.run(FTSAT, &Vec::from_iter(arguments.split(' ')))
}

/// Tiles on a board with one gap, with the first two exchanged.
fn tiles(width: usize, height: usize) -> Scratch {
    let domain = "(define (domain tiles) (:predicates (at ?t ?c) (gap ?c) (next ?a ?b))
        (:action slide :parameters (?t ?a ?b) :precondition (and (at ?t ?a) (gap ?b) (next ?a ?b))
          :effect (and (at ?t ?b) (gap ?a) (not (at ?t ?a)) (not (gap ?b)))))";
    let last = width * height - 1;
    let link =
        |a: usize, b: usize| if b <= last { format!("(next c{a} c{b}) (next c{b} c{a})") } else { String::new() };
    let problem = format!(
        "(define (problem p) (:domain tiles) (:objects c{last} {}) (:init (gap c{last}) {}{}) (:goal (and {})))",
        each(last, |number| format!("t{number} c{number} ")),
        each(last, |cell| link(cell, cell + width)
            + &link(cell, if cell % width + 1 < width { cell + 1 } else { usize::MAX })),
        each(last, |tile| format!("(at t{tile} c{})", if tile < 2 { 1 - tile } else { tile })),
        each(last, |tile| format!("(at t{tile} c{tile})")),
    );
    let scratch = Scratch::new();
    scratch.write("d", domain).write("p", problem);
    scratch
}

#[test]
fn the_message_says_how_and_names_only_the_goals_that_clash() {
    ftsat(&coats(4, 3, "(lit)"), "solve d p").ends(11).says("unsolvable: by ").says(FOUR_COATS);
    ftsat(&coats(3, 2, "(lit)"), "solve d p").ends(11).says("cannot hold together: hung(c0); hung(c1); hung(c2)\n");
}

#[test]
fn a_goal_that_the_translation_rules_out_is_named_too() {
    for (goal, name) in [("(wired)", "wired()"), ("(hung h0)", "hung(h0)")] {
        ftsat(&coats(2, 2, goal), "solve d p").ends(11).says(&format!("this goal can never hold: {name}\n"));
    }
    for (goal, names) in [("(loose c1)", "hung(c1); loose(c1)"), ("(not (hung c1))", "hung(c1); not hung(c1)")] {
        ftsat(&coats(2, 2, goal), "solve d p").ends(11).says(&format!("together: {names}\n  No fewer goals clash."));
    }
}

#[test]
fn counting_and_parity_prove_tasks_with_far_too_many_states() {
    ftsat(&coats(40, 39, ""), "solve d p --max-time 120").ends(11).says("by counting");
    ftsat(&tiles(4, 4), "solve d p --max-time 120 --prove-first true").ends(11).says("by parity");
}

#[test]
fn enumeration_goes_on_beyond_its_early_share() {
    ftsat(&tiles(3, 3), "solve d p --max-time 120 --provers enumeration --prove-first true")
        .ends(11)
        .says("181440 states");
}

#[test]
fn a_prover_that_reaches_a_goal_leaves_an_easy_task_to_the_formulas() {
    for provers in ["all", "pdr", "counting"] {
        let run =
            ftsat(&coats(4, 4, ""), &format!("solve d p --prove-first true --provers {provers} --verbosity verbose"))
                .ends(0);
        assert_eq!(run.out.contains("reached a goal, so there is a plan"), provers != "counting");
        assert_eq!(run.says("found the plan").figure("Plan length:"), 4);
    }
}

#[test]
fn a_certificate_holds_for_its_task_in_either_form_and_for_no_other() {
    let scratch = coats(4, 3, "");
    ftsat(&scratch, "solve d p --certificate Proof").ends(11).says(FOUR_COATS);
    ftsat(&scratch, "translate d p --sas-file task").ends(0);
    ftsat(&scratch, "check d p Proof").ends(0).says("Certificate valid");
    ftsat(&scratch, "check task Proof").ends(0);
    let solvable = coats(4, 4, "");
    ftsat(solvable.write("Proof", scratch.read("Proof")), "check d p Proof")
        .ends(33)
        .says("Proof: invalid certificate: ");
}

#[test]
fn a_damaged_certificate_is_refused_with_its_cause() {
    let scratch = coats(4, 3, "");
    for (text, message) in [
        ("", "c:1:1: expected more JSON"),
        (r#"{"format": 1, "excluded": [[[0, [1]]"#, "found the end of the file"),
        (r#"{"format": 4, "excluded": []}"#, "c:1:12: expected format 1 or 2 or 3, found 4"),
        (r#"{"format": 3, "excluded": []}"#, "c:1:24: unknown field `excluded`"),
        (
            r#"{"format": 3, "steps": [{"merge": [0, 0]}], "argument": "pruning"}"#,
            "in step 0, a factor is merged with itself",
        ),
        (r#"{"format": 3, "steps": [], "argument": "pruning"}"#, "neither the initial state nor the goal is ruled out"),
        (r#"{"format": 1}"#, "missing field `excluded`"),
        ("{\"format\": 1, \"excluded\": [\n[[7, [0]]]]}", "expected a factor"),
        (r#"{"format": 1, "excluded": [[[0, [2]]]]}"#, "expected a state"),
        (r#"{"format": 1, "excluded": [[[0, [-1]]]]}"#, "a whole number"),
        (r#"{"format": 1, "excluded": []}"#, "a goal state is in no cube"),
        (r#"{"format": 1, "excluded": [[[0, []]], []]}"#, "the initial state is in cube 1"),
    ] {
        ftsat(scratch.write("c", text), "check d p c").ends(33).says(message);
    }
}

#[test]
fn without_a_certificate_there_is_no_claim_and_no_file_is_touched() {
    let scratch = coats(40, 39, "");
    ftsat(scratch.write("c", "old"), "solve d p --certificate c --provers pdr --max-time 1").ends(23);
    ftsat(&scratch, "solve d p --certificate p").ends(33).says("cannot write p: it is the task");
    ftsat(&scratch, "solve d p --certificate no/c").ends(33).says("cannot write no/c");
    ftsat(&scratch, "solve d p --certificate c --provers none")
        .ends(33)
        .says("certificate=c cannot be combined with provers=none");
    assert_eq!(scratch.read("c"), "old");
    assert_eq!(scratch.files(), ["c", "d", "p"]);
}

#[test]
fn counting_has_a_certificate_and_so_has_a_task_with_axioms() {
    let scratch = coats(40, 39, "");
    ftsat(&scratch, "solve d p --certificate c --max-time 60").ends(11).says("by counting");
    ftsat(&scratch, "check d p c").ends(0);
    let greenhouse = root("examples/greenhouse/problem.pddl");
    scratch.run(FTSAT, &[&greenhouse, "--optimal", "--certificate", "c"]).ends(0);
    scratch.run(FTSAT, &["check", &greenhouse, "c", "--plan-file", "sas_plan"]).ends(0);
}

/// Random damage hardly ever comes to these. Each would pass for a task that has a plan, but for one condition.
#[test]
fn an_order_may_not_run_in_a_circle_and_no_unreachable_state_stands_for_another() {
    let factor =
        |init, goals, groups| json!({"name": "f", "states": 4, "init": init, "goals": goals, "groups": groups});
    let group = |labels, transitions| json!({"labels": labels, "transitions": transitions});
    let refusal = |factors, argument| {
        let task =
            json!({"format": 1, "labels": [{"name": "a", "cost": 1}, {"name": "b", "cost": 1}], "factors": factors});
        let scratch = Scratch::new();
        scratch
            .write("t", task.to_string())
            .write("c", json!({"format": 3, "steps": [], "argument": argument}).to_string());
        ftsat(&scratch, "solve t").ends(0);
        ftsat(&scratch, "check t c").ends(33)
    };
    let circle =
        [group(json!([0]), json!([[0, 1], [1, 2], [2, 0]])), group(json!([1]), json!([[0, 3], [1, 3], [2, 3]]))];
    let states =
        json!({"orders": [[0, [[1], [2], [0], []]]], "amounts": [], "states": "AAAAAAAAAAABAAAAAAAAAAIAAAAAAAAA"});
    refusal(json!([factor(0, json!([3]), json!(circle))]), json!({"states": states})).says("is not transitive");

    let twin = |own| factor(own, json!([0, 1, 2, 3]), json!([group(json!([own]), json!([[0, 2]]))]));
    let goal = factor(0, json!([1]), json!([group(json!([0, 1]), json!([[0, 1]]))]));
    let (sums, objects) =
        (json!([[{"factors": [0], "distances": [0, null, 0, null]}]]), json!([[[0, 1, 2, 3], [4, 5, 6, 7]]]));
    let costs = json!({"bound": null, "sums": sums, "objects": objects, "costs": [0], "states": "AQAAAAAAAAA="});
    refusal(json!([twin(0), twin(1), goal]), json!({"costs": costs})).says("state 0 is excluded, or cannot be reached");
}
