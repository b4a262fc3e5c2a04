//! Relaxed reachability. Each action, conditional effect and rule is a Datalog clause, and each new atom is joined once
//! with all that came before it.

use super::join::Join;
use super::table::Table;
use super::task::Schema;
use crate::error::{Error, Result};
use crate::pddl::lifted::{Lifted, Literal, Object, Rule, Term, Variable, Variables};
use crate::pddl::normalise::Conjunction;
use crate::pddl::source::Sources;

/// The most matches of one clause, and the most rows of all tables.
pub(super) const MAX_INSTANCES: usize = crate::task::MAX_LABELS;

pub(super) fn too_large(sources: &Sources, place: &str) -> Error {
    sources
        .error(place, format_args!("grounding '{place}' takes the task beyond the limit of {MAX_INSTANCES} instances"))
}

struct Clause<'a> {
    place: &'a str,
    declared: &'a Variables,
    variables: Vec<Variable>,
    body: Vec<Literal>,
    heads: Vec<Literal>,
}

/// A table for each predicate, and then one for each schema with its instances.
pub(super) fn reach(
    task: &Lifted,
    schemas: &[Schema],
    rules: &[(&Rule, Conjunction)],
    sources: &Sources,
) -> Result<Vec<Table>> {
    let arities = task
        .predicates
        .iter()
        .map(|predicate| predicate.arity)
        .chain(schemas.iter().map(|schema| schema.variables.len()));
    let mut program = Program { task, sources, tables: arities.map(Table::new).collect(), rows: 0, found: Vec::new() };
    task.init.iter().for_each(|(predicate, arguments)| program.tables[*predicate].push(arguments));
    let is_static = |table: usize| table < task.predicates.len() && task.is_static(table);
    for (_, table) in program.tables.iter_mut().enumerate().filter(|&(number, _)| is_static(number)) {
        table.visible = table.len();
    }
    let clauses = clauses(task, schemas, rules);
    let mut triggers = vec![Vec::new(); program.tables.len()];
    for clause in &clauses {
        let changing =
            clause.body.iter().enumerate().filter(|(_, literal)| literal.is_positive && !is_static(literal.predicate));
        changing.clone().for_each(|(position, literal)| triggers[literal.predicate].push((clause, position)));
        if changing.count() == 0 {
            program.fire(clause, None)?;
        }
    }
    let mut has_news = true;
    while std::mem::take(&mut has_news) {
        sources.monitor.spend(triggers.len())?;
        for (table, triggered) in triggers.iter().enumerate() {
            while program.tables[table].visible < program.tables[table].len() {
                program.tables[table].visible += 1;
                has_news = true;
                triggered.iter().try_for_each(|&(clause, position)| program.fire(clause, Some(position)))?;
            }
        }
    }
    Ok(program.tables)
}

fn clauses<'a>(task: &'a Lifted, schemas: &'a [Schema], rules: &[(&'a Rule, Conjunction)]) -> Vec<Clause<'a>> {
    let mut clauses = Vec::new();
    for (number, Schema { action, precondition, variables, conditions }) in schemas.iter().enumerate() {
        let clause = |variables, body, heads| Clause {
            place: action.place,
            declared: &action.variables,
            variables,
            body,
            heads,
        };
        let terms = variables.iter().copied().map(Term::Variable).collect();
        let instance = Literal { predicate: task.predicates.len() + number, terms, is_positive: true };
        let mut heads = vec![instance.clone()];
        for (effect, alternatives) in action.effects.iter().zip(conditions.iter()) {
            let added: Vec<Literal> = effect.literals.iter().filter(|literal| literal.is_positive).cloned().collect();
            for condition in alternatives.iter().map(|alternative| &alternative.own).filter(|_| !added.is_empty()) {
                if condition.variables.is_empty() && condition.literals.is_empty() {
                    heads.extend_from_slice(&added);
                } else {
                    let body = [&condition.literals[..], std::slice::from_ref(&instance)].concat();
                    clauses.push(clause(condition.variables.clone(), body, added.clone()));
                }
            }
        }
        clauses.push(clause(variables.clone(), precondition.literals.clone(), heads));
    }
    clauses.extend(rules.iter().map(|(rule, body)| Clause {
        place: rule.place,
        declared: &rule.variables,
        variables: body.variables.clone(),
        body: body.literals.clone(),
        heads: vec![rule.head.clone()],
    }));
    clauses
}

struct Program<'a> {
    task: &'a Lifted<'a>,
    sources: &'a Sources<'a>,
    tables: Vec<Table>,
    rows: usize,
    /// The arguments of the heads of all matches of one firing, in a row.
    found: Vec<Object>,
}

impl Program<'_> {
    /// With the newest row at the literal `trigger`; else with all rows.
    fn fire(&mut self, clause: &Clause, trigger: Option<usize>) -> Result<()> {
        let Self { task, sources, tables, rows, found } = self;
        let Clause { variables, body, declared, .. } = clause;
        let join = Join { task, tables, monitor: sources.monitor, literals: body, variables, types: &declared.types };
        let mut matches = 0;
        let mut on_match = |binding: &mut [Object]| {
            matches += 1;
            if *rows + matches > MAX_INSTANCES || (matches == 1 && clause.free_choices(task) > MAX_INSTANCES) {
                return Err(too_large(sources, clause.place));
            }
            clause.heads.iter().for_each(|head| found.extend(head.arguments(binding)));
            Ok(())
        };
        match trigger {
            Some(position) => join.with_newest(position, &mut declared.unbound(), &mut on_match)?,
            None => join.all(&mut declared.unbound(), &mut on_match)?,
        }
        let mut rest = &found[..];
        for head in (0..matches).flat_map(|_| &clause.heads) {
            let (tuple, later) = rest.split_at(head.terms.len());
            let table = &mut tables[head.predicate];
            *rows -= table.len();
            // Each instance of a schema is matched once only.
            if head.predicate < task.predicates.len() {
                table.insert(tuple)
            } else {
                table.push(tuple)
            }
            *rows += table.len();
            sources.monitor.spend(4)?;
            rest = later;
        }
        found.clear();
        Ok(())
    }
}

impl Clause<'_> {
    /// How many matches there are for each one, through the variables that no literal restricts.
    fn free_choices(&self, task: &Lifted) -> usize {
        let is_free =
            |variable: &&Variable| !self.body.iter().any(|literal| literal.terms.contains(&Term::Variable(**variable)));
        let choices = self
            .variables
            .iter()
            .filter(is_free)
            .map(|&variable| task.types[self.declared.types[variable]].members.count_ones(..));
        choices.fold(1, usize::saturating_mul)
    }
}
