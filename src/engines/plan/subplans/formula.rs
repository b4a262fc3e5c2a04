//! The task of one subplan: some labels, from the state reached so far, to the subgoal with all protected goals.

use super::context::Context;
use crate::analysis::{Exploration, Mutexes};
use crate::encode::{Encoding, Model, Request};
use crate::engines::Problem;
use crate::engines::improve::eliminate_actions;
use crate::run::{Activity, Result};
use crate::task::{Fact, FactorId, Label, Selection, State, Subtask, Task};

#[derive(Clone, Copy)]
pub(in crate::engines::plan) enum SubplanKind<'a> {
    /// Of any length.
    Long,
    /// The same, through the facts up to a relaxed distance. That keeps a label with many transitions small.
    Within(&'a Exploration, u32),
    /// Short, so it gets only an allowance of each resource, and redundant clauses would cost more than they save.
    Narrow,
}

/// All facts here are the subtask's.
pub(in crate::engines::plan) struct Subplan {
    pub subtask: Subtask,
    mutexes: Option<Mutexes>,
    /// The first is the subgoal; the others were learned.
    final_clauses: Vec<Vec<Fact>>,
}

impl Subplan {
    /// The subplan and its formula.
    pub fn encoded(
        context: &Context,
        start: &[State],
        protected: &[bool],
        labels: &[Label],
        subgoal: &[Fact],
        kind: SubplanKind,
    ) -> Result<(Self, Encoding)> {
        let (Problem { mutexes, settings, .. }, monitor) = (context.problem, context.slot.monitor);
        monitor.timed(Activity::Encode, || {
            let is_brief = matches!(kind, SubplanKind::Narrow);
            let mut subplan = Self::new(context, start, protected, labels, subgoal, kind);
            subplan.mutexes = mutexes.filter(|_| !is_brief).map(|mutexes| mutexes.among(&subplan.subtask.facts));
            let request = Request {
                mutexes: subplan.mutexes.as_ref(),
                idle_label: true,
                final_clauses: &subplan.final_clauses,
                folds_units: true,
                is_brief,
                ..Request::plain(context.steps)
            };
            let encoding = Encoding::new(&subplan.subtask.task, request, settings, monitor)?;
            Ok((subplan, encoding))
        })
    }

    fn new(
        context: &Context,
        start: &[State],
        protected: &[bool],
        labels: &[Label],
        subgoal: &[Fact],
        kind: SubplanKind,
    ) -> Self {
        let Problem { task, mutexes, .. } = context.problem;
        let in_clauses = context.clauses().flatten().chain(subgoal).map(|&fact| task.locate(fact).0);
        let kept = FactorId::all(task.factor_count()).filter(|factor| protected[factor.index()]);
        let factors = task.factors_for(labels, kept.chain(in_clauses));
        let constants = || task.facts_of(start).filter(|&fact| factors.binary_search(&task.locate(fact).0).is_err());
        let fits_constants = mutexes.map(|mutexes| mutexes.compatible_with(constants()));
        let suits_the_kind = |fact: Fact| match kind {
            SubplanKind::Long => true,
            SubplanKind::Within(exploration, distance) => exploration.facts[fact.index()] <= distance,
            SubplanKind::Narrow => {
                !context.resources.iter().any(|resource| resource.exceeds_allowance(task, start, fact))
            }
        };
        let subtask = task.subtask(&Selection {
            start,
            labels,
            targets: &[],
            factors: &factors,
            allows: &|fact| suits_the_kind(fact) && fits_constants.as_ref().is_none_or(|fits| fits(fact)),
            goals: &|factor| protected[factor.index()].then(|| &task.factor(factor).goals[..]),
        });
        let is_open = |clause: &&[Fact]| !constants().any(|fact| clause.binary_search(&fact).is_ok());
        let clauses = std::iter::once(subgoal).chain(context.clauses().filter(is_open));
        let final_clauses =
            clauses.map(|clause| clause.iter().filter_map(|&fact| subtask.fact_of(fact)).collect()).collect();
        Self { mutexes: None, subtask, final_clauses }
    }

    pub fn subgoal(&self) -> &[Fact] {
        &self.final_clauses[0]
    }

    /// A model's plan in the labels and facts of the whole task. Of the `wanted` facts, it keeps those that it ends with.
    pub fn reconstruct(&self, context: &Context, found: Model, wanted: &[Fact]) -> Model {
        let may_shrink =
            context.problem.settings.improve_plan && context.levers().trim_subplans > 0 && found.labels.len() > 1;
        let trimmed = may_shrink
            .then(|| context.slot.monitor.timed(Activity::Trim, || self.trim(context, &found, wanted)))
            .flatten();
        let (labels, end) = trimmed.unwrap_or((found.labels, found.end));
        Model {
            labels: self.subtask.whole_labels(&labels),
            end: end.iter().map(|fact| self.subtask.facts[fact.index()]).collect(),
            ..found
        }
    }

    /// Drops the labels that the subgoal does not need, since they may use up what later subplans do.
    /// Nothing if the shorter subplan ends in a known dead end.
    fn trim(&self, context: &Context, found: &Model, wanted: &[Fact]) -> Option<(Vec<Label>, Vec<Fact>)> {
        let task = self.subtask.task.with_goals(found.end.iter().copied().filter(|fact| wanted.contains(fact)));
        let plan =
            task.check(eliminate_actions(&task, &task.check(found.labels.clone()).ok()?, context.slot.monitor)).ok()?;
        let state: Vec<_> =
            FactorId::all(task.factor_count()).map(|factor| plan.state(factor, plan.labels().len())).collect();
        let end: Vec<Fact> = task.facts_of(&state).collect();
        let is_alive =
            self.final_clauses.iter().all(|clause| clause.iter().any(|fact| end.binary_search(fact).is_ok()))
                && self.mutexes.as_ref().is_none_or(|mutexes| mutexes.allows(&task, &state));
        is_alive.then(|| (plan.labels().to_vec(), end))
    }
}

/// Facts that must have held on the way, as far as the `labels` alone tell.
pub(in crate::engines::plan) fn passed_facts(task: &Task, labels: &[Label]) -> impl Iterator<Item = Fact> {
    labels.iter().flat_map(move |&label| task.relations(label)).flat_map(move |(factor, relation)| {
        let sides = [relation.sources(), relation.targets()];
        sides.into_iter().filter(|side| side.len() == 1).map(move |side| task.fact(factor, side[0]))
    })
}
