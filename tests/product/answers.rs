//! Explanations, soft goals, repairs, several plans and traces, as a user sees them.

use crate::costs::cups;
use crate::large::{all_moved_on, ferry};
use crate::proofs::coats;
use crate::support::{FTSAT, Run, Scratch, read, root};
use serde_json::json;
use std::collections::BTreeSet;

fn ftsat(scratch: &Scratch, arguments: &str) -> Run {
    scratch.run(FTSAT, &Vec::from_iter(arguments.split(' ')))
}

/// An example as the files `d` and `p`, without a text that one of them has.
fn example_without(name: &str, deleted: &str) -> Scratch {
    let (scratch, [domain, problem]) =
        (Scratch::new(), ["domain", "problem"].map(|file| read(root(&format!("examples/{name}/{file}.pddl")))));
    assert!(domain.contains(deleted) || problem.contains(deleted));
    // The last is an effect, where a precondition has the same words.
    let without =
        |text: String| text.rsplit_once(deleted).map_or(text.clone(), |(before, after)| format!("{before}{after}"));
    scratch.write("d", without(domain)).write("p", without(problem));
    scratch
}

fn with_goal(scratch: &Scratch, goal: &str) {
    let problem = scratch.read("p");
    scratch.write("p", format!("{}(:goal (and {goal})))", problem.split_once("(:goal").unwrap().0));
}

#[test]
fn the_chain_ends_at_what_was_deleted() {
    for (name, deleted, suspect) in [
        ("rooftops", "(in-range depot mill) (in-range mill depot)", "(in-range depot ?)"),
        ("rooftops", "(on books depot)", "(on books ?)"),
        ("rooftops", "(on ?p ?r)", "(on books school)"),
        ("greenhouse", "(has-tank door)", "(has-tank door)"),
        ("greenhouse", "(at door)", "(at ?)"),
    ] {
        let scratch = example_without(name, deleted);
        let said = ftsat(&scratch, "solve d p --stats-json s").ends(11).says("this goal can never hold").err;
        let why = &scratch.json("s")["out_of_reach"];
        let (chain, suspects) = (why["chain"].as_array().unwrap(), why["suspects"].as_array().unwrap());
        assert!(suspects.contains(&json!(suspect)), "{said}");
        assert!(chain[0]["place"].as_str().unwrap().starts_with("p:") && !said.contains("var0"), "{said}");
        assert!(chain[1..].iter().all(|link| link["place"].as_str().unwrap().starts_with("d:")));
        ftsat(&scratch, "translate d p").ends(0).says(said.split_once('\n').unwrap().1);
    }
}

#[test]
fn a_goal_that_is_no_atom_is_named_in_pddl() {
    let scratch = coats(2, 1, "");
    with_goal(&scratch, "(lit) (or (hung c0) (hung c1)) (or (wired) (free h0) (and (loose c0) (loose c1)))");
    let said = ftsat(&scratch, "solve d p").ends(11).says("(or (hung c0) (hung c1))").says("(or (wired) (free h0)");
    assert!(!said.says("No fewer goals clash.").err.contains("lit"));
}

#[test]
fn the_message_says_if_a_limit_came_before_a_smallest_clash() {
    let scratch = coats(40, 20, "");
    ftsat(&scratch, "solve d p --stats-json s --max-time 120").ends(11).says("limit came");
    assert_ne!(scratch.json("s")["minimality"], "smallest");
    assert!(!ftsat(&scratch, "solve d p --explain none --max-time 120").ends(11).err.contains("hung"));
}

#[test]
fn no_script_can_take_a_partial_plan_for_a_plan() {
    let scratch = coats(4, 3, "(wired) (lit)");
    let run = ftsat(&scratch, "solve d p --soft-goals --stats-json s").ends(11).says("Unreached goal: wired()");
    assert!(!run.says("it reaches 4 of 6 goals. No plan does better.").out.contains("Plan cost"));
    let (file, figures) = (scratch.read("sas_plan"), scratch.json("s"));
    assert!(file.starts_with("; Partial plan") && file.contains("; Unreached goal: hung(") && !file.contains("; cost"));
    assert!(figures["plan_cost"].is_null() && figures["plans"] == 0 && figures["partial_plan"]["lost_weight"] == 2);
    ftsat(&scratch, "validate d p sas_plan").ends(33).says("after its last step, step 4");
    let whole = coats(3, 3, "(lit)");
    ftsat(&whole, "solve d p --soft-goals").ends(0);
    ftsat(&whole, "validate d p sas_plan").ends(0);
}

