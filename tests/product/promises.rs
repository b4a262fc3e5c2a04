//! What was written against a release, or by it, works today. tests/released has the material.

#[path = "../released/54b17f4/program.rs"]
mod first_program;
#[path = "../released/e557d75/program.rs"]
mod second_program;

use crate::abi::{build_and_run, files_to_read};
use crate::support::{Scratch, read, root};
use serde_json::Value;

fn first(file: &str) -> String {
    root(&format!("tests/released/54b17f4/{file}"))
}

fn second(file: &str) -> String {
    root(&format!("tests/released/e557d75/{file}"))
}

#[test]
fn their_rust_programs_run() {
    first_program::main().unwrap();
    second_program::main().unwrap();
}

#[test]
fn their_c_and_cxx_programs_run_with_their_headers() {
    // The first -I wins over that of the installed library.
    let run = |release: fn(&str) -> String, compiler: &str, source| {
        build_and_run(&files_to_read(), &format!("{compiler} -I{}", release("")), &release(source)).ends(0)
    };
    assert_eq!(run(first, "cc -std=c99", "example.c").out, "unlock leads to state 1\nopen leads to state 2\n");
    run(second, "cc -std=c99", "read_file.c").says("light lamp");
    for release in [first, second] {
        run(release, "c++ -std=c++11", "wrapper.cc").says("all checks passed");
    }
}

#[test]
fn their_options_take_their_values() {
    for line in (read(first("options.txt")) + &read(second("options.txt"))).lines() {
        let (name, values) = line.split_once(' ').unwrap();
        for value in values.split(' ') {
            Scratch::new()
                .ftsat(read(first("task.json")), &format!("solve task --{} {value}", name.replace('_', "-")))
                .ends(0);
        }
    }
}

/// The lines that scripts may parse, without their numbers.
fn shapes(log: &str) -> Vec<String> {
    let parsed = ["Transformed", "Horizon", "Plan ", "Lower bound", "Search time", "Total time", "Peak memory"];
    let lines = log.lines().filter(|line| parsed.iter().any(|start| line.starts_with(start)));
    lines.map(|line| line.replace(|letter: char| letter.is_ascii_digit(), "")).collect()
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
fn the_first_releases_files_open_and_its_log_lines_and_statistics_are_still_written() {
    let scratch = Scratch::new();
    let task = read(first("task.json"));
    assert_eq!(scratch.ftsat(&task, "transform task --transform none").ends(0).out, task);
    scratch.ftsat(&task, &format!("validate task {}", first("task.plan"))).ends(0).says("Plan cost: 8");

    let log = scratch.ftsat(&task, "solve task --preset paper --transform none --stats-json figures").ends(0).out;
    assert_eq!(scratch.read("sas_plan"), read(first("task.plan")));
    assert_eq!((shapes(&log).len(), shapes(&log)), (7, shapes(&read(first("log.txt")))));
    assert_has_keys_of(&serde_json::from_str(&read(first("statistics.json"))).unwrap(), &scratch.json("figures"));
    assert_eq!(scratch.json("figures")["format"], 1);
}

#[test]
fn the_second_releases_files_open_and_its_log_lines_and_statistics_are_still_written() {
    let (scratch, task) = (Scratch::new(), read(second("task.json")));
    assert_eq!(scratch.ftsat(&task, "transform task --transform none").ends(0).out, task);
    scratch.ftsat(&task, &format!("validate task {}", second("task.plan"))).ends(0).says("Plan cost: 3");
    scratch.ftsat(read(second("unsolvable.json")), &format!("check task {}", second("certificate.json"))).ends(0);

    let log = scratch.ftsat(&task, "solve task --anytime true --stats-json figures").ends(0).out;
    assert_eq!(shapes(&log), shapes(&read(second("log.txt"))));
    assert_has_keys_of(&serde_json::from_str(&read(second("statistics.json"))).unwrap(), &scratch.json("figures"));
}
