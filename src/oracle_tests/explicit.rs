//! A random task with its whole state space, whether it is a factored system or has conditional effects and axioms.

use super::model::{self, Model, System, loops};
use super::oracle::Steps;
use super::sas_model::{self, SasModel, hold};
use crate::{Error, FactorId, Minimality, Options, Run, Task};
use proptest::prelude::*;
use proptest::sample::select;
use std::collections::{BTreeMap, BTreeSet};

type Values = Vec<usize>;
/// By their names.
pub type Goals = BTreeSet<String>;

#[derive(Clone, Debug)]
pub struct Explicit {
    pub task: Task,
    pub costs: Vec<u64>,
    pub goals: Goals,
    /// For each reachable state, its labels with their targets, and the goals that hold. The first is the initial one.
    pub edges: Vec<Vec<(usize, usize)>>,
    pub reached: Vec<Goals>,
}

impl Explicit {
    fn new(
        task: Task,
        costs: Vec<u64>,
        start: Values,
        successors: impl Fn(&Values) -> Vec<(usize, Values)>,
        is_goal: impl Fn(FactorId, &Values) -> bool,
    ) -> Self {
        let (mut states, mut numbers, mut edges) = (vec![start.clone()], BTreeMap::from([(start, 0)]), Vec::new());
        while let Some(state) = states.get(edges.len()).cloned() {
            let mut number = |next: Values| {
                *numbers.entry(next).or_insert_with_key(|next| {
                    states.push(next.clone());
                    states.len() - 1
                })
            };
            edges.push(Vec::from_iter(successors(&state).into_iter().map(|(label, next)| (label, number(next)))));
        }
        let goals = task.goals();
        let holding =
            |state| goals.iter().filter(|goal| is_goal(goal.factors[0], state)).map(|goal| goal.name.clone()).collect();
        let (reached, goals) =
            (states.iter().map(holding).collect(), goals.iter().map(|goal| goal.name.clone()).collect());
        Self { task, costs, goals, edges, reached }
    }

    fn of_systems(model: Model) -> Self {
        let successors = |state: &Values| {
            model
                .steps(Steps::Strict, &model.all_labels(), state)
                .into_iter()
                .map(|(labels, end)| (labels[0], end))
                .collect()
        };
        let is_goal =
            |factor: FactorId, state: &Values| model.systems[factor.index()].goals.contains(&state[factor.index()]);
        Self::new(super::task_of(&model), model.costs.clone(), model.init(), successors, is_goal)
    }

    fn of_operators(model: SasModel) -> Self {
        let task = crate::read_task(model.to_sas().as_bytes(), "model").unwrap();
        let successors = |state: &Values| {
            (0..model.operators.len()).filter_map(|each| Some((each, model.apply(state, each)?))).collect()
        };
        let is_goal = |factor: FactorId, state: &Values| {
            hold(&Vec::from_iter(model.goal.iter().copied().filter(|goal| goal.0 == factor.index())), state)
        };
        Self::new(task, model.operators.iter().map(|each| each.cost).collect(), model.init(), successors, is_goal)
    }

    /// The states that `labels` can lead to.
    pub fn ends(&self, labels: &[usize]) -> BTreeSet<usize> {
        labels.iter().fold([0].into(), |states: BTreeSet<usize>, &label| {
            states
                .iter()
                .flat_map(|&state| &self.edges[state])
                .filter(|edge| edge.0 == label)
                .map(|edge| edge.1)
                .collect()
        })
    }

    pub fn leads_to(&self, labels: &[usize], goals: &Goals) -> bool {
        self.ends(labels).iter().any(|&end| self.reached[end].is_superset(goals))
    }

    pub fn is_plan(&self, labels: &[usize]) -> bool {
        self.leads_to(labels, &self.goals)
    }

    pub fn can_reach(&self, goals: &Goals) -> bool {
        self.reached.iter().any(|reached| reached.is_superset(goals))
    }

    /// That the named goals conflict, and what is said about fewer of them.
    pub fn assert_conflict_holds(&self, error: &Error) {
        let refutation = error.refutation().unwrap();
        let named = Goals::from_iter(refutation.clashing_goals.iter().cloned());
        assert!(named.is_subset(&self.goals) && !self.can_reach(&named), "{error}");
        let all = Vec::from_iter(&self.goals);
        for bits in (0..1u32 << all.len()).filter(|bits| bits.count_ones() as usize + 1 == named.len()) {
            let fewer =
                Goals::from_iter((0..all.len()).filter(|each| bits >> each & 1 == 1).map(|each| all[each].clone()));
            let is_claimed = match refutation.minimality {
                Minimality::Smallest => true,
                Minimality::Irreducible => fewer.is_subset(&named),
                Minimality::Unknown => false,
            };
            assert!(!is_claimed || self.can_reach(&fewer), "{error}");
        }
    }

