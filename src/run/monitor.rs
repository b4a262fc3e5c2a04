//! The working threads' end of the link.

use super::error::{Error, ErrorKind, Result};
use super::limits::{Limits, Memory};
use super::statistics::{Recorder, Statistics};
use super::system;
use std::cell::Cell;
use std::collections::BTreeMap;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex, PoisonError};

/// CaDiCaL's ticks, and estimates of all other effort in the same unit. Effort is counted and not timed, so that a run
/// on one thread repeats exactly.
pub(crate) type Work = u64;

/// How much a line of the log matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LogLevel {
    /// Phases and results.
    Normal,
    /// Each formula.
    Verbose,
    /// What the run is doing now, a few times a second; each such line replaces the one before.
    Status,
}

/// What the calling thread hears.
pub(crate) enum Event {
    Log(LogLevel, String),
    /// With its place in the input.
    Warning(String, String),
    /// The incumbent has one more thing to tell.
    News,
    /// The supervisor asks whether to stop.
    Poll,
    Done,
}

#[derive(Default)]
struct Shared {
    stopped: AtomicBool,
    /// The supervisor has returned.
    abandoned: AtomicBool,
    over_memory: AtomicBool,
    under_pressure: AtomicBool,
    /// Freed memory is used again without the figure going down, so only growth beyond this is pressure.
    tolerated_memory: AtomicU64,
    status: Mutex<BTreeMap<usize, String>>,
}

#[derive(Clone)]
pub(crate) struct Monitor {
    limits: Limits,
    shared: Arc<Shared>,
    /// Set once a group of threads has its answer.
    group_done: Arc<AtomicBool>,
    has_grace: bool,
    is_quiet: bool,
    events: Sender<Event>,
    recorder: Recorder,
}

thread_local! {
    static UNCHECKED_WORK: Cell<usize> = const { Cell::new(0) };
    static COUNTED_WORK: Cell<Work> = const { Cell::new(0) };
}

/// All that was given to [`Monitor::count_work`] here.
pub(crate) fn work_on_this_thread() -> Work {
    COUNTED_WORK.get()
}

impl cadical_sys::Terminator for Monitor {
    fn terminated(&mut self) -> bool {
        self.under_pressure() || self.check().is_err()
    }
}

impl Monitor {
    pub(super) fn new(limits: Limits, recorder: Recorder, events: Sender<Event>) -> Self {
        Self {
            limits,
            shared: Arc::default(),
            group_done: Arc::default(),
            has_grace: false,
            is_quiet: false,
            events,
            recorder,
        }
    }

    /// No limits, and nobody listening.
    #[cfg(test)]
    pub fn unattended() -> Self {
        Self::within(Limits::starting_now(&super::options::Settings::default()))
    }

    /// Nobody listens, or watches memory.
    #[cfg(test)]
    pub fn within(limits: Limits) -> Self {
        Self::new(limits, Recorder::default(), std::sync::mpsc::channel().0)
    }

    /// A monitor whose time ends after `share` of what is left.
    pub fn share_of_time(&self, share: f64) -> Self {
        Self { limits: self.limits.share_of_time(share), ..self.clone() }
    }

    /// A monitor for handing in a plan that is already found. Time ends that only once nobody waits any more.
    pub fn with_grace(&self) -> Self {
        Self { has_grace: true, ..self.clone() }
    }

    /// A monitor for work on another task than the user's. Its log is all detail, and only its work counts in the statistics.
    pub fn quiet(&self) -> Self {
        Self { is_quiet: true, ..self.clone() }
    }

    /// A monitor for work that the statistics leave out.
    pub fn uncounted(&self) -> Self {
        Self { recorder: Recorder::default(), ..self.clone() }
    }

    pub fn record(&self, change: impl FnOnce(&mut Statistics)) {
        if !self.is_quiet {
            change(&mut self.recorder.figures());
        }
    }

    pub fn timed<T>(&self, phase: impl Into<&'static str>, work: impl FnOnce() -> T) -> T {
        let start = std::time::Instant::now();
        let result = work();
        self.record(|figures| *figures.seconds.entry(phase.into()).or_default() += start.elapsed().as_secs_f64());
        result
    }

    /// Adds to the `work` of the statistics.
    pub fn count_work(&self, work: Work) {
        COUNTED_WORK.set(COUNTED_WORK.get() + work);
        self.recorder.add_work(work);
    }

    /// On all threads of this solve.
    pub fn work(&self) -> Work {
        self.recorder.work_of_this_solve()
    }

    /// A monitor for threads that stop together, by [`Self::set_group_done`].
    pub fn group(&self) -> Self {
        Self { group_done: Arc::default(), ..self.clone() }
    }

    pub fn set_group_done(&self, is_done: bool) {
        self.group_done.store(is_done, Relaxed);
    }

    pub(super) fn stop(&self) {
        self.shared.stopped.store(true, Relaxed);
    }

