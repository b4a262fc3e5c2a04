//! Durative actions: their durations, and the phases of their conditions and effects.

use super::action::Effects;
use super::constraints::without_preferences;
use super::declarations::Parser;
use super::expression::Expression;
use super::formula::Scope;
use super::unsupported::refusal;
use crate::pddl::arithmetic::{COMPARATORS, Comparator, DURATION};
use crate::pddl::lifted::{Action, Activity, ActivityKind, DurationConstraint, Formula, PredicateId, Role, Variable};
use crate::run::{Error, Number, Result};
use crate::task::timing::Phase;

const FIELDS: [&str; 4] = [":parameters", ":duration", ":condition", ":effect"];

/// By phase.
type Conditions = [Vec<Formula>; 3];

/// The `forall`s and `when`s around an effect.
#[derive(Clone, Default)]
struct Context {
    variables: Vec<Variable>,
    conditions: Conditions,
}

/// The effects of an action while they are read.
struct TimedEffects<'h, 'a> {
    heading: &'h Action<'a>,
    by_phase: [Effects; 3],
    memos: Vec<PredicateId>,
}

/// Of `(at start X)`, `(over all X)` or `(at end X)`. An atom of a predicate `at` has no list as an argument.
fn phase_of<'n, 'a>(node: &'n Expression<'a>) -> Option<(Phase, &'n Expression<'a>)> {
    let (word, [when, inner]) = node.form()? else { return None };
    let phase = match (word, when.word()?) {
        ("at", "start") => Phase::Start,
        ("over", "all") => Phase::Invariant,
        ("at", "end") => Phase::End,
        _ => return None,
    };
    inner.list().map(|_| (phase, inner))
}

/// Of the first word that belongs to something which ftsat does not read.
fn refusal_within<'a>(node: &Expression<'a>) -> Option<(&'a str, String)> {
    let own = node.word().and_then(refusal).map(|refusal| (node.place, refusal));
    own.or_else(|| node.list()?.iter().find_map(refusal_within))
}

