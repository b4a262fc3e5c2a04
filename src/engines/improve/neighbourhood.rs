//! The cheapest plan among the states near a plan's own (Nakhost and Müller, ICAPS 2010). It cuts the detours of a greedy search,
//! where few labels apply at a time and formulas are long.

use crate::engines::states::{Registry, Successors};
use crate::task::{Cost, Dijkstra, Label, Packing, Plan, State, Task};

const WORK_PER_EDGE: usize = 8;
const TESTS_PER_WORK: usize = 3;

pub(crate) struct Neighbourhoods<'a> {
    task: &'a Task,
    packing: Packing,
    successors: Option<Successors<'a>>,
}

/// The states that were expanded are the first.
struct Graph {
    /// For each of those, whether it is a goal, and where its edges end.
    nodes: Vec<(bool, usize)>,
    edges: Vec<(Label, u32)>,
}

impl<'a> Neighbourhoods<'a> {
    pub fn new(task: &'a Task) -> Option<Self> {
        Successors::fit(task).then(|| Self { task, packing: Packing::new(task), successors: None })
    }

    /// A cheaper plan, if the `budget` of work gives one. With the work.
    pub fn improve(&mut self, plan: &Plan, budget: usize) -> (Option<Vec<Label>>, usize) {
        let (graph, work) = self.graph_around(plan, budget);
        (graph.cheapest_plan(self.task, plan.cost), work + graph.edges.len())
    }

    /// Breadth first, from all states of the plan at once.
    fn graph_around(&mut self, plan: &Plan, budget: usize) -> (Graph, usize) {
        let Self { task, packing, successors } = self;
        let (mut states, mut graph) = (Registry::new(packing.words, false), Graph { nodes: vec![], edges: vec![] });
        let mut work = plan.labels().len() * task.factor_count();
        if work > budget {
            return (graph, 1);
        }
        work += successors.as_ref().map_or(10 * task.part_count(), |_| 0);
        let successors = successors.get_or_insert_with(|| Successors::new(task));
        let number_of =
            |states: &mut Registry, packed: &[u64]| states.find(packed).unwrap_or_else(|| states.add(Some(packed)));
        for position in 0..=plan.labels().len() {
            number_of(&mut states, &packing.pack(&plan.states(position)));
        }
        let (mut state, mut packed, mut next) = (task.initial_state(), Vec::new(), Vec::new());
        while graph.nodes.len() < states.len() && work < budget {
            states.state(graph.nodes.len() as u32).clone_into(&mut packed);
            packing.unpack(task, &packed, &mut state);
            let tests = successors.visit(&state, &mut |label, changes| {
                next.clear();
                packing.push_successor(&mut next, &packed, changes);
                graph.edges.push((label, number_of(&mut states, &next)));
                work += WORK_PER_EDGE + packing.words;
                work < budget
            });
            work += (tests + state.len() + task.logic().axioms.size()) / TESTS_PER_WORK;
            graph.nodes.push((task.is_goal_state(&state), graph.edges.len()));
        }
        (graph, work)
    }
}

impl Graph {
    fn cheapest_plan(&self, task: &Task, to_beat: Cost) -> Option<Vec<Label>> {
        // The cost, and the number of labels, so that free ones make no cycle. Then the last of them and where it starts.
        let mut search =
            Dijkstra::from(self.nodes.first().map(|_| (State(0), (Cost::default(), 0, Label::default(), State(0)))));
        while let Some((node, (cost, length, ..))) = search.settle().filter(|(_, way)| way.0 < to_beat) {
            let (is_goal, end) = self.nodes[node.index()];
            if is_goal {
                let back = std::iter::successors(Some(search.ways[&node]), |way| Some(search.ways[&way.3]));
                let labels = Vec::from_iter(back.take(length).map(|way| way.2));
                return Some(labels.into_iter().rev().collect());
            }
            let first = node.index().checked_sub(1).map_or(0, |before| self.nodes[before].1);
            for &(label, target) in self.edges[first..end].iter().filter(|edge| (edge.1 as usize) < self.nodes.len()) {
                search.offer(State(target), (cost + task.cost_of(&[label]), length + 1, label, node));
            }
        }
        None
    }
}
