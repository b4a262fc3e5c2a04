//! What the rest of a plan needs of the state that it starts from.

use crate::task::{FactorId, Label, Plan, State, Task, Transition};

/// For each factor, the states that will do; nothing if all do.
pub(crate) type Needs = Vec<Option<Vec<State>>>;

/// Going back over a very long plan for each window would take too long. So it starts at most this much work ahead.
const MAX_WORK: usize = 1_000_000;

/// What a plan needs after its last label.
pub(crate) fn goal_needs(task: &Task) -> Needs {
    task.factors().iter().map(|factor| factor.restricts_goal().then(|| factor.goals.clone())).collect()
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
            let need = &mut needs[factor.index()];
            let fits = |t: &Transition| need.as_ref().is_none_or(|all| all.binary_search(&t.target).is_ok());
            let sources = relation.rows().filter(|row| row.iter().any(fits)).map(|row| row[0].source);
            *need = Some(Vec::from_iter(sources)).filter(|all| all.len() < task.factor(factor).size);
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
