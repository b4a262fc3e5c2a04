//! `ftsat draw --plan`.

use crate::support::{FTSAT, Scratch, root};

fn drawn(task: &str) -> String {
    let scratch = Scratch::new();
    scratch.run(FTSAT, &["solve", &root(task), "--optimal"]).ends(0);
    scratch.run(FTSAT, &["draw", &root(task), "--plan", "sas_plan"]).ends(0).out
}

/// The texts of a picture, as a parser of XML reads them.
fn texts_of(svg: &str) -> String {
    let script = "import xml.etree.ElementTree as tree; print(*tree.parse('svg').getroot().itertext(), sep='|')";
    Scratch::new().write("svg", svg).run("python3", &["-c", script]).ends(0).out
}

#[test]
fn a_plan_has_lanes_waves_and_a_longest_chain() {
    let texts = texts_of(&drawn("examples/rooftops/problem.pddl"));
    for text in
        ["|moth|", "|wasp|", "10 steps in 5 waves. The longest chain, in red, has 5.", "|books depot|", "\nwaits for "]
    {
        assert!(texts.contains(text), "{text} in {texts}");
    }
    assert!(texts_of(&drawn("examples/courier.json")).contains("4 steps in 4 waves"));
}

#[test]
fn a_schedule_has_its_times_and_numbers_have_their_curves() {
    let texts = texts_of(&drawn("examples/pottery/problem.pddl"));
    assert!(
        texts.contains("with a makespan of 36.506") && texts.contains("(shape ada vase) from 0 to 12.5"),
        "{texts}"
    );
    let bakery = drawn("examples/bakery/problem.pddl");
    assert!(bakery.contains("class=\"curve\"") && texts_of(&bakery).contains("|flour|"));
}

#[test]
fn names_stay_text() {
    let name = "</text><script>&amp;]]>\u{1}\u{ffff}";
    let task = format!(
        "(define (domain d) (:predicates (done ?x)) (:action {name} :parameters (?x) :effect (done ?x)))
        (define (problem p) (:domain d) (:objects <b>\"') (:init) (:goal (done <b>\"')))"
    )
    .replace(';', "");
    let scratch = Scratch::new();
    scratch.ftsat(&task, "solve task").ends(0);
    let svg = scratch.ftsat(&task, "draw task --plan sas_plan").ends(0).out;
    assert!(!svg.contains("<script") && texts_of(&svg).contains("1: (</text><script>&amp]]>"), "{svg}");
}

#[test]
fn an_invalid_an_empty_and_an_endless_plan() {
    let task = "(define (domain d) (:predicates (on)) (:action press :effect (on)) (:action use :precondition (on) :effect (on)))
        (define (problem p) (:domain d) (:init) (:goal (and)))";
    let draw = |plan: &str| Scratch::new().write("plan", plan).ftsat(task, "draw task --plan plan");
    draw("(use)").ends(33).says("step 1, (use), cannot be applied");
    assert!(texts_of(&draw("").ends(0).out).contains("0 steps in 0 waves"));
    draw(&"(press)\n".repeat(20_001)).ends(33).says("a plan of over 20000 steps cannot be drawn");
}
