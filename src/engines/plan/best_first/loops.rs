//! Where getting on uses up what has to be brought along, no relaxation shows the way. But mostly a short loop turns one stock into
//! another, and leaves all else as it was. A search among the labels of one factor finds it, and it is repeated for as long as it lasts.

use super::pursuit::Pursuit;
use crate::analysis::Rates;
use crate::task::{FactorId, Label, Simulator, State, Task, Variable, sorted_set};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// Of one search for a loop.
const MOST_STATES: usize = 3000;
/// What this many repeats would use up is left for others.
const SPARE_REPEATS: f64 = 2.0;
const MOST_REPEATS: f64 = 1000.0;

pub(super) struct Loops<'a> {
    task: &'a Task,
    rates: &'a Rates,
    /// For each factor that has some which change a stock, its labels.
    label_sets: Vec<Vec<Label>>,
    /// The positions in a state that a loop leaves as they are.
    kept: Vec<usize>,
}

struct Loop {
    /// The way there, and one round.
    approach: Vec<Label>,
    round: Vec<Label>,
    repeats: usize,
}

/// Each with its parent, and the label from there.
type Tree = IndexMap<Vec<State>, (usize, Label), FxBuildHasher>;

/// From the node back to the root.
fn ancestry(tree: &Tree, node: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(node), |&own| (own > 0).then(|| tree[own].0))
}

fn labels_between(tree: &Tree, ancestor: usize, node: usize) -> Vec<Label> {
    let mut labels = Vec::from_iter(ancestry(tree, node).take_while(|&own| own != ancestor).map(|own| tree[own].1));
    labels.reverse();
    labels
}

impl<'a> Loops<'a> {
    /// Nothing if the task is not of that kind.
    pub fn new(task: &'a Task, rates: &'a Rates) -> Option<Self> {
        let (numbers, is_a_stock) =
            (&rates.numbers, |variable: Variable| rates.stocks.binary_search(&variable).is_ok());
        let labels_of = |id: FactorId| sorted_set(task.factor(id).relevant().map(|(label, _)| label));
        let changes_a_stock = |&label: &Label| numbers.updates_of(label).any(|update| is_a_stock(update.variable));
        let label_sets =
            Vec::from_iter(task.basic_factors().map(labels_of).filter(|own| own.iter().any(changes_a_stock)));
        let others =
            numbers.are_compared().into_iter().zip(0..).filter(|&(is_compared, own)| is_compared && !is_a_stock(own));
        let words = others.flat_map(|(_, variable)| numbers.words_of(variable, task.state_length()));
        let kept = task.basic_factors().map(FactorId::index).chain(words).collect();
        (rates.stocks.len() > 1 && !label_sets.is_empty()).then_some(Self { task, rates, label_sets, kept })
    }

    /// Repeats one loop after another, while there is one that takes a stock higher than it has been.
    pub fn follow(&self, path: &mut Pursuit) {
        let (mut records, mut simulator) = (self.stocks_in(&path.state), Simulator::new(self.task));
        let first = path.random.usize(..self.label_sets.len());
        for labels in self.label_sets[first..].iter().chain(&self.label_sets[..first]) {
            while let Some(Loop { approach, round, repeats }) = self.best_loop(labels, &records, path, &mut simulator) {
                let mut all = approach.iter().chain(std::iter::repeat_n(&round, repeats).flatten());
                if !all.all(|&label| path.apply(label)) {
                    return;
                }
                records.iter_mut().zip(self.stocks_in(&path.state)).for_each(|(record, now)| *record = record.max(now));
            }
        }
    }

    fn stocks_in(&self, state: &[State]) -> Vec<f64> {
        self.rates.stocks.iter().map(|&stock| self.rates.numbers.approximate(stock, state)).collect()
    }

    /// The one that beats a record by most.
    fn best_loop(
        &self,
        labels: &[Label],
        records: &[f64],
        path: &mut Pursuit,
        simulator: &mut Simulator,
    ) -> Option<Loop> {
        let (mut tree, mut next) = (Tree::from_iter([(path.state.clone(), Default::default())]), 0);
        let mut best: Option<(f64, usize, usize, usize)> = None;
        while next < tree.len().min(MOST_STATES) && path.has_work_left() {
            let state = tree.get_index(next)?.0.clone();
            for start in ancestry(&tree, next).skip(1) {
                let before = tree.get_index(start)?.0;
                let is_a_loop = self.kept.iter().all(|&position| before[position] == state[position]);
                if let Some((gain, repeats)) = is_a_loop.then(|| self.gain_by(before, &state, records)).flatten()
                    && best.is_none_or(|(known, ..)| gain > known)
                {
                    best = Some((gain, start, next, repeats));
                }
                path.work += 2 + if is_a_loop { 4 * records.len() } else { 0 };
            }
            for &label in labels.iter().filter(|&&label| self.task.may_apply(label, &state)) {
                let mut after = state.clone();
                if simulator.apply(label, &mut after, |_| true, &[]).is_ok() {
                    tree.entry(after).or_insert((next, label));
                }
                path.work += 20 + state.len() / 4;
            }
            (path.work, next) = (path.work + labels.len(), next + 1);
        }
        let (_, start, end, repeats) = best?;
        Some(Loop { approach: labels_between(&tree, 0, start), round: labels_between(&tree, start, end), repeats })
    }

    /// Above a record, with the repeats for that. Nothing for a round that uses nothing up: a pursuit would find that.
    fn gain_by(&self, before: &[State], after: &[State], records: &[f64]) -> Option<(f64, usize)> {
        let both = Vec::from_iter(self.stocks_in(before).into_iter().zip(self.stocks_in(after)));
        let lasts = both.iter().filter(|(old, new)| new < old).map(|(old, new)| (old / (old - new)).floor());
        let repeats = (lasts.reduce(f64::min)? - SPARE_REPEATS).min(MOST_REPEATS);
        let gains = both.iter().zip(records).filter(|((old, new), _)| new > old);
        let gain = gains.map(|((old, new), record)| old + repeats * (new - old) - record).reduce(f64::max)?;
        (repeats > 1.0 && gain > 0.0).then_some((gain, repeats as usize))
    }
}
