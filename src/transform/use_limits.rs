//! A task in which some labels may be used only so often. Its plans are plans of the task before.

use crate::task::{Factor, Group, Label, State, Task, Transition};

/// Each limit is some labels, and how often they may be used in all. A further factor counts that.
pub(crate) fn with_use_limits<'a>(task: &Task, limits: impl Iterator<Item = (&'a [Label], u32)>) -> Task {
    let counter = |(labels, most): (&[Label], u32)| {
        let relation = (0..most).map(|used| Transition::new(State(used), State(used + 1))).collect();
        let size = most as usize + 1;
        Factor::new("uses".into(), size, State(0), State::all(size))
            .with_groups([Group { labels: labels.to_vec(), relation }])
    };
    let factors = task.factors().iter().cloned().chain(limits.map(counter));
    task.extended(task.costs().to_vec(), factors.collect())
}
