//! Search over the explicit product, with each kind of step written from its definition.
//! It shares no code with the crate under test.

use super::model::{Model, System};
use std::collections::{BTreeMap, BTreeSet};

pub type Product = Vec<usize>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Steps {
    /// Exactly one label.
    Strict,
    /// One label or none.
    Sequential,
    SelfLoop,
    Chains,
    Exists,
    Sweep,
}

impl System {
    fn has(&self, label: usize, source: usize, target: usize) -> bool {
        self.transitions[label].contains(&(source, target))
    }

    fn moves(&self, label: usize) -> bool {
        self.transitions[label].iter().any(|(source, target)| source != target)
    }

    fn after(&self, start: usize, labels: &[usize]) -> BTreeSet<usize> {
        labels.iter().fold([start].into(), |states: BTreeSet<usize>, &label| {
            self.transitions[label]
                .iter()
                .filter(|(source, _)| states.contains(source))
                .map(|&(_, target)| target)
                .collect()
        })
    }

    /// Where a step that selects `labels`, in this order, can go from `s`.
    fn targets(&self, steps: Steps, labels: &[usize], s: usize) -> BTreeSet<usize> {
        match steps {
            Steps::Strict | Steps::Sequential | Steps::Sweep => self.after(s, labels),
            _ => (0..self.states).filter(|&t| self.allows_at_once(steps, labels, s, t)).collect(),
        }
    }

    fn allows_at_once(&self, steps: Steps, labels: &[usize], s: usize, t: usize) -> bool {
        let (moving, others): (Vec<usize>, Vec<usize>) = labels.iter().partition(|&&label| self.moves(label));
        let shares_transition = moving.iter().all(|&label| self.has(label, s, t)) && (!moving.is_empty() || s == t);
        let loop_at = |labels: &[usize], state| labels.iter().all(|&label| self.has(label, state, state));
        let is_paper_step = shares_transition && loop_at(&others, s) && loop_at(&others, t);
        match steps {
            Steps::Strict | Steps::Sequential | Steps::Sweep => unreachable!("these apply one label after another"),
            Steps::SelfLoop => is_paper_step && moving.len() <= 1,
            Steps::Chains => is_paper_step && (moving.len() <= 1 || loop_at(&moving, t)),
            Steps::Exists => {
                let after_first_move =
                    labels.iter().position(|&label| self.moves(label)).map_or(&[][..], |first| &labels[first + 1..]);
                shares_transition && loop_at(&others, s) && loop_at(after_first_move, t)
            }
        }
    }
}

impl Model {
    pub fn init(&self) -> Product {
        self.systems.iter().map(|system| system.init).collect()
    }

    pub fn is_goal(&self, state: &Product) -> bool {
        self.systems.iter().zip(state).all(|(system, state)| system.goals.contains(state))
    }

    pub fn all_labels(&self) -> Vec<usize> {
        (0..self.costs.len()).collect()
    }

    /// Every step from `state`: its labels, as a subsequence of `order`, and where it ends.
    pub fn steps(&self, steps: Steps, order: &[usize], state: &Product) -> BTreeSet<(Vec<usize>, Product)> {
        let singles = order.iter().map(|&label| vec![label]);
        let selections: Vec<Vec<usize>> = match steps {
            Steps::Strict => singles.collect(),
            Steps::Sequential => singles.chain([vec![]]).collect(),
            _ => (0..1 << order.len())
                .map(|set| (0..order.len()).filter(|bit| set >> bit & 1 == 1).map(|bit| order[bit]).collect())
                .collect(),
        };
        let mut found = BTreeSet::new();
        for labels in selections {
            let mut ends = vec![vec![]];
            for (system, &s) in self.systems.iter().zip(state) {
                if ends.is_empty() {
                    break;
                }
                let targets = system.targets(steps, &labels, s);
                ends = ends
                    .iter()
                    .flat_map(|end: &Product| targets.iter().map(move |&t| [&end[..], &[t]].concat()))
                    .collect();
            }
            found.extend(ends.into_iter().map(|end| (labels.clone(), end)));
        }
        found
    }

    /// For each horizon up to `longest`, whether exactly that many steps can reach a goal.
    pub fn solvable_at(&self, steps: Steps, order: &[usize], longest: usize) -> Vec<bool> {
        let mut layer = BTreeSet::from([self.init()]);
        let mut solvable = vec![self.is_goal(&self.init())];
        for _ in 0..longest {
            layer = layer.iter().flat_map(|state| self.steps(steps, order, state)).map(|(_, end)| end).collect();
            solvable.push(layer.iter().any(|state| self.is_goal(state)));
        }
        solvable
    }

    /// The least `weight` with which each state is reached.
    pub fn distances(&self, steps: Steps, weight: impl Fn(&[usize]) -> u64) -> BTreeMap<Product, u64> {
        let (mut queue, mut settled) = (BTreeSet::from([(0, self.init())]), BTreeMap::new());
        while let Some((distance, state)) = queue.pop_first() {
            settled.entry(state).or_insert_with_key(|state| {
                let steps = self.steps(steps, &self.all_labels(), state);
                queue.extend(steps.into_iter().map(|(labels, end)| (distance + weight(&labels), end)));
                distance
            });
        }
        settled
    }

    fn least(&self, steps: Steps, weight: impl Fn(&[usize]) -> u64) -> Option<u64> {
        self.distances(steps, weight)
            .into_iter()
            .filter(|(state, _)| self.is_goal(state))
            .map(|(_, distance)| distance)
            .min()
    }

    pub fn least_makespan(&self, steps: Steps) -> Option<u64> {
        self.least(steps, |_| 1)
    }

    pub fn least_cost(&self) -> Option<u64> {
        self.least(Steps::Strict, |labels| self.costs[labels[0]])
    }

    pub fn is_plan(&self, labels: &[usize]) -> bool {
        self.systems.iter().all(|system| !system.after(system.init, labels).is_disjoint(&system.goals))
    }

    /// Whether `state(factor, applied labels)` is a path for `labels` from the initial state to a goal.
    pub fn is_path(&self, labels: &[usize], state: impl Fn(usize, usize) -> usize) -> bool {
        self.systems.iter().enumerate().all(|(factor, system)| {
            state(factor, 0) == system.init
                && system.goals.contains(&state(factor, labels.len()))
                && labels
                    .iter()
                    .enumerate()
                    .all(|(at, &label)| system.has(label, state(factor, at), state(factor, at + 1)))
        })
    }
}
