//! Which states of a factor are at least as good as which others (after Torralba and Hoffmann, IJCAI 2015).
//!
//! A state is as good as another if it is a goal where that one is, and can answer each of its transitions so that it
//! stays as good: with the same label, or by waiting if the label moves no other factor. Then a state of the product
//! that is as good in every factor is no further from a goal.

use crate::run::{Monitor, Result};
use crate::task::{Factor, FactorId, Label, State, Task};
use fixedbitset::FixedBitSet;

const MAX_STATES: usize = 2_000;
const BUDGET: usize = 100_000_000;

#[derive(Clone)]
pub(crate) struct Simulation {
    /// For each state, those that are at least as good.
    above: Vec<FixedBitSet>,
    /// For each state, how many are not.
    ranks: Vec<usize>,
}

impl Simulation {
    /// Nothing if each state is only as good as itself, or it costs too much. Also returns the work.
    pub fn of(task: &Task, id: FactorId, monitor: &Monitor) -> Result<(Option<Self>, usize)> {
        let factor = task.factor(id);
        if task.logic().couples(id) || factor.size > MAX_STATES {
            return Ok((None, 0));
        }
        let moves_no_other = |&label: &Label| {
            task.logic().guards_of(label).is_empty()
                && task.relations(label).all(|(other, relation)| other == id || !relation.moves())
        };
        let can_wait: Vec<bool> = factor.groups.iter().map(|group| group.labels.iter().all(moves_no_other)).collect();
        let mut above: Vec<FixedBitSet> = factor.states().map(|state| as_good_for_the_goal(factor, state)).collect();
        let count = |above: &[FixedBitSet]| above.iter().map(|set| set.count_ones(..)).sum::<usize>();
        let (mut answers, mut work, mut pairs) = (FixedBitSet::with_capacity(factor.size), 0, usize::MAX);
        for pass in 0.. {
            if std::mem::replace(&mut pairs, count(&above)) == pairs || pairs == factor.size {
                break;
            }
            for (group, &can_wait) in factor.groups.iter().zip(&can_wait) {
                let transitions = group.relation.transitions();
                work += transitions.len() * (transitions.len() + 8);
                monitor.spend(transitions.len().pow(2))?;
                if work > BUDGET {
                    return Ok((None, work.min(BUDGET) / 4));
                }
                // News spreads along a chain within one pass, whichever way its states are numbered.
                for index in 0..transitions.len() {
                    let t = transitions[if pass % 2 == 0 { index } else { transitions.len() - 1 - index }];
                    let good = &above[t.target.index()];
                    if can_wait {
                        answers.clone_from(good)
                    } else {
                        answers.clear()
                    }
                    transitions
                        .iter()
                        .filter(|u| good[u.target.index()])
                        .for_each(|u| answers.insert(u.source.index()));
                    above[t.source.index()].intersect_with(&answers);
                }
            }
        }
        let ranks = above.iter().map(|set| factor.size - set.count_ones(..)).collect();
        Ok(((pairs > factor.size).then_some(Self { above, ranks }), work / 4))
    }

    pub fn is_as_good(&self, state: State, other: State) -> bool {
        self.above[other.index()].contains(state.index())
    }

    /// For each state, those that are at least as good.
    pub fn as_lists(&self) -> Vec<Vec<State>> {
        self.above.iter().map(|own| own.ones().map(State::new).collect()).collect()
    }

    /// Greater for better states.
    pub fn rank(&self, state: State) -> usize {
        self.ranks[state.index()]
    }

    /// Whether most of its states can be compared, and they are more than a switch has.
    pub fn is_nearly_total(&self) -> bool {
        let size = self.ranks.len();
        let comparable = size * (size - 1) - self.ranks.iter().sum::<usize>();
        size > 3 && 4 * comparable >= size * (size - 1)
    }
}

fn as_good_for_the_goal(factor: &Factor, state: State) -> FixedBitSet {
    let mut set = FixedBitSet::with_capacity(factor.size);
    set.extend(factor.states().filter(|&other| factor.is_goal(other) || !factor.is_goal(state)).map(State::index));
    set
}
