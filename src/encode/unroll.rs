//! A template, shifted to each step of a horizon.

use super::template::{Family, Meaning, Tally};
use super::{Encoding, Lit, Sink, Step, cost_bound};
use crate::error::Result;
use crate::run::Monitor;
use crate::task::{Fact, Label};

/// A formula as it is written to a sink, step by step.
pub(crate) struct Unrolling<S> {
    pub sink: S,
    pub tally: Tally,
    variable_count: i32,
    /// For each variable of the template, what it is in the latest step.
    shift: Vec<Lit>,
    /// For each step, its labels' variables in the order of the encoding.
    steps: Vec<Vec<Lit>>,
    cost_terms: Vec<(Lit, u32)>,
    buffer: Vec<Lit>,
}

impl<S: Sink> Unrolling<S> {
    /// The formula of horizon 0, without its goal: the initial state.
    pub fn new(encoding: &Encoding, sink: S, monitor: &Monitor) -> Result<Self> {
        let template = &encoding.template;
        let shift = vec![Lit::FALSE; 1 + 2 * template.fact_count + template.meanings.len()];
        let mut unrolling = Self {
            sink,
            tally: Tally::default(),
            variable_count: 0,
            shift,
            steps: Vec::new(),
            cost_terms: Vec::new(),
            buffer: Vec::new(),
        };
        let initial = encoding.initial_facts.iter().map(|&fact| template.next(fact));
        if encoding.layers.is_some() {
            initial.for_each(|lit| unrolling.shift[lit.variable()] = Lit::TRUE);
        } else {
            unrolling.add_state(encoding, monitor)?;
            initial.for_each(|lit| unrolling.add_clause(Family::Init, [unrolling.shifted(lit)]));
        }
        Ok(unrolling)
    }

    pub fn horizon(&self) -> usize {
        self.steps.len()
    }

    pub fn add_step(&mut self, encoding: &Encoding, monitor: &Monitor) -> Result<()> {
        let template = &encoding.template;
        let (time, facts) = (Step(self.horizon()), template.fact_count);
        if self.variable_count as usize + self.shift.len() >= Lit::TRUE.variable() / 2 {
            return Err(monitor.out_of_memory("the number of variables is beyond any solver within"));
        }
        monitor.spend(self.shift.len())?;
        let linked: Vec<Lit> =
            template.links.iter().filter(|_| time.0 > 0).map(|&(before, _)| self.shifted(before)).collect();
        self.shift.copy_within(1 + facts..1 + 2 * facts, 1);
        for (index, &meaning) in
            template.meanings.iter().enumerate().filter(|(_, meaning)| !meaning.family().is_invariant())
        {
            let first = encoding.layers.as_ref().and_then(|(_, labels)| labels.get(index));
            self.shift[1 + 2 * facts + index] = self.variable_from(first, meaning, time);
        }
        self.steps.push(self.shift[1 + 2 * facts..][..encoding.order.len()].to_vec());
        let terms = encoding.cost_terms.iter().map(|&(lit, cost)| (shifted(&self.shift, lit), cost));
        self.cost_terms.extend(terms.filter(|&(lit, _)| lit != Lit::FALSE));
        self.add_state(encoding, monitor)?;
        for (before, &(_, after)) in linked.into_iter().zip(&template.links) {
            self.add_clause(Family::Symmetry, [before, self.shifted(after)]);
        }
        self.add_families(encoding, false, monitor)
    }

    fn add_state(&mut self, encoding: &Encoding, monitor: &Monitor) -> Result<()> {
        let template = &encoding.template;
        let time = Step(self.horizon());
        for fact in Fact::all(template.fact_count) {
            let first = encoding.layers.as_ref().map(|(facts, _)| &facts[fact.index()]);
            self.shift[template.next(fact).variable()] = self.variable_from(first, Meaning::Fact(fact), time);
        }
        for (index, &meaning) in
            template.meanings.iter().enumerate().filter(|(_, meaning)| meaning.family().is_invariant())
        {
            self.shift[1 + 2 * template.fact_count + index] = self.add_variable(meaning, time);
        }
        self.add_families(encoding, true, monitor)
    }

