//! Below `bound`, and with `anytime` on to ever cheaper plans. In rounds of growing effort, the time goes in turn to windows
//! of the best plan, to the lower bound, to a new start, and to a search under the bound.

use super::context::Planner;
use super::finish::LazyWorkshop;
use super::reduced::Reduced;
use crate::error::{Error, Result};
use crate::options::{Provers, Settings};
use crate::solve::{Found, LowerBound, Mix, Polisher, Work};
use crate::task::{FoundBy, Outcome, Plan, Proof, Scope, found};
use crate::transform::Costs;

const FIRST_EFFORT: Work = 2_000_000;
const FIRST_EFFORT_PER_PART: Work = 100;
/// Each round starts its searches anew, so where no plan is gained on the way they should be few.
const ANYTIME_GROWTH: f64 = 1.4;
const GROWTH: f64 = 4.0;
/// A new start gives up at this many times the best cost.
const NEW_START_SLACK: u64 = 3;
/// Windows announce their gains after this much work, so that the plans do not come by the thousand.
const ANNOUNCING_INTERVAL: Work = 10_000_000;

struct Descent<'a> {
    planner: Planner<'a>,
    /// With true costs.
    reduced: &'a Reduced<'a>,
    /// Keeping costs turns most shrinking off, so this one is searched too, until it has given a plan.
    blind: Option<&'a Reduced<'a>>,
    /// For the provers, until there is a plan.
    doubted: Option<&'a Reduced<'a>>,
    /// Plans must cost less.
    bound: u64,
    /// With the formulas that it began with.
    best: Option<(Plan, Found)>,
    workshop: &'a LazyWorkshop,
    /// Of the best plan.
    polisher: Option<Polisher<'a>>,
    lower: Option<LowerBound<'a>>,
    rounds: usize,
}

impl Planner<'_> {
    /// Goes on from the `first` plan, or else from the option `bound`.
    pub(super) fn descend(
        &self,
        blind: &Reduced,
        first: Option<(Plan, Found)>,
        doubted: &Reduced,
        workshop: &LazyWorkshop,
    ) -> Result<Outcome<()>> {
        let bound = first.as_ref().map(|(plan, _)| plan.cost()).or(self.settings.bound).expect("one of them is given");
        if bound == 0 {
            return Ok(Outcome::Refuted(Proof::none_below_zero()));
        }
        let own = if blind.keeps_costs() { None } else { Some(found!(self.reduce(Costs::Kept)?)) };
        let mut descent = Descent {
            planner: *self,
            reduced: own.as_ref().unwrap_or(blind),
            blind: (own.is_some() && first.is_none()).then_some(blind),
            doubted: first.is_none().then_some(doubted),
            bound,
            best: first,
            workshop,
            polisher: None,
            lower: None,
            rounds: 0,
        };
        descent.run()
    }
}

impl<'a> Descent<'a> {
    fn run(&mut self) -> Result<Outcome<()>> {
        let settings = self.planner.settings;
        let mut effort = FIRST_EFFORT + FIRST_EFFORT_PER_PART * self.reduced.task().part_count() as Work;
        loop {
            self.rounds += 1;
            self.polish(effort * 3 / 2)?;
            found!(self.raise_lower_bound(if self.best.is_some() { effort / 4 } else { effort / 16 })?);
            found!(self.start_anew(effort)?);
            found!(self.search(if self.best.is_some() { effort / 2 } else { effort })?);
            if self.best.is_some() && !settings.anytime {
                return Ok(Outcome::Found(()));
            }
            effort = (effort as f64 * if self.best.is_some() { ANYTIME_GROWTH } else { GROWTH }).min(1e17) as Work;
        }
    }

    /// Then nothing has to interrupt it.
    fn has_only_the_search(&self) -> bool {
        !self.planner.has_windows() && self.planner.settings.provers == Provers::None
    }

    fn lower_bound(&self) -> u64 {
        self.lower.as_ref().map_or(0, |lower| lower.value)
    }

    fn polish(&mut self, work: Work) -> Result<()> {
        let (planner, least) = (self.planner, self.lower_bound());
        let Some((plan, origin)) = self.best.as_mut().filter(|_| planner.has_windows()) else { return Ok(()) };
        let polisher = match &mut self.polisher {
            Some(polisher) => polisher,
            none => none.insert(planner.polisher(plan, self.workshop)?),
        };
        let end = polisher.spent + work;
        while polisher.spent < end && self.bound > least {
            let pause = end.min(polisher.spent + ANNOUNCING_INTERVAL);
            let before = polisher.spent;
            let worked = planner.recorder.timed("windows", || advance_until(polisher, pause));
            planner.recorder.figures().work += polisher.spent - before;
            if planner.take_gains(polisher, plan)? {
                self.bound = plan.cost();
                planner.monitor.detail("windows: found a cheaper plan");
                planner.publish(plan, origin);
            }
            worked?;
        }
        Ok(())
    }

