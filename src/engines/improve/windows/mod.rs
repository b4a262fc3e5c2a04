//! Windows make a plan cheaper. A window is a few labels in a row of the plan. A formula asks for another way from the
//! state before it to what the rest of the plan needs, over nearby labels and at a lower cost.
//!
//! - Siddiqui and Haslum, "Continuing Plan Quality Optimisation" (JAIR 2015).

mod engine;
mod improver;
mod window;

pub(crate) use engine::Windows;
pub(crate) use improver::Improver;
