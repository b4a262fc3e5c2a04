//! The command on a task with axioms and conditional effects.

use crate::support::Scratch;
use crate::tasks::{GATE_PLAN, gate};

#[test]
fn solve_and_validate_follow_rules_and_conditions() {
    let scratch = Scratch::new();
    scratch.ftsat(gate(), "solve task").ends(0);
    assert_eq!(scratch.read("sas_plan"), GATE_PLAN);
    scratch.ftsat(gate(), "validate task sas_plan").ends(0);
    let validate = |plan: &str| scratch.write("plan", plan).ftsat(gate(), "validate task plan").ends(33);
    validate("(press)\n(switch off)")
        .says("step 2, (switch off), cannot be applied in factor relay, which is in state idle");
    validate("(press)\n(switch on)\n(switch off)").says("the goal does not hold in factor door");
    validate("(switch on)\n(press)").says("the goal does not hold in factor relay, which is in state live");
}

#[test]
fn transform_writes_format_2_and_draw_shows_the_rules() {
    let scratch = Scratch::new();
    let json = scratch.ftsat(gate(), "transform task --transform none").ends(0).out;
    insta::assert_snapshot!("format_2", json);
    scratch.ftsat(&json, "solve task").ends(0);
    assert_eq!(scratch.read("sas_plan"), GATE_PLAN);
    scratch
        .ftsat(gate(), "draw task")
        .ends(0)
        .says(r"live if power=on\llive if motor=live\lelse idle\l")
        .says("press: to open if motor=live");
}

#[test]
fn faulty_axioms_are_refused_with_their_cause() {
    let json = Scratch::new().ftsat(gate(), "transform task --transform none").out;
    let cases = [
        (
            gate().replace("1\n3 1\n2 0 1", "1\n3 0\n2 0 1"),
            "task:85: the axioms are not stratified: one for relay (idle) needs the default",
        ),
        (
            gate().replace("motor\n0", "motor\n1"),
            "not stratified: one for relay (idle) needs a value of the higher layer's motor",
        ),
        (gate().replace("0 0 -1 0", "0 2 -1 0"), "operator 'switch off' changes the derived variable relay"),
        (gate().replace("motor\n0", "motor\n-1"), "an axiom sets motor (idle), which is no derived variable"),
        (
            gate().replace("motor\n0\n2", "motor\n0\n3\nbroken"),
            "motor (broken): expected 2 states in a derived factor, found 3",
        ),
        (
            json.replace(",[[3,[1]]]]", ",[[3,[0]]]]"),
            "not stratified: relay depends on a default state in its own cycle",
        ),
        (json.replace(",[[3,[1]]]]", ",[[4,[1]]]]"), "expected a factor below 4, found 4"),
        (
            json.replace("[2],\"transitions\":[[1,1]]", "[2],\"transitions\":[[1,0]]"),
            "label 'switch off' changes the derived factor relay",
        ),
        (
            json.replace("[0],\"transitions\":[[0,1]]", "[0],\"transitions\":[[0,0],[0,1]]"),
            "label 'switch on' has several targets",
        ),
        (json.replace("\"format\":2", "\"format\":1"), "expected format 2 for a factor with rules or guards"),
    ];
    for (task, message) in cases {
        Scratch::new().ftsat(task, "solve task").ends(33).says(message);
    }
}
