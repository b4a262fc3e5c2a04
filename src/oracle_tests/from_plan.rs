//! The option `from_plan` and the trace of a plan file, for sequences that work, nearly work or are nonsense.

use super::explicit::{Explicit, small, with_many_goals};
use super::model::check;
use super::{indices, options};
use crate::{Changes, ErrorKind, FoundBy, Input, Label, Run};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use std::cell::Cell;
use std::collections::BTreeSet;

/// A plan if there is one, with some labels put in and some taken out. One past the last label is an action that is gone.
fn altered_plan(explicit: &Explicit, edits: &[(bool, usize, usize)]) -> Vec<usize> {
    let solution = crate::solve(explicit.task.clone(), &options("explain=none"), &mut ());
    let mut labels = solution.map_or(Vec::new(), |solution| indices(solution.plan.labels()));
    for &(removes, position, label) in edits {
        if removes && !labels.is_empty() {
            labels.remove(position % labels.len());
        } else {
            labels.insert(position % (labels.len() + 1), label % (explicit.costs.len() + 1));
        }
    }
    labels
}

fn text_of(explicit: &Explicit, labels: &[usize]) -> String {
    let name =
        |label: usize| if label < explicit.costs.len() { explicit.task.label_name(Label::new(label)) } else { "gone" };
    labels.iter().map(|&label| format!("({})\n", name(label))).collect()
}

fn edits() -> impl Strategy<Value = Vec<(bool, usize, usize)>> {
    vec((any::<bool>(), 0..100usize, 0..100usize), 0..4)
}

#[test]
fn a_plan_that_works_gets_no_dearer_and_no_task_is_lost_to_one_that_does_not() {
    let (valid, repaired) = (Cell::new(0), Cell::new(0));
    let extras =
        select(&["", "", "", "optimal=true", "anytime=true", "bound=4", "soft_goals=true", "preset=paper provers=all"]);
    check(0, 800, (prop_oneof![small(), with_many_goals()], edits(), extras), |(explicit, edits, extra)| {
        let (given, file) = (altered_plan(&explicit, &edits), tempfile::NamedTempFile::new().unwrap());
        std::fs::write(&file, text_of(&explicit, &given)).unwrap();
        let text = format!("from_plan={} explain=none max_time=60 {extra}", file.path().display());
        let result = crate::solve(explicit.task.clone(), &options(&text), &mut ());
        let at_the_goal =
            explicit.reached.iter().zip(explicit.distances()).filter(|(reached, _)| **reached == explicit.goals);
        let least = at_the_goal.map(|(_, cost)| cost).min().filter(|&cost| extra != "bound=4" || cost < 4);
        let Some(least) = least else {
            return assert!(matches!(
                result.unwrap_err().kind(),
                ErrorKind::Unsolvable | ErrorKind::NoPlanWithinBounds
            ));
        };
        let solution = result.unwrap();
        let (labels, cost) = (indices(solution.plan.labels()), solution.plan.cost());
        assert!(explicit.is_plan(&labels) && (extra != "bound=4" || cost < 4));
        assert!(cost == least || !(solution.optimal || extra == "optimal=true" || extra == "anytime=true"));
        let count = |plan: &[usize], label| plan.iter().filter(|&&each| each == label).count();
        let kept = (0..explicit.costs.len()).map(|label| count(&given, label).min(count(&labels, label))).sum();
        assert_eq!(solution.changes, Some(Changes { kept, added: labels.len() - kept, dropped: given.len() - kept }));
        if explicit.is_plan(&given) {
            assert!(cost <= explicit.cost_of(&given) && (!extra.is_empty() || solution.found_by == FoundBy::Given));
            valid.set(valid.get() + 1);
        } else {
            repaired.set(repaired.get() + usize::from(solution.found_by == FoundBy::Given));
        }
    });
    assert!(valid.get() >= 50 && repaired.get() >= 100, "{valid:?} {repaired:?}");
}

#[test]
fn a_trace_ends_before_the_first_step_that_fails_and_lists_what_can_be_applied_there() {
    check(0, 800, (small(), edits()), |(explicit, edits)| {
        let (labels, mut task) = (altered_plan(&explicit, &edits), Vec::new());
        crate::write_json(&explicit.task, &mut task).unwrap();
        let input = |content| Input::Bytes { name: "file".into(), content };
        let trace = Run::new(&options(""))
            .unwrap()
            .trace(input(task), input(text_of(&explicit, &labels).into()), &mut ())
            .unwrap();
        let taken =
            (0..=labels.len()).take_while(|&length| !explicit.ends(&labels[..length]).is_empty()).last().unwrap();
        assert_eq!((trace.steps.len(), trace.verdict.is_ok()), (taken, explicit.is_plan(&labels)));
        let applicable_in = |state: usize| {
            BTreeSet::from_iter(explicit.edges[state].iter().map(|edge| explicit.task.label_name(Label::new(edge.0))))
        };
        let listed = BTreeSet::from_iter(trace.applicable.iter().map(String::as_str));
        assert!(explicit.ends(&labels[..taken]).into_iter().any(|end| applicable_in(end) == listed));
    });
}
