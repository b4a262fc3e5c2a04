//! The cubes as a tree of their common beginnings. Where they come from a decision tree, as many of format 1 do, one walk shows
//! that they cover a cube, which would take a solver far longer. A walk that fails shows nothing.

use crate::task::{Condition, Cube, FactorId, Label, Relation, Task, sorted_set};
use rustc_hash::FxHashMap;

/// Longer cubes are left out, so that the walk fits the stack.
const MAX_DEPTH: usize = 1_000;

/// In pre-order.
struct Fork {
    condition: Condition,
    /// The position after its descendants. A node without any ends a cube.
    end: usize,
}

pub(super) struct Tree {
    nodes: Vec<Fork>,
    rest: Rest,
    /// The labels that can lead into a condition from outside it.
    entering: FxHashMap<Condition, Vec<Label>>,
}

/// The part of a cube that is not yet seen to be covered.
struct Rest {
    lacks: Vec<bool>,
    /// The facts that it lacks, in the order in which it lost them.
    trail: Vec<usize>,
}

impl Rest {
    fn meets(&self, task: &Task, condition: &Condition) -> bool {
        condition.states.iter().any(|&state| !self.lacks[task.fact(condition.factor, state).index()])
    }

    /// Keeps the states inside a condition, or those outside. Returns whether any are left.
    fn keep(&mut self, task: &Task, condition: &Condition, inside: bool) -> bool {
        let mut has_any = false;
        for state in task.factor(condition.factor).states() {
            let fact = task.fact(condition.factor, state).index();
            if !self.lacks[fact] && condition.allows(state) != inside {
                self.lacks[fact] = true;
                self.trail.push(fact);
            }
            has_any |= !self.lacks[fact];
        }
        has_any
    }

    fn go_back_to(&mut self, length: usize) {
        self.trail.drain(length..).for_each(|fact| self.lacks[fact] = false);
    }
}

impl Tree {
    pub fn new<'a>(task: &Task, cubes: impl Iterator<Item = &'a Cube>) -> Self {
        let mut cubes: Vec<&Cube> = cubes.filter(|cube| (1..=MAX_DEPTH).contains(&cube.len())).collect();
        cubes.sort_unstable();
        cubes.dedup_by(|longer, shorter| longer.starts_with(shorter));
        let rest = Rest { lacks: vec![false; task.fact_count()], trail: Vec::new() };
        let mut tree = Self { nodes: Vec::new(), rest, entering: FxHashMap::default() };
        tree.add(&cubes, 0);
        tree
    }

    /// For sorted cubes that agree up to `depth`. Those that end there come first, since they narrow the rest at once.
    fn add(&mut self, cubes: &[&Cube], depth: usize) {
        let (ending, longer): (Vec<_>, Vec<_>) =
            cubes.chunk_by(|a, b| a[depth] == b[depth]).partition(|run| run[0].len() == depth + 1);
        for run in ending.into_iter().chain(longer) {
            let position = self.nodes.len();
            self.nodes.push(Fork { condition: run[0][depth].clone(), end: 0 });
            if run[0].len() > depth + 1 {
                self.add(run, depth + 1);
            }
            self.nodes[position].end = self.nodes.len();
        }
    }

    /// Whether it covers all states from which a label leads into the `cube`, which names no factor twice.
    pub fn covers_ways_into(&mut self, task: &Task, cube: &Cube) -> bool {
        let mut labels = Vec::new();
        for condition in cube {
            labels.extend_from_slice(
                self.entering.entry(condition.clone()).or_insert_with(|| labels_entering(task, condition)),
            );
        }
        let sources = |(id, relation): (FactorId, &Relation)| {
            let wanted = cube.iter().find(|condition| condition.factor == id);
            Condition::new(
                id,
                relation.iter().filter(|t| wanted.is_none_or(|own| own.allows(t.target))).map(|t| t.source),
            )
        };
        sorted_set(labels).into_iter().all(|label| {
            let untouched = cube.iter().filter(|own| task.relation_in(label, own.factor).is_none()).cloned();
            self.covers(task, &Vec::from_iter(task.relations(label).map(sources).chain(untouched)))
        })
    }

    fn covers(&mut self, task: &Task, cube: &[Condition]) -> bool {
        let is_empty = !cube.iter().all(|condition| self.rest.keep(task, condition, true));
        let is_covered = is_empty || walk(task, &self.nodes, 0..self.nodes.len(), &mut self.rest);
        self.rest.go_back_to(0);
        is_covered
    }
}

/// A label's group has the transitions of all cases of its guard.
fn labels_entering(task: &Task, condition: &Condition) -> Vec<Label> {
    let enters =
        |relation: &Relation| relation.iter().any(|t| !condition.allows(t.source) && condition.allows(t.target));
    let groups = task.factor(condition.factor).groups.iter().filter(|group| enters(&group.relation));
    groups.flat_map(|group| group.labels.iter().copied()).collect()
}

/// Takes from `rest` what each of some siblings covers. Returns whether nothing is left.
fn walk(task: &Task, nodes: &[Fork], mut siblings: std::ops::Range<usize>, rest: &mut Rest) -> bool {
    while let Some(position) = siblings.next() {
        let Fork { condition, end } = &nodes[position];
        siblings.start = *end;
        if !rest.meets(task, condition) {
            continue;
        }
        let (length, below) = (rest.trail.len(), position + 1..*end);
        let is_covered = below.is_empty() || (rest.keep(task, condition, true) && walk(task, nodes, below, rest));
        rest.go_back_to(length);
        if is_covered && !rest.keep(task, condition, false) {
            return true;
        }
    }
    false
}
