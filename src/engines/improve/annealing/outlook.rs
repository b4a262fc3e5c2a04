//! What a way through one factor cannot see: how hard a fact is to reach at all, and what the preferences say of a label.

use crate::analysis::{Combine, RelaxedGraph, UNREACHED};
use crate::engines::Problem;
use crate::task::{Automaton, Fact, Label, Preferences, Shape, State, Task};

/// A label that loses the weight of a mean preference counts as so many labels more.
const LABELS_PER_WEIGHT: f64 = 3.0;
/// In labels. No label may come out as free.
const MOST_HARM: f64 = 20.0;
const MOST_GAIN: f64 = 0.9;
/// The distances are renewed after this many times the work for that.
const WORK_BETWEEN_EXPLORATIONS: usize = 40;

pub(super) struct Outlook<'a> {
    graph: RelaxedGraph<'a>,
    /// By label, in labels. It is below 0 for a gain.
    harms: Vec<f64>,
    /// By fact, from the initial state, and from a state of a recent plan.
    first_distances: Vec<u32>,
    distances: Vec<u32>,
    next_exploration: usize,
}

/// By fact, what it adds to the penalty by itself.
fn penalties_of_facts(task: &Task, preferences: &Preferences) -> Vec<f64> {
    let (circuit, mut penalties) = (&preferences.circuit, vec![0.0; task.fact_count()]);
    for preference in &preferences.all {
        let weight = preference.stake.weight as f64 * if preference.stake.is_wanted { 1.0 } else { -1.0 };
        let constraints = preferences.constraints_of(preference).iter();
        for constraint in constraints
            .filter(|own| matches!(own.automaton, Automaton::AtEnd | Automaton::Always | Automaton::Sometime))
        {
            let conjuncts = circuit.conjuncts(constraint.formulas[0]);
            for condition in conjuncts
                .into_iter()
                .filter_map(|own| if let Shape::Holds(_) = circuit.shape(own) { circuit.condition(!own) } else { None })
            {
                condition
                    .states
                    .iter()
                    .for_each(|&state| penalties[task.fact(condition.factor, state).index()] += weight);
            }
        }
    }
    penalties
}

impl<'a> Outlook<'a> {
    /// Nothing for a task without preferences.
    pub fn new(Problem { task, analyses, .. }: Problem<'a>) -> Option<Self> {
        let preferences = task.preferences().filter(|own| own.has_weights())?;
        let mean = preferences.weights().map(|own| own as f64).sum::<f64>() / preferences.weights().count() as f64;
        let penalties = penalties_of_facts(task, preferences);
        let harm_of = |label: Label| {
            let of_factors = task
                .relations(label)
                .filter(|&(id, relation)| relation.moves() && preferences.reads(id))
                .map(|(id, relation)| {
                    let at = |state: State| penalties[task.fact(id, state).index()];
                    relation.non_loops().map(|t| at(t.target) - at(t.source)).sum::<f64>()
                        / relation.non_loops().count() as f64
                });
            let harm = of_factors.sum::<f64>() / mean;
            harm.signum() * (LABELS_PER_WEIGHT * harm.abs().sqrt()).min(if harm > 0.0 { MOST_HARM } else { MOST_GAIN })
        };
        let harms = Vec::from_iter(task.labels().map(harm_of));
        let penalties = Vec::from_iter(harms.iter().map(|&harm| harm.ceil() as u32));
        let graph =
            RelaxedGraph::new(analyses.plain_view(task)).with_penalties(&penalties).with_rates(analyses.rates(task));
        let first_distances = graph.explore(&graph.view_of(&task.initial_state()), Combine::Sum).facts;
        Some(Self { graph, harms, distances: first_distances.clone(), first_distances, next_exploration: 0 })
    }

    pub fn harm(&self, label: Label) -> f64 {
        self.harms[label.index()]
    }

    /// In labels.
    pub fn distance(&self, fact: Fact) -> u32 {
        Some(self.distances[fact.index()]).filter(|&own| own != UNREACHED).unwrap_or(self.first_distances[fact.index()])
    }

    /// Those `labels` whose unmet conditions are not much further than the nearest one's. One that only gives back what it needs is further.
    pub fn nearest_of(&self, labels: &[Label], task: &Task, state: &[State]) -> Vec<Label> {
        let distance_to = |label: Label| {
            let unmet = task.relations(label).filter(|(id, relation)| relation.from(state[id.index()]).is_empty());
            let distances = unmet
                .filter_map(|(id, own)| own.sources().iter().map(|&source| self.distance(task.fact(id, source))).min());
            distances.map(u64::from).sum::<u64>()
        };
        let least = labels.iter().map(|&label| distance_to(label)).min().unwrap_or(0);
        labels.iter().copied().filter(|&label| distance_to(label) <= least + least / 2).collect()
    }

    /// From this `state`, if the `work` so far has made that due. Returns its own work.
    pub fn look_from(&mut self, state: &[State], work: usize) -> usize {
        if work < self.next_exploration {
            return 0;
        }
        let exploration = self.graph.explore(&self.graph.view_of(state), Combine::Sum);
        (self.distances, self.next_exploration) =
            (exploration.facts, work + WORK_BETWEEN_EXPLORATIONS * exploration.work);
        exploration.work
    }
}
