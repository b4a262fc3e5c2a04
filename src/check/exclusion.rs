//! One pass of h²: what it leaves possible is closed under the labels, forward from the initial state or backward from the goals.

use super::possible::{EFFORTS, Effort, Facts, Possible, basic_relations};
use super::refusal::{require, require_basic_fact, require_count};
use crate::run::{Monitor, Result};
use crate::task::certificate::Exclusion;
use crate::task::{FactorId, Relation, Task, below};
use rustc_hash::FxHashMap;

/// The table has a bit for each pair.
const MAX_FACTS: usize = 1 << 14;

struct Pass<'a> {
    task: &'a Task,
    old: &'a Possible,
    new: &'a Possible,
}

/// A label's relations, in the direction of the pass.
type Relations = [(FactorId, Relation)];

pub(super) fn excluded(task: &Task, old: &Possible, exclusion: &Exclusion, monitor: &Monitor) -> Result<Possible> {
    let new = read(task, old, exclusion)?;
    let pass = Pass { task, old, new: &new };
    if exclusion.backward {
        let keeps_pairs = |goals: &Facts| goals.ones().all(|fact| pass.keeps(goals, fact));
        require(old.in_goals(task).iter().all(keeps_pairs), || "a goal may be excluded".into())?;
    } else {
        let start = &task.initial_state();
        require(new.admits(task, start) || !old.admits(task, start), || "the initial state is excluded".into())?;
    }
    let mut reversed: FxHashMap<*const Relation, Relation> = FxHashMap::default();
    for label in task.labels().filter(|label| !old.unused.contains(label.index())) {
        let directed = |(id, own): (FactorId, &Relation)| match exclusion.backward {
            true => (id, reversed.entry(own).or_insert_with(|| own.reversed()).clone()),
            false => (id, own.clone()),
        };
        let relations = Vec::from_iter(basic_relations(task, label).map(directed));
        monitor.spend(relations.iter().map(|(_, own)| own.len() * (1 + task.fact_count() / 64)).sum())?;
        let (is_unused, name) = (new.unused.contains(label.index()), task.label_name(label));
        let holds = |effort| match pass.sides(&relations, effort) {
            Some(sides) => !is_unused && pass.is_closed(&relations, &sides),
            None => true,
        };
        let fault = if is_unused { "may be used" } else { "may lead to an excluded pair" };
        require(EFFORTS.into_iter().any(holds), || format!("({name}) {fault}"))?;
    }
    Ok(new)
}

fn read(task: &Task, old: &Possible, Exclusion { facts, pairs, labels, .. }: &Exclusion) -> Result<Possible> {
    let (mut new, count) = (old.clone(), task.fact_count());
    require(count <= MAX_FACTS, || format!("pairs are only for tasks of up to {MAX_FACTS} facts"))?;
    require_count(pairs.len(), count, "lists of pairs")?;
    new.partners.resize(count, old.facts.clone());
    for (fact, runs) in pairs.iter().enumerate() {
        let mut end = 0;
        for &(passed, length) in runs {
            let start = end + passed as usize;
            end = start + length as usize;
            below(end, fact + 1, "a run that ends")?;
            new.partners[fact].remove_range(start..end);
            new.partners[start..end].iter_mut().for_each(|partners| partners.remove(fact));
        }
    }
    for derived in task.derived_facts() {
        require(old.facts.is_subset(&new.partners[derived.index()]), || "a pair has a derived fact".into())?;
    }
    for &fact in facts {
        require_basic_fact(task, fact)?;
        new.facts.remove(fact.index());
        new.partners[fact.index()].clear();
    }
    new.partners.iter_mut().for_each(|partners| partners.intersect_with(&new.facts));
    for label in labels {
        new.unused.grow_and_insert(below(label.index(), task.label_count(), "a label")?);
    }
    Ok(new)
}

impl Pass<'_> {
    /// What can hold before the label in a state that the pass admits, and after it in one that was admitted so far. Nothing if
    /// it leads from none of the first to one of the second.
    fn sides(&self, relations: &Relations, effort: Effort) -> Option<[Facts; 2]> {
        let Self { task, old, new } = *self;
        let before = new.under(task, relations.iter().map(|(id, own)| (*id, own.sources())), effort);
        let mut after = self.moved(&before, relations.iter());
        let narrowed = relations.iter().filter(|(id, own)| own.targets().len() < task.factor(*id).size);
        old.narrow(task, &mut after, narrowed.map(|(id, _)| *id), effort);
        relations.iter().all(|(id, _)| after.contains_any_in_range(task.fact_range(*id))).then_some([before, after])
    }

    fn moved<'r>(&self, before: &Facts, relations: impl Iterator<Item = &'r (FactorId, Relation)>) -> Facts {
        let (task, mut after) = (self.task, before.clone());
        for (id, own) in relations {
            after.remove_range(task.fact_range(*id));
            let possible = own.iter().filter(|t| before[task.fact(*id, t.source).index()]);
            possible.for_each(|t| after.insert(task.fact(*id, t.target).index()));
        }
        after
    }

    /// Only a pair with a fact that the label enters can be new.
    fn is_closed(&self, relations: &Relations, [before, after]: &[Facts; 2]) -> bool {
        let task = self.task;
        relations.iter().all(|(id, own)| {
            own.non_loops().all(|t| {
                let (source, target) = (task.fact(*id, t.source).index(), task.fact(*id, t.target).index());
                let by_this_transition = || {
                    let others = relations.iter().filter(|(other, _)| other != id);
                    let mut facts = self.moved(&(before & &self.new.partners[source]), others);
                    facts.intersect_with(after);
                    facts.remove_range(task.fact_range(*id));
                    facts.insert(target);
                    facts
                };
                !before[source]
                    || !after[target]
                    || self.keeps(after, target)
                    || self.keeps(&by_this_transition(), target)
            })
        })
    }

    /// Whether the pass excludes no pair of `fact` with one of the `others`.
    fn keeps(&self, others: &Facts, fact: usize) -> bool {
        let (old, new) = (self.old.partners.get(fact).unwrap_or(&self.old.facts), &self.new.partners[fact]);
        let words = others.as_slice().iter().zip(old.as_slice()).zip(new.as_slice());
        words.fold(0, |lost, ((other, old), new)| lost | other & old & !new) == 0
    }
}
