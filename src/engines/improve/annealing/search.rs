//! Which edits are kept: simulated annealing, in cycles that grow while they gain nothing.

use super::draft::{Draft, Edit};
use super::edits::{Editor, KINDS};
use super::energy::{Energy, Grade, Scale};
use super::rebuild::{Hint, Rebuilder};
use super::thermostat::Thermostat;
use super::ways::Taste;
use crate::engines::{Account, Contender, Problem, furthest_behind};
use crate::run::{MAX_TIME, Monitor, Result, Time, Work};
use crate::task::timing::Event;
use crate::task::{Label, Path, Task};
use fastrand::Rng;

/// Of the first cycle, for each label. With preferences a plan may still grow to so many.
const FIRST_CYCLE_WORK: usize = 5000;
const FEWEST_LABELS_WITH_PREFERENCES: usize = 400;
/// Without preferences at the start of a cycle, as a fraction of one label's share of the energy.
const TEMPERATURE: f64 = 0.3;
/// With preferences, each cycle draws one of each. What is forgiven at first counts in full once so much of the cycle is left.
const HEATS: [f64; 3] = [0.07, 0.15, 0.4];
const LENIENCIES: [f64; 4] = [0.0, 0.0, 0.5, 0.9];
const LEFT_WITHOUT_LENIENCY: f64 = 0.5;
/// So many times all goals are planned anew before any other edit.
const FRESH_STARTS: usize = 2;
/// An edit that gains gets this many times its work back: without preferences, and with them.
const REFUNDS: [Work; 2] = [10, 2];
/// By how many percent the cost of a way may be misjudged. Each edit draws one: without preferences, and with them.
const NOISES: [[Time; 4]; 2] = [[0, 0, 30, 100], [10, 30, 100, 400]];
/// With preferences, the chances that an edit drops each label that it has disabled, and that a worse result is mended.
const CHANCE_OF_STRICTNESS: f64 = 0.2;
const CHANCE_OF_MENDING: f64 = 0.7;
/// The work that rebuilding may take: for each label, and for each thing that is brought about.
const WORK_PER_LABEL: usize = 200;
const WORK_PER_ERRAND: usize = 20_000;
/// The sequence is put in the order of its times after so many edits that were kept.
const EDITS_PER_SORTING: usize = 12;

struct Cycle {
    /// In work.
    start: usize,
    length: usize,
    /// At its start.
    best: Grade,
    heat: f64,
    leniency: f64,
}

/// What an edit is allowed.
#[derive(Clone, Copy, Default)]
struct Tolerance {
    /// By how much it may raise the energy.
    slack: f64,
    leniency: f64,
}

pub(crate) struct Annealer<'a> {
    task: &'a Task,
    has_preferences: bool,
    rebuilder: Rebuilder<'a>,
    scale: Scale<'a>,
    thermostat: Thermostat,
    random: Rng,
    /// By kind of edit.
    accounts: [Account; KINDS.len()],
    /// The constraints that the empty path violates.
    owed: Vec<usize>,
    draft: Draft,
    grade: Grade,
    energy: Energy,
    kept_count: usize,
    best: (Grade, Vec<Label>),
    cycle: Cycle,
    own_work: usize,
}

impl<'a> Annealer<'a> {
    /// The `labels` are a plan for the goals that they reach, but for its times. Nothing if there is nothing to edit.
    pub fn new(problem @ Problem { task, .. }: Problem<'a>, labels: &[Label], seed: u64) -> Option<Self> {
        let (mut path, has_preferences) = (Path::new(task), task.preferences().is_some_and(|own| own.has_weights()));
        let owed = Vec::from_iter(
            path.tracker()
                .iter()
                .flat_map(|own| (0..own.preferences.constraints.len()).filter(|&number| own.is_amiss(number))),
        );
        (path.follow(labels) && !(labels.is_empty() && owed.is_empty())).then_some(())?;
        path.close();
        let (grade, rebuilder) = (Grade::of(&path), Rebuilder::new(problem, path));
        let length =
            FIRST_CYCLE_WORK * labels.len().max(if has_preferences { FEWEST_LABELS_WITH_PREFERENCES } else { 0 });
        let mut search = Self {
            draft: Draft::new(task, &rebuilder, &owed),
            scale: Scale::new(task),
            thermostat: Thermostat::default(),
            random: Rng::with_seed(seed),
            accounts: Default::default(),
            energy: Energy::default(),
            kept_count: 0,
            best: (grade, labels.to_vec()),
            cycle: Cycle { start: 0, length, best: grade, heat: HEATS[1], leniency: 0.0 },
            own_work: 0,
            task,
            has_preferences,
            rebuilder,
            owed,
            grade,
        };
        search.keep(false);
        search.sort();
        for _ in 0..FRESH_STARTS {
            let hints = search.editor().suffix(0);
            search.try_edit(hints, Tolerance::default());
        }
        Some(search)
    }

