//! Objects that can trade places without any label or goal noticing: the stones of sokoban, the balls of gripper.
//!
//! An object is some facts, among them a whole factor. Two states that differ only by a permutation of such objects have
//! plans of the same costs (Fox and Long, IJCAI 1999).

use super::automorphism::{Automorphisms, Colours, Permutation, factor_colour};
use crate::task::{Fact, FactorId, Lists, State, Task, scramble, sorted_set, state_after};
use std::cmp::Reverse;
use std::ops::Range;

/// The search ends after so many classes, or so many sets of factors that only looked alike.
const MOST_CLASSES: usize = 32;
const MOST_FAILURES: usize = 6;

/// Objects of which every permutation is an automorphism. One swap and one rotation generate them all.
struct Class {
    size: usize,
    swap: Permutation,
    rotation: Permutation,
    /// For each fact, the object that it belongs to.
    owners: Vec<Option<u32>>,
}

impl Class {
    /// With one of the `factors` in each object.
    fn find(automorphisms: &mut Automorphisms, colours: &Colours, factors: &[FactorId]) -> Option<Self> {
        let plain = automorphisms.told_apart(colours, factors)?;
        let mut permutation = |reorder: fn(&mut [FactorId])| {
            let mut factors = factors.to_vec();
            reorder(&mut factors);
            let reordered = automorphisms.told_apart(colours, &factors)?;
            automorphisms.between(&plain, &reordered)
        };
        let swap = permutation(|factors| factors.swap(0, 1))?;
        let rotation = if factors.len() == 2 { swap.clone() } else { permutation(|factors| factors.rotate_left(1))? };
        let owners = owners(factors.len(), &swap, &rotation)?;
        Some(Self { size: factors.len(), swap, rotation, owners })
    }

    fn moves_factor(&self, task: &Task, factor: FactorId) -> bool {
        task.locate(self.rotation[task.fact_range(factor).start]).0 != factor
    }

    /// Whether its permutations commute with those of the `other` class, and leave each fact with its owner there.
    fn leaves_alone(&self, other: &Self) -> bool {
        let commute = |one: &Permutation, two: &Permutation| {
            one.iter().zip(two).all(|(first, second)| two[first.index()] == one[second.index()])
        };
        [&self.swap, &self.rotation].into_iter().all(|own| {
            own.iter().zip(&other.owners).all(|(image, &owner)| other.owners[image.index()] == owner)
                && commute(own, &other.swap)
                && commute(own, &other.rotation)
        })
    }
}

/// Nothing unless each fact either stays, or has one copy for each of the `count` objects. So a fact may not speak of two.
fn owners(count: usize, swap: &Permutation, rotation: &Permutation) -> Option<Vec<Option<u32>>> {
    let mut owners = vec![None; swap.len()];
    for first in Fact::all(swap.len()) {
        let image = swap[first.index()];
        if image == first || image != rotation[first.index()] || owners[first.index()].is_some() {
            continue;
        }
        let rotated = std::iter::successors(Some(first), |fact| Some(rotation[fact.index()]));
        let copies = Vec::from_iter(rotated.take(count + 1));
        let is_natural = copies[count] == first
            && swap[image.index()] == first
            && copies[2..count].iter().all(|&copy| swap[copy.index()] == copy);
        for (copy, owner) in copies[..count].iter().zip(0..) {
            if !is_natural || owners[copy.index()].replace(owner).is_some() {
                return None;
            }
        }
    }
    let stays = |fact: Fact| swap[fact.index()] == fact && rotation[fact.index()] == fact;
    Fact::all(swap.len()).all(|fact| owners[fact.index()].is_some() || stays(fact)).then_some(owners)
}

#[derive(Clone)]
pub(crate) struct Interchangeable {
    /// For each fact, the first that it can trade places with.
    roles: Vec<Fact>,
    /// For each fact, the objects that it belongs to: at most one of each class.
    owners: Lists<u32>,
    /// The objects of each class.
    classes: Vec<Range<usize>>,
    /// By object.
    classes_of: Vec<Range<usize>>,
}

impl Interchangeable {
    /// Those that it finds within the `budget` of work, and the work. For a task without axioms and guards.
    pub fn find(task: &Task, budget: usize) -> (Self, usize) {
        let mut automorphisms = Automorphisms::new(task, budget);
        let classes = Self::classes(task, &mut automorphisms);
        (Self::of_classes(task, &classes), budget - automorphisms.budget)
    }

    pub fn none(task: &Task) -> Self {
        Self::of_classes(task, &[])
    }

    fn classes(task: &Task, automorphisms: &mut Automorphisms) -> Vec<Class> {
        let Some(colours) = automorphisms.colours() else { return Vec::new() };
        let by_colour =
            sorted_set(FactorId::all(task.factor_count()).map(|id| (factor_colour(task, &colours, id), id)));
        let alike = by_colour.chunk_by(|a, b| a.0 == b.0).filter(|run| run.len() > 1);
        let mut alike = Vec::from_iter(alike.map(|run| Vec::from_iter(run.iter().map(|&(_, id)| id))));
        alike.sort_by_key(|factors| (Reverse(task.factor(factors[0]).size), factors.len(), factors[0]));
        let (mut classes, mut failures): (Vec<Class>, _) = (Vec::new(), 0);
        for factors in alike {
            let is_covered = |class: &Class| class.moves_factor(task, factors[0]);
            if classes.len() == MOST_CLASSES || failures == MOST_FAILURES || classes.iter().any(is_covered) {
                continue;
            }
            let is_independent = |new: &Class| classes.iter().all(|old| old.leaves_alone(new) && new.leaves_alone(old));
            match Class::find(automorphisms, &colours, &factors).filter(is_independent) {
                Some(class) => classes.push(class),
                None => failures += 1,
            }
        }
        classes
    }

