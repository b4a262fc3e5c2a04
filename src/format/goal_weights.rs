//! The file of the option `goal_weights`: on each line a weight or the word `hard`, and then a goal.

use super::text::excerpt;
use crate::run::{Error, Number, Result, read_number, whole};
use crate::task::{GoalId, MAX_COST, Task, least_common_multiple};
use dashu_int::UBig;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// In whole units.
pub(crate) struct GoalWeights {
    /// A hard goal has 0. Every partial plan must reach it.
    pub named: BTreeMap<GoalId, u32>,
    /// What a weight of 1 comes to, which every other goal has.
    pub units_of_one: u32,
}

/// The file, before there is a task.
#[derive(Clone, Default)]
pub(crate) struct WeightsFile {
    lines: Vec<Line>,
    /// The [`words`] of each line's goal.
    named: FxHashSet<Vec<String>>,
}

#[derive(Clone)]
struct Line {
    place: String,
    /// It is 0 for a hard goal.
    weight: Number,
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
            let weight = match read_number(word) {
                _ if word.eq_ignore_ascii_case("hard") => Number::ZERO,
                Some(weight) if weight > Number::ZERO && weight <= Number::from(MAX_COST) => weight,
                _ => {
                    let fault =
                        format!("expected hard or a weight above 0 and up to {MAX_COST}, found {}", excerpt(word));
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
        let Some(first) = self.lines.first() else {
            return Ok(GoalWeights { named: BTreeMap::new(), units_of_one: 1 });
        };
        let scale =
            self.lines.iter().fold(UBig::ONE, |scale, line| least_common_multiple(&scale, line.weight.denominator()));
        let (mut weights, scale) = (BTreeMap::new(), Number::from(scale));
        let in_units = |weight: &Number, place: &str| {
            let fault =
                || Error::invalid(format!("as whole numbers, the weights would go beyond {MAX_COST}")).at(place);
            whole(&(weight * &scale)).filter(|&units| units <= MAX_COST).ok_or_else(fault)
        };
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
            let weight = in_units(weight, place)?;
            if named.iter().any(|&id| weights.insert(id, weight).is_some()) {
                return Err(fault(format!("the goal {} has a weight already", excerpt(goal))));
            }
        }
        Ok(GoalWeights { named: weights, units_of_one: in_units(&Number::ONE, &first.place)? })
    }
}
