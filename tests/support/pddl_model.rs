//! Small PDDL tasks with every feature: their text, and their meaning on the lifted task.
//! Nothing here comes from the crate under test.

pub const OBJECTS: usize = 4;
/// With their objects. `o0` is a constant of the domain.
pub const TYPES: [(&str, &[usize]); 6] = [
    ("object", &[0, 1, 2, 3]),
    ("a", &[0, 1, 2]),
    ("sub", &[2]),
    ("b", &[3]),
    ("(either sub b)", &[2, 3]),
    ("void", &[]),
];
/// With their arities. Effects change those before `STATIC`, and rules define `DERIVED`.
pub const PREDICATES: [(&str, usize); 8] =
    [("f", 0), ("p", 1), ("q", 1), ("at", 1), ("in", 2), ("s", 2), ("d", 1), ("e", 2)];
pub const AT: usize = 3;
pub const IN: usize = 4;
pub const STATIC: usize = 5;
pub const DERIVED: [usize; 2] = [6, 7];

/// A bit for each atom.
pub type World = u128;

/// A variable is numbered by how many are declared around it.
#[derive(Clone, Copy, Debug)]
pub enum Term {
    Variable(usize),
    Object(usize),
}

#[derive(Clone, Debug)]
pub struct Atom(pub usize, pub Vec<Term>);

