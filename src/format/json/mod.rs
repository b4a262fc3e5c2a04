//! FTS JSON. Format 1 holds a factored transition system, and format 2 adds axioms and guards.

mod read;
mod schema;
mod whole;
mod write;

pub(super) use read::read;
pub use write::write_json;
