//! A PDDL task as it was written, with numbers for names.

use super::arithmetic::{Arithmetic, Comparator, Function, FunctionId, GroundFunction, Metric, Update};
pub(super) use super::formula::{EQUALS, Formula, Literal, TypeId, Variables};
pub(super) use super::term::{Object, PredicateId, Term, UNBOUND, Variable};
use super::trajectory::Trajectory;
use super::written::Written;
use crate::run::{Number, whole};
use crate::task::timing::{Event, Fidelity};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// For all values of `variables` for which `condition` holds, the `literals` and the `updates` come about. Once a task is
/// read, no effect has both.
#[derive(Clone)]
pub(super) struct Effect {
    pub variables: Vec<Variable>,
    pub condition: Formula,
    pub literals: Vec<Literal>,
    pub updates: Vec<Update>,
}

impl Effect {
    /// It does nothing yet.
    pub fn new(variables: Vec<Variable>, condition: Formula) -> Self {
        Self { variables, condition, literals: Vec::new(), updates: Vec::new() }
    }

    pub fn unconditional() -> Self {
        Self::new(Vec::new(), Formula::And(Vec::new()))
    }

    pub fn is_empty(&self) -> bool {
        self.literals.is_empty() && self.updates.is_empty()
    }

    pub fn is_conditional(&self) -> bool {
        !self.condition.is(true)
    }

    /// Whether it has no `forall` and no `when`.
    pub fn is_plain(&self) -> bool {
        self.variables.is_empty() && !self.is_conditional()
    }

    /// The atom that a `forall` deletes, if it does nothing else. Then only the values with which that holds matter.
    pub fn swept_atom(&self) -> Option<Literal> {
        let [only] = &self.literals[..] else { return None };
        (!only.is_positive && !self.variables.is_empty()).then(|| Literal { is_positive: true, ..only.clone() })
    }
}

#[derive(Clone)]
pub(super) struct Action<'a> {
    pub name: String,
    pub place: &'a str,
    pub variables: Variables,
    pub parameter_count: usize,
    pub precondition: Formula,
    pub effects: Vec<Effect>,
    /// Once counters are folded, the static preconditions that stand for what it does to them.
    pub counter_moves: Vec<Literal>,
    /// In a timed task.
    pub event: Option<EventOf>,
}

/// What an action of a timed task stands for.
#[derive(Clone)]
pub(super) struct EventOf {
    pub event: Event,
    /// Its position among the activities. It has their parameters.
    pub activity: usize,
    /// The lower and the upper ones.
    pub duration_bounds: [Vec<Arithmetic>; 2],
}

/// Something that happens in a timed task. Its three phases have the same variables.
#[derive(Clone)]
pub(super) struct Activity<'a> {
    pub kind: ActivityKind,
    pub start: Action<'a>,
    /// Its effects only cancel memos.
    pub invariant: Action<'a>,
    pub end: Action<'a>,
    /// Where an effect at the end has conditions at the start or over all, a *memo* holds while those are met. Its arguments begin with the
    /// parameters.
    pub memos: Vec<PredicateId>,
}

#[derive(Clone)]
pub(super) enum ActivityKind {
    Durative(Vec<DurationConstraint>),
    /// A plain action. Like timed literals it has only a start.
    Instant,
    Literals(Number),
}

#[derive(Clone)]
pub(super) struct DurationConstraint {
    /// `?duration` is on its left.
    pub comparator: Comparator,
    pub bound: Arithmetic,
    pub is_at_the_end: bool,
}

impl<'a> Activity<'a> {
    pub fn phases(&self) -> [&Action<'a>; 3] {
        [&self.start, &self.invariant, &self.end]
    }

    pub fn duration_constraints(&self) -> &[DurationConstraint] {
        if let ActivityKind::Durative(constraints) = &self.kind { constraints } else { &[] }
    }
}

/// A task with durative actions or timed literals.
#[derive(Clone)]
pub(super) struct Timed<'a> {
    /// The timed literals come last, in the order of their times.
    pub activities: Rc<[Activity<'a>]>,
    /// All else as it was written. It has no actions, and no guards yet.
    pub written: Rc<Lifted<'a>>,
    /// Nothing where the actions are the three phases of each activity, as plans are checked.
    pub events: Option<Events>,
}

/// How the activities have become actions to plan with.
#[derive(Clone)]
pub(super) struct Events {
    /// By activity, whether its start and its end are actions of their own.
    pub is_split: Vec<bool>,
    /// The predicates from here on say what is running.
    pub first_flag: PredicateId,
    pub fidelity: Fidelity,
}