    /// Whether the transformations give some factor with a goal another number.
    pub fn is_renumbered(&self) -> bool {
        let transformed = Run::new(&Options::new()).unwrap().transform(self.task.clone(), &mut ());
        let is_moved = |after: &Task, id: &FactorId| {
            after
                .factors()
                .iter()
                .position(|factor| factor.name == self.task.factor(*id).name)
                .is_some_and(|new| new != id.index())
        };
        transformed.is_ok_and(|after| self.task.factors_with_goal().iter().any(|id| is_moved(&after, id)))
    }

    pub fn cost_of(&self, labels: &[usize]) -> u64 {
        labels.iter().map(|&label| self.costs[label]).sum()
    }

    /// For each state, the least cost of a path there.
    pub fn distances(&self) -> Vec<u64> {
        let (mut queue, mut distances) = (BTreeSet::from([(0, 0)]), vec![u64::MAX; self.edges.len()]);
        while let Some((distance, state)) = queue.pop_first() {
            if distances[state] == u64::MAX {
                distances[state] = distance;
                queue.extend(self.edges[state].iter().map(|&(label, next)| (distance + self.costs[label], next)));
            }
        }
        distances
    }
}

/// The labels of two tasks on the same factors.
fn with_many_ways(factors: usize) -> impl Strategy<Value = Model> {
    (model::with_preconditions(factors), model::with_preconditions(factors)).prop_map(|(mut model, other)| {
        model.costs.extend(other.costs);
        model.systems.iter_mut().zip(other.systems).for_each(|(own, other)| own.transitions.extend(other.transitions));
        model
    })
}

/// Perhaps with a first factor whose goal is one label away. The transformations remove it, and so renumber all others.
fn after_a_switch(models: impl Strategy<Value = Model>) -> impl Strategy<Value = Model> {
    (models, prop::bool::weighted(0.7)).prop_map(|(mut model, has_switch)| {
        if has_switch {
            let transitions = model.costs.iter().map(|_| loops(2)).chain([[(0, 1)].into()]).collect();
            model.costs.push(1);
            model.systems.iter_mut().for_each(|system| system.transitions.push(loops(system.states)));
            model.systems.insert(0, System { states: 2, init: 0, goals: [1].into(), transitions });
        }
        model
    })
}

/// Options for each prover. Those that may never end have little time, and their claims count if they make any.
pub fn provers() -> impl Strategy<Value = Provers> {
    let complete = select(&["all", "enumeration", "pdr", "pdr mutexes=false", "enumeration mutexes=false"]);
    let incomplete = select(&["counting mutexes=false", "parity mutexes=false", "none"]);
    prop_oneof![
        5 => complete.prop_map(|name| Provers { options: format!("provers={name} max_time=60"), always_end: true }),
        1 => incomplete.prop_map(Provers::incomplete),
    ]
}

/// Counting and parity, each with tasks that it can refute.
pub fn for_incomplete_provers() -> impl Strategy<Value = (Explicit, Provers)> {
    let with = |name| move |model| (Explicit::of_systems(model), Provers::incomplete(name));
    prop_oneof![
        1 => after_a_switch(model::transfers()).prop_map(with("counting mutexes=false")),
        1 => after_a_switch(model::sliding().prop_filter("it has a plan", |model| model.least_cost().is_none())).prop_map(with("parity prove_first=true")),
    ]
}

#[derive(Clone, Debug)]
pub struct Provers {
    pub options: String,
    pub always_end: bool,
}

impl Provers {
    fn incomplete(name: &str) -> Self {
        Self { options: format!("provers={name} max_time=0.1"), always_end: false }
    }

    pub fn may_end_with(&self, error: &Error) -> bool {
        !self.always_end && error.kind() == crate::ErrorKind::OutOfTime
    }
}

/// With few states, so that plans are short.
pub fn small() -> BoxedStrategy<Explicit> {
    let systems = after_a_switch(prop_oneof![model::tiny(), with_many_ways(2), with_many_ways(3)]);
    prop_oneof![2 => systems.prop_map(Explicit::of_systems), 1 => sas_model::tasks(2..5, 2..8).prop_map(Explicit::of_operators)].boxed()
}

/// With many goals, which often clash.
pub fn with_many_goals() -> BoxedStrategy<Explicit> {
    let systems = after_a_switch(
        prop_oneof![5 => model::with_preconditions(5), 5 => model::exchanges(), 5 => model::transfers(), 1 => model::sliding()],
    );
    prop_oneof![2 => systems.prop_map(Explicit::of_systems), 1 => sas_model::tasks(2..5, 2..8).prop_map(Explicit::of_operators)].boxed()
}
