//! Seeded random tasks without time that have constraints and preferences, and what their plans come to.

use super::numeric_model::{
    Action, Amount, Change, Condition, Effect, Fraction, Metric, NumericModel, Step, Term, World,
};
use super::random_numeric::Generator;
use super::trajectory_model::Operator;

#[derive(Clone, Debug)]
pub struct Constraint {
    pub operator: Operator,
    pub conditions: [Condition; 2],
    pub is_for_all: bool,
}

#[derive(Clone, Debug)]
pub enum Wish {
    Goal(Condition),
    Precondition(usize, Condition),
    Constraints(Vec<Constraint>),
}

#[derive(Clone, Debug)]
pub struct Preference {
    /// Several may share one.
    pub name: usize,
    pub is_for_all: bool,
    pub wish: Wish,
}

#[derive(Clone, Debug)]
pub struct PreferenceModel {
    pub base: NumericModel,
    pub hard: Vec<Constraint>,
    pub preferences: Vec<Preference>,
    /// By name, what a violation adds to the metric.
    pub weights: Vec<Fraction>,
}

const NAMES: usize = 4;

/// There are `depth` variables around it.
fn quantified(is_for_all: bool, depth: usize, body: String) -> String {
    if is_for_all { format!("(forall (?v{depth} - t) {body})") } else { body }
}

fn bindings(is_for_all: bool, outer: &[usize]) -> Vec<Vec<usize>> {
    if is_for_all { vec![[outer, &[0]].concat(), [outer, &[1]].concat()] } else { vec![outer.to_vec()] }
}

impl Constraint {
    pub fn text(&self, depth: usize) -> String {
        let conditions = self.conditions.each_ref().map(|own| own.text(depth + usize::from(self.is_for_all)));
        quantified(self.is_for_all, depth, self.operator.text(conditions, 1))
    }
}

impl PreferenceModel {
    /// The preferences whose wish `text_of` has a text for, with so many variables around them.
    fn preferences_text(&self, depth: usize, text_of: impl Fn(&Wish, usize) -> Option<String>) -> String {
        String::from_iter(self.preferences.iter().filter_map(|Preference { name, is_for_all, wish }| {
            let body = text_of(wish, depth + usize::from(*is_for_all))?;
            Some(quantified(*is_for_all, depth, format!("(preference w{name} {body}) ")))
        }))
    }

    pub fn domain(&self) -> String {
        (0..self.base.actions.len()).fold(self.base.domain(), |text, action| {
            let own = self.preferences_text(1, |wish, depth| match wish {
                Wish::Precondition(of, condition) if *of == action => Some(condition.text(depth)),
                _ => None,
            });
            let heading = format!("act{action} :parameters (?v0 - t)\n :precondition (and ");
            text.replace(&heading, &format!("{heading}{own}"))
        })
    }

    pub fn problem(&self) -> String {
        let in_goal = self
            .preferences_text(0, |wish, depth| if let Wish::Goal(own) = wish { Some(own.text(depth)) } else { None });
        let soft = self.preferences_text(0, |wish, depth| match wish {
            Wish::Constraints(all) => {
                Some(format!("(and {})", String::from_iter(all.iter().map(|own| own.text(depth)))))
            }
            _ => None,
        });
        let used = (0..NAMES).filter(|&name| self.preferences.iter().any(|own| own.name == name));
        let terms =
            String::from_iter(used.map(|name| format!(" (* {} (is-violated w{name}))", self.weights[name].to_f64())));
        let hard = String::from_iter(self.hard.iter().map(|own| own.text(0)));
        let text = self
            .base
            .problem()
            .replace("(:goal (and ", &format!("(:constraints (and {hard} {soft}))\n(:goal (and {in_goal}"));
        let (before, metric) = text.split_once("(:metric").unwrap();
        format!("{before}(:metric{}", metric.replace("(paid)", &format!("(+ (paid){terms})")))
    }

    pub fn keeps(&self, constraint: &Constraint, worlds: &[World], outer: &[usize]) -> bool {
        bindings(constraint.is_for_all, outer).iter().all(|binding| {
            let values =
                |world| constraint.conditions.each_ref().map(|own| self.base.truth(own, world, binding) == Some(true));
            constraint.operator.holds(&Vec::from_iter(worlds.iter().map(|world| (0, values(world)))))
        })
    }

    /// The states of a path, its value and the violations by name. Nothing if a step cannot be taken.
    pub fn follow(&self, steps: &[Step]) -> Option<(Vec<World>, Fraction, [u64; NAMES])> {
        let (mut worlds, mut paid, mut counts) = (vec![self.base.start.clone()], Fraction::ZERO, [0; NAMES]);
        for &step in steps {
            let (after, more) = self.base.apply(worlds.last()?, step)?;
            worlds.push(after);
            paid = paid.plus(more);
        }
        let last = worlds.last()?;
        for Preference { name, is_for_all, wish } in &self.preferences {
            let instances = bindings(*is_for_all, &[]);
            counts[*name] += match wish {
                Wish::Goal(own) => {
                    instances.iter().filter(|binding| self.base.truth(own, last, binding) != Some(true)).count()
                }
                Wish::Constraints(all) => {
                    instances.iter().filter(|binding| !all.iter().all(|own| self.keeps(own, &worlds, binding))).count()
                }
                Wish::Precondition(action, own) => {
                    let taken = steps.iter().zip(&worlds).filter(|(step, _)| step.0 == *action);
                    let truths = taken.flat_map(|(step, world)| {
                        bindings(*is_for_all, &[step.1])
                            .into_iter()
                            .map(move |binding| self.base.truth(own, world, &binding))
                    });
                    truths.collect::<Option<Vec<_>>>()?.into_iter().filter(|holds| !holds).count()
                }
            } as u64;
        }
        let penalties = self
            .weights
            .iter()
            .zip(counts)
            .map(|(weight, count)| Fraction::new(weight.0 * i128::from(count), weight.1));
        let value = self.base.value(penalties.fold(paid, Fraction::plus), last);
        Some((worlds, value, counts))
    }

