//! Axioms and guards after some factors and labels are gone.

use crate::task::{Condition, Cube, Definition, FactorId, Guard, Label, Relation, Task};
use std::collections::BTreeMap;

/// For a task that keeps `factors` and `labels`, both ascending. What a kept rule or guard names must be kept too.
pub(super) fn renumbered_logic(
    task: &Task,
    factors: &[FactorId],
    labels: &[Label],
) -> (Vec<Definition>, BTreeMap<Label, Vec<Guard>>) {
    let number = |factor: FactorId| factors.binary_search(&factor).ok().map(FactorId::new);
    let kept = |factor: FactorId| number(factor).expect("a factor that is read is kept");
    let cube = |cube: &Cube| -> Cube {
        cube.iter().map(|read| Condition { factor: kept(read.factor), states: read.states.clone() }).collect()
    };
    let definitions = task.logic().axioms.definitions().iter().filter_map(|head| {
        Some(Definition {
            factor: number(head.factor)?,
            default: head.default,
            bodies: head.bodies.iter().map(cube).collect(),
        })
    });
    let guards = task.logic().guards.iter().filter_map(|(label, guards)| {
        let label = Label::new(labels.binary_search(label).ok()?);
        Some((
            label,
            guards
                .iter()
                .map(|guard| guard.mapped(kept(guard.factor), |when| Some(cube(when)), Relation::clone))
                .collect(),
        ))
    });
    (definitions.collect(), guards.collect())
}
