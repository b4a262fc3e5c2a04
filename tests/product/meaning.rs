//! PDDL whose meaning is easy to get wrong.

use crate::support::{FTSAT, Run, Scratch};
use serde_json::json;

fn task(domain: &str, problem: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch
        .write("d", format!("(define (domain d) {domain})"))
        .write("p", format!("(define (problem p) (:domain d) {problem})"));
    scratch
}

fn ftsat(scratch: &Scratch, arguments: &str) -> Run {
    scratch.run(FTSAT, &Vec::from_iter(arguments.split(' ')))
}

/// Two coins buy two of three things. Nothing brings `(gift)`.
fn shop(goal: &str) -> Scratch {
    task(
        "(:types coin thing) (:predicates (have ?c - coin) (got ?t - thing) (gift))
        (:action buy :parameters (?c - coin ?t - thing) :precondition (have ?c) :effect (and (not (have ?c)) (got ?t)))",
        &format!("(:objects c1 c2 - coin tea jam bun - thing) (:init (have c1) (have c2)) (:goal (and {goal}))"),
    )
}

#[test]
fn a_weight_belongs_to_the_goal_as_it_is_written() {
    let (pair, either) = ("(and (got tea) (got jam))", "(or (gift) (got tea))");
    for (goal, weights, unreached) in [
        (format!("{pair} (got bun)"), format!("5 {pair}\n3 (got bun)"), json!(["got(bun)"])),
        (format!("{pair} (got bun)"), format!("2 {pair}\n3 (got bun)"), json!([pair])),
        (
            format!("{either} (got tea) (got jam) (got bun)"),
            "3 (got tea)\n5 (got jam)\n5 (got bun)".into(),
            json!(["got(tea)", either]),
        ),
        (
            "(imply (not (gift)) (got tea)) (got jam) (got bun)".into(),
            "5 (imply (not (gift)) (got tea))\n2 (got bun)".into(),
            json!(["got(jam)"]),
        ),
        // A weight for a part of a goal splits it.
        (format!("{pair} (got bun)"), "5 (got tea)\n3 (got bun)".into(), json!(["got(jam)"])),
    ] {
        let scratch = shop(&goal);
        ftsat(scratch.write("w", weights), "d p --soft-goals --goal-weights w --stats-json s")
            .ends(11)
            .says("No plan does better.");
        let as_set = |goals: &serde_json::Value| {
            std::collections::BTreeSet::from_iter(goals.as_array().unwrap().iter().map(ToString::to_string))
        };
        assert_eq!(as_set(&scratch.json("s")["partial_plan"]["unreached_goals"]), as_set(&unreached), "{goal}");
    }
    ftsat(&shop(&format!("{pair} (got bun)")), "d p").ends(11).says(&format!("together: {pair}; got(bun)\n  No fewer"));
}

#[test]
fn an_action_whose_cost_has_no_value_cannot_be_applied_even_without_a_metric() {
    let cost = "(increase (total-cost) (len ?a ?b))";
    for effect in [cost.to_owned(), format!("(when (exists (?c) (at ?c)) {cost})")] {
        let scratch = task(
            &format!(
                "(:predicates (at ?x)) (:functions (total-cost) (len ?a ?b))
                (:action go :parameters (?a ?b) :precondition (at ?a) :effect (and (not (at ?a)) (at ?b) {effect}))"
            ),
            "(:objects a b c) (:init (at a) (= (len a b) 7) (= (len b c) 7)) (:goal (at c))",
        );
        assert_eq!(ftsat(&scratch, "d p --optimal").ends(0).figure("Plan cost:"), 2);
        ftsat(scratch.write("plan", "(go a c)"), "validate d p plan").ends(33).says("(len a c)");
    }
}

#[test]
fn costs_without_a_metric_get_a_warning() {
    let domain = "(:predicates (there)) (:functions (total-cost)) (:action taxi :effect (and (there) (increase (total-cost) 100)))";
    let run = ftsat(&task(domain, "(:init) (:goal (there))"), "d p").ends(0).says("warning: the actions have costs");
    assert_eq!(run.figure("Plan cost:"), 1);
    assert!(
        !ftsat(&task(domain, "(:init) (:goal (there)) (:metric minimize (total-cost))"), "d p").out.contains("warning")
    );
}

#[test]
fn object_below_another_type_is_a_type_like_any_other() {
    let domain = "(:types object truck - thing) (:predicates (g ?x - thing)) (:action x :parameters (?a - object) :effect (g ?a))";
    let with_goal = |goal: &str| task(domain, &format!("(:objects o - object t - truck) (:init) (:goal (g {goal}))"));
    ftsat(&with_goal("o"), "d p").ends(0);
    ftsat(&with_goal("t"), "d p").ends(11);
    ftsat(with_goal("t").write("plan", "(x t)"), "validate d p plan").ends(33).says("'t', which is not of type object");
}

#[test]
fn a_typographic_dash_is_a_dash() {
    for dash in ["– ", "— ", "− ", "-- ", "–"] {
        let scratch = shop("(got tea)");
        scratch.write("p", scratch.read("p").replace("- ", dash));
        ftsat(&scratch, "d p").ends(0).says("is read as '-");
    }
}