#[test]
fn at_a_limit_the_partial_plan_is_not_called_best() {
    let scratch = coats(15, 14, "");
    ftsat(&scratch, "solve d p --soft-goals --provers none --mutexes false --strategies agenda --max-time 3").ends(23);
    assert!(scratch.read("sas_plan").contains("it reaches 14 of 15 goals. A plan may do better."));
}

#[test]
fn weights_choose_among_goals_even_on_one_variable() {
    let scratch = coats(2, 1, "(loose c0) (not (hung c1))");
    for (weights, unreached) in [
        ("5 (hung c0)", ["hung(c1)", "loose(c0)"]),
        ("; comment\r\n9 HUNG(c1)\r\n\r\n2 hung(c0) ; less", ["hung(c0)", "not hung(c1)"]),
        ("hard (not (hung c1))\n9 (hung c1)\n2 (loose c0)", ["hung(c0)", "hung(c1)"]),
    ] {
        ftsat(scratch.write("w", weights), "solve d p --soft-goals --goal-weights w --stats-json s").ends(11);
        let named: BTreeSet<String> =
            serde_json::from_value(scratch.json("s")["partial_plan"]["unreached_goals"].clone()).unwrap();
        assert_eq!(Vec::from_iter(named), unreached);
    }
    ftsat(scratch.write("w", "hard (hung c0)\nhard (hung c1)"), "solve d p --soft-goals --goal-weights w").ends(11);
    assert!(!scratch.path("sas_plan").exists());
}

#[test]
fn a_fault_in_a_file_of_an_option_is_named_and_leaves_the_old_plan() {
    let scratch = coats(2, 2, "");
    scratch.write("sas_plan", "(old)");
    for (option, text, message) in [
        ("--soft-goals --goal-weights", "0 (hung c0)", "f:1: expected hard or a weight above 0"),
        ("--soft-goals --goal-weights", "\n2 (hung c9)", "f:2: expected one of the task's goals"),
        ("--soft-goals --goal-weights", "2 (hung c0)\n3 hung(c0)", "f:2: the goal 'hung(c0)' has a weight already"),
        ("--from-plan", "(hang c0 h0)\n(hang c1", "f:2: cannot read the plan"),
    ] {
        ftsat(scratch.write("f", text), &format!("solve d p {option} f")).ends(33).says(message);
        ftsat(&scratch, &format!("solve d p {option} missing")).ends(33).says("cannot read missing");
    }
    ftsat(&scratch, "solve d p --from-plan ./sas_plan").ends(33).says("it is the plan to start from");
    assert_eq!(scratch.read("sas_plan"), "(old)");
}

#[test]
fn each_pair_of_options_that_the_manual_rules_out_is_refused_by_name() {
    let (page, scratch) = (read(root("docs/answers.md")), coats(1, 1, ""));
    let table = page.split_once("| option | not with |").unwrap().1.split_once("\n\n").unwrap().0;
    let flag = |option: &str| match option {
        "plans" | "max_horizon" => format!("--{}=2", option.replace('_', "-")),
        "from_plan" | "goal_weights" | "certificate" => format!("--{}=f", option.replace('_', "-")),
        _ => format!("--{}", option.replace('_', "-")),
    };
    let rows = table.lines().skip(2).map(|row| Vec::from_iter(row.split('`').skip(1).step_by(2)));
    let pairs = Vec::from_iter(rows.flat_map(|row| Vec::from_iter(row[1..].iter().map(|other| (row[0], *other)))));
    for &(one, other) in &pairs {
        let run = ftsat(&scratch, &format!("solve d p {} {}", flag(one), flag(other))).ends(33);
        run.says(one).says(other).says("cannot be combined with");
    }
    assert_eq!(pairs.len(), 7);
}

