//! The subcommands.

use crate::costs::ONLY_CUTS;
use crate::support::{FTSAT, Scratch};
use crate::tasks::{COURIER_PLAN, DIAL_PLAN, corridor, courier, dial, endless, fts, pigeons, pigeons_or_hotel};
use serde_json::json;

#[test]
fn solve_writes_fast_downwards_plan_file_and_log_lines() {
    let scratch = Scratch::new();
    scratch.ftsat(courier(), "solve task").ends(0).says("Plan length: 4 step(s).\nPlan cost: 8\n").says("Horizon: ");
    assert_eq!(scratch.read("sas_plan"), COURIER_PLAN);
    assert_eq!(scratch.files(), ["sas_plan", "task"]);
}

#[test]
fn effects_conditioned_on_their_own_variable_are_exact() {
    let scratch = Scratch::new();
    scratch.finish(&mut scratch.command(FTSAT, &["solve", "-", "--plan-file", "p"]), dial().as_bytes()).ends(0);
    assert_eq!(scratch.read("p"), DIAL_PLAN);
    scratch.ftsat(dial().replace("begin_metric\n1", "begin_metric\n0"), "solve task").ends(0);
    assert!(scratch.read("sas_plan").ends_with("; cost = 3 (unit cost)\n"));
}

#[test]
fn a_task_that_shrinks_to_nothing_still_gets_its_plan() {
    let scratch = Scratch::new();
    let run = scratch
        .ftsat(courier(), "transform task")
        .ends(0)
        .says("from 2 factors, 5 states, 5 labels, 6 transitions to 0 factors, 0 states, 0 labels, 0 transitions");
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(&run.out).unwrap(),
        json!({"format": 1, "labels": [], "factors": []})
    );
    assert_eq!(scratch.ftsat(courier(), "solve task --preset paper").ends(0).figure("Horizon:"), 0);
    assert_eq!(scratch.read("sas_plan"), COURIER_PLAN);
}

#[test]
fn reconstruction_takes_the_cheapest_label_and_the_cheapest_path() {
    let labels =
        [("jump", 9), ("walk", 3), ("stroll", 2), ("climb", 2)].map(|(name, cost)| json!({"name": name, "cost": cost}));
    let groups = json!([{"labels": [0], "transitions": [[0, 2]]}, {"labels": [1, 2], "transitions": [[0, 1]]}, {"labels": [3], "transitions": [[1, 2]]}]);
    let task =
        json!({"format": 1, "labels": labels, "factors": [{"states": 3, "init": 0, "goals": [2], "groups": groups}]});
    let scratch = Scratch::new();
    scratch.ftsat(task.to_string(), "solve task").ends(0);
    assert_eq!(scratch.read("sas_plan"), "(stroll)\n(climb)\n; cost = 4 (general cost)\n");
}

#[test]
fn unsolvable_is_said_only_with_its_proof() {
    let scratch = Scratch::new();
    scratch.ftsat(courier().replace("[[1, 2]]", "[[2, 1]]"), "solve task").ends(11).says("cannot reach its goal");
    scratch.ftsat(pigeons(1), "solve task --transform none").ends(11).says("mutually exclusive");
    scratch.ftsat(pigeons(2), "solve task --preset paper --transform none").ends(11).says("covers every state");
    scratch.ftsat(pigeons(4), "solve task --preset paper --max-horizon 6").ends(12).says("max_horizon=6");
    assert_eq!(scratch.files(), ["task"]);
}

#[test]
fn the_geometric_schedule_works_on_several_horizons_at_once() {
    let run = Scratch::new()
        .ftsat(pigeons(4), "solve task --preset paper --transform none --max-horizon 12 --verbosity verbose")
        .ends(12);
    let position = |line: &str| run.out.find(line).unwrap_or_else(|| panic!("no {line:?} in {}", run.out));
    assert!(
        position("horizon 5 opened") < position("horizon 7 opened")
            && position("horizon 7 opened") < position("no plan at horizon")
    );
    let refuted: Vec<usize> =
        run.out.lines().filter_map(|line| line.split_once("no plan at horizon ")?.1.parse().ok()).collect();
    assert!(refuted.is_sorted_by(|a, b| a < b) && refuted.last() == Some(&12), "{refuted:?}");
}

