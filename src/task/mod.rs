//! Factored transition systems, and their plans.

pub(crate) mod access;
mod action_names;
mod axioms;
mod builder;
pub(crate) mod certificate;
mod circuit;
mod components;
mod condition;
mod constraint;
mod cost;
pub(crate) mod course;
mod derivation;
mod describe;
mod digest;
mod dijkstra;
mod expression;
mod factor;
mod guard;
mod ids;
mod lists;
mod logic;
mod lookahead;
mod mentions;
mod metric;
mod named_goal;
mod named_plan;
mod numbers;
mod numeric;
mod open_arguments;
mod outcome;
mod packing;
mod partial_plan;
mod path;
mod pattern;
mod plan;
mod preferences;
mod reduction;
mod relation;
mod sas_builder;
mod schedule;
mod simulation;
mod slots;
mod subtask;
mod time_limits;
mod timeline;
pub(crate) mod timing;
mod trace;
mod tracker;

pub(crate) use crate::run::MAX_FACTOR_STATES;
pub(crate) use axioms::Definition;
pub use builder::TaskBuilder;
pub(crate) use builder::{MAX_COST, MAX_FACTORS, MAX_LABELS, MAX_TRANSITIONS, below};
pub(crate) use circuit::{Circuit, Shape, Signal};
pub(crate) use components::strong_components;
pub(crate) use condition::{Condition, Cube, all_hold, normalised};
pub(crate) use constraint::{Automaton, Constraint, HardConstraint, Memory, TimeLimit, TimedConstraint, VALUATIONS};
pub(crate) use cost::{Bound, Cost};
pub(crate) use derivation::Derivation;
pub(crate) use describe::atom_in;
pub(crate) use digest::{digest_pair, scramble};
pub(crate) use dijkstra::Dijkstra;
pub(crate) use expression::{Expression, Linear, Scalar, Variable};
pub(crate) use factor::{Factor, Group};
pub(crate) use guard::{Case, Guard};
pub(crate) use ids::{Change, Fact, GoalId};
pub use ids::{FactorId, Label, State};
pub(crate) use lists::Lists;
pub(crate) use logic::Logic;
pub(crate) use lookahead::Lookahead;
pub(crate) use metric::{Measure, Metric};
pub(crate) use named_goal::NamedGoal;
pub(crate) use named_plan::MAX_READINGS;
pub(crate) use numbers::{Comparison, FAILS, HOLDS, Numbers, Overflow, Update};
pub(crate) use open_arguments::{CounterMove, OPEN_ARGUMENT, OpenArguments};
pub(crate) use outcome::{Outcome, Proof, Scope, UserProof, found};
pub(crate) use packing::Packing;
pub use partial_plan::PartialPlan;
pub(crate) use path::Path;
pub(crate) use pattern::Pattern;
pub use plan::{Assessment, Changes, FoundBy, Plan, Solution, Validation, Violation};
pub(crate) use plan::{Checked, Failure, Spend, differences, state_after, successors};
pub(crate) use preferences::{Preferences, Stake, Toll, Wishes};
pub(crate) use reduction::{Keeps, Reduction};
pub(crate) use relation::{Relation, Transition, sorted_set};
pub use sas_builder::SasBuilder;
pub use schedule::TimedStep;
pub(crate) use simulation::Simulator;
pub(crate) use slots::least_common_multiple;
pub(crate) use subtask::{Selection, Subtask};
pub(crate) use timing::Timing;
pub(crate) use trace::MAX_APPLICABLE;
pub use trace::{Trace, TraceStep};

use crate::run::{OutOfReach, Size};
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

/// A factor in which a label is relevant, and the label's group there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Part {
    pub factor: FactorId,
    pub group: u32,
}

