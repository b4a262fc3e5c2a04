//! Small PDDL tasks with numbers, and what they mean. It shares no code with ftsat, and has fractions of its own.

use std::collections::BTreeMap;

pub const OBJECTS: [&str; 2] = ["a", "b"];
/// The first two have no argument. No action changes the last.
pub const FUNCTIONS: [&str; 4] = ["x", "y", "f", "k"];
pub const PREDICATES: [&str; 2] = ["p", "q"];

/// In lowest terms, with a denominator above 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Fraction(pub i128, pub i128);

impl Fraction {
    pub const ZERO: Self = Self(0, 1);

    pub fn new(numerator: i128, denominator: i128) -> Self {
        let (mut divisor, mut rest) = (numerator.abs(), denominator.abs());
        while rest != 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        Self(numerator / divisor * denominator.signum(), denominator.abs() / divisor)
    }

    /// Nothing for a division by zero.
    pub fn combined(self, operator: char, Self(c, d): Self) -> Option<Self> {
        let Self(a, b) = self;
        match operator {
            '+' => Some(Self::new(a * d + c * b, b * d)),
            '-' => Some(Self::new(a * d - c * b, b * d)),
            '*' => Some(Self::new(a * c, b * d)),
            _ => (c != 0).then(|| Self::new(a * d, b * c)),
        }
    }

    pub fn plus(self, other: Self) -> Self {
        self.combined('+', other).unwrap()
    }

    pub fn to_f64(self) -> f64 {
        self.0 as f64 / self.1 as f64
    }
}

impl Ord for Fraction {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        (self.0 * other.1).cmp(&(other.0 * self.1))
    }
}

impl PartialOrd for Fraction {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Term {
    Object(usize),
    /// By the depth of its quantifier. An action's parameter is the first.
    Variable(usize),
    /// The object fluent.
    Position,
}

#[derive(Clone, Debug)]
pub enum Amount {
    Constant(Fraction),
    Function(usize, Term),
    Operation(char, Box<[Amount; 2]>),
}

#[derive(Clone, Debug)]
pub enum Condition {
    Atom(usize, Term),
    Derived,
    Same(Term, Term),
    Compare(&'static str, Amount, Amount),
    Not(Box<Condition>),
    /// Whether all must hold, or one.
    Junction(bool, Vec<Condition>),
    Quantifier(bool, Box<Condition>),
}

#[derive(Clone, Debug)]
pub enum Change {
    Set(usize, Term, bool),
    Update(&'static str, usize, Term, Amount),
    Pay(Amount),
    Move(Term),
}

#[derive(Clone, Debug)]
pub struct Effect {
    pub is_for_all: bool,
    pub when: Option<Condition>,
    pub change: Change,
}

#[derive(Clone, Debug)]
pub struct Action {
    pub precondition: Vec<Condition>,
    pub effects: Vec<Effect>,
}

/// What was paid, and an amount of the last state.
#[derive(Clone, Debug)]
pub struct Metric {
    pub maximises: bool,
    pub of_last_state: Option<Amount>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct World {
    pub atoms: [[bool; 2]; 2],
    /// A function without an argument uses the first.
    pub values: [[Option<Fraction>; 2]; 4],
    pub position: usize,
}

#[derive(Clone, Debug)]
pub struct NumericModel {
    pub start: World,
    pub actions: Vec<Action>,
    pub rule: Condition,
    pub goals: Vec<Condition>,
    pub metric: Option<Metric>,
    pub has_object_fluent: bool,
}

/// An action and its argument.
pub type Step = (usize, usize);

pub fn name_of((action, object): Step) -> String {
    format!("act{action} {}", OBJECTS[object])
}

fn slot(function: usize, object: usize) -> usize {
    if function < 2 { 0 } else { object }
}

impl Term {
    fn text(self) -> String {
        match self {
            Self::Object(object) => OBJECTS[object].into(),
            Self::Variable(depth) => format!("?v{depth}"),
            Self::Position => "(position)".into(),
        }
    }

    fn value(self, world: &World, binding: &[usize]) -> usize {
        match self {
            Self::Object(object) => object,
            Self::Variable(depth) => binding[depth],
            Self::Position => world.position,
        }
    }
}

impl Amount {
    fn text(&self) -> String {
        match self {
            Self::Constant(number) => number.to_f64().to_string(),
            Self::Function(function @ ..2, _) => format!("({})", FUNCTIONS[*function]),
            Self::Function(function, term) => format!("({} {})", FUNCTIONS[*function], term.text()),
            Self::Operation(operator, sides) => format!("({operator} {} {})", sides[0].text(), sides[1].text()),
        }
    }

