//! The goals as the user wrote them, and the parts of each that are grounded by themselves.
//!
//! A goal is a member of the `and` in `:goal`, or an instance of a `forall` there. Its parts are what is left once every
//! `and` and `forall` within it is taken apart.

use super::lifted::{Formula, Lifted, Object, Variable};
use std::rc::Rc;

/// A `forall` that would take the goals beyond this many parts stays whole.
const MAX_PARTS: usize = 10_000;

pub(super) struct WrittenGoal {
    pub name: String,
    /// Its position in the `and`.
    pub member: usize,
    pub is_an_instance: bool,
}

#[derive(Clone)]
pub(super) struct GoalPart<'a> {
    pub formula: &'a Formula,
    /// Of the goal's variables.
    pub binding: Vec<Object>,
    pub goal: Rc<WrittenGoal>,
}

impl GoalPart<'_> {
    /// A literal has the name of its fact, and all else is PDDL.
    pub fn name(&self, task: &Lifted) -> String {
        match self.formula {
            Formula::Literal(literal) => {
                let atom = task.atom_name(literal.predicate, literal.arguments(&self.binding));
                if literal.is_positive { atom } else { format!("not {atom}") }
            }
            other => task.formula_text(other, &task.goal().variables, &self.binding),
        }
    }
}

/// Those of one goal are in a row, and each goal has at least one.
pub(super) fn goal_parts<'a>(task: &'a Lifted) -> Vec<GoalPart<'a>> {
    let mut parts = Vec::new();
    for member in 0..task.goal().members.len() {
        for whole in goals_of_member(task, member, MAX_PARTS.saturating_sub(parts.len())) {
            let count = parts.len();
            split(task, whole.clone(), &mut parts);
            parts.extend((parts.len() == count).then_some(whole));
        }
    }
    parts
}

/// Its instances, if it has at most so many. Otherwise it is one goal.
fn goals_of_member<'a>(task: &'a Lifted, position: usize, most: usize) -> Vec<GoalPart<'a>> {
    let goal = task.goal();
    let (member, whole, unbound) =
        (&goal.members[position], &goal.member_formulas()[position], goal.variables.unbound());
    let (mut body, mut variables) = (whole, Vec::new());
    // The formula has lost the variables that nothing names.
    while let Formula::Forall(own, inner) = body
        && member.variables.contains(&own[0])
    {
        variables.extend(own);
        body = inner;
    }
    let bindings = instances(task, &variables, &unbound, most).filter(|_| !variables.is_empty());
    let is_an_instance = bindings.is_some();
    let (formula, text) = if is_an_instance { (body, &member.body) } else { (whole, &member.text) };
    let with_name = |binding: Vec<Object>| {
        let name = text.name(&|variable| task.objects[binding[variable] as usize].clone());
        GoalPart { formula, binding, goal: WrittenGoal { name, member: position, is_an_instance }.into() }
    };
    bindings.unwrap_or(vec![unbound]).into_iter().map(with_name).collect()
}

fn split<'a>(task: &Lifted, whole: GoalPart<'a>, parts: &mut Vec<GoalPart<'a>>) {
    match whole.formula {
        Formula::And(members) => {
            members.iter().for_each(|formula| split(task, GoalPart { formula, ..whole.clone() }, parts));
        }
        Formula::Forall(variables, body) => {
            let Some(bindings) = instances(task, variables, &whole.binding, MAX_PARTS.saturating_sub(parts.len()))
            else {
                return parts.push(whole);
            };
            for binding in bindings {
                split(task, GoalPart { formula: body, binding, goal: whole.goal.clone() }, parts);
            }
        }
        _ => parts.push(whole),
    }
}

/// Nothing if they are more than `most`.
fn instances(task: &Lifted, variables: &[Variable], binding: &[Object], most: usize) -> Option<Vec<Vec<Object>>> {
    let mut all = vec![binding.to_vec()];
    for &variable in variables {
        let objects = &task.types[task.goal().variables.types[variable]].members;
        if all.len() * objects.count_ones(..) > most {
            return None;
        }
        let with = |binding: &Vec<Object>, object: usize| {
            let mut binding = binding.clone();
            binding[variable] = object as Object;
            binding
        };
        all = all.iter().flat_map(|binding| objects.ones().map(move |object| with(binding, object))).collect();
    }
    Some(all)
}
