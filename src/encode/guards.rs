//! Conditional effects. The transition clauses allow a label the transitions of all its cases, and these clauses hold
//! it to the case that applies.

use super::encoder::Encoder;
use super::{Family, Lit};
use crate::run::Result;
use crate::task::{Fact, Guard, Label, Relation, State};
use rustc_hash::FxHashMap;

/// The variables of some facts at one point of a step.
pub(super) type Snapshot = FxHashMap<Fact, Lit>;

impl Encoder<'_> {
    /// Where a factor takes one transition in a step, a label reads the state before it and sets the one after.
    pub(super) fn guards_between_states(&mut self) -> Result<()> {
        for &label in self.task.logic().guards.keys() {
            let before = self.read_by_guards(label).into_iter().map(|fact| (fact, self.template.now(fact))).collect();
            let after = self.set_by_guards(label).into_iter().map(|fact| (fact, self.template.next(fact))).collect();
            self.guards(label, &before, &after)?;
        }
        Ok(())
    }

    pub(super) fn read_by_guards(&self, label: Label) -> Vec<Fact> {
        let mut facts = Vec::new();
        for guard in self.task.logic().guards_of(label) {
            facts.extend(
                guard.conditions().flat_map(|read| read.states.iter().map(|&state| self.task.fact(read.factor, state))),
            );
            facts.extend(guard.union().sources().iter().map(|&state| self.task.fact(guard.factor, state)));
        }
        facts
    }

    pub(super) fn set_by_guards(&self, label: Label) -> Vec<Fact> {
        let targets = |guard: &Guard| {
            guard.union().targets().iter().map(|&state| self.task.fact(guard.factor, state)).collect::<Vec<_>>()
        };
        self.task.logic().guards_of(label).iter().flat_map(targets).collect()
    }

    /// With `o₁ = l`, and `oᵢ` for "selected, and no case before the `i`-th holds": `oᵢ ⟹ cᵢ ∨ oᵢ₊₁`, where `cᵢ` implies
    /// the case's conditions and transitions, and `oᵢ₊₁` that one of the conditions fails.
    pub(super) fn guards(&mut self, label: Label, before: &Snapshot, after: &Snapshot) -> Result<()> {
        let task = self.task;
        for guard in task.logic().guards_of(label) {
            let mut open = self.label(label);
            for case in &guard.cases {
                let [holds, still_open] = [(); 2].map(|()| self.helper(Family::Guards));
                self.implies(Family::Guards, [open], [holds, still_open])?;
                self.implies(Family::Guards, [holds], [open])?;
                self.implies(Family::Guards, [still_open], [open])?;
                let mut one_fails = Vec::new();
                for read in &case.when {
                    let options: Vec<Lit> =
                        read.states.iter().map(|&state| before[&task.fact(read.factor, state)]).collect();
                    let met = self.any_of(&options)?;
                    self.implies(Family::Guards, [holds], [met])?;
                    one_fails.push(!met);
                }
                self.implies(Family::Guards, [still_open], one_fails)?;
                self.takes(holds, guard, &case.relation, before, after)?;
                open = still_open;
            }
            self.takes(open, guard, &guard.otherwise, before, after)?;
        }
        Ok(())
    }

    fn any_of(&mut self, options: &[Lit]) -> Result<Lit> {
        if let [only] = options {
            return Ok(*only);
        }
        let any = self.helper(Family::Guards);
        self.define_or(Family::Guards, any, options)?;
        Ok(any)
    }

    /// `c ⟹ ⋁ sources` and `c ∧ s ⟹ t′`; for a single target `c ⟹ t′`
    fn takes(
        &mut self,
        case: Lit,
        guard: &Guard,
        relation: &Relation,
        before: &Snapshot,
        after: &Snapshot,
    ) -> Result<()> {
        let task = self.task;
        let fact = |state: State| task.fact(guard.factor, state);
        if relation.sources().len() < task.factor(guard.factor).size {
            self.implies(Family::Guards, [case], relation.sources().iter().map(|&source| before[&fact(source)]))?;
        }
        match relation.targets() {
            &[target] => self.implies(Family::Guards, [case], [after[&fact(target)]]),
            _ => relation.iter().try_for_each(|t| {
                self.implies(Family::Guards, [case, before[&fact(t.source)]], [after[&fact(t.target)]])
            }),
        }
    }
}
