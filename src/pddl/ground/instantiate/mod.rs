//! The ground operators, rules and goal over the reached atoms. A disjunction that is left becomes a derived atom.

mod constraints;
mod numeric;

use super::program::{MAX_INSTANCES, too_large};
use super::schemas::Normalised;
use super::table::Table;
use super::task::{
    Atom, Atoms, EffectCondition, Ground, GroundEffect, GroundGoal, GroundNumbers, GroundRule, Lit, Operator, Schema,
};
use crate::pddl::goal_parts::{GoalPart, goal_parts};
use crate::pddl::lifted::{Lifted, Literal, Object, Role, Rule, Variables};
use crate::pddl::normalise::{Conjunction, Nested, normalise};
use crate::pddl::source::Sources;
use crate::run::Result;
use crate::task::sorted_set;
use rustc_hash::FxHashMap;

/// A longer conjunction that comes from a nested condition is shared as one derived atom.
const MAX_INLINED: usize = 64;

/// Sorted literals; nothing for a condition that can never hold.
type Condition = Option<Vec<Lit>>;

/// From the tables that [`reach`](super::reach) gives.
pub(in crate::pddl) fn instantiate<'a>(normalised: &'a Normalised<'a>, tables: Vec<Table>) -> Result<Ground<'a>> {
    let Normalised { task, sources, schemas, rules } = normalised;
    let mut atoms = Atoms::new(task, tables);
    let mut grounder = Grounder {
        task,
        sources,
        atoms: &atoms,
        numbers: GroundNumbers::new(task, schemas, &atoms, sources)?,
        rules: Vec::new(),
        disjunctions: FxHashMap::default(),
        known: FxHashMap::default(),
        matches: 0,
    };
    let mut operators = Vec::new();
    for (number, schema) in schemas.iter().enumerate() {
        grounder.add_operators(number, schema, &mut operators)?;
    }
    rules.iter().try_for_each(|(rule, body)| grounder.add_rules(rule, body))?;
    let goals = grounder.goals(goal_parts(task))?;
    let trajectory = grounder.trajectory(&task.trajectory.hard, &task.trajectory.preferences)?;
    let (count, Grounder { rules, numbers, .. }) = (grounder.atom_count(), grounder);
    let is_derived = (0..count)
        .map(|atom| atoms.predicate(atom).is_none_or(|predicate| task.predicates[predicate].role == Role::Derived))
        .collect();
    let mut is_initial = vec![false; count];
    for (predicate, arguments) in task.init.iter().filter(|(predicate, _)| !task.is_static(*predicate)) {
        is_initial[atoms.find(*predicate, arguments.iter().copied()).expect("it is reached")] = true;
    }
    atoms.tables.iter_mut().for_each(|table| table.drop_indexes());
    Ok(Ground { schemas, atoms, is_derived, is_initial, operators, rules, goals, numbers, trajectory })
}

/// The action, rule or goal that is being grounded.
#[derive(Clone, Copy)]
struct Context<'a> {
    place: &'a str,
    declared: &'a Variables,
}

struct Grounder<'a> {
    task: &'a Lifted<'a>,
    sources: &'a Sources<'a>,
    atoms: &'a Atoms,
    numbers: GroundNumbers,
    rules: Vec<GroundRule>,
    disjunctions: FxHashMap<Vec<Vec<Lit>>, Atom>,
    /// By nested condition, sign and the values of its free variables.
    known: FxHashMap<(*const Nested, bool, Vec<Object>), Condition>,
    matches: usize,
}

impl<'a> Grounder<'a> {
    fn atom_count(&self) -> usize {
        self.atoms.named_count() + self.disjunctions.len() + self.numbers.comparisons.len()
    }

