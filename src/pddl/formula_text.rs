//! A formula as PDDL, for messages.

use super::lifted::{Formula, Lifted, Object, Term, UNBOUND, Variable, Variables};

impl Lifted<'_> {
    /// A variable that `binding` has a value for shows as that.
    pub fn formula_text(&self, formula: &Formula, declared: &Variables, binding: &[Object]) -> String {
        let list = |word: &str, items: Vec<String>| {
            items.iter().fold(format!("({word}"), |text, item| text + " " + item) + ")"
        };
        let all = |parts: &[Formula]| parts.iter().map(|part| self.formula_text(part, declared, binding)).collect();
        let quantified = |word: &str, variables: &[Variable], body: &Formula| {
            let typed: Vec<_> = variables
                .iter()
                .map(|&each| format!("{} - {}", declared.names[each], self.types[declared.types[each]].name))
                .collect();
            list(word, vec![format!("({})", typed.join(" ")), self.formula_text(body, declared, binding)])
        };
        match formula {
            Formula::Literal(literal) => {
                let name = |&term: &Term| match term {
                    Term::Variable(variable) if binding[variable] == UNBOUND => declared.names[variable].clone(),
                    _ => self.objects[term.value(binding) as usize].clone(),
                };
                let atom = list(&self.predicates[literal.predicate].name, literal.terms.iter().map(name).collect());
                if literal.is_positive { atom } else { list("not", vec![atom]) }
            }
            Formula::And(parts) => list("and", all(parts)),
            Formula::Or(parts) => list("or", all(parts)),
            Formula::Exists(variables, body) => quantified("exists", variables, body),
            Formula::Forall(variables, body) => quantified("forall", variables, body),
        }
    }
}
