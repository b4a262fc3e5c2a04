//! Merging: two factors become their synchronised product.

use super::product::product;
use super::workspace::{Rule, Workspace};
use super::{dfp, miasm};
use crate::run::{MergeStrategy, Result, Settings};
use crate::task::{Factor, FactorId, Lists, sorted_set};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

/// Merges the best pair again and again, and applies `rules` to each product. Tells whether it merged any.
/// Only factors that share a label are paired: the product of any others has nothing to prune or shrink.
pub(super) fn merge_all(workspace: &mut Workspace, settings: &Settings, rules: &[Rule]) -> Result<bool> {
    let score: fn(&Factor, &Factor) -> u64 = match settings.merge_strategy {
        MergeStrategy::Dfp => dfp::score,
        MergeStrategy::Miasm => miasm::score,
    };
    let mut neighbours = neighbours(workspace)?;
    // A pair is stale once either factor has been part of a later merge.
    let mut merged_at: FxHashMap<FactorId, usize> = FxHashMap::default();
    let mut merges = 0;
    let mut queue = BinaryHeap::new();
    let mut unscored: Vec<_> = neighbours
        .iter()
        .flat_map(|(&a, others)| others.iter().filter(move |&&b| a < b).map(move |&b| (a, b)))
        .collect();
    while workspace.proof.is_none() {
        for (a, b) in unscored.drain(..) {
            workspace.monitor.check()?;
            if workspace.can_change(a)
                && workspace.can_change(b)
                && workspace.size_of(a) * workspace.size_of(b) <= settings.max_factor_size.0
            {
                queue.push(Reverse((score(&workspace.factor(a), &workspace.factor(b)), a, b, merges)));
            }
        }
        let Some(Reverse((_, a, b, scored_at))) = queue.pop() else { break };
        if [a, b].iter().any(|id| merged_at.get(id).is_some_and(|&at| at > scored_at)) {
            continue;
        }
        merge(workspace, a, b);
        merges += 1;
        merged_at.extend([(a, merges), (b, merges)]);
        rules.iter().try_for_each(|&rule| workspace.apply(rule, a))?;
        let joint = sorted_set(
            [a, b].iter().flat_map(|id| neighbours.remove(id).unwrap_or_default()).filter(|&id| id != a && id != b),
        );
        for &other in &joint {
            neighbours.entry(other).or_default().push(a);
            unscored.push((a.min(other), a.max(other)));
        }
        neighbours.insert(a, joint);
    }
    Ok(merges > 0)
}

/// The product takes the place of `a`.
pub(super) fn merge(workspace: &mut Workspace, a: FactorId, b: FactorId) {
    let product = product(&workspace.factor(a), &workspace.factor(b));
    workspace.closed_record().into_iter().for_each(|record| record.merge(a, b, product.size));
    workspace.replace(a, Some(product));
    workspace.replace(b, None);
}

/// For each factor, the factors with which it shares a relevant label.
fn neighbours(workspace: &mut Workspace) -> Result<BTreeMap<FactorId, Vec<FactorId>>> {
    let factors: Vec<_> = workspace.factor_ids().into_iter().map(|id| (id, workspace.factor(id))).collect();
    let entries = factors.iter().flat_map(|(id, factor)| factor.relevant().map(|(label, _)| (label.index(), *id)));
    let relevant_in = Lists::new(workspace.label_count(), entries);
    let of_factor = |(id, factor): &(FactorId, std::sync::Arc<Factor>)| {
        workspace.monitor.check()?;
        let others: rustc_hash::FxHashSet<FactorId> =
            factor.relevant().flat_map(|(label, _)| &relevant_in[label.index()]).copied().collect();
        Ok((*id, sorted_set(others)))
    };
    factors.iter().map(of_factor).collect()
}
