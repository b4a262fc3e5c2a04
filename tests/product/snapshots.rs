//! Each encoding on the paper's examples, with clauses by name.

use crate::support::Scratch;
use crate::tasks::{courier, fts, gate, pigeons};
use serde_json::{Value, json};

/// A factor with the states 0, 1, 2 for the paper's A, B, C, and one relation for each label.
fn factor(name: &str, states: usize, goals: Value, relations: &[Value]) -> Value {
    let groups: Vec<_> = relations
        .iter()
        .enumerate()
        .map(|(label, transitions)| json!({"labels": [label], "transitions": transitions}))
        .collect();
    json!({"name": name, "states": states, "init": 0, "goals": goals, "groups": groups})
}

fn example(relations: &[Value]) -> String {
    fts(&["l1", "l2", "l3", "l4"][..relations.len()], json!([factor("T", 3, json!([2]), relations)]))
}

fn three_states() -> String {
    example(&[json!([[0, 1], [0, 2], [1, 2], [2, 0]]), json!([[0, 1], [1, 0]])])
}

fn self_loops_example() -> String {
    let irrelevant = json!([[0, 0], [1, 1], [2, 2]]);
    example(&[irrelevant.clone(), json!([[0, 0], [2, 2]]), irrelevant, json!([[0, 1], [1, 2]])])
}

fn label_groups_example() -> String {
    let shared = json!([[0, 1], [0, 2], [1, 2], [2, 0]]);
    example(&[shared.clone(), shared])
}

fn chains_relations() -> [Value; 2] {
    [json!([[0, 1], [0, 2], [2, 2]]), json!([[0, 1], [0, 2], [1, 1], [2, 2]])]
}

/// The clauses of one step, with names for numbers.
fn clauses(task: &str, options: &str) -> Vec<String> {
    let dimacs = Scratch::new()
        .ftsat(task, &format!("encode task --horizon 1 --preset paper --transform none {options}"))
        .ends(0)
        .out;
    let names: Vec<_> = dimacs.lines().filter_map(|line| Some(line.strip_prefix("c ")?.split_once(' ')?.1)).collect();
    let named = |lit: i32| format!("{}{}", if lit < 0 { "¬" } else { "" }, names[lit.unsigned_abs() as usize - 1]);
    let clause = |line: &str| {
        line.split(' ')
            .map(|lit| lit.parse().unwrap())
            .filter(|&lit| lit != 0)
            .map(named)
            .collect::<Vec<_>>()
            .join(" ∨ ")
    };
    let clauses: Vec<_> = dimacs.lines().filter(|line| !line.starts_with(['c', 'p'])).map(clause).collect();
    assert!(dimacs.contains(&format!("p cnf {} {}\n", names.len(), clauses.len())));
    clauses
}

const PLAIN: &str = "--parallelism sequential --self-loops false";

#[test]
fn each_encoding_is_as_reviewed() {
    let snapshot = |name: &str, task: &str, options: &str| {
        insta::with_settings!({description => options, omit_expression => true, prepend_module_to_snapshot => false}, {
            insta::assert_snapshot!(name, clauses(task, options).join("\n"));
        });
    };
    for letters in ["none", "r", "c", "p", "o", "l", "rcp", "rcpol"] {
        snapshot(&format!("projections_{letters}"), &three_states(), &format!("{PLAIN} --projections {letters}"));
    }
    snapshot("self_loops_off", &self_loops_example(), PLAIN);
    snapshot("self_loops_on", &self_loops_example(), "--parallelism sequential");
    snapshot("label_groups", &label_groups_example(), "--parallelism self_loop --label-groups true");
    snapshot("binary_counter", &self_loops_example(), "--parallelism sequential --pairwise-limit 2");
    snapshot("ladder", &self_loops_example(), "--parallelism sequential --pairwise-limit 2 --at-most-one ladder");
    snapshot("frame_axioms", &three_states(), "--parallelism self_loop --frame-axioms true");
    snapshot("layers", &courier(), "--layers true --frame-axioms true");
    snapshot(
        "mutexes",
        &courier().replace("\"init\": 1", "\"init\": 0").replace("[[1, 0]]", "[]"),
        "--mutexes true --frame-axioms true",
    );
    snapshot("symmetry", &courier(), "--parallelism sequential --symmetry true --frame-axioms true --horizon 2");
    for parallelism in ["self_loop", "chains", "exists", "sweep"] {
        snapshot(parallelism, &example(&chains_relations()), &format!("--parallelism {parallelism}"));
    }
    snapshot("logic_exists", &gate(), "--parallelism exists --frame-axioms true --layers true");
    snapshot("logic_sweep", &gate(), "--parallelism sweep --layers true");
    snapshot("sweep_courier", &courier(), "--parallelism sweep");
}

