//! How often each label has to be taken for all goals on numbers at once, by a linear program that leaves the order out. It suits
//! goals that pull against each other, and chains of production.
//!
//! - Coles, Fox, Long and Smith, "A Hybrid Relaxed Planning Graph-LP Heuristic for Numeric Planning Domains" (ICAPS 2008).

use super::pursuit::Pursuit;
use crate::analysis::{Combine, Exploration, Rates, Subgoal, UNREACHED};
use crate::task::{HOLDS, Label, Relation, State, Task, Variable};
use microlp::{ComparisonOp, LinearExpr, OptimizationDirection, Problem};
use std::collections::BTreeMap;
use std::time::Duration;

/// A larger program takes longer than it is worth. The time is only for one that goes wrong.
const MOST_LABELS: usize = 5000;
const MOST_TIME: Duration = Duration::from_secs(1);
/// What a label's distance adds to its weight, for each step.
const WEIGHT_OF_DISTANCE: f64 = 0.01;
const TOLERANCE: f64 = 1e-6;

/// What the counts add to a variable, and how far it can fall and rise.
type Flow = (Vec<(microlp::Variable, f64)>, [f64; 2]);

pub(super) struct Counts<'a> {
    task: &'a Task,
    rates: &'a Rates,
    /// Those that are linear.
    goals: Vec<Subgoal>,
    /// Those that only increase and decrease, whatever the state.
    labels: Vec<Label>,
    /// The variables that amounts depend on. They stay as they are, and so do the amounts.
    is_frozen: Vec<bool>,
    is_compared: Vec<bool>,
}

impl<'a> Counts<'a> {
    /// Nothing if the task is not of that kind.
    pub fn new(task: &'a Task, rates: &'a Rates) -> Option<Self> {
        let (numbers, mut goals) = (&rates.numbers, rates.goals(task));
        goals.retain(|goal| rates.expression(goal.comparison).linear().is_some());
        let (is_compared, mut is_frozen) = (numbers.are_compared(), vec![false; numbers.variable_count()]);
        let amounts = numbers.updates.iter().filter(|update| is_compared[update.variable]).map(|update| &update.amount);
        amounts.flat_map(|amount| amount.variables()).for_each(|read| is_frozen[read] = true);
        let labels = Vec::from_iter(task.labels().filter(|&label| {
            let mut own = numbers.updates_of(label).filter(|update| is_compared[update.variable]).peekable();
            own.peek().is_some()
                && own.all(|update| update.is_increase && update.when.is_empty() && !is_frozen[update.variable])
        }));
        let is_of_that_kind = !goals.is_empty() && (1..=MOST_LABELS).contains(&labels.len());
        is_of_that_kind.then_some(Self { task, rates, goals, labels, is_frozen, is_compared })
    }

    /// Those that are not 0.
    fn amounts(&self, label: Label, state: &[State]) -> Vec<(Variable, f64)> {
        let (numbers, gaps) = (&self.rates.numbers, self.rates.at(state));
        let amount = |&number: &u32| self.rates.amounts[number as usize].value(&|read| gaps.value(read));
        let own = numbers.updates_by_variable(label).filter(|&(variable, _)| self.is_compared[variable]);
        own.map(|(variable, run)| (variable, run.iter().map(amount).sum()))
            .filter(|&(_, amount)| amount != 0.0)
            .collect()
    }

    /// A label whose amounts are all 0 is of no use, so this first takes others that change that.
    fn start_up(&self, path: &mut Pursuit) {
        let numbers = &self.rates.numbers;
        for &idle in &self.labels {
            let read = Vec::from_iter(numbers.updates_of(idle).flat_map(|update| update.amount.variables()));
            if !read.is_empty() && self.amounts(idle, &path.state).is_empty() {
                path.work += self.task.label_count();
                let mut starters = self
                    .task
                    .labels()
                    .filter(|&own| numbers.updates_of(own).any(|update| read.contains(&update.variable)));
                starters.find(|&label| path.apply(label));
            }
        }
    }

    /// How far the label's own preconditions let a variable go in the direction of its `amount`, as a change from now.
    fn reach_of(&self, label: Label, (variable, amount): (Variable, f64), state: &[State]) -> f64 {
        let gaps = self.rates.at(state);
        let room = |(factor, relation): (_, &Relation)| {
            let subgoal = self.rates.subgoal(factor, *relation.sources().first()?)?;
            let linear = self.rates.expression(subgoal.comparison).linear()?;
            let is_alone = linear.terms.iter().all(|&(read, _)| read == variable || self.is_frozen[read]);
            let harm = gaps.gap_after(label, subgoal) - gaps.gap(subgoal);
            let (is_strict, gap) = (self.rates.numbers.comparisons[subgoal.comparison].is_strict, gaps.gap(subgoal));
            let reads_it = linear.terms.iter().any(|&(read, _)| read == variable);
            (is_alone && reads_it && harm > 0.0).then(|| (f64::from(u8::from(!is_strict)) - gap / harm) * amount.abs())
        };
        self.task.relations(label).filter_map(room).fold(f64::INFINITY, f64::min)
    }

