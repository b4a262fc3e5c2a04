//! Plans below `bound`, and with `anytime` or `optimal` ever cheaper ones. In rounds of growing effort the time goes in turn to windows
//! of the best plan, to the lower bound, to a restart, and to a search below the bound.

use super::context::Planner;
use super::finish::LazyWindowSolver;
use super::reduced::Reduced;
use super::search::Searched;
use super::verdict::Conclusion;
use crate::error::{Error, Result};
use crate::options::{Provers, Settings};
use crate::refutation::ProvedBy;
use crate::solve::{Budget, Found, Improver, LowerBound, Participants, Work, strategies_for};
use crate::task::{FoundBy, Outcome, Plan, Proof, UserProof};
use crate::transform::Costs;

const FIRST_EFFORT: Work = 2_000_000;
const FIRST_EFFORT_PER_PART: Work = 100;
/// Each round starts its searches anew, so until there is a plan the rounds should be few.
const GROWTH_WITH_A_PLAN: f64 = 1.4;
const GROWTH_WITHOUT_A_PLAN: f64 = 4.0;
/// With `optimal`, the lower bound gets this many times a round's effort: with a plan, and without one.
const PROVING_WITH_A_PLAN: Work = 20;
const PROVING_WITHOUT_A_PLAN: Work = 2;
/// There the formulas first get this many times the first effort, so that they find the plans of easy tasks.
const HEAD_START: Work = 4;
/// Without `optimal`, the lower bound gets this many times its usual work until it has had the early work, which settles most small tasks.
const EARLY_BOOST: Work = 16;
const EARLY_WORK: Work = 100_000_000;
/// Stands for the bound while there is neither a plan nor the option.
const NO_BOUND: u64 = u64::MAX;
/// Windows announce their gains after this much work, so that the plans do not come by the thousand.
const ANNOUNCING_INTERVAL: Work = 10_000_000;

struct Rounds<'a> {
    planner: Planner<'a>,
    /// With true costs.
    reduced: &'a Reduced<'a>,
    /// Keeping costs turns most shrinking off, so this one is searched too, until it has given a plan.
    cost_blind: Option<&'a Reduced<'a>>,
    /// Until there is a plan.
    for_provers: Option<&'a Reduced<'a>>,
    /// Plans must cost less.
    bound: u64,
    /// With the formulas that it began with.
    best: Option<(Plan, Found)>,
    solver: &'a LazyWindowSolver,
    /// Of the best plan.
    improver: Option<Improver<'a>>,
    lower: Option<LowerBound<'a>>,
    /// That a search has found no plan below the bound.
    refutation: Option<UserProof>,
    count: usize,
    /// The effort that restarts have not used yet.
    saved_effort: Work,
}

impl Planner<'_> {
    /// Goes on from the `first` plan, or else from the option `bound`, if that is given.
    pub(super) fn find_cheaper_plans(
        &self,
        cost_blind: &Reduced,
        first: Option<(Plan, Found)>,
        for_provers: &Reduced,
        solver: &LazyWindowSolver,
    ) -> Result<Conclusion> {
        let bound = first.as_ref().map(|(plan, _)| plan.cost()).or(self.settings.bound).unwrap_or(NO_BOUND);
        if bound == 0 {
            return Ok(self.conclusion(first, Proof::none_below_zero()));
        }
        let with_costs = match (!cost_blind.keeps_costs()).then(|| self.reduce(Costs::Kept)).transpose()? {
            Some(Outcome::Refuted(proof)) => return Ok(self.conclusion(first, proof.without_evidence())),
            Some(Outcome::Found(reduced)) => Some(reduced),
            None => None,
        };
        let rounds = Rounds {
            planner: *self,
            reduced: with_costs.as_ref().unwrap_or(cost_blind),
            cost_blind: (with_costs.is_some() && first.is_none()).then_some(cost_blind),
            for_provers: first.is_none().then_some(for_provers),
            bound,
            best: first,
            solver,
            improver: None,
            lower: None,
            refutation: None,
            count: 0,
            saved_effort: 0,
        };
        rounds.run()
    }

    /// From the best plan, if there is one, and a proof that none is cheaper.
    fn conclusion(&self, best: Option<(Plan, Found)>, proof: UserProof) -> Conclusion {
        match best {
            Some((plan, found)) => Conclusion::NoCheaperPlan(self.solution(&plan, &found), proof),
            None => Conclusion::NoPlan(proof),
        }
    }
}

