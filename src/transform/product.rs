//! The synchronised product of two factors.

use crate::task::{Factor, Group, Label, Relation, State, Transition};
use rustc_hash::FxHashMap;

/// The labels relevant in either factor, by their groups in both.
pub(super) fn joint_groups(a: &Factor, b: &Factor) -> FxHashMap<[Option<usize>; 2], Vec<Label>> {
    let mut of_label: FxHashMap<Label, [Option<usize>; 2]> = FxHashMap::default();
    for (side, factor) in [a, b].into_iter().enumerate() {
        for (index, group) in factor.groups.iter().enumerate() {
            group.labels.iter().for_each(|&label| of_label.entry(label).or_default()[side] = Some(index));
        }
    }
    let mut joint: FxHashMap<_, Vec<Label>> = FxHashMap::default();
    of_label.into_iter().for_each(|(label, groups)| joint.entry(groups).or_default().push(label));
    joint
}

pub(super) fn product(a: &Factor, b: &Factor) -> Factor {
    let pair = |left: State, right: State| State::new(left.index() * b.size + right.index());
    let goals = a.goals.iter().flat_map(|&left| b.goals.iter().map(move |&right| pair(left, right)));
    let identities = [Relation::identity(a.size), Relation::identity(b.size)];
    let groups = joint_groups(a, b).into_iter().map(|([in_a, in_b], labels)| {
        let left = in_a.map_or(&identities[0], |group| &a.groups[group].relation);
        let right = in_b.map_or(&identities[1], |group| &b.groups[group].relation);
        let transitions = left.iter().flat_map(|l| {
            right.iter().map(move |r| Transition::new(pair(l.source, r.source), pair(l.target, r.target)))
        });
        Group { labels, relation: transitions.collect() }
    });
    Factor::new(format!("{}*{}", a.name, b.name).into(), a.size * b.size, pair(a.init, b.init), goals)
        .with_groups(groups)
}
