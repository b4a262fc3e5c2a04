//! Plans, and the check of a label sequence against a task.

use super::schedule::{Schedule, TimedStep};
use super::{
    Cost, FactorId, Label, Lists, Lookahead, Numbers, Path, Relation, Simulator, State, Task, Variable, sorted_set,
};
use crate::run::{Error, MetricValue, Number, ProvedBy, Result};
use std::ffi::CStr;
use std::ops::Range;
use std::sync::Arc;

/// A label sequence that reaches the goal, and the states along it.
/// Only the check against a task makes one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Plan {
    labels: Vec<Label>,
    pub(crate) cost: Cost,
    value: MetricValue,
    /// For each factor and then each word of a number, its states as `(number of labels applied, state)`, one entry a change.
    paths: Vec<Vec<(usize, State)>>,
    factor_count: usize,
    /// In a timed task. A path that has none has the worst cost, and nobody outside gets to see it.
    pub(crate) schedule: Option<Arc<Schedule>>,
    /// Only the check against the user's own task tells them.
    pub(crate) violations: Vec<Violation>,
}

/// A preference of a PDDL task that a plan violates. It prints as its name, with the count if that is above 1.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Violation {
    /// As `is-violated` has it.
    pub name: String,
    /// The value of `is-violated`: one for each instance of a `forall`, and for each step whose precondition it is.
    pub count: u64,
}

impl std::fmt::Display for Violation {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.count == 1 { out.write_str(&self.name) } else { write!(out, "{} ({} times)", self.name, self.count) }
    }
}

/// A plan that was checked against its task.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// With `anytime` or `plans`, the cheapest found.
    pub plan: Plan,
    /// The steps of the formula that gave it; their sum, where several did.
    pub horizon: usize,
    /// Whether it is proved that no plan is cheaper. Except with `optimal`, an observer hears of a plan before any such proof.
    pub optimal: bool,
    /// Where the plan came from, before it was improved.
    pub found_by: FoundBy,
    /// How it was proved optimal, if it was.
    pub proved_by: Option<ProvedBy>,
    /// No plan costs less. Unless the plan is optimal, only `anytime` and `bound` raise this above 0. It is
    /// [`Self::best_possible`] rounded down to a whole number from 0, and 0 for a metric that is maximised.
    pub lower_bound: u64,
    /// No plan has a better value. Nothing if no such value is known.
    pub best_possible: Option<MetricValue>,
    /// The effort of the search so far. It is counted and not timed, so on one thread it is the same in every run.
    pub work: u64,
    /// With `from_plan`, how the plan differs from the given one.
    pub changes: Option<Changes>,
    /// With `plans`, whether it is proved that every other plan below `bound` has all the actions of one that was found. An observer hears of
    /// a plan before any such proof.
    pub no_more_plans: bool,
}

/// How many actions of a given plan another one has kept and dropped, and how many it has added. Their order does not count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Changes {
    /// In both plans.
    pub kept: usize,
    /// Only in the new plan.
    pub added: usize,
    /// Only in the given one.
    pub dropped: usize,
}

/// What has found a plan. It prints as its name in lower case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum FoundBy {
    /// A formula for the whole task.
    #[default]
    Horizons,
    /// A formula for one goal after another.
    Agenda,
    /// A best-first search whose edges are models of small formulas.
    Frontier,
    /// Formulas over sequences of a permutation puzzle's labels.
    Macros,
    /// No formula: the transformations left nothing to do, and undoing them gave the plan.
    Transformations,
    /// No formula: a prover went through the reachable states, and met a goal.
    Enumeration,
    /// No formula: a best-first search by novelty took the labels one by one.
    Width,
    /// Formulas for the task with unlimited resources, after which errands were moved until the real ones sufficed.
    Errands,
    /// One formula without time, for a task whose factors cannot go round a cycle.
    Flows,
    /// The option `from_plan`. Where that plan had to be repaired, the strategies have found what was added.
    Given,
    /// With `plans`: an earlier plan, in which the strategies have bridged an action that it had to do without.
    Repair,
    /// No formula: a local search has added and moved steps for the preferences, starting from another plan.
    Annealing,
}

