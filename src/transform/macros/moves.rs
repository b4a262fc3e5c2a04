//! Sequences of a puzzle's labels, as permutations.

use crate::task::{FactorId, Label, Relation, State, Task, Transition, sorted_set};
use rustc_hash::FxHashMap;

/// All pairs of labels are composed, and every move is stored whole.
const MAX_LABELS: usize = 100;
const MAX_PLACES: usize = 500;

/// For each place, where a piece goes from there.
pub(super) type Permutation = Vec<u16>;

#[derive(Clone)]
pub(super) struct Move {
    pub permutation: Permutation,
    pub word: Vec<Label>,
}

/// A factor. Factors that differ only in the numbers of their states are of one kind, and share their places.
pub(super) struct Piece {
    /// The first place of its kind.
    pub kind: u16,
    /// By state.
    places: Vec<u16>,
    start: u16,
}

impl Piece {
    pub fn is_moved_by(&self, permutation: &Permutation) -> bool {
        permutation[usize::from(self.start)] != self.start
    }
}

pub(super) struct Puzzle {
    pub pieces: Vec<Piece>,
    /// By label.
    pub turns: Vec<Move>,
    /// For each label, those that undo it.
    undoings: Vec<Vec<Label>>,
    /// The pairs of labels that do as much as one label, or as none.
    shortcuts: FxHashMap<(Label, Label), Option<Label>>,
}

/// `first`, and then `second`.
pub(super) fn compose(first: &Permutation, second: &Permutation) -> Permutation {
    first.iter().map(|&place| second[usize::from(place)]).collect()
}

pub(super) fn invert(permutation: &Permutation) -> Permutation {
    let mut inverse = vec![0; permutation.len()];
    permutation.iter().zip(0..).for_each(|(&target, source)| inverse[usize::from(target)] = source);
    inverse
}

impl Puzzle {
    pub fn of(task: &Task) -> Option<Self> {
        if !task.logic().is_empty() || task.label_count() > MAX_LABELS {
            return None;
        }
        let (pieces, permutations) = pieces_and_permutations(task)?;
        let turns: Vec<Move> = task
            .labels()
            .zip(permutations)
            .map(|(label, permutation)| Move { permutation, word: vec![label] })
            .collect();
        let mut known: FxHashMap<Permutation, Option<Label>> =
            turns.iter().map(|turn| (turn.permutation.clone(), Some(turn.word[0]))).collect();
        known.insert((0..turns.first()?.permutation.len() as u16).collect(), None);
        let undoings = turns.iter().map(|turn| undoing(turn, &known)).collect::<Option<_>>()?;
        let pairs = turns.iter().flat_map(|first| turns.iter().map(move |second| (first, second)));
        let shortcuts = pairs.filter_map(|(first, second)| {
            Some(((first.word[0], second.word[0]), *known.get(&compose(&first.permutation, &second.permutation))?))
        });
        Some(Self { shortcuts: shortcuts.collect(), pieces, turns, undoings })
    }

    pub fn moved_count(&self, permutation: &Permutation) -> usize {
        self.pieces.iter().filter(|piece| piece.is_moved_by(permutation)).count()
    }

    pub fn inverse(&self, one: &Move) -> Move {
        let word = one.word.iter().rev().flat_map(|label| &self.undoings[label.index()]);
        Move { permutation: invert(&one.permutation), word: self.shortened(word.copied()) }
    }

    /// One after another.
    pub fn chain(&self, first: &Move, others: &[&Move]) -> Move {
        let permutation = others.iter().fold(first.permutation.clone(), |all, next| compose(&all, &next.permutation));
        let word = first.word.iter().chain(others.iter().flat_map(|next| &next.word));
        Move { permutation, word: self.shortened(word.copied()) }
    }

    /// Joins neighbours for as long as it can.
    pub fn shortened(&self, word: impl Iterator<Item = Label>) -> Vec<Label> {
        let mut short = Vec::new();
        for label in word {
            short.push(label);
            while let [.., first, second] = short[..]
                && let Some(&both) = self.shortcuts.get(&(first, second))
            {
                short.truncate(short.len() - 2);
                short.extend(both);
            }
        }
        short
    }

    /// For each of the `moves`, its transitions in a factor.
    pub fn relations(&self, factor: FactorId, moves: &[&Move]) -> Vec<Relation> {
        let places = &self.pieces[factor.index()].places;
        let states: FxHashMap<u16, State> = places.iter().copied().zip(State::all(places.len())).collect();
        let relation = |one: &&Move| {
            let transition =
                |place: &u16| Transition::new(states[place], states[&one.permutation[usize::from(*place)]]);
            places.iter().map(transition).collect()
        };
        moves.iter().map(relation).collect()
    }
}

/// The permutations are by label.
fn pieces_and_permutations(task: &Task) -> Option<(Vec<Piece>, Vec<Permutation>)> {
    let (mut pieces, mut permutations) = (Vec::<Piece>::new(), vec![Permutation::new(); task.label_count()]);
    for (id, factor) in task.numbered_factors() {
        let own: Vec<Permutation> =
            task.labels().map(|label| permutation_in(task, label, id)).collect::<Option<_>>()?;
        let place_count = permutations.first()?.len() as u16;
        let known = (0..place_count).find_map(|start| matching_places(&own, factor.init, &permutations, start));
        let places = known.unwrap_or_else(|| {
            for (all, own) in permutations.iter_mut().zip(&own) {
                all.extend(own.iter().map(|target| place_count + target));
            }
            (place_count..).take(factor.size).collect()
        });
        if permutations[0].len() > MAX_PLACES {
            return None;
        }
        pieces.push(Piece { kind: *places.iter().min()?, start: places[factor.init.index()], places });
    }
    Some((pieces, permutations))
}

/// Of the factor's states.
fn permutation_in(task: &Task, label: Label, factor: FactorId) -> Option<Permutation> {
    let size = Some(task.factor(factor).size).filter(|&size| size <= MAX_PLACES)?;
    let Some(relation) = task.relation_in(label, factor) else { return Some((0..size as u16).collect()) };
    let permutes = [relation.len(), relation.sources().len(), relation.targets().len()] == [size; 3];
    permutes.then(|| relation.iter().map(|t| t.target.0 as u16).collect())
}

/// A place for each of a factor's states, such that `init` is at `start` and its `own` permutations are the `known` ones.
fn matching_places(own: &[Permutation], init: State, known: &[Permutation], start: u16) -> Option<Vec<u16>> {
    let mut places = vec![None; own[0].len()];
    let mut pairs = vec![(init.index(), start)];
    while let Some((state, place)) = pairs.pop() {
        match places[state].replace(place) {
            Some(earlier) if earlier != place => return None,
            Some(_) => {}
            None => {
                pairs.extend(own.iter().zip(known).map(|(own, known)| (own[state].into(), known[usize::from(place)])))
            }
        }
    }
    let places: Vec<u16> = places.into_iter().collect::<Option<_>>()?;
    (sorted_set(&places).len() == places.len()).then_some(places)
}

/// Another label if one undoes the `turn`, or else the turn's own, as often as that takes.
fn undoing(turn: &Move, known: &FxHashMap<Permutation, Option<Label>>) -> Option<Vec<Label>> {
    const MAX_REPEATS: usize = 60;
    let mut rest = invert(&turn.permutation);
    let step_back = rest.clone();
    for repeats in 0..MAX_REPEATS {
        if let Some(&last) = known.get(&rest) {
            return Some(std::iter::repeat_n(turn.word[0], repeats).chain(last).collect());
        }
        rest = compose(&rest, &step_back);
    }
    None
}
