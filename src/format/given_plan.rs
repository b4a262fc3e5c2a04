//! The plan of the option `from_plan`, whose actions the task need not have.

use super::plan::{self, loosely};
use super::text::one_line;
use crate::run::{ErrorKind, Result};
use crate::task::{Changes, Label, OPEN_ARGUMENT, Plan, Task, Validation};
use rustc_hash::FxHashMap;

pub(crate) struct GivenPlan {
    /// For each step, the labels that it may stand for. An action that is gone has none.
    pub steps: Vec<Vec<Label>>,
    names: Vec<String>,
    /// Whether it is a plan by the actions' definitions, where those were asked. The labels of a smaller task cannot tell.
    pub is_valid: Option<bool>,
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

impl GivenPlan {
    pub fn read(text: &str, file: &str, task: &Task, spend: impl Fn(usize) -> Result<()>) -> Result<Self> {
        let (names, mut steps): (Vec<String>, Vec<Vec<Label>>) = plan::read(text, file, task)?
            .into_iter()
            .map(|(step, labels)| (loosely(&step.name).into_owned(), labels))
            .unzip();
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
        Ok(Self { steps, names, is_valid: None })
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
        Changes { kept, added: plan.labels().len() - kept, dropped: self.names.len() - kept }
    }
}
