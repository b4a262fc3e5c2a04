//! Replacing a condition on a derived factor by the rules behind it. A conjunction becomes preconditions or goals, and
//! a small disjunction copies of the label. Derived factors that nothing reads any more are dropped.

use super::copies::{Compiled, Copies, Draft};
use crate::run::{Monitor, Result};
use crate::task::{Condition, Cube, FactorId, Guard, Label, State, Task, normalised, sorted_set};
use crate::transform::renumber::renumbered_logic;
use rustc_hash::FxHashMap;

/// The most copies of one label.
const MAX_COPIES: usize = 8;
/// The most conditions that take the place of one, outside the goal.
const MAX_CONDITIONS: usize = 256;

/// A condition holds exactly where one of these does.
type Alternatives = Vec<Cube>;

struct Expansions<'a> {
    task: &'a Task,
    /// For the states of derived factors that are not on a cycle, where they are small enough.
    known: FxHashMap<(FactorId, State), Alternatives>,
}

pub(super) fn inline(task: &Task, monitor: &Monitor) -> Result<Compiled> {
    if task.logic().axioms.definitions().is_empty() {
        return Ok(Compiled::with_same_labels(task.clone()));
    }
    let expansions = Expansions::new(task, monitor)?;
    let mut copies = Copies::new(task);
    for label in task.labels() {
        let mut plain = Draft::of(task, label);
        let read = task.relations(label).filter(|&(factor, _)| task.is_derived(factor));
        let read: Cube = read.map(|(factor, loops)| Condition::new(factor, loops.loops())).collect();
        plain.relations.retain(|&factor, _| !task.is_derived(factor));
        for cube in expansions.all_of(&read, MAX_COPIES) {
            let mut copy = plain.clone();
            cube.iter().for_each(|condition| copy.require(condition));
            monitor.spend(8 * copy.relations.len())?;
            copies.add(copy);
        }
    }
    let mut factors = task.factors().to_vec();
    let mut goal: Cube = Vec::new();
    for id in
        task.logic().axioms.definitions().iter().map(|head| head.factor).filter(|&id| task.factor(id).restricts_goal())
    {
        let goals = std::mem::replace(&mut factors[id.index()].goals, vec![State(0), State(1)]);
        expansions.open_goal(Condition::new(id, goals), &mut goal);
    }
    for condition in goal {
        factors[condition.factor.index()].goals.retain(|&state| condition.allows(state));
    }
    let Compiled { task, labels } = copies.finish(&factors);
    Ok(Compiled { task: without_unread(&task), labels })
}

impl<'a> Expansions<'a> {
    fn new(task: &'a Task, monitor: &Monitor) -> Result<Self> {
        let mut expansions = Self { task, known: FxHashMap::default() };
        let axioms = &task.logic().axioms;
        for head in axioms.definitions().iter().filter(|head| !axioms.is_cyclic(head.factor)) {
            monitor.spend(MAX_CONDITIONS * (1 + head.bodies.len()))?;
            let holds = expansions.any_of(head.bodies.iter().cloned());
            let each_fails = head
                .bodies
                .iter()
                .map(|body| expansions.any_of(body.iter().map(|read| vec![expansions.negated(read)])));
            let fails = product(each_fails.collect(), MAX_COPIES);
            for (state, alternatives) in [(head.derived(), Some(holds)), (head.default, fails)] {
                let is_small = |all: &Alternatives| {
                    all.len() <= MAX_COPIES && all.iter().map(Vec::len).sum::<usize>() <= MAX_CONDITIONS
                };
                expansions.known.extend(alternatives.filter(is_small).map(|all| ((head.factor, state), all)));
            }
        }
        Ok(expansions)
    }

    fn negated(&self, condition: &Condition) -> Condition {
        condition.negated(self.task.factor(condition.factor).size)
    }

    fn of(&self, condition: &Condition) -> Alternatives {
        let known = if let [state] = condition.states[..] { self.known.get(&(condition.factor, state)) } else { None };
        known.cloned().unwrap_or_else(|| vec![vec![condition.clone()]])
    }

