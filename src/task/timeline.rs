//! The earliest times for a sequence of labels, in which only those that depend on each other keep their order.
//!
//! That is a simple temporal network (Dechter, Meiri and Pearl, AIJ 1991) whose edges nearly all run forward, so one pass places the
//! labels. Where the end of an action would come too late for its duration, its start is delayed and the pass goes back to there.

use super::Label;
use super::access::{Access, MODE_COUNT};
use super::timing::{Event, Phase, Span, TimedLabel, Timing};
use crate::run::{MAX_TIME, Time};

/// Far enough below 0 for no gap to matter.
const NEVER: Moment = Moment { time: -MAX_TIME, position: None };
const ZERO: Moment = Moment { time: 0, position: None };
/// One label may lead to so many delays, and so many more for each label before it. Any further one counts as lateness.
const MOST_DELAYS: usize = 16;
const MOST_DELAYS_PER_LABEL: usize = 2;

/// A time, and the position of the label that has set it.
#[derive(Clone, Copy)]
struct Moment {
    time: Time,
    position: Option<u32>,
}

impl Moment {
    fn max(self, other: Self) -> Self {
        if other.time > self.time { other } else { self }
    }

    fn plus(self, time: Time) -> Self {
        Self { time: self.time + time, ..self }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Placed {
    pub label: Label,
    pub timed: TimedLabel,
    /// They differ only for a whole action.
    pub start: Time,
    pub end: Time,
    /// The position of the label that it waits for.
    pub cause: Option<u32>,
    /// For an end, the position of its start.
    pub partner: Option<u32>,
    /// For a start, what its end demands.
    not_before: Moment,
    /// Of all labels up to here.
    makespan: Time,
    lateness: Time,
    literal_count: u32,
    prices: u64,
    trail_length: usize,
}

pub(crate) struct Timeline<'a> {
    timing: &'a Timing,
    gap: Time,
    labels: Vec<Placed>,
    /// How many of those have their times.
    placed: usize,
    /// For each resource and mode, its latest use; and what was overwritten.
    latest: Vec<Moment>,
    trail: Vec<(usize, Moment)>,
    /// The positions of the starts without an end, ascending.
    running: Vec<u32>,
    /// By how much their ends will be too late.
    future_lateness: Time,
    /// For each delay the length that called for it, the start's position and its earlier demand.
    delays: Vec<(usize, usize, Moment)>,
    delays_before_waits: Option<usize>,
    delays_left: usize,
    pub work: usize,
}

impl<'a> Timeline<'a> {
    pub fn new(timing: &'a Timing, gap: Time) -> Self {
        let (labels, trail, running, delays) = Default::default();
        let latest = vec![NEVER; timing.resource_count * MODE_COUNT];
        Self {
            timing,
            gap,
            labels,
            placed: 0,
            latest,
            trail,
            running,
            future_lateness: 0,
            delays,
            delays_before_waits: None,
            delays_left: 0,
            work: 0,
        }
    }

    pub fn labels(&self) -> &[Placed] {
        &self.labels
    }

    pub fn makespan(&self) -> Time {
        self.labels.last().map_or(0, |last| last.makespan)
    }

    pub fn prices(&self) -> u64 {
        self.labels.last().map_or(0, |last| last.prices)
    }

    /// By how much deadlines and durations are exceeded in all. Unless it is 0, the times are no schedule.
    pub fn lateness(&self) -> Time {
        self.labels.last().map_or(0, |last| last.lateness).saturating_add(self.future_lateness)
    }

    /// The position of the first label that is too late.
    pub fn first_late(&self) -> Option<usize> {
        self.labels.iter().position(|own| own.lateness > 0)
    }

    pub fn has_running_actions(&self) -> bool {
        !self.running.is_empty()
    }

    pub fn next_literals(&self) -> Option<Label> {
        self.timing.literals.get(self.labels.last().map_or(0, |last| last.literal_count as usize)).copied()
    }

    /// If it came next.
    pub fn earliest_start(&self, label: Label) -> Time {
        self.start_of(self.timing.label(label)).time
    }

