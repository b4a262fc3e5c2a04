//! The `over all` conditions of split actions, as conditions of events.
//!
//! They are strict if they hold after each event. But PDDL asks for them only after all events of one time. So the task that has
//! every plan leaves out each check that no order of simultaneous events is sure to pass.

use super::regression::Regression;
use super::symbols::{Symbols, negated, share_a_symbol, written_by};
use crate::pddl::arithmetic::Comparison;
use crate::pddl::lifted::{Action, Activity, Effect, Formula, Lifted, Literal, PredicateId, Term, Variable, Variables};
use crate::task::strong_components;

/// A member of an `over all` condition.
struct Member<'i> {
    activity: usize,
    formula: &'i Formula,
    read: Symbols,
    is_simple: bool,
    /// Whether it may need a start that has to come after its own action's, or be broken by an end that has to come before.
    is_loose_at_start: bool,
    is_loose_at_end: bool,
}

impl Member<'_> {
    fn may_gain_by(&self, written: &Symbols) -> bool {
        if self.is_simple { !self.read.is_disjoint(written) } else { share_a_symbol(&self.read, written) }
    }

    fn may_lose_by(&self, written: &Symbols) -> bool {
        self.may_gain_by(&negated(written))
    }
}

pub(super) struct Invariants<'i> {
    task: &'i Lifted<'i>,
    activities: &'i [Activity<'i>],
    /// By activity, the predicate that holds while a split one runs.
    running: &'i [Option<PredicateId>],
    members: Vec<Member<'i>>,
    is_strict: bool,
}

/// For each member, whether an activity that `affects` it is on a cycle of such effects with the member's own.
fn on_a_cycle(members: &[Member], count: usize, affects: impl Fn(usize, &Member) -> bool) -> Vec<bool> {
    let causes =
        Vec::from_iter(members.iter().map(|own| Vec::from_iter((0..count).filter(|&other| affects(other, own)))));
    let edges = members.iter().zip(&causes).flat_map(|(own, causes)| causes.iter().map(|&other| (other, own.activity)));
    let (component, _) = strong_components(count, edges);
    members
        .iter()
        .zip(&causes)
        .map(|(own, causes)| causes.iter().any(|&other| component[other] == component[own.activity]))
        .collect()
}

/// The same where each variable has a number that is higher by `offset`.
fn shifted(formula: &Formula, offset: usize) -> Formula {
    let shift = |term: Term| term.variable().map_or(term, |variable| Term::Variable(variable + offset));
    let mut leaf = |leaf: &Formula| match leaf {
        Formula::Literal(own) => {
            Formula::Literal(Literal { terms: own.terms.iter().copied().map(shift).collect(), ..*own })
        }
        Formula::Comparison(own) => Formula::Comparison(
            Comparison { sides: own.sides.each_ref().map(|side| side.mapped(&shift)), ..**own }.into(),
        ),
        _ => unreachable!("it is a leaf"),
    };
    formula.mapped(&mut leaf, &|variable| variable + offset)
}

/// Declares the variables of the `action` once more. Returns their offset, and its parameters among them.
fn import(action: &Action, declared: &mut Variables) -> (usize, Vec<Variable>) {
    let offset = declared.types.len();
    declared.names.extend_from_slice(&action.variables.names);
    declared.types.extend(&action.variables.types);
    (offset, (offset..offset + action.parameter_count).collect())
}

