//! The constraints and preferences of a ground task in terms of its variables.

use super::ground::{Atom, Ground, GroundConstraint, GroundPreference, GroundTrajectory, Lit};
use super::lifted::Lifted;
use super::temporal::survives_ordering;
use super::trajectory::Modality;
use super::variables::Variables;
use crate::run::{Monitor, Number, Result, ticks_around, whole};
use crate::task::{
    Automaton, Circuit, Constraint, Expression, FactorId, HardConstraint, Label, Lists, Measure, Preferences, Signal,
    Stake, State, Task, TimeLimit, Toll, Unconstrained, Wishes,
};
use crate::transform::{with_constraints, with_time_limits};
use dashu_int::ops::Abs;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// Without those that every plan keeps, or none.
#[derive(Clone)]
pub(super) struct SasConstraints {
    pub circuit: Circuit,
    pub hard: Vec<HardConstraint>,
    pub preferences: Vec<(Vec<Constraint>, Stake)>,
    /// By the numbers of their updates.
    pub tolls: FxHashMap<u32, Toll>,
    unit: Number,
}

struct Encoder<'a> {
    task: &'a Lifted<'a>,
    ground: &'a Ground<'a>,
    variables: &'a Variables,
    can_hold: &'a [bool],
    disjunctions: Lists<usize>,
    circuit: Circuit,
    known: FxHashMap<Atom, Signal>,
}

/// Nothing if none is left. What no plan can change goes into the metric.
pub(super) fn encode_constraints(
    task: &Lifted,
    ground: &mut Ground,
    (variables, can_hold): (&Variables, &[bool]),
    monitor: &Monitor,
) -> Result<Option<SasConstraints>> {
    let GroundTrajectory { hard: all_hard, preferences: all_soft } = std::mem::take(&mut ground.trajectory);
    if task.trajectory.is_empty() {
        return Ok(None);
    }
    let (disjunctions, unit) = (ground.disjunctions(), ground.numbers.unit_of_weights.clone());
    let mut encoder = Encoder {
        task,
        ground,
        variables,
        can_hold,
        disjunctions,
        circuit: Circuit::new(),
        known: FxHashMap::default(),
    };
    let (mut hard, mut preferences, mut settled) = (Vec::new(), Vec::new(), Number::ZERO);
    for own in &all_hard {
        monitor.spend(100)?;
        let open = Some(encoder.constraint(own)).filter(|constraint| constraint.verdict() != Some(true));
        hard.extend(
            open.map(|constraint| HardConstraint { name: own.written.name(&own.values, &task.objects), constraint }),
        );
    }
    for GroundPreference { weight, constraints } in all_soft {
        monitor.spend(100 * constraints.len())?;
        let open = Vec::from_iter(
            constraints.iter().map(|own| encoder.constraint(own)).filter(|own| own.verdict() != Some(true)),
        );
        let (is_lost, is_wanted) = (open.iter().any(|own| own.verdict() == Some(false)), weight > Number::ZERO);
        if is_lost || (!is_wanted && !open.is_empty()) {
            settled += &weight;
        }
        if !is_lost && !open.is_empty() {
            preferences
                .push((open, Stake { weight: whole(&(weight.abs() / &unit)).expect("it is priced"), is_wanted }));
        }
    }
    let tolls = FxHashMap::from_iter(ground.numbers.tolls.iter().map(|(&number, weight)| {
        let formula = encoder.conjunction(&ground.numbers.updates[number as usize].condition);
        (number, Toll { formula, weight: whole(&(weight / &unit)).expect("it is priced") })
    }));
    let (circuit, measure) = (encoder.circuit, &mut ground.numbers.metric.measure);
    match measure {
        Measure::Sum { start, .. } => *start += settled,
        Measure::Final(expression) => {
            *expression = Expression::sum([expression.clone(), Expression::constant(settled)])
        }
        Measure::Scheduled => unreachable!("only a timing has it"),
    }
    // Only the weights may have kept it from being a sum.
    if let Some(start) = ground
        .numbers
        .metric
        .of_last_state()
        .and_then(Expression::as_constant)
        .cloned()
        .filter(|_| preferences.is_empty())
    {
        ground.numbers.metric.measure = Measure::Sum { start, unit: Number::ONE };
    }
    let is_any_left = !hard.is_empty() || !preferences.is_empty() || !tolls.is_empty();
    Ok(is_any_left.then_some(SasConstraints { circuit, hard, preferences, tolls, unit }))
}

