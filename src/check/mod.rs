//! The check of a certificate. It shares no code with the provers or the encoder, and does not search.
//!
//! That there is no plan comes down to questions whether some cubes cover another. That there is no cheaper one comes down
//! to one look at each transition of some tables, and at each successor of the states that are listed.

mod conditions;
mod cover;
mod optimum;
mod refusal;
mod tables;
mod tree;

pub(crate) use conditions::check_certificate;
pub(crate) use optimum::{check_bound, check_optimum};
