//! The plan of the option `from_plan`, whose actions the task need not have.

use super::plan::{self, loosely};
use super::steps::Step;
use super::text::one_line;
use crate::run::{ErrorKind, Monitor, Number, Result, in_units};
use crate::task::timing::{END_PREFIX, Event, START_PREFIX};
use crate::task::{Changes, Label, OPEN_ARGUMENT, Plan, Task, Timing, Validation};
use rustc_hash::FxHashMap;

pub(crate) struct GivenPlan {
    /// For each step, the labels that it may stand for. An action that is gone has none.
    pub steps: Vec<Vec<Label>>,
    names: Vec<String>,
    /// Whether it is a plan by the actions' definitions, where those were asked. The labels of a smaller task cannot tell.
    pub is_valid: Option<bool>,
    /// Whether it is an earlier answer, and whether a repair gets only its first and quickest tries.
    pub is_own: bool,
    pub is_hasty: bool,
}

/// An open argument on either side stands for any.
fn fit(one: &str, other: &str) -> bool {
    let fits = |(one, other)| one == other || one == OPEN_ARGUMENT || other == OPEN_ARGUMENT;
    one.split(' ').zip(other.split(' ')).all(fits) && one.split(' ').count() == other.split(' ').count()
}

fn is_open(name: &str) -> bool {
    name.contains(OPEN_ARGUMENT) && name.split(' ').any(|word| word == OPEN_ARGUMENT)
}

fn first_word(name: &str) -> &str {
    name.split(' ').next().unwrap_or(name)
}

/// For timed `steps`, which have these labels if they are not split, the labels of all events in the order of their times. Steps without
/// times come one after another.
fn events_of(steps: &[Step], whole: Vec<Vec<Label>>, task: &Task, timing: &Timing) -> Vec<Vec<Label>> {
    let [starts, ends] = [START_PREFIX, END_PREFIX].map(|prefix| {
        let names = Vec::from_iter(steps.iter().map(|step| format!("{prefix}{}", step.name)));
        plan::labels_of_names(names.iter().map(String::as_str), task)
    });
    // Of one time the ends come first, the last to have started before the others; then the timed literals.
    let (mut events, mut time) = (Vec::new(), Number::ZERO);
    for (((step, whole), (start, end)), position) in
        steps.iter().zip(whole).zip(starts.into_iter().zip(ends)).zip(1i64..)
    {
        time = step.stamp.clone().unwrap_or(time);
        if start.is_empty() {
            events.push((time.clone(), position, whole));
            continue;
        }
        let duration = step.duration.clone().filter(|duration| *duration > Number::ZERO);
        events.push((time.clone(), position, start));
        let (time, rank) = duration.map_or((time.clone(), position), |duration| (&time + duration, -position));
        events.push((time, rank, end));
    }
    events.extend(timing.literals.iter().map(|&label| (in_units(timing.label(label).span.least), 0, vec![label])));
    events.sort_by(|one, other| (&one.0, one.1).cmp(&(&other.0, other.1)));
    let closing =
        task.labels().filter(|&label| timing.label(label).event == Event::Bookkeeping).map(|label| vec![label]);
    events.into_iter().map(|(.., labels)| labels).chain(closing).collect()
}

impl GivenPlan {
    pub fn read(text: &str, file: &str, task: &Task, spend: impl Fn(usize) -> Result<()>) -> Result<Self> {
        let (written, mut steps): (Vec<Step>, Vec<Vec<Label>>) = plan::read(text, file, task)?.into_iter().unzip();
        let names = Vec::from_iter(written.iter().map(|step| loosely(&step.name).into_owned()));
        if let Some(timing) = task.timing() {
            return Ok(Self::new(events_of(&written, steps, task, timing), names));
        }
        // Only a name with an open argument is compared word by word, and only with those of its action.
        let has_open_steps = names.iter().any(|name| is_open(name));
        let mut by_action: FxHashMap<&str, Vec<Label>> = FxHashMap::default();
        for label in task.labels().filter(|&label| has_open_steps || is_open(task.label_name(label))) {
            by_action.entry(first_word(task.label_name(label))).or_default().push(label);
        }
        for (name, labels) in names.iter().zip(&mut steps).filter(|(_, labels)| labels.is_empty()) {
            let of_the_action = by_action.get(first_word(name)).map_or(&[][..], Vec::as_slice);
            spend(8 * of_the_action.len())?;
            labels.extend(of_the_action.iter().filter(|&&label| fit(name, task.label_name(label).trim_end())));
        }
        Ok(Self::new(steps, names))
    }

    fn new(steps: Vec<Vec<Label>>, names: Vec<String>) -> Self {
        Self { steps, names, is_valid: None, is_own: false, is_hasty: false }
    }

    /// Of its actions.
    pub fn len(&self) -> usize {
        self.names.len()
    }

    /// Its labels, if they are a plan. A translation has no label for an action that changes nothing which the goal depends on, so a step
    /// without one is no fault.
    pub fn followed_in(&self, task: &Task, monitor: &Monitor) -> Result<Option<Plan>> {
        let known = Vec::from_iter(self.steps.iter().map(Vec::as_slice).filter(|labels| !labels.is_empty()));
        match task.check_choices(&known, &|work| monitor.spend(work)) {
            // It has too many readings.
            Err(error) if error.kind() == ErrorKind::InvalidInput => Ok(None),
            checked => Ok(checked?.ok()),
        }
    }

    /// Of the lifted task, which knows no open arguments. Fails only at a limit.
    pub fn note_verdict(&mut self, verdict: Result<Validation>) -> Result<()> {
        self.is_valid = match verdict {
            Err(error) if error.kind() != ErrorKind::InvalidInput => return Err(error),
            _ if self.names.iter().any(|name| is_open(name)) => None,
            verdict => Some(verdict.is_ok()),
        };
        Ok(())
    }

    /// The distance of Fox, Gerevini, Long and Serina (ICAPS 2006) is what was added and dropped.
    pub fn changes_to(&self, task: &Task, plan: &Plan) -> Changes {
        let (mut open, exact): (Vec<&String>, Vec<&String>) = self.names.iter().partition(|name| is_open(name));
        let mut unused: FxHashMap<&str, usize> = FxHashMap::default();
        exact.into_iter().for_each(|name| *unused.entry(name).or_default() += 1);
        let mut kept = 0;
        for name in task.action_names(plan).iter().map(|name| loosely(&one_line(name)).into_owned()) {
            if let Some(count) = unused.get_mut(name.as_str()).filter(|count| **count > 0) {
                *count -= 1;
                kept += 1;
            } else if let Some(position) = open.iter().position(|own| fit(own, &name)) {
                open.remove(position);
                kept += 1;
            }
        }
        Changes { kept, added: plan.length() - kept, dropped: self.names.len() - kept }
    }
}