impl FoundBy {
    pub(crate) fn name(self) -> &'static CStr {
        match self {
            Self::Horizons => c"horizons",
            Self::Agenda => c"agenda",
            Self::Frontier => c"frontier",
            Self::Width => c"width",
            Self::Errands => c"errands",
            Self::Flows => c"flows",
            Self::Given => c"given",
            Self::Repair => c"repair",
            Self::Annealing => c"annealing",
            Self::Macros => c"macros",
            Self::Transformations => c"transformations",
            Self::Enumeration => c"enumeration",
        }
    }
}

impl std::fmt::Display for FoundBy {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(&self.name().to_string_lossy())
    }
}

/// What a plan file comes to, if it is valid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Validation {
    /// The number of actions.
    pub length: usize,
    /// The sum of their costs. It is the `value`, rounded to a whole number from 0.
    pub cost: u64,
    /// By the task's metric.
    pub value: MetricValue,
    /// Of a timed plan, when its last action ends.
    pub makespan: Option<MetricValue>,
}

/// The same with what only a task with preferences has.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assessment {
    /// Its length and its value.
    pub validation: Validation,
    /// The preferences that it violates, in the order of the task's files.
    pub violations: Vec<Violation>,
}

impl Validation {
    pub(crate) fn new(length: usize, value: MetricValue) -> Self {
        Self { length, cost: value.rounded(), value, makespan: None }
    }
}

/// Why a label sequence is no plan.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Failure {
    /// The position of the label that fails; the sequence's length if the goal does.
    pub position: usize,
    pub factor: FactorId,
    /// Where the factor can be by then.
    pub states: Vec<State>,
}

pub(crate) type Checked = std::result::Result<Plan, Failure>;

/// Hears of work, and ends it at a limit.
pub(crate) type Spend<'a> = &'a dyn Fn(usize) -> Result<()>;

/// Why a factor was not followed to the end.
enum Stop {
    Fails(Failure),
    Limit(Error),
}

impl From<Error> for Stop {
    fn from(limit: Error) -> Self {
        Self::Limit(limit)
    }
}

type Followed<T> = std::result::Result<T, Stop>;

impl Plan {
    /// The labels, in order. In a timed task they are events of ftsat's own choice, and the plan is its [`Self::schedule`].
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// In a timed task, the actions in the order of their starts.
    pub fn schedule(&self) -> Option<&[TimedStep]> {
        self.schedule.as_ref().map(|schedule| &schedule.steps[..])
    }

    /// In a timed task, when the last action ends.
    pub fn makespan(&self) -> Option<MetricValue> {
        self.schedule.as_ref().map(|schedule| schedule.makespan)
    }

    /// The preferences that it violates, in the order of the task's files.
    pub fn violations(&self) -> &[Violation] {
        &self.violations
    }

    /// The number of actions.
    pub fn length(&self) -> usize {
        self.schedule().map_or(self.labels.len(), <[TimedStep]>::len)
    }

    /// The sum of the labels' costs. It is [`Self::value`], rounded to a whole number from 0.
    pub fn cost(&self) -> u64 {
        self.value.rounded()
    }

    /// By the task's metric, which in PDDL may have decimals, be negative or be maximised.
    pub fn value(&self) -> MetricValue {
        self.value
    }

    /// The state of `factor` after the first `applied` labels; for a derived variable, the value that its rules give
    /// there. Panics if the task has no such factor.
    pub fn state(&self, factor: FactorId, applied: usize) -> State {
        let path = &self.paths[factor.index()];
        path[path.partition_point(|&(since, _)| since <= applied) - 1].1
    }

    /// Those of the `positions` whose labels change `factor`.
    pub(crate) fn changes(&self, factor: FactorId, positions: Range<usize>) -> impl Iterator<Item = usize> {
        let path = &self.paths[factor.index()];
        let later = &path[path.partition_point(|&(since, _)| since <= positions.start)..];
        later.iter().map(|&(since, _)| since - 1).take_while(move |&position| position < positions.end)
    }

    /// The state of the product after the first `applied` labels.
    pub(crate) fn states(&self, applied: usize) -> Vec<State> {
        FactorId::all(self.paths.len()).map(|factor| self.state(factor, applied)).collect()
    }

    /// The end of that state, which has the numbers.
    pub(crate) fn words(&self, applied: usize) -> Vec<State> {
        (self.factor_count..self.paths.len()).map(|word| self.state(FactorId::new(word), applied)).collect()
    }