impl Encoder<'_> {
    fn constraint(&mut self, GroundConstraint { written, conditions, .. }: &GroundConstraint) -> Constraint {
        let lasting = |time: &Number| Some(TimeLimit::Lasting(ticks_around(time).0));
        let (automaton, time_limit) = match &written.modality {
            Modality::AtEnd => (Automaton::AtEnd, None),
            Modality::Always => (Automaton::Always, None),
            Modality::Sometime => (Automaton::Sometime, None),
            Modality::AtMostOnce => (Automaton::AtMostOnce, None),
            Modality::SometimeBefore => (Automaton::SometimeBefore, None),
            Modality::SometimeAfter => (Automaton::SometimeAfter, None),
            Modality::Within(time) => (Automaton::Sometime, lasting(time)),
            Modality::AlwaysWithin(time) => (Automaton::SometimeAfter, lasting(time)),
            Modality::Hold(from, Some(until)) if until <= from => return Constraint::at_the_end(Signal::TRUE),
            Modality::Hold(from, until) => (
                Automaton::AtEnd,
                Some(TimeLimit::Outside(ticks_around(from).0, until.as_ref().map(|own| ticks_around(own).1))),
            ),
        };
        let formulas =
            conditions.each_ref().map(|own| own.as_ref().map_or(Signal::FALSE, |lits| self.conjunction(lits)));
        Constraint {
            automaton,
            formulas,
            time_limit,
            survives_ordering: self.task.timed.is_none() || survives_ordering(self.task, written),
        }
    }

    fn conjunction(&mut self, lits: &[Lit]) -> Signal {
        let parts = Vec::from_iter(lits.iter().map(|lit| self.atom(lit.atom()).being(lit.is_positive())));
        self.circuit.all(parts)
    }

    fn atom(&mut self, atom: Atom) -> Signal {
        if let Some(&known) = self.known.get(&atom) {
            return known;
        }
        let (ground, rules) = (self.ground, self.disjunctions[atom].to_vec());
        let signal = match self.variables.facts[atom] {
            _ if !rules.is_empty() => {
                let ways = Vec::from_iter(rules.into_iter().map(|rule| self.conjunction(&ground.rules[rule].body)));
                self.circuit.any(ways)
            }
            Some((variable, value)) => self.circuit.leaf(
                FactorId(variable),
                [State(value)],
                self.variables.all[variable as usize].size() as usize,
            ),
            None => Signal::TRUE.being(self.can_hold[Lit::new(atom, true).index()]),
        };
        *self.known.entry(atom).or_insert(signal)
    }
}

impl SasConstraints {
    /// For the task of their variables, whose labels have these `updates` that are tolls.
    pub fn added_to(self, task: Task, updates: &[(Label, u32)], monitor: &Monitor) -> Result<Task> {
        let Self { circuit, hard, preferences, tolls, unit } = self;
        // A label pays each formula once.
        let mut weights = BTreeMap::<(Label, Signal), u64>::new();
        updates.iter().for_each(|(label, number)| {
            *weights.entry((*label, tolls[number].formula)).or_default() += tolls[number].weight
        });
        let tolls = weights
            .into_iter()
            .filter(|own| own.0.1 != Signal::FALSE)
            .map(|((label, formula), weight)| (label, Toll { formula, weight }));
        let wishes = Wishes { preferences, tolls: tolls.collect(), timed: Vec::new() };
        let task = task.with_preferences(Some(Preferences::new(circuit.clone(), wishes, unit)));
        if hard.is_empty() {
            return Ok(with_time_limits(task, &circuit, &hard));
        }
        let constrained = with_time_limits(with_constraints(&task, &circuit, &hard, monitor)?, &circuit, &hard);
        Ok(constrained.with_unconstrained(Unconstrained { task, circuit, constraints: hard }))
    }
}
