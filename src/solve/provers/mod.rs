//! Strategies that try to show that there is no plan.

mod clash;
mod counting;
mod effects;
mod enumeration;
mod parity;
mod pdr;

pub(super) use counting::Counting;
pub(super) use enumeration::Enumeration;
pub(super) use parity::Parity;
pub(super) use pdr::Pdr;
