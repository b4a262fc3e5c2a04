//! What a run may use.

use crate::ffi::process;
use crate::options::Settings;
use std::time::Instant;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub start: Instant,
    pub deadline: Option<Instant>,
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
}

impl Limits {
    pub fn starting_now(settings: &Settings) -> Self {
        let start = Instant::now();
        let asked = settings.max_memory.map_or(u64::MAX, |mebibytes| mebibytes.saturating_mul(1 << 20));
        Self {
            start,
            deadline: settings.max_time.map(|time| start + time),
            resident: asked.min(process::physical_memory()),
            address_space: process::address_space_limit(),
        }
    }

    pub fn time_is_up(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// By the measure that is nearer to its limit.
    pub(super) fn memory(&self) -> Memory {
        let usage = process::memory_usage();
        let resident = Memory { used: usage.resident, limit: self.resident };
        let address_space = Memory { used: usage.address_space, limit: self.address_space };
        std::cmp::min_by_key(resident, address_space, |memory| {
            i128::from(memory.comfortable()) - i128::from(memory.used)
        })
    }
}
