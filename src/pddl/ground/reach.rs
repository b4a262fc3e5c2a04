//! Relaxed reachability. Each action, conditional effect and rule is a Datalog clause.

use super::program::{Allowance, Clause, Program};
use super::schemas::Normalised;
use super::table::Table;
use super::task::Schema;
use crate::pddl::lifted::{Literal, Term};
use crate::run::Result;

/// A join may take this many steps for each instance that it may give.
const STEPS_PER_INSTANCE: usize = 16;

/// How much may be grounded.
#[derive(Clone, Copy, Default)]
pub(crate) struct Quota {
    /// Of one schema.
    pub instances: usize,
    /// That one effect of a schema adds.
    pub atoms: usize,
}

impl Quota {
    pub fn times(self, factor: usize) -> Self {
        Self { instances: self.instances.saturating_mul(factor), atoms: self.atoms.saturating_mul(factor) }
    }

    fn allowance(self) -> Allowance {
        let steps = self.instances.saturating_mul(STEPS_PER_INSTANCE);
        Allowance { steps, matches: self.instances, rows: self.atoms }
    }
}

/// What the relaxation reaches.
pub(in crate::pddl) struct Reached {
    /// One for each predicate, and then one for each schema with its instances.
    pub tables: Vec<Table>,
    pub instance_count: usize,
    /// Without the static ones.
    pub atom_count: usize,
}

/// A schema that has gone beyond the quota.
pub(super) struct Overflow {
    pub schema: usize,
    /// For each of its plain adds, how many atoms that has added.
    pub atoms: Vec<usize>,
}

/// Further conditions that instances must meet.
#[derive(Default)]
pub(super) struct Filter {
    pub tables: Vec<Table>,
    /// Each with its schema. A literal's predicate is a position among the tables above.
    pub literals: Vec<(usize, Literal)>,
}

pub(in crate::pddl) fn reach_all(normalised: &Normalised) -> Result<Reached> {
    reach_filtered(normalised, Filter::default())
}

pub(super) fn reach_filtered(normalised: &Normalised, filter: Filter) -> Result<Reached> {
    Ok(reach(normalised, filter, |_| None, false)?.unwrap_or_else(|_| unreachable!("there is no quota")))
}

/// Nothing if that is beyond the quota.
pub(in crate::pddl) fn reach_all_within(normalised: &Normalised, quota: Quota) -> Result<Option<Reached>> {
    Ok(reach(normalised, Filter::default(), |_| Some(quota), true)?.ok())
}

pub(super) fn reach(
    normalised: &Normalised,
    filter: Filter,
    quota_for: impl Fn(usize) -> Option<Quota>,
    stops_at_first_overflow: bool,
) -> Result<std::result::Result<Reached, Vec<Overflow>>> {
    let (task, schemas) = (normalised.task, &normalised.schemas);
    let (first_schema, first_filter) = (task.predicates.len(), task.predicates.len() + schemas.len());
    let mut tables = Table::initial(normalised.task);
    tables.extend(schemas.iter().map(|schema| Table::new(schema.variables.len())).chain(filter.tables));
    let (mut clauses, main_clauses) = clauses(normalised);
    for (schema, literal) in filter.literals {
        clauses[main_clauses[schema]].body.push(Literal { predicate: first_filter + literal.predicate, ..literal });
    }
    let changes = |table: usize| if table < first_schema { !task.is_static(table) } else { table < first_filter };
    let mut program = Program::new(normalised, tables, clauses, changes);
    for (schema, &clause) in main_clauses.iter().enumerate() {
        program.allowances[clause] = quota_for(schema).map_or(Allowance::UNLIMITED, Quota::allowance);
    }
    program.start()?;
    let mut has_news = true;
    while std::mem::take(&mut has_news) {
        normalised.sources.monitor.spend(first_filter)?;
        for table in 0..first_filter {
            while program.tables[table].visible < program.tables[table].len()
                && (program.is_complete || !stops_at_first_overflow)
            {
                has_news = true;
                program.reveal_row(table)?;
            }
        }
    }
    if !program.is_complete {
        let yields = main_clauses.iter().map(|&clause| &program.yields[clause]).enumerate();
        let cut_off = yields.filter(|(_, done)| done.is_cut_off);
        return Ok(Err(cut_off.map(|(schema, done)| Overflow { schema, atoms: done.rows[1..].to_vec() }).collect()));
    }
    let mut tables = program.tables;
    tables.truncate(first_filter);
    let instance_count = tables[first_schema..].iter().map(Table::len).sum();
    let atom_count = (0..first_schema).filter(|&table| changes(table)).map(|table| tables[table].len()).sum();
    Ok(Ok(Reached { tables, instance_count, atom_count }))
}

/// A literal for the table `predicate`, that has the schema's instances.
pub(super) fn instance_of(schema: &Schema, predicate: usize) -> Literal {
    Literal { predicate, terms: schema.variables.iter().copied().map(Term::Variable).collect(), is_positive: true }
}

/// With the position of each schema's main clause, whose heads are the instance and then its plain adds.
fn clauses<'a>(normalised: &'a Normalised) -> (Vec<Clause<'a>>, Vec<usize>) {
    let (mut clauses, mut main_clauses) = (Vec::new(), Vec::new());
    for (number, schema) in normalised.schemas.iter().enumerate() {
        let instance = instance_of(schema, normalised.task.predicates.len() + number);
        let (place, declared) = (schema.action.place, &schema.action.variables);
        for (condition, heads) in schema.conditional_adds() {
            let body = [&condition.literals[..], std::slice::from_ref(&instance)].concat();
            let variables = condition.variables.clone();
            clauses.push(Clause { place, declared, variables, body, heads, has_unique_head: false });
        }
        main_clauses.push(clauses.len());
        let heads = std::iter::once(instance).chain(schema.plain_adds().cloned()).collect();
        clauses.push(Clause { heads, has_unique_head: true, ..Clause::of_precondition(schema) });
    }
    clauses.extend(normalised.rules.iter().map(|(rule, body)| Clause::of_rule(rule, body)));
    (clauses, main_clauses)
}
