//! Follows the preferences along a path, at a cost that goes by what changes. It can go back to any earlier position.

use super::circuit::Signal;
use super::constraint::Memory;
use super::preferences::Preferences;
use super::{Change, Label, State, sorted_set};

/// An automaton has left a state.
#[derive(Clone, Copy)]
pub(crate) struct Turn {
    pub constraint: u32,
    pub from: Memory,
    /// Of the label that has made it do so.
    pub position: u32,
}

/// What was so before a label.
#[derive(Clone, Copy)]
struct Mark {
    trail_length: usize,
    turn_count: usize,
    penalty: u64,
}

pub(crate) struct Tracker<'a> {
    pub preferences: &'a Preferences,
    /// By gate, the inputs that do not hold; for a leaf 0 or 1. The trail has what was overwritten.
    missing: Vec<u32>,
    trail: Vec<(u32, u32)>,
    /// The gates whose values have changed with the latest label.
    flipped: Vec<u32>,
    memories: Vec<Memory>,
    turns: Vec<Turn>,
    /// By preference, how many of its constraints do not accept.
    failing: Vec<u32>,
    penalty: u64,
    marks: Vec<Mark>,
    pub work: usize,
}

impl<'a> Tracker<'a> {
    pub fn new(preferences: &'a Preferences, state: &[State]) -> Self {
        let (circuit, (missing, trail, flipped, memories, turns, failing, marks)) =
            (&preferences.circuit, Default::default());
        let mut tracker =
            Self { preferences, missing, trail, flipped, memories, turns, failing, penalty: 0, marks, work: 0 };
        for gate in circuit.signals() {
            let of_inputs = circuit.inputs(gate).iter().filter(|&&input| !tracker.holds(input)).count() as u32;
            let leaf = circuit.condition(gate).filter(|own| preferences.reads(own.factor));
            tracker.missing.push(leaf.map_or(of_inputs, |own| u32::from(!own.holds(state))));
        }
        tracker.memories = (0..preferences.constraints.len()).map(|own| tracker.after(own, Memory::Clear)).collect();
        for preference in &preferences.all {
            let failing = preference.constraints.clone().filter(|&own| !tracker.accepts(own)).count();
            tracker.failing.push(failing as u32);
            tracker.penalty += preference.stake.penalty(failing == 0);
        }
        tracker
    }

    pub fn holds(&self, signal: Signal) -> bool {
        (self.missing[signal.gate()] == 0) != signal.is_negated()
    }

    pub fn memory(&self, constraint: usize) -> Memory {
        self.memories[constraint]
    }

    pub fn accepts(&self, constraint: usize) -> bool {
        self.preferences.constraints[constraint].accepts(self.memories[constraint])
    }

    /// Whether it is part of a preference, and not as the metric wants that.
    pub fn is_amiss(&self, constraint: usize) -> bool {
        let owner = self.preferences.owner_of(constraint);
        owner.is_some_and(|own| {
            if self.preferences.all[own].stake.is_wanted { !self.accepts(constraint) } else { self.is_kept(own) }
        })
    }

    /// If the path ended here, and but for its times.
    pub fn is_kept(&self, preference: usize) -> bool {
        self.failing[preference] == 0
    }

    /// The same for the weights of all that are not as the metric wants them.
    pub fn penalty(&self) -> u64 {
        self.penalty
    }

    /// The part of that which is for constraints that are broken for good.
    pub fn lasting_penalty(&self) -> u64 {
        let broken =
            self.turns.iter().map(|turn| turn.constraint as usize).filter(|&own| self.memories[own] == Memory::Broken);
        let owners = sorted_set(broken.filter_map(|own| self.preferences.owner_of(own)));
        owners.into_iter().map(|owner| self.preferences.all[owner].stake.penalty(false)).sum()
    }

    /// The same before the label at `position`.
    pub fn penalty_before(&self, position: usize) -> u64 {
        self.marks.get(position).map_or(self.penalty, |mark| mark.penalty)
    }

    /// In their order.
    pub fn turns(&self) -> &[Turn] {
        &self.turns
    }

    /// For a label that has led to the `state` by these `changes`.
    pub fn advance(&mut self, label: Label, changes: &[Change], state: &[State]) {
        let (preferences, trail_length) = (self.preferences, self.trail.len());
        self.marks.push(Mark { trail_length, turn_count: self.turns.len(), penalty: self.penalty });
        self.penalty += preferences
            .tolls_of(label)
            .iter()
            .filter(|toll| self.holds(toll.formula))
            .map(|toll| toll.weight)
            .sum::<u64>();
        for &(factor, old) in changes.iter().filter(|(factor, _)| preferences.reads(*factor)) {
            preferences.leaves_at(factor, old).iter().for_each(|leaf| self.count(leaf.gate(), false));
            preferences.leaves_at(factor, state[factor.index()]).iter().for_each(|leaf| self.count(leaf.gate(), true));
        }
        while let Some(gate) = self.flipped.pop() {
            for &constraint in &preferences.readers[gate as usize] {
                let from = self.memories[constraint as usize];
                let memory = self.after(constraint as usize, from);
                if memory != from {
                    self.turns.push(Turn { constraint, from, position: self.marks.len() as u32 - 1 });
                    self.remember(constraint as usize, memory);
                }
                self.work += 1;
            }
        }
        self.work += (self.trail.len() - trail_length) / 3;
    }

    pub fn truncate(&mut self, length: usize) {
        let Some(&Mark { trail_length, turn_count, penalty }) = self.marks.get(length) else { return };
        self.marks.truncate(length);
        self.trail.drain(trail_length..).rev().for_each(|(gate, missing)| self.missing[gate as usize] = missing);
        while let Some(turn) = (self.turns.len() > turn_count).then(|| self.turns.pop()).flatten() {
            self.remember(turn.constraint as usize, turn.from);
        }
        self.penalty = penalty;
    }

    /// For a gate of which one more input `holds`, or one fewer.
    fn count(&mut self, gate: usize, holds: bool) {
        let old = self.missing[gate];
        self.trail.push((gate as u32, old));
        self.missing[gate] = if holds { old - 1 } else { old + 1 };
        if old == u32::from(holds) {
            let preferences = self.preferences;
            self.flipped.push(gate as u32);
            preferences.outputs[gate].iter().for_each(|output| self.count(output.gate(), holds != output.is_negated()));
        }
    }

    fn after(&self, constraint: usize, memory: Memory) -> Memory {
        let own = &self.preferences.constraints[constraint];
        own.automaton.step(memory, own.formulas.map(|formula| self.holds(formula)))
    }

    fn remember(&mut self, constraint: usize, memory: Memory) {
        let has_accepted = self.accepts(constraint);
        self.memories[constraint] = memory;
        if let Some(owner) = self.preferences.owner_of(constraint).filter(|_| self.accepts(constraint) != has_accepted)
        {
            let (stake, failing) = (self.preferences.all[owner].stake, &mut self.failing[owner]);
            self.penalty -= stake.penalty(*failing == 0);
            *failing = if has_accepted { *failing + 1 } else { *failing - 1 };
            self.penalty += stake.penalty(*failing == 0);
        }
    }
}