    /// If that takes more than `limit` alternatives, only the conjunctions are opened.
    fn all_of(&self, cube: &[Condition], limit: usize) -> Alternatives {
        product(cube.iter().map(|condition| self.of(condition)).collect(), limit).unwrap_or_else(|| {
            let opened = cube.iter().flat_map(|condition| {
                <[Cube; 1]>::try_from(self.of(condition)).map_or(vec![condition.clone()], |[all]| all)
            });
            Vec::from_iter(normalised(opened.collect()))
        })
    }

    /// Alternatives that are conditions on one and the same factor become one condition.
    fn any_of(&self, cubes: impl Iterator<Item = Cube>) -> Alternatives {
        let all = sorted_set(cubes.flat_map(|cube| self.all_of(&cube, MAX_COPIES)));
        let (single, mut others): (Vec<Cube>, Vec<Cube>) = all.into_iter().partition(|cube| cube.len() == 1);
        for run in single.chunk_by(|a, b| a[0].factor == b[0].factor) {
            let joined = Condition::new(run[0][0].factor, run.iter().flat_map(|cube| cube[0].states.iter().copied()));
            let is_trivial = joined.states.len() == self.task.factor(joined.factor).size;
            others.push(if is_trivial { Vec::new() } else { vec![joined] });
        }
        if others.iter().any(Vec::is_empty) { vec![Vec::new()] } else { others }
    }

    /// Adds to `goal` what `condition` comes to, where that is a conjunction of any length.
    fn open_goal(&self, condition: Condition, goal: &mut Cube) {
        let axioms = &self.task.logic().axioms;
        let mut pending = vec![condition];
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some(condition) = pending.pop() {
            if !seen.insert(condition.clone()) {
                continue;
            }
            let head = axioms.definition(condition.factor).filter(|head| !axioms.is_cyclic(head.factor));
            match (head, &condition.states[..], &self.of(&condition)[..]) {
                (Some(_), _, [cube]) if !cube.contains(&condition) => pending.extend(cube.iter().cloned()),
                (Some(head), &[state], _) if state == head.derived() && head.bodies.len() == 1 => {
                    pending.extend(head.conditions().cloned())
                }
                (Some(head), &[state], _)
                    if state == head.default && head.bodies.iter().all(|body| body.len() == 1) =>
                {
                    pending.extend(head.conditions().map(|read| self.negated(read)));
                }
                _ => goal.push(condition),
            }
        }
    }
}

/// The conjunction of `parts`, unless it has more than `limit` alternatives.
fn product(parts: Vec<Alternatives>, limit: usize) -> Option<Alternatives> {
    let (single, several): (Vec<_>, Vec<_>) = parts.into_iter().partition(|part| part.len() == 1);
    let mut cubes = Vec::from_iter(normalised(single.into_iter().flatten().flatten().collect()));
    for part in several {
        cubes = sorted_set(
            cubes.iter().flat_map(|cube| part.iter().filter_map(move |more| normalised([&cube[..], more].concat()))),
        );
        if cubes.len() > limit {
            return None;
        }
    }
    Some(cubes)
}

fn without_unread(task: &Task) -> Task {
    let is_read =
        |id: FactorId| !task.is_derived(id) || task.factor(id).restricts_goal() || !task.factor(id).groups.is_empty();
    let mut read: Vec<bool> = FactorId::all(task.factor_count()).map(is_read).collect();
    task.logic()
        .guards
        .values()
        .flatten()
        .flat_map(Guard::conditions)
        .for_each(|condition| read[condition.factor.index()] = true);
    task.logic().axioms.mark_dependencies(&mut read);
    let kept: Vec<FactorId> = FactorId::all(read.len()).filter(|id| read[id.index()]).collect();
    let labels: Vec<Label> = task.labels().collect();
    let (definitions, guards) = renumbered_logic(task, &kept, &labels);
    task.remade(&labels, task.costs().to_vec(), kept.iter().map(|&id| task.factor(id).clone()).collect())
        .with_logic(definitions, guards)
}
