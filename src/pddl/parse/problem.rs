//! The sections of a problem.

use super::declarations::{Parser, Part, Section};
use super::expression::Expression;
use super::formula::Scope;
use super::timed::TimedFacts;
use crate::pddl::lifted::{EQUALS, Object, PredicateId, Role};
use crate::run::Result;
use rustc_hash::FxHashMap;

const SECTIONS: [&str; 8] =
    [":domain", ":metric", ":goal", ":length", ":requirements", ":objects", ":constraints", ":init"];

/// The atoms that the initial state names, and whether as true.
type Named = FxHashMap<(PredicateId, Vec<Object>), bool>;

/// The sections that need the domain's actions and rules.
pub(super) struct StartAndGoal<'n, 'a> {
    init: Vec<Section<'n, 'a>>,
    goal: &'n Expression<'a>,
    constraints: Vec<Section<'n, 'a>>,
    metric: Option<&'n Expression<'a>>,
}

impl<'a> Parser<'a> {
    pub(super) fn problem_declarations<'n>(
        &mut self,
        title: &str,
        sections: &'n [Expression<'a>],
        domain_name: &str,
    ) -> Result<StartAndGoal<'n, 'a>> {
        // `:length` was a hint to the planner in PDDL 1.2.
        let [domain, metric, goal, _length, requirements, objects, constraints, init] =
            self.sections(sections, SECTIONS, 4)?;
        let &(goal, _) = goal.first().ok_or_else(|| self.sources.error(title, "the problem has no '(:goal ...)'"))?;
        if let Some((missing, _)) = [(":init", &init), (":domain", &domain)].iter().find(|(_, found)| found.is_empty())
        {
            self.sources.warn(title, format_args!("the problem has no '({missing} ...)'"));
        }
        for (node, _) in domain {
            let ([name], file) = (self.operands(node)?, self.sources.domain.name);
            if name.word() != Some(domain_name) {
                let named = name.described();
                let fault = format!("the problem is for the domain {named}, but {file} defines '{domain_name}'");
                self.sources.warn(name.place, fault);
            }
        }
        requirements.iter().try_for_each(|(_, items)| self.check_requirements(items))?;
        self.part = Part::Objects;
        let constants = self.task.objects.len() as Object;
        objects.iter().try_for_each(|(_, items)| self.declare_objects(items))?;
        self.problem_objects = (constants..self.task.objects.len() as Object).collect();
        Ok(StartAndGoal { init, goal, constraints, metric: metric.first().map(|&(node, _)| node) })
    }

    pub(super) fn start_and_goal(&mut self, sections: StartAndGoal<'_, 'a>) -> Result<()> {
        let StartAndGoal { init, goal, constraints, metric } = sections;
        self.part = Part::Init;
        let (mut named, mut timed) = Default::default();
        init.iter()
            .flat_map(|(_, facts)| *facts)
            .try_for_each(|fact| self.initial_fact(fact, &mut named, &mut timed))?;
        for (time, facts) in timed {
            let literals = self.timed_literals(time, &facts)?;
            self.activities.push(literals);
        }
        self.task.init.extend((0..self.task.objects.len() as Object).map(|object| (EQUALS, vec![object; 2])));
        self.task.goal = Some(self.goal(goal)?);
        constraints.iter().try_for_each(|(_, items)| self.constraints(items))?;
        self.task.metric = metric.map(|node| self.metric(node)).transpose()?;
        self.settle_constraints()
    }

    fn initial_fact<'n>(
        &mut self,
        node: &'n Expression<'a>,
        named: &mut Named,
        timed: &mut TimedFacts<'n, 'a>,
    ) -> Result<()> {
        let (atom, is_true) = match self.form(node, "an atom")? {
            ("=", sides) => {
                return match sides.first().and_then(|target| self.object_fluent(target)) {
                    Some(fluent) => self.initial_object(node, fluent),
                    None => self.initial_value(node),
                };
            }
            ("at", [time, fact])
                if fact.list().is_some() && time.word().is_some_and(|time| time.parse::<f64>().is_ok()) =>
            {
                timed.entry(self.time(time)?).or_default().push(fact);
                return Ok(());
            }
            ("and", facts) => return facts.iter().try_for_each(|fact| self.initial_fact(fact, named, timed)),
            ("not", _) => (&self.operands::<1>(node)?[0], false),
            _ => (node, true),
        };
        let literal = self.literal(atom, is_true, &mut Scope::default())?;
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
}
