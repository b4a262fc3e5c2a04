//! A task over numbered atoms.

use super::join::{Control, Join, OnMatch};
use super::table::Table;
use crate::pddl::arithmetic::{FunctionId, GroundFunction};
use crate::pddl::goal_parts::GoalPart;
use crate::pddl::lifted::{Action, Lifted, Literal, Object, PredicateId, Variable, Variables};
use crate::pddl::normalise::Conjunction;
use crate::pddl::trajectory::Constraint;
use crate::run::{Monitor, Number, Result};
use crate::task::timing::TimeInMetric;
use crate::task::{Expression, Lists, Metric, Variable as NumericVariable};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use std::collections::BTreeMap;
use std::rc::Rc;

pub(in crate::pddl) type Atom = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::pddl) struct Lit(u32);

impl Lit {
    pub fn new(atom: Atom, is_positive: bool) -> Self {
        Self(2 * atom as u32 + u32::from(!is_positive))
    }

    pub fn atom(self) -> Atom {
        self.index() / 2
    }

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    pub fn negated(self) -> Self {
        Self(self.0 ^ 1)
    }

    /// Whether sorted literals without repeats can all hold.
    pub fn are_consistent(lits: &[Self]) -> bool {
        lits.windows(2).all(|pair| pair[0].atom() != pair[1].atom())
    }

    /// Below twice the number of atoms.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An action with one alternative of its precondition.
pub(in crate::pddl) struct Schema<'a> {
    pub action: &'a Action<'a>,
    pub precondition: Conjunction,
    /// The parameters, and then the precondition's own variables. An instance has a value for each.
    pub variables: Vec<Variable>,
    /// For each of the action's effects, the alternatives of its condition, with the effect's variables among their own.
    pub conditions: Rc<Vec<Vec<EffectCondition>>>,
}

pub(in crate::pddl) struct EffectCondition {
    pub own: Conjunction,
    /// What the join matches: the same, with the atom that the effect sweeps away.
    pub matched: Conjunction,
}

/// All conditions are sorted.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::pddl) struct GroundEffect {
    pub literal: Lit,
    pub condition: Box<[Lit]>,
}

pub(in crate::pddl) struct Operator {
    pub schema: u32,
    /// Its row in the schema's table.
    pub instance: u32,
    pub precondition: Box<[Lit]>,
    pub effects: Box<[GroundEffect]>,
    /// Their numbers, with those of one variable in a row.
    pub updates: Box<[u32]>,
}

pub(in crate::pddl) struct GroundRule {
    pub head: Atom,
    pub body: Box<[Lit]>,
}

/// The reached atoms that are not static, predicate by predicate. Higher numbers are derived atoms without a name: disjunctions
/// and comparisons.
pub(in crate::pddl) struct Atoms {
    /// One for each predicate, and then one for each schema.
    pub(super) tables: Vec<Table>,
    firsts: Vec<Atom>,
    predicates: Vec<u32>,
}

impl Atoms {
    pub(super) fn new(task: &Lifted, tables: Vec<Table>) -> Self {
        let (mut firsts, mut predicates) = (Vec::new(), Vec::new());
        for (predicate, table) in tables.iter().enumerate().take(task.predicates.len()) {
            firsts.push(predicates.len());
            predicates
                .extend(std::iter::repeat_n(predicate as u32, if task.is_static(predicate) { 0 } else { table.len() }));
        }
        Self { tables, firsts, predicates }
    }

    pub fn named_count(&self) -> usize {
        self.predicates.len()
    }

    pub fn find(&self, predicate: PredicateId, arguments: impl Iterator<Item = Object> + Clone) -> Option<Atom> {
        self.tables[predicate].find(arguments).map(|row| self.firsts[predicate] + row)
    }

    /// For a predicate that is not static.
    pub fn of_predicate(&self, predicate: PredicateId) -> std::ops::Range<Atom> {
        self.firsts[predicate]..self.firsts[predicate] + self.tables[predicate].len()
    }

    pub fn predicate(&self, atom: Atom) -> Option<PredicateId> {
        self.predicates.get(atom).map(|&predicate| predicate as usize)
    }

    pub fn arguments(&self, atom: Atom) -> &[Object] {
        let predicate = self.predicates[atom] as usize;
        self.tables[predicate].row(atom - self.firsts[predicate])
    }

    /// The values of the variables of the operator's schema.
    pub fn instance(&self, operator: &Operator) -> &[Object] {
        self.tables[self.firsts.len() + operator.schema as usize].row(operator.instance as usize)
    }

    /// Visits the values of some variables with which some static literals hold.
    pub fn for_each_match(
        &self,
        task: &Lifted,
        (variables, literals): (&[Variable], &[Literal]),
        declared: &Variables,
        binding: &mut [Object],
        monitor: &Monitor,
        on_match: &mut OnMatch,
    ) -> Result<()> {
        if variables.is_empty() && literals.is_empty() {
            return on_match(binding);
        }
        let (types, control) = (&declared.types, &Control::in_order(usize::MAX));
        Join { task, tables: &self.tables, monitor, literals, variables, types, control }.all(binding, on_match)
    }

