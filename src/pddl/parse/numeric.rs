//! Arithmetic, and where it stands: in comparisons, updates, the initial state and the metric.

use super::declarations::{Parser, Part};
use super::expression::{Expression, is_dash};
use super::formula::Scope;
use super::unsupported::feature_of;
use crate::pddl::arithmetic::{
    Arithmetic, COMPARATORS, Comparison, FunctionId, FunctionTerm, Metric, OPERATORS, Operator, TOTAL_COST, TOTAL_TIME,
    Update,
};
use crate::pddl::source::suggestion;
use crate::run::{MAX_DIGITS, MetricValue, Number, Result, read_number};

pub(super) const UPDATES: [&str; 5] = ["increase", "decrease", "assign", "scale-up", "scale-down"];

fn starts_like_a_number(word: &str) -> bool {
    word.trim_start_matches(|letter| is_dash(letter) || "+.".contains(letter))
        .starts_with(|own: char| own.is_ascii_digit())
}

impl<'a> Parser<'a> {
    /// Nothing for any other condition. With `is_positive` false, its negation.
    pub(super) fn comparison(
        &mut self,
        node: &Expression<'a>,
        is_positive: bool,
        scope: &mut Scope,
    ) -> Result<Option<Comparison>> {
        let (word, arguments) = self.form(node, "a condition")?;
        let is_numeric = match word {
            "=" => arguments.iter().any(|argument| self.is_numeric(argument)),
            _ => !self.predicates.contains_key(word),
        };
        let Some(&(_, comparator)) = COMPARATORS.iter().find(|(own, _)| *own == word && is_numeric) else {
            return Ok(None);
        };
        let [left, right] = self.operands(node)?;
        let (left, right) = (self.arithmetic(left, scope)?, self.arithmetic(right, scope)?);
        let comparator = if is_positive { comparator } else { comparator.negated() };
        Ok(Some(Comparison::new(left, comparator, right)))
    }

    /// As opposed to an object.
    fn is_numeric(&self, node: &Expression) -> bool {
        match node.word() {
            Some(word) => {
                !self.objects.contains_key(word) && (starts_like_a_number(word) || self.functions.contains_key(word))
            }
            None => self.object_fluent(node).is_none(),
        }
    }

    /// `(increase TARGET AMOUNT)`, or the like.
    pub(super) fn update(&mut self, node: &Expression<'a>, word: &str, scope: &mut Scope) -> Result<Update> {
        let [target, amount] = self.operands(node)?;
        let (target, amount) = (self.function_term(target, scope)?, self.arithmetic(amount, scope)?);
        self.task.functions[target.function].changes = true;
        let old = Arithmetic::Function(target.clone());
        let (is_increase, amount) = match word {
            "increase" => (true, amount),
            "decrease" => (true, Arithmetic::Operation(Operator::Subtract, vec![amount])),
            "scale-up" => (false, Arithmetic::Operation(Operator::Multiply, vec![old, amount])),
            "scale-down" => (false, Arithmetic::Operation(Operator::Divide, vec![old, amount])),
            _ => (false, amount),
        };
        Ok(Update { target, is_increase, amount })
    }

    pub(super) fn arithmetic(&mut self, node: &Expression<'a>, scope: &mut Scope) -> Result<Arithmetic> {
        self.sources.monitor.spend(8)?;
        if node.word().is_some_and(starts_like_a_number) {
            return self.number(node).map(Arithmetic::Number);
        }
        if matches!(node.form(), Some(("is-violated", _))) {
            return self.violation_count(node);
        }
        let operation =
            node.form().and_then(|(word, rest)| Some((OPERATORS.iter().find(|own| own.0 == word)?.1, rest)));
        let Some((operator, operands)) = operation else {
            return self.function_term(node, scope).map(Arithmetic::Function);
        };
        if operands.is_empty() || (operator == Operator::Divide && operands.len() != 2) {
            return Err(self.wrong_count(node, 2, operands.len()));
        }
        let operands = operands.iter().map(|operand| self.arithmetic(operand, scope)).collect::<Result<_>>()?;
        Ok(Arithmetic::Operation(operator, operands))
    }

