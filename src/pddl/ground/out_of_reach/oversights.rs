//! Signs that an atom was meant to hold at the start. Any number of atoms would bring a goal within reach, but few look like
//! something that was left out.

use super::need::Need;
use crate::pddl::ground::table::Table;
use crate::pddl::lifted::{Lifted, Object, PredicateId, UNBOUND};
use crate::task::sorted_set;
use rustc_hash::{FxHashMap, FxHashSet};

/// So many atoms of a predicate tell whether it is symmetric.
const SAMPLE: usize = 20;

/// A position among the arguments of a static predicate.
type Role = (PredicateId, usize);
/// The types of an object, and its roles.
type Kind = (Vec<usize>, Vec<Role>);

pub(super) struct Oversights<'a> {
    task: &'a Lifted<'a>,
    /// With all atoms that the relaxation reaches.
    tables: &'a [Table],
    initial: Vec<Table>,
    /// By object.
    kinds: Vec<Kind>,
    counts: FxHashMap<Kind, usize>,
    /// The arguments that actions replace, as that of a place or a level.
    values: FxHashSet<Role>,
}

/// Where an effect deletes an atom, and adds one that differs from it in that argument alone.
fn replaced_arguments(task: &Lifted) -> FxHashSet<Role> {
    let mut replaced = FxHashSet::default();
    for effect in task.actions.iter().flat_map(|action| &action.effects) {
        let (adds, deletes): (Vec<_>, Vec<_>) = effect.literals.iter().partition(|literal| literal.is_positive);
        for (add, delete) in adds.iter().flat_map(|add| deletes.iter().map(move |delete| (add, delete))) {
            let differing =
                (0..add.terms.len()).filter(|&position| add.terms.get(position) != delete.terms.get(position));
            if let (true, &[position]) = (add.predicate == delete.predicate, &Vec::from_iter(differing)[..]) {
                replaced.insert((add.predicate, position));
            }
        }
    }
    replaced
}

impl<'a> Oversights<'a> {
    pub fn new(task: &'a Lifted<'a>, tables: &'a [Table]) -> Self {
        let mut roles = vec![Vec::new(); task.objects.len()];
        for (predicate, arguments) in task.init.iter().filter(|(predicate, _)| task.is_static(*predicate)) {
            arguments
                .iter()
                .enumerate()
                .for_each(|(position, &object)| roles[object as usize].push((*predicate, position)));
        }
        let types_of =
            |object| (0..task.types.len()).filter(|&each| task.types[each].members.contains(object)).collect();
        let kinds =
            Vec::from_iter(roles.into_iter().enumerate().map(|(object, roles)| (types_of(object), sorted_set(roles))));
        let shown = |mut table: Table| {
            table.show_all();
            table
        };
        let mut counts = FxHashMap::default();
        kinds.iter().for_each(|kind| *counts.entry(kind.clone()).or_default() += 1);
        Self {
            task,
            tables,
            kinds,
            counts,
            values: replaced_arguments(task),
            initial: Table::initial(task).into_iter().map(shown).collect(),
        }
    }

    /// For an atom that can change, an object that is never in that position is sign enough, unless the start has another value.
    pub fn is_suspicious(&self, need: &Need) -> bool {
        let (table, mut positions) = (&self.tables[need.predicate], 0..need.arguments.len());
        if !need.is_positive || table.len() == 0 {
            return need.is_positive;
        }
        if !self.task.is_static(need.predicate) {
            return positions.any(|position| self.is_never_at(need, position)) && !self.has_another_value(need);
        }
        self.joins_two_rows(need)
            || self.fills_a_gap(need)
            || positions.any(|position| self.oddly_lacks_role(need, position))
            || lacks_only_this_way(table, &need.arguments)
    }

    /// Whether the start has just one atom that actions would replace by this one, such as another level of the same tank.
    fn has_another_value(&self, need: &Need) -> bool {
        let has_one_at = |position: usize| {
            let mut pattern = need.clone();
            pattern.arguments[position] = UNBOUND;
            self.matches_of(&pattern).take(2).count() == 1
        };
        (0..need.arguments.len())
            .any(|position| self.values.contains(&(need.predicate, position)) && has_one_at(position))
    }

