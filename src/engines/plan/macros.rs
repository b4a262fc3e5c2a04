//! Macros solve a permutation puzzle piece by piece. A macro is a sequence of labels that moves few pieces, ideally
//! three. With macros as further labels, a subplan of one or two steps places a piece and keeps the others in place, where the
//! puzzle's own labels would need a dozen steps.
//!
//! - Korf, "Macro-Operators: A Weak Method for Learning" (AIJ 1985).

use crate::encode::{Formula, Model, building_work};
use crate::engines::plan::subplans::{Context, Subplan, SubplanKind};
use crate::engines::{Engine, Problem, Progress, Slot};
use crate::run::{Result, StepKind, Work};
use crate::task::{Fact, FactorId, Label, State};
use crate::transform::Macros;

/// The labels and steps of the formulas that are tried for a subplan, in turn.
const FORMULAS: [(usize, usize); 3] = [(150, 1), (150, 2), (400, 2)];
const CONFLICTS: i32 = 1_000;
const MAX_STARTS: usize = 30;

pub(crate) struct MacroSearch<'a> {
    context: Context<'a>,
    macros: &'a Macros,
    state: Vec<State>,
    subplans: Vec<Model>,
    /// How many formulas have failed for the next subplan.
    failures: usize,
    starts: usize,
    spent: Work,
}

impl<'a> MacroSearch<'a> {
    /// Nothing if the task has no macros.
    pub fn new(problem: Problem<'a>, slot: Slot<'a>) -> Result<Option<Self>> {
        let Some((macros, analyses)) = problem.analyses.macros(problem.task, slot.monitor)? else { return Ok(None) };
        let context = Context::new(Problem::new(&macros.task, analyses, problem.settings), StepKind::Sequential, slot);
        let (state, spent) = (macros.task.initial_state(), 10 * context.graph.size() as Work);
        Ok(Some(Self { context, macros, state, subplans: Vec::new(), failures: 0, starts: 1, spent }))
    }

    /// Commutators are even permutations, so they never solve an odd state. One of the puzzle's own labels may change that.
    fn restart(&mut self) -> Result<Progress> {
        if self.starts == MAX_STARTS {
            return Ok(Progress::GaveUp);
        }
        self.context.detail(format_args!("restarting after {} subplans", self.subplans.len()));
        let task = self.context.problem.task;
        (self.state, self.subplans, self.failures, self.starts) =
            (task.initial_state(), Vec::new(), 0, self.starts + 1);
        let turn = Label::new(self.context.random.usize(..self.macros.own_label_count()));
        let here: Vec<Fact> = task.facts_of(&self.state).collect();
        let elsewhere: Vec<Fact> = Fact::all(task.fact_count()).filter(|fact| !here.contains(fact)).collect();
        self.try_subplan(&vec![false; task.factor_count()], &[turn], &elsewhere, 1)?;
        Ok(Progress::Running)
    }

    /// Of the labels that move an open piece, those that disturb the fewest placed ones, and then the shortest.
    fn least_disturbing_labels(&mut self, placed: &[bool], count: usize) -> Vec<Label> {
        let task = self.context.problem.task;
        self.spent += 10 * task.part_count() as Work;
        let rated = task.labels().filter_map(|label| {
            let moved = task
                .relations(label)
                .filter(|(id, relation)| !relation.contains(self.state[id.index()], self.state[id.index()]));
            let (disturbed, open): (Vec<_>, Vec<_>) = moved.partition(|(id, _)| placed[id.index()]);
            (!open.is_empty()).then(|| (disturbed.len(), self.macros.length(label), self.context.random.u32(..), label))
        });
        let mut rated: Vec<_> = rated.collect();
        rated.sort_unstable();
        rated.into_iter().take(count).map(|(.., label)| label).collect()
    }

    /// Adds a subplan to as many facts of the `subgoal` as the solver finds, if it finds one.
    fn try_subplan(&mut self, placed: &[bool], labels: &[Label], subgoal: &[Fact], horizon: usize) -> Result<bool> {
        let (context, monitor) = (&self.context, self.context.slot.monitor);
        let (subplan, encoding) = Subplan::encoded(context, &self.state, placed, labels, subgoal, SubplanKind::Narrow)?;
        let mut formula = Formula::for_brief_questions(&encoding, context.problem.settings, monitor)?;
        formula.fix_horizon(&encoding, horizon, None, monitor)?;
        let mut reached = Vec::new();
        let best = formula.gather(&encoding, &mut reached, subplan.subgoal().to_vec(), CONFLICTS, monitor)?;
        self.spent += building_work(&encoding, 1) + formula.spent();
        let Some(found) = best else { return Ok(false) };
        let found = subplan.reconstruct(context, found, &reached);
        context.problem.task.assign(&mut self.state, found.end.iter().copied());
        self.subplans.push(found);
        Ok(true)
    }

    fn plan(&self) -> Model {
        let found = Model::joined(self.subplans.iter());
        let labels = self.macros.expand(&found.labels);
        Model { horizon: labels.len(), labels, ..found }
    }
}

impl Engine for MacroSearch<'_> {
    fn advance(&mut self) -> Result<Progress> {
        let task = self.context.problem.task;
        let placed: Vec<bool> =
            task.factors().iter().zip(&self.state).map(|(factor, &state)| factor.is_goal(state)).collect();
        let open = FactorId::all(task.factor_count()).filter(|id| !placed[id.index()]);
        let subgoal: Vec<Fact> = open.flat_map(|id| task.goal_facts(id)).collect();
        if !placed.contains(&false) {
            return Ok(Progress::Found(self.plan()));
        }
        let Some(&(count, horizon)) = FORMULAS.get(self.failures) else { return self.restart() };
        let labels = self.least_disturbing_labels(&placed, count);
        self.failures = if self.try_subplan(&placed, &labels, &subgoal, horizon)? { 0 } else { self.failures + 1 };
        Ok(Progress::Running)
    }

    fn work(&self) -> Work {
        self.spent
    }
}
