//! States of factors in binary. Each bit has two variables side by side: before a transition, and after it.

use super::algebra::{Algebra, Computed};
use crate::task::{Condition, FactorId, Relation, State, Task};
use biodivine_lib_bdd::{Bdd, BddNode, BddPartialValuation, BddPointer, BddVariable, BddVariableSet};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// With more, hardly a step would end.
const MOST_BITS: usize = 4000;

pub(super) fn before(bit: usize) -> BddVariable {
    BddVariable::from_index(2 * bit)
}

pub(super) fn after(bit: usize) -> BddVariable {
    BddVariable::from_index(2 * bit + 1)
}

pub(super) fn bit_of(variable: BddVariable) -> usize {
    variable.to_index() / 2
}

pub(super) struct Variables<'a> {
    pub task: &'a Task,
    pub set: BddVariableSet,
    /// By factor. A derived one has none.
    bits: Vec<Range<usize>>,
    /// For each derived factor, the states in which one of its rules holds.
    derived: FxHashMap<FactorId, Bdd>,
}

fn bit_count(task: &Task, id: FactorId) -> usize {
    task.factor(id).size.next_power_of_two().ilog2() as usize
}

impl<'a> Variables<'a> {
    pub fn fit(task: &Task) -> bool {
        task.factor_count() <= MOST_BITS
            && task.basic_factors().map(|id| bit_count(task, id)).sum::<usize>() <= MOST_BITS
    }

    /// For a task that fits, and an `order` of its factors that are not derived.
    pub fn new(task: &'a Task, order: &[FactorId], algebra: &Algebra) -> Computed<Self> {
        let (mut bits, mut count) = (vec![0..0; task.factor_count()], 0);
        for &id in order {
            bits[id.index()] = count..count + bit_count(task, id);
            count += bit_count(task, id);
        }
        let set = BddVariableSet::new_anonymous(2 * count as u16);
        let mut variables = Self { task, set, bits, derived: FxHashMap::default() };
        variables.derive(algebra)?;
        Ok(variables)
    }

    /// Each component of the rules runs to its least fixed point.
    fn derive(&mut self, algebra: &Algebra) -> Computed<()> {
        for component in self.task.logic().axioms.components() {
            self.derived.extend(component.iter().map(|head| (head.factor, self.set.mk_false())));
            let mut has_grown = true;
            while std::mem::take(&mut has_grown) {
                for head in component {
                    let mut holds = self.derived[&head.factor].clone();
                    for body in &head.bodies {
                        holds = algebra.or(&holds, &self.cube(body, algebra)?)?;
                    }
                    has_grown |= !algebra.and_not(&holds, &self.derived[&head.factor])?.is_false();
                    self.derived.insert(head.factor, holds);
                }
            }
        }
        Ok(())
    }

    pub fn bit_count(&self) -> usize {
        usize::from(self.set.num_vars()) / 2
    }

    pub fn bits(&self, factor: FactorId) -> Range<usize> {
        self.bits[factor.index()].clone()
    }

    /// The most significant bit comes first.
    fn literals(
        &self,
        factor: FactorId,
        state: State,
        side: fn(usize) -> BddVariable,
    ) -> impl Iterator<Item = (BddVariable, bool)> {
        self.bits(factor).rev().enumerate().map(move |(digit, bit)| (side(bit), state.0 >> digit & 1 == 1))
    }

    /// A term takes memory for all variables up to its last, so the terms are charged before they are built.
    fn any_of(
        &self,
        count: usize,
        terms: impl Iterator<Item = BddPartialValuation>,
        algebra: &Algebra,
    ) -> Computed<Bdd> {
        algebra.finish((), count * (40 + self.bit_count() / 2))?;
        algebra.reserve(count * (size_of::<BddPartialValuation>() + 4 * self.bit_count()))?;
        Ok(self.set.mk_dnf(&Vec::from_iter(terms)))
    }

    /// Where the factor is in one of these states.
    pub fn among(&self, factor: FactorId, states: &[State], algebra: &Algebra) -> Computed<Bdd> {
        let Some(head) = self.task.logic().axioms.definition(factor) else {
            let term = |&state: &State| BddPartialValuation::from_values_iter(self.literals(factor, state, before));
            return self.any_of(states.len(), states.iter().map(term), algebra);
        };
        let derived = &self.derived[&factor];
        let states = match (states.contains(&head.derived()), states.contains(&head.default)) {
            (true, true) => self.set.mk_true(),
            (true, false) => derived.clone(),
            (false, true) => derived.not(),
            (false, false) => self.set.mk_false(),
        };
        algebra.finish(states, derived.size() / 4)
    }

    pub fn cube(&self, conditions: &[Condition], algebra: &Algebra) -> Computed<Bdd> {
        let narrowed =
            |states: Bdd, each: &Condition| algebra.and(&states, &self.among(each.factor, &each.states, algebra)?);
        conditions.iter().try_fold(self.set.mk_true(), narrowed)
    }

    /// Over the factor's variables on both sides.
    pub fn transitions(&self, factor: FactorId, relation: &Relation, algebra: &Algebra) -> Computed<Bdd> {
        let terms = relation
            .iter()
            .map(|t| self.literals(factor, t.source, before).chain(self.literals(factor, t.target, after)));
        self.any_of(relation.transitions().len(), terms.map(BddPartialValuation::from_values_iter), algebra)
    }

    /// Where each of the ascending `bits` is the same on both sides.
    pub fn unchanged(&self, bits: impl DoubleEndedIterator<Item = usize>) -> Bdd {
        let mut nodes = self.set.mk_true().to_nodes();
        for bit in bits.rev() {
            let [rest, is_off, is_on] = [0, 1, 2].map(|ahead| BddPointer::from_index(nodes.len() - 1 + ahead));
            nodes.push(BddNode::mk_node(after(bit), rest, BddPointer::zero()));
            nodes.push(BddNode::mk_node(after(bit), BddPointer::zero(), rest));
            nodes.push(BddNode::mk_node(before(bit), is_off, is_on));
        }
        Bdd::from_nodes(&nodes).expect("the bits ascend")
    }

    /// The set that has only this state.
    pub fn only(&self, state: &[State]) -> Bdd {
        let literals = self.task.basic_factors().flat_map(|id| self.literals(id, state[id.index()], before));
        self.set.mk_conjunctive_clause(&BddPartialValuation::from_values_iter(literals))
    }

    /// Nothing if the set is empty.
    pub fn member_of(&self, states: &Bdd) -> Option<Vec<State>> {
        let values = states.first_valuation()?;
        let state_of =
            |id| State(self.bits(id).fold(0, |number, bit| 2 * number + u32::from(values.value(before(bit)))));
        let mut state = Vec::from_iter(FactorId::all(self.task.factor_count()).map(state_of));
        self.task.logic().evaluate(&mut state);
        Some(state)
    }
}
