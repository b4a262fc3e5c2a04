//! The numbers of a ground task in terms of its variables.

use super::conditions::Conditions;
use super::ground::{Atom, GroundNumbers, GroundUpdate, Operator};
use super::lifted::Lifted;
use super::variables::{Fact, Variables};
use crate::run::Number;
use crate::task::{Comparison, Condition, FactorId, Measure, Metric, State, Update};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// What a [`Translation`](super::Translation) has beyond a .sas task. Each comparison is a derived variable without rules.
#[derive(Clone)]
pub(super) struct SasNumbers {
    /// With their initial values.
    pub variables: Vec<(String, Number)>,
    pub comparisons: Vec<Comparison>,
    pub updates: Vec<Update>,
}

pub(super) struct NumberEncoder<'a> {
    task: &'a Lifted<'a>,
    ground: &'a GroundNumbers,
    variables: &'a Variables,
    updates: IndexSet<Update, FxBuildHasher>,
    /// For each ground update, what it has become.
    encoded: Vec<Option<Vec<u32>>>,
}

pub(super) fn encode_metric(Metric { maximises, measure }: &Metric, variables: &Variables) -> Metric {
    let measure =
        if let Measure::Final(own) = measure { Measure::Final(variables.renumbered(own)) } else { measure.clone() };
    Metric { maximises: *maximises, measure }
}

impl<'a> NumberEncoder<'a> {
    pub fn new(task: &'a Lifted<'a>, ground: &'a GroundNumbers, variables: &'a Variables) -> Self {
        Self { task, ground, variables, updates: IndexSet::default(), encoded: vec![None; ground.updates.len()] }
    }

    /// Those of the relevant variables. The alternatives of a condition exclude each other, so each can have an update of its own.
    pub fn updates_of(&mut self, operator: &Operator, conditions: &mut Conditions) -> Box<[u32]> {
        let mut all = Vec::new();
        for &number in &operator.updates {
            let GroundUpdate { variable, is_increase, ref amount, ref condition } =
                self.ground.updates[number as usize];
            let Some(variable) = self.variables.numeric[variable] else { continue };
            let encode = |facts: Vec<Fact>| {
                let when = facts.iter().map(|&(own, value)| Condition::new(FactorId(own), [State(value)])).collect();
                let update = Update { variable, is_increase, amount: self.variables.renumbered(amount), when };
                self.updates.insert_full(update).0 as u32
            };
            let encoded = &mut self.encoded[number as usize];
            all.extend(
                &*encoded.get_or_insert_with(|| conditions.alternatives(condition).into_iter().map(encode).collect()),
            );
        }
        all.into()
    }

    /// Of the comparisons that have a variable, as PDDL.
    pub fn names(&self) -> impl Iterator<Item = (Atom, String)> {
        let relevant = self.ground.comparisons.iter().filter(|&(_, &atom)| self.variables.facts[atom].is_some());
        relevant.map(|((expression, is_strict), &atom)| {
            let text = expression.text(&|variable| self.task.function_text(&self.ground.variables[variable]));
            (atom, format!("({} {text} 0)", if *is_strict { ">" } else { ">=" }))
        })
    }

    /// Nothing if no numeric variable is relevant.
    pub fn finish(self) -> Option<SasNumbers> {
        let Self { task, ground, variables, updates, .. } = self;
        let relevant = (0..ground.variables.len()).filter(|&variable| variables.numeric[variable].is_some());
        let named = relevant.map(|own| (task.function_text(&ground.variables[own]), ground.initial_value(task, own)));
        let mut comparisons =
            Vec::from_iter(ground.comparisons.iter().filter_map(|((expression, is_strict), &atom)| {
                let factor = FactorId(variables.facts[atom]?.0);
                Some(Comparison { factor, expression: variables.renumbered(expression), is_strict: *is_strict })
            }));
        comparisons.sort_by_key(|comparison| comparison.factor);
        let numbers = SasNumbers { variables: named.collect(), comparisons, updates: updates.into_iter().collect() };
        (!numbers.variables.is_empty()).then_some(numbers)
    }
}
