//! The builder for variables and operators.

use super::arguments::{exclusive, free, handle_output, into_handle, list, text, texts, unfinished, write_if_wanted};
use super::builder::ftsat_task;
use super::status::{ftsat_status, guard};
use crate::run::Result;
use crate::task::{FactorId, SasBuilder, State};
use std::ffi::c_char;

/// Builds a task from a SAS+ task: each variable becomes a factor and each operator a label, with the same number.
/// It needs no table of variables times operators. A call that fails changes nothing.
pub struct ftsat_sas_builder(Option<SasBuilder>);

/// A variable with one of its values.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct ftsat_fact {
    pub variable: u32,
    pub value: u32,
}

unsafe fn open<'a>(builder: *mut ftsat_sas_builder) -> Result<&'a mut SasBuilder> {
    unfinished(unsafe { exclusive(builder, "builder") }?.0.as_mut())
}

unsafe fn facts(conditions: *const ftsat_fact, count: usize) -> Result<Vec<(FactorId, State)>> {
    Ok(unsafe { list(conditions, count, "conditions") }?
        .iter()
        .map(|fact| (FactorId(fact.variable), State(fact.value)))
        .collect())
}

/// An empty builder. Free it with `ftsat_sas_builder_free`.
#[unsafe(no_mangle)]
pub extern "C" fn ftsat_sas_builder_new() -> *mut ftsat_sas_builder {
    into_handle(ftsat_sas_builder(Some(SasBuilder::new())))
}

/// Adds a variable with the values 0 to `value_count` - 1. Its number goes to `variable` unless that is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_sas_builder_add_variable(
    builder: *mut ftsat_sas_builder,
    name: *const c_char,
    value_count: u32,
    init: u32,
    variable: *mut u32,
) -> ftsat_status {
    guard(|| unsafe {
        open(builder)?
            .add_variable(text(name, "name")?, value_count, State(init))
            .map(|added| write_if_wanted(variable, added.0))
    })
}

/// Names all values of `variable`, for messages such as the one that says which goals cannot hold together.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_sas_builder_name_values(
    builder: *mut ftsat_sas_builder,
    variable: u32,
    names: *const *const c_char,
    name_count: usize,
) -> ftsat_status {
    guard(|| unsafe { open(builder)?.name_values(FactorId(variable), texts(names, name_count, "names")?) })
}

/// Adds a goal.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_sas_builder_add_goal(builder: *mut ftsat_sas_builder, goal: ftsat_fact) -> ftsat_status {
    guard(|| unsafe { open(builder) }?.add_goal(FactorId(goal.variable), State(goal.value)))
}

/// Starts an operator; preconditions and effects go to the one started last. Its number goes to `label` unless
/// that is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_sas_builder_add_operator(
    builder: *mut ftsat_sas_builder,
    name: *const c_char,
    cost: u32,
    label: *mut u32,
) -> ftsat_status {
    guard(|| unsafe {
        open(builder)?.add_operator(text(name, "name")?, cost).map(|added| write_if_wanted(label, added.0))
    })
}

/// Adds a precondition.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_sas_builder_add_precondition(
    builder: *mut ftsat_sas_builder,
    precondition: ftsat_fact,
) -> ftsat_status {
    guard(|| unsafe { open(builder) }?.add_precondition(FactorId(precondition.variable), State(precondition.value)))
}

/// Adds an effect that fires where all `conditions` hold. Of several that fire on one variable the last wins.
/// Conditions are read in the state before the operator.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_sas_builder_add_effect(
    builder: *mut ftsat_sas_builder,
    effect: ftsat_fact,
    conditions: *const ftsat_fact,
    condition_count: usize,
) -> ftsat_status {
    guard(|| unsafe {
        open(builder)?.add_effect(FactorId(effect.variable), State(effect.value), &facts(conditions, condition_count)?)
    })
}

/// Adds a variable that axioms set and no operator does. In each state it starts from `default_value`, and then the
/// axioms of each `layer` in turn run to their least fixed point. Its number goes to `variable` unless that is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_sas_builder_add_derived_variable(
    builder: *mut ftsat_sas_builder,
    name: *const c_char,
    value_count: u32,
    default_value: u32,
    layer: u32,
    variable: *mut u32,
) -> ftsat_status {
    guard(|| unsafe {
        open(builder)?
            .add_derived_variable(text(name, "name")?, value_count, State(default_value), layer)
            .map(|added| write_if_wanted(variable, added.0))
    })
}

/// Adds an axiom: `head`, of a derived variable with two values, holds where all `conditions` do. These may name derived
/// variables of lower layers, and of its own layer with the value that is not their default. An axiom that sets the
/// default is skipped.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_sas_builder_add_axiom(
    builder: *mut ftsat_sas_builder,
    head: ftsat_fact,
    conditions: *const ftsat_fact,
    condition_count: usize,
) -> ftsat_status {
    guard(|| unsafe {
        open(builder)?.add_axiom(FactorId(head.variable), State(head.value), &facts(conditions, condition_count)?)
    })
}

/// Says that no reachable state has two of the `members`. That speeds up the search in a large task. ftsat uses the
/// group only if it can prove it, so a wrong one does no harm.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_sas_builder_add_mutex_group(
    builder: *mut ftsat_sas_builder,
    members: *const ftsat_fact,
    member_count: usize,
) -> ftsat_status {
    guard(|| unsafe { open(builder)?.add_mutex_group(&facts(members, member_count)?) })
}

/// Builds the task, which the caller frees with `ftsat_task_free`. After that, even if the task was too large,
/// the builder can only be freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_sas_builder_build(
    builder: *mut ftsat_sas_builder,
    task: *mut *mut ftsat_task,
) -> ftsat_status {
    guard(|| unsafe {
        let task = handle_output(task, "task")?;
        *task = into_handle(ftsat_task::from(unfinished(exclusive(builder, "builder")?.0.take())?.build()?));
        Ok(())
    })
}

/// Frees a builder. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_sas_builder_free(builder: *mut ftsat_sas_builder) {
    unsafe { free(builder) }
}
