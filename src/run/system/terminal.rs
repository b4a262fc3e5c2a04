//! Standard output and standard error, below Rust's buffers.

/// The columns of the terminal on standard output.
pub(crate) fn terminal_width() -> usize {
    let mut size = libc::winsize { ws_row: 0, ws_col: 0, ws_xpixel: 0, ws_ypixel: 0 };
    // SAFETY: TIOCGWINSZ writes one winsize.
    unsafe { libc::ioctl(libc::STDOUT_FILENO, libc::TIOCGWINSZ, &mut size) };
    if size.ws_col == 0 { 80 } else { size.ws_col.into() }
}

/// Takes no lock and allocates nothing, so it works in a signal handler and after a failed allocation.
pub(crate) fn write_unbuffered(descriptor: libc::c_int, text: &[u8]) {
    // SAFETY: the pointer and the length are those of a slice.
    unsafe { libc::write(descriptor, text.as_ptr().cast(), text.len()) };
}
