//! A *limit* says that an action may be used only so often, and a hitting set of limits rules out all known plans. The task under
//! those limits is repaired from a known plan, or searched anew. Limits under which there is no plan are not tried together again.
//! Once no hitting set is left, every plan has all the actions of a known one.
//!
//! - Reiter, "A Theory of Diagnosis from First Principles" (AIJ 1987): enumeration by hitting sets.

use crate::analysis::{HittingSets, goals_out_of_reach};
use crate::engines::improve::{Actions, Uses, checked, polished};
use crate::engines::plan::repair::{Care, repair};
use crate::engines::{
    Analyses, Attempt, Budget, Built, Origin, Polish, Problem, REDUCING_WORK_PER_PART, Round, Seat, first_effort,
    in_rounds,
};
use crate::run::{Result, Work};
use crate::task::{Bound, FoundBy, Proof, Scope, Task, sorted_set};
use crate::transform::with_use_limits;
use fastrand::Rng;
use std::collections::BTreeMap;

/// If the first plan has taken less work than this, each other one is searched anew, which makes them differ more.
const EASY_WORK: Work = 20_000_000;
/// Otherwise a search anew follows a failed repair, once the effort is this fraction of that work.
const SEARCHING_FRACTION: Work = 4;
/// The effort doubles with every fourth set of limits that it does not settle.
const GROWTH: f64 = 1.19;

/// An action, and how often it may be used.
type Limit = (usize, u32);

struct Enumeration<'a> {
    seat: Seat<'a>,
    actions: Actions,
    /// Each with the bound below which it has no plan.
    refuted: Vec<(Vec<Limit>, Bound)>,
    /// They wait until all other sets are tried.
    undecided: Vec<Vec<Limit>>,
    /// What the first plan has taken.
    first_work: Work,
    random: Rng,
}

pub(crate) fn under_limits(seat: Seat) -> Built {
    let Problem { task, settings, .. } = seat.problem;
    let mut enumeration = Enumeration {
        seat,
        actions: Actions::new(task),
        refuted: Vec::new(),
        undecided: Vec::new(),
        first_work: seat.monitor.work() + REDUCING_WORK_PER_PART * task.part_count() as Work,
        random: Rng::with_seed(settings.random_seed.0 as u64),
    };
    in_rounds(first_effort(task), GROWTH, move |effort| enumeration.try_next_limits(effort))
}

impl Enumeration<'_> {
    fn try_next_limits(&mut self, effort: Work) -> Result<Round> {
        let (Seat { problem, monitor, incumbent, planning, .. }, ceiling) =
            (self.seat, self.seat.incumbent.known().ceiling());
        let Some(limits) = self.next_limits(ceiling)? else {
            if !std::mem::take(&mut self.undecided).is_empty() {
                return Ok(Round::Miss);
            }
            incumbent.known().raise_collected_bound(ceiling);
            return Ok(Round::Gain);
        };
        let task =
            &with_use_limits(problem.task, limits.iter().map(|&(action, most)| (self.actions.labels(action), most)));
        match self.plan_within(task, ceiling, effort)? {
            Attempt::Plan(plan, origin) => {
                // On the user's own task it might turn into a known plan.
                let polish = if origin.found_by == FoundBy::Repair { Polish::WithoutSolver } else { Polish::Windows };
                let plan = polished(
                    Problem { task, analyses: &Analyses::default(), ..problem },
                    plan,
                    &origin,
                    polish,
                    monitor,
                )?;
                planning.offer(plan.labels().to_vec(), origin, Polish::None)?;
            }
            Attempt::Refuted(Proof { scope: Scope::AllPlans, .. }) => self.refuted.push((limits, Bound::Infinite)),
            Attempt::Refuted(_) => self.refuted.push((limits, ceiling)),
            Attempt::Open => {
                self.undecided.push(limits);
                return Ok(Round::Miss);
            }
        }
        Ok(Round::Gain)
    }

    /// Few that together rule out all known plans, chosen at random.
    fn next_limits(&mut self, ceiling: Bound) -> Result<Option<Vec<Limit>>> {
        let plans = self.seat.incumbent.known().plans();
        let known = Vec::from_iter(plans.iter().map(|known| self.actions.uses(known.plan.labels())));
        let mut limits = sorted_set(known.iter().flatten().map(|(&action, &count)| (action, count - 1)));
        self.random.shuffle(&mut limits);
        let numbers = BTreeMap::from_iter(limits.iter().copied().zip(0..));
        let broken_by = |uses: &Uses| {
            let broken = uses.iter().flat_map(|(&action, &count)| numbers.range((action, 0)..(action, count)));
            broken.map(|(_, &number)| number).collect()
        };
        let sets = &Vec::from_iter(known.iter().map(broken_by));
        let refuted = self.refuted.iter().filter(|(_, bound)| *bound >= ceiling).map(|(set, _)| set);
        let tried = refuted.chain(&self.undecided);
        let avoided = &Vec::from_iter(tried.map(|set| set.iter().map(|limit| numbers[limit]).collect()));
        let chosen = HittingSets { sets, weights: &vec![1; limits.len()], avoided }.any(self.seat.monitor)?;
        Ok(chosen.map(|chosen| chosen.into_iter().map(|number| limits[number]).collect()))
    }

    fn plan_within(&self, limited: &Task, ceiling: Bound, effort: Work) -> Result<Attempt> {
        let (seat, search) =
            (self.seat, |effort| self.seat.attempt(limited.clone(), ceiling, Budget::WithoutProgress(effort)));
        if self.first_work < EASY_WORK {
            return search(effort.max(self.first_work));
        }
        if !goals_out_of_reach(limited).is_empty() {
            return Ok(Attempt::Refuted(Proof::by_relaxation()));
        }
        let cheapest = seat.incumbent.known().best().expect("this stage has a plan");
        let steps = Vec::from_iter(cheapest.plan.labels().iter().map(|&label| vec![label]));
        match repair(seat, limited, &steps, effort, Care::Usual)?
            .filter(|labels| ceiling.is_above(limited.cost_of_path(labels)))
        {
            Some(labels) => {
                let origin = Origin { found_by: FoundBy::Repair, ..Origin::default() };
                Ok(Attempt::Plan(checked(limited, labels, true, seat.monitor)?, origin))
            }
            None if effort >= self.first_work / SEARCHING_FRACTION => search(effort),
            None => Ok(Attempt::Open),
        }
    }
}
