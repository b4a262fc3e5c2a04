//! What the events of ground actions read and write. That goes by the words of the user's task, since also an atom on which no goal
//! depends keeps two events apart.

use super::symbols::{Symbol, Symbols, written_by};
use crate::pddl::arithmetic::{Arithmetic, FunctionTerm};
use crate::pddl::ground::Atoms;
use crate::pddl::lifted::{Action, Activity, Effect, Formula, Lifted, Literal, Object, Role, Term, Variable};
use crate::run::{Monitor, Result};
use crate::task::access::{
    ADDS, Access, DELETES, INCREASES, KEEPS_FALSE, KEEPS_TRUE, Modes, ORDERS, READS, SURELY, WRITES,
};
use crate::task::timing::Phase;
use crate::task::{Lists, sorted_set};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

/// For all values of the `variables` with which the static `guards` hold, an event uses the symbol with these terms. Without any terms it
/// uses the symbol as a whole.
struct Pattern {
    variables: Vec<Variable>,
    guards: Vec<Literal>,
    symbol: Symbol,
    terms: Option<Vec<Term>>,
    modes: Modes,
    phases: &'static [Phase],
    /// Whether it does so in every state.
    is_sure: bool,
}

/// The patterns of one activity while they are gathered.
struct Patterns<'p> {
    task: &'p Lifted<'p>,
    all: Vec<Pattern>,
    /// Around what is being looked at.
    variables: Vec<Variable>,
    guards: Vec<Literal>,
    is_sure: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    /// VAL takes every atom that a condition names for read, whatever the static facts are.
    Reading,
    Keeping,
    /// Every change matters to it.
    Watching,
}

/// Of the literals that are under nothing but `or`.
fn negated_disjuncts(formula: &Formula) -> Vec<Literal> {
    match formula {
        Formula::Literal(literal) => vec![literal.negated()],
        Formula::Or(parts) => parts.iter().flat_map(negated_disjuncts).collect(),
        _ => Vec::new(),
    }
}

