//! All values of some variables with which a conjunction's literals match the tables.
//!
//! The order of the join decides the hard cases (Corrêa and others, ICAPS 2023), so it is chosen anew for each partial
//! match: the literal with the fewest matching rows comes next, and one with none ends the branch.

use super::table::{Candidates, Table};
use crate::pddl::lifted::{Lifted, Literal, Object, Term, TypeId, UNBOUND, Variable};
use crate::run::{Monitor, Result};
use fastrand::Rng;
use std::cell::{Cell, RefCell};

/// Trying an object for a variable costs as much as passing over this many rows that do not fit.
const ROWS_PER_OBJECT: usize = 16;

/// The table of each predicate has the predicate's number.
#[derive(Clone, Copy)]
pub(super) struct Join<'a> {
    pub task: &'a Lifted<'a>,
    pub tables: &'a [Table],
    pub monitor: &'a Monitor,
    /// A negative literal counts only if it is static: any other may come to hold.
    pub literals: &'a [Literal],
    pub variables: &'a [Variable],
    pub types: &'a [TypeId],
    pub control: &'a Control,
}

/// How far joins may go, and in which order they try rows and objects.
pub(super) struct Control {
    /// Each partial match takes one. Without any left, a join returns at once.
    steps_left: Cell<usize>,
    /// A join starts with one of this many first candidates, at random.
    spread: usize,
    random: RefCell<Rng>,
}

impl Control {
    pub fn in_order(steps: usize) -> Self {
        Self::at_random(steps, 1, Rng::with_seed(0))
    }

    pub fn at_random(steps: usize, spread: usize, random: Rng) -> Self {
        Self { steps_left: steps.into(), spread, random: random.into() }
    }

    pub fn steps_left(&self) -> usize {
        self.steps_left.get()
    }

    pub fn stop(&self) {
        self.steps_left.set(0);
    }

    /// The `count` candidates from the one to start with, and then those before it.
    fn order<T>(&self, count: usize, candidates: impl Iterator<Item = T> + Clone) -> impl Iterator<Item = T> {
        let start =
            if self.spread > 1 && count > 1 { self.random.borrow_mut().usize(..count.min(self.spread)) } else { 0 };
        candidates.clone().skip(start).chain(candidates.take(start)).take_while(|_| self.steps_left() > 0)
    }
}

pub(super) type OnMatch<'f> = dyn FnMut(&mut [Object]) -> Result<()> + 'f;

