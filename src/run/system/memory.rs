//! The memory that this process uses, and may use.

use std::io::Read;
use std::sync::OnceLock;

#[derive(Default)]
pub(crate) struct MemoryUsage {
    pub resident: u64,
    pub address_space: u64,
}

fn system_value(name: libc::c_int) -> Option<u64> {
    // SAFETY: sysconf takes any name.
    u64::try_from(unsafe { libc::sysconf(name) }).ok()
}

fn bytes_of(pages: u64) -> u64 {
    pages.saturating_mul(system_value(libc::_SC_PAGESIZE).unwrap_or(4096))
}

pub(crate) fn physical_memory() -> u64 {
    system_value(libc::_SC_PHYS_PAGES).map_or(u64::MAX, bytes_of)
}

pub(crate) fn address_space_limit() -> u64 {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: the pointer is to a live rlimit.
    unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) };
    if limit.rlim_cur == libc::RLIM_INFINITY { u64::MAX } else { limit.rlim_cur }
}

/// Allocates nothing.
pub(crate) fn memory_usage() -> MemoryUsage {
    let mut buffer = [0; 160];
    let mut figures =
        read_start("/proc/self/statm", &mut buffer).split(' ').map(|pages| pages.parse().map_or(0, bytes_of));
    MemoryUsage {
        address_space: figures.next().unwrap_or(0),
        resident: figures.next().unwrap_or_else(own_peak_resident),
    }
}

/// All that can be had without /proc. A process inherits this figure, so it counts only once it has grown.
fn own_peak_resident() -> u64 {
    static INHERITED: OnceLock<u64> = OnceLock::new();
    // SAFETY: an rusage is plain data, and the pointer is to a live one.
    let peak = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_SELF, &mut usage);
        usage.ru_maxrss as u64 * if cfg!(target_os = "macos") { 1 } else { 1024 }
    };
    if peak > *INHERITED.get_or_init(|| peak) { peak } else { 0 }
}

/// The largest address space so far, in KiB, which is what Fast Downward calls peak memory. Allocates nothing.
pub(crate) fn peak_memory_in_kib() -> Option<u64> {
    let mut buffer = [0; 4096];
    let status = read_start("/proc/self/status", &mut buffer);
    status.split_whitespace().skip_while(|&word| word != "VmPeak:").nth(1)?.parse().ok()
}

/// As much of a file as `buffer` takes; nothing if it cannot be read.
fn read_start<'a>(path: &str, buffer: &'a mut [u8]) -> &'a str {
    let length = std::fs::File::open(path).and_then(|mut file| file.read(buffer)).unwrap_or(0);
    str::from_utf8(&buffer[..length]).unwrap_or("")
}
