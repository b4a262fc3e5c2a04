//! Small tasks with time, and what PDDL 2.1 says of their plans. Times are in millionths.

pub const UNIT: i64 = 1_000_000;
pub const ATOMS: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct World {
    pub atoms: [bool; ATOMS],
    pub level: i64,
}

#[derive(Clone, Debug)]
pub enum Condition {
    Is(usize, bool),
    AtLeast(i64),
    AtMost(i64),
    Either(Box<[Condition; 2]>),
}

#[derive(Clone, Debug)]
pub enum Effect {
    Set(usize, bool),
    Increase(i64),
    Assign(i64),
    When(Condition, Box<Effect>),
}

#[derive(Clone, Debug, Default)]
pub struct Event {
    pub conditions: Vec<Condition>,
    pub effects: Vec<Effect>,
}

#[derive(Clone, Debug, Default)]
pub struct Action {
    /// The least and the most, in units. Without it the action is only its start.
    pub duration: Option<(i64, i64)>,
    pub start: Event,
    pub over_all: Vec<Condition>,
    pub end: Event,
    pub cost: i64,
}

#[derive(Clone, Debug)]
pub struct TimedModel {
    pub actions: Vec<Action>,
    pub init: World,
    /// Each with its time in units, in that order.
    pub literals: Vec<(i64, Event)>,
    pub goals: Vec<Condition>,
    /// In the metric, beside the costs.
    pub weight_of_time: i64,
}

#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub action: usize,
    pub start: i64,
    pub duration: Option<i64>,
}

fn literal(atom: usize, value: bool) -> String {
    if value { format!("(p{atom})") } else { format!("(not (p{atom}))") }
}

/// The level has the number after the last atom's.
const LEVEL: usize = ATOMS;

impl Condition {
    pub fn holds(&self, world: &World) -> bool {
        match self {
            Self::Is(atom, value) => world.atoms[*atom] == *value,
            Self::AtLeast(least) => world.level >= *least,
            Self::AtMost(most) => world.level <= *most,
            Self::Either(both) => both.iter().any(|part| part.holds(world)),
        }
    }

    pub fn is_numeric(&self) -> bool {
        matches!(self, Self::AtLeast(_) | Self::AtMost(_))
    }

    fn reads(&self, variable: usize) -> bool {
        match self {
            Self::Is(atom, _) => *atom == variable,
            Self::AtLeast(_) | Self::AtMost(_) => variable == LEVEL,
            Self::Either(both) => both.iter().any(|part| part.reads(variable)),
        }
    }

    pub fn text(&self) -> String {
        match self {
            Self::Is(atom, value) => literal(*atom, *value),
            Self::AtLeast(least) => format!("(>= (level) {least})"),
            Self::AtMost(most) => format!("(<= (level) {most})"),
            Self::Either(both) => format!("(or {} {})", both[0].text(), both[1].text()),
        }
    }
}

impl Effect {
    fn text(&self) -> String {
        match self {
            Self::Set(atom, value) => literal(*atom, *value),
            Self::Increase(amount) if *amount < 0 => format!("(decrease (level) {})", -amount),
            Self::Increase(amount) => format!("(increase (level) {amount})"),
            Self::Assign(value) => format!("(assign (level) {value})"),
            Self::When(condition, effect) => format!("(when {} {})", condition.text(), effect.text()),
        }
    }

    fn variable(&self) -> usize {
        match self {
            Self::Set(atom, _) => *atom,
            Self::Increase(_) | Self::Assign(_) => LEVEL,
            Self::When(_, effect) => effect.variable(),
        }
    }

    fn commutes_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Set(_, one), Self::Set(_, other)) if one == other => true,
            (Self::Increase(_), Self::Increase(_)) => true,
            _ => self.variable() != other.variable(),
        }
    }
}

impl Event {
    fn firing<'a>(&'a self, world: &'a World) -> impl Iterator<Item = &'a Effect> {
        self.effects.iter().filter_map(|effect| match effect {
            Effect::When(condition, inner) => condition.holds(world).then_some(&**inner),
            plain => Some(plain),
        })
    }

    fn reads(&self, variable: usize, world: &World) -> bool {
        let in_effect =
            |effect: &Effect| matches!(effect, Effect::When(own, _) if own.reads(variable) && own.holds(world));
        self.conditions.iter().any(|own| own.reads(variable)) || self.effects.iter().any(in_effect)
    }

    pub fn increases(&self) -> bool {
        self.effects.iter().any(|effect| matches!(effect, Effect::Increase(_)))
    }

    fn changes_something_twice(&self) -> bool {
        let variables = Vec::from_iter(self.effects.iter().map(Effect::variable));
        (1..variables.len()).any(|position| variables[..position].contains(&variables[position]))
    }

    fn disturbs(&self, other: &Self, world: &World) -> bool {
        self.firing(world).any(|effect| {
            other.reads(effect.variable(), world) || other.firing(world).any(|own| !effect.commutes_with(own))
        })
    }
}

/// After these events at one time, unless one cannot happen or disturbs another.
pub fn after(events: &[&Event], world: &World) -> Option<World> {
    let mut pairs = (0..events.len()).flat_map(|one| (0..events.len()).map(move |other| (one, other)));
    if !events.iter().flat_map(|event| &event.conditions).all(|own| own.holds(world))
        || pairs.any(|(one, other)| one != other && events[one].disturbs(events[other], world))
    {
        return None;
    }
    let (mut next, mut effects) = (*world, Vec::from_iter(events.iter().flat_map(|event| event.firing(world))));
    effects.sort_by_key(|effect| matches!(effect, Effect::Set(_, true)));
    for effect in effects {
        match *effect {
            Effect::Set(atom, value) => next.atoms[atom] = value,
            Effect::Increase(amount) => next.level += amount,
            Effect::Assign(value) => next.level = value,
            Effect::When(..) => unreachable!("they are not nested"),
        }
    }
    Some(next)
}

