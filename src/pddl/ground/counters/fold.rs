//! The lifted task without its counters, and the counters as variables.

use super::moves::Moves;
use super::usage::{Counter, Usage};
use crate::pddl::lifted::{Lifted, Literal, Object, Predicate, Role, Term, Type};
use crate::run::{Monitor, Result};
use crate::task::{CounterMove, OPEN_ARGUMENT, State, Transition};
use fixedbitset::FixedBitSet;
use std::borrow::Cow;
use std::cmp::Reverse;
use std::sync::Arc;

/// One key of a counter.
pub(in crate::pddl) struct CounterVariable {
    pub atoms: Vec<String>,
    pub init: State,
    pub goal: Option<State>,
    /// The members of the `and` in `:goal` that ask for it.
    pub goal_members: Vec<usize>,
}

/// What has left the task.
#[derive(Default)]
pub(in crate::pddl) struct Counters {
    pub variables: Vec<CounterVariable>,
    pub moves: Vec<Arc<CounterMove>>,
}

/// The two together have the states and plans of `task`. Nothing if it has no counter. Where a plan is given, a counter that
/// leaves a label a choice stays, since the labels would not tell which way that plan goes.
pub(in crate::pddl) fn fold_counters<'a>(
    task: &Lifted<'a>,
    has_given_plan: bool,
    monitor: &Monitor,
) -> Result<Option<(Lifted<'a>, Counters)>> {
    let open_count = |usages: Vec<Usage>| usages.iter().map(|usage| usage.open.len()).sum::<usize>();
    let mut candidates = Vec::new();
    for counter in Counter::candidates(task) {
        monitor.spend(16 * task.actions.len())?;
        candidates.extend(counter.usages(task).map(|usages| (counter, open_count(usages))));
    }
    // Where a static fact ties two counters, only the first can go.
    candidates.sort_by_key(|&(_, count)| Reverse(count));
    let (mut rest, mut counters) = (Cow::Borrowed(task), Counters::default());
    let objects: Arc<[String]> = task.objects.as_slice().into();
    for (counter, _) in candidates {
        let Some(usages) = counter.usages(&rest) else { continue };
        let is_worth_it = |moves: &Moves| moves.saves_operators() && !(has_given_plan && moves.leaves_a_choice());
        let Some(moves) = Moves::new(&rest, counter, &usages, monitor)?.filter(is_worth_it) else { continue };
        let Some(variables) = variables_of(&rest, counter, &moves) else { continue };
        monitor.detail(format!("Folding the counter {} into labels", task.predicates[counter.predicate].name));
        remove_counter(rest.to_mut(), counter, &usages, &moves, counters.moves.len());
        counters.add(variables, &usages, moves, &objects);
    }
    Ok(if let Cow::Owned(rest) = rest { Some((rest, counters)) } else { None })
}

fn state_of(values: &[Object], value: Object) -> Option<State> {
    values.binary_search(&value).ok().map(State::new)
}

/// Nothing if the goal asks for an atom that is never reached, or for two values of one key. The usual translation names that.
fn variables_of(task: &Lifted, counter: Counter, moves: &Moves) -> Option<Vec<CounterVariable>> {
    let mut variables = Vec::new();
    for (row, (values, &initial)) in moves.values.iter().zip(&moves.initial).enumerate() {
        let (front, back) = moves.keys.row(row).split_at(counter.value_position);
        let name = |&value: &Object| task.atom_name(counter.predicate, [front, &[value], back].concat().into_iter());
        let init = state_of(values, initial).expect("it is reached");
        variables.push(CounterVariable {
            atoms: values.iter().map(name).collect(),
            init,
            goal: None,
            goal_members: Vec::new(),
        });
    }
    let members = task.goal().member_formulas().iter().enumerate();
    let required =
        members.flat_map(|(member, each)| counter.required_by(each).into_iter().map(move |own| (member, own)));
    for (member, literal) in required {
        let (key, value) = counter.key_and_value(&Vec::from_iter(literal.arguments(&[])));
        let row = moves.keys.find(key.into_iter())?;
        let goal = state_of(&moves.values[row], value)?;
        if variables[row].goal.replace(goal).is_some_and(|other| other != goal) {
            return None;
        }
        variables[row].goal_members.push(member);
    }
    Some(variables)
}

/// In place of what it says about the counter, an action requires a static fact that names its move.
fn remove_counter(task: &mut Lifted, counter: Counter, usages: &[Usage], moves: &Moves, first_move: usize) {
    let is_other = |literal: &Literal| literal.predicate != counter.predicate;
    task.init.retain(|(predicate, _)| *predicate != counter.predicate);
    task.goal.iter_mut().for_each(|goal| goal.formula.retain_conjuncts(&is_other));
    let (open_type, first_predicate) = (add_open_type(task), task.predicates.len());
    for (Usage { action, open, conditions, deciding, .. }, predicate) in usages.iter().zip(first_predicate..) {
        let action = &mut task.actions[*action];
        task.predicates.push(Predicate { name: action.name.clone(), arity: deciding.len(), role: Role::Static });
        let terms = deciding.iter().copied().map(Term::Variable).collect();
        action.precondition.retain_conjuncts(&|literal| is_other(literal) && !conditions.contains(literal));
        action.effects.iter_mut().for_each(|effect| effect.literals.retain(is_other));
        action.require_counter_move(Literal { predicate, terms, is_positive: true });
        open.iter().for_each(|&parameter| action.variables.types[parameter] = open_type);
    }
    for (each, number) in moves.all.iter().zip(first_move as u32..) {
        let fact = (first_predicate + each.usage, each.deciding.clone());
        task.init.push(fact.clone());
        task.counter_moves.insert(fact, number);
    }
}

/// A type whose only object stands for any argument.
fn add_open_type(task: &mut Lifted) -> usize {
    let members = FixedBitSet::from_iter([task.objects.len()]);
    task.objects.push(OPEN_ARGUMENT.into());
    task.types.push(Type { name: OPEN_ARGUMENT.into(), members });
    task.types.len() - 1
}

impl Counters {
    fn add(&mut self, variables: Vec<CounterVariable>, usages: &[Usage], moves: Moves, objects: &Arc<[String]>) {
        for each in moves.all {
            let state = |value: Object| state_of(&moves.values[each.key], value).expect("it is reached");
            let transitions = each.transitions.keys();
            self.moves.push(Arc::new(CounterMove {
                counter: self.variables.len() + each.key,
                relation: transitions.map(|&(before, after)| Transition::new(state(before), state(after))).collect(),
                positions: usages[each.usage].open.clone(),
                arguments: each.transitions.into_values().flatten().collect(),
                objects: objects.clone(),
            }));
        }
        self.variables.extend(variables);
    }
}
