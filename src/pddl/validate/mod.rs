//! The check of a plan against the lifted task. It shares only the parser with the translation.

mod explain;
mod plan;
mod world;

pub(super) use plan::validate;
pub(super) use world::unstratified;
