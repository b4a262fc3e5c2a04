//! The goal as a list of parts that must all hold: the members of an `and`, and the instances of a `forall`.

use super::lifted::{Formula, Lifted, Object, Variable};

/// A `forall` that would take the goal beyond this many parts stays one part.
const MAX_PARTS: usize = 10_000;

pub(super) struct GoalPart<'a> {
    pub formula: &'a Formula,
    /// Of the goal's variables.
    pub binding: Vec<Object>,
    pub is_an_instance: bool,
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

pub(super) fn goal_parts<'a>(task: &'a Lifted) -> Vec<GoalPart<'a>> {
    let (goal, mut parts) = (task.goal(), Vec::new());
    split(
        task,
        GoalPart { formula: &goal.formula, binding: goal.variables.unbound(), is_an_instance: false },
        &mut parts,
    );
    parts
}

fn split<'a>(task: &Lifted, whole: GoalPart<'a>, parts: &mut Vec<GoalPart<'a>>) {
    match whole.formula {
        Formula::And(members) => {
            for formula in members {
                split(task, GoalPart { formula, binding: whole.binding.clone(), ..whole }, parts);
            }
        }
        Formula::Forall(variables, body) => {
            let Some(bindings) = instances(task, variables, &whole.binding, MAX_PARTS.saturating_sub(parts.len()))
            else {
                return parts.push(whole);
            };
            for binding in bindings {
                split(task, GoalPart { formula: body, binding, is_an_instance: true }, parts);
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
