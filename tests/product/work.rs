//! The counted work and the plan's cost on generated tasks, for each strategy and each lever. A slowdown shows as a
//! difference in the snapshot, whatever the machine.

use crate::support::{FTSAT, Scratch, first_column, read, root};
use std::fmt::Write;

const FRONTIER: &str = "--strategies frontier --provers none";
const WIDTH: &str = "--strategies width --provers none";
const AGENDA: &str = "--strategies agenda --provers none";

/// A task of bench/samples.py, options, and levers that are each set in a run of their own.
const RUNS: &[(&str, &str, &[&str])] = &[
    ("towers-6", "", &["progress:0", "first_windows:0", "windows:0"]),
    ("towers-12", "", &[]),
    (
        "towers-24",
        "",
        &["whole_atoms:100+partial_atoms:100", "whole_actions:100+partial_actions:100+partial_atoms:100", "h2_work:0"],
    ),
    ("towers-24", "--tune whole_atoms:100+partial_atoms:100", &["whole_atoms:100+partial_atoms:100+partial_work:0"]),
    (
        "shopping-40",
        "--transform none --mutexes false --tune whole_atoms:100+partial_atoms:100+partial_work:0",
        &["whole_atoms:100+partial_atoms:100+partial_work:0+resume:0"],
    ),
    ("deliveries-8", "--tune whole_actions:0", &["whole_actions:0+fold_counters:0"]),
    ("deliveries-3", "", &["prover_share:0"]),
    ("deliveries-5", "", &[]),
    ("deliveries-8", "", &[]),
    ("deliveries-tight", "", &["agenda_share:0", "errands_share:0", "frontier_share:0"]),
    ("diets-12", "", &["flows_share:0"]),
    ("floor-4", "", &[]),
    ("floor-6", "", &[]),
    ("doors-30", "", &[]),
    ("hanoi-4", "", &[]),
    ("hanoi-7", "", &[]),
    ("sliding-3", "", &["horizons_share:0"]),
    ("sliding-4", "", &["width_share:0"]),
    ("pancakes-9", "", &[]),
    ("cube-4", "", &[]),
    ("topspin-12", "", &["macros:1000"]),
    ("topspin-12", "--strategies macros", &[]),
    ("towers-6", "--strategies horizons_exists", &[]),
    ("floor-4", "--strategies horizons_sweep", &[]),
    ("towers-6", "--preset paper", &[]),
    ("floor-4", "--strategies stable_agenda", &[]),
    ("towers-6", FRONTIER, &["novelty_list:0", "landmark_list:0", "type_list:0"]),
    ("hanoi-4", FRONTIER, &["preferred_subplans:0", "novel_subplans:0", "frontier_labels:5", "frontier_conflicts:1"]),
    ("towers-12", FRONTIER, &["applicable_labels:0", "landmarks:0", "frontier_restart:1"]),
    ("sliding-4", FRONTIER, &["distance_list:1"]),
    ("crates-4", WIDTH, &["neighbourhoods:0", "walks:0", "symmetry_work:0"]),
    ("one-way-8", WIDTH, &["width_restart:1"]),
    ("deliveries-8", "--strategies errands --provers none", &[]),
    ("diets-12", "--strategies flows --provers none", &[]),
    ("round-trip", "", &["errands:0"]),
    ("towers-6", AGENDA, &["goal_order:0", "premature_goals:0", "undoing_penalty:0"]),
    ("deliveries-5", AGENDA, &["resources:0"]),
    ("round-trip", "--strategies agenda --provers none --transform none", &["causal_order:0"]),
    ("diets-12", AGENDA, &["supplies:0", "dead_end_clauses:0"]),
    ("one-way-8", AGENDA, &[]),
    ("floor-4", FRONTIER, &["trim_subplans:0"]),
    ("towers-12", AGENDA, &["large_task:0", "subplan_work:1"]),
    ("towers-12", "--strategies agenda --tune large_task:0", &["large_task:0+unchecked_subplans:0"]),
    ("mill-6", "", &["pursuit:0+label_counts:0", "label_counts:0", "pursuit:0+label_counts:0+intervals_share:0"]),
    ("caravan-9", "--strategies width --provers none --tune width_restart:1", &["width_restart:1+loops:0"]),
    ("mill-4", "--optimal", &["landmark_cuts:0"]),
    ("robots-2", "", &[]),
    ("robots-20", "", &["annealing:0"]),
    ("sights-8", "", &[]),
    ("sights-3", "--optimal", &[]),
    ("towers-6", "--anytime", &[]),
    ("floor-3", "--optimal", &["astar_bound:0", "symbolic_bound:0", "abstractions:0"]),
    ("deliveries-3", "--optimal", &[]),
    ("floor-3", "--anytime --provers none", &["anytime_restart:0"]),
    ("deliveries-short", "--provers enumeration", &[]),
    ("sliding-3-odd", "--provers parity --prove-first", &[]),
    ("sliding-2-odd", "--provers pdr --prove-first", &[]),
];

/// The work, and how the run ended.
fn outcome(scratch: &Scratch, task: &str, options: &str) -> (u64, String) {
    let file = ["problem.pddl", "task.sas"].map(|name| format!("{task}/{name}"));
    let file = file.iter().find(|file| scratch.path(file).exists()).unwrap();
    // The limit is far beyond any of these runs. It only turns an endless one into a failure.
    let arguments =
        ["solve", file, "--stats-json=figures", "--max-time=100"].into_iter().chain(options.split_whitespace());
    let _ = std::fs::remove_file(scratch.path("figures"));
    scratch.run(FTSAT, &Vec::from_iter(arguments));
    let figures = scratch.json("figures");
    let ending = match (figures["found_by"].as_str(), figures["proved_by"].as_str()) {
        (Some(found_by), _) => format!("cost {} by {found_by}", figures["plan_cost"]),
        (None, Some(proved_by)) => format!("no plan by {proved_by}"),
        (None, None) => panic!("{task} {options}: {}", figures["message"]),
    };
    (figures["work"].as_u64().unwrap(), ending)
}

#[test]
fn work_and_costs_are_as_in_the_snapshot_and_each_lever_changes_the_work() {
    let (scratch, mut table) = (Scratch::new(), String::new());
    let mut idle_levers: Vec<&str> = Vec::new();
    scratch.shell("python3 $ROOT/bench/samples.py .").ends(0);
    for &(task, options, levers) in RUNS {
        let (work, ending) = outcome(&scratch, task, options);
        writeln!(table, "{work:>10}  {ending:<24} {}", format!("{task} {options}").trim_end()).unwrap();
        for lever in levers {
            let (tuned_work, ending) = outcome(&scratch, task, &format!("{options} --tune {lever}"));
            writeln!(table, "{tuned_work:>10}  {ending:<24}   with {lever}").unwrap();
            idle_levers.extend((tuned_work == work).then_some(*lever));
        }
    }
    insta::assert_snapshot!("work", table);
    assert!(idle_levers.is_empty(), "{idle_levers:?} change nothing");
}

#[test]
fn every_lever_has_a_run() {
    let page = read(root("docs/methods/experiments.md"));
    let levers = first_column(page.split_once("| lever |").unwrap().1);
    let settings = Vec::from_iter(RUNS.iter().flat_map(|(.., levers)| *levers).flat_map(|text| text.split('+')));
    let has_a_run = |lever: &str| settings.iter().any(|setting| setting.split(':').next() == Some(lever));
    assert!(levers.len() > 20);
    assert_eq!(levers.into_iter().find(|lever| !has_a_run(lever)), None);
}
