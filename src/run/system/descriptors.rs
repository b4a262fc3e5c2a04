//! Descriptors that the process was started with.

use std::fs::File;
use std::io;
use std::os::fd::{FromRawFd, RawFd};

/// A copy that shares its position. Fails unless it is open for writing.
pub(crate) fn writer_for(descriptor: RawFd) -> io::Result<File> {
    // SAFETY: fcntl takes any number, and nothing else owns the copy.
    unsafe {
        let flags = libc::fcntl(descriptor, libc::F_GETFL);
        if flags < 0 || flags & libc::O_ACCMODE == libc::O_RDONLY {
            return Err(io::Error::from_raw_os_error(libc::EBADF));
        }
        match libc::fcntl(descriptor, libc::F_DUPFD_CLOEXEC, 0) {
            -1 => Err(io::Error::last_os_error()),
            copy => Ok(File::from_raw_fd(copy)),
        }
    }
}
