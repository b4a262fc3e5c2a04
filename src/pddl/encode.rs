//! The ground task in terms of its variables.

use super::conditions::{Conditions, FALSE, Helper, TRUE, are_compatible, value_in};
use super::encode_constraints::{SasConstraints, encode_constraints};
use super::encode_numbers::{NumberEncoder, encode_metric};
use super::goal_variables::{GoalFacts, Goals};
use super::ground::{Atom, Counters, Ground, GroundEffect, Lit, Operator, out_of_reach};
use super::implied::add_implied_preconditions;
use super::lifted::Lifted;
use super::source::Sources;
use super::temporal::TimingEncoder;
use super::translation::{Lost, SasEffect, SasOperator, SasVariable, Translation};
use super::variables::{Fact, Variable, Variables, is_overridden};
use crate::run::Result;
use crate::task::timing::TimeInMetric;
use crate::task::{MAX_COST, sorted_set};
use rustc_hash::FxHashMap;
use std::sync::Arc;

const WHOLE_GOAL: &str = "goal()";

/// What the stages before have found out about the ground task.
pub(super) struct Findings {
    pub groups: Vec<Vec<Atom>>,
    pub can_hold: Vec<bool>,
    pub layers: Vec<u32>,
    /// Of the operators, unless the lifted task has them.
    pub costs: Option<Vec<u32>>,
    pub variables: Variables,
    pub counters: Option<Arc<Counters>>,
}

impl Findings {
    /// Above all derived atoms.
    fn top_layer(&self) -> u32 {
        self.layers.iter().max().map_or(1, |layer| layer + 1)
    }
}

pub(super) fn encode(
    task: &Lifted,
    mut ground: Ground,
    findings: &Findings,
    wanted: Goals,
    sources: &Sources,
) -> Result<Translation> {
    let constraints =
        encode_constraints(task, &mut ground, (&findings.variables, &findings.can_hold), sources.monitor)?;
    let translation = with_goal(task, ground, findings, wanted, constraints, sources)?;
    let is_read_again = task.timed.is_some() || !task.trajectory.counters.is_empty();
    let files =
        is_read_again.then(|| [sources.domain, sources.problem].map(|own| (own.name.into(), own.text.into())).into());
    Ok(Translation { files, ..translation })
}

fn with_goal(
    task: &Lifted,
    mut ground: Ground,
    findings: &Findings,
    wanted: Goals,
    constraints: Option<SasConstraints>,
    sources: &Sources,
) -> Result<Translation> {
    let mut conditions = Conditions::new(&findings.variables, &findings.can_hold);
    let goals = GoalFacts::new(task, &ground, wanted, &mut conditions);
    let (has_metric, has_final_metric) = (task.metric.is_some(), ground.numbers.metric.of_last_state().is_some());
    let (metric, time_in_metric) = (ground.numbers.metric.clone(), ground.numbers.time_in_metric.clone());
    let without_operators = |translation: Translation| {
        let timing = TimingEncoder::new(task, sources).map(|own| own.finish(metric.clone(), time_in_metric.clone()));
        Translation { timing, ..translation }
    };
    let is_lost = goals.lost_part.is_some() || goals.contradiction().is_some();
    if matches!(wanted, Goals::Soft { is_for_a_file, .. } if is_for_a_file || is_lost) && !goals.is_empty() {
        let mut translation = without_goal(task, &mut ground, findings, conditions, sources)?;
        goals.set_separately(&mut translation, findings.top_layer());
        return Ok(Translation { lost: is_lost.then_some(Lost::Soft), constraints, ..translation });
    }
    if let Some(lost) = goals.lost_part {
        let part = &ground.goals[lost].part;
        let why = out_of_reach(task, &ground, &findings.can_hold, part, sources)?;
        return Ok(without_operators(Translation::lost(has_metric, &part.goal.name, Lost::OutOfReach(why))));
    }
    if goals.are_all_met() && task.counter_moves.is_empty() && !has_final_metric && constraints.is_none() {
        let mut translation =
            Translation { metric: ground.numbers.metric, ..Translation::constant(has_metric, WHOLE_GOAL, TRUE) };
        goals.name_goals(&mut translation, |_| vec![0]);
        return Ok(without_operators(translation));
    }
    let mut translation = without_goal(task, &mut ground, findings, conditions, sources)?;
    let Some(names) = goals.contradiction() else {
        goals.set_together(&mut translation);
        return Ok(Translation { constraints, ..translation });
    };
    goals.set_separately(&mut translation, findings.top_layer());
    Ok(without_operators(Translation::lost(
        has_metric,
        &names.join(" and "),
        Lost::Contradictory(translation.into(), names),
    )))
}

