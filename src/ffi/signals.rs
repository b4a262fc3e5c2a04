//! Signals and the terminal, for the command.

const ENDING: [libc::c_int; 4] = [libc::SIGINT, libc::SIGTERM, libc::SIGHUP, libc::SIGXCPU];

/// While this lives, the signals that end a run wait.
pub(crate) struct Deferred(libc::sigset_t);

impl Deferred {
    pub fn new() -> Self {
        // SAFETY: a sigset_t is plain data, and the pointers are to live ones.
        unsafe {
            let (mut blocked, mut before) = (std::mem::zeroed(), std::mem::zeroed());
            libc::sigemptyset(&mut blocked);
            for signal in ENDING {
                libc::sigaddset(&mut blocked, signal);
            }
            libc::pthread_sigmask(libc::SIG_BLOCK, &blocked, &mut before);
            Self(before)
        }
    }
}

impl Drop for Deferred {
    fn drop(&mut self) {
        // SAFETY: the set came from pthread_sigmask.
        unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, &self.0, std::ptr::null_mut()) };
    }
}

extern "C" fn end_run(signal: libc::c_int) {
    let message: &[u8] = match signal {
        libc::SIGXCPU => b"\nftsat: out of time: caught SIGXCPU\n",
        _ => b"\nftsat: caught a signal, exiting\n",
    };
    // SAFETY: all four functions are safe in a signal handler.
    unsafe {
        libc::write(libc::STDERR_FILENO, message.as_ptr().cast(), message.len());
        if signal == libc::SIGXCPU {
            libc::_exit(crate::ErrorKind::OutOfTime.exit_code().into());
        }
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
}

/// As in Fast Downward: SIGXCPU is exit code 23, and the process dies of SIGINT and SIGTERM.
pub(crate) fn end_on_signals() {
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGXCPU] {
        // SAFETY: the handler is safe in a signal.
        unsafe { libc::signal(signal, end_run as *const () as libc::sighandler_t) };
    }
}

/// The columns of the terminal on standard output.
pub(crate) fn terminal_width() -> usize {
    let mut size = libc::winsize { ws_row: 0, ws_col: 0, ws_xpixel: 0, ws_ypixel: 0 };
    // SAFETY: TIOCGWINSZ writes one winsize.
    unsafe { libc::ioctl(libc::STDOUT_FILENO, libc::TIOCGWINSZ, &mut size) };
    if size.ws_col == 0 { 80 } else { size.ws_col.into() }
}
