//! Why a certificate is not accepted.

use crate::run::{Error, ErrorKind, Result};
use crate::task::Task;

pub(super) fn refusal(fault: String) -> Result<()> {
    Err(Error::invalid(format!("invalid certificate: {fault}")))
}

pub(super) fn refuse_axioms(task: &Task) -> Result<()> {
    task.describe_a_derived_fact().map_or(Ok(()), |derived| {
        let message = format!("a task with axioms has no certificate, and {derived} is derived");
        Err(Error::new(ErrorKind::Unsupported, message))
    })
}
