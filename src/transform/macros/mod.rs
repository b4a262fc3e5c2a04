//! Further labels for a permutation puzzle, each of which stands for a sequence that moves only a few pieces.
//!
//! They depend on what the labels do, and not on the goal. Which of them make a plan is left to the solver.

mod commutators;
mod moves;

use crate::run::{Monitor, Result};
use crate::task::{Factor, Group, Label, MAX_COST, Task};
use moves::{Move, Puzzle};

pub(crate) struct Macros {
    /// The puzzle's own labels come first, with their numbers.
    pub task: Task,
    puzzle: Puzzle,
    /// For each label, the puzzle's labels that it stands for.
    words: Vec<Vec<Label>>,
}

impl Macros {
    /// Nothing unless each label permutes the states of each factor, and some sequence moves fewer pieces than they do.
    pub fn find(task: &Task, monitor: &Monitor) -> Result<Option<Self>> {
        let Some(puzzle) = Puzzle::of(task) else { return Ok(None) };
        let found = commutators::small_moves(&puzzle, monitor)?;
        if found.is_empty() {
            return Ok(None);
        }
        let moves: Vec<&Move> = puzzle.turns.iter().chain(&found).collect();
        let factors: Vec<Factor> = task
            .numbered_factors()
            .map(|(id, factor)| {
                let labelled = Label::all(moves.len()).zip(puzzle.relations(id, &moves));
                factor.with_groups(labelled.map(|(label, relation)| Group { labels: vec![label], relation }))
            })
            .collect();
        let words: Vec<Vec<Label>> = moves.iter().map(|one| one.word.clone()).collect();
        let namesakes: Vec<Label> = words.iter().map(|word| word[0]).collect();
        let costs = words.iter().map(|word| task.cost_of(word).0.min(MAX_COST.into()) as u32).collect();
        Ok(Some(Self { task: task.remade(&namesakes, costs, factors), puzzle, words }))
    }

    pub fn own_label_count(&self) -> usize {
        self.puzzle.turns.len()
    }

    /// In the puzzle's own labels.
    pub fn length(&self, label: Label) -> usize {
        self.words[label.index()].len()
    }

    /// The same plan in the puzzle's own labels.
    pub fn expand(&self, plan: &[Label]) -> Vec<Label> {
        self.puzzle.shortened(plan.iter().flat_map(|label| &self.words[label.index()]).copied())
    }
}
