//! What ftsat asks of the operating system: memory, processor time, signals and the allocator.

mod allocator;
mod cgroup;
mod descriptors;
mod environment;
mod memory;
mod processor;
mod signals;
mod terminal;

pub(crate) use allocator::{guard_allocations, release_free_memory, set_last_words, tune_allocator};
pub(crate) use cgroup::cgroup_memory_limit;
pub(crate) use descriptors::writer_for;
pub(crate) use environment::with_variables_hidden;
pub(crate) use memory::{address_space_limit, memory_usage, peak_memory_in_kib, physical_memory};
pub(crate) use processor::{processor_time, processor_time_limit};
pub(crate) use signals::{Deferred, end_on_signals, terminate, time_signal_came};
pub(crate) use terminal::{terminal_width, write_unbuffered};
