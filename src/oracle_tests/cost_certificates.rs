//! Certificates of an optimum: true ones pass the check, and no forged one proves a bound that is too high.

use super::certificates::{assert_each_came, without_axioms};
use super::costs::priced;
use super::model::check;
use super::symmetry::with_copies;
use super::{options, sas_task, task_of};
use crate::check::check_optimum;
use crate::engines::prove::certify_optimum;
use crate::format::json::{read_cost_certificate, write_cost_certificate};
use crate::run::Monitor;
use crate::task::CostCertificate;
use crate::{ErrorKind, Task};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use std::cell::RefCell;
use std::collections::BTreeMap;

/// Words of the message for each condition.
const FAULTS: [&str; 6] =
    ["for its goal state", "has null", "more than it costs", "the initial state", "is a goal", "leads from state"];

type Tally = RefCell<BTreeMap<&'static str, usize>>;

/// Each change makes the certificate claim more.
fn forge(certificate: &mut CostCertificate, task: &Task, [kind, pick, entry]: [usize; 3]) {
    let mut tables = Vec::from_iter(certificate.sums.iter_mut().flatten().map(|table| &mut table.distances));
    let table = pick.checked_rem(tables.len()).map(|position| tables.swap_remove(position));
    let state = pick.checked_rem(certificate.states.len());
    match (kind % 7, table, state) {
        (0, Some(table), _) => table.iter_mut().flatten().for_each(|distance| *distance = distance.saturating_mul(2)),
        (1, Some(table), _) => table.iter_mut().flatten().for_each(|distance| *distance += 1),
        (2, Some(table), _) => {
            let entry = entry % table.len();
            table[entry] = None;
        }
        (3, _, Some(state)) => certificate.states[state].0 += 1,
        (4, _, Some(state)) => drop(certificate.states.remove(state)),
        (5, _, Some(state)) => {
            let goals = task.numbered_factors().map(|(id, factor)| (id, factor.goals[entry % factor.goals.len()]));
            let differences = goals.filter(|&(id, goal)| goal != task.factor(id).init).collect();
            certificate.states.insert(0, (certificate.states[state].0, differences));
        }
        _ => {}
    }
}

fn certify_and_forge(task: &Task, least: u64, levers: &str, changes: &[[usize; 3]], tally: &Tally) {
    let (settings, monitor) = (options(&format!("tune={levers}")).settings().unwrap(), Monitor::unattended());
    let mut text = Vec::new();
    write_cost_certificate(&certify_optimum(task, least, &settings, &monitor).unwrap(), &mut text).unwrap();
    let certificate = read_cost_certificate(str::from_utf8(&text).unwrap(), "proof", task, &monitor).unwrap();
    check_optimum(task, &certificate, least, &monitor).unwrap();
    assert!(check_optimum(task, &certificate, least + 1, &monitor).unwrap_err().to_string().contains("the plan costs"));
    let mut forged = CostCertificate { bound: least + 1, ..certificate };
    for &change in changes {
        forge(&mut forged, task, change);
        let error = check_optimum(task, &forged, least + 1, &monitor).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidInput);
        let fault = FAULTS.into_iter().find(|words| error.to_string().contains(words)).unwrap();
        *tally.borrow_mut().entry(fault).or_default() += 1;
    }
}

fn trials() -> impl Strategy<Value = (&'static str, Vec<[usize; 3]>)> {
    (select(&["none", "abstractions:1", "abstractions:0"]), vec([0..1000usize, 0..1000, 0..1000], 4))
}

#[test]
fn each_optimum_is_certified_and_nothing_above_it() {
    let tally = Tally::default();
    check(0, 2000, (prop_oneof![4 => priced(), 1 => with_copies()], trials()), |(model, (levers, changes))| {
        model.least_cost().inspect(|&least| certify_and_forge(&task_of(&model), least, levers, &changes, &tally));
    });
    check(0, 1000, (without_axioms(), trials()), |(model, (levers, changes))| {
        let least = model.least(|operator| operator.cost);
        least.inspect(|&least| certify_and_forge(&sas_task(&model), least, levers, &changes, &tally));
    });
    assert_each_came(&tally.borrow(), FAULTS.len());
}
