//! What each step of a plan reads and writes, in a .sas or FTS JSON task.

use super::validate::checked_plan;
use crate::run::{Monitor, Result};
use crate::task::course::{Course, CourseStep, Use};
use crate::task::{FactorId, Task};

/// The factors that a step moves are its agents.
pub(super) fn course(task: &Task, text: &str, file: &str, monitor: &Monitor) -> Result<Course> {
    let (plan, mut course) = (checked_plan(task, text, file, monitor)?, Course::default());
    Course::check_length(plan.labels().len())?;
    for (step, &label) in plan.labels().iter().enumerate() {
        monitor.spend(task.factor_count())?;
        let mut is_read = vec![false; task.factor_count()];
        let conditions = task.logic().guards_of(label).iter().flat_map(|guard| guard.conditions());
        conditions
            .map(|own| own.factor)
            .chain(task.parts(label).iter().map(|part| part.factor))
            .for_each(|id| is_read[id.index()] = true);
        task.logic().axioms.mark_dependencies(&mut is_read);
        let way = |id: FactorId| {
            if task.relation_in(label, id).is_some_and(|own| own.moves()) { Use::Writes } else { Use::Reads }
        };
        let used = FactorId::all(is_read.len()).filter(|id| is_read[id.index()]);
        let moved = used.clone().filter(|&id| way(id) == Use::Writes);
        let (action, agents) =
            (task.label_name(label).trim_end().into(), moved.map(|id| task.factor(id).name.to_string()).collect());
        course.steps.push(CourseStep { action, times: None, agents });
        course.events.push((step, used.map(|id| (id.index(), way(id))).collect()));
    }
    Ok(course)
}
