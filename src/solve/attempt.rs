//! The formulas for one more goal: ever wider sets of labels, each at a growing horizon.

use super::formula::{Formula, Verdict, building_work, bytes_needed};
use super::portfolio::Slot;
use super::{Found, Problem, Work, knob};
use crate::analysis::{Exploration, RelaxedGraph, UNREACHED, labels_near};
use crate::encode::{Encoding, Request};
use crate::error::Result;
use crate::options::Parallelism;
use crate::task::{Fact, FactorId, Label, Selection, State, Subtask};

/// What all attempts of an agenda share.
pub(super) struct Setting<'a> {
    pub problem: Problem<'a>,
    pub parallelism: Parallelism,
    pub slot: Slot<'a>,
    pub graph: RelaxedGraph<'a>,
    /// Clauses that every state on a plan satisfies.
    pub learned: Vec<Vec<Fact>>,
}

pub(super) struct Attempt {
    start: Vec<State>,
    costs: Exploration,
    /// One of these must hold at the end.
    targets: Vec<Fact>,
    /// The factors whose goals must hold again at the end.
    required: Vec<bool>,
    levels: Vec<Level>,
    /// How many labels the widest level so far was given, and what a step of it costs.
    widest: (usize, Work),
    has_all_labels: bool,
    pub spent: Work,
}

struct Level {
    subtask: Subtask,
    encoding: Encoding,
    formula: Formula,
    raised_at: Work,
}

pub(super) enum Outcome {
    Running,
    Reached(Found),
    Failed,
}

impl Attempt {
    pub fn new(start: Vec<State>, costs: Exploration, targets: Vec<Fact>, required: Vec<bool>) -> Self {
        Self { start, costs, targets, required, levels: Vec::new(), widest: (0, 0), has_all_labels: false, spent: 0 }
    }

    pub fn advance(&mut self, setting: &Setting) -> Result<Outcome> {
        let monitor = setting.slot.monitor;
        let least_spent = self.levels.iter().enumerate().map(|(index, level)| (level.formula.spent(), index)).min();
        let widening_is_due =
            least_spent.is_none_or(|(spent, _)| spent as f64 >= knob("WDUE", 4.0) * self.widest.1 as f64);
        if widening_is_due && !self.has_all_labels {
            self.widen(setting)?;
            return Ok(Outcome::Running);
        }
        let Some((before, index)) = least_spent else { return Ok(Outcome::Failed) };
        let used = self.bytes();
        let is_widest = self.has_all_labels && index + 1 == self.levels.len();
        let Level { subtask, encoding, formula, raised_at } = &mut self.levels[index];
        let verdict = formula.solve(encoding, monitor)?;
        let horizon = formula.horizon();
        let longer = horizon + 1 + horizon / 3;
        let is_hard = (formula.spent() - *raised_at) as f64
            > knob("SKIP", 1e9) * building_work(encoding, horizon) as f64 + knob("SKIP0", 2e6);
        let is_refuted = matches!(verdict, Verdict::Refuted);
        let can_grow = (is_widest || horizon < knob("HCAP", 10.0) as usize)
            && (horizon as u64) < subtask.task.product_size() - 1
            && used + bytes_needed(encoding, longer - horizon) <= setting.slot.memory;
        if (is_refuted || (is_hard && matches!(verdict, Verdict::Open))) && can_grow {
            *raised_at = formula.spent();
            formula.raise_horizon(encoding, longer, monitor)?;
        }
        self.spent += formula.spent() - before;
        if let Verdict::Plan(mut found) = verdict {
if knob("LEG", 0.0) > 0.0 { found = trimmed(setting, subtask, &self.targets, found); }
            monitor.detail(format!(
                "{}: one more goal in {horizon} steps of {} labels, work {}",
                setting.slot.name,
                subtask.labels.len(),
                self.spent
            ));
            return Ok(Outcome::Reached(Found {
                labels: subtask.lift(&found.labels),
                end: found.end.iter().map(|fact| subtask.facts[fact.index()]).collect(),
                ..found
            }));
        }
        if is_refuted && !can_grow {
            self.levels.remove(index);
        }
        Ok(Outcome::Running)
    }

    fn bytes(&self) -> u64 {
        self.levels.iter().map(|level| bytes_needed(&level.encoding, level.formula.horizon())).sum()
    }

