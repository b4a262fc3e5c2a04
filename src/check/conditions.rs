//! The three conditions under which excluded cubes show that a task has no plan.

use super::cover::{Cover, sources_of};
use super::refusal::{refusal, refuse_axioms};
use super::tree::Tree;
use crate::run::{Monitor, Result};
use crate::task::{Condition, Cube, FactorId, Guard, Label, Relation, Task, normalised, sorted_set};
use rustc_hash::FxHashMap;

/// The tree is no longer asked once it has failed this much more often than not.
const TREE_PATIENCE: i64 = 100;

struct Checker<'a> {
    task: &'a Task,
    cubes: &'a [Option<Cube>],
    monitor: &'a Monitor,
    tree: Tree,
    tree_score: i64,
    /// Made when the tree first cannot tell.
    cover: Option<Cover<'a>>,
    /// The labels that can lead into a condition from outside it.
    entering: FxHashMap<Condition, Vec<Label>>,
    /// By a relation's digest and a condition on its targets.
    sources: FxHashMap<(u128, FactorId, Option<Condition>), Condition>,
}

/// Fails with the condition that does not hold. Cubes are numbered from 0.
pub(crate) fn check_certificate(task: &Task, cubes: Vec<Cube>, monitor: &Monitor) -> Result<()> {
    refuse_axioms(task)?;
    let cubes: Vec<Option<Cube>> = cubes.into_iter().map(normalised).collect();
    let mut numbered = cubes.iter().enumerate().filter_map(|(number, cube)| Some((number, cube.as_ref()?)));
    let start = task.initial_state();
    if let Some((number, _)) = numbered.clone().find(|(_, cube)| cube.iter().all(|each| each.holds(&start))) {
        return refusal(format!("the initial state is in cube {number}"));
    }
    let tree = Tree::new(task, cubes.iter().flatten());
    let (entering, sources) = Default::default();
    let mut checker = Checker { task, cubes: &cubes, monitor, tree, tree_score: 0, cover: None, entering, sources };
    let goal: Cube =
        task.numbered_factors().map(|(id, factor)| Condition::new(id, factor.goals.iter().copied())).collect();
    if !checker.is_covered(&goal, &[])? {
        return refusal("a goal state is in no cube".into());
    }
    numbered.try_for_each(|(number, cube)| match checker.label_into(cube)? {
        Some(label) => refusal(format!("({}) leads from outside the cubes into cube {number}", task.label_name(label))),
        None => Ok(()),
    })
}

impl Checker<'_> {
    /// Whether the cubes hold every state of `cube` in which each guard leads to its condition.
    fn is_covered(&mut self, cube: &[Condition], guards: &[(&Guard, Option<&Condition>)]) -> Result<bool> {
        self.monitor.spend(100)?;
        if cube.iter().any(|condition| condition.states.is_empty()) {
            return Ok(true);
        }
        if self.tree_score > -TREE_PATIENCE {
            let is_covered = self.tree.covers(self.task, cube);
            self.tree_score += if is_covered { 1 } else { -1 };
            if is_covered {
                return Ok(true);
            }
        }
        let cover = self.cover.get_or_insert_with(|| Cover::new(self.task, self.cubes.iter().flatten(), self.monitor));
        cover.covers(cube, guards)
    }

    /// A label that leads into `cube` from a state that is in no cube.
    fn label_into(&mut self, cube: &Cube) -> Result<Option<Label>> {
        let task = self.task;
        let mut labels = Vec::new();
        for condition in cube {
            labels.extend_from_slice(
                self.entering.entry(condition.clone()).or_insert_with(|| labels_entering(task, condition)),
            );
        }
        let wanted = |factor: FactorId| cube.iter().find(|condition| condition.factor == factor);
        for label in sorted_set(labels) {
            let mut before: Cube = task.relations(label).map(|(id, each)| self.sources(id, each, wanted(id))).collect();
            before.extend(cube.iter().filter(|each| task.relation_in(label, each.factor).is_none()).cloned());
            let guards =
                Vec::from_iter(task.logic().guards_of(label).iter().map(|guard| (guard, wanted(guard.factor))));
            if !self.is_covered(&before, &guards)? {
                return Ok(Some(label));
            }
        }
        Ok(None)
    }

    fn sources(&mut self, factor: FactorId, relation: &Relation, targets: Option<&Condition>) -> Condition {
        let known = self.sources.entry((relation.digest(), factor, targets.cloned()));
        known.or_insert_with(|| sources_of(factor, relation, targets)).clone()
    }
}

/// A label's group has the transitions of all cases of its guard.
fn labels_entering(task: &Task, condition: &Condition) -> Vec<Label> {
    let enters =
        |relation: &Relation| relation.iter().any(|t| !condition.allows(t.source) && condition.allows(t.target));
    let groups = task.factor(condition.factor).groups.iter().filter(|group| enters(&group.relation));
    groups.flat_map(|group| group.labels.iter().copied()).collect()
}