fn without_goal(
    task: &Lifted,
    ground: &mut Ground,
    findings: &Findings,
    mut conditions: Conditions,
    sources: &Sources,
) -> Result<Translation> {
    let variables = &findings.variables;
    let mut operators: Vec<SasOperator> = Vec::new();
    let ground_operators = std::mem::take(&mut ground.operators);
    let (mut numbers, mut timing) =
        (NumberEncoder::new(task, &ground.numbers, variables), TimingEncoder::new(task, sources));
    // Each ground operator is freed as soon as it is encoded.
    for (position, operator) in ground_operators.into_iter().enumerate() {
        sources.monitor.spend(32 * operator.effects.len())?;
        let changes = variables.effects_by_variable(&operator.effects);
        let counter_moves = task.counter_moves_of(ground.action(&operator), ground.atoms.instance(&operator));
        let updates = numbers.updates_of(&operator, &mut conditions);
        let changes_nothing_else = counter_moves.is_empty() && updates.is_empty();
        let is_idle = changes.is_empty() && changes_nothing_else;
        let price = findings.costs.as_ref().map(|costs| costs[position]);
        let preconditions = if is_idle { Vec::new() } else { conditions.alternatives(&operator.precondition) };
        for precondition in preconditions {
            let mut effects = Vec::new();
            for run in changes.chunk_by(|a, b| a.0 == b.0) {
                effects.extend(effects_on(run, &precondition, variables, &mut conditions));
            }
            if !(effects.is_empty() && changes_nothing_else)
                && let Some((name, cost)) = name_and_cost(task, ground, &operator, price, sources)?
            {
                let (precondition, effects) = (precondition.into(), effects.into());
                let (counter_moves, updates) = (counter_moves.clone(), updates.clone());
                let tolls =
                    operator.updates.iter().copied().filter(|own| ground.numbers.tolls.contains_key(own)).collect();
                let encoded = SasOperator { name, cost, precondition, effects, counter_moves, updates, tolls };
                let timed = timing.as_mut().map(|own| own.label_for(&operator, cost, ground, variables)).transpose()?;
                // Instances that differ only in the witness of a static `exists` come out alike.
                if operators.last() != Some(&encoded)
                    || timed.as_ref() != timing.as_ref().and_then(|own| own.labels.last())
                {
                    operators.push(encoded);
                    timing.iter_mut().for_each(|own| own.labels.extend(timed));
                }
            }
        }
    }
    let mut rules = Vec::new();
    for rule in &ground.rules {
        if let Some((head, _)) = variables.facts[rule.head] {
            rules.extend(
                conditions
                    .alternatives(&rule.body)
                    .into_iter()
                    .map(|body| SasEffect { condition: body.into(), fact: (head, TRUE) }),
            );
        }
    }
    let names = FxHashMap::from_iter(numbers.names().chain(names_from_the_goal(task, ground)));
    let name = |atom| names.get(&atom).cloned().unwrap_or_else(|| ground.atoms.name(task, atom));
    let mut all: Vec<_> = variables.all.iter().map(|variable| describe(variable, ground, findings, name)).collect();
    for helper in conditions.helpers {
        let (name, layer, bodies) = match helper {
            Helper::Holds(atom) => (format!("holds@{}", name(atom)), 0, vec![Vec::from_iter(variables.facts[atom])]),
            Helper::AnyOf(bodies) => (format!("adds@{}()", all.len()), findings.top_layer(), bodies),
        };
        rules.extend(
            bodies.into_iter().map(|body| SasEffect { condition: body.into(), fact: (all.len() as u32, TRUE) }),
        );
        all.push(SasVariable::binary(&name, FALSE, Some(layer)));
    }
    // A task whose metric or constraints are all that matters still needs a factor.
    let needs_a_factor = findings.costs.is_some() || !task.trajectory.is_empty();
    all.extend((all.is_empty() && needs_a_factor).then(|| SasVariable::binary(WHOLE_GOAL, TRUE, None)));
    let groups = findings.groups.iter().map(|group| sorted_set(group.iter().filter_map(|&atom| variables.facts[atom])));
    let groups = sorted_set(groups.filter(|facts| facts.iter().any(|fact| fact.0 != facts[0].0)));
    add_implied_preconditions(&mut operators, &groups, &all);
    let metric = encode_metric(&ground.numbers.metric, variables);
    let time_in_metric = match ground.numbers.time_in_metric.clone() {
        TimeInMetric::Variable(own) => TimeInMetric::Variable(variables.numeric[own].expect("the metric reads it")),
        weight => weight,
    };
    Ok(Translation {
        has_metric: task.metric.is_some(),
        timing: timing.map(|own| own.finish(metric.clone(), time_in_metric)),
        metric,
        numbers: numbers.finish(),
        variables: all,
        groups,
        goal: Vec::new(),
        named_goals: Vec::new(),
        operators,
        rules: sorted_set(rules),
        counters: findings.counters.clone(),
        lost: None,
        constraints: None,
        files: None,
    })
}

