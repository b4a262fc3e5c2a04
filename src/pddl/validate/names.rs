//! From the words of a plan file to the task's actions and objects, and back to a step in a message.

use super::step::{Call, Taken};
use crate::format::steps::Step;
use crate::format::{excerpt, one_line};
use crate::pddl::lifted::{Action, Lifted, Object};
use crate::pddl::source::{Source, suggestion};
use crate::run::Error;
use rustc_hash::FxHashMap;
use std::borrow::Cow;

pub(super) struct Names<'a> {
    /// Both by the names as a plan file has them.
    actions: FxHashMap<Cow<'a, str>, Vec<&'a Action<'a>>>,
    objects: FxHashMap<Cow<'a, str>, Object>,
}

impl<'a> Names<'a> {
    pub fn new(task: &'a Lifted<'a>) -> Self {
        let mut actions: FxHashMap<_, Vec<&Action>> = FxHashMap::default();
        for action in task.actions.iter().filter(|action| action.begins_a_step()) {
            actions.entry(one_line(&action.name)).or_default().push(action);
        }
        Self { actions, objects: task.objects.iter().map(|name| one_line(name)).zip(0..).collect() }
    }

    pub fn starts_with_an_action(&self, text: &str) -> bool {
        let is_action = |word: &str| self.actions.contains_key(&*one_line(&word.to_lowercase()));
        !text.contains(['(', ')', ';']) && text.split_whitespace().next().is_some_and(is_action)
    }

    pub fn object(&self, name: &str) -> Option<Object> {
        self.objects.get(&*one_line(name)).copied()
    }

    pub fn call(&self, text: &str) -> Taken<Call<'a>> {
        let text = text.to_lowercase();
        let mut words = text.split_whitespace();
        let name = words.next().expect("a step has a name");
        let nearest = || suggestion(name, self.actions.keys().map(|own| &**own));
        let actions =
            self.actions.get(&*one_line(name)).ok_or_else(|| format!("is no action of the domain{}", nearest()))?;
        let object = |word: &str| {
            let nearest = || suggestion(word, self.objects.keys().map(|own| &**own));
            self.object(word).ok_or_else(|| format!("names the unknown object {}{}", excerpt(word), nearest()))
        };
        Ok(Call { actions: actions.clone(), arguments: words.map(object).collect::<Taken<_>>()?, ..Call::default() })
    }
}

pub(super) fn fault_in(steps: &[Step], position: usize, plan: Source, fault: String) -> Error {
    let (Step { line, name, .. }, number) = (&steps[position], position + 1);
    let name = Vec::from_iter(name.split_whitespace()).join(" ").to_lowercase();
    Error::invalid_plan(format_args!("step {number}, ({name}), {fault}")).at(format_args!("{}:{line}", plan.name))
}
