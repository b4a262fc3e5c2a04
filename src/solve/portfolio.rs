//! Which strategies run, and how they share time, threads and memory.

use super::agenda::Agenda;
use super::horizons::Horizons;
use super::{Found, Problem, Progress, Strategy, knob};
use crate::analysis;
use crate::error::{Error, ErrorKind, Result};
use crate::options::{Parallelism, Schedule, Settings};
use crate::run::{Monitor, guarded, worker};
use crate::task::Task;

/// A strategy to run.
#[derive(Clone)]
struct Entry {
    is_agenda: bool,
    parallelism: Parallelism,
    /// Its share of its thread.
    weight: f64,
    settings: Settings,
}

/// What a running strategy is given.
pub(super) struct Slot<'a> {
    pub monitor: &'a Monitor,
    pub name: String,
    /// The bytes that its formulas may take.
    pub memory: u64,
    field: usize,
}

impl Slot<'_> {
    pub fn show(&self, status: String) {
        self.monitor.show(self.field, status);
    }
}

/// The parallelism that the settings ask for, with `auto` resolved.
pub(crate) fn step_kind(task: &Task, settings: &Settings) -> Parallelism {
    match settings.parallelism {
        Parallelism::Auto if analysis::is_sequential(task) => Parallelism::Sequential,
        Parallelism::Auto => Parallelism::Sweep,
        given => given,
    }
}

fn entries(problem: Problem) -> Vec<Entry> {
    let settings = problem.settings;
    let parallelism = step_kind(problem.task, settings);
    let entry = |is_agenda, parallelism, weight| Entry { is_agenda, parallelism, weight, settings: settings.clone() };
    let mut entries = match settings.schedule {
        Schedule::Auto | Schedule::Agenda if knob("ONLY", 0.0) > 0.0 => vec![entry(true, parallelism, 1.0)],
        Schedule::Agenda => vec![entry(true, parallelism, 0.95), entry(false, parallelism, 0.05)],
        Schedule::Auto if knob("MIX", 0.0) > 0.0 && settings.parallelism == Parallelism::Auto && parallelism == Parallelism::Sweep => vec![entry(true, parallelism, 0.4), entry(false, parallelism, 0.2), entry(true, Parallelism::Exists, 0.2), entry(false, Parallelism::Exists, 0.2)],
Schedule::Auto => vec![entry(true, parallelism, 0.6), entry(false, parallelism, 0.4)],
        _ => vec![entry(false, parallelism, 1.0)],
    };
    for spare in entries.len()..settings.threads.0 {
        let mut twin = entries[spare % entries.len()].clone();
        twin.settings.random_seed.0 = (settings.random_seed.0 + spare) % 2_000_000_000;
        entries.push(twin);
    }
    entries
}

/// Runs the strategies until one has a plan or a proof.
pub(crate) fn search(problem: Problem, monitor: &Monitor) -> Result<Found> {
    let entries = entries(problem);
    let memory = monitor.free_memory() / entries.len() as u64;
    let threads = problem.settings.threads.0;
    let share = |thread: usize| entries.iter().enumerate().skip(thread).step_by(threads).collect::<Vec<_>>();
    let group = monitor.group();
    let run = |thread: usize| {
        let result = take_turns(problem, &share(thread), memory, &group);
        if !result.as_ref().is_err_and(|error| error.kind() == ErrorKind::OutOfMemory) {
            group.end_group();
        }
        result
    };
    let results: Vec<Result<Found>> = std::thread::scope(|scope| {
        // A thread that cannot be started is left out.
        let others: Vec<_> = (1..threads)
            .filter_map(|thread| worker().spawn_scoped(scope, move || guarded(|| run(thread))).ok())
            .collect();
        let own = guarded(|| run(0));
        std::iter::once(own)
            .chain(
                others.into_iter().map(|thread| thread.join().unwrap_or_else(|panic| Err(Error::from_panic(&*panic)))),
            )
            .collect()
    });
    let rank = |result: &Result<Found>| match result.as_ref().map_err(Error::kind) {
        Ok(_) => 0,
        Err(ErrorKind::Stopped) => 3,
        Err(ErrorKind::OutOfMemory) => 2,
        Err(_) => 1,
    };
    results.into_iter().min_by_key(rank).expect("there is a thread").map(|found| problem.tidied(found, monitor))
}

/// Always advances the strategy that is furthest behind its share. One that runs out of memory leaves the others its place.
fn take_turns(problem: Problem, entries: &[(usize, &Entry)], memory: u64, monitor: &Monitor) -> Result<Found> {
    let mut running: Vec<(usize, &Entry, Option<Box<dyn Strategy>>)> =
        entries.iter().map(|&(field, entry)| (field, entry, None)).collect();
    let mut out_of_memory = monitor.out_of_memory("no formula fits");
    loop {
        if monitor.under_pressure() {
            running.iter_mut().flat_map(|(_, _, strategy)| strategy).for_each(|strategy| drop(strategy.make_room()));
            monitor.relieve();
        }
        let lead = |(_, entry, strategy): &(usize, &Entry, Option<Box<dyn Strategy>>)| {
            let spent = strategy
                .as_ref()
                .map_or(if entry.is_agenda { 0 } else { problem.task.part_count() as u64 * 100 }, |strategy| {
                    strategy.spent()
                });
            (spent as f64 / entry.weight) as u64
        };
        let Some(index) = (0..running.len()).min_by_key(|&index| lead(&running[index])) else {
            return Err(out_of_memory);
        };
        let (field, entry, strategy) = &mut running[index];
        let progress = monitor.check().and_then(|()| match strategy {
            Some(strategy) => strategy.advance(),
            None => {
                *strategy =
                    Some(start(Problem { settings: &entry.settings, ..problem }, entry, *field, memory, monitor)?);
                Ok(Progress::Running)
            }
        });
        match progress {
            Ok(Progress::Running) => continue,
            Ok(Progress::Found(found)) => {
                monitor.detail(format!("found by {} with work {}", *field, strategy.as_ref().map_or(0, |s| s.spent())));
                return Ok(found);
            }
            Ok(Progress::GaveUp) => {}
            Err(error) if error.kind() == ErrorKind::OutOfMemory => out_of_memory = error,
            Err(error) => {
                monitor.detail(format!(
                    "work {:?}",
                    running.iter().map(|r| r.2.as_ref().map_or(0, |s| s.spent())).collect::<Vec<_>>()
                ));
                return Err(error);
            }
        }
        monitor.show(*field, String::new());
        running.remove(index);
        monitor.relieve();
    }
}

fn start<'a>(
    problem: Problem<'a>,
    entry: &Entry,
    field: usize,
    memory: u64,
    monitor: &'a Monitor,
) -> Result<Box<dyn Strategy + 'a>> {
    let name = if entry.is_agenda { "agenda".to_owned() } else { entry.parallelism.to_string() };
    let slot = Slot { monitor, name, memory, field };
    Ok(if entry.is_agenda {
        Box::new(Agenda::new(problem, entry.parallelism, slot)?)
    } else {
        Box::new(Horizons::new(problem, entry.parallelism, slot)?)
    })
}
