//! The threads that do the work.

use super::error::{Error, Result};
use super::system;
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe, catch_unwind};
use std::sync::Once;

const STACK_BYTES: usize = 8 << 20;

pub(crate) fn worker() -> std::thread::Builder {
    std::thread::Builder::new().name("ftsat".into()).stack_size(STACK_BYTES)
}

/// The most threads whose stacks take no more than an eighth of `free_bytes`.
pub(crate) fn affordable_threads(free_bytes: u64) -> usize {
    usize::try_from(free_bytes / 8 / STACK_BYTES as u64).unwrap_or(usize::MAX).max(1)
}

/// The body of every working thread. It leaves signals to the caller's threads.
pub(crate) fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    std::mem::forget(system::Deferred::new());
    system::guard_allocations();
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| Err(Error::from_panic(&*panic)))
}

thread_local! {
    static PANICS_QUIETLY: Cell<bool> = const { Cell::new(false) };
}

/// For work that a run can do without. A panic becomes an internal error and prints nothing, since Downward Lab takes
/// any text on standard error for a crash.
pub(crate) fn may_fail<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let earlier = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !PANICS_QUIETLY.get() {
                earlier(info);
            }
        }));
    });
    let before = PANICS_QUIETLY.replace(true);
    let result = catch_unwind(AssertUnwindSafe(work));
    PANICS_QUIETLY.set(before);
    result.unwrap_or_else(|panic| Err(Error::from_panic(&*panic)))
}

/// The results for `items`, each from a thread of its own as far as threads can be had.
pub(crate) fn side_by_side<I: Sync, T: Send>(items: &[I], work: impl Fn(&I) -> Result<T> + Sync) -> Result<Vec<T>> {
    std::thread::scope(|scope| {
        let work = &work;
        let spawn = |item| worker().spawn_scoped(scope, move || guarded(|| work(item))).ok();
        let threads: Vec<_> =
            items.iter().enumerate().map(|(index, item)| if index == 0 { None } else { spawn(item) }).collect();
        let results = items.iter().zip(threads).map(|(item, thread)| match thread {
            Some(thread) => thread.join().unwrap_or_else(|panic| Err(Error::from_panic(&*panic))),
            None => work(item),
        });
        results.collect()
    })
}
