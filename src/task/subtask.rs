//! A part of a task: some of its labels and states, from another start, to some of its goals.

use super::certificate::Image;
use super::{
    Condition, Cube, Definition, Fact, Factor, FactorId, Group, Guard, Keeps, Label, Part, Reduction, State, Task,
    sorted_set,
};
use crate::run::Result;
use std::collections::BTreeMap;

/// Each plan of a subtask is a path of the whole task, from the start to a state where the required goals hold.
pub(crate) struct Subtask {
    pub task: Task,
    /// For each label, the label of the whole task.
    pub labels: Vec<Label>,
    /// For each fact, the fact of the whole task. Ascending.
    pub facts: Vec<Fact>,
}

/// What a subtask keeps.
pub(crate) struct Selection<'a> {
    pub start: &'a [State],
    pub labels: &'a [Label],
    /// For each of the first labels, factors in which it keeps only its transitions to one state.
    pub targets: &'a [Vec<(FactorId, State)>],
    /// The factors that the labels can move, and any other whose goal is required but does not hold. Ascending.
    /// [`Task::factors_for`] finds them. All others stay as they start, and are left out.
    pub factors: &'a [FactorId],
    pub allows: &'a dyn Fn(Fact) -> bool,
    /// The states in which a factor must end, if not any.
    pub goals: &'a dyn Fn(FactorId) -> Option<&'a [State]>,
}

impl Task {
    /// The same task, where each of `facts` is its factor's only goal.
    pub(crate) fn with_goals(&self, facts: impl Iterator<Item = Fact>) -> Self {
        let mut task = self.clone();
        facts
            .map(|fact| self.locate(fact))
            .for_each(|(factor, state)| task.factors[factor.index()].goals = vec![state]);
        task
    }

    /// The same task, in which only the factors that `keeps` accepts have a goal. All actions of a timed task must still end.
    pub(crate) fn with_goals_of(&self, keeps: impl Fn(FactorId) -> bool) -> Self {
        let keeps = |id| keeps(id) || self.timing().is_some_and(|timing| timing.closing == Some(id));
        let mut task = Self { named_goals: None, ..self.clone() };
        for (_, factor) in FactorId::all(self.factor_count()).zip(&mut task.factors).filter(|&(id, _)| !keeps(id)) {
            factor.goals = factor.states().collect();
        }
        task
    }

    /// The same task from another `start`, to the states that `goals` gives for each factor, if not any. It has no times or preferences.
    pub(crate) fn between(&self, start: &[State], goals: &[Option<Vec<State>>]) -> Self {
        let mut task = Self { named_goals: None, initial_words: start[self.factor_count()..].to_vec(), ..self.bare() };
        for ((factor, &init), goals) in task.factors.iter_mut().zip(start).zip(goals) {
            (factor.init, factor.goals) = (init, goals.clone().unwrap_or_else(|| factor.states().collect()));
        }
        task
    }

    /// The factors that `labels` can change, ascending. Derived ones count only where the labels read them, or `watched`
    /// names them, or one of those depends on them.
    pub(crate) fn factors_for(&self, labels: &[Label], watched: impl Iterator<Item = FactorId>) -> Vec<FactorId> {
        let (mut changed, mut read) = (vec![false; self.factor_count()], vec![false; self.factor_count()]);
        for &label in labels {
            for (factor, relation) in self.relations(label) {
                changed[factor.index()] |= relation.moves();
                read[factor.index()] = true;
            }
            for guard in self.logic().guards_of(label) {
                changed[guard.factor.index()] = true;
                guard.conditions().for_each(|condition| read[condition.factor.index()] = true);
            }
        }
        if !self.logic().is_empty() {
            watched.for_each(|factor| read[factor.index()] = true);
            self.logic().axioms.mark_dependents(&mut changed);
            self.logic().axioms.mark_dependencies(&mut read);
        }
        FactorId::all(changed.len())
            .filter(|&id| changed[id.index()] && (read[id.index()] || !self.is_derived(id)))
            .collect()
    }

    /// The task with only these `labels`, among which there must be a plan.
    pub(crate) fn with_only(&self, labels: &[Label]) -> Subtask {
        self.subtask(&Selection {
            start: &self.initial_state(),
            labels,
            targets: &[],
            factors: &self.factors_for(labels, self.factors_with_goal().into_iter()),
            allows: &|_| true,
            goals: &|factor| Some(&self.factor(factor).goals[..]),
        })
    }