impl<'a> Action<'a> {
    /// It has no parameters, and does nothing yet.
    pub fn new(name: String, place: &'a str) -> Self {
        let (variables, effects, counter_moves) = Default::default();
        let precondition = Formula::And(Vec::new());
        Self { name, place, variables, parameter_count: 0, precondition, effects, counter_moves, event: None }
    }

    /// Whether a step of a plan file can name it.
    pub fn begins_a_step(&self) -> bool {
        self.event.as_ref().is_none_or(|own| matches!(own.event, Event::Start | Event::Instant))
    }

    /// An atom whose arguments are its parameters, and then `more`.
    pub fn own_atom(&self, predicate: PredicateId, more: &[Variable], is_positive: bool) -> Literal {
        let terms = (0..self.parameter_count).chain(more.iter().copied()).map(Term::Variable).collect();
        Literal { predicate, terms, is_positive }
    }

    pub fn for_each_literal(&self, visit: &mut dyn FnMut(&Literal)) {
        self.precondition.for_each_literal(visit);
        for effect in &self.effects {
            effect.condition.for_each_literal(visit);
            effect.literals.iter().for_each(&mut *visit);
        }
    }

    pub fn conditions(&self) -> impl Iterator<Item = &Formula> {
        self.effects.iter().map(|effect| &effect.condition).chain([&self.precondition])
    }

    pub fn updates(&self) -> impl Iterator<Item = &Update> + Clone {
        self.effects.iter().flat_map(|effect| &effect.updates)
    }

    /// After its precondition.
    pub fn require(&mut self, conditions: Vec<Formula>) {
        if !conditions.is_empty() {
            self.precondition = Formula::And([vec![self.precondition.clone()], conditions].concat());
        }
    }

    pub fn require_counter_move(&mut self, literal: Literal) {
        self.require(vec![Formula::Literal(literal.clone())]);
        self.counter_moves.push(literal);
    }

    /// Then it counts, whatever its other effects are.
    pub fn uses_a_counter(&self) -> bool {
        !self.counter_moves.is_empty()
    }

    /// Whether some effect deletes the atom of `literal`, in the same words.
    pub fn deletes(&self, literal: &Literal) -> bool {
        let mut all = self.effects.iter().flat_map(|effect| &effect.literals);
        all.any(|own| !own.is_positive && own.predicate == literal.predicate && own.terms == literal.terms)
    }
}

/// One definition of a derived predicate. The terms of its head are its first variables.
#[derive(Clone)]
pub(super) struct Rule<'a> {
    pub head: Literal,
    pub place: &'a str,
    pub variables: Variables,
    pub body: Formula,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Static,
    /// Some effect names it.
    Fluent,
    Derived,
}

#[derive(Clone)]
pub(super) struct Predicate {
    pub name: String,
    pub arity: usize,
    pub role: Role,
}

#[derive(Clone)]
pub(super) struct Type {
    pub name: String,
    pub members: FixedBitSet,
}

#[derive(Clone, Default)]
pub(super) struct Lifted<'a> {
    pub objects: Vec<String>,
    pub types: Vec<Type>,
    pub predicates: Vec<Predicate>,
    /// Those of the predicates that stand for a function. Its value is their last argument.
    pub object_fluents: Vec<PredicateId>,
    pub functions: Vec<Function>,
    pub actions: Vec<Action<'a>>,
    pub rules: Vec<Rule<'a>>,
    pub init: Vec<(PredicateId, Vec<Object>)>,
    /// At the start.
    pub values: FxHashMap<GroundFunction, Number>,
    pub goal: Option<Goal<'a>>,
    /// Without one every action costs 1.
    pub metric: Option<Metric<'a>>,
    /// Once counters are folded, the number of the move that a static fact stands for.
    pub counter_moves: FxHashMap<(PredicateId, Vec<Object>), u32>,
    pub timed: Option<Timed<'a>>,
    pub trajectory: Trajectory<'a>,
}

#[derive(Clone)]
pub(super) struct Goal<'a> {
    pub place: &'a str,
    pub variables: Variables,
    /// An `and` with one part for each of the `members`.
    pub formula: Formula,
    pub members: Rc<[GoalMember]>,
}

/// A member of the goal's `and`.
#[derive(Clone)]
pub(super) struct GoalMember {
    pub text: Written,
    /// Those of the `forall`s that it starts with, and the text within them.
    pub variables: Vec<Variable>,
    pub body: Written,
}

