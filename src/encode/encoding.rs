//! The formula of a task, for any horizon.

use super::encoder::Encoder;
use super::needs::{Needs, Order};
use super::template::Template;
use super::{Lit, Meaning, Request};
use crate::analysis::{self, Combine, Exploration, RelaxedGraph, UNREACHED};
use crate::run::{Monitor, Result, Settings};
use crate::task::{Fact, Label, Task};
use std::cell::LazyCell;

pub(crate) struct Encoding {
    pub(super) template: Template,
    /// The labels in the order in which a step applies them.
    pub(super) order: Vec<Label>,
    pub(super) cost_terms: Vec<(Lit, u32)>,
    pub(super) initial_facts: Vec<Fact>,
    pub(super) goal: Vec<Vec<Fact>>,
    pub(super) layers: Option<Layers>,
    pub(super) folds_units: bool,
}

/// For each fact and each label, the first point in time that can have it.
pub(super) struct Layers {
    facts: Vec<u32>,
    labels: Vec<u32>,
}

impl Layers {
    fn new(reach: &Exploration, needs: Needs) -> Self {
        // Where factors move many times, one step can reach whatever is reachable at all.
        let steps =
            |&distance: &u32| if needs.moves_once() || distance == UNREACHED { distance } else { distance.min(1) };
        Self {
            facts: reach.facts.iter().map(steps).collect(),
            labels: reach.labels.iter().map(|label| steps(label) - 1).collect(),
        }
    }

    pub fn first_time(&self, meaning: Meaning) -> u32 {
        match meaning {
            Meaning::Fact(fact) => self.facts[fact.index()],
            Meaning::Label(label) => self.labels[label.index()],
            _ => 0,
        }
    }
}

impl Encoding {
    pub fn new(task: &Task, request: Request, settings: &Settings, monitor: &Monitor) -> Result<Self> {
        let needs = Needs::of(request.steps);
        let reach = LazyCell::new(|| RelaxedGraph::new(task).explore(&task.initial_state(), Combine::Max));
        let order = match if request.keeps_order { Order::Any } else { needs.order } {
            Order::Any => task.labels().collect(),
            Order::Disabling => analysis::label_order(task, |_| 0),
            Order::Enabling => analysis::label_order(task, |label| reach.labels[label.index()]),
        };
        let mut encoder = Encoder::new(task, &order, request, settings, monitor);
        encoder.step()?;
        let cost_terms = if request.counts_cost { encoder.cost_terms()? } else { Vec::new() };
        let goal = task.factors_with_goal().into_iter().map(|id| task.goal_facts(id).collect());
        Ok(Self {
            template: encoder.template,
            order,
            cost_terms,
            initial_facts: task.facts_of(&task.initial_state()).collect(),
            goal: goal.chain(request.final_clauses.iter().cloned()).collect(),
            folds_units: request.folds_units,
            layers: settings.layers.then(|| Layers::new(&reach, needs)),
        })
    }

    /// False if the layers show that no horizon is long enough.
    pub fn can_reach_goal(&self) -> bool {
        let is_reached =
            |fact: &Fact| self.layers.as_ref().is_none_or(|layers| layers.facts[fact.index()] != UNREACHED);
        self.goal.iter().all(|options| options.iter().any(is_reached))
    }

    /// The variables, clauses and literals of one step with its state.
    pub fn step_size(&self) -> (usize, usize, usize) {
        self.template.size()
    }
}
