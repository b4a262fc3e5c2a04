//! Which edits are kept: simulated annealing, in cycles that grow while they gain nothing.

use super::draft::{Draft, Edit};
use super::edits::{Editor, KINDS};
use super::rebuild::{Hint, Rebuilder};
use super::ways::Taste;
use crate::engines::{Account, Contender, Problem, furthest_behind};
use crate::run::{MAX_TIME, Monitor, Result, TICKS, Time, Work, approximate};
use super::knob;
use crate::task::timing::Event;
use crate::task::{Label, Task, Path};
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
/// Only with preferences, where many labels cost nothing.
length: usize,
}

pub(in crate::engines::improve) struct Annealer<'a> {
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
/// Of any preference.
least_weight: f64,
    /// The work at which this cycle has begun, its length, and the best grade at that time.
    cycle: (usize, usize, Grade),
own_work: usize,
/// The constraints that the empty path violates.
owed: Vec<usize>,
/// By how much recent edits have raised the value, and the temperatures that follow from that.
rises: Vec<f64>,
temperatures: (f64, f64),
pub tries: [(usize, usize, usize); KINDS.len()],
}

impl Drop for Annealer<'_> {
    fn drop(&mut self) {
        if knob("KV", 0.0) > 0.0 {
            eprintln!("work {} len {} T {:?} best {} now {} tries {:?}", self.work(), self.draft.labels.len(), self.temperatures, self.best.0.value, self.grade.value, self.tries);
        }
    }
}

