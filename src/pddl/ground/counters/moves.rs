//! The values of a counter, and the ways in which actions move it.

use super::usage::{Counter, Usage};
use crate::pddl::ground::join::{Control, Join};
use crate::pddl::ground::table::Table;
use crate::pddl::lifted::{Lifted, Literal, Object};
use crate::run::{Monitor, Result};
use crate::task::sorted_set;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// A counter is not folded if the joins for it take more steps.
const MAX_STEPS: usize = 2_000_000;

/// What one usage does with some values of its deciding variables.
pub(super) struct Move {
    pub usage: usize,
    pub deciding: Vec<Object>,
    /// Its row among the keys.
    pub key: usize,
    /// By the values before and after, the first arguments for the open parameters that give them.
    pub transitions: BTreeMap<(Object, Object), Vec<Object>>,
}

pub(super) struct Moves {
    pub keys: Table,
    /// For each key, its value at the start, and those that it can reach, ascending.
    pub initial: Vec<Object>,
    pub values: Vec<Vec<Object>>,
    pub all: Vec<Move>,
}

impl Moves {
    /// Nothing if a key starts with two values, or the moves are too many.
    pub fn new(task: &Lifted, counter: Counter, usages: &[Usage], monitor: &Monitor) -> Result<Option<Self>> {
        let (mut keys, mut initial) = (Table::new(task.predicates[counter.predicate].arity - 1), Vec::new());
        for (_, arguments) in task.init.iter().filter(|(predicate, _)| *predicate == counter.predicate) {
            let (key, value) = counter.key_and_value(arguments);
            if keys.insert(&key) < initial.len() {
                return Ok(None);
            }
            initial.push(value);
        }
        keys.show_all();
        let mut tables = Table::initial(task);
        tables.push(keys);
        let (control, mut all) = (Control::in_order(MAX_STEPS), Vec::new());
        for (number, usage) in usages.iter().enumerate() {
            all.extend(moves_of(task, number, usage, &tables, &control, monitor)?);
        }
        if control.steps_left() == 0 {
            return Ok(None);
        }
        let values = reachable_values(&initial, &all);
        all.retain_mut(|each| {
            each.transitions.retain(|(before, _), _| values[each.key].binary_search(before).is_ok());
            !each.transitions.is_empty()
        });
        Ok(Some(Self { keys: tables.pop().expect("the keys came last"), initial, values, all }))
    }

    /// Whether an action has fewer labels than it would have operators.
    pub fn saves_operators(&self) -> bool {
        self.all.iter().any(|each| each.transitions.len() > 1)
    }

    /// Whether a label could lead from one value to several.
    pub fn leaves_a_choice(&self) -> bool {
        let sources = |each: &Move| Vec::from_iter(each.transitions.keys().map(|&(before, _)| before));
        self.all.iter().any(|each| sources(each).windows(2).any(|pair| pair[0] == pair[1]))
    }
}

/// The last table has the keys.
fn moves_of(
    task: &Lifted,
    number: usize,
    usage: &Usage,
    tables: &[Table],
    control: &Control,
    monitor: &Monitor,
) -> Result<Vec<Move>> {
    let key = Literal { predicate: tables.len() - 1, terms: usage.key.clone(), is_positive: true };
    let literals = &[&usage.conditions[..], std::slice::from_ref(&key)].concat();
    let (variables, declared) = (&[&usage.deciding[..], &usage.open].concat(), &task.actions[usage.action].variables);
    let join = Join { task, tables, monitor, literals, variables, types: &declared.types, control };
    let (mut moves, mut known) = (Vec::new(), Table::new(usage.deciding.len()));
    join.all(&mut declared.unbound(), &mut |binding| {
        let [deciding, open] =
            [&usage.deciding, &usage.open].map(|own| Vec::from_iter(own.iter().map(|&variable| binding[variable])));
        let position = known.insert(&deciding);
        if position == moves.len() {
            let key = tables[key.predicate].find(key.arguments(binding)).expect("it has matched");
            moves.push(Move { usage: number, deciding, key, transitions: BTreeMap::new() });
        }
        moves[position].transitions.entry((usage.before.value(binding), usage.after.value(binding))).or_insert(open);
        Ok(())
    })?;
    Ok(moves)
}

fn reachable_values(initial: &[Object], moves: &[Move]) -> Vec<Vec<Object>> {
    let mut successors: FxHashMap<(usize, Object), Vec<Object>> = FxHashMap::default();
    for each in moves {
        for &(before, after) in each.transitions.keys() {
            successors.entry((each.key, before)).or_default().push(after);
        }
    }
    let reachable = |(key, &start): (usize, &Object)| {
        let (mut reached, mut pending) = (FxHashSet::default(), vec![start]);
        while let Some(value) = pending.pop() {
            if reached.insert(value) {
                pending.extend(successors.get(&(key, value)).into_iter().flatten());
            }
        }
        sorted_set(reached)
    };
    initial.iter().enumerate().map(reachable).collect()
}
