//! A PDDL task as it was written, with numbers for names.

use super::arithmetic::{Comparison, Function, GroundFunction, Metric, Update};
pub(super) use super::term::{Object, PredicateId, Term, UNBOUND, Variable};
use super::written::Written;
use crate::run::{Number, whole};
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

    /// The literals that are under nothing but `and`.
    pub fn conjuncts(&self) -> Vec<&Literal> {
        match self {
            Self::Literal(literal) => vec![literal],
            Self::And(parts) => parts.iter().flat_map(Self::conjuncts).collect(),
            _ => Vec::new(),
        }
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
        !matches!(&self.condition, Formula::And(parts) if parts.is_empty())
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
}

impl Action<'_> {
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
