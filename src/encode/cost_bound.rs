//! `Σ cost(l) · lᵗ < bound`, encoded by pindakaas.

use super::{Family, Lit, Meaning, Sink, Step, Unrolling};
use crate::run::{Monitor, Result};
use pindakaas::constraint::linear::{
    AdderEncoder, Comparator, LinAggregator, LinExp, Linear, SequentialCounterEncoder,
};
use pindakaas::{ClauseDatabase, Encoder, Unsatisfiable, VarRange};
use std::num::NonZeroI32;

/// A counter propagates fully but has terms × bound variables. Beyond this many an adder is used.
const MAX_COUNTER_SIZE: u64 = 200_000;

impl<S: Sink> Unrolling<S> {
    /// Requires the labels of all steps so far to cost less than `bound`.
    pub fn add_cost_bound(&mut self, bound: u64, monitor: &Monitor) -> Result<()> {
        let terms = self.cost_terms.clone();
        if terms.iter().map(|&(_, cost)| u64::from(cost)).sum::<u64>() < bound {
            return Ok(());
        }
        let weighted: Vec<_> = terms.iter().map(|&(lit, cost)| (foreign(lit), i64::from(cost))).collect();
        let constraint = Linear::new(LinExp::from_terms(&weighted), Comparator::LessEq, bound as i64 - 1);
        let mut database = Database { formula: self, monitor, interrupted: Ok(()) };
        let encoded = LinAggregator::default().aggregate(&mut database, &constraint).and_then(|normal| {
            if (terms.len() as u64).saturating_mul(bound) <= MAX_COUNTER_SIZE {
                SequentialCounterEncoder::default().encode(&mut database, &normal)
            } else {
                AdderEncoder::default().encode(&mut database, &normal)
            }
        });
        database.interrupted?;
        if encoded.is_err() {
            self.add_clause(Family::Cost, []);
        }
        Ok(())
    }
}

fn foreign(lit: Lit) -> pindakaas::Lit {
    pindakaas::Lit::from_raw(NonZeroI32::new(lit.0).expect("variables start at 1"))
}

struct Database<'a, S> {
    formula: &'a mut Unrolling<S>,
    monitor: &'a Monitor,
    /// pindakaas knows one error only, so a limit that ends the encoding is kept here.
    interrupted: Result<()>,
}

impl<S: Sink> ClauseDatabase for Database<'_, S> {
    fn add_clause_from_slice(&mut self, clause: &[pindakaas::Lit]) -> std::result::Result<(), Unsatisfiable> {
        self.formula.add_clause(Family::Cost, clause.iter().map(|&lit| Lit(lit.into())));
        if self.interrupted.is_ok() {
            self.interrupted = if self.monitor.under_pressure() {
                Err(self.monitor.out_of_memory("the constraint on the plan's cost exceeds"))
            } else {
                self.monitor.spend(clause.len())
            };
        }
        if self.interrupted.is_ok() { Ok(()) } else { Err(Unsatisfiable) }
    }

    fn new_var_range(&mut self, count: usize) -> VarRange {
        let time = Step(self.formula.horizon());
        let variables: Vec<_> =
            (0..count).map(|_| foreign(self.formula.add_variable(Meaning::Helper(Family::Cost), time)).var()).collect();
        variables.first().map_or_else(VarRange::empty, |&first| VarRange::new(first, variables[count - 1]))
    }
}
