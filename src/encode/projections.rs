//! The projections of a transition relation to two of its three dimensions, and their duals.

use super::encoder::Encoder;
use super::{Family, Lit};
use crate::run::Result;
use crate::task::Lists;

/// A matrix whose entry `(x, y)` says that some transition has both values.
pub(super) struct Plane<'a> {
    pub xs: &'a [Lit],
    /// Always states.
    pub ys: &'a [Lit],
    /// For each `x` its entries, ascending.
    pub entries: &'a Lists<usize>,
    /// How the duals with `x` on the right read, where the `xs` are labels.
    pub labels: Option<LabelDuals>,
}

#[derive(Clone, Copy)]
pub(super) struct LabelDuals {
    /// With self-loops, NS: a step need not select any of the `xs`.
    pub non_self_loop: Option<Lit>,
    /// Where a step can select two of the `xs`, naming one excludes no other.
    pub exclusive: bool,
}

/// Which of a plane's empty entries its clauses rule out.
pub(super) struct Cover {
    /// For each `x`, whether all of them.
    complete: Vec<bool>,
    /// For each `y`, whether all of them.
    closed: Vec<bool>,
    /// The other `y`s.
    open: Vec<usize>,
}

impl Cover {
    /// The `y`s that are not ruled out together with `x`, ascending.
    pub fn left_over(&self, x: usize, entries: &[usize]) -> Vec<usize> {
        if self.complete[x] {
            entries.to_vec()
        } else {
            crate::task::sorted_set(self.open.iter().chain(entries).copied())
        }
    }

    /// At least as many as [`Self::left_over`] gives, and at most twice that.
    pub fn left_over_bound(&self, x: usize, entries: &[usize]) -> usize {
        entries.len() + if self.complete[x] { 0 } else { self.open.len() }
    }

    pub fn rules_out(&self, x: usize, y: usize, entries: &[usize]) -> bool {
        (self.complete[x] || self.closed[y]) && entries.binary_search(&y).is_err()
    }
}

impl Encoder<'_> {
    /// With `primal`, `¬x ∨ ¬y` for each empty entry. With `duals`, `x ⟹ y` and `y ⟹ x` for each line
    /// with only one entry, in place of that line's primal clauses.
    pub(super) fn project(&mut self, family: Family, plane: &Plane, primal: bool, duals: bool) -> Result<Cover> {
        let mut complete = vec![false; plane.xs.len()];
        let mut closed = vec![false; plane.ys.len()];
        if duals {
            for (x, &lit) in plane.xs.iter().enumerate() {
                if let [y] = plane.entries[x] {
                    self.implies(Family::OnlyOne, [lit], [plane.ys[y]])?;
                    complete[x] = true;
                }
            }
            closed = self.column_duals(plane)?;
        }
        let open: Vec<usize> = (0..plane.ys.len()).filter(|&y| !closed[y]).collect();
        if primal {
            for (x, &lit) in plane.xs.iter().enumerate().filter(|&(x, _)| !complete[x]) {
                let mut empty = open.iter().filter(|y| plane.entries[x].binary_search(y).is_err());
                empty.try_for_each(|&y| self.forbid(family, [lit, plane.ys[y]]))?;
            }
            complete.fill(true);
        }
        Ok(Cover { complete, closed, open })
    }

    /// `y ⟹ x`, or with self-loops `y ⟹ x ∨ ¬NS` and `y ⟹ ¬NS`. Returns the columns that need no primal clause.
    fn column_duals(&mut self, plane: &Plane) -> Result<Vec<bool>> {
        let mut columns = vec![(0, 0); plane.ys.len()];
        for x in 0..plane.xs.len() {
            plane.entries[x].iter().for_each(|&y| columns[y] = (columns[y].0 + 1, x));
        }
        let non_self_loop = plane.labels.and_then(|labels| labels.non_self_loop);
        let mut closed = vec![false; plane.ys.len()];
        for (y, (count, x)) in columns.into_iter().enumerate() {
            if count == 1 || (count == 0 && non_self_loop.is_some()) {
                let options =
                    (count == 1).then(|| plane.xs[x]).into_iter().chain(non_self_loop.map(|selected| !selected));
                self.implies(Family::OnlyOne, [plane.ys[y]], options)?;
                closed[y] = plane.labels.is_none_or(|labels| labels.exclusive);
            }
        }
        Ok(closed)
    }
}