impl Goal<'_> {
    pub fn add_member(&mut self, text: Written, formula: Formula) {
        let member = GoalMember { text: text.clone(), variables: Vec::new(), body: text };
        self.members = self.members.iter().cloned().chain([member]).collect();
        self.formula = Formula::And(self.member_formulas().iter().cloned().chain([formula]).collect());
    }

    pub fn member_formulas(&self) -> &[Formula] {
        let Formula::And(members) = &self.formula else { unreachable!("the parser makes it an `and`") };
        members
    }
}

impl<'a> Lifted<'a> {
    /// As Fast Downward's translator writes it: `at(a, b)`.
    pub fn atom_name(&self, predicate: usize, arguments: impl Iterator<Item = Object>) -> String {
        let arguments = Vec::from_iter(arguments.map(|object| self.objects[object as usize].as_str()));
        format!("{}({})", self.predicates[predicate].name, arguments.join(", "))
    }

    /// As a plan has it, without the parentheses.
    pub fn action_name(&self, action: &Action, binding: &[Object]) -> String {
        let mut name = String::with_capacity(64) + &action.name;
        binding[..action.parameter_count].iter().for_each(|&object| name.extend([" ", &self.objects[object as usize]]));
        name
    }

    pub fn goal(&self) -> &Goal<'a> {
        self.goal.as_ref().expect("a problem without a goal is refused")
    }

    pub fn is_static(&self, predicate: PredicateId) -> bool {
        self.predicates[predicate].role == Role::Static
    }

    pub fn events(&self) -> Option<&Events> {
        self.timed.as_ref()?.events.as_ref()
    }

    pub fn is_a_memo(&self, predicate: PredicateId) -> bool {
        self.timed.iter().flat_map(|timed| timed.activities.iter()).any(|own| own.memos.contains(&predicate))
    }

    /// Whether it says that an action is running. Many of those are needed false, so each is a variable by itself.
    pub fn is_a_flag(&self, predicate: PredicateId) -> bool {
        self.events().is_some_and(|events| predicate >= events.first_flag)
    }

    pub fn counter_moves_of(&self, action: &Action, binding: &[Object]) -> Box<[u32]> {
        let number = |fact: &Literal| self.counter_moves[&(fact.predicate, fact.arguments(binding).collect())];
        action.counter_moves.iter().map(number).collect()
    }

    /// As PDDL writes it: `(name a b)`.
    pub fn text_of(&self, name: &str, arguments: impl Iterator<Item = Object>) -> String {
        arguments.fold(format!("({name}"), |text, object| text + " " + &self.objects[object as usize]) + ")"
    }

    /// It has no name that a file could use.
    pub fn add_predicate(&mut self, name: String, arity: usize) -> PredicateId {
        self.predicates.push(Predicate { name, arity, role: Role::Static });
        self.predicates.len() - 1
    }
}

/// Its numbers.
impl Lifted<'_> {
    pub fn function_text(&self, (function, arguments): &GroundFunction) -> String {
        self.text_of(&self.functions[*function].name, arguments.iter().copied())
    }

    /// One without arguments.
    pub fn function_named(&self, name: &str) -> Option<FunctionId> {
        self.functions.iter().position(|function| function.name == name && function.arity == 0)
    }

    /// Whether it needs more than a classical task has.
    pub fn has_numbers(&self) -> bool {
        self.functions.iter().any(|function| function.is_tracked)
    }

    /// Without a metric it is 1. Nothing where the metric is no sum of whole costs. Fails with a function that no action
    /// changes, and whose missing value the action would add or assign.
    pub fn cost_of(&self, action: &Action, binding: &[Object]) -> Result<Option<u64>, GroundFunction> {
        let (summed, mut cost) = (self.metric.as_ref().map(|metric| metric.sum_of_costs), 0u64);
        let any_value = &Number::ONE;
        let value_of =
            |ground: &GroundFunction| self.values.get(ground).or(self.functions[ground.0].changes.then_some(any_value));
        for update in action.effects.iter().filter(|effect| effect.is_plain()).flat_map(|effect| &effect.updates) {
            let amount = update.amount.value(binding, &value_of)?;
            if summed == Some(Some(update.target.function)) {
                cost = cost.saturating_add(whole(&amount).unwrap_or(u64::MAX));
            }
        }
        Ok(summed.map_or(Some(1), |function| function.map(|_| cost)))
    }
}
