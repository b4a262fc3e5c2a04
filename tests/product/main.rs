//! ftsat as its users meet it: the command, the C ABI, the real host and the installers.

mod abi;
mod command;
mod costs;
mod driver;
mod easy;
mod generated;
mod help;
mod hosts;
mod input;
mod installing;
mod large;
mod layout;
mod limits;
mod logic;
mod optimal;
mod pddl;
mod promises;
mod proofs;
mod search;
mod sloppy;
mod snapshots;
mod strategies;
mod support;
mod tasks;
mod tutorial;
mod work;
