//! How long an action may take. The schedule chooses within the bounds, unless conditions or effects read `?duration`. Then each of a
//! few durations gets an action of its own.

use crate::pddl::arithmetic::{Arithmetic, Comparator, Comparison, DURATION, FunctionTerm, Operator};
use crate::pddl::lifted::{Action, Activity, DurationConstraint, Formula, Lifted};
use crate::run::{Number, USUAL_GAP, in_units, ticks_around};
use crate::task::timing::Overlap;

/// One way to take an action.
pub(super) struct Choice {
    /// The lower and the upper ones.
    pub bounds: [Vec<Arithmetic>; 2],
    /// What stands for `?duration`, if that is read. Like the conditions it is about the state at the start.
    pub value: Option<Arithmetic>,
    pub conditions: Vec<Formula>,
}

pub(super) struct Durations<'d> {
    task: &'d Lifted<'d>,
    overlap: Overlap,
    /// Whether every number that a duration can come to is a whole number of ticks.
    are_whole: bool,
}

fn number(number: impl Into<Number>) -> Arithmetic {
    Arithmetic::Number(number.into())
}

/// All that conditions and updates compute.
fn arithmetic_in<'l>(action: &'l Action) -> impl Iterator<Item = &'l Arithmetic> {
    let sides = action.conditions().flat_map(Formula::comparisons).flat_map(|comparison| &comparison.sides);
    sides.chain(action.updates().map(|update| &update.amount))
}

impl<'d> Durations<'d> {
    pub fn new(task: &'d Lifted<'d>, activities: &[Activity], overlap: Overlap) -> Self {
        let is_whole = |number: &Number| in_units(ticks_around(number).0) == *number;
        let keeps_whole = |part: &Arithmetic| match part {
            Arithmetic::Number(number) => is_whole(number),
            Arithmetic::Function(_) => true,
            Arithmetic::Operation(operator, _) => matches!(operator, Operator::Add | Operator::Subtract),
        };
        let amounts = activities.iter().flat_map(Activity::phases).flat_map(Action::updates).map(|own| &own.amount);
        let bounds = activities.iter().flat_map(Activity::duration_constraints).map(|own| &own.bound);
        let are_whole =
            task.values.values().all(is_whole) && amounts.chain(bounds).flat_map(Arithmetic::parts).all(keeps_whole);
        Self { task, overlap, are_whole }
    }

    fn duration(&self) -> FunctionTerm {
        FunctionTerm {
            function: self.task.function_named(DURATION).expect("there is a durative action"),
            terms: Vec::new(),
        }
    }

    pub fn is_read_by(&self, action: &Action) -> bool {
        arithmetic_in(action).flat_map(Arithmetic::function_terms).any(|term| *term == self.duration())
    }

    /// Those that only the state at the end can tell, as conditions there.
    pub fn late_constraints(&self, activity: &Activity) -> Vec<Formula> {
        let late = activity.duration_constraints().iter().filter(|own| self.is_late(own));
        late.map(|own| Formula::comparing(Arithmetic::Function(self.duration()), own.comparator, own.bound.clone()))
            .collect()
    }

    fn is_late(&self, constraint: &DurationConstraint) -> bool {
        constraint.is_at_the_end && self.task.varies(&constraint.bound)
    }

