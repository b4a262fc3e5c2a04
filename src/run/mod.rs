//! A run's link to its caller: limits to keep, and someone to report to.
//!
//! The work happens on a thread of its own while the calling thread supervises it. So callbacks come on the
//! caller's thread, and `max_time` holds even while CaDiCaL collects garbage or a large formula is freed.

mod interrupt;
mod limits;
mod monitor;
mod observer;
mod supervisor;
mod workers;

pub(crate) use interrupt::Interrupt;
pub(crate) use limits::Limits;
pub(crate) use monitor::{Monitor, unless_at_a_limit, unless_out_of_time};
pub use observer::{LogLevel, Observer};
pub(crate) use supervisor::supervise;
pub(crate) use workers::{affordable_threads, guarded, may_fail, side_by_side, worker};