    /// An end belongs to the oldest start of its action, and is too late if there is none.
    pub fn push(&mut self, label: Label, span: Span) {
        let mut timed = self.timing.label(label);
        timed.span =
            if matches!(timed.event, Event::Instant | Event::Literals) { span } else { span.stretched(self.gap) };
        let is_its_start = |&start: &u32| self.labels[start as usize].timed.action == timed.action;
        let oldest = matches!(timed.event, Event::End(_)).then(|| self.running.iter().position(is_its_start)).flatten();
        let partner = oldest.map(|place| self.running.remove(place));
        self.running.extend(timed.event.is_a_start().then_some(self.labels.len() as u32));
        let (literal_count, prices) = self.labels.last().map_or((0, 0), |last| (last.literal_count, last.prices));
        self.labels.push(Placed {
            label,
            timed,
            start: 0,
            end: 0,
            cause: None,
            partner,
            not_before: ZERO,
            makespan: 0,
            lateness: 0,
            literal_count: literal_count + u32::from(timed.event == Event::Literals),
            prices: prices + u64::from(timed.price),
            trail_length: 0,
        });
        self.settle();
    }

    pub fn truncate(&mut self, length: usize) {
        if length >= self.labels.len() {
            return;
        }
        self.go_back_to(length);
        self.undo_delays(self.delays.partition_point(|delay| delay.0 <= length));
        self.running.extend(self.labels.drain(length..).filter_map(|dropped| dropped.partner));
        self.running.retain(|&start| (start as usize) < length);
        self.running.sort_unstable();
        self.settle();
    }

    /// Lets the label at `position` end no earlier than that. Returns whether it `helps` and makes nothing late; otherwise it is taken back.
    /// No label may come or go before [`Self::end_waits`].
    pub fn wait(&mut self, position: usize, until: Time, helps: impl Fn(&Self) -> bool) -> bool {
        let (Placed { timed, not_before, .. }, count, lateness) =
            (self.labels[position], self.delays.len(), self.lateness());
        if timed.event == Event::Literals {
            return false;
        }
        self.delays_before_waits.get_or_insert(count);
        self.delays.push((self.labels.len(), position, not_before));
        self.labels[position].not_before =
            ZERO.plus(until - if timed.event == Event::Whole { timed.span.least } else { 0 });
        self.go_back_to(position);
        self.settle();
        let is_kept = self.lateness() <= lateness && helps(self);
        if !is_kept {
            self.undo_delays(count);
            self.settle();
        }
        is_kept
    }

    pub fn end_waits(&mut self) {
        if let Some(count) = self.delays_before_waits.take() {
            self.undo_delays(count);
            self.settle();
        }
    }

    /// All but the first so many.
    fn undo_delays(&mut self, count: usize) {
        for (_, position, earlier) in self.delays.split_off(count).into_iter().rev() {
            self.labels[position].not_before = earlier;
            self.go_back_to(position);
        }
    }

    fn go_back_to(&mut self, position: usize) {
        if position < self.placed {
            let undone = self.trail.drain(self.labels[position].trail_length..).rev();
            undone.for_each(|(slot, earlier)| self.latest[slot] = earlier);
            self.placed = position;
        }
    }

    /// Places all labels, and leaves room for the ends that are still to come.
    fn settle(&mut self) {
        self.delays_left = MOST_DELAYS + MOST_DELAYS_PER_LABEL * self.labels.len();
        'placing: loop {
            while self.placed < self.labels.len() {
                self.place_next();
            }
            self.future_lateness = 0;
            self.work += self.running.len();
            for place in 0..self.running.len() {
                let start = self.running[place] as usize;
                let end = self.ready(self.labels[start].timed, Phase::End);
                let Some(lateness) = self.lateness_of_end(start, end) else { continue 'placing };
                self.future_lateness = self.future_lateness.saturating_add(lateness);
            }
            return;
        }
    }

    fn ready(&self, timed: TimedLabel, phase: Phase) -> Moment {
        let mut ready = NEVER;
        for &access in self.timing.accesses(timed, phase) {
            ready =
                access.slots(access.apart_from).fold(ready, |ready, slot| ready.max(self.latest[slot].plus(self.gap)));
            ready = access.slots(access.not_before).fold(ready, |ready, slot| ready.max(self.latest[slot]));
        }
        ready
    }

    fn start_of(&self, timed: TimedLabel) -> Moment {
        match timed.event {
            Event::Literals => ZERO.plus(timed.span.most),
            Event::End(_) => ZERO.max(self.ready(timed, Phase::End)),
            _ => ZERO
                .max(self.ready(timed, Phase::Start))
                .max(self.ready(timed, Phase::Invariant))
                .max(self.ready(timed, Phase::End).plus(-timed.span.most)),
        }
    }

