//! Random PDDL tasks. `at` and `in` are mostly moved, so that there are invariants, and near misses of them.

use super::pddl_model::*;
use proptest::prelude::*;

pub struct Random(pub u64);

impl Random {
    /// By SplitMix64.
    pub fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        (mixed ^ mixed >> 31) as usize % count
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    fn some<T>(&mut self, counts: &[usize], mut item: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..self.pick(counts)).map(|_| item(self)).collect()
    }

    fn kind(&mut self) -> usize {
        self.pick(&[0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 3, 4, 4, 5])
    }

    fn term(&mut self, place: Place) -> Term {
        if place.variables == 0 || self.below(5) == 0 {
            Term::Object(self.below(place.objects))
        } else {
            Term::Variable(self.below(place.variables))
        }
    }

    fn atom(&mut self, predicate: usize, place: Place) -> Atom {
        let is_spared = place.spares_counters && [AT, IN].contains(&predicate) && self.below(20) > 0;
        let predicate = if is_spared { 1 } else { predicate };
        Atom(predicate, self.some(&[PREDICATES[predicate].1], |random| random.term(place)))
    }

    fn formula(&mut self, depth: usize, place: Place) -> Formula {
        let (negated, inner) = (Place { is_positive: !place.is_positive, ..place }, place.inner());
        let part = |random: &mut Self, place| Box::new(random.formula(depth - 1, place));
        match if depth == 0 { 0 } else { self.below(13) } {
            0..3 => {
                let predicate = self.below(PREDICATES.len().min(place.head + usize::from(place.is_positive)));
                Formula::Atom(self.atom(predicate, place))
            }
            3 => Formula::Equal(self.term(place), self.term(place)),
            4..7 => Formula::Not(part(self, negated)),
            7 => Formula::And(self.some(&[0, 2, 2, 2, 3], |random| *part(random, place))),
            8 | 9 => Formula::Or(self.some(&[0, 2, 2, 2, 2, 3, 3, 7], |random| *part(random, place))),
            10 => Formula::Imply(part(self, negated), part(self, place)),
            11 => Formula::Exists(self.kind(), part(self, inner)),
            _ => Formula::Forall(self.kind(), part(self, inner)),
        }
    }

    /// What must hold for a move, and its effects.
    fn movement(&mut self, place: Place) -> (Formula, Vec<Effect>) {
        let predicate = self.pick(&[AT, IN]);
        let from = self.atom(predicate, place);
        let mut to = from.clone();
        *to.1.last_mut().unwrap() = self.term(place);
        let mut effects = vec![Effect::Delete(from.clone()), Effect::Add(to)];
        effects.truncate(self.pick(&[1, 2, 2, 2, 2, 2, 2, 2]));
        (Formula::Atom(from), effects)
    }

    fn effect(&mut self, depth: usize, place: Place) -> Effect {
        let predicate = self.pick(&[0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, AT, IN]);
        match self.below(if depth == 0 { 3 } else { 7 }) {
            0 | 1 => Effect::Add(self.atom(predicate, place)),
            2 => {
                let predicate = self.below(STATIC);
                Effect::Delete(self.atom(predicate, place))
            }
            3 => {
                let (condition, effects) = self.movement(place);
                Effect::When(condition, effects)
            }
            4 | 5 => Effect::When(self.formula(2, place), self.some(&[1, 2], |random| random.effect(depth - 1, place))),
            _ => Effect::Forall(self.kind(), self.some(&[1, 2], |random| random.effect(depth - 1, place.inner()))),
        }
    }

    /// Mostly with parameters of its own for the values, which only static facts tie to each other and to the rest.
    fn count(&mut self, predicate: usize, action: &mut Action, outer: Place) {
        let first = action.types.len();
        action.types.extend(self.some(&[1, 2, 2, 2], |random| random.pick(&[0, 0, 0, 1])));
        let own = Vec::from_iter((first..action.types.len()).map(Term::Variable));
        let value = |random: &mut Self| if random.below(8) == 0 { random.term(outer) } else { random.pick(&own) };
        let key = Vec::from_iter((predicate == IN).then(|| self.term(outer)));
        let [before, after] = [own[0], value(self)].map(|value| Atom(predicate, [&key[..], &[value]].concat()));
        let mut conditions = self.some(&[0, 1, 1, 2], |random| match random.below(5) {
            0 => Formula::Not(Formula::Equal(value(random), value(random)).into()),
            1 => Formula::Atom(Atom(STATIC, vec![value(random), random.term(outer)])),
            _ => Formula::Atom(Atom(STATIC, vec![value(random), value(random)])),
        });
        conditions.extend([action.precondition.clone(), Formula::Atom(before.clone())]);
        action.precondition = Formula::And(conditions);
        action
            .effects
            .extend([Effect::Add(after), Effect::Delete(before)].into_iter().take(self.pick(&[0, 2, 2, 2, 2, 2])));
    }

    fn counting_action(&mut self) -> Action {
        let types = self.some(&[0, 1, 1], Self::kind);
        let place = Place { spares_counters: true, ..Place::in_domain(types.len()) };
        let precondition = Formula::And(self.some(&[0, 0, 1], |random| random.formula(1, place)));
        let effects = self.some(&[0, 1, 1], |random| random.effect(0, place));
        let mut action = Action { types, precondition, effects, cost: self.below(4) as u64, fee: None };
        for predicate in self.pick(&[&[][..], &[AT], &[AT], &[IN], &[IN], &[AT, IN]]) {
            self.count(*predicate, &mut action, place);
        }
        let whole = Place::in_domain(action.types.len());
        Action { fee: (self.below(20) == 0).then(|| self.term(whole)), ..action }
    }

    fn counting_task(&mut self) -> PddlModel {
        let (init, actions) = (self.init(), self.some(&[2, 3, 4], Self::counting_action));
        let mut model =
            PddlModel { actions, rules: Vec::new(), init, goal: Formula::And(Vec::new()), has_metric: true };
        model.goal = self.goal(&model, 0);
        model
    }

    fn action(&mut self) -> Action {
        let types = self.some(&[0, 1, 2, 2, 2, 3], Self::kind);
        let place = Place::in_domain(types.len());
        let (mut conditions, mut effects) = (self.some(&[0, 1, 1, 2], |random| random.formula(3, place)), Vec::new());
        if self.below(3) > 0 {
            let (condition, moves) = self.movement(place);
            conditions.push(condition);
            effects = moves;
        }
        effects.extend(self.some(&[0, 1, 1, 2], |random| random.effect(2, place)));
        let fee = (self.below(3) == 0).then(|| self.term(place));
        Action { types, precondition: Formula::And(conditions), effects, cost: self.below(4) as u64, fee }
    }

    /// Actions that move `at` and `in`, and one that forbids a value of each. That has too many cases to multiply out.
    fn forbidding_actions(&mut self) -> Vec<Action> {
        let plain = |types, precondition, effects| Action { types, precondition, effects, cost: 1, fee: None };
        let moving = |predicate, key: &[Term]| {
            let [from, to] = [0, 1].map(|value| Atom(predicate, [key, &[Term::Variable(value)]].concat()));
            plain(vec![0; 2 + key.len()], Formula::Atom(from.clone()), vec![Effect::Delete(from), Effect::Add(to)])
        };
        let place = Place::in_domain(2);
        let forbidden = [vec![], vec![Term::Variable(0)], vec![Term::Variable(1)]].map(|key| {
            let predicate = if key.is_empty() { AT } else { IN };
            Formula::Not(Formula::Atom(Atom(predicate, [key, vec![self.term(place)]].concat())).into())
        });
        let effects = vec![Effect::Add(Atom(0, Vec::new())), Effect::Add(self.atom(1, place))];
        vec![
            moving(AT, &[]),
            moving(IN, &[Term::Variable(2)]),
            plain(vec![0, 0], Formula::And(forbidden.into()), effects),
        ]
    }

    fn rule(&mut self) -> Rule {
        let predicate = self.pick(&DERIVED);
        let types = self.some(&[PREDICATES[predicate].1], Self::kind);
        Rule { predicate, body: self.formula(3, Place { head: predicate, ..Place::in_domain(types.len()) }), types }
    }

    fn init(&mut self) -> World {
        let mut init = bit(AT, &[self.below(OBJECTS)]);
        for object in 0..OBJECTS {
            init |= bit(IN, &[object, self.below(OBJECTS)]);
        }
        for (predicate, &(_, arity)) in PREDICATES[..=STATIC].iter().enumerate() {
            let odds = if [AT, IN].contains(&predicate) { 40 } else { 3 };
            tuples(&vec![0; arity])
                .iter()
                .filter(|_| self.below(odds) == 0)
                .for_each(|tuple| init |= bit(predicate, tuple));
        }
        init
    }

    fn task(&mut self) -> PddlModel {
        let init = self.init();
        let actions =
            if self.below(40) == 0 { self.forbidding_actions() } else { self.some(&[2, 3, 4, 5], Self::action) };
        let rules = self.some(&[0, 2, 3, 4], Self::rule);
        let mut model =
            PddlModel { actions, rules, init, goal: Formula::And(Vec::new()), has_metric: self.below(2) == 0 };
        model.goal = self.goal(&model, 3);
        model
    }

    /// With the goals of several walks, some of them in an `and` of their own.
    fn with_rival_goals(&mut self, model: PddlModel, depth: usize) -> PddlModel {
        let members = self.some(&[2, 3], |random| match random.goal(&model, depth) {
            Formula::And(parts) if random.below(3) > 0 => parts.into_iter().take(2).collect(),
            whole => vec![whole],
        });
        PddlModel { goal: Formula::And(members.concat()), ..model }
    }

    /// Most random conditions never change. So the parts of a goal are mostly those that a walk changes.
    fn goal(&mut self, model: &PddlModel, depth: usize) -> Formula {
        let (start, steps) = (model.start(), model.steps());
        let end = (0..steps.len()).fold(start, |world, _| model.apply(world, &self.pick(&steps)).unwrap_or(world));
        let place = Place { objects: OBJECTS, ..Place::in_domain(0) };
        Formula::And(self.some(&[1, 2, 3, 4], |random| {
            let mut tries = random.some(&[1, 50, 50, 50, 50, 50], |random| random.formula(depth, place));
            tries
                .swap_remove(tries.iter().position(|part| part.holds(end, &[]) && !part.holds(start, &[])).unwrap_or(0))
        }))
    }
}

