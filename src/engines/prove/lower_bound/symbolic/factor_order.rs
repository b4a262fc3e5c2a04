//! An order of the factors in which those that depend on each other lie close together, which keeps BDDs small
//! (Kissmann and Edelkamp, "Improving Cost-Optimal Domain-Independent Symbolic Planning", AAAI 2011).

use crate::engines::prove::lower_bound::method::Meter;
use crate::run::Result;
use crate::task::{FactorId, Task};
use fastrand::Rng;
use fixedbitset::FixedBitSet;

const TRIES: usize = 10;
const SWAPS_PER_FACTOR: usize = 500;
const MOST_SWAPS: usize = 50_000;

/// The factors that are not derived.
pub(super) fn factor_order(task: &Task, meter: &mut Meter) -> Result<Vec<FactorId>> {
    let (links, mut random) = (links(task, meter)?, Rng::with_seed(1));
    let mut positions = Vec::from_iter(0..task.factor_count() as i64);
    let mut best = (i64::MAX, positions.clone());
    for _ in 0..TRIES {
        shorten_links(&links, &mut positions, &mut random, meter)?;
        let squares =
            |one: usize| links[one].ones().map(|other| (positions[one] - positions[other]).pow(2)).sum::<i64>();
        let length = (0..links.len()).map(squares).sum();
        if length < best.0 {
            best = (length, positions.clone());
        }
        random.shuffle(&mut positions);
    }
    let mut order = Vec::from_iter(task.basic_factors());
    order.sort_by_key(|id| best.1[id.index()]);
    Ok(order)
}

/// Two factors are linked if a label moves one and concerns the other, or a rule of one reads the other.
fn links(task: &Task, meter: &mut Meter) -> Result<Vec<FixedBitSet>> {
    let mut links = vec![FixedBitSet::with_capacity(task.factor_count()); task.factor_count()];
    let mut link = |one: FactorId, other: FactorId| {
        links[one.index()].set(other.index(), one != other);
        links[other.index()].set(one.index(), one != other);
    };
    for label in task.labels() {
        for (moved, _) in task.relations(label).filter(|(_, relation)| relation.moves()) {
            meter.spend(task.parts(label).len() / 2)?;
            task.parts(label).iter().for_each(|part| link(moved, part.factor));
        }
        for guard in task.logic().guards_of(label) {
            guard.conditions().for_each(|read| link(guard.factor, read.factor));
        }
    }
    for head in task.logic().axioms.definitions() {
        head.conditions().for_each(|read| link(head.factor, read.factor));
    }
    Ok(links)
}

/// Swaps random pairs where that lowers the sum of the links' squared lengths.
fn shorten_links(links: &[FixedBitSet], positions: &mut [i64], random: &mut Rng, meter: &mut Meter) -> Result<()> {
    let degrees = Vec::from_iter(links.iter().map(|own| own.count_ones(..) as i64));
    let mut sums = Vec::from_iter(links.iter().map(|own| own.ones().map(|other| positions[other]).sum::<i64>()));
    for _ in 0..MOST_SWAPS.min(SWAPS_PER_FACTOR * links.len()) {
        let (one, other) = (random.usize(..links.len()), random.usize(..links.len()));
        let (here, there) = (positions[one], positions[other]);
        let growth = |factor: usize, from: i64, to: i64| {
            degrees[factor] * (to * to - from * from) - 2 * (to - from) * sums[factor]
        };
        // A link between the two keeps its length.
        let own_link = if links[one][other] { 2 * (here - there).pow(2) } else { 0 };
        if growth(one, here, there) + growth(other, there, here) + own_link < 0 {
            positions.swap(one, other);
            links[one].ones().for_each(|linked| sums[linked] += there - here);
            links[other].ones().for_each(|linked| sums[linked] += here - there);
            meter.spend((degrees[one] + degrees[other]) as usize / 8)?;
        }
        meter.spend(1)?;
    }
    Ok(())
}
