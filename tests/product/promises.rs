//! What was written against a release, or by it, works today. tests/released has the material.

#[path = "../released/54b17f4/program.rs"]
mod program;

use crate::abi::build_and_run;
use crate::support::{Scratch, read, root};
use serde_json::Value;

fn released(file: &str) -> String {
    root(&format!("tests/released/54b17f4/{file}"))
}

#[test]
fn its_rust_program_runs() {
    program::main().unwrap();
}

#[test]
fn its_c_and_cxx_programs_run_with_its_headers() {
    // The first -I wins over that of the installed library.
    let run = |compiler: &str, source| {
        build_and_run(&Scratch::new(), &format!("{compiler} -I{}", released("")), &released(source)).ends(0)
    };
    assert_eq!(run("cc -std=c99", "example.c").out, "unlock leads to state 1\nopen leads to state 2\n");
    run("c++ -std=c++11", "wrapper.cc").says("all checks passed");
}

#[test]
fn its_options_take_their_values() {
    for line in read(released("options.txt")).lines() {
        let (name, values) = line.split_once(' ').unwrap();
        for value in values.split(' ') {
            Scratch::new()
                .ftsat(read(released("task.json")), &format!("solve task --{} {value}", name.replace('_', "-")))
                .ends(0);
        }
    }
}

/// Each key of `old` is in `new`, with a value of the same type.
fn assert_has_keys_of(old: &Value, new: &Value) {
    assert_eq!(std::mem::discriminant(old), std::mem::discriminant(new), "{old} became {new}");
    old.as_object()
        .into_iter()
        .flatten()
        .for_each(|(key, value)| assert_has_keys_of(value, &new.as_object().unwrap()[key]));
}

#[test]
fn its_files_open_and_its_log_lines_and_statistics_are_still_written() {
    let scratch = Scratch::new();
    let task = read(released("task.json"));
    assert_eq!(scratch.ftsat(&task, "transform task --transform none").ends(0).out, task);
    scratch.ftsat(&task, &format!("validate task {}", released("task.plan"))).ends(0).says("Plan cost: 8");

    let log = scratch.ftsat(&task, "solve task --preset paper --transform none --stats-json figures").ends(0).out;
    assert_eq!(scratch.read("sas_plan"), read(released("task.plan")));
    let shapes = |log: &str| -> Vec<String> {
        let parsed = ["Transformed", "Horizon", "Plan length", "Plan cost", "Search time", "Total time", "Peak memory"];
        let lines = log.lines().filter(|line| parsed.iter().any(|start| line.starts_with(start)));
        lines.map(|line| line.replace(|letter: char| letter.is_ascii_digit(), "")).collect()
    };
    assert_eq!((shapes(&log).len(), shapes(&log)), (7, shapes(&read(released("log.txt")))));
    assert_has_keys_of(&serde_json::from_str(&read(released("statistics.json"))).unwrap(), &scratch.json("figures"));
    assert_eq!(scratch.json("figures")["format"], 1);
}
