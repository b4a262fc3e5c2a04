//! Numeric variables as factors, with a state for each value. The labels keep their numbers.

mod factors;
mod intervals;
mod ranges;
mod usage;

pub(crate) use factors::{as_factors, within_intervals};
pub(crate) use intervals::intervals_around;
pub(crate) use ranges::Room;