impl<'a> Annealer<'a> {
/// The `labels` are a plan for the goals that they reach, but for its times. Nothing if there is nothing to edit.
pub fn new(problem @ Problem { task, .. }: Problem<'a>, labels: &[Label], seed: u64) -> Option<Self> {
    let mut path = Path::new(task);
    let owed = path.tracker().iter().flat_map(|own| (0..own.preferences.constraints.len()).filter(|&number| own.is_amiss(number))).collect::<Vec<_>>();
    (path.follow(labels) && !(labels.is_empty() && owed.is_empty())).then_some(())?;
    path.close();
    let weight = task.timing().and_then(|timing| timing.weight_of_time()).map_or(0.0, approximate) / TICKS as f64;
    let rebuilder = Rebuilder::new(problem, path);
    let (draft, grade) = (rebuilder.draft(&owed), grade_of(&rebuilder.path));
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
least_weight: task.preferences().and_then(|own| Some(own.weights().min()? as f64 * approximate(&own.unit))).unwrap_or(0.0),
        cycle: (0, FIRST_CYCLE_WORK * labels.len().max(if task.preferences().is_some() { knob("KF", 200.0) as usize } else { 0 }), grade),
        own_work: 0,
        owed,
        rises: Vec::new(),
        temperatures: (0.0, 0.0),
        tries: Default::default(),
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

/// Goes on from the best plan, without each label that it can spare. Those that a preference makes free would stay otherwise.
pub fn trim(&mut self) {
    self.return_to_the_best();
    self.rebuilder.is_strict = true;
    for position in (0..self.draft.labels.len()).rev().filter(|_| self.task.preferences().is_some()) {
        let others = self.draft.labels.iter().enumerate().filter(|&(own, _)| own != position);
        let hints = Vec::from_iter(others.map(|(_, &label)| Hint::Label(label)));
        if self.rebuilder.rebuild(&hints, MAX_TIME, 200 * hints.len()) && grade_of(&self.rebuilder.path) < self.best.0 {
            self.keep();
        }
    }
}

fn return_to_the_best(&mut self) {
    self.rebuilder.path.follow(&self.best.1);
    self.rebuilder.path.close();
    self.parallelism = 0.0;
    self.keep();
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
        Editor { task: self.task, ways: &self.rebuilder.ways, draft: &self.draft, goals: &self.rebuilder.goals, random: &mut self.random }
    }

    fn step(&mut self) {
        let (before, energy) = (self.work(), self.energy);
        self.own_work += 20;
        if before as usize >= self.cycle.0 + self.cycle.1 {
            self.begin_a_cycle();
        }
let has_preferences = usize::from(self.rebuilder.ways.outlook.is_some());
let contender = |(id, account): (usize, &Account)| Contender { id, charged: account.charged(), share: if has_preferences > 0 { knob(["K0","K1","K2","K3","K4","K5","K6","K7"][id], KINDS[id].1[1] as f64) as u64 } else { KINDS[id].1[0] } };
let contenders = self.accounts.iter().enumerate().map(contender).filter(|own| own.share > 0);
let kind = furthest_behind(contenders).expect("there are kinds");
if let Some(edit) = self.editor().edit(KINDS[kind].0) {
    let left = 1.0 - (before as f64 - self.cycle.0 as f64).max(0.0) / self.cycle.1 as f64;
    let slack = -self.temperature(left) * self.random.f64().max(f64::MIN_POSITIVE).ln();
    let (kept, value) = (self.kept_count, self.grade.value);
    self.try_edit(edit, slack);
    self.tries[kind].0 += 1;
    self.tries[kind].1 += self.kept_count - kept;
    self.tries[kind].2 += usize::from(self.grade.value < value);
}
let work = self.work() - before;
        self.accounts[kind].charge(work);
        self.accounts[kind].refund(if self.energy < energy { if has_preferences > 0 { knob("KR", 10.0) as Work * work } else { REFUND * work } } else { 0 });
    }

/// With this fraction of the cycle `left`.
fn temperature(&self, left: f64) -> f64 {
    let (high, low) = self.temperatures;
    match self.rebuilder.ways.outlook {
        Some(_) if self.grade.lateness == 0 => if low > 0.0 { low * (high / low).powf(left) } else { 0.0 },
        _ => TEMPERATURE * left * self.energy.abs() / self.draft.labels.len().max(1) as f64,
    }
}

fn note_rise(&mut self, rise: f64) {
    self.rises.extend((rise > 1e-9).then_some(rise));
    if self.rises.len() >= 200 {
        self.rises.sort_by(f64::total_cmp);
        let at = |share: f64| self.rises[(share * 200.0) as usize];
        let new = (knob("KT", 0.5) * at(knob("KQ", 0.25)), knob("KL", 0.1) * at(0.05));
        let mix = |old: f64, new: f64| if old > 0.0 { old.powf(0.9) * new.powf(0.1) } else { new };
        self.temperatures = (mix(self.temperatures.0, new.0), mix(self.temperatures.1, new.1));
        self.rises.clear();
    }
}

/// From the best plan.
    fn begin_a_cycle(&mut self) {
        let has_gained = self.best.0 < self.cycle.2;
        self.cycle = (self.work() as usize, self.cycle.1 + self.cycle.1 / if has_gained { 4 } else { 1 }, self.best.0);
self.return_to_the_best();
    }

    /// The edit may raise the energy by so much `slack`.
    fn try_edit(&mut self, edit: Edit, slack: f64) {
        let inserts_goals = edit.inserted.iter().filter(|(_, hint)| !matches!(hint, Hint::Label(_))).count();
        let hints = self.draft.hints(self.task, edit);
let has_preferences = self.rebuilder.ways.outlook.is_some();
let noise = if has_preferences { [10, 30, 100, knob("KN", 400.0) as Time] } else { [0, 0, 30, 100] }[self.random.usize(..4)];
self.rebuilder.is_strict = has_preferences && self.random.f64() < knob("KS", 0.2);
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
self.try_hints(&Vec::from_iter(labels.iter().map(|own| Hint::Label(*own.0))), 0.0, 1);
}

/// Returns whether the result is kept. It may take the work for so many `errands`.
    fn try_hints(&mut self, hints: &[Hint], slack: f64, errands: usize) -> bool {
        let Draft { labels, makespan, .. } = &self.draft;
        self.own_work += 3 * labels.len() + self.task.factor_count() / 16;
        if hints.len() == labels.len() && hints.iter().zip(labels).all(|(hint, own)| *hint == Hint::Label(*own)) {
            return false;
        }
        let is_bounded =
            self.weight > 0.0 && self.grade.lateness == 0 && self.task.preferences().is_none() && self.task.timing().is_some_and(|timing| timing.is_all_about_time());
        let longest =
            if is_bounded { makespan + makespan / 20 + (slack / self.weight) as Time % MAX_TIME } else { MAX_TIME };
        let work = 200 * labels.len() + errands * (20_000 + self.task.part_count());
        if !self.rebuilder.rebuild(hints, longest, work) {
            return false;
        }
        let grade = grade_of(&self.rebuilder.path);
        self.note_rise(grade.value - self.grade.value);
let is_kept = match (self.grade.lateness, grade.lateness) {
            (0, 1..) => false,
            (1.., 0) => true,
            _ => self.energy_of(grade) <= self.energy + slack || grade < self.best.0,
        };
        is_kept.then(|| self.keep()).is_some()
    }

    /// Makes the path the draft.
    fn keep(&mut self) {
(self.draft, self.grade) = (self.rebuilder.draft(&self.owed), grade_of(&self.rebuilder.path));
let (work, Rebuilder { path, ways, .. }) = (self.work() as usize, &mut self.rebuilder);
self.own_work += 12 * path.len() + self.task.factor_count() / 2 + self.owed.len();
self.own_work += ways.outlook.as_mut().map_or(0, |outlook| outlook.look_from(path.state(), work));
        if self.grade < self.best.0 {
            self.best = (self.grade, path.labels().to_vec());
        }
        self.parallelism = self.parallelism.max(1.0).max(self.effort() / self.draft.makespan.max(1) as f64);
        self.energy = self.energy_of(self.grade);
    }

    /// Of all labels of the path together.
    fn effort(&self) -> f64 {
        self.rebuilder.path.labels().iter().map(|&label| self.rebuilder.ways.cost_of(label) as f64).sum()
    }

    /// Most edits leave the makespan as it is. So it also counts when the goals are reached, and how much there is to do.
fn energy_of(&self, Grade { lateness, value, length }: Grade) -> f64 {
let Rebuilder { path, goals, .. } = &self.rebuilder;
let value = value + length as f64 * knob("KP", 0.02) * self.least_weight;
let Some(timeline) = path.timeline() else { return value };
        let (mut is_seen, mut squares, mut count) = (vec![true; self.task.state_length()], 0.0, 0);
        goals.iter().for_each(|goal| is_seen[goal.index()] = false);
for (position, own) in timeline.labels().iter().enumerate().rev() {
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

fn grade_of(path: &Path) -> Grade {
Grade { lateness: path.lateness(), value: approximate(&path.value()), length: path.tracker().map_or(0, |_| path.len()) }
}
