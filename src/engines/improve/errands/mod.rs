//! Errands are moved to where they cost least. An errand is the part of a plan that serves one goal, such as loading and
//! unloading one parcel. Some errands are taken out, and each is put back at the cheapest places, perhaps with another
//! vehicle. The vehicles' own moves are no part of any errand: they follow as the cheapest paths from stop to stop.
//!
//! - Shaw, "Using Constraint Programming and Local Search Methods to Solve Vehicle Routing Problems" (CP 1998).
//! - Christiaens and Vanden Berghe, "Slack Induction by String Removals for Vehicle Routing Problems" (Transportation
//!   Science 2020): errands that follow each other are taken out together.

mod insertion;
mod itinerary;
mod menus;
mod search;
mod vehicles;

pub(crate) use search::ErrandSearch;
