//! The sections of a domain.

use super::declarations::Parser;
use super::formula::Scope;
use super::syntax::Node;
use crate::error::Result;
use crate::pddl::lifted::{EQUALS, Literal, PredicateId, Role, Rule, Term};
use rustc_hash::FxHashSet;

const SECTIONS: [&str; 7] =
    [":requirements", ":types", ":constants", ":predicates", ":functions", ":derived", ":action"];

impl<'a> Parser<'a> {
    pub(super) fn domain(&mut self, sections: &[Node<'a>]) -> Result<()> {
        let [requirements, types, constants, predicates, functions, rules, actions] =
            self.sections(sections, SECTIONS, 5)?;
        requirements.iter().try_for_each(|(_, items)| self.check_requirements(items))?;
        types.iter().try_for_each(|(_, items)| self.declare_types(items))?;
        constants.iter().try_for_each(|(_, items)| self.declare_objects(items))?;
        for node in predicates.iter().flat_map(|(_, items)| *items) {
            let (name, arity) = self.signature(node, "a predicate such as '(at ?x)'")?;
            if self.predicates.contains_key(name) {
                self.sources.warn(node.head_place(), format_args!("the predicate '{name}' is declared twice"));
            }
            if name != "=" {
                self.declare_predicate(name, arity);
            }
        }
        functions.iter().try_for_each(|(_, items)| self.declare_functions(items))?;
        // A rule may use a predicate whose own rules come later.
        let heads: Vec<_> = rules.iter().map(|(node, _)| self.declare_derived(node)).collect::<Result<_>>()?;
        for ((node, _), head) in rules.iter().zip(heads) {
            let rule = self.rule(node, head)?;
            self.task.rules.push(rule);
        }
        let mut names = FxHashSet::default();
        for (node, items) in actions {
            let action = self.action(node, items)?;
            if !names.insert(action.name.clone()) {
                self.sources.warn(action.place, format_args!("there are two actions '{}'", action.name));
            }
            self.task.actions.push(action);
        }
        Ok(())
    }

    /// The name and the arity. As in Fast Downward, the types here restrict nothing, so an unknown one is only a warning.
    fn signature<'n>(&mut self, node: &'n Node<'a>, what: &str) -> Result<(&'n str, usize)> {
        let (name, parameters) = self.form(node, what)?;
        let parameters = self.typed_list(parameters)?;
        for &(parameter, kind) in &parameters {
            if !parameter.word().is_some_and(|word| word.starts_with('?')) {
                return Err(self.expected("a variable, which starts with '?'", parameter));
            }
            if let (Err(_), Some(kind)) = (self.type_of(kind), kind) {
                self.sources.warn(kind.place, format_args!("undeclared type {}", kind.described()));
            }
        }
        Ok((name, parameters.len()))
    }

    fn declare_functions(&mut self, items: &[Node<'a>]) -> Result<()> {
        for (node, kind) in self.typed_list(items)? {
            let (name, arity) = self.signature(node, "a function such as '(total-cost)'")?;
            if let Some(kind) = kind.filter(|kind| kind.word() != Some("number")) {
                let message = format!(
                    "a function of type {} belongs to object fluents, which ftsat does not support",
                    kind.described()
                );
                return Err(self.sources.error(kind.place, message));
            }
            self.functions.insert(name.to_owned(), (self.task.functions.len(), arity));
            self.task.functions.push(name.to_owned());
        }
        Ok(())
    }

    fn declare_derived(&mut self, node: &Node<'a>) -> Result<PredicateId> {
        let [head, _] = self.operands(node)?;
        let (name, arity) = self.signature(head, "a predicate such as '(above ?x ?y)'")?;
        let known = self.predicates.iter().filter(|&(_, &predicate)| predicate != EQUALS);
        let Some(&predicate) = self.predicates.get(name).filter(|&&predicate| predicate != EQUALS) else {
            return Err(self.sources.unknown(
                head.head_place(),
                "undeclared predicate",
                known.map(|(name, _)| name.as_str()),
            ));
        };
        if self.task.predicates[predicate].arity != arity {
            return Err(self.wrong_count(head, self.task.predicates[predicate].arity, arity));
        }
        self.task.predicates[predicate].role = Role::Derived;
        Ok(predicate)
    }

    fn rule(&mut self, node: &Node<'a>, predicate: PredicateId) -> Result<Rule<'a>> {
        let [head, body] = self.operands(node)?;
        let mut scope = Scope::default();
        let terms = self.bind(self.form(head, "a predicate")?.1, &mut scope)?.into_iter().map(Term::Variable).collect();
        let body = self.formula(body, true, &mut scope)?;
        Ok(Rule {
            head: Literal { predicate, terms, is_positive: true },
            place: head.head_place(),
            variables: scope.variables,
            body,
        })
    }
}
