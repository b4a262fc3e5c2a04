//! The option `optimal` and its certificates, as a user sees them.

use crate::costs::{ONLY_CUTS, cups};
use crate::support::{FTSAT, Scratch};
use serde_json::json;

#[test]
fn the_plan_file_comes_once_and_is_the_cheapest() {
    let scratch = cups(8);
    let run = scratch.run(FTSAT, &["solve", "d", "p", "--optimal", "--stats-json", "figures"]).ends(0);
    assert_eq!(run.says("Plan is optimal.").figure("Plan cost:"), 23);
    assert_eq!(scratch.run(FTSAT, &["validate", "d", "p", "sas_plan"]).ends(0).figure("Plan cost:"), 23);
    let figures = scratch.json("figures");
    assert_eq!(["lower_bound", "upper_bound", "plans"].map(|key| figures[key].as_u64().unwrap()), [23, 23, 1]);
    assert!(figures["optimal"] == true && !scratch.path("sas_plan.1").exists());
}

#[test]
fn at_a_limit_there_is_no_plan_file_but_both_bounds() {
    let scratch = cups(60);
    scratch.write("sas_plan", "(of an earlier run)");
    let run = scratch.run(
        FTSAT,
        &["solve", "d", "p", "--optimal", "--tune", ONLY_CUTS, "--max-time", "3", "--stats-json", "figures"],
    );
    let figures = scratch.json("figures");
    let [lower, upper] = ["lower_bound", "upper_bound"].map(|key| figures[key].as_u64());
    assert!(lower <= Some(179) && upper.is_none_or(|cost| cost >= 179) && figures["plan_cost"].is_null());
    let upper = upper.map_or("none".into(), |cost| cost.to_string());
    run.ends(23).says(&format!("No plan is proved optimal: lower bound {}, upper bound {upper}.", lower.unwrap_or(0)));
    assert!(!scratch.path("sas_plan").exists());
}

#[test]
fn options_that_would_give_a_dearer_plan_are_refused() {
    for (flag, value) in [("--anytime", "true"), ("--max-horizon", "9")] {
        cups(2)
            .run(FTSAT, &["solve", "d", "p", "--optimal", flag, value])
            .ends(33)
            .says("optimal=true cannot be combined with");
    }
}

fn certified() -> Scratch {
    let scratch = cups(4);
    scratch.run(FTSAT, &["solve", "d", "p", "--optimal", "--certificate", "proof"]).ends(0).says("written to proof");
    scratch
}

#[test]
fn check_accepts_the_optimal_plan_and_no_other() {
    let scratch = certified();
    let check = |plan: &str| scratch.run(FTSAT, &["check", "d", "p", "proof", "--plan-file", plan]);
    check("sas_plan").ends(0).says("Certificate valid: the plan is optimal, at cost 11.");
    scratch.shell("(cat sas_plan; echo '(walk hall bar)') > dearer; tail -n +2 sas_plan > broken").ends(0);
    check("dearer").ends(33).says("only says that no plan costs less than 11, not that no plan costs less than 12");
    check("broken").ends(33).says("broken:");
    let mut proof = scratch.json("proof");
    proof["argument"]["costs"]["bound"] = 12.into();
    scratch.write("proof", proof.to_string());
    check("dearer").ends(33).says("proof: invalid certificate");
}

#[test]
fn neither_kind_of_certificate_passes_for_the_other() {
    let scratch = certified();
    scratch.run(FTSAT, &["check", "d", "p", "proof"]).ends(33).says("not that there is no plan");
    scratch.write("none", r#"{"format": 1, "excluded": []}"#);
    scratch
        .run(FTSAT, &["check", "d", "p", "none", "--plan-file", "sas_plan"])
        .ends(33)
        .says("a goal state is in no cube");
}

#[test]
fn a_malformed_certificate_is_refused_with_its_cause() {
    let scratch = certified();
    let table = |factors, distances| json!([[{"factors": factors, "distances": distances}]]);
    for (key, value, words) in [
        ("sums", table(json!([0]), json!([0])), "one distance for each state"),
        ("sums", table(json!([1, 0]), json!([])), "ascending factors"),
        ("sums", table(json!([99]), json!([])), "a factor"),
        ("states", json!("AAAA"), "expected words of 64 bits in Base64"),
        ("states", json!("//////////8="), "state 0 is none of the task"),
        ("costs", json!([-1]), "altered:1:"),
        ("objects", json!([[[0], [99]]]), "a fact"),
    ] {
        let mut proof = scratch.json("proof");
        proof["argument"]["costs"][key] = value;
        scratch.write("altered", proof.to_string());
        scratch.run(FTSAT, &["check", "d", "p", "altered", "--plan-file", "sas_plan"]).ends(33).says(words);
    }
}

#[test]
fn a_certificate_past_the_limit_is_refused_unread() {
    let scratch = certified();
    std::fs::File::create(scratch.path("huge")).unwrap().set_len((2 << 30) + 1).unwrap();
    scratch.run(FTSAT, &["check", "d", "p", "huge"]).ends(33).says("huge: expected a file of at most 2 GiB");
}

#[test]
fn an_optimum_that_needs_symmetry_has_a_certificate() {
    let scratch = cups(30);
    scratch.run(FTSAT, &["d", "p", "--optimal", "--certificate", "c", "--max-time", "60"]).ends(0);
    scratch
        .run(FTSAT, &["check", "d", "p", "c", "--plan-file", "sas_plan", "--max-time", "60"])
        .ends(0)
        .says("cost 89");
    let classes = scratch.json("c")["argument"]["costs"]["objects"].take();
    assert!(classes.as_array().unwrap().iter().any(|class| class.as_array().unwrap().len() == 30));
}

#[test]
fn the_plan_cannot_replace_its_certificate() {
    cups(2).run(FTSAT, &["solve", "d", "p", "--optimal", "--certificate", "./sas_plan"]).ends(33).says("a file each");
}
