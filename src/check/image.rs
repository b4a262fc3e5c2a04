//! The task in which states and labels are joined, and factors left out. Each plan has an image there, which costs no more. So
//! nothing needs a check but what is dropped.

use super::possible::Possible;
use super::pruning::pruned;
use super::refusal::{refuse_any, require, require_ascending, require_count, require_uncoupled};
use crate::run::{Monitor, Result};
use crate::task::certificate::Image;
use crate::task::{Condition, Cube, Definition, Factor, FactorId, Group, Guard, Label, Lists, Relation, State, Task};
use crate::task::{below, sorted_set};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

pub(super) fn image_of(task: &Task, possible: &Possible, image: &Image, monitor: &Monitor) -> Result<Task> {
    let live = pruned(task, possible, monitor)?;
    check_factors(task, &live, image)?;
    require_count(image.labels.len(), task.label_count(), "images of labels")?;
    let count = image.labels.iter().flatten().map(|label| label.index() + 1).max().unwrap_or(0);
    below(count, task.label_count() + 1, "a number of labels")?;
    let members = Lists::new(count, task.labels().filter_map(|old| Some((image.labels[old.index()]?.index(), old))));
    let (mut origins, mut costs) = (Vec::new(), Vec::new());
    for new in 0..count {
        let has_guards = members[new].iter().any(|&old| !task.logic().guards_of(old).is_empty());
        require(!members[new].is_empty(), || format!("no label has the image {new}"))?;
        require(members[new].len() == 1 || !has_guards, || format!("label {new} joins one that has guards"))?;
        origins.push(members[new][0]);
        costs.extend(members[new].iter().map(|&old| task.label_cost(old)).min());
    }
    let mut factors = Vec::new();
    for (id, states) in &image.factors {
        let factor = task.factor(*id);
        monitor.spend(factor.transition_count())?;
        let relations =
            Vec::from_iter(factor.groups.iter().map(|group| group.relation.mapped(|own| states[own.index()])));
        let moving = factor.groups.iter().zip(&relations).filter(|(_, relation)| relation.moves());
        for &label in moving.flat_map(|(group, _)| &group.labels) {
            let may_go = image.labels[label.index()].is_some() || live.unused[label.index()];
            require(may_go, || format!("({}) is dropped, but may be needed", task.label_name(label)))?;
        }
        factors.push(with_joined_labels(factor, states, &relations, image, &members));
    }
    let (definitions, guards) = logic_of(task, image);
    Ok(task.remade(&origins, costs, factors).with_logic(definitions, guards))
}

fn check_factors(task: &Task, live: &Possible, Image { factors, .. }: &Image) -> Result<()> {
    require_ascending(task, factors.iter().map(|(id, _)| *id))?;
    for id in FactorId::all(task.factor_count()).filter(|id| factors.binary_search_by_key(id, |own| own.0).is_err()) {
        require_uncoupled(task, id)?;
    }
    for (id, states) in factors {
        let factor = task.factor(*id);
        require_count(states.len(), factor.size, "images of states")?;
        let is_needed = |&state: &State| state == factor.init || live.facts[task.fact(*id, state).index()];
        let lost = factor.states().filter(is_needed).find(|state| states[state.index()].is_none());
        refuse_any(lost.map(|state| format!("factor {} may need its state {}, which is dropped", id.0, state.0)))?;
        let (kept, new) = (states.iter().flatten().copied(), sorted_set(states.iter().flatten().copied()));
        require(State::all(new.len()).eq(new.clone()), || format!("the images of factor {} have a gap", id.0))?;
        if !kept.eq(new) {
            require_uncoupled(task, *id)?;
        }
    }
    Ok(())
}

/// A label has the transitions of all its `members`. The `relations` are those of the groups, between the new `states`.
fn with_joined_labels(
    factor: &Factor,
    states: &[Option<State>],
    relations: &[Relation],
    image: &Image,
    members: &Lists<Label>,
) -> Factor {
    let entries =
        factor.groups.iter().enumerate().flat_map(|(group, own)| {
            own.labels.iter().filter_map(move |old| Some((image.labels[old.index()]?, group)))
        });
    let mut entries = Vec::from_iter(entries);
    entries.sort_unstable();
    // By the groups of their members, and whether one of those is in none.
    let mut labels: FxHashMap<(Vec<usize>, bool), Vec<Label>> = FxHashMap::default();
    for run in entries.chunk_by(|one, next| one.0 == next.0) {
        let key = (sorted_set(run.iter().map(|&(_, group)| group)), run.len() < members[run[0].0.index()].len());
        labels.entry(key).or_default().push(run[0].0);
    }
    let bare = factor.with_groups([]).mapped(states);
    let identity = Relation::identity(bare.size);
    bare.with_groups(labels.into_iter().map(|((groups, loops), labels)| {
        let all = groups.iter().map(|&group| &relations[group]).chain(loops.then_some(&identity));
        Group { labels, relation: all.flat_map(Relation::iter).collect() }
    }))
}

/// For an image that keeps each factor which they name, and keeps its states in their order.
fn logic_of(task: &Task, Image { factors, labels }: &Image) -> (Vec<Definition>, BTreeMap<Label, Vec<Guard>>) {
    let number = |id: FactorId| FactorId::new(factors.partition_point(|own| own.0 < id));
    let state = |id: FactorId, old: State| factors[number(id).index()].1[old.index()];
    let condition = |old: &Condition| {
        let new = Condition::new(number(old.factor), old.states.iter().filter_map(|&own| state(old.factor, own)));
        (!new.states.is_empty()).then_some(new)
    };
    let cube = |old: &Cube| old.iter().map(condition).collect();
    let definitions = task.logic().axioms.definitions().iter().map(|head| Definition {
        factor: number(head.factor),
        default: head.default,
        bodies: head.bodies.iter().filter_map(cube).collect(),
    });
    let guard = |old: &Guard| old.mapped(number(old.factor), cube, |own| own.mapped(|each| state(old.factor, each)));
    let guards = task.logic().guards.iter();
    let guards = guards.filter_map(|(old, own)| Some((labels[old.index()]?, own.iter().map(guard).collect())));
    (definitions.collect(), guards.collect())
}

/// The task without a factor that no axiom or guard names.
pub(super) fn without_factor(task: &Task, factors: Vec<Factor>, dropped: FactorId) -> Task {
    let kept = task.numbered_factors().filter(|(id, _)| *id != dropped);
    let image = Image {
        factors: kept.map(|(id, factor)| (id, factor.states().map(Some).collect())).collect(),
        labels: task.labels().map(Some).collect(),
    };
    let (definitions, guards) = logic_of(task, &image);
    task.remade(&Vec::from_iter(task.labels()), task.costs().to_vec(), factors).with_logic(definitions, guards)
}
