//! Tasks that are too large to build whole.

use crate::support::Scratch;

/// Any place can be reached from any other, so there are as many actions as pairs of places.
const DOMAIN: &str = "(define (domain ferry) (:requirements :typing) (:types car port)
(:predicates (moored ?p - port) (at ?c - car ?p - port) (aboard ?c - car) (empty))
(:action sail :parameters (?a ?b - port) :precondition (moored ?a) :effect (and (not (moored ?a)) (moored ?b)))
(:action board :parameters (?c - car ?p - port) :precondition (and (moored ?p) (at ?c ?p) (empty))
  :effect (and (not (at ?c ?p)) (not (empty)) (aboard ?c)))
(:action land :parameters (?c - car ?p - port) :precondition (and (moored ?p) (aboard ?c))
  :effect (and (not (aboard ?c)) (empty) (at ?c ?p))))";

/// Each car starts at the port of its number, or at the last.
pub fn ferry(scratch: &Scratch, ports: usize, cars: usize, goal: &str) {
    let list = |count: usize, item: &dyn Fn(usize) -> String| Vec::from_iter((0..count).map(item)).join(" ");
    let init = list(cars, &|car| format!("(at c{car} p{})", car.min(ports - 1)));
    let (cars, ports) = (list(cars, &|car| format!("c{car}")), list(ports, &|port| format!("p{port}")));
    let problem = format!(
        "(define (problem p) (:domain ferry) (:objects {cars} - car {ports} - port)
        (:init (moored p0) (empty) {init}) (:goal (and {goal})))"
    );
    scratch.write("d", DOMAIN).write("p", problem);
}

/// For `cars` cars, that each is at the next port.
pub fn all_moved_on(cars: usize) -> String {
    String::from_iter((0..cars).map(|car| format!("(at c{car} p{})", car + 1)))
}

const FORCED: &str = "--tune whole_actions:0+partial_actions:50+partial_atoms:10";

#[test]
fn a_task_of_nine_million_actions_is_planned_in_little_memory() {
    let scratch = Scratch::new();
    ferry(&scratch, 3000, 3, "(at c0 p2999) (at c2 p1500)");
    let run = scratch.ftsat("", "solve d p --max-memory 200 --stats-json figures").ends(0);
    assert!(run.figure("Plan cost:") <= 8 && !run.out.contains("optimal"));
    assert_eq!(scratch.json("figures")["partial_tasks"], 1);
    scratch.ftsat("", "validate d p sas_plan").ends(0);
}

#[test]
fn claims_come_from_the_whole_task() {
    let scratch = Scratch::new();
    ferry(&scratch, 40, 2, "(at c0 p39) (at c1 p20)");
    let run = scratch.ftsat("", &format!("solve d p {FORCED} --anytime")).ends(0).says("Plan is optimal.");
    assert!(run.out.find("Plan cost:").unwrap() < run.out.find("Translated in").unwrap(), "{}", run.out);
    scratch.ftsat("", "validate d p sas_plan.1").ends(0);
    ferry(&scratch, 40, 2, "(aboard c0) (aboard c1)");
    scratch.ftsat("", &format!("solve d p {FORCED}")).ends(11).says("Translated partial task 1").says("Translated in");
}

#[test]
fn only_options_that_need_every_action_ground_all_at_once() {
    let scratch = Scratch::new();
    ferry(&scratch, 40, 2, "(at c0 p39)");
    for options in ["--bound 9", "--max-horizon 9", "--soft-goals", "--plans 2", "--certificate c"] {
        let run = scratch.ftsat("", &format!("solve d p {FORCED} {options}")).ends(0).says("Translated partial task 1");
        assert!(!run.out.contains("Translated in"), "{options}");
    }
    for options in ["--partial-grounding false", "--preset paper", "--optimal", "--prove-first"] {
        let run = scratch.ftsat("", &format!("solve d p {FORCED} {options}")).ends(0);
        assert!(!run.out.contains("partial"), "{options}");
    }
}

/// The ferry's group is the larger one, so a car's variable has a value for being at no port.
#[test]
fn a_label_leaves_only_the_state_that_mutex_groups_allow() {
    let scratch = Scratch::new();
    ferry(&scratch, 20, 30, &all_moved_on(5));
    scratch.ftsat("", "translate d p --sas-file sas").ends(0);
    scratch
        .ftsat("", "solve sas --tune h2_work:0 --stats-json figures")
        .ends(0)
        .says("groups, since h^2 costs too much");
    let size = &scratch.json("figures")["task"];
    assert!(size["transitions"].as_u64() < size["labels"].as_u64().map(|labels| 2 * labels), "{size}");
}

/// Each load takes one unit from a market and adds one to the truck. The goal is `wanted` units in the truck.
fn market(scratch: &Scratch, levels: usize, wanted: usize) {
    let domain = "(define (domain market) (:requirements :typing) (:types market level)
    (:predicates (at ?m - market) (stock ?m - market ?l - level) (loaded ?l - level) (next ?a ?b - level))
    (:action drive :parameters (?a ?b - market) :precondition (at ?a) :effect (and (not (at ?a)) (at ?b)))
    (:action load :parameters (?a ?b - level ?m - market ?c ?d - level)
      :precondition (and (at ?m) (stock ?m ?a) (next ?b ?a) (loaded ?c) (next ?c ?d))
      :effect (and (not (stock ?m ?a)) (stock ?m ?b) (not (loaded ?c)) (loaded ?d))))";
    let objects = String::from_iter((0..=levels).map(|level| format!(" l{level}")));
    let next = String::from_iter((0..levels).map(|level| format!("(next l{level} l{})", level + 1)));
    let problem = format!(
        "(define (problem p) (:domain market) (:objects m0 m1 - market {objects} - level)
        (:init (at m0) (stock m0 l1) (stock m1 l{}) (loaded l0) {next}) (:goal (loaded l{wanted})))",
        levels - 2
    );
    scratch.write("d", domain).write("p", problem);
}

#[test]
fn an_action_has_one_label_for_all_values_of_its_counters() {
    let scratch = Scratch::new();
    market(&scratch, 3000, 2);
    scratch.ftsat("", "solve d p --anytime --max-memory 200").ends(0).says("4 operators").says("Plan is optimal.");
    scratch.ftsat("", "validate d p sas_plan.1").ends(0);
    market(&scratch, 400, 400);
    scratch.ftsat("", "solve d p").ends(11).says("4 operators");
}
