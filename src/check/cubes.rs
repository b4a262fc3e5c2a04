//! The three conditions under which cubes show that a task has no plan.

use super::cube_tree::Tree;
use super::possible::Possible;
use super::refusal::{require, require_basic};
use super::step_formula::{StepFormula, Time};
use crate::run::{Monitor, Result};
use crate::task::{Condition, Cube, Task, all_hold, below, normalised};

pub(super) fn check_cubes(task: &Task, possible: &Possible, cubes: &[Cube], monitor: &Monitor) -> Result<()> {
    let (start, mut formula) = (task.initial_state(), StepFormula::new(task, possible, monitor)?);
    for (number, cube) in cubes.iter().enumerate() {
        for Condition { factor, states } in cube {
            require_basic(task, *factor)?;
            states.last().map(|last| below(last.index(), task.factor(*factor).size, "a state")).transpose()?;
        }
        require(!all_hold(cube, &start), || format!("the initial state is in cube {number}"))?;
        formula.rule_out(cube);
    }
    let goal = task.numbered_factors().map(|(id, factor)| Condition::new(id, factor.goals.iter().copied())).collect();
    require(!formula.allows(Time::Before, &goal)?, || "a goal state is in no cube".into())?;
    let cubes = Vec::from_iter(cubes.iter().cloned().map(normalised));
    let mut tree = Tree::new(task, cubes.iter().flatten());
    cubes.iter().enumerate().filter_map(|(number, cube)| Some((number, cube.as_ref()?))).try_for_each(
        |(number, cube)| {
            monitor.spend(1000)?;
            require(tree.covers_ways_into(task, cube) || !formula.allows(Time::After, cube)?, || {
                let name = task.label_name(formula.chosen_label().expect("without a label the state stays outside"));
                format!("({name}) leads from outside the cubes into cube {number}")
            })
        },
    )
}
