//! From PDDL to its answer. A timed task has a planner for each degree of overlap, and those take turns. Only the last has all plans, so
//! what the others prove stays with them.

use super::groundings::whole_planner;
use super::prepared::Planner;
use super::query::{Job, Query};
use super::table::Stage;
use crate::engines::{Budget, Incumbent, Quality, Wanted};
use crate::format::given_plan::GivenPlan;
use crate::pddl::{LiftedCheck, Parsed, Source, Terms, with_parsed};
use crate::run::{Error, ErrorKind, Explain, Result, Work};
use crate::task::timing::Overlap;

/// Of the first turn, and for each part of the first task if that is more. A task for more overlap takes about that long to translate.
const FIRST_WORK: Work = 1_000_000;
const FIRST_WORK_PER_PART: Work = 10_000;
const GROWTH: Work = 4;
/// The tasks for more overlap get this fraction of the first one's work; for an optimum, that many times as much.
const FRACTION: Work = 4;
/// Where every plan for the labels has a schedule, the provers mostly find out if there is none. So the strategies get this many times
/// the work before they have to start anew.
const PATIENCE: Work = 50;

pub(crate) fn answer_from_pddl(domain: Source, problem: Source, job: Job) -> Result<()> {
    with_parsed(domain, problem, job.query.goals(false), job.monitor, |parsed| {
        let check: LiftedCheck = &|plan, terms, monitor| parsed.check(plan, terms, monitor);
        if parsed.is_timed() {
            return take_turns(parsed, check, job);
        }
        let whole = whole_planner(parsed, Overlap::Envelopes, job)?;
        whole.map_or(Ok(()), |(planner, needs_a_check)| planner.answer(job, true, needs_a_check.then_some(check)))
    })
}

/// The task for one degree of overlap.
struct Degree {
    overlap: Overlap,
    /// Once it is translated.
    planner: Option<Planner>,
    /// Nothing if the task has all plans, and works for the user's own incumbent.
    inner: Option<Incumbent>,
}

fn take_turns(parsed: &Parsed, check: LiftedCheck, job @ Job { query, incumbent, .. }: Job) -> Result<()> {
    let (is_complete, is_for_the_optimum) = (parsed.has_a_complete_overlap()?, query.is_for_the_optimum());
    if is_for_the_optimum && !is_complete {
        let fault = "option optimal: ftsat proves nothing where an action's end has to remember its start, or ?duration has no exact value";
        return Err(Error::new(ErrorKind::Unsupported, fault));
    }
    let wanted =
        Wanted { quality: if is_for_the_optimum { Quality::Anytime } else { query.wanted.quality }, ..query.wanted };
    let mut degrees = Vec::from_iter(parsed.overlaps().into_iter().map(|overlap| Degree {
        overlap,
        planner: None,
        inner: (overlap != Overlap::All || !is_complete).then(|| incumbent.inner(wanted)),
    }));
    if degrees[0].translate(parsed, job)?.is_none() {
        return Ok(());
    }
    prefer_one_for_the_given_plan(&mut degrees, parsed, check, job)?;
    let parts = degrees[0].planner.as_ref().map_or(0, |planner| planner.task().part_count() as Work);
    let mut work = FIRST_WORK.max(FIRST_WORK_PER_PART * parts);
    for round in 0.. {
        let mut position = 0;
        while let Some(degree) = degrees.get(position) {
            let own_work = match position {
                _ if degrees.len() == 1 => None,
                0 => Some(work),
                _ if is_for_the_optimum && degree.inner.is_none() => Some(work.saturating_mul(FRACTION)),
                _ => Some(work / FRACTION),
            };
            let (is_last, has_ended) =
                (degree.inner.is_none(), degrees[position].take_turn(own_work, round, parsed, check, job)?);
            if is_answered(job) {
                return Ok(());
            }
            if has_ended && (degrees.len() == 1 || (is_last && is_for_the_optimum)) {
                return ending(job);
            }
            if has_ended { drop(degrees.remove(position)) } else { position += 1 }
        }
        work = work.saturating_mul(GROWTH);
    }
    Ok(())
}

fn is_answered(Job { query, incumbent, .. }: Job) -> bool {
    let known = incumbent.known();
    match (known.has_a_whole_plan(), known.refutation.is_some()) {
        (false, false) => false,
        (false, true) if query.soft_goals.is_none() => true,
        (false, true) if !Stage::LeastLoss.is_done(&known) => false,
        _ => query.wanted.quality == Quality::Any || Stage::CheaperPlans.is_done(&known),
    }
}

