//! A Datalog program over tables. Each new row is joined once with all that came before it.

use super::join::{Control, Join};
use super::schemas::Normalised;
use super::table::Table;
use super::task::Schema;
use crate::pddl::lifted::{Lifted, Literal, Object, Rule, Term, Variable, Variables};
use crate::pddl::normalise::Conjunction;
use crate::pddl::source::Sources;
use crate::run::{Error, Result};
use std::rc::Rc;

/// The most matches of one clause, and the most rows of all tables.
pub(super) const MAX_INSTANCES: usize = crate::task::MAX_LABELS;

pub(super) fn too_large(sources: &Sources, place: &str) -> Error {
    sources
        .error(place, format_args!("grounding '{place}' takes the task beyond the limit of {MAX_INSTANCES} instances"))
}

/// For each value of the `variables` with which the `body` matches, the `heads` hold.
#[derive(Clone)]
pub(super) struct Clause<'a> {
    pub place: &'a str,
    pub declared: &'a Variables,
    pub variables: Vec<Variable>,
    pub body: Vec<Literal>,
    pub heads: Vec<Literal>,
    /// Whether each match gives the first head a row that no other does. That saves looking for it.
    pub has_unique_head: bool,
}

impl<'a> Clause<'a> {
    /// Without a head.
    pub fn of_precondition(schema: &Schema<'a>) -> Self {
        Self {
            place: schema.action.place,
            declared: &schema.action.variables,
            variables: schema.variables.clone(),
            body: schema.precondition.literals.clone(),
            heads: Vec::new(),
            has_unique_head: false,
        }
    }

    pub fn of_rule(rule: &'a Rule, body: &Conjunction) -> Self {
        Self {
            place: rule.place,
            declared: &rule.variables,
            variables: body.variables.clone(),
            body: body.literals.clone(),
            heads: vec![rule.head.clone()],
            has_unique_head: false,
        }
    }

    pub fn join<'j>(&'j self, normalised: &'j Normalised, tables: &'j [Table], control: &'j Control) -> Join<'j> {
        let (task, monitor, types) = (normalised.task, normalised.sources.monitor, &self.declared.types);
        Join { task, tables, monitor, literals: &self.body, variables: &self.variables, types, control }
    }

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

/// What a clause has done so far.
#[derive(Clone, Default)]
pub(super) struct Yield {
    /// Of its joins.
    pub steps: usize,
    /// For each head, the rows that it was the first to give.
    pub rows: Vec<usize>,
    /// Whether it has used up its allowance. It then fires no more.
    pub is_cut_off: bool,
}

/// The most that one clause may do.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    pub steps: usize,
    /// For a unique head, and for any other.
    pub matches: usize,
    pub rows: usize,
}

impl Allowance {
    pub const UNLIMITED: Self = Self { steps: usize::MAX, matches: usize::MAX, rows: usize::MAX };
}

pub(super) struct Program<'a> {
    normalised: &'a Normalised<'a>,
    pub tables: Vec<Table>,
    clauses: Vec<Clause<'a>>,
    /// For each table, the clauses and their literals that read it, unless it never changes.
    triggers: Rc<[Vec<(usize, usize)>]>,
    /// The clauses that read no table that changes.
    untriggered: Vec<usize>,
    /// For each clause.
    pub allowances: Vec<Allowance>,
    pub yields: Vec<Yield>,
    /// That all clauses together have given.
    pub rows: usize,
    /// Whether no clause is cut off.
    pub is_complete: bool,
    /// The arguments of the heads of all matches of one firing, in a row.
    found: Vec<Object>,
}

impl<'a> Program<'a> {
    pub fn new(
        normalised: &'a Normalised<'a>,
        tables: Vec<Table>,
        clauses: Vec<Clause<'a>>,
        changes: impl Fn(usize) -> bool,
    ) -> Self {
        let (mut triggers, mut untriggered) = (vec![Vec::new(); tables.len()], Vec::new());
        for (number, clause) in clauses.iter().enumerate() {
            let changing =
                clause.body.iter().enumerate().filter(|(_, literal)| literal.is_positive && changes(literal.predicate));
            changing.clone().for_each(|(position, literal)| triggers[literal.predicate].push((number, position)));
            untriggered.extend((changing.count() == 0).then_some(number));
        }
        let yields =
            clauses.iter().map(|clause| Yield { rows: vec![0; clause.heads.len()], ..Yield::default() }).collect();
        let (triggers, allowances) = (triggers.into(), vec![Allowance::UNLIMITED; clauses.len()]);
        Self {
            normalised,
            tables,
            clauses,
            triggers,
            untriggered,
            allowances,
            yields,
            rows: 0,
            is_complete: true,
            found: Vec::new(),
        }
    }

    /// Fires the clauses that no row will.
    pub fn start(&mut self) -> Result<()> {
        std::mem::take(&mut self.untriggered).into_iter().try_for_each(|clause| self.fire(clause, None))
    }

    /// Makes the next row of a table visible, and fires the clauses that read it.
    pub fn reveal_row(&mut self, table: usize) -> Result<()> {
        self.tables[table].visible += 1;
        self.triggers.clone()[table].iter().try_for_each(|&(clause, position)| self.fire(clause, Some(position)))
    }

    /// With the newest row at the literal `trigger`; else with all rows.
    fn fire(&mut self, number: usize, trigger: Option<usize>) -> Result<()> {
        if self.yields[number].is_cut_off {
            return Ok(());
        }
        let Self { normalised, tables, rows, found, .. } = self;
        let allowance = self.allowances[number];
        let (clause, done, sources) = (&self.clauses[number], &mut self.yields[number], normalised.sources);
        let control = Control::in_order(allowance.steps - done.steps);
        let join = clause.join(normalised, tables, &control);
        let room = if clause.has_unique_head { allowance.matches - done.rows[0] } else { usize::MAX };
        let mut matches = 0;
        let mut on_match = |binding: &mut [Object]| {
            matches += 1;
            let is_hopeless = || matches == 1 && room > MAX_INSTANCES && clause.free_choices(join.task) > MAX_INSTANCES;
            if matches > room {
                control.stop();
            } else if *rows + matches > MAX_INSTANCES || is_hopeless() {
                return Err(too_large(sources, clause.place));
            }
            clause.heads.iter().for_each(|head| found.extend(head.arguments(binding)));
            Ok(())
        };
        match trigger {
            Some(position) => join.with_newest(position, &mut clause.declared.unbound(), &mut on_match)?,
            None => join.all(&mut clause.declared.unbound(), &mut on_match)?,
        }
        done.steps = allowance.steps - control.steps_left();
        let mut rest = &found[..];
        for (position, head) in (0..matches).flat_map(|_| clause.heads.iter().enumerate()) {
            let (tuple, later) = rest.split_at(head.terms.len());
            let table = &mut tables[head.predicate];
            let before = table.len();
            if position == 0 && clause.has_unique_head {
                table.push(tuple);
            } else {
                table.insert(tuple);
            }
            *rows += table.len() - before;
            done.rows[position] += table.len() - before;
            sources.monitor.spend(4)?;
            rest = later;
        }
        found.clear();
        let others = &done.rows[usize::from(clause.has_unique_head)..];
        done.is_cut_off =
            done.steps == allowance.steps || (matches > 0 && others.iter().any(|&rows| rows > allowance.rows));
        self.is_complete &= !done.is_cut_off;
        Ok(())
    }
}
