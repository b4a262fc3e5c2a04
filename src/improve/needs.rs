//! What the rest of a plan needs of the state that it starts from.

use crate::task::{FactorId, Plan, State, Task, Transition};

/// For each factor, the states that will do; nothing if all do.
pub(crate) type Needs = Vec<Option<Vec<State>>>;

/// For the labels from `position` on, with the work. What a guard or a rule reads must stay as the plan has it.
pub(crate) fn needs_at(task: &Task, plan: &Plan, position: usize) -> (Needs, usize) {
    let goals = task.factors().iter().map(|factor| factor.restricts_goal().then(|| factor.goals.clone()));
    let (mut needs, mut work): (Needs, _) = (goals.collect(), task.factor_count());
    for (applied, &label) in plan.labels().iter().enumerate().skip(position).rev() {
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
