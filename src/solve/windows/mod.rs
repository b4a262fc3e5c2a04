//! Windows make a plan cheaper. A window is a few labels in a row of the plan. A formula asks for another way from the
//! state before it to what the rest of the plan needs, over nearby labels and at a lower cost.
//!
//! - Balyo, Barták and Surynek, "Shortening Plans by Local Re-planning" (ICTAI 2012).

mod improver;
mod window;

pub(crate) use improver::Improver;
pub(crate) use window::WindowSolver;