impl Action {
    fn text(&self, number: usize) -> String {
        let all = |texts: Vec<String>| format!("(and {})", texts.join(" "));
        let timed = |when: &str, conditions: &[Condition]| {
            Vec::from_iter(conditions.iter().map(|own| format!("({when} {})", own.text())))
        };
        let pays = format!("(increase (total-cost) {})", self.cost);
        let Some((least, most)) = self.duration else {
            let precondition = all(self.start.conditions.iter().map(Condition::text).collect());
            let effect = all(self.start.effects.iter().map(Effect::text).chain([pays]).collect());
            return format!("(:action a{number} :parameters () :precondition {precondition} :effect {effect})\n");
        };
        let duration = match least == most {
            true => format!("(= ?duration {least})"),
            false => format!("(and (>= ?duration {least}) (<= ?duration {most}))"),
        };
        let conditions = [
            timed("at start", &self.start.conditions),
            timed("over all", &self.over_all),
            timed("at end", &self.end.conditions),
        ];
        let effects = [("at start", &self.start), ("at end", &self.end)].into_iter().flat_map(|(when, event)| {
            event.effects.iter().map(move |effect| match effect {
                Effect::When(own, inner) => format!("(when ({when} {}) ({when} {}))", own.text(), inner.text()),
                plain => format!("({when} {})", plain.text()),
            })
        });
        let (condition, effect) =
            (all(conditions.concat()), all(effects.chain([format!("(at end {pays})")]).collect()));
        format!(
            "(:durative-action a{number} :parameters () :duration {duration}\n :condition {condition}\n :effect {effect})\n"
        )
    }
}

impl TimedModel {
    pub fn domain(&self) -> String {
        format!(
            "(define (domain d) (:requirements :adl :fluents :durative-actions :duration-inequalities :timed-initial-literals)
            (:predicates {}) (:functions (level) (total-cost))\n{})",
            String::from_iter((0..ATOMS).map(|atom| literal(atom, true))),
            String::from_iter(self.actions.iter().enumerate().map(|(number, action)| action.text(number)))
        )
    }

    pub fn problem(&self) -> String {
        let literals = self.literals.iter().map(|(time, event)| format!("(at {time} {})", event.effects[0].text()));
        format!(
            "(define (problem p) (:domain d) (:init {} (= (level) {}) (= (total-cost) 0) {})
            (:goal (and {})) (:metric minimize (+ (* {} (total-time)) (total-cost))))",
            String::from_iter((0..ATOMS).filter(|&atom| self.init.atoms[atom]).map(|atom| literal(atom, true))),
            self.init.level,
            String::from_iter(literals),
            String::from_iter(self.goals.iter().map(Condition::text)),
            self.weight_of_time
        )
    }

    /// The last state and the metric in millionths, if all steps can be taken.
    pub fn follow(&self, plan: &[Step]) -> Option<(World, i64)> {
        self.trajectory(plan).map(|(states, value)| (states[states.len() - 1].1, value))
    }

    /// The same with all states, each with the time at which it begins.
    pub fn trajectory(&self, plan: &[Step]) -> Option<(Vec<(i64, World)>, i64)> {
        let mut states = vec![(0, self.init)];
        let mut events = Vec::from_iter(self.literals.iter().map(|(time, event)| (time * UNIT, event)));
        for step in plan {
            let action = &self.actions[step.action];
            let fits = |(least, most)| step.duration.is_some_and(|own| (least * UNIT..=most * UNIT).contains(&own));
            action.duration.map_or(step.duration.is_none(), fits).then_some(())?;
            events.push((step.start, &action.start));
            events.extend(step.duration.map(|duration| (step.start + duration, &action.end)));
        }
        events.sort_by_key(|&(time, _)| time);
        let (mut world, end_of) = (self.init, |step: &Step| step.start + step.duration.unwrap_or(0));
        for at_once in events.chunk_by(|one, next| one.0 == next.0) {
            world = after(&Vec::from_iter(at_once.iter().map(|&(_, event)| event)), &world)?;
            states.push((at_once[0].0, world));
            let under_way = plan.iter().filter(|step| (step.start..end_of(step)).contains(&at_once[0].0));
            under_way.flat_map(|step| &self.actions[step.action].over_all).all(|own| own.holds(&world)).then_some(())?;
        }
        let costs: i64 = plan.iter().map(|step| self.actions[step.action].cost).sum();
        Some((states, self.weight_of_time * plan.iter().map(end_of).max().unwrap_or(0) + costs * UNIT))
    }

    /// Where an event names an atom in two effects, VAL's verdict on simultaneous events depends on the order of the text.
    pub fn is_plain_to_val(&self) -> bool {
        !self.actions.iter().any(|own| own.start.changes_something_twice() || own.end.changes_something_twice())
    }

    pub fn is_goal(&self, world: &World) -> bool {
        self.goals.iter().all(|goal| goal.holds(world))
    }
}

pub fn plan_text(plan: &[Step]) -> String {
    let in_units = |time: i64| time as f64 / UNIT as f64;
    String::from_iter(plan.iter().map(|Step { action, start, duration }| {
        let duration = duration.map_or(String::new(), |own| format!(" [{:.6}]", in_units(own)));
        format!("{:.6}: (a{action}){duration}\n", in_units(*start))
    }))
}