    fn add_families(&mut self, encoding: &Encoding, invariants: bool, monitor: &Monitor) -> Result<()> {
        let shift = std::mem::take(&mut self.shift);
        for &family in Family::ALL.iter().filter(|family| family.is_invariant() == invariants) {
            for clause in encoding.template.clauses[family as usize].split_inclusive(|lit| lit.0 == 0) {
                self.add_clause(family, clause[..clause.len() - 1].iter().map(|&lit| shifted(&shift, lit)));
                monitor.spend(clause.len())?;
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
        let condition = self.add_variable(Meaning::Helper(Family::Goal), Step(self.horizon()));
        self.add_goal_if(encoding, condition);
        condition
    }

    pub fn retract_goal(&mut self, condition: Lit) {
        self.add_clause(Family::Goal, [!condition]);
    }

    fn add_goal_if(&mut self, encoding: &Encoding, condition: Lit) {
        for facts in &encoding.goal {
            let options: Vec<Lit> = facts.iter().map(|&fact| self.shifted(encoding.template.next(fact))).collect();
            self.add_clause(Family::Goal, options.into_iter().chain([!condition]));
        }
    }

    /// Requires the labels of all steps so far to cost less than `bound`.
    pub fn add_cost_bound(&mut self, bound: u64, monitor: &Monitor) -> Result<()> {
        let terms = self.cost_terms.clone();
        cost_bound::encode(self, &terms, bound, monitor)
    }

    /// The labels that a model selects, step by step.
    pub fn decode(&mut self, encoding: &Encoding, is_true: impl Fn(&mut S, Lit) -> bool) -> Vec<Label> {
        let labels = self.steps.iter().flat_map(|step| step.iter().zip(&encoding.order));
        labels.filter(|&(&lit, _)| lit != Lit::FALSE && is_true(&mut self.sink, lit)).map(|(_, &label)| label).collect()
    }

    /// The facts that a model ends with.
    pub fn decode_last_state(&mut self, encoding: &Encoding, is_true: impl Fn(&mut S, Lit) -> bool) -> Vec<Fact> {
        let holds = |&fact: &Fact| match shifted(&self.shift, encoding.template.next(fact)) {
            Lit::TRUE => true,
            Lit::FALSE => false,
            lit => is_true(&mut self.sink, lit),
        };
        Fact::all(encoding.template.fact_count).filter(holds).collect()
    }

    /// A new variable, or false before the `first` time that can have it.
    fn variable_from(&mut self, first: Option<&u32>, meaning: Meaning, time: Step) -> Lit {
        if first.is_some_and(|&first| time.0 < first as usize) { Lit::FALSE } else { self.add_variable(meaning, time) }
    }

    pub(super) fn add_variable(&mut self, meaning: Meaning, time: Step) -> Lit {
        self.sink.add_variable(meaning, time);
        self.tally.variables[meaning.family() as usize] += 1;
        self.variable_count += 1;
        Lit(self.variable_count)
    }

    pub(super) fn add_clause(&mut self, family: Family, literals: impl IntoIterator<Item = Lit>) {
        self.buffer.clear();
        for lit in literals {
            match lit {
                Lit::TRUE => return,
                Lit::FALSE => {}
                _ => self.buffer.push(lit),
            }
        }
        self.tally.clauses[family as usize] += 1;
        self.sink.add_clause(&self.buffer);
    }

    fn shifted(&self, lit: Lit) -> Lit {
        shifted(&self.shift, lit)
    }
}

fn shifted(shift: &[Lit], lit: Lit) -> Lit {
    if lit.is_negated() { !shift[lit.variable()] } else { shift[lit.variable()] }
}
