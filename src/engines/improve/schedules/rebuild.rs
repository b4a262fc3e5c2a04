//! From a list of hints to a plan.

use super::ways::Ways;
use crate::analysis::Rates;
use crate::run::Time;
use crate::task::timing::Event;
use crate::task::{Cube, FactorId, Label, Relation, State, Task, TimedPath};

/// Of factors that wait for each other.
const MOST_DEPTH: usize = 6;
/// How often it goes over a label's conditions, the open goals or a way, where reaching one undoes another.
const MOST_ROUNDS: usize = 3;
const MOST_REPEATS: usize = 30;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Hint {
    /// It is left out if a factor that it moves is elsewhere. Whatever else it needs is brought about.
    Label(Label),
    Goal(FactorId),
}

pub(super) struct Rebuilder<'a> {
    task: &'a Task,
    rates: Option<&'a Rates>,
    pub path: TimedPath<'a>,
    pub ways: Ways<'a>,
    /// The closing comes last.
    pub goals: Vec<FactorId>,
    /// By factor, how many conditions the labels have that move it. Where there are many it comes first, since it will move others.
    intricacy: Vec<usize>,
    /// The work at which this rebuilding fails.
    most_work: usize,
}

impl<'a> Rebuilder<'a> {
    /// The `path` is a plan, but for its times.
    pub fn new(task: &'a Task, rates: Option<&'a Rates>, path: TimedPath<'a>) -> Self {
        let mut goals = task.factors_with_goal();
        goals.retain(|&goal| task.holds_goals(&[goal], path.state()));
        goals.sort_by_key(|&goal| path.timing.closing == Some(goal));
        let intricacy = task.factors().iter().map(|factor| {
            factor.moving_groups().map(|group| task.parts(group.labels[0]).len()).max().unwrap_or(usize::MAX)
        });
        Self { task, rates, ways: Ways::new(task, &path), path, goals, intricacy: intricacy.collect(), most_work: 0 }
    }

    pub fn work(&self) -> usize {
        self.path.work() + self.ways.work
    }

    /// Returns whether the path is then a plan, but for its times. It gives up after so much `work`, or once it lasts too long.
    pub fn rebuild(&mut self, hints: &[Hint], longest: Time, work: usize) -> bool {
        self.most_work = self.work() + work;
        let shared =
            self.path.labels().iter().zip(hints).take_while(|(own, hint)| **hint == Hint::Label(own.label)).count();
        self.path.truncate(shared);
        for &hint in &hints[shared..] {
            match hint {
                Hint::Label(label) if self.push_in_time(label) => {}
                Hint::Label(label) => {
                    let is_obsolete = self.unmet(label).any(|(_, relation)| relation.moves());
                    _ = !is_obsolete && self.or_nothing(|own| own.take(label));
                }
                Hint::Goal(goal) => _ = self.or_nothing(|own| own.reach(goal, &own.task.factor(goal).goals)),
            }
            if self.path.timeline().makespan() > longest || self.work() > self.most_work {
                return false;
            }
        }
        for _ in 0..MOST_ROUNDS {
            let open = Vec::from_iter(
                self.goals.iter().copied().filter(|&goal| !self.task.holds_goals(&[goal], self.path.state())),
            );
            let is_in_time = |own: &Self| own.path.timeline().makespan() <= longest;
            if !open.into_iter().all(|goal| self.reach(goal, &self.task.factor(goal).goals) && is_in_time(self)) {
                return false;
            }
        }
        self.task.holds_goals(&self.goals, self.path.state())
    }

    /// Takes back what has not worked.
    fn or_nothing(&mut self, extend: impl FnOnce(&mut Self) -> bool) -> bool {
        let length = self.path.len();
        let has_worked = extend(self);
        if !has_worked {
            self.path.truncate(length);
        }
        has_worked
    }

    fn unmet(&self, label: Label) -> impl Iterator<Item = (FactorId, &'a Relation)> {
        self.task
            .relations(label)
            .filter(|(factor, relation)| relation.from(self.path.state()[factor.index()]).is_empty())
    }

    /// Returns whether the label can be applied. If it would be late, it waits for timed literals with which it is not.
    fn push_in_time(&mut self, label: Label) -> bool {
        let (length, lateness) = (self.path.len(), self.path.timeline().lateness());
        let is_in_time = |path: &TimedPath| path.timeline().lateness() <= lateness;
        if !self.path.push(label) {
            return false;
        }
        if is_in_time(&self.path)
            || self.path.timeline().next_literals().is_none()
            || self.path.timing.label(label).event == Event::Literals
        {
            return true;
        }
        self.path.truncate(length);
        while let Some(literals) = self.path.timeline().next_literals()
            && self.path.push(literals)
        {
            let waited = self.path.len();
            if self.task.may_apply(label, self.path.state()) && self.path.push(label) && is_in_time(&self.path) {
                return true;
            }
            self.path.truncate(waited);
        }
        self.path.truncate(length);
        self.path.push(label)
    }

    /// After all that it needs.
    fn take(&mut self, label: Label) -> bool {
        for _ in 0..MOST_ROUNDS {
            let mut unmet = Vec::from_iter(self.unmet(label));
            unmet.sort_by_key(|(factor, _)| std::cmp::Reverse(self.intricacy[factor.index()]));
            if !unmet.into_iter().all(|(factor, relation)| self.reach(factor, relation.sources())) {
                return false;
            }
        }
        self.push_in_time(label)
    }

    fn reach(&mut self, factor: FactorId, targets: &'a [State]) -> bool {
        let is_there = |own: &Self| targets.contains(&own.path.state()[factor.index()]);
        if !is_there(self) && !self.ways.busy.contains(&factor) && self.ways.busy.len() < MOST_DEPTH {
            self.ways.busy.push(factor);
            let is_derived = self.task.is_derived(factor);
            for _ in 0..if is_derived { MOST_REPEATS } else { MOST_ROUNDS } {
                let may_go_on = !is_there(self) && self.work() <= self.most_work;
                if !(may_go_on
                    && if is_derived { self.approach(factor, targets[0]) } else { self.follow_a_way(factor, targets) })
                {
                    break;
                }
            }
            self.ways.busy.pop();
        }
        is_there(self)
    }

    /// As far as the factor stays on it. Returns whether no label has failed.
    fn follow_a_way(&mut self, factor: FactorId, targets: &'a [State]) -> bool {
        let Some(way) = self.ways.find(factor, targets, &self.path) else { return false };
        way.into_iter().all(|(source, label)| self.path.state()[factor.index()] != source || self.take(label))
    }

    /// Takes one label towards a state of a comparison, or one rule's conditions for a derived fact.
    fn approach(&mut self, factor: FactorId, target: State) -> bool {
        if let Some((rates, subgoal)) = self.rates.and_then(|rates| Some((rates, rates.subgoal(factor, target)?))) {
            return self
                .ways
                .earliest_of(rates.achievers(subgoal), factor, &self.path)
                .is_some_and(|label| self.take(label));
        }
        let definition = self.task.logic().axioms.definition(factor).filter(|own| own.derived() == target);
        let lacks = |body: &&Cube| body.iter().filter(|own| !own.holds(self.path.state())).count();
        let body = definition.and_then(|own| own.bodies.iter().min_by_key(lacks));
        body.is_some_and(|body| body.iter().all(|condition| self.reach(condition.factor, &condition.states)))
    }
}
