//! An action cannot be applied where it would read a function that has no value, or divide by zero. Guards say that in
//! ordinary conditions, so that no later stage has to know.
//!
//! As in VAL, `and` and `or` are read from left to right, and only until they are settled. A quantifier reads all its instances.

use crate::pddl::arithmetic::{Arithmetic, Comparator, Comparison, FunctionTerm, TOTAL_TIME};
use crate::pddl::lifted::{Action, Effect, Formula, Lifted, Literal, Object, Role, Term, Variables};
use crate::pddl::written::Written;
use crate::run::Number;
use crate::task::sorted_set;

pub(super) fn add_guards(task: &mut Lifted) {
    let mut with_a_value = vec![Vec::new(); task.functions.len()];
    task.values.keys().for_each(|(function, arguments)| with_a_value[*function].push(arguments.clone()));
    let (mut actions, mut rules) = (std::mem::take(&mut task.actions), std::mem::take(&mut task.rules));
    let mut goal = task.goal.take().expect("a problem without a goal is refused");
    let mut trajectory = std::mem::take(&mut task.trajectory);
    let mut guards = Guards { task, with_a_value };
    trajectory.for_each_condition(|condition, declared| guards.guard(condition, declared));
    actions.iter_mut().for_each(|action| guards.guard_action(action));
    rules.iter_mut().for_each(|rule| guards.guard(&mut rule.body, &mut rule.variables));
    guards.guard(&mut goal.formula, &mut goal.variables);
    let Guards { task, with_a_value } = guards;
    // No state tells the makespan.
    let makespan = task.function_named(TOTAL_TIME).filter(|_| task.timed.is_some());
    let is_of_the_state = |guard: &Formula| {
        guard.comparisons().iter().flat_map(|own| own.function_terms()).all(|term| Some(term.function) != makespan)
    };
    for guard in task.metric.iter().flat_map(|metric| division_guards(&metric.expression)).filter(is_of_the_state) {
        goal.add_member(Written::Word(task.formula_text(&guard, &goal.variables, &[])), guard);
    }
    for (function, arguments) in task.functions.iter().zip(with_a_value) {
        let Some(predicate) = function.has_value else { continue };
        task.init.extend(sorted_set(arguments).into_iter().map(|arguments| (predicate, arguments)));
    }
    for Effect { literals, updates, .. } in actions.iter_mut().flat_map(|action| &mut action.effects) {
        for FunctionTerm { function, terms } in updates.iter().filter(|own| !own.is_increase).map(|own| &own.target) {
            let Some(predicate) = task.functions[*function].has_value else { continue };
            task.predicates[predicate].role = Role::Fluent;
            literals.push(Literal { predicate, terms: terms.clone(), is_positive: true });
        }
    }
    (task.actions, task.rules, task.goal, task.trajectory) = (actions, rules, Some(goal), trajectory);
}

fn division_guards(arithmetic: &Arithmetic) -> impl Iterator<Item = Formula> {
    let may_be_zero = |divisor: &&Arithmetic| !matches!(divisor, Arithmetic::Number(number) if !number.is_zero());
    arithmetic.divisors().filter(may_be_zero).map(|divisor| {
        let sides = [divisor.clone(), Arithmetic::Number(Number::ZERO)];
        Formula::Comparison(Comparison { comparator: Comparator::Unequal, sides, guards_a_division: true }.into())
    })
}

struct Guards<'t, 'a> {
    task: &'t mut Lifted<'a>,
    /// For each function, the arguments with which it has one at the start.
    with_a_value: Vec<Vec<Vec<Object>>>,
}

impl Guards<'_, '_> {
    fn guard_action(&mut self, action: &mut Action) {
        let Action { precondition, effects, variables: declared, .. } = action;
        self.guard(precondition, declared);
        let required = effects.iter().flat_map(|effect| self.for_effect(effect, declared)).collect();
        action.require(required);
    }

