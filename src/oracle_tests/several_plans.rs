//! The option `plans`, against an enumeration of all plans without needless actions.

use super::explicit::{Explicit, provers, small};
use super::model::check;
use super::{indices, options};
use crate::task::sorted_set;
use crate::{Observer, Solution};
use proptest::option;
use std::cell::Cell;
use std::collections::VecDeque;

const ASKED_FOR: usize = 8;

/// For each label, how often it is used.
type Uses = Vec<u8>;

fn is_within(uses: &Uses, other: &Uses) -> bool {
    uses.iter().zip(other).all(|(own, others)| own <= others)
}

/// The multisets of plans that have no other plan's multiset within them. Breadth first, so a smaller one comes before a larger.
fn least_multisets(explicit: &Explicit) -> Vec<Uses> {
    let (mut seen, mut plans) = (vec![Vec::<Uses>::new(); explicit.edges.len()], Vec::new());
    let mut queue = VecDeque::from([(0, vec![0; explicit.costs.len()])]);
    while let Some((state, uses)) = queue.pop_front() {
        if seen[state].iter().chain(&plans).any(|known| is_within(known, &uses)) {
            continue;
        }
        for &(label, next) in &explicit.edges[state] {
            let mut more = uses.clone();
            more[label] += 1;
            queue.push_back((next, more));
        }
        if explicit.reached[state] == explicit.goals { &mut plans } else { &mut seen[state] }.push(uses);
    }
    plans
}

#[derive(Default)]
struct Plans(Vec<Vec<usize>>);

impl Observer for Plans {
    fn plan_found(&mut self, solution: &Solution) {
        self.0.push(indices(solution.plan.labels()));
    }
}

#[test]
fn they_are_all_the_plans_without_needless_actions_or_as_many_as_were_asked_for() {
    let (exhausted, cut_off) = (Cell::new(0), Cell::new(0));
    let qualities = proptest::sample::select(&["", "", "optimal=true", "anytime=true"]);
    check(
        0,
        600,
        (small(), option::weighted(0.4, 1..8u64), provers(), qualities),
        |(explicit, slack, provers, quality)| {
            let mut expected = least_multisets(&explicit);
            let cost = |uses: &Uses| {
                uses.iter().zip(&explicit.costs).map(|(&count, cost)| u64::from(count) * cost).sum::<u64>()
            };
            let Some(least) = expected.iter().map(cost).min() else { return };
            let bound = slack.map_or(u64::MAX, |slack| least + slack);
            expected.retain(|uses| cost(uses) < bound);

            let (limit, mut heard) = (slack.map_or("infinity".into(), |_| bound.to_string()), Plans::default());
            let text = format!("plans={ASKED_FOR} bound={limit} {quality} {}", provers.options);
            let answer = crate::Run::new(&options(&text)).unwrap().answer(explicit.task.clone(), &mut heard).unwrap();
            let costs = Vec::from_iter(answer.plans.iter().map(|each| each.plan.cost()));
            let solution = match answer.into_result() {
                Err(error) if provers.may_end_with(&error) => return,
                result => result.unwrap(),
            };
            let mut cheapest = Vec::from_iter(expected.iter().map(cost));
            cheapest.sort_unstable();
            if quality == "optimal=true" {
                assert!(
                    heard.0.iter().map(|labels| explicit.cost_of(labels)).eq(cheapest[..heard.0.len()].iter().copied()),
                    "{:?}",
                    heard.0
                );
            }
            assert!(heard.0.iter().all(|labels| explicit.is_plan(labels)));
            let uses = |labels: &Vec<usize>| {
                Vec::from_iter(
                    (0..explicit.costs.len()).map(|label| labels.iter().filter(|&&each| each == label).count() as u8),
                )
            };
            let found = sorted_set(heard.0.iter().map(uses));
            assert!(found.iter().all(|uses| expected.contains(uses)), "{:?} are not among {expected:?}", heard.0);
            if !provers.always_end && !solution.no_more_plans {
                return;
            }
            assert_eq!((found.len(), costs.len()), (heard.0.len(), expected.len().min(ASKED_FOR)));
            assert!(quality == "anytime=true" || heard.0.len() == costs.len());
            assert!(quality.is_empty() || costs == cheapest[..costs.len()], "{costs:?} {quality}");
            assert!(expected.len() == ASKED_FOR || solution.no_more_plans == (expected.len() < ASKED_FOR));
            assert_eq!(Some(solution.plan.cost()), found.iter().map(cost).min());
            let count = if solution.no_more_plans { &exhausted } else { &cut_off };
            count.set(count.get() + usize::from(found.len() > 2));
        },
    );
    assert!(exhausted.get() >= 10 && cut_off.get() >= 10, "{exhausted:?} {cut_off:?}");
}
