//! A trace as text for people, and as JSON.

use super::text::one_line;
use crate::task::{Trace, TraceStep};
use std::fmt;

/// As `ftsat validate --trace` prints it, without the verdict.
impl fmt::Display for Trace {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (TraceStep { action, time, event, added, deleted, .. }, number) in self.steps.iter().zip(1..) {
            let action = one_line(action);
            match time.zip(*event) {
                Some((time, event @ ("start" | "end"))) => {
                    writeln!(out, "Step {number}, at {time}: {event} of ({action})")
                }
                Some((time, event)) if action.is_empty() => writeln!(out, "Step {number}, at {time}: {event}"),
                Some((time, _)) => writeln!(out, "Step {number}, at {time}: ({action})"),
                None => writeln!(out, "Step {number}: ({action})"),
            }?;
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
        if let Some(makespan) = self.verdict.as_ref().ok().and_then(|validation| validation.makespan) {
            json["makespan"] = serde_json::json!(makespan);
        }
        json["message"] = self.verdict.as_ref().err().map(ToString::to_string).into();
        json.to_string()
    }
}
