//! Tasks with conditional effects and axioms in the plainest form, their meaning, and random ones.
//! Nothing here comes from the crate under test.

use proptest::collection::vec;
use proptest::prelude::*;
use std::collections::{BTreeMap, BTreeSet};

/// A variable and a value.
pub type Atom = (usize, usize);
pub type Values = Vec<usize>;

#[derive(Clone, Debug)]
pub struct Variable {
    pub size: usize,
    /// The default, if it has a layer.
    pub init: usize,
    pub layer: Option<usize>,
}

/// An effect or a rule.
#[derive(Clone, Debug)]
pub struct Implication {
    pub when: Vec<Atom>,
    pub then: Atom,
}

#[derive(Clone, Debug)]
pub struct Operator {
    pub needs: Vec<Atom>,
    pub effects: Vec<Implication>,
    pub cost: u64,
}

#[derive(Clone, Debug)]
pub struct SasModel {
    pub variables: Vec<Variable>,
    pub operators: Vec<Operator>,
    pub rules: Vec<Implication>,
    pub goal: Vec<Atom>,
}

pub fn hold(atoms: &[Atom], values: &Values) -> bool {
    atoms.iter().all(|&(variable, value)| values[variable] == value)
}

impl SasModel {
    fn derive(&self, mut values: Values) -> Values {
        for (value, variable) in values.iter_mut().zip(&self.variables).filter(|(_, variable)| variable.layer.is_some())
        {
            *value = variable.init;
        }
        for layer in self.variables.iter().filter_map(|variable| variable.layer).collect::<BTreeSet<_>>() {
            let is_due = |rule: &&Implication, values: &Values| {
                let head = &self.variables[rule.then.0];
                head.layer == Some(layer)
                    && rule.then.1 != head.init
                    && hold(&rule.when, values)
                    && !hold(&[rule.then], values)
            };
            while let Some(rule) = self.rules.iter().find(|rule| is_due(rule, &values)) {
                values[rule.then.0] = rule.then.1;
            }
        }
        values
    }

    pub fn init(&self) -> Values {
        self.derive(self.variables.iter().map(|variable| variable.init).collect())
    }

    pub fn apply(&self, before: &Values, operator: usize) -> Option<Values> {
        let Operator { needs, effects, .. } = &self.operators[operator];
        let mut after = before.clone();
        effects
            .iter()
            .filter(|effect| hold(&effect.when, before))
            .for_each(|effect| after[effect.then.0] = effect.then.1);
        hold(needs, before).then(|| self.derive(after))
    }

    /// The states along a sequence, the initial one first.
    pub fn trace(&self, operators: &[usize]) -> Option<Vec<Values>> {
        operators.iter().try_fold(vec![self.init()], |mut states, &operator| {
            states.push(self.apply(states.last()?, operator)?);
            Some(states)
        })
    }

    pub fn is_plan(&self, operators: &[usize]) -> bool {
        self.trace(operators).is_some_and(|states| hold(&self.goal, states.last().unwrap()))
    }

    /// Dijkstra's algorithm.
    pub fn distances(&self, weight: impl Fn(&Operator) -> u64) -> BTreeMap<Values, u64> {
        let (mut queue, mut settled) = (BTreeSet::from([(0, self.init())]), BTreeMap::new());
        while let Some((distance, values)) = queue.pop_first() {
            settled.entry(values).or_insert_with_key(|values| {
                let successors = self.operators.iter().enumerate();
                queue.extend(
                    successors.filter_map(|(index, operator)| {
                        Some((distance + weight(operator), self.apply(values, index)?))
                    }),
                );
                distance
            });
        }
        settled
    }

    pub fn least(&self, weight: impl Fn(&Operator) -> u64) -> Option<u64> {
        self.distances(weight)
            .into_iter()
            .filter(|(values, _)| hold(&self.goal, values))
            .map(|(_, distance)| distance)
            .min()
    }

