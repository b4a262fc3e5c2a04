//! The calling thread's end of the link.

use super::limits::Limits;
use super::monitor::{Event, Monitor};
use super::observer::{LogLevel, Observer};
use super::workers::{guarded, worker};
use crate::error::{Error, ErrorKind, Result};
use std::sync::mpsc::channel;
use std::time::{Duration, Instant};

const POLL_INTERVAL: Duration = Duration::from_millis(4);
const STATUS_INTERVAL: Duration = Duration::from_millis(250);
/// How long the work may take to notice its end, and to hand in a plan that it already has.
const GRACE: Duration = Duration::from_millis(200);

/// Runs `work` within `limits`. Work that overruns is left to free its memory and end by itself.
pub(crate) fn supervise<T: Send + 'static>(
    limits: Limits,
    observer: &mut dyn Observer,
    work: impl FnOnce(&Monitor) -> Result<T> + Send + 'static,
) -> Result<T> {
    let (sender, events) = channel();
    let monitor = StopsOnDrop(Monitor::new(limits, sender));
    let monitor = &monitor.0;
    if observer.should_stop() {
        monitor.stop();
    }
    monitor.poll_memory();
    monitor.check()?;
    crate::os::tune_allocator();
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
            Ok(event) => pass_on(event, observer),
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
        if observer.should_stop() {
            monitor.stop();
        }
        if now >= next_status {
            next_status = now + STATUS_INTERVAL;
            observer.log(LogLevel::Status, &monitor.status_line());
        }
        // A slight lack of memory is for the work to mend.
        if let Some(end) = monitor.check().err().filter(|end| end.kind() != ErrorKind::OutOfMemory)
            && now >= *ended_at.get_or_insert(now) + GRACE
        {
            break end;
        }
    };
    // A plan may be waiting behind lines of the log.
    monitor.abandon();
    events.try_iter().for_each(|event| pass_on(event, observer));
    Err(end)
}

fn pass_on(event: Event, observer: &mut dyn Observer) {
    match event {
        Event::Log(level, line) => observer.log(level, &line),
        Event::Task(task) => observer.task_read(&task),
        Event::Draft(solution) => observer.draft_found(&solution),
        Event::Plan(solution) => observer.plan_found(&solution),
        Event::PartialPlan(partial) => observer.partial_plan_found(&partial),
        Event::Done => {}
    }
}

/// Ends the work even if an observer panics.
struct StopsOnDrop(Monitor);

impl Drop for StopsOnDrop {
    fn drop(&mut self) {
        self.0.abandon();
    }
}
