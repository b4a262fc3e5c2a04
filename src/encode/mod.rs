//! From a task to clauses. One step is encoded once, as a template, and then shifted to each point in time.

mod at_most_one;
mod chains;
mod cost_bound;
mod cost_terms;
mod encoder;
mod exists;
mod frame_axioms;
mod labels;
mod lit;
mod matrix;
mod projections;
mod self_loops;
mod states;
mod sweep;
mod symmetry;
mod template;
mod unroll;

pub(crate) use lit::{Lit, Sink, Step};
pub(crate) use template::{Family, Meaning, Tally};
pub(crate) use unroll::Unrolling;

use crate::analysis::{self, Combine, Mutexes, RelaxedGraph, UNREACHED};
use crate::error::Result;
use crate::options::{Parallelism, Settings};
use crate::run::Monitor;
use crate::task::{Fact, Label, Task};
use encoder::Encoder;
use template::Template;

/// What to encode, besides the task and the settings.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    /// Not `auto`.
    pub parallelism: Parallelism,
    pub mutexes: Option<&'a Mutexes>,
    /// Adds a label that does nothing, so that without self-loops a formula stays satisfiable at longer horizons.
    pub idle_label: bool,
    /// Clauses for the last state, besides the goal.
    pub final_clauses: &'a [Vec<Fact>],
    /// Whether the plan's cost is going to be bounded.
    pub counts_cost: bool,
}

impl Request<'_> {
    /// The task and nothing more.
    pub fn plain(parallelism: Parallelism) -> Self {
        Self { parallelism, mutexes: None, idle_label: false, final_clauses: &[], counts_cost: false }
    }
}

/// The formula of a task, for any horizon.
pub(crate) struct Encoding {
    template: Template,
    /// The labels in the order in which a step applies them.
    order: Vec<Label>,
    cost_terms: Vec<(Lit, u32)>,
    initial_facts: Vec<Fact>,
    goal: Vec<Vec<Fact>>,
    /// With `layers`: for each fact and each label of `order`, the first point in time that can have it.
    layers: Option<(Vec<u32>, Vec<u32>)>,
}

impl Encoding {
    pub fn new(task: &Task, request: Request, settings: &Settings, monitor: &Monitor) -> Result<Self> {
        let parallelism = request.parallelism;
        let is_sweep = parallelism == Parallelism::Sweep;
        let reach =
            (settings.layers || is_sweep).then(|| RelaxedGraph::new(task).explore(&task.initial_state(), Combine::Max));
        let order = match (parallelism, &reach) {
            (Parallelism::Sweep, Some(reach)) => analysis::label_order(task, |label| reach.labels[label.index()]),
            (Parallelism::Exists, _) => analysis::label_order(task, |_| 0),
            _ => task.labels().collect(),
        };
        let mut encoder = Encoder::new(task, &order, request, settings, monitor);
        encoder.encode()?;
        let cost_terms = if request.counts_cost { encoder.cost_terms()? } else { Vec::new() };
        // One sweep can reach whatever is reachable at all.
        let first_time = |cost: u32| if is_sweep && cost != UNREACHED { cost.min(1) } else { cost };
        let layers = reach.filter(|_| settings.layers).map(|reach| {
            (
                reach.facts.into_iter().map(first_time).collect(),
                order.iter().map(|label| first_time(reach.labels[label.index()]) - 1).collect(),
            )
        });
        let goal = task
            .numbered_factors()
            .filter(|(_, factor)| factor.has_goal())
            .map(|(id, _)| task.goal_facts(id).collect());
        Ok(Self {
            template: encoder.template,
            order,
            cost_terms,
            initial_facts: task.facts_of(&task.initial_state()).collect(),
            goal: goal.chain(request.final_clauses.iter().cloned()).collect(),
            layers,
        })
    }

    /// False if the layers show that no horizon is long enough.
    pub fn can_reach_goal(&self) -> bool {
        let is_reached = |fact: &Fact| self.layers.as_ref().is_none_or(|(facts, _)| facts[fact.index()] != UNREACHED);
        self.goal.iter().all(|options| options.iter().any(is_reached))
    }

    /// The variables, clauses and literals of one step with its state.
    pub fn step_size(&self) -> (usize, usize, usize) {
        self.template.size()
    }
}
