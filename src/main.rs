//! The `ftsat` command.

fn main() -> std::process::ExitCode {
    ftsat::run_command()
}

/// Solvers take and free small blocks by the million, so the command brings mimalloc. The library leaves that choice to its host.
#[cfg(target_env = "gnu")]
#[allow(unsafe_code)]
mod allocator {
    use libmimalloc_sys::{mi_collect, mi_option_arena_reserve, mi_option_set_default};
    use std::ffi::{c_int, c_long};

    /// Its own step of 1 GiB would count in full against a limit on address space.
    const ARENA_KIB: c_long = 32 << 10;

    /// It would abort if its own tables did not fit.
    const LEAST_ADDRESS_SPACE: libc::rlim_t = 30 << 20;
    const NO_ROOM: &str = "ftsat: out of memory: it needs at least 30 MiB of address space\n";

    /// The C++ library allocates before `main`.
    #[used]
    #[unsafe(link_section = ".preinit_array")]
    static BEFORE_THE_FIRST_ALLOCATION: extern "C" fn() = {
        extern "C" fn configure() {
            let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
            // SAFETY: the pointers are to live values, and there is no other thread yet.
            unsafe {
                libc::getrlimit(libc::RLIMIT_AS, &mut limit);
                if limit.rlim_cur < LEAST_ADDRESS_SPACE {
                    libc::write(libc::STDERR_FILENO, NO_ROOM.as_ptr().cast(), NO_ROOM.len());
                    libc::_exit(ftsat::ErrorKind::OutOfMemory.exit_code().into());
                }
                mi_option_set_default(mi_option_arena_reserve, ARENA_KIB);
            }
        }
        configure
    };

    /// In place of glibc's, by which the library gives freed memory back.
    #[unsafe(no_mangle)]
    extern "C" fn malloc_trim(_: usize) -> c_int {
        // SAFETY: it has no preconditions.
        unsafe { mi_collect(true) };
        1
    }
}
