//! The cheapest way to put one errand into an itinerary.
//!
//! Its stops are chosen from first to last, and only the cheapest beginnings are kept. Each beginning leaves a few factors
//! off their states in the itinerary, such as a parcel and the room in a truck. All later stops must still work for those.

use super::itinerary::{Itinerary, Stop};
use super::menus::Menu;
use super::vehicles::NO_WAY;
use crate::task::{FactorId, Label, State, Transition, sorted_set};
use fastrand::Rng;
use std::collections::BinaryHeap;

/// How many beginnings are kept at each depth of the menu.
const BEAM_WIDTH: usize = 12;
/// One that must go on within so few stops is quickly tried, and mostly in vain. So more of those are kept, up to a total.
const FEW_STOPS: usize = 3;
const MOST_BEGINNINGS: usize = 300;

/// The states of a factor that differs from the itinerary.
#[derive(Clone)]
struct Deviation {
    factor: FactorId,
    /// After so many of its visits it is in the first state, after one more in the second, and so on. Once these have
    /// ended it is as in the itinerary.
    visits: usize,
    states: Vec<State>,
}

/// The first stops of an errand.
#[derive(Clone, Default)]
struct Beginning {
    /// Each with the position of the stop before which it goes.
    stops: Vec<(usize, Stop)>,
    added_cost: i64,
    deviations: Vec<Deviation>,
    /// The position of the first stop that then fails, or the end if a goal does. The errand must go on by then.
    deadline: Option<usize>,
}

/// A stop that could follow a beginning. The dearest is the greatest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Sequel {
    added_cost: i64,
    /// The stops since the errand began. A short errand leaves more room for others.
    span: usize,
    random_rank: u64,
    beginning: usize,
    label: Label,
    position: usize,
}

pub(super) struct Insertion<'i, 'a> {
    pub itinerary: &'i Itinerary<'a>,
    pub random: &'i mut Rng,
    /// The factors that were looked up so far.
    pub work: usize,
}

impl Insertion<'_, '_> {
    /// All stops with an errand for `goal` among them. Nothing if it finds none that adds at most `most` to the cost.
    pub fn cheapest(&mut self, goal: FactorId, menu: &Menu, most: i64) -> Option<Vec<Stop>> {
        let mut beginnings = vec![Beginning::default()];
        for labels in menu.iter().skip(1).rev() {
            let mut room = BEAM_WIDTH;
            for sequel in self.cheapest_sequels(&beginnings, labels, most, MOST_BEGINNINGS) {
                let longer = self.extended(&beginnings, &sequel);
                room -= usize::from(longer.deadline.is_none_or(|deadline| deadline > sequel.position + FEW_STOPS));
                beginnings.push(longer);
                if room == 0 {
                    break;
                }
            }
        }
        let sequels = self.cheapest_sequels(&beginnings, menu.first()?, most, BEAM_WIDTH);
        let itinerary = self.itinerary;
        let is_complete = |errand: &Beginning| {
            let end = state_after(itinerary, errand, goal, itinerary.visits(goal).len());
            errand.deadline.is_none() && itinerary.task.factor(goal).is_goal(end)
        };
        let errand = sequels.iter().map(|sequel| self.extended(&beginnings, sequel)).find(is_complete)?;
        let mut stops = self.itinerary.stops.clone();
        errand.stops.into_iter().rev().for_each(|(position, stop)| stops.insert(position, stop));
        Some(stops)
    }

    /// Up to `count` that add at `most` so much, ascending.
    fn cheapest_sequels(&mut self, beginnings: &[Beginning], labels: &[Label], most: i64, count: usize) -> Vec<Sequel> {
        let (mut best, task) = (BinaryHeap::<Sequel>::new(), self.itinerary.task);
        for (number, beginning) in beginnings.iter().enumerate() {
            for &label in labels {
                let limit = best.peek().filter(|_| best.len() == count).map_or(most, |dearest| dearest.added_cost);
                if beginning.added_cost + i64::from(task.label_cost(label)) > limit {
                    continue;
                }
                for position in self.positions(beginning, label) {
                    let added_cost = self.take(beginning, label, position, |_, _, _| {});
                    if added_cost <= limit {
                        let span = beginning.stops.first().map_or(0, |&(first, _)| position - first);
                        best.push(Sequel {
                            added_cost,
                            span,
                            random_rank: self.random.u64(..),
                            beginning: number,
                            label,
                            position,
                        });
                        if best.len() > count {
                            best.pop();
                        }
                    }
                }
            }
        }
        best.into_sorted_vec()
    }

