//! A template, shifted to each step of a horizon.

use super::{Encoding, Family, Lit, Meaning, Sink, Step, Tally};
use crate::run::{Monitor, Result};
use crate::task::{Fact, Label};

/// For each variable of the template, what it is in the latest step.
#[derive(Default)]
struct Shift(Vec<Lit>);

impl Shift {
    fn get(&self, lit: Lit) -> Lit {
        if lit.is_negated() { !self.0[lit.variable()] } else { self.0[lit.variable()] }
    }

    /// The literal of `clause` that stands for `unit` is true from now on.
    fn settle(&mut self, clause: &[Lit], unit: Lit) {
        let lit = *clause.iter().find(|&&lit| self.get(lit) == unit).expect("the unit is what is left of the clause");
        self.set(lit, if lit.is_negated() { Lit::FALSE } else { Lit::TRUE });
    }

    fn set(&mut self, variable: Lit, shifted: Lit) {
        self.0[variable.variable()] = shifted;
    }
}

/// A formula as it is written to a sink, step by step.
pub(crate) struct Unrolling<S> {
    pub sink: S,
    pub tally: Tally,
    variable_count: i32,
    shift: Shift,
    /// For each step, its labels' variables in the order of the encoding.
    pub(super) steps: Vec<Vec<Lit>>,
    pub(super) cost_terms: Vec<(Lit, u32)>,
    buffer: Vec<Lit>,
}

impl<S: Sink> Unrolling<S> {
    /// The formula of horizon 0, without its goal: the initial state.
    pub fn new(encoding: &Encoding, sink: S, monitor: &Monitor) -> Result<Self> {
        let initial = encoding.initial_facts.iter().map(|&fact| encoding.template.next(fact));
        if encoding.layers.is_some() {
            let mut unrolling = Self::empty(encoding, sink);
            initial.for_each(|lit| unrolling.shift.set(lit, Lit::TRUE));
            return Ok(unrolling);
        }
        let mut unrolling = Self::from_any_state(encoding, sink, monitor)?;
        for lit in initial {
            unrolling.add_clause(Family::Init, [unrolling.shift.get(lit)]);
        }
        Ok(unrolling)
    }

    /// For an encoding without layers.
    pub fn from_any_state(encoding: &Encoding, sink: S, monitor: &Monitor) -> Result<Self> {
        let mut unrolling = Self::empty(encoding, sink);
        unrolling.renew_state(encoding);
        unrolling.add_families(encoding, Family::is_invariant, monitor)?;
        Ok(unrolling)
    }

    fn empty(encoding: &Encoding, sink: S) -> Self {
        Self {
            sink,
            tally: Tally::default(),
            variable_count: 0,
            shift: Shift(vec![Lit::FALSE; 1 + encoding.template.variable_count()]),
            steps: Vec::new(),
            cost_terms: Vec::new(),
            buffer: Vec::new(),
        }
    }

    /// For each fact, its variable at the current horizon. For an encoding without layers.
    pub fn last_state(&self, encoding: &Encoding) -> Vec<Lit> {
        Fact::all(encoding.template.fact_count).map(|fact| self.shift.get(encoding.template.next(fact))).collect()
    }

    /// A variable for clauses that hold only while it is assumed.
    pub fn add_switch(&mut self) -> Lit {
        self.add_variable(Meaning::Helper(Family::Goal), Step(self.horizon()))
    }

    pub fn horizon(&self) -> usize {
        self.steps.len()
    }

    pub fn add_step(&mut self, encoding: &Encoding, monitor: &Monitor) -> Result<()> {
        let template = &encoding.template;
        let time = Step(self.horizon());
        if self.variable_count as usize + template.variable_count() >= Lit::TRUE.variable() / 2 {
            return Err(monitor.out_of_memory("the number of variables is beyond any solver within"));
        }
        monitor.spend(template.variable_count())?;
        // The first halves of the links are read while the shift still stands at the step before.
        let links = template.links.iter().filter(|_| time.0 > 0);
        let links: Vec<(Lit, Lit)> = links.map(|&(before, after)| (self.shift.get(before), after)).collect();
        for fact in Fact::all(template.fact_count) {
            self.shift.set(template.now(fact), self.shift.get(template.next(fact)));
        }
        let of_step = template.own_variables().filter(|(_, meaning)| !meaning.family().is_invariant());
        self.renew(encoding, of_step, time);
        let labels = template.own_variables().take(encoding.order.len());
        self.steps.push(labels.map(|(label, _)| self.shift.get(label)).collect());
        let terms = encoding.cost_terms.iter().map(|&(lit, cost)| (self.shift.get(lit), cost));
        self.cost_terms.extend(terms.filter(|&(lit, _)| lit != Lit::FALSE));
        self.renew_state(encoding);
        // Constants spread from the state before, so folding needs the step first.
        if !encoding.folds_units {
            self.add_families(encoding, Family::is_invariant, monitor)?;
        }
        for (before, after) in links {
            self.add_clause(Family::Symmetry, [before, self.shift.get(after)]);
        }
        self.add_families(encoding, |family| !family.is_invariant(), monitor)?;
        if encoding.folds_units { self.add_families(encoding, Family::is_invariant, monitor) } else { Ok(()) }
    }

    /// The variables of the state at the current horizon.
    fn renew_state(&mut self, encoding: &Encoding) {
        let template = &encoding.template;
        let facts = Fact::all(template.fact_count).map(|fact| (template.next(fact), Meaning::Fact(fact)));
        let helpers = template.own_variables().filter(|(_, meaning)| meaning.family().is_invariant());
        self.renew(encoding, facts.chain(helpers), Step(self.horizon()));
    }

