//! Why a goal is out of reach even if no action undoes anything.
//!
//! No action that adds it can ever be applied, so the question is which of them was meant to. For each condition that is out
//! of reach, [`ways`] finds the instances that lack least. Those lead to further such conditions, and so to a [`graph`].
//! The likely cause would bring the goal within reach if it held, looks like one of the usual [`oversights`], and explains most
//! of that graph.
//!
//! - Göbelbecker, Keller, Eyerich, Brenner and Nebel, "Coming Up With Good Excuses: What to Do When No Plan Can Be Found"
//!   (ICAPS 2010): a change to the initial state as the explanation.

mod chain;
mod graph;
mod need;
mod oversights;
mod ways;

pub(in crate::pddl) use chain::out_of_reach;
