//! The score-based MIASM merge strategy (Fan, Müller and Holte, SoCS 2014; Sievers, Wehrle and Helmert, ICAPS 2016):
//! first the factors whose product pruning shrinks most.

use super::product::product;
use crate::task::Factor;

/// The share of the product's states that are live, in 32-bit fixed point. Lower is better.
pub(super) fn score(a: &Factor, b: &Factor) -> u64 {
    let live = product(a, b).live_states();
    ((live.iter().filter(|&&live| live).count() as u64) << 32) / live.len() as u64
}
