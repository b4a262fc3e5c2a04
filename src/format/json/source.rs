//! JSON text, parsed in parts so that each error knows its place.

use super::schema::Version;
use super::whole::Whole;
use crate::format::text::place_of;
use crate::run::{Error, Monitor, Result};
use serde::Deserialize;
use serde_json::value::RawValue;

pub(super) struct Source<'a> {
    pub text: &'a str,
    pub file: &'a str,
    pub monitor: &'a Monitor,
}

impl<'a> Source<'a> {
    pub fn parse<T: Deserialize<'a>>(&self, part: &'a str) -> Result<T> {
        self.monitor.spend(part.len())?;
        serde_json::from_str(part).map_err(|error| {
            let message = error.to_string();
            let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
            let cause = if error.is_eof() { "expected more JSON, found the end of the file" } else { cause };
            // serde_json counts bytes within `part`, and points at the last one that it read.
            let line = part.split('\n').nth(error.line().saturating_sub(1)).unwrap_or(part);
            let start = (0..error.column().min(line.len())).rev().find(|&at| line.is_char_boundary(at)).unwrap_or(0);
            Error::invalid(cause).at(format_args!("{}:{}", self.file, place_of(self.text, &line[start..])))
        })
    }

    /// The version that the text gives, which must be one of the `known`.
    pub fn format(&self, known: &[u32]) -> Result<u32> {
        let Version { format } = self.parse(self.text)?;
        let Whole(version) = self.parse(format.get())?;
        if !known.contains(&version) {
            let known = Vec::from_iter(known.iter().map(u32::to_string)).join(" or ");
            return self.locate(format, Err(Error::invalid(format!("expected format {known}, found {version}"))));
        }
        Ok(version)
    }

    pub fn locate<T>(&self, part: &RawValue, result: Result<T>) -> Result<T> {
        result.map_err(|error| error.at(format_args!("{}:{}", self.file, place_of(self.text, part.get()))))
    }
}
