//! The instances of actions and rules that come nearest to bringing a condition about, and what each of them lacks.

use super::need::Need;
use super::oversights::Oversights;
use crate::pddl::arithmetic::{Comparison, GroundFunction};
use crate::pddl::ground::join::{Control, Join};
use crate::pddl::ground::task::{Ground, Lit};
use crate::pddl::lifted::{
    Action, EQUALS, Formula, Lifted, Literal, Object, PredicateId, UNBOUND, Variable, Variables,
};
use crate::run::{Monitor, Result};
use crate::task::sorted_set;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::Cell;

/// The searches for ways may take this many steps until those are renewed, and one join so many.
const STEPS: usize = 600_000;
const STEPS_PER_JOIN: usize = 1_000;
/// Of the ways to one condition, so many count that lack only atoms which can change. Of the others, few for each of a few sets of
/// static atoms.
const MOST_WAYS: usize = 60;
const MOST_WAYS_PER_STATIC_LACK: usize = 3;
const MOST_STATIC_LACKS: usize = 10;

/// An effect or a rule.
pub(super) struct Achiever<'a> {
    /// Nothing for a rule.
    action: Option<&'a Action<'a>>,
    pub place: &'a str,
    declared: &'a Variables,
    variables: Vec<Variable>,
    conditions: Vec<&'a Formula>,
    gives: &'a Literal,
}

/// An instance of an achiever.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Way {
    pub lacks: Vec<Need>,
    pub achiever: usize,
    binding: Vec<Object>,
}

pub(super) struct Ways<'a> {
    pub task: &'a Lifted<'a>,
    ground: &'a Ground<'a>,
    can_hold: &'a [bool],
    monitor: &'a Monitor,
    pub achievers: Vec<Achiever<'a>>,
    /// Equality and the predicates that stand for folded counters. Nobody could have written their atoms at the start.
    unnamed: Vec<PredicateId>,
    pub oversights: Oversights<'a>,
    steps_left: Cell<usize>,
    overlooks_comparisons: bool,
    /// The conditions that a chain has left behind. A way that lacks one would only lead back.
    pub passed: FxHashSet<Need>,
}

fn achievers<'a>(task: &'a Lifted<'a>) -> Vec<Achiever<'a>> {
    let effects = task.actions.iter().flat_map(|action| action.effects.iter().map(move |effect| (action, effect)));
    let by_effects = effects.flat_map(|(action, effect)| {
        effect.literals.iter().map(move |gives| Achiever {
            action: Some(action),
            place: action.place,
            declared: &action.variables,
            variables: (0..action.parameter_count).chain(effect.variables.iter().copied()).collect(),
            conditions: vec![&action.precondition, &effect.condition],
            gives,
        })
    });
    let by_rules = task.rules.iter().map(|rule| Achiever {
        action: None,
        place: rule.place,
        declared: &rule.variables,
        variables: (0..rule.head.terms.len()).collect(),
        conditions: vec![&rule.body],
        gives: &rule.head,
    });
    by_effects.chain(by_rules).collect()
}

impl<'a> Ways<'a> {
    pub fn new(task: &'a Lifted<'a>, ground: &'a Ground<'a>, can_hold: &'a [bool], monitor: &'a Monitor) -> Self {
        let counter_moves = task.actions.iter().flat_map(|action| &action.counter_moves);
        Self {
            task,
            ground,
            can_hold,
            monitor,
            achievers: achievers(task),
            unnamed: counter_moves.map(|literal| literal.predicate).chain([EQUALS]).collect(),
            oversights: Oversights::new(task, &ground.atoms.tables),
            steps_left: STEPS.into(),
            overlooks_comparisons: false,
            passed: FxHashSet::default(),
        }
    }

    pub fn renew_steps(&self) {
        self.steps_left.set(STEPS);
    }

    pub fn has_steps_left(&self) -> bool {
        self.steps_left.get() > 0
    }

    fn spend(&self, steps: usize) {
        self.steps_left.set(self.steps_left.get().saturating_sub(steps));
    }

    fn can_hold(&self, literal: &Literal, binding: &[Object]) -> bool {
        if self.task.is_static(literal.predicate) {
            return self.ground.atoms.tables[literal.predicate].find(literal.arguments(binding)).is_some()
                == literal.is_positive;
        }
        let atom = self.ground.atoms.find(literal.predicate, literal.arguments(binding));
        atom.map_or(!literal.is_positive, |atom| self.can_hold[Lit::new(atom, literal.is_positive).index()])
    }

    /// As `:init` has them, if no action changes them and the comparison fails for them. A missing value is for a guard to name.
    fn values_that_fail(&self, comparison: &Comparison, binding: &[Object]) -> Option<Vec<String>> {
        let is_bound = comparison.variables().all(|variable| binding[variable] != UNBOUND);
        let read = is_bound.then(|| sorted_set(comparison.function_terms().map(|term| term.ground(binding))))?;
        let text = |ground: &GroundFunction| {
            let value = self.task.values.get(ground).filter(|_| !self.ground.numbers.variables.contains(ground))?;
            Some(self.task.value_text(ground, value))
        };
        let fails = !comparison.holds(binding, &|ground| self.task.values.get(ground));
        read.iter().map(text).collect::<Option<_>>().filter(|_| fails)
    }

