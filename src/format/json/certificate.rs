//! Certificates, format 3.

use super::earlier_certificates::{format_1, format_2};
use super::source::Source;
use super::whole::Whole;
use super::write::write_lines;
use crate::format::file::Input;
use crate::format::text_of;
use crate::run::{Monitor, Result};
use crate::task::Task;
use crate::task::certificate::{Argument, Certificate, Inference};
use serde::{Deserialize, Serialize};
use std::io::{self, Write};

const MAX_GIB: u64 = 2;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with format, steps and argument")]
struct File<Format, Steps, Last> {
    format: Format,
    steps: Steps,
    argument: Last,
}

/// Of any format. Only the check tells whether its numbers fit the task.
pub(crate) fn read_certificate(input: &Input, task: &Task, monitor: &Monitor) -> Result<Certificate> {
    let (bytes, file) = (input.read_up_to(MAX_GIB, monitor)?, &input.name());
    let text = &text_of(&bytes, file)?;
    let source = Source { text, file, monitor };
    // The version is looked up only afterwards, since that takes a pass of its own.
    let parsed = source.parse::<File<Whole, Vec<Inference>, Argument>>(text);
    let version = match parsed {
        Ok(File { format: Whole(3), .. }) => 3,
        _ => source.format(&[1, 2, 3])?,
    };
    match version {
        1 => format_1(&source),
        2 => format_2(&source, task),
        _ => parsed.map(|File { steps, argument, .. }| Certificate { inferences: steps, argument }),
    }
}

/// Fails if it gets too large to be read.
pub(crate) fn write_certificate(
    Certificate { inferences, argument }: &Certificate,
    out: &mut dyn Write,
) -> io::Result<()> {
    write_lines(&File { format: 3, steps: inferences, argument }, &mut Limited { out, room: MAX_GIB << 30 })
}

struct Limited<'a> {
    out: &'a mut dyn Write,
    room: u64,
}

impl Write for Limited<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.out.write(bytes)?;
        let too_large = || io::Error::other(format!("a certificate may have at most {MAX_GIB} GiB"));
        self.room = self.room.checked_sub(written as u64).ok_or_else(too_large)?;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