    pub fn name(&self, task: &Lifted, atom: Atom) -> String {
        let Some(predicate) = self.predicate(atom) else { return format!("condition@{}()", atom - self.named_count()) };
        task.atom_name(predicate, self.arguments(atom).iter().copied())
    }
}

#[derive(PartialEq, Eq, Hash)]
pub(in crate::pddl) struct GroundUpdate {
    pub variable: NumericVariable,
    pub is_increase: bool,
    pub amount: Expression,
    /// Sorted.
    pub condition: Box<[Lit]>,
}

#[derive(Default)]
pub(in crate::pddl) struct GroundNumbers {
    pub variables: IndexSet<GroundFunction, FxBuildHasher>,
    /// For each expression, and whether it must be above 0 and not just at 0, the derived atom that says so.
    pub comparisons: IndexMap<(Expression, bool), Atom, FxBuildHasher>,
    pub updates: IndexSet<GroundUpdate, FxBuildHasher>,
    /// In a timed task, without the weight of the makespan.
    pub metric: Metric,
    pub time_in_metric: TimeInMetric,
    /// By the counter of a preference, what one violation adds to the metric. None is 0.
    pub weights: BTreeMap<FunctionId, Number>,
    /// Where the metric is a sum, the updates that count a violation in a precondition, by their numbers and with their weights.
    pub tolls: BTreeMap<u32, Number>,
    /// Once the task is priced, all weights are whole multiples of it.
    pub unit_of_weights: Number,
}

pub(in crate::pddl) struct Ground<'a> {
    pub schemas: &'a [Schema<'a>],
    pub atoms: Atoms,
    /// For each atom.
    pub is_derived: Vec<bool>,
    pub is_initial: Vec<bool>,
    /// By schema, and then by their objects in the order of declaration.
    pub operators: Vec<Operator>,
    pub rules: Vec<GroundRule>,
    pub goals: Vec<GroundGoal<'a>>,
    pub numbers: GroundNumbers,
    pub trajectory: GroundTrajectory<'a>,
}

pub(in crate::pddl) struct GroundConstraint<'a> {
    pub written: &'a Constraint<'a>,
    /// Of its variables.
    pub values: Vec<Object>,
    /// Nothing for one that can never hold.
    pub conditions: [Option<Vec<Lit>>; 2],
}

pub(in crate::pddl) struct GroundPreference<'a> {
    pub weight: Number,
    pub constraints: Vec<GroundConstraint<'a>>,
}

#[derive(Default)]
pub(in crate::pddl) struct GroundTrajectory<'a> {
    pub hard: Vec<GroundConstraint<'a>>,
    pub preferences: Vec<GroundPreference<'a>>,
}

pub(in crate::pddl) struct GroundGoal<'a> {
    pub part: GoalPart<'a>,
    /// Sorted. Nothing if it can never hold.
    pub lits: Option<Vec<Lit>>,
}

impl<'a> Ground<'a> {
    pub fn goal_conditions(&self) -> impl Iterator<Item = &[Lit]> {
        self.goals.iter().filter_map(|goal| goal.lits.as_deref())
    }

    /// For each atom, the positions of its rules if it has no name. A comparison has none.
    pub fn disjunctions(&self) -> Lists<usize> {
        let rules = self.rules.iter().enumerate().filter(|(_, rule)| self.atoms.predicate(rule.head).is_none());
        Lists::new(self.is_initial.len(), rules.map(|(position, rule)| (rule.head, position)))
    }

    /// The literals that constraints and preferences read, with each disjunction taken apart. Most of those need no variable.
    pub fn read_by_constraints(&self) -> Vec<Lit> {
        let GroundTrajectory { hard, preferences } = &self.trajectory;
        let constraints = hard.iter().chain(preferences.iter().flat_map(|own| &own.constraints));
        let mut pending =
            Vec::from_iter(constraints.flat_map(|own| own.conditions.iter().flatten().flatten()).copied());
        pending.extend(self.numbers.tolls.keys().flat_map(|&toll| &self.numbers.updates[toll as usize].condition));
        if pending.is_empty() {
            return pending;
        }
        let (disjunctions, mut is_seen, mut read) =
            (self.disjunctions(), vec![false; self.is_initial.len()], Vec::new());
        while let Some(lit) = pending.pop() {
            if !std::mem::replace(&mut is_seen[lit.atom()], true) {
                read.extend(disjunctions[lit.atom()].is_empty().then_some(lit));
                pending.extend(disjunctions[lit.atom()].iter().flat_map(|&rule| &self.rules[rule].body));
            }
        }
        read
    }

    pub fn action(&self, operator: &Operator) -> &'a Action<'a> {
        self.schemas[operator.schema as usize].action
    }
}
