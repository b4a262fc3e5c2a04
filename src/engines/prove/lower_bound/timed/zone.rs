//! All that later events need to know of the times of a sequence in which no event is earlier than the one before: the least distances
//! from time 0 and from the starts of the running actions, to those and to recent events. It is a part of a difference bound matrix
//! (Dill, 1989).
//!
//! Of an action that runs more than twice at once, only the oldest and the newest start are kept. The others may then end at any time.
//! That admits more schedules than there are, and keeps the zones finite.

use crate::run::Time;
use crate::task::Timing;
use crate::task::access::Access;
use crate::task::timing::{Copies, Event, Phase, Span, TimedLabel};

/// In parts of a tick, so that a gap can be as good as infinitely small.
pub(super) type Fine = i128;
const PARTS_OF_A_TICK: Fine = 1 << 40;
/// It stays far below any time, whatever is added.
const UNRELATED: Fine = Fine::MIN / 4;

pub(super) fn fine(time: Time) -> Fine {
    Fine::from(time) * PARTS_OF_A_TICK
}

pub(super) fn in_ticks(time: Fine) -> Time {
    Time::try_from(time / PARTS_OF_A_TICK).unwrap_or(Time::MAX)
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Point {
    Zero,
    LastEvent,
    LastOfAnAction,
    /// With its action, and whether it is the oldest of those that run.
    Start(u32, bool),
    /// The latest use of a resource in one mode.
    Use(u32),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Running {
    pub action: u32,
    pub is_oldest: bool,
    pub span: Span,
}

impl Running {
    fn point(self) -> Point {
        Point::Start(self.action, self.is_oldest)
    }
}

/// For time 0 and then for each running action, the least distance from there.
type Distances = Vec<Fine>;

#[derive(Clone)]
pub(super) struct Zone {
    /// Both are ascending by their points.
    running: Vec<Running>,
    points: Vec<(Point, Distances)>,
}

fn raise(distances: &mut [Fine], other: &[Fine], offset: Fine) {
    for (own, &other) in distances.iter_mut().zip(other).filter(|(_, other)| **other > UNRELATED) {
        *own = (*own).max(other + offset);
    }
}

impl Zone {
    pub fn at_the_start() -> Self {
        Self {
            running: Vec::new(),
            points: [Point::Zero, Point::LastEvent, Point::LastOfAnAction].map(|own| (own, vec![0])).into(),
        }
    }

    fn find(&self, point: Point) -> Option<&Distances> {
        self.points.binary_search_by_key(&point, |own| own.0).ok().map(|found| &self.points[found].1)
    }

    fn raise(&mut self, point: Point, distances: &[Fine], offset: Fine) {
        let position = self.points.binary_search_by_key(&point, |own| own.0).unwrap_or_else(|position| {
            self.points.insert(position, (point, vec![UNRELATED; distances.len()]));
            position
        });
        raise(&mut self.points[position].1, distances, offset);
    }

    pub fn now(&self) -> Fine {
        self.points[1].1[0]
    }

    /// Each with its earliest end.
    pub fn running(&self) -> impl Iterator<Item = (Running, Fine)> {
        self.running
            .iter()
            .zip(&self.points[3..])
            .map(|(&own, (_, start))| (own, (start[0] + fine(own.span.least)).max(self.now())))
    }

    /// The running actions count up to their earliest ends.
    pub fn makespan(&self) -> Fine {
        self.running().map(|(_, end)| end).fold(self.points[2].1[0], Fine::max)
    }

    pub fn size(&self) -> usize {
        self.points.len() * (3 + self.running.len())
    }

    /// Whether each way to go on from the `other` is one from here, and no later.
    pub fn includes(&self, other: &Self) -> bool {
        self.running == other.running
            && self.points.iter().all(|(point, own)| {
                other.find(*point).is_some_and(|other| own.iter().zip(other).all(|(own, other)| own <= other))
            })
    }

    /// Makes the last event no more than so much later than the `source`: time 0, or the running action before that number. Returns whether
    /// that can be.
    fn limit(&mut self, source: usize, most: Time) -> bool {
        let last = self.points[1].1.clone();
        for (_, distances) in self.points.iter_mut().filter(|(_, distances)| distances[source] > UNRELATED) {
            let offset = distances[source] - fine(most);
            raise(distances, &last, offset);
        }
        last[source] <= fine(most)
    }

    fn forget(&mut self, place: usize) {
        let point = self.running.remove(place).point();
        self.points.retain(|own| own.0 != point);
        self.points.iter_mut().for_each(|(_, distances)| _ = distances.remove(place + 1));
    }

    /// The last event is its start.
    fn begin(&mut self, running: Running) {
        let place = self.running.partition_point(|own| own.point() < running.point());
        self.running.insert(place, running);
        self.points.iter_mut().for_each(|(_, distances)| distances.insert(place + 1, UNRELATED));
        self.points[1].1[place + 1] = 0;
        self.raise(running.point(), &self.points[1].1.clone(), 0);
    }

    fn place_of(&self, action: u32, is_oldest: bool) -> Option<usize> {
        self.running.iter().position(|own| own.point() == Point::Start(action, is_oldest))
    }

    /// For a label that has this `span` here. `deadline` is the time of the next timed literals after it. Nothing if it cannot come next.
    pub fn after(
        &self,
        timed: TimedLabel,
        span: Span,
        deadline: Option<Time>,
        gap: Fine,
        timing: &Timing,
    ) -> Option<Self> {
        let (mut zone, TimedLabel { event, action, .. }) = (self.clone(), timed);
        if event == Event::Bookkeeping {
            return Some(zone);
        }
        let accesses = timing.sure_accesses(timed, if let Event::End(_) = event { Phase::End } else { Phase::Start });
        let ending = if let Event::End(_) = event { zone.place_of(action, true) } else { None };
        zone.wait_for(accesses, gap);
        match (event, ending) {
            (Event::Literals, _) => zone.raise(Point::LastEvent, &self.points[0].1, fine(span.least)),
            (_, Some(place)) => {
                zone.raise(Point::LastEvent, &self.points[3 + place].1, fine(self.running[place].span.least))
            }
            _ => {}
        }
        if event == Event::FurtherStart
            && let Some(newest) = zone.place_of(action, false)
        {
            zone.forget(newest);
        }
        if event.is_a_start() {
            zone.begin(Running { action, is_oldest: event == Event::Start, span });
        }
        let deadline = if event == Event::Literals { Some(span.most) } else { deadline };
        let mut limits = Vec::from_iter(zone.running.iter().map(|own| own.span.most).zip(1..))
            .into_iter()
            .chain(deadline.map(|time| (time, 0)));
        (limits.all(|(most, source)| zone.limit(source, most)) && zone.points[0].1[0] <= 0).then_some(())?;
        zone.note_event(timed, accesses, span, timing);
        ending.into_iter().for_each(|place| zone.forget(place));
        if let Some(place) = zone.place_of(action, false).filter(|_| event == Event::End(Copies::One)) {
            (zone.running[place].is_oldest, zone.points[3 + place].0) = (true, Point::Start(action, true));
        }
        let last = zone.points[1].1.clone();
        let is_past =
            |distances: &[Fine]| distances.iter().zip(&last).all(|(&own, &last)| own == UNRELATED || own + gap <= last);
        zone.points.retain(|(point, distances)| !matches!(point, Point::Use(_)) || !is_past(distances));
        Some(zone)
    }

    fn wait_for(&mut self, accesses: &[Access], gap: Fine) {
        let mut last = self.points[1].1.clone();
        for &access in accesses {
            for (modes, gap) in [(access.apart_from, gap), (access.not_before, 0)] {
                access
                    .slots(modes)
                    .filter_map(|slot| self.find(Point::Use(slot as u32)))
                    .for_each(|used| raise(&mut last, used, gap));
            }
        }
        self.points[1].1 = last;
    }

    /// What an action keeps true stays so until its end, unless an add that may not happen can beat a delete.
    fn note_event(&mut self, timed: TimedLabel, accesses: &[Access], span: Span, timing: &Timing) {
        let last = &self.points[1].1.clone();
        let is_kept = timed.event.is_a_start() && timing.sure_accesses.is_none();
        let kept = if is_kept { timing.accesses(timed, Phase::Invariant) } else { &[] };
        for (accesses, offset) in [(accesses, 0), (kept, fine(span.least))] {
            for slot in accesses.iter().flat_map(|access| access.slots(access.modes)) {
                self.raise(Point::Use(slot as u32), last, offset);
            }
        }
        if timed.event.is_of_an_action() {
            self.raise(Point::LastOfAnAction, last, 0);
        }
    }
}