    pub fn work(&self) -> Work {
        (self.own_work + self.rebuilder.work()) as Work
    }

    pub fn best(&self) -> &[Label] {
        &self.best.1
    }

    /// It has a `credit` of work to spend. Each percent that it gains earns `work_per_percent`, up to a credit that is so many times
    /// the first.
    pub fn advance_while_it_pays(
        &mut self,
        credit: Work,
        (work_per_percent, most): (Work, Work),
        monitor: &Monitor,
    ) -> Result<()> {
        let mut end = self.work() + credit;
        while self.work() < end {
            let (before, old) = (self.work(), self.best.0);
            self.step();
            let percent = match old.lateness {
                0 => 100.0 * (old.value - self.best.0.value) / old.value.abs().max(f64::MIN_POSITIVE),
                late => 100.0 * (late - self.best.0.lateness) as f64 / late as f64,
            };
            end = end.saturating_add((percent * work_per_percent as f64) as Work).min(self.work() + most * credit);
            monitor.count_work(self.work() - before);
            monitor.spend((self.work() - before) as usize)?;
        }
        Ok(())
    }

    /// Goes on from the best plan, without each label that it can spare. With preferences many are free, and would stay otherwise.
    pub fn trim(&mut self, monitor: &Monitor) -> Result<()> {
        self.return_to_the_best();
        self.rebuilder.is_strict = true;
        for position in (0..if self.has_preferences { self.draft.labels.len() } else { 0 }).rev() {
            let others = self.draft.labels.iter().enumerate().filter(|&(own, _)| own != position);
            let (hints, before) = (Vec::from_iter(others.map(|(_, &label)| Hint::Label(label))), self.work());
            if self.rebuilder.rebuild(&hints, MAX_TIME, WORK_PER_LABEL * hints.len())
                && Grade::of(&self.rebuilder.path) < self.best.0
            {
                self.keep(false);
            }
            monitor.count_work(self.work() - before);
            monitor.spend((self.work() - before) as usize)?;
        }
        Ok(())
    }

