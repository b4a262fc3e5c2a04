//! The atoms and instances that a plan is likely to need: those of a relaxed plan, and more and more around them.

use super::achievers::{Achiever, achievers, goal_clauses};
use super::relaxation::Relaxation;
use crate::pddl::ground::join::Control;
use crate::pddl::ground::program::Clause;
use crate::pddl::ground::schemas::Normalised;
use crate::pddl::ground::table::Table;
use crate::pddl::lifted::{Literal, Object, PredicateId};
use crate::run::Result;
use crate::task::Lists;
use fastrand::Rng;
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// The steps that a join may take to find the achiever of a relaxed plan, and any other instance.
const STEPS_FOR_THE_PLAN: usize = 200_000;
const STEPS_FOR_A_SAMPLE: usize = 2_000;
/// The relaxation ends at this many rows, if it has not reached the goal by then.
const MAX_ROWS_TO_THE_GOAL: usize = 20_000_000;

/// A predicate, and a row of its table among the atoms in demand.
type Atom = (PredicateId, usize);
/// An achiever, and the position of one of its literals.
type Place = (usize, usize);

pub(super) struct Demand<'a> {
    normalised: &'a Normalised<'a>,
    achievers: Rc<[Achiever<'a>]>,
    /// For each predicate, the heads that add it, and the preconditions on it that their action deletes.
    adding: Rc<Lists<Place>>,
    consuming: Rc<Lists<Place>>,
    relaxation: Relaxation<'a>,
    /// For each predicate, with those of the initial state.
    pub atoms: Vec<Table>,
    /// For each schema.
    pub instances: Vec<Table>,
    /// The atoms that those instances or the goal name, in the order in which they came.
    named: Vec<Atom>,
    is_named: FxHashSet<Atom>,
    /// Those that a condition needs, and of them the ones that have no achiever yet.
    is_needed: FxHashSet<Atom>,
    open: Vec<Atom>,
    random: Rng,
}

impl<'a> Demand<'a> {
    /// That of a relaxed plan. Nothing if the relaxation does not reach the goal.
    pub fn new(normalised: &'a Normalised<'a>, random: Rng) -> Result<Option<Self>> {
        let (achievers, predicate_count) = (achievers(normalised), normalised.task.predicates.len());
        let adding = achievers.iter().enumerate().flat_map(|(number, achiever)| {
            achiever.clause.heads.iter().enumerate().map(move |(position, head)| (head.predicate, (number, position)))
        });
        let consuming = normalised.schemas.iter().enumerate().flat_map(|(number, schema)| {
            let preconditions = schema.precondition.literals.iter().enumerate();
            let consumed = preconditions.filter(|(_, literal)| literal.is_positive && schema.action.deletes(literal));
            consumed.map(move |(position, literal)| (literal.predicate, (number, position)))
        });
        let mut demand = Self {
            normalised,
            adding: Lists::new(predicate_count, adding).into(),
            consuming: Lists::new(predicate_count, consuming).into(),
            relaxation: Relaxation::new(normalised, &achievers)?,
            achievers: achievers.into(),
            atoms: Table::initial(normalised.task),
            instances: normalised.schemas.iter().map(|schema| Table::new(schema.variables.len())).collect(),
            named: Vec::new(),
            is_named: FxHashSet::default(),
            is_needed: FxHashSet::default(),
            open: Vec::new(),
            random,
        };
        demand.atoms.iter_mut().for_each(Table::show_all);
        Ok(demand.need_the_goal()?.then_some(demand))
    }

    /// How many atoms it names.
    pub fn size(&self) -> usize {
        self.named.len()
    }

    fn need_the_goal(&mut self) -> Result<bool> {
        let alternatives = goal_clauses(self.normalised);
        loop {
            for goal in &alternatives {
                let (layer, control) = (self.relaxation.last_layer(), Control::in_order(STEPS_FOR_THE_PLAN));
                let found = self.relaxation.first_match(goal, &mut goal.declared.unbound(), layer, &control)?;
                if let Some(binding) = found {
                    self.need_body(goal, &binding);
                    return self.achieve_open_atoms(STEPS_FOR_THE_PLAN).map(|()| true);
                }
            }
            if !self.relaxation.deepen(MAX_ROWS_TO_THE_GOAL)? {
                return Ok(false);
            }
        }
    }

    /// Takes the relaxation further beyond the goal, by about so many rows at most.
    pub fn deepen(&mut self, rows: usize) -> Result<()> {
        let max_size = self.relaxation.size().saturating_add(rows);
        while self.relaxation.deepen(max_size)? {}
        Ok(())
    }

    /// A relaxed plan never has to give back what it has taken. So for each named atom, this adds an instance of each
    /// schema that can use it up, if possible one that needs no further atom.
    pub fn add_consumers(&mut self) -> Result<()> {
        let (achievers, consuming) = (self.achievers.clone(), self.consuming.clone());
        for atom in self.named.clone() {
            for &(number, position) in &consuming[atom.0] {
                let clause = &achievers[number].clause;
                let Some(mut binding) = self.bound_by(clause, &clause.body[position], atom) else { continue };
                let control = self.sampling(usize::MAX);
                let found = match clause.join(self.normalised, &self.atoms, &control).first(&mut binding)? {
                    None => self.relaxation.first_match(
                        clause,
                        &mut binding,
                        u32::MAX,
                        &Control::in_order(STEPS_FOR_A_SAMPLE),
                    )?,
                    found => found,
                };
                found.inspect(|binding| self.adopt(&achievers[number], binding));
            }
        }
        self.achieve_open_atoms(STEPS_FOR_A_SAMPLE)
    }