/// An atom that stands for a disjunction or a comparison takes the name of a part of the goal that needs it.
fn names_from_the_goal(task: &Lifted, ground: &Ground) -> Vec<(Atom, String)> {
    let needs =
        ground.goals.iter().flat_map(|goal| goal.lits.iter().flatten().map(move |lit| (lit.atom(), &goal.part)));
    needs
        .filter(|&(atom, _)| ground.atoms.predicate(atom).is_none())
        .map(|(atom, part)| (atom, part.name(task)))
        .collect()
}

fn describe(variable: &Variable, ground: &Ground, findings: &Findings, name: impl Fn(Atom) -> String) -> SasVariable {
    let init =
        variable.atoms.iter().position(|&atom| ground.is_initial[atom]).map_or(variable.none(), |value| value as u32);
    if let [only] = variable.atoms[..] {
        return SasVariable::binary(&name(only), init, ground.is_derived[only].then(|| findings.layers[only]));
    }
    let atoms = variable.atoms.iter().map(|&atom| format!("Atom {}", name(atom)));
    SasVariable {
        values: atoms.chain(variable.has_none.then(|| "<none of those>".into())).collect(),
        init,
        layer: None,
    }
}

/// An add beats a delete. FTSPlan goes wrong where both fire, so a delete's condition excludes those of the adds.
fn effects_on(
    run: &[(usize, &GroundEffect)],
    precondition: &[Fact],
    variables: &Variables,
    conditions: &mut Conditions,
) -> Vec<SasEffect> {
    let (number, variable) = (run[0].0 as u32, &variables.all[run[0].0]);
    let mut effects = Vec::new();
    for (_, GroundEffect { literal, condition }) in run.iter().filter(|(_, effect)| effect.literal.is_positive()) {
        let fact = variables.facts[literal.atom()].expect("it is on the variable");
        let firing = beyond(precondition, condition, conditions);
        effects.extend(firing.into_iter().map(|condition| SasEffect { fact, condition: condition.into() }));
    }
    let adding: Vec<Vec<Fact>> = effects.iter().map(|add| add.condition.to_vec()).collect();
    for (_, delete) in run.iter().filter(|(_, effect)| !effect.literal.is_positive() && !is_overridden(effect, run)) {
        // A delete clears a variable of several atoms only where it has this one.
        let must_hold = (variable.atoms.len() > 1).then(|| delete.literal.negated());
        for firing in beyond(precondition, &sorted_set(delete.condition.iter().copied().chain(must_hold)), conditions) {
            let alone = conditions.unless(&firing, &adding).into_iter();
            effects.extend(
                alone.map(|condition| SasEffect { fact: (number, variable.none()), condition: condition.into() }),
            );
        }
    }
    let changes_nothing = effects.iter().all(|effect| value_in(precondition, number) == Some(effect.fact.1));
    if changes_nothing { Vec::new() } else { effects }
}

/// The alternatives of sorted literals that can hold with the precondition, less what that says already.
fn beyond(precondition: &[Fact], lits: &[Lit], conditions: &mut Conditions) -> Vec<Vec<Fact>> {
    let (mut alternatives, is_consistent) = (conditions.alternatives(lits), Lit::are_consistent(lits));
    alternatives.retain(|condition| is_consistent && are_compatible(precondition, condition));
    for condition in &mut alternatives {
        condition.retain(|&(variable, _)| value_in(precondition, variable).is_none());
    }
    alternatives
}

/// Nothing if its cost, or another constant that it adds or assigns, has no value. It has a `price` unless the lifted task has its cost.
fn name_and_cost(
    task: &Lifted,
    ground: &Ground,
    operator: &Operator,
    price: Option<u32>,
    sources: &Sources,
) -> Result<Option<(Box<str>, u32)>> {
    let action = ground.action(operator);
    let arguments = &ground.atoms.instance(operator)[..action.parameter_count];
    let name = task.action_name(action, arguments);
    let (cost, place) = match task.cost_of(action, arguments) {
        Ok(cost) => (cost.or(price.map(u64::from)).expect("it has one of them"), action.place),
        Err(ground) => {
            let function = task.function_text(&ground);
            let fault = format!("({name}) costs {function}, which has no value; such actions cannot be applied");
            sources.warn(action.place, fault);
            return Ok(None);
        }
    };
    let too_dear =
        || sources.error(place, format_args!("({name}) costs {cost}, but the limit for one action is {MAX_COST}"));
    let cost = u32::try_from(cost).ok().filter(|&cost| cost <= MAX_COST).ok_or_else(too_dear)?;
    Ok(Some((name.as_str().into(), cost)))
}
