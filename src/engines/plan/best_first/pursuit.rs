//! A path that goes straight for one fact, by means and ends: it takes the label that the relaxation has for the fact, and first
//! goes for what that needs in the same way. A comparison is approached step by step. It never turns back.
//!
//! - Lipovetzky and Geffner, "Searching for Plans with Carefully Designed Probes" (ICAPS 2011).

use crate::analysis::{Combine, Exploration, Need, Rates, RelaxedGraph, Subgoal, UNREACHED, needs_of, supporter};
use crate::task::{FactorId, Label, Simulator, State, Task, sorted_set};
use fastrand::Rng;

/// A label is given up once its needs have been gone for this many times each. They may undo each other.
const TRIES_PER_NEED: usize = 4;
const MOST_DEPTH: usize = 300;
/// Of a step, it is less than any gain that counts.
const NOISE: f64 = 1e-3;

pub(super) struct Pursuit<'p, 'a> {
    task: &'a Task,
    pub graph: &'p RelaxedGraph<'a>,
    rates: &'a Rates,
    simulator: &'p mut Simulator<'a>,
    pub random: &'p mut Rng,
    pub state: Vec<State>,
    pub labels: Vec<Label>,
    /// From this state.
    distances: Option<Exploration>,
    /// What it is going for, and what for.
    aims: Vec<(FactorId, State)>,
    pub work: usize,
    most_work: usize,
}

/// Beside a comparison that is gone for.
#[derive(Clone, Copy, Default)]
pub(super) struct Company<'c> {
    /// Those that are to hold together with it.
    pub others: &'c [Subgoal],
    /// What repeats of the label that needs it would use up. That is gathered too, as long as it takes no detour.
    pub reserve: f64,
}

impl<'p, 'a> Pursuit<'p, 'a> {
    pub fn new(
        (task, rates): (&'a Task, &'a Rates),
        graph: &'p RelaxedGraph<'a>,
        simulator: &'p mut Simulator<'a>,
        random: &'p mut Rng,
        start: &[State],
        most_work: usize,
    ) -> Self {
        let (labels, distances, aims) = Default::default();
        Self {
            task,
            graph,
            rates,
            simulator,
            random,
            state: start.to_vec(),
            labels,
            distances,
            aims,
            work: 0,
            most_work,
        }
    }

    pub fn has_work_left(&self) -> bool {
        self.work < self.most_work
    }

    /// Returns whether the label applies.
    pub fn apply(&mut self, label: Label) -> bool {
        let before = self.simulator.derivation.work;
        let applies = self.has_work_left() && self.simulator.apply(label, &mut self.state, |_| true, &[]).is_ok();
        self.work += 12 + (self.simulator.derivation.work - before) / 2;
        if applies {
            self.labels.push(label);
            self.distances = None;
        }
        applies
    }

    /// They are right at least up to the fact.
    fn distances_to(&mut self, (factor, state): (FactorId, State)) -> &Exploration {
        let (graph, fact) = (self.graph, self.graph.task.fact(factor, state));
        self.distances.take_if(|known| known.facts[fact.index()] == UNREACHED);
        self.distances.get_or_insert_with(|| {
            let found = graph.explore_until(&graph.view_of(&self.state), Combine::Sum, &[], 0, 0, |own| own == fact);
            self.work += found.work;
            found
        })
    }

    /// A factor that only the view has is in its second state just after that is gone for.
    fn state_of(&self, factor: FactorId) -> State {
        if factor.index() < self.task.factor_count() { self.state[factor.index()] } else { State(0) }
    }

    /// Returns whether the factor has come to the state.
    pub fn reach(&mut self, aim: (FactorId, State), company: Company) -> bool {
        if self.aims.contains(&aim) || self.aims.len() == MOST_DEPTH {
            return false;
        }
        self.aims.push(aim);
        let is_reached = self.approach(aim, company);
        self.aims.pop();
        is_reached
    }

    fn approach(&mut self, aim @ (factor, wanted): (FactorId, State), company: Company) -> bool {
        let (graph, subgoal) = (self.graph, self.rates.subgoal(factor, wanted));
        let (mut least_gap, mut misses) = (f64::INFINITY, 0);
        while self.has_work_left() && misses < TRIES_PER_NEED {
            let (holds, gap) =
                (self.state_of(factor) == wanted, subgoal.map(|own| self.rates.at(&self.state).gap(own)));
            if holds && gap.is_none_or(|gap| gap + company.reserve <= 0.0) {
                return true;
            }
            misses = if gap.is_some_and(|gap| gap < least_gap) { 0 } else { misses + 1 };
            least_gap = least_gap.min(gap.unwrap_or(f64::INFINITY));
            if subgoal.and_then(|own| self.best_step(own, company.others, holds)).is_some_and(|label| self.apply(label))
            {
                continue;
            } else if holds {
                return true;
            }
            let Some((label, source)) = supporter(graph, self.distances_to(aim), graph.task.fact(factor, wanted))
            else {
                return false;
            };
            let gaps = self.rates.at(&self.state);
            let gain = subgoal.map(|own| gaps.gap(own) - gaps.gap_after(label, own)).filter(|&gain| gain > 0.0);
            let repeats = gap.zip(gain).map_or(1.0, |(gap, gain)| ((gap + company.reserve) / gain).ceil());
            let own_need =
                subgoal.is_none().then_some(Need { factor, states: std::slice::from_ref(&source), nearest: source });
            let mut needs = needs_of(graph, self.distances_to(aim), label);
            needs.retain(|need| need.factor != factor);
            needs.extend(
                own_need.filter(|_| factor.index() < self.task.factor_count() && !self.task.is_derived(factor)),
            );
            if !self.meet(&needs, label, repeats) || (label.index() < self.task.label_count() && !self.apply(label)) {
                return false;
            }
            if factor.index() >= self.task.factor_count() {
                return true;
            }
        }
        false
    }

