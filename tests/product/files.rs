//! Which files a run writes and removes, and where its plan and log go.

use crate::costs::cups;
use crate::support::{FTSAT, Run, Scratch, root};
use std::io::Read;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;

/// The example as the files `d` and `p`.
fn rooftops() -> Scratch {
    let scratch = Scratch::new();
    scratch.shell("cp $ROOT/examples/rooftops/domain.pddl d; cp $ROOT/examples/rooftops/problem.pddl p").ends(0);
    scratch
}

fn solve(scratch: &Scratch, options: &str) -> Run {
    scratch.shell(&format!("exec $FTSAT solve d p {options}"))
}

fn contents(scratch: &Scratch) -> String {
    scratch.shell("ls -A; find . -type f | sort | xargs cksum").ends(0).out
}

#[test]
fn a_clash_is_refused_before_any_file_is_touched() {
    let scratch = rooftops();
    solve(&scratch, "--plans 4").ends(0);
    scratch.shell("cp sas_plan.1 sas_plan; echo old > s; ln -s sas_plan link; ln -s new dangling; ln p hard").ends(0);
    let before = contents(&scratch);
    for (options, message) in [
        ("--stats-json sas_plan", "the plan and the statistics need a file each"),
        ("--stats-json link", "a file each"),
        ("--anytime --stats-json sas_plan.9", "a file each"),
        ("--stats-json s --certificate ./s", "the certificate and the statistics need a file each"),
        ("--stats-json new --certificate dangling", "a file each"),
        ("--plan-file new --optimal --certificate dangling", "a file each"),
        ("--stats-json hard", "it is the task"),
        ("--from-plan sas_plan.2 --stats-json sas_plan.2", "it is the plan to start from"),
        ("--plans 4 --from-plan sas_plan.3 --stats-json s", "cannot write sas_plan.3: it is the plan to start from"),
        ("--anytime --from-plan sas_plan.4", "cannot write sas_plan.4: it is the plan to start from"),
        ("--soft-goals --goal-weights s --plan-file s", "it is the goal weights"),
        ("--max-horizon 4 --certificate new", "certificate=new cannot be combined with max_horizon=4"),
        ("--plan-file /dev/fd/9", "cannot write /dev/fd/9"),
    ] {
        solve(&scratch, options).ends(33).says(message);
        assert_eq!(contents(&scratch), before, "{options}");
    }
}

#[test]
fn a_task_that_is_refused_leaves_the_old_plan() {
    let scratch = Scratch::new();
    scratch
        .write("sas_plan", "old")
        .run(FTSAT, &[&root("examples/pottery/problem.pddl"), "--certificate", "c"])
        .ends(34);
    assert_eq!((scratch.files().len(), scratch.read("sas_plan")), (1, "old".into()));
}

#[test]
fn the_log_has_the_steps_and_a_dash_has_the_plan_alone() {
    let scratch = rooftops();
    let log = scratch.run(FTSAT, &["d", "p"]).ends(0).out;
    let plan = scratch.read("sas_plan");
    let steps = plan.lines().filter_map(|line| line.strip_prefix('(')?.strip_suffix(')'));
    let logged = log.split_once("Plan length").unwrap().0.lines().rev().take(steps.clone().count());
    assert!(
        logged.zip(steps.rev()).all(|(line, step)| line.strip_prefix(step).is_some_and(|cost| cost.starts_with(" ("))),
        "{log}"
    );
    assert!(!solve(&scratch, "--verbosity silent").ends(0).out.contains("wasp"));
    let run = solve(&scratch, "--plan-file -").ends(0).says("wrote it to standard output");
    assert!(run.out == plan && run.err.contains("Plan cost: 20"));
    assert_eq!(scratch.files(), ["d", "p", "sas_plan"]);
}

