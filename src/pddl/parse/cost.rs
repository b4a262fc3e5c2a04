//! Action costs: the metric, the effects that add to it, and the values of the functions that they read.

use super::declarations::Parser;
use super::expression::Expression;
use super::formula::Scope;
use super::unsupported::feature_of;
use crate::pddl::lifted::{Cost, Effect, Formula, Literal, Number};
use crate::pddl::source::suggestion;
use crate::run::Result;
use crate::task::sorted_set;

/// The name in `f` or `(f)`.
fn plain_function<'n>(node: &'n Expression) -> Option<&'n str> {
    node.word().or_else(|| node.form().filter(|(_, arguments)| arguments.is_empty()).map(|(name, _)| name))
}

impl<'a> Parser<'a> {
    /// The function may have any name, as long as actions only add to it.
    pub(super) fn metric(&mut self, node: &Expression<'a>, items: &[Expression<'a>]) -> Result<()> {
        let minimised = match items {
            [direction, function] if direction.word() == Some("minimize") => plain_function(function),
            _ => None,
        };
        match minimised {
            Some("total-time") => self.sources.warn(node.head_place(), "'total-time' is read as the number of actions"),
            Some(name) if name == self.total_cost || self.functions.contains_key(name) => {
                (self.total_cost, self.task.has_metric) = (name.to_owned(), true);
            }
            _ => {
                let fault = "a metric other than '(:metric minimize (total-cost))' is not supported";
                return Err(self.sources.error(node.head_place(), fault));
            }
        }
        Ok(())
    }

    fn is_total_cost(&self, node: &Expression) -> bool {
        plain_function(node) == Some(&self.total_cost)
    }

    /// `(increase (total-cost) AMOUNT)`
    pub(super) fn cost(&mut self, node: &Expression<'a>, is_unconditional: bool, scope: &Scope) -> Result<Cost<'a>> {
        let [target, amount] = self.operands(node)?;
        if !self.is_total_cost(target) {
            let fault = format!(
                "'increase' of {} belongs to numeric fluents, which ftsat does not support; only ({}) may grow",
                target.described(),
                self.total_cost
            );
            return Err(self.sources.error(target.head_place(), fault));
        }
        if !is_unconditional && self.task.has_metric {
            let fault = "a cost within 'when' or 'forall' is a conditional cost, which ftsat does not support";
            return Err(self.sources.error(node.head_place(), fault));
        }
        self.amount(amount, scope)
    }

    /// Without a metric a conditional cost counts for nothing, but an action that would read no value cannot be applied.
    pub(super) fn has_value_where(&mut self, effect: &Effect, cost: &Cost, scope: &mut Scope) -> Vec<Formula> {
        match cost {
            Cost::Constant(_) => Vec::new(),
            Cost::Sum(parts) | Cost::Product(parts) => {
                parts.iter().flat_map(|part| self.has_value_where(effect, part, scope)).collect()
            }
            Cost::Function { function, terms, .. } => {
                if !self.has_value.contains_key(function) {
                    let name = format!("has-value@{}", self.task.functions[*function]);
                    let predicate = self.declare_predicate(&name, terms.len());
                    self.has_value.insert(*function, predicate);
                }
                let literal = Literal { predicate: self.has_value[function], terms: terms.clone(), is_positive: true };
                let body =
                    Formula::Or(vec![effect.condition.negated(&mut scope.variables, &[]), Formula::Literal(literal)]);
                vec![Formula::Forall(effect.variables.clone(), body.into())]
            }
        }
    }

    /// Once the initial state is read.
    pub(super) fn note_which_functions_have_values(&mut self) {
        let facts = self
            .task
            .values
            .keys()
            .filter_map(|(function, objects)| Some((*self.has_value.get(function)?, objects.clone())));
        self.task.init.extend(sorted_set(facts));
    }

    fn amount(&mut self, node: &Expression<'a>, scope: &Scope) -> Result<Cost<'a>> {
        if node.word().is_some_and(|word| !word.starts_with(char::is_alphabetic)) {
            return self.number(node, self.task.has_metric).map(Cost::Constant);
        }
        if self.is_total_cost(node) {
            let fault = "a cost that depends on the total belongs to numeric fluents, which ftsat does not support";
            return Err(self.sources.error(node.head_place(), fault));
        }
        let (name, arguments) = node.word().map_or_else(|| self.form(node, "a function"), |name| Ok((name, &[])))?;
        if let "+" | "*" = name {
            let parts = arguments.iter().map(|part| self.amount(part, scope)).collect::<Result<_>>()?;
            return Ok(if name == "+" { Cost::Sum(parts) } else { Cost::Product(parts) });
        }
        let (function, arity) = self.function(node.head_place(), name, arguments.len())?;
        self.cost_functions.insert(function);
        Ok(Cost::Function { function, terms: self.terms(node, arity, scope)?, place: node.head_place() })
    }

    /// With its arity. An undeclared function is taken for a new one, unless it looks like a typo.
    fn function(&mut self, place: &str, name: &str, arity: usize) -> Result<(usize, usize)> {
        if let Some(&known) = self.functions.get(name) {
            return Ok(known);
        }
        let declared = self.task.functions[..self.declared_functions].iter().map(String::as_str);
        if feature_of(name).is_some() || !suggestion(name, declared.clone()).is_empty() {
            return Err(self.unknown(place, "undeclared function", declared));
        }
        self.sources.warn(place, format_args!("the function '{name}' is missing in ':functions'"));
        Ok((self.declare_function(name, arity), arity))
    }

    /// `(= (f a b) NUMBER)` in the initial state.
    pub(super) fn initial_value(&mut self, node: &Expression<'a>) -> Result<()> {
        let [term, value] = self.operands(node)?;
        if self.is_total_cost(term) {
            self.number(value, false)?;
            if value.place.parse() != Ok(0.0) {
                self.sources.warn(value.place, "a plan costs what its actions do, so this initial cost is not counted");
            }
            return Ok(());
        }
        let (name, arguments) = term.word().map_or_else(|| self.form(term, "a function"), |name| Ok((name, &[])))?;
        let (function, arity) = self.function(term.head_place(), name, arguments.len())?;
        let number = self.number(value, self.task.has_metric && self.cost_functions.contains(&function))?;
        let is_unknown = |argument: &&Expression| argument.word().is_some_and(|name| !self.objects.contains_key(name));
        if let Some(unknown) = arguments.iter().find(is_unknown) {
            self.sources
                .warn(unknown.place, format_args!("there is no object '{}', so this value is ignored", unknown.place));
            return Ok(());
        }
        let objects = self.terms(term, arity, &Scope::default())?.iter().map(|term| term.value(&[])).collect();
        match self.task.values.insert((function, objects), number) {
            Some((earlier, _)) if earlier != number.0 => Err(self
                .sources
                .error(value.place, format_args!("{} has the value {earlier} already", term.described()))),
            _ => Ok(()),
        }
    }

    /// A cost is a whole number from 0, which may be written as `2.0`. Any other number is never read, and counts as 0.
    fn number(&self, node: &Expression<'a>, is_a_cost: bool) -> Result<Number<'a>> {
        let word = self.word(node, "a number")?;
        let (whole, fraction) = word.split_once('.').unwrap_or((word, ""));
        let is_whole = !whole.is_empty()
            && whole.bytes().all(|byte| byte.is_ascii_digit())
            && fraction.bytes().all(|byte| byte == b'0');
        if is_whole {
            Ok((whole.parse().unwrap_or(u64::MAX), node.place))
        } else if !is_a_cost && word.parse::<f64>().is_ok() {
            Ok((0, node.place))
        } else {
            Err(self.expected("a whole number from 0, as negative and fractional costs are not supported", node))
        }
    }
}
