//! The sections of a domain.

use super::declarations::{Parser, Part, Section};
use super::expression::Expression;
use super::formula::Scope;
use super::hierarchy::ANY_OBJECT;
use crate::pddl::lifted::{EQUALS, Literal, PredicateId, Role, Rule, Term, TypeId};
use crate::run::Result;
use rustc_hash::FxHashSet;

const SECTIONS: [&str; 9] = [
    ":requirements",
    ":types",
    ":constants",
    ":predicates",
    ":functions",
    ":constraints",
    ":derived",
    ":durative-action",
    ":action",
];

/// What people write for `number`.
const NUMBERS: [&str; 4] = ["int", "integer", "float", "real"];

/// The sections that may name the problem's objects.
pub(super) struct Definitions<'n, 'a> {
    constraints: Vec<Section<'n, 'a>>,
    rules: Vec<Section<'n, 'a>>,
    durative_actions: Vec<Section<'n, 'a>>,
    actions: Vec<Section<'n, 'a>>,
}

impl<'a> Parser<'a> {
    pub(super) fn domain_declarations<'n>(&mut self, sections: &'n [Expression<'a>]) -> Result<Definitions<'n, 'a>> {
        let [requirements, types, constants, predicates, functions, constraints, rules, durative_actions, actions] =
            self.sections(sections, SECTIONS, 0)?;
        requirements.iter().try_for_each(|(_, items)| self.check_requirements(items))?;
        types.iter().try_for_each(|(_, items)| self.declare_types(items))?;
        constants.iter().try_for_each(|(_, items)| self.declare_objects(items))?;
        for node in predicates.iter().flat_map(|(_, items)| *items) {
            let (name, types) = self.signature(node, "a predicate such as '(at ?x)'")?;
            if self.predicates.contains_key(name) {
                self.sources.warn(node.head_place(), format_args!("the predicate '{name}' is declared twice"));
            }
            if name != "=" {
                self.declare_predicate(name, types.len());
                self.signatures.push(types);
            }
        }
        functions.iter().try_for_each(|(_, items)| self.declare_functions(items))?;
        self.declared_functions = self.task.functions.len();
        Ok(Definitions { constraints, rules, durative_actions, actions })
    }

    pub(super) fn rules_and_actions(
        &mut self,
        Definitions { constraints, rules, durative_actions, actions }: Definitions<'_, 'a>,
    ) -> Result<()> {
        self.part = Part::Domain;
        // A rule may use a predicate whose own rules come later.
        let heads: Vec<_> = rules.iter().map(|(node, _)| self.declare_derived(node)).collect::<Result<_>>()?;
        for ((node, _), head) in rules.iter().zip(heads) {
            let rule = self.rule(node, head)?;
            self.task.rules.push(rule);
        }
        self.task.actions = actions.iter().map(|(node, items)| self.action(node, items)).collect::<Result<_>>()?;
        self.activities =
            durative_actions.iter().map(|(node, items)| self.durative_action(node, items)).collect::<Result<_>>()?;
        constraints.iter().try_for_each(|(_, items)| self.constraints(items))?;
        let mut names = FxHashSet::default();
        for action in self.task.actions.iter().chain(self.activities.iter().map(|activity| &activity.start)) {
            if !names.insert(&action.name) {
                self.sources.warn(action.place, format_args!("there are two actions '{}'", action.name));
            }
        }
        Ok(())
    }

    /// The name, and the types of the arguments. They restrict nothing, so a faulty one is only a warning.
    fn signature<'n>(&mut self, node: &'n Expression<'a>, what: &str) -> Result<(&'n str, Vec<TypeId>)> {
        let (name, parameters) = self.form(node, what)?;
        let mut types = Vec::new();
        for (parameter, kind) in self.typed_list(parameters)? {
            if !self.word(parameter, "a variable, which starts with '?'")?.starts_with('?') {
                self.sources.warn(parameter.place, format_args!("'{}' is read as a variable", parameter.place));
            }
            let own = self.type_of(kind.as_ref());
            if let (Err(_), Some(kind)) = (&own, kind) {
                self.sources.warn(kind.place, format_args!("undeclared type {}", kind.described()));
            }
            types.push(own.unwrap_or(ANY_OBJECT));
        }
        Ok((name, types))
    }

    fn declare_functions(&mut self, items: &[Expression<'a>]) -> Result<()> {
        for (node, kind) in self.typed_list(items)? {
            let (name, mut types) = self.signature(node, "a function such as '(total-cost)'")?;
            let is_a_type =
                |name: &str| name != "number" && (self.types.by_name.contains_key(name) || !NUMBERS.contains(&name));
            let Some(kind) = kind.filter(|kind| kind.word().is_none_or(is_a_type)) else {
                self.declare_function(name, types.len());
                continue;
            };
            let kind = self.type_of(Some(&kind))?;
            types.push(kind);
            self.object_fluents.insert(name.to_owned(), (self.task.add_predicate(name.to_owned(), types.len()), kind));
            self.signatures.push(types);
        }
        Ok(())
    }

    fn declare_derived(&mut self, node: &Expression<'a>) -> Result<PredicateId> {
        let [head, _] = self.operands(node)?;
        let (name, parameters) = self.form(head, "a predicate such as '(above ?x ?y)'")?;
        let parameters =
            Vec::from_iter(self.typed_list(parameters)?.into_iter().map(|(parameter, _)| parameter.clone()));
        let (predicate, arity) = (self.predicate(head, name, &parameters)?, parameters.len());
        if predicate == EQUALS {
            return Err(self.sources.error(head.head_place(), "no rule can derive '='"));
        }
        if self.task.predicates[predicate].arity != arity {
            return Err(self.wrong_count(head, self.task.predicates[predicate].arity, arity));
        }
        self.task.predicates[predicate].role = Role::Derived;
        Ok(predicate)
    }

    fn rule(&mut self, node: &Expression<'a>, predicate: PredicateId) -> Result<Rule<'a>> {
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
