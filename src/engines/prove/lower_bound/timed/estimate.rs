//! The least makespan that a path can still have, if no label undid anything (Coles, Fox, Long and Smith, AAAI 2008).

use super::zone::{Fine, Zone, fine};
use crate::analysis::PlainView;
use crate::run::Time;
use crate::task::timing::Event;
use crate::task::{FactorId, State, Task, Timing};

/// When something can be at the earliest, and the least makespan with which it can be. They differ after timed literals.
type Earliest = [Fine; 2];

const NEVER: Earliest = [Fine::MAX; 2];

fn least(one: Earliest, other: Earliest) -> Earliest {
    [one[0].min(other[0]), one[1].min(other[1])]
}

fn most(one: Earliest, other: Earliest) -> Earliest {
    [one[0].max(other[0]), one[1].max(other[1])]
}

pub(super) struct Estimate<'a> {
    view: &'a Task,
    timing: &'a Timing,
    goals: Vec<FactorId>,
    action_count: usize,
    pub work: usize,
}

impl<'a> Estimate<'a> {
    pub fn new(task: &Task, view: &'a Task, timing: &'a Timing) -> Self {
        Self { view, timing, goals: task.factors_with_goal(), action_count: timing.accesses.count() / 3, work: 0 }
    }

    /// For the `factors` of a state. Nothing if a goal is out of reach, or would miss its deadline.
    pub fn makespan(&mut self, factors: &[State], zone: &Zone) -> Option<Fine> {
        let Self { view, timing, .. } = *self;
        let (mut facts, mut ends) = (vec![NEVER; view.fact_count()], vec![Fine::MAX; self.action_count]);
        view.facts_of(&PlainView::state(view, factors)).for_each(|fact| facts[fact.index()] = [zone.now(), 0]);
        zone.running().for_each(|(own, end)| {
            ends[own.action as usize] = ends[own.action as usize].min(if own.is_oldest { end } else { zone.now() })
        });
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            self.work += view.part_count() + view.label_count();
            for label in view.labels() {
                let (timed, at) =
                    (timing.label(label), |facts: &[Earliest], factor, state| facts[view.fact(factor, state).index()]);
                let mut needs = view
                    .relations(label)
                    .map(|(id, own)| own.sources().iter().map(|&state| at(&facts, id, state)).fold(NEVER, least));
                let Some([time, makespan]) =
                    needs.try_fold([zone.now(), 0], |all, own| (own != NEVER).then(|| most(all, own)))
                else {
                    continue;
                };
                let time = match timed.event {
                    Event::End(_) if ends[timed.action as usize] == Fine::MAX => continue,
                    Event::End(_) => time.max(ends[timed.action as usize]),
                    Event::Literals => time.max(fine(timed.span.least)),
                    _ => time,
                };
                let end = time + if timed.varying.is_none() { fine(timed.span.least) } else { 0 };
                if timed.event.is_a_start() && end < ends[timed.action as usize] {
                    (ends[timed.action as usize], has_changed) = (end, true);
                }
                let done = [time, if timed.event.is_of_an_action() { time } else { makespan }];
                for (factor, transition) in
                    view.relations(label).flat_map(|(id, own)| own.non_loops().map(move |t| (id, t)))
                {
                    let (old, new) =
                        (at(&facts, factor, transition.target), most(done, at(&facts, factor, transition.source)));
                    facts[view.fact(factor, transition.target).index()] = least(old, new);
                    has_changed |= least(old, new) != old;
                }
            }
        }
        let earliest = |goal: FactorId| view.goal_facts(goal).map(|fact| facts[fact.index()]).fold(NEVER, least);
        // A goal that can hold now may have held since its deadline.
        let is_late = |&(goal, deadline): &(FactorId, Time)| earliest(goal)[0] > fine(deadline).max(zone.now());
        let makespan = self.goals.iter().map(|&goal| earliest(goal)[1]).fold(zone.makespan(), Fine::max);
        (makespan < Fine::MAX && !timing.deadlines.iter().any(is_late)).then_some(makespan)
    }
}