    /// With whether they are all that there are.
    pub fn choices(&self, activity: &Activity) -> (Vec<Choice>, bool) {
        let (late, constraints): (Vec<_>, Vec<_>) =
            activity.duration_constraints().iter().partition(|own| self.is_late(own));
        let but = |comparator| {
            constraints.iter().filter(move |own| own.comparator != comparator).map(|own| own.bound.clone())
        };
        let [lower, upper] = [Comparator::AtMost, Comparator::AtLeast].map(|other| Vec::from_iter(but(other)));
        if late.is_empty() && !activity.phases().into_iter().any(|phase| self.is_read_by(phase)) {
            // Each bound is named, so that it must have a value.
            let ceilings = |low: &Arithmetic| if upper.is_empty() { vec![low.clone()] } else { upper.clone() };
            let pairs = lower.iter().flat_map(|low| ceilings(low).into_iter().map(|high| (low.clone(), high)));
            let pairs = pairs.filter(|_| constraints.len() > 1 || upper.is_empty());
            let pairs = pairs.chain(upper.iter().map(|high| (number(0), high.clone())));
            let conditions = pairs.map(|(low, high)| Formula::comparing(low, Comparator::AtMost, high)).collect();
            return (vec![Choice { bounds: [lower, upper], value: None, conditions }], true);
        }
        let fixed =
            constraints.iter().find(|own| own.comparator == Comparator::Equal).map(|own| vec![own.bound.clone()]);
        let is_exact = fixed
            .as_ref()
            .is_some_and(|own| self.are_whole || matches!(own[..], [Arithmetic::Number(ref own)] if own.is_int()));
        let values = fixed.unwrap_or_else(|| self.samples(&lower, &upper, late.iter().map(|own| own.bound.clone())));
        let shortest = number(in_units(if self.overlap == Overlap::All { 0 } else { USUAL_GAP }));
        let choice = |value: Arithmetic| {
            let others =
                constraints.iter().filter(|_| constraints.len() > 1 || constraints[0].comparator != Comparator::Equal);
            let others =
                others.map(|own| (own.comparator, own.bound.clone())).chain([(Comparator::AtLeast, shortest.clone())]);
            let conditions =
                others.map(|(comparator, bound)| Formula::comparing(value.clone(), comparator, bound)).collect();
            let value = if is_exact { value } else { Arithmetic::Operation(Operator::RoundUp, vec![value]) };
            Choice { bounds: [vec![value.clone()], vec![value.clone()]], value: Some(value), conditions }
        };
        (values.into_iter().map(choice).collect(), is_exact)
    }

    /// The bounds, some whole numbers and some points between the bounds. A task for more overlap comes later, and has more of them.
    fn samples(
        &self,
        lower: &[Arithmetic],
        upper: &[Arithmetic],
        late: impl Iterator<Item = Arithmetic>,
    ) -> Vec<Arithmetic> {
        let (most_whole, parts) = if self.overlap == Overlap::Envelopes { (1, 4) } else { (24, 20) };
        let mut samples =
            Vec::from_iter(lower.iter().chain(upper).cloned().chain(late).chain((1..=most_whole).map(number)));
        let low = lower.first().cloned().unwrap_or(number(0));
        let operation = |operator, left, right| Arithmetic::Operation(operator, vec![left, right]);
        samples.extend((1..parts).map(|part| {
            let step = match upper.first() {
                Some(high) => {
                    let width = operation(Operator::Subtract, high.clone(), low.clone());
                    operation(Operator::Multiply, number(Number::from(part) / Number::from(parts)), width)
                }
                None => number(1u64 << part),
            };
            operation(Operator::Add, low.clone(), step)
        }));
        samples
    }

    /// Puts the `value` in place of `?duration`.
    pub fn fill_in(&self, action: &mut Action, value: &Arithmetic) {
        let duration = self.duration();
        let filled = |arithmetic: &Arithmetic| {
            arithmetic
                .substituted(&|term| if *term == duration { value.clone() } else { Arithmetic::Function(term.clone()) })
        };
        let mut leaf = |leaf: &Formula| match leaf {
            Formula::Comparison(own) => {
                Formula::Comparison(Comparison { sides: own.sides.each_ref().map(filled), ..**own }.into())
            }
            _ => leaf.clone(),
        };
        action.precondition = action.precondition.mapped(&mut leaf, &|variable| variable);
        for effect in &mut action.effects {
            effect.condition = effect.condition.mapped(&mut leaf, &|variable| variable);
            effect.updates.iter_mut().for_each(|update| update.amount = filled(&update.amount));
        }
    }
}
