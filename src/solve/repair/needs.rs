//! What the rest of an old plan needs. That plan may fail later on too, so this only guides a repair.

use crate::improve::{Needs, goal_needs};
use crate::task::{FactorId, Label, State, Task, Transition};

pub(super) fn hold(needs: &Needs, state: &[State]) -> bool {
    needs.iter().zip(state).all(|(need, state)| need.as_ref().is_none_or(|states| states.contains(state)))
}

/// For each factor, the states from which it can follow the `steps`, up to its next fault. A factor that no step concerns
/// before the next one that is gone is needed only where it already fits in `state`. Guards are overlooked, and
/// derived factors count for the first step alone.
pub(super) fn of_steps(task: &Task, steps: &[Vec<Label>], state: &[State]) -> Needs {
    let (mut needs, mut is_concerned) = (goal_needs(task), vec![false; task.factor_count()]);
    let next_gone = steps.iter().position(Vec::is_empty).unwrap_or(steps.len());
    for (position, label) in
        steps.iter().enumerate().rev().filter_map(|(position, labels)| Some((position, *labels.first()?)))
    {
        for (factor, relation) in task.relations(label).filter(|&(factor, _)| position == 0 || !task.is_derived(factor))
        {
            let need = &mut needs[factor.index()];
            // Where the step's labels differ, the one that fits is taken.
            if steps[position].iter().any(|&other| task.relation_in(other, factor) != Some(relation)) {
                *need = None;
                continue;
            }
            let fits = |t: &Transition| need.as_ref().is_none_or(|all| all.binary_search(&t.target).is_ok());
            let sources = Vec::from_iter(relation.rows().filter(|row| row.iter().any(fits)).map(|row| row[0].source));
            let sources = if sources.is_empty() { relation.sources().to_vec() } else { sources };
            *need = (sources.len() < task.factor(factor).size).then_some(sources);
            is_concerned[factor.index()] |= position < next_gone;
        }
    }
    drop_unmet(&mut needs, state, |factor| !is_concerned[factor.index()]);
    needs
}

/// Drops the needs of the factors that `may_go`, unless they hold in `state`.
pub(super) fn drop_unmet(needs: &mut Needs, state: &[State], may_go: impl Fn(FactorId) -> bool) {
    for (factor, need) in FactorId::all(needs.len()).zip(needs) {
        need.take_if(|states| may_go(factor) && !states.contains(&state[factor.index()]));
    }
}