/// A planning task: transition systems that share their labels, perhaps with conditional effects, axioms, numbers, time and preferences.
/// A task that exists is valid, because its builder checked it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Task {
    /// The names of the task that the user gave, shared by every task made from it.
    names: Arc<[String]>,
    /// For each label, the label of the user's task whose name it carries.
    origins: Vec<Label>,
    costs: Vec<u32>,
    factors: Vec<Factor>,
    parts: Lists<Part>,
    first_facts: Vec<u32>,
    fact_factors: Vec<FactorId>,
    logic: Arc<Logic>,
    /// The values of the numeric variables at the start, as a state has them after its factors.
    initial_words: Vec<State>,
    metric: Arc<Metric>,
    timing: Option<Arc<Timing>>,
    preferences: Option<Arc<Preferences>>,
    unconstrained: Option<Arc<Unconstrained>>,
    /// The names and texts of the domain and the problem, where planning has to start from those again.
    files: Option<Arc<[(String, String); 2]>>,
    open_arguments: Option<Arc<OpenArguments>>,
    named_goals: Option<Arc<[NamedGoal]>>,
    lost_goal: Option<Arc<LostGoal>>,
}

/// What the translation knew of a goal that can never hold. It then gives a task of one factor in place of the user's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum LostGoal {
    /// One of the goals is, and the factor has its name.
    OutOfReach(Option<OutOfReach>),
    /// These `goals` contradict each other, or one itself. The `task` has a factor for each goal.
    Contradictory { task: Arc<Task>, goals: Vec<GoalId> },
    /// It is either of those, but the goals are soft. So the task is the user's after all.
    Soft,
}

/// What a task was before its hard constraints became part of its labels. An explanation starts from there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Unconstrained {
    pub task: Task,
    pub circuit: Circuit,
    pub constraints: Vec<HardConstraint>,
}

impl Task {
    fn new(names: Arc<[String]>, origins: Vec<Label>, costs: Vec<u32>, factors: Vec<Factor>) -> Self {
        let parts = factors.iter().enumerate().flat_map(|(index, factor)| {
            factor.groups.iter().zip(0..).flat_map(move |(members, group)| {
                members.labels.iter().map(move |label| (label.index(), Part { factor: FactorId::new(index), group }))
            })
        });
        let (mut first_facts, mut fact_factors) = (vec![0], Vec::new());
        for (index, factor) in factors.iter().enumerate() {
            fact_factors.resize(fact_factors.len() + factor.size, FactorId::new(index));
            first_facts.push(fact_factors.len() as u32);
        }
        Self {
            parts: Lists::new(costs.len(), parts),
            names,
            origins,
            costs,
            factors,
            first_facts,
            fact_factors,
            logic: Arc::default(),
            initial_words: Vec::new(),
            metric: Arc::default(),
            timing: None,
            preferences: None,
            unconstrained: None,
            files: None,
            open_arguments: None,
            named_goals: None,
            lost_goal: None,
        }
    }

    /// The same task with axioms and guards. Derived factors start in the states that follow from the others.
    /// Fails with a factor whose rules are not stratified.
    fn try_with_logic(
        mut self,
        definitions: Vec<Definition>,
        guards: BTreeMap<Label, Vec<Guard>>,
    ) -> Result<Self, FactorId> {
        self.logic = Arc::new(Logic::new(self.factor_count(), definitions, guards)?);
        self.derive_initial_state();
        Ok(self)
    }

    fn derive_initial_state(&mut self) {
        let mut state = self.initial_state();
        self.logic.evaluate(&mut state);
        self.factors.iter_mut().zip(state).for_each(|(factor, init)| factor.init = init);
    }

    /// For axioms and guards that come from another task's.
    pub(crate) fn with_logic(self, definitions: Vec<Definition>, guards: BTreeMap<Label, Vec<Guard>>) -> Self {
        self.try_with_logic(definitions, guards).expect("rules that were stratified stay so")
    }

    pub(crate) fn with_open_arguments(self, open_arguments: Option<OpenArguments>) -> Self {
        Self { open_arguments: open_arguments.map(Arc::new), ..self }
    }

    /// Together they must cover all factors that have a goal. With none, each of those is a goal by itself.
    pub(crate) fn with_named_goals(self, goals: Vec<NamedGoal>) -> Self {
        Self { named_goals: (!goals.is_empty()).then(|| goals.into()), ..self }
    }

