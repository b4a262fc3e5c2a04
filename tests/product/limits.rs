//! Limits and signals end a run with the right code, and with nothing half written.

use crate::easy::family;
use crate::support::{FTSAT, Scratch, in_a_container, terminated_at};
use crate::tasks::{COURIER_PLAN, corridor, courier, endless, fts, pigeons, pigeons_or_hotel};
use ftsat::{Observer, Options, Solution};
use serde_json::json;
use std::io::{BufRead, BufReader};
use std::os::unix::process::ExitStatusExt;

#[test]
fn max_time_ends_reading_encoding_and_solving() {
    let scratch = Scratch::new();
    scratch.ftsat(endless(14), "solve task --max-time 0").ends(23);
    scratch.ftsat(endless(14), "solve task --max-time 0.3 --threads 2").ends(23).says("out of time");
    scratch
        .ftsat(corridor(2000, 2000), "solve task --preset paper --transform none --projections none --max-time 0.1")
        .ends(23);
    // Standard input stays open and silent.
    let mut waiting = scratch.command(FTSAT, &["solve", "-", "--max-time", "0.2"]).spawn().unwrap();
    let _input = waiting.stdin.take();
    assert_eq!(waiting.wait().unwrap().code(), Some(23));
    assert_eq!(scratch.files(), ["task"]);
}

const LONG_WALK: &str = "solve task --preset paper --transform none --frame-axioms true --pairwise-limit 4";

