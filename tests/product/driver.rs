//! ./plan

use crate::hosts::{CHEAPEST, ROOFTOPS, rooftops, validated};
use crate::pddl::{DOMAIN, PLAN, PROBLEM};
use crate::support::{Scratch, read, root, tools};
use crate::tasks::{DIAL_PLAN, as_sas, dial, endless, pigeons};

#[test]
fn plan_finds_the_domain_and_writes_into_the_current_folder() {
    tools();
    let scratch = Scratch::new();
    let run = scratch.run(root("plan"), &[&rooftops()[1]]).ends(0);
    assert!(!run.err.contains("Setting up"));
    assert_eq!(scratch.files(), ["sas_plan"]);
    assert_eq!(validated(&scratch, "sas_plan"), run.figure("Plan cost:"));
}

#[test]
fn plan_takes_a_domain_a_sas_file_and_files_from_windows() {
    tools();
    let windows = |text: String| -> Vec<u8> {
        format!("\u{feff}{}", text.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect()
    };
    let scratch = Scratch::new();
    scratch
        .write("d", windows(read(&rooftops()[0])))
        .write("p", windows(read(&rooftops()[1])))
        .write("s", windows(ROOFTOPS.replace('\n', " \n\n")));
    scratch.run(root("plan"), &["d", "--search", "fts_sat(preset=paper)", "p", "--plan-file", "first"]).ends(0);
    scratch.run(root("plan"), &["s", "--plan-file", "second"]).ends(0);
    assert!(validated(&scratch, "first").min(validated(&scratch, "second")) >= CHEAPEST);
}

#[test]
fn plan_reports_bad_input() {
    tools();
    let scratch = Scratch::new();
    let plan = |arguments: &[&str]| scratch.run(root("plan"), arguments);
    scratch.write("p.pddl", "(define (problem").write("cut.sas", &dial()[..200]);
    plan(&[]).ends(33);
    plan(&["missing.pddl"]).ends(33).says("cannot read missing.pddl");
    plan(&["p.pddl"]).ends(33).says("no domain file");
    plan(&[&root("examples/courier.json")]).ends(33).says("ftsat solve");
    plan(&[&rooftops()[1], "--plan-file", "no/such/folder"]).ends(33).says("cannot write");
    plan(&[&rooftops()[0], "p.pddl"]).ends(31);
    plan(&["cut.sas"]).ends(33);
    for nothing in ["", " ; a comment\n\n"] {
        scratch.write("p.pddl", nothing);
        plan(&[&rooftops()[0], "p.pddl"]).ends(33).says("p.pddl:1: expected PDDL or a .sas task, found an empty file");
    }
    assert_eq!(scratch.files(), ["cut.sas", "p.pddl"]);
}

#[test]
fn plan_removes_old_plans_once_the_input_is_accepted() {
    tools();
    let scratch = Scratch::new();
    let plan = |arguments: &[&str]| scratch.run(root("plan"), arguments);
    scratch.write("p", "old").write("p.1", as_sas(&pigeons(1))).write("p.2", "old").write("bad", &dial()[..200]);
    plan(&["bad", "--plan-file", "p"]).ends(33);
    plan(&["p.1", "--plan-file", "p", "--search", "fts_sat(threads=0)"]).ends(33);
    plan(&["p.1", "--plan-file", "p", "--search", "fts_sat(anytime=true)"]).ends(33).says("it is the task");
    let (timed, certified) = (root("examples/pottery/problem.pddl"), "fts_sat(certificate=\"c\")");
    plan(&[&timed, "--plan-file", "p", "--search", certified]).ends(34);
    plan(&[&root("examples/greenhouse/problem.pddl"), "--plan-file", "p", "--search", certified, "--sas-file", "c"])
        .ends(33)
        .says("a file each");
    assert_eq!(scratch.files(), ["bad", "p", "p.1", "p.2"]);
    plan(&["p.1", "--plan-file", "p"]).ends(11);
    assert_eq!(scratch.files(), ["bad", "p.1"]);
}

#[test]
fn plan_takes_names_with_spaces() {
    tools();
    let scratch = Scratch::new();
    scratch
        .write("my task.sas", dial().replace("\nlamp\n", "\nthe hall lamp\n"))
        .run(root("plan"), &["my task.sas"])
        .ends(0);
    assert!(scratch.read("my task.sas").contains("hall") && scratch.read("sas_plan") == DIAL_PLAN);
}

#[test]
fn plan_takes_the_flags_of_fast_downwards_driver() {
    tools();
    let scratch = Scratch::new();
    let plan = |line: &str| scratch.run(root("plan"), &line.split(' ').collect::<Vec<_>>());
    let problem = &rooftops()[1];
    plan(&format!("--overall-time-limit 30m --overall-memory-limit 2G --sas-file kept {problem}")).ends(0);
    scratch.ftsat("", "validate kept sas_plan").ends(0);
    scratch.write("task", as_sas(&endless(14)));
    plan("--search-time-limit 1s task").ends(23);
    plan("--overall-time-limit 1 task").ends(23);
    scratch.write("large", as_sas(&endless(60)));
    plan("--search-memory-limit 40M large").ends(22);
    plan("--search-time-limit soon task").ends(33).says("30m");
    plan("--alias lama-first task").ends(33).says("no 'lama-first'").says("fts_sat and iterated");
    plan("task --search astar(lmcut())").ends(33).says("no 'astar'").says("fts_sat and iterated");
}

#[test]
fn plan_names_the_users_own_file_and_reads_pipes() {
    tools();
    let scratch = Scratch::new();
    scratch.write("d", DOMAIN).write("p", PROBLEM).write("my problem", PROBLEM.replace("- port", "- box"));
    scratch.run(root("plan"), &["d", "my problem"]).ends(31).says("my problem:2:28: undeclared type 'box'");
    assert_eq!(scratch.shell("cat p | $ROOT/plan d /dev/stdin").ends(0).err, "");
    assert_eq!(scratch.read("sas_plan"), PLAN);
}

#[test]
fn the_python_translator_gives_the_same_names_whatever_is_on_the_users_path() {
    tools();
    let scratch = Scratch::new();
    let other_package =
        "mkdir fast_downward; echo 'raise SystemExit(9)' > fast_downward/__init__.py; export PYTHONPATH=$PWD";
    let plan = format!("$ROOT/plan {} --sas-file", rooftops()[1]);
    scratch
        .shell(&format!("{other_package}; {plan} ours; {plan} theirs --translator fast-downward"))
        .ends(0)
        .says("Instantiating");
    validated(&scratch, "sas_plan");
    let names = |file: &str| {
        let text = read(scratch.path(file));
        text.split("begin_operator\n")
            .skip(1)
            .map(|rest| rest.lines().next().unwrap().to_owned())
            .collect::<std::collections::BTreeSet<_>>()
    };
    assert!(names("ours").len() > 10 && names("ours") == names("theirs"));
}

#[test]
fn plan_explains_a_goal_out_of_reach_and_keeps_the_others_for_soft_goals() {
    tools();
    let scratch = crate::proofs::coats(2, 2, "(wired)");
    scratch.run(root("plan"), &["d", "p"]).ends(11).says("the goal needs (wired)");
    scratch
        .run(root("plan"), &["d", "p", "--search", "fts_sat(soft_goals=true)"])
        .ends(11)
        .says("it reaches 2 of 3 goals");
    scratch
        .run(root("plan"), &["d", "p", "--search", r#"fts_sat(from_plan="sas_plan")"#])
        .ends(33)
        .says("it is the plan to start from");
    assert!(scratch.path("sas_plan").exists());
}

#[test]
fn plan_takes_one_file_with_both_and_weighs_a_part_of_a_goal() {
    tools();
    let scratch = crate::proofs::coats(1, 1, "(and (wired) (lit))");
    scratch.write("w", "5 (wired)").shell("cat d p > both").ends(0);
    let search = "fts_sat(soft_goals=true, goal_weights=\"w\")";
    scratch.run(root("plan"), &["both", "--search", search]).ends(11).says("reaches 2 of 3 goals, and loses weight 5");
}