    pub(super) fn abandon(&self) {
        self.shared.abandoned.store(true, Relaxed);
        self.stop();
    }

    /// Fails once a limit is reached or the caller says stop.
    pub fn check(&self) -> Result<()> {
        let may_end = !self.has_grace || self.shared.abandoned.load(Relaxed);
        if let Some(cause) = self.limits.lack_of_time().filter(|_| may_end) {
            Err(Error::new(ErrorKind::OutOfTime, format!("out of time: {cause}")))
        } else if may_end && (self.shared.stopped.load(Relaxed) || self.group_done.load(Relaxed)) {
            Err(Error::new(ErrorKind::Stopped, "stopped by the caller"))
        } else if self.shared.over_memory.load(Relaxed) {
            Err(self.out_of_memory("the process has grown beyond"))
        } else {
            Ok(())
        }
    }

    /// For the check of a plan that is found, which no limit may take while anybody waits for it.
    pub fn check_abandoned(&self) -> Result<()> {
        if self.shared.abandoned.load(Relaxed) { self.check() } else { Ok(()) }
    }

    /// [`Self::check`] for inner loops: looks only once enough `work` has added up.
    #[inline]
    pub fn spend(&self, work: usize) -> Result<()> {
        const WORK_BETWEEN_CHECKS: usize = 1 << 14;
        let unchecked = UNCHECKED_WORK.get() + work;
        let is_due = unchecked >= WORK_BETWEEN_CHECKS;
        UNCHECKED_WORK.set(if is_due { 0 } else { unchecked });
        if is_due { self.check() } else { Ok(()) }
    }

    /// `cause` is followed by the limit.
    pub fn out_of_memory(&self, cause: &str) -> Error {
        Error::new(
            ErrorKind::OutOfMemory,
            format!("out of memory: {cause} the limit of {} MiB", self.limits.memory().limit >> 20),
        )
    }

    /// Fails if `bytes` more would not fit.
    pub fn reserve(&self, bytes: usize, what: &str) -> Result<()> {
        const TOO_FEW_TO_ASK: usize = 1 << 22;
        let exceeds = |memory: Memory| memory.used.saturating_add(bytes as u64) > memory.limit;
        if bytes > TOO_FEW_TO_ASK && exceeds(self.limits.memory()) {
            return Err(self.out_of_memory(&format!("{what} exceeds")));
        }
        Ok(())
    }

    pub(super) fn poll_memory(&self) -> Memory {
        let memory = self.limits.memory();
        let tolerated = memory.comfortable().max(self.shared.tolerated_memory.load(Relaxed));
        self.shared.over_memory.store(memory.used > memory.limit, Relaxed);
        self.shared.under_pressure.store(memory.used > tolerated, Relaxed);
        memory
    }

    /// The bytes that can be taken before there is pressure.
    pub fn free_memory(&self) -> u64 {
        let memory = self.limits.memory();
        memory.comfortable().saturating_sub(memory.used)
    }

    /// Whether memory is short and still growing.
    pub fn under_pressure(&self) -> bool {
        self.shared.under_pressure.load(Relaxed)
    }

    /// Notes that something was given up to make room.
    pub fn relieve(&self) {
        system::release_free_memory();
        let memory = self.limits.memory();
        self.shared.tolerated_memory.store(memory.used + memory.limit / 100, Relaxed);
        self.poll_memory();
    }

    pub fn log(&self, line: impl Into<String>) {
        self.send(Event::Log(LogLevel::Normal, line.into()));
    }

    pub fn detail(&self, line: impl Into<String>) {
        self.send(Event::Log(LogLevel::Verbose, line.into()));
    }

    /// Nobody listens once the supervisor has returned.
    pub fn send(&self, event: Event) {
        let event = match event {
            Event::Log(_, line) if self.is_quiet => Event::Log(LogLevel::Verbose, format!("aside: {line}")),
            other => other,
        };
        let _ = self.events.send(event);
    }

    /// Sets one field of the status line; an empty text clears it.
    pub fn show(&self, field: usize, text: String) {
        self.shared.status.lock().unwrap_or_else(PoisonError::into_inner).insert(field, text);
    }

    pub(super) fn status_line(&self) -> String {
        let mut line = format!(
            "{:.1} s, {} MiB",
            self.limits.start.elapsed().as_secs_f64(),
            system::memory_usage().resident >> 20
        );
        for field in
            self.shared.status.lock().unwrap_or_else(PoisonError::into_inner).values().filter(|field| !field.is_empty())
        {
            line = line + " | " + field;
        }
        line
    }
}

/// For a phase that had a share of the time: using it up is no error, and gives `None`.
pub(crate) fn unless_out_of_time<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::OutOfTime => Ok(None),
        other => other.map(Some),
    }
}

/// For work that can be done without: no limit is an error, and each gives `None`.
pub(crate) fn unless_at_a_limit<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(error) if error.kind() != ErrorKind::Internal => Ok(None),
        other => other.map(Some),
    }
}
