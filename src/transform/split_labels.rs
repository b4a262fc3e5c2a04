//! The opposite of label reduction: a label becomes one for each choice of its transitions.
//!
//! A lower bound divides each label's cost among its parts. Where one label stands for all drives of a truck, a part
//! that needs one of them would take the cost of all.

use crate::task::certificate::Inference;
use crate::task::{Factor, FactorId, Group, Label, Lists, Relation, Task};

/// Labels with the most choices stay whole, so that splitting adds no more parts than this.
const MOST_NEW_PARTS: usize = 2_000_000;
/// Each may become a relation of its own.
const MOST_TRANSITIONS: usize = 300_000;

/// A task with the same states, transitions and costs.
pub(crate) struct SplitLabels {
    pub task: Task,
    /// For each label, the one that it is a piece of.
    origins: Vec<Label>,
}

impl SplitLabels {
    /// Nothing if no label can be split, or the task is too large.
    pub fn new(task: &Task) -> Option<Self> {
        if task.size().transitions > MOST_TRANSITIONS {
            return None;
        }
        let pieces = Vec::from_iter(task.numbered_factors().map(|(id, _)| pieces_of_groups(task, id)));
        let piece_count = |factor: FactorId, group: usize| pieces[factor.index()][group].len();
        let counts = copy_counts(task, |label| {
            let counts = task.parts(label).iter().map(|part| piece_count(part.factor, part.group as usize));
            counts.fold(1, usize::saturating_mul)
        });
        let origins = Vec::from_iter(task.labels().flat_map(|label| std::iter::repeat_n(label, counts[label.index()])));
        if origins.len() == task.label_count() {
            return None;
        }
        let copies =
            Lists::new(task.label_count(), origins.iter().enumerate().map(|(new, old)| (old.index(), Label::new(new))));
        // A copy's position among those of its label is a number with one digit for each factor.
        let mut place_values = vec![1; task.label_count()];
        let mut split_factor = |(id, factor): (FactorId, &Factor)| {
            let mut groups = Vec::new();
            for (group, pieces) in factor.groups.iter().zip(&pieces[id.index()]) {
                let (mut whole, mut by_piece) = (Vec::new(), vec![Vec::new(); pieces.len()]);
                for label in &group.labels {
                    match &copies[label.index()] {
                        [only] => whole.push(*only),
                        several => {
                            let place_value = &mut place_values[label.index()];
                            for (position, &copy) in several.iter().enumerate() {
                                by_piece[position / *place_value % pieces.len()].push(copy);
                            }
                            *place_value *= pieces.len();
                        }
                    }
                }
                groups.push(Group { labels: whole, relation: group.relation.clone() });
                groups.extend(
                    by_piece.into_iter().zip(pieces.clone()).map(|(labels, relation)| Group { labels, relation }),
                );
            }
            factor.with_groups(groups)
        };
        let factors = task.numbered_factors().map(&mut split_factor).collect();
        let costs = origins.iter().map(|&label| task.label_cost(label)).collect();
        let logic = task.logic();
        let guards = logic
            .guards
            .iter()
            .flat_map(|(label, guards)| copies[label.index()].iter().map(|&copy| (copy, guards.clone())));
        let task =
            task.remade(&origins, costs, factors).with_logic(logic.axioms.definitions().to_vec(), guards.collect());
        Some(Self { task, origins })
    }

    pub fn as_inference(&self) -> Inference {
        Inference::Split(
            self.origins.chunk_by(Label::eq).filter(|copies| copies.len() > 1).map(|copies| copies[0]).collect(),
        )
    }

    /// Turns a plan of this task into one of the task before.
    pub fn reconstruct(&self, plan: &[Label]) -> Vec<Label> {
        plan.iter().map(|label| self.origins[label.index()]).collect()
    }
}

/// For each label its number of `choices`, or 1 if it stays whole. A label with guards does, since its groups are only
/// the unions of their cases.
fn copy_counts(task: &Task, choices: impl Fn(Label) -> usize) -> Vec<usize> {
    let plain = task.labels().filter(|&label| task.logic().guards_of(label).is_empty());
    let mut by_choices = Vec::from_iter(plain.map(|label| (choices(label), label)));
    by_choices.sort_unstable();
    let (mut counts, mut room) = (vec![1; task.label_count()], MOST_NEW_PARTS);
    for (count, label) in by_choices {
        if let Some(rest) = room.checked_sub((count - 1).saturating_mul(task.parts(label).len())) {
            (counts[label.index()], room) = (count, rest);
        }
    }
    counts
}

fn pieces_of_groups(task: &Task, id: FactorId) -> Vec<Vec<Relation>> {
    let factor = task.factor(id);
    factor.groups.iter().map(|group| pieces_of(&group.relation, factor.size)).collect()
}

/// One piece for each target that every state has, one for each other move, and one for all other loops.
fn pieces_of(relation: &Relation, size: usize) -> Vec<Relation> {
    if !relation.moves() {
        return vec![relation.clone()];
    }
    let mut by_target = relation.transitions().to_vec();
    by_target.sort_unstable_by_key(|t| t.target);
    let (mut pieces, mut loops) = (Vec::new(), Vec::new());
    for run in by_target.chunk_by(|a, b| a.target == b.target) {
        if run.len() == size {
            pieces.push(run.iter().copied().collect());
        } else {
            pieces.extend(run.iter().filter(|t| !t.is_loop()).map(|&t| Relation::from_iter([t])));
            loops.extend(run.iter().filter(|t| t.is_loop()));
        }
    }
    pieces.extend((!loops.is_empty()).then(|| loops.into_iter().collect()));
    pieces
}
