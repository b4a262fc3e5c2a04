//! Grounding on demand: ever larger partial tasks, each with only some of the actions.
//!
//! A plan needs few of the atoms and actions of a large task, and most of those lie near a relaxed plan. The
//! [`relaxation`] finds the order in which atoms are reached, without listing any action. The [`demand`] goes back from
//! the goal through that order, and notes the atoms of a relaxed plan and some around them. A partial task is then
//! grounded as the whole one would be, until a schema passes its quota. From then on that schema may add only atoms in
//! demand; and if it is still too large, only samples of its instances stay. So what is small stays whole.
//!
//! - Corrêa, Francès, Pommerening and Helmert, "Delete-Relaxation Heuristics for Lifted Classical Planning" (ICAPS 2021).
//! - Gnad, Torralba, Domínguez, Areces and Bustos, "Learning How to Ground a Plan: Partial Grounding in Classical
//!   Planning" (AAAI 2019): growing the partial task in rounds.

mod achievers;
mod demand;
mod relaxation;
mod restriction;
mod split;
mod vicinity;

pub(in crate::pddl) use restriction::Growth;
pub(in crate::pddl) use vicinity::{objects_in_the_vicinity, reach_vicinity};