impl<'i> Invariants<'i> {
    pub fn new(
        task: &'i Lifted<'i>,
        activities: &'i [Activity<'i>],
        running: &'i [Option<PredicateId>],
        is_strict: bool,
    ) -> Self {
        let split = (0..activities.len()).filter(|&activity| running[activity].is_some());
        let mut members = Vec::from_iter(split.flat_map(|activity| {
            activities[activity].invariant.precondition.members().into_iter().map(move |formula| Member {
                activity,
                formula,
                read: task.read_by(formula),
                is_simple: task.is_simple(formula),
                is_loose_at_start: false,
                is_loose_at_end: false,
            })
        }));
        if !is_strict {
            let written = Vec::from_iter(activities.iter().map(|own| (written_by(&own.start), written_by(&own.end))));
            let at_start = on_a_cycle(&members, written.len(), |other, own| own.may_gain_by(&written[other].0));
            let at_end = on_a_cycle(&members, written.len(), |other, own| own.may_lose_by(&written[other].1));
            for ((own, at_start), at_end) in members.iter_mut().zip(at_start).zip(at_end) {
                (own.is_loose_at_start, own.is_loose_at_end) = (at_start, at_end);
            }
        }
        Self { task, activities, running, members, is_strict }
    }

    /// Whether no check is left out.
    pub fn are_enforced(&self) -> bool {
        self.is_strict || self.members.iter().all(|own| own.is_simple && !own.is_loose_at_start && !own.is_loose_at_end)
    }

    /// What the start of a split action needs for its own. Where that cannot be said, the next event that matters finds out.
    pub fn at_start(&self, activity: usize, declared: &mut Variables) -> Vec<Formula> {
        let own = self.members.iter().filter(|own| own.activity == activity && !own.is_loose_at_start);
        let mut regression = Regression::through(&self.activities[activity].start, self.task, declared);
        own.filter_map(|own| regression.formula(own.formula)).collect()
    }

    pub fn at_end(&self, activity: usize) -> Vec<Formula> {
        let own = self.members.iter().filter(|own| own.activity == activity && !own.is_loose_at_end);
        own.map(|own| own.formula.clone()).collect()
    }

    /// Makes an `event` respect those of all running actions, but for the one that it is the end of. It must not break a simple
    /// one. Any other is checked before each event that may mend it.
    pub fn protect(&self, event: &mut Action, end_of: Option<usize>, declared: &mut Variables) {
        let (written, is_an_end, mut conditions) = (written_by(event), end_of.is_some(), Vec::new());
        let is_checked = |own: &&Member| self.is_strict || (own.is_simple && !(is_an_end && own.is_loose_at_end));
        for member in self.members.iter().filter(|own| own.may_lose_by(&written)).filter(is_checked) {
            let (offset, parameters) = import(&self.activities[member.activity].invariant, declared);
            let mut holds = shifted(member.formula, offset);
            if member.is_simple {
                holds = Regression::through(event, self.task, declared).survival_of(&holds);
            }
            let is_its_own = (end_of == Some(member.activity)).then(|| {
                Formula::all(parameters.iter().enumerate().map(|(own, &other)| Formula::equating(own, other)))
            });
            let ways = [self.runs(member.activity, &parameters, false), holds].into_iter().chain(is_its_own);
            conditions.push(Formula::for_all(parameters, Formula::any(ways)));
        }
        event.require(conditions);
        self.cancel_memos(event, &written, declared);
    }

    /// In the same way, before the condition that has failed may hold again.
    fn cancel_memos(&self, event: &mut Action, written: &Symbols, declared: &mut Variables) {
        for (activity, Activity { invariant, .. }) in self.activities.iter().enumerate() {
            let matters = |own: &&Effect| {
                self.running[activity].is_some() && share_a_symbol(&self.task.read_by(&own.condition), written)
            };
            for Effect { variables, condition, literals, .. } in invariant.effects.iter().filter(matters) {
                let (offset, mut quantified) = import(invariant, declared);
                let condition = Formula::all([self.runs(activity, &quantified, true), shifted(condition, offset)]);
                quantified.extend(variables.iter().map(|variable| variable + offset));
                let memo = Literal { terms: quantified.iter().copied().map(Term::Variable).collect(), ..literals[0] };
                event.effects.push(Effect { literals: vec![memo], ..Effect::new(quantified, condition) });
            }
        }
    }

    fn runs(&self, activity: usize, arguments: &[Variable], is_positive: bool) -> Formula {
        let (predicate, terms) = (self.running[activity], arguments.iter().copied().map(Term::Variable).collect());
        Formula::Literal(Literal { predicate: predicate.expect("it is split"), terms, is_positive })
    }
}
