//! Reading inputs, and writing outputs whole or not at all.

use crate::error::{Error, Result};
use crate::ffi::signals::Deferred;
use crate::run::Monitor;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

const MAX_FILE_BYTES: u64 = 1 << 33;

pub(super) fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub(super) fn name(path: &Path) -> String {
    if is_stdin(path) { "<stdin>".into() } else { path.display().to_string() }
}

pub(super) fn read(path: &Path, monitor: &Monitor) -> Result<Vec<u8>> {
    const CHUNK: u64 = 1 << 22;
    let failed = |error: io::Error| Error::invalid(format!("cannot read {}: {error}", name(path)));
    let too_large =
        || Error::invalid(format!("expected a file of at most {} GiB", MAX_FILE_BYTES >> 30)).at(name(path));
    let (mut input, length): (Box<dyn Read>, u64) = if is_stdin(path) {
        (Box::new(io::stdin()), 0)
    } else {
        let file = File::open(path).map_err(failed)?;
        let length = file.metadata().map_err(failed)?.len();
        (Box::new(file), length)
    };
    if length > MAX_FILE_BYTES {
        return Err(too_large());
    }
    if length > monitor.free_memory() {
        return Err(monitor.out_of_memory("the file exceeds"));
    }
    let mut bytes = Vec::with_capacity(length as usize + 1);
    while input.by_ref().take(CHUNK).read_to_end(&mut bytes).map_err(failed)? > 0 {
        monitor.check()?;
        if bytes.len() as u64 > MAX_FILE_BYTES {
            return Err(too_large());
        }
    }
    Ok(bytes)
}

fn cannot_write(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::invalid(format!("cannot write {}: {cause}", path.display()))
}

/// A device or a pipe, such as /dev/stdout, is written to and never replaced.
fn is_stream(path: &Path) -> bool {
    path.starts_with("/dev/fd")
        || path.starts_with("/dev/stdout")
        || fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// The file that `path` stands for, links followed, and a new file beside it.
fn draft_for(path: &Path) -> io::Result<(PathBuf, PathBuf, File)> {
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    if target.is_dir() || path.as_os_str().as_encoded_bytes().ends_with(b"/") {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    match File::options().write(true).open(&target) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
        _ => {}
    }
    let draft = target.with_file_name(format!(".ftsat-{}.tmp", std::process::id()));
    let file = File::create(&draft)?;
    Ok((target, draft, file))
}

pub(super) fn check_writable(path: &Path, input: &Path) -> Result<()> {
    if is_stream(path) {
        return Ok(());
    }
    let identity = |path: &Path| fs::metadata(path).ok().map(|found| (found.dev(), found.ino()));
    if identity(path).is_some() && identity(path) == identity(input) {
        return Err(cannot_write(path, "it is the task"));
    }
    let _signals = Deferred::new();
    draft_for(path).and_then(|(_, draft, _)| fs::remove_file(draft)).map_err(|error| cannot_write(path, error))
}

pub(super) fn write_whole(path: &Path, content: &str) -> Result<()> {
    let written = if is_stream(path) {
        File::options().append(true).open(path).and_then(|mut stream| stream.write_all(content.as_bytes()))
    } else {
        let _signals = Deferred::new();
        draft_for(path).and_then(|(target, draft, mut file)| {
            file.write_all(content.as_bytes())
                .and_then(|()| fs::rename(&draft, target))
                .inspect_err(|_| drop(fs::remove_file(&draft)))
        })
    };
    written.map_err(|error| cannot_write(path, error))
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