    fn editor(&mut self) -> Editor<'_> {
        let Self { task, rebuilder: Rebuilder { ways, goals, .. }, draft, random, .. } = self;
        Editor { task, ways, draft, goals, random }
    }

    fn step(&mut self) {
        let (before, energy, side) = (self.work(), self.energy, usize::from(self.has_preferences));
        self.own_work += 20;
        if before as usize >= self.cycle.start + self.cycle.length {
            self.begin_a_cycle();
        }
        let contender =
            |(id, account): (usize, &Account)| Contender { id, charged: account.charged(), share: KINDS[id].1[side] };
        let contenders = self.accounts.iter().enumerate().map(contender).filter(|own| own.share > 0);
        let kind = furthest_behind(contenders).expect("there are kinds");
        if let Some(edit) = self.editor().edit(KINDS[kind].0) {
            let tolerance =
                self.tolerance(1.0 - (before as f64 - self.cycle.start as f64).max(0.0) / self.cycle.length as f64);
            self.try_edit(edit, tolerance);
        }
        let work = self.work() - before;
        self.accounts[kind].charge(work);
        self.accounts[kind].refund(if self.energy.with(0.0) < energy.with(0.0) { REFUNDS[side] * work } else { 0 });
    }

    /// With this fraction of the cycle `left`.
    fn tolerance(&mut self, left: f64) -> Tolerance {
        let temperature = match self.has_preferences && self.grade.lateness == 0 {
            true => self.thermostat.temperature(self.cycle.heat, left),
            false => TEMPERATURE * left * self.energy.with(0.0).abs() / self.draft.labels.len().max(1) as f64,
        };
        let leniency = self.cycle.leniency * (left - LEFT_WITHOUT_LENIENCY).max(0.0) / (1.0 - LEFT_WITHOUT_LENIENCY);
        Tolerance { slack: -temperature * self.random.f64().max(f64::MIN_POSITIVE).ln(), leniency }
    }

    fn begin_a_cycle(&mut self) {
        let Cycle { length, best, .. } = self.cycle;
        let (heat, leniency) = match self.has_preferences {
            true => (HEATS[self.random.usize(..HEATS.len())], LENIENCIES[self.random.usize(..LENIENCIES.len())]),
            false => (0.0, 0.0),
        };
        let growth = match (self.best.0 < best, self.has_preferences) {
            (true, _) => length / 4,
            (false, true) => length / 2,
            (false, false) => length,
        };
        let length = length + growth;
        self.cycle = Cycle { start: self.work() as usize, length, best: self.best.0, heat, leniency };
        self.return_to_the_best();
    }

    fn return_to_the_best(&mut self) {
        self.rebuilder.path.follow(&self.best.1);
        self.rebuilder.path.close();
        self.keep(true);
    }

    fn try_edit(&mut self, edit: Edit, tolerance: Tolerance) {
        let errands = edit.inserted.iter().filter(|(_, hint)| !matches!(hint, Hint::Label(_))).count();
        let hints = self.draft.hints(self.task, edit);
        let noise = NOISES[usize::from(self.has_preferences)][self.random.usize(..4)];
        self.rebuilder.is_strict = self.has_preferences && self.random.f64() < CHANCE_OF_STRICTNESS;
        self.rebuilder.ways.taste = Taste { seed: self.random.u64(..), noise };
        if self.try_hints(&hints, tolerance, 2 + errands) {
            self.kept_count += 1;
            if self.kept_count.is_multiple_of(EDITS_PER_SORTING) {
                self.sort();
            }
        }
    }

    /// Then positions are like times, and labels that could swap are near each other.
    fn sort(&mut self) {
        let mut labels = Vec::from_iter(self.draft.labels.iter().zip(&self.draft.times));
        if labels.is_empty() {
            return;
        }
        let by_end = self.random.u8(..4) == 0;
        labels.sort_by_key(|&(&label, &(start, end))| match self.rebuilder.path.event(label) {
            Event::Bookkeeping => MAX_TIME,
            _ if by_end => end,
            _ => start,
        });
        self.try_hints(&Vec::from_iter(labels.iter().map(|own| Hint::Label(*own.0))), Tolerance::default(), 1);
    }

    /// Returns whether the result is kept. It may take the work for so many `errands`.
    fn try_hints(&mut self, hints: &[Hint], tolerance: Tolerance, errands: usize) -> bool {
        let (Draft { labels, makespan, .. }, per_tick) = (&self.draft, self.scale.per_tick);
        self.own_work += 3 * labels.len() + self.task.factor_count() / 16;
        if hints.len() == labels.len() && hints.iter().zip(labels).all(|(hint, own)| *hint == Hint::Label(*own)) {
            return false;
        }
        let is_about_time =
            !self.has_preferences && self.task.timing().is_some_and(|timing| timing.is_all_about_time());
        let is_bounded = per_tick > 0.0 && self.grade.lateness == 0 && is_about_time;
        let longest = if is_bounded {
            makespan + makespan / 20 + (tolerance.slack / per_tick) as Time % MAX_TIME
        } else {
            MAX_TIME
        };
        let work = WORK_PER_LABEL * labels.len() + errands * (WORK_PER_ERRAND + self.task.part_count());
        if !self.rebuilder.rebuild(hints, longest, work) {
            return false;
        }
        let grade = Grade::of(&self.rebuilder.path);
        self.thermostat.note(grade.value - self.grade.value);
        // One preference may have taken the place of another, which can be met in another way.
        let may_mend = |own: &mut Self| {
            own.has_preferences && own.random.f64() < CHANCE_OF_MENDING && own.rebuilder.mend(&own.draft.standing)
        };
        let is_kept = self.accepts(grade, tolerance)
            || (may_mend(self) && self.accepts(Grade::of(&self.rebuilder.path), tolerance));
        is_kept.then(|| self.keep(false)).is_some()
    }

    /// For the rebuilder's path, which has this `grade`.
    fn accepts(&self, grade: Grade, Tolerance { slack, leniency }: Tolerance) -> bool {
        match (self.grade.lateness, grade.lateness) {
            (0, 1..) => false,
            (1.., 0) => true,
            _ => {
                self.scale.energy(&self.rebuilder, grade).with(leniency) <= self.energy.with(leniency) + slack
                    || grade < self.best.0
            }
        }
    }

    /// Makes the path the draft; `anew` at the start of a cycle.
    fn keep(&mut self, anew: bool) {
        (self.draft, self.grade) =
            (Draft::new(self.task, &self.rebuilder, &self.owed), Grade::of(&self.rebuilder.path));
        let (work, Rebuilder { path, ways, .. }) = (self.work() as usize, &mut self.rebuilder);
        self.own_work += 12 * path.len() + self.task.factor_count() / 2 + self.owed.len();
        self.own_work += ways.outlook.as_mut().map_or(0, |outlook| outlook.look_from(path.state(), work));
        if self.grade < self.best.0 {
            self.best = (self.grade, path.labels().to_vec());
        }
        self.scale.adapt_to(&self.rebuilder, anew);
        self.energy = self.scale.energy(&self.rebuilder, self.grade);
    }
}
