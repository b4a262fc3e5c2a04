//! The labels that apply in a state, and where they lead.

use crate::run::Result;
use crate::task::{FactorId, Guard, Label, Lists, Overflow, Part, Relation, State, Task};
use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::OnceLock;

const TESTS_PER_GUARD: usize = 8;
const TESTS_PER_UPDATE: usize = 6;

/// A tree of the labels' conditions in pre-order, so that one failed test skips all labels that begin with it.
#[derive(Clone, Copy)]
struct Branch {
    instruction: Instruction,
    /// Where to go on once a test has failed, or a label is applied.
    skip_to: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Instruction {
    Is(FactorId, State),
    /// The factor's states are the bits of `allowed` from this offset on.
    IsAmong(FactorId, u32),
    Apply(Label),
}

/// Labels that have the same effects. In a state only the cheapest that applies is taken.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Class {
    /// The tests that they share.
    common: Vec<Instruction>,
    /// For each label its other tests, and then the label. The cheapest comes first.
    members: Vec<Vec<Instruction>>,
}

pub(crate) struct Successors<'a> {
    task: &'a Task,
    nodes: Vec<Branch>,
    /// For each fact, the ranges of nodes that need it; and last the ranges that need no one fact.
    roots: Lists<(u32, u32)>,
    allowed: FixedBitSet,
    /// For each label.
    moves: Vec<Moves<'a>>,
    /// The first that has kept a successor from being visited.
    overflow: OnceLock<Overflow>,
}

struct Moves<'a> {
    unguarded: Vec<(FactorId, &'a Relation)>,
    guards: &'a [Guard],
}

/// The factors that a transition of the product changes, with their new states. The words of numbers come last.
pub(crate) type Changes = [(FactorId, State)];

/// Makes the tests of labels.
struct Tests<'a> {
    task: &'a Task,
    offsets: FxHashMap<(FactorId, &'a [State]), u32>,
    allowed: FixedBitSet,
}

impl Tests<'_> {
    /// The test that is likeliest to fail comes first.
    fn of(&mut self, label: Label) -> Vec<Instruction> {
        let task = self.task;
        let conditions = task.relations(label).filter(|(id, each)| each.sources().len() < task.factor(*id).size);
        let mut tests = Vec::from_iter(conditions.map(|(id, relation)| {
            let (factor, sources) = (task.factor(id), relation.sources());
            let offset = || {
                let offset = self.allowed.len();
                self.allowed.grow(offset + factor.size);
                self.allowed.extend(sources.iter().map(|state| offset + state.index()));
                offset as u32
            };
            let test = match sources {
                [only] => Instruction::Is(id, *only),
                _ => Instruction::IsAmong(id, *self.offsets.entry((id, sources)).or_insert_with(offset)),
            };
            (sources.binary_search(&factor.init).is_ok(), 1000 * sources.len() / factor.size, test)
        }));
        tests.sort_unstable();
        tests.into_iter().map(|(.., test)| test).collect()
    }

    fn class_of(&mut self, mut labels: Vec<Label>) -> Class {
        if let [only] = labels[..] {
            return Class { common: self.of(only), members: vec![vec![Instruction::Apply(only)]] };
        }
        labels.sort_by_key(|&label| self.task.label_cost(label));
        let mut seen = FxHashSet::default();
        let mut members = Vec::from_iter(labels.into_iter().map(|label| (self.of(label), label)));
        members.retain(|(tests, _)| seen.insert(tests.clone()));
        let mut common = members[0].0.clone();
        common.retain(|test| members.iter().all(|(tests, _)| tests.contains(test)));
        let own_instructions = |(tests, label): (Vec<Instruction>, Label)| {
            tests.into_iter().filter(|test| !common.contains(test)).chain([Instruction::Apply(label)]).collect()
        };
        Class { members: members.into_iter().map(own_instructions).collect(), common }
    }
}

fn labels_by_effects(task: &Task) -> impl Iterator<Item = Vec<Label>> {
    let mut classes: FxHashMap<(Vec<Part>, &[Guard], &[u32]), _> = FxHashMap::default();
    for label in task.labels() {
        let moving = task.parts(label).iter().copied().filter(|&part| task.relation(part).moves());
        let updates = task.numbers().map_or(&[][..], |numbers| numbers.update_numbers(label));
        classes.entry((moving.collect(), task.logic().guards_of(label), updates)).or_insert_with(Vec::new).push(label);
    }
    classes.into_values()
}

/// The nodes, and where each root starts, with the test that all below it share.
fn tree_of(mut classes: Vec<Class>) -> (Vec<Branch>, Vec<(u32, Option<Instruction>)>) {
    classes.sort_unstable();
    let (mut nodes, mut roots, mut open, mut previous) = (Vec::<Branch>::new(), Vec::new(), Vec::new(), Vec::new());
    for Class { common, members } in classes {
        open.truncate(common.iter().zip(&previous).take_while(|(a, b)| a == b).count());
        roots.extend(open.is_empty().then_some((nodes.len() as u32, common.first().copied())));
        for &instruction in &common[open.len()..] {
            open.push(nodes.len());
            nodes.push(Branch { instruction, skip_to: 0 });
        }
        let end = (nodes.len() + members.iter().map(Vec::len).sum::<usize>()) as u32;
        open.iter().for_each(|&position| nodes[position].skip_to = end);
        for instructions in members {
            let next_member = (nodes.len() + instructions.len()) as u32;
            let node = |instruction| Branch {
                instruction,
                skip_to: if matches!(instruction, Instruction::Apply(_)) { end } else { next_member },
            };
            nodes.extend(instructions.into_iter().map(node));
        }
        previous = common;
    }
    (nodes, roots)
}