    /// Lets each of the template's `variables` stand for a new one, or for false before the first time that can have it.
    fn renew(&mut self, encoding: &Encoding, variables: impl Iterator<Item = (Lit, Meaning)>, time: Step) {
        for (variable, meaning) in variables {
            let is_early = encoding.layers.as_ref().is_some_and(|layers| time.0 < layers.first_time(meaning) as usize);
            let shifted = if is_early { Lit::FALSE } else { self.add_variable(meaning, time) };
            self.shift.set(variable, shifted);
        }
    }

    fn add_families(&mut self, encoding: &Encoding, wanted: fn(Family) -> bool, monitor: &Monitor) -> Result<()> {
        let mut shift = std::mem::take(&mut self.shift);
        for &family in Family::ALL.iter().filter(|&&family| wanted(family)) {
            for clause in encoding.template.clauses_of(family) {
                let is_added = self.add_unless_true(family, clause.iter().map(|&lit| shift.get(lit)));
                if is_added
                    && encoding.folds_units
                    && let [unit] = self.buffer[..]
                {
                    shift.settle(clause, unit);
                }
                monitor.spend(clause.len() + 1)?;
            }
        }
        self.shift = shift;
        Ok(())
    }

    /// Requires the goal at the current horizon.
    pub fn add_goal(&mut self, encoding: &Encoding) {
        self.add_goal_if(encoding, Lit::TRUE);
    }

    /// Requires the goal at the current horizon only while the result is assumed, so that steps can follow.
    pub fn add_retractable_goal(&mut self, encoding: &Encoding) -> Lit {
        let condition = self.add_switch();
        self.add_goal_if(encoding, condition);
        condition
    }

    pub fn retract_goal(&mut self, condition: Lit) {
        self.add_clause(Family::Goal, [!condition]);
    }

    fn add_goal_if(&mut self, encoding: &Encoding, condition: Lit) {
        for facts in &encoding.goal {
            let options: Vec<Lit> = facts.iter().map(|&fact| self.shift.get(encoding.template.next(fact))).collect();
            self.add_clause(Family::Goal, options.into_iter().chain([!condition]));
        }
    }

    /// Some step must leave out some label.
    pub fn forbid_all_labels(&mut self, encoding: &Encoding) {
        let left_out = Vec::from_iter(self.label_variables(encoding).map(|(lit, _)| !lit));
        self.add_clause(Family::Goal, left_out);
    }

    /// The assumptions under which the last state has all of `facts`; nothing if it cannot.
    pub fn ending_with(&self, encoding: &Encoding, facts: &[Fact]) -> Option<Vec<Lit>> {
        let lits = facts.iter().map(|&fact| self.shift.get(encoding.template.next(fact)));
        lits.filter(|&lit| lit != Lit::TRUE).map(|lit| (lit != Lit::FALSE).then_some(lit)).collect()
    }

    /// For those of `facts` that the last state can have, the literals that say so; nothing if it must have one.
    pub fn ending_with_any(&self, encoding: &Encoding, facts: &[Fact]) -> Option<Vec<Lit>> {
        let lits = facts.iter().map(|&fact| self.shift.get(encoding.template.next(fact)));
        lits.filter(|&lit| lit != Lit::FALSE).map(|lit| (lit != Lit::TRUE).then_some(lit)).collect()
    }

    /// Step by step.
    pub(super) fn label_variables(&self, encoding: &Encoding) -> impl Iterator<Item = (Lit, Label)> {
        self.steps.iter().flat_map(|step| step.iter().copied().zip(encoding.order.iter().copied()))
    }

    /// The labels that a model selects, step by step.
    pub fn decode(&mut self, encoding: &Encoding, is_true: impl Fn(&mut S, Lit) -> bool) -> Vec<Label> {
        let labels = self.steps.iter().flat_map(|step| step.iter().zip(&encoding.order));
        labels.filter(|&(&lit, _)| lit != Lit::FALSE && is_true(&mut self.sink, lit)).map(|(_, &label)| label).collect()
    }

    /// The facts that a model ends with.
    pub fn decode_last_state(&mut self, encoding: &Encoding, is_true: impl Fn(&mut S, Lit) -> bool) -> Vec<Fact> {
        let holds = |&fact: &Fact| match self.shift.get(encoding.template.next(fact)) {
            Lit::TRUE => true,
            Lit::FALSE => false,
            lit => is_true(&mut self.sink, lit),
        };
        Fact::all(encoding.template.fact_count).filter(holds).collect()
    }

    pub(super) fn add_variable(&mut self, meaning: Meaning, time: Step) -> Lit {
        self.sink.add_variable(meaning, time);
        self.tally.variables[meaning.family() as usize] += 1;
        self.variable_count += 1;
        Lit(self.variable_count)
    }

    pub(super) fn add_clause(&mut self, family: Family, literals: impl IntoIterator<Item = Lit>) {
        self.add_unless_true(family, literals);
    }

    /// Says whether the clause was added. It is then in the buffer.
    fn add_unless_true(&mut self, family: Family, literals: impl IntoIterator<Item = Lit>) -> bool {
        self.buffer.clear();
        for lit in literals {
            match lit {
                Lit::TRUE => return false,
                Lit::FALSE => {}
                _ => self.buffer.push(lit),
            }
        }
        self.tally.clauses[family as usize] += 1;
        self.sink.add_clause(&self.buffer);
        true
    }
}
