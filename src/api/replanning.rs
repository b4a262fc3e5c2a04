//! A task that is kept, changed and planned for again.

use super::answer::Answer;
use super::observer::Observer;
use super::run::Run;
use super::task_files::{Content, TaskFiles};
use crate::format::plan::{partial_plan_to_text, plan_to_text, without_steps};
use crate::pddl::{Change, EditableProblem, Goals, Progress, Source, with_parsed};
use crate::run::{Error, ErrorKind, Options, Result};
use std::fmt;
use std::sync::Arc;

/// Keeps a PDDL task and its last plan. After a change it repairs that plan, mostly in a fraction of the time of a fresh run, and else
/// searches as usual. So its verdicts are those of a fresh run on [`Self::problem`].
///
/// ```
/// use ftsat::{Change, Input, Options, Planner, Run};
///
/// let mut planner = Planner::new(Input::File("examples/rooftops/problem.pddl".into()), &mut ())?;
/// planner.answer(&Run::new(&Options::new())?, &mut ())?;
/// planner.change(&[Change::RemoveFact("(above moth clinic)".into()), Change::AddFact("(above moth school)".into())])?;
/// let answer = planner.answer(&Run::new(&Options::new())?, &mut ())?;
/// assert!(answer.plans[0].changes.is_some_and(|changes| changes.kept > changes.added));
/// # Ok::<(), ftsat::Error>(())
/// ```
#[derive(Clone)]
pub struct Planner {
    domain: NamedText,
    problem: NamedText,
    parts: Arc<EditableProblem>,
    /// About the files as they were given. Any other is about a change.
    warnings: Vec<String>,
    last_plan: Option<String>,
}

#[derive(Clone)]
struct NamedText(String, Arc<str>);

impl NamedText {
    fn source(&self) -> Source<'_> {
        Source { name: &self.0, text: &self.1 }
    }
}

impl From<Source<'_>> for NamedText {
    fn from(source: Source) -> Self {
        Self(source.name.into(), source.text.into())
    }
}

impl fmt::Debug for Planner {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Planner").field("domain", &self.domain.0).finish_non_exhaustive()
    }
}

/// Each with its place.
#[derive(Default)]
struct Warnings(Vec<(String, String)>);

impl Observer for Warnings {
    fn warning(&mut self, place: &str, message: &str) {
        self.0.push((place.into(), message.into()));
    }
}

const CHANGED_PROBLEM: &str = "the changed problem";

/// A place in the changed problem would mean nothing, since that is not kept.
fn refusal(error: Error) -> Error {
    let message = error.to_string();
    let fault = message
        .strip_prefix(CHANGED_PROBLEM)
        .and_then(|rest| rest.split_once(": "))
        .map_or(&message[..], |(_, fault)| fault);
    match error.kind() {
        ErrorKind::InvalidInput | ErrorKind::InvalidPddl => Error::invalid(format!("the change is refused: {fault}")),
        _ => error,
    }
}

impl Planner {
    /// Reads the task. The `observer` hears of doubts about it now, and not again.
    ///
    /// # Errors
    /// As [`Run::read_task`]. [`Unsupported`](ErrorKind::Unsupported) for a task that is not PDDL.
    pub fn new(files: impl Into<TaskFiles>, observer: &mut dyn Observer) -> Result<Self> {
        let (files, mut warnings) = (files.into(), Warnings::default());
        let read = Run::new(&Options::new())?.supervised(&mut warnings, move |monitor| {
            files.open(monitor, |content| {
                let Content::Pddl { domain, problem } = content else {
                    return Err(Error::new(
                        ErrorKind::Unsupported,
                        "only a PDDL task can be changed and planned for again",
                    ));
                };
                with_parsed(domain, problem, Goals::Hard, monitor, |_| Ok(()))?;
                let mut parts = EditableProblem::new(problem, monitor)?;
                parts.settle();
                Ok((domain.into(), problem.into(), Arc::new(parts)))
            })
        });
        let mut seen = rustc_hash::FxHashSet::default();
        warnings.0.retain(|own| seen.insert(own.clone()));
        warnings.0.iter().for_each(|(place, message)| observer.warning(place, message));
        let (domain, problem, parts) = read?;
        Ok(Self {
            domain,
            problem,
            parts,
            warnings: warnings.0.into_iter().map(|(_, message)| message).collect(),
            last_plan: None,
        })
    }

