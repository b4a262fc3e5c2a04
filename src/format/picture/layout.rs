//! Where each step goes, in lanes and units of time.

use crate::task::course::{Course, CourseOfANumber, CourseStep};
use crate::task::sorted_set;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

/// Further agents share the last lane.
const MOST_LANES: usize = 40;

/// How the steps of a valid plan depend on each other. Each is known by its position in the plan, from 0.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Picture {
    /// For each step, the earlier ones that it directly waits for. Without time, every order that keeps these is a plan.
    pub waits_for: Vec<Vec<usize>>,
    /// It ends in a last step, and each of its steps waits for the one before.
    pub longest_chain: Vec<usize>,
    pub(super) is_timed: bool,
    pub(super) bars: Vec<Bar>,
    pub(super) lanes: Vec<Lane>,
    pub(super) curves: Vec<Curve>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Bar {
    pub action: String,
    pub start: f64,
    pub end: f64,
    pub lane: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Lane {
    pub name: String,
    /// Otherwise it has the steps of none or several.
    pub is_of_an_agent: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Curve {
    pub function: String,
    pub arguments: String,
    /// Each value, with the time from which it holds.
    pub points: Vec<(f64, f64)>,
}

impl Picture {
    pub(crate) fn new(course: Course) -> Self {
        let (waits_for, (lanes, lane_of)) = (course.partial_order(), lanes_of(&course.steps));
        let (is_timed, mut bars) = (course.steps.iter().any(|step| step.times.is_some()), Vec::<Bar>::new());
        for ((CourseStep { action, times, .. }, earlier), lane) in course.steps.into_iter().zip(&waits_for).zip(lane_of)
        {
            let wave = earlier.iter().map(|&other| bars[other].end).fold(0.0, f64::max);
            let (start, end) = times.unwrap_or((wave, wave + 1.0));
            bars.push(Bar { action, start, end, lane });
        }
        // A step that runs during another has waited only for its start.
        let last_before = |steps: &mut dyn Iterator<Item = usize>, time: f64| {
            let moment = |step: usize| if bars[step].end <= time { bars[step].end } else { bars[step].start };
            steps.max_by(|&one, &other| moment(one).total_cmp(&moment(other)))
        };
        let last = last_before(&mut (0..bars.len()), f64::INFINITY);
        let chain =
            std::iter::successors(last, |&step| last_before(&mut waits_for[step].iter().copied(), bars[step].start));
        let mut longest_chain = Vec::from_iter(chain);
        longest_chain.reverse();
        let curves = course.numbers.into_iter().map(|number| curve_of(number, &bars)).collect();
        Self { waits_for, longest_chain, is_timed, bars, lanes, curves }
    }
}

/// With the lane of each step. Of its agents a step goes to the one that is in the most steps.
fn lanes_of(steps: &[CourseStep]) -> (Vec<Lane>, Vec<usize>) {
    let mut counts = FxHashMap::<&str, usize>::default();
    steps.iter().flat_map(|step| &step.agents).for_each(|agent| *counts.entry(agent).or_default() += 1);
    let agent_of =
        |step: &'_ CourseStep| step.agents.iter().min_by_key(|agent| Reverse(counts[agent.as_str()])).cloned();
    let agents = Vec::from_iter(steps.iter().map(agent_of));
    let mut names = sorted_set(agents.iter().flatten().cloned());
    names.sort_by_key(|name| Reverse(counts[name.as_str()]));
    names.truncate(MOST_LANES - 1);
    // So that t2 comes before t10.
    names.sort_by_cached_key(|name| (name.trim_end_matches(char::is_numeric).to_owned(), name.len(), name.clone()));
    let lane_of = Vec::from_iter(
        agents.iter().map(|agent| names.iter().position(|name| Some(name) == agent.as_ref()).unwrap_or(names.len())),
    );
    let rest = lane_of
        .contains(&names.len())
        .then(|| Lane { name: if names.is_empty() { "all" } else { "others" }.into(), is_of_an_agent: false });
    (names.into_iter().map(|name| Lane { name, is_of_an_agent: true }).chain(rest).collect(), lane_of)
}

fn curve_of(CourseOfANumber { function, arguments, start, mut changes }: CourseOfANumber, bars: &[Bar]) -> Curve {
    changes.iter_mut().for_each(|own| own.time = own.time.or(own.step.map(|step| bars[step].end)));
    changes.sort_by(|one, other| one.time.unwrap_or(0.0).total_cmp(&other.time.unwrap_or(0.0)));
    let mut points = Vec::from_iter(start.map(|value| (0.0, value)));
    for change in changes {
        let old = points.last().filter(|_| change.is_increase).map_or(0.0, |&(_, value)| value);
        points.push((change.time.unwrap_or(0.0), (old + change.amount).clamp(-f64::from(f32::MAX), f32::MAX.into())));
    }
    Curve { function, arguments, points }
}
