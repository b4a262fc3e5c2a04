//! A local search for a better plan of a task with time or preferences, and first for one that is on time.
//!
//! A step takes some labels out of the sequence, moves one or asks for a formula, and [rebuilds](rebuild) the sequence: whatever a later
//! label or a goal then lacks is brought about by those agents that get there first. So work spreads over the agents.
//!
//! - Ropke and Pisinger, "An Adaptive Large Neighborhood Search Heuristic for the Pickup and Delivery Problem with Time Windows"
//!   (Transportation Science 2006).

mod counters;
mod draft;
mod edits;
mod energy;
mod outlook;
mod rebuild;
mod search;
mod standing;
mod thermostat;
mod ways;

pub(super) use search::Annealer;

pub(super) fn knob(name: &'static str, usual: f64) -> f64 {
    thread_local! { static KNOWN: std::cell::RefCell<Vec<(&'static str, Option<f64>)>> = Default::default(); }
    KNOWN
        .with_borrow_mut(|known| {
            known.iter().find(|own| own.0 == name).map(|own| own.1).unwrap_or_else(|| {
                known.push((name, std::env::var(name).ok().and_then(|own| own.parse().ok())));
                known[known.len() - 1].1
            })
        })
        .unwrap_or(usual)
}
