//! The numbers of a PDDL task as they were written: functions, comparisons, updates and the metric.

use super::term::{Object, PredicateId, Term, Variable};
use crate::run::Number;
use crate::task::Scalar;

pub(super) type FunctionId = usize;
pub(super) type GroundFunction = (FunctionId, Vec<Object>);

/// The function that action costs add to.
pub(super) const TOTAL_COST: &str = "total-cost";
/// In a metric it is the makespan, or without time the number of steps; unless actions update it themselves.
pub(super) const TOTAL_TIME: &str = "total-time";
/// Within a durative action it is read like a function that no action changes.
pub(super) const DURATION: &str = "?duration";

#[derive(Clone, Default)]
pub(super) struct Function {
    pub name: String,
    pub arity: usize,
    /// Whether some effect names it.
    pub changes: bool,
    /// Whether grounding has to follow its values. Any other is only added to, and read by nothing but a sum of whole costs.
    pub is_tracked: bool,
    /// Where it may be read without a value, the predicate that holds where it has one.
    pub has_value: Option<PredicateId>,
}

#[derive(Clone, PartialEq, Eq, Debug)]
pub(super) struct FunctionTerm {
    pub function: FunctionId,
    pub terms: Vec<Term>,
}

impl FunctionTerm {
    pub fn ground(&self, binding: &[Object]) -> GroundFunction {
        (self.function, self.terms.iter().map(|term| term.value(binding)).collect())
    }

    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        self.terms.iter().copied().filter_map(Term::variable)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Operator {
    Add,
    /// With one operand it negates.
    Subtract,
    Multiply,
    Divide,
    /// To whole ticks. No file has it.
    RoundUp,
}

pub(super) const OPERATORS: [(&str, Operator); 4] =
    [("+", Operator::Add), ("-", Operator::Subtract), ("*", Operator::Multiply), ("/", Operator::Divide)];

#[derive(Clone, Debug)]
pub(super) enum Arithmetic {
    Number(Number),
    Function(FunctionTerm),
    Operation(Operator, Vec<Self>),
}

impl Arithmetic {
    /// Itself, and all that is within it.
    pub fn parts(&self) -> Vec<&Self> {
        let operands = if let Self::Operation(_, operands) = self { &operands[..] } else { &[] };
        operands.iter().flat_map(Self::parts).chain([self]).collect()
    }

    pub fn function_terms(&self) -> impl Iterator<Item = &FunctionTerm> {
        self.parts().into_iter().filter_map(|part| if let Self::Function(term) = part { Some(term) } else { None })
    }

    pub fn divisors(&self) -> impl Iterator<Item = &Self> {
        let divisor =
            |part| if let &Self::Operation(Operator::Divide, ref operands) = part { operands.last() } else { None };
        self.parts().into_iter().filter_map(divisor)
    }

    pub fn mapped(&self, new: &dyn Fn(Term) -> Term) -> Self {
        self.substituted(&|FunctionTerm { function, terms }| {
            Self::Function(FunctionTerm { function: *function, terms: terms.iter().copied().map(new).collect() })
        })
    }

    pub fn substituted(&self, new: &dyn Fn(&FunctionTerm) -> Self) -> Self {
        match self {
            Self::Number(_) => self.clone(),
            Self::Function(term) => new(term),
            Self::Operation(operator, operands) => {
                Self::Operation(*operator, operands.iter().map(|operand| operand.substituted(new)).collect())
            }
        }
    }

    /// Fails with a function that has no value. A division by zero gives 0; the parser's guards keep that from counting.
    pub fn value<'v>(
        &self,
        binding: &[Object],
        value_of: &dyn Fn(&GroundFunction) -> Option<&'v Number>,
    ) -> Result<Number, GroundFunction> {
        let (operator, operands) = match self {
            Self::Number(number) => return Ok(number.clone()),
            Self::Function(term) => {
                let ground = term.ground(binding);
                return value_of(&ground).cloned().ok_or(ground);
            }
            Self::Operation(operator, operands) => (operator, operands),
        };
        let first = operands[0].value(binding, value_of)?;
        match operator {
            Operator::Subtract if operands.len() == 1 => return Ok(-first),
            Operator::RoundUp => return Ok(first.rounded_up()),
            _ => {}
        }
        operands[1..].iter().try_fold(first, |so_far, operand| {
            let next = operand.value(binding, value_of)?;
            Ok(match operator {
                Operator::Add => so_far + next,
                Operator::Subtract => so_far - next,
                Operator::Multiply => so_far * next,
                Operator::Divide if next.is_zero() => next,
                Operator::Divide => so_far / next,
                Operator::RoundUp => unreachable!("it has one operand"),
            })
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Comparator {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

pub(super) const COMPARATORS: [(&str, Comparator); 5] = [
    ("<", Comparator::Less),
    ("<=", Comparator::AtMost),
    ("=", Comparator::Equal),
    (">=", Comparator::AtLeast),
    (">", Comparator::Greater),
];

impl Comparator {
    pub fn negated(self) -> Self {
        match self {
            Self::Less => Self::AtLeast,
            Self::AtMost => Self::Greater,
            Self::Equal => Self::Unequal,
            Self::Unequal => Self::Equal,
            Self::AtLeast => Self::Less,
            Self::Greater => Self::AtMost,
        }
    }

    pub fn holds(self, left: &Number, right: &Number) -> bool {
        match self {
            Self::Less => left < right,
            Self::AtMost => left <= right,
            Self::Equal => left == right,
            Self::Unequal | Self::AtLeast | Self::Greater => !self.negated().holds(left, right),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Comparison {
    pub comparator: Comparator,
    pub sides: [Arithmetic; 2],
    /// Whether the parser has added it, to say that the first side is a divisor and must not be 0.
    pub guards_a_division: bool,
}

impl Comparison {
    pub fn new(left: Arithmetic, comparator: Comparator, right: Arithmetic) -> Self {
        Self { comparator, sides: [left, right], guards_a_division: false }
    }

    pub fn negated(&self) -> Self {
        Self { comparator: self.comparator.negated(), ..self.clone() }
    }

    pub fn function_terms(&self) -> impl Iterator<Item = &FunctionTerm> {
        self.sides.iter().flat_map(Arithmetic::function_terms)
    }

    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        self.function_terms().flat_map(FunctionTerm::variables)
    }

    /// Not where a function has no value.
    pub fn holds<'v>(&self, binding: &[Object], value_of: &dyn Fn(&GroundFunction) -> Option<&'v Number>) -> bool {
        let sides = self.sides.each_ref().map(|side| side.value(binding, value_of));
        matches!(sides, [Ok(left), Ok(right)] if self.comparator.holds(&left, &right))
    }
}

/// A `decrease` is an increase by the negated amount, and scaling is an assignment.
#[derive(Clone)]
pub(super) struct Update {
    pub target: FunctionTerm,
    pub is_increase: bool,
    pub amount: Arithmetic,
}

#[derive(Clone)]
pub(super) struct Metric<'a> {
    pub place: &'a str,
    pub maximises: bool,
    pub expression: Arithmetic,
    /// Where the metric minimises one function, to which actions add whole costs that the state has no part in.
    pub sum_of_costs: Option<FunctionId>,
}
