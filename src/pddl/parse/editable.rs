//! A problem as the texts of its objects, facts and goals, which can be changed one by one. Only the parser tells whether they make sense.

use super::expression::Expression;
use super::syntax;
use crate::format::excerpt;
use crate::pddl::source::{Source, Sources};
use crate::run::{Error, Monitor, Number, Result, exact_text, read_number};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use std::fmt::Write;

/// A change to the problem of a [`Planner`](crate::Planner). Each text is PDDL.
#[derive(Clone, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Change {
    /// As in `:init`: `(at van depot)`, or a timed literal. `(= (fuel van) 3)` takes the place of any earlier value.
    AddFact(String),
    /// It need not hold. `(fuel van)` leaves that function without a value.
    RemoveFact(String),
    /// One more member of the `and` in `:goal`.
    AddGoal(String),
    /// One of those members.
    RemoveGoal(String),
    /// As in `:objects`: `van - truck`.
    AddObject(String),
    /// By its name. The facts and goals that name it go too.
    RemoveObject(String),
}

/// All texts are in lower case, with single spaces.
#[derive(Clone, Default)]
pub(crate) struct EditableProblem {
    title: String,
    /// Each with its type, if it has one.
    objects: Vec<(String, Option<String>)>,
    /// By the atom or the function that they are about.
    facts: IndexMap<String, String, FxBuildHasher>,
    goals: Vec<String>,
    /// The sections that no change touches.
    others: Vec<String>,
    /// Atoms that were removed, though they did not hold. The parser is to see them once, since one may be a typo.
    doubtful: Vec<String>,
}

fn text_of(node: &Expression) -> String {
    match node.list() {
        Some(items) => format!("({})", Vec::from_iter(items.iter().map(text_of)).join(" ")),
        None => node.word().unwrap_or_default().to_owned(),
    }
}

fn names(text: &str, object: &str) -> bool {
    text.split([' ', ')']).any(|word| word == object)
}

/// With the time of a timed literal.
fn timed_literal(fact: &str) -> Option<(Number, &str)> {
    let (time, literal) = fact.strip_prefix("(at ")?.split_once(' ')?;
    literal.starts_with('(').then_some((read_number(time)?, literal))
}

impl EditableProblem {
    /// For a `problem` that the parser takes.
    pub fn new(problem: Source, monitor: &Monitor) -> Result<Self> {
        let (definitions, mut own) =
            (syntax::read(problem.text, &Sources::new(problem, problem, monitor))?, Self::default());
        let parts = definitions.iter().filter_map(|definition| definition.form()?.1.split_first());
        for (title, sections) in parts.filter(|(title, _)| matches!(title.form(), Some(("problem", _)))) {
            own.title = text_of(title);
            for section in sections {
                match section.form() {
                    Some((":objects", items)) => own.add_objects(items),
                    Some((":init", facts)) => facts.iter().for_each(|fact| own.add_fact(fact)),
                    Some((":goal", goals)) => own.goals.extend(goals.iter().flat_map(members).map(text_of)),
                    _ => own.others.push(text_of(section)),
                }
            }
        }
        Ok(own)
    }

    pub fn text(&self) -> String {
        let (mut text, others) = (format!("(define {}\n", self.title), self.others.iter());
        let (before, after): (Vec<_>, Vec<_>) =
            others.partition(|own| own.starts_with("(:domain") || own.starts_with("(:requirements"));
        let typed = self.objects.iter().filter_map(|(name, kind)| Some(format!("{name} - {}", kind.as_ref()?)));
        let untyped = self.objects.iter().filter(|(_, kind)| kind.is_none()).map(|(name, _)| name.clone());
        let mut add = |opening: &str, lines: &mut dyn Iterator<Item = &String>, closing: &str| {
            text += opening;
            lines.for_each(|line| _ = writeln!(text, "  {line}"));
            text += closing;
        };
        add("", &mut before.into_iter(), "");
        add("(:objects\n", &mut Vec::from_iter(typed.chain(untyped)).iter(), ")\n");
        add("(:init\n", &mut self.facts.values().chain(&self.doubtful), ")\n");
        add("(:goal (and\n", &mut self.goals.iter(), "))\n");
        add("", &mut after.into_iter(), ")\n");
        text
    }

    pub fn facts(&self) -> impl Iterator<Item = &str> {
        self.facts.values().map(String::as_str)
    }

    pub fn goals(&self) -> impl Iterator<Item = &str> {
        self.goals.iter().map(String::as_str)
    }

    /// Once the parser has taken the text. Returns whether that changes it.
    pub fn settle(&mut self) -> bool {
        !std::mem::take(&mut self.doubtful).is_empty()
    }