    fn add_operators(&mut self, number: usize, schema: &Schema, operators: &mut Vec<Operator>) -> Result<()> {
        let context = Context { place: schema.action.place, declared: &schema.action.variables };
        let table = &self.atoms.tables[self.task.predicates.len() + number];
        let mut instances: Vec<u32> = (0..table.len() as u32).collect();
        instances.sort_unstable_by_key(|&instance| table.row(instance as usize));
        let mut binding = context.declared.unbound();
        for instance in instances {
            self.sources.monitor.spend(64)?;
            schema
                .variables
                .iter()
                .zip(table.row(instance as usize))
                .for_each(|(&variable, &value)| binding[variable] = value);
            let (mut precondition, mut updates) =
                (self.conjunction(&schema.precondition, context, &mut binding)?, Box::default());
            if precondition.is_some() && !self.numbers.variables.is_empty() {
                updates = self.updates(schema, &mut precondition, context, &mut binding)?;
            }
            let Some(precondition) = precondition else { continue };
            let effects = self.effects(schema, &precondition, context, &mut binding)?;
            if !effects.is_empty() || !updates.is_empty() || schema.action.uses_a_counter() {
                operators.push(Operator {
                    schema: number as u32,
                    instance,
                    precondition: precondition.into(),
                    effects: effects.into(),
                    updates,
                });
            }
        }
        Ok(())
    }

    /// Sorted, and without what the precondition settles.
    fn effects(
        &mut self,
        schema: &Schema,
        precondition: &[Lit],
        context: Context,
        binding: &mut [Object],
    ) -> Result<Vec<GroundEffect>> {
        let is_required = |lit: Lit| precondition.binary_search(&lit).is_ok();
        let mut effects = Vec::new();
        for (effect, alternatives) in schema.action.effects.iter().zip(schema.conditions.iter()) {
            for EffectCondition { own, matched } in alternatives.iter().filter(|_| !effect.literals.is_empty()) {
                self.for_each_match(matched, context, binding, &mut |grounder, binding| {
                    let condition = grounder.conjunction(own, context, binding)?;
                    if let Some(mut condition) =
                        condition.filter(|condition| !condition.iter().any(|lit| is_required(lit.negated())))
                    {
                        condition.retain(|&lit| !is_required(lit));
                        let literals = effect.literals.iter().filter_map(|literal| grounder.lit(literal, binding));
                        effects
                            .extend(literals.map(|literal| GroundEffect { literal, condition: condition[..].into() }));
                    }
                    Ok(())
                })?;
            }
        }
        Ok(without_undone_deletes(sorted_set(effects)))
    }

    fn add_rules(&mut self, rule: &Rule, body: &Conjunction) -> Result<()> {
        let context = Context { place: rule.place, declared: &rule.variables };
        self.for_each_match(body, context, &mut rule.variables.unbound(), &mut |grounder, binding| {
            let head = grounder.lit(&rule.head, binding).expect("its body is reached").atom();
            let body = grounder.conjunction(body, context, binding)?;
            grounder.rules.extend(body.map(|body| GroundRule { head, body: body.into() }));
            Ok(())
        })
    }