    pub(crate) fn with_lost_goal(self, lost_goal: Option<LostGoal>) -> Self {
        Self { lost_goal: lost_goal.map(Arc::new), ..self }
    }

    pub(crate) fn with_timing(self, timing: Option<Timing>) -> Self {
        Self { timing: timing.map(Arc::new), ..self }
    }

    pub(crate) fn timing(&self) -> Option<&Timing> {
        self.timing.as_deref()
    }

    pub(crate) fn with_preferences(self, preferences: Option<Preferences>) -> Self {
        Self { preferences: preferences.filter(|own| own.has_weights() || !own.timed.is_empty()).map(Arc::new), ..self }
    }

    pub(crate) fn preferences(&self) -> Option<&Preferences> {
        self.preferences.as_deref()
    }

    /// Otherwise what a plan comes to follows from its labels' costs, or from its last state.
    pub(crate) fn has_times_or_preferences(&self) -> bool {
        self.timing.is_some() || self.preferences.is_some()
    }

    /// The same labels without either. A plan then costs what they do.
    pub(crate) fn bare(&self) -> Self {
        let metric = if self.has_numbers() || self.metric.is_a_sum() { self.metric.clone() } else { Arc::default() };
        Self { timing: None, preferences: None, metric, ..self.clone() }
    }

    pub(crate) fn with_unconstrained(self, unconstrained: Unconstrained) -> Self {
        Self { unconstrained: Some(unconstrained.into()), ..self }
    }

    pub(crate) fn unconstrained(&self) -> Option<&Unconstrained> {
        self.unconstrained.as_deref()
    }

    pub(crate) fn with_files(self, files: Option<Arc<[(String, String); 2]>>) -> Self {
        Self { files, ..self }
    }

    pub(crate) fn files(&self) -> Option<&[(String, String); 2]> {
        self.files.as_deref()
    }

    pub(crate) fn lost_goal(&self) -> Option<&LostGoal> {
        self.lost_goal.as_deref()
    }

    pub(crate) fn logic(&self) -> &Logic {
        &self.logic
    }

    pub(crate) fn is_derived(&self, factor: FactorId) -> bool {
        self.logic.axioms.definition(factor).is_some()
            || self.numbers().is_some_and(|numbers| numbers.position_of(factor).is_some())
    }

    /// The factors that labels move, as opposed to rules.
    pub(crate) fn basic_factors(&self) -> impl Iterator<Item = FactorId> + Clone {
        FactorId::all(self.factor_count()).filter(|&factor| !self.is_derived(factor))
    }

    /// Both facts of each derived factor.
    pub(crate) fn derived_facts(&self) -> impl Iterator<Item = Fact> + Clone {
        let comparisons = self.numbers().into_iter().flat_map(|numbers| &numbers.comparisons).map(|own| own.factor);
        let heads = self.logic.axioms.definitions().iter().map(|head| head.factor);
        heads.chain(comparisons).flat_map(|factor| self.fact_range(factor)).map(Fact::new)
    }

    /// A plain task whose label `i` has the name of `labels[i]` here. `factors` use the new numbers.
    pub(crate) fn remade(&self, labels: &[Label], costs: Vec<u32>, factors: Vec<Factor>) -> Self {
        Self::new(self.names.clone(), labels.iter().map(|label| self.origins[label.index()]).collect(), costs, factors)
    }

    /// The same logic, metric, timing and preferences with other `costs` and `factors`. Both start with this task's own. Further labels never
    /// show, so any name will do for them.
    pub(crate) fn extended(&self, costs: Vec<u32>, factors: Vec<Factor>) -> Self {
        let origins = self.origins.iter().copied().chain(std::iter::repeat(Label(0))).take(costs.len()).collect();
        let names = if self.names.is_empty() { [String::new()].into() } else { self.names.clone() };
        let Logic { axioms, guards, .. } = &*self.logic;
        self.with_numbers_of(
            Self::new(names, origins, costs, factors).with_logic(axioms.definitions().to_vec(), guards.clone()),
        )
    }