    fn raise_lower_bound(&mut self, work: Work) -> Result<Outcome<()>> {
        let (Planner { settings, monitor, recorder, .. }, before) = (self.planner, self.lower_bound());
        if settings.provers != Provers::None {
            let raised = recorder.timed("bound", || {
                let lower =
                    self.lower.get_or_insert_with(|| LowerBound::new(self.reduced.problem(settings, None), monitor));
                lower.raise(self.bound, work, &monitor.recording(recorder))
            });
            if self.lower_bound() > before {
                recorder.figures().lower_bound = Some(self.lower_bound());
                monitor.log(format!("Lower bound: {}", self.lower_bound()));
            }
            if let Some(cheapest) = raised? {
                let plan = self.planner.reconstructed(self.reduced, &cheapest, self.bound)?;
                self.adopt(plan, cheapest);
            }
        }
        Ok(self.unless_bounds_meet())
    }

    fn unless_bounds_meet(&self) -> Outcome<()> {
        if self.lower_bound() < self.bound {
            return Outcome::Found(());
        }
        Outcome::Refuted(Proof::new(Scope::CheaperThan(self.bound), "the lower bound has reached it"))
    }

    /// Legs go another way in each round.
    fn reseeded(&self) -> Settings {
        let mut settings = self.planner.settings.clone();
        if self.best.is_some() && !self.has_only_the_search() {
            settings.random_seed.0 = (settings.random_seed.0 + self.rounds * settings.threads.0) % 2_000_000_000;
        }
        settings
    }

    /// Windows keep the outline of a plan. So legs that see costs look for another, which need not be cheaper until it
    /// has had windows too.
    fn start_anew(&mut self, work: Work) -> Result<Outcome<()>> {
        let planner = self.planner;
        if self.best.is_none() || !planner.has_windows() {
            return Ok(Outcome::Found(()));
        }
        let settings = self.reseeded();
        let planner = Planner { settings: &settings, ..planner };
        let slack = Some(self.bound.saturating_mul(NEW_START_SLACK));
        if let Some((reduced, found)) = found!(planner.search(&[self.reduced], None, slack, Mix::Legs, work)?) {
            let mut plan = planner.finished(reduced, &found, self.bound, self.workshop)?;
            let mut polisher = planner.polisher(&plan, self.workshop)?;
            let worked = planner.recorder.timed("windows", || advance_until(&mut polisher, work));
            planner.recorder.figures().work += polisher.spent;
            planner.take_gains(&polisher, &mut plan)?;
            if plan.cost() < self.bound {
                planner.monitor.detail("a new start: found a cheaper plan");
                self.adopt(plan, found);
            }
            worked?;
        }
        Ok(self.unless_bounds_meet())
    }

    fn search(&mut self, budget: Work) -> Result<Outcome<()>> {
        let (planner, settings) = (self.planner, self.reseeded());
        let reductions = Vec::from_iter(self.blind.into_iter().chain([self.reduced]));
        let budget = if self.has_only_the_search() { Work::MAX } else { budget };
        let reseeded = Planner { settings: &settings, ..planner };
        let searched = reseeded.search(&reductions, self.doubted, Some(self.bound), Mix::All, budget)?;
        let Some((reduced, found)) = found!(searched) else { return Ok(Outcome::Found(())) };
        (self.blind, self.doubted) = (None, None);
        let plan = planner.finished(reduced, &found, self.bound, self.workshop)?;
        if plan.cost() < self.bound {
            planner.monitor.detail("under the bound: found a cheaper plan");
            self.adopt(plan, found);
        } else if reduced.keeps_costs() && found.found_by != FoundBy::Enumeration {
            return Err(Error::internal("the plan is not below the bound"));
        }
        Ok(self.unless_bounds_meet())
    }

    fn adopt(&mut self, plan: Plan, found: Found) {
        self.planner.publish(&plan, &found);
        (self.bound, self.best, self.polisher) = (plan.cost(), Some((plan, found)), None);
    }
}

fn advance_until(polisher: &mut Polisher, work: Work) -> Result<()> {
    while polisher.spent < work && polisher.cost() > 0 {
        polisher.advance()?;
    }
    Ok(())
}
