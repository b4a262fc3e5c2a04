//! The order in which the labels of a step are applied.

use crate::task::{Fact, Label, Lists, Task};

/// All labels by ascending `layer`. Within a layer a label comes after those it would disable, as far as
/// cycles allow (Rintanen, Heljanko and Niemelä, AIJ 2006).
pub(crate) fn label_order(task: &Task, layer: impl Fn(Label) -> u32) -> Vec<Label> {
    let mut labels: Vec<Label> = task.labels().collect();
    labels.sort_by_key(|&label| layer(label));
    let readings = labels.iter().flat_map(|&label| {
        let conditions =
            task.relations(label).filter(|(factor, relation)| relation.sources().len() < task.factor(*factor).size);
        conditions.flat_map(move |(factor, relation)| {
            relation
                .sources()
                .iter()
                .take(STATES_CONSIDERED)
                .map(move |&source| (task.fact(factor, source).index(), label))
        })
    });
    let readers = Lists::new(task.fact_count(), readings);
    // Each reader of a fact is looked at once, which keeps the search linear.
    let mut next_reader = vec![0; task.fact_count()];
    let mut seen = vec![false; task.label_count()];
    let mut order = Vec::with_capacity(labels.len());
    let mut stack = Vec::new();
    for &root in &labels {
        stack.push(Visit::Enter(root));
        while let Some(visit) = stack.pop() {
            match visit {
                Visit::Enter(label) if !std::mem::replace(&mut seen[label.index()], true) => {
                    stack.push(Visit::Leave(label));
                    for (factor, relation) in task.relations(label) {
                        stack.extend(
                            relation
                                .non_loops()
                                .take(STATES_CONSIDERED)
                                .map(|t| Visit::Readers(task.fact(factor, t.source))),
                        );
                    }
                }
                Visit::Enter(_) => {}
                Visit::Leave(label) => order.push(label),
                Visit::Readers(fact) => {
                    if let Some(&reader) = readers[fact.index()]
                        .get(next_reader[fact.index()])
                        .filter(|&&reader| layer(reader) <= layer(root))
                    {
                        next_reader[fact.index()] += 1;
                        stack.extend([visit, Visit::Enter(reader)]);
                    }
                }
            }
        }
    }
    order
}

/// Any order is correct, so large relations are sampled.
const STATES_CONSIDERED: usize = 8;

#[derive(Clone, Copy)]
enum Visit {
    Enter(Label),
    Readers(Fact),
    Leave(Label),
}