    /// For each needed atom, one more instance of each schema that can add it. Each join takes one of the `spread`
    /// nearest atoms that fit.
    pub fn add_achievers(&mut self, spread: usize) -> Result<()> {
        let (achievers, adding) = (self.achievers.clone(), self.adding.clone());
        for atom in Vec::from_iter(self.named.iter().copied().filter(|atom| self.is_needed.contains(atom))) {
            for &(number, position) in &adding[atom.0] {
                let clause = &achievers[number].clause;
                let Some(mut binding) = self.bound_by(clause, &clause.heads[position], atom) else { continue };
                let control = self.sampling(spread);
                let found = self.relaxation.first_match(clause, &mut binding, u32::MAX, &control)?;
                found.inspect(|binding| self.adopt(&achievers[number], binding));
            }
        }
        self.achieve_open_atoms(STEPS_FOR_A_SAMPLE)
    }

    /// Gives a schema about `count` instances that need and add only atoms in demand, evenly for those that they add.
    pub fn add_samples(&mut self, schema: usize, count: usize) -> Result<()> {
        let own = &self.achievers[schema].clause;
        let clause = Clause { body: [&own.body[..], &own.heads].concat(), ..own.clone() };
        let mut anchors = Vec::new();
        for head in &clause.heads {
            let atoms = self.named.iter().filter(|atom| atom.0 == head.predicate);
            anchors.extend(atoms.filter_map(|&atom| self.bound_by(&clause, head, atom)));
        }
        while self.instances[schema].len() < count {
            let (before, mut fruitful) = (self.instances[schema].len(), Vec::new());
            for mut binding in std::mem::take(&mut anchors) {
                let control = self.sampling(usize::MAX);
                if let Some(found) = clause.join(self.normalised, &self.atoms, &control).first(&mut binding)? {
                    self.list(schema, &found);
                    fruitful.push(binding);
                }
            }
            anchors = fruitful;
            // By then most samples are known ones.
            if 4 * (self.instances[schema].len() - before) <= anchors.len() {
                break;
            }
        }
        Ok(())
    }

    /// With the atoms that it adds. It is listed only if its precondition has no variables of its own.
    pub fn add_instance(&mut self, number: usize, arguments: &[Object]) {
        let schema = &self.normalised.schemas[number];
        for literal in schema.plain_adds() {
            self.name(literal, arguments);
        }
        if schema.variables.len() == arguments.len() {
            self.list(number, arguments);
        }
    }

    fn sampling(&mut self, spread: usize) -> Control {
        Control::at_random(STEPS_FOR_A_SAMPLE, spread, self.random.fork())
    }

    fn bound_by(&self, clause: &Clause, literal: &Literal, (predicate, row): Atom) -> Option<Vec<Object>> {
        let control = Control::in_order(0);
        clause.join(self.normalised, &self.atoms, &control).bound_by(literal, self.atoms[predicate].row(row))
    }

    /// Gives each an achiever whose conditions are in earlier layers, as a relaxed plan does. The relaxation may have
    /// overlooked an inequality, and then a later layer has to do.
    fn achieve_open_atoms(&mut self, steps: usize) -> Result<()> {
        while let Some(atom @ (predicate, row)) = self.open.pop() {
            match self.relaxation.layer_of(predicate, self.atoms[predicate].row(row)) {
                Some(0) | None => {}
                Some(layer) => {
                    for earlier in layer - 1..=self.relaxation.last_layer() {
                        if self.achieve(atom, earlier, steps)? {
                            break;
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// From the atoms up to `layer`. Returns whether it could.
    fn achieve(&mut self, atom: Atom, layer: u32, steps: usize) -> Result<bool> {
        let achievers = self.achievers.clone();
        for &(number, position) in &self.adding.clone()[atom.0] {
            let clause = &achievers[number].clause;
            let Some(mut binding) = self.bound_by(clause, &clause.heads[position], atom) else { continue };
            let control = Control::in_order(steps);
            if let Some(binding) = self.relaxation.first_match(clause, &mut binding, layer, &control)? {
                self.adopt(&achievers[number], &binding);
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn adopt(&mut self, achiever: &Achiever, binding: &[Object]) {
        self.need_body(&achiever.clause, binding);
        let plain_adds = achiever.schema.into_iter().flat_map(|schema| self.normalised.schemas[schema].plain_adds());
        for literal in achiever.clause.heads.iter().chain(Vec::from_iter(plain_adds)) {
            self.name(literal, binding);
        }
        achiever.schema.inspect(|&schema| self.list(schema, binding));
    }

    fn list(&mut self, schema: usize, binding: &[Object]) {
        let variables = &self.normalised.schemas[schema].variables;
        self.instances[schema].insert(&Vec::from_iter(variables.iter().map(|&variable| binding[variable])));
        self.instances[schema].show_all();
    }

    /// An atom that must be false is only named, and only if it is in demand. So its consumers come next.
    fn need_body(&mut self, clause: &Clause, binding: &[Object]) {
        for literal in clause.body.iter().filter(|literal| !self.normalised.task.is_static(literal.predicate)) {
            if literal.is_positive {
                let atom = self.name(literal, binding);
                self.open.extend(self.is_needed.insert(atom).then_some(atom));
            } else if self.atoms[literal.predicate].find(literal.arguments(binding)).is_some() {
                self.name(literal, binding);
            }
        }
    }

    fn name(&mut self, literal: &Literal, binding: &[Object]) -> Atom {
        let table = &mut self.atoms[literal.predicate];
        let atom = (literal.predicate, table.insert(&Vec::from_iter(literal.arguments(binding))));
        table.show_all();
        self.named.extend(self.is_named.insert(atom).then_some(atom));
        atom
    }
}
