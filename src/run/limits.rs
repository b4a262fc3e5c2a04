//! What a run may use.

use super::options::Settings;
use super::system;
use std::time::{Duration, Instant};

/// The processor time that each thread may need to end its work, and that is kept back from the process's limit.
const TIME_TO_END: Duration = Duration::from_millis(250);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub start: Instant,
    deadline: Option<Instant>,
    /// In the processor time of the whole process.
    processor_deadline: Option<Duration>,
    resident: u64,
    address_space: u64,
}

/// Bytes in use and allowed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Memory {
    pub used: u64,
    pub limit: u64,
}

impl Memory {
    /// The use above which formulas are given up. The rest is for tables that double.
    pub fn comfortable(self) -> u64 {
        self.limit / 5 * 4
    }

    /// Then there is no waiting for the work to make room.
    pub fn is_far_exceeded(self) -> bool {
        self.used > self.limit.saturating_add(self.limit / 10)
    }
}

impl Limits {
    pub fn starting_now(settings: &Settings) -> Self {
        let start = Instant::now();
        let asked = settings.max_memory.map_or(u64::MAX, |mebibytes| mebibytes.saturating_mul(1 << 20));
        // The kernel kills at these limits without warning, and memory is only looked at now and then.
        let fatal = system::physical_memory().min(system::cgroup_memory_limit().unwrap_or(u64::MAX));
        let time_to_end = TIME_TO_END * settings.threads.0 as u32;
        Self {
            start,
            deadline: settings.max_time.map(|time| start + time),
            processor_deadline: system::processor_time_limit().map(|limit| limit - time_to_end.min(limit / 2)),
            resident: asked.min(fatal / 10 * 9),
            address_space: system::address_space_limit(),
        }
    }

    /// The same limits with only `share` of the time that is left.
    pub(super) fn share_of_time(&self, share: f64) -> Self {
        let (now, used) = (Instant::now(), system::processor_time());
        Self {
            deadline: self.deadline.map(|end| now + end.saturating_duration_since(now).mul_f64(share)),
            processor_deadline: self.processor_deadline.map(|end| used + end.saturating_sub(used).mul_f64(share)),
            ..*self
        }
    }

    /// Why the time is up, if it is.
    pub(super) fn lack_of_time(&self) -> Option<&'static str> {
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Some("max_time has passed")
        } else if self.processor_deadline.is_some_and(|deadline| system::processor_time() >= deadline) {
            Some("the limit on processor time is reached")
        } else {
            system::time_signal_came().then_some("caught SIGXCPU")
        }
    }

    /// By the measure that is nearer to its limit.
    pub(super) fn memory(&self) -> Memory {
        let usage = system::memory_usage();
        let resident = Memory { used: usage.resident, limit: self.resident };
        let address_space = Memory { used: usage.address_space, limit: self.address_space };
        std::cmp::min_by_key(resident, address_space, |memory| {
            i128::from(memory.comfortable()) - i128::from(memory.used)
        })
    }
}