#[test]
fn a_valid_plan_is_only_made_cheaper() {
    let scratch = cups(2);
    let trip = |cup| format!("(take {cup} bar left) (walk bar hall) (put {cup} hall left) (walk hall bar)\n");
    scratch.write("old", trip("c0") + &trip("c1"));
    let run = ftsat(&scratch, "solve d p --from-plan old").ends(0).says("works, at cost 8.").says("Found by: given");
    assert!(run.figure("Plan cost:") < 8 && !run.out.contains("Strategies"));
}

#[test]
fn a_repair_changes_only_what_the_world_has() {
    let old = "(take c0 bar left) (walk bar hall) (put c0 hall left) (walk hall bar) (take c1 bar left) (walk bar hall) (put c1 hall left)";
    for (before, after, changes) in [
        ("(waiter bar)", "(waiter hall)", "1 added, 0 dropped, 7 kept"),
        ("(at c1 hall)", "(at c1 hall) (waiter bar)", "1 added, 0 dropped, 7 kept"),
        ("(free left) (free right) (at c0 bar)", "(holds left c0) (free right)", "0 added, 1 dropped, 6 kept"),
        (
            "right c0 c1 )\n         (:init (waiter bar) (door bar hall) (door hall bar)",
            "right c0 c1 yard) (:init (waiter bar) (door bar hall) (door hall yard) (door yard bar)",
            "2 added, 1 dropped, 6 kept",
        ),
    ] {
        let scratch = cups(2);
        scratch.write("old", old).write("p", scratch.read("p").replace(before, after));
        ftsat(&scratch, "solve d p --from-plan old").ends(0).says(&format!("Changes to the given plan: {changes}"));
        ftsat(&scratch, "validate d p sas_plan").ends(0);
    }
}

#[test]
fn a_plan_is_repaired_in_a_partial_task_too() {
    let scratch = Scratch::new();
    ferry(&scratch, 12, 12, &all_moved_on(6));
    ftsat(&scratch, "solve d p --plan-file old").ends(0);
    scratch.shell("sed -i 4d old").ends(0);
    let small_quota = "whole_actions:10+partial_actions:5+partial_atoms:5";
    let run = ftsat(&scratch, &format!("solve d p --from-plan old --tune {small_quota}")).ends(0);
    run.says("partial task 1").says("Changes to the given plan: 1 added, 0 dropped");
}

#[test]
fn several_plans_differ_in_their_actions_and_are_all_there_are() {
    let scratch = coats(3, 3, "");
    ftsat(&scratch, "solve d p --plans 10 --stats-json s").ends(0).says("No more plans").says("Found 6 plans");
    let actions = (1..=6)
        .map(|number| BTreeSet::from_iter(scratch.read(&format!("sas_plan.{number}")).lines().map(String::from)));
    assert_eq!(BTreeSet::from_iter(actions).len(), 6);
    assert!(scratch.json("s")["no_more_plans"] == true && !scratch.path("sas_plan.7").exists());
    assert!(!ftsat(&scratch, "solve d p --plans 4").ends(0).out.contains("No more plans"));
    assert_eq!(scratch.files(), ["d", "p", "s", "sas_plan.1", "sas_plan.2", "sas_plan.3", "sas_plan.4"]);
}

#[test]
fn the_plans_of_a_large_task_are_repairs_of_the_first() {
    let scratch = coats(120, 120, "");
    ftsat(&scratch, "solve d p --plans 3 --max-time 120").ends(0).says("Found by: repair").says("Found 3 plans");
    for number in 1..=3 {
        assert_eq!(ftsat(&scratch, &format!("validate d p sas_plan.{number}")).ends(0).figure("Plan cost:"), 120);
    }
}

#[test]
fn a_trace_has_conditional_effects_and_derived_atoms_in_pddl_and_sas() {
    let scratch = example_without("greenhouse", "");
    scratch.write("plan", "(turn-valve door herbs) (walk herbs door)");
    let step = "Step 1: (turn-valve door herbs)\n  + (open door herbs)\n  + (has-pressure herbs)\n  + (has-pressure melons)\nState after step 1:\n";
    let run = ftsat(&scratch, "validate d p plan --trace").ends(33).says(step).says("step 2, (walk herbs door)");
    run.says("Applicable there:\n  (pump door)\n  (turn-valve door herbs)\n  (walk door desert)\n  (walk door herbs)\nPlan invalid.");
    ftsat(&scratch, "translate d p --sas-file task").ends(0);
    ftsat(&scratch, "validate task plan --trace").ends(33).says("  + has-pressure(melons)\n").says("  (pump door)\n");
}

