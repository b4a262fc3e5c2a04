//! The edges that are true form no cycle, so no derived factor supports itself.
//!
//! Vertex elimination (Rankooh and Rintanen, AAAI 2022) propagates best, and is near linear on sparse graphs. On a dense
//! one it is cubic, so there the vertices get ranks in binary.

use super::encoder::Encoder;
use super::{Family, Lit};
use crate::run::Result;
use std::collections::{BTreeMap, BTreeSet};

/// Elimination may take this many clauses for each edge and each bit of a rank. Ranks take three.
const CLAUSES_PER_EDGE_AND_BIT: usize = 4;

type Edges = BTreeMap<(usize, usize), Lit>;

impl Encoder<'_> {
    pub(super) fn acyclic(&mut self, vertices: usize, edges: Edges) -> Result<()> {
        if edges.is_empty() {
            return Ok(());
        }
        let bits = vertices.next_power_of_two().ilog2() as usize;
        match shortcuts(vertices, &edges, CLAUSES_PER_EDGE_AND_BIT * bits * edges.len()) {
            Some(shortcuts) => self.eliminate_vertices(edges, &shortcuts),
            None => self.rank_vertices(vertices, bits, &edges),
        }
    }

    /// `edge(u, v) ∧ edge(v, w) ⟹ edge(u, w)` as `v` is eliminated, where `edge(u, u)` is false
    fn eliminate_vertices(&mut self, mut edges: Edges, shortcuts: &[[usize; 3]]) -> Result<()> {
        for &[from, over, to] in shortcuts {
            let direct = (from != to).then(|| *edges.entry((from, to)).or_insert_with(|| self.helper(Family::Acyclic)));
            self.implies(Family::Acyclic, [edges[&(from, over)], edges[&(over, to)]], direct)?;
        }
        Ok(())
    }

    /// `edge(u, v) ⟹ rank(u) > rank(v)`, from the highest bit down
    fn rank_vertices(&mut self, vertices: usize, bits: usize, edges: &Edges) -> Result<()> {
        let ranks: Vec<Vec<Lit>> =
            (0..vertices).map(|_| (0..bits).map(|_| self.helper(Family::Acyclic)).collect()).collect();
        for (&(from, to), &edge) in edges {
            let mut is_greater = edge;
            for (bit, (&high, &low)) in ranks[from].iter().zip(&ranks[to]).enumerate() {
                let in_the_rest = (bit + 1 < bits).then(|| self.helper(Family::Acyclic));
                self.implies(Family::Acyclic, [is_greater, low], [high])?;
                self.implies(Family::Acyclic, [is_greater, low], in_the_rest)?;
                self.implies(Family::Acyclic, [is_greater, !high], in_the_rest)?;
                is_greater = in_the_rest.unwrap_or(is_greater);
            }
        }
        Ok(())
    }
}

/// The paths `[u, v, w]` that eliminating each `v` cuts short, fewest first. Nothing if they exceed `limit`.
fn shortcuts(vertices: usize, edges: &Edges, limit: usize) -> Option<Vec<[usize; 3]>> {
    let (mut before, mut after) = (vec![BTreeSet::new(); vertices], vec![BTreeSet::new(); vertices]);
    for &(from, to) in edges.keys() {
        after[from].insert(to);
        before[to].insert(from);
    }
    let mut costs: Vec<usize> = (0..vertices).map(|vertex| before[vertex].len() * after[vertex].len()).collect();
    let mut queue: BTreeSet<(usize, usize)> = costs.iter().copied().zip(0..).collect();
    let mut shortcuts = Vec::new();
    while let Some((cost, over)) = queue.pop_first() {
        if shortcuts.len() + cost > limit {
            return None;
        }
        let (sources, targets) = (std::mem::take(&mut before[over]), std::mem::take(&mut after[over]));
        for &from in &sources {
            after[from].remove(&over);
            after[from].extend(targets.iter().filter(|&&to| to != from));
            shortcuts.extend(targets.iter().map(|&to| [from, over, to]));
        }
        for &to in &targets {
            before[to].remove(&over);
            before[to].extend(sources.iter().filter(|&&from| from != to));
        }
        for &neighbour in sources.union(&targets) {
            queue.remove(&(costs[neighbour], neighbour));
            costs[neighbour] = before[neighbour].len() * after[neighbour].len();
            queue.insert((costs[neighbour], neighbour));
        }
    }
    Some(shortcuts)
}
