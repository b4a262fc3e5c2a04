//! A task as variables and operators, and the way from there to a [`Task`].

use super::conditions::{FALSE, TRUE};
use super::encode_constraints::SasConstraints;
use super::encode_numbers::SasNumbers;
use super::ground::Counters;
use super::temporal::{CLOSING_GOAL, guiding_costs};
use super::variables::Fact;
use crate::run::{Monitor, OutOfReach, Result, Time};
use crate::task::{
    FactorId, GoalId, Label, Lists, LostGoal, Metric, NamedGoal, Numbers, OpenArguments, SasBuilder, State, Task,
    Timing, atom_in,
};
use crate::transform::{Room, as_factors};
use std::fmt;
use std::sync::Arc;

/// A PDDL task in finite-domain variables.
#[derive(Clone)]
pub struct Translation {
    pub(super) has_metric: bool,
    pub(super) metric: Metric,
    /// One that is made for a .sas file has none.
    pub(super) numbers: Option<SasNumbers>,
    /// Nor has it any time.
    pub(super) timing: Option<Timing>,
    /// In one that is made for a .sas file they are variables and preconditions.
    pub(super) constraints: Option<SasConstraints>,
    /// For [`Task::files`].
    pub(super) files: Option<Arc<[(String, String); 2]>>,
    pub(super) variables: Vec<SasVariable>,
    /// Facts of several variables that exclude each other.
    pub(super) groups: Vec<Vec<Fact>>,
    pub(super) goal: Vec<Fact>,
    /// A .sas file cannot have them. Without any, each fact of the goal is one.
    pub(super) named_goals: Vec<NamedGoal>,
    pub(super) operators: Vec<SasOperator>,
    pub(super) rules: Vec<SasEffect>,
    /// A .sas file cannot have them, so they are folded only on the way to a [`Task`].
    pub(super) counters: Option<Arc<Counters>>,
    pub(super) lost: Option<Lost>,
}

/// A [`LostGoal`] before it has a [`Task`].
#[derive(Clone)]
pub(super) enum Lost {
    OutOfReach(Option<OutOfReach>),
    /// With the names of the goals.
    Contradictory(Box<Translation>, Vec<String>),
    Soft,
}

#[derive(Clone)]
pub(super) struct SasVariable {
    pub values: Vec<String>,
    pub init: u32,
    pub layer: Option<u32>,
}

impl SasVariable {
    pub fn binary(atom: &str, init: u32, layer: Option<u32>) -> Self {
        Self { values: vec![format!("Atom {atom}"), format!("NegatedAtom {atom}")], init, layer }
    }

    /// Whether messages call the `value` by this name.
    pub fn is_named(&self, value: u32, name: &str) -> bool {
        atom_in(&self.values[value as usize]).is_some_and(|atom| atom == name)
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct SasEffect {
    pub fact: Fact,
    pub condition: Box<[Fact]>,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) struct SasOperator {
    pub name: Box<str>,
    pub cost: u32,
    /// Both are sorted by variable.
    pub precondition: Box<[Fact]>,
    pub effects: Box<[SasEffect]>,
    pub counter_moves: Box<[u32]>,
    /// Their numbers.
    pub updates: Box<[u32]>,
    pub tolls: Box<[u32]>,
}

impl fmt::Debug for Translation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (variables, operators) = (self.variables.len(), self.operators.len());
        out.debug_struct("Translation")
            .field("variables", &variables)
            .field("operators", &operators)
            .finish_non_exhaustive()
    }
}

impl Translation {
    /// For a goal that holds in every state, or in none. The hosts take no task without a goal.
    pub(super) fn constant(has_metric: bool, name: &str, value: u32) -> Self {
        let variables = vec![SasVariable::binary(name, value, None)];
        Self {
            has_metric,
            metric: Metric::default(),
            numbers: None,
            timing: None,
            constraints: None,
            files: None,
            variables,
            groups: Vec::new(),
            goal: vec![(0, TRUE)],
            named_goals: Vec::new(),
            operators: Vec::new(),
            rules: Vec::new(),
            counters: None,
            lost: None,
        }
    }

    pub(super) fn lost(has_metric: bool, name: &str, why: Lost) -> Self {
        Self { lost: Some(why), ..Self::constant(has_metric, name, FALSE) }
    }

    /// Why the goal can never hold, if a part of it cannot be reached even where no action undoes anything.
    pub fn out_of_reach(&self) -> Option<&OutOfReach> {
        if let Some(Lost::OutOfReach(why)) = &self.lost { why.as_ref() } else { None }
    }

    pub(super) fn summary(&self) -> String {
        let derived = self.variables.iter().filter(|variable| variable.layer.is_some()).count();
        let counters = self.counters.as_ref().map_or(0, |counters| counters.variables.len());
        let (variables, operators, axioms) =
            (self.variables.len() - derived + counters, self.operators.len(), self.rules.len());
        let numeric =
            self.numbers.as_ref().map_or(String::new(), |own| format!(" {} numeric ones,", own.variables.len()));
        let constraints = self.constraints.as_ref().map_or(String::new(), |own| {
            format!(", {} constraints, {} preferences", own.hard.len(), own.preferences.len() + own.tolls.len())
        });
        format!(
            "{variables} variables, {derived} derived ones,{numeric} {operators} operators, {axioms} axioms{constraints}"
        )
    }