    fn value(&self, world: &World, binding: &[usize]) -> Option<Fraction> {
        match self {
            Self::Constant(number) => Some(*number),
            Self::Function(function, term) => world.values[*function][slot(*function, term.value(world, binding))],
            Self::Operation(operator, sides) => {
                sides[0].value(world, binding)?.combined(*operator, sides[1].value(world, binding)?)
            }
        }
    }
}

impl Condition {
    /// There are `depth` variables around it.
    pub fn text(&self, depth: usize) -> String {
        match self {
            Self::Atom(predicate, term) => format!("({} {})", PREDICATES[*predicate], term.text()),
            Self::Derived => "(derived)".into(),
            Self::Same(one, other) => format!("(= {} {})", one.text(), other.text()),
            Self::Compare(word, left, right) => format!("({word} {} {})", left.text(), right.text()),
            Self::Not(inner) => format!("(not {})", inner.text(depth)),
            Self::Junction(needs_all, parts) => {
                let parts = Vec::from_iter(parts.iter().map(|part| part.text(depth)));
                format!("({} {})", if *needs_all { "and" } else { "or" }, parts.join(" "))
            }
            Self::Quantifier(needs_all, body) => {
                format!("({} (?v{depth} - t) {})", if *needs_all { "forall" } else { "exists" }, body.text(depth + 1))
            }
        }
    }
}

impl Effect {
    fn text(&self) -> String {
        let mut text = match &self.change {
            Change::Set(predicate, term, true) => Condition::Atom(*predicate, *term).text(0),
            Change::Set(predicate, term, false) => format!("(not {})", Condition::Atom(*predicate, *term).text(0)),
            Change::Update(word, function, term, amount) => {
                format!("({word} {} {})", Amount::Function(*function, *term).text(), amount.text())
            }
            Change::Pay(amount) => format!("(increase (paid) {})", amount.text()),
            Change::Move(term) => format!("(assign (position) {})", term.text()),
        };
        if let Some(condition) = &self.when {
            text = format!("(when {} {text})", condition.text(1 + usize::from(self.is_for_all)));
        }
        if self.is_for_all { format!("(forall (?v1 - t) {text})") } else { text }
    }
}

impl NumericModel {
    pub fn domain(&self) -> String {
        let actions = self.actions.iter().enumerate().map(|(number, Action { precondition, effects })| {
            let (precondition, effects) =
                (Condition::Junction(true, precondition.clone()), effects.iter().map(Effect::text));
            let (precondition, effects) = (precondition.text(1), Vec::from_iter(effects).join(" "));
            format!(
                "(:action act{number} :parameters (?v0 - t)\n :precondition {precondition}\n :effect (and {effects}))\n"
            )
        });
        format!(
            "(define (domain d) (:requirements :adl :fluents :derived-predicates) (:types t) (:constants a b - t)
            (:predicates (p ?o - t) (q ?o - t) (derived)) (:functions {} (x) (y) (f ?o - t) (k ?o - t) (paid))
            (:derived (derived) {})\n{})",
            if self.has_object_fluent { "(position) - t" } else { "" },
            self.rule.text(0),
            String::from_iter(actions)
        )
    }

    pub fn problem(&self) -> String {
        let mut init =
            Vec::from_iter(self.has_object_fluent.then(|| format!("(= (position) {})", OBJECTS[self.start.position])));
        for object in 0..2 {
            let holding = (0..2).filter(|&predicate| self.start.atoms[predicate][object]);
            init.extend(holding.map(|predicate| Condition::Atom(predicate, Term::Object(object)).text(0)));
            for function in (0..4).filter(|&function| slot(function, object) == object) {
                let name = Amount::Function(function, Term::Object(object)).text();
                init.extend(self.start.values[function][object].map(|value| format!("(= {name} {})", value.to_f64())));
            }
        }
        let metric = self.metric.as_ref().map(|Metric { maximises, of_last_state }| {
            let sum = of_last_state.as_ref().map_or("(paid)".into(), |amount| format!("(+ (paid) {})", amount.text()));
            format!("(:metric {} {sum})", if *maximises { "maximize" } else { "minimize" })
        });
        let (init, goal) = (init.join(" "), Condition::Junction(true, self.goals.clone()).text(0));
        format!(
            "(define (problem p) (:domain d) (:init (= (paid) 0) {init})\n(:goal {goal}) {})",
            metric.unwrap_or_default()
        )
    }

