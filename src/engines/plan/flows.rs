//! Where no factor can go round a cycle, a task is often a puzzle of constraints: what matters is which labels are used, and hardly
//! when. Steps would only multiply its formula. So this strategy asks for a path through each factor, without time. If the
//! paths order some labels in a cycle, it forbids that cycle and asks again. It uses each label once, so it proves nothing.
//!
//! - van den Briel, Vossen and Kambhampati, "Loosely Coupled Formulations for Automated Planning: An Integer Programming
//!   Perspective" (JAIR 2008): flows through each variable, with cuts against cycles in the order.

use crate::encode::{Flows, Model, Precedence, Solver, flow_clauses};
use crate::engines::{Engine, Problem, Progress, Slot};
use crate::run::{Activity, Result, Work};
use crate::task::{Label, Task, strong_components};
use std::cmp::Reverse;
use std::sync::Arc;

const BYTES_PER_CLAUSE: u64 = 150;
const WORK_PER_CLAUSE: Work = 12;
const DECODING_PER_VARIABLE: Work = 10;

pub(crate) struct FlowPlanner<'a> {
    task: &'a Task,
    slot: Slot<'a>,
    flows: Flows<Solver>,
    work: Work,
}

impl<'a> FlowPlanner<'a> {
    /// Nothing if a factor has a cycle that cannot be merged away.
    pub fn new(problem: Problem<'a>, slot: Slot<'a>) -> Result<Option<Self>> {
        let (Some(task), monitor) = (problem.analyses.for_flows(problem.task), slot.monitor) else { return Ok(None) };
        monitor.reserve(BYTES_PER_CLAUSE as usize * flow_clauses(task), "the formula of flows")?;
        let flows = monitor.timed(Activity::Encode, || Flows::new(task, Solver::new(problem.settings, monitor)));
        Ok(Some(Self { task, slot, work: WORK_PER_CLAUSE * flows.tally.clause_count(), flows }))
    }
}

impl Engine for FlowPlanner<'_> {
    fn advance(&mut self) -> Result<Progress> {
        let flows = &mut self.flows;
        let (before, slice) = (flows.sink.spent(), Solver::slice_after(self.work));
        let has_a_model = self.slot.monitor.timed(Activity::Solve, || flows.sink.solve(&[], slice));
        self.work += flows.sink.spent() - before + DECODING_PER_VARIABLE * flows.tally.variables.iter().sum::<Work>();
        match has_a_model {
            None => return Ok(Progress::Running),
            Some(false) => return Ok(Progress::GaveUp),
            Some(true) => {}
        }
        let (mut labels, precedences) = flows.decode(Solver::is_true);
        let edges = precedences.iter().map(|each| (each.first.index(), each.then.index()));
        let (components, _) = strong_components(self.task.label_count(), edges);
        let cycles = cycles(&precedences, &components);
        if !cycles.is_empty() {
            cycles.into_iter().for_each(|cycle| flows.forbid(cycle.into_iter()));
            return Ok(Progress::Running);
        }
        labels.sort_by_key(|label| Reverse(components[label.index()]));
        let tally = Arc::new(flows.tally.clone());
        Ok(Progress::Found(Model { horizon: labels.len(), labels, tally, ..Model::default() }))
    }

    fn work(&self) -> Work {
        self.work
    }

    fn bytes(&self) -> u64 {
        BYTES_PER_CLAUSE * self.flows.tally.clause_count()
    }
}

/// At least one in each of the labels' strong `components` that has any.
fn cycles<'p>(precedences: &'p [Precedence], components: &[usize]) -> Vec<Vec<&'p Precedence>> {
    let mut onward: Vec<Option<&Precedence>> = vec![None; components.len()];
    for precedence in precedences.iter().filter(|each| components[each.first.index()] == components[each.then.index()])
    {
        onward[precedence.first.index()] = Some(precedence);
    }
    let mut cycles = Vec::new();
    for start in Label::all(components.len()) {
        let (mut way, mut end) = (Vec::new(), start);
        while let Some(precedence) = onward[end.index()].take() {
            way.push(precedence);
            end = precedence.then;
        }
        cycles.extend(way.iter().position(|each| each.first == end).map(|first| way.split_off(first)));
    }
    cycles
}
