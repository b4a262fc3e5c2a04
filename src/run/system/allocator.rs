//! The allocator's settings, and the end of a failed allocation.
//!
//! That ends the process, since nothing milder is possible: Rust aborts, and so does a C++ exception that crosses
//! cadical-sys. The schedules keep their distance from the limit, so it is the last resort.

use super::memory::peak_memory_in_kib;
use super::terminal::write_unbuffered;
use std::ffi::c_int;
use std::sync::{Mutex, PoisonError};

/// Gets the peak memory in KiB, says what it must without allocating, and returns the exit code.
pub(crate) type LastWords = unsafe extern "C" fn(u64) -> c_int;

static LAST_WORDS: Mutex<Option<LastWords>> = Mutex::new(None);

unsafe extern "C" {
    /// In cpp-glue/out_of_memory.cc.
    safe fn ftsat_private_guard_thread(on_failure: extern "C" fn() -> !);
}

pub(crate) fn set_last_words(last_words: Option<LastWords>) {
    *LAST_WORDS.lock().unwrap_or_else(PoisonError::into_inner) = last_words;
}

extern "C" fn end_process() -> ! {
    // The lock is never released, so of several threads that fail together only one speaks.
    let last_words = LAST_WORDS.lock().unwrap_or_else(PoisonError::into_inner);
    // SAFETY: whoever set the last words vouched for them, and null tells fflush to flush every stream.
    unsafe {
        libc::fflush(std::ptr::null_mut());
        let code = match *last_words {
            Some(speak) => speak(peak_memory_in_kib().unwrap_or(0)),
            None => {
                write_unbuffered(libc::STDERR_FILENO, b"ftsat: out of memory: an allocation failed\n");
                crate::run::ErrorKind::OutOfMemory.exit_code().into()
            }
        };
        libc::_exit(code)
    }
}

/// From now on a failed `new` in CaDiCaL on this thread ends the process in order.
pub(crate) fn guard_allocations() {
    ftsat_private_guard_thread(end_process);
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
        // glibc reserves 64 MiB of address space for each thread's arena. Under a limit they get a small share of it.
        const ADDRESS_SPACE_PER_ARENA: u64 = 2 << 30;
        if let Ok(arenas) = u8::try_from(super::memory::address_space_limit() / ADDRESS_SPACE_PER_ARENA) {
            libc::mallopt(libc::M_ARENA_MAX, arenas.max(1).into());
        }
    }
}

#[cfg(feature = "exit-on-oom")]
mod global {
    use std::alloc::{GlobalAlloc, Layout, System};

    /// Rust's own answer to a failed allocation is an abort.
    struct ExitOnFailure;

    #[global_allocator]
    static ALLOCATOR: ExitOnFailure = ExitOnFailure;

    fn checked(block: *mut u8) -> *mut u8 {
        if block.is_null() { super::end_process() } else { block }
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
