//! What a user can set: the table of options, the values given, and the settings that follow from them.

#[cfg(test)]
mod generated;
mod given;
mod levers;
mod strategies;
mod table;
mod values;

pub use given::Options;
pub(crate) use levers::{Levers, MILLION};
pub(crate) use strategies::{Strategies, StrategyShare};
pub(crate) use table::{Asked, MAX_FACTOR_STATES, OptionGroup, Settings};
pub use table::{OptionInfo, option_table};
pub use values::OptionKind;
pub(crate) use values::{
    AtMostOne, Explain, MergeStrategy, Projections, Prover, Provers, Schedule, StepKind, StrategyName, Transform,
};