#[test]
fn a_horizon_that_does_not_fit_gives_way_to_one_that_does() {
    let scratch = Scratch::new();
    let run = scratch
        .ftsat(
            corridor(50, 49),
            &format!("{LONG_WALK} --first-horizon 1000000 --parallelism sequential --max-memory 100"),
        )
        .ends(0);
    assert_eq!(run.figure("Plan length:"), 49);
    let many_states = corridor(50, 49).replace(
        "\"factors\":[",
        &format!("\"factors\":[{}", r#"{"states":9,"init":0,"goals":[0],"groups":[]},"#.repeat(9)),
    );
    let run = scratch.ftsat(many_states, &format!("{LONG_WALK} --first-horizon 1000000 --max-memory 100")).ends(0);
    assert!((49..1000).contains(&run.figure("Horizon:")));
}

#[test]
fn when_nothing_fits_the_run_ends_with_22() {
    let scratch = Scratch::new();
    scratch.ftsat(corridor(3000, 2999), &format!("{LONG_WALK} --max-memory 64")).ends(22).says("out of memory");
    scratch.ftsat(corridor(3000, 2999), "solve task --max-memory 1").ends(22);
    // With much less, the system cannot load the program.
    let loaded = std::fs::metadata(FTSAT).unwrap().len() / 1024 + 8_000;
    for kibibytes in [loaded, loaded + 8_000, 40_000, 100_000] {
        scratch.shell(&format!("ulimit -v {kibibytes}; exec $FTSAT {LONG_WALK}")).ends(22).says("out of memory");
        scratch
            .shell(&format!(
                "ulimit -v {kibibytes}; exec $FTSAT solve task --preset paper --transform none --projections none"
            ))
            .ends(22);
    }
}

#[test]
fn signals_end_a_run_as_they_end_fast_downward() {
    for (signal, code) in [(libc::SIGINT, None), (libc::SIGTERM, None), (libc::SIGXCPU, Some(23))] {
        let scratch = Scratch::new();
        // A shell's background jobs ignore SIGINT, and these tests may be one.
        let heeding =
            "import os, signal, sys; signal.signal(signal.SIGINT, signal.SIG_DFL); os.execv(sys.argv[1], sys.argv[1:])";
        let arguments = ["-c", heeding, FTSAT, "solve", "task", "--max-time", "30"];
        let mut child = scratch.write("task", endless(14)).command("python3", &arguments).spawn().unwrap();
        let mut log = BufReader::new(child.stdout.take().unwrap());
        log.read_line(&mut String::new()).unwrap();
        scratch.shell(&format!("kill -{signal} {}", child.id())).ends(0);
        let status = child.wait().unwrap();
        assert_eq!((status.code(), status.signal()), (code, code.is_none().then_some(signal)));
        assert_eq!(scratch.files(), ["task"]);
    }
}

#[test]
fn a_plan_file_that_cannot_be_written_is_reported_before_the_search() {
    let scratch = Scratch::new();
    for option in ["--plan-file no/such/folder", "--plan-file .", "--plan-file task", "--stats-json no/such/folder"] {
        assert_eq!(scratch.ftsat(endless(14), &format!("solve task {option}")).ends(33).says("cannot write").out, "");
    }
    assert_eq!(scratch.read("task"), endless(14));
}

#[test]
fn a_plan_that_cannot_be_saved_goes_to_the_log() {
    Scratch::new()
        .ftsat(courier(), "solve task --plan-file /dev/full")
        .ends(33)
        .says(COURIER_PLAN)
        .says("cannot write /dev/full");
}

#[test]
fn old_plans_go_once_the_input_is_accepted() {
    let scratch = Scratch::new();
    let old = ["sas_plan", "sas_plan.1", "sas_plan.2"];
    for (task, options, code) in [(pigeons(1), "", 11), (courier(), "--max-time 0", 23), (courier(), "--bound 1", 12)] {
        for name in old {
            scratch.write(name, "old");
        }
        scratch.ftsat("{", "solve task").ends(33);
        scratch.ftsat(courier(), "solve task --threads 0").ends(33);
        assert_eq!(old.map(|name| scratch.read(name)), ["old"; 3]);
        scratch.ftsat(task, &format!("solve task {options}")).ends(code);
        assert_eq!(scratch.files(), ["task"]);
    }
}

#[test]
fn only_regular_files_that_are_no_input_count_as_old_plans() {
    let scratch = Scratch::new();
    scratch.write("p.1", pigeons(1)).write("p.4", "old").write("p.2026", "notes");
    scratch.shell("mkdir p.2; ln -s p.2026 p.3; exec $FTSAT solve - --plan-file p < p.1").ends(11);
    assert_eq!(scratch.files(), ["p.1", "p.2", "p.2026", "p.3"]);
}

#[test]
fn a_plan_is_written_whole_or_not_at_all() {
    let scratch = Scratch::new();
    scratch.write("task", courier()).shell("ulimit -f 0; trap '' XFSZ; exec $FTSAT solve task").ends(33);
    assert_eq!(scratch.files(), ["task"]);
}

#[test]
fn a_limit_on_processor_time_ends_the_run_before_the_kernel_does() {
    let scratch = Scratch::new();
    let limited =
        |options: &str| scratch.shell(&format!("ulimit -t 2; exec $FTSAT solve task --stats-json figures {options}"));
    scratch.write("task", endless(14));
    limited("--threads 2").ends(23).says("processor time");
    assert_eq!(scratch.json("figures")["exit_code"], 23);
    scratch.write("task", pigeons_or_hotel(14));
    limited("--anytime true").ends(0).says("Peak memory");
}

#[test]
fn an_anytime_run_with_a_plan_ends_with_0_on_sigxcpu() {
    let scratch = Scratch::new();
    let mut command =
        scratch.write("task", pigeons_or_hotel(14)).command(FTSAT, &["solve", "task", "--anytime", "true"]);
    scratch.interrupt(&mut command, b"", "Plan cost", libc::SIGXCPU).ends(0).says("caught SIGXCPU");
    scratch.run(FTSAT, &["validate", "task", "sas_plan.1"]).ends(0);
}

#[test]
fn many_threads_fit_any_address_space() {
    let scratch = Scratch::new();
    scratch.write("task", pigeons_or_hotel(20));
    for mebibytes in [300, 1000, 1100, 2100] {
        scratch.shell(&format!("ulimit -v {}; exec $FTSAT solve task --threads 64", mebibytes << 10)).ends(0);
    }
}

#[test]
fn the_seed_alone_decides_the_plan() {
    let scratch = Scratch::new();
    scratch.shell("python3 $ROOT/bench/puzzles.py . 1").ends(0);
    let plan = |seed: u32| {
        scratch
            .ftsat("", &format!("solve topspin/n12.sas --strategies stable_agenda:95+horizons:5 --improve-plan false --random-seed {seed}"))
            .ends(0);
        scratch.read("sas_plan")
    };
    assert_eq!([plan(0), plan(7)], [plan(0), plan(7)]);
    assert_ne!(plan(0), plan(7));
}

#[test]
fn a_plan_is_saved_before_it_is_improved() {
    let scratch = family("grid", 2500);
    let mut command = scratch.command(FTSAT, &["solve", "problem.pddl", "--verbosity", "verbose"]);
    scratch.interrupt(&mut command, b"", "Improving a draft", libc::SIGKILL);
    scratch.run(FTSAT, &["validate", "problem.pddl", "sas_plan"]).ends(0);
    let run = scratch.run(FTSAT, &["solve", "problem.pddl", "--plan-file", "/dev/stdout"]).ends(0);
    assert_eq!(run.out.matches("; cost = ").count(), 1);
}

#[test]
fn a_stop_after_the_draft_still_gives_one_plan() {
    #[derive(Default)]
    struct Impatient {
        drafts: usize,
        plans: usize,
    }
    impl Observer for Impatient {
        fn should_stop(&mut self) -> bool {
            self.drafts > 0
        }

        fn draft_found(&mut self, _: &Solution) {
            self.drafts += 1;
        }

        fn plan_found(&mut self, _: &Solution) {
            self.plans += 1;
        }
    }
    let (task, mut observer) = (ftsat::read_task(corridor(20_000, 19_999).as_bytes(), "task"), Impatient::default());
    let solution = ftsat::solve(task.unwrap(), &Options::new(), &mut observer).unwrap();
    assert_eq!((solution.plan.cost(), observer.drafts, observer.plans), (19_999, 1, 1));
}

#[test]
fn a_symbolic_bound_whose_start_would_not_fit_drops_out() {
    let (side, items) = (200, 1100);
    let moves = |distance: usize, is_back: bool| {
        let pairs = (distance..side * side).filter(|cell| distance > 1 || cell % side > 0);
        Vec::from_iter(pairs.map(|cell| if is_back { [cell, cell - distance] } else { [cell - distance, cell] }))
    };
    let walks = [moves(1, true), moves(1, false), moves(side, true), moves(side, false)];
    let places = walks.into_iter().chain((0..items).map(|item| vec![[36 * item; 2]]));
    let groups = Vec::from_iter(places.zip(0..).map(|(pairs, label)| json!({"labels": [label], "transitions": pairs})));
    let item = |number: usize| json!({"states": 2, "init": 0, "goals": [1], "groups": [{"labels": [4 + number], "transitions": [[0, 1]]}]});
    let grid = json!({"states": side * side, "init": 0, "goals": [0], "groups": groups});
    let task = fts(&vec!["act"; 4 + items], (0..items).map(item).chain([grid]).collect());
    Scratch::new().ftsat(task, "solve task --optimal --max-memory 200 --max-time 2 --tune astar_bound:0").ends(23);
}

#[test]
fn a_small_file_with_huge_factors_keeps_max_memory() {
    let factor =
        json!({"states": 1 << 22, "init": 0, "goals": [1], "groups": [{"labels": [0], "transitions": [[0, 1]]}]});
    let scratch = Scratch::new();
    scratch.write("task", fts(&["go"], json!(vec![factor; 4])));
    let measure = "import resource as r, subprocess as s, sys; code = s.call(sys.argv[1:]); \
        print(\"Resident:\", r.getrusage(r.RUSAGE_CHILDREN).ru_maxrss >> 10); sys.exit(code)";
    let run = scratch.shell(&format!("python3 -c '{measure}' $FTSAT solve task --transform none --max-memory 200"));
    assert!(run.ends(22).figure("Resident:") <= 200);
}

#[test]
fn sigterm_ends_the_first_process_of_a_container() {
    let Some(contained) = in_a_container() else { return };
    let script = terminated_at("Mutexes", &format!("{contained} $FTSAT solve task --max-time 20"));
    Scratch::new().write("task", endless(14)).shell(&script).ends(143);
}

#[test]
fn a_signal_that_the_parent_ignores_stays_ignored() {
    let scratch = Scratch::new();
    let script = format!("trap '' INT; exec {FTSAT} solve task --max-time 1");
    let mut command = scratch.write("task", endless(14)).command("sh", &["-c", &script]);
    scratch.interrupt(&mut command, b"", "Mutexes", libc::SIGINT).ends(23);
}
