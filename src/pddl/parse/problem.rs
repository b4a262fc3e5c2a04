//! The sections of a problem.

use super::action::is_total_cost;
use super::declarations::Parser;
use super::formula::Scope;
use super::syntax::Node;
use crate::error::Result;
use crate::pddl::lifted::{EQUALS, Goal, Object, PredicateId, Role};
use rustc_hash::FxHashMap;

const SECTIONS: [&str; 6] = [":domain", ":requirements", ":objects", ":metric", ":goal", ":init"];

/// The atoms that the initial state names, and whether as true.
type Named = FxHashMap<(PredicateId, Vec<Object>), bool>;

impl<'a> Parser<'a> {
    pub(super) fn problem(&mut self, title: &str, sections: &[Node<'a>], domain_name: &str) -> Result<()> {
        let [domain, requirements, objects, metric, goal, init] = self.sections(sections, SECTIONS, SECTIONS.len())?;
        if let Some((missing, _)) =
            [(":domain", &domain), (":init", &init), (":goal", &goal)].iter().find(|(_, found)| found.is_empty())
        {
            return Err(self.sources.error(title, format_args!("the problem has no '({missing} ...)'")));
        }
        let [name] = self.operands(domain[0].0)?;
        if name.word() != Some(domain_name) {
            let file = self.sources.domain.name;
            return Err(self.sources.error(
                name.place,
                format_args!("the problem is for the domain {}, but {file} defines '{domain_name}'", name.described()),
            ));
        }
        requirements.iter().try_for_each(|(_, items)| self.check_requirements(items))?;
        objects.iter().try_for_each(|(_, items)| self.declare_objects(items))?;
        let mut named = Named::default();
        init[0].1.iter().try_for_each(|fact| self.initial_fact(fact, &mut named))?;
        self.task.init.extend((0..self.task.objects.len() as Object).map(|object| (EQUALS, vec![object; 2])));
        let ([condition], mut scope) = (self.operands(goal[0].0)?, Scope::default());
        let formula = self.formula(condition, true, &mut scope)?;
        self.task.goal = Some(Goal { place: goal[0].0.head_place(), variables: scope.variables, formula });
        for (node, items) in metric {
            if !matches!(items, [direction, what] if direction.word() == Some("minimize") && is_total_cost(what)) {
                return Err(self.sources.error(
                    node.head_place(),
                    "a metric other than '(:metric minimize (total-cost))' is not supported",
                ));
            }
            self.task.has_metric = true;
        }
        Ok(())
    }

    fn initial_fact(&mut self, node: &Node<'a>, named: &mut Named) -> Result<()> {
        let (atom, is_true) = match self.form(node, "an atom")? {
            ("=", _) => return self.initial_value(node),
            ("at", [time, fact])
                if fact.list().is_some() && time.word().is_some_and(|time| time.parse::<f64>().is_ok()) =>
            {
                return Err(self.sources.error(
                    node.head_place(),
                    "'at' with a time belongs to timed initial literals, which ftsat does not support",
                ));
            }
            ("not", _) => (&self.operands::<1>(node)?[0], false),
            _ => (node, true),
        };
        let literal = self.literal(atom, is_true, &Scope::default())?;
        let key = (literal.predicate, literal.arguments(&[]).collect::<Vec<_>>());
        let predicate = &self.task.predicates[literal.predicate];
        let fault = |fault: &str| {
            self.sources.error(
                atom.head_place(),
                format_args!("{} {fault}", self.task.text_of(&predicate.name, literal.arguments(&[]))),
            )
        };
        if is_true && predicate.role == Role::Derived {
            return Err(fault("is derived, so the initial state cannot name it"));
        }
        match named.insert(key.clone(), is_true) {
            Some(earlier) if earlier != is_true => return Err(fault("is both true and false in the initial state")),
            None if is_true => self.task.init.push(key),
            _ => {}
        }
        Ok(())
    }

    fn initial_value(&mut self, node: &Node<'a>) -> Result<()> {
        let [function, value] = self.operands(node)?;
        let number = self.number(value)?;
        if is_total_cost(function) {
            return Ok(());
        }
        let (id, terms) = self.function_term(function, &Scope::default())?;
        match self.task.values.insert((id, terms.iter().map(|term| term.value(&[])).collect()), number) {
            Some((earlier, _)) if earlier != number.0 => Err(self
                .sources
                .error(value.place, format_args!("{} has the value {earlier} already", function.described()))),
            _ => Ok(()),
        }
    }
}
