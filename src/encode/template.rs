//! The clauses of one step, over variables that stand for "now" and "next".

use super::{Family, Lit, Meaning};
use crate::task::Fact;

/// Variables are numbered from 1: the facts now, the facts next, the labels in their order, then all others.
pub(super) struct Template {
    pub fact_count: usize,
    /// Of the variables after the facts.
    pub meanings: Vec<Meaning>,
    /// By family. A zero ends each clause.
    pub clauses: [Vec<Lit>; Family::ALL.len()],
    pub clause_count: usize,
    /// Binary clauses between a step and the one after it.
    pub links: Vec<(Lit, Lit)>,
}

impl Template {
    pub fn new(fact_count: usize) -> Self {
        Self { fact_count, meanings: Vec::new(), clauses: Default::default(), clause_count: 0, links: Vec::new() }
    }

    pub fn now(&self, fact: Fact) -> Lit {
        Lit(1 + fact.0 as i32)
    }

    pub fn next(&self, fact: Fact) -> Lit {
        Lit(1 + (self.fact_count + fact.index()) as i32)
    }

    pub fn add_variable(&mut self, meaning: Meaning) -> Lit {
        self.meanings.push(meaning);
        self.own(self.meanings.len() - 1)
    }

    /// The variable at `index` of `meanings`.
    fn own(&self, index: usize) -> Lit {
        Lit((1 + 2 * self.fact_count + index) as i32)
    }

    /// The variables that are no facts, labels first.
    pub fn own_variables(&self) -> impl Iterator<Item = (Lit, Meaning)> {
        self.meanings.iter().enumerate().map(|(index, &meaning)| (self.own(index), meaning))
    }

    pub fn variable_count(&self) -> usize {
        2 * self.fact_count + self.meanings.len()
    }

    pub fn clauses_of(&self, family: Family) -> impl Iterator<Item = &[Lit]> {
        self.clauses[family as usize].split_inclusive(|lit| lit.0 == 0).map(|clause| &clause[..clause.len() - 1])
    }

    pub fn size(&self) -> (usize, usize, usize) {
        let literals = self.clauses.iter().map(Vec::len).sum::<usize>() - self.clause_count;
        (self.fact_count + self.meanings.len(), self.clause_count + self.links.len(), literals + 2 * self.links.len())
    }
}
