//! Plans that miss some goals.

use super::arguments::{output, shared};
use super::last_error::c_string;
use super::result::ftsat_result;
use super::status::{ftsat_status, guard};
use crate::api::{MetricValue, PartialPlan};
use crate::format::plan::partial_plan_header;
use std::ffi::{CString, c_char};

/// What `soft_goals` gives where it has no plan for all goals.
pub struct ftsat_partial_plan {
    result: ftsat_result,
    unreached_goals: Vec<CString>,
    lost_weight: MetricValue,
    is_best: bool,
    header: CString,
}

impl ftsat_partial_plan {
    pub(super) fn new(partial: &PartialPlan, result: ftsat_result) -> Self {
        Self {
            result,
            unreached_goals: partial.unreached_goals.iter().map(|name| c_string(name)).collect(),
            lost_weight: partial.lost_value,
            is_best: partial.is_best,
            header: c_string(&partial_plan_header(partial)),
        }
    }
}

unsafe fn read<T>(
    partial: *const ftsat_partial_plan,
    place: *mut T,
    value: impl FnOnce(&ftsat_partial_plan) -> T,
) -> ftsat_status {
    guard(|| unsafe {
        output(place, "the output")?.write(value(shared(partial, "partial")?));
        Ok(())
    })
}

/// Its labels and states, as a plan for the goals that it reaches. That is optimal if none that loses as little is cheaper. The result is valid as long as `partial`, and is not to be freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_partial_plan_result(
    partial: *const ftsat_partial_plan,
    result: *mut *const ftsat_result,
) -> ftsat_status {
    unsafe { read(partial, result, |partial| &raw const partial.result) }
}

/// The name of a goal that it misses; null past the last. The text is valid as long as `partial`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_partial_plan_unreached_goal(
    partial: *const ftsat_partial_plan,
    position: usize,
    name: *mut *const c_char,
) -> ftsat_status {
    unsafe {
        read(partial, name, |partial| {
            partial.unreached_goals.get(position).map_or(std::ptr::null(), |name| name.as_ptr())
        })
    }
}

/// The sum of the weights of those goals. Without `goal_weights` each weighs 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_partial_plan_lost_weight(
    partial: *const ftsat_partial_plan,
    weight: *mut u64,
) -> ftsat_status {
    unsafe { read(partial, weight, |partial| partial.lost_weight.rounded()) }
}

/// The same without rounding, for weights that have decimals.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_partial_plan_lost_value(
    partial: *const ftsat_partial_plan,
    weight: *mut f64,
) -> ftsat_status {
    unsafe { read(partial, weight, |partial| partial.lost_weight.to_f64()) }
}

/// Whether it is proved that no plan below `bound` loses less.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_partial_plan_is_best(
    partial: *const ftsat_partial_plan,
    is_best: *mut bool,
) -> ftsat_status {
    unsafe { read(partial, is_best, |partial| partial.is_best) }
}

/// The comments that its plan file starts with, each on a line. The text is valid as long as `partial`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_partial_plan_header(
    partial: *const ftsat_partial_plan,
    header: *mut *const c_char,
) -> ftsat_status {
    unsafe { read(partial, header, |partial| partial.header.as_ptr()) }
}
