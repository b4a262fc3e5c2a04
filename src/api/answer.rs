//! What the user is told: the one place where what is known becomes a claim.

use crate::engines::{Explanation, Incumbent, Known, Quality, Wanted};
use crate::run::{Error, ErrorKind, MetricValue, Minimality, Refutation, Result};
use crate::task::{Bound, PartialPlan, Proof, Scope, Solution, Task, UserProof};
use std::sync::Arc;

/// More goals would not help a reader of a message.
const MAX_GOALS_IN_A_MESSAGE: usize = 20;

/// How a run has ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// With a plan for all goals.
    Solved,
    /// With a proof that there is none, at all or within `bound` and `max_horizon`.
    Refuted(Refutation),
    /// With neither, or without the certificate that was asked for. Mostly a limit has come first.
    Unfinished(ErrorKind),
}

/// All that a run has found out, however it has ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// Whether there is a plan, a proof or neither.
    pub status: Status,
    /// The task whose labels the plans have. Nothing if a limit came before one was read.
    pub task: Option<Arc<Task>>,
    /// One plan; with the option `plans` up to so many, the cheapest first.
    pub plans: Vec<Solution>,
    /// With `soft_goals`, the best plan, if that misses a goal.
    pub partial_plan: Option<PartialPlan>,
    /// Of an unfinished run, the goals that were left on the path that reached the most.
    pub open_goals: Vec<String>,
    /// No plan costs less. Only `anytime`, `optimal` and `bound` raise this above 0.
    pub lower_bound: u64,
    /// The cost of the cheapest plan that was found. A run with `optimal` has this even where it gives no plan.
    pub upper_bound: Option<u64>,
    /// What `lower_bound` is rounded from: no plan has a better value by the task's metric.
    pub best_possible: Option<MetricValue>,
    /// What `upper_bound` is rounded from.
    pub best_found: Option<MetricValue>,
    /// For people: why there is no plan, or why no cheaper or further one follows. It may be empty.
    pub message: String,
}

impl Answer {
    /// The cheapest plan.
    ///
    /// # Errors
    /// For every other [`Status`] than `Solved`, with the message.
    pub fn into_result(mut self) -> Result<Solution> {
        match self.status {
            Status::Solved => Ok(self.plans.swap_remove(0)),
            Status::Refuted(refutation) => Err(Error::refuted(refutation, self.message)),
            Status::Unfinished(kind) => Err(Error::new(kind, self.message)),
        }
    }

    /// Once the incumbent is closed. The run has `ended` so, and has taken this `work`.
    pub(super) fn new(known: &Known, ended: Result<()>, work: u64) -> Result<Self> {
        let (best, count) = (known.told().next(), known.wanted.count);
        let no_more_plans = count > 1 && known.collected_below >= known.wanted.bound && known.plans().len() <= count;
        let solutions = known.told().filter(|each| each.is_whole()).take(count).map(|each| known.solution(each, true));
        let found = known.best().filter(|best| best.is_whole());
        let (best_found, most) =
            (found.as_ref().map(|best| best.plan.value()), Bound::new(found.map(|best| best.plan.cost.0)));
        let mut answer = Self {
            status: Status::Solved,
            task: best.map(|best| best.task.clone()).or(known.task.clone()),
            plans: solutions.map(|solution| Solution { work, no_more_plans, ..solution }).collect(),
            partial_plan: best.filter(|best| !best.is_whole()).map(|best| known.partial_plan(best)),
            open_goals: Vec::new(),
            lower_bound: known.whole_lower_bound(most),
            upper_bound: best_found.map(MetricValue::rounded),
            best_possible: known.best_possible(most),
            best_found,
            message: String::new(),
        };
        let lacks_certificate = known.wanted.certifies && !known.has_saved_certificate;
        (answer.status, answer.message) = match (answer.plans.first(), known.refutation.clone(), ended.err()) {
            (.., Some(failure)) if failure.kind() == ErrorKind::Internal => return Err(failure),
            (Some(_), Some(Proof { scope: Scope::AllPlans, reason, .. }), _) => {
                return Err(Error::internal(format_args!("a task with a plan was refuted: {reason}")));
            }
            (Some(_), _, Some(failure)) if lacks_certificate && known.wanted.quality == Quality::Optimal => (
                Status::Unfinished(failure.kind()),
                format!("{failure}; the plan is optimal, but it has no certificate"),
            ),
            (Some(_), proof, failure) => (Status::Solved, why_no_other_follows(known, &answer.plans, proof, failure)),
            (None, Some(proof), _) if !lacks_certificate => {
                let (refutation, message) = claim(proof, known);
                (Status::Refuted(refutation), message)
            }
            (None, _, Some(failure)) if !failure.is_an_ending() => return Err(failure),
            (None, proof, Some(failure)) => {
                let furthest = known
                    .furthest
                    .clone()
                    .filter(|path| proof.is_none() && best_found.is_none() && !path.missed.is_empty());
                let how_far = furthest.map_or(String::new(), |path| {
                    let reached = path.reached_count;
                    answer.open_goals.clone_from(&path.missed);
                    format!(
                        "; it came as far as {reached} of {} goals, and left: {}",
                        reached + answer.open_goals.len(),
                        listed(&answer.open_goals)
                    )
                });
                (Status::Unfinished(failure.kind()), format!("{failure}{how_far}"))
            }
            (None, _, None) if best_found.is_some() => {
                return Err(Error::new(
                    ErrorKind::Unsupported,
                    "option optimal: no engine that is on can prove it for this task",
                ));
            }
            (None, _, None) => return Err(Error::internal("the run has ended without an answer")),
        };
        Ok(answer)
    }
}