    /// The same labels with more `factors`, and other logic. Its goals keep their names.
    pub(crate) fn with_more_factors(
        &self,
        factors: Vec<Factor>,
        definitions: Vec<Definition>,
        guards: BTreeMap<Label, Vec<Guard>>,
    ) -> Self {
        let task = Self::new(self.names.clone(), self.origins.clone(), self.costs.clone(), factors)
            .with_logic(definitions, guards);
        let Self { files, named_goals, lost_goal, .. } = self.clone();
        Self { files, named_goals, lost_goal, ..self.with_numbers_of(task) }
    }

    /// Gives another task this one's numbers, metric, timing and preferences.
    fn with_numbers_of(&self, other: Self) -> Self {
        let (metric, timing, preferences) = (self.metric.clone(), self.timing.clone(), self.preferences.clone());
        let (task, numbers) = (Self { metric, timing, preferences, ..other }, &self.logic.numbers);
        numbers.iter().fold(task, |task, numbers| task.with_numbers(numbers.clone(), self.initial_words.clone()))
    }

    /// A plain task whose labels are free, and have no name.
    pub(crate) fn nameless(label_count: usize, factors: Vec<Factor>) -> Self {
        Self::new([String::new()].into(), vec![Label(0); label_count], vec![0; label_count], factors)
    }

    /// The number of labels.
    pub fn label_count(&self) -> usize {
        self.costs.len()
    }

    /// The number of factors.
    pub fn factor_count(&self) -> usize {
        self.factors.len()
    }

    /// The name of a label. Panics if the task has no such label.
    pub fn label_name(&self, label: Label) -> &str {
        &self.names[self.origins[label.index()].index()]
    }

    /// The cost of a label. Where a PDDL task has another metric than whole action costs, it is in units of ftsat's own, and only
    /// [`Plan::value`] tells what a plan comes to. Panics if the task has no such label.
    pub fn label_cost(&self, label: Label) -> u32 {
        self.costs[label.index()]
    }

    /// By their own costs. For a metric of the last state those are only estimates, and [`Self::cost_of_path`] is the truth.
    pub(crate) fn cost_of(&self, labels: &[Label]) -> Cost {
        labels.iter().map(|&label| Cost::from(self.label_cost(label))).sum()
    }

    /// Their sum becomes the metric.
    pub(crate) fn set_costs(&mut self, cost: impl Fn(u32) -> u32) {
        (self.metric, self.timing, self.preferences) = Default::default();
        self.costs.iter_mut().for_each(|old| *old = cost(*old));
    }

    pub(crate) fn with_costs(&self, cost: impl Fn(Label) -> u32) -> Self {
        let mut task = Self { costs: self.labels().map(cost).collect(), ..self.clone() };
        task.set_costs(|own| own);
        task
    }

    pub(crate) fn costs(&self) -> &[u32] {
        &self.costs
    }

    pub(crate) fn labels(&self) -> impl DoubleEndedIterator<Item = Label> + Clone + use<> {
        Label::all(self.label_count())
    }

    pub(crate) fn factors(&self) -> &[Factor] {
        &self.factors
    }

    pub(crate) fn factor(&self, id: FactorId) -> &Factor {
        &self.factors[id.index()]
    }

    pub(crate) fn numbered_factors(&self) -> impl Iterator<Item = (FactorId, &Factor)> + Clone {
        FactorId::all(self.factors.len()).zip(&self.factors)
    }

    /// Where a label is relevant, by ascending factor.
    pub(crate) fn parts(&self, label: Label) -> &[Part] {
        &self.parts[label.index()]
    }

    /// The group's labels that concern no other factor, and have no guards.
    pub(crate) fn private_labels<'a>(&'a self, group: &'a Group) -> impl Iterator<Item = Label> + Clone + 'a {
        let is_private = |&label: &Label| self.parts(label).len() == 1 && self.logic().guards_of(label).is_empty();
        group.labels.iter().copied().filter(is_private)
    }

