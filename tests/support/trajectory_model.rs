//! The constraints and preferences of PDDL 3, by their definitions on whole trajectories. It knows of no automaton.

#[derive(Clone, Copy, Debug)]
pub enum Operator {
    AtEnd,
    Always,
    Sometime,
    AtMostOnce,
    SometimeBefore,
    SometimeAfter,
    Within(i64),
    AlwaysWithin(i64),
    HoldDuring(i64, i64),
    HoldAfter(i64),
}

/// When a state begins, and whether the two conditions hold in it.
pub type Moment = (i64, [bool; 2]);

impl Operator {
    /// Its times are in `unit`s.
    pub fn random(random: &mut fastrand::Rng, unit: Option<i64>) -> Self {
        let [one, other] = [(); 2].map(|()| random.i64(0..7) * unit.unwrap_or(0));
        let untimed =
            [Self::AtEnd, Self::Always, Self::Sometime, Self::AtMostOnce, Self::SometimeBefore, Self::SometimeAfter];
        let timed =
            [Self::Within(one), Self::AlwaysWithin(one), Self::HoldDuring(one, one + other), Self::HoldAfter(one)];
        let all = if unit.is_some() && random.bool() { &timed[..] } else { &untimed[..] };
        all[random.usize(..all.len())]
    }

    pub fn text(self, [first, second]: [String; 2], unit: i64) -> String {
        match self {
            Self::AtEnd => format!("(at end {first})"),
            Self::Always => format!("(always {first})"),
            Self::Sometime => format!("(sometime {first})"),
            Self::AtMostOnce => format!("(at-most-once {first})"),
            Self::SometimeBefore => format!("(sometime-before {first} {second})"),
            Self::SometimeAfter => format!("(sometime-after {first} {second})"),
            Self::Within(time) => format!("(within {} {first})", time / unit),
            Self::AlwaysWithin(time) => format!("(always-within {} {first} {second})", time / unit),
            Self::HoldDuring(from, until) => format!("(hold-during {} {} {first})", from / unit, until / unit),
            Self::HoldAfter(from) => format!("(hold-after {} {first})", from / unit),
        }
    }

    pub fn holds(self, states: &[Moment]) -> bool {
        let (first, second, time) = (|i: usize| states[i].1[0], |i: usize| states[i].1[1], |i: usize| states[i].0);
        let (count, mut all) = (states.len(), 0..states.len());
        // A state is there from its own time up to that of the next.
        let is_there_between = |i: usize, from: i64, until: i64| {
            (from..until).contains(&time(i))
                || (from < until && time(i) < from && (i + 1 == count || time(i + 1) > from))
        };
        match self {
            Self::AtEnd => first(count - 1),
            Self::Always => all.all(first),
            Self::Sometime => all.any(first),
            Self::AtMostOnce => all.filter(|&i| first(i) && (i == 0 || !first(i - 1))).count() <= 1,
            Self::SometimeBefore => all.all(|i| !first(i) || (0..i).any(second)),
            Self::SometimeAfter => all.all(|i| !first(i) || (i..count).any(second)),
            Self::Within(deadline) => all.any(|i| first(i) && time(i) <= deadline),
            Self::AlwaysWithin(most) => {
                all.all(|i| !first(i) || (i..count).any(|j| second(j) && time(j) - time(i) <= most))
            }
            Self::HoldDuring(from, until) => all.all(|i| first(i) || !is_there_between(i, from, until)),
            Self::HoldAfter(from) => all.all(|i| first(i) || !is_there_between(i, from, i64::MAX)),
        }
    }
}
