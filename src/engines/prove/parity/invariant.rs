//! The equations for a parity that no label changes, and that all goal states share (Christen, Eriksson, Pommerening
//! and Helmert, ICAPS 2022). Each unknown says whether a fact or a pair counts. There is no plan if some solution gives
//! the initial state the other parity.

use super::equations::Equations;
use crate::engines::prove::effects::{Change, affordable_effort, changes_of, endings};
use crate::engines::{Engine, Problem, Progress, Slot};
use crate::run::{ProvedBy, Result, Work};
use crate::task::certificate::Argument;
use crate::task::{Fact, FactorId, Label, Proof, State};

/// For pairs there is an equation for each fact and each way to apply a label.
const MAX_FACTS_FOR_PAIRS: usize = 700;
const MAX_WAYS_FOR_PAIRS: usize = 64;
const BYTES_PER_NUMBER: usize = 12;
const MAX_NUMBERS: usize = 10_000_000;

pub(crate) struct Parity<'a> {
    problem: Problem<'a>,
    slot: Slot<'a>,
    equations: Equations,
    /// Single facts are tried first.
    counts_pairs: bool,
    /// One goal state in its basic factors, once the equations say that the others are like it.
    goal: Option<Vec<Fact>>,
    next_label: usize,
    spent: Work,
}

/// The unknown of a pair; of a fact, if it is paired with itself.
fn unknown(a: Fact, b: Fact) -> u32 {
    let (low, high) = (a.0.min(b.0), a.0.max(b.0));
    // Only small tasks have pairs.
    if low == high { 2 * low } else { 2 * (high * high + low) + 1 }
}

fn pair_of(unknown: u32) -> (Fact, Fact) {
    let (number, high) = (unknown / 2, (unknown / 2).isqrt());
    if unknown.is_multiple_of(2) { (Fact(number), Fact(number)) } else { (Fact(number - high * high), Fact(high)) }
}

/// What `changes` do to the pairs with a fact that stays.
fn beside(changes: &[Change], fact: Fact) -> impl Iterator<Item = u32> {
    changes.iter().flat_map(move |&(from, to)| [unknown(from, fact), unknown(to, fact)])
}

impl<'a> Parity<'a> {
    pub fn new(problem: Problem<'a>, slot: Slot<'a>) -> Option<Self> {
        let equations = Equations::default();
        let parity = Self { problem, slot, equations, counts_pairs: false, goal: None, next_label: 0, spent: 0 };
        affordable_effort(problem).map(|_| parity)
    }

    /// The unknowns of all that holds among `facts`.
    fn within(&self, facts: &[Fact]) -> Vec<u32> {
        let partners = |index: usize| if self.counts_pairs { &facts[..=index] } else { &facts[index..=index] };
        (0..facts.len())
            .flat_map(|index| partners(index).iter().map(move |&other| unknown(facts[index], other)))
            .collect()
    }

    fn add_goals(&mut self) -> Option<Vec<Fact>> {
        let endings = endings(self.problem, &self.problem.task.factors_with_goal())?;
        let goal: Vec<Fact> = endings.iter().map(|facts| facts[0]).collect();
        let variants = endings.iter().flat_map(|facts| facts[1..].iter().map(|&other| (facts[0], other)));
        let variants: Vec<Change> = variants.collect();
        for (index, &(from, to)) in variants.iter().enumerate() {
            let rest = goal.iter().filter(|&&fact| self.counts_pairs && fact != from);
            let pairs = rest.flat_map(|&fact| [unknown(from, fact), unknown(to, fact)]);
            self.equations.require_even(pairs.chain([unknown(from, from), unknown(to, to)]).collect());
            for &other in variants[..index].iter().filter(|other| self.counts_pairs && other.0 != from) {
                self.equations.require_even(beside(&[other], from).chain(beside(&[other], to)).collect());
            }
        }
        Some(goal)
    }

    /// In each factor all changes have one parity, and those of the label add up to none.
    fn add_for_facts(&mut self, label: &[Vec<Change>]) {
        let terms = |(from, to): Change| [unknown(from, from), unknown(to, to)];
        for changes in label {
            changes[1..]
                .iter()
                .for_each(|&other| self.equations.require_even([terms(changes[0]), terms(other)].concat()));
        }
        self.equations.require_even(label.iter().flat_map(|changes| terms(changes[0])).collect());
    }

