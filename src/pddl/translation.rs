//! A task as variables and operators, and its two ways out: a .sas file, and a [`Task`].

use super::conditions::{FALSE, TRUE, value_in};
use super::ground::Counters;
use super::variables::Fact;
use crate::run::{Monitor, OutOfReach, Result};
use crate::task::{
    Condition, Cube, FactorId, GoalId, Lists, LostGoal, NamedGoal, OpenArguments, SasBuilder, State, Task, atom_in,
};
use std::fmt;
use std::io::{self, Write};
use std::sync::Arc;

/// A PDDL task in finite-domain variables.
pub struct Translation {
    pub(super) has_metric: bool,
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
pub(super) enum Lost {
    OutOfReach(Option<OutOfReach>),
    /// With the names of the goals.
    Contradictory(Box<Translation>, Vec<String>),
    Soft,
}

/// For the task of one factor that a lost goal is translated to, unless goals are soft: it never gets to its goal.
pub(crate) fn certificate_of_a_lost_goal() -> Vec<Cube> {
    vec![vec![Condition::new(FactorId(0), [State(TRUE)])]]
}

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

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct SasEffect {
    pub fact: Fact,
    pub condition: Box<[Fact]>,
}

#[derive(PartialEq, Eq)]
pub(super) struct SasOperator {
    pub name: Box<str>,
    pub cost: u32,
    /// Both are sorted by variable.
    pub precondition: Box<[Fact]>,
    pub effects: Box<[SasEffect]>,
    pub counter_moves: Box<[u32]>,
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
        format!("{variables} variables, {derived} derived ones, {operators} operators, {axioms} axioms")
    }

    pub(crate) fn into_task(self, monitor: &Monitor) -> Result<Task> {
        let typed = |&(variable, value): &Fact| (FactorId(variable), State(value));
        let all_typed = |facts: &[Fact]| facts.iter().map(typed).collect::<Vec<_>>();
        let (mut builder, first_counter) = (SasBuilder::new(), self.variables.len());
        for (number, SasVariable { values, init, layer }) in self.variables.into_iter().enumerate() {
            builder.add_named_variable(&format!("var{number}"), values, State(init), layer)?;
        }
        self.counters.iter().try_for_each(|counters| add_counters(&mut builder, counters, first_counter))?;
        let open_arguments = self.counters.map(|counters| open_arguments(&self.operators, &counters, first_counter));
        self.groups.iter().try_for_each(|group| builder.add_mutex_group(&all_typed(group)))?;
        self.goal.iter().map(typed).try_for_each(|(variable, value)| builder.add_goal(variable, value))?;
        for SasOperator { name, cost, precondition, effects, counter_moves } in self.operators {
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
        Ok(builder
            .build_checking(|work| monitor.spend(work))?
            .with_open_arguments(open_arguments)
            .with_named_goals(self.named_goals)
            .with_lost_goal(lost_goal))
    }

    /// Writes it as a .sas file of version 3.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_sas(&self, out: &mut dyn Write) -> io::Result<()> {
        let out = &mut io::BufWriter::with_capacity(1 << 16, out);
        writeln!(
            out,
            "begin_version\n3\nend_version\nbegin_metric\n{}\nend_metric\n{}",
            u8::from(self.has_metric),
            self.variables.len()
        )?;
        for (number, SasVariable { values, layer, .. }) in self.variables.iter().enumerate() {
            let layer = layer.map_or(-1, i64::from);
            writeln!(
                out,
                "begin_variable\nvar{number}\n{layer}\n{}\n{}\nend_variable",
                values.len(),
                values.join("\n")
            )?;
        }
        writeln!(out, "{}", self.groups.len())?;
        for group in &self.groups {
            write_facts(out, "begin_mutex_group\n", group.iter())?;
            writeln!(out, "end_mutex_group")?;
        }
        writeln!(out, "begin_state")?;
        self.variables.iter().try_for_each(|variable| writeln!(out, "{}", variable.init))?;
        write_facts(out, "end_state\nbegin_goal\n", self.goal.iter())?;
        writeln!(out, "end_goal\n{}", self.operators.len())?;
        self.operators.iter().try_for_each(|operator| write_operator(out, operator))?;
        writeln!(out, "{}", self.rules.len())?;
        for SasEffect { fact, condition } in &self.rules {
            write_facts(out, "begin_rule\n", condition.iter())?;
            writeln!(out, "{} {FALSE} {TRUE}\nend_rule", fact.0)?;
        }
        out.flush()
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

fn write_facts<'a>(
    out: &mut impl Write,
    before: &str,
    mut facts: impl Iterator<Item = &'a Fact> + Clone,
) -> io::Result<()> {
    writeln!(out, "{before}{}", facts.clone().count())?;
    facts.try_for_each(|(variable, value)| writeln!(out, "{variable} {value}"))
}

fn write_operator(
    out: &mut impl Write,
    SasOperator { name, cost, precondition, effects, .. }: &SasOperator,
) -> io::Result<()> {
    // Fast Downward's translator ends a name without arguments in a space, and its plans show that.
    write!(out, "begin_operator\n{name}{}", if name.contains(' ') { "" } else { " " })?;
    let is_changed = |variable: u32| effects.binary_search_by_key(&variable, |effect| effect.fact.0).is_ok();
    write_facts(out, "\n", precondition.iter().filter(|fact| !is_changed(fact.0)))?;
    writeln!(out, "{}", effects.len())?;
    for SasEffect { fact: (variable, after), condition } in effects {
        write!(out, "{}", condition.len())?;
        condition.iter().try_for_each(|(variable, value)| write!(out, " {variable} {value}"))?;
        writeln!(out, " {variable} {} {after}", value_in(precondition, *variable).map_or(-1, i64::from))?;
    }
    writeln!(out, "{cost}\nend_operator")
}
