//! What was written against a release, or by it, works today. tests/released has the material.

#[path = "../released/54b17f4/program.rs"]
mod first_program;
#[path = "../released/e557d75/program.rs"]
mod second_program;
#[path = "../released/b394e9d/program.rs"]
mod third_program;

use crate::abi::{build_and_run, files_to_answer, files_to_read};
use crate::support::{Scratch, read, root};
use serde_json::Value;

fn first(file: &str) -> String {
    root(&format!("tests/released/54b17f4/{file}"))
}

fn second(file: &str) -> String {
    root(&format!("tests/released/e557d75/{file}"))
}

fn third(file: &str) -> String {
    root(&format!("tests/released/b394e9d/{file}"))
}

fn as_json(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

#[test]
fn their_rust_programs_run() {
    third_program::main(third("").as_ref()).unwrap();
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
    build_and_run(&files_to_answer(), &format!("cc -std=c99 -I{}", third("")), &third("answers.c")).ends(0);
    for release in [first, second, third] {
        // Their headers lack the kinds of option that came later.
        run(release, "c++ -std=c++11 -fno-sanitize=enum", "wrapper.cc").says("all checks passed");
    }
}

#[test]
fn their_options_take_their_values() {
    for line in [first, second, third].map(|release| read(release("options.txt"))).concat().lines() {
        let (name, values) = line.split_once(' ').unwrap();
        // CHANGELOG.md says what has taken its place.
        for value in values.split(' ').filter(|&value| (name, value) != ("schedule", "agenda")) {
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

/// Each key of `old` is in `new`, with a value of the same type. Which parts of the search have run depends on the strategies.
fn assert_has_keys_of(old: &Value, new: &Value) {
    assert_eq!(std::mem::discriminant(old), std::mem::discriminant(new), "{old} became {new}");
    old.as_object()
        .into_iter()
        .flatten()
        .filter(|(key, _)| !key.starts_with("search_"))
        .for_each(|(key, value)| assert_has_keys_of(value, &new.as_object().unwrap()[key]));
}

#[test]
fn the_first_releases_files_open_and_its_log_lines_and_statistics_are_still_written() {
    let scratch = Scratch::new();
    let task = read(first("task.json"));
    assert_eq!(as_json(&scratch.ftsat(&task, "transform task --transform none").ends(0).out), as_json(&task));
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
    assert_eq!(as_json(&scratch.ftsat(&task, "transform task --transform none").ends(0).out), as_json(&task));
    scratch.ftsat(&task, &format!("validate task {}", second("task.plan"))).ends(0).says("Plan cost: 3");
    scratch.ftsat(read(second("unsolvable.json")), &format!("check task {}", second("certificate.json"))).ends(0);

    let log = scratch.ftsat(&task, "solve task --anytime true --stats-json figures").ends(0).out;
    assert_eq!(shapes(&log), shapes(&read(second("log.txt"))));
    assert_has_keys_of(&serde_json::from_str(&read(second("statistics.json"))).unwrap(), &scratch.json("figures"));
}

#[test]
fn the_third_releases_files_open_and_its_log_lines_and_statistics_are_still_written() {
    let scratch = Scratch::new();
    for file in ["domain.pddl", "one.pddl", "both.pddl", "one.plan", "optimum.json", "unsolvable.json", "weights.txt"] {
        scratch.write(file, read(third(file)));
    }
    scratch.ftsat("", "check one.pddl optimum.json --plan-file one.plan").ends(0).says("optimal, at cost 5");
    scratch.ftsat("", "check both.pddl unsolvable.json").ends(0);

    let log = scratch.ftsat("", "solve one.pddl --optimal --certificate new.json --stats-json figures").ends(0).out;
    assert_eq!(shapes(&log), shapes(&read(third("log.txt"))));
    assert_has_keys_of(&as_json(&read(third("statistics.json"))), &scratch.json("figures"));
    scratch.ftsat("", "solve both.pddl --soft-goals --goal-weights weights.txt --stats-json figures").ends(11);
    assert_eq!(scratch.read("sas_plan"), read(third("partial.plan")));
    assert_has_keys_of(&as_json(&read(third("partial.json"))), &scratch.json("figures"));
}
