//! PDDL through the command.

use crate::hosts::judged;
use crate::support::{FTSAT, Run, Scratch, root};

pub const DOMAIN: &str = "(define (domain ferry) (:requirements :typing :action-costs)
(:types port)
(:predicates (at ?p - port) (lane ?a ?b - port) (flag))
(:functions (total-cost) (fare ?p - port))
(:action sail :parameters (?a ?b - port)
  :precondition (and (at ?a) (lane ?a ?b))
  :effect (and (not (at ?a)) (at ?b) (increase (total-cost) (fare ?b))))
(:action wave :parameters () :effect (flag)))
";
pub const PROBLEM: &str = "(define (problem trip) (:domain ferry)
(:objects oslo kiel riga - port)
(:init (at oslo) (lane oslo kiel) (lane kiel riga)
  (= (fare kiel) 2) (= (fare riga) 3))
(:goal (at riga)) (:metric minimize (total-cost)))
";
pub const PLAN: &str = "(sail oslo kiel)\n(sail kiel riga)\n; cost = 5 (general cost)\n";

pub fn command(scratch: &Scratch, domain: impl AsRef<[u8]>, problem: impl AsRef<[u8]>, line: &str) -> Run {
    scratch.write("d", domain).write("p", problem).run(FTSAT, &line.split(' ').collect::<Vec<_>>())
}

/// With one change in both files.
pub fn changed(scratch: &Scratch, old: &str, new: &str, line: &str) -> Run {
    assert!(DOMAIN.contains(old) || PROBLEM.contains(old), "{old}");
    command(scratch, DOMAIN.replace(old, new), PROBLEM.replace(old, new), line)
}

#[test]
fn every_subcommand_takes_pddl() {
    let scratch = Scratch::new();
    let ftsat = |line| command(&scratch, DOMAIN, PROBLEM, line).ends(0);
    ftsat("solve d p --stats-json figures").says("to 1 variables, 0 derived ones, 2 operators");
    assert_eq!(scratch.read("sas_plan"), PLAN);
    assert!(scratch.json("figures")["seconds"]["translate"].is_f64());
    assert_eq!(ftsat("validate d p sas_plan").figure("Plan cost:"), 5);
    ftsat("encode d p --horizon 2 --transform none").says("sail kiel riga@1");
    ftsat("transform d p --transform none").says("\"sail oslo kiel\",\"cost\":2");
    ftsat("draw d p").says("at(kiel)");
    assert_eq!(ftsat("translate d p --sas-file kept").err, "");
    assert_eq!(ftsat("translate d p").out, scratch.read("kept"));
    ftsat("validate kept sas_plan");
    command(&scratch, DOMAIN, PROBLEM, "solve p").ends(33).says("no domain file beside p");
    scratch.write("domain.pddl", DOMAIN);
    ftsat("solve p");
    for line in ["translate d p --sas-file d", "solve d p --plan-file d", "solve p --plan-file domain.pddl"] {
        command(&scratch, DOMAIN, PROBLEM, line).ends(33).says("it is the task");
    }
}

#[test]
fn faults_are_named_with_their_place() {
    for (old, new, message) in [
        ("(?a ?b - port)", "(?a ?b - prot)", "d:5:36: undeclared type 'prot'; did you mean 'port'?"),
        ("(lane ?a ?b))", "(Lame ?a ?b))", "d:6:31: undeclared predicate 'Lame'; did you mean 'lane'?"),
        ("(at riga)", "(at rigo)", "p:5:12: undeclared object 'rigo'; did you mean 'riga'?"),
        ("(at ?b)", "(at ?c)", "d:7:34: undeclared variable '?c'"),
        ("(at oslo)", "(at oslo kiel)", "p:3:9: 'at' takes 1 argument, found 2"),
        (":precondition", ":precondtion", "did you mean ':precondition'?"),
        ("(total-cost)))\n", "(total-cost))\n", "p:1:1: this '(' is never closed"),
        ("(:types port)", "(:types port))", "d:2:14: this ')' ends the definition"),
        (
            "riga) 3)",
            "riga) 3000000000)",
            "d:5:10: (sail kiel riga) costs 3000000000, but the limit for one action is 2147483647",
        ),
        ("(:action wave", "(:process wave", "d:8:2: ':process' belongs to processes and events"),
        (":typing", ":open-world", "d:1:39: the requirement ':open-world' is not supported"),
        ("(fare ?b))))", "(fore ?b))))", "undeclared function 'fore'; did you mean 'fare'?"),
        ("(at ?b)", "(at b)", "undeclared object 'b'; did you mean '?b'?"),
        ("(:goal (at riga))", "(:goal (moored riga))", "undeclared predicate 'moored'"),
        ("(:goal (at riga))", "(:goal (oneof (at riga)))", "belongs to nondeterministic effects"),
        ("(:action wave", "(:derived (flag) (at ?x)) (:action wave", "undeclared variable '?x'"),
        ("(:action wave", "(:derived (flag) (and)) (:action wave", "no effect can change the derived predicate 'flag'"),
        (
            "(:action wave :parameters () :effect (flag))",
            "(:derived (flag) (not (flag)))",
            "d:8:12: the derived predicates are not stratified",
        ),
    ] {
        let scratch = Scratch::new();
        changed(scratch.write("sas_plan", "old"), old, new, "solve d p").ends(31).says(message);
        assert_eq!(scratch.read("sas_plan"), "old");
    }
    command(&Scratch::new(), PROBLEM, DOMAIN, "solve d p").ends(31).says("they are swapped");
}