fn why_no_other_follows(known: &Known, plans: &[Solution], proof: Option<UserProof>, failure: Option<Error>) -> String {
    let (best, count) = (&plans[0], plans.len());
    match (best.proved_by, proof, failure) {
        _ if best.no_more_plans => {
            format!(
                "No more plans: any other{} has all the actions of one of these {count}.",
                below(known.wanted.bound, known)
            )
        }
        (.., Some(limit)) if known.wanted.count > count => format!("More plans may exist: {limit}."),
        (.., Some(limit)) if known.wanted.count > 1 && known.wanted.quality == Quality::Anytime => {
            format!("Cheaper plans may exist: {limit}.")
        }
        (Some(proved_by), ..) if known.wanted.quality != Quality::Any => {
            let better = known.metric().words_for_better();
            format!("No cheaper plan: none {better} {} (proved by: {proved_by}).", best.plan.value())
        }
        (None, Some(proof), _) => format!("No cheaper plan: {}.", claim(proof, known).1),
        (None, None, Some(limit)) => format!("A cheaper plan may exist: {limit}."),
        _ => String::new(),
    }
}

/// For a call that has no answer but an error.
pub(super) fn refuted(proof: UserProof) -> Error {
    let (refutation, message) = claim(proof, &Incumbent::new(Wanted::ANY_PLAN).known());
    Error::refuted(refutation, message)
}

fn claim(Proof { scope, proved_by, reason, .. }: UserProof, known: &Known) -> (Refutation, String) {
    let (message, bound, max_horizon) = match scope {
        Scope::AllPlans => (format!("the task is unsolvable: {reason}{}", words_about(&known.explanation)), None, None),
        Scope::CheaperThan(cost) => {
            let value = known.value_of(Bound::At(cost)).unwrap_or_default();
            (format!("no plan {} bound={value}", known.metric().words_for_better()), Some(value), None)
        }
        Scope::Within { steps, kinds, bound } => {
            let (cheap, kinds) = (below(bound, known), kinds.join(", "));
            (format!("no plan{cheap} within max_horizon={steps} (steps: {kinds})"), known.value_of(bound), Some(steps))
        }
    };
    let Explanation { goals: clashing_goals, minimality, out_of_reach } = known.explanation.clone();
    let bound = bound.map(if known.metric().maximises { MetricValue::rounded_up } else { MetricValue::rounded_down });
    (Refutation { proved_by, bound, max_horizon, clashing_goals, minimality, out_of_reach }, message)
}

fn below(bound: Bound, known: &Known) -> String {
    known.words_for(bound).map_or(String::new(), |words| format!(" that {words}"))
}

fn listed(goals: &[String]) -> String {
    let (named, others) = goals.split_at(goals.len().min(MAX_GOALS_IN_A_MESSAGE));
    named.join("; ") + &if others.is_empty() { String::new() } else { format!("; and {} more", others.len()) }
}

fn words_about(Explanation { goals, minimality, out_of_reach }: &Explanation) -> String {
    match (&goals[..], out_of_reach) {
        ([], _) => String::new(),
        ([only], None) => format!("; this goal can never hold: {only}"),
        ([only], Some(why)) => format!("; this goal can never hold: {only}\n{why}"),
        (several, _) => {
            let remark = match minimality {
                Minimality::Smallest => "No fewer goals clash.",
                Minimality::Irreducible => {
                    "None of them is spare, but a limit came before smaller sets were ruled out."
                }
                Minimality::Unknown => "A limit came first, so fewer of them may clash too.",
            };
            format!("; these goals cannot hold together: {}\n  {remark}", listed(several))
        }
    }
}
