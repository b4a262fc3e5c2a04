//! From a list of hints to a plan.

use super::standing::{Standing, remedy};
use super::ways::Ways;
use crate::analysis::Rates;
use crate::engines::Problem;
use crate::run::Time;
use crate::task::timing::Event;
use crate::task::{Circuit, Cube, FactorId, Label, Memory, Path, Relation, Shape, Signal, State, Task, sorted_set};
use std::cmp::Reverse;

/// Of factors that wait for each other: where only their own ways guide, and with an outlook.
const MOST_DEPTH: [usize; 2] = [6, 24];
/// How often it goes over a label's conditions, the open goals or a way, where reaching one undoes another.
const MOST_ROUNDS: usize = 3;
const MOST_REPEATS: usize = 30;
const MOST_MENDED: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Hint {
    /// It is left out if a factor that it moves is elsewhere. Whatever else it needs is brought about.
    Label(Label),
    /// The same, but it is taken wherever its factors are.
    Take(Label),
    Goal(FactorId),
    /// Of the preferences.
    Formula(Signal),
    /// From here on, each label is taken that brings the formula closer and needs nothing more.
    InPassing(Signal),
}

pub(super) struct Rebuilder<'a> {
    task: &'a Task,
    rates: Option<&'a Rates>,
    pub path: Path<'a>,
    pub ways: Ways<'a>,
    /// Whether a label is left out too if it only reads a factor that is elsewhere.
    pub is_strict: bool,
    /// The closing comes last.
    pub goals: Vec<FactorId>,
    /// By factor, how many conditions the labels have that move it. Where there are many it comes first, since it will move others.
    intricacy: Vec<usize>,
    /// The work at which this rebuilding fails.
    most_work: usize,
}

impl<'a> Rebuilder<'a> {
    /// The `path` is a plan, but for its times.
    pub fn new(problem @ Problem { task, analyses, .. }: Problem<'a>, path: Path<'a>) -> Self {
        let mut goals = task.factors_with_goal();
        goals.retain(|&goal| task.holds_goals(&[goal], path.state()));
        goals.sort_by_key(|&goal| task.timing().is_some_and(|timing| timing.closing == Some(goal)));
        let intricacy = task.factors().iter().map(|factor| {
            factor.moving_groups().map(|group| task.parts(group.labels[0]).len()).max().unwrap_or(usize::MAX)
        });
        Self {
            task,
            rates: analyses.rates(task),
            ways: Ways::new(problem, &path),
            is_strict: false,
            path,
            goals,
            intricacy: intricacy.collect(),
            most_work: 0,
        }
    }

    pub fn work(&self) -> usize {
        self.path.work() + self.ways.work
    }

    /// Returns whether the path is then a plan, but for its times. It gives up after so much `work`, or once it lasts too long.
    pub fn rebuild(&mut self, hints: &[Hint], longest: Time, work: usize) -> bool {
        self.most_work = self.work() + work;
        let shared =
            self.path.labels().iter().zip(hints).take_while(|(own, hint)| **hint == Hint::Label(**own)).count();
        self.path.truncate(shared);
        let mut aims = Vec::new();
        for &hint in &hints[shared..] {
            match hint {
                Hint::InPassing(formula) => {
                    let circuit = self.circuit();
                    aims.extend(circuit.conjuncts(formula).into_iter().filter_map(|part| circuit.condition(part)));
                }
                Hint::Label(label) if self.push_in_time(label) => {}
                Hint::Label(label) => {
                    let label = self.ways.counters.at_the_levels_of(label, self.path.state());
                    let is_obsolete = self.unmet(label).any(|(_, relation)| relation.moves() || self.is_strict);
                    _ = !is_obsolete && self.or_nothing(|own| own.take(label));
                }
                Hint::Take(label) => _ = self.or_nothing(|own| own.take(label)),
                Hint::Formula(formula) => _ = self.or_nothing(|own| own.make_true(formula)),
                Hint::Goal(goal) => _ = self.or_nothing(|own| own.reach(goal, &own.task.factor(goal).goals)),
            }
            for aim in &aims {
                self.ways.step_at_hand(aim.factor, &aim.states, &self.path).map(|label| self.push_in_time(label));
            }
            if self.path.makespan() > longest || self.work() > self.most_work {
                return false;
            }
        }
        for _ in 0..MOST_ROUNDS {
            let open = Vec::from_iter(
                self.goals.iter().copied().filter(|&goal| !self.task.holds_goals(&[goal], self.path.state())),
            );
            let is_in_time = |own: &Self| own.path.makespan() <= longest;
            if !open.into_iter().all(|goal| self.reach(goal, &self.task.factor(goal).goals) && is_in_time(self)) {
                return false;
            }
        }
        self.path.close();
        self.task.holds_goals(&self.goals, self.path.state())
    }

