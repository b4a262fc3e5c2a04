//! Strategies that share time, threads and memory.

use super::agenda::Agenda;
use super::horizons::Horizons;
use super::lineup::{Entry, Method, lineup};
use super::{Found, Problem, Progress, Strategy, Work};
use crate::error::{Error, ErrorKind, Result};
use crate::run::{Monitor, guarded, worker};

/// What a running strategy is given.
pub(super) struct Slot<'a> {
    pub monitor: &'a Monitor,
    pub name: String,
    /// The bytes that its formulas may take.
    pub memory: u64,
    /// Its place in the line-up, and in the status line.
    place: usize,
}

impl Slot<'_> {
    pub fn show(&self, status: String) {
        self.monitor.show(self.place, status);
    }
}

/// Runs the strategies until one has a plan or a proof.
pub(crate) fn search(problem: Problem, monitor: &Monitor) -> Result<Found> {
    let entries = lineup(problem);
    let threads = problem.settings.threads.0;
    // Strategies rarely peak together, so their shares may add up to more than there is.
    let memory = monitor.free_memory() / entries.len().min(2).max(threads) as u64;
    let group = monitor.group();
    let run = |thread: usize| {
        let dealt = entries.iter().enumerate().skip(thread).step_by(threads);
        let result = guarded(|| {
            take_turns(
                dealt.map(|(place, entry)| Runner { problem, entry, place, memory, strategy: None }).collect(),
                &group,
            )
        });
        if !result.as_ref().is_err_and(|error| error.kind() == ErrorKind::OutOfMemory) {
            group.end_group();
        }
        result
    };
    let results: Vec<Result<Found>> = std::thread::scope(|scope| {
        // A thread that cannot be started is left out.
        let others: Vec<_> =
            (1..threads).filter_map(|thread| worker().spawn_scoped(scope, move || run(thread)).ok()).collect();
        let own = run(0);
        let joined =
            others.into_iter().map(|thread| thread.join().unwrap_or_else(|panic| Err(Error::from_panic(&*panic))));
        std::iter::once(own).chain(joined).collect()
    });
    let rank = |result: &Result<Found>| match result.as_ref().map_err(Error::kind) {
        Ok(_) => 0,
        Err(ErrorKind::OutOfMemory) => 2,
        Err(ErrorKind::Stopped) => 3,
        Err(_) => 1,
    };
    let best = results.into_iter().min_by_key(rank).expect("there is a thread");
    best.map(|found| problem.tidied(found, monitor))
}

/// An entry, whose strategy is built on its first turn.
struct Runner<'a> {
    problem: Problem<'a>,
    entry: &'a Entry,
    place: usize,
    memory: u64,
    strategy: Option<Box<dyn Strategy + 'a>>,
}

impl<'a> Runner<'a> {
    /// Work for each share of the time. All but the first start with what encoding the task roughly costs, so an easy
    /// task is solved without them.
    fn lead(&self) -> Work {
        const START_PER_PART: Work = 100;
        let start = if self.place == 0 { 0 } else { START_PER_PART * self.problem.task.part_count() as Work };
        (start + self.strategy.as_ref().map_or(0, |strategy| strategy.spent())) / self.entry.weight
    }

    fn advance(&mut self, monitor: &'a Monitor) -> Result<Progress> {
        monitor.check()?;
        if let Some(strategy) = &mut self.strategy {
            return strategy.advance();
        }
        let Entry { method, parallelism, settings, .. } = self.entry;
        let problem = Problem { settings, ..self.problem };
        let slot = Slot { monitor, name: self.entry.to_string(), memory: self.memory, place: self.place };
        self.strategy = Some(match method {
            Method::Agenda(order) => Box::new(Agenda::new(problem, *order, *parallelism, slot)?),
            Method::Horizons => Box::new(Horizons::new(problem, *parallelism, slot)?),
        });
        Ok(Progress::Running)
    }
}

/// Always advances the strategy that is furthest behind its share. One that runs out of memory leaves its place to the others.
fn take_turns<'a>(mut runners: Vec<Runner<'a>>, monitor: &'a Monitor) -> Result<Found> {
    let mut out_of_memory = monitor.out_of_memory("no formula fits");
    while let Some(next) = (0..runners.len()).min_by_key(|&index| runners[index].lead()) {
        if monitor.under_pressure() {
            let strategies = runners.iter_mut().filter_map(|runner| runner.strategy.as_mut());
            strategies.max_by_key(|strategy| strategy.bytes()).into_iter().for_each(|largest| largest.make_room());
            monitor.relieve();
        }
        match runners[next].advance(monitor) {
            Ok(Progress::Running) => continue,
            Ok(Progress::Found(found)) => {
                monitor.detail(format!("{}: found the plan", runners[next].entry));
                return Ok(found);
            }
            Ok(Progress::GaveUp) => {}
            Err(error) if error.kind() == ErrorKind::OutOfMemory => out_of_memory = error,
            Err(error) => return Err(error),
        }
        monitor.show(runners.remove(next).place, String::new());
        monitor.relieve();
    }
    Err(out_of_memory)
}
