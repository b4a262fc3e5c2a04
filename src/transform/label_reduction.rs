//! Exact label reduction (Sievers, Wehrle and Helmert, AAAI 2014): labels that differ in one factor only
//! become one label with the transitions of all.
//!
//! Two labels differ in a factor only if their digests are equal once that factor's term is taken out.
//! So a factor costs as much as its relevant labels, and no other factor is looked at. A digest is a sum of
//! 128-bit XXH3 hashes. Taking those as random, the chance that two of 2²⁶ labels collide is below 2⁻⁷⁵.

use super::undo::Undo;
use super::workspace::{Workspace, term};
use crate::run::Result;
use crate::task::{Factor, FactorId, Group, Label, Relation};
use rustc_hash::FxHashMap;

/// A label with its group in the factor, or none where it is irrelevant.
type Member = (Label, Option<usize>);

pub(super) fn reduce(workspace: &mut Workspace, id: FactorId) -> Result<()> {
    let factor = workspace.factor(id);
    let classes = combinable(workspace, id, &factor);
    if classes.is_empty() {
        return Ok(());
    }
    let identity = std::cell::LazyCell::new(|| Relation::identity(factor.size));
    let relation = |group: Option<usize>| group.map_or_else(|| &*identity, |group| &factor.groups[group].relation);
    let mut unions: FxHashMap<Vec<Option<usize>>, Vec<Label>> = FxHashMap::default();
    for class in &classes {
        unions.entry(class.iter().map(|&(_, group)| group).collect()).or_default().push(class[0].0);
    }
    let mut groups = Vec::new();
    for (members, labels) in unions {
        groups.push(Group { labels, relation: members.iter().flat_map(|&group| relation(group).iter()).collect() });
        workspace.monitor.spend(groups[groups.len() - 1].relation.len())?;
    }

    let mut undo = Undo::new(factor.clone());
    for class in &classes {
        undo.add_choices(class[0].0, class.iter().map(|&(label, _)| (label, workspace.profile(label).cost)));
        class[1..].iter().for_each(|&(other, _)| workspace.absorb_label(class[0].0, other));
    }
    groups.extend(factor.groups.iter().map(|group| {
        Group {
            labels: group
                .labels
                .iter()
                .copied()
                .filter(|&label| workspace.profile(label).alive && !undo.has_choices(label))
                .collect(),
            relation: group.relation.clone(),
        }
    }));
    workspace.history.push(undo);
    workspace.replace(id, Some(factor.with_groups(groups)));
    Ok(())
}

/// The sets of two or more labels that are alike in all other factors.
fn combinable(workspace: &Workspace, id: FactorId, factor: &Factor) -> Vec<Vec<Member>> {
    let mut keyed: Vec<(u128, Member)> = Vec::new();
    for (index, group) in factor.groups.iter().enumerate() {
        let term = term(id, group);
        keyed.extend(
            group
                .labels
                .iter()
                .map(|&label| (workspace.profile(label).digest.wrapping_sub(term), (label, Some(index)))),
        );
    }
    keyed.sort_unstable();
    let classes = keyed.chunk_by(|a, b| a.0 == b.0).filter_map(|run| {
        let irrelevant_twin = workspace.label_with_digest(run[0].0).map(|label| (label, None));
        (run.len() > 1 || irrelevant_twin.is_some())
            .then(|| run.iter().map(|&(_, member)| member).chain(irrelevant_twin).collect())
    });
    classes.collect()
}
