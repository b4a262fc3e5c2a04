//! The file of the option `goal_weights`: on each line a weight or the word `hard`, and then a goal.

use super::text::excerpt;
use crate::error::{Error, Result};
use crate::task::{FactorId, MAX_COST, Task};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Weight {
    Soft(u32),
    /// Every partial plan must reach it.
    Hard,
}

pub(crate) type GoalWeights = BTreeMap<FactorId, Weight>;

/// `(at a b)` and `at(a, b)` are the same goal.
fn words(name: &str) -> Vec<String> {
    let is_separator = |letter: char| letter.is_whitespace() || "(),".contains(letter);
    name.split(is_separator).filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

pub(crate) fn read(text: &str, file: &str, task: &Task) -> Result<GoalWeights> {
    let mut goals: FxHashMap<Vec<String>, Vec<FactorId>> = FxHashMap::default();
    task.factors_with_goal()
        .into_iter()
        .for_each(|goal| goals.entry(words(&task.describe_goal(goal))).or_default().push(goal));
    let mut weights = GoalWeights::new();
    for (line, number) in
        text.lines().map(str::trim).zip(1..).filter(|(line, _)| !line.is_empty() && !line.starts_with([';', '#']))
    {
        let fault = |message: String| Error::invalid(message).at(format_args!("{file}:{number}"));
        let (word, name) =
            line.split_at(line.find(|letter: char| letter.is_whitespace() || letter == '(').unwrap_or(line.len()));
        let weight = match word.parse() {
            _ if word.eq_ignore_ascii_case("hard") => Weight::Hard,
            Ok(weight @ 1..=MAX_COST) => Weight::Soft(weight),
            _ => return Err(fault(format!("expected hard or a weight from 1 to {MAX_COST}, found {}", excerpt(word)))),
        };
        let name = name.split(';').next().unwrap_or(name).trim();
        let named = goals
            .get(&words(name))
            .ok_or_else(|| fault(format!("expected one of the task's goals, found {}", excerpt(name))))?;
        if named.iter().any(|&goal| weights.insert(goal, weight).is_some()) {
            return Err(fault(format!("the goal {} has a weight already", excerpt(name))));
        }
    }
    Ok(weights)
}