    /// Whether it links two objects that are declared next to each other, as the predicate does just before and after them.
    fn fills_a_gap(&self, need: &Need) -> bool {
        let &[one, other] = &need.arguments[..] else { return false };
        let holds_shifted = |shift: i32| {
            let shifted = [one, other].map(|object| object.wrapping_add_signed(shift));
            self.tables[need.predicate].find(shifted.into_iter()).is_some()
        };
        one.abs_diff(other) == 1 && holds_shifted(-1) && holds_shifted(1)
    }

    fn is_never_at(&self, need: &Need, position: usize) -> bool {
        self.tables[need.predicate].candidates(only_at(need, position).arguments.into_iter()).count == 0
    }

    /// Whether the object at `position` is in no atom of the predicate, though most objects that are otherwise like it have that
    /// role.
    fn oddly_lacks_role(&self, need: &Need, position: usize) -> bool {
        let own @ (types, roles) = &self.kinds[need.arguments[position] as usize];
        let is_alike = |(others_types, others_roles): &Kind| {
            let apart_from_it = others_roles.iter().filter(|role| role.0 != need.predicate);
            others_roles.contains(&(need.predicate, position)) && others_types == types && apart_from_it.eq(roles)
        };
        self.count_of(is_alike) >= self.counts[own]
    }

    /// Whether it would join two rows, such as the two halves of the levels of a tank. With one row it would close a ring.
    fn joins_two_rows(&self, need: &Need) -> bool {
        let is_an_end =
            |(_, roles): &Kind| roles.contains(&(need.predicate, 1)) && !roles.contains(&(need.predicate, 0));
        need.arguments.len() == 2
            && self.is_never_at(need, 0)
            && self.is_never_at(need, 1)
            && self.count_of(is_an_end) > 1
    }

    fn count_of(&self, is_counted: impl Fn(&Kind) -> bool) -> usize {
        self.counts.iter().filter(|(kind, _)| is_counted(kind)).map(|(_, count)| count).sum()
    }

    /// The `needs` of one predicate become one pattern, unless an atom of the start matches that.
    pub fn summarised(&self, needs: &[&Need]) -> Vec<Need> {
        let mut summary: Vec<Need> = Vec::new();
        for &need in needs {
            let widened = |known: &Need| {
                let pairs = known.arguments.iter().zip(&need.arguments);
                let arguments = pairs.map(|(&one, &other)| if one == other { one } else { UNBOUND }).collect();
                let is_alike = (known.predicate, known.is_positive, need.is_positive) == (need.predicate, true, true);
                Some(Need { arguments, ..*need })
                    .filter(|wider| is_alike && (wider == known || self.matches_of(wider).next().is_none()))
            };
            match summary.iter().enumerate().find_map(|(position, known)| Some((position, widened(known)?))) {
                Some((position, wider)) => summary[position] = wider,
                None => summary.push(self.pattern_for(need)),
            }
        }
        summary
    }

    /// Where a static atom would give one object a role that it oddly lacks, the other objects are only a guess.
    fn pattern_for(&self, need: &Need) -> Need {
        let odd = (0..need.arguments.len()).find(|&position| self.oddly_lacks_role(need, position));
        odd.map_or_else(|| need.clone(), |position| only_at(need, position))
    }

    /// Among the atoms of the start.
    fn matches_of<'s>(&'s self, pattern: &'s Need) -> impl Iterator<Item = &'s [Object]> {
        let table = &self.initial[pattern.predicate];
        let fits = |arguments: &&[Object]| {
            pattern.arguments.iter().zip(*arguments).all(|(&own, &other)| own == other || own == UNBOUND)
        };
        let mut candidates = table.candidates(pattern.arguments.iter().copied());
        std::iter::from_fn(move || table.advance(&mut candidates)).map(|row| table.row(row)).filter(fits)
    }
}

/// The pattern that keeps one argument.
fn only_at(need: &Need, position: usize) -> Need {
    let arguments =
        need.arguments.iter().enumerate().map(|(each, &object)| if each == position { object } else { UNBOUND });
    Need { arguments: arguments.collect(), ..*need }
}

/// Whether the predicate holds in the other direction, and mostly holds in both.
fn lacks_only_this_way(table: &Table, arguments: &[Object]) -> bool {
    let has_reverse = |arguments: &[Object]| table.find(arguments.iter().rev().copied()).is_some();
    let sample = 0..table.len().min(SAMPLE);
    has_reverse(arguments) && 2 * sample.clone().filter(|&row| has_reverse(table.row(row))).count() >= sample.len()
}
