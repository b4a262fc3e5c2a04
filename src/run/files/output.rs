//! What a path stands for, and writing to it. A regular file is written whole or not at all.

use crate::run::system::{self, Deferred};
use crate::run::{Error, Result};
use std::fs::{self, File, Metadata, Permissions};
use std::io::{self, Write};
use std::os::fd::RawFd;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

const MAX_LINKS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// One that the process has open. To open it anew would start at its beginning, and fails for a socket.
    Descriptor(RawFd),
    /// Or a named pipe.
    Device,
    Regular,
}

/// It stands for standard input or output.
pub(crate) fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub(super) fn shown(path: &Path) -> String {
    if is_dash(path) { "standard output".into() } else { path.display().to_string() }
}

pub(crate) fn cannot_write(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::invalid(format!("cannot write {}: {cause}", shown(path)))
}

fn identity(found: Metadata) -> (u64, u64) {
    (found.dev(), found.ino())
}

/// By name, since /proc may be missing.
fn named_descriptor(path: &Path) -> Option<RawFd> {
    let numbered = || ["/dev/fd", "/proc/self/fd"].iter().find_map(|folder| path.strip_prefix(folder).ok()?.to_str());
    match path.to_str()? {
        "-" | "/dev/stdout" => Some(libc::STDOUT_FILENO),
        "/dev/stderr" => Some(libc::STDERR_FILENO),
        _ => numbered()?.parse().ok(),
    }
}

/// The path, and where its links lead one after another.
fn through_links(path: PathBuf) -> impl Iterator<Item = PathBuf> {
    std::iter::successors(Some(path), |link| Some(link.parent()?.join(link.read_link().ok()?))).take(MAX_LINKS)
}

impl Kind {
    pub fn of(path: &Path) -> Self {
        if let Some(descriptor) = through_links(path.to_owned()).find_map(|each| named_descriptor(&each)) {
            return Self::Descriptor(descriptor);
        }
        match fs::metadata(path) {
            Ok(found) if found.is_file() => {
                // The log may be on its way into this very file.
                let own = Some(identity(found));
                let is_it =
                    |&each: &RawFd| system::writer_for(each).and_then(|file| file.metadata()).ok().map(identity) == own;
                [libc::STDOUT_FILENO, libc::STDERR_FILENO]
                    .into_iter()
                    .find(is_it)
                    .map_or(Self::Regular, Self::Descriptor)
            }
            Ok(found) if !found.is_dir() => Self::Device,
            _ => Self::Regular,
        }
    }

    /// Nothing for a regular file.
    pub fn open_stream(self, path: &Path) -> Option<io::Result<File>> {
        match self {
            Self::Descriptor(descriptor) => Some(system::writer_for(descriptor)),
            Self::Device => Some(File::options().append(true).open(path)),
            Self::Regular => None,
        }
    }
}

/// With all links followed, also one to a file that does not exist yet.
pub(super) fn resolved(path: &Path) -> PathBuf {
    let last = std::path::absolute(path).ok().and_then(|path| through_links(path).last());
    let in_its_folder = |path: PathBuf| Some(fs::canonicalize(path.parent()?).ok()?.join(path.file_name()?));
    last.and_then(in_its_folder).unwrap_or_else(|| path.to_owned())
}

/// Whether both are one regular file, or will be.
pub(super) fn are_one_file(one: &Path, other: &Path) -> bool {
    match [one, other].map(|path| fs::metadata(path).ok().filter(|_| !is_dash(path))) {
        [Some(one), Some(other)] => one.is_file() && identity(one) == identity(other),
        [None, None] => resolved(one) == resolved(other),
        _ => false,
    }
}

/// The file that a path stands for, and a new one beside it. There is none if only the file itself can be written.
fn draft_for(path: &Path) -> io::Result<(PathBuf, Option<NamedTempFile>)> {
    let target = resolved(path);
    if target.is_dir() || path.as_os_str().as_encoded_bytes().ends_with(b"/") {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    let exists = match File::options().write(true).open(&target) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
        opened => opened.is_ok(),
    };
    let folder = target.parent().unwrap_or(Path::new(""));
    // The umask narrows these permissions, as for any new file.
    let draft =
        tempfile::Builder::new().prefix(".ftsat-").permissions(Permissions::from_mode(0o666)).tempfile_in(folder);
    match draft.map_err(|error| error.kind()) {
        Ok(draft) => Ok((target, Some(draft))),
        Err(io::ErrorKind::PermissionDenied | io::ErrorKind::ReadOnlyFilesystem) if exists => Ok((target, None)),
        // The draft's name would mean nothing to the user.
        Err(kind) => Err(kind.into()),
    }
}

/// A device is not opened, since a pipe would wait for its reader.
pub(super) fn check_writable(path: &Path) -> Result<()> {
    let _signals = Deferred::new();
    let checked = match Kind::of(path) {
        Kind::Descriptor(descriptor) => system::writer_for(descriptor).map(drop),
        Kind::Device => Ok(()),
        Kind::Regular => draft_for(path).map(drop),
    };
    checked.map_err(|error| cannot_write(path, error))
}

fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let _signals = Deferred::new();
    let (target, draft) = draft_for(path)?;
    let Some(mut draft) = draft else { return write(&mut File::create(target)?) };
    write(draft.as_file_mut())?;
    match draft.persist(&target) {
        Ok(_) => Ok(()),
        // A file that is mounted into a container cannot be renamed over.
        Err(failure) if failure.error.kind() == io::ErrorKind::ResourceBusy => {
            io::copy(&mut failure.file.reopen()?, &mut File::create(target)?).map(drop)
        }
        Err(failure) => Err(failure.error),
    }
}

pub(crate) fn write_whole(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let written = match Kind::of(path).open_stream(path) {
        Some(stream) => stream.and_then(|mut stream| write(&mut stream)),
        None => replace(path, write),
    };
    written.map_err(|error| cannot_write(path, error))
}
