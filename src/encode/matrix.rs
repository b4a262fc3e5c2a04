//! The paper's encoding of a transition relation: forbid each transition that is not in it,
//! unless a projection already does.

use super::encoder::{Encoder, Unit};
use super::projections::{Cover, LabelDuals, Plane};
use super::{Family, Lit};
use crate::run::{Projections, Result};
use crate::task::{FactorId, Lists, Relation, State, sorted_set};

/// A plane's entries, and what its clauses rule out.
struct Projected {
    entries: Lists<usize>,
    cover: Cover,
}

impl Projected {
    fn left_over(&self, x: usize) -> Vec<usize> {
        self.cover.left_over(x, &self.entries[x])
    }

    fn left_over_bound(&self, x: usize) -> usize {
        self.cover.left_over_bound(x, &self.entries[x])
    }

    fn rules_out(&self, x: usize, y: usize) -> bool {
        self.cover.rules_out(x, y, &self.entries[x])
    }
}

impl Encoder<'_> {
    pub(super) fn transition_matrix(
        &mut self,
        factor: FactorId,
        mut units: Vec<Unit>,
        letters: Projections,
    ) -> Result<()> {
        let settings = self.settings;
        // O dualises the planes that are named, and by itself all three.
        let has_duals =
            |named: bool| letters.only_one && (named || !(letters.rows || letters.columns || letters.pillars));
        let mut non_self_loop = None;
        if settings.self_loops {
            units
                .iter()
                .filter(|unit| !unit.relation.moves())
                .try_for_each(|unit| self.loop_conditions(Family::SelfLoops, factor, unit))?;
            units.retain(|unit| unit.relation.moves());
            self.self_loop(factor, &units)?;
            if has_duals(letters.rows) || has_duals(letters.columns) {
                non_self_loop = Some(self.non_self_loop(factor, &units)?);
            }
        }
        let labels = Some(LabelDuals { non_self_loop, exclusive: self.needs.selects_one_mover() });

        let states = self.task.factor(factor).states();
        let (now, next) = (self.all_now(factor, states.clone()), self.all_next(factor, states));
        let lits: Vec<Lit> = units.iter().map(|unit| unit.lit).collect();
        let by_unit = |side: fn(&Relation) -> &[State]| {
            Lists::new(
                units.len(),
                units
                    .iter()
                    .enumerate()
                    .flat_map(move |(x, unit)| side(&unit.relation).iter().map(move |y| (x, y.index()))),
            )
        };
        let pairs = self.possible_pairs(factor, &units);
        let mut project = |family, xs, ys, entries: Lists<usize>, labels, named| -> Result<Projected> {
            Ok(Projected {
                cover: self.project(family, &Plane { xs, ys, entries: &entries, labels }, named, has_duals(named))?,
                entries,
            })
        };
        let rows = project(Family::Rows, &lits, &now, by_unit(Relation::sources), labels, letters.rows)?;
        let columns = project(Family::Columns, &lits, &next, by_unit(Relation::targets), labels, letters.columns)?;
        let pillars = project(Family::Pillars, &now, &next, pairs, None, letters.pillars)?;

        for (x, unit) in units.iter().enumerate() {
            let targets = std::cell::LazyCell::new(|| columns.left_over(x));
            for source in rows.left_over(x) {
                // Going by the shorter list keeps the time within the formula's size.
                let by_pillar =
                    (pillars.left_over_bound(source) < columns.left_over_bound(x)).then(|| pillars.left_over(source));
                let candidates: &[usize] = by_pillar.as_ref().unwrap_or_else(|| &targets);
                let is_open = |&target: &usize| !columns.rules_out(x, target) && !pillars.rules_out(source, target);
                self.forbid_row(
                    factor,
                    unit,
                    State::new(source),
                    candidates.iter().copied().filter(is_open).map(State::new),
                    letters.last_resort,
                )?;
            }
        }
        Ok(())
    }

    /// The entries of plane P. With self-loops a step may be idle, so each `(s, s)` is among them.
    fn possible_pairs(&self, factor: FactorId, units: &[Unit]) -> Lists<usize> {
        let factor = self.task.factor(factor);
        let distinct = units.chunk_by(|a, b| a.relation.digest() == b.relation.digest()).map(|run| &run[0].relation);
        let pairs = distinct.flat_map(Relation::iter).map(|t| (t.source.index(), t.target.index()));
        let idle = (0..factor.size).filter(|_| self.settings.self_loops).map(|state| (state, state));
        Lists::new(factor.size, sorted_set(pairs.chain(idle)).into_iter())
    }

    /// `¬(l ∧ s ∧ t′)` for each of `targets` that is no transition; with L and a single transition, `l ∧ s ⟹ t′`.
    fn forbid_row(
        &mut self,
        factor: FactorId,
        unit: &Unit,
        source: State,
        targets: impl Iterator<Item = State>,
        last_resort: bool,
    ) -> Result<()> {
        let now = self.now(factor, source);
        let mut missing = targets.filter(|&target| !unit.relation.contains(source, target));
        self.monitor.spend(4)?;
        match unit.relation.from(source) {
            [only] if last_resort => match missing.next() {
                Some(_) => self.implies(Family::LastResort, [unit.lit, now], [self.next(factor, only.target)]),
                None => Ok(()),
            },
            _ => missing
                .try_for_each(|target| self.forbid(Family::Transitions, [unit.lit, now, self.next(factor, target)])),
        }
    }
}