#[test]
fn a_missing_parenthesis_is_named_where_keywords_and_indentation_show_it() {
    let domain = "(define (domain lamp) (:predicates (lit) (plugged))
 (:action on :parameters ()
  :precondition (and (plugged))
  :effect (and
    (lit)
    (not (plugged))
    (plugged)))
 (:action off :parameters () :effect (not (lit))))";
    for (whole, cut, place) in [
        ("(and (plugged))", "(and (plugged)", "d:3:17"),
        ("(not (plugged))", "(not (plugged)", "d:6:5"),
        ("    (lit)", "    (lit", "d:5:5"),
        ("(lit) (plugged))", "(lit) (plugged)", "d:1:23"),
        ("(plugged)))", "(plugged))", "d:2:2"),
        ("(lit))))", "(lit)))", "d:1:1"),
    ] {
        let scratch = task("", "(:init) (:goal (lit))");
        ftsat(scratch.write("d", domain.replace(whole, cut)), "d p")
            .ends(31)
            .says(&format!("{place}: this '(' is never closed"));
    }
}

/// Rooms `o0` and so on in a row, without the door after the one that is `cut`.
fn corridor(rooms: usize, cut: Option<usize>) -> Scratch {
    let doors = (1..rooms)
        .filter(|&room| Some(room - 1) != cut)
        .map(|room| format!("(next o{0} o{room}) (next o{room} o{0})", room - 1));
    let objects = String::from_iter((0..rooms).map(|room| format!(" o{room}")));
    task(
        "(:predicates (at ?x) (next ?x ?y))
        (:action go :parameters (?x ?y) :precondition (and (at ?x) (next ?x ?y)) :effect (and (at ?y) (not (at ?x))))",
        &format!("(:objects{objects}) (:init (at o0) {}) (:goal (at o{}))", String::from_iter(doors), rooms - 1),
    )
}

#[test]
fn a_long_chain_is_cut_to_its_ends_and_ends_at_the_missing_link() {
    for (rooms, cut) in [(30, 1), (300, 1), (300, 200), (5000, 700)] {
        let run = ftsat(&corridor(rooms, Some(cut)), "d p").ends(11).says("and so on");
        assert!(
            run.says(&format!("that needs (next o{cut} o{}),\n  which is false", cut + 1)).err.lines().count() <= 10
        );
    }
}

#[test]
fn successors_do_not_lure_the_explanation_away() {
    for top in [3, 40] {
        let numbers = String::from_iter((0..=top).map(|number| format!(" n{number}")));
        let successors = String::from_iter((0..top).map(|number| format!("(succ n{number} n{})", number + 1)));
        let scratch = task(
            "(:types num site) (:predicates (parts ?n - num) (succ ?a ?b - num) (capacity ?n - num) (depot ?s - site) (done))
            (:action restock :parameters (?s - site ?p ?c - num) :precondition (and (depot ?s) (parts ?p) (capacity ?c))
              :effect (and (not (parts ?p)) (parts ?c)))
            (:action fix :parameters (?p ?q - num) :precondition (and (parts ?p) (succ ?q ?p))
              :effect (and (done) (not (parts ?p)) (parts ?q)))",
            &format!("(:objects base - site{numbers} - num) (:init (parts n0) (capacity n2) {successors}) (:goal (done))"),
        );
        ftsat(&scratch, "d p").ends(11).says("(restock base n0 n2); that needs (depot base),\n  which is false");
    }
}

#[test]
fn a_long_plan_with_a_step_missing_is_repaired() {
    let scratch = corridor(10_000, None);
    let steps = (1..10_000).filter(|&room| room != 5000).map(|room| format!("(go o{} o{room})\n", room - 1));
    ftsat(scratch.write("old", String::from_iter(steps)), "d p --from-plan old --max-time 60")
        .ends(0)
        .says("1 added, 0 dropped");
}

#[test]
fn a_given_plan_is_said_to_work_only_if_it_does() {
    let scratch = task(
        "(:types level) (:predicates (fuel ?l - level) (less ?a ?b - level) (done) (honked))
        (:action drive :parameters (?a ?b - level) :precondition (and (fuel ?a) (less ?b ?a)) :effect (and (done) (not (fuel ?a)) (fuel ?b)))
        (:action honk :effect (honked))",
        "(:objects l0 l1 l2 - level) (:init (fuel l2) (less l0 l1) (less l1 l2)) (:goal (done))",
    );
    for (plan, verdict) in [
        ("(drive l2 l1)", "\nThe given plan works"),
        ("(drive l1 l0)", "\nThe given plan does not work"),
        ("(honk) (drive l2 l1)", "\nWithout those the given plan works"),
    ] {
        for tune in ["none", "whole_actions:0"] {
            ftsat(scratch.write("old", plan), &format!("d p --from-plan old --tune {tune}")).ends(0).says(verdict);
            ftsat(&scratch, "validate d p sas_plan").ends(0);
        }
    }
}

#[test]
fn all_ways_through_a_small_grid_are_listed() {
    let cells = || (0..4).flat_map(|x| (0..4).map(move |y| (x, y)));
    let roads = cells()
        .flat_map(|from| cells().map(move |to| (from, to)))
        .filter(|(a, b): &((i32, i32), _)| (a.0 - b.0).abs() + (a.1 - b.1).abs() == 1);
    let scratch = task(
        "(:predicates (at ?x) (road ?x ?y))
        (:action go :parameters (?x ?y) :precondition (and (at ?x) (road ?x ?y)) :effect (and (at ?y) (not (at ?x))))",
        &format!(
            "(:objects{}) (:init (at c00) {}) (:goal (at c33))",
            String::from_iter(cells().map(|(x, y)| format!(" c{x}{y}"))),
            String::from_iter(roads.map(|(a, b)| format!("(road c{}{} c{}{})", a.0, a.1, b.0, b.1)))
        ),
    );
    // A grid of four by four has 184 self-avoiding paths between opposite corners, of which 20 are shortest.
    ftsat(&scratch, "d p --plans 200 --max-time 60").ends(0).says("one of these 184.");
    ftsat(&scratch, "d p --plans 200 --bound 7 --max-time 60").ends(0).says("one of these 20.");
}