#[test]
fn bad_options_are_refused_by_name() {
    let scratch = Scratch::new();
    scratch
        .ftsat(courier(), "solve task --parallelism chains --self-loops false")
        .ends(33)
        .says("parallelism=chains")
        .says("self_loops=false");
    scratch
        .ftsat(courier(), "solve task --frame-axioms true --projections r")
        .ends(33)
        .says("frame_axioms=true")
        .says("projections=r");
    for (bad, message) in [
        ("--projections rx", "any letters of rcpol"),
        ("--max-time -1", "max_time"),
        ("--max-time nan", "max_time"),
        ("--growth 0.5", "growth"),
        ("--threads 0", "threads"),
        ("--schedule fast", "one_by_one"),
        ("--no-such 1", "--no-such"),
    ] {
        scratch.ftsat(courier(), &format!("solve task {bad}")).ends(33).says(message);
    }
    scratch.ftsat("", "--help").ends(0).says("Examples:");
}

#[test]
fn anytime_numbers_its_ever_cheaper_plans() {
    let step = |state: usize| json!({"labels": [state], "transitions": [[state, state + 1]]});
    let labels: Vec<_> = [1, 1, 1, 50]
        .iter()
        .enumerate()
        .map(|(label, cost)| json!({"name": format!("l{label}"), "cost": cost}))
        .collect();
    let groups = json!([step(0), step(1), step(2), {"labels": [3], "transitions": [[0, 3]]}]);
    let task =
        json!({"format": 1, "labels": labels, "factors": [{"states": 4, "init": 0, "goals": [3], "groups": groups}]});
    let scratch = Scratch::new();
    scratch
        .ftsat(task.to_string(), "solve task --anytime true --preset paper --transform none --schedule one_by_one")
        .ends(0)
        .says("No cheaper plan: none costs less than 3 (proved by: horizons).\n")
        .says("Plan is optimal.\n");
    assert_eq!(scratch.files(), ["sas_plan.1", "sas_plan.2", "task"]);
    assert!(scratch.read("sas_plan.1").contains("cost = 50 ") && scratch.read("sas_plan.2").contains("cost = 3 "));
}

#[test]
fn validate_names_the_first_step_and_factor_that_fail() {
    let validate = |plan: &str| Scratch::new().write("plan", plan).ftsat(courier(), "validate task plan");
    validate(COURIER_PLAN).ends(0).says("Plan valid.").says("Plan cost: 8");
    validate("(drive b a)\n\n(unload b)\n(load a)")
        .ends(33)
        .says("plan:3: invalid plan: step 2, (unload b), cannot be applied in factor truck, which is in state 0");
    validate("(drive b a)\n(load a)").ends(33).says("the goal does not hold in factor parcel");
    validate("(fly)").ends(33).says("plan:1: invalid plan: step 1, (fly), is none of the task's labels");
}

#[test]
fn validate_reads_a_shared_name_as_whichever_label_works() {
    let groups = json!([{"labels": [0], "transitions": [[0, 1]]}, {"labels": [1], "transitions": [[0, 2]]}, {"labels": [2], "transitions": [[2, 3]]}]);
    let task = fts(&["go", "go", "finish"], json!([{"states": 4, "init": 0, "goals": [3], "groups": groups}]));
    Scratch::new().write("plan", "(go)\n(finish)\n").ftsat(&task, "validate task plan").ends(0);
    Scratch::new().write("plan", "(go)\n(go)\n").ftsat(&task, "validate task plan").ends(33).says("step 2");
}

#[test]
fn transform_none_writes_the_task_that_it_read() {
    for task in [courier(), dial()] {
        let written = Scratch::new().ftsat(&task, "transform task --transform none").ends(0).out;
        assert_eq!(Scratch::new().ftsat(&written, "transform task --transform none").ends(0).out, written);
        let scratch = Scratch::new();
        scratch.ftsat(&written, "solve task").ends(0);
        scratch.ftsat(&task, "validate task sas_plan").ends(0);
    }
}