/// Once nothing is left to try.
fn ending(Job { query, incumbent, .. }: Job) -> Result<()> {
    let fault = match incumbent.known().has_a_whole_plan() {
        true if query.is_for_the_optimum() => "the search has given up; it cannot prove that no schedule is better",
        true => "the search has given up",
        false => {
            "the search has given up; a plan may exist that it cannot find, such as one with other gaps or durations"
        }
    };
    Err(Error::new(ErrorKind::GaveUp, fault))
}

/// A plan that works is only made cheaper. So the first task that can follow it goes first.
fn prefer_one_for_the_given_plan(degrees: &mut [Degree], parsed: &Parsed, check: LiftedCheck, job: Job) -> Result<()> {
    let (Some(file), monitor) = (&job.query.start, job.monitor) else { return Ok(()) };
    let Ok(valid) = check(Source { name: &file.name, text: &file.text }, Terms { gap: 1, ..Terms::USUAL }, monitor)
    else {
        return Ok(());
    };
    let mut best = None;
    for (position, degree) in degrees.iter_mut().enumerate() {
        let Some(task) = degree.translate(parsed, job)?.map(Planner::task) else { continue };
        let given = GivenPlan::read(&file.text, &file.name, task, |work| monitor.spend(work))?;
        let Some(plan) = given.followed_in(task, monitor)?.filter(|plan| task.is_on_time(plan)) else { continue };
        // A given plan may have smaller gaps.
        let (own, given) = (plan.value().to_f64(), valid.validation.value.to_f64());
        let excess = if task.metric().maximises { given - own } else { own - given };
        if best.is_none_or(|(known, _)| excess < known) {
            best = Some((excess, position));
        }
        if excess <= 0.0 {
            break;
        }
    }
    best.into_iter().for_each(|(_, position)| degrees[..=position].rotate_right(1));
    Ok(())
}

impl Degree {
    fn query(&self, query: &Query) -> Query {
        match &self.inner {
            Some(inner) => Query { wanted: inner.known().wanted, explain: Explain::None, ..query.clone() },
            None => query.clone(),
        }
    }

    /// Nothing if partial tasks have given the answer.
    fn translate(&mut self, parsed: &Parsed, job: Job) -> Result<Option<&Planner>> {
        if self.planner.is_none() {
            match self.overlap {
                Overlap::Envelopes => {}
                Overlap::Exchanges => job.monitor.log("Splitting more actions into a start and an end."),
                Overlap::All => {
                    job.monitor.log("Splitting all actions into a start and an end, to cover every schedule.")
                }
            }
            let own =
                Job { query: &self.query(job.query), incumbent: self.inner.as_ref().unwrap_or(job.incumbent), ..job };
            self.planner = whole_planner(parsed, self.overlap, own)?.map(|(planner, _)| planner);
        }
        Ok(self.planner.as_ref())
    }

    /// With so much `work` for each stage. Returns whether it has nothing more to give.
    fn take_turn(
        &mut self,
        work: Option<Work>,
        round: usize,
        parsed: &Parsed,
        check: LiftedCheck,
        job: Job,
    ) -> Result<bool> {
        self.translate(parsed, job)?;
        let (Some(planner), incumbent) = (&self.planner, self.inner.as_ref().unwrap_or(job.incumbent)) else {
            return Ok(true);
        };
        let timing = planner.task().timing().expect("the task is timed");
        if job.query.is_for_the_optimum() && timing.weight_of_time().is_none() {
            let fault =
                "option optimal: not for a metric in which total-time is more than a term that makes plans worse";
            return Err(Error::new(ErrorKind::Unsupported, fault));
        }
        let patience = if timing.is_constrained || job.query.limit.is_some() { 1 } else { PATIENCE };
        let mut query = self.query(job.query);
        query.budget = work.map_or(Budget::Unlimited, |work| {
            Budget::WithoutProgress(work.saturating_mul(patience).min(Work::MAX / 2))
        });
        query.later_budget = work.map_or(Budget::Unlimited, Budget::InAll);
        let mut settings = job.settings.clone();
        settings.advance_seed(round * settings.threads.0);
        if self.overlap == Overlap::All {
            settings.tune.prover_share = 100;
        }
        match planner.answer(Job { query: &query, settings: &settings, incumbent, ..job }, true, Some(check)) {
            Err(error) if error.kind() != ErrorKind::GaveUp => Err(error),
            _ => Ok(!incumbent.known().is_interrupted),
        }
    }
}
