//! A weight that no label raises, and a parity that none changes.

use super::possible::{EFFORTS, Effort, Facts, Possible, basic_relations};
use super::refusal::{require, require_basic_fact, require_count};
use crate::run::{Monitor, Result};
use crate::task::{Fact, FactorId, Label, Relation, Task};
use rustc_hash::FxHashSet;

/// No sum over the factors overflows.
const MAX_WEIGHT: u128 = 1 << 100;

/// From a fact to one of the same factor, or to itself.
type Change = (Fact, Fact);

/// For each of some `relations`, and then for each of the `staying` factors, the changes between admitted states. Nothing if one has none.
fn changes(
    task: &Task,
    possible: &Possible,
    relations: &[(FactorId, Relation)],
    staying: &[FactorId],
    effort: Effort,
) -> Option<Vec<Vec<Change>>> {
    let [before, after] = [Relation::sources, Relation::targets]
        .map(|side| possible.under(task, relations.iter().map(|(id, own)| (*id, side(own))), effort));
    let is_possible = |(from, to): &Change| before[from.index()] && after[to.index()];
    let moves = relations.iter().map(|(id, own)| {
        Vec::from_iter(own.iter().map(|t| (task.fact(*id, t.source), task.fact(*id, t.target))).filter(is_possible))
    });
    let stays = staying.iter().map(|&id| {
        Vec::from_iter(task.fact_range(id).map(|fact| (Fact::new(fact), Fact::new(fact))).filter(is_possible))
    });
    moves.chain(stays).map(|own| (!own.is_empty()).then_some(own)).collect()
}

fn relations_of(task: &Task, label: Label) -> Vec<(FactorId, Relation)> {
    basic_relations(task, label).map(|(id, own)| (id, own.clone())).collect()
}

/// For each basic factor, the change from its initial state to each of its `facts`.
fn from_the_start<'a>(task: &'a Task, facts: &'a Facts) -> impl Iterator<Item = Vec<Change>> {
    task.basic_factors().map(|id| {
        let start = task.fact(id, task.factor(id).init);
        task.fact_range(id).filter(|&fact| facts[fact]).map(|fact| (start, Fact::new(fact))).collect()
    })
}

pub(super) fn check_weights(task: &Task, possible: &Possible, weights: &[i128], monitor: &Monitor) -> Result<()> {
    require_count(weights.len(), task.fact_count(), "weights")?;
    require(weights.iter().all(|weight| weight.unsigned_abs() < MAX_WEIGHT), || "a weight has over 100 bits".into())?;
    let gain = |&(from, to): &Change| weights[to.index()] - weights[from.index()];
    let least_gain = |goals: Facts| from_the_start(task, &goals).filter_map(|own| own.iter().map(gain).min()).sum();
    let are_heavier = possible.in_goals(task).map(least_gain).is_none_or(|least: i128| least > 0);
    require(are_heavier, || "a goal may be no heavier than the initial state".into())?;
    task.labels().try_for_each(|label| {
        monitor.spend(task.fact_count())?;
        let most_gain = |all: Vec<Vec<Change>>| all.iter().filter_map(|own| own.iter().map(gain).max()).sum::<i128>();
        let relations = &relations_of(task, label);
        let holds = |effort| changes(task, possible, relations, &[], effort).is_none_or(|all| most_gain(all) <= 0);
        require(EFFORTS.into_iter().any(holds), || format!("({}) may add weight", task.label_name(label)))
    })
}

struct Parity<'a> {
    task: &'a Task,
    possible: &'a Possible,
    monitor: &'a Monitor,
    /// In both orders.
    pairs: FxHashSet<(Fact, Fact)>,
    /// Otherwise only single facts count, and a factor that stays makes no difference.
    has_pairs: bool,
}

pub(super) fn check_parity(task: &Task, possible: &Possible, pairs: &[(Fact, Fact)], monitor: &Monitor) -> Result<()> {
    pairs.iter().flat_map(|&(one, other)| [one, other]).try_for_each(|fact| require_basic_fact(task, fact))?;
    let has_pairs = pairs.iter().any(|(one, other)| one != other);
    let pairs = pairs.iter().flat_map(|&(one, other)| [(one, other), (other, one)]).collect();
    let parity = Parity { task, possible, monitor, pairs, has_pairs };
    let differ = |goals: Facts| parity.flips(&Vec::from_iter(from_the_start(task, &goals))) == Some(true);
    require(possible.in_goals(task).is_none_or(differ), || "a goal may have the parity of the initial state".into())?;
    task.labels().try_for_each(|label| {
        let relations = relations_of(task, label);
        let is_staying = |id: &FactorId| has_pairs && task.relation_in(label, *id).is_none();
        let is_kept = parity.is_kept_by(relations, &Vec::from_iter(task.basic_factors().filter(is_staying)))?;
        require(is_kept, || format!("({}) may change the parity", task.label_name(label)))
    })
}

impl Parity<'_> {
    /// If that is not seen at once, each transition of one factor is tried by itself, since it may rule out more.
    fn is_kept_by(&self, mut relations: Vec<(FactorId, Relation)>, staying: &[FactorId]) -> Result<bool> {
        self.monitor.spend(relations.len() * self.task.fact_count())?;
        let holds = |effort| {
            changes(self.task, self.possible, &relations, staying, effort)
                .is_none_or(|all| self.flips(&all) == Some(false))
        };
        if EFFORTS.into_iter().any(holds) {
            return Ok(true);
        }
        let Some(open) = relations.iter().position(|(_, own)| own.moves() && own.len() > 1) else { return Ok(false) };
        for transition in relations[open].1.clone().iter() {
            relations[open].1 = Relation::from_iter([transition]);
            if !self.is_kept_by(relations.clone(), staying)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether one change in each factor flips the parity. Nothing if that depends on which they are. Only pairs count, so it does not
    /// if other choices than the first in one factor, or in two, make no difference.
    fn flips(&self, changes: &[Vec<Change>]) -> Option<bool> {
        let flip = |one: Change, other: Change| {
            self.pairs.contains(&(one.0, other.0)) != self.pairs.contains(&(one.1, other.1))
        };
        let moves = Vec::from_iter(changes.iter().map(|own| own.iter().any(|(from, to)| from != to)));
        let moving = Vec::from_iter((0..changes.len()).filter(|&factor| self.has_pairs && moves[factor]));
        let mut total = false;
        for (factor, own) in changes.iter().enumerate() {
            // A pair of facts that both stay never flips.
            let others =
                if self.has_pairs && moves[factor] { Vec::from_iter(0..changes.len()) } else { moving.clone() };
            let others = others.into_iter().filter(|&other| other != factor);
            let with_the_first =
                |change| others.clone().fold(flip(change, change), |sum, other| sum ^ flip(change, changes[other][0]));
            let is_alike = |&change: &Change| {
                let differs_with = |other: Change| flip(change, other) ^ flip(own[0], other);
                let is_independent =
                    |other: &[Change]| other.iter().all(|&each| differs_with(each) == differs_with(other[0]));
                with_the_first(change) == with_the_first(own[0])
                    && others.clone().all(|other| is_independent(&changes[other]))
            };
            own[1..].iter().all(is_alike).then_some(())?;
            let earlier = others.clone().filter(|&other| other < factor);
            total ^= earlier.fold(flip(own[0], own[0]), |sum, other| sum ^ flip(own[0], changes[other][0]));
        }
        Some(total)
    }
}