#[test]
fn any_ordinary_way_to_save_a_task_gives_the_same_plan() {
    let ways: [fn(&str) -> Vec<u8>; 9] = [
        |text| text.to_uppercase().into(),
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        |text| format!("; på sjön\n{text}").replace('\n', "\r").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| [b"; p\xe5 sj\xf6n\n", text.as_bytes()].concat(),
        |text| text.replace(' ', "\u{a0}").into(),
        |text| text.replace("(:requirements :typing :action-costs)", "").replace(" 2)", " 2.0)").into(),
        |text| text.replace("oslo kiel riga", "oslo kiel riga oslo").replace("(at oslo)", "(at oslo) (at oslo)").into(),
    ];
    for save in ways {
        let scratch = Scratch::new();
        command(&scratch, save(DOMAIN), save(PROBLEM), "solve d p").ends(0);
        assert_eq!(scratch.read("sas_plan"), PLAN);
    }
    let scratch = Scratch::new();
    changed(&scratch, "riga", "RĪGA", "solve d p").ends(0);
    assert_eq!(scratch.read("sas_plan"), PLAN.replace("riga", "rīga"));
}

#[test]
fn validate_follows_the_definitions_and_names_what_fails() {
    let validate = |plan: &str| command(Scratch::new().write("plan", plan), DOMAIN, PROBLEM, "validate d p plan");
    // The goal does not depend on `wave`, so the translation has no such operator.
    assert_eq!(validate(&format!("(WAVE )\n{PLAN}")).ends(0).figure("Plan length:"), 3);
    validate("(wave)\n(sail oslo riga)")
        .ends(33)
        .says("plan:2: invalid plan: step 2, (sail oslo riga), cannot be applied: (lane oslo riga) does not hold");
    validate("(sail oslo kiel)").ends(33).says("the goal (at riga) does not hold");
    validate("(sale oslo kiel)").ends(33).says("is no action of the domain");
    validate("(sail oslo)").ends(33).says("the action takes 2");
}

#[test]
fn validate_tries_every_action_of_a_name() {
    let twins = "(:action wave :effect (and (at riga) (increase (total-cost) 9)))
        (:action wave :effect (and (at riga) (flag) (increase (total-cost) 7))) (:action sail";
    let domain =
        DOMAIN.replace("(:action sail", twins).replace("(:predicates", "(:constants riga - port) (:predicates");
    let validate = |goal: &str| {
        let problem = PROBLEM.replace("kiel riga -", "kiel -").replace("(at riga)", goal);
        command(Scratch::new().write("plan", "(wave)"), &domain, problem, "validate d p plan")
    };
    assert_eq!(validate("(at riga)").ends(0).figure("Plan cost:"), 7);
    assert_eq!(validate("(not (flag))").ends(0).figure("Plan cost:"), 9);
    assert_eq!(validate("(not (at riga))").ends(0).figure("Plan cost:"), 0);
    validate("(at kiel)").ends(33).says("the goal (at kiel) does not hold");
}

#[test]
fn variables_that_nothing_names_are_not_grounded() {
    let many: String = (0..40).map(|number| format!("?x{number} ")).collect();
    let solve = |old: &str, new: String| changed(&Scratch::new(), old, &new, "solve d p --max-time 30");
    solve("(at riga)", format!("(exists ({many}- port) (at riga))")).ends(0);
    solve("(at ?b)", format!("(forall ({many}- port) (at ?b))")).ends(0);
}

#[test]
fn an_atom_that_is_deleted_and_added_again_needs_no_variable() {
    let domain =
        DOMAIN.replace("(and (at ?a)", "(and (flag) (at ?a)").replace("(at ?b)", "(at ?b) (not (flag)) (flag)");
    command(&Scratch::new(), domain, PROBLEM.replace("(at oslo)", "(at oslo) (flag)"), "translate d p")
        .ends(0)
        .says("to 1 variables");
}

#[test]
fn a_place_that_is_two_coordinates_is_one_variable() {
    let domain = "(define (domain d) (:predicates (at ?x ?y) (next ?a ?b))
        (:action east :parameters (?x ?y ?z) :precondition (and (at ?x ?y) (next ?x ?z)) :effect (and (not (at ?x ?y)) (at ?z ?y)))
        (:action north :parameters (?x ?y ?z) :precondition (and (at ?x ?y) (next ?y ?z)) :effect (and (not (at ?x ?y)) (at ?x ?z))))";
    let problem =
        "(define (problem p) (:domain d) (:objects a b c) (:init (at a a) (next a b) (next b c)) (:goal (at c c)))";
    command(&Scratch::new(), domain, problem, "translate d p").ends(0).says("to 1 variables");
}

