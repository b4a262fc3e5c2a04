//! Why a certificate is not accepted.

use crate::run::{Error, Result};
use crate::task::{Fact, FactorId, Task, below};

pub(super) fn refuse_any(fault: Option<String>) -> Result<()> {
    fault.map_or(Ok(()), |fault| Err(Error::invalid(fault)))
}

pub(super) fn require(holds: bool, fault: impl FnOnce() -> String) -> Result<()> {
    refuse_any((!holds).then(fault))
}

pub(super) fn require_count(found: usize, count: usize, what: &str) -> Result<()> {
    require(found == count, || format!("expected {count} {what}, found {found}"))
}

pub(super) fn require_ascending(task: &Task, mut factors: impl Iterator<Item = FactorId> + Clone) -> Result<()> {
    require(factors.clone().is_sorted_by(|one, next| one < next), || "expected ascending factors".into())?;
    factors.try_for_each(|id| below(id.index(), task.factor_count(), "a factor").map(drop))
}

/// A derived factor changes without any label, so most arguments must leave it out.
pub(super) fn require_basic(task: &Task, factor: FactorId) -> Result<()> {
    below(factor.index(), task.factor_count(), "a factor")?;
    require(!task.is_derived(factor), || format!("factor {} is derived", factor.0))
}

pub(super) fn require_basic_fact(task: &Task, fact: Fact) -> Result<()> {
    below(fact.index(), task.fact_count(), "a fact")?;
    require_basic(task, task.locate(fact).0)
}

/// No axiom or guard may read or set it.
pub(super) fn require_uncoupled(task: &Task, factor: FactorId) -> Result<()> {
    below(factor.index(), task.factor_count(), "a factor")?;
    require(!task.logic().couples(factor), || format!("an axiom or a guard names factor {}", factor.0))
}
