//! Which edits are kept: simulated annealing, in cycles that grow while they gain nothing.

use super::draft::{Draft, Edit};
use super::edits::{Editor, KINDS};
use super::rebuild::{Hint, Rebuilder};
use super::ways::Taste;
use crate::engines::{Account, Contender, Problem, furthest_behind};
use crate::run::{MAX_TIME, Monitor, Result, TICKS, Time, Work, approximate};
use crate::task::timing::Event;
use crate::task::{Label, Task, TimedPath};
use fastrand::Rng;

/// Of the first cycle, for each label.
const FIRST_CYCLE_WORK: usize = 5000;
/// At the start of a cycle, as a fraction of one label's share of the energy.
const TEMPERATURE: f64 = 0.3;
/// So many times all goals are planned anew before any other edit.
const FRESH_STARTS: usize = 2;
/// An edit that gains gets this many times its work back.
const REFUND: Work = 10;
/// The sequence is put in the order of its times after so many edits that were kept.
const EDITS_PER_SORTING: usize = 12;

/// How good a path is. Being on time comes first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Grade {
    lateness: Time,
    value: f64,
}

pub(in crate::engines::improve) struct Rescheduler<'a> {
    task: &'a Task,
    rebuilder: Rebuilder<'a>,
    random: Rng,
    /// By kind of edit.
    accounts: [Account; KINDS.len()],
    draft: Draft,
    grade: Grade,
    energy: f64,
    kept_count: usize,
    best: (Grade, Vec<Label>),
    /// What a tick counts in the metric, and how many labels run at once.
    weight: f64,
    parallelism: f64,
    /// The work at which this cycle has begun, its length, and the best grade at that time.
    cycle: (usize, usize, Grade),
    own_work: usize,
}