#[test]
fn files_alone_mean_solve_and_a_mistyped_subcommand_does_not() {
    let scratch = rooftops();
    scratch
        .shell("$FTSAT --max-time 60 d p; cat d p > both; $FTSAT both; cat p d | $FTSAT -; $FTSAT both both")
        .ends(0);
    scratch.run(FTSAT, &["validate", "both", "sas_plan"]).ends(0);
    scratch.run(FTSAT, &["slove", "d", "p"]).ends(33).says("'solve'");
    scratch.run(FTSAT, &["missing.pddl"]).ends(33).says("cannot read missing.pddl");
    scratch.run(FTSAT, &["d"]).ends(31).says("expected a problem, found a domain");
    scratch.shell("cat p p > twice; exec $FTSAT d twice").ends(31).says("the file has a second problem");
}

#[test]
fn the_log_does_not_overwrite_a_plan_on_standard_output() {
    let scratch = rooftops();
    solve(&scratch, "").ends(0);
    let plan = scratch.read("sas_plan");
    for path in ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1", "out"] {
        solve(&scratch, &format!("--plan-file {path} > out")).ends(0);
        assert!(scratch.read("out").contains(&plan) && scratch.read("out").starts_with("Translated"), "{path}");
    }
    let ((mut ours, theirs), mut text) = (UnixStream::pair().unwrap(), String::new());
    let arguments = ["solve", "d", "p", "--plan-file", "/dev/stdout"];
    scratch.finish(scratch.command(FTSAT, &arguments).stdout(OwnedFd::from(theirs)), b"").ends(0);
    ours.read_to_string(&mut text).unwrap();
    assert!(text.contains(&plan));
}

#[test]
fn a_stream_takes_all_plans_in_turn() {
    let scratch = rooftops();
    scratch
        .shell("mkfifo pipe; ln -s /dev/null null; cat pipe > read & $FTSAT d p --plans 3 --plan-file pipe; wait")
        .ends(0);
    assert_eq!(scratch.read("read").matches("; cost = ").count(), 3);
    solve(&scratch, "--anytime --plan-file null").ends(0).says("wrote it to null.");
    assert_eq!(solve(&scratch, "--plans 3 --plan-file -").ends(0).out, scratch.read("read"));
    assert_eq!(scratch.files(), ["d", "null", "p", "pipe", "read"]);
}

#[test]
fn an_optimal_plan_is_saved_whatever_becomes_of_its_certificate() {
    let scratch = rooftops();
    let run = solve(&scratch, "--optimal --certificate /dev/full --stats-json s").ends(33).says("Plan is optimal.");
    run.says("cannot write /dev/full").says("the plan is optimal, but it has no certificate");
    assert!(scratch.read("sas_plan").contains("cost = 20 ") && scratch.json("s")["optimal"] == true);
    // Nobody reads the pipe, so the run waits there.
    let scratch = cups(30);
    scratch.shell("mkfifo c").ends(0);
    let mut command = scratch.command(FTSAT, &["d", "p", "--optimal", "--certificate", "c"]);
    let run = scratch.interrupt(&mut command, b"", "Plan cost:", libc::SIGXCPU);
    assert!(!run.ends(23).says("it has no certificate").out.contains("No plan is proved"));
    assert_eq!(scratch.run(FTSAT, &["validate", "d", "p", "sas_plan"]).ends(0).figure("Plan cost:"), 89);
}

#[test]
fn a_refuted_bound_has_a_certificate_for_that_bound_and_no_higher() {
    let scratch = rooftops();
    let check = |more: &str| scratch.shell(&format!("exec $FTSAT check d p c {more}"));
    for bound in [0, 4, 20] {
        solve(&scratch, &format!("--bound {bound} --certificate c")).ends(12).says("written to c");
        check(&format!("--bound {bound}")).ends(0).says(&format!("no plan costs less than {bound}."));
        check(&format!("--bound {}", bound + 1)).ends(33).says("c: the certificate only says");
    }
    check("").ends(33).says("not that there is no plan");
    check("--bound 19.5").ends(0);
    check("--bound low").ends(33).says("bound");
    scratch.write("c", scratch.read("c").replace("\"bound\":20", "\"bound\":21"));
    check("--bound 21").ends(33).says("invalid certificate");
}
