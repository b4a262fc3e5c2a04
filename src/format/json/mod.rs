//! FTS JSON. Format 1 holds a factored transition system, and format 2 adds axioms and guards.
//! Certificates are JSON too.

mod certificate;
mod earlier_certificates;
mod read;
mod schema;
mod source;
mod whole;
mod write;

pub(crate) use certificate::{read_certificate, write_certificate};
pub(super) use read::read;
pub use write::write_json;
