//! A PDDL task as it was written, with numbers for names.

use super::arithmetic::{Arithmetic, Comparator, Comparison, Function, FunctionId, GroundFunction, Metric, Update};
pub(super) use super::term::{Object, PredicateId, Term, UNBOUND, Variable};
use super::written::Written;
use crate::run::{Number, whole};
use crate::task::timing::{Event, Fidelity};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub(super) type TypeId = usize;

/// Equality is a static predicate like any other.
pub(super) const EQUALS: PredicateId = 0;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Literal {
    pub predicate: PredicateId,
    pub terms: Vec<Term>,
    pub is_positive: bool,
}

impl Literal {
    pub fn negated(&self) -> Self {
        Self { is_positive: !self.is_positive, ..self.clone() }
    }

    pub fn arguments<'a>(&'a self, binding: &'a [Object]) -> impl Iterator<Item = Object> + Clone + 'a {
        self.terms.iter().map(|term| term.value(binding))
    }

    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        self.terms.iter().copied().filter_map(Term::variable)
    }
}

/// In negation normal form.
#[derive(Clone, Debug)]
pub(super) enum Formula {
    Literal(Literal),
    Comparison(Rc<Comparison>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    Exists(Vec<Variable>, Box<Formula>),
    Forall(Vec<Variable>, Box<Formula>),
}

impl Formula {
    fn for_each_leaf<'f>(&'f self, visit: &mut dyn FnMut(&'f Self)) {
        match self {
            Self::Literal(_) | Self::Comparison(_) => visit(self),
            Self::And(parts) | Self::Or(parts) => parts.iter().for_each(|part| part.for_each_leaf(visit)),
            Self::Exists(_, body) | Self::Forall(_, body) => body.for_each_leaf(visit),
        }
    }

    pub fn for_each_literal(&self, visit: &mut dyn FnMut(&Literal)) {
        self.for_each_leaf(&mut |leaf| {
            if let Self::Literal(literal) = leaf {
                visit(literal);
            }
        });
    }

    pub fn comparisons(&self) -> Vec<&Comparison> {
        let mut all = Vec::new();
        self.for_each_leaf(&mut |leaf| all.extend(if let Self::Comparison(own) = leaf { Some(&**own) } else { None }));
        all
    }

    /// The same with other literals and comparisons, and with the variables of its quantifiers renamed.
    pub fn mapped(&self, leaf: &mut dyn FnMut(&Self) -> Self, renamed: &dyn Fn(Variable) -> Variable) -> Self {
        let own = |variables: &[Variable]| variables.iter().copied().map(renamed).collect();
        match self {
            Self::Literal(_) | Self::Comparison(_) => leaf(self),
            Self::And(parts) => Self::all(parts.iter().map(|part| part.mapped(leaf, renamed))),
            Self::Or(parts) => Self::any(parts.iter().map(|part| part.mapped(leaf, renamed))),
            Self::Exists(variables, body) => Self::Exists(own(variables), body.mapped(leaf, renamed).into()),
            Self::Forall(variables, body) => Self::for_all(own(variables), body.mapped(leaf, renamed)),
        }
    }

    /// Whether it is an empty `and`, or an empty `or`.
    pub fn is(&self, value: bool) -> bool {
        matches!((self, value), (Self::And(parts), true) | (Self::Or(parts), false) if parts.is_empty())
    }

    /// An `and` that has no constant or other `and` as a part.
    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        let parts =
            Vec::from_iter(parts.into_iter().flat_map(|own| if let Self::And(all) = own { all } else { vec![own] }));
        if parts.iter().any(|part| part.is(false)) { Self::Or(Vec::new()) } else { Self::And(parts) }
    }

    /// The same for `or`.
    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        let parts =
            Vec::from_iter(parts.into_iter().flat_map(|own| if let Self::Or(all) = own { all } else { vec![own] }));
        if parts.iter().any(|part| part.is(true)) { Self::And(Vec::new()) } else { Self::Or(parts) }
    }

    pub fn for_all(variables: Vec<Variable>, body: Self) -> Self {
        if variables.is_empty() || body.is(true) { body } else { Self::Forall(variables, body.into()) }
    }

    pub fn equating(one: Variable, other: Variable) -> Self {
        let terms = vec![Term::Variable(one), Term::Variable(other)];
        Self::Literal(Literal { predicate: EQUALS, terms, is_positive: true })
    }

    pub fn comparing(left: Arithmetic, comparator: Comparator, right: Arithmetic) -> Self {
        Self::Comparison(Comparison::new(left, comparator, right).into())
    }

    /// The same with new variables for its quantifiers.
    pub fn copied(&self, declared: &mut Variables) -> Self {
        self.negated(declared, &[]).negated(declared, &[])
    }

    /// Its quantifiers get new variables, so that both can be in one action. `renamed` has those around it, old and new.
    pub fn negated(&self, declared: &mut Variables, renamed: &[(Variable, Variable)]) -> Self {
        match self {
            Self::Literal(literal) => {
                let terms = literal.terms.iter().map(|term| term.renamed(renamed));
                Self::Literal(Literal { is_positive: !literal.is_positive, terms: terms.collect(), ..*literal })
            }
            Self::Comparison(comparison) => {
                let sides = comparison.sides.each_ref().map(|side| side.mapped(&|term| term.renamed(renamed)));
                Self::Comparison(Comparison { sides, ..comparison.negated() }.into())
            }
            Self::And(parts) => Self::Or(parts.iter().map(|part| part.negated(declared, renamed)).collect()),
            Self::Or(parts) => Self::And(parts.iter().map(|part| part.negated(declared, renamed)).collect()),
            Self::Exists(old, body) | Self::Forall(old, body) => {
                let new = Vec::from_iter(old.iter().map(|&variable| declared.add_copy_of(variable)));
                let renamed = Vec::from_iter(renamed.iter().copied().chain(old.iter().copied().zip(new.clone())));
                let body = body.negated(declared, &renamed).into();
                if matches!(self, Self::Exists(..)) { Self::Forall(new, body) } else { Self::Exists(new, body) }
            }
        }
    }

    /// What is left once every `and` at its top is taken apart.
    pub fn members(&self) -> Vec<&Self> {
        if let Self::And(parts) = self { parts.iter().flat_map(Self::members).collect() } else { vec![self] }
    }

    /// The literals that are under nothing but `and`.
    pub fn conjuncts(&self) -> Vec<&Literal> {
        self.members()
            .into_iter()
            .filter_map(|own| if let Self::Literal(own) = own { Some(own) } else { None })
            .collect()
    }

    pub fn retain_conjuncts(&mut self, keeps: &dyn Fn(&Literal) -> bool) {
        match self {
            Self::Literal(literal) if !keeps(literal) => *self = Self::And(Vec::new()),
            Self::And(parts) => parts.iter_mut().for_each(|part| part.retain_conjuncts(keeps)),
            _ => {}
        }
    }
}

/// The names and types of all variables of an action, a rule or the goal. Parameters come first.
#[derive(Clone, Debug, Default)]
pub(super) struct Variables {
    pub names: Vec<String>,
    pub types: Vec<TypeId>,
}

impl Variables {
    pub fn unbound(&self) -> Vec<Object> {
        vec![UNBOUND; self.types.len()]
    }

    pub fn add_copy_of(&mut self, variable: Variable) -> Variable {
        self.add(self.names[variable].clone(), self.types[variable])
    }

    pub fn add(&mut self, name: String, kind: TypeId) -> Variable {
        self.names.push(name);
        self.types.push(kind);
        self.types.len() - 1
    }
}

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