impl Patterns<'_> {
    fn add(&mut self, symbol: Symbol, terms: Option<&[Term]>, modes: Modes, phases: &'static [Phase]) {
        let (variables, guards, terms) = (self.variables.clone(), self.guards.clone(), terms.map(<[Term]>::to_vec));
        let is_sure = self.is_sure && terms.is_some();
        self.all.push(Pattern { variables, guards, symbol, terms, modes, phases, is_sure });
    }

    fn within(&mut self, variables: &[Variable], guards: Vec<Literal>, gather: impl FnOnce(&mut Self)) {
        let lengths = (self.variables.len(), self.guards.len());
        self.variables.extend(variables);
        self.guards.extend(guards.into_iter().filter(|guard| self.task.is_static(guard.predicate)));
        gather(self);
        self.variables.truncate(lengths.0);
        self.guards.truncate(lengths.1);
    }

    fn add_arithmetic(&mut self, arithmetic: &Arithmetic, modes: Modes, phases: &'static [Phase]) {
        for FunctionTerm { function, terms } in
            arithmetic.function_terms().filter(|own| self.task.functions[own.function].changes)
        {
            self.add(Symbol::Function(*function), Some(terms), modes, phases);
        }
    }

    fn add_condition(&mut self, formula: &Formula, how: Purpose, phases: &'static [Phase]) {
        let modes = if how == Purpose::Reading { READS } else { KEEPS_TRUE | KEEPS_FALSE };
        match formula {
            Formula::Literal(literal) if self.task.predicates[literal.predicate].role == Role::Fluent => {
                let kept = if literal.is_positive { KEEPS_TRUE } else { KEEPS_FALSE };
                self.add(
                    Symbol::Predicate(literal.predicate),
                    Some(&literal.terms),
                    if how == Purpose::Keeping { kept } else { modes },
                    phases,
                );
            }
            Formula::Literal(_) => {
                for (symbol, _) in self.task.read_by(formula) {
                    self.add(symbol, None, modes, phases);
                }
            }
            Formula::Comparison(own) => own.sides.iter().for_each(|side| self.add_arithmetic(side, modes, phases)),
            Formula::And(parts) => parts.iter().for_each(|part| self.add_condition(part, how, phases)),
            Formula::Or(parts) => {
                let guards = if how == Purpose::Reading { Vec::new() } else { negated_disjuncts(formula) };
                self.within(&[], guards, |own| parts.iter().for_each(|part| own.add_condition(part, how, phases)));
            }
            Formula::Exists(variables, body) | Formula::Forall(variables, body) => {
                self.within(variables, Vec::new(), |own| own.add_condition(body, how, phases));
            }
        }
    }

    /// A write is also an increase of its symbol `as_a_whole`, if a derived predicate reads that.
    fn add_event(&mut self, action: &Action, as_a_whole: &Symbols, phases: &'static [Phase]) {
        self.add_condition(&action.precondition, Purpose::Reading, phases);
        for Effect { variables, condition, literals, updates } in &action.effects {
            let is_a_guard =
                |member: &&Formula| matches!(member, Formula::Literal(own) if self.task.is_static(own.predicate));
            self.is_sure = condition.members().iter().all(is_a_guard);
            let adds = if self.is_sure { ADDS | SURELY } else { ADDS };
            self.within(variables, condition.conjuncts().into_iter().cloned().collect(), |own| {
                own.add_condition(condition, Purpose::Reading, phases);
                updates.iter().for_each(|update| own.add_arithmetic(&update.amount, READS, phases));
                let atoms = literals.iter().map(|own| {
                    (Symbol::Predicate(own.predicate), &own.terms, if own.is_positive { adds } else { DELETES })
                });
                let functions = updates.iter().map(|own| {
                    (
                        Symbol::Function(own.target.function),
                        &own.target.terms,
                        if own.is_increase { INCREASES } else { ADDS | DELETES },
                    )
                });
                for (symbol, terms, modes) in atoms.chain(functions) {
                    own.add(symbol, Some(terms), modes, phases);
                    if as_a_whole.contains(&(symbol, true)) || as_a_whole.contains(&(symbol, false)) {
                        own.add(symbol, None, INCREASES, phases);
                    }
                }
            });
        }
        self.is_sure = true;
    }

    fn add_activity(&mut self, activity: &Activity, is_split: bool, as_a_whole: &Symbols) {
        self.add_event(&activity.start, as_a_whole, &[Phase::Start]);
        self.add_event(&activity.end, as_a_whole, &[Phase::End]);
        for own in activity.duration_constraints() {
            self.add_arithmetic(&own.bound, READS, if own.is_at_the_end { &[Phase::End] } else { &[Phase::Start] });
        }
        // Between a start and an end, the sequence may change what such a condition reads.
        let watched: &[Phase] = if is_split { &[Phase::Start, Phase::End] } else { &[Phase::Invariant] };
        for member in activity.invariant.precondition.members() {
            match self.task.is_simple(member) {
                true => self.add_condition(member, Purpose::Keeping, &[Phase::Invariant]),
                false => self.add_condition(member, Purpose::Watching, watched),
            }
        }
        for Effect { variables, condition, .. } in &activity.invariant.effects {
            self.within(variables, Vec::new(), |own| own.add_condition(condition, Purpose::Watching, watched));
        }
    }
}

/// The list, of which each action has three; the resource; and the modes.
type Use = (u32, u32, Modes);

pub(super) struct Accesses<'a> {
    task: &'a Lifted<'a>,
    activities: &'a [Activity<'a>],
    patterns: Vec<Vec<Pattern>>,
    /// By symbol and arguments, and by activity and arguments.
    resources: FxHashMap<Box<[u32]>, u32>,
    actions: FxHashMap<Box<[u32]>, u32>,
    uses: Vec<Use>,
    /// The same of the patterns that are sure, if there are others.
    sure_uses: Option<Vec<Use>>,
}

fn number_of(key: &[u32], numbers: &mut FxHashMap<Box<[u32]>, u32>) -> u32 {
    numbers.get(key).copied().unwrap_or_else(|| {
        numbers.insert(key.into(), numbers.len() as u32);
        numbers.len() as u32 - 1
    })
}