#[test]
fn draw_shows_the_task_as_given() {
    insta::assert_snapshot!("drawing", Scratch::new().ftsat(dial(), "draw task").ends(0).out);
}

#[test]
fn statistics_add_up_and_are_written_without_a_plan_too() {
    let scratch = Scratch::new();
    scratch.ftsat(courier(), "solve task --preset paper --transform none --stats-json figures").ends(0);
    let figures = scratch.json("figures");
    assert_eq!(
        [&figures["format"], &figures["exit_code"], &figures["horizon"], &figures["task"]["labels"]],
        [1, 0, 5, 5]
    );
    for count in ["variables", "clauses"] {
        let by_family =
            figures["formula"]["families"].as_object().unwrap().values().map(|family| family[count].as_u64().unwrap());
        assert_eq!(figures["formula"][count], by_family.sum::<u64>());
    }
    scratch.ftsat(pigeons(1), "solve task --stats-json figures").ends(11);
    assert_eq!(
        [&scratch.json("figures")["exit_code"], &scratch.json("figures")["horizon"]],
        [&json!(11), &json!(null)]
    );
}

#[test]
fn only_a_terminal_gets_the_status_line() {
    let scratch = Scratch::new();
    assert!(!scratch.ftsat(endless(14), "solve task --max-time 1").ends(23).out.contains(['\r', '\x1b']));
    let on_terminal = "import os, pty, sys; os.environ['TERM'] = 'xterm'; pty.spawn([sys.argv[1], 'solve', 'task', '--max-time', '1.5'])";
    scratch.run("python3", &["-c", on_terminal, FTSAT]).says("\r\x1b[K").says(" MiB | ").says("horizons_sweep open");
}

#[test]
fn a_closed_pipe_loses_no_plan() {
    let scratch = Scratch::new();
    scratch.write("task", courier());
    for arguments in ["solve task", "encode task --transform none --horizon 9000"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = scratch.command(FTSAT, &arguments.split(' ').collect::<Vec<_>>());
        scratch.finish(command.stdout(writer), b"").ends(0);
    }
    assert_eq!(scratch.read("sas_plan"), COURIER_PLAN);
}

#[test]
fn a_time_out_is_not_taken_for_an_optimum() {
    let scratch = Scratch::new();
    let arguments = format!("solve task --anytime true --tune {ONLY_CUTS} --max-time 1 --stats-json figures");
    let run = scratch.ftsat(pigeons_or_hotel(14), &arguments).ends(0);
    assert!(run.out.contains("A cheaper plan may exist: out of time") && !run.out.contains("optimal"), "{}", run.out);
    assert_eq!(scratch.json("figures")["optimal"], false);
    scratch
        .ftsat(pigeons_or_hotel(2), "solve task --anytime true --stats-json figures")
        .ends(0)
        .says("Plan is optimal.");
    assert_eq!(scratch.json("figures")["optimal"], true);
}

#[test]
fn a_slack_bound_leaves_shrinking_on() {
    let run = Scratch::new().ftsat(corridor(3000, 2999), "solve task --bound 1000000 --provers none").ends(0);
    assert_eq!([run.figure("Horizon:"), run.figure("Plan cost:")], [0, 2999]);
}

#[test]
fn a_tight_bound_is_refuted_where_no_cost_blind_search_would_end() {
    Scratch::new().ftsat(endless(14), "solve task --bound 3").ends(12).says("no plan costs less than bound=3");
}

#[test]
fn cadicals_environment_variables_change_nothing() {
    let scratch = Scratch::new();
    scratch.shell("python3 $ROOT/bench/puzzles.py . 1").ends(0);
    let plan = |variables: &str| {
        scratch.shell(&format!("{variables} $FTSAT solve pancakes/n12.sas --tuned-solver false")).ends(0);
        scratch.read("sas_plan")
    };
    assert_eq!(plan("CADICAL_FACTOR=1 CADICAL_PHASE=0 CADICAL_REVERSE=1 CADICAL_LIDRUP_TRACE=trace"), plan(""));
    assert!(!scratch.path("trace").exists());
}
