//! Seeded random tasks with time. Many offer an atom only while an action runs.

use super::timed_model::{ATOMS, Action, Condition, Effect, Event, Step, TimedModel, UNIT, World};
use fastrand::Rng;

pub struct Generator {
    pub random: Rng,
    has_a_level: bool,
    has_logic: bool,
    /// Then only the first action gives the last atom, and only the second the one before. That one needs the first to run.
    has_an_envelope: bool,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        Self {
            has_a_level: random.u8(..3) == 0,
            has_logic: random.u8(..4) == 0,
            has_an_envelope: random.bool(),
            random,
        }
    }

    fn some<T>(&mut self, most: usize, one: impl Fn(&mut Self) -> T) -> Vec<T> {
        (0..self.random.usize(..=most)).map(|_| one(self)).collect()
    }

    fn simple_condition(&mut self) -> Condition {
        match self.random.u8(..8) {
            0 if self.has_a_level => Condition::AtLeast(self.random.i64(1..3)),
            1 if self.has_a_level => Condition::AtMost(self.random.i64(0..2)),
            _ => Condition::Is(self.random.usize(..ATOMS), self.random.u8(..4) > 0),
        }
    }

    pub fn condition(&mut self) -> Condition {
        match self.has_logic && self.random.u8(..4) == 0 {
            true => Condition::Either(Box::new([self.simple_condition(), self.simple_condition()])),
            false => self.simple_condition(),
        }
    }

    fn atom_to_change(&mut self) -> usize {
        self.random.usize(..ATOMS - if self.has_an_envelope { 2 } else { 0 })
    }

    fn effect(&mut self) -> Effect {
        let plain = Effect::Set(self.atom_to_change(), self.random.u8(..3) > 0);
        match self.has_logic && self.random.u8(..6) == 0 {
            true => Effect::When(self.simple_condition(), Box::new(plain)),
            false => plain,
        }
    }

    fn event(&mut self, most_conditions: usize) -> Event {
        let mut event =
            Event { conditions: self.some(most_conditions, Self::condition), effects: self.some(2, Self::effect) };
        match self.random.u8(..7) {
            0 if self.has_a_level => event.effects.push(Effect::Assign(self.random.i64(0..3))),
            1 if self.has_a_level => {
                event.conditions.push(Condition::AtMost(2));
                event.effects.push(Effect::Increase(1));
            }
            2 if self.has_a_level => {
                event.conditions.push(Condition::AtLeast(1));
                event.effects.push(Effect::Increase(-1));
            }
            _ => {}
        }
        event
    }

    fn action(&mut self, is_durative: bool) -> Action {
        let (mut start, cost) = (self.event(2), self.random.i64(0..3));
        if !is_durative {
            return Action { start, cost, ..Action::default() };
        }
        let (least, mut end, mut over_all) = (self.random.i64(1..6), self.event(1), self.some(1, Self::condition));
        let atom = self.atom_to_change();
        match self.random.u8(..6) {
            // It offers the atom while it runs.
            0 | 1 => {
                start.effects.push(Effect::Set(atom, true));
                end.effects.push(Effect::Set(atom, false));
            }
            // It borrows the atom.
            2 => {
                start.conditions.push(Condition::Is(atom, true));
                start.effects.push(Effect::Set(atom, false));
                end.effects.push(Effect::Set(atom, true));
            }
            // It borrows one of the level, which others may do at the same time.
            3 if self.has_a_level && ![&start, &end].iter().any(|event| event.effects.iter().any(is_numeric)) => {
                start.effects.push(Effect::Increase(-1));
                end.effects.push(Effect::Increase(1));
                over_all.push(Condition::AtLeast(0));
            }
            _ => {}
        }
        let most = least + if self.random.u8(..5) == 0 { self.random.i64(1..3) } else { 0 };
        Action { duration: Some((least, most)), start, over_all, end, cost }
    }

    pub fn goals(&mut self) -> Vec<Condition> {
        (0..self.random.usize(1..4)).map(|_| self.simple_condition()).collect()
    }

    pub fn task(&mut self) -> TimedModel {
        let actions = (0..self.random.usize(2..5)).map(|number| {
            let is_durative = number == 0 || self.random.u8(..6) > 0;
            self.action(is_durative)
        });
        let (mut actions, mut literals, mut time) = (Vec::from_iter(actions), Vec::new(), 0);
        for _ in 0..self.random.usize(..6).saturating_sub(3) {
            time += self.random.i64(1..7);
            let effects = vec![Effect::Set(self.atom_to_change(), self.random.bool())];
            literals.push((time, Event { conditions: Vec::new(), effects }));
        }
        let mut init = World { atoms: [(); ATOMS].map(|()| self.random.u8(..3) == 0), level: self.random.i64(0..3) };
        if self.has_an_envelope {
            let (offered, reward) = (ATOMS - 1, ATOMS - 2);
            (init.atoms[offered], init.atoms[reward]) = (false, false);
            // With all their random conditions, the two could seldom be taken.
            for Action { start, over_all, end, .. } in &mut actions[..2] {
                if self.random.u8(..4) > 0 {
                    [&mut start.conditions, over_all, &mut end.conditions]
                        .into_iter()
                        .for_each(|own| own.retain(Condition::is_numeric));
                }
            }
            actions[0].start.effects.push(Effect::Set(offered, true));
            actions[0].end.effects.push(Effect::Set(offered, false));
            let Action { duration, start, over_all, end, .. } = &mut actions[1];
            let needs = match self.random.u8(..if duration.is_some() { 3 } else { 1 }) {
                0 => &mut start.conditions,
                1 => over_all,
                _ => &mut end.conditions,
            };
            needs.push(Condition::Is(offered, true));
            if duration.is_some() { end } else { start }.effects.push(Effect::Set(reward, true));
        }
        TimedModel { actions, init, literals, goals: self.goals(), weight_of_time: self.random.i64(1..3) }
    }

    /// Steps at whole times that can be taken together. Then one may be shifted by any of `shifts`, or made longer or shorter by it.
    pub fn schedule(&mut self, model: &TimedModel, shifts: &[i64]) -> Vec<Step> {
        let mut plan = Vec::new();
        for _ in 0..12 {
            let action = self.random.usize(..model.actions.len());
            let duration = model.actions[action].duration.map(|(least, most)| self.random.i64(least..=most) * UNIT);
            plan.push(Step { action, start: self.random.i64(0..8) * UNIT, duration });
            plan.truncate(plan.len() - usize::from(model.follow(&plan).is_none()));
        }
        if let Some(step) = self.random.choice(&mut plan) {
            let shift = shifts[self.random.usize(..shifts.len())] * if self.random.bool() { 1 } else { -1 };
            match &mut step.duration {
                Some(duration) if self.random.u8(..4) == 0 => *duration = (*duration + shift).max(UNIT / 2),
                _ => step.start = (step.start + shift).abs(),
            }
        }
        plan.sort_by_key(|step| step.start);
        plan
    }
}

fn is_numeric(effect: &Effect) -> bool {
    matches!(effect, Effect::Increase(_) | Effect::Assign(_))
}
