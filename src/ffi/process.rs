//! What the operating system knows about this process, and the end of a failed allocation.

use std::io::Read;

unsafe extern "C" {
    // Both are in cpp-glue/out_of_memory.cc.
    safe fn ftsat_private_guard_thread();
    #[cfg(feature = "exit-on-oom")]
    safe fn ftsat_private_out_of_memory() -> !;
}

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

/// Allocates nothing. Without /proc it is zero, and only the estimates of formulas keep the limit.
pub(crate) fn memory_usage() -> MemoryUsage {
    let mut buffer = [0; 160];
    let length = std::fs::File::open("/proc/self/statm").and_then(|mut file| file.read(&mut buffer)).unwrap_or(0);
    let mut figures =
        str::from_utf8(&buffer[..length]).unwrap_or("").split(' ').map(|pages| pages.parse().map_or(0, bytes_of));
    MemoryUsage { address_space: figures.next().unwrap_or(0), resident: figures.next().unwrap_or(0) }
}

/// The largest address space so far, in KiB, which is what Fast Downward calls peak memory.
pub(crate) fn peak_memory_in_kib() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    status.split_whitespace().skip_while(|&word| word != "VmPeak:").nth(1)?.parse().ok()
}

pub(crate) fn release_free_memory() {
    // SAFETY: malloc_trim has no preconditions.
    #[cfg(target_env = "gnu")]
    unsafe {
        libc::malloc_trim(0);
    }
}

pub(crate) fn tune_allocator() {
    // SAFETY: mallopt has no preconditions.
    #[cfg(target_env = "gnu")]
    unsafe {
        // Solvers free small blocks by the million, and sweeping them out of the fast bins takes a tenth of the time.
        libc::mallopt(libc::M_MXFAST, 0);
        // glibc reserves 64 MiB of address space for each thread's arena, which a tight limit cannot spare.
        if address_space_limit() < 1 << 30 {
            libc::mallopt(libc::M_ARENA_MAX, 1);
        }
    }
}

/// Leaves signals to the caller's threads, and turns a failed `new` in CaDiCaL into exit code 22.
pub(crate) fn enter_worker() {
    std::mem::forget(super::signals::Deferred::new());
    ftsat_private_guard_thread();
}

#[cfg(feature = "exit-on-oom")]
mod allocator {
    use std::alloc::{GlobalAlloc, Layout, System};

    /// Rust's own answer to a failed allocation is an abort.
    struct ExitOnFailure;

    #[global_allocator]
    static ALLOCATOR: ExitOnFailure = ExitOnFailure;

    fn checked(block: *mut u8) -> *mut u8 {
        if block.is_null() { super::ftsat_private_out_of_memory() } else { block }
    }

    // SAFETY: every call goes to the system's allocator unchanged.
    unsafe impl GlobalAlloc for ExitOnFailure {
        unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
            checked(unsafe { System.alloc(layout) })
        }

        unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
            checked(unsafe { System.alloc_zeroed(layout) })
        }

        unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
            checked(unsafe { System.realloc(block, layout, size) })
        }

        unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
            unsafe { System.dealloc(block, layout) }
        }
    }
}
