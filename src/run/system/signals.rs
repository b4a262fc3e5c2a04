//! The signals that end a run.

use super::terminal::write_unbuffered;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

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

static TIME_SIGNAL_CAME: AtomicBool = AtomicBool::new(false);

extern "C" fn end_run(signal: libc::c_int) {
    if signal == libc::SIGXCPU {
        return TIME_SIGNAL_CAME.store(true, Relaxed);
    }
    write_unbuffered(libc::STDERR_FILENO, b"\nftsat: caught a signal, exiting\n");
    // SAFETY: all these functions are safe in a signal handler, and a sigset_t is plain data.
    unsafe {
        let mut all = std::mem::zeroed();
        libc::sigfillset(&mut all);
        libc::signal(signal, libc::SIG_DFL);
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &all, std::ptr::null_mut());
        libc::raise(signal);
        // The first process of a container cannot die of its own signal.
        libc::_exit(128 + signal);
    }
}

fn catch(signal: libc::c_int) {
    // SAFETY: the handler is safe in a signal.
    unsafe { libc::signal(signal, end_run as *const () as libc::sighandler_t) };
}

fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: a sigaction is plain data, and with null the call only reads it.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action);
        action.sa_sigaction == libc::SIG_IGN
    }
}

/// As in Fast Downward the process dies of SIGINT and SIGTERM. SIGXCPU ends the run as any time limit does.
/// A signal that the parent has had ignored stays so.
pub(crate) fn end_on_signals() {
    [libc::SIGINT, libc::SIGTERM, libc::SIGXCPU].into_iter().filter(|&signal| !is_ignored(signal)).for_each(catch);
}

/// Ends the process as SIGTERM does, so an output that is being written is finished first.
pub(crate) fn terminate() {
    catch(libc::SIGTERM);
    // SAFETY: neither function has preconditions.
    unsafe { libc::kill(libc::getpid(), libc::SIGTERM) };
}

pub(crate) fn time_signal_came() -> bool {
    TIME_SIGNAL_CAME.load(Relaxed)
}
