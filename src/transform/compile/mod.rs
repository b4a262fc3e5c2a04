//! Compiling axioms and guards away where that is cheap, since a plain task gets the most from every other method.
//!
//! Each label of the result is a copy of one label, so plans keep their length and their cost.

mod copies;
mod inline;
mod join;
mod multiply;
mod stages;

pub(crate) use stages::compile;
