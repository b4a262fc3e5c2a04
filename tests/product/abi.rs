//! C and C++ programs against the installed library, under AddressSanitizer with its leak check.

use crate::support::{Run, Scratch, installed, read, root};
use crate::tasks::dial;

pub fn build_and_run(scratch: &Scratch, compiler: &str, source: &str) -> Run {
    let flags = "-Wall -Wextra -pedantic -Werror -g -fsanitize=address,undefined -fno-sanitize-recover=all";
    let (prefix, exceptions) = (installed(), compiler.split(' ').find(|flag| flag.starts_with("-fno-")).unwrap_or(""));
    let script = format!(
        "{compiler} -I{prefix}/include {flags} {exceptions} {source} {prefix}/lib/libftsat.a -lstdc++ -lpthread -ldl -lm -o program"
    );
    scratch.shell(&script).ends(0);
    scratch.shell("ASAN_OPTIONS=detect_leaks=1 ./program")
}

/// What read_file.c expects.
pub fn files_to_read() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("domain", "(define (domain d) (:predicates (gone)) (:action go :effect (gone)))");
    scratch.write("problem", "(define (problem p) (:domain d) (:init) (:goal (gone)))");
    scratch.write("task", dial());
    scratch
}

#[test]
fn a_c_program_plans_and_survives_misuse() {
    build_and_run(&Scratch::new(), "cc -std=c99", &root("tests/c/abi.c")).ends(0).says("all checks passed");
}

#[test]
fn random_call_sequences_give_no_crash_and_no_wrong_plan() {
    let run = build_and_run(&Scratch::new(), "c++ -std=c++14", &root("tests/c/random_calls.cc")).ends(0);
    assert!(run.figure("plans:") > 100 && run.figure("refusals:") > 1000, "{}", run.out);
}

#[test]
fn the_wrapper_works_from_cxx11_with_debug_containers() {
    build_and_run(&Scratch::new(), "c++ -std=c++11 -D_GLIBCXX_DEBUG", &root("tests/c/wrapper.cc"))
        .ends(0)
        .says("all checks passed");
}

#[test]
fn the_example_in_the_docs_runs() {
    let page = read(root("docs/c-api.md"));
    let block = |opening: &str| page.split_once(opening).unwrap().1.split_once("```").unwrap().0;
    let scratch = Scratch::new();
    scratch.write("example.c", block("```c\n"));
    assert_eq!(build_and_run(&scratch, "cc -std=c99", "example.c").ends(0).out, block("```text\n"));
}

#[test]
fn the_library_exports_its_interface_and_nothing_else() {
    let symbols = Scratch::new().shell(&format!("nm -gC --defined-only {}/lib/libftsat.a", installed())).ends(0).out;
    let names: Vec<_> = symbols.lines().filter_map(|line| line.splitn(3, ' ').nth(2)).collect();
    assert!(names.contains(&"ftsat_solve"));
    assert_eq!(names.iter().find(|name| !name.starts_with("ftsat") || name.contains("private")), None);
}

#[test]
fn a_host_can_link_a_cadical_of_its_own() {
    build_and_run(&Scratch::new(), "c++ -std=c++11", &root("tests/c/own_cadical.cc")).ends(0);
}

#[test]
fn a_c_program_reads_a_task_file_and_names_its_plan() {
    let run = build_and_run(&files_to_read(), "cc -std=c99", &root("tests/c/read_file.c")).ends(0);
    assert_eq!(run.out, "turn dial\nturn dial\nlight lamp\n");
}

#[test]
fn a_failed_allocation_goes_to_the_callback() {
    let scratch = Scratch::new();
    let build = format!(
        "cc -I{0}/include $ROOT/tests/c/last_words.c {0}/lib/libftsat.a -lstdc++ -lpthread -ldl -lm",
        installed()
    );
    let run = scratch.shell(&format!("{build}; ulimit -v 40000; exec ./a.out")).ends(7);
    assert_eq!([run.out, run.err], ["out of memory\n", ""]);
}

pub fn files_to_answer() -> Scratch {
    let scratch = crate::proofs::coats(2, 2, "(wired)");
    scratch.write("fine", scratch.read("p").replace("(wired)", "")).write("half", "(hang c0 h1)");
    scratch
}

#[test]
fn a_c_program_plans_from_files_and_hears_which_goals_a_limit_has_left() {
    let scratch = crate::answers::errands_and_a_hopeless_goal();
    scratch.write("fine", scratch.read("p").replace("(:goal (and (done)", "(:goal (and"));
    let run = build_and_run(&scratch, "cc -std=c99", &root("tests/c/solve_files.c")).ends(0);
    scratch.write("plan", &run.out).run(crate::support::FTSAT, &["validate", "d", "fine", "plan"]).ends(0);
}

#[test]
fn a_c_program_gets_a_schedule() {
    let scratch = Scratch::new();
    let run = build_and_run(scratch.write("task", crate::time::pottery()), "cc -std=c99", &root("tests/c/schedule.c"))
        .ends(0);
    scratch.write("plan", &run.out).run(crate::support::FTSAT, &["validate", "task", "plan"]).ends(0);
}

#[test]
fn a_c_program_gets_the_violated_preferences() {
    let (scratch, task) = (Scratch::new(), crate::preferences::airlock());
    let run = build_and_run(scratch.write("task", task), "cc -std=c99", &root("tests/c/violations.c")).ends(0);
    assert_eq!(run.out, "nice 1\n");
}

#[test]
fn a_c_program_keeps_a_task_and_plans_again() {
    let task = ["domain", "problem"]
        .map(|part| crate::support::read(root(&format!("examples/rooftops/{part}.pddl"))))
        .concat();
    let scratch = Scratch::new();
    let run = build_and_run(scratch.write("task", task), "cc -std=c99", &root("tests/c/replanning.c")).ends(0);
    assert!(run.out.contains("(above moth school)") && !run.out.contains("(above moth clinic)"));
}

#[test]
fn a_c_program_gets_an_explanation_a_partial_plan_a_repair_several_plans_and_a_trace() {
    let run = build_and_run(&files_to_answer(), "cc -std=c99", &root("tests/c/answers.c")).ends(0);
    let trace: serde_json::Value = serde_json::from_str(&run.out).unwrap();
    assert!(trace["valid"] == false && trace["steps"][0]["added"][0] == "(hung c0)", "{trace}");
}