    /// For one change in each factor that moves. The states of any other factor must not make a difference.
    fn add_for_pairs(&mut self, label: Label, changes: &[Change]) {
        let task = self.problem.task;
        let (sources, targets): (Vec<Fact>, Vec<Fact>) = changes.iter().copied().unzip();
        let moved: Vec<FactorId> = sources.iter().map(|&fact| task.locate(fact).0).collect();
        let [before, after] = [&sources, &targets].map(|facts| {
            let states: Vec<[State; 1]> = facts.iter().map(|&fact| [task.locate(fact).1]).collect();
            let needed = task.relations(label).filter(|(id, _)| !moved.contains(id) && !task.is_derived(*id));
            let fixed = moved.iter().copied().zip(states.iter().map(|state| &state[..]));
            self.problem.facts_under(fixed.chain(needed.map(|(id, relation)| (id, relation.sources()))))
        });
        let staying = task.basic_factors().filter(|factor| !moved.contains(factor)).map(|factor| {
            Vec::from_iter(task.fact_range(factor).filter(|&fact| before[fact] && after[fact]).map(Fact::new))
        });
        let staying: Vec<Vec<Fact>> = staying.collect();
        if staying.iter().any(Vec::is_empty) {
            return;
        }
        let mut whole = [self.within(&sources), self.within(&targets)].concat();
        for facts in staying {
            whole.extend(beside(changes, facts[0]));
            for &other in &facts[1..] {
                self.equations.require_even(beside(changes, facts[0]).chain(beside(changes, other)).collect());
            }
        }
        self.equations.require_even(whole);
    }

    /// False if there are too many ways to apply it.
    fn add_label(&mut self, label: Label) -> bool {
        let Some(changes) = changes_of(self.problem, label) else { return true };
        self.spent += 100 * changes.len() as Work + self.problem.task.fact_count() as Work / 8;
        if !self.counts_pairs {
            self.add_for_facts(&changes);
            return true;
        }
        let mut ways: Vec<Vec<Change>> = vec![Vec::new()];
        for in_factor in &changes {
            if ways.len() * in_factor.len() > MAX_WAYS_FOR_PAIRS {
                return false;
            }
            ways = ways
                .iter()
                .flat_map(|way| in_factor.iter().map(move |&change| [&way[..], &[change]].concat()))
                .collect();
        }
        ways.iter().for_each(|way| self.add_for_pairs(label, way));
        true
    }

    /// A free unknown on which it depends whether the initial state has the parity of the `goal`.
    fn telling_start_from(&mut self, goal: &[Fact]) -> Option<u32> {
        let task = self.problem.task;
        let start = Vec::from_iter(task.basic_factors().map(|id| task.fact(id, task.factor(id).init)));
        let difference = [self.within(&start), self.within(goal)].concat();
        self.equations.reduced(difference).first().copied()
    }
}

impl Engine for Parity<'_> {
    fn advance(&mut self) -> Result<Progress> {
        const LABELS_PER_TURN: usize = 32;
        let task = self.problem.task;
        if self.equations.size > MAX_NUMBERS || self.bytes() > self.slot.memory {
            return Ok(Progress::GaveUp);
        }
        let Some(goal) = self.goal.take().or_else(|| self.add_goals()) else { return Ok(Progress::GaveUp) };
        let end = task.label_count().min(self.next_label + LABELS_PER_TURN);
        if !(std::mem::replace(&mut self.next_label, end)..end).all(|label| self.add_label(Label::new(label))) {
            return Ok(Progress::GaveUp);
        }
        let telling = self.telling_start_from(&goal);
        self.spent += std::mem::take(&mut self.equations.work) as Work;
        if telling.is_none() {
            if self.counts_pairs || task.fact_count() > MAX_FACTS_FOR_PAIRS {
                return Ok(Progress::GaveUp);
            }
            (self.counts_pairs, self.next_label, self.equations) = (true, 0, Equations::default());
        } else if end == task.label_count() {
            let reason = "by parity, the goal differs from the initial state in something that no action changes";
            let pairs = |free| Argument::Parity(self.equations.solution_with(free).into_iter().map(pair_of).collect());
            let argument = telling.filter(|_| self.problem.certifies()).map(pairs);
            return Ok(Progress::Refuted(Proof::unsolvable(ProvedBy::Parity, reason).with_argument(argument)));
        } else {
            self.goal = Some(goal);
        }
        Ok(Progress::Running)
    }

    fn work(&self) -> Work {
        self.spent
    }

    fn bytes(&self) -> u64 {
        (self.equations.size * BYTES_PER_NUMBER) as u64
    }
}
