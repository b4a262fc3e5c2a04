//! The labels that apply in a state, and where they lead.

use crate::task::{FactorId, Label, Relation, State, Task};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

/// A tree of the labels' conditions in pre-order, so that one failed test skips all labels that begin with it.
enum Node {
    /// The factor's states are the bits of `allowed` from `offset` on.
    Test {
        factor: FactorId,
        offset: u32,
        skip_to: u32,
    },
    Apply(Label),
}

pub(in crate::solve) struct Successors<'a> {
    task: &'a Task,
    nodes: Vec<Node>,
    allowed: FixedBitSet,
    /// For each label, the factors that it moves.
    moves: Vec<Vec<(FactorId, &'a Relation)>>,
}

/// The factors that a transition of the product changes, with their new states.
pub(in crate::solve) type Changes = [(FactorId, State)];

impl<'a> Successors<'a> {
    pub fn new(task: &'a Task) -> Self {
        let mut offsets: FxHashMap<(FactorId, &[State]), u32> = FxHashMap::default();
        let mut allowed = FixedBitSet::new();
        let mut tests_of = |label: Label| {
            let conditions = task.relations(label).filter(|(id, each)| each.sources().len() < task.factor(*id).size);
            let mut tests = Vec::from_iter(conditions.map(|(id, relation)| {
                let (factor, sources) = (task.factor(id), relation.sources());
                let offset = *offsets.entry((id, sources)).or_insert_with(|| {
                    let offset = allowed.len();
                    allowed.grow(offset + factor.size);
                    allowed.extend(sources.iter().map(|state| offset + state.index()));
                    offset as u32
                });
                // The test that is likeliest to fail comes first.
                (sources.contains(&factor.init), 1000 * sources.len() / factor.size, id, offset)
            }));
            tests.sort_unstable();
            Vec::from_iter(tests.into_iter().map(|(.., id, offset)| (id, offset)))
        };
        let mut labels: Vec<_> = task.labels().map(|label| (tests_of(label), label)).collect();
        labels.sort_unstable();
        let (mut nodes, mut open, mut previous) = (Vec::new(), Vec::new(), Vec::new());
        for (tests, label) in labels {
            open.truncate(tests.iter().zip(&previous).take_while(|(a, b)| a == b).count());
            for &(factor, offset) in &tests[open.len()..] {
                open.push(nodes.len());
                nodes.push(Node::Test { factor, offset, skip_to: 0 });
            }
            nodes.push(Node::Apply(label));
            let end = nodes.len() as u32;
            for &position in &open {
                if let Node::Test { skip_to, .. } = &mut nodes[position] {
                    *skip_to = end;
                }
            }
            previous = tests;
        }
        let moves =
            task.labels().map(|label| task.relations(label).filter(|(_, each)| each.moves()).collect()).collect();
        Self { task, nodes, allowed, moves }
    }

    /// Whether the table of conditions is sure to stay small enough.
    pub fn fit(task: &Task) -> bool {
        const MAX_BITS: usize = 1 << 31;
        task.factors().iter().map(|factor| factor.size * factor.groups.len()).sum::<usize>() <= MAX_BITS
    }

    /// Visits the successors until `visit` returns false. Returns the number of tests.
    pub fn visit(&self, state: &[State], visit: &mut impl FnMut(Label, &Changes) -> bool) -> usize {
        let (mut position, mut tests, mut changes) = (0, 0, Vec::new());
        while let Some(node) = self.nodes.get(position) {
            (position, tests) = (position + 1, tests + 1);
            let goes_on = match *node {
                Node::Test { factor, offset, skip_to } => {
                    if !self.allowed.contains(offset as usize + state[factor.index()].index()) {
                        position = skip_to as usize;
                    }
                    true
                }
                Node::Apply(label) if self.task.logic().guards_of(label).is_empty() => {
                    branch(&self.moves[label.index()], state, &mut changes, &mut |changes| visit(label, changes))
                }
                Node::Apply(label) => {
                    tests += 20 * self.task.logic().guards_of(label).len();
                    branch(&self.task.relations_at(label, state), state, &mut changes, &mut |changes| {
                        visit(label, changes)
                    })
                }
            };
            if !goes_on {
                break;
            }
        }
        tests
    }
}

/// Each choice of one transition in each factor.
fn branch(
    moves: &[(FactorId, &Relation)],
    state: &[State],
    changes: &mut Vec<(FactorId, State)>,
    visit: &mut impl FnMut(&Changes) -> bool,
) -> bool {
    let before = changes.len();
    let mut goes_on = None;
    for (index, &(factor, relation)) in moves.iter().enumerate() {
        let own = changes.len();
        match relation.from(state[factor.index()]) {
            [only] => changes.extend((!only.is_loop()).then_some((factor, only.target))),
            several => {
                goes_on = Some(several.iter().all(|t| {
                    changes.truncate(own);
                    changes.extend((!t.is_loop()).then_some((factor, t.target)));
                    branch(&moves[index + 1..], state, changes, visit)
                }));
                break;
            }
        }
    }
    let goes_on = goes_on.unwrap_or_else(|| visit(changes));
    changes.truncate(before);
    goes_on
}