    /// Goes for what the label needs to be applied so many times. Returns whether it can be once.
    pub fn prepare(&mut self, label: Label, repeats: f64) -> bool {
        let graph = self.graph;
        let found = graph.explore(&graph.view_of(&self.state), Combine::Sum);
        let needs = (found.labels[label.index()] != UNREACHED).then(|| needs_of(graph, &found, label));
        self.work += found.work;
        self.distances = Some(found);
        needs.is_some_and(|needs| self.meet(&needs, label, repeats))
    }

    /// Those on factors that only the view has come last: a label has to be applied, or a rule to be blocked.
    fn meet(&mut self, needs: &[Need], label: Label, repeats: f64) -> bool {
        let (real, of_the_view): (Vec<_>, Vec<_>) =
            needs.iter().partition(|own| own.factor.index() < self.task.factor_count());
        let others = &Vec::from_iter(real.iter().filter_map(|need| self.rates.subgoal(need.factor, need.nearest)));
        for _ in 0..=TRIES_PER_NEED * real.len() {
            let Some(next) = self.next_need(&real) else {
                return of_the_view.iter().all(|need| self.reach((need.factor, need.nearest), Company::default()));
            };
            let gaps = self.rates.at(&self.state);
            let is_real = label.index() < self.task.label_count();
            let used_up = self
                .rates
                .subgoal(next.factor, next.nearest)
                .filter(|_| is_real)
                .map(|own| gaps.gap_after(label, own) - gaps.gap(own));
            let reserve = used_up.map_or(0.0, |once| once.max(0.0) * (repeats - 1.0).max(0.0));
            if !self.reach((next.factor, next.nearest), Company { others, reserve }) {
                return false;
            }
        }
        false
    }

    /// Of those that are not met, one whose way concerns most of the others, since it might undo them.
    fn next_need<'n, 's>(&mut self, needs: &[&'n Need<'s>]) -> Option<&'n Need<'s>> {
        let open =
            Vec::from_iter(needs.iter().copied().filter(|need| !need.states.contains(&self.state_of(need.factor))));
        if open.len() <= 1 {
            return open.first().copied();
        }
        let (graph, task) = (self.graph, self.task);
        let subjects = Vec::from_iter(needs.iter().map(|need| self.subjects([need.factor].into_iter())));
        open.into_iter().max_by_key(|need| {
            let aim = (need.factor, need.nearest);
            let label = supporter(graph, self.distances_to(aim), task.fact(aim.0, aim.1)).map(|(label, _)| label);
            let conditions = label.iter().flat_map(|&own| needs_of(graph, self.distances_to(aim), own));
            let concerned = Vec::from_iter(conditions.map(|own| own.factor));
            let concerned = self.subjects(concerned.into_iter());
            let is_concerned = |own: &Vec<usize>| own.iter().any(|subject| concerned.contains(subject));
            let others =
                needs.iter().zip(&subjects).filter(|(other, own)| other.factor != need.factor && is_concerned(own));
            (others.count(), self.random.u32(..))
        })
    }

    /// A factor is its own subject, and a comparison has its variables.
    fn subjects(&self, factors: impl Iterator<Item = FactorId>) -> Vec<usize> {
        let numbers = &self.rates.numbers;
        sorted_set(factors.flat_map(|factor| match numbers.position_of(factor) {
            Some(own) => {
                Vec::from_iter(numbers.comparisons[own].expression.variables().iter().map(|read| usize::MAX - read))
            }
            None => vec![factor.index()],
        }))
    }

    /// A label that applies and takes the subgoal nearer, at the least harm to the `others`. One that `holds` already is worth none.
    fn best_step(&mut self, subgoal: Subgoal, others: &[Subgoal], holds: bool) -> Option<Label> {
        let (gaps, mut best) = (self.rates.at(&self.state), None);
        let gap = gaps.gap(subgoal);
        self.work += 2 * self.rates.achievers(subgoal).len();
        for &label in self.rates.achievers(subgoal).iter().filter(|&&label| self.task.may_apply(label, &self.state)) {
            let after = gaps.gap_after(label, subgoal);
            let gain = |own: Subgoal| gaps.in_steps(own, gaps.gap(own).max(0.0) - gaps.gap_after(label, own).max(0.0));
            let for_others: f64 = others.iter().filter(|&&other| other != subgoal).map(|&other| gain(other)).sum();
            self.work += 6 + 6 * others.len();
            let own = gaps.in_steps(subgoal, gap - after.max(if gap > 0.0 { 0.0 } else { f64::MIN }));
            let score = (own + for_others) / f64::from(self.graph.least_distance(label)) + NOISE * self.random.f64();
            if after < gap && !(holds && for_others < 0.0) && best.is_none_or(|(known, _)| score > known) {
                best = Some((score, label));
            }
        }
        best.map(|(_, label)| label)
    }
}
