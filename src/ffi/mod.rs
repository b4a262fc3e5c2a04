//! The C ABI. include/ftsat.h is generated from the items here.
//!
//! Every function that takes a pointer is unsafe for the same reason: the pointer must be null or valid.
#![allow(non_camel_case_types, clippy::missing_safety_doc)]

mod arguments;
mod builder;
mod callbacks;
mod last_error;
mod options;
mod partial_plan;
mod plan_files;
mod read;
mod replanning;
mod result;
mod sas_builder;
mod solve;
mod status;
mod trace;