/// What a formula may name.
#[derive(Clone, Copy)]
struct Place {
    variables: usize,
    objects: usize,
    /// In a rule, its predicate: later ones may not be named, and this one not under a negation.
    head: usize,
    is_positive: bool,
    /// Whether it seldom names `at` and `in`.
    spares_counters: bool,
}

impl Place {
    fn in_domain(variables: usize) -> Self {
        Self { variables, objects: 1, head: PREDICATES.len(), is_positive: true, spares_counters: false }
    }

    fn inner(self) -> Self {
        Self { variables: self.variables + 1, ..self }
    }
}

pub fn tasks() -> impl Strategy<Value = PddlModel> {
    any::<u64>().no_shrink().prop_map(|seed| Random(seed).task())
}

/// Tasks in which `at` and `in` are mostly counters.
pub fn counting_tasks() -> impl Strategy<Value = PddlModel> {
    any::<u64>().no_shrink().prop_map(|seed| Random(seed).counting_task())
}

/// Tasks of both kinds, whose goals often exclude each other.
pub fn with_rival_goals() -> impl Strategy<Value = PddlModel> {
    any::<u64>().no_shrink().prop_map(|seed| {
        let mut random = Random(seed);
        let (model, depth) = if seed % 2 == 0 { (random.task(), 2) } else { (random.counting_task(), 0) };
        random.with_rival_goals(model, depth)
    })
}