    /// A label without a weight is left out. With the work.
    fn solve(
        &self,
        state: &[State],
        weight_of: &mut dyn FnMut(Label) -> Option<f64>,
    ) -> (Option<Vec<(Label, u32)>>, usize) {
        let (mut problem, gaps) = (Problem::new(OptimizationDirection::Minimize), self.rates.at(state));
        let (mut flows, mut counts) = (BTreeMap::<Variable, Flow>::new(), Vec::new());
        for (label, weight) in self.labels.iter().filter_map(|&label| Some((label, weight_of(label)?))) {
            let count = problem.add_var(weight, (0.0, f64::INFINITY));
            counts.push((label, count));
            for (variable, amount) in self.amounts(label, state) {
                let (terms, room) = flows.entry(variable).or_default();
                terms.push((count, amount));
                let own = &mut room[usize::from(amount > 0.0)];
                *own = own.max(self.reach_of(label, (variable, amount), state));
            }
        }
        let mut changes = BTreeMap::new();
        for (&variable, (terms, [fall, rise])) in &flows {
            let change = *changes.entry(variable).or_insert(problem.add_var(0.0, (-fall, *rise)));
            problem.add_constraint(
                terms.iter().copied().chain([(change, -1.0)]).collect::<LinearExpr>(),
                ComparisonOp::Eq,
                0.0,
            );
        }
        for &goal in &self.goals {
            let (linear, sign) =
                (self.rates.expression(goal.comparison).linear(), if goal.state == HOLDS { 1.0 } else { -1.0 });
            let terms = linear
                .iter()
                .flat_map(|own| &own.terms)
                .filter_map(|(read, weight)| Some((*changes.get(read)?, sign * weight)));
            let is_strict = self.rates.numbers.comparisons[goal.comparison].is_strict == (goal.state == HOLDS);
            let needed = gaps.gap(goal) + if is_strict { 100.0 * TOLERANCE } else { 0.0 };
            problem.add_constraint(terms.collect::<LinearExpr>(), ComparisonOp::Ge, needed);
        }
        problem.set_time_limit(MOST_TIME);
        let solution = problem.solve().ok().and_then(|outcome| outcome.into_solution().ok());
        let rounded = |solution: microlp::Solution| {
            let all =
                counts.iter().map(|&(label, count)| (label, (solution.var_value(count) - TOLERANCE).ceil() as u32));
            all.filter(|&(_, count)| count > 0).collect()
        };
        let rows = flows.len() + self.goals.len();
        (solution.map(rounded), 1000 + 100 * counts.len() + rows * (rows + counts.len()))
    }

    /// Takes each label as often as the program says, as far as it can.
    pub fn follow(&self, path: &mut Pursuit) {
        let graph = path.graph;
        let Exploration { labels: distances, work: exploring, .. } =
            graph.explore(&graph.view_of(&path.state), Combine::Sum);
        self.start_up(path);
        let (counts, work) = self.solve(&path.state, &mut |label| {
            let distance = Some(distances[label.index()]).filter(|&distance| distance != UNREACHED)?;
            let nearness = 1.0 + WEIGHT_OF_DISTANCE * (f64::from(distance) + path.random.f64());
            Some(f64::from(graph.least_distance(label)) * nearness)
        });
        path.work += exploring + work;
        let mut left = counts.unwrap_or_default();
        left.sort_by_key(|(label, _)| distances[label.index()]);
        while !left.is_empty() && !self.task.is_goal_state(&path.state) {
            let length = path.labels.len();
            for (label, count) in &mut left {
                while *count > 0 && self.task.may_apply(*label, &path.state) && path.apply(*label) {
                    *count -= 1;
                }
            }
            path.work += 4 * left.len() + self.task.factor_count();
            left.retain(|&(_, count)| count > 0);
            // What a label lacks in numbers, the others are meant to give.
            let lacks = |label: Label| {
                let unmet = self.task.relations(label).filter(|(id, own)| own.from(path.state[id.index()]).is_empty());
                unmet.filter(|&(id, _)| self.rates.numbers.position_of(id).is_some()).count()
            };
            let stuck =
                (0..left.len()).min_by_key(|&position| lacks(left[position].0)).filter(|_| path.labels.len() == length);
            if let Some((position, (label, count))) = stuck.map(|position| (position, &mut left[position])) {
                *count -= 1;
                if !(path.prepare(*label, f64::from(*count + 1)) && path.apply(*label)) {
                    left.remove(position);
                }
            }
        }
    }
}