    pub(crate) fn subtask(&self, selection: &Selection) -> Subtask {
        assert!(!self.has_numbers(), "a subtask would lose the numbers");
        let Selection { start, factors, .. } = *selection;
        let is_kept = |factor: FactorId| factors.binary_search(&factor).is_ok();
        let fits_the_rest = |&(_, &label): &(usize, &Label)| {
            self.relations(label)
                .all(|(factor, relation)| is_kept(factor) || !relation.from(start[factor.index()]).is_empty())
        };
        let (positions, labels): (Vec<usize>, Vec<Label>) =
            selection.labels.iter().enumerate().filter(fits_the_rest).unzip();
        let entries = labels.iter().enumerate().flat_map(|(new, &label)| {
            let targets = selection.targets.get(positions[new]).map_or(&[][..], Vec::as_slice);
            self.parts(label).iter().filter_map(move |part| {
                let target = targets.iter().find(|(factor, _)| *factor == part.factor).map(|&(_, target)| target);
                Some((factors.binary_search(&part.factor).ok()?, ((part.group, target), Label::new(new))))
            })
        });
        let members = super::Lists::new(factors.len(), entries);
        let mut facts = Vec::new();
        let mut kept = Vec::new();
        for (index, &id) in factors.iter().enumerate() {
            let members = sorted_set(members[index].iter().copied());
            let groups = Vec::from_iter(members.chunk_by(|a, b| a.0 == b.0).map(|run| {
                let (group, target) = run[0].0;
                let relation = self.relation(Part { factor: id, group });
                (target.map_or_else(|| relation.clone(), |target| relation.only_to(target)), run)
            }));
            let entered = groups.iter().flat_map(|(relation, _)| relation.non_loops()).map(|t| t.target);
            let entered = entered.filter(|&state| (selection.allows)(self.fact(id, state)));
            let derived = State::all(if self.is_derived(id) { 2 } else { 0 });
            let states = sorted_set(entered.chain(derived).chain([start[id.index()]]));
            let rename = |state: State| states.binary_search(&state).ok().map(State::new);
            let goals = (selection.goals)(id).unwrap_or(&states).iter().filter_map(|&goal| rename(goal));
            let whole = self.factor(id);
            let mut factor =
                Factor::new(whole.name.clone(), states.len(), rename(start[id.index()]).expect("always kept"), goals);
            let is_whole = states.len() == whole.size;
            if is_whole {
                factor.state_names = whole.state_names.clone();
            } else if !whole.state_names.is_empty() {
                factor.state_names = states.iter().map(|&state| whole.state_name(state)).collect();
            }
            kept.push(factor.with_groups(groups.into_iter().map(|(relation, run)| Group {
                labels: run.iter().map(|&(_, label)| label).collect(),
                relation: if is_whole { relation } else { relation.mapped(rename) },
            })));
            facts.extend(states.iter().map(|&state| self.fact(id, state)));
        }
        let costs = labels.iter().map(|&label| self.label_cost(label)).collect();
        let mut subtask = Subtask { task: self.remade(&labels, costs, kept), labels, facts };
        if !self.logic().is_empty() {
            let (definitions, guards) = self.logic_within(&subtask, start);
            subtask.task = subtask.task.with_logic(definitions, guards);
        }
        subtask
    }

    /// The axioms and guards in the numbers of `subtask`, with the factors that it leaves out as constants.
    fn logic_within(&self, subtask: &Subtask, start: &[State]) -> (Vec<Definition>, BTreeMap<Label, Vec<Guard>>) {
        let locate = |factor: FactorId, state: State| {
            subtask.fact_of(self.fact(factor, state)).map(|fact| subtask.task.locate(fact))
        };
        let new_factor = |factor: FactorId| locate(factor, start[factor.index()]).map(|(new, _)| new);
        let new_cube = |cube: &Cube| {
            let mut kept = Vec::new();
            for condition in cube {
                match new_factor(condition.factor) {
                    Some(new) => kept.push(Condition::new(
                        new,
                        condition.states.iter().filter_map(|&state| Some(locate(condition.factor, state)?.1)),
                    )),
                    None if condition.holds(start) => {}
                    None => return None,
                }
            }
            kept.iter().all(|condition| !condition.states.is_empty()).then_some(kept)
        };
        let definitions = self.logic().axioms.definitions().iter().filter_map(|head| {
            Some(Definition {
                factor: new_factor(head.factor)?,
                default: head.default,
                bodies: head.bodies.iter().filter_map(new_cube).collect(),
            })
        });
        let guards_of = |label: Label| {
            let guards = self.logic().guards_of(label).iter().map(|guard| {
                let factor = new_factor(guard.factor).expect("a guard's factor is kept");
                guard.mapped(factor, new_cube, |relation| relation.mapped(|state| Some(locate(guard.factor, state)?.1)))
            });
            guards.collect()
        };
        (
            definitions.collect(),
            subtask.task.labels().zip(&subtask.labels).map(|(new, &label)| (new, guards_of(label))).collect(),
        )
    }
}

impl Subtask {
    /// The same labels in the whole task.
    pub fn whole_labels(&self, plan: &[Label]) -> Vec<Label> {
        plan.iter().map(|label| self.labels[label.index()]).collect()
    }

    /// For one that has all factors of the `whole` task.
    pub fn as_image(&self, whole: &Task) -> Image {
        let states_of = |id: FactorId| {
            let image = |fact| self.fact_of(Fact::new(fact)).map(|own| self.task.locate(own).1);
            (id, whole.fact_range(id).map(image).collect())
        };
        let mut labels = vec![None; whole.label_count()];
        self.task.labels().for_each(|own| labels[self.labels[own.index()].index()] = Some(own));
        Image { factors: FactorId::all(whole.factor_count()).map(states_of).collect(), labels }
    }

    pub fn fact_of(&self, whole: Fact) -> Option<Fact> {
        self.facts.binary_search(&whole).ok().map(Fact::new)
    }
}

/// For a subtask that has the start and the goals of the whole task, and lacks only what no plan uses.
impl Reduction for Subtask {
    fn task(&self) -> &Task {
        &self.task
    }

    fn reconstruct(&self, plan: &[Label], _: &dyn Fn(usize) -> Result<()>) -> Result<Vec<Label>> {
        Ok(self.whole_labels(plan))
    }

    fn keeps(&self) -> Keeps {
        Keeps { cost: true, horizon: true }
    }
}
