//! The automaton of a constraint as a factor. Only the labels that can change its formulas move it.
//!
//! Mostly a label can tell from the state before it what the formulas will be afterwards. Where they read axioms, numbers or conditional
//! effects it cannot. Then the automaton *lags*: a label shows it the state before, and the goal the last one.

use super::changers::Changers;
use super::extension::Extension;
use crate::run::{Monitor, Result};
use crate::task::{
    Automaton, Case, Circuit, Constraint, Factor, FactorId, Group, Guard, Label, Memory, Relation, Signal, State, Task,
    Transition, VALUATIONS, sorted_set,
};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use std::collections::BTreeMap;

/// A label, and what an automaton reads in place of its two formulas.
type Reading = (Label, [Signal; 2]);

/// Each label gets a formula of its own. So one with more leaves lags.
const MOST_REGRESSED_LEAVES: usize = 64;

pub(super) struct Automata<'a> {
    pub extension: Extension<'a>,
    changers: Changers<'a>,
    monitor: &'a Monitor,
}

/// An automaton with the states that it can reach. With just one it needs no factor.
struct Machine {
    automaton: Automaton,
    memories: Vec<Memory>,
    factor: FactorId,
}

impl Machine {
    /// Nothing for a step that is not allowed.
    fn step(&self, state: State, values: [bool; 2]) -> Option<State> {
        self.memories.binary_search(&self.automaton.step(self.memories[state.index()], values)).ok().map(State::new)
    }

    /// That it is in a state from which a step with these formulas leads to a memory that `fits`.
    fn leads_to(&self, formulas: [Signal; 2], fits: impl Fn(Memory) -> bool, circuit: &mut Circuit) -> Signal {
        let ways = VALUATIONS.map(|values| {
            let own = self.is(|memory| fits(self.automaton.step(memory, values)), circuit);
            circuit.all([own, formulas[0].being(values[0]), formulas[1].being(values[1])])
        });
        circuit.any(ways)
    }

    fn is(&self, fits: impl Fn(Memory) -> bool, circuit: &mut Circuit) -> Signal {
        let states = State::all(self.memories.len()).filter(|state| fits(self.memories[state.index()]));
        circuit.leaf(self.factor, states, self.memories.len())
    }
}

impl<'a> Automata<'a> {
    pub fn new(task: &'a Task, circuit: Circuit, monitor: &'a Monitor) -> Self {
        Self { extension: Extension::new(task, circuit), changers: Changers::new(task), monitor }
    }

    /// Returns what holds at the end of the plans that keep the constraint, but for its times. If it `is_enforced`, no label can break it.
    pub fn add(&mut self, constraint: &Constraint, name: &str, is_enforced: bool) -> Result<Signal> {
        let (&Constraint { automaton, formulas, .. }, task) = (constraint, self.extension.task);
        if automaton == Automaton::AtEnd {
            return Ok(if constraint.is_only_about_times() && formulas[0] != Signal::FALSE {
                Signal::TRUE
            } else {
                formulas[0]
            });
        }
        let holds = |formula: Signal| self.extension.circuit.holds(formula, &task.initial_state());
        let start = automaton.step(Memory::Clear, formulas.map(holds));
        if matches!(start, Memory::Kept | Memory::Broken) {
            return Ok(Signal::TRUE.being(start == Memory::Kept));
        }
        let mut memories = constraint.memories_from(start);
        memories.retain(|&memory| !is_enforced || memory != Memory::Broken);
        let mut factor = Factor::new(
            name.into(),
            memories.len(),
            State::new(memories.partition_point(|&own| own < start)),
            State::all(memories.len()),
        );
        factor.state_names =
            memories.iter().map(|memory| format!("Atom {name} {}", format!("{memory:?}").to_lowercase())).collect();
        let id = if memories.len() > 1 { self.extension.add_factor(factor) } else { FactorId(0) };
        let (machine, (readings, lags)) = (&Machine { automaton, memories, factor: id }, self.readings(constraint)?);
        let groups = Vec::from_iter(
            readings.into_iter().flat_map(|(label, read)| self.add_step(machine, label, read, is_enforced)),
        );
        if !groups.is_empty() {
            let factor = &mut self.extension.factors[id.index()];
            *factor = factor.with_groups(groups);
        }
        let circuit = &mut self.extension.circuit;
        Ok(if lags {
            machine.leads_to(formulas, Memory::accepts, circuit)
        } else {
            machine.is(Memory::accepts, circuit)
        })
    }

