//! The check of a certificate. It shares no code with the provers or the encoder, and visits no state but the initial
//! one: each condition is a question whether some cubes cover another.

mod conditions;
mod cover;
mod tree;

pub(crate) use conditions::check_certificate;