    /// Where all numeric variables have few values, they become factors.
    pub(crate) fn into_task(self, monitor: &Monitor) -> Result<Task> {
        let task = self.into_task_with_numbers(monitor)?;
        let factored = as_factors(&task, Room::FOR_A_SEARCH, monitor)?.ok();
        factored.iter().for_each(|_| monitor.log("The numeric variables have few values, and become factors."));
        Ok(factored.unwrap_or(task))
    }

    pub(crate) fn with_epsilon(mut self, epsilon: Option<Time>) -> Self {
        self.timing.iter_mut().for_each(|timing| timing.epsilon = epsilon);
        if let Some(Lost::Contradictory(whole, _)) = &mut self.lost {
            whole.timing.iter_mut().for_each(|timing| timing.epsilon = epsilon);
        }
        self
    }

    pub(super) fn into_task_with_numbers(mut self, monitor: &Monitor) -> Result<Task> {
        if let Some(timing) = &mut self.timing {
            let closing = self.named_goals.extract_if(.., |goal| goal.name == CLOSING_GOAL).next();
            (timing.closing, self.metric) = (closing.and_then(|goal| goal.factors.first().copied()), Metric::default());
            self.operators.iter_mut().zip(guiding_costs(timing)).for_each(|(operator, cost)| operator.cost = cost);
        }
        let numbers = self.numbers.map(|SasNumbers { variables, comparisons, updates }| {
            let numbered = self.operators.iter().enumerate();
            let entries = numbered.flat_map(|(label, operator)| operator.updates.iter().map(move |&own| (label, own)));
            Numbers::new(variables, comparisons, updates, Lists::new(self.operators.len(), entries))
        });
        let typed = |&(variable, value): &Fact| (FactorId(variable), State(value));
        let all_typed = |facts: &[Fact]| facts.iter().map(typed).collect::<Vec<_>>();
        let tolls = self
            .operators
            .iter()
            .zip(Label::all(self.operators.len()))
            .flat_map(|(own, label)| own.tolls.iter().map(move |&toll| (label, toll)));
        let tolls = Vec::from_iter(tolls);
        let (mut builder, first_counter) = (SasBuilder::new(), self.variables.len());
        for (number, SasVariable { values, init, layer }) in self.variables.into_iter().enumerate() {
            builder.add_named_variable(&format!("var{number}"), values, State(init), layer)?;
        }
        self.counters.iter().try_for_each(|counters| add_counters(&mut builder, counters, first_counter))?;
        let open_arguments = self.counters.map(|counters| open_arguments(&self.operators, &counters, first_counter));
        self.groups.iter().try_for_each(|group| builder.add_mutex_group(&all_typed(group)))?;
        self.goal.iter().map(typed).try_for_each(|(variable, value)| builder.add_goal(variable, value))?;
        for SasOperator { name, cost, precondition, effects, counter_moves, .. } in self.operators {
            monitor.spend(16 * (precondition.len() + effects.len()))?;
            builder.add_operator(&name, cost)?;
            precondition
                .iter()
                .map(typed)
                .try_for_each(|(variable, value)| builder.add_precondition(variable, value))?;
            for SasEffect { fact, condition } in effects {
                builder.add_effect(FactorId(fact.0), State(fact.1), &all_typed(&condition))?;
            }
            for each in
                open_arguments.iter().flat_map(|open| counter_moves.iter().map(|&own| &open.moves[own as usize]))
            {
                builder.add_transitions(FactorId::new(first_counter + each.counter), &each.relation);
            }
        }
        for SasEffect { fact, condition } in self.rules {
            builder.add_axiom(FactorId(fact.0), State(fact.1), &all_typed(&condition))?;
        }
        let lost_goal = match self.lost {
            None => None,
            Some(Lost::OutOfReach(why)) => Some(LostGoal::OutOfReach(why)),
            Some(Lost::Soft) => Some(LostGoal::Soft),
            Some(Lost::Contradictory(whole, names)) => {
                let own = GoalId::all(whole.named_goals.len()).zip(&whole.named_goals);
                let goals = own.filter(|(_, goal)| names.contains(&goal.name)).map(|(id, _)| id).collect();
                Some(LostGoal::Contradictory { task: whole.into_task(monitor)?.into(), goals })
            }
        };
        let task = builder
            .build_checking(|work| monitor.spend(work))?
            .with_metric(self.metric)
            .with_timing(self.timing)
            .with_files(self.files)
            .with_open_arguments(open_arguments)
            .with_named_goals(self.named_goals)
            .with_lost_goal(lost_goal);
        let task = numbers
            .transpose()?
            .into_iter()
            .fold(task, |task, (numbers, words)| task.with_numbers(numbers.into(), words));
        self.constraints.into_iter().try_fold(task, |task, constraints| constraints.added_to(task, &tolls, monitor))
    }
}

fn add_counters(builder: &mut SasBuilder, counters: &Counters, first: usize) -> Result<()> {
    for (counter, number) in counters.variables.iter().zip(first..) {
        let values = counter.atoms.iter().map(|atom| format!("Atom {atom}")).collect();
        builder.add_named_variable(&format!("var{number}"), values, counter.init, None)?;
        counter.goal.iter().try_for_each(|&goal| builder.add_goal(FactorId::new(number), goal))?;
    }
    Ok(())
}

fn open_arguments(operators: &[SasOperator], counters: &Counters, first_counter: usize) -> OpenArguments {
    let numbered = operators.iter().enumerate();
    let entries = numbered.flat_map(|(label, operator)| operator.counter_moves.iter().map(move |&each| (label, each)));
    OpenArguments {
        first_counter,
        moves: counters.moves.clone(),
        moves_of_labels: Lists::new(operators.len(), entries),
    }
}
