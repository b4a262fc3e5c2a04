//! The options `strategies` and `tune`.

use crate::support::{FTSAT, Run, Scratch, root};

fn solve(scratch: &Scratch, options: &str) -> Run {
    let problem = root("examples/rooftops/problem.pddl");
    scratch.run(FTSAT, &Vec::from_iter(["solve", &problem].into_iter().chain(options.split_whitespace())))
}

fn strategies(options: &str) -> String {
    let log = solve(&Scratch::new(), options).ends(0).out;
    log.lines().find_map(|line| line.strip_prefix("Strategies: ")).unwrap().to_owned()
}

#[test]
fn each_strategy_runs_alone_with_any_kind_of_step() {
    for name in ["horizons", "agenda", "frontier"] {
        for steps in ["sequential", "self_loop", "chains", "exists", "sweep"] {
            let scratch = Scratch::new();
            let run = solve(&scratch, &format!("--strategies {name} --parallelism {steps} --stats-json figures"));
            let run = run.ends(0).says(&format!("Strategies: {name}_{steps}:1\n"));
            assert_eq!(scratch.json("figures")["found_by"], name);
            assert_eq!(scratch.json("figures")["work"], run.figure("Work:"));
        }
    }
}

#[test]
fn the_logged_strategies_repeat_the_run() {
    let work = |options: &str| solve(&Scratch::new(), options).ends(0).figure("Work:");
    assert_eq!(work(&format!("--strategies {}", strategies(""))), work(""));
}

#[test]
fn released_options_choose_the_strategies_that_they_did() {
    assert_eq!(strategies("--parallelism exists"), "agenda_exists:50+horizons_exists:50");
    assert_eq!(strategies("--preset paper"), "horizons_chains:100");
}

#[test]
fn giving_up_is_not_taken_for_a_proof() {
    let scratch = Scratch::new();
    solve(&scratch, "--strategies macros --provers none --stats-json figures").ends(12).says("a plan may exist");
    assert!(scratch.json("figures")["proved_by"].is_null());
    let under_a_bound = "--strategies macros --provers none --bound 21";
    solve(&scratch, under_a_bound).ends(0).says("Horizons take over").says("Plan cost: 20");
}

#[test]
fn bad_values_are_refused_with_what_would_do() {
    for (options, message) in [
        ("--strategies lama", "a NAME is one of horizons, agenda"),
        ("--strategies agenda_sweep --self-loops false", "cannot be combined with self_loops=false"),
        ("--tune walks:2", "walks (0 to 1)"),
    ] {
        solve(&Scratch::new(), options).ends(33).says(message);
    }
}
