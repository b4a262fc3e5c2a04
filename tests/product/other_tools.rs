//! What other tools read of ftsat, and the way back from other solvers.

use crate::support::{FTSAT, Scratch, root};
use cadical_sys::{CaDiCal, Status};

const ROOFTOPS: &str = "examples/rooftops/problem.pddl";

/// As the competitions' solvers print it.
fn model_of(dimacs: &str) -> String {
    let (mut solver, mut count) = (CaDiCal::new(), 0);
    for word in dimacs.lines().filter(|line| !line.starts_with(['c', 'p'])).flat_map(str::split_whitespace) {
        let literal: i32 = word.parse().unwrap();
        count = count.max(literal.abs());
        solver.add(literal);
    }
    match solver.solve() {
        Status::SATISFIABLE => format!(
            "c solved\ns SATISFIABLE\n{}v 0\n",
            String::from_iter((1..=count).map(|own| format!("v {}\n", solver.val(own))))
        ),
        _ => "s UNSATISFIABLE\n".into(),
    }
}

#[test]
fn a_model_of_a_formula_becomes_a_plan() {
    for task in [ROOFTOPS, "examples/courier.json"].map(root) {
        for options in ["", "--preset paper", "--transform none --mutexes false", "--bound 30"] {
            let scratch = Scratch::new();
            let run = |words: &str| scratch.shell(&format!("{FTSAT} {words} {task} {options}"));
            scratch.write("model", model_of(&run("encode --horizon 10").ends(0).out));
            let plan = run("reconstruct --horizon 10 --model model").ends(0).out;
            scratch.write("plan", plan).run(FTSAT, &["validate", &task, "plan"]).ends(0);
        }
    }
}

#[test]
fn what_is_no_model_of_that_formula_is_refused() {
    let (scratch, task) = (Scratch::new(), root(ROOFTOPS));
    let model = model_of(&scratch.run(FTSAT, &["encode", &task, "--horizon", "10"]).out);
    for (text, horizon, fault) in [
        (model.as_str(), "3", "variables, and the model has"),
        (model.as_str(), "11", "is false in this model"),
        ("s UNSATISFIABLE\n", "10", "model:1: the solver has found no model"),
        ("v 1 two 0\n", "10", "model:1: expected the literals of a model, found 'two'"),
        ("", "10", "found none"),
    ] {
        scratch
            .write("model", text)
            .run(FTSAT, &["reconstruct", &task, "--horizon", horizon, "--model", "model"])
            .ends(33)
            .says(fault);
    }
}

#[test]
fn a_plan_of_a_transformed_task_becomes_one_of_the_task() {
    let scratch = Scratch::new();
    scratch.shell("python3 $ROOT/bench/samples.py .").ends(0);
    for task in [&root(ROOFTOPS), "deliveries-3/problem.pddl", "towers-6/problem.pddl", "round-trip/problem.pddl"] {
        scratch.write("small.json", scratch.run(FTSAT, &["transform", task]).ends(0).out);
        scratch.run(FTSAT, &["solve", "small.json", "--transform", "none"]).ends(0);
        let plan = scratch.run(FTSAT, &["reconstruct", task, "--plan", "sas_plan"]).ends(0).out;
        scratch.write("plan", plan).run(FTSAT, &["validate", task, "plan"]).ends(0);
    }
    scratch
        .write("plan", "")
        .run(FTSAT, &["reconstruct", &root(ROOFTOPS), "--plan", "plan"])
        .ends(33)
        .says("the goal does not hold");
}

/// ROSPlan takes the lines after one with `; Time`, and PlanSys2 those without `;` after `Solution Found`. Both need a start and a duration.
#[test]
fn the_format_of_popf_has_what_rosplan_and_plansys2_look_for() {
    for (task, first) in [
        ("examples/courier.json", "0.000: (drive b a) [0.001]"),
        ("examples/pottery/problem.pddl", "0.000: (shape ada "),
    ] {
        let scratch = Scratch::new();
        let out = scratch.run(FTSAT, &["--plan-format", "popf", "--plan-file", "-", &root(task)]).ends(0).out;
        let lines = Vec::from_iter(out.lines());
        assert!(
            lines[0] == ";;;; Solution Found" && lines[2].starts_with("; Time") && lines[3].starts_with(first),
            "{out}"
        );
        assert!(
            lines[3..].iter().all(|line| line.contains(": (") && line.contains(") [") && line.ends_with(']')),
            "{out}"
        );
        scratch.write("plan", &out).run(FTSAT, &["validate", &root(task), "plan"]).ends(0);
    }
    let unsolvable =
        Scratch::new().run(FTSAT, &["--plan-format", "popf", "--plan-file", "-", "--bound", "2", &root(ROOFTOPS)]);
    assert_eq!(unsolvable.ends(12).out, "");
}

/// The extension takes each run of steps for a plan, and the last cost before it for its metric.
#[test]
fn with_the_log_in_between_vs_code_sees_one_plan_after_its_cost() {
    let out = Scratch::new()
        .shell(&format!("{FTSAT} {} --optimal --plan-format popf --plan-file - 2>&1", root(ROOFTOPS)))
        .ends(0)
        .out;
    let (lines, is_a_step) =
        (Vec::from_iter(out.lines()), |line: &str| line.contains(".000: (") && line.ends_with(']'));
    let runs = Vec::from_iter(lines.chunk_by(|one, next| is_a_step(one) == is_a_step(next)));
    assert_eq!((runs.len(), runs[1].len()), (3, 10));
    assert_eq!(runs[0].iter().rfind(|line| line.to_lowercase().contains("cost")), Some(&"; Cost: 20"));
}

/// It passes `infinity` for both limits, drops the last line, and takes the cost from there.
#[test]
fn pddlstream_gets_a_plan_file_for_its_limits() {
    let scratch = Scratch::new();
    scratch.run(FTSAT, &["translate", &root(ROOFTOPS), "--sas-file", "output.sas"]).ends(0);
    scratch
        .run(FTSAT, &["solve", "--plan-file", "plan", "--max-time", "infinity", "--bound", "infinity", "output.sas"])
        .ends(0);
    assert!(scratch.read("plan").ends_with(")\n; cost = 20 (general cost)\n"));
}
