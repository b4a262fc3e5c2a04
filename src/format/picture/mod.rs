//! A plan as a picture: a lane for each agent, the steps at their times or in waves, and the numbers below.

mod layout;
mod svg;

pub use layout::Picture;
