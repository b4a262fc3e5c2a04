//! The log. On a terminal a status line follows it; elsewhere there are plain lines only.

use crate::api::{Error, LogLevel, Observer};
use crate::run::system::terminal_width;
use std::io::{IsTerminal, Write, stderr, stdout};
use std::os::fd::RawFd;
use std::time::{Duration, Instant};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verbosity {
    Silent,
    Normal,
    Verbose,
}

pub(super) struct Console {
    pub verbosity: Verbosity,
    /// Then each line is an event, as JSON.
    pub has_a_parent: bool,
    on_stdout: bool,
    /// Standard output, unless the subcommand's result goes there.
    out: Box<dyn Write>,
    is_terminal: bool,
    shows_status: bool,
    next_plain_status: Instant,
}

const ERASE_LINE: &str = "\r\x1b[K";
const PLAIN_STATUS_INTERVAL: Duration = Duration::from_secs(10);

impl Console {
    pub fn new(verbosity: Verbosity, on_stdout: bool, has_a_parent: bool) -> Self {
        let is_terminal =
            on_stdout && stdout().is_terminal() && std::env::var_os("TERM").is_none_or(|kind| kind != "dumb");
        let out: Box<dyn Write> = if on_stdout { Box::new(stdout()) } else { Box::new(stderr()) };
        Self {
            verbosity,
            has_a_parent,
            on_stdout,
            out,
            is_terminal,
            shows_status: false,
            next_plain_status: Instant::now() + PLAIN_STATUS_INTERVAL,
        }
    }

    /// For a plain line. A parent takes none.
    pub fn descriptor(&self) -> Option<RawFd> {
        (!self.has_a_parent).then_some(if self.on_stdout { libc::STDOUT_FILENO } else { libc::STDERR_FILENO })
    }

    /// Printed at every verbosity. A log that nobody reads any more is no reason to lose a plan.
    pub fn say(&mut self, line: &str) {
        self.erase_status();
        self.send("log", || line.into());
        if !self.has_a_parent {
            let _ = writeln!(self.out, "{line}");
        }
    }

    /// To the parent, if there is one.
    pub fn send(&mut self, event: &str, content: impl FnOnce() -> serde_json::Value) {
        if self.has_a_parent {
            let _ = self.out.write_all(format!("{}\n", serde_json::json!([event, content()])).as_bytes());
        }
    }

    fn erase_status(&mut self) {
        if std::mem::take(&mut self.shows_status) {
            let _ = write!(self.out, "{ERASE_LINE}").and_then(|()| self.out.flush());
        }
    }

    fn show_status(&mut self, line: &str) {
        if self.is_terminal {
            let visible: String = line.chars().take(terminal_width() - 1).collect();
            let _ = write!(self.out, "{ERASE_LINE}{visible}").and_then(|()| self.out.flush());
            self.shows_status = true;
        } else if Instant::now() >= self.next_plain_status {
            self.next_plain_status = Instant::now() + PLAIN_STATUS_INTERVAL;
            self.say(line);
        }
    }
}

impl Observer for Console {
    fn log(&mut self, level: LogLevel, line: &str) {
        match level {
            LogLevel::Status if self.verbosity >= Verbosity::Normal => self.show_status(line),
            LogLevel::Normal if self.verbosity >= Verbosity::Normal => self.say(line),
            LogLevel::Verbose if self.verbosity >= Verbosity::Verbose => self.say(line),
            _ => {}
        }
    }

    fn warning(&mut self, place: &str, message: &str) {
        self.send("warning", || format!("{place}: {message}").into());
        self.log(LogLevel::Normal, &format!("{place}: warning: {message}"));
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        self.erase_status();
    }
}

pub(super) fn complain(error: &Error) {
    let _ = writeln!(stderr(), "ftsat: {error}");
}
