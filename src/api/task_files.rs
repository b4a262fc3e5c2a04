//! The files of a task, in any format.

use crate::format::file::Input;
use crate::format::{self};
use crate::pddl::{self, Goals, Source, Translation, find_domain};
use crate::run::{Error, ErrorKind, Monitor, Result, Time};
use crate::task::course::Course;
use crate::task::{Assessment, Task, Trace};
use std::path::PathBuf;

/// A .sas, FTS JSON or PDDL task. From one [`Input`] the content tells which, and the domain of a PDDL problem is
/// looked for in its file, and then beside it.
#[derive(Clone, Debug)]
pub struct TaskFiles {
    domain: Option<Input>,
    task: Input,
    /// The path beside which a domain is looked for.
    place: Option<PathBuf>,
}

impl From<Input> for TaskFiles {
    fn from(task: Input) -> Self {
        let place = if let Input::File(path) = &task { Some(path.clone()) } else { None };
        Self { domain: None, task, place }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Content<'a> {
    Pddl { domain: Source<'a>, problem: Source<'a> },
    Other(Source<'a>),
}

impl Content<'_> {
    pub fn read(self, goals: Goals, monitor: &Monitor) -> Result<Task> {
        match self {
            Self::Pddl { domain, problem } => {
                let translation = pddl::translate(domain, problem, goals, monitor)?;
                monitor.timed("read", || translation.into_task(monitor))
            }
            Self::Other(task) => monitor.timed("read", || format::read_task(task.text, task.name, monitor)),
        }
    }

    /// The `gap` is for a timed plan.
    pub fn validate(self, plan: &Input, gap: Time, monitor: &Monitor) -> Result<Assessment> {
        let plan = Source { name: &plan.name(), text: &plan.read_text(monitor)? };
        match self {
            Self::Pddl { domain, problem } => pddl::validate_plan(domain, problem, plan, gap, monitor),
            Self::Other(task) => {
                let task = format::read_task(task.text, task.name, monitor)?;
                let validation = super::validate::validate(&task, plan.text, plan.name, monitor)?;
                Ok(Assessment { validation, violations: Vec::new() })
            }
        }
    }

    pub fn course(self, plan: &Input, gap: Time, monitor: &Monitor) -> Result<Course> {
        let plan = Source { name: &plan.name(), text: &plan.read_text(monitor)? };
        match self {
            Self::Pddl { domain, problem } => pddl::course_of_plan(domain, problem, plan, gap, monitor),
            Self::Other(task) => {
                super::course::course(&format::read_task(task.text, task.name, monitor)?, plan.text, plan.name, monitor)
            }
        }
    }

    pub fn trace(self, plan: &Input, gap: Time, monitor: &Monitor) -> Result<Trace> {
        let plan = Source { name: &plan.name(), text: &plan.read_text(monitor)? };
        match self {
            Self::Pddl { domain, problem } => pddl::trace_plan(domain, problem, plan, gap, monitor),
            Self::Other(task) => {
                super::trace::trace(&format::read_task(task.text, task.name, monitor)?, plan.text, plan.name, monitor)
            }
        }
    }
}

impl TaskFiles {
    /// A PDDL domain and problem.
    pub fn pddl(domain: Input, problem: Input) -> Self {
        Self { domain: Some(domain), task: problem, place: None }
    }

    /// The `content` of a `file` that is read already.
    pub(super) fn in_place_of(file: &str, content: Vec<u8>) -> Self {
        Self { domain: None, task: Input::Bytes { name: file.into(), content }, place: Some(file.into()) }
    }

    /// With the domain that would be found beside a problem.
    pub(crate) fn paths(&self) -> Vec<PathBuf> {
        let path_of = |input: &Input| match input {
            Input::File(path) => Some(path.clone()),
            Input::Stdin => Some("/dev/stdin".into()),
            Input::Bytes { .. } => None,
        };
        let beside = self.place.as_deref().and_then(|problem| find_domain(problem).ok());
        self.domain.iter().chain([&self.task]).filter_map(path_of).chain(beside).collect()
    }

    pub(super) fn texts(&self, monitor: &Monitor) -> Result<Vec<(PathBuf, String)>> {
        // A name is only for messages, and may lack bytes of the path.
        let path_of = |name: &str| {
            self.paths().into_iter().find(|path| path.display().to_string() == name).unwrap_or(name.into())
        };
        let owned = |source: Source| (path_of(source.name), source.text.to_owned());
        self.open(monitor, |content| match content {
            Content::Pddl { domain, problem } => Ok(vec![owned(domain), owned(problem)]),
            Content::Other(task) => Ok(vec![owned(task)]),
        })
    }

    pub(super) fn translate(&self, goals: Goals, monitor: &Monitor) -> Result<Translation> {
        self.open(monitor, |content| match content {
            Content::Pddl { domain, problem } => pddl::translate(domain, problem, goals, monitor)?.for_a_file(monitor),
            Content::Other(task) => Err(Error::new(
                ErrorKind::InvalidPddl,
                format!("{}:1:1: expected PDDL, which starts with '(define'", task.name),
            )),
        })
    }

    pub(super) fn open<T>(&self, monitor: &Monitor, work: impl FnOnce(Content) -> Result<T>) -> Result<T> {
        let as_pddl = |error: Error| Error::new(ErrorKind::InvalidPddl, error.to_string());
        let (name, bytes) = (self.task.name(), self.task.read(monitor)?);
        let text = format::text_of(&bytes, &name)
            .map_err(|error| if self.domain.is_some() { as_pddl(error) } else { error })?;
        let task = Source { name: &name, text: &text };
        let domain = match (&self.domain, &self.place) {
            (Some(domain), _) => domain,
            (None, _) if !pddl::is_pddl(&text) => return work(Content::Other(task)),
            (None, _) if pddl::defines_a_domain(&text) => return work(Content::Pddl { domain: task, problem: task }),
            (None, Some(path)) => &Input::File(find_domain(path)?),
            (None, None) => return Err(Error::invalid(format!("{name} is PDDL, so its domain must be given too"))),
        };
        let (name, bytes) = (domain.name(), domain.read(monitor)?);
        let text = format::text_of(&bytes, &name).map_err(as_pddl)?;
        work(Content::Pddl { domain: Source { name: &name, text: &text }, problem: task })
    }
}
