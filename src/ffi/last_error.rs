//! What the last failed call on a thread has to tell.

use crate::run::{Error, Refutation};
use std::cell::RefCell;
use std::ffi::{CString, c_char};

#[derive(Default)]
struct LastError {
    message: CString,
    refutation: Option<Refutation>,
    clashing_goals: Vec<CString>,
    /// What needs a condition, its place, and the condition.
    chain: Vec<[CString; 3]>,
    cause: Option<CString>,
    suspects: Vec<CString>,
    open_goals: Vec<CString>,
}

thread_local! {
    static LAST_ERROR: RefCell<LastError> = RefCell::default();
}

pub(super) fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\\0")).expect("no zero byte is left")
}

pub(super) fn remember(error: &Error) {
    let refutation = error.refutation().cloned();
    let clashing_goals =
        refutation.iter().flat_map(|proved| &proved.clashing_goals).map(|name| c_string(name)).collect();
    let why = refutation.as_ref().and_then(|proved| proved.out_of_reach.as_ref());
    let links = why.iter().flat_map(|why| &why.chain);
    let chain = links.map(|link| [&link.needed_by, &link.place, &link.condition].map(|text| c_string(text))).collect();
    let cause = why.map(|why| c_string(&why.cause));
    let suspects = why.iter().flat_map(|why| &why.suspects).map(|suspect| c_string(suspect)).collect();
    let new = LastError {
        message: c_string(&error.to_string()),
        refutation,
        clashing_goals,
        chain,
        cause,
        suspects,
        open_goals: Vec::new(),
    };
    // Fails only while the thread is ending.
    let _ = LAST_ERROR.try_with(|last| last.replace(new));
}

/// They belong to the error before.
pub(super) fn remember_open_goals(goals: &[String]) {
    let _ = LAST_ERROR.try_with(|last| last.borrow_mut().open_goals.extend(goals.iter().map(|name| c_string(name))));
}

fn read<T>(value: impl FnOnce(&LastError) -> Option<T>) -> Option<T> {
    LAST_ERROR.try_with(|last| value(&last.borrow())).ok().flatten()
}

/// Returns whether there is a value. A null `place` only asks that.
unsafe fn give<T>(value: Option<T>, place: *mut T) -> bool {
    let Some(value) = value else { return false };
    if !place.is_null() {
        unsafe { place.write(value) }
    }
    true
}

/// The message of the last call on this thread that did not return `FTSAT_OK`, or "".
/// It is valid until the next such call.
#[unsafe(no_mangle)]
pub extern "C" fn ftsat_last_error() -> *const c_char {
    read(|last| Some(last.message.as_ptr())).unwrap_or(c"".as_ptr())
}

/// After `FTSAT_UNSOLVABLE` or `FTSAT_NO_PLAN_WITHIN_BOUNDS`, how that was proved: "pruning", "mutexes", "relaxation",
/// "horizons", "enumeration", "counting", "parity", "pdr" or "lower_bound". Later versions may add words. After any other
/// failure, null. The text is static.
#[unsafe(no_mangle)]
pub extern "C" fn ftsat_last_proved_by() -> *const c_char {
    read(|last| Some(last.refutation.as_ref()?.proved_by.name().as_ptr())).unwrap_or(std::ptr::null())
}

/// After `FTSAT_UNSOLVABLE`, the name of one of some goals that no reachable state has together; null past the last.
/// There may be none. The text is valid as long as that of `ftsat_last_error`.
#[unsafe(no_mangle)]
pub extern "C" fn ftsat_last_clashing_goal(position: usize) -> *const c_char {
    read(|last| Some(last.clashing_goals.get(position)?.as_ptr())).unwrap_or(std::ptr::null())
}

/// After a solve that a limit has ended, the name of a goal that was left on the path that reached the most; null past the last. There
/// may be none. The text is valid as long as that of `ftsat_last_error`.
#[unsafe(no_mangle)]
pub extern "C" fn ftsat_last_open_goal(position: usize) -> *const c_char {
    read(|last| Some(last.open_goals.get(position)?.as_ptr())).unwrap_or(std::ptr::null())
}

/// After `FTSAT_UNSOLVABLE`, what is proved about the number of those goals: "smallest" if no fewer clash, "irreducible" if
/// none of them is spare, or "unknown". After a failure without a proof, null. The text is static.
#[unsafe(no_mangle)]
pub extern "C" fn ftsat_last_minimality() -> *const c_char {
    read(|last| Some(last.refutation.as_ref()?.minimality.name().as_ptr())).unwrap_or(std::ptr::null())
}

/// After `FTSAT_UNSOLVABLE` for PDDL with a goal that is out of reach, a link of the chain from that goal to the likely cause:
/// what needs a condition, where that is written, and the condition. Returns false past the last. Each output may be null.
/// The texts are valid as long as that of `ftsat_last_error`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_last_chain_link(
    position: usize,
    needed_by: *mut *const c_char,
    place: *mut *const c_char,
    condition: *mut *const c_char,
) -> bool {
    let text = |field: usize| read(|last| Some(last.chain.get(position)?[field].as_ptr()));
    unsafe { give(text(0), needed_by) && give(text(1), place) && give(text(2), condition) }
}

/// Why the last condition of that chain never holds, in words that follow "which"; null if there is no chain.
#[unsafe(no_mangle)]
pub extern "C" fn ftsat_last_chain_cause() -> *const c_char {
    read(|last| Some(last.cause.as_ref()?.as_ptr())).unwrap_or(std::ptr::null())
}

/// With that chain, one of a few conditions that the start may lack; null past the last. A `?` stands for some object.
#[unsafe(no_mangle)]
pub extern "C" fn ftsat_last_chain_suspect(position: usize) -> *const c_char {
    read(|last| Some(last.suspects.get(position)?.as_ptr())).unwrap_or(std::ptr::null())
}

/// After `FTSAT_NO_PLAN_WITHIN_BOUNDS`, whether the proof is only about plans below a cost. If so, `bound` gets that
/// cost, unless it is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_last_refuted_bound(bound: *mut u64) -> bool {
    unsafe { give(read(|last| last.refutation.as_ref()?.bound), bound) }
}

/// After `FTSAT_NO_PLAN_WITHIN_BOUNDS`, whether the proof is only about plans of at most some steps. If so, `horizon`
/// gets their number, unless it is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_last_refuted_horizon(horizon: *mut usize) -> bool {
    unsafe { give(read(|last| last.refutation.as_ref()?.max_horizon), horizon) }
}
