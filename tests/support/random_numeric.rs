//! Seeded random tasks with numbers. Most actions keep what they change within bounds, so that most tasks have few states.

use super::numeric_model::{
    Action, Amount, Change, Condition, Effect, Fraction, Metric, NumericModel, Step, Term, World,
};
use fastrand::Rng;

pub struct Generator {
    pub random: Rng,
    /// VAL has no object fluents, and computes in doubles.
    suits_val: bool,
    has_object_fluent: bool,
    /// Then conditions and effects read one function each, so that the numbers can become factors.
    is_simple: bool,
    /// Then a bound is on the sum with another function, so that the numbers stay.
    hides_bounds: bool,
}

impl Generator {
    pub fn new(seed: u64, suits_val: bool) -> Self {
        let mut random = Rng::with_seed(seed);
        let has_object_fluent = !suits_val && random.u8(..4) == 0;
        Self { suits_val, has_object_fluent, is_simple: random.bool(), hides_bounds: random.bool(), random }
    }

    fn one_in(&mut self, count: u8) -> bool {
        self.random.u8(..count) == 0
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.random.usize(..items.len())]
    }

    fn number(&mut self) -> Fraction {
        let denominator = if self.suits_val { self.pick(&[1, 1, 2]) } else { self.pick(&[1, 1, 1, 1, 1, 1, 2, 2, 10]) };
        Fraction::new(self.pick(&[-1, 0, 1, 1, 1, 2, 2, 3, 5]), denominator)
    }

    fn term(&mut self, depth: usize) -> Term {
        match self.random.u8(..6) {
            0 if self.has_object_fluent => Term::Position,
            ..4 if depth > 0 => Term::Variable(self.random.usize(..depth)),
            _ => Term::Object(self.random.usize(..2)),
        }
    }

    fn function(&mut self, depth: usize) -> Amount {
        Amount::Function(self.pick(&[0, 0, 1, 2, 2, 3]), self.term(depth))
    }

    fn amount(&mut self, depth: usize) -> Amount {
        match self.random.u8(..10) {
            0 => Amount::Function(3, self.term(depth)),
            1 | 2 if !self.is_simple => self.function(depth),
            3 if !self.is_simple => {
                let operator =
                    if self.suits_val { self.pick(&['+', '-', '*']) } else { self.pick(&['+', '-', '*', '/']) };
                Amount::Operation(operator, [self.amount(depth), self.function(depth)].into())
            }
            _ => Amount::Constant(self.number()),
        }
    }

    pub fn condition(&mut self, depth: usize, may_derive: bool) -> Condition {
        match self.random.u8(..16) {
            0 => Condition::Not(self.condition(depth, may_derive).into()),
            1 | 2 => Condition::Junction(self.one_in(3), (0..2).map(|_| self.condition(depth, may_derive)).collect()),
            3 if depth < 3 => Condition::Quantifier(self.one_in(2), self.condition(depth + 1, may_derive).into()),
            4 if may_derive => Condition::Derived,
            5 if self.has_object_fluent => Condition::Same(Term::Position, self.term(depth)),
            5..8 => Condition::Atom(self.random.usize(..2), self.term(depth)),
            _ => {
                let (word, function) = (self.pick(&["<", "<=", "=", ">=", ">=", ">"]), self.function(depth));
                let mut amount = self.amount(depth);
                // VAL lets these hold where both sides are equal.
                if self.suits_val && !word.contains('=') {
                    amount = Amount::Operation('+', [amount, Amount::Constant(Fraction(3, 10))].into());
                }
                Condition::Compare(word, function, amount)
            }
        }
    }

    fn action(&mut self, pays_by_state: bool) -> Action {
        let mut precondition = Vec::from_iter((0..self.random.usize(..2)).map(|_| self.condition(1, true)));
        let mut effects = Vec::new();
        for _ in 0..self.random.usize(1..4) {
            let is_for_all = self.one_in(8);
            let depth = 1 + usize::from(is_for_all);
            let change = match self.random.u8(..8) {
                0 if self.has_object_fluent => Change::Move(self.term(depth)),
                ..3 => Change::Set(self.random.usize(..2), self.term(depth), !self.one_in(3)),
                _ => self.update(depth, &mut precondition),
            };
            effects.push(Effect { is_for_all, when: self.one_in(5).then(|| self.condition(depth, true)), change });
        }
        let fee = if pays_by_state { self.amount(1) } else { Amount::Constant(self.number().max(Fraction::ZERO)) };
        let when = (pays_by_state && self.one_in(3)).then(|| self.condition(1, true));
        effects.push(Effect { is_for_all: false, when, change: Change::Pay(fee) });
        Action { precondition, effects }
    }

    fn update(&mut self, depth: usize, precondition: &mut Vec<Condition>) -> Change {
        let (function, term) = (self.random.usize(..3), self.term(depth));
        let word = self.pick(&[
            "increase",
            "increase",
            "increase",
            "decrease",
            "decrease",
            "assign",
            "assign",
            "scale-up",
            "scale-down",
        ]);
        if word != "assign" && !self.one_in(12) {
            let is_quantified = matches!(term, Term::Variable(1));
            let mut bounded = Amount::Function(function, term);
            if self.hides_bounds && function != 1 {
                bounded = Amount::Operation('+', [bounded, Amount::Function(1, term)].into());
            }
            let bounds = [(">=", -2), ("<=", 4)]
                .map(|(word, bound)| Condition::Compare(word, bounded.clone(), Amount::Constant(Fraction(bound, 1))));
            precondition
                .extend(bounds.map(|own| if is_quantified { Condition::Quantifier(true, own.into()) } else { own }));
        }
        let amount = match word {
            "scale-down" if self.suits_val => Amount::Constant(Fraction(2, 1)),
            "scale-down" if !self.one_in(4) => Amount::Constant(Fraction(-1, 1)),
            _ => self.amount(depth),
        };
        Change::Update(word, function, term, amount)
    }

    pub fn goals(&mut self) -> Vec<Condition> {
        (0..self.random.usize(1..4)).map(|_| self.condition(0, true)).collect()
    }

    pub fn task(&mut self) -> NumericModel {
        let mut values = [[None; 2]; 4];
        for (function, object) in [(0, 0), (1, 0), (2, 0), (2, 1), (3, 0), (3, 1)] {
            values[function][object] = (function == 0 || !self.one_in(10)).then(|| self.number());
        }
        let start = World { atoms: [[(); 2]; 2].map(|own| own.map(|()| self.one_in(3))), values, position: 0 };
        let (pays_by_state, x) = (self.one_in(4), Amount::Function(0, Term::Object(0)));
        let of_last_state = match self.random.u8(..12) {
            0 => Some(Amount::Operation('*', [x.clone(), x].into())),
            1 => Some(Amount::Operation('*', [Amount::Constant(self.number()), x].into())),
            2 => Some(Amount::Constant(self.number())),
            _ => None,
        };
        NumericModel {
            actions: (0..self.random.usize(2..5)).map(|_| self.action(pays_by_state)).collect(),
            rule: self.condition(0, false),
            goals: self.goals(),
            metric: (!self.one_in(4)).then(|| Metric { maximises: self.one_in(8), of_last_state }),
            has_object_fluent: self.has_object_fluent,
            start,
        }
    }

    /// Most of its steps can be taken.
    pub fn walk(&mut self, model: &NumericModel) -> Vec<Step> {
        let (mut steps, mut world) = (Vec::new(), model.start.clone());
        for _ in 0..self.random.usize(..5) {
            let tries = (0..if self.one_in(8) { 1 } else { 10 }).map(|_| self.pick(&model.steps()));
            let tries = Vec::from_iter(tries.map(|step| (step, model.apply(&world, step))));
            let (step, outcome) = tries.iter().find(|own| own.1.is_some()).unwrap_or(&tries[0]).clone();
            steps.push(step);
            world = outcome.map_or(world, |(after, _)| after);
        }
        steps
    }
}
