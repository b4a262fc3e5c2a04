//! Operators that can never be applied, and atoms that never change.

use super::ground::{Atom, Ground, Lit};
use crate::run::{Monitor, Result};
use crate::task::Lists;

/// Removes the operators that need two atoms of a group, and then all that the relaxation no longer reaches, now with
/// negative and nested conditions too. Returns for each literal whether it can hold.
pub(super) fn prune(ground: &mut Ground, groups: &[Vec<Atom>], monitor: &Monitor) -> Result<Vec<bool>> {
    let memberships = groups.iter().zip(0u32..).flat_map(|(atoms, group)| atoms.iter().map(move |&atom| (atom, group)));
    let groups_of = Lists::new(ground.is_initial.len(), memberships);
    let mut last_needed_by = vec![usize::MAX; groups.len()];
    let mut numbers = 0..;
    ground.operators.retain(|operator| {
        let number = numbers.next().expect("they are endless");
        let mut needed =
            operator.precondition.iter().filter(|lit| lit.is_positive()).flat_map(|lit| &groups_of[lit.atom()]);
        needed.all(|&group| std::mem::replace(&mut last_needed_by[group as usize], number) != number)
    });
    monitor.check()?;
    let can_hold = reachable_literals(ground, monitor)?;
    let all_can_hold = |lits: &[Lit]| lits.iter().all(|lit| can_hold[lit.index()]);
    ground.operators.retain(|operator| all_can_hold(&operator.precondition));
    ground.rules.retain(|rule| all_can_hold(&rule.body));
    Ok(can_hold)
}

/// What gives literals once its conditions are reached.
#[derive(Clone, Copy)]
enum Unit {
    Operator(u32),
    /// With its position among the operator's effects.
    Effect(u32, u32),
    Rule(u32),
}

fn reachable_literals(ground: &Ground, monitor: &Monitor) -> Result<Vec<bool>> {
    // An operator comes right before its conditional effects, which wait for it as for one more condition.
    let mut units = Vec::new();
    for (operator, number) in ground.operators.iter().zip(0..) {
        units.push(Unit::Operator(number));
        let conditional = operator.effects.iter().zip(0..).filter(|(effect, _)| !effect.condition.is_empty());
        units.extend(conditional.map(|(_, position)| Unit::Effect(number, position)));
    }
    units.extend((0..ground.rules.len() as u32).map(Unit::Rule));
    let conditions = |unit: Unit| match unit {
        Unit::Operator(number) => &ground.operators[number as usize].precondition,
        Unit::Effect(number, position) => &ground.operators[number as usize].effects[position as usize].condition,
        Unit::Rule(number) => &ground.rules[number as usize].body,
    };
    let uses = units
        .iter()
        .zip(0u32..)
        .flat_map(|(&unit, number)| conditions(unit).iter().map(move |lit| (lit.index(), number)));
    let waiting = Lists::new(2 * ground.is_initial.len(), uses);
    let mut open: Vec<u32> =
        units.iter().map(|&unit| conditions(unit).len() as u32 + u32::from(matches!(unit, Unit::Effect(..)))).collect();
    let mut ready: Vec<usize> = (0..units.len()).filter(|&unit| open[unit] == 0).collect();
    let mut reached: Vec<Lit> =
        ground.is_initial.iter().enumerate().map(|(atom, &holds)| Lit::new(atom, holds)).collect();
    reached.extend(ground.numbers.comparisons.values().map(|&atom| Lit::new(atom, true)));
    let mut can_hold = vec![false; 2 * ground.is_initial.len()];
    loop {
        let mut release = |unit: usize, ready: &mut Vec<usize>| {
            open[unit] -= 1;
            ready.extend((open[unit] == 0).then_some(unit));
        };
        for lit in reached.drain(..).filter(|lit| !std::mem::replace(&mut can_hold[lit.index()], true)) {
            waiting[lit.index()].iter().for_each(|&unit| release(unit as usize, &mut ready));
        }
        monitor.spend(16)?;
        let Some(unit) = ready.pop() else { return Ok(can_hold) };
        match units[unit] {
            Unit::Operator(number) => {
                let effects = ground.operators[number as usize].effects.iter();
                reached.extend(effects.filter(|effect| effect.condition.is_empty()).map(|effect| effect.literal));
                let own = units[unit + 1..].iter().take_while(|later| matches!(later, Unit::Effect(..)));
                (unit + 1..).zip(own).for_each(|(effect, _)| release(effect, &mut ready));
            }
            Unit::Effect(number, position) => {
                reached.push(ground.operators[number as usize].effects[position as usize].literal)
            }
            Unit::Rule(number) => reached.push(Lit::new(ground.rules[number as usize].head, true)),
        }
    }
}
