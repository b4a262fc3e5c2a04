//! Which atoms share a variable, and which variables the goal depends on.

use super::arithmetic::Arithmetic;
use super::ground::{Atom, Ground, GroundEffect, GroundNumbers, Lit};
use super::lifted::{Action, Lifted};
use crate::run::{Monitor, Result};
use crate::task::timing::Event;
use crate::task::{Expression, Lists};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A variable and one of its values.
pub(super) type Fact = (u32, u32);

/// Each atom is a value. The last value may stand for none of them.
pub(super) struct Variable {
    pub atoms: Vec<Atom>,
    pub has_none: bool,
}

impl Variable {
    pub fn size(&self) -> u32 {
        self.atoms.len() as u32 + u32::from(self.has_none)
    }

    pub fn none(&self) -> u32 {
        self.atoms.len() as u32
    }
}

pub(super) struct Variables {
    pub all: Vec<Variable>,
    /// For each atom; nothing if it never changes, or nothing depends on it.
    pub facts: Vec<Option<Fact>>,
    /// For each numeric variable its new number, if anything depends on it.
    pub numeric: Vec<Option<usize>>,
}

impl Variables {
    fn new(atom_count: usize, members: Vec<Vec<Atom>>) -> Self {
        let mut facts = vec![None; atom_count];
        for (atoms, variable) in members.iter().zip(0..) {
            atoms.iter().zip(0..).for_each(|(&atom, value)| facts[atom] = Some((variable, value)));
        }
        Self {
            all: members.into_iter().map(|atoms| Variable { atoms, has_none: true }).collect(),
            facts,
            numeric: Vec::new(),
        }
    }

    pub fn of(&self, lit: Lit) -> Option<usize> {
        self.facts[lit.atom()].map(|(variable, _)| variable as usize)
    }

    /// For one that something relevant reads.
    pub fn renumbered(&self, expression: &Expression) -> Expression {
        expression.renumbered(&|variable| self.numeric[variable].expect("what is relevant reads it"))
    }

    /// The effects on variables, with those on one variable in a row.
    pub fn effects_by_variable<'a>(&self, effects: &'a [GroundEffect]) -> Vec<(usize, &'a GroundEffect)> {
        let mut sorted: Vec<_> = effects.iter().filter_map(|effect| Some((self.of(effect.literal)?, effect))).collect();
        sorted.sort_by_key(|&(variable, _)| variable);
        sorted
    }
}

/// Whether one of the `effects` on a variable adds an atom whenever `delete` fires.
pub(super) fn is_overridden(delete: &GroundEffect, effects: &[(usize, &GroundEffect)]) -> bool {
    let follows = |add: &GroundEffect| add.condition.iter().all(|lit| delete.condition.binary_search(lit).is_ok());
    effects.iter().any(|(_, add)| add.literal.is_positive() && follows(add))
}

pub(super) fn choose_variables(
    task: &Lifted,
    ground: &Ground,
    groups: &[Vec<Atom>],
    can_hold: &[bool],
    monitor: &Monitor,
) -> Result<Variables> {
    let count = ground.is_initial.len();
    let all = Variables::new(count, cover(task, ground, groups, can_hold));
    let mut is_relevant = relevant(task, ground, &all, monitor)?;
    let (is_numeric_relevant, mut numbers) = (is_relevant.split_off(all.all.len()), 0..);
    let mut kept = Variables::new(
        count,
        all.all.into_iter().zip(is_relevant).filter(|(_, keep)| *keep).map(|(variable, _)| variable.atoms).collect(),
    );
    kept.numeric = is_numeric_relevant.into_iter().map(|keep| if keep { numbers.next() } else { None }).collect();
    for variable in &mut kept.all {
        variable.has_none = variable.atoms.len() == 1 || !variable.atoms.iter().any(|&atom| ground.is_initial[atom]);
    }
    for operator in &ground.operators {
        for run in kept.effects_by_variable(&operator.effects).chunk_by(|a, b| a.0 == b.0) {
            monitor.spend(run.len() * run.len())?;
            let variable = &mut kept.all[run[0].0];
            variable.has_none = variable.has_none
                || run.iter().any(|(_, effect)| !effect.literal.is_positive() && !is_overridden(effect, run));
        }
    }
    Ok(kept)
}

