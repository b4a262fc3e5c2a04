//! Where input comes from.

use crate::run::{Error, Monitor, Result};
use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;

const MAX_GIB: u64 = 8;

/// A file to read, or what stands in for one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Input {
    /// A file, or a device or pipe with a path.
    File(PathBuf),
    /// Standard input, to its end.
    Stdin,
    /// Content that is in memory.
    Bytes {
        /// What messages call it.
        name: String,
        /// In any encoding that a file may have.
        content: Vec<u8>,
    },
}

impl Input {
    pub(crate) fn name(&self) -> String {
        match self {
            Self::File(path) => path.display().to_string(),
            Self::Stdin => "<stdin>".into(),
            Self::Bytes { name, .. } => name.clone(),
        }
    }

    pub(crate) fn read_text(&self, monitor: &Monitor) -> Result<String> {
        Ok(super::text_of(&self.read(monitor)?, &self.name())?.into_owned())
    }

    pub(crate) fn read(&self, monitor: &Monitor) -> Result<Cow<'_, [u8]>> {
        self.read_up_to(MAX_GIB, monitor)
    }

    pub(super) fn read_up_to(&self, most_gib: u64, monitor: &Monitor) -> Result<Cow<'_, [u8]>> {
        const CHUNK: u64 = 1 << 22;
        let failed = |error: io::Error| Error::invalid(format!("cannot read {}: {error}", self.name()));
        let too_large = || Error::invalid(format!("expected a file of at most {most_gib} GiB")).at(self.name());
        let (mut input, length): (Box<dyn Read>, u64) = match self {
            Self::Bytes { content, .. } => return Ok(Cow::Borrowed(content)),
            Self::Stdin => (Box::new(io::stdin()), 0),
            Self::File(path) => {
                let file = File::open(path).map_err(failed)?;
                let length = file.metadata().map_err(failed)?.len();
                (Box::new(file), length)
            }
        };
        if length > most_gib << 30 {
            return Err(too_large());
        }
        if length > monitor.free_memory() {
            return Err(monitor.out_of_memory("the file exceeds"));
        }
        let mut bytes = Vec::with_capacity(length as usize + 1);
        while input.by_ref().take(CHUNK).read_to_end(&mut bytes).map_err(failed)? > 0 {
            monitor.check()?;
            if bytes.len() as u64 > most_gib << 30 {
                return Err(too_large());
            }
        }
        Ok(Cow::Owned(bytes))
    }
}
