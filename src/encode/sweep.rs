//! Sweeps (Balyo's relaxed-relaxed ∃-step, ICTAI 2013) on factors: a step is any applicable subsequence of the
//! label order, so a factor can move many times in it.
//!
//! Each fact has a history of variables through the step. A new link is made only when a label reads the fact
//! after others may have changed it.

use super::encoder::Encoder;
use super::guards::Snapshot;
use super::{Family, Lit, Meaning};
use crate::run::Result;
use crate::task::{Fact, FactorId, Label, Relation, State, sorted_set};

/// A fact's last variable, and the moves since then. All of these enter the fact, or all leave it.
struct History {
    last: Lit,
    moves: Vec<Lit>,
    entering: bool,
    last_mover: Label,
}

struct Sweep<'a, 'b> {
    encoder: &'a mut Encoder<'b>,
    histories: Vec<History>,
}

impl Encoder<'_> {
    pub(super) fn sweep(&mut self) -> Result<()> {
        let (task, order) = (self.task, self.order);
        let facts = Fact::all(task.fact_count());
        let history = |fact| History {
            last: self.template.now(fact),
            moves: Vec::new(),
            entering: false,
            last_mover: Label::default(),
        };
        let mut sweep = Sweep { histories: facts.clone().map(history).collect(), encoder: self };
        for &label in order {
            let before = sweep.snapshot(sweep.encoder.read_by_guards(label))?;
            let mut basic = task.relations(label).filter(|&(factor, _)| !task.is_derived(factor));
            basic.try_for_each(|(factor, relation)| sweep.apply(label, factor, relation))?;
            let after = sweep.snapshot(sweep.encoder.set_by_guards(label))?;
            sweep.encoder.guards(label, &before, &after)?;
        }
        facts
            .filter(|&fact| !task.is_derived(task.locate(fact).0))
            .try_for_each(|fact| sweep.link(fact, sweep.encoder.template.next(fact)))
    }
}

impl Sweep<'_, '_> {
    fn apply(&mut self, label: Label, factor: FactorId, relation: &Relation) -> Result<()> {
        let task = self.encoder.task;
        let selected = self.encoder.label(label);
        let fact = |state: State| task.fact(factor, state);
        if relation.sources().len() < task.factor(factor).size {
            let sources = self.read_all(relation.sources().iter().map(|&source| fact(source)))?;
            self.encoder.implies(Family::Sweep, [selected], sources)?;
        }
        if !relation.moves() {
            return Ok(());
        }
        let moves = match relation.targets() {
            &[target] => vec![(target, selected)],
            _ => self.choose_target(label, factor, relation)?,
        };
        for t in relation.non_loops() {
            self.record(fact(t.source), move_to(&moves, t.target), false, label)?;
        }
        moves.iter().try_for_each(|&(target, lit)| self.record(fact(target), lit, true, label))
    }

    /// A variable `mₜ` for each state that the label can move to: `mₜ ⟹ l`, `mₜ ⟹ ⋁ other sources of t`,
    /// `l ∧ s ⟹ ⋁ mₜ` over the targets of an `s` without a loop, and at most one `mₜ`.
    fn choose_target(&mut self, label: Label, factor: FactorId, relation: &Relation) -> Result<Vec<(State, Lit)>> {
        let task = self.encoder.task;
        let selected = self.encoder.label(label);
        let mut moves = Vec::new();
        for column in sorted_set(relation.non_loops().map(|t| (t.target, t.source))).chunk_by(|a, b| a.0 == b.0) {
            let sources = self.read_all(column.iter().map(|&(_, source)| task.fact(factor, source)))?;
            let lit = self.encoder.template.add_variable(Meaning::MoveTo(task.fact(factor, column[0].0), label));
            self.encoder.implies(Family::Sweep, [lit], [selected])?;
            self.encoder.implies(Family::Sweep, [lit], sources)?;
            moves.push((column[0].0, lit));
        }
        for row in relation.rows().filter(|row| !row.iter().any(|t| t.is_loop())) {
            let source = self.read(task.fact(factor, row[0].source))?;
            self.encoder.implies(Family::Sweep, [selected, source], row.iter().map(|t| move_to(&moves, t.target)))?;
        }
        if !relation.is_deterministic() {
            self.encoder.at_most_one(Family::Sweep, &moves.iter().map(|&(_, lit)| lit).collect::<Vec<_>>())?;
        }
        Ok(moves)
    }

    fn record(&mut self, fact: Fact, lit: Lit, entering: bool, label: Label) -> Result<()> {
        if self.histories[fact.index()].entering != entering {
            self.read(fact)?;
        }
        let history = &mut self.histories[fact.index()];
        history.moves.push(lit);
        (history.entering, history.last_mover) = (entering, label);
        self.encoder.monitor.spend(1)
    }

    fn snapshot(&mut self, facts: Vec<Fact>) -> Result<Snapshot> {
        facts.into_iter().map(|fact| Ok((fact, self.read(fact)?))).collect()
    }

    fn read_all(&mut self, facts: impl Iterator<Item = Fact>) -> Result<Vec<Lit>> {
        facts.map(|fact| self.read(fact)).collect()
    }

    /// The variable that says whether `fact` holds at this point of the sweep.
    fn read(&mut self, fact: Fact) -> Result<Lit> {
        let history = &self.histories[fact.index()];
        if !history.moves.is_empty() {
            let after = self.encoder.template.add_variable(Meaning::FactAfter(fact, history.last_mover));
            self.link(fact, after)?;
        }
        Ok(self.histories[fact.index()].last)
    }

    /// `after ⟺ last ∨ ⋁ entering moves`, or `after ⟺ last ∧ ¬⋁ leaving moves`
    fn link(&mut self, fact: Fact, after: Lit) -> Result<()> {
        let history = &mut self.histories[fact.index()];
        let sign = |lit: Lit| if history.entering { lit } else { !lit };
        let (defined, last) = (sign(after), sign(history.last));
        history.moves.push(last);
        self.encoder.define_or(Family::Sweep, defined, &history.moves)?;
        history.moves.clear();
        history.last = after;
        Ok(())
    }
}

fn move_to(moves: &[(State, Lit)], target: State) -> Lit {
    moves[moves.partition_point(|&(state, _)| state < target)].1
}
