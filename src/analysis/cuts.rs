//! Landmark cuts for the initial state (Helmert and Domshlak, ICAPS 2009): sets of labels of which every plan has one.
//!
//! The relaxation has atoms for the facts, for each group that its condition is met and that one of its labels was
//! applied, and for each goal. Only the rules of labels cost anything. Derived factors have both their states.

use crate::task::{FactorId, Lists, Task};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// An atom that holds from the start, and the one for the whole goal.
const START: u32 = 0;
const GOAL: u32 = 1;

pub(crate) struct Cuts {
    /// By rule.
    needs: Vec<Vec<u32>>,
    gives: Vec<Vec<u32>>,
    costs: Vec<u32>,
    /// By atom.
    readers: Lists<u32>,
    givers: Lists<u32>,
    atom_count: usize,
    /// What one cut costs.
    pub size: usize,
}

fn by_atom(atom_count: usize, lists: &[Vec<u32>]) -> Lists<u32> {
    Lists::new(
        atom_count,
        lists.iter().zip(0..).flat_map(|(atoms, rule)| atoms.iter().map(move |&atom| (atom as usize, rule))),
    )
}

impl Cuts {
    pub fn new(task: &Task) -> Self {
        let atom = |factor: FactorId, state| 2 + task.fact(factor, state).0;
        let (mut atom_count, mut goals) = (2 + task.fact_count() as u32, vec![START]);
        let (mut needs, mut gives) = (vec![vec![START]; task.label_count()], vec![Vec::new(); task.label_count()]);
        let mut free_rules: Vec<(Vec<u32>, u32)> = Vec::new();
        for id in task.basic_factors() {
            let factor = task.factor(id);
            free_rules.push((vec![START], atom(id, factor.init)));
            for group in &factor.groups {
                let (is_met, was_applied, relation) = (atom_count, atom_count + 1, &group.relation);
                atom_count += 2;
                free_rules.extend(relation.sources().iter().map(|&source| (vec![atom(id, source)], is_met)));
                if relation.is_rectangular() && relation.moves() {
                    free_rules.extend(relation.targets().iter().map(|&target| (vec![was_applied], atom(id, target))));
                } else {
                    free_rules.extend(
                        relation.non_loops().map(|t| (vec![was_applied, atom(id, t.source)], atom(id, t.target))),
                    );
                }
                for label in &group.labels {
                    needs[label.index()].push(is_met);
                    gives[label.index()].push(was_applied);
                }
            }
            free_rules.extend(factor.goals.iter().map(|&goal| (vec![atom(id, goal)], atom_count)));
            goals.push(atom_count);
            atom_count += 1;
        }
        for (atoms, given) in free_rules.into_iter().chain([(goals, GOAL)]) {
            needs.push(atoms);
            gives.push(vec![given]);
        }
        let (mut costs, atom_count) = (task.costs().to_vec(), atom_count as usize);
        costs.resize(needs.len(), 0);
        let (readers, givers) = (by_atom(atom_count, &needs), by_atom(atom_count, &gives));
        let size = 4 * (readers.total_len() + givers.total_len()) + 8 * atom_count;
        Self { needs, gives, costs, readers, givers, atom_count, size }
    }

    /// The cost of one more cut, which no earlier one has used. Nothing once there is none.
    pub fn next_cut(&mut self) -> Option<u32> {
        let hardest = self.hardest_needs()?;
        let (mut is_near_goal, mut pending) = (vec![false; self.atom_count], vec![GOAL]);
        while let Some(atom) = pending.pop() {
            if !std::mem::replace(&mut is_near_goal[atom as usize], true) {
                let free = self.givers[atom as usize].iter().filter(|&&rule| self.costs[rule as usize] == 0);
                pending.extend(free.filter_map(|&rule| hardest[rule as usize]));
            }
        }
        let (mut is_seen, mut cut) = (vec![false; self.atom_count], Vec::new());
        pending.push(START);
        while let Some(atom) = pending.pop() {
            if std::mem::replace(&mut is_seen[atom as usize], true) {
                continue;
            }
            for rule in self.readers[atom as usize]
                .iter()
                .map(|&rule| rule as usize)
                .filter(|&rule| hardest[rule] == Some(atom))
            {
                cut.extend(self.gives[rule].iter().any(|&given| is_near_goal[given as usize]).then_some(rule));
                pending.extend(self.gives[rule].iter().filter(|&&given| !is_near_goal[given as usize]));
            }
        }
        let cost = cut.iter().map(|&rule| self.costs[rule]).min()?;
        cut.iter().for_each(|&rule| self.costs[rule] -= cost);
        Some(cost)
    }

    /// For each rule the atom that it waits for longest in h^max. Nothing if the goal is free, or out of reach.
    fn hardest_needs(&self) -> Option<Vec<Option<u32>>> {
        let mut open: Vec<usize> = self.needs.iter().map(Vec::len).collect();
        let (mut hardest, mut distances) = (vec![None; open.len()], vec![u64::MAX; self.atom_count]);
        let mut queue = BinaryHeap::from([Reverse((0, START))]);
        distances[START as usize] = 0;
        while let Some(Reverse((distance, atom))) = queue.pop() {
            if distance > distances[atom as usize] {
                continue;
            }
            for rule in self.readers[atom as usize].iter().map(|&rule| rule as usize) {
                open[rule] -= 1;
                if open[rule] > 0 {
                    continue;
                }
                hardest[rule] = Some(atom);
                let after = distance + u64::from(self.costs[rule]);
                for &given in &self.gives[rule] {
                    if after < distances[given as usize] {
                        distances[given as usize] = after;
                        queue.push(Reverse((after, given)));
                    }
                }
            }
        }
        (1..u64::MAX).contains(&distances[GOAL as usize]).then_some(hardest)
    }
}
