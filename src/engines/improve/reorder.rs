//! Another order of a plan's labels, in which those that depend on each other lie together (after Siddiqui and Haslum,
//! JAIR 2015).

use crate::task::{Label, Task};
use fastrand::Rng;

/// Two labels keep their order if one can move a factor that the other touches. Derived factors are overlooked, so with
/// axioms the result may be no plan.
pub(crate) fn reordered(task: &Task, plan: &[Label], random: &mut Rng) -> Vec<Label> {
    let (mut labels, is_backward) = (plan.to_vec(), random.usize(..2) == 0);
    if is_backward {
        labels.reverse();
    }
    let (mut followers, mut waiting) = (vec![Vec::new(); labels.len()], vec![0; labels.len()]);
    let mut last_movers = vec![None; task.factor_count()];
    let mut readers = vec![Vec::new(); task.factor_count()];
    for (position, &label) in labels.iter().enumerate() {
        let in_guards = task.logic().guards_of(label).iter().flat_map(|guard| guard.conditions());
        let touched = task.relations(label).map(|(factor, relation)| (factor, relation.moves()));
        for (factor, moves) in in_guards.map(|read| (read.factor, false)).chain(touched) {
            let (last_mover, readers) = (&mut last_movers[factor.index()], &mut readers[factor.index()]);
            let mut earlier = Vec::from_iter(*last_mover);
            if moves {
                earlier.append(readers);
                *last_mover = Some(position);
            } else {
                readers.push(position);
            }
            for other in earlier.into_iter().filter(|&other| other != position) {
                followers[other].push(position);
                waiting[position] += 1;
            }
        }
    }
    // A stack goes on with what the last label has just made possible.
    let mut ready = Vec::from_iter((0..labels.len()).filter(|&position| waiting[position] == 0));
    random.shuffle(&mut ready);
    let mut order = Vec::new();
    while let Some(position) = ready.pop() {
        order.push(labels[position]);
        random.shuffle(&mut followers[position]);
        for &follower in &followers[position] {
            waiting[follower] -= 1;
            ready.extend((waiting[follower] == 0).then_some(follower));
        }
    }
    if is_backward {
        order.reverse();
    }
    order
}