    /// For each label that can change the formulas, what the automaton reads in their place. With whether it lags.
    fn readings(&mut self, &Constraint { automaton, formulas, .. }: &Constraint) -> Result<(Vec<Reading>, bool)> {
        let Self { extension: Extension { task, circuit, .. }, changers, monitor } = self;
        // What has held always and is not changed still does.
        let parts = match automaton {
            Automaton::Always => {
                Vec::from_iter(circuit.conjuncts(formulas[0]).into_iter().map(|part| [part, formulas[1]]))
            }
            _ => vec![formulas],
        };
        let mut by_label = BTreeMap::<Label, Vec<[Signal; 2]>>::new();
        for part in parts {
            let (labels, leaves) = (changers.of(circuit, &part), circuit.leaves(&part));
            monitor.spend(50 * labels.len() * leaves.len().min(MOST_REGRESSED_LEAVES))?;
            let factors = sorted_set(leaves.iter().filter_map(|&leaf| Some(circuit.condition(leaf)?.factor)));
            let has_a_guard =
                |&label: &Label| task.logic().guards_of(label).iter().any(|guard| factors.contains(&guard.factor));
            if leaves.len() > MOST_REGRESSED_LEAVES
                || factors.iter().any(|&own| task.is_derived(own))
                || labels.iter().any(has_a_guard)
            {
                return Ok((
                    changers.of(circuit, &formulas).into_iter().map(|label| (label, formulas)).collect(),
                    true,
                ));
            }
            for label in labels {
                let regressed =
                    part.map(|own| circuit.substituted(own, &|circuit, leaf| before(task, label, leaf, circuit)));
                by_label.entry(label).or_default().push(regressed);
            }
        }
        let joined = by_label
            .into_iter()
            .map(|(label, parts)| (label, [circuit.all(parts.iter().map(|part| part[0])), parts[0][1]]));
        Ok((joined.collect(), false))
    }

    /// Returns the label's group in the automaton's factor, if it has one.
    fn add_step(&mut self, machine: &Machine, label: Label, formulas: [Signal; 2], is_enforced: bool) -> Option<Group> {
        let (extension, size) = (&mut self.extension, machine.memories.len());
        if is_enforced {
            let breaks = machine.leads_to(formulas, |memory| memory == Memory::Broken, &mut extension.circuit);
            extension.require(label, !breaks);
        }
        let mut ways = IndexMap::<Relation, Vec<Signal>, FxBuildHasher>::default();
        for values in VALUATIONS.into_iter().filter(|_| size > 1) {
            let way = extension.circuit.all([formulas[0].being(values[0]), formulas[1].being(values[1])]);
            let steps =
                State::all(size).map(|state| Transition::new(state, machine.step(state, values).unwrap_or(state)));
            if way != Signal::FALSE {
                ways.entry(steps.collect()).or_default().push(way);
            }
        }
        if ways.len() <= 1 {
            return ways.pop().map(|(relation, _)| Group { labels: vec![label], relation });
        }
        let cases = ways.into_iter().filter(|(relation, _)| relation.moves()).map(|(relation, ways)| {
            let formula = either(&ways, &mut extension.circuit);
            Case { when: extension.cube(formula), relation }
        });
        let guard = Guard { factor: machine.factor, cases: cases.collect(), otherwise: Relation::identity(size) };
        let relation = guard.union();
        extension.guards.entry(label).or_default().push(guard);
        Some(Group { labels: vec![label], relation })
    }
}

/// Two ways that differ only in the sign of one part are just the rest.
fn either(ways: &[Signal], circuit: &mut Circuit) -> Signal {
    if let [one, other] = *ways {
        let (own, others) = (circuit.conjuncts(one), circuit.conjuncts(other));
        let shared = Vec::from_iter(own.iter().copied().filter(|part| others.contains(part)));
        let rests = [own, others].map(|parts| circuit.all(parts.into_iter().filter(|part| !shared.contains(part))));
        let rest = circuit.any(rests);
        return circuit.all(shared.into_iter().chain([rest]));
    }
    circuit.any(ways.iter().copied())
}

/// What holds before the label exactly where the `leaf` does after it.
fn before(task: &Task, label: Label, leaf: Signal, circuit: &mut Circuit) -> Signal {
    let condition = circuit.condition(leaf).expect("it is a leaf").clone();
    let Some(relation) = task.relation_in(label, condition.factor) else { return leaf };
    let sources = Vec::from_iter(relation.iter().filter(|t| condition.allows(t.target)).map(|t| t.source));
    if sources.len() == relation.len() {
        Signal::TRUE
    } else {
        circuit.leaf(condition.factor, sources, task.factor(condition.factor).size)
    }
}
