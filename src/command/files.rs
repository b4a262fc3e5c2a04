//! The command's outputs.

pub(super) use crate::api::output::{check_writable, is_stream, write_whole};

use crate::api::output::{cannot_write, is_among};
use crate::api::{Error, Result};
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Leaves inputs, links, folders and devices alone.
pub(super) fn remove_regular(path: &Path, inputs: &[PathBuf]) -> Result<()> {
    if !path.symlink_metadata().is_ok_and(|found| found.is_file()) || is_among(path, inputs) {
        return Ok(());
    }
    match fs::remove_file(path) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => {
            Err(Error::invalid(format!("cannot remove the old plan {}: {error}", path.display())))
        }
        _ => Ok(()),
    }
}

/// Whether writing to one would replace the other. They need not exist yet.
pub(super) fn are_the_same(one: &Path, other: &Path) -> bool {
    let resolved = |path: &Path| {
        let path = std::path::absolute(path).ok()?;
        fs::canonicalize(&path).ok().or_else(|| Some(fs::canonicalize(path.parent()?).ok()?.join(path.file_name()?)))
    };
    !is_stream(one) && resolved(one).is_some_and(|path| resolved(other) == Some(path))
}

/// Writes a subcommand's result. A reader that has seen enough, like `head`, is no error.
pub(super) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(cannot_write(Path::new("standard output"), error))
        }
        _ => Ok(()),
    }
}