    pub(crate) fn part_count(&self) -> usize {
        self.parts.total_len()
    }

    pub(crate) fn relation(&self, part: Part) -> &Relation {
        &self.factor(part.factor).groups[part.group as usize].relation
    }

    pub(crate) fn relations(&self, label: Label) -> impl Iterator<Item = (FactorId, &Relation)> + Clone {
        self.parts(label).iter().map(|&part| (part.factor, self.relation(part)))
    }

    /// `None` where the label is irrelevant.
    pub(crate) fn relation_in(&self, label: Label, factor: FactorId) -> Option<&Relation> {
        let parts = self.parts(label);
        parts.binary_search_by_key(&factor, |part| part.factor).ok().map(|found| self.relation(parts[found]))
    }

    pub(crate) fn fact_count(&self) -> usize {
        self.fact_factors.len()
    }

    pub(crate) fn fact(&self, factor: FactorId, state: State) -> Fact {
        Fact(self.first_facts[factor.index()] + state.0)
    }

    pub(crate) fn fact_range(&self, factor: FactorId) -> Range<usize> {
        self.first_facts[factor.index()] as usize..self.first_facts[factor.index() + 1] as usize
    }

    pub(crate) fn locate(&self, fact: Fact) -> (FactorId, State) {
        let factor = self.fact_factors[fact.index()];
        (factor, State(fact.0 - self.first_facts[factor.index()]))
    }

    pub(crate) fn initial_state(&self) -> Vec<State> {
        self.factors.iter().map(|factor| factor.init).chain(self.initial_words.iter().copied()).collect()
    }

    /// Changes a state of the product so that `facts` hold, and derives what follows.
    pub(crate) fn assign(&self, state: &mut [State], facts: impl Iterator<Item = Fact>) {
        facts.map(|fact| self.locate(fact)).for_each(|(factor, value)| state[factor.index()] = value);
        self.logic.evaluate(state);
    }

    /// The facts that hold in a state of the product.
    pub(crate) fn facts_of<'a>(&'a self, state: &'a [State]) -> impl Iterator<Item = Fact> + Clone + 'a {
        FactorId::all(state.len().min(self.factor_count())).map(|factor| self.fact(factor, state[factor.index()]))
    }

    pub(crate) fn goal_facts(&self, factor: FactorId) -> impl Iterator<Item = Fact> + Clone {
        self.factor(factor).goals.iter().map(move |&goal| self.fact(factor, goal))
    }

    /// The factors in which some state is no goal.
    pub(crate) fn factors_with_goal(&self) -> Vec<FactorId> {
        self.numbered_factors().filter(|(_, factor)| factor.restricts_goal()).map(|(id, _)| id).collect()
    }

    /// Whether each of the `factors` is in a goal state.
    pub(crate) fn holds_goals(&self, factors: &[FactorId], state: &[State]) -> bool {
        factors.iter().all(|&factor| self.factor(factor).is_goal(state[factor.index()]))
    }

    /// Whether it is a goal state of a factor that has others too.
    pub(crate) fn is_goal_fact(&self, fact: Fact) -> bool {
        let (id, state) = self.locate(fact);
        self.factor(id).restricts_goal() && self.factor(id).is_goal(state)
    }

    /// The number of states of the product, or `u64::MAX` for more.
    pub(crate) fn product_size(&self) -> u64 {
        self.basic_factors().fold(1, |product: u64, id| product.saturating_mul(self.factor(id).size as u64))
    }

    /// Copies share their relations and names.
    pub(crate) fn bytes_to_copy(&self) -> usize {
        let goals: usize = self.factors.iter().map(|factor| factor.goals.len()).sum();
        4 * (self.fact_count() + goals) + 12 * self.part_count() + 16 * self.label_count()
    }

    pub(crate) fn size(&self) -> Size {
        Size {
            factors: self.factor_count(),
            states: self.fact_count(),
            labels: self.label_count(),
            transitions: self.factors.iter().map(Factor::transition_count).sum(),
        }
    }
}