    fn goals<'p>(&mut self, parts: Vec<GoalPart<'p>>) -> Result<Vec<GroundGoal<'p>>> {
        let goal = self.task.goal();
        // They are `known` by their addresses, so none may take the place of another.
        let conditions = Vec::from_iter(parts.iter().map(|part| Nested::new(normalise(part.formula), false)));
        let (context, mut goals) = (Context { place: goal.place, declared: &goal.variables }, Vec::new());
        for (mut part, condition) in parts.into_iter().zip(&conditions) {
            let lits = self.expand(condition, true, context, &mut part.binding)?;
            goals.push(GroundGoal { part, lits });
        }
        Ok(goals)
    }

    fn for_each_match(
        &mut self,
        conjunction: &Conjunction,
        context: Context,
        binding: &mut [Object],
        on_match: &mut dyn FnMut(&mut Self, &mut [Object]) -> Result<()>,
    ) -> Result<()> {
        let Conjunction { variables, literals, .. } = conjunction;
        if variables.is_empty() && literals.is_empty() {
            return on_match(self, binding);
        }
        let Self { task, sources, atoms, .. } = *self;
        atoms.for_each_match(task, (variables, literals), context.declared, binding, sources.monitor, &mut |binding| {
            self.matches += 1;
            if self.matches > MAX_INSTANCES {
                Err(too_large(self.sources, context.place))
            } else {
                on_match(self, binding)
            }
        })
    }

    /// Nothing if its atom is static or never reached.
    fn lit(&self, literal: &Literal, binding: &[Object]) -> Option<Lit> {
        let atom = (!self.task.is_static(literal.predicate))
            .then(|| self.atoms.find(literal.predicate, literal.arguments(binding)))??;
        Some(Lit::new(atom, literal.is_positive))
    }

    /// For a match, so the literals that have no atom hold.
    fn conjunction(
        &mut self,
        conjunction: &Conjunction,
        context: Context,
        binding: &mut [Object],
    ) -> Result<Condition> {
        let mut lits: Vec<Lit> = conjunction.literals.iter().filter_map(|literal| self.lit(literal, binding)).collect();
        for comparison in &conjunction.comparisons {
            let Some(more) = self.comparison(comparison, context, binding) else { return Ok(None) };
            lits.extend(more);
        }
        for nested in &conjunction.nested {
            let Some(more) = self.nested(nested, true, context, binding)? else { return Ok(None) };
            lits.extend(more);
        }
        Ok(consistent(lits))
    }

    /// A condition that holds exactly where the conjunction of a match does not.
    fn negation(&mut self, conjunction: &Conjunction, context: Context, binding: &mut [Object]) -> Result<Condition> {
        let mut ways: Vec<Vec<Lit>> = conjunction
            .literals
            .iter()
            .filter_map(|literal| Some(vec![self.lit(literal, binding)?.negated()]))
            .collect();
        ways.extend(conjunction.comparisons.iter().filter_map(|own| self.comparison(&own.negated(), context, binding)));
        for nested in &conjunction.nested {
            ways.extend(self.nested(nested, false, context, binding)?);
        }
        Ok(self.any_of(ways))
    }

    fn nested(
        &mut self,
        nested: &Nested,
        is_positive: bool,
        context: Context,
        binding: &mut [Object],
    ) -> Result<Condition> {
        let key =
            (std::ptr::from_ref(nested), is_positive, nested.free.iter().map(|&variable| binding[variable]).collect());
        if let Some(known) = self.known.get(&key) {
            return Ok(known.clone());
        }
        let condition = self.expand(nested, is_positive, context, binding)?;
        let is_goal = std::ptr::eq(context.declared, &self.task.goal().variables);
        let is_a_flag = |lit: &Lit| self.atoms.predicate(lit.atom()).is_some_and(|own| self.task.is_a_flag(own));
        let stays = is_goal || condition.iter().flatten().all(is_a_flag);
        let condition = condition
            .map(|lits| if lits.len() > MAX_INLINED && !stays { vec![self.derived(vec![lits])] } else { lits });
        self.known.insert(key, condition.clone());
        Ok(condition)
    }

    /// Negations go down to the atoms, so a predicate that is recursive through `forall` stays positive.
    fn expand(
        &mut self,
        nested: &Nested,
        is_positive: bool,
        context: Context,
        binding: &mut [Object],
    ) -> Result<Condition> {
        let needs_one = is_positive != nested.is_negated;
        let mut parts = Vec::new();
        for alternative in &nested.alternatives {
            self.for_each_match(alternative, context, binding, &mut |grounder, binding| {
                parts.push(if needs_one {
                    grounder.conjunction(alternative, context, binding)
                } else {
                    grounder.negation(alternative, context, binding)
                }?);
                Ok(())
            })?;
        }
        Ok(if needs_one {
            self.any_of(parts.into_iter().flatten().collect())
        } else {
            parts.into_iter().collect::<Option<Vec<_>>>().and_then(|all| consistent(all.concat()))
        })
    }

    fn any_of(&mut self, ways: Vec<Vec<Lit>>) -> Condition {
        let mut ways = sorted_set(ways);
        match &ways[..] {
            [] => None,
            [first, ..] if first.is_empty() || ways.len() == 1 => Some(ways.swap_remove(0)),
            _ => Some(vec![self.derived(ways)]),
        }
    }

    fn derived(&mut self, bodies: Vec<Vec<Lit>>) -> Lit {
        let head = self.atom_count();
        let head = self.disjunctions.entry(bodies).or_insert_with_key(|bodies| {
            self.rules.extend(bodies.iter().map(|body| GroundRule { head, body: body[..].into() }));
            head
        });
        Lit::new(*head, true)
    }
}

/// An atom that is deleted and always added again never becomes false. `effects` are sorted, so that add comes first.
fn without_undone_deletes(mut effects: Vec<GroundEffect>) -> Vec<GroundEffect> {
    effects.dedup_by(|later, first| {
        first.literal.is_positive() && first.condition.is_empty() && first.literal.atom() == later.literal.atom()
    });
    effects
}

fn consistent(lits: Vec<Lit>) -> Condition {
    Some(sorted_set(lits)).filter(|lits| Lit::are_consistent(lits))
}