#[test]
fn the_three_state_example_has_the_papers_clause_counts() {
    let sizes = |letters: &str| {
        let all = clauses(&three_states(), &format!("{PLAIN} --projections {letters}"));
        let mixes_dimensions = |clause: &&String| {
            [
                clause.contains('l'),
                clause.contains("T=") && clause.replace("l1@0", "").replace("l2@0", "").contains("@0"),
                clause.contains("@1"),
            ]
            .iter()
            .filter(|&&has| has)
            .count()
                > 1
        };
        [2, 3]
            .map(|size| all.iter().filter(mixes_dimensions).filter(|clause| clause.split('∨').count() == size).count())
    };
    assert_eq!(sizes("none"), [0, 12]);
    assert_eq!(sizes("rcp"), [6, 1]);
}

#[test]
fn the_papers_at_most_one_is_pairwise_up_to_256() {
    let helpers = |states: usize| {
        let scratch = Scratch::new();
        let task = fts(&[], json!([{"states": states, "init": 0, "goals": [0], "groups": []}]));
        scratch.ftsat(task, "encode task --horizon 0 --preset paper --transform none --stats-json figures").ends(0);
        let family = &scratch.json("figures")["formula"]["families"]["states"];
        (family["variables"].as_u64().unwrap() - states as u64, family["clauses"].as_u64().unwrap() - 1)
    };
    assert_eq!(helpers(256), (0, 256 * 255 / 2));
    assert_eq!(helpers(257), (9, 257 * 9));
}

const LEAST_MAKESPAN: &str = "solve task --preset paper --transform none --schedule one_by_one";

#[test]
fn the_appendix_counterexample_gets_no_parallel_step() {
    // l2 has no transition from state 0 of the first factor, but the duals alone would let it run beside l1.
    let first = factor("first", 3, json!([1]), &[json!([[0, 1]]), json!([[2, 0], [2, 2]])]);
    let second = factor("second", 2, json!([1]), &[json!([[0, 0], [1, 1]]), json!([[0, 1]])]);
    for letters in ["o", "ro", "co", "rcpo", "rcpol"] {
        Scratch::new()
            .ftsat(fts(&["l1", "l2"], json!([first, second])), &format!("{LEAST_MAKESPAN} --projections {letters}"))
            .ends(11);
    }
}

#[test]
fn the_chains_example_is_parallel_towards_c_only() {
    let both_needed = |goal: usize| {
        let [once, loops] = [json!([[0, 1]]), json!([[0, 0], [1, 1]])];
        let used = [
            factor("used1", 2, json!([1]), &[once.clone(), loops.clone()]),
            factor("used2", 2, json!([1]), &[loops, once]),
        ];
        fts(&["l1", "l2"], json!([factor("T", 3, json!([goal]), &chains_relations()), used[0], used[1]]))
    };
    let horizon = |goal, parallelism: &str| {
        Scratch::new()
            .ftsat(both_needed(goal), &format!("{LEAST_MAKESPAN} --parallelism {parallelism}"))
            .ends(0)
            .figure("Horizon:")
    };
    assert_eq!([horizon(2, "chains"), horizon(1, "chains"), horizon(2, "self_loop")], [1, 2, 2]);
}

#[test]
fn irrelevant_labels_cost_no_clause() {
    let transition_clauses = |holes: usize| {
        let scratch = Scratch::new();
        scratch
            .ftsat(pigeons(holes), "encode task --horizon 1 --preset paper --transform none --stats-json figures")
            .ends(0);
        scratch.json("figures")["formula"]["clauses"].as_u64().unwrap() / (holes * (holes + 1)) as u64
    };
    // Each label is relevant in two factors, however many there are.
    assert!(transition_clauses(40) <= transition_clauses(10));
}
