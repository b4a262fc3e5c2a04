//! The option `plans`: plans that differ in their actions.
//!
//! A new plan must use some action less often than each known one does. So a *limit* says that an action may be used only so
//! often, and a hitting set of limits rules out all known plans. The task under those limits is repaired from a known plan, or
//! searched anew. Limits under which there is no plan are not tried together again. Once no hitting set is left, every plan
//! has all the actions of a known one.
//!
//! The hitting sets soon outnumber the plans. So a search over multisets of actions gets a share of the work, and on a small task
//! lists the rest.
//!
//! - Katz and Sohrabi, "Reshaping Diverse Planning" (AAAI 2020): forbidding the multisets of known plans.
//! - Reiter, "A Theory of Diagnosis from First Principles" (AIJ 1987): enumeration by hitting sets.

use super::actions::{Actions, Uses};
use super::attempt::{Attempt, REDUCING_WORK_PER_PART, first_effort};
use super::context::Planner;
use super::finish::LazyWindowSolver;
use super::reduced::Reduced;
use super::verdict::{Conclusion, MorePlans};
use crate::analysis::{HittingSets, goals_out_of_reach};
use crate::error::{ErrorKind, Result};
use crate::options::Provers;
use crate::solve::{Budget, Found, Listed, Multiset, MultisetSearch, Work, repair};
use crate::task::{FoundBy, Plan, Proof, Random, Solution, Task, sorted_set};
use crate::transform::with_use_limits;
use std::collections::BTreeMap;

/// If the first plan has taken less work than this, each other one is searched anew, which makes them differ more.
const EASY_WORK: Work = 20_000_000;
/// Otherwise a search anew follows a failed repair, once the effort is this fraction of that work.
const SEARCHING_FRACTION: Work = 4;
/// The effort doubles after so many sets of limits in a row that it did not settle.
const MOST_UNDECIDED: usize = 4;

/// The search over multisets gets this fraction of the others' work, and of the free memory.
const LISTING_FRACTION: Work = 8;

/// An action, and how often it may be used.
type Limit = (usize, u32);

struct Enumeration<'a> {
    planner: Planner<'a>,
    actions: &'a Actions,
    /// Until it gives up.
    listing: Option<MultisetSearch<'a>>,
    /// The work of the solve at the end of its last turn.
    listed_at: Work,
    /// Each with its uses.
    plans: Vec<(Solution, Uses)>,
    refuted: Vec<Vec<Limit>>,
    /// They wait until all other sets are tried.
    undecided: Vec<Vec<Limit>>,
    /// What the first search has taken.
    first_work: Work,
    effort: Work,
    random: Random,
}

impl Planner<'_> {
    /// Goes on from a plan that the monitor has not heard of.
    pub(super) fn find_more_plans(&self, first: Solution) -> Result<Conclusion> {
        let (actions, bytes) = (&Actions::new(self.task), self.monitor.free_memory() / LISTING_FRACTION);
        let may_list = self.settings.provers != Provers::None && first.work < EASY_WORK;
        let listing = || MultisetSearch::new(self.task, &actions.of_labels, self.settings.bound, bytes as usize);
        let mut enumeration = Enumeration {
            planner: *self,
            actions,
            listing: may_list.then(listing).flatten(),
            listed_at: first.work,
            plans: Vec::new(),
            refuted: Vec::new(),
            undecided: Vec::new(),
            first_work: first.work + REDUCING_WORK_PER_PART * self.task.part_count() as Work,
            effort: first_effort(self.task),
            random: Random(self.settings.random_seed.0 as u64),
        };
        let Solution { plan, horizon, found_by, .. } = first;
        enumeration.add(plan, &Found { horizon, found_by, ..Found::default() })?;
        let more = match enumeration.run() {
            Err(error) if error.kind() == ErrorKind::Internal => return Err(error),
            Err(limit) => MorePlans::MayExist(limit),
            Ok(more) => more,
        };
        let count = enumeration.plans.len();
        Ok(Conclusion::Plans { cheapest: enumeration.cheapest().clone(), count, more })
    }
}

fn as_multiset(uses: &Uses) -> Multiset {
    uses.iter().flat_map(|(&action, &count)| std::iter::repeat_n(action, count as usize)).collect()
}

