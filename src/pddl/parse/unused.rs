//! Dropping quantified variables that nothing names. Each would multiply the work of grounding by its number of objects.

use crate::pddl::lifted::{Effect, Formula, Lifted, Literal, Term, Type, Variable, Variables};

pub(super) fn drop_unused_variables(task: &mut Lifted) {
    for action in &mut task.actions {
        Needed::new(&action.variables, &task.types).prune(&mut action.precondition);
        action.effects = std::mem::take(&mut action.effects).into_iter().flat_map(split).collect();
        let mut needed = Needed::new(&action.variables, &task.types);
        for effect in &mut action.effects {
            effect.variables.iter().for_each(|&variable| needed.is_named[variable] = false);
            needed.prune(&mut effect.condition);
            effect.literals.iter().for_each(|literal| needed.mark(literal));
            // An update counts once for each value.
            effect.variables.retain(|&variable| needed.is_needed(variable) || !effect.updates.is_empty());
        }
    }
    for rule in &mut task.rules {
        Needed::new(&rule.variables, &task.types).prune(&mut rule.body);
    }
    task.trajectory.for_each_condition(|condition, declared| Needed::new(declared, &task.types).prune(condition));
    if let Some(goal) = &mut task.goal {
        Needed::new(&goal.variables, &task.types).prune(&mut goal.formula);
    }
}

/// An effect for each literal of a `forall`, since each may name other variables. Where a condition picks from the
/// objects of one variable, that would only repeat the work. The updates are an effect of their own.
fn split(mut effect: Effect) -> Vec<Effect> {
    let (literals, updates) = (std::mem::take(&mut effect.literals), std::mem::take(&mut effect.updates));
    let stay_together = effect.variables.len() <= usize::from(effect.is_conditional());
    let runs = literals.chunk_by(|_, _| stay_together).map(|run| Effect { literals: run.to_vec(), ..effect.clone() });
    runs.chain((!updates.is_empty()).then(|| Effect { updates, ..effect.clone() })).collect()
}

struct Needed<'a> {
    variables: &'a Variables,
    types: &'a [Type],
    is_named: Vec<bool>,
}

impl<'a> Needed<'a> {
    fn new(variables: &'a Variables, types: &'a [Type]) -> Self {
        Self { variables, types, is_named: vec![false; variables.types.len()] }
    }

    /// A type without objects settles its quantifier, whether the variable is named or not.
    fn is_needed(&self, variable: Variable) -> bool {
        self.is_named[variable] || self.types[self.variables.types[variable]].members.is_clear()
    }

    fn mark(&mut self, literal: &Literal) {
        for term in &literal.terms {
            if let Term::Variable(variable) = *term {
                self.is_named[variable] = true;
            }
        }
    }

    fn prune(&mut self, formula: &mut Formula) {
        match formula {
            Formula::Literal(literal) => self.mark(literal),
            Formula::Comparison(comparison) => comparison.variables().for_each(|own| self.is_named[own] = true),
            Formula::And(parts) | Formula::Or(parts) => parts.iter_mut().for_each(|part| self.prune(part)),
            Formula::Exists(variables, body) | Formula::Forall(variables, body) => {
                self.prune(body);
                variables.retain(|&variable| self.is_needed(variable));
                if variables.is_empty() {
                    *formula = std::mem::replace(body, Formula::And(Vec::new()));
                }
            }
        }
    }
}
