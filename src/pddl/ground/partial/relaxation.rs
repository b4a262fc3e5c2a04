//! The atoms that the delete relaxation reaches, layer by layer, and no further than is needed.

use super::achievers::Achiever;
use super::split::split;
use crate::pddl::ground::join::Control;
use crate::pddl::ground::program::{Clause, Program};
use crate::pddl::ground::schemas::Normalised;
use crate::pddl::ground::table::Table;
use crate::pddl::lifted::{Object, PredicateId};
use crate::run::Result;

pub(super) struct Relaxation<'a> {
    normalised: &'a Normalised<'a>,
    program: Program<'a>,
    /// For each predicate and row, its layer. The initial state is layer 0.
    layers: Vec<Vec<u32>>,
    last_layer: u32,
}

impl<'a> Relaxation<'a> {
    pub fn new(normalised: &'a Normalised<'a>, achievers: &[Achiever<'a>]) -> Result<Self> {
        let (task, mut tables) = (normalised.task, Table::initial(normalised.task));
        let layers = tables.iter().map(|table| vec![0; table.len()]).collect();
        let clauses = achievers.iter().flat_map(|each| split(task, &each.clause, &mut tables)).collect();
        let changes = |table: usize| table >= task.predicates.len() || !task.is_static(table);
        let mut program = Program::new(normalised, tables, clauses, changes);
        program.start()?;
        Ok(Self { normalised, program, layers, last_layer: 0 })
    }

    pub fn last_layer(&self) -> u32 {
        self.last_layer
    }

    /// The rows of all its tables.
    pub fn size(&self) -> usize {
        self.program.rows
    }

    /// Adds a layer, and returns whether that has any atom. It stays incomplete if it would pass `max_size`.
    pub fn deepen(&mut self, max_size: usize) -> Result<bool> {
        let program = &mut self.program;
        self.normalised.sources.monitor.spend(program.tables.len())?;
        for table in 0..program.tables.len() {
            // The tables of split clauses have no layers: their rows are passed on at once.
            let end = self.layers.get(table).map_or(program.tables[table].len(), Vec::len);
            while program.tables[table].visible < end && program.rows < max_size {
                program.reveal_row(table)?;
            }
        }
        let mut has_grown = false;
        for (layers, table) in self.layers.iter_mut().zip(&program.tables) {
            has_grown |= layers.len() < table.len();
            layers.resize(table.len(), self.last_layer + 1);
        }
        self.last_layer += u32::from(has_grown);
        Ok(has_grown)
    }

    pub fn layer_of(&self, predicate: PredicateId, arguments: &[Object]) -> Option<u32> {
        self.program.tables[predicate].find(arguments.iter().copied()).map(|row| self.layers[predicate][row])
    }

    /// A match of the clause that extends `binding`, among the atoms up to `layer`.
    pub fn first_match(
        &mut self,
        clause: &Clause,
        binding: &mut [Object],
        layer: u32,
        control: &Control,
    ) -> Result<Option<Vec<Object>>> {
        let tables = &mut self.program.tables;
        let before = Vec::from_iter(clause.body.iter().map(|each| (each.predicate, tables[each.predicate].visible)));
        for &(predicate, _) in &before {
            tables[predicate].visible = self.layers[predicate].partition_point(|&own| own <= layer);
        }
        let found = clause.join(self.normalised, tables, control).first(binding);
        before.into_iter().for_each(|(predicate, visible)| tables[predicate].visible = visible);
        found
    }
}
