//! Constraints that every plan must keep.

use super::automata::Automata;
use super::changers::Changers;
use crate::run::{Monitor, Number, Result};
use crate::task::{
    Automaton, Circuit, Constraint, FactorId, HardConstraint, NamedGoal, Preferences, Signal, Task, TimeLimit,
    TimedConstraint, Unconstrained, Wishes, sorted_set,
};

/// A task whose plans are those of the `task` that keep the `constraints`. Their formulas and those of its preferences are in the `circuit`.
pub(crate) fn with_constraints(
    task: &Task,
    circuit: &Circuit,
    constraints: &[HardConstraint],
    monitor: &Monitor,
) -> Result<Task> {
    compiled(task, circuit, constraints, true, monitor)
}

/// The same, but each constraint is a goal and nothing more, so that a variant of the task can do without it.
pub(crate) fn with_constraints_as_goals(
    Unconstrained { task, circuit, constraints }: &Unconstrained,
    monitor: &Monitor,
) -> Result<Task> {
    compiled(task, circuit, constraints, false, monitor).map(|task| with_time_limits(task, circuit, constraints))
}

fn compiled(
    task: &Task,
    circuit: &Circuit,
    constraints: &[HardConstraint],
    is_enforced: bool,
    monitor: &Monitor,
) -> Result<Task> {
    let (mut automata, mut goals) = (Automata::new(task, circuit.clone(), monitor), task.goals().to_vec());
    for HardConstraint { name, constraint } in constraints {
        let first = FactorId::new(automata.extension.factors.len());
        let accepts = automata.add(constraint, name, is_enforced)?;
        if accepts != Signal::TRUE {
            let factor = automata.extension.add_goal(name, accepts, |own| own == first);
            goals.push(NamedGoal { name: name.clone(), factors: vec![factor], is_a_constraint: true });
        }
    }
    Ok(automata.extension.finish().with_named_goals(goals))
}

/// For a task that has these `constraints` but for their times. In a timed one the labels that change what a constraint or a preference
/// reads then keep their order, so that a schedule shows it the states of the sequence.
pub(crate) fn with_time_limits(task: Task, circuit: &Circuit, constraints: &[HardConstraint]) -> Task {
    let Some(mut timing) = task.timing().cloned() else { return task };
    let (goals, mut changers) = (task.goals(), Changers::new(&task));
    let timed = constraints.iter().filter(|own| own.constraint.time_limit.is_some()).map(
        |HardConstraint { name, constraint }| {
            let goal = goals.iter().find(|goal| goal.is_a_constraint && goal.name == *name).map(|goal| goal.factors[0]);
            TimedConstraint { constraint: *constraint, goal }
        },
    );
    let timed = Vec::from_iter(timed);
    timing.is_constrained |= !timed.is_empty();
    timing.deadlines.extend(timed.iter().filter_map(|own| match own.constraint {
        Constraint { automaton: Automaton::Sometime, time_limit: Some(TimeLimit::Lasting(time)), .. } => {
            Some((own.goal?, time))
        }
        _ => None,
    }));
    let all = constraints
        .iter()
        .map(|own| &own.constraint)
        .chain(task.preferences().into_iter().flat_map(|own| &own.constraints));
    timing
        .keep_apart(&sorted_set(all.filter(|own| own.reads_the_way()).map(|own| changers.of(circuit, &own.formulas))));
    let preferences = match task.preferences() {
        Some(own) => own.with_timed(timed),
        None => Preferences::new(circuit.clone(), Wishes { timed, ..Wishes::default() }, Number::ONE),
    };
    task.with_timing(Some(timing)).with_preferences(Some(preferences))
}
