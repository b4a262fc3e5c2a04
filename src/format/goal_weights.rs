//! The file of the option `goal_weights`: on each line a weight or the word `hard`, and then a goal.

use super::text::excerpt;
use crate::run::{Error, Result};
use crate::task::{GoalId, MAX_COST, Task};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Weight {
    Soft(u32),
    /// Every partial plan must reach it.
    Hard,
}

pub(crate) type GoalWeights = BTreeMap<GoalId, Weight>;

/// The file, before there is a task.
#[derive(Default)]
pub(crate) struct WeightsFile {
    lines: Vec<Line>,
    /// The [`words`] of each line's goal.
    named: FxHashSet<Vec<String>>,
}

struct Line {
    place: String,
    weight: Weight,
    goal: String,
}

/// `(at a b)` and `at(a, b)` are the same goal.
fn words(name: &str) -> Vec<String> {
    let is_separator = |letter: char| letter.is_whitespace() || "(),".contains(letter);
    name.split(is_separator).filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

/// Two formulas may have the same words, and differ in where their lists end.
fn nesting(name: &str) -> String {
    name.matches(['(', ')']).collect()
}

impl WeightsFile {
    pub fn read(text: &str, file: &str) -> Result<Self> {
        let mut lines = Vec::new();
        for (line, number) in text.lines().map(str::trim).zip(1..) {
            if line.is_empty() || line.starts_with([';', '#']) {
                continue;
            }
            let place = format!("{file}:{number}");
            let (word, rest) =
                line.split_at(line.find(|letter: char| letter.is_whitespace() || letter == '(').unwrap_or(line.len()));
            let weight = match word.parse() {
                _ if word.eq_ignore_ascii_case("hard") => Weight::Hard,
                Ok(weight @ 1..=MAX_COST) => Weight::Soft(weight),
                _ => {
                    let fault = format!("expected hard or a weight from 1 to {MAX_COST}, found {}", excerpt(word));
                    return Err(Error::invalid(fault).at(place));
                }
            };
            lines.push(Line { place, weight, goal: rest.split(';').next().unwrap_or(rest).trim().to_owned() });
        }
        Ok(Self { named: lines.iter().map(|line| words(&line.goal)).collect(), lines })
    }

    pub fn names(&self, goal: &str) -> bool {
        !self.named.is_empty() && self.named.contains(&words(goal))
    }

    pub fn for_task(&self, task: &Task) -> Result<GoalWeights> {
        let mut weights = GoalWeights::new();
        if self.lines.is_empty() {
            return Ok(weights);
        }
        let (goals, mut by_words) = (task.goals(), FxHashMap::<Vec<String>, Vec<GoalId>>::default());
        GoalId::all(goals.len()).for_each(|id| by_words.entry(words(&goals[id.index()].name)).or_default().push(id));
        for Line { place, weight, goal } in &self.lines {
            let fault = |message: String| Error::invalid(message).at(place);
            let alike = by_words.get(&words(goal));
            let alike =
                alike.ok_or_else(|| fault(format!("expected one of the task's goals, found {}", excerpt(goal))))?;
            let exact =
                Vec::from_iter(alike.iter().copied().filter(|id| nesting(&goals[id.index()].name) == nesting(goal)));
            let named = if exact.is_empty() { alike } else { &exact };
            if named.iter().any(|&id| weights.insert(id, *weight).is_some()) {
                return Err(fault(format!("the goal {} has a weight already", excerpt(goal))));
            }
        }
        Ok(weights)
    }
}
