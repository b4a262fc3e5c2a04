//! A PDDL task as it was written, with numbers for names.

use super::written::Written;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub(super) type Object = u32;
/// Numbered within its action, rule or goal.
pub(super) type Variable = usize;
pub(super) type PredicateId = usize;
pub(super) type TypeId = usize;

/// Equality is a static predicate like any other.
pub(super) const EQUALS: PredicateId = 0;
/// The value of a variable that has none yet.
pub(super) const UNBOUND: Object = Object::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Term {
    Variable(Variable),
    Object(Object),
}

impl Term {
    pub fn value(self, binding: &[Object]) -> Object {
        match self {
            Self::Variable(variable) => binding[variable],
            Self::Object(object) => object,
        }
    }

    pub fn variable(self) -> Option<Variable> {
        if let Self::Variable(variable) = self { Some(variable) } else { None }
    }
}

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
    And(Vec<Formula>),
    Or(Vec<Formula>),
    Exists(Vec<Variable>, Box<Formula>),
    Forall(Vec<Variable>, Box<Formula>),
}

impl Formula {
    pub fn for_each_literal(&self, visit: &mut dyn FnMut(&Literal)) {
        match self {
            Self::Literal(literal) => visit(literal),
            Self::And(parts) | Self::Or(parts) => parts.iter().for_each(|part| part.for_each_literal(visit)),
            Self::Exists(_, body) | Self::Forall(_, body) => body.for_each_literal(visit),
        }
    }

    /// Its quantifiers get new variables, so that both can be in one action. `renamed` has those around it, old and new.
    pub fn negated(&self, declared: &mut Variables, renamed: &[(Variable, Variable)]) -> Self {
        match self {
            Self::Literal(literal) => {
                let new = |term: Term| renamed.iter().find(|&&(old, _)| term == Term::Variable(old));
                let terms = literal.terms.iter().map(|&term| new(term).map_or(term, |&(_, new)| Term::Variable(new)));
                Self::Literal(Literal { is_positive: !literal.is_positive, terms: terms.collect(), ..*literal })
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

    fn add_copy_of(&mut self, variable: Variable) -> Variable {
        self.names.push(self.names[variable].clone());
        self.types.push(self.types[variable]);
        self.types.len() - 1
    }
}

/// For all values of `variables` for which `condition` holds, the `literals` come about.
#[derive(Clone)]
pub(super) struct Effect {
    pub variables: Vec<Variable>,
    pub condition: Formula,
    pub literals: Vec<Literal>,
}

impl Effect {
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

/// A number with its place.
pub(super) type Number<'a> = (u64, &'a str);

#[derive(Clone)]
pub(super) enum Cost<'a> {
    Constant(Number<'a>),
    Function { function: usize, terms: Vec<Term>, place: &'a str },
    Sum(Vec<Cost<'a>>),
    Product(Vec<Cost<'a>>),
}

impl Cost<'_> {
    pub fn terms(&self) -> Vec<Term> {
        match self {
            Self::Constant(_) => Vec::new(),
            Self::Function { terms, .. } => terms.clone(),
            Self::Sum(parts) | Self::Product(parts) => parts.iter().flat_map(Self::terms).collect(),
        }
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
    pub costs: Vec<Cost<'a>>,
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

    pub fn require_counter_move(&mut self, literal: Literal) {
        self.precondition = Formula::And(vec![self.precondition.clone(), Formula::Literal(literal.clone())]);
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
    pub functions: Vec<String>,
    pub actions: Vec<Action<'a>>,
    pub rules: Vec<Rule<'a>>,
    pub init: Vec<(PredicateId, Vec<Object>)>,
    pub values: FxHashMap<(usize, Vec<Object>), Number<'a>>,
    pub goal: Option<Goal<'a>>,
    /// Without a metric every action costs 1.
    pub has_metric: bool,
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

    /// The cost of an action with the place that says most of it. Fails with the place and the text of a function that
    /// has no value, with or without a metric.
    pub fn cost_of(&self, action: &Action<'a>, binding: &[Object]) -> Result<Number<'a>, (&'a str, String)> {
        let sum = self.sum_of(&action.costs, action.place, binding)?;
        Ok(if self.has_metric { sum } else { (1, action.place) })
    }

    fn sum_of(&self, costs: &[Cost<'a>], place: &'a str, binding: &[Object]) -> Result<Number<'a>, (&'a str, String)> {
        self.fold_costs(costs, (0, place), u64::saturating_add, binding)
    }

    fn fold_costs(
        &self,
        costs: &[Cost<'a>],
        mut total: Number<'a>,
        combine: fn(u64, u64) -> u64,
        binding: &[Object],
    ) -> Result<Number<'a>, (&'a str, String)> {
        for cost in costs {
            let (amount, place) = match cost {
                Cost::Constant(number) => *number,
                Cost::Function { function, terms, place } => {
                    let key = (*function, Vec::from_iter(terms.iter().map(|term| term.value(binding))));
                    let missing = || (*place, self.text_of(&self.functions[*function], key.1.iter().copied()));
                    *self.values.get(&key).ok_or_else(missing)?
                }
                Cost::Sum(parts) => self.sum_of(parts, total.1, binding)?,
                Cost::Product(parts) => self.fold_costs(parts, (1, total.1), u64::saturating_mul, binding)?,
            };
            total = (combine(total.0, amount), if amount > total.0 { place } else { total.1 });
        }
        Ok(total)
    }
}
