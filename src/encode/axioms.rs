//! Derived factors. They have no frame axioms: in each state their rules say what they are.
//!
//! Only the direction that something relies on is encoded. So a model may be wrong about a derived factor, but never
//! in favour of a plan.

use super::encoder::Encoder;
use super::{Family, Lit};
use crate::run::Result;
use crate::task::{Condition, Definition, Fact, Guard, State};
use std::collections::BTreeMap;

impl Encoder<'_> {
    pub(super) fn axioms(&mut self) -> Result<()> {
        if self.task.logic().axioms.definitions().is_empty() {
            return Ok(());
        }
        let relied_on = self.relied_on();
        for component in self.task.logic().axioms.components() {
            // For each rule that founds a factor on another of its cycle, an edge between the two.
            let mut edges = BTreeMap::new();
            for (position, head) in component.iter().enumerate() {
                if relied_on[self.task.fact(head.factor, head.default).index()] {
                    self.rules_fire(head)?;
                }
                if relied_on[self.task.fact(head.factor, head.derived()).index()] {
                    self.founded(position, component, &mut edges)?;
                }
            }
            self.acyclic(component.len(), edges)?;
        }
        Ok(())
    }

    /// For each fact, whether a label, a guard or the goal needs it, or a derived fact that they need does.
    fn relied_on(&self) -> Vec<bool> {
        let task = self.task;
        let mut pending: Vec<Fact> = self.request.final_clauses.concat();
        for id in task.logic().axioms.definitions().iter().map(|head| head.factor) {
            let factor = task.factor(id);
            let goals = factor.goals.iter().filter(|_| factor.restricts_goal());
            let states = factor.groups.iter().flat_map(|group| group.relation.sources()).chain(goals);
            pending.extend(states.map(|&state| task.fact(id, state)));
        }
        let in_guards = task.logic().guards.values().flatten().flat_map(Guard::conditions);
        pending.extend(
            in_guards
                .filter(|read| task.is_derived(read.factor))
                .flat_map(|read| task.fact_range(read.factor))
                .map(Fact::new),
        );
        let mut relied_on = vec![false; task.fact_count()];
        while let Some(fact) = pending.pop() {
            let (id, state) = task.locate(fact);
            let Some(head) = task.logic().axioms.definition(id) else { continue };
            if !std::mem::replace(&mut relied_on[fact.index()], true) {
                for read in head.conditions().filter(|read| task.is_derived(read.factor)) {
                    let needed = State::all(2).filter(|&other| read.allows(other) == (state == head.derived()));
                    pending.extend(needed.map(|other| task.fact(read.factor, other)));
                }
            }
        }
        relied_on
    }

    /// `body ⟹ d` for each rule
    fn rules_fire(&mut self, head: &Definition) -> Result<()> {
        for body in &head.bodies {
            let mut clause = vec![self.next(head.factor, head.derived())];
            for read in body {
                clause.extend(self.fails(read));
            }
            self.clause(Family::Axioms, clause)?;
        }
        Ok(())
    }

    /// `d ⟹ ⋁ r` over its rules, `r ⟹ body`, and `r ⟹ edge(d, e)` for each `e` of the body that is in the cycle of `d`
    fn founded(
        &mut self,
        position: usize,
        component: &[Definition],
        edges: &mut BTreeMap<(usize, usize), Lit>,
    ) -> Result<()> {
        let head = &component[position];
        let in_cycle = |read: &Condition| component.binary_search_by_key(&read.factor, |other| other.factor).ok();
        let mut supports = Vec::new();
        for body in head.bodies.iter().filter(|body| body.iter().all(|read| read.factor != head.factor)) {
            if let [only] = &body[..]
                && in_cycle(only).is_none()
            {
                supports.extend(self.all_next(only.factor, only.states.iter().copied()));
                continue;
            }
            let support = self.helper(Family::Axioms);
            supports.push(support);
            for read in body {
                self.implies(Family::Axioms, [support], self.all_next(read.factor, read.states.iter().copied()))?;
                if let Some(other) = in_cycle(read) {
                    let edge = *edges.entry((position, other)).or_insert_with(|| self.helper(Family::Acyclic));
                    self.implies(Family::Acyclic, [support], [edge])?;
                }
            }
        }
        self.implies(Family::Axioms, [self.next(head.factor, head.derived())], supports)
    }

    /// Literals of which one holds exactly where `condition` does not.
    fn fails(&self, condition: &Condition) -> Vec<Lit> {
        match condition.states[..] {
            [only] => vec![!self.next(condition.factor, only)],
            _ => self.all_next(
                condition.factor,
                self.task.factor(condition.factor).states().filter(|&state| !condition.allows(state)),
            ),
        }
    }
}