    /// Nothing if it reads a missing value or divides by zero.
    pub fn truth(&self, condition: &Condition, world: &World, binding: &[usize]) -> Option<bool> {
        Some(match condition {
            Condition::Atom(predicate, term) => world.atoms[*predicate][term.value(world, binding)],
            Condition::Derived => self.holds(&self.rule, world),
            Condition::Same(one, other) => one.value(world, binding) == other.value(world, binding),
            Condition::Compare(word, left, right) => {
                let sign = match left.value(world, binding)?.cmp(&right.value(world, binding)?) {
                    std::cmp::Ordering::Less => '<',
                    std::cmp::Ordering::Equal => '=',
                    std::cmp::Ordering::Greater => '>',
                };
                word.contains(sign)
            }
            Condition::Not(inner) => !self.truth(inner, world, binding)?,
            Condition::Junction(needs_all, parts) => {
                let mut truths = parts.iter().map(|part| self.truth(part, world, binding));
                truths.find(|&truth| truth != Some(*needs_all)).unwrap_or(Some(*needs_all))?
            }
            Condition::Quantifier(needs_all, body) => {
                let [one, other] = [0, 1].map(|object| self.truth(body, world, &[binding, &[object]].concat()));
                if *needs_all { one? & other? } else { one? | other? }
            }
        })
    }

    pub fn holds(&self, condition: &Condition, world: &World) -> bool {
        self.truth(condition, world, &[]) == Some(true)
    }

    pub fn is_goal(&self, world: &World) -> bool {
        self.goals.iter().all(|goal| self.holds(goal, world))
    }

    pub fn steps(&self) -> Vec<Step> {
        (0..self.actions.len()).flat_map(|action| [(action, 0), (action, 1)]).collect()
    }

    /// With what the step adds to the metric.
    pub fn apply(&self, world: &World, (action, object): Step) -> Option<(World, Fraction)> {
        let Action { precondition, effects } = &self.actions[action];
        precondition.iter().all(|part| self.truth(part, world, &[object]) == Some(true)).then_some(())?;
        let (mut after, mut paid, mut added) = (world.clone(), Fraction::ZERO, Vec::new());
        let (mut was_assigned, mut target) = (BTreeMap::new(), None);
        for Effect { is_for_all, when, change } in effects {
            for binding in if *is_for_all { vec![vec![object, 0], vec![object, 1]] } else { vec![vec![object]] } {
                if !when.as_ref().map_or(Some(true), |condition| self.truth(condition, world, &binding))? {
                    continue;
                }
                let of = |term: &Term| term.value(world, &binding);
                match change {
                    Change::Set(predicate, term, true) => added.push((*predicate, of(term))),
                    Change::Set(predicate, term, false) => after.atoms[*predicate][of(term)] = false,
                    Change::Pay(amount) => paid = paid.plus(amount.value(world, &binding)?),
                    Change::Move(term) => {
                        after.position = Some(of(term)).filter(|new| target.get_or_insert(*new) == new)?
                    }
                    Change::Update(word, function, term, amount) => {
                        let (own, amount) = (slot(*function, of(term)), amount.value(world, &binding)?);
                        let assigns = !word.ends_with("crease");
                        was_assigned
                            .insert((*function, own), assigns)
                            .is_none_or(|earlier| !earlier && !assigns)
                            .then_some(())?;
                        let operator = [("increase", '+'), ("decrease", '-'), ("scale-up", '*'), ("scale-down", '/')];
                        let value = &mut after.values[*function][own];
                        *value = Some(match operator.iter().find(|own| own.0 == *word) {
                            Some(&(_, operator)) => (*value)?.combined(operator, amount)?,
                            None => amount,
                        });
                    }
                }
            }
        }
        added.into_iter().for_each(|(predicate, object)| after.atoms[predicate][object] = true);
        Some((after, if self.metric.is_some() { paid } else { Fraction(1, 1) }))
    }

    /// Of a path that has paid so much, and ends in this world.
    pub fn value(&self, paid: Fraction, world: &World) -> Fraction {
        let amount = self.metric.as_ref().and_then(|metric| metric.of_last_state.as_ref());
        paid.plus(amount.map_or(Fraction::ZERO, |amount| amount.value(world, &[]).unwrap()))
    }

    /// Where the steps lead, and their value.
    pub fn follow(&self, steps: &[Step]) -> Option<(World, Fraction)> {
        let (world, paid) = steps.iter().try_fold((self.start.clone(), Fraction::ZERO), |(world, paid), &step| {
            self.apply(&world, step).map(|(after, more)| (after, paid.plus(more)))
        })?;
        let value = self.value(paid, &world);
        Some((world, value))
    }
}