#[test]
fn a_delete_that_many_adds_may_beat_is_not_multiplied_out() {
    let domain = "(define (domain d) (:predicates (left ?x) (right ?x) (lit) (done))
        (:action arm :parameters (?x) :effect (left ?x))
        (:action load :parameters (?x) :effect (right ?x))
        (:action finish :effect (and (done) (not (lit)) (forall (?x) (when (and (left ?x) (right ?x)) (lit))))))";
    let objects: String = (0..40).map(|number| format!(" o{number}")).collect();
    let solve = |init: &str, goal: &str| {
        let problem = format!(
            "(define (problem p) (:domain d) (:objects{objects}) (:init (lit) {init}) (:goal (and (done) {goal})))"
        );
        command(&Scratch::new(), domain, problem, "solve d p --max-horizon 5")
    };
    assert_eq!(solve("", "(lit)").ends(0).says(" 1 derived ones").figure("Plan length:"), 3);
    assert_eq!(solve("(left o1)", "(not (lit))").ends(0).figure("Plan length:"), 1);
    solve("(left o1) (right o1)", "(not (lit))").ends(11);
}

#[test]
fn deep_nesting_is_planned_up_to_the_limit_and_refused_beyond() {
    let nested = |depth: usize| {
        let goal =
            format!("{}(at riga){}", "(forall (?x - port) (or (flag) ".repeat(depth / 2), "))".repeat(depth / 2));
        changed(&Scratch::new(), "(at riga)", &goal, "solve d p --max-time 30")
    };
    nested(996).ends(0);
    nested(100_000).ends(31).says("nested more than 1000 deep");
}

#[test]
fn grounding_obeys_the_limits() {
    let ground = |parameters: &str, options: &str| {
        let domain = format!(
            "(define (domain d) (:predicates (p {parameters})) (:action a :parameters ({parameters}) :effect (p {parameters})))"
        );
        let objects: String = (0..90).map(|number| format!(" o{number}")).collect();
        let problem = format!("(define (problem p) (:domain d) (:objects{objects}) (:init) (:goal (and)))");
        command(&Scratch::new(), domain, problem, &format!("translate d p {options}"))
    };
    ground("?a ?b ?c ?d ?e", "--max-time 30")
        .ends(31)
        .says("grounding 'a' takes the task beyond the limit of 67108864");
    ground("?a ?b ?c ?d", "--max-time 0.1").ends(23);
    ground("?a ?b ?c ?d", "--max-memory 100").ends(22);
}

#[test]
fn val_accepts_the_commands_plans() {
    for example in ["rooftops", "greenhouse"] {
        let [domain, problem] = ["domain", "problem"].map(|file| root(&format!("examples/{example}/{file}.pddl")));
        let scratch = Scratch::new();
        let cost = scratch.run(FTSAT, &["solve", &domain, &problem]).ends(0).figure("Plan cost:");
        assert_eq!(judged(&scratch, &domain, &problem, "sas_plan"), cost);
        assert_eq!(scratch.run(FTSAT, &["validate", &problem, "sas_plan"]).ends(0).figure("Plan cost:"), cost);
    }
}
