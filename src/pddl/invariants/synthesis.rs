//! The search over candidates.

use super::balance::{Check, Threat};
use super::candidate::Candidate;
use crate::pddl::ground::{Atom, Ground, Operator};
use crate::pddl::lifted::{Lifted, Object, Role};
use crate::run::{Monitor, Result};
use crate::task::sorted_set;
use rustc_hash::{FxHashMap, FxHashSet};

/// The work that the search may take, in literals that it looks at: this much, and this much for each of the task's.
const BUDGET: usize = 20_000_000;
const BUDGET_PER_LITERAL: usize = 200;
/// One first guess and its refinements cannot take more than this part of the work.
const GUESSES_IN_BUDGET: usize = 4;
/// Most candidates fail, so this many operators of each schema are tried before all of any.
const SAMPLE: usize = 16;

/// Each group has two or more atoms, ascending, of which exactly one holds at the start.
pub(in crate::pddl) fn mutex_groups(task: &Lifted, ground: &Ground, monitor: &Monitor) -> Result<Vec<Vec<Atom>>> {
    let size: usize =
        ground.operators.iter().map(|operator| operator.precondition.len() + operator.effects.len()).sum();
    let mut search = Search::new(task, ground);
    let fluent = task.predicates.iter().enumerate().filter(|(_, predicate)| predicate.role == Role::Fluent);
    let first = fluent.clone().flat_map(|(id, predicate)| Candidate::first_guesses(id, predicate.arity));
    let mut guesses =
        Vec::from_iter(first.chain(fluent.flat_map(|(id, each)| Candidate::guesses_for_coordinates(id, each.arity))));
    let mut seen: FxHashSet<Candidate> = guesses.iter().cloned().collect();
    let (mut groups, mut is_grouped) = (Vec::new(), vec![false; task.predicates.len()]);
    let budget = BUDGET + BUDGET_PER_LITERAL * size;
    // A predicate that is in a group mostly leads to that group again, so its guesses wait for a second round.
    for is_last_round in [false, true] {
        for guess in std::mem::take(&mut guesses) {
            let free = task.predicates[guess.0[0].predicate].arity - guess.0[0].positions.len();
            if is_grouped[guess.0[0].predicate] && !is_last_round {
                guesses.extend((free <= 1).then_some(guess));
                continue;
            }
            let limit = budget.min(search.work + budget / GUESSES_IN_BUDGET);
            let mut pending = vec![guess];
            while let Some(candidate) = pending.pop().filter(|_| search.work < limit) {
                if let Some(refined) = search.refinements(&candidate, free.max(1), monitor)? {
                    pending.extend(refined.into_iter().filter(|refined| seen.insert(refined.clone())));
                } else if let found @ [_, ..] = &search.groups(&candidate)[..] {
                    candidate.0.iter().for_each(|part| is_grouped[part.predicate] = true);
                    groups.extend_from_slice(found);
                }
            }
        }
    }
    Ok(sorted_set(groups))
}

struct Search<'a> {
    ground: &'a Ground<'a>,
    /// The operators of each schema.
    runs: Vec<&'a [Operator]>,
    /// For each predicate, the runs that add it, and its atoms that hold at the start.
    adders: Vec<Vec<usize>>,
    initial: Vec<Vec<Atom>>,
    work: usize,
}

impl<'a> Search<'a> {
    fn new(task: &Lifted, ground: &'a Ground) -> Self {
        let runs: Vec<_> = ground.operators.chunk_by(|a, b| a.schema == b.schema).collect();
        let [mut adders, mut initial] = [(); 2].map(|()| vec![Vec::new(); task.predicates.len()]);
        for (number, run) in runs.iter().enumerate() {
            let literals = ground.action(&run[0]).effects.iter().flat_map(|effect| &effect.literals);
            literals.filter(|literal| literal.is_positive).for_each(|literal| adders[literal.predicate].push(number));
        }
        for atom in (0..ground.is_initial.len()).filter(|&atom| ground.is_initial[atom]) {
            initial[ground.atoms.predicate(atom).expect("it has a name")].push(atom);
        }
        Self { ground, runs, adders, initial, work: 0 }
    }

    fn group_of(&self, candidate: &Candidate, atom: Atom) -> Vec<Object> {
        candidate.group_of(&self.ground.atoms, atom).expect("it is of a part").collect()
    }

    /// For each group, how many of its atoms hold at the start.
    fn initial_counts(&mut self, candidate: &Candidate) -> FxHashMap<Vec<Object>, usize> {
        let mut counts = FxHashMap::default();
        for &atom in candidate.0.iter().flat_map(|part| &self.initial[part.predicate]) {
            *counts.entry(self.group_of(candidate, atom)).or_default() += 1;
            self.work += 8;
        }
        counts
    }

    /// Nothing if the candidate holds for each group that starts with at most one atom. Else the candidates that may
    /// mend the first threat.
    fn refinements(&mut self, candidate: &Candidate, free: usize, monitor: &Monitor) -> Result<Option<Vec<Candidate>>> {
        let counts = self.initial_counts(candidate);
        let runs = sorted_set(candidate.0.iter().flat_map(|part| self.adders[part.predicate].iter().copied()));
        let runs: Vec<&[Operator]> = runs.into_iter().map(|run| self.runs[run]).collect();
        self.work += 32 * candidate.0.len() + runs.len();
        let samples = runs.iter().flat_map(|run| run.iter().step_by(run.len().div_ceil(SAMPLE)));
        let all = runs.iter().filter(|run| run.len() > SAMPLE).copied().flatten();
        let atoms = &self.ground.atoms;
        for operator in samples.chain(all) {
            let (check, mut work) = (Check { candidate, atoms, operator }, 0);
            let matters = |threat: &Threat| {
                let (Threat::Unbalanced(add) | Threat::TooHeavy(add)) = threat;
                counts.get(&self.group_of(candidate, add.literal.atom())).is_none_or(|&count| count == 1)
            };
            let threat = check.threats(&mut work).find(matters);
            self.work += work;
            monitor.spend(work)?;
            match threat {
                None => {}
                Some(Threat::TooHeavy(_)) => return Ok(Some(Vec::new())),
                Some(Threat::Unbalanced(add)) => {
                    let group = self.group_of(candidate, add.literal.atom());
                    let deletes = operator.effects.iter().filter(|delete| check.makes_room(delete, add));
                    let refined: Vec<_> = deletes
                        .flat_map(|delete| candidate.extended_by(atoms, delete.literal.atom(), &group, free))
                        .collect();
                    self.work += 32 * candidate.0.len() * refined.len();
                    return Ok(Some(refined));
                }
            }
        }
        Ok(None)
    }

    fn groups(&mut self, candidate: &Candidate) -> Vec<Vec<Atom>> {
        let counts = self.initial_counts(candidate);
        let mut groups: FxHashMap<Vec<Object>, Vec<Atom>> = FxHashMap::default();
        for atom in candidate.0.iter().flat_map(|part| self.ground.atoms.of_predicate(part.predicate)) {
            groups.entry(self.group_of(candidate, atom)).or_default().push(atom);
            self.work += 8;
        }
        groups
            .into_iter()
            .filter(|(key, atoms)| atoms.len() > 1 && counts.get(key) == Some(&1))
            .map(|(_, atoms)| atoms)
            .collect()
    }
}