    /// Goes on to mend some of the constraints that the path violates, and that were not violated `before`. Returns whether that has gained.
    pub fn mend(&mut self, before: &Standing) -> bool {
        let Some(tracker) = self.path.tracker() else { return false };
        let (preferences, penalty) = (tracker.preferences, tracker.penalty());
        let turned = tracker.turns().iter().map(|turn| turn.constraint as usize);
        let owed = turned
            .chain(before.met_constraints())
            .filter(|&own| tracker.memory(own) == Memory::Owed && !before.is_violated.contains(own));
        let heaviest_first = sorted_set(
            owed.filter_map(|own| Some((Reverse(preferences.stake_in(own)?.weight), remedy(preferences, own)?))),
        );
        for (_, formula) in heaviest_first.into_iter().take(MOST_MENDED) {
            let old = self.path.penalty();
            self.or_nothing(|own| {
                own.make_true(formula) && own.path.penalty() < old && own.task.holds_goals(&own.goals, own.path.state())
            });
        }
        self.path.close();
        self.path.penalty() < penalty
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
        let lateness_of = |path: &Path| path.timeline().map_or(0, |timeline| timeline.lateness());
        let (length, lateness) = (self.path.len(), lateness_of(&self.path));
        let is_in_time = |path: &Path| lateness_of(path) <= lateness;
        let next_literals = |path: &Path| path.timeline()?.next_literals();
        if !self.path.push(label) {
            return false;
        }
        if is_in_time(&self.path) || next_literals(&self.path).is_none() || self.path.event(label) == Event::Literals {
            return true;
        }
        self.path.truncate(length);
        while let Some(literals) = next_literals(&self.path)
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
    fn take(&mut self, mut label: Label) -> bool {
        for _ in 0..MOST_ROUNDS {
            label = self.ways.counters.at_the_levels_of(label, self.path.state());
            let mut unmet = Vec::from_iter(self.unmet(label));
            if unmet.is_empty() {
                break;
            }
            // What is done for the others may move a counter.
            if unmet.iter().any(|(factor, _)| !self.ways.counters.includes(*factor)) {
                unmet.retain(|(factor, _)| !self.ways.counters.includes(*factor));
            }
            unmet.sort_by_key(|(factor, _)| Reverse(self.intricacy[factor.index()]));
            if !unmet.into_iter().all(|(factor, relation)| self.reach(factor, relation.sources())) {
                return false;
            }
        }
        self.push_in_time(self.ways.counters.at_the_levels_of(label, self.path.state()))
    }

    fn circuit(&self) -> &'a Circuit {
        &self.task.preferences().expect("only they have formulas").circuit
    }

    fn make_true(&mut self, formula: Signal) -> bool {
        let circuit = self.circuit();
        let holds = |own: &Self, formula| circuit.holds(formula, own.path.state());
        match circuit.shape(formula) {
            _ if holds(self, formula) => true,
            Shape::Holds(condition) => self.reach(condition.factor, &condition.states),
            Shape::All(parts) => {
                (0..MOST_ROUNDS).any(|_| parts.iter().all(|&part| self.make_true(part)) && holds(self, formula))
            }
            Shape::Any(mut parts) => {
                parts.sort_by_cached_key(|&part| self.ways.effort_for(circuit, part, &self.path));
                parts.into_iter().take(MOST_ROUNDS).any(|part| self.or_nothing(|own| own.make_true(part)))
            }
        }
    }

    fn reach(&mut self, factor: FactorId, targets: &'a [State]) -> bool {
        let is_there = |own: &Self| targets.contains(&own.path.state()[factor.index()]);
        if !is_there(self)
            && !self.ways.busy.contains(&factor)
            && self.ways.busy.len() < MOST_DEPTH[usize::from(self.ways.outlook.is_some())]
        {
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
        way.into_iter().all(|(source, label)| {
            self.path.state()[factor.index()] != source
                || (self.enable_a_case(label, factor, targets) && self.take(label))
        })
    }

    /// Where the label moves the factor only under some conditions, brings those about.
    fn enable_a_case(&mut self, label: Label, factor: FactorId, targets: &[State]) -> bool {
        let (guards, state) = (self.task.logic().guards_of(label), self.path.state());
        let Some(guard) = guards.iter().find(|guard| guard.factor == factor) else { return true };
        let after = |relation: &Relation| {
            relation.from(state[factor.index()]).first().filter(|t| !t.is_loop()).map(|t| t.target)
        };
        let moving = guard.cases.iter().filter_map(|case| Some((case, after(&case.relation)?)));
        let case = moving
            .min_by_key(|(_, target)| !targets.contains(target))
            .filter(|_| after(guard.relation_at(state)).is_none());
        case.is_none_or(|(case, _)| case.when.iter().all(|condition| self.reach(condition.factor, &condition.states)))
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