    /// A way to the condition that lacks nothing but a comparison of constants, and that comparison with its values.
    pub fn lacking_a_comparison(&mut self, need: &Need) -> Result<Option<(Way, String)>> {
        self.renew_steps();
        self.overlooks_comparisons = true;
        let ways = self.to(need);
        self.overlooks_comparisons = false;
        Ok(ways?.into_iter().filter(|way| way.lacks.is_empty()).find_map(|way| {
            let Achiever { conditions, declared, .. } = &self.achievers[way.achiever];
            let text = conditions.iter().flat_map(|each| each.comparisons()).find_map(|comparison| {
                let values = self.values_that_fail(comparison, &way.binding)?.join(" ");
                let text = self.task.comparison_text(comparison, declared, &way.binding);
                Some(if values.is_empty() { text } else { format!("{text}, with {values},") })
            })?;
            Some((way, text))
        }))
    }

    /// The fewest literals that `formula` needs and that are out of reach. Nothing if no literals would help, or the steps run out.
    pub fn lacks(&self, formula: &Formula, declared: &Variables, binding: &mut [Object]) -> Option<Vec<Need>> {
        self.steps_left.set(self.steps_left.get().checked_sub(1)?);
        match formula {
            Formula::Literal(literal) if self.can_hold(literal, binding) => Some(Vec::new()),
            Formula::Literal(literal) => {
                (!self.unnamed.contains(&literal.predicate)).then(|| vec![Need::of(literal, binding)])
            }
            Formula::Comparison(comparison) => {
                (self.overlooks_comparisons || self.values_that_fail(comparison, binding).is_none()).then(Vec::new)
            }
            Formula::And(parts) => all(parts.iter().map(|part| self.lacks(part, declared, binding))),
            Formula::Or(parts) => self.least(parts.iter().map(|part| self.lacks(part, declared, binding))),
            Formula::Exists(variables, body) | Formula::Forall(variables, body) => {
                self.lacks_for_each(variables, matches!(formula, Formula::Forall(..)), body, declared, binding)
            }
        }
    }

    fn lacks_for_each(
        &self,
        variables: &[Variable],
        needs_all: bool,
        body: &Formula,
        declared: &Variables,
        binding: &mut [Object],
    ) -> Option<Vec<Need>> {
        let Some((&variable, others)) = variables.split_first() else { return self.lacks(body, declared, binding) };
        let objects = self.task.types[declared.types[variable]].members.ones();
        let each = objects.map(|object| {
            binding[variable] = object as Object;
            self.has_steps_left().then(|| self.lacks_for_each(others, needs_all, body, declared, binding))?
        });
        let lacks = if needs_all { all(each) } else { self.least(each) };
        binding[variable] = UNBOUND;
        lacks
    }

    fn least(&self, options: impl Iterator<Item = Option<Vec<Need>>>) -> Option<Vec<Need>> {
        let mut best: Option<Vec<Need>> = None;
        for lacks in options.flatten() {
            if lacks.is_empty() {
                return Some(lacks);
            }
            let rank = |lacks: &[Need]| (self.static_count(lacks), lacks.len());
            best = best.filter(|best| rank(best) <= rank(&lacks)).or(Some(lacks));
        }
        best
    }

    fn static_count(&self, needs: &[Need]) -> usize {
        needs.iter().filter(|need| self.task.is_static(need.predicate)).count()
    }

