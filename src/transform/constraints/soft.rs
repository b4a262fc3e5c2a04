//! Preferences as factors and costs, for the engines that prove.

use super::automata::Automata;
use super::changers::Changers;
use crate::run::{Monitor, Result};
use crate::task::{Constraint, Preferences, Task};
use crate::transform::forgoing::{Forgoing, Turn};

/// How many parts the preferences would add to the task.
pub(crate) fn compiled_size(task: &Task) -> usize {
    let (Some(Preferences { circuit, constraints, .. }), mut changers) = (task.preferences(), Changers::new(task)) else { return 0 };
    let mut size_of = |constraint: &Constraint| {
        let size_of_leaf = |leaf| 8 + if constraint.reads_the_way() { changers.of_leaf(circuit, leaf).len() } else { 0 };
        circuit.leaves(&constraint.formulas).into_iter().map(size_of_leaf).sum::<usize>()
    };
    constraints.iter().map(&mut size_of).sum()
}

/// A task without preferences, whose best plans are as good. With time they may be better: what a sequence does not tell about all its
/// schedules counts as the metric wants it.
pub(crate) fn with_preferences_as_costs(task: &Task, monitor: &Monitor) -> Result<Forgoing> {
    let preferences = task.preferences().expect("the task has some");
    let (mut automata, mut turns) = (Automata::new(task, preferences.circuit.clone(), monitor), Vec::new());
    for preference in &preferences.all {
        let (constraints, stake) = (preferences.constraints_of(preference), preference.stake);
        if task.timing().is_some() && !stake.is_wanted && constraints.iter().any(Constraint::reads_the_way) {
            continue;
        }
        let told = constraints.iter().filter(|own| task.timing().is_none() || own.survives_ordering);
        let accepting: Vec<_> = told.map(|own| automata.add(own, "preference", false)).collect::<Result<_>>()?;
        let is_kept = automata.extension.circuit.all(accepting);
        turns.push(Turn { collects: automata.extension.cube(is_kept.being(stake.is_wanted)), weight: stake.weight });
    }
    Forgoing::at_a_cost(&automata.extension.finish().with_preferences(None), &turns, &preferences.unit)
}