    /// For the action that starts at `position`, and cannot `end` earlier. Nothing if a later start may help; then it has gone back.
    fn lateness_of_end(&mut self, position: usize, end: Moment) -> Option<Time> {
        let Placed { start, timed, not_before, .. } = self.labels[position];
        let excess = end.time - timed.span.most - start;
        // A label that is yet to be placed again may name a cause that is gone.
        let mut causes =
            std::iter::successors(end.position, |&own| self.labels.get(own as usize)?.cause).take(self.labels.len());
        if excess <= 0 || self.delays_left == 0 || causes.any(|cause| cause as usize == position) {
            return Some(excess.max(0));
        }
        self.delays_left -= 1;
        self.delays.push((self.labels.len(), position, not_before));
        self.labels[position].not_before = end.plus(-timed.span.most);
        self.go_back_to(position);
        None
    }

    fn place_next(&mut self) {
        let (position, trail_length) = (self.placed, self.trail.len());
        let Placed { timed, partner, not_before, .. } = self.labels[position];
        let (mut start, mut lateness) = (self.start_of(timed).max(not_before), 0);
        self.work += 4;
        if let Some(Placed { start: began, timed: TimedLabel { span, .. }, .. }) =
            partner.map(|own| self.labels[own as usize])
        {
            let Some(excess) = partner.and_then(|own| self.lateness_of_end(own as usize, start)) else { return };
            (start, lateness) = (Moment { time: began + span.least, position: partner }.max(start), excess);
        }
        let end = match timed.event {
            Event::Whole => (start.time + timed.span.least).max(self.ready(timed, Phase::End).time),
            _ => start.time,
        };
        let is_possible = end <= MAX_TIME && (partner.is_some() || !matches!(timed.event, Event::End(_)));
        let (start_time, end) = (start.time.min(MAX_TIME), end.min(MAX_TIME));
        let uses: &[(Phase, Time)] = match timed.event {
            Event::Whole => &[(Phase::Start, start_time), (Phase::Invariant, end), (Phase::End, end)],
            Event::Start | Event::FurtherStart => &[(Phase::Start, end), (Phase::Invariant, end + timed.span.least)],
            Event::End(_) => &[(Phase::Invariant, end), (Phase::End, end)],
            _ => &[(Phase::Start, end)],
        };
        for &(phase, time) in uses {
            for &access in self.timing.accesses(timed, phase) {
                self.note_use(access, Moment { time, position: Some(position as u32) });
                lateness = lateness.max(self.excess_over_deadline(access, time));
            }
        }
        let before = self.labels[..position].last().map_or((0, 0), |last| (last.makespan, last.lateness));
        self.labels[position] = Placed {
            start: start_time,
            end,
            cause: start.position,
            makespan: before.0.max(if timed.event.is_of_an_action() { end } else { 0 }),
            lateness: before.1.saturating_add(if is_possible { lateness } else { MAX_TIME }),
            trail_length,
            ..self.labels[position]
        };
        self.placed += 1;
    }

    fn note_use(&mut self, access: Access, moment: Moment) {
        self.work += 1;
        for slot in access.slots(access.modes) {
            if moment.time > self.latest[slot].time {
                self.trail.push((slot, std::mem::replace(&mut self.latest[slot], moment)));
            }
        }
    }

    /// The timed literals that the sequence has not passed come after the label that is being placed.
    fn excess_over_deadline(&self, access: Access, time: Time) -> Time {
        let Placed { timed, literal_count, .. } = self.labels[self.placed];
        if literal_count as usize == self.timing.literals.len() || timed.event == Event::Literals {
            return 0;
        }
        let changes = &self.timing.changes_by_literals[access.resource as usize];
        let mut ahead = changes[changes.partition_point(|&(place, _)| place < literal_count)..].iter();
        let next = ahead.find(|(_, later)| (later.apart_from | later.not_before) & access.modes != 0);
        next.map_or(0, |&(place, later)| {
            let gap = if later.apart_from & access.modes == 0 { 0 } else { self.gap };
            time + gap - self.timing.label(self.timing.literals[place as usize]).span.least
        })
    }
}
