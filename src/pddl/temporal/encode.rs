//! The timing of a translation, operator by operator.

use super::accesses::Accesses;
use crate::pddl::ground::{Ground, Operator};
use crate::pddl::lifted::{EventOf, Lifted};
use crate::pddl::source::Sources;
use crate::pddl::variables::Variables;
use crate::run::{Number, Result, approximate, in_units};
use crate::task::timing::{DurationBounds, Event, Fidelity, TimeInMetric, TimedLabel};
use crate::task::{Label, Lists, Measure, Metric, Timing};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// Of the labels' costs. Small ones keep the counters of the windows small.
const MEAN_COST: f64 = 20.0;

pub(in crate::pddl) struct TimingEncoder<'a> {
    task: &'a Lifted<'a>,
    sources: &'a Sources<'a>,
    fidelity: Fidelity,
    accesses: Accesses<'a>,
    varying: IndexSet<DurationBounds, FxBuildHasher>,
    pub labels: Vec<TimedLabel>,
}

impl<'a> TimingEncoder<'a> {
    /// Nothing for a task without time.
    pub fn new(task: &'a Lifted<'a>, sources: &'a Sources<'a>) -> Option<Self> {
        let (timed, events) = (task.timed.as_ref()?, task.events()?);
        let accesses = Accesses::new(task, &timed.activities, &events.is_split);
        Some(Self {
            task,
            sources,
            fidelity: events.fidelity,
            accesses,
            varying: IndexSet::default(),
            labels: Vec::new(),
        })
    }

    pub fn label_for(
        &mut self,
        operator: &Operator,
        price: u32,
        ground: &Ground,
        variables: &Variables,
    ) -> Result<TimedLabel> {
        let (action, numbers) = (ground.action(operator), &ground.numbers);
        let EventOf { event, activity, ref duration_bounds } = *action.event.as_ref().expect("the task has events");
        let arguments = &ground.atoms.instance(operator)[..action.parameter_count];
        if event == Event::Bookkeeping {
            return Ok(TimedLabel::default());
        }
        let expressions = |all: &Vec<_>| all.iter().map(|own| numbers.expression(self.task, own, arguments)).collect();
        let bounds = DurationBounds(duration_bounds.each_ref().map(expressions));
        let span = bounds.span(&|variable| numbers.initial_value(self.task, variable));
        let varying = bounds.variables().next().map(|_| {
            let renumbered = bounds.0.each_ref().map(|all| all.iter().map(|own| variables.renumbered(own)).collect());
            self.varying.insert_full(DurationBounds(renumbered)).0 as u32
        });
        let action = self.accesses.add(activity, arguments, &ground.atoms, self.sources.monitor)?;
        Ok(TimedLabel { event, action, span, varying, price })
    }

    /// From the two parts of the metric. The closing factor and epsilon are still to be set.
    pub fn finish(self, untimed_part: Metric, timed_part: TimeInMetric) -> Timing {
        let (sure_accesses, (accesses, resource_count)) = (self.accesses.sure_ones(), self.accesses.finish());
        let literals =
            Label::all(self.labels.len()).filter(|label| self.labels[label.index()].event == Event::Literals);
        let mut timing = Timing {
            literals: literals.collect(),
            is_constrained: self.labels.iter().any(|own| own.event == Event::Literals || own.event.is_a_start()),
            is_without_prices: untimed_part.is_a_sum() && self.labels.iter().all(|own| own.price == 0),
            labels: self.labels,
            varying: self.varying.into_iter().collect(),
            accesses,
            resource_count,
            sure_accesses,
            changes_by_literals: Lists::default(),
            epsilon: None,
            closing: None,
            metric: Metric { maximises: untimed_part.maximises, measure: Measure::Scheduled },
            untimed_part: untimed_part.measure,
            timed_part,
            fidelity: self.fidelity,
            deadlines: Vec::new(),
        };
        timing.index_literals();
        timing
    }
}

/// Costs that guide a search: each label's part in the metric, if no two actions ran at once.
pub(in crate::pddl) fn guiding_costs(timing: &Timing) -> Vec<u32> {
    let duration =
        |own: &TimedLabel| if own.event == Event::Whole || own.event.is_a_start() { own.span.least } else { 0 };
    let sum = |part: &dyn Fn(&TimedLabel) -> f64| timing.labels.iter().map(part).sum::<f64>().max(f64::MIN_POSITIVE);
    let for_a_tick = timing.weight_of_time().map_or(0.0, |weight| approximate(&(weight * in_units(1))));
    let for_a_price = match &timing.untimed_part {
        Measure::Sum { unit, .. } => approximate(unit),
        // Those prices are estimates without a unit, so they count as much as the time does.
        _ if timing.weight_of_time().is_none_or(Number::is_zero) => 1.0,
        _ => for_a_tick * sum(&|own| duration(own) as f64) / sum(&|own| own.price.into()).max(1.0),
    };
    let part = |own: &TimedLabel| for_a_tick * duration(own) as f64 + for_a_price * f64::from(own.price);
    let mean = sum(&part) / timing.labels.len() as f64;
    timing.labels.iter().map(|own| (MEAN_COST * part(own) / mean).round().clamp(1.0, 1e6) as u32).collect()
}
