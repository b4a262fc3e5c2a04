//! At-most-one constraints.

use super::encoder::Encoder;
use super::{Family, Lit};
use crate::run::{AtMostOne, Result};

impl Encoder<'_> {
    pub(super) fn at_most_one(&mut self, family: Family, literals: &[Lit]) -> Result<()> {
        match self.settings.at_most_one {
            _ if literals.len() <= self.settings.pairwise_limit.0 => self.pairwise(family, literals),
            AtMostOne::Binary => self.binary_counter(family, literals),
            AtMostOne::Ladder => self.ladder(family, literals),
        }
    }

    /// `¬xᵢ ∨ ¬xⱼ` for all `i < j`
    fn pairwise(&mut self, family: Family, literals: &[Lit]) -> Result<()> {
        for (index, &first) in literals.iter().enumerate() {
            literals[index + 1..].iter().try_for_each(|&second| self.forbid(family, [first, second]))?;
        }
        Ok(())
    }

    /// `xᵢ ⟹` the helpers spell `i` in binary
    fn binary_counter(&mut self, family: Family, literals: &[Lit]) -> Result<()> {
        for position in 0..literals.len().next_power_of_two().ilog2() {
            let bit = self.helper(family);
            for (index, &literal) in literals.iter().enumerate() {
                self.implies(family, [literal], [if index >> position & 1 == 1 { bit } else { !bit }])?;
            }
        }
        Ok(())
    }

    /// Sinz's sequential counter (CP 2005) over blocks of three, with `h` for "one in an earlier block":
    /// pairwise within a block, `h ⟹ ¬x`, `x ⟹ h′` and `h ⟹ h′`.
    fn ladder(&mut self, family: Family, literals: &[Lit]) -> Result<()> {
        let mut earlier: Option<Lit> = None;
        let mut blocks = literals.chunks(3).peekable();
        while let Some(block) = blocks.next() {
            let members: Vec<Lit> = earlier.iter().chain(block).copied().collect();
            self.pairwise(family, &members)?;
            if blocks.peek().is_some() {
                let seen = self.helper(family);
                members.iter().try_for_each(|&member| self.implies(family, [member], [seen]))?;
                earlier = Some(seen);
            }
        }
        Ok(())
    }
}
