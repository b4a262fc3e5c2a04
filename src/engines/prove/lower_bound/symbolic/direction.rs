//! One side of the search: Dijkstra's algorithm on sets of states, in jobs that can be cut short and tried again.

use super::algebra::{Algebra, Computed};
use super::relation::Heading;
use super::setup::SymbolicTask;
use crate::run::Work;
use crate::task::{Bound, Cost, sorted_set};
use biodivine_lib_bdd::Bdd;
use std::collections::{BTreeMap, VecDeque};

/// States that were first reached at one cost. Labels that cost nothing give several layers of that cost.
pub(super) struct Layer {
    pub cost: u64,
    pub states: Bdd,
}

/// States that both sides have reached.
pub(super) struct Meeting {
    pub states: Bdd,
    /// On the side that has noticed it.
    pub cost: u64,
    pub other_layer: usize,
}

#[derive(Clone, Copy)]
enum Job {
    /// Takes from the current states what is closed already.
    DropClosed,
    /// Keeps of them what this filter allows.
    Filter(usize),
    /// Makes them a layer.
    Close,
    /// Opens their image under this relation.
    Expand(usize),
    /// Looks for the open states of this cost on the other side.
    Compare(u64),
}

pub(super) struct Direction {
    pub heading: Heading,
    pub layers: Vec<Layer>,
    /// The union of the layers.
    closed: Bdd,
    open: BTreeMap<u64, Bdd>,
    /// The states that the jobs are about, and their cost.
    current: Bdd,
    cost: u64,
    /// The layers of that cost, until the labels that cost something are applied to them.
    unexpanded: Option<Bdd>,
    jobs: VecDeque<Job>,
    /// All states that cost less are closed, and are expanded unless they cost just one less. Nothing once no state is left.
    closed_below: Option<u64>,
    /// Of the last two sets that were expanded: their nodes, and the work so far.
    efforts: [(usize, Work); 2],
}

impl Direction {
    /// The `start` is closed at once, since the other side has to notice when it gets there.
    pub fn new(heading: Heading, start: Bdd, task: &SymbolicTask) -> Self {
        let mut direction = Self {
            heading,
            layers: vec![Layer { cost: 0, states: start.clone() }],
            closed: start.clone(),
            open: BTreeMap::new(),
            current: start.clone(),
            cost: 0,
            unexpanded: None,
            jobs: VecDeque::new(),
            closed_below: Some(0),
            efforts: [(1, 0); 2],
        };
        direction.jobs.extend((0..task.filters.len()).map(Job::Filter).chain([Job::Close]));
        direction
    }

    pub fn node_count(&self) -> usize {
        let layers = self.layers.iter().map(|layer| &layer.states);
        layers.chain(self.open.values()).chain([&self.closed, &self.current]).map(Bdd::size).sum()
    }

    /// The two sides have met on each plan that costs less than this.
    pub fn bound_with(&self, other: &Self) -> Bound {
        Bound::new(self.closed_below.zip(other.closed_below).map(|(own, other)| (own + other).saturating_sub(1)))
    }

    pub fn note_work(&mut self, work: Work) {
        self.efforts[1].1 += work.max(1);
    }

    /// The work that its next step is likely to take.
    pub fn expected_work(&self) -> Work {
        let [(old_size, old_work), (size, work)] = self.efforts;
        work.max((old_work as f64 * size as f64 / old_size as f64) as Work)
    }

    /// Does one job. If it halts, nothing has changed.
    pub fn advance(
        &mut self,
        task: &SymbolicTask,
        other: &Self,
        ceiling: Bound,
        algebra: &Algebra,
    ) -> Computed<Option<Meeting>> {
        let mut meeting = None;
        match self.jobs[0] {
            Job::DropClosed => self.current = algebra.and_not(&self.current, &self.closed)?,
            Job::Filter(filter) => self.current = algebra.and(&self.current, &task.filters[filter])?,
            Job::Close if self.current.is_false() => {}
            Job::Close => {
                meeting = other.meeting_with(&self.current, self.cost, ceiling, algebra)?;
                let unexpanded =
                    self.unexpanded.as_ref().map(|earlier| algebra.or(earlier, &self.current)).transpose()?;
                self.closed = algebra.or(&self.closed, &self.current)?;
                self.unexpanded = unexpanded.or_else(|| Some(self.current.clone()));
                self.layers.push(Layer { cost: self.cost, states: self.current.clone() });
                let free = task.relations.partition_point(|relation| relation.cost == 0);
                self.jobs.extend((0..free).map(Job::Expand));
            }
            Job::Expand(relation) => {
                let relation = &task.relations[relation];
                let (image, cost) = (relation.image(&self.current, self.heading, algebra)?, self.cost + relation.cost);
                let joined = self.open.get(&cost).map(|earlier| algebra.or(earlier, &image)).transpose()?;
                if !image.is_false() {
                    self.open.insert(cost, joined.unwrap_or(image));
                }
            }
            Job::Compare(cost) => {
                if let Some(states) = self.open.get(&cost) {
                    meeting = other.meeting_with(states, cost, ceiling, algebra)?;
                }
            }
        }
        self.jobs.pop_front();
        while self.jobs.is_empty() && self.closed_below.is_some() {
            self.plan_jobs(task, ceiling);
        }
        Ok(meeting)
    }

    fn plan_jobs(&mut self, task: &SymbolicTask, ceiling: Bound) {
        let is_cost_complete = !self.open.contains_key(&self.cost);
        if is_cost_complete && let Some(states) = self.unexpanded.take() {
            (self.current, self.closed_below) = (states, Some(self.cost + 1));
            self.efforts = [self.efforts[1], (self.current.size(), 0)];
            let is_useful = |cost: u64| cost > 0 && ceiling.is_above(Cost(self.cost + cost));
            let useful = |&each: &usize| is_useful(task.relations[each].cost);
            let relations = Vec::from_iter((0..task.relations.len()).filter(useful));
            self.jobs.extend(relations.iter().map(|&each| Job::Expand(each)));
            // States that cost only 1 more are closed before the bound passes them, and compared then.
            let costs = relations.iter().map(|&each| task.relations[each].cost).filter(|&cost| cost > 1);
            self.jobs.extend(sorted_set(costs).into_iter().map(|cost| Job::Compare(self.cost + cost)));
        } else if let Some((cost, states)) = self.open.pop_first().filter(|&(cost, _)| ceiling.is_above(Cost(cost))) {
            (self.current, self.cost, self.closed_below) = (states, cost, Some(cost));
            self.jobs.extend((0..task.filters.len()).map(Job::Filter).chain([Job::DropClosed, Job::Close]));
        } else {
            self.closed_below = None;
        }
    }

    /// With its cheapest layer that has any of the `states`, if the sum of the costs is below `ceiling`.
    fn meeting_with(&self, states: &Bdd, cost: u64, ceiling: Bound, algebra: &Algebra) -> Computed<Option<Meeting>> {
        let common = algebra.and(states, &self.closed)?;
        let cheap =
            self.layers.iter().take_while(|layer| !common.is_false() && ceiling.is_above(Cost(cost + layer.cost)));
        for (other_layer, layer) in cheap.enumerate() {
            let states = algebra.and(&common, &layer.states)?;
            if !states.is_false() {
                return Ok(Some(Meeting { states, cost, other_layer }));
            }
        }
        Ok(None)
    }
}