    pub fn to_sas(&self) -> String {
        let counted = |items: Vec<String>| format!("{}\n{}", items.len(), items.concat());
        let atoms =
            |atoms: &[Atom]| counted(atoms.iter().map(|(variable, value)| format!("{variable} {value}\n")).collect());
        let implication =
            |Implication { when, then }: &Implication| format!("{}{} -1 {}\n", atoms(when), then.0, then.1);
        let variables = self.variables.iter().enumerate().map(|(index, Variable { size, layer, .. })| {
            let values = counted((0..*size).map(|value| format!("{value}\n")).collect());
            format!("begin_variable\nv{index}\n{}\n{values}end_variable\n", layer.map_or(-1, |layer| layer as i32))
        });
        let operators = self.operators.iter().enumerate().map(|(index, Operator { needs, effects, cost })| {
            format!(
                "begin_operator\no{index}\n{}{}{cost}\nend_operator\n",
                atoms(needs),
                counted(effects.iter().map(implication).collect())
            )
        });
        let rules = self.rules.iter().map(|rule| format!("begin_rule\n{}end_rule\n", implication(rule)));
        let [variables, operators, rules] = [variables.collect(), operators.collect(), rules.collect()].map(counted);
        let init: String = self.variables.iter().map(|variable| format!("{}\n", variable.init)).collect();
        format!(
            "begin_version\n3\nend_version\nbegin_metric\n1\nend_metric\n{variables}0\nbegin_state\n{init}end_state\nbegin_goal\n{}end_goal\n{operators}{rules}",
            atoms(&self.goal)
        )
    }
}

/// The basic variables come first. Atoms are drawn as large numbers, and folded into what exists.
pub fn tasks(basic: std::ops::Range<usize>, operators: std::ops::Range<usize>) -> BoxedStrategy<SasModel> {
    let atom = || (0..840usize, 0..6usize);
    let implication = move |sizes: BoxedStrategy<usize>| (sizes.prop_flat_map(move |size| vec(atom(), size)), atom());
    let effect = implication(prop::sample::select(&[0, 0, 1, 1, 2, 3]).boxed());
    let rule = implication(prop::sample::select(&[0, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3]).boxed());
    let operator = (vec(atom(), 0..3), vec(effect, 1..5), 0..4u64);
    let variables = (vec((2..4usize, 0..6usize), basic), vec((0..2usize, prop::sample::select(&[0, 0, 1])), 0..5));
    let parts = (variables, vec(operator, operators), vec(rule, 0..10), vec(atom(), 1..4));
    let model = parts.prop_map(|((basic, derived), operators, rules, goal)| {
        let of_basic = basic.iter().map(|&(size, init)| Variable { size, init: init % size, layer: None });
        let variables: Vec<_> = of_basic
            .chain(derived.iter().map(|&(init, layer)| Variable { size: 2, init, layer: Some(layer) }))
            .collect();
        let among = |(variable, value): Atom, first: usize, count: usize| {
            let variable = first + variable % count;
            (variable, value % variables[variable].size)
        };
        let any =
            |atoms: Vec<Atom>| -> Vec<Atom> { atoms.into_iter().map(|atom| among(atom, 0, variables.len())).collect() };
        let operators = operators.into_iter().map(|(needs, effects, cost)| Operator {
            needs: any(needs),
            effects: effects
                .into_iter()
                .map(|(when, then)| Implication { when: any(when), then: among(then, 0, basic.len()) })
                .collect(),
            cost,
        });
        let rules = rules.into_iter().filter(|_| !derived.is_empty()).map(|(when, then)| {
            let head = among(then, basic.len(), derived.len()).0;
            let stratified =
                any(when).into_iter().map(|(read, value)| match variables[read].layer.cmp(&variables[head].layer) {
                    std::cmp::Ordering::Less => (read, value),
                    std::cmp::Ordering::Equal => (read, 1 - variables[read].init),
                    std::cmp::Ordering::Greater => among((read, value), 0, basic.len()),
                });
            // One rule in six sets the default, as older translators write them.
            let value = if then.1 == 0 { variables[head].init } else { 1 - variables[head].init };
            Implication { when: stratified.collect(), then: (head, value) }
        });
        SasModel {
            operators: operators.collect(),
            rules: rules.collect(),
            goal: any(goal),
            variables: variables.clone(),
        }
    });
    model.boxed()
}