    pub(crate) fn value_of(&self, numbers: &Numbers, variable: Variable, applied: usize) -> Number {
        let own = numbers.words_of(variable, self.paths.len());
        let mut words = vec![State(0); self.paths.len() - own.start];
        own.zip(&mut words).for_each(|(position, word)| *word = self.state(FactorId::new(position), applied));
        numbers.value(variable, &words)
    }

    pub(crate) fn factor_count(&self) -> usize {
        self.factor_count
    }
}

/// Where `relation` can lead from any of `states`.
pub(crate) fn successors(relation: &Relation, states: &[State]) -> Vec<State> {
    sorted_set(states.iter().flat_map(|&state| relation.from(state)).map(|t| t.target))
}

/// The factors in which a `state` differs from an `earlier` one, in ascending order, with their states.
pub(crate) fn differences(earlier: &[State], state: &[State]) -> Box<[(FactorId, State)]> {
    let factors = FactorId::all(state.len()).filter(|id| state[id.index()] != earlier[id.index()]);
    factors.map(|id| (id, state[id.index()])).collect()
}

/// A `state` of all factors, once some of them have had these `changes`.
pub(crate) fn state_after(state: &[State], changes: &[(FactorId, State)]) -> Vec<State> {
    let mut after = state.to_vec();
    changes.iter().for_each(|&(factor, new)| after[factor.index()] = new);
    after
}

impl Task {
    /// Checks a label sequence. Factors choose among their transitions independently,
    /// so the sequence is a plan exactly if each factor has a path for it. Only coupled factors are followed together.
    pub(crate) fn check(&self, labels: Vec<Label>) -> Checked {
        self.check_within(labels, &|_| Ok(())).expect("there is no limit")
    }

    /// The same within the limits. A sequence that is no plan may lead a factor through all its states in every step.
    pub(crate) fn check_within(&self, labels: Vec<Label>, spend: Spend) -> Result<Checked> {
        self.follow(labels, true, spend)
    }

    /// Unless it `needs_goals`, the result is a plan for those goals that the labels can reach.
    pub(crate) fn follow(&self, labels: Vec<Label>, needs_goals: bool, spend: Spend) -> Result<Checked> {
        let entries = labels.iter().enumerate().flat_map(|(position, &label)| {
            self.parts(label).iter().map(move |&part| (part.factor.index(), (position, part)))
        });
        let touches = Lists::new(self.factor_count(), entries);
        let mut paths = vec![Vec::new(); self.state_length()];
        let mut failures = Vec::new();
        let mut note = |followed: Followed<()>| {
            match followed {
                Ok(()) => {}
                Err(Stop::Fails(failure)) => failures.push(failure),
                Err(Stop::Limit(limit)) => return Err(limit),
            }
            Ok(())
        };
        note(self.follow_coupled(&labels, &mut paths, spend))?;
        for factor in FactorId::all(self.factor_count()).filter(|&factor| !self.logic().couples(factor)) {
            let steps: Vec<_> =
                touches[factor.index()].iter().map(|&(position, part)| (position, self.relation(part))).collect();
            let find = |looks_ahead| self.find_path(factor, &steps, looks_ahead, spend);
            let path = match find(true) {
                // Looking ahead may fail before the label that is at fault.
                Err(Stop::Fails(_)) => find(false),
                other => other,
            };
            note(path.map(|path| paths[factor.index()] = path))?;
        }
        let ends = self.numbered_factors().zip(&paths).filter_map(|(factor, path)| Some((factor, path.last()?.1)));
        let missed = ends.filter(|&((_, factor), end)| needs_goals && !factor.is_goal(end));
        failures.extend(missed.map(|((factor, _), end)| Failure { position: labels.len(), factor, states: vec![end] }));
        Ok(match failures.into_iter().min_by_key(|failure| failure.position) {
            Some(first) => Err(first),
            None => Ok(self.plan_along(labels, paths)),
        })
    }

