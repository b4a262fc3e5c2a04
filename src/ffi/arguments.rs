//! From C's pointers to checked references. Each pointer must be null or valid for the call.

use crate::run::{Error, Result};
use std::ffi::{CStr, OsStr, c_char};
use std::mem::MaybeUninit;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

fn null(name: &str) -> Error {
    Error::invalid(format!("{name} is a null pointer"))
}

pub(super) unsafe fn shared<'a, T>(pointer: *const T, name: &str) -> Result<&'a T> {
    unsafe { pointer.as_ref() }.ok_or_else(|| null(name))
}

pub(super) unsafe fn exclusive<'a, T>(pointer: *mut T, name: &str) -> Result<&'a mut T> {
    unsafe { pointer.as_mut() }.ok_or_else(|| null(name))
}

/// A place for a result. C need not have initialised it.
pub(super) unsafe fn output<'a, T>(pointer: *mut T, name: &str) -> Result<&'a mut MaybeUninit<T>> {
    unsafe { exclusive(pointer.cast(), name) }
}

/// A place for a new handle, which holds null if the call fails.
pub(super) unsafe fn handle_output<'a, T>(pointer: *mut *mut T, name: &str) -> Result<&'a mut *mut T> {
    Ok(unsafe { output(pointer, name) }?.write(std::ptr::null_mut()))
}

pub(super) unsafe fn write_if_wanted<T>(pointer: *mut T, value: T) {
    if !pointer.is_null() {
        unsafe { pointer.write(value) };
    }
}

unsafe fn c_text<'a>(pointer: *const c_char, name: &str) -> Result<&'a CStr> {
    if pointer.is_null() { Err(null(name)) } else { Ok(unsafe { CStr::from_ptr(pointer) }) }
}

pub(super) unsafe fn text<'a>(pointer: *const c_char, name: &str) -> Result<&'a str> {
    unsafe { c_text(pointer, name) }?.to_str().map_err(|_| Error::invalid(format!("{name} is not UTF-8")))
}

/// A path need not be UTF-8.
pub(super) unsafe fn path(pointer: *const c_char, name: &str) -> Result<PathBuf> {
    Ok(OsStr::from_bytes(unsafe { c_text(pointer, name) }?.to_bytes()).into())
}

/// A list of no items may be null.
pub(super) unsafe fn list<'a, T>(pointer: *const T, count: usize, name: &str) -> Result<&'a [T]> {
    match count {
        0 => Ok(&[]),
        _ if pointer.is_null() => Err(null(name)),
        _ if count > crate::task::MAX_TRANSITIONS => {
            Err(Error::invalid(format!("{name} has {count} items, more than any task may")))
        }
        _ => Ok(unsafe { std::slice::from_raw_parts(pointer, count) }),
    }
}

pub(super) unsafe fn texts(pointer: *const *const c_char, count: usize, name: &str) -> Result<Vec<String>> {
    unsafe { list(pointer, count, name) }?.iter().map(|&each| unsafe { text(each, name) }.map(str::to_owned)).collect()
}

pub(super) fn into_handle<T>(value: T) -> *mut T {
    Box::into_raw(Box::new(value))
}

pub(super) unsafe fn free<T>(handle: *mut T) {
    if !handle.is_null() {
        drop(unsafe { Box::from_raw(handle) });
    }
}

/// The content of a builder's handle is gone once it has built its task.
pub(super) fn unfinished<T>(builder: Option<T>) -> Result<T> {
    builder.ok_or_else(|| Error::invalid("the builder has already built its task"))
}
