//! All plans that have no other plan's actions among their own, the cheapest first, by a search over states with the actions
//! that have led there. It ends only on small tasks, but there it ends at once, and so proves that there are no more plans.

use crate::engines::improve::Actions;
use crate::engines::states::Successors;
use crate::engines::{Engine, Origin, Polish, Problem, Progress, Seat};
use crate::run::{Result, Work};
use crate::task::{Bound, Cost, FactorId, FoundBy, Label, State, sorted_set, state_after};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

const WORK_PER_PATH: usize = 40;
const WORK_PER_TURN: Work = 50_000;
const BYTES_PER_PATH: usize = 128;
/// It may take this fraction of the free memory.
const MEMORY_FRACTION: u64 = 8;

struct Path {
    /// The path that it extends, and by which label.
    last_step: Option<(usize, Label)>,
    state: Rc<[State]>,
    /// Ascending, each as often as it is used.
    actions: Rc<[usize]>,
}

pub(crate) struct MultisetSearch<'a> {
    seat: Seat<'a>,
    actions: Actions,
    successors: Successors<'a>,
    goals: Vec<FactorId>,
    paths: Vec<Path>,
    /// By cost and length, so that a path comes before all that have its actions and more.
    open: BinaryHeap<Reverse<(Cost, usize, usize)>>,
    /// For each state, the actions of the paths that were extended from it.
    closed: FxHashMap<Rc<[State]>, Vec<Rc<[usize]>>>,
    bytes_left: usize,
    work: Work,
}

fn is_within(part: &[usize], whole: &[usize]) -> bool {
    let mut rest = whole.iter();
    part.iter().all(|action| rest.find(|&other| other >= action) == Some(action))
}

impl<'a> MultisetSearch<'a> {
    /// Nothing if the task is too large to try.
    pub fn new(seat: Seat<'a>) -> Option<Self> {
        let task = seat.problem.task;
        Successors::fit(task).then(|| Self {
            seat,
            actions: Actions::new(task),
            successors: Successors::with_all_labels(task),
            goals: task.factors_with_goal(),
            paths: vec![Path { last_step: None, state: task.initial_state().into(), actions: [].into() }],
            open: [Reverse((Cost(0), 0, 0))].into(),
            closed: FxHashMap::default(),
            bytes_left: (seat.monitor.free_memory() / MEMORY_FRACTION) as usize,
            work: 0,
        })
    }

    /// Returns whether the path is a plan that lacks some action of each `known` one.
    fn extend(&mut self, (cost, length, number): (Cost, usize, usize), known: &[Vec<usize>]) -> bool {
        let Problem { task, bound, .. } = self.seat.problem;
        let (state, used) = (self.paths[number].state.clone(), self.paths[number].actions.clone());
        let earlier = self.closed.entry(state.clone()).or_default();
        self.work += (WORK_PER_PATH + state.len() + (earlier.len() + known.len()) * (1 + length / 4)) as Work;
        if earlier.iter().any(|own| is_within(own, &used)) || known.iter().any(|plan| is_within(plan, &used)) {
            return false;
        }
        earlier.push(used.clone());
        if task.holds_goals(&self.goals, &state) {
            return true;
        }
        let size = BYTES_PER_PATH + size_of_val(&*state) + size_of_val(&*used);
        let Self { actions, successors, paths, open, bytes_left, .. } = self;
        let count = paths.len();
        let tests = successors.visit(&state, &mut |label, changes| {
            let cost = cost + task.label_cost(label).into();
            if bound.is_above(cost) {
                let (mut after, mut more, action) = (state_after(&state, changes), used.to_vec(), actions.of(label));
                task.logic().evaluate(&mut after);
                more.insert(more.partition_point(|&other| other < action), action);
                open.push(Reverse((cost, length + 1, paths.len())));
                paths.push(Path { last_step: Some((number, label)), state: after.into(), actions: more.into() });
                *bytes_left = bytes_left.saturating_sub(size);
            }
            *bytes_left > 0
        });
        self.work += (tests + (self.paths.len() - count) * (size / 8 + task.logic().size())) as Work;
        false
    }

    fn labels_of(&self, path: usize) -> Vec<Label> {
        let steps = std::iter::successors(self.paths[path].last_step, |&(earlier, _)| self.paths[earlier].last_step);
        let mut labels = Vec::from_iter(steps.map(|(_, label)| label));
        labels.reverse();
        labels
    }
}

impl Engine for MultisetSearch<'_> {
    fn advance(&mut self) -> Result<Progress> {
        let (Seat { incumbent, planning, .. }, end) = (self.seat, self.work + WORK_PER_TURN);
        let plans = incumbent.known().plans();
        let as_multiset = |labels: &[Label]| {
            let numbered = sorted_set(labels.iter().map(|&label| self.actions.of(label)).zip(0..));
            numbered.into_iter().map(|(action, _): (usize, usize)| action).collect()
        };
        let known = Vec::from_iter(plans.iter().map(|known| as_multiset(known.plan.labels())));
        while self.work < end
            && let Some(Reverse(next @ (_, length, number))) = self.open.pop()
        {
            if self.extend(next, &known) {
                let origin = Origin { horizon: length, found_by: FoundBy::Enumeration, ..Origin::default() };
                planning.offer(self.labels_of(number), origin, Polish::None)?;
                break;
            }
            if self.bytes_left == 0 {
                return Ok(Progress::GaveUp);
            }
        }
        if self.successors.check_complete().is_err() {
            return Ok(Progress::GaveUp);
        }
        let reached = self.open.peek().map_or(Bound::Infinite, |&Reverse((cost, ..))| Bound::At(cost));
        incumbent.known().raise_collected_bound(reached);
        Ok(if self.open.is_empty() { Progress::GaveUp } else { Progress::Running })
    }

    fn work(&self) -> Work {
        self.work
    }
}
