//! The goals that are said to clash, against all sets of goals.

use super::explicit::{for_incomplete_provers, provers, with_many_goals};
use super::model::check;
use super::options;
use crate::Minimality;
use proptest::prelude::{any, prop_oneof};
use std::cell::RefCell;
use std::collections::BTreeMap;

#[test]
fn the_named_goals_clash_and_no_fewer_do_whichever_prover_ends_the_run() {
    let counts = RefCell::new(BTreeMap::<String, usize>::new());
    let runs = prop_oneof![7 => (with_many_goals(), provers()), 1 => for_incomplete_provers()];
    check(0, 900, (runs, any::<bool>()), |((explicit, provers), proves_first)| {
        if explicit.can_reach(&explicit.goals) {
            return;
        }
        let proves_first = proves_first && !provers.options.contains("none");
        let text = format!("explain=full prove_first={proves_first} {}", provers.options);
        let error = crate::solve(explicit.task.clone(), &options(&text), &mut ()).unwrap_err();
        if provers.may_end_with(&error) {
            return;
        }
        explicit.assert_conflict_holds(&error);
        let refutation = error.refutation().unwrap();
        assert!(refutation.minimality == Minimality::Smallest || !provers.always_end, "{error}");
        let kinds = [
            explicit.is_renumbered().then(|| format!("renumbered, {}", refutation.proved_by)),
            (refutation.clashing_goals.len() > 2).then(|| "several".into()),
            (!explicit.task.logic().is_empty()).then(|| "logic".into()),
        ];
        kinds.into_iter().flatten().for_each(|kind| *counts.borrow_mut().entry(kind).or_default() += 1);
    });
    let by_provers = ["enumeration", "pdr", "counting", "parity", "mutexes"].map(|name| format!("renumbered, {name}"));
    let counts = counts.into_inner();
    let is_met = |kind: &str, least| counts.get(kind).is_some_and(|&count| count >= least);
    assert!(
        by_provers.iter().all(|kind| is_met(kind, 3)) && is_met("several", 12) && is_met("logic", 50),
        "{counts:?}"
    );
}