impl<'a> Accesses<'a> {
    pub fn new(task: &'a Lifted<'a>, activities: &'a [Activity<'a>], is_split: &[bool]) -> Self {
        let written = Symbols::from_iter(activities.iter().flat_map(Activity::phases).flat_map(written_by));
        let in_rules = Symbols::from_iter(task.rules.iter().flat_map(|rule| task.read_by(&rule.body)));
        let mut patterns: Vec<Vec<Pattern>> = Vec::new();
        for (activity, &is_split) in activities.iter().zip(is_split) {
            let mut own = Patterns { task, all: Vec::new(), variables: Vec::new(), guards: Vec::new(), is_sure: true };
            own.add_activity(activity, is_split, &in_rules);
            own.all.retain(|own| written.contains(&(own.symbol, true)) || written.contains(&(own.symbol, false)));
            patterns.push(own.all);
        }
        let (resources, actions, uses) = Default::default();
        let sure_uses = patterns.iter().flatten().any(|own| !own.is_sure).then(Vec::new);
        Self { task, activities, patterns, resources, actions, uses, sure_uses }
    }

    /// The number of a ground action.
    pub fn add(&mut self, activity: usize, arguments: &[Object], atoms: &Atoms, monitor: &Monitor) -> Result<u32> {
        let (mut key, count) = ([&[activity as u32], arguments].concat(), self.actions.len() as u32);
        let action = number_of(&key, &mut self.actions);
        if action < count {
            return Ok(action);
        }
        let (declared, first) = (&self.activities[activity].start.variables, self.uses.len());
        let mut binding = declared.unbound();
        binding[..arguments.len()].copy_from_slice(arguments);
        for Pattern { variables, guards, symbol, terms, modes, phases, is_sure } in &self.patterns[activity] {
            atoms.for_each_match(self.task, (variables, guards), declared, &mut binding, monitor, &mut |binding| {
                let (Symbol::Predicate(number) | Symbol::Function(number)) = *symbol;
                key.clear();
                key.push(
                    4 * number as u32
                        + 2 * u32::from(matches!(symbol, Symbol::Function(_)))
                        + u32::from(terms.is_some()),
                );
                key.extend(terms.iter().flatten().map(|term| term.value(binding)));
                let resource = number_of(&key, &mut self.resources);
                let uses = phases.iter().map(|&phase| (3 * action + phase as u32, resource, *modes));
                self.sure_uses.iter_mut().filter(|_| *is_sure).for_each(|sure| sure.extend(uses.clone()));
                self.uses.extend(uses);
                monitor.spend(8)
            })?;
        }
        self.uses[first..].sort_unstable();
        Ok(action)
    }

    /// Nothing if all are.
    pub fn sure_ones(&self) -> Option<Lists<Access>> {
        self.sure_uses.as_ref().map(|uses| self.lists_of(&sorted_set(uses.iter().copied())).0)
    }

    pub fn finish(mut self) -> (Lists<Access>, usize) {
        self.order_the_changes_to_what_is_watched();
        self.lists_of(&self.uses)
    }

    /// Those that keep some event waiting, with the number of their resources. The `uses` are sorted.
    fn lists_of(&self, uses: &[Use]) -> (Lists<Access>, usize) {
        let mut modes_of = vec![0; self.resources.len()];
        uses.iter().for_each(|&(_, resource, modes)| modes_of[resource as usize] |= modes);
        let mut next = 0..;
        let numbers = Vec::from_iter(modes_of.iter().map(|&modes| {
            let Access { apart_from, not_before, .. } = Access::new(0, modes & !SURELY, modes);
            (apart_from | not_before != 0).then(|| next.next()).flatten()
        }));
        let runs = uses.chunk_by(|one, next| (one.0, one.1) == (next.0, next.1));
        let accesses = runs.filter_map(|run| {
            let ((list, resource, _), modes) = (run[0], run.iter().fold(0, |all, own| all | own.2));
            Some((list as usize, Access::new(numbers[resource as usize]?, modes, modes_of[resource as usize])))
        });
        (Lists::new(3 * self.actions.len(), accesses), next.start as usize)
    }

    /// A split action's `over all` condition holds in the states of the sequence. In another order, changes that do not depend on each
    /// other could lead through a state in which it fails.
    fn order_the_changes_to_what_is_watched(&mut self) {
        let (mut classes, mut is_watched) = (UnionFind::new(self.resources.len()), vec![false; self.resources.len()]);
        let watches = |&&(list, _, modes): &&Use| list % 3 == Phase::Start as u32 && modes & KEEPS_TRUE != 0;
        for run in self.uses.chunk_by(|one, next| one.0 == next.0) {
            let mut first = None;
            for &(_, resource, _) in run.iter().filter(watches) {
                classes.union(*first.get_or_insert(resource), resource);
                is_watched[resource as usize] = true;
            }
        }
        let changes =
            self.uses.iter().filter(|&&(_, resource, modes)| is_watched[resource as usize] && modes & WRITES != 0);
        let ordered = Vec::from_iter(changes.map(|&(list, resource, _)| (list, classes.find(resource), ORDERS)));
        if !ordered.is_empty() {
            self.uses.extend(ordered);
            self.uses.sort_unstable();
        }
    }
}
