//! All plans that have no other plan's actions among their own, the cheapest first, by a search over states with the actions
//! that have led there. It ends only on small tasks, but there it ends at once, and so proves that there are no more plans.

use super::states::Successors;
use crate::error::Result;
use crate::run::Monitor;
use crate::solve::work::Work;
use crate::task::{FactorId, Label, State, Task, state_after};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

const WORK_PER_PATH: usize = 40;
const BYTES_PER_PATH: usize = 128;

/// Ascending, each as often as it is used.
pub(crate) type Multiset = Vec<usize>;

pub(crate) enum Listed {
    /// It lacks some action of each known one.
    Plan(Vec<Label>),
    /// Each plan below the bound has all the actions of a known one.
    NoMore,
    Paused,
    GaveUp,
}

struct Path {
    /// The path that it extends, and by which label.
    last_step: Option<(usize, Label)>,
    state: Rc<[State]>,
    actions: Rc<[usize]>,
}

pub(crate) struct MultisetSearch<'a> {
    task: &'a Task,
    /// By label. Those of one name are one action.
    action_of: &'a [usize],
    bound: Option<u64>,
    successors: Successors<'a>,
    goals: Vec<FactorId>,
    paths: Vec<Path>,
    /// By cost and length, so that a path comes before all that have its actions and more.
    open: BinaryHeap<Reverse<(u64, usize, usize)>>,
    /// For each state, the actions of the paths that were extended from it.
    closed: FxHashMap<Rc<[State]>, Vec<Rc<[usize]>>>,
    bytes_left: usize,
}

fn is_within(part: &[usize], whole: &[usize]) -> bool {
    let mut rest = whole.iter();
    part.iter().all(|action| rest.find(|&other| other >= action) == Some(action))
}

impl<'a> MultisetSearch<'a> {
    /// Nothing if the task is too large to try.
    pub fn new(task: &'a Task, action_of: &'a [usize], bound: Option<u64>, bytes: usize) -> Option<Self> {
        Successors::fit(task).then(|| Self {
            task,
            action_of,
            bound,
            successors: Successors::with_all_labels(task),
            goals: task.factors_with_goal(),
            paths: vec![Path { last_step: None, state: task.initial_state().into(), actions: [].into() }],
            open: [Reverse((0, 0, 0))].into(),
            closed: FxHashMap::default(),
            bytes_left: bytes,
        })
    }

    /// Goes on for about so much `work`. The `known` plans may only grow from call to call.
    pub fn next(&mut self, known: &[Multiset], work: Work, monitor: &Monitor) -> Result<Listed> {
        let (mut done, mut listed) = (0, Listed::Paused);
        while done < work && matches!(listed, Listed::Paused) {
            let mut own_work = WORK_PER_PATH;
            listed = self.extend_cheapest_path(known, &mut own_work);
            done += own_work as Work;
            monitor.spend(own_work)?;
        }
        monitor.count_work(done);
        Ok(listed)
    }

    fn extend_cheapest_path(&mut self, known: &[Multiset], work: &mut usize) -> Listed {
        let Some(Reverse((cost, length, number))) = self.open.pop() else { return Listed::NoMore };
        let (task, state, actions) = (self.task, self.paths[number].state.clone(), self.paths[number].actions.clone());
        let earlier = self.closed.entry(state.clone()).or_default();
        *work += state.len() + (earlier.len() + known.len()) * (1 + length / 4);
        if earlier.iter().any(|own| is_within(own, &actions)) || known.iter().any(|plan| is_within(plan, &actions)) {
            return Listed::Paused;
        }
        earlier.push(actions.clone());
        if task.holds_goals(&self.goals, &state) {
            return Listed::Plan(self.labels_of(number));
        }
        let size = BYTES_PER_PATH + size_of_val(&*state) + size_of_val(&*actions);
        let Self { action_of, bound, successors, paths, open, bytes_left, .. } = self;
        let count = paths.len();
        *work += successors.visit(&state, &mut |label, changes| {
            let cost = cost + u64::from(task.label_cost(label));
            if bound.is_none_or(|bound| cost < bound) {
                let (mut after, mut more, action) =
                    (state_after(&state, changes), actions.to_vec(), action_of[label.index()]);
                task.logic().axioms.evaluate(&mut after);
                more.insert(more.partition_point(|&other| other < action), action);
                open.push(Reverse((cost, length + 1, paths.len())));
                paths.push(Path { last_step: Some((number, label)), state: after.into(), actions: more.into() });
                *bytes_left = bytes_left.saturating_sub(size);
            }
            *bytes_left > 0
        });
        *work += (paths.len() - count) * (size / 8 + task.logic().axioms.size());
        if *bytes_left == 0 { Listed::GaveUp } else { Listed::Paused }
    }

    fn labels_of(&self, path: usize) -> Vec<Label> {
        let steps = std::iter::successors(self.paths[path].last_step, |&(earlier, _)| self.paths[earlier].last_step);
        let mut labels = Vec::from_iter(steps.map(|(_, label)| label));
        labels.reverse();
        labels
    }
}
