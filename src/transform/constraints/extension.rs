//! A task while it gets further factors, guards and preconditions, all in terms of formulas.

use crate::task::{
    Circuit, Condition, Cube, Definition, FAILS, Factor, FactorId, Group, Guard, HOLDS, Label, Relation, Shape, Signal,
    State, Task,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

pub(super) struct Extension<'a> {
    pub task: &'a Task,
    pub circuit: Circuit,
    pub factors: Vec<Factor>,
    pub guards: BTreeMap<Label, Vec<Guard>>,
    definitions: Vec<Definition>,
    /// The derived factor of each disjunction.
    derived: FxHashMap<Signal, FactorId>,
    preconditions: BTreeMap<Label, Vec<Signal>>,
}

impl<'a> Extension<'a> {
    pub fn new(task: &'a Task, circuit: Circuit) -> Self {
        let (guards, definitions) = (task.logic().guards.clone(), task.logic().axioms.definitions().to_vec());
        let (derived, preconditions) = Default::default();
        Self { task, circuit, factors: task.factors().to_vec(), guards, definitions, derived, preconditions }
    }

    pub fn add_factor(&mut self, factor: Factor) -> FactorId {
        self.factors.push(factor);
        FactorId::new(self.factors.len() - 1)
    }

    /// It is in the state [`HOLDS`] where the formula does.
    fn add_derived_factor(&mut self, name: &str, formula: Signal) -> FactorId {
        let ways = if let Shape::Any(parts) = self.circuit.shape(formula) { parts } else { vec![formula] };
        let bodies = ways.into_iter().map(|way| self.cube(way)).collect();
        let mut factor = Factor::new(name.into(), 2, FAILS, State::all(2));
        factor.state_names = [format!("Atom {name}"), format!("NegatedAtom {name}")].into();
        let factor = self.add_factor(factor);
        self.definitions.extend((formula != Signal::FALSE).then_some(Definition { factor, default: FAILS, bodies }));
        factor
    }

    /// Returns a factor whose goal it is that the formula holds. That is the formula's own, if it has just one and that `is_free`.
    pub fn add_goal(&mut self, name: &str, formula: Signal, is_free: impl Fn(FactorId) -> bool) -> FactorId {
        let (factor, states) = match self.circuit.condition(formula).filter(|own| is_free(own.factor)) {
            Some(own) => (own.factor, own.states.to_vec()),
            None => (self.add_derived_factor(name, formula), vec![HOLDS]),
        };
        self.factors[factor.index()].goals = states;
        factor
    }

    /// It holds exactly where the formula does.
    pub fn cube(&mut self, formula: Signal) -> Cube {
        self.circuit.conjuncts(formula).into_iter().map(|part| self.condition(part)).collect()
    }

    fn condition(&mut self, part: Signal) -> Condition {
        self.circuit.condition(part).cloned().unwrap_or_else(|| {
            let known = self.derived.get(&part).copied();
            let factor =
                known.unwrap_or_else(|| self.add_derived_factor(&format!("constraint@{}()", self.factors.len()), part));
            self.derived.insert(part, factor);
            Condition::new(factor, [HOLDS])
        })
    }

    pub fn require(&mut self, label: Label, formula: Signal) {
        if formula != Signal::TRUE {
            self.preconditions.entry(label).or_default().push(formula);
        }
    }

    pub fn finish(mut self) -> Task {
        let mut by_factor = BTreeMap::<FactorId, FxHashMap<Label, Condition>>::new();
        for (label, parts) in std::mem::take(&mut self.preconditions) {
            let formula = self.circuit.all(parts);
            self.cube(formula)
                .into_iter()
                .for_each(|own| _ = by_factor.entry(own.factor).or_default().insert(label, own));
        }
        for (id, conditions) in by_factor {
            let factor = &self.factors[id.index()];
            let (mut groups, mut relevant) = (Vec::new(), FxHashSet::default());
            for (label, relation) in factor.relevant() {
                let restricted = |own: &Relation| {
                    conditions.get(&label).map_or(own.clone(), |need| own.only_from(|state| need.allows(state)))
                };
                for guard in self.guards.get_mut(&label).into_iter().flatten().filter(|guard| guard.factor == id) {
                    *guard = guard.mapped(id, |cube| Some(cube.clone()), restricted);
                }
                groups.push(Group { labels: vec![label], relation: restricted(relation) });
                relevant.insert(label);
            }
            let others = conditions.iter().filter(|(label, _)| !relevant.contains(label));
            groups.extend(others.map(|(&label, need)| Group { labels: vec![label], relation: need.as_loops() }));
            self.factors[id.index()] = factor.with_groups(groups);
        }
        self.task.with_more_factors(self.factors, self.definitions, self.guards)
    }
}
