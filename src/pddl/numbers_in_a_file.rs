//! A .sas file has no numbers. Where they have few values, each becomes a variable, and an operator has a copy for each value
//! that it can start from.

use super::conditions::TRUE;
use super::translation::{SasEffect, SasOperator, SasVariable, Translation};
use super::variables::Fact;
use crate::run::{Error, ErrorKind, MetricValue, Monitor, Result};
use crate::task::{Condition, FactorId, Label, Measure, Metric, Relation, State, Task};
use crate::transform::{Room, as_factors};

/// Of all copies together.
const MAX_EFFECTS: usize = 1 << 23;

fn refusal(reason: &str) -> Error {
    Error::new(ErrorKind::Unsupported, format!("no .sas file, and so no host, can hold this task: {reason}"))
}

impl Translation {
    pub(crate) fn for_a_file(mut self, monitor: &Monitor) -> Result<Self> {
        if self.timing.is_some() {
            return Err(refusal("it has durative actions or timed literals"));
        }
        if self.files.is_some() {
            return Err(refusal("it has preferences"));
        }
        if self.constraints.is_some() {
            self.compile_constraints(monitor)?;
        }
        if self.numbers.is_some() {
            let task = self.clone().into_task_with_numbers(monitor)?;
            let factored = as_factors(&task, Room::FOR_A_FILE, monitor)?.map_err(|reason| refusal(&reason))?;
            self.take_numbers_from(&factored, monitor)?;
        }
        if let Metric { maximises, measure: Measure::Sum { start, unit } } = &self.metric
            && self.metric != Metric::default()
        {
            let (sign, start, unit) =
                (if *maximises { "-" } else { "" }, MetricValue::new(start), MetricValue::new(unit));
            monitor.log(format!("The costs are scaled: the metric is {sign}({start} + {unit} * cost)."));
        }
        Ok(self)
    }

    /// The `factored` task has the factors of these variables, and then those of the numbers.
    fn take_numbers_from(&mut self, factored: &Task, monitor: &Monitor) -> Result<()> {
        let first_number = FactorId::new(self.variables.len());
        for factor in self.numbers.take().into_iter().flat_map(|numbers| numbers.comparisons).map(|own| own.factor) {
            let Some(definition) = factored.logic().axioms.definition(factor) else {
                self.variables[factor.index()].layer = None;
                continue;
            };
            let bodies = definition.bodies.iter().flat_map(|body| combinations(body));
            self.rules.extend(bodies.map(|body| SasEffect { fact: (factor.0, TRUE), condition: body.into() }));
        }
        let numbers = factored.factors()[first_number.index()..].iter();
        self.variables.extend(numbers.map(|own| SasVariable {
            values: own.state_names.to_vec(),
            init: own.init.0,
            layer: None,
        }));
        let mut room = MAX_EFFECTS;
        for (mut operator, label) in std::mem::take(&mut self.operators).into_iter().zip(factored.labels()) {
            let is_left = |&(variable, _): &Fact| factored.relation_in(label, FactorId(variable)).is_some();
            operator.precondition = operator.precondition.iter().copied().filter(is_left).collect();
            let own = factored.relations(label).filter(|&(factor, _)| factor >= first_number);
            let sources =
                Vec::from_iter(own.map(|(id, relation)| Condition::new(id, relation.sources().iter().copied())));
            let cases = factored.logic().guards_of(label).iter().map(|guard| guard.cases.len());
            let per_copy = operator.effects.len() + sources.len() + cases.sum::<usize>();
            let count = sources.iter().map(|own| own.states.len()).fold(per_copy, usize::saturating_mul);
            room = room.checked_sub(count).ok_or_else(|| refusal(&format!("it takes over {MAX_EFFECTS} effects")))?;
            monitor.spend(16 * count)?;
            let copies = combinations(&sources).into_iter().map(|values| copy_for(&values, &operator, factored, label));
            self.operators.extend(copies.filter(|copy| !copy.effects.is_empty()));
        }
        Ok(())
    }
}

/// Each choice of one state for each condition.
fn combinations(cube: &[Condition]) -> Vec<Vec<Fact>> {
    cube.iter().fold(vec![Vec::new()], |all, Condition { factor, states }| {
        all.iter().flat_map(|so_far| states.iter().map(|state| [so_far, &[(factor.0, state.0)][..]].concat())).collect()
    })
}

/// Of the effects on a variable the last that fires wins, and of a guard's cases the first.
fn copy_for(values: &[Fact], operator: &SasOperator, factored: &Task, label: Label) -> SasOperator {
    let mut effects = operator.effects.to_vec();
    for &(variable, value) in values {
        let fact_after = |relation: &Relation| (variable, relation.from(State(value))[0].target.0);
        let guard = factored.logic().guards_of(label).iter().find(|guard| guard.factor.0 == variable);
        let plain = guard.map(|guard| &guard.otherwise).or(factored.relation_in(label, FactorId(variable)));
        let changed = plain.map(fact_after).filter(|&(_, after)| after != value);
        effects.extend(changed.map(|fact| SasEffect { fact, condition: [].into() }));
        for case in guard.iter().flat_map(|guard| guard.cases.iter().rev()) {
            let effect =
                |condition: Vec<Fact>| SasEffect { fact: fact_after(&case.relation), condition: condition.into() };
            effects.extend(combinations(&case.when).into_iter().map(effect));
        }
    }
    SasOperator {
        precondition: [&operator.precondition, values].concat().into(),
        effects: effects.into(),
        ..operator.clone()
    }
}
