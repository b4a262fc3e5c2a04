//! The processor time that this process has used, and may use.

use std::time::Duration;

/// Of all threads together.
pub(crate) fn processor_time() -> Duration {
    // SAFETY: a timespec is plain data, and the pointer is to a live one.
    let time = unsafe {
        let mut time: libc::timespec = std::mem::zeroed();
        libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut time);
        time
    };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

/// What `ulimit -t` or Fast Downward's driver has set.
pub(crate) fn processor_time_limit() -> Option<Duration> {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: the pointer is to a live rlimit.
    unsafe { libc::getrlimit(libc::RLIMIT_CPU, &mut limit) };
    u32::try_from(limit.rlim_cur).ok().map(|seconds| Duration::from_secs(seconds.into()))
}
