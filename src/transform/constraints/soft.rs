//! Preferences as factors, and as costs or goals, for the engines that prove.

use super::automata::Automata;
use super::changers::Changers;
use super::extension::Extension;
use crate::run::{Monitor, Result};
use crate::task::{
    Case, Constraint, Factor, FactorId, Group, Guard, Label, NamedGoal, Relation, Signal, Task, Toll, Transition,
};
use crate::transform::forgoing::{DUE, Forgoing, PAID, Turn};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

/// How many parts the preferences would add to the task.
pub(crate) fn compiled_size(task: &Task) -> usize {
    let (Some(preferences), mut changers) = (task.preferences(), Changers::new(task)) else { return 0 };
    let circuit = &preferences.circuit;
    let mut size_of = |constraint: &Constraint| {
        let size_of_leaf =
            |leaf| 8 + if constraint.reads_the_way() { changers.of_leaf(circuit, leaf).len() } else { 0 };
        circuit.leaves(&constraint.formulas).into_iter().map(size_of_leaf).sum::<usize>()
    };
    preferences.constraints.iter().map(&mut size_of).sum::<usize>() + preferences.tolls().count()
}

/// For each preference, what holds at the end of the plans that do not pay its weight. With time, what a sequence does not tell about all
/// its schedules counts as the metric wants it.
fn wanted_ends(automata: &mut Automata) -> Result<Vec<(Signal, u64)>> {
    let (task, mut ends) = (automata.extension.task, Vec::new());
    let preferences = task.preferences().expect("the task has some");
    for preference in &preferences.all {
        let (constraints, stake) = (preferences.constraints_of(preference), preference.stake);
        if task.timing().is_some() && !stake.is_wanted && constraints.iter().any(Constraint::reads_the_way) {
            continue;
        }
        let told = constraints.iter().filter(|own| task.timing().is_none() || own.survives_ordering);
        let accepting: Vec<_> = told.map(|own| automata.add(own, "preference", false)).collect::<Result<_>>()?;
        ends.push((automata.extension.circuit.all(accepting).being(stake.is_wanted), stake.weight));
    }
    Ok(ends)
}

/// A task without tolls, in which each preference is one more goal. With the weight of each goal, which is 0 for the task's own.
pub(crate) fn with_preferences_as_goals(task: &Task, monitor: &Monitor) -> Result<(Task, Vec<u64>)> {
    let mut automata = Automata::new(task, task.preferences().expect("the task has some").circuit.clone(), monitor);
    let (mut goals, mut weights) = (task.goals().to_vec(), vec![0; task.goals().len()]);
    let mut taken = FxHashSet::from_iter(goals.iter().flat_map(|goal| goal.factors.iter().copied()));
    for (end, weight) in wanted_ends(&mut automata)? {
        let (extension, mut factors) = (&mut automata.extension, Vec::new());
        for part in extension.circuit.conjuncts(end) {
            factors.push(extension.add_goal("preference", part, |own| !taken.contains(&own)));
            taken.extend(factors.last());
        }
        goals.push(NamedGoal { name: "preference".into(), factors, is_a_constraint: false });
        weights.push(weight);
    }
    Ok((automata.extension.finish().with_preferences(None).with_named_goals(goals), weights))
}

/// A task without preferences, whose best plans are as good. With time they may be better.
pub(crate) fn with_preferences_as_costs(task: &Task, monitor: &Monitor) -> Result<Forgoing> {
    let preferences = task.preferences().expect("the task has some");
    let mut automata = Automata::new(task, preferences.circuit.clone(), monitor);
    let ends = wanted_ends(&mut automata)?;
    let turns =
        Vec::from_iter(ends.into_iter().map(|(end, weight)| Turn { collects: automata.extension.cube(end), weight }));
    let mut payers = BTreeMap::<Toll, Vec<Label>>::new();
    preferences.tolls().for_each(|(label, toll)| payers.entry(toll).or_default().push(label));
    let debts = Vec::from_iter(
        payers.into_iter().map(|(toll, labels)| (add_debt(&mut automata.extension, toll, labels), toll.weight)),
    );
    Forgoing::at_a_cost(&automata.extension.finish().with_preferences(None), &turns, &debts, &preferences.unit)
}

/// A factor that says whether the toll is still to be paid. Until it is, none of its `labels` can be applied, and no plan can end.
fn add_debt(extension: &mut Extension, toll: Toll, labels: Vec<Label>) -> FactorId {
    let [stays, incurs] = [PAID, DUE].map(|target| Relation::from_iter([Transition::new(PAID, target)]));
    let (when, factor) = (extension.cube(toll.formula), FactorId::new(extension.factors.len()));
    let guard = Guard { factor, cases: vec![Case { when, relation: incurs }], otherwise: stays };
    labels.iter().for_each(|&label| extension.guards.entry(label).or_default().push(guard.clone()));
    extension.add_factor(
        Factor::new("toll".into(), 2, PAID, [PAID]).with_groups([Group { labels, relation: guard.union() }]),
    )
}
