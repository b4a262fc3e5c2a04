//! What the user is told: the one place where a proof's scope becomes a claim.

use crate::error::{Error, ErrorKind, Result};
use crate::refutation::{Minimality, OutOfReach, ProvedBy, Refutation};
use crate::task::{Proof, Scope, Solution, UserProof};

/// What a planner that no limit has ended comes to.
pub(crate) enum Conclusion {
    Plan(Solution),
    /// A plan, and a proof that there is no cheaper one: at all, or within `max_horizon`.
    NoCheaperPlan(Solution, UserProof),
    /// The monitor has heard of each.
    Plans {
        cheapest: Solution,
        count: usize,
        more: MorePlans,
    },
    NoPlan(UserProof),
    /// The same for a proof about all plans, with what was found out about the goals.
    Unsolvable(UserProof, Clash),
}

/// Why no further plan follows.
pub(crate) enum MorePlans {
    NotAskedFor,
    /// Below this bound, if there is one.
    None(Option<u64>),
    MayExist(Error),
}

/// As in a [`Refutation`].
#[derive(Default)]
pub(crate) struct Clash {
    pub goals: Vec<String>,
    pub minimality: Minimality,
    pub out_of_reach: Option<OutOfReach>,
}

/// More goals would not help a reader of the message.
const MAX_GOALS_IN_A_MESSAGE: usize = 20;

/// The claim of a proof, as callers get it where there is no plan.
pub(crate) fn tell(proof: UserProof) -> Error {
    tell_with(proof, Clash::default())
}

fn tell_with(Proof { scope, proved_by, reason, .. }: UserProof, clash: Clash) -> Error {
    let (message, bound, max_horizon) = match scope {
        Scope::AllPlans => (format!("the task is unsolvable: {reason}{}", words_about(&clash)), None, None),
        Scope::CheaperThan(bound) => (format!("no plan costs less than bound={bound}"), Some(bound), None),
        Scope::Within { steps, kinds, bound } => {
            let cheap = below(bound);
            (format!("no plan{cheap} within max_horizon={steps} (steps: {})", kinds.join(", ")), bound, Some(steps))
        }
    };
    let Clash { goals: clashing_goals, minimality, out_of_reach } = clash;
    Error::refuted(Refutation { proved_by, bound, max_horizon, clashing_goals, minimality, out_of_reach }, message)
}

fn below(bound: Option<u64>) -> String {
    bound.map_or(String::new(), |bound| format!(" that costs less than {bound}"))
}

fn words_about(Clash { goals, minimality, out_of_reach }: &Clash) -> String {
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
            let (named, others) = several.split_at(several.len().min(MAX_GOALS_IN_A_MESSAGE));
            let more = if others.is_empty() { String::new() } else { format!("; and {} more", others.len()) };
            format!("; these goals cannot hold together: {}{more}\n  {remark}", named.join("; "))
        }
    }
}

/// How a run ends for its caller.
pub(crate) struct Ending {
    pub result: Result<Solution>,
    /// For the log: why no cheaper plan follows.
    pub remark: Option<String>,
}

impl Ending {
    /// From what the planner returned. Only if it failed does the plan that it `announced` last count.
    pub fn new(returned: Result<Conclusion>, announced: Option<Solution>, needs_certificate: bool) -> Self {
        let without_plan = |error| Self { result: Err(error), remark: None };
        let with_plan = |mut solution: Solution, remark| {
            if solution.plan.cost() == 0 {
                solution.note_optimal(ProvedBy::LowerBound);
            }
            Self { result: Ok(solution), remark }
        };
        match (returned, announced) {
            (Ok(Conclusion::Plan(solution)), _) => with_plan(solution, None),
            (Ok(Conclusion::Plans { cheapest, count, more }), _) => {
                let solution = Solution { no_more_plans: matches!(more, MorePlans::None(_)), ..cheapest };
                let remark = match more {
                    MorePlans::NotAskedFor => None,
                    MorePlans::None(bound) => Some(format!(
                        "No more plans: any other{} has all the actions of one of these {count}.",
                        below(bound)
                    )),
                    MorePlans::MayExist(limit) => Some(format!("More plans may exist: {limit}.")),
                };
                with_plan(solution, remark)
            }
            (Ok(Conclusion::NoPlan(proof)), _) => without_plan(tell(proof)),
            (Ok(Conclusion::Unsolvable(proof, clash)), _) => without_plan(tell_with(proof, clash)),
            (Ok(Conclusion::NoCheaperPlan(_, proof)), _) if proof.scope == Scope::AllPlans => {
                without_plan(Error::internal(format_args!("a task with a plan was refuted: {}", proof.reason)))
            }
            (Ok(Conclusion::NoCheaperPlan(mut solution, proof)), _)
                if proof.scope == Scope::CheaperThan(solution.plan.cost()) =>
            {
                solution.note_optimal(proof.proved_by);
                let remark = format!(
                    "No cheaper plan: none costs less than {} (proved by: {}).",
                    solution.plan.cost(),
                    proof.proved_by
                );
                with_plan(solution, Some(remark))
            }
            (Ok(Conclusion::NoCheaperPlan(solution, proof)), _) => {
                with_plan(solution, Some(format!("No cheaper plan: {}.", tell(proof))))
            }
            (Err(failure), Some(solution)) if needs_certificate && solution.optimal => {
                without_plan(failure.followed_by("the plan is optimal, but it has no certificate"))
            }
            (Err(failure), Some(solution)) if failure.kind() != ErrorKind::Internal => {
                let remark = (!solution.optimal).then(|| format!("A cheaper plan may exist: {failure}."));
                with_plan(solution, remark)
            }
            (Err(failure), _) => without_plan(failure),
        }
    }
}
