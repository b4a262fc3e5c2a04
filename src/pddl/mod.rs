//! From PDDL to variables and operators, after Helmert, "Concise finite-domain representations for PDDL planning
//! tasks" (AIJ 2009).
//!
//! `stages` has the order: parse, check, normalise, ground, find invariants, prune, price, choose variables, encode.

mod arithmetic;
mod conditions;
mod constraints_in_a_file;
mod encode;
mod encode_constraints;
mod encode_numbers;
mod files;
mod formula;
mod formula_text;
mod goal_parts;
mod goal_variables;
mod ground;
mod groundings;
mod implied;
mod invariants;
mod layers;
mod lifted;
mod normalise;
mod numbers_in_a_file;
mod parse;
mod pricing;
mod prune;
mod sas_file;
mod source;
mod stages;
mod temporal;
mod term;
mod trajectory;
mod translation;
mod validate;
mod variables;
mod written;

pub use files::find_domain;
pub(crate) use files::is_pddl;
pub(crate) use goal_variables::Goals;
pub(crate) use ground::Quota;
pub(crate) use groundings::{Groundings, LiftedCheck, OnDemand, Parsed, translate, with_parsed};
pub use parse::Change;
pub(crate) use parse::{EditableProblem, defines_a_domain};
pub(crate) use source::Source;
pub(crate) use stages::{course_of_plan, trace_plan, validate_plan};
pub use translation::Translation;
pub(crate) use validate::{Progress, Terms};
