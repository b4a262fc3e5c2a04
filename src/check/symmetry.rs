//! Objects that can trade places. A state then has plans of the same costs as any that it becomes by that.

use super::refusal::{require, require_count};
use crate::run::{Monitor, Result};
use crate::task::{Fact, FactorId, Label, State, Task, below, scramble, sorted_set};
use rustc_hash::FxHashSet;

struct Class<'a> {
    objects: &'a [Vec<Fact>],
    /// For each fact, its object and its position there.
    places: Vec<Option<(usize, usize)>>,
    /// Those that have such facts.
    factors: Vec<FactorId>,
}

pub(super) struct Symmetry<'a> {
    task: &'a Task,
    classes: Vec<Class<'a>>,
    /// A number that is the same for the facts that can trade places.
    roles: Vec<u64>,
}

impl<'a> Symmetry<'a> {
    pub fn new(task: &'a Task, classes: &'a [Vec<Vec<Fact>>], monitor: &Monitor) -> Result<Self> {
        let roles = (0..task.fact_count() as u64).map(scramble).collect();
        let mut symmetry = Self { task, classes: Vec::new(), roles };
        for (number, objects) in classes.iter().enumerate() {
            require(task.logic().is_empty(), || "objects are not for a task with axioms or guards".into())?;
            require(objects.len() > 1, || format!("class {number} has fewer than two objects"))?;
            monitor.spend(task.part_count())?;
            let mut places = vec![None; task.fact_count()];
            for (object, facts) in objects.iter().enumerate() {
                require_count(facts.len(), objects[0].len(), "facts of an object")?;
                for (position, fact) in facts.iter().enumerate() {
                    let place = &mut places[below(fact.index(), task.fact_count(), "a fact")?];
                    require(place.replace((object, position)).is_none(), || {
                        format!("class {number} has a fact twice")
                    })?;
                    symmetry.roles[fact.index()] = symmetry.roles[objects[0][position].index()];
                }
            }
            let factors = sorted_set(objects.iter().flatten().map(|&fact| task.locate(fact).0));
            let class = Class { objects, places, factors };
            // One swap and one rotation give every permutation.
            let swap = Vec::from_iter([1, 0].into_iter().chain(2..objects.len()));
            let rotation = Vec::from_iter((1..objects.len()).chain([0]));
            let can_trade = class.keeps_the_task(task, &swap) && class.keeps_the_task(task, &rotation);
            require(can_trade, || format!("the objects of class {number} cannot trade places"))?;
            symmetry.classes.push(class);
        }
        Ok(symmetry)
    }

    pub fn is_empty(&self) -> bool {
        self.classes.is_empty()
    }

    /// Orders the objects of each class by the roles of their facts in the `state`. Those with the same roles keep their order.
    pub fn sort(&self, state: &mut [State]) {
        for class in &self.classes {
            let facts = Vec::from_iter(class.factors.iter().map(|&id| self.task.fact(id, state[id.index()])));
            let mut order = Vec::from_iter((0..class.objects.len()).map(|object| (0u64, object)));
            for fact in &facts {
                if let Some((object, _)) = class.places[fact.index()] {
                    order[object].0 = order[object].0.wrapping_add(self.roles[fact.index()]);
                }
            }
            order.sort_unstable();
            let mut ranks = vec![0; order.len()];
            order.iter().enumerate().for_each(|(rank, &(_, object))| ranks[object] = rank);
            for (id, new) in facts.iter().map(|&fact| self.task.locate(class.image(fact, &ranks))) {
                state[id.index()] = new;
            }
        }
    }
}

impl Class<'_> {
    fn image(&self, fact: Fact, permutation: &[usize]) -> Fact {
        self.places[fact.index()].map_or(fact, |(object, position)| self.objects[permutation[object]][position])
    }

    /// Whether it maps factors to factors, goals to goals, and labels to labels of the same cost.
    fn keeps_the_task(&self, task: &Task, permutation: &[usize]) -> bool {
        let image = |id: FactorId, state: State| self.image(task.fact(id, state), permutation);
        let keeps_factor = |&id: &FactorId| {
            let (own, other) = (task.factor(id), task.locate(image(id, State(0))).0);
            let keeps = |state: State| {
                let (factor, new) = task.locate(image(id, state));
                factor == other && own.is_goal(state) == task.factor(other).is_goal(new)
            };
            own.size == task.factor(other).size && own.states().all(keeps)
        };
        let effect = |label: Label, fact: &dyn Fn(FactorId, State) -> Fact| {
            let all = task
                .relations(label)
                .flat_map(|(id, own)| own.iter().map(move |t| (fact(id, t.source), fact(id, t.target))));
            (task.label_cost(label), sorted_set(all))
        };
        let mut labels =
            sorted_set(self.factors.iter().flat_map(|&id| task.factor(id).relevant()).map(|(label, _)| label));
        labels.retain(|&label| task.relations(label).all(|(_, own)| !own.is_empty()));
        let effects =
            FxHashSet::from_iter(labels.iter().map(|&label| effect(label, &|id, state| task.fact(id, state))));
        self.factors.iter().all(keeps_factor) && labels.iter().all(|&label| effects.contains(&effect(label, &image)))
    }
}