    /// Where the label could go: at once, or after a visit to one of its factors. None if a factor without further
    /// visits rules it out.
    fn positions(&mut self, beginning: &Beginning, label: Label) -> Vec<usize> {
        let (itinerary, first) = (self.itinerary, beginning.stops.last().map_or(0, |&(position, _)| position));
        let (mut positions, last) = (vec![first], beginning.deadline.unwrap_or(usize::MAX));
        for (factor, relation) in itinerary.task.relations(label) {
            let made = itinerary.visits_before(factor, first);
            let is_ruled_out = || relation.from(state_after(itinerary, beginning, factor, made)).is_empty();
            self.work += 1;
            if made == itinerary.visits(factor).len() && !itinerary.vehicles.has(factor) && is_ruled_out() {
                return Vec::new();
            }
        }
        for part in itinerary.task.parts(label) {
            let later = &itinerary.visits(part.factor)[itinerary.visits_before(part.factor, first)..];
            positions.extend(later.iter().map(|visit| visit.position + 1).take_while(|&position| position <= last));
        }
        sorted_set(positions)
    }

    /// What the beginning adds to the cost with the label at `position`; at least [`NO_WAY`] if that fails or is of no use.
    /// Tells `note` each factor, with its visits so far and the transition that it takes.
    fn take(
        &mut self,
        beginning: &Beginning,
        label: Label,
        position: usize,
        mut note: impl FnMut(FactorId, usize, Transition),
    ) -> i64 {
        let (itinerary, mut is_of_use) = (self.itinerary, false);
        let mut cost = beginning.added_cost + i64::from(itinerary.task.label_cost(label));
        for (factor, relation) in itinerary.task.relations(label) {
            let visits = itinerary.visits_before(factor, position);
            let state = state_after(itinerary, beginning, factor, visits);
            let (more, taken) = if itinerary.vehicles.has(factor) {
                let by_way_of = |t: Transition| {
                    itinerary.vehicles.cost(factor, state, t.source) + itinerary.onward_cost(factor, t.target, visits)
                };
                self.work += relation.len();
                let (detour, taken) =
                    relation.iter().map(|t| (by_way_of(t), t)).min().unwrap_or((NO_WAY, Transition::default()));
                (if detour < NO_WAY { detour - itinerary.onward_cost(factor, state, visits) } else { NO_WAY }, taken)
            } else {
                let row = relation.from(state);
                let taken = row.iter().find(|t| itinerary.task.factor(factor).is_goal(t.target)).or(row.first());
                is_of_use |= taken.is_some_and(|t| !t.is_loop());
                taken.map_or((NO_WAY, Transition::default()), |&taken| (0, taken))
            };
            self.work += 1;
            if more == NO_WAY {
                return NO_WAY;
            }
            cost += more;
            note(factor, visits, taken);
        }
        if is_of_use { cost } else { NO_WAY }
    }

    fn extended(&mut self, beginnings: &[Beginning], sequel: &Sequel) -> Beginning {
        let (&Sequel { added_cost, label, position, .. }, mut taken) = (sequel, Vec::new());
        let mut longer = beginnings[sequel.beginning].clone();
        self.take(&longer, label, position, |factor, visits, transition| taken.push((factor, visits, transition)));
        longer
            .stops
            .push((position, Stop { label, transitions: taken.iter().map(|&(.., transition)| transition).collect() }));
        for (factor, visits, transition) in taken {
            longer.deviations.retain(|deviation| deviation.factor != factor);
            longer.deviations.push(self.deviation(factor, visits, transition.target));
        }
        let deadline = longer.deviations.iter().filter_map(|deviation| self.failure(deviation)).min();
        Beginning { added_cost, deadline, ..longer }
    }

    /// For a factor that is in `state` after so many `visits`. A vehicle finds its way back before the next one.
    fn deviation(&mut self, factor: FactorId, visits: usize, state: State) -> Deviation {
        let most = if self.itinerary.vehicles.has(factor) { 1 } else { usize::MAX };
        let states = Vec::from_iter(self.itinerary.deviating_states(factor, visits, state).take(most));
        self.work += 4 + states.len();
        Deviation { factor, visits, states }
    }

    fn failure(&self, Deviation { factor, visits, states }: &Deviation) -> Option<usize> {
        let (itinerary, ahead) = (self.itinerary, states.len() - 1);
        if itinerary.vehicles.has(*factor) { None } else { itinerary.failure(*factor, visits + ahead, states[ahead]) }
    }
}

/// The factor's state after the beginning and so many of its visits.
fn state_after(itinerary: &Itinerary, beginning: &Beginning, factor: FactorId, visits: usize) -> State {
    let deviation = beginning.deviations.iter().find(|deviation| deviation.factor == factor);
    let own = deviation.and_then(|deviation| deviation.states.get(visits - deviation.visits));
    own.copied().unwrap_or_else(|| itinerary.state_after(factor, visits))
}
