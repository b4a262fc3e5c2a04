//! A formula as DIMACS CNF, with a comment that names each variable.

use super::{Lit, Meaning, Sink, Step};
use crate::format::one_line;
use crate::task::{Fact, Task};
use fixedbitset::FixedBitSet;
use std::io::{self, Write};

/// The header counts what follows it, so the formula is held until it is complete.
#[derive(Default)]
pub(crate) struct Dimacs {
    variables: Vec<(Meaning, Step)>,
    /// A zero ends each clause.
    literals: Vec<Lit>,
    clause_count: usize,
}

impl Sink for Dimacs {
    fn add_variable(&mut self, meaning: Meaning, time: Step) {
        self.variables.push((meaning, time));
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        self.literals.extend_from_slice(clause);
        self.literals.push(Lit::default());
        self.clause_count += 1;
    }
}

impl Dimacs {
    pub fn variable_count(&self) -> usize {
        self.variables.len()
    }

    /// The `model` has the variables that are true.
    pub fn holds(lit: Lit, model: &FixedBitSet) -> bool {
        lit == Lit::TRUE || model.contains(lit.variable()) != lit.is_negated()
    }

    pub fn first_false_clause(&self, model: &FixedBitSet) -> Option<usize> {
        let mut clauses = self.literals.split(|lit| lit.0 == 0).take(self.clause_count);
        clauses.position(|clause| !clause.iter().any(|&lit| Self::holds(lit, model)))
    }

    pub fn write(&self, task: &Task, out: &mut dyn Write) -> io::Result<()> {
        for (&(meaning, time), number) in self.variables.iter().zip(1..) {
            writeln!(out, "c {number} {}@{}", one_line(&name(task, meaning, number)), time.0)?;
        }
        writeln!(out, "p cnf {} {}", self.variables.len(), self.clause_count)?;
        self.literals.iter().try_for_each(|lit| if lit.0 == 0 { writeln!(out, "0") } else { write!(out, "{} ", lit.0) })
    }
}

fn name(task: &Task, meaning: Meaning, number: usize) -> String {
    let fact = |fact: Fact| {
        let (factor, state) = task.locate(fact);
        format!("{}={}", task.factor(factor).name, task.factor(factor).state_name(state))
    };
    match meaning {
        Meaning::Fact(holds) => fact(holds),
        Meaning::Label(label) => task.label_name(label).to_owned(),
        Meaning::IdleLabel => "idle()".to_owned(),
        Meaning::SelfLoop(factor) => format!("SL({})", task.factor(factor).name),
        Meaning::NonSelfLoop(factor) => format!("NS({})", task.factor(factor).name),
        Meaning::Group(factor, first) => format!("LG({}, {})", task.factor(factor).name, task.label_name(first)),
        Meaning::FactAfter(holds, label) => format!("after({}, {})", task.label_name(label), fact(holds)),
        Meaning::MoveTo(target, label) => format!("move({}, {})", task.label_name(label), fact(target)),
        Meaning::Helper(family) => format!("{}#{number}", family.name()),
    }
}
