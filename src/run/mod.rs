//! What every part of a run needs, whatever the task: options, limits, the log, statistics, errors, files and the system.
//!
//! The work happens on a thread of its own while the calling thread supervises it. So callbacks come on the
//! caller's thread, and `max_time` holds even while CaDiCaL collects garbage or a large formula is freed.

mod error;
mod files;
mod limits;
mod monitor;
mod number;
mod options;
mod refutation;
mod statistics;
mod supervisor;
#[allow(unsafe_code)]
pub(crate) mod system;
mod time;
mod workers;

pub use error::{Error, ErrorKind, Result};
pub(crate) use files::{PlanFiles, RunFiles, cannot_write, is_dash, write_whole};
pub(crate) use limits::Limits;
pub use monitor::LogLevel;
pub(crate) use monitor::{Event, Monitor, Work, unless_at_a_limit, unless_out_of_time, work_on_this_thread};
pub use number::MetricValue;
pub(crate) use number::{MAX_DIGITS, Number, approximate, exact_text, read_number, whole};
pub use options::*;
pub use refutation::{Link, Minimality, OutOfReach, ProvedBy, Refutation};
pub use statistics::Statistics;
pub(crate) use statistics::{Activity, Counts, FormulaSize, Recorder, Size};
pub(crate) use supervisor::supervise;
pub(crate) use time::{MAX_TIME, RESOLUTION, TICKS, Time, USUAL_GAP, in_units, ticks_around, time_text};
pub(crate) use workers::{affordable_threads, guarded, may_fail, side_by_side, worker};