    pub fn apply(&mut self, change: &Change, monitor: &Monitor) -> Result<()> {
        let (Change::AddFact(given)
        | Change::RemoveFact(given)
        | Change::AddGoal(given)
        | Change::RemoveGoal(given)
        | Change::AddObject(given)
        | Change::RemoveObject(given)) = change;
        let refusal = |fault: &str| Error::invalid(format!("{} {fault}", excerpt(given)));
        let source = Source { name: "", text: &format!("({given}\n)") };
        let lists = match syntax::read(source.text, &Sources::new(source, source, monitor)) {
            Err(error) if error.is_an_ending() => return Err(error),
            read => read.map_err(|_| refusal("has unbalanced parentheses"))?,
        };
        match (change, lists[0].list().unwrap_or_default()) {
            (Change::AddObject(_), items @ [first, ..]) => {
                if self.objects.iter().any(|(name, _)| first.word() == Some(name)) {
                    return Err(refusal("is an object already"));
                }
                self.add_objects(items);
            }
            (Change::RemoveObject(_), [name]) => {
                self.remove_object(&text_of(name)).ok_or_else(|| refusal("is no object of the problem"))?
            }
            (Change::AddFact(_), [fact]) if fact.form().is_some() => self.add_fact(fact),
            (Change::RemoveFact(_), [fact]) if fact.form().is_some() => self.remove_fact(fact),
            (Change::AddGoal(_), [goal]) => self.goals.push(text_of(goal)),
            (Change::RemoveGoal(_), [goal]) => {
                let position = self.goals.iter().position(|own| *own == text_of(goal));
                self.goals.remove(position.ok_or_else(|| refusal("is no member of the goal"))?);
            }
            (Change::AddObject(_) | Change::RemoveObject(_), _) => {
                return Err(refusal("is not the name of one object"));
            }
            _ => return Err(refusal("is not one formula in parentheses")),
        }
        Ok(())
    }

    /// Time starts anew from `now`, and the timed literals up to then are past.
    pub fn pass_time(&mut self, now: &Number) {
        let shifted = |(key, fact): (String, String)| match timed_literal(&fact) {
            Some((time, literal)) => (time > *now)
                .then(|| format!("(at {} {literal}", exact_text(&(time - now))))
                .map(|own| (own.clone(), own)),
            None => Some((key, fact)),
        };
        self.facts = std::mem::take(&mut self.facts).into_iter().filter_map(shifted).collect();
    }

    fn add_objects(&mut self, items: &[Expression]) {
        let (mut first_untyped, mut items) = (self.objects.len(), items.iter());
        while let Some(item) = items.next() {
            let kind = if item.word() == Some("-") { items.next().cloned() } else { item.after_dash() };
            match kind {
                Some(kind) => {
                    self.objects[first_untyped..].iter_mut().for_each(|object| object.1 = Some(text_of(&kind)));
                    first_untyped = self.objects.len();
                }
                None => self.objects.push((text_of(item), None)),
            }
        }
    }

    /// Nothing if there is none of that name.
    fn remove_object(&mut self, object: &str) -> Option<()> {
        self.objects.extract_if(.., |(name, _)| name == object).last()?;
        self.facts.retain(|_, fact| !names(fact, object));
        self.goals.retain(|goal| !names(goal, object));
        Some(())
    }

    fn add_fact(&mut self, fact: &Expression) {
        match fact.form() {
            Some(("and", facts)) => facts.iter().for_each(|own| self.add_fact(own)),
            Some(("not", [atom])) => self.remove_fact(atom),
            Some(("=", [function, _])) => _ = self.facts.insert(function_key(function), text_of(fact)),
            _ => _ = self.facts.insert(text_of(fact), text_of(fact)),
        }
    }

    fn remove_fact(&mut self, fact: &Expression) {
        let key = if let Some(("=", [function, _])) = fact.form() { function_key(function) } else { text_of(fact) };
        if self.facts.shift_remove(&key).or_else(|| self.facts.shift_remove(&function_key(fact))).is_none() {
            self.doubtful.push(format!("(not {})", text_of(fact)));
        }
    }
}

/// A function may have the name of a predicate, and one without arguments needs no parentheses.
fn function_key(function: &Expression) -> String {
    format!("={}", text_of(function).trim_matches(['(', ')']))
}

/// An `and` within the outer one is one goal.
fn members<'n, 'a>(goal: &'n Expression<'a>) -> &'n [Expression<'a>] {
    match (goal.form(), goal.list()) {
        (Some(("and", parts)), _) => parts,
        (_, Some([])) => &[],
        _ => std::slice::from_ref(goal),
    }
}