    fn plan_along(&self, labels: Vec<Label>, paths: Vec<Vec<(usize, State)>>) -> Plan {
        let words = Vec::from_iter(paths[self.factor_count()..].iter().map(|path| path[path.len() - 1].1));
        let (cost, value) =
            (self.cost_of_ending_in(&words).unwrap_or_else(|| self.cost_of(&labels)), Default::default());
        let (factor_count, violations) = (self.factor_count(), Vec::new());
        let mut plan = Plan { labels, cost, value, paths, factor_count, schedule: None, violations };
        if let Some(timing) = self.timing() {
            plan.schedule = Schedule::new(self, timing, &plan.labels).map(Arc::new);
            plan.cost = plan.schedule.as_ref().map_or(Cost(u64::MAX), |schedule| schedule.cost);
        } else if self.preferences().is_some() {
            let mut path = Path::new(self);
            path.follow(&plan.labels);
            plan.cost = path.cost();
        }
        Plan { value: self.metric().value(plan.cost).unwrap_or_default(), ..plan }
    }

    /// Whether the plan has a schedule, or needs none.
    pub(crate) fn is_on_time(&self, plan: &Plan) -> bool {
        self.timing().is_none() || plan.schedule.is_some()
    }

    fn follow_coupled(&self, labels: &[Label], paths: &mut [Vec<(usize, State)>], spend: Spend) -> Followed<()> {
        if self.logic().is_empty() {
            return Ok(());
        }
        let coupled =
            FactorId::all(paths.len()).filter(|&id| id.index() >= self.factor_count() || self.logic().couples(id));
        let (mut state, mut simulator) = (self.initial_state(), Simulator::new(self));
        coupled.for_each(|factor| paths[factor.index()].push((0, state[factor.index()])));
        for (position, &label) in labels.iter().enumerate() {
            let applied = simulator.apply(label, &mut state, |factor| self.logic().couples(factor), &[]);
            let fails_in = |factor: FactorId| Failure { position, factor, states: vec![state[factor.index()]] };
            let changes = applied.map_err(fails_in).map_err(Stop::Fails)?;
            spend(16 * (1 + changes.len()))?;
            changes.iter().for_each(|(factor, _)| paths[factor.index()].push((position + 1, state[factor.index()])));
        }
        Ok(())
    }

    /// It ends in a goal if any does.
    fn find_path(
        &self,
        id: FactorId,
        steps: &[(usize, &Relation)],
        looks_ahead: bool,
        spend: Spend,
    ) -> Followed<Vec<(usize, State)>> {
        let factor = self.factor(id);
        let mut earlier = Vec::with_capacity(steps.len());
        let mut states = vec![factor.init];
        let relations = Vec::from_iter(steps.iter().map(|&(_, relation)| relation));
        let mut lookahead = Lookahead::new(factor, &relations);
        for (&(position, relation), taken) in steps.iter().zip(1..) {
            let mut next = successors(relation, &states);
            spend(states.len() + next.len())?;
            if looks_ahead {
                let is_near_enough = lookahead.after(taken, next.len());
                next.retain(|&state| is_near_enough(state));
            }
            if next.is_empty() {
                return Err(Stop::Fails(Failure { position, factor: id, states }));
            }
            earlier.push(std::mem::replace(&mut states, next));
        }
        let mut state = states.iter().copied().find(|&state| factor.is_goal(state)).unwrap_or(states[0]);
        let mut path = Vec::new();
        for (&(position, relation), before) in steps.iter().zip(&earlier).rev() {
            if before.binary_search(&state).is_err() || !relation.contains(state, state) {
                path.push((position + 1, state));
                state =
                    *before.iter().find(|&&source| relation.contains(source, state)).expect("reached from one of them");
            }
        }
        path.push((0, state));
        path.reverse();
        Ok(path)
    }
}

#[cfg(test)]
mod tests {
    use crate::run::{Error, ErrorKind};
    use crate::task::{State, TaskBuilder};

    #[test]
    fn a_limit_ends_the_check_of_a_sequence_that_leads_everywhere() {
        let mut builder = TaskBuilder::new();
        let scatter = builder.add_label("scatter", 1).unwrap();
        let place = builder.add_factor("place", 100, State(0), &[State(99)]).unwrap();
        let pairs = State::all(99).flat_map(|from| State::all(99).map(move |to| (from, to)));
        builder.add_group(place, &[scatter], &Vec::from_iter(pairs)).unwrap();
        let (task, spent) = (builder.build(), std::cell::Cell::new(0));
        let spend = |work| {
            spent.set(spent.get() + work);
            if spent.get() > 5000 { Err(Error::new(ErrorKind::OutOfTime, "")) } else { Ok(()) }
        };
        assert!(task.check_within(vec![scatter; 1000], &spend).is_err() && spent.get() < 6000);
    }
}