    fn of_classes(task: &Task, all: &[Class]) -> Self {
        let (mut roles, mut owners, mut classes) =
            (Vec::from_iter(Fact::all(task.fact_count())), Vec::new(), Vec::new());
        for class in all {
            let first = classes.last().map_or(0, |last: &Range<usize>| last.end);
            classes.push(first..first + class.size);
            for (fact, owner) in class.owners.iter().enumerate().filter_map(|(fact, owner)| Some((fact, (*owner)?))) {
                owners.push((fact, first as u32 + owner));
                if owner == 0 {
                    let copies = std::iter::successors(Some(fact), |&copy| Some(class.rotation[copy].index()));
                    let role = roles[fact];
                    copies.take(class.size).for_each(|copy| roles[copy] = role);
                }
            }
        }
        let classes_of = classes.iter().flat_map(|class| std::iter::repeat_n(class.clone(), class.len())).collect();
        Self { roles, owners: Lists::new(task.fact_count(), owners.into_iter()), classes, classes_of }
    }

    pub fn is_empty(&self) -> bool {
        self.classes.is_empty()
    }

    /// How many objects each class has.
    pub fn class_sizes(&self) -> impl Iterator<Item = usize> {
        self.classes.iter().map(Range::len)
    }

    /// By class and object, its facts. Those that trade places have the same position.
    pub fn as_lists(&self) -> Vec<Vec<Vec<Fact>>> {
        let mut objects = vec![Vec::new(); self.classes_of.len()];
        let mut facts = Vec::from_iter(Fact::all(self.roles.len()));
        facts.sort_by_key(|&fact| (self.role(fact), &self.owners[fact.index()]));
        facts
            .iter()
            .for_each(|&fact| self.owners[fact.index()].iter().for_each(|&own| objects[own as usize].push(fact)));
        self.classes.iter().map(|class| objects[class.clone()].to_vec()).collect()
    }

    /// The same for all facts that can trade places.
    pub fn role(&self, fact: Fact) -> Fact {
        self.roles[fact.index()]
    }

    /// For each object, a digest of the roles that it has among the `facts`.
    fn situations(&self, facts: impl Iterator<Item = Fact>) -> Vec<u64> {
        let mut situations = vec![0u64; self.classes.last().map_or(0, |last| last.end)];
        for fact in facts.take_while(|_| !self.is_empty()) {
            for &owner in &self.owners[fact.index()] {
                situations[owner as usize] = situations[owner as usize].wrapping_add(self.role(fact).digest());
            }
        }
        situations
    }

    /// A digest of the fact's role, and of the `names` that its owners have.
    fn digest_of(&self, fact: Fact, names: &[u64]) -> u64 {
        let owners = self.owners[fact.index()].iter();
        owners.fold(self.role(fact).digest(), |digest, &owner| scramble(digest ^ names[owner as usize]))
    }

    /// For each object, its place from 1 on, once those of each class are sorted by their situations among the `facts`.
    pub(super) fn ranks(&self, facts: impl Iterator<Item = Fact>) -> Vec<u64> {
        let mut names = self.situations(facts);
        let mut order = Vec::from_iter(0..names.len());
        self.classes.iter().for_each(|class| order[class.clone()].sort_by_key(|&object| names[object]));
        order.into_iter().zip(1..).for_each(|(object, rank)| names[object] = rank);
        names
    }

    pub(super) fn owner_count(&self, fact: Fact) -> usize {
        self.owners[fact.index()].len()
    }

    /// Among the facts of its role, once its owners have moved to their `ranks`.
    pub(super) fn place_of(&self, fact: Fact, ranks: &[u64]) -> usize {
        self.owners[fact.index()].iter().fold(0, |place, &owner| {
            let class = &self.classes_of[owner as usize];
            place * class.len() + (ranks[owner as usize] as usize - 1 - class.start)
        })
    }

    /// A digest of the `facts` once the objects of each class are sorted by their situations. So sets with the same digest
    /// are permutations of each other, and most permutations have the same digest.
    pub fn digest(&self, facts: impl Iterator<Item = Fact> + Clone) -> u64 {
        let names = self.ranks(facts.clone());
        facts.fold(0, |digest, fact| digest ^ self.digest_of(fact, &names))
    }

    /// The same after `changes` to a `state` whose basic factors have this `digest`. Without objects it need not look at the whole state.
    pub fn digest_after(&self, task: &Task, state: &[State], digest: u64, changes: &[(FactorId, State)]) -> u64 {
        if self.is_empty() {
            let basic = changes.iter().filter(|&&(id, _)| !task.is_derived(id));
            let toggled = basic.flat_map(|&(id, new)| [state[id.index()], new].map(|own| task.fact(id, own)));
            return toggled.fold(digest, |digest, fact| digest ^ fact.digest());
        }
        self.digest(task.facts_of(&state_after(state, changes)))
    }
}
