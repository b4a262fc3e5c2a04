//! The calling thread's end of the link.

use super::error::{Error, ErrorKind, Result};
use super::limits::Limits;
use super::monitor::{Event, LogLevel, Monitor};
use super::statistics::Recorder;
use super::workers::{guarded, worker};
use std::sync::mpsc::channel;
use std::time::{Duration, Instant};

const POLL_INTERVAL: Duration = Duration::from_millis(4);
const STATUS_INTERVAL: Duration = Duration::from_millis(250);
/// How long the work may take to notice its end, and to hand in a plan that it already has.
const GRACE: Duration = Duration::from_millis(200);

/// Runs `work` within `limits`, while `watch` hears each event and says whether to stop. Work that overruns is left to free its memory and end by itself.
pub(crate) fn supervise<T: Send + 'static>(
    limits: Limits,
    recorder: Recorder,
    watch: &mut dyn FnMut(Event) -> bool,
    work: impl FnOnce(&Monitor) -> Result<T> + Send + 'static,
) -> Result<T> {
    let (sender, events) = channel();
    let monitor = StopsOnDrop(Monitor::new(limits, recorder, sender));
    let monitor = &monitor.0;
    let mut pass_on = |event| {
        if watch(event) {
            monitor.stop();
        }
    };
    pass_on(Event::Poll);
    monitor.poll_memory();
    monitor.check()?;
    super::system::tune_allocator();
    let workers_monitor = monitor.clone();
    let spawned = worker().spawn(move || {
        let result = guarded(|| work(&workers_monitor));
        workers_monitor.send(Event::Done);
        result
    });
    let thread = spawned.map_err(|_| monitor.out_of_memory("no thread can be started within"))?;
    let (mut next_poll, mut next_status) = (Instant::now(), Instant::now() + STATUS_INTERVAL);
    let mut ended_at = None;
    let end = loop {
        match events.recv_timeout(POLL_INTERVAL) {
            Ok(Event::Done) => return thread.join().unwrap_or_else(|panic| Err(Error::from_panic(&*panic))),
            Ok(event) => pass_on(event),
            Err(_) => {}
        }
        let now = Instant::now();
        if now < next_poll {
            continue;
        }
        next_poll = now + POLL_INTERVAL;
        if monitor.poll_memory().is_far_exceeded() {
            break monitor.out_of_memory("the process has grown beyond");
        }
        pass_on(Event::Poll);
        if now >= next_status {
            next_status = now + STATUS_INTERVAL;
            pass_on(Event::Log(LogLevel::Status, monitor.status_line()));
        }
        // A slight lack of memory is for the work to mend.
        if let Some(end) = monitor.check().err().filter(|end| end.kind() != ErrorKind::OutOfMemory)
            && now >= *ended_at.get_or_insert(now) + GRACE
        {
            break end;
        }
    };
    monitor.abandon();
    events.try_iter().for_each(pass_on);
    Err(end)
}

/// Ends the work even if an observer panics.
struct StopsOnDrop(Monitor);

impl Drop for StopsOnDrop {
    fn drop(&mut self) {
        self.0.abandon();
    }
}
