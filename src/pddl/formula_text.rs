//! A formula as PDDL, for messages.

use super::arithmetic::{
    Arithmetic, COMPARATORS, Comparator, Comparison, DURATION, GroundFunction, OPERATORS, Operator,
};
use super::lifted::{Formula, Lifted, Object, Term, UNBOUND, Variable, Variables};
use crate::run::{MetricValue, Number};

impl Lifted<'_> {
    /// A variable that `binding` has a value for shows as that.
    pub fn formula_text(&self, formula: &Formula, declared: &Variables, binding: &[Object]) -> String {
        Writer { task: self, declared, binding }.formula(formula)
    }

    pub fn comparison_text(&self, comparison: &Comparison, declared: &Variables, binding: &[Object]) -> String {
        Writer { task: self, declared, binding }.comparison(comparison)
    }

    /// As `:init` would have it.
    pub fn value_text(&self, ground: &GroundFunction, value: &Number) -> String {
        format!("(= {} {})", self.function_text(ground), MetricValue::new(value))
    }

    pub fn arithmetic_text(&self, arithmetic: &Arithmetic, declared: &Variables, binding: &[Object]) -> String {
        Writer { task: self, declared, binding }.arithmetic(arithmetic)
    }
}

struct Writer<'a> {
    task: &'a Lifted<'a>,
    declared: &'a Variables,
    binding: &'a [Object],
}

fn list(word: &str, items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().fold(format!("({word}"), |text, item| text + " " + &item) + ")"
}

fn word_for<T: PartialEq>(words: &[(&'static str, T)], meant: T) -> &'static str {
    words.iter().find(|(_, own)| *own == meant).expect("it has a word").0
}

impl Writer<'_> {
    fn formula(&self, formula: &Formula) -> String {
        match formula {
            Formula::Literal(literal) => {
                let atom = self.applied(&self.task.predicates[literal.predicate].name, &literal.terms);
                if literal.is_positive { atom } else { list("not", [atom]) }
            }
            Formula::Comparison(comparison) => self.comparison(comparison),
            Formula::And(parts) => list("and", parts.iter().map(|part| self.formula(part))),
            Formula::Or(parts) => list("or", parts.iter().map(|part| self.formula(part))),
            Formula::Exists(variables, body) => self.quantified("exists", variables, body),
            Formula::Forall(variables, body) => self.quantified("forall", variables, body),
        }
    }

    fn quantified(&self, word: &str, variables: &[Variable], body: &Formula) -> String {
        let Self { task, declared, .. } = self;
        let typed = |&each: &Variable| format!("{} - {}", declared.names[each], task.types[declared.types[each]].name);
        list(word, [format!("({})", Vec::from_iter(variables.iter().map(typed)).join(" ")), self.formula(body)])
    }

    fn applied(&self, name: &str, terms: &[Term]) -> String {
        let text = |&term: &Term| match term {
            Term::Variable(variable) if self.binding[variable] == UNBOUND => self.declared.names[variable].clone(),
            _ => self.task.objects[term.value(self.binding) as usize].clone(),
        };
        list(name, terms.iter().map(text))
    }

    fn comparison(&self, Comparison { comparator, sides, guards_a_division }: &Comparison) -> String {
        let [left, right] = sides.each_ref().map(|side| self.arithmetic(side));
        match comparator {
            Comparator::Unequal if *guards_a_division => list("no-division-by-zero", [left]),
            Comparator::Unequal => list("not", [list("=", [left, right])]),
            _ => list(word_for(&COMPARATORS, *comparator), [left, right]),
        }
    }

    fn arithmetic(&self, arithmetic: &Arithmetic) -> String {
        match arithmetic {
            Arithmetic::Number(number) => MetricValue::new(number).to_string(),
            Arithmetic::Function(term) if self.task.functions[term.function].name == DURATION => DURATION.into(),
            Arithmetic::Function(term) => self.applied(&self.task.functions[term.function].name, &term.terms),
            Arithmetic::Operation(Operator::RoundUp, exact) => self.arithmetic(&exact[0]),
            Arithmetic::Operation(operator, operands) => {
                list(word_for(&OPERATORS, *operator), operands.iter().map(|operand| self.arithmetic(operand)))
            }
        }
    }
}
