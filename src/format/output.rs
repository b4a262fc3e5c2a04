//! Writing outputs whole or not at all.

use crate::error::{Error, Result};
use crate::os::Deferred;
use std::fs::{self, File, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

pub(crate) fn cannot_write(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::invalid(format!("cannot write {}: {cause}", path.display()))
}

/// A device or a pipe, such as /dev/stdout, is written to and never replaced.
pub(crate) fn is_stream(path: &Path) -> bool {
    path.starts_with("/dev/fd")
        || path.starts_with("/dev/stdout")
        || path.starts_with("/dev/stderr")
        || fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// The file that `path` stands for, links followed, and a new file beside it.
fn draft_for(path: &Path) -> io::Result<(PathBuf, NamedTempFile)> {
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    if target.is_dir() || path.as_os_str().as_encoded_bytes().ends_with(b"/") {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    match File::options().write(true).open(&target) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
        _ => {}
    }
    let folder = target.parent().unwrap_or(Path::new(""));
    // The umask narrows these permissions, as for any new file.
    let draft =
        tempfile::Builder::new().prefix(".ftsat-").permissions(Permissions::from_mode(0o666)).tempfile_in(folder);
    // The draft's name would mean nothing to the user.
    Ok((target, draft.map_err(|error| error.kind())?))
}

pub(crate) fn is_among(path: &Path, inputs: &[PathBuf]) -> bool {
    let identity = |path: &Path| fs::metadata(path).ok().map(|found| (found.dev(), found.ino()));
    identity(path).is_some_and(|own| inputs.iter().any(|input| identity(input) == Some(own)))
}

pub(crate) fn check_writable(path: &Path, inputs: &[PathBuf]) -> Result<()> {
    if is_stream(path) {
        return Ok(());
    }
    if is_among(path, inputs) {
        return Err(cannot_write(path, "it is the task"));
    }
    let _signals = Deferred::new();
    draft_for(path).map(drop).map_err(|error| cannot_write(path, error))
}

pub(crate) fn write_whole(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let written = if is_stream(path) {
        File::options().append(true).open(path).and_then(|mut stream| write(&mut stream))
    } else {
        let _signals = Deferred::new();
        draft_for(path).and_then(|(target, mut draft)| {
            write(draft.as_file_mut())?;
            draft.persist(target).map(drop).map_err(|failure| failure.error)
        })
    };
    written.map_err(|error| cannot_write(path, error))
}