    fn for_effect(&mut self, effect: &Effect, declared: &mut Variables) -> Vec<Formula> {
        let mut for_updates = Vec::new();
        for update in &effect.updates {
            let old = update.is_increase.then_some(&update.target);
            for term in update.amount.function_terms().chain(old) {
                // The translation drops an action with a constant amount that is missing, and warns of it.
                if !effect.is_plain() || self.task.functions[term.function].changes {
                    for_updates.extend(self.has_value(term, declared));
                }
            }
            for_updates.extend(division_guards(&update.amount));
        }
        if effect.is_plain() {
            return for_updates;
        }
        let mut guards = self.for_reading(&effect.condition, declared);
        if !for_updates.is_empty() {
            guards.push(Formula::Or(vec![effect.condition.negated(declared, &[]), Formula::And(for_updates)]));
        }
        guards
            .into_iter()
            .map(|guard| Formula::Forall(effect.variables.clone(), guard.into()).copied(declared))
            .collect()
    }

    /// For a formula that has to hold. So do all members of its `and`, and their order does not matter.
    fn guard(&mut self, formula: &mut Formula, declared: &mut Variables) {
        match formula {
            Formula::And(parts) => parts.iter_mut().for_each(|part| self.guard(part, declared)),
            Formula::Forall(_, body) => self.guard(body, declared),
            _ => {
                let guards = self.for_reading(formula, declared);
                if !guards.is_empty() {
                    *formula = Formula::And(vec![Formula::And(guards).copied(declared), formula.clone()]);
                }
            }
        }
    }

    /// All hold where `formula` can be read. They share the variables of its quantifiers.
    fn for_reading(&mut self, formula: &Formula, declared: &mut Variables) -> Vec<Formula> {
        match formula {
            Formula::Literal(_) => Vec::new(),
            Formula::Comparison(comparison) => {
                let values = comparison.function_terms().filter_map(|term| self.has_value(term, declared));
                values.chain(comparison.sides.iter().flat_map(division_guards)).collect()
            }
            Formula::And(parts) | Formula::Or(parts) => {
                let (mut guards, is_and) = (Vec::new(), matches!(formula, Formula::And(_)));
                for (position, part) in parts.iter().enumerate() {
                    let own = self.for_reading(part, declared);
                    if position == 0 || own.is_empty() {
                        guards.extend(own);
                        continue;
                    }
                    let settles =
                        |before: &Formula| if is_and { before.negated(declared, &[]) } else { before.clone() };
                    guards
                        .push(Formula::Or(parts[..position].iter().map(settles).chain([Formula::And(own)]).collect()));
                }
                guards
            }
            Formula::Exists(variables, body) | Formula::Forall(variables, body) => {
                let guards = self.for_reading(body, declared).into_iter();
                guards.map(|guard| Formula::Forall(variables.clone(), guard.into())).collect()
            }
        }
    }

    /// Nothing if it has one for all values of its variables.
    fn has_value(&mut self, term: &FunctionTerm, declared: &Variables) -> Option<Formula> {
        if self.always_has_value(term, declared) {
            return None;
        }
        let function = self.task.functions[term.function].clone();
        let name = format!("{}-has-a-value", function.name);
        let predicate = function.has_value.unwrap_or_else(|| self.task.add_predicate(name, function.arity));
        self.task.functions[term.function].has_value = Some(predicate);
        Some(Formula::Literal(Literal { predicate, terms: term.terms.clone(), is_positive: true }))
    }

    fn always_has_value(&self, term: &FunctionTerm, declared: &Variables) -> bool {
        if term.variables().next().is_none() {
            return self.task.values.contains_key(&term.ground(&[]));
        }
        let members = |variable: usize| &self.task.types[declared.types[variable]].members;
        let fits = |(&term, &object): (&Term, &Object)| match term {
            Term::Variable(variable) => members(variable).contains(object as usize),
            Term::Object(own) => own == object,
        };
        let given =
            self.with_a_value[term.function].iter().filter(|arguments| term.terms.iter().zip(*arguments).all(fits));
        given.count() == term.variables().map(|own| members(own).count_ones(..)).fold(1, usize::saturating_mul)
    }
}
