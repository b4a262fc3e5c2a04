//! Tasks, and their builder.

use super::arguments::{exclusive, free, handle_output, into_handle, list, text, texts, unfinished, write_if_wanted};
use super::last_error::c_string;
use super::status::{ftsat_status, guard};
use crate::run::Result;
use crate::task::{FactorId, Label, State, Task, TaskBuilder};
use std::ffi::{CString, c_char};
use std::sync::{Arc, OnceLock};

/// A checked task. It never changes, so any number of threads may solve it at once.
pub struct ftsat_task {
    pub(super) task: Arc<Task>,
    /// Made when the first is asked for.
    names: OnceLock<Vec<CString>>,
}

impl<T: Into<Arc<Task>>> From<T> for ftsat_task {
    fn from(task: T) -> Self {
        Self { task: task.into(), names: OnceLock::new() }
    }
}

impl ftsat_task {
    pub(super) fn label_name(&self, label: Label) -> &CString {
        &self.names.get_or_init(|| self.task.labels().map(|label| c_string(self.task.label_name(label))).collect())
            [label.index()]
    }
}

/// Builds a task from labels, factors and label groups. A call that fails changes nothing.
pub struct ftsat_builder(Option<TaskBuilder>);

/// A transition between two states of a factor.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct ftsat_transition {
    pub source: u32,
    pub target: u32,
}

unsafe fn open<'a>(builder: *mut ftsat_builder) -> Result<&'a mut TaskBuilder> {
    unfinished(unsafe { exclusive(builder, "builder") }?.0.as_mut())
}

/// An empty builder. Free it with `ftsat_builder_free`.
#[unsafe(no_mangle)]
pub extern "C" fn ftsat_builder_new() -> *mut ftsat_builder {
    into_handle(ftsat_builder(Some(TaskBuilder::new())))
}

/// Adds a label. Labels are numbered from 0; the number goes to `label` unless that is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_builder_add_label(
    builder: *mut ftsat_builder,
    name: *const c_char,
    cost: u32,
    label: *mut u32,
) -> ftsat_status {
    guard(|| unsafe {
        open(builder)?.add_label(text(name, "name")?, cost).map(|added| write_if_wanted(label, added.0))
    })
}

/// Adds a factor with the states 0 to `state_count` - 1. Factors are numbered from 0; the number goes to `factor`
/// unless that is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_builder_add_factor(
    builder: *mut ftsat_builder,
    name: *const c_char,
    state_count: u32,
    init: u32,
    goals: *const u32,
    goal_count: usize,
    factor: *mut u32,
) -> ftsat_status {
    guard(|| unsafe {
        let goals: Vec<_> = list(goals, goal_count, "goals")?.iter().copied().map(State).collect();
        open(builder)?
            .add_factor(text(name, "name")?, state_count, State(init), &goals)
            .map(|added| write_if_wanted(factor, added.0))
    })
}

/// Names all states of `factor`, for messages such as the one that says which goals cannot hold together.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_builder_name_states(
    builder: *mut ftsat_builder,
    factor: u32,
    names: *const *const c_char,
    name_count: usize,
) -> ftsat_status {
    guard(|| unsafe { open(builder)?.name_states(FactorId(factor), texts(names, name_count, "names")?) })
}

/// Gives `labels` these transitions in `factor`. A label is in at most one group of a factor. In no group it loops
/// in every state; in a group without transitions it can never be applied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_builder_add_group(
    builder: *mut ftsat_builder,
    factor: u32,
    labels: *const u32,
    label_count: usize,
    transitions: *const ftsat_transition,
    transition_count: usize,
) -> ftsat_status {
    guard(|| unsafe {
        let labels: Vec<_> = list(labels, label_count, "labels")?.iter().copied().map(Label).collect();
        let transitions =
            list(transitions, transition_count, "transitions")?.iter().map(|t| (State(t.source), State(t.target)));
        open(builder)?.add_group(FactorId(factor), &labels, &transitions.collect::<Vec<_>>())
    })
}

/// Builds the task, which the caller frees with `ftsat_task_free`. After that the builder can only be freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_builder_build(builder: *mut ftsat_builder, task: *mut *mut ftsat_task) -> ftsat_status {
    guard(|| unsafe {
        let task = handle_output(task, "task")?;
        *task = into_handle(ftsat_task::from(unfinished(exclusive(builder, "builder")?.0.take())?.build()));
        Ok(())
    })
}

/// Frees a builder. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_builder_free(builder: *mut ftsat_builder) {
    unsafe { free(builder) }
}

/// Frees a task. Null is allowed. Its results stay valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_task_free(task: *mut ftsat_task) {
    unsafe { free(task) }
}
