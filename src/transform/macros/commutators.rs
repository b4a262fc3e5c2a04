//! The search for sequences that move few pieces.
//!
//! The commutator `a b a⁻¹ b⁻¹` moves only pieces near those that both `a` and `b` move, so commutators of commutators
//! soon come down to three pieces. The conjugate `t a t⁻¹` then does to other pieces what `a` does.

use super::moves::{Move, Permutation, Puzzle};
use crate::run::{Monitor, Result};
use crate::task::sorted_set;
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

const ROUNDS: usize = 4;
/// The moves that each round keeps for each kind of piece.
const BEAM: usize = 60;
/// Cycles of three give every even permutation. Moves of fewer pieces mostly turn them in place, and are no better.
const IDEAL_PIECES: usize = 3;
/// A bound on macros × pieces, and so on the size of a step's formula.
const MAX_PARTS: usize = 80_000;
/// With more kinds of pieces, a round takes too long.
const MAX_KINDS: usize = 6;

/// The smallest moves that are found for each kind of piece, and their conjugates, the shortest first.
pub(super) fn small_moves(puzzle: &Puzzle, monitor: &Monitor) -> Result<Vec<Move>> {
    let kinds = sorted_set(puzzle.pieces.iter().map(|piece| piece.kind));
    if kinds.len() > MAX_KINDS {
        return Ok(Vec::new());
    }
    let mut beams = vec![Vec::new(); kinds.len()];
    for _ in 0..ROUNDS {
        let known: Vec<Move> = puzzle.turns.iter().chain(beams.iter().flatten()).cloned().collect();
        let candidates = offspring(puzzle, &known, monitor)?;
        beams = kinds.iter().map(|&kind| best_for(puzzle, kind, &candidates)).collect();
    }
    let of_a_turn = puzzle.turns.iter().map(|turn| puzzle.moved_count(&turn.permutation)).max().unwrap_or(0);
    let seeds = beams.iter().flat_map(|beam| {
        beam.iter().filter(|one| size(puzzle, one) == size(puzzle, &beam[0]) && size(puzzle, one) < of_a_turn)
    });
    conjugates(puzzle, seeds.cloned(), monitor)
}

fn size(puzzle: &Puzzle, one: &Move) -> usize {
    puzzle.moved_count(&one.permutation).max(IDEAL_PIECES)
}

/// The `known` moves, their commutators, and the powers of their products with a turn. The best come first.
fn offspring(puzzle: &Puzzle, known: &[Move], monitor: &Monitor) -> Result<Vec<Move>> {
    let inverses: Vec<Move> = known.iter().map(|one| puzzle.inverse(one)).collect();
    let mut found = known.to_vec();
    for (index, (a, a_back)) in known.iter().zip(&inverses).enumerate() {
        monitor.check()?;
        found.extend(known.iter().zip(&inverses).take(index).map(|(b, b_back)| puzzle.chain(a, &[b, a_back, b_back])));
        for product in puzzle.turns.iter().map(|turn| puzzle.chain(a, &[turn])) {
            found.extend([puzzle.chain(&product, &[&product]), puzzle.chain(&product, &[&product, &product])]);
        }
    }
    found.sort_by_cached_key(|one| (size(puzzle, one), one.word.len()));
    Ok(found)
}

fn best_for(puzzle: &Puzzle, kind: u16, candidates: &[Move]) -> Vec<Move> {
    let mut seen = FxHashSet::default();
    let is_of_use = |one: &&Move| {
        puzzle.pieces.iter().any(|piece| piece.kind == kind && piece.is_moved_by(&one.permutation))
            && seen.insert(one.permutation.clone())
    };
    candidates.iter().filter(is_of_use).take(BEAM).cloned().collect()
}

fn conjugates(puzzle: &Puzzle, seeds: impl Iterator<Item = Move>, monitor: &Monitor) -> Result<Vec<Move>> {
    let inverses: Vec<Move> = puzzle.turns.iter().map(|turn| puzzle.inverse(turn)).collect();
    let mut seen: FxHashSet<Permutation> = puzzle.turns.iter().map(|turn| turn.permutation.clone()).collect();
    let queued = |one: Move| ((one.word.len(), one.permutation.clone()), one);
    let mut queue: BTreeMap<_, _> = seeds.map(queued).collect();
    let mut found = Vec::new();
    while let Some((_, one)) = queue.pop_first().filter(|_| found.len() * puzzle.pieces.len() < MAX_PARTS) {
        monitor.check()?;
        if seen.insert(one.permutation.clone()) {
            let next = puzzle.turns.iter().zip(&inverses).map(|(turn, back)| puzzle.chain(turn, &[&one, back]));
            queue.extend(
                next.chain([puzzle.inverse(&one)]).filter(|next| !seen.contains(&next.permutation)).map(queued),
            );
            found.push(one);
        }
    }
    Ok(found)
}