impl<'a> Rescheduler<'a> {
    /// The `labels` are a plan for the goals that they reach, but for its times. Nothing if there are none.
    pub fn new(Problem { task, analyses, .. }: Problem<'a>, labels: &[Label], seed: u64) -> Option<Self> {
        let mut path = TimedPath::new(task)?;
        (path.follow(labels) && !labels.is_empty()).then_some(())?;
        let weight = path.timing.weight_of_time().map_or(0.0, approximate) / TICKS as f64;
        let rebuilder = Rebuilder::new(task, analyses.rates(task), path);
        let (draft, grade) = (Draft::new(task, &rebuilder.path, &rebuilder.goals), grade_of(&rebuilder.path));
        let mut search = Self {
            task,
            rebuilder,
            random: Rng::with_seed(seed),
            accounts: Default::default(),
            draft,
            grade,
            energy: 0.0,
            kept_count: 0,
            best: (grade, labels.to_vec()),
            weight,
            parallelism: 1.0,
            cycle: (0, FIRST_CYCLE_WORK * labels.len(), grade),
            own_work: 0,
        };
        search.keep();
        search.sort();
        for _ in 0..FRESH_STARTS {
            let hints = search.editor().suffix(0);
            search.try_edit(hints, 0.0);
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

    fn editor(&mut self) -> Editor<'_> {
        Editor { task: self.task, draft: &self.draft, goals: &self.rebuilder.goals, random: &mut self.random }
    }

    fn step(&mut self) {
        let (before, energy) = (self.work(), self.energy);
        self.own_work += 20;
        if before as usize >= self.cycle.0 + self.cycle.1 {
            self.begin_a_cycle();
        }
        let contender =
            |(id, account): (usize, &Account)| Contender { id, charged: account.charged(), share: KINDS[id].1 };
        let kind = furthest_behind(self.accounts.iter().enumerate().map(contender)).expect("there are kinds");
        if !self.draft.labels.is_empty()
            && let Some(edit) = self.editor().edit(KINDS[kind].0)
        {
            let left = 1.0 - (before as f64 - self.cycle.0 as f64).max(0.0) / self.cycle.1 as f64;
            let temperature = TEMPERATURE * left * self.energy.abs() / self.draft.labels.len() as f64;
            let slack = -temperature * self.random.f64().max(f64::MIN_POSITIVE).ln();
            self.try_edit(edit, slack);
        }
        let work = self.work() - before;
        self.accounts[kind].charge(work);
        self.accounts[kind].refund(if self.energy < energy { REFUND * work } else { 0 });
    }

    /// From the best plan.
    fn begin_a_cycle(&mut self) {
        let has_gained = self.best.0 < self.cycle.2;
        self.cycle = (self.work() as usize, self.cycle.1 + self.cycle.1 / if has_gained { 4 } else { 1 }, self.best.0);
        self.rebuilder.path.follow(&self.best.1);
        self.parallelism = 0.0;
        self.keep();
    }

    /// The edit may raise the energy by so much `slack`.
    fn try_edit(&mut self, edit: Edit, slack: f64) {
        let inserts_goals = edit.inserted.iter().filter(|(_, hint)| matches!(hint, Hint::Goal(_))).count();
        let hints = self.draft.hints(self.task, edit);
        let noise = [0, 0, 30, 100][self.random.usize(..4)];
        self.rebuilder.ways.taste = Taste { seed: self.random.u64(..), noise };
        if self.try_hints(&hints, slack, 2 + inserts_goals) {
            self.kept_count += 1;
            if self.kept_count.is_multiple_of(EDITS_PER_SORTING) {
                self.sort();
            }
        }
    }

    /// Then positions are like times, and labels that could swap are near each other.
    fn sort(&mut self) {
        let mut labels = self.draft.labels.clone();
        let by_end = self.random.u8(..4) == 0;
        labels.sort_by_key(|own| {
            if self.rebuilder.path.timing.label(own.label).event == Event::Bookkeeping {
                MAX_TIME
            } else if by_end {
                own.end
            } else {
                own.start
            }
        });
        self.try_hints(&Vec::from_iter(labels.iter().map(|own| Hint::Label(own.label))), 0.0, 1);
    }

    /// Returns whether the result is kept. It may take the work for so many `errands`.
    fn try_hints(&mut self, hints: &[Hint], slack: f64, errands: usize) -> bool {
        let Draft { labels, makespan, .. } = &self.draft;
        self.own_work += 3 * labels.len() + self.task.factor_count() / 16;
        if hints.len() == labels.len() && hints.iter().zip(labels).all(|(hint, own)| *hint == Hint::Label(own.label)) {
            return false;
        }
        let is_bounded =
            self.weight > 0.0 && self.grade.lateness == 0 && self.rebuilder.path.timing.is_all_about_time();
        let longest =
            if is_bounded { makespan + makespan / 20 + (slack / self.weight) as Time % MAX_TIME } else { MAX_TIME };
        let work = 200 * labels.len() + errands * (20_000 + self.task.part_count());
        if !self.rebuilder.rebuild(hints, longest, work) {
            return false;
        }
        let grade = grade_of(&self.rebuilder.path);
        let is_kept = match (self.grade.lateness, grade.lateness) {
            (0, 1..) => false,
            (1.., 0) => true,
            _ => self.energy_of(grade) <= self.energy + slack || grade < self.best.0,
        };
        is_kept.then(|| self.keep()).is_some()
    }

    /// Makes the path the draft.
    fn keep(&mut self) {
        let Rebuilder { path, goals, .. } = &self.rebuilder;
        (self.draft, self.grade) = (Draft::new(self.task, path, goals), grade_of(path));
        self.own_work += 12 * path.len() + self.task.factor_count() / 2;
        if self.grade < self.best.0 {
            self.best = (self.grade, path.labels().iter().map(|own| own.label).collect());
        }
        self.parallelism = self.parallelism.max(1.0).max(self.effort() / self.draft.makespan.max(1) as f64);
        self.energy = self.energy_of(self.grade);
    }

    /// Of all labels of the path together.
    fn effort(&self) -> f64 {
        self.rebuilder.path.labels().iter().map(|own| self.rebuilder.ways.cost_of(own.label) as f64).sum()
    }

    /// Most edits leave the makespan as it is. So it also counts when the goals are reached, and how much there is to do.
    fn energy_of(&self, Grade { lateness, value }: Grade) -> f64 {
        let Rebuilder { path, goals, .. } = &self.rebuilder;
        let (mut is_seen, mut squares, mut count) = (vec![true; self.task.state_length()], 0.0, 0);
        goals.iter().for_each(|goal| is_seen[goal.index()] = false);
        for (position, own) in path.labels().iter().enumerate().rev() {
            for (factor, _) in path.changes(position) {
                if !std::mem::replace(&mut is_seen[factor.index()], true) {
                    (squares, count) = (squares + (own.end as f64).powi(2), count + 1);
                }
            }
        }
        let tendency = ((squares / f64::from(count.max(1))).sqrt() + self.effort() / self.parallelism) / 2.0;
        if lateness > 0 { lateness as f64 + tendency / 4.0 } else { value + self.weight * tendency }
    }
}

fn grade_of(path: &TimedPath) -> Grade {
    Grade { lateness: path.timeline().lateness(), value: approximate(&path.value()) }
}