    /// VAL reads a missing value otherwise. And it counts a preference with several constraints once for each that is violated.
    #[allow(dead_code, reason = "only the product's tests run VAL")]
    pub fn is_plain_to_val(&self) -> bool {
        let is_single =
            |own: &Preference| !matches!(&own.wish, Wish::Constraints(all) if all.len() > 1 || all[0].is_for_all);
        let has_all_values = self.base.start.values.iter().flatten().flatten().count() == 6;
        has_all_values && self.preferences.iter().all(is_single)
    }

    pub fn is_a_plan(&self, worlds: &[World]) -> bool {
        self.base.is_goal(&worlds[worlds.len() - 1]) && self.hard.iter().all(|own| self.keeps(own, worlds, &[]))
    }
}

/// A plain task has neither numbers nor axioms, and few conditional effects. So its automata need not lag.
struct Maker<'a> {
    generator: &'a mut Generator,
    is_plain: bool,
    has_a_position: bool,
}

impl Maker<'_> {
    fn below(&mut self, count: usize) -> usize {
        self.generator.random.usize(..count)
    }

    fn term(&mut self, depth: usize) -> Term {
        if depth > 0 && self.below(3) > 0 { Term::Variable(self.below(depth)) } else { Term::Object(self.below(2)) }
    }

    fn condition(&mut self, depth: usize) -> Condition {
        match self.below(12) {
            _ if !self.is_plain => self.generator.condition(depth, true),
            0..3 => Condition::Not(self.condition(depth).into()),
            3..5 => Condition::Junction(self.below(2) == 0, vec![self.condition(depth), self.condition(depth)]),
            5 if depth < 3 => Condition::Quantifier(self.below(2) == 0, self.condition(depth + 1).into()),
            6 if self.has_a_position => Condition::Same(Term::Position, self.term(depth)),
            _ => Condition::Atom(self.below(2), self.term(depth)),
        }
    }

    fn plain_action(&mut self) -> Action {
        let precondition = Vec::from_iter((0..self.below(2)).map(|_| self.condition(1)));
        let mut effects = Vec::from_iter((0..=self.below(2)).map(|_| {
            let change = match self.below(5) {
                0 if self.has_a_position => Change::Move(self.term(1)),
                _ => Change::Set(self.below(2), self.term(1), self.below(5) > 1),
            };
            Effect { is_for_all: false, when: (self.below(15) == 0).then(|| self.condition(1)), change }
        }));
        effects.push(Effect {
            is_for_all: false,
            when: None,
            change: Change::Pay(Amount::Constant(Fraction(self.below(3) as i128, 1))),
        });
        Action { precondition, effects }
    }

    fn constraint(&mut self, depth: usize) -> Constraint {
        let (operator, is_for_all) = (Operator::random(&mut self.generator.random, None), self.below(4) == 0);
        Constraint {
            operator,
            conditions: [(); 2].map(|()| self.condition(depth + usize::from(is_for_all))),
            is_for_all,
        }
    }

    fn preference(&mut self, action_count: usize) -> Preference {
        let (name, is_for_all) = (self.below(NAMES), self.below(3) == 0);
        let depth = usize::from(is_for_all);
        let wish = match self.below(10) {
            0 => Wish::Precondition(self.below(action_count), self.condition(depth + 1)),
            1..4 => Wish::Goal(self.condition(depth)),
            _ => Wish::Constraints((0..=self.below(4) / 3).map(|_| self.constraint(depth)).collect()),
        };
        Preference { name, is_for_all, wish }
    }
}

/// With so many hard constraints and preferences at most.
pub fn random_task(generator: &mut Generator, [hard, soft]: [usize; 2]) -> PreferenceModel {
    let mut base = generator.task();
    let mut maker = Maker { is_plain: generator.random.u8(..3) > 0, has_a_position: base.has_object_fluent, generator };
    if maker.is_plain {
        base.actions = (0..3).map(|_| maker.plain_action()).collect();
        base.metric = None;
    }
    base.actions.truncate(3);
    // Most random goals would hold at the start.
    let goals = Vec::from_iter((0..8).map(|_| maker.condition(0)).filter(|goal| !base.holds(goal, &base.start)));
    base.goals = goals.into_iter().take(maker.below(if soft == 0 { 3 } else { 2 }) + usize::from(soft == 0)).collect();
    base.metric =
        Some(Metric { maximises: false, of_last_state: base.metric.take().and_then(|own| own.of_last_state) });
    let weights = [
        Fraction(1, 1),
        Fraction(5, 2),
        Fraction(4, 1),
        Fraction(7, 1),
        Fraction(0, 1),
        Fraction(-3, 1),
        Fraction(1 << 32, 1),
    ];
    PreferenceModel {
        hard: (0..if soft == 0 { 1 + maker.below(hard) } else { maker.below(hard + 1) })
            .map(|_| maker.constraint(0))
            .collect(),
        preferences: (0..soft.min(1 + maker.below(soft + 1))).map(|_| maker.preference(base.actions.len())).collect(),
        weights: (0..NAMES)
            .map(|_| weights[if maker.below(5) == 0 { maker.below(weights.len()) } else { maker.below(4) }])
            .collect(),
        base,
    }
}
