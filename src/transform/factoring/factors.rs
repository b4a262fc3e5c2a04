//! The factors of the numeric variables come after all others. A precondition on one variable becomes part of the label's
//! transitions there. Any other comparison that is read gets rules, and the rest shrink to one state.

use super::ranges::{Interval, Room, TooLarge, ranges};
use super::usage::{Situation, Usage, Usages, choices, sole_variables, usages};
use crate::run::{MetricValue, Monitor, Number, Result};
use crate::task::{
    Case, Comparison, Condition, Cube, Definition, FAILS, Factor, FactorId, Group, Guard, HOLDS, Label, Numbers, State,
    Task, Transition, Variable, normalised,
};
use std::collections::BTreeMap;

/// A task without numbers that has the same plans at the same costs; or why there is none.
pub(crate) fn as_factors(task: &Task, room: Room, monitor: &Monitor) -> Result<std::result::Result<Task, String>> {
    let Some(numbers) = task.numbers() else { return Ok(Err("it has no numbers".into())) };
    if task.metric().of_last_state().is_some() {
        return Ok(Err("its metric is no sum of fixed costs from 0".into()));
    }
    if task.timing().is_some_and(|timing| timing.reads_numbers()) {
        return Ok(Err("its durations or its metric read them".into()));
    }
    let factored = factored(task, numbers, None, room, monitor)?;
    Ok(factored.map_err(|TooLarge(variable)| format!("{} has no small range of values", numbers.names[variable])))
}

/// A task without numbers, whose plans are those that keep each variable in its interval. Nothing if that is too large.
pub(crate) fn within_intervals(
    task: &Task,
    intervals: &[Interval],
    room: Room,
    monitor: &Monitor,
) -> Result<Option<Task>> {
    let numbers = task.numbers().expect("the intervals are for its numbers");
    Ok(factored(task, numbers, Some(intervals), room, monitor)?.ok())
}

fn factored(
    task: &Task,
    numbers: &Numbers,
    intervals: Option<&[Interval]>,
    room: Room,
    monitor: &Monitor,
) -> Result<std::result::Result<Task, TooLarge>> {
    let usages = usages(task, numbers);
    let values = match ranges(task, &usages, intervals, room, monitor)? {
        Ok(values) => values,
        Err(too_large) => return Ok(Err(too_large)),
    };
    let mut next_factor = (task.factor_count()..).map(FactorId::new);
    let ids = values.iter().map(|own| if own.is_empty() { None } else { next_factor.next() }).collect();
    let factoring = Factoring { task, numbers, values, ids };
    let (mut factors, mut definitions) = (task.factors().to_vec(), task.logic().axioms.definitions().to_vec());
    let (is_read, mut rules) = (task.logic().read_factors(), 0usize);
    for (comparison, sole) in numbers.comparisons.iter().zip(sole_variables(numbers)) {
        let (factor, variables) = (&mut factors[comparison.factor.index()], comparison.expression.variables());
        factor.groups.retain(|_| sole.is_none());
        let is_preferred = task.preferences().is_some_and(|preferences| preferences.reads(comparison.factor));
        if sole.is_some() && !is_read.contains(comparison.factor.index()) && !factor.restricts_goal() && !is_preferred {
            *factor = Factor::new(factor.name.clone(), 1, State(0), [State(0)]);
            continue;
        }
        let counts = variables.iter().map(|&variable| factoring.values[variable].len());
        rules = rules.saturating_add(counts.rev().skip(1).fold(1, usize::saturating_mul));
        if rules > room.cases {
            return Ok(Err(TooLarge(variables[0])));
        }
        definitions.push(factoring.definition(comparison, &variables, monitor)?);
    }
    let mut guards = task.logic().guards.clone();
    for variable in (0..numbers.variable_count()).filter(|&variable| factoring.ids[variable].is_some()) {
        monitor.check()?;
        factors.push(factoring.factor(variable, &usages, &mut guards));
    }
    Ok(Ok(task.without_numbers(factors, definitions, guards)))
}

struct Factoring<'a> {
    task: &'a Task,
    numbers: &'a Numbers,
    /// By variable. One that matters only to the metric has neither.
    values: Vec<Vec<Number>>,
    ids: Vec<Option<FactorId>>,
}

impl Factoring<'_> {
    fn id(&self, variable: Variable) -> FactorId {
        self.ids[variable].expect("a comparison depends on it")
    }

    fn state_of(&self, variable: Variable, value: &Number) -> Option<State> {
        self.values[variable].binary_search(value).ok().map(State::new)
    }

    fn cube(&self, choice: &[(Variable, usize)]) -> Cube {
        choice.iter().map(|&(variable, at)| Condition::new(self.id(variable), [State::new(at)])).collect()
    }

    /// One rule for each choice of values of all its `variables` but the last.
    fn definition(&self, comparison: &Comparison, variables: &[Variable], monitor: &Monitor) -> Result<Definition> {
        let ((&last, others), mut bodies) = (variables.split_last().expect("it is no constant"), Vec::new());
        for choice in choices(others, |variable| self.values[variable].len()) {
            let holds = |state: &State| {
                let place = |read| choice.iter().find(|own| own.0 == read).map_or(state.index(), |own| own.1);
                comparison.state_at(comparison.expression.value(&|read| self.values[read][place(read)].clone()))
                    == HOLDS
            };
            monitor.spend(16 * self.values[last].len())?;
            let condition = Condition::new(self.id(last), State::all(self.values[last].len()).filter(holds));
            bodies.extend((!condition.states.is_empty()).then(|| [self.cube(&choice), vec![condition]].concat()));
        }
        Ok(Definition { factor: comparison.factor, default: FAILS, bodies })
    }

    fn factor(&self, variable: Variable, usages: &Usages, guards: &mut BTreeMap<Label, Vec<Guard>>) -> Factor {
        let (name, values) = (&self.numbers.names[variable], &self.values[variable]);
        let init = self.state_of(variable, &self.numbers.value(variable, &self.task.initial_state()));
        let mut factor =
            Factor::new(name[..].into(), values.len(), init.expect("it is reached"), State::all(values.len()));
        factor.state_names =
            values.iter().map(|value| format!("Atom (= {name} {})", MetricValue::new(value))).collect();
        let groups = usages[variable].iter().map(|(usage, labels)| {
            let guard = self.guard(variable, usage);
            for label in labels.iter().filter(|_| !guard.cases.is_empty()) {
                guards.entry(*label).or_default().push(guard.clone());
            }
            Group { labels: labels.clone(), relation: guard.union() }
        });
        factor.with_groups(groups)
    }

    /// Mostly it has no cases.
    fn guard(&self, variable: Variable, usage: &Usage) -> Guard {
        let case = |situation: Situation| {
            let conditions = situation.firing.iter().flat_map(|update| update.when.iter().cloned());
            let transition = |(value, source): (&Number, u32)| {
                let value_at = |read: Variable, at: usize| self.values[read][at].clone();
                let after = usage.successor((variable, value), &situation, self.numbers, value_at)?;
                Some(Transition::new(State(source), self.state_of(variable, &after)?))
            };
            Some(Case {
                when: normalised(conditions.chain(self.cube(&situation.others)).collect())?,
                relation: self.values[variable].iter().zip(0..).filter_map(transition).collect(),
            })
        };
        let situations = usage.situations(variable, self.numbers, |read| self.values[read].len());
        let mut cases = Vec::from_iter(situations.into_iter().filter_map(case));
        let otherwise = cases.pop().expect("in the last situation no conditional update fires").relation;
        Guard { factor: self.id(variable), cases, otherwise }
    }
}
