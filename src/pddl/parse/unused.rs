//! Dropping quantified variables that nothing names. Each would multiply the work of grounding by its number of objects.

use crate::pddl::lifted::{Formula, Lifted, Literal, Term, Type, Variables};

pub(super) fn drop_unused_variables(task: &mut Lifted) {
    for action in &mut task.actions {
        let mut needed = Needed::new(&action.variables, &task.types);
        needed.prune(&mut action.precondition);
        for effect in &mut action.effects {
            needed.prune(&mut effect.condition);
            effect.literals.iter().for_each(|literal| needed.mark(literal));
            effect.variables.retain(|&variable| needed.0[variable]);
        }
    }
    for rule in &mut task.rules {
        Needed::new(&rule.variables, &task.types).prune(&mut rule.body);
    }
    if let Some(goal) = &mut task.goal {
        Needed::new(&goal.variables, &task.types).prune(&mut goal.formula);
    }
}

/// For each variable, whether it must stay.
struct Needed(Vec<bool>);

impl Needed {
    /// A type without objects settles its quantifier, whether the variable is named or not.
    fn new(variables: &Variables, types: &[Type]) -> Self {
        Self(variables.types.iter().map(|&kind| types[kind].members.is_clear()).collect())
    }

    fn mark(&mut self, literal: &Literal) {
        for term in &literal.terms {
            if let Term::Variable(variable) = *term {
                self.0[variable] = true;
            }
        }
    }

    fn prune(&mut self, formula: &mut Formula) {
        match formula {
            Formula::Literal(literal) => self.mark(literal),
            Formula::And(parts) | Formula::Or(parts) => parts.iter_mut().for_each(|part| self.prune(part)),
            Formula::Exists(variables, body) | Formula::Forall(variables, body) => {
                self.prune(body);
                variables.retain(|&variable| self.0[variable]);
                if variables.is_empty() {
                    *formula = std::mem::replace(body, Formula::And(Vec::new()));
                }
            }
        }
    }
}