#[derive(Clone, Debug)]
pub enum Formula {
    Atom(Atom),
    Equal(Term, Term),
    Not(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    Imply(Box<Formula>, Box<Formula>),
    Exists(usize, Box<Formula>),
    Forall(usize, Box<Formula>),
}

#[derive(Debug)]
pub enum Effect {
    Add(Atom),
    Delete(Atom),
    When(Formula, Vec<Effect>),
    Forall(usize, Vec<Effect>),
}

#[derive(Debug)]
pub struct Action {
    pub types: Vec<usize>,
    pub precondition: Formula,
    pub effects: Vec<Effect>,
    pub cost: u64,
    /// It also costs `(fee X)`, which is the object's number.
    pub fee: Option<Term>,
}

#[derive(Debug)]
pub struct Rule {
    pub predicate: usize,
    pub types: Vec<usize>,
    pub body: Formula,
}

#[derive(Debug)]
pub struct PddlModel {
    pub actions: Vec<Action>,
    pub rules: Vec<Rule>,
    pub init: World,
    pub goal: Formula,
    pub has_metric: bool,
}

/// An action and its arguments.
pub type Step = (usize, Vec<usize>);

pub fn bit(predicate: usize, arguments: &[usize]) -> World {
    1 << (predicate * OBJECTS * OBJECTS + arguments.iter().fold(0, |index, object| index * OBJECTS + object))
}

pub fn tuples(types: &[usize]) -> Vec<Vec<usize>> {
    types.iter().fold(vec![Vec::new()], |shorter, &kind| {
        shorter.iter().flat_map(|tuple| TYPES[kind].1.iter().map(|&object| with(tuple, object))).collect()
    })
}

/// Each atom's bit, with its predicate and arguments as words.
pub fn all_atoms() -> Vec<(World, Vec<String>)> {
    let of_predicate = |(predicate, (name, arity)): (usize, (&'static str, usize))| {
        tuples(&vec![0; arity]).into_iter().map(move |tuple| (bit(predicate, &tuple), words(name, &tuple)))
    };
    PREDICATES.into_iter().enumerate().flat_map(of_predicate).collect()
}

fn words(name: &str, objects: &[usize]) -> Vec<String> {
    [name.to_owned()].into_iter().chain(objects.iter().map(|object| format!("o{object}"))).collect()
}

pub fn name_of((action, arguments): &Step) -> String {
    words(&format!("act{action}"), arguments).join(" ")
}

fn with(binding: &[usize], object: usize) -> Vec<usize> {
    [binding, &[object]].concat()
}

fn each<T>(items: &[T], text: impl Fn(&T) -> String) -> String {
    items.iter().map(text).collect::<Vec<_>>().join(" ")
}

fn parameters(types: &[usize], first: usize) -> String {
    types.iter().zip(first..).map(|(&kind, variable)| format!("?v{variable} - {} ", TYPES[kind].0)).collect()
}

impl Term {
    fn value(self, binding: &[usize]) -> usize {
        match self {
            Self::Variable(variable) => binding[variable],
            Self::Object(object) => object,
        }
    }

    fn text(&self) -> String {
        match self {
            Self::Variable(variable) => format!("?v{variable}"),
            Self::Object(object) => format!("o{object}"),
        }
    }
}

impl Atom {
    fn bit(&self, binding: &[usize]) -> World {
        bit(self.0, &self.1.iter().map(|term| term.value(binding)).collect::<Vec<_>>())
    }

    fn text(&self) -> String {
        format!("({} {})", PREDICATES[self.0].0, each(&self.1, Term::text))
    }
}

impl Formula {
    pub fn holds(&self, world: World, binding: &[usize]) -> bool {
        let holds = |part: &Self| part.holds(world, binding);
        match self {
            Self::Atom(atom) => world & atom.bit(binding) != 0,
            Self::Equal(left, right) => left.value(binding) == right.value(binding),
            Self::Not(part) => !holds(part),
            Self::And(parts) => parts.iter().all(holds),
            Self::Or(parts) => parts.iter().any(holds),
            Self::Imply(premise, conclusion) => !holds(premise) || holds(conclusion),
            Self::Exists(kind, body) => TYPES[*kind].1.iter().any(|&object| body.holds(world, &with(binding, object))),
            Self::Forall(kind, body) => TYPES[*kind].1.iter().all(|&object| body.holds(world, &with(binding, object))),
        }
    }

    fn text(&self, declared: usize) -> String {
        let text = |part: &Self| part.text(declared);
        match self {
            Self::Atom(atom) => atom.text(),
            Self::Equal(left, right) => format!("(= {} {})", left.text(), right.text()),
            Self::Not(part) => format!("(not {})", text(part)),
            Self::And(parts) => format!("(and {})", each(parts, text)),
            Self::Or(parts) => format!("(or {})", each(parts, text)),
            Self::Imply(premise, conclusion) => format!("(imply {} {})", text(premise), text(conclusion)),
            Self::Exists(kind, body) => {
                format!("(exists ({}) {})", parameters(&[*kind], declared), body.text(declared + 1))
            }
            Self::Forall(kind, body) => {
                format!("(forall ({}) {})", parameters(&[*kind], declared), body.text(declared + 1))
            }
        }
    }
}

impl Effect {
    fn collect(&self, world: World, binding: &[usize], added: &mut World, deleted: &mut World) {
        match self {
            Self::Add(atom) => *added |= atom.bit(binding),
            Self::Delete(atom) => *deleted |= atom.bit(binding),
            Self::When(condition, _) if !condition.holds(world, binding) => {}
            Self::When(_, parts) => parts.iter().for_each(|part| part.collect(world, binding, added, deleted)),
            Self::Forall(kind, parts) => {
                for &object in TYPES[*kind].1 {
                    parts.iter().for_each(|part| part.collect(world, &with(binding, object), added, deleted));
                }
            }
        }
    }

    fn text(&self, declared: usize) -> String {
        match self {
            Self::Add(atom) => atom.text(),
            Self::Delete(atom) => format!("(not {})", atom.text()),
            Self::When(condition, parts) => {
                format!("(when {} (and {}))", condition.text(declared), each(parts, |part| part.text(declared)))
            }
            Self::Forall(kind, parts) => format!(
                "(forall ({}) (and {}))",
                parameters(&[*kind], declared),
                each(parts, |part| part.text(declared + 1))
            ),
        }
    }
}

impl PddlModel {
    fn derive(&self, mut world: World) -> World {
        world &= bit(DERIVED[0], &[]) - 1;
        for predicate in DERIVED {
            let mut before = !world;
            while std::mem::replace(&mut before, world) != world {
                for rule in self.rules.iter().filter(|rule| rule.predicate == predicate) {
                    for tuple in tuples(&rule.types).iter().filter(|tuple| rule.body.holds(before, tuple)) {
                        world |= bit(predicate, tuple);
                    }
                }
            }
        }
        world
    }

    pub fn start(&self) -> World {
        self.derive(self.init)
    }

    pub fn steps(&self) -> Vec<Step> {
        let of_action =
            |(number, action): (usize, &Action)| tuples(&action.types).into_iter().map(move |tuple| (number, tuple));
        self.actions.iter().enumerate().flat_map(of_action).collect()
    }

    pub fn apply(&self, world: World, (action, arguments): &Step) -> Option<World> {
        let Action { precondition, effects, .. } = &self.actions[*action];
        precondition.holds(world, arguments).then(|| {
            let (mut added, mut deleted) = (0, 0);
            effects.iter().for_each(|effect| effect.collect(world, arguments, &mut added, &mut deleted));
            self.derive(world & !deleted | added)
        })
    }

    pub fn cost(&self, (action, arguments): &Step) -> u64 {
        let Action { cost, fee, .. } = &self.actions[*action];
        if self.has_metric { cost + fee.map_or(0, |term| term.value(arguments) as u64) } else { 1 }
    }

    /// The members of the goal's `and` and the instances of its `forall`s, each with its text and its binding.
    pub fn goals(&self) -> Vec<(String, &Formula, Vec<usize>)> {
        let Formula::And(members) = &self.goal else { panic!("the goal is no `and`") };
        let mut goals = Vec::new();
        for mut body in members {
            let (whole, mut types) = (body, Vec::new());
            while let Formula::Forall(kind, inner) = body {
                types.push(*kind);
                body = inner;
            }
            // Where the body names none of the variables, all instances are one goal with the whole text.
            let text = body.text(types.len());
            let is_quantified = |(variable, &kind): (usize, &usize)| {
                TYPES[kind].1.is_empty() || text.contains(&format!("?v{variable}"))
            };
            if !types.iter().enumerate().any(is_quantified) {
                goals.push((whole.text(0), whole, Vec::new()));
                continue;
            }
            for binding in tuples(&types) {
                let filled =
                    |text: String, (variable, object)| text.replace(&format!("?v{variable}"), &format!("o{object}"));
                goals.push((binding.iter().enumerate().fold(text.clone(), filled), body, binding));
            }
        }
        goals
    }

    /// Nothing if it is no plan.
    pub fn cost_of_plan(&self, plan: &[Step]) -> Option<u64> {
        let last = plan.iter().try_fold(self.start(), |world, step| self.apply(world, step))?;
        self.goal.holds(last, &[]).then(|| plan.iter().map(|step| self.cost(step)).sum())
    }

    pub fn domain(&self) -> String {
        let predicates = each(&PREDICATES, |&(name, arity)| format!("({name} {})", parameters(&vec![0; arity], 0)));
        let rules = each(&self.rules, |Rule { predicate, types, body }| {
            format!("\n(:derived ({} {}) {})", PREDICATES[*predicate].0, parameters(types, 0), body.text(types.len()))
        });
        let actions =
            self.actions.iter().enumerate().map(|(number, Action { types, precondition, effects, cost, fee })| {
                let fee = fee.map_or(String::new(), |term| format!("(increase (total-cost) (fee {}))", term.text()));
                let (precondition, effects) =
                    (precondition.text(types.len()), each(effects, |effect| effect.text(types.len())));
                let effect = format!("(and {effects} (increase (total-cost) {cost}) {fee})");
                format!(
                    "\n(:action act{number} :parameters ({})\n :precondition {precondition}\n :effect {effect})",
                    parameters(types, 0)
                )
            });
        let declarations = "(:types sub - a a b void) (:constants o0 - a) (:functions (total-cost) (fee ?x))";
        format!(
            "(define (domain random) {declarations}\n(:predicates {predicates}){rules}{})",
            actions.collect::<String>()
        )
    }

    pub fn problem(&self) -> String {
        let atoms = all_atoms()
            .into_iter()
            .filter(|(bit, _)| self.init & bit != 0)
            .map(|(_, words)| format!("({})", words.join(" ")));
        let init: String = atoms.chain((0..OBJECTS).map(|object| format!("(= (fee o{object}) {object})"))).collect();
        let (goal, metric) = (self.goal.text(0), if self.has_metric { "(:metric minimize (total-cost))" } else { "" });
        format!(
            "(define (problem one) (:domain random) (:objects o1 - a o2 - sub o3 - b)\n(:init {init})\n(:goal {goal}) {metric})"
        )
    }
}
