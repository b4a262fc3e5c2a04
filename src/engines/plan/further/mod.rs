//! The option `plans`: plans that differ in their actions. A new one must use some action less often than each known one does.
//!
//! - Katz and Sohrabi, "Reshaping Diverse Planning" (AAAI 2020): forbidding the multisets of known plans.

mod limits;
mod multisets;

pub(crate) use limits::under_limits;
pub(crate) use multisets::MultisetSearch;