/// 24 errands that take turns, and a goal that needs six coats on five hooks. No pair of facts shows that.
pub fn errands_and_a_hopeless_goal() -> Scratch {
    let domain = "(define (domain chores) (:types errand coat hook)
        (:predicates (rested) (tired) (run ?e - errand) (hung ?c - coat) (free ?h - hook) (done))
        (:action rest :precondition (tired) :effect (and (rested) (not (tired))))
        (:action run :parameters (?e - errand) :precondition (and (rested) (not (run ?e)))
            :effect (and (run ?e) (tired) (not (rested))))
        (:action redo :parameters (?e - errand) :precondition (run ?e) :effect (and (tired) (not (rested)) (not (run ?e))))
        (:action hang :parameters (?c - coat ?h - hook) :precondition (and (rested) (free ?h))
            :effect (and (hung ?c) (not (free ?h)) (tired) (not (rested))))
        (:action finish :precondition (forall (?c - coat) (hung ?c)) :effect (done)))";
    let errands = Vec::from_iter((0..24).map(|number| format!("e{number}"))).join(" ");
    let problem = format!(
        "(define (problem day) (:domain chores) (:objects {errands} - errand c0 c1 c2 c3 c4 c5 - coat h0 h1 h2 h3 h4 - hook)
        (:init (rested) (free h0) (free h1) (free h2) (free h3) (free h4)) (:goal (and (done) (forall (?e - errand) (run ?e)))))"
    );
    let scratch = Scratch::new();
    scratch.write("d", domain).write("p", problem);
    scratch
}

#[test]
fn a_limit_says_how_far_the_run_came_and_with_soft_goals_that_is_a_partial_plan() {
    let scratch = errands_and_a_hopeless_goal();
    let ending = "max_time has passed; it came as far as 24 of 25 goals, and left: done()";
    ftsat(&scratch, "solve d p --provers none --max-time 1 --stats-json s").ends(23).says(ending);
    assert!(scratch.json("s")["open_goals"] == json!(["done()"]) && !scratch.path("sas_plan").exists());
    ftsat(&scratch, "solve d p --provers none --max-time 1 --soft-goals").ends(23).says("it reaches 24 of 25 goals");
    assert_eq!(scratch.read("sas_plan").matches("(run ").count(), 24);
}

#[test]
fn the_goal_that_stops_the_search_is_tried_alone() {
    let run = ftsat(&errands_and_a_hopeless_goal(), "solve d p --provers pdr --verbosity verbose --max-time 60");
    run.ends(11).says("suspects: trying done() alone").says("this goal can never hold: done()");
}

#[test]
fn the_proof_for_one_goal_alone_is_a_certificate_for_the_task() {
    let scratch = errands_and_a_hopeless_goal();
    ftsat(&scratch, "solve d p --provers pdr --certificate c --max-time 60").ends(11);
    assert_eq!(scratch.json("c")["steps"][0]["goals"].as_array().unwrap().len(), 1);
    ftsat(&scratch, "check d p c").ends(0);
}

#[test]
fn soft_goals_change_nothing_where_the_strategies_reach_them_all() {
    let scratch = errands_and_a_hopeless_goal();
    scratch.write("p", scratch.read("p").replace("(:goal (and (done)", "(:goal (and"));
    let work = |options: &str| {
        ftsat(&scratch, &format!("solve d p --tune whole_actions:0+partial_actions:1{options}")).ends(0).figure("Work:")
    };
    assert_eq!(work(" --soft-goals"), work(""));
}

#[test]
fn the_cheapest_partial_plan_goes_to_the_file_of_the_next_plan() {
    let scratch = coats(3, 2, "");
    for (option, file) in [("--optimal", "sas_plan"), ("--anytime", "sas_plan.1")] {
        ftsat(&scratch, &format!("solve d p --soft-goals {option}")).ends(11);
        assert!(scratch.read(file).contains("No plan does better. None that does as well is cheaper."));
    }
}