impl<'a> Parser<'a> {
    pub(super) fn durative_action(&mut self, node: &Expression<'a>, items: &[Expression<'a>]) -> Result<Activity<'a>> {
        let scope = &mut Scope::default();
        let (heading, [_, duration, condition, effect]) = self.heading(node, items, FIELDS, scope)?;
        let lacks_a_duration = format!("the durative action '{}' has no :duration", heading.name);
        let duration = duration.ok_or_else(|| self.sources.error(heading.place, lacks_a_duration))?;
        let mut constraints = Vec::new();
        self.duration_constraints(duration, false, scope, &mut constraints)?;

        let function = self.task.function_named(DURATION).unwrap_or_else(|| self.declare_function(DURATION, 0));
        self.functions.insert(DURATION.into(), function);
        self.task.values.insert((function, Vec::new()), Number::ONE);
        let conditions = condition
            .map(|node| self.timed_conditions(&without_preferences(node), scope))
            .transpose()?
            .unwrap_or_default();
        let mut effects =
            TimedEffects { heading: &heading, by_phase: [(); 3].map(|()| Effects::new()), memos: Vec::new() };
        effect.map_or(Ok(()), |node| self.timed_effects(node, &Context::default(), &mut effects, scope))?;
        condition.map_or(Ok(()), |node| self.timed_preferences(node, &mut effects, scope))?;
        self.functions.remove(DURATION);

        let over_all = conditions[Phase::Invariant as usize].iter().flat_map(Formula::comparisons);
        if over_all.flat_map(|own| own.function_terms()).any(|term| term.function == function) {
            return Err(self.sources.error(heading.place, "an 'over all' condition cannot read ?duration"));
        }
        let mut phases = conditions.map(|own| Action { precondition: Formula::And(own), ..heading.clone() });
        phases.iter_mut().zip(effects.by_phase).for_each(|(action, own)| self.give_effects(action, own, scope));
        let [start, invariant, end] = phases.map(|own| Action { variables: scope.variables.clone(), ..own });
        Ok(Activity { kind: ActivityKind::Durative(constraints), start, invariant, end, memos: effects.memos })
    }

    /// Each is an effect that counts its violation.
    fn timed_preferences(
        &mut self,
        node: &Expression<'a>,
        effects: &mut TimedEffects,
        scope: &mut Scope,
    ) -> Result<()> {
        self.visit_preferences(node, scope, |parser, body, variables, count, scope| {
            let conditions = parser.timed_conditions(body, scope)?;
            let (phase, kept) = match &conditions {
                [at_start, over_all, at_end] if over_all.is_empty() && at_end.is_empty() => {
                    (Phase::Start, at_start.clone())
                }
                _ => {
                    let context = &Context { variables: variables.to_vec(), conditions };
                    (Phase::End, parser.conditions_at(Phase::End, body, context, effects, scope)?)
                }
            };
            let is_violated = Formula::And(kept).negated(&mut scope.variables, &[]);
            effects.by_phase[phase as usize].add_update(variables, is_violated, count);
            Ok(())
        })
    }

    fn duration_constraints(
        &mut self,
        node: &Expression<'a>,
        is_at_the_end: bool,
        scope: &mut Scope,
        found: &mut Vec<DurationConstraint>,
    ) -> Result<()> {
        for member in node.members() {
            if let Some((phase @ (Phase::Start | Phase::End), inner)) = phase_of(member) {
                self.duration_constraints(inner, matches!(phase, Phase::End), scope, found)?;
                continue;
            }
            let comparator = |word| COMPARATORS.iter().find(|own| own.0 == word && own.0.ends_with('='));
            let parts = member.form().and_then(|(word, sides)| Some((comparator(word)?.1, sides)));
            let (comparator, bound) = match parts {
                Some((comparator, [left, bound])) if left.word() == Some(DURATION) => (comparator, bound),
                Some((Comparator::Equal, [bound, right])) if right.word() == Some(DURATION) => {
                    (Comparator::Equal, bound)
                }
                Some((mirrored, [bound, right])) if right.word() == Some(DURATION) => {
                    (if mirrored == Comparator::AtMost { Comparator::AtLeast } else { Comparator::AtMost }, bound)
                }
                _ => return Err(self.expected("'(= ?duration ...)', or the same with '<=' or '>='", member)),
            };
            found.push(DurationConstraint { comparator, bound: self.arithmetic(bound, scope)?, is_at_the_end });
            if !scope.lookups.is_empty() {
                let fault = "a duration cannot read a function whose values are objects; make that value a parameter";
                return Err(self.sources.error(bound.place, fault));
            }
        }
        Ok(())
    }

    /// For a `node` that says nothing of its phase.
    fn without_a_phase(&self, node: &Expression<'a>, phases: &str) -> Error {
        let refused = refusal_within(node).map(|(place, refusal)| self.sources.error(place, refusal));
        refused.unwrap_or_else(|| self.expected(&format!("{phases} in a durative action"), node))
    }

    fn timed_conditions(&mut self, node: &Expression<'a>, scope: &mut Scope) -> Result<Conditions> {
        let mut conditions = Conditions::default();
        for member in node.members() {
            match (phase_of(member), member.form()) {
                (Some((phase, inner)), _) => conditions[phase as usize].push(self.formula(inner, true, scope)?),
                (_, Some(("forall", _))) => {
                    let [variables, body] = self.operands(member)?;
                    let own = self.bind(self.list(variables, "a list of variables")?, scope)?;
                    for (all, inner) in conditions.iter_mut().zip(self.timed_conditions(body, scope)?) {
                        all.push(Formula::for_all(own.clone(), Formula::all(inner)).copied(&mut scope.variables));
                    }
                    scope.forget(&own);
                }
                _ => return Err(self.without_a_phase(member, "'(at start ...)', '(over all ...)' or '(at end ...)'")),
            }
        }
        conditions.iter_mut().for_each(|own| own.retain(|condition| !condition.is(true)));
        Ok(conditions)
    }

    fn timed_effects(
        &mut self,
        node: &Expression<'a>,
        context: &Context,
        effects: &mut TimedEffects<'_, 'a>,
        scope: &mut Scope,
    ) -> Result<()> {
        for member in node.members() {
            let mut context = context.clone();
            match (phase_of(member), member.form()) {
                (Some((phase @ (Phase::Start | Phase::End), inner)), _) => {
                    let conditions = self.conditions_at(phase, member, &context, effects, scope)?;
                    let own = &mut effects.by_phase[phase as usize];
                    self.effect(inner, own.add_within(0, &context.variables, conditions), own, scope)?;
                }
                (_, Some(("forall", _))) => {
                    let [variables, body] = self.operands(member)?;
                    let own = self.bind(self.list(variables, "a list of variables")?, scope)?;
                    context.variables.extend(&own);
                    self.timed_effects(body, &context, effects, scope)?;
                    scope.forget(&own);
                }
                (_, Some(("when", _))) => {
                    let [condition, body] = self.operands(member)?;
                    let own = self.timed_conditions(condition, scope)?;
                    context.conditions.iter_mut().zip(own).for_each(|(all, own)| all.extend(own));
                    self.timed_effects(body, &context, effects, scope)?;
                }
                _ => return Err(self.without_a_phase(member, "'(at start ...)' or '(at end ...)'")),
            }
        }
        Ok(())
    }

    /// What the effect at `node` needs in its own `phase`. A memo stands for the conditions of the phases before.
    fn conditions_at(
        &mut self,
        phase: Phase,
        node: &Expression<'a>,
        Context { variables, conditions: [at_start, over_all, at_end] }: &Context,
        TimedEffects { heading, by_phase: [start, invariant, _], memos }: &mut TimedEffects,
        scope: &mut Scope,
    ) -> Result<Vec<Formula>> {
        match phase {
            Phase::Start if over_all.is_empty() && at_end.is_empty() => return Ok(at_start.clone()),
            Phase::Start => {
                return Err(self.sources.error(node.place, "an effect at the start cannot have a later condition"));
            }
            _ if at_start.is_empty() && over_all.is_empty() => return Ok(at_end.clone()),
            _ => {}
        }
        let name = format!("{}-has-met-condition-{}", heading.name, memos.len() + 1);
        let memo = self.task.add_predicate(name, heading.parameter_count + variables.len());
        self.task.predicates[memo].role = Role::Fluent;
        memos.push(memo);
        start.add_literal(variables, at_start.clone(), heading.own_atom(memo, variables, true));
        if !over_all.is_empty() {
            let is_broken = Formula::And(over_all.clone()).negated(&mut scope.variables, &[]);
            invariant.add_literal(variables, vec![is_broken], heading.own_atom(memo, variables, false));
        }
        let mut conditions = vec![Formula::Literal(heading.own_atom(memo, variables, true))];
        conditions.extend(over_all.iter().map(|own| own.copied(&mut scope.variables)).chain(at_end.iter().cloned()));
        Ok(conditions)
    }
}
