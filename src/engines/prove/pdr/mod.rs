//! Property-directed reachability (Bradley, VMCAI 2011; Suda, JAIR 2014) on the formula of one step.

mod frames;
mod region;
mod search;

pub(crate) use search::Pdr;
