//! The labels of a window for which others are looked for.

use crate::task::{Label, Task};
use fastrand::Rng;

/// The ascending positions of about `count` labels that hang together. Each is the last before another of them, or the
/// first after it, to touch one of its factors.
pub(crate) fn focus(task: &Task, window: &[Label], count: usize, random: &mut Rng) -> Vec<usize> {
    const TRIES_PER_LABEL: usize = 6;
    if count >= window.len() {
        return (0..window.len()).collect();
    }
    // Of two labels the dearer has more to gain.
    let seeds = [random.usize(..window.len()), random.usize(..window.len())];
    let mut chosen = Vec::from_iter(seeds.into_iter().max_by_key(|&position| task.label_cost(window[position])));
    for _ in 0..TRIES_PER_LABEL * count {
        let from = chosen[random.usize(..chosen.len())];
        let parts = task.parts(window[from]);
        let Some(factor) = parts.get(random.usize(..parts.len().max(1))).map(|part| part.factor) else { break };
        let touches = |position: &usize| task.relation_in(window[*position], factor).is_some();
        let next =
            if random.usize(..2) == 0 { (0..from).rfind(touches) } else { (from + 1..window.len()).find(touches) };
        chosen.extend(next.filter(|position| !chosen.contains(position)));
        if chosen.len() == count {
            break;
        }
    }
    chosen.sort_unstable();
    chosen
}
