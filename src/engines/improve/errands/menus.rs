//! The labels that an errand may be made of. They are found backward from its goal, and move no other goal.

use super::vehicles::Vehicles;
use crate::task::{Fact, FactorId, Label, Lists, Task};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::OnceCell;

/// Going backward ends at this depth, or with this many labels that do not move the goal's own factor.
pub(super) const MOST_DEPTHS: usize = 12;
const MOST_HELPERS: usize = 200;
/// A label with more factors would take too long to place, and so would one with more transitions outside vehicles.
const MOST_FACTORS_PER_LABEL: usize = 64;
const MOST_TRANSITIONS: usize = 2000;

/// By depth: first the labels that reach the goal, then those that bring about their conditions, and so on. An errand takes
/// at most one of each depth, the deepest first.
pub(super) type Menu = Vec<Vec<Label>>;

/// Whose goals a label moves, apart from those of vehicles.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Served {
    Nobody,
    One(FactorId),
    /// It moves several goals or is too large, so it is no part of any errand.
    Excluded,
}

pub(super) struct Menus<'a> {
    task: &'a Task,
    served: Vec<Served>,
    /// For each fact, the labels that lead to it and serve nobody.
    helpers: Lists<Label>,
    by_goal: Vec<OnceCell<Menu>>,
}

/// The facts that a label leads to, outside vehicles.
fn entered<'a>(task: &'a Task, vehicles: &'a Vehicles, label: Label) -> impl Iterator<Item = Fact> + Clone {
    let moved = task.relations(label).filter(|(factor, relation)| relation.moves() && !vehicles.has(*factor));
    moved.flat_map(move |(factor, relation)| relation.targets().iter().map(move |&target| task.fact(factor, target)))
}

impl<'a> Menus<'a> {
    pub fn new(task: &'a Task, vehicles: &Vehicles) -> Self {
        let is_wide = |label| {
            task.parts(label).len() > MOST_FACTORS_PER_LABEL
                || task.relations(label).any(|(id, each)| each.len() > MOST_TRANSITIONS && !vehicles.has(id))
        };
        let mut served =
            Vec::from_iter(task.labels().map(|label| if is_wide(label) { Served::Excluded } else { Served::Nobody }));
        for goal in vehicles.cargo_goals() {
            for label in task.factor(goal).moving_groups().flat_map(|group| &group.labels) {
                let known = &mut served[label.index()];
                *known = if *known == Served::Nobody { Served::One(goal) } else { Served::Excluded };
            }
        }
        let helpers = task.labels().filter(|label| served[label.index()] == Served::Nobody);
        let helpers = helpers.flat_map(|label| entered(task, vehicles, label).map(move |fact| (fact.index(), label)));
        Self {
            task,
            helpers: Lists::new(task.fact_count(), helpers),
            served,
            by_goal: vec![OnceCell::new(); task.factor_count()],
        }
    }

    pub fn served_by(&self, label: Label) -> Served {
        self.served[label.index()]
    }

    pub fn of(&self, goal: FactorId, vehicles: &Vehicles) -> &Menu {
        self.by_goal[goal.index()].get_or_init(|| self.within_reach(goal, self.backward_from(goal, vehicles)))
    }

    fn backward_from(&self, goal: FactorId, vehicles: &Vehicles) -> Menu {
        let (task, mut own) = (self.task, FxHashMap::<Fact, Vec<Label>>::default());
        let labels = task.factor(goal).moving_groups().flat_map(|group| &group.labels);
        for &label in labels.filter(|label| self.served[label.index()] == Served::One(goal)) {
            entered(task, vehicles, label).for_each(|fact| own.entry(fact).or_default().push(label));
        }
        let (mut needed, mut menu) = (Vec::from_iter(task.goal_facts(goal)), Menu::new());
        let (mut known_facts, mut known_labels) = (FxHashSet::from_iter(needed.clone()), FxHashSet::default());
        let mut helper_count = 0;
        while !needed.is_empty() && menu.len() < MOST_DEPTHS {
            let mut labels = Vec::new();
            for fact in needed {
                labels.extend(own.get(&fact).into_iter().flatten().filter(|&&label| known_labels.insert(label)));
                let helpers = self.helpers[fact.index()].iter().take(MOST_HELPERS - helper_count);
                let before = labels.len();
                labels.extend(helpers.filter(|&&label| known_labels.insert(label)));
                helper_count += labels.len() - before;
            }
            let conditions = labels.iter().flat_map(|&label| task.relations(label));
            let conditions =
                conditions.filter(|(id, each)| !vehicles.has(*id) && each.sources().len() < task.factor(*id).size);
            let facts =
                conditions.flat_map(|(id, each)| each.sources().iter().map(move |&source| task.fact(id, source)));
            needed = facts.filter(|&fact| known_facts.insert(fact)).collect();
            menu.push(labels);
        }
        menu
    }

    /// Without the labels that need the goal's factor where no deeper ones take it.
    fn within_reach(&self, goal: FactorId, mut menu: Menu) -> Menu {
        let mut reached = FxHashSet::from_iter([self.task.factor(goal).init]);
        for labels in menu.iter_mut().rev() {
            let relation = |label: &Label| self.task.relation_in(*label, goal);
            labels.retain(|label| {
                relation(label).is_none_or(|each| each.sources().iter().any(|state| reached.contains(state)))
            });
            reached.extend(labels.iter().filter_map(relation).flat_map(|each| each.targets()));
        }
        menu.retain(|labels| !labels.is_empty());
        menu
    }
}
