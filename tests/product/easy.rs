//! Easy tasks stay easy at any size. The limits are far above what linear growth needs, and far below quadratic.

use crate::support::{FTSAT, Run, Scratch};
use crate::tasks::fts;
use serde_json::json;

/// The files domain.pddl and problem.pddl, from bench/families.py.
pub fn family(name: &str, size: usize) -> Scratch {
    let scratch = Scratch::new();
    let program = format!("from pathlib import Path; from bench.families import {name}; {name}({size}).write(Path())");
    scratch.shell(&format!("PYTHONPATH=$ROOT python3 -B -c '{program}'")).ends(0);
    scratch
}

fn solve(scratch: &Scratch, options: &str) -> Run {
    scratch.shell(&format!("exec $FTSAT solve problem.pddl --max-time 100 {options}"))
}

#[test]
fn long_plans_are_reconstructed_and_validated_in_little_memory() {
    for (name, size, length) in [
        ("corridor", 10_000, 9_999),
        ("grid", 10_000, 198),
        ("fetch", 10_000, 20_000),
        ("counter", 10_000, 9_999),
        ("switches", 10_000, 10_000),
        ("dominoes", 10_000, 9_999),
        ("wide_forall", 100, 2),
    ] {
        let scratch = family(name, size);
        assert_eq!(solve(&scratch, "--max-memory 100").ends(0).figure("Plan length:"), length, "{name}");
        let run = scratch.shell("ulimit -v 300000; exec $FTSAT validate problem.pddl sas_plan");
        assert_eq!(run.ends(0).figure("Plan length:"), length, "{name}");
    }
}

#[test]
fn the_log_says_where_a_plan_came_from() {
    solve(&family("corridor", 10), "").ends(0).says("Found by: transformations");
    solve(&family("hanoi", 9), "--schedule one_by_one").ends(0).says("Found by: horizons");
    let hanoi = solve(&family("hanoi", 6561), "").ends(0).says("Found by: enumeration");
    assert_eq!([hanoi.figure("Plan length:"), hanoi.figure("Horizon:")], [255, 255]);
    assert_eq!(solve(&family("doors", 400), "").ends(0).figure("Plan length:"), 399);
}

#[test]
fn the_enumerations_plan_keeps_bound_and_max_horizon_and_serves_beside_a_certificate() {
    let scratch = family("hanoi", 6561);
    solve(&scratch, "--bound 256").ends(0).says("Plan cost: 255").says("Plan is optimal.");
    solve(&scratch, "--bound 255").ends(12);
    solve(&scratch, "--max-horizon 3 --prove-first true --schedule geometric").ends(12);
    solve(&scratch, "--certificate proof --threads 2").ends(0).says("Plan cost: 255");
    scratch.run(FTSAT, &["validate", "problem.pddl", "sas_plan"]).ends(0);
}

/// A binary counter of 14 bits. Each label has 200 copies.
#[test]
fn copies_of_labels_do_not_slow_the_enumeration_down() {
    let (bits, copies) = (14, 200);
    let labels = |carry: usize| Vec::from_iter(carry * copies..(carry + 1) * copies);
    let factor = |bit: usize| {
        let groups = (bit..bits)
            .map(|carry| json!({"labels": labels(carry), "transitions": [if carry == bit { [0, 1] } else { [1, 0] }]}));
        json!({"states": 2, "init": 0, "goals": [1], "groups": Vec::from_iter(groups)})
    };
    let task = fts(&vec!["count"; bits * copies], (0..bits).map(factor).collect());
    let run = Scratch::new().ftsat(task, "solve task --transform none --anytime true --max-time 100");
    assert_eq!(run.ends(0).says("Plan is optimal.").figure("Plan cost:"), (1 << bits) - 1);
}
