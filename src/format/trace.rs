//! A trace as text for people, and as JSON.

use super::text::one_line;
use crate::task::{Trace, TraceStep};
use std::fmt;

/// As `ftsat validate --trace` prints it, without the verdict.
impl fmt::Display for Trace {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (TraceStep { action, added, deleted, .. }, number) in self.steps.iter().zip(1..) {
            writeln!(out, "Step {number}: ({})", one_line(action))?;
            deleted.iter().try_for_each(|atom| writeln!(out, "  - {}", one_line(atom)))?;
            added.iter().try_for_each(|atom| writeln!(out, "  + {}", one_line(atom)))?;
        }
        match self.steps.len() {
            0 => writeln!(out, "State at the start:")?,
            last => writeln!(out, "State after step {last}:")?,
        }
        self.state.iter().try_for_each(|atom| writeln!(out, "  {}", one_line(atom)))?;
        writeln!(out, "Applicable there:{}", if self.applicable.is_empty() { " nothing" } else { "" })?;
        self.applicable.iter().try_for_each(|action| writeln!(out, "  ({})", one_line(action)))?;
        if self.has_more_applicable { writeln!(out, "  and more") } else { Ok(()) }
    }
}

impl Trace {
    /// Its fields by their names. In place of the verdict it has `valid`, and `cost` or `message`.
    pub fn to_json(&self) -> String {
        let mut json = serde_json::json!(self);
        json["valid"] = self.verdict.is_ok().into();
        json["cost"] = self.verdict.as_ref().ok().map(|validation| serde_json::json!(validation.value)).into();
        json["message"] = self.verdict.as_ref().err().map(ToString::to_string).into();
        json.to_string()
    }
}
