//! Hitting sets by branch and bound. A hitting set has an element of each of some sets.

use crate::run::{Monitor, Result};
use crate::task::{Bound, Cost};
use std::cmp::Reverse;

pub(crate) struct HittingSets<'a> {
    /// Of elements, which are positions among the `weights`.
    pub sets: &'a [Vec<usize>],
    pub weights: &'a [u64],
    /// A hitting set must not have all elements of one of these.
    pub avoided: &'a [Vec<usize>],
}

/// What a search for a light hitting set comes to.
pub(crate) struct Lightest {
    pub elements: Option<Vec<usize>>,
    /// Whether there is no lighter one; without `elements`, none below the bound.
    pub is_proved: bool,
}

impl HittingSets<'_> {
    /// Of those that weigh less than `bound`, as far as the `work` goes.
    pub fn lightest(&self, bound: Bound, work: u64, monitor: &Monitor) -> Result<Lightest> {
        self.search(bound, work, false, monitor)
    }

    /// A small one, if there is any. Of elements that hit equally many sets it prefers the first.
    pub fn any(&self, monitor: &Monitor) -> Result<Option<Vec<usize>>> {
        Ok(self.search(Bound::Infinite, u64::MAX, true, monitor)?.elements)
    }

    fn search(&self, bound: Bound, work: u64, takes_any: bool, monitor: &Monitor) -> Result<Lightest> {
        let choices = vec![Choice::Open; self.weights.len()];
        let mut search = Search { problem: self, monitor, choices, bound, best: None, takes_any, work_left: work };
        search.branch(&Vec::from_iter(self.sets.iter().map(Vec::as_slice)), 0)?;
        monitor.count_work(work - search.work_left);
        Ok(Lightest { elements: search.best, is_proved: search.work_left > 0 })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Choice {
    Open,
    Taken,
    LeftOut,
}

struct Search<'a> {
    problem: &'a HittingSets<'a>,
    monitor: &'a Monitor,
    /// By element.
    choices: Vec<Choice>,
    bound: Bound,
    best: Option<Vec<usize>>,
    takes_any: bool,
    work_left: u64,
}

impl Search<'_> {
    /// The elements that are taken have this `weight`, and leave some sets `unhit`.
    fn branch(&mut self, unhit: &[&[usize]], weight: u64) -> Result<()> {
        let HittingSets { weights, avoided, .. } = self.problem;
        let work = weights.len() + avoided.len() + unhit.iter().map(|set| set.len()).sum::<usize>();
        self.work_left = self.work_left.saturating_sub(work as u64);
        self.monitor.spend(work)?;
        let is_taken = |element: &usize| self.choices[*element] == Choice::Taken;
        if avoided.iter().any(|set| set.iter().all(is_taken))
            || self.least_for(unhit).is_none_or(|more| !self.bound.is_above(Cost(weight + more)))
        {
            return Ok(());
        }
        let Some(tightest) = unhit.iter().min_by_key(|set| self.open(set).count()) else {
            (self.bound, self.best) = (Bound::At(Cost(weight)), Some((0..weights.len()).filter(is_taken).collect()));
            return Ok(());
        };
        let mut hits = vec![0u64; weights.len()];
        unhit.iter().copied().flatten().for_each(|&element| hits[element] += 1);
        let mut elements = Vec::from_iter(self.open(tightest));
        elements.sort_by_key(|&element| (Reverse((hits[element] << 32) / weights[element]), element));
        for &element in &elements {
            self.choices[element] = Choice::Taken;
            let others = Vec::from_iter(unhit.iter().copied().filter(|set| !set.contains(&element)));
            self.branch(&others, weight + weights[element])?;
            self.choices[element] = Choice::LeftOut;
            if self.best.is_some() && self.takes_any || self.work_left == 0 {
                break;
            }
        }
        elements.iter().for_each(|&element| self.choices[element] = Choice::Open);
        Ok(())
    }

    fn open<'s>(&'s self, set: &'s [usize]) -> impl Iterator<Item = usize> {
        set.iter().copied().filter(|&element| self.choices[element] == Choice::Open)
    }

    /// A lower bound: each set in turn takes as much as it can from the weights of all its elements. Nothing if one cannot be hit.
    fn least_for(&self, unhit: &[&[usize]]) -> Option<u64> {
        let (mut left, mut sum) = (self.problem.weights.to_vec(), 0);
        for set in unhit {
            let least = self.open(set).map(|element| left[element]).min()?;
            self.open(set).for_each(|element| left[element] -= least);
            sum += least;
        }
        Some(sum)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::oracle_tests::model::check;
    use proptest::collection::{btree_set, vec};

    #[test]
    fn the_lightest_is_that_of_all_subsets() {
        let sets = |count| vec(btree_set(0..7usize, 0..4), count);
        check(0, 3000, (sets(0..7), sets(0..3), vec(1..6u64, 7)), |(sets, avoided, weights)| {
            let [sets, avoided] = [sets, avoided].map(|all| Vec::from_iter(all.into_iter().map(Vec::from_iter)));
            let is_allowed = |taken: &Vec<usize>| {
                let has = |element| taken.contains(element);
                sets.iter().all(|set| set.iter().any(has)) && !avoided.iter().any(|set| set.iter().all(has))
            };
            let weight = |taken: Vec<usize>| taken.iter().map(|&element| weights[element]).sum::<u64>();
            let subsets = (0..128).map(|bits| Vec::from_iter((0..7).filter(|element| bits >> element & 1 == 1)));
            let least = subsets.filter(is_allowed).map(weight).min();
            let (problem, monitor) =
                (HittingSets { sets: &sets, weights: &weights, avoided: &avoided }, Monitor::unattended());
            let lightest = problem.lightest(Bound::Infinite, u64::MAX, &monitor).unwrap();
            assert!(lightest.is_proved);
            assert_eq!(lightest.elements.filter(is_allowed).map(weight), least);
            assert_eq!(problem.any(&monitor).unwrap().filter(is_allowed).is_some(), least.is_some());
        });
    }
}