    pub fn describe(&self) -> String {
        self.levels
            .iter()
            .map(|l| format!("{}@{}", l.subtask.labels.len(), l.formula.horizon()))
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// Gives up the largest formula.
    pub fn make_room(&mut self) -> bool {
        self.levels.sort_by_key(|level| bytes_needed(&level.encoding, level.formula.horizon()));
        self.has_all_labels = true;
        self.levels.pop().is_some()
    }

    fn widen(&mut self, setting: &Setting) -> Result<()> {
        let Problem { task, mutexes, settings, .. } = setting.problem;
        let monitor = setting.slot.monitor;
        let labels = self.wider_labels(setting);
        let factors = task.moved_by(&labels);
        let constants =
            || task.facts_of(&self.start).filter(|&fact| factors.binary_search(&task.locate(fact).0).is_err());
        let fits_constants = mutexes.map(|mutexes| mutexes.compatible_with(constants()));
        let subtask = task.subtask(&Selection {
            start: &self.start,
            labels: &labels,
            factors: &factors,
            allows: &|fact| fits_constants.as_ref().is_none_or(|fits| fits(fact)),
            goals: &|factor| self.required[factor.index()].then(|| &task.factor(factor).goals[..]),
        });
        let mut is_constant = vec![false; task.fact_count()];
        constants().for_each(|fact| is_constant[fact.index()] = true);
        let open = setting.learned.iter().filter(|clause| !clause.iter().any(|fact| is_constant[fact.index()]));

        let final_clauses: Vec<Vec<Fact>> = open
            .chain([&self.targets])
            .map(|clause| clause.iter().filter_map(|&fact| subtask.fact_of(fact)).collect())
            .collect();
        let mutexes = mutexes.map(|mutexes| mutexes.among(&subtask.facts));
        let request = Request {
            parallelism: setting.parallelism,
            mutexes: mutexes.as_ref(),
            idle_label: true,
            final_clauses: &final_clauses, counts_cost: false };
        let encoding = Encoding::new(&subtask.task, request, settings, monitor)?;
        self.widest = (labels.len(), building_work(&encoding, 1));
        self.spent += self.widest.1 + (task.label_count() + 4 * task.fact_count()) as Work;
        if self.bytes() + bytes_needed(&encoding, 1) > setting.slot.memory {
            self.has_all_labels = true;
        } else if encoding.can_reach_goal() {
            let mut formula = Formula::new(&encoding, settings, monitor)?;
            formula.raise_horizon(&encoding, 1, monitor)?;
            self.spent += formula.spent();
            self.levels.push(Level { subtask, encoding, formula, raised_at: 0 });
        }
        Ok(())
    }

    fn wider_labels(&mut self, setting: &Setting) -> Vec<Label> {
        let task = setting.problem.task;
        let widening = knob("WIDEN", 3.0);
        let wanted = |relaxed_plan: usize| {
            ((relaxed_plan as f64 * knob("FIRST", 1.5)).max(self.widest.0 as f64 * widening) as usize)
                .max(knob("MINK", 10.0) as usize)
        };
        let restored =
            |factor: FactorId| self.required[factor.index()].then(|| task.goal_facts(factor)).into_iter().flatten();
        let near = labels_near(&setting.graph, &self.costs, self.targets.iter().copied(), restored, wanted);
        let reachable = task.labels().filter(|label| self.costs.labels[label.index()] != UNREACHED);
        self.has_all_labels = near.len() <= self.widest.0 || 2 * near.len() > reachable.clone().count();
        if self.has_all_labels { reachable.collect() } else { near }
    }
}

/// Drops the labels that the leg's aim does not need, since they may use up what later legs do.
fn trimmed(setting: &Setting, subtask: &Subtask, targets: &[Fact], leg: Found) -> Found {
    let reached = leg.end.iter().filter(|fact| targets.contains(&subtask.facts[fact.index()]));
    let task = subtask.task.with_goals(reached.copied());
    let Ok(plan) = task.check(leg.labels.clone()) else { return leg };
    let Ok(plan) = task.check(crate::improve::eliminate_actions(&task, &plan, setting.slot.monitor)) else { return leg };
    let end: Vec<Fact> = FactorId::all(task.factor_count()).map(|factor| task.fact(factor, plan.state(factor, plan.labels().len()))).collect();
    let holds = |end: &[Fact], clause: &[Fact]| end.iter().any(|fact| clause.binary_search(&subtask.facts[fact.index()]).is_ok());
    let mutexes = setting.problem.mutexes;
    let lifted = end.iter().map(|fact| subtask.facts[fact.index()]);
    let ok = setting.learned.iter().all(|clause| holds(&end, clause) || !holds(&leg.end, clause)) && mutexes.is_none_or(|m| lifted.clone().all(m.compatible_with(lifted.clone())));
    if ok { Found { labels: plan.labels().to_vec(), end, ..leg } } else { leg }
}
