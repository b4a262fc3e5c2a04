//! A partial task for a repair: the old plan's actions, and all actions on a few objects around what no longer works.

use crate::pddl::ground::reach::{Filter, Reached, reach_all, reach_filtered};
use crate::pddl::ground::schemas::Normalised;
use crate::pddl::ground::table::Table;
use crate::pddl::lifted::{EQUALS, Lifted, Literal, Object, PredicateId, Term};
use crate::pddl::validate::Remains;
use crate::run::Result;
use crate::task::sorted_set;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

type Atom = (PredicateId, Vec<Object>);

/// The objects of the missed goals and of the steps that fail, and for each argument of each predicate `width` more that share an atom with
/// them. Each object brings along what it decides, such as its place.
pub(in crate::pddl) fn objects_in_the_vicinity(task: &Lifted, remains: &Remains, width: usize) -> FixedBitSet {
    let (mut chosen, mut settled) =
        (FixedBitSet::with_capacity(task.objects.len()), FixedBitSet::with_capacity(task.objects.len()));
    chosen.extend(remains.left_out.iter().map(|&object| object as usize));
    for (member, &is_reached) in task.goal().member_formulas().iter().zip(&remains.reached) {
        let own = if is_reached { &mut settled } else { &mut chosen };
        let mut note = |terms: &[Term]| {
            own.extend(
                terms
                    .iter()
                    .filter_map(|term| if let Term::Object(object) = term { Some(*object as usize) } else { None }),
            )
        };
        member.for_each_literal(&mut |literal| note(&literal.terms));
        member.comparisons().into_iter().flat_map(|own| own.function_terms()).for_each(|own| note(&own.terms));
    }
    let relations =
        Vec::from_iter(remains.end.chunk_by(|one, next| one.0 == next.0).filter(|atoms| atoms[0].0 != EQUALS));
    let columns = relations.iter().flat_map(|&atoms| (0..atoms[0].1.len()).map(move |position| (atoms, position)));
    let (decided, free): (Vec<_>, Vec<_>) = columns.partition(|&(atoms, position)| is_decided(atoms, position));
    add_decided(&decided, &mut chosen);
    let mut more = Vec::new();
    for (atoms, position) in free {
        // Of the objects whose goals are reached, there are mostly many, and no use for them.
        let is_new = |object: &Object| !chosen.contains(*object as usize) && !settled.contains(*object as usize);
        let near =
            atoms.iter().filter(|(_, arguments)| others(arguments, position).all(|own| chosen.contains(own as usize)));
        let mut seen = FxHashSet::default();
        more.extend(
            near.map(|(_, arguments)| arguments[position]).filter(is_new).filter(|&own| seen.insert(own)).take(width),
        );
    }
    chosen.extend(more.into_iter().map(|object| object as usize));
    add_decided(&decided, &mut chosen);
    chosen
}

fn others(arguments: &[Object], position: usize) -> impl Iterator<Item = Object> {
    arguments[..position].iter().chain(&arguments[position + 1..]).copied()
}

/// Whether the other arguments leave no choice for this one.
fn is_decided(atoms: &[Atom], position: usize) -> bool {
    let mut keys = FxHashSet::default();
    atoms.iter().all(|(_, arguments)| keys.insert(Vec::from_iter(others(arguments, position))))
}

fn add_decided(columns: &[(&[Atom], usize)], chosen: &mut FixedBitSet) {
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for &(atoms, position) in columns {
            for (_, arguments) in atoms {
                has_grown |= others(arguments, position).all(|own| chosen.contains(own as usize))
                    && !chosen.put(arguments[position] as usize);
            }
        }
    }
}

/// With the `steps`, as far as they can be reached; and with the actions on `objects` that can be, from the start and the `end` together.
pub(in crate::pddl) fn reach_vicinity(
    normalised: &Normalised,
    steps: &[String],
    objects: Option<(&FixedBitSet, &[Atom])>,
) -> Result<Reached> {
    let (task, schemas) = (normalised.task, &normalised.schemas);
    let mut instances = Vec::from_iter(schemas.iter().map(|schema| Table::new(schema.action.parameter_count)));
    normalised
        .instances_named(steps)
        .into_iter()
        .for_each(|(schema, arguments)| _ = instances[schema].insert(&arguments));
    if let Some((objects, end)) = objects {
        let later = end.iter().filter(|(predicate, _)| !task.is_static(*predicate));
        let mut small = Lifted { init: sorted_set(task.init.iter().chain(later).cloned()), ..task.clone() };
        // The objects beyond those stand for the arguments of folded counters.
        let is_kept = |object: usize| object >= objects.len() || objects.contains(object);
        small.init.retain(|(_, arguments)| arguments.iter().all(|&own| is_kept(own as usize)));
        small
            .types
            .iter_mut()
            .for_each(|own| own.members = own.members.ones().filter(|&object| is_kept(object)).collect());
        let found = reach_all(&Normalised::new(&small, normalised.sources))?.tables;
        for ((own, found), schema) in instances.iter_mut().zip(&found[task.predicates.len()..]).zip(schemas) {
            (0..found.len()).for_each(|row| _ = own.insert(&found.row(row)[..schema.action.parameter_count]));
        }
    }
    instances.iter_mut().for_each(Table::show_all);
    let literals = schemas.iter().enumerate().map(|(number, schema)| {
        (
            number,
            Literal {
                predicate: number,
                terms: (0..schema.action.parameter_count).map(Term::Variable).collect(),
                is_positive: true,
            },
        )
    });
    reach_filtered(normalised, Filter { tables: instances, literals: literals.collect() })
}
