//! What the rest of a plan needs of the state that it starts from.

use crate::task::{FactorId, Label, Plan, Relation, State, Task, Transition};

/// For each factor, the states that will do; nothing if all do.
pub(crate) type Needs = Vec<Option<Vec<State>>>;

/// Going back over a very long plan for each window would take too long. So it starts at most this much work ahead.
const MAX_WORK: usize = 1_000_000;

/// What a plan needs after its last label.
pub(crate) fn goal_needs(task: &Task) -> Needs {
    task.factors().iter().map(|factor| factor.restricts_goal().then(|| factor.goals.clone())).collect()
}

pub(crate) fn are_met(needs: &Needs, state: &[State]) -> bool {
    needs.iter().zip(state).all(|(need, state)| need.as_ref().is_none_or(|states| states.contains(state)))
}

/// Drops the needs of the factors that `may_go`, unless they hold in `state`.
pub(crate) fn drop_unmet(needs: &mut Needs, state: &[State], may_go: impl Fn(FactorId) -> bool) {
    for (factor, need) in FactorId::all(needs.len()).zip(needs) {
        need.take_if(|states| may_go(factor) && !states.contains(&state[factor.index()]));
    }
}

/// Carries the need of one factor back over a label. If no transition meets it, only the label's own need is left.
fn regress(task: &Task, needs: &mut Needs, factor: FactorId, relation: &Relation) {
    let need = &mut needs[factor.index()];
    let fits = |t: &Transition| need.as_ref().is_none_or(|all| all.binary_search(&t.target).is_ok());
    let sources = Vec::from_iter(relation.rows().filter(|row| row.iter().any(fits)).map(|row| row[0].source));
    let sources = if sources.is_empty() { relation.sources().to_vec() } else { sources };
    *need = (sources.len() < task.factor(factor).size).then_some(sources);
}

/// For the `steps` of an old plan, which may fail, so this only guides a repair. A factor that no step concerns before the
/// next one that is gone is needed only where it already fits in `state`. Guards are overlooked, and derived factors count
/// for the first step alone.
pub(crate) fn needs_of_steps(task: &Task, steps: &[Vec<Label>], state: &[State]) -> Needs {
    let (mut needs, mut is_concerned) = (goal_needs(task), vec![false; task.factor_count()]);
    let next_gone = steps.iter().position(Vec::is_empty).unwrap_or(steps.len());
    for (position, labels) in steps.iter().enumerate().rev().filter(|(_, labels)| !labels.is_empty()) {
        for (factor, relation) in task.relations(labels[0]).filter(|&(id, _)| position == 0 || !task.is_derived(id)) {
            // Where the step's labels differ, the one that fits is taken.
            if labels.iter().any(|&other| task.relation_in(other, factor) != Some(relation)) {
                needs[factor.index()] = None;
            } else {
                regress(task, &mut needs, factor, relation);
                is_concerned[factor.index()] |= position < next_gone;
            }
        }
    }
    drop_unmet(&mut needs, state, |factor| !is_concerned[factor.index()]);
    needs
}

/// For the labels from `position` on, with the work. What a guard or a rule reads must stay as the plan has it.
pub(crate) fn needs_at(task: &Task, plan: &Plan, position: usize) -> (Needs, usize) {
    let end = position + affordable_labels(task, &plan.labels()[position..]);
    let (mut needs, mut work) = (plans_own_states(task, plan, end), task.factor_count() + plan.labels().len() - end);
    for (applied, &label) in plan.labels()[..end].iter().enumerate().skip(position).rev() {
        work += pin_what_rules_read(task, plan, applied + 1, &mut needs);
        let guards = task.logic().guards_of(label);
        let is_guarded = |factor: FactorId| guards.iter().any(|guard| guard.factor == factor);
        let mut relations = Vec::from_iter(task.relations(label).filter(|&(factor, _)| !is_guarded(factor)));
        let mut read = Vec::new();
        if !guards.is_empty() {
            let state = plan.states(applied);
            work += state.len();
            for guard in guards {
                relations.push((guard.factor, guard.relation_at(&state)));
                let size = task.factor(guard.factor).size;
                let mut cases = guard.cases.iter().map(|case| &case.relation).chain([&guard.otherwise]);
                if needs[guard.factor.index()].is_some() || cases.any(|each| each.sources().len() < size) {
                    read.extend(guard.conditions().map(|condition| condition.factor));
                }
            }
        }
        for (factor, relation) in relations {
            regress(task, &mut needs, factor, relation);
            work += 8 + relation.len();
        }
        read.into_iter().for_each(|factor| needs[factor.index()] = Some(vec![plan.state(factor, applied)]));
    }
    (needs, work)
}

fn affordable_labels(task: &Task, labels: &[Label]) -> usize {
    let for_logic = if task.logic().is_empty() { 0 } else { task.factor_count() };
    let mut work = 0;
    let is_affordable = |label: &&Label| {
        work += for_logic + task.relations(**label).map(|(_, relation)| 8 + relation.len()).sum::<usize>();
        work <= MAX_WORK
    };
    labels.iter().take_while(is_affordable).count()
}

/// The goals; and for each factor that the labels from `position` on may depend on, the state that the plan has there.
fn plans_own_states(task: &Task, plan: &Plan, position: usize) -> Needs {
    let mut needs = goal_needs(task);
    let rest = &plan.labels()[position..];
    let mut is_read = Vec::from_iter(FactorId::all(needs.len()).map(|id| !rest.is_empty() && task.logic().couples(id)));
    rest.iter().flat_map(|&label| task.parts(label)).for_each(|part| is_read[part.factor.index()] = true);
    for factor in FactorId::all(needs.len()).filter(|factor| is_read[factor.index()]) {
        needs[factor.index()] = (!task.is_derived(factor)).then(|| vec![plan.state(factor, position)]);
    }
    needs
}

/// A derived factor cannot be carried back over a label, so the factors that it follows from take its place.
fn pin_what_rules_read(task: &Task, plan: &Plan, applied: usize, needs: &mut Needs) -> usize {
    let axioms = &task.logic().axioms;
    if axioms.definitions().iter().all(|head| needs[head.factor.index()].is_none()) {
        return axioms.definitions().len();
    }
    let mut is_read = vec![false; task.factor_count()];
    axioms
        .definitions()
        .iter()
        .for_each(|head| is_read[head.factor.index()] = needs[head.factor.index()].take().is_some());
    axioms.mark_dependencies(&mut is_read);
    for factor in task.basic_factors().filter(|factor| is_read[factor.index()]) {
        needs[factor.index()] = Some(vec![plan.state(factor, applied)]);
    }
    4 * task.factor_count() + axioms.size()
}