impl Enumeration<'_> {
    fn run(&mut self) -> Result<MorePlans> {
        let mut undecided_in_a_row = 0;
        while self.plans.len() < self.planner.settings.plans.0 {
            let Some(limits) = self.next_limits()? else {
                if std::mem::take(&mut self.undecided).is_empty() {
                    return Ok(MorePlans::None(self.planner.settings.bound));
                }
                self.effort = self.effort.saturating_mul(2);
                continue;
            };
            match self.plan_within(&limits)? {
                Attempt::Plan(plan, found) => {
                    undecided_in_a_row = 0;
                    self.add(plan, &found)?;
                }
                Attempt::Refuted(_) => self.refuted.push(limits),
                Attempt::Open => {
                    self.undecided.push(limits);
                    undecided_in_a_row += 1;
                    if undecided_in_a_row % MOST_UNDECIDED == 0 {
                        self.effort = self.effort.saturating_mul(2);
                    }
                }
            }
            if self.list_plans()? {
                return Ok(MorePlans::None(self.planner.settings.bound));
            }
        }
        Ok(MorePlans::NotAskedFor)
    }

    /// One turn of the search over multisets. Returns whether there are no more plans.
    fn list_plans(&mut self) -> Result<bool> {
        let Planner { settings, monitor, recorder, .. } = self.planner;
        let work = || recorder.of_this_solve().work;
        let (mut left, monitor) = ((work() - self.listed_at) / LISTING_FRACTION, &monitor.recording(recorder));
        while let Some(listing) = self.listing.as_mut().filter(|_| left > 0 && self.plans.len() < settings.plans.0) {
            let known = Vec::from_iter(self.plans.iter().map(|(_, uses)| as_multiset(uses)));
            let before = work();
            let listed = listing.next(&known, left, monitor)?;
            left = left.saturating_sub(work() - before);
            match listed {
                Listed::Plan(labels) => {
                    let found = Found { horizon: labels.len(), found_by: FoundBy::Enumeration, ..Found::default() };
                    self.add(self.planner.checked(labels)?, &found)?;
                }
                Listed::NoMore => return Ok(true),
                Listed::Paused => {}
                Listed::GaveUp => self.listing = None,
            }
        }
        self.listed_at = work();
        Ok(false)
    }

    fn cheapest(&self) -> &Solution {
        self.plans
            .iter()
            .map(|(solution, _)| solution)
            .min_by_key(|solution| solution.plan.cost())
            .expect("there is a first")
    }

    /// A plan is found, so a limit does not end this at once.
    fn add(&mut self, plan: Plan, found: &Found) -> Result<()> {
        let planner = Planner { monitor: &self.planner.monitor.with_grace(), ..self.planner };
        let plan = planner.without_needless_actions(plan, self.actions)?;
        let solution = planner.solution(&plan, found);
        planner.monitor.announce(solution.clone());
        self.plans.push((solution, self.actions.uses(plan.labels())));
        Ok(())
    }

    /// Few that together rule out all known plans, chosen at random.
    fn next_limits(&mut self) -> Result<Option<Vec<Limit>>> {
        let just_below =
            self.plans.iter().flat_map(|(_, uses)| uses.iter().map(|(&action, &count)| (action, count - 1)));
        let mut limits = sorted_set(just_below);
        self.random.shuffle(&mut limits);
        let numbers = BTreeMap::from_iter(limits.iter().copied().zip(0..));
        let broken_by = |uses: &Uses| {
            uses.iter()
                .flat_map(|(&action, &count)| numbers.range((action, 0)..(action, count)))
                .map(|(_, &number)| number)
                .collect()
        };
        let sets = &Vec::from_iter(self.plans.iter().map(|(_, uses)| broken_by(uses)));
        let tried = self.refuted.iter().chain(&self.undecided);
        let avoided = &Vec::from_iter(tried.map(|set| set.iter().map(|limit| numbers[limit]).collect()));
        let chosen = HittingSets { sets, weights: &vec![1; limits.len()], avoided }.any(self.planner.monitor)?;
        Ok(chosen.map(|chosen| chosen.into_iter().map(|number| limits[number]).collect()))
    }

    fn plan_within(&self, limits: &[Limit]) -> Result<Attempt> {
        let Planner { task, settings, .. } = self.planner;
        let limited = with_use_limits(task, limits.iter().map(|&(action, most)| (self.actions.labels(action), most)));
        if self.first_work < EASY_WORK {
            return self.searched(&limited, self.effort.max(self.first_work));
        }
        if !goals_out_of_reach(&limited).is_empty() {
            return Ok(Attempt::Refuted(Proof::by_relaxation()));
        }
        match self.repaired(&limited)?.filter(|plan| settings.bound.is_none_or(|bound| plan.cost() < bound)) {
            Some(plan) => Ok(Attempt::Plan(plan, Found { found_by: FoundBy::Repair, ..Found::default() })),
            None if self.effort >= self.first_work / SEARCHING_FRACTION => self.searched(&limited, self.effort),
            None => Ok(Attempt::Open),
        }
    }

    /// With the windows that every plan gets.
    fn searched(&self, limited: &Task, effort: Work) -> Result<Attempt> {
        let attempt = self.planner.attempt(limited, self.planner.settings.bound, Budget::WithoutProgress(effort))?;
        let Attempt::Plan(plan, found) = attempt else { return Ok(attempt) };
        let found = Found { labels: plan.labels().to_vec(), ..found };
        let finish =
            |planner: Planner| planner.finished(&Reduced::as_it_is(limited), &found, 0, &LazyWindowSolver::new());
        Ok(Attempt::Plan(self.planner.aside(limited, None, finish)?, found))
    }

    fn repaired(&self, limited: &Task) -> Result<Option<Plan>> {
        let steps = Vec::from_iter(self.cheapest().plan.labels().iter().map(|&label| vec![label]));
        self.planner.aside(limited, None, |planner| {
            let monitor = planner.monitor.recording(planner.recorder);
            let Some(labels) = repair(limited, &steps, planner.settings, self.effort, &monitor)? else {
                return Ok(None);
            };
            planner.reconstructed(&Reduced::as_it_is(limited), &Found { labels, ..Found::default() }, 0).map(Some)
        })
    }
}