impl Rounds<'_> {
    fn run(mut self) -> Result<Conclusion> {
        let planner = self.planner;
        let heading = if self.best.is_some() { "Strategies for cheaper plans" } else { "Strategies" };
        let strategies = strategies_for(self.reduced.problem(planner.settings, self.limit()));
        planner.monitor.log(format!("{heading}: {strategies}"));
        let first_effort = FIRST_EFFORT + FIRST_EFFORT_PER_PART * self.reduced.task().part_count() as Work;
        if planner.settings.optimal
            && let Some(proof) = self.find_a_plan(HEAD_START * first_effort)?
        {
            return Ok(planner.conclusion(self.best, proof));
        }
        let mut effort = first_effort;
        loop {
            self.count += 1;
            self.improve_by_windows(effort * 3 / 2)?;
            for phase in [Self::raise_lower_bound, Self::restart, Self::search_below_bound] {
                phase(&mut self, effort)?;
                if let Some(proof) = self.take_proof() {
                    return Ok(planner.conclusion(self.best, proof));
                }
            }
            if let Some((plan, found)) = self.best.as_ref().filter(|_| !planner.settings.seeks_cheaper_plans()) {
                return Ok(Conclusion::Plan(planner.solution(plan, found)));
            }
            effort = self.grown(effort);
        }
    }

    /// A proof need not wait for a plan, so the search and the lower bound take turns until there is either.
    fn find_a_plan(&mut self, mut effort: Work) -> Result<Option<UserProof>> {
        loop {
            for phase in [Self::search_below_bound, Self::raise_lower_bound] {
                phase(self, effort)?;
                let proof = self.take_proof();
                if proof.is_some() || self.best.is_some() {
                    return Ok(proof);
                }
            }
            effort = self.grown(effort);
        }
    }

    fn grown(&self, effort: Work) -> Work {
        let growth = if self.best.is_some() { GROWTH_WITH_A_PLAN } else { GROWTH_WITHOUT_A_PLAN };
        (effort as f64 * growth).min(1e17) as Work
    }

    fn limit(&self) -> Option<u64> {
        (self.bound != NO_BOUND).then_some(self.bound)
    }

    /// That no plan is below the bound.
    fn take_proof(&mut self) -> Option<UserProof> {
        let by_bounds = (self.lower_bound() >= self.bound).then(|| match self.limit() {
            Some(bound) => Proof::by_lower_bound(bound),
            None => Proof::unsolvable(ProvedBy::Enumeration, "no reachable state is a goal"),
        });
        self.refutation.take().or(by_bounds)
    }

    /// Then nothing has to interrupt it.
    fn has_only_the_search(&self) -> bool {
        !self.planner.has_windows() && self.planner.settings.provers == Provers::None
    }

    fn lower_bound(&self) -> u64 {
        self.lower.as_ref().map_or(0, |lower| lower.value)
    }

    fn improve_by_windows(&mut self, work: Work) -> Result<()> {
        let (planner, least) = (self.planner, self.lower_bound());
        let Some((plan, origin)) = self.best.as_mut().filter(|_| planner.has_windows()) else { return Ok(()) };
        let improver = match &mut self.improver {
            Some(improver) => improver,
            none => none.insert(planner.improver(plan, self.solver)?),
        };
        let end = improver.work() + work;
        while improver.work() < end && self.bound > least {
            let pause = end.min(improver.work() + ANNOUNCING_INTERVAL);
            let worked = planner.run_windows(improver, |improver| improver.advance_until(pause));
            if planner.take_gains(improver, plan)? {
                self.bound = plan.cost();
                planner.monitor.detail("windows: found a cheaper plan");
                planner.publish(plan, origin)?;
            }
            worked?;
        }
        Ok(())
    }

    fn raise_lower_bound(&mut self, effort: Work) -> Result<()> {
        let (Planner { settings, monitor, recorder, .. }, before) = (self.planner, self.lower_bound());
        if settings.provers == Provers::None {
            return Ok(());
        }
        let is_early = self.lower.as_ref().is_none_or(|lower| lower.work() < EARLY_WORK);
        let boosted = effort * if is_early { EARLY_BOOST } else { 1 };
        let work = match (settings.optimal, self.best.is_some()) {
            (true, true) => PROVING_WITH_A_PLAN * effort,
            (true, false) => PROVING_WITHOUT_A_PLAN * effort,
            (false, true) => boosted / 4,
            (false, false) => boosted / 16,
        };
        let raised = recorder.timed("bound", || {
            let lower =
                self.lower.get_or_insert_with(|| LowerBound::new(self.reduced.problem(settings, None), monitor));
            lower.raise(self.bound, work, &monitor.recording(recorder))
        });
        if self.lower_bound() > before && self.lower_bound() != NO_BOUND {
            recorder.note_lower_bound(self.lower_bound());
            monitor.log(format!("Lower bound: {}", self.lower_bound()));
        }
        if let Some(met) = raised? {
            let plan = self.planner.reconstructed(self.reduced, &met, self.bound)?;
            self.adopt(plan, met)?;
        }
        Ok(())
    }

    /// Legs go another way in each round.
    fn reseeded(&self) -> Settings {
        let mut settings = self.planner.settings.clone();
        if self.best.is_some() && !self.has_only_the_search() {
            settings.random_seed.0 = (settings.random_seed.0 + self.count * settings.threads.0) % 2_000_000_000;
        }
        settings
    }

    /// Windows keep the outline of a plan. So legs that see costs look for another, which need not be cheaper until it
    /// has had windows too. With less work than the best plan took they would hardly get there, so they save up for that.
    fn restart(&mut self, effort: Work) -> Result<()> {
        let slack = self.planner.settings.tune.anytime_restart as u64;
        let Some((_, origin)) = self.best.as_ref().filter(|_| self.planner.has_windows() && slack > 0) else {
            return Ok(());
        };
        self.saved_effort += 2 * effort;
        if self.saved_effort < origin.search_work {
            return Ok(());
        }
        // Two times in three, the strategy that has found the best plan has all the work.
        let preferred = origin.strategy.filter(|_| !self.count.is_multiple_of(3));
        let (settings, participants) = (self.reseeded(), Participants::Randomised { preferred });
        let planner = Planner { settings: &settings, ..self.planner };
        let (bound, budget) = (Some(self.bound.saturating_mul(slack)), std::mem::take(&mut self.saved_effort));
        let searched = planner.search(&[self.reduced], None, bound, participants, Budget::InAll(budget))?;
        let Some((reduced, found)) = self.plan_of(searched) else { return Ok(()) };
        let mut plan = planner.finished(reduced, &found, self.bound, self.solver)?;
        let mut improver = planner.improver(&plan, self.solver)?;
        let worked = planner.run_windows(&mut improver, |improver| improver.advance_until(effort));
        planner.take_gains(&improver, &mut plan)?;
        if plan.cost() < self.bound {
            planner.monitor.detail("restart: found a cheaper plan");
            self.adopt(plan, found)?;
        }
        worked
    }

    fn search_below_bound(&mut self, effort: Work) -> Result<()> {
        let (planner, settings) = (self.planner, self.reseeded());
        let reductions = Vec::from_iter(self.cost_blind.into_iter().chain([self.reduced]));
        let budget = match self.best {
            _ if self.has_only_the_search() => Budget::UNLIMITED,
            Some(_) => Budget::InAll(effort / 2),
            None => Budget::InAll(effort),
        };
        let reseeded = Planner { settings: &settings, ..planner };
        let searched = reseeded.search(&reductions, self.for_provers, self.limit(), Participants::All, budget)?;
        let Some((reduced, found)) = self.plan_of(searched) else { return Ok(()) };
        (self.cost_blind, self.for_provers) = (None, None);
        let plan = planner.finished(reduced, &found, self.bound, self.solver)?;
        if plan.cost() < self.bound {
            planner.monitor.detail("search: found a cheaper plan");
            self.adopt(plan, found)?;
        } else if reduced.keeps_costs() && found.found_by != FoundBy::Enumeration {
            return Err(Error::internal("the plan is not below the bound"));
        }
        Ok(())
    }

    /// Keeps a proof for the end of the phase.
    fn plan_of<'r>(&mut self, searched: Searched<'r>) -> Option<(&'r Reduced<'r>, Found)> {
        match searched {
            Searched::Plan(reduced, found) => return Some((reduced, found)),
            Searched::Refuted(proof) => self.refutation = Some(proof),
            Searched::BudgetSpent | Searched::GaveUp => {}
        }
        None
    }

    fn adopt(&mut self, plan: Plan, found: Found) -> Result<()> {
        self.planner.publish(&plan, &found)?;
        (self.bound, self.best, self.improver) = (plan.cost(), Some((plan, found)), None);
        Ok(())
    }
}