    fn function_term(&mut self, node: &Expression<'a>, scope: &mut Scope) -> Result<FunctionTerm> {
        let function = self.function(node)?;
        Ok(FunctionTerm { function, terms: self.terms(node, self.task.functions[function].arity, scope)? })
    }

    /// Of `(f a b)`, or of `f` alone. An undeclared one is taken for a new one, unless it looks like a typo.
    fn function(&mut self, node: &Expression<'a>) -> Result<FunctionId> {
        let (name, arguments) = node.word().map_or_else(|| self.form(node, "a function"), |name| Ok((name, &[])))?;
        if let Some(&known) = self.functions.get(name) {
            return Ok(known);
        }
        let place = node.head_place();
        let is_an_object =
            self.object_fluents.contains_key(name) || (node.word().is_some() && self.objects.contains_key(name));
        if is_an_object || (name.starts_with('?') && feature_of(name).is_none()) {
            return Err(self.expected("a number or a numeric function", node));
        }
        if name != TOTAL_COST && name != TOTAL_TIME {
            let declared = self.task.functions[..self.declared_functions].iter().map(|own| own.name.as_str());
            if feature_of(name).is_some() || !suggestion(name, declared.clone()).is_empty() {
                return Err(self.unknown(place, "undeclared function", declared));
            }
            self.sources.warn(place, format_args!("the function '{name}' is missing in ':functions'"));
        }
        Ok(self.declare_function(name, arguments.len()))
    }

    pub(super) fn number(&self, node: &Expression) -> Result<Number> {
        let what = format_args!("a number such as -4.50, with at most {MAX_DIGITS} digits");
        let word = node.word().and_then(|word| read_number(word).or_else(|| read_number(&word.replace(is_dash, "-"))));
        word.ok_or_else(|| self.expected(&what.to_string(), node))
    }

    /// `(= (f a b) NUMBER)` in the initial state. A third may be written `(/ 1 3)`.
    pub(super) fn initial_value(&mut self, node: &Expression<'a>) -> Result<()> {
        let [term, value] = self.operands(node)?;
        let (function, amount) = (self.function(term)?, self.arithmetic(value, &mut Scope::default())?);
        let divides_by_zero = amount.divisors().any(|divisor| divisor.value(&[], &|_| None) == Ok(Number::ZERO));
        let number = amount.value(&[], &|_| None).ok().filter(|_| !divides_by_zero);
        let number = number.ok_or_else(|| self.expected("a number", value))?;
        let mut arguments = term.form().into_iter().flat_map(|(_, arguments)| arguments);
        if let Some(unknown) = arguments.find(|own| own.word().is_some_and(|name| !self.objects.contains_key(name))) {
            let fault = format!("there is no object '{}', so this value is ignored", unknown.place);
            self.sources.warn(unknown.place, fault);
            return Ok(());
        }
        if self.task.functions[function].name == TOTAL_COST {
            self.initial_cost_place = Some(value.place);
        }
        let ground = self.function_term(term, &mut Scope::default())?.ground(&[]);
        match self.task.values.insert(ground, number.clone()) {
            Some(earlier) if earlier != number => {
                let fault = format!("{} has the value {} already", term.described(), MetricValue::new(&earlier));
                Err(self.sources.error(value.place, fault))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn metric(&mut self, node: &Expression<'a>) -> Result<Metric<'a>> {
        self.part = Part::Metric;
        let [direction, expression] = self.operands(node)?;
        let maximises = match direction.word() {
            Some("minimize") => false,
            Some("maximize") => true,
            _ => return Err(self.expected("'minimize' or 'maximize'", direction)),
        };
        let expression = self.arithmetic(expression, &mut Scope::default())?;
        Ok(Metric { place: node.head_place(), maximises, expression, sum_of_costs: None })
    }
}