    /// The text of the file that has the domain.
    pub fn domain(&self) -> &str {
        &self.domain.1
    }

    /// The problem as it is now, as PDDL.
    pub fn problem(&self) -> &str {
        &self.problem.1
    }

    /// The members of its `:init`, in lower case.
    pub fn facts(&self) -> impl Iterator<Item = &str> {
        self.parts.facts()
    }

    /// The members of the `and` in its `:goal`, in lower case.
    pub fn goals(&self) -> impl Iterator<Item = &str> {
        self.parts.goals()
    }

    /// What the next answer starts from, as a plan file: the last plan, less the steps that were executed.
    pub fn last_plan(&self) -> Option<&str> {
        self.last_plan.as_deref()
    }

    /// Puts the text of a plan file in place of the last plan. With nothing, the next answer is that of a fresh run.
    pub fn start_from(&mut self, plan: Option<String>) {
        self.last_plan = plan;
    }

    /// Makes the `changes` in their order. Only the result has to be a sound problem.
    ///
    /// # Errors
    /// [`InvalidInput`](ErrorKind::InvalidInput) if it would be faulty, or get a warning. Then nothing is changed.
    pub fn change(&mut self, changes: &[Change]) -> Result<()> {
        self.edit(Progress { changes: changes.to_vec(), now: None }).map_err(refusal)
    }

    /// Makes the state after the `steps` of a plan file the initial one. They need not be those of the last plan. With time it is the state
    /// once the last of them has ended, and the clock starts anew there.
    ///
    /// # Errors
    /// As [`Run::validate`] for a step that cannot be taken. [`Unsupported`](ErrorKind::Unsupported) for a task with a constraint that
    /// depends on the past. Then nothing is changed.
    pub fn advance(&mut self, steps: &str) -> Result<()> {
        let (Self { domain, problem, .. }, executed) =
            (self.clone(), NamedText("the executed steps".into(), steps.into()));
        let progress = Run::new(&Options::new())?.supervised(&mut (), move |monitor| {
            with_parsed(domain.source(), problem.source(), Goals::Hard, monitor, |parsed| {
                parsed.progress(executed.source())
            })
        })?;
        let rest = self.last_plan.as_ref().map(|plan| without_steps(plan, steps, progress.now.as_ref())).transpose()?;
        self.edit(progress)?;
        self.last_plan = rest;
        Ok(())
    }

    /// As [`Run::answer_files`], but it starts from the last plan, unless the `run` has the option `from_plan` or `max_horizon`. A plan that
    /// still works only loses its needless steps, unless a cheaper one is asked for.
    ///
    /// # Errors
    /// For options that do not fit the task.
    pub fn answer(&mut self, run: &Run, observer: &mut dyn Observer) -> Result<Answer> {
        let answer = run.answer_again(
            [self.domain.clone(), self.problem.clone()].map(|own| (own.0, own.1)),
            self.last_plan.clone(),
            observer,
        )?;
        let whole = answer.task.as_ref().zip(answer.plans.first()).map(|(task, best)| plan_to_text(task, &best.plan));
        let partial =
            answer.task.as_ref().zip(answer.partial_plan.as_ref()).map(|(task, own)| partial_plan_to_text(task, own));
        self.last_plan = whole.or(partial).or(self.last_plan.take());
        Ok(answer)
    }

    fn edit(&mut self, Progress { changes, now }: Progress) -> Result<()> {
        let (domain, mut parts, mut warnings) =
            (self.domain.clone(), EditableProblem::clone(&self.parts), Warnings::default());
        let (text, parts) = Run::new(&Options::new())?.supervised(&mut warnings, move |monitor| {
            now.iter().for_each(|now| parts.pass_time(now));
            changes.iter().try_for_each(|change| parts.apply(change, monitor))?;
            let text = parts.text();
            with_parsed(domain.source(), Source { name: CHANGED_PROBLEM, text: &text }, Goals::Hard, monitor, |_| {
                Ok(())
            })?;
            Ok((if parts.settle() { parts.text() } else { text }, parts))
        })?;
        if let Some((_, message)) = warnings.0.into_iter().find(|(_, message)| !self.warnings.contains(message)) {
            return Err(Error::invalid(message));
        }
        (self.problem, self.parts) = (NamedText(CHANGED_PROBLEM.into(), text.into()), parts.into());
        Ok(())
    }
}