impl Join<'_> {
    /// `binding` is as before when it returns.
    pub fn all(self, binding: &mut [Object], on_match: &mut OnMatch) -> Result<()> {
        self.extend(&mut self.relevant(None), None, binding, on_match)
    }

    /// The first match, if the control's steps find one.
    pub fn first(self, binding: &mut [Object]) -> Result<Option<Vec<Object>>> {
        let mut first = None;
        self.all(binding, &mut |binding| {
            first = Some(binding.to_vec());
            self.control.stop();
            Ok(())
        })?;
        Ok(first)
    }

    /// The binding in which `literal` has these `arguments`, if it can.
    pub fn bound_by(&self, literal: &Literal, arguments: &[Object]) -> Option<Vec<Object>> {
        let mut binding = vec![UNBOUND; self.types.len()];
        self.unify(literal, arguments, &mut binding, &mut Vec::new()).then_some(binding)
    }

    /// The matches in which the literal at `position` is the first that takes the newest visible row of its table.
    pub fn with_newest(self, position: usize, binding: &mut [Object], on_match: &mut OnMatch) -> Result<()> {
        let table = &self.tables[self.literals[position].predicate];
        let mut bound = Vec::new();
        if self.unify(&self.literals[position], table.row(table.visible - 1), binding, &mut bound) {
            self.extend(&mut self.relevant(Some(position)), Some(position), binding, on_match)?;
        }
        bound.iter().for_each(|&variable| binding[variable] = UNBOUND);
        self.monitor.spend(4)
    }

    fn relevant(&self, except: Option<usize>) -> Vec<usize> {
        let counts = |position: &usize| {
            self.literals[*position].is_positive || self.task.is_static(self.literals[*position].predicate)
        };
        (0..self.literals.len()).filter(counts).filter(|&position| Some(position) != except).collect()
    }

    /// How many rows the literal at `position` may see.
    fn horizon(&self, position: usize, newest: Option<usize>) -> usize {
        let predicate = self.literals[position].predicate;
        let is_earlier = newest.is_some_and(|newest| position < newest && self.literals[newest].predicate == predicate);
        self.tables[predicate].visible - usize::from(is_earlier)
    }

    /// Notes the variables that it binds in `bound`, even if it fails.
    fn unify(&self, literal: &Literal, row: &[Object], binding: &mut [Object], bound: &mut Vec<Variable>) -> bool {
        literal.terms.iter().zip(row).all(|(&term, &value)| match term {
            Term::Variable(variable) if binding[variable] == UNBOUND => {
                binding[variable] = value;
                bound.push(variable);
                self.task.types[self.types[variable]].members.contains(value as usize)
            }
            _ => term.value(binding) == value,
        })
    }

    /// `open` has the literals that are not matched yet. It is only reordered.
    fn extend(
        &self,
        mut open: &mut [usize],
        newest: Option<usize>,
        binding: &mut [Object],
        on_match: &mut OnMatch,
    ) -> Result<()> {
        let Some(steps_left) = self.control.steps_left().checked_sub(1) else { return Ok(()) };
        self.control.steps_left.set(steps_left);
        self.monitor.spend(4 + 4 * open.len())?;
        let mut fewest: Option<(usize, Candidates)> = None;
        let mut index = 0;
        while index < open.len() {
            let literal = &self.literals[open[index]];
            let (table, arguments) = (&self.tables[literal.predicate], literal.arguments(binding));
            if arguments.clone().all(|value| value != UNBOUND) {
                if table.find(arguments).is_some_and(|row| row < self.horizon(open[index], newest))
                    != literal.is_positive
                {
                    return Ok(());
                }
                open = without(open, index);
                continue;
            }
            if literal.is_positive {
                let candidates = table.candidates(arguments);
                if candidates.count == 0 {
                    return Ok(());
                }
                if fewest.is_none_or(|(_, known)| candidates.count < known.count) {
                    fewest = Some((index, candidates));
                }
            }
            index += 1;
        }
        let Some((index, candidates)) = fewest else {
            // A variable in no positive literal takes every object of its type.
            return match self.variables.iter().find(|&&variable| binding[variable] == UNBOUND) {
                Some(&variable) => self.try_objects(variable, open, newest, binding, on_match),
                None => on_match(binding),
            };
        };
        match self.variable_with_fewer_objects(open, binding, candidates.count) {
            Some(variable) => self.try_objects(variable, open, newest, binding, on_match),
            None => self.try_rows(open[index], candidates, without(open, index), newest, binding, on_match),
        }
    }

    /// A predicate may hold of many types, and its table is not indexed by them.
    fn variable_with_fewer_objects(&self, open: &[usize], binding: &[Object], rows: usize) -> Option<Variable> {
        if rows < ROWS_PER_OBJECT {
            return None;
        }
        let literals = open.iter().map(|&position| &self.literals[position]).filter(|literal| literal.is_positive);
        let unbound = literals.flat_map(Literal::variables).filter(|&variable| binding[variable] == UNBOUND);
        let objects = |variable: &Variable| self.task.types[self.types[*variable]].members.count_ones(..);
        unbound.min_by_key(objects).filter(|variable| ROWS_PER_OBJECT * objects(variable) <= rows)
    }

    fn try_rows(
        &self,
        position: usize,
        mut candidates: Candidates,
        open: &mut [usize],
        newest: Option<usize>,
        binding: &mut [Object],
        on_match: &mut OnMatch,
    ) -> Result<()> {
        let (table, horizon) = (&self.tables[self.literals[position].predicate], self.horizon(position, newest));
        let (count, mut bound) = (candidates.count, Vec::new());
        let rows = std::iter::from_fn(move || table.advance(&mut candidates).filter(|&row| row < horizon));
        for row in self.control.order(count, rows) {
            if self.unify(&self.literals[position], table.row(row), binding, &mut bound) {
                self.extend(open, newest, binding, on_match)?;
            }
            bound.drain(..).for_each(|variable| binding[variable] = UNBOUND);
        }
        Ok(())
    }

    fn try_objects(
        &self,
        variable: Variable,
        open: &mut [usize],
        newest: Option<usize>,
        binding: &mut [Object],
        on_match: &mut OnMatch,
    ) -> Result<()> {
        let members = &self.task.types[self.types[variable]].members;
        let objects = Vec::from_iter(members.ones());
        for object in self.control.order(objects.len(), objects.iter().copied()) {
            binding[variable] = object as Object;
            self.extend(open, newest, binding, on_match)?;
        }
        binding[variable] = UNBOUND;
        Ok(())
    }
}

/// Moves an item to the end, and returns the others.
fn without(items: &mut [usize], index: usize) -> &mut [usize] {
    let last = items.len() - 1;
    items.swap(index, last);
    &mut items[..last]
}