    /// Each with the binding in which it gives `need`.
    fn achievers_of<'s>(&'s self, need: &'s Need) -> impl Iterator<Item = (usize, Vec<Object>)> {
        let fits = |achiever: &Achiever| {
            (achiever.gives.predicate, achiever.gives.is_positive) == (need.predicate, need.is_positive)
        };
        self.achievers.iter().enumerate().filter(move |(_, achiever)| fits(achiever)).filter_map(
            |(number, achiever)| {
                Some((
                    number,
                    self.join(achiever, &[], &Control::in_order(0)).bound_by(achiever.gives, &need.arguments)?,
                ))
            },
        )
    }

    pub fn has_an_achiever(&self, need: &Need) -> bool {
        self.achievers_of(need).next().is_some()
    }

    fn join<'j>(&'j self, achiever: &'j Achiever, literals: &'j [Literal], control: &'j Control) -> Join<'j> {
        let (tables, types) = (&self.ground.atoms.tables, &achiever.declared.types);
        Join {
            task: self.task,
            tables,
            monitor: self.monitor,
            literals,
            variables: &achiever.variables,
            types,
            control,
        }
    }

    fn leads_on(&self, way: &Way, need: &Need) -> bool {
        way.lacks.iter().all(|lacked| lacked != need && !self.passed.contains(lacked))
    }

    /// The way to a condition that has just one whose static conditions hold, if that lacks just one other. It takes few steps, so
    /// a chain can follow a long row of places or numbers.
    pub fn only_way_to(&self, need: &Need) -> Result<Option<Way>> {
        self.renew_steps();
        let mut ways = Vec::new();
        for (number, mut binding) in self.achievers_of(need) {
            let literals = self.achievers[number].conditions.iter().flat_map(|each| each.conjuncts());
            let fixed = Vec::from_iter(literals.filter(|literal| self.task.is_static(literal.predicate)).cloned());
            self.add_matches(number, &fixed, &mut binding, &mut ways)?;
        }
        ways.retain(|way| self.leads_on(way, need));
        Ok(ways.pop().filter(|way| ways.is_empty() && way.lacks.len() == 1))
    }

    /// Those that lack least come first.
    pub fn to(&self, need: &Need) -> Result<Vec<Way>> {
        let mut ways = Vec::new();
        for (number, mut binding) in self.achievers_of(need) {
            self.add_ways(number, &mut binding, &mut ways)?;
        }
        ways.retain(|way| self.leads_on(way, need));
        ways.sort_unstable();
        ways.dedup_by(|way, other| way.lacks == other.lacks);
        let is_unlikely = |need: &Need| self.task.is_static(need.predicate) && !self.oversights.is_suspicious(need);
        ways.sort_by_cached_key(|way| (way.lacks.iter().any(is_unlikely), way.lacks.len()));
        // Ways that lack the same static atoms are much alike, so few of them count.
        let mut counts: FxHashMap<Vec<Need>, usize> = FxHashMap::default();
        ways.retain(|way| {
            let fixed = Vec::from_iter(way.lacks.iter().filter(|need| self.task.is_static(need.predicate)).cloned());
            let most = if fixed.is_empty() { MOST_WAYS } else { MOST_WAYS_PER_STATIC_LACK };
            if counts.len() >= MOST_STATIC_LACKS && !fixed.is_empty() && !counts.contains_key(&fixed) {
                return false;
            }
            let count = counts.entry(fixed).or_default();
            *count += 1;
            *count <= most
        });
        ways.sort_by_key(|way| self.static_count(&way.lacks) > 0);
        Ok(ways)
    }

    /// Joins the achiever's literals with some of them left out: any one, two that can change, and at last all that can.
    fn add_ways(&self, achiever: usize, binding: &mut [Object], ways: &mut Vec<Way>) -> Result<()> {
        let literals = Vec::from_iter(self.achievers[achiever].conditions.iter().flat_map(|each| each.conjuncts()));
        let (fixed, changing): (Vec<usize>, Vec<usize>) =
            (0..literals.len()).partition(|&position| self.task.is_static(literals[position].predicate));
        let singles = (0..literals.len()).map(|position| vec![position]);
        let pairs = changing
            .iter()
            .flat_map(|&one| changing.iter().filter(move |&&other| other > one).map(move |&other| vec![one, other]));
        let with_one_fixed = fixed.iter().map(|&one| [&changing[..], &[one]].concat());
        for left_out in singles.chain(pairs).chain([changing.clone()]).chain(with_one_fixed) {
            let kept = (0..literals.len()).filter(|position| !left_out.contains(position));
            let kept = Vec::from_iter(kept.map(|position| literals[position].clone()));
            self.add_matches(achiever, &kept, binding, ways)?;
        }
        Ok(())
    }

    fn add_matches(
        &self,
        number: usize,
        literals: &[Literal],
        binding: &mut [Object],
        ways: &mut Vec<Way>,
    ) -> Result<()> {
        let (achiever, steps) = (&self.achievers[number], STEPS_PER_JOIN.min(self.steps_left.get()));
        let control = Control::in_order(steps);
        self.join(achiever, literals, &control).all(binding, &mut |binding| {
            let lacks =
                all(achiever.conditions.iter().map(|condition| self.lacks(condition, achiever.declared, binding)));
            ways.extend(lacks.map(|lacks| Way { lacks, achiever: number, binding: binding.to_vec() }));
            Ok(())
        })?;
        self.spend(steps - control.steps_left());
        Ok(())
    }

    pub fn name_of(&self, Way { achiever, binding, .. }: &Way) -> String {
        match &self.achievers[*achiever] {
            Achiever { action: Some(action), .. } => format!("({})", self.task.action_name(action, binding)),
            Achiever { gives, .. } => format!("the rule for {}", Need::of(gives, binding).text(self.task)),
        }
    }
}

fn all(parts: impl Iterator<Item = Option<Vec<Need>>>) -> Option<Vec<Need>> {
    Some(sorted_set(parts.collect::<Option<Vec<_>>>()?.into_iter().flatten()))
}