/// Always takes the group with the most atoms that are left. An atom that the goal needs false stays by itself, and so does a flag.
fn cover(task: &Lifted, ground: &Ground, groups: &[Vec<Atom>], can_hold: &[bool]) -> Vec<Vec<Atom>> {
    let changes = |atom: &Atom| [true, false].iter().all(|&sign| can_hold[Lit::new(*atom, sign).index()]);
    let mut is_left: Vec<bool> = (0..ground.is_initial.len()).map(|atom| changes(&atom)).collect();
    let mut members = Vec::new();
    let flags = (0..is_left.len()).filter(|&atom| ground.atoms.predicate(atom).is_some_and(|own| task.is_a_flag(own)));
    for atom in ground.goal_conditions().flatten().filter(|lit| !lit.is_positive()).map(|lit| lit.atom()).chain(flags) {
        if std::mem::take(&mut is_left[atom]) {
            members.push(vec![atom]);
        }
    }
    let mut queue: BinaryHeap<_> = groups.iter().map(|group| (group.len(), Reverse(group))).collect();
    while let Some((size, Reverse(group))) = queue.pop() {
        let left: Vec<Atom> = group.iter().copied().filter(|&atom| is_left[atom]).collect();
        if left.len() == size {
            left.iter().for_each(|&atom| is_left[atom] = false);
            members.push(left);
        } else if left.len() > 1 {
            queue.push((left.len(), Reverse(group)));
        }
    }
    members.extend((0..is_left.len()).filter(|&atom| is_left[atom]).map(|atom| vec![atom]));
    let key = |atom: Atom| {
        (
            ground
                .atoms
                .predicate(atom)
                .map_or((usize::MAX, &[][..]), |predicate| (predicate, ground.atoms.arguments(atom))),
            atom,
        )
    };
    members.iter_mut().for_each(|atoms| atoms.sort_unstable_by_key(|&atom| key(atom)));
    members.sort_unstable_by_key(|atoms| key(atoms[0]));
    members
}

/// For each variable and then each numeric one, whether the goal, a constraint, a counter, a time or a metric of the last state depends on it.
fn relevant(task: &Lifted, ground: &Ground, variables: &Variables, monitor: &Monitor) -> Result<Vec<bool>> {
    let count = variables.all.len();
    let effects = ground.operators.iter().zip(0u32..).flat_map(|(operator, number)| {
        operator
            .effects
            .iter()
            .zip(0u32..)
            .filter_map(move |(effect, position)| Some((variables.of(effect.literal)?, (number, position))))
    });
    let rules = ground
        .rules
        .iter()
        .enumerate()
        .filter_map(|(number, rule)| Some((variables.of(Lit::new(rule.head, true))?, number)));
    let (effects, rules) = (Lists::new(count, effects), Lists::new(count, rules));
    let GroundNumbers { variables: numeric, comparisons, updates, metric, .. } = &ground.numbers;
    let numeric_in = |expression: &Expression| expression.variables().into_iter().map(|own| count + own);
    let compared =
        comparisons.iter().filter_map(|((expression, _), &atom)| Some((variables.facts[atom]?.0, expression)));
    let compared =
        Lists::new(count, compared.flat_map(|(own, read)| numeric_in(read).map(move |read| (own as usize, read))));
    let updaters = ground.operators.iter().zip(0u32..).flat_map(|(operator, number)| {
        operator.updates.iter().map(move |&update| (updates[update as usize].variable, (number, update)))
    });
    let updaters = Lists::new(numeric.len(), updaters);

    let (mut is_relevant, mut is_used) = (vec![false; count + numeric.len()], vec![false; ground.operators.len()]);
    let by_constraints = ground.read_by_constraints();
    let mut conditions: Vec<&[Lit]> = ground.goal_conditions().chain([&by_constraints[..]]).collect();
    let always_counts =
        |action: &Action| action.uses_a_counter() || action.event.iter().any(|own| own.event == Event::Literals);
    let counting = ground.operators.iter().filter(|operator| always_counts(ground.action(operator)));
    conditions.extend(counting.map(|operator| &*operator.precondition));
    let mut pending = Vec::from_iter(metric.of_last_state().into_iter().flat_map(numeric_in));
    let bounds =
        task.actions.iter().flat_map(|action| &action.event).flat_map(|own| own.duration_bounds.iter().flatten());
    let in_durations = Vec::from_iter(bounds.flat_map(Arithmetic::function_terms).map(|term| term.function));
    pending.extend((0..numeric.len()).filter(|&own| in_durations.contains(&numeric[own].0)).map(|own| count + own));
    loop {
        let read = conditions.drain(..).flatten().filter_map(|&lit| variables.of(lit));
        pending.extend(read.filter(|&variable| !is_relevant[variable]));
        let Some(variable) = pending.pop() else { return Ok(is_relevant) };
        if std::mem::replace(&mut is_relevant[variable], true) {
            continue;
        }
        let mut precondition = |number: u32| {
            let is_new = !std::mem::replace(&mut is_used[number as usize], true);
            if is_new { &*ground.operators[number as usize].precondition } else { &[] }
        };
        if let Some(own) = variable.checked_sub(count) {
            for &(number, update) in &updaters[own] {
                conditions.extend([precondition(number), &updates[update as usize].condition]);
                pending.extend(numeric_in(&updates[update as usize].amount));
            }
        } else {
            pending.extend(&compared[variable]);
            conditions.extend(rules[variable].iter().map(|&rule| &*ground.rules[rule].body));
            for &(number, position) in &effects[variable] {
                let effect = &ground.operators[number as usize].effects[position as usize];
                conditions.extend([precondition(number), &effect.condition]);
            }
        }
        monitor.spend(4 + 4 * conditions.len())?;
    }
}