impl<'a> Successors<'a> {
    /// In a timed task, labels with the same effects still differ in their times.
    pub fn new(task: &'a Task) -> Self {
        if task.timing().is_some() {
            Self::with_all_labels(task)
        } else {
            Self::of_classes(task, labels_by_effects(task))
        }
    }

    /// It also visits the labels for which a cheaper one has the same effects.
    pub fn with_all_labels(task: &'a Task) -> Self {
        Self::of_classes(task, task.labels().map(|label| vec![label]))
    }

    fn of_classes(task: &'a Task, classes: impl Iterator<Item = Vec<Label>>) -> Self {
        let mut tests = Tests { task, offsets: FxHashMap::default(), allowed: FixedBitSet::new() };
        let (nodes, roots) = tree_of(classes.map(|labels| tests.class_of(labels)).collect());
        let ends = roots.iter().skip(1).map(|&(start, _)| start).chain([nodes.len() as u32]);
        let by_fact = roots.iter().zip(ends).map(|(&(start, test), end)| match test {
            Some(Instruction::Is(factor, state)) => (task.fact(factor, state).index(), (start + 1, end)),
            _ => (task.fact_count(), (start, end)),
        });
        let moves_of = |label| {
            let guards = task.logic().guards_of(label);
            let guarded: FxHashSet<FactorId> = guards.iter().map(|guard| guard.factor).collect();
            let unguarded = task.relations(label).filter(|(id, each)| each.moves() && !guarded.contains(id));
            Moves { unguarded: unguarded.collect(), guards }
        };
        let moves = task.labels().map(moves_of).collect();
        let roots = Lists::new(task.fact_count() + 1, by_fact);
        Self { task, roots, nodes, allowed: tests.allowed, moves, overflow: OnceLock::new() }
    }

    /// Fails if a successor was left out, because no state could hold one of its numbers. Having seen all others then proves nothing.
    pub fn check_complete(&self) -> Result<()> {
        self.task.numbers().zip(self.overflow.get()).map_or(Ok(()), |(numbers, &overflow)| Err(numbers.error(overflow)))
    }

    /// Whether the table of conditions is sure to stay small enough.
    pub fn fit(task: &Task) -> bool {
        const MAX_BITS: usize = 1 << 29;
        let bits = task.factors().iter().map(|factor| {
            factor.size * factor.groups.iter().filter(|group| group.relation.sources().len() != 1).count()
        });
        bits.sum::<usize>() <= MAX_BITS
    }

    #[inline]
    fn passes(&self, test: Instruction, state: State) -> bool {
        match test {
            Instruction::Is(_, needed) => state == needed,
            Instruction::IsAmong(_, offset) => self.allowed.contains(offset as usize + state.index()),
            Instruction::Apply(_) => false,
        }
    }

    /// Visits the successors until `visit` returns false. Returns the number of tests.
    pub fn visit(&self, state: &[State], visit: &mut impl FnMut(Label, &Changes) -> bool) -> usize {
        let Some(numbers) = self.task.numbers() else { return self.visit_factors(state, visit) };
        let (mut all, mut count) = (Vec::new(), 0);
        let tests = self.visit_factors(state, &mut |label, changes| {
            changes.clone_into(&mut all);
            count += numbers.update_numbers(label).len();
            match numbers.words_after(label, state, &mut all) {
                Ok(()) => visit(label, &all),
                Err(overflow) => {
                    self.overflow.get_or_init(|| overflow);
                    true
                }
            }
        });
        tests + TESTS_PER_UPDATE * count
    }

    fn visit_factors(&self, state: &[State], visit: &mut impl FnMut(Label, &Changes) -> bool) -> usize {
        let (task, mut tests, mut changes, mut with_cases) = (self.task, state.len(), Vec::new(), Vec::new());
        let lists = task.facts_of(state).map(|fact| fact.index()).chain([task.fact_count()]);
        for &(mut position, end) in lists.flat_map(|list| &self.roots[list]) {
            while position < end {
                let Branch { instruction, skip_to } = self.nodes[position as usize];
                tests += 1;
                let passes = match instruction {
                    Instruction::Is(factor, _) | Instruction::IsAmong(factor, _) => {
                        self.passes(instruction, state[factor.index()])
                    }
                    Instruction::Apply(label) => {
                        let Moves { unguarded, guards } = &self.moves[label.index()];
                        tests += TESTS_PER_GUARD * guards.len();
                        if !guards.is_empty() {
                            with_cases.clone_from(unguarded);
                            with_cases.extend(guards.iter().map(|guard| (guard.factor, guard.relation_at(state))));
                        }
                        let moves = if guards.is_empty() { unguarded } else { &with_cases };
                        if !branch(moves, state, &mut changes, &mut |changes| visit(label, changes)) {
                            return tests;
                        }
                        false
                    }
                };
                position = if passes { position + 1 } else { skip_to };
            }
        }
        tests
    }
}

/// Each choice of one transition in each factor.
fn branch(
    moves: &[(FactorId, &Relation)],
    state: &[State],
    changes: &mut Vec<(FactorId, State)>,
    visit: &mut impl FnMut(&Changes) -> bool,
) -> bool {
    let before = changes.len();
    let mut goes_on = None;
    for (index, &(factor, relation)) in moves.iter().enumerate() {
        let own = changes.len();
        match relation.from(state[factor.index()]) {
            [only] => changes.extend((!only.is_loop()).then_some((factor, only.target))),
            several => {
                goes_on = Some(several.iter().all(|t| {
                    changes.truncate(own);
                    changes.extend((!t.is_loop()).then_some((factor, t.target)));
                    branch(&moves[index + 1..], state, changes, visit)
                }));
                break;
            }
        }
    }
    let goes_on = goes_on.unwrap_or_else(|| visit(changes));
    changes.truncate(before);
    goes_on
}
