//! A plain task whose delete relaxation reaches all that a task with axioms, guards and numbers does.
//!
//! It has the task's factors and labels, with their numbers, and more of both. Each rule and each case of a guard is a
//! label. A derived factor returns to its default once each of its rules is blocked by a condition that fails. A label
//! that can take a comparison nearer to one of its states leads there at once.

use super::rates::Rates;
use crate::task::{
    Case, Condition, Definition, Factor, FactorId, Group, Label, Relation, State, Task, Transition, sorted_set,
};
use std::sync::OnceLock;

/// Made when it is first needed. A plain task is its own view.
#[derive(Default)]
pub(crate) struct PlainView(OnceLock<Task>);

impl PlainView {
    /// Always for the same `task`, which comes with its `rates` if it has numbers.
    pub fn of<'a>(&'a self, task: &'a Task, rates: Option<&Rates>) -> &'a Task {
        if task.logic().is_empty() {
            return task;
        }
        self.0.get_or_init(|| {
            let mut builder = Builder::new(task);
            rates.into_iter().for_each(|rates| builder.add_achievers(rates));
            task.logic().guards.keys().for_each(|&label| builder.add_cases(label));
            for component in task.logic().axioms.components() {
                for head in component {
                    builder.add_rules(head);
                    builder.add_way_back(head, component);
                }
            }
            builder.finish()
        })
    }

    /// A state of the task as one of its `view`, where each further factor is in its first state.
    pub fn state(view: &Task, state: &[State]) -> Vec<State> {
        let mut longer = state.to_vec();
        longer.resize(view.factor_count(), State(0));
        longer
    }
}

struct Builder<'a> {
    task: &'a Task,
    /// By factor, the further ones included.
    groups: Vec<Vec<Group>>,
    label_count: usize,
}

fn set_to(size: usize, target: State) -> Relation {
    State::all(size).map(|source| Transition::new(source, target)).collect()
}

impl<'a> Builder<'a> {
    fn new(task: &'a Task) -> Self {
        let is_guarded =
            |label: Label, id: FactorId| task.logic().guards_of(label).iter().any(|guard| guard.factor == id);
        let groups = task
            .numbered_factors()
            .map(|(id, factor)| factor.with_labels(|label| (!is_guarded(label, id)).then_some(label)).groups);
        Self { task, groups: groups.collect(), label_count: task.label_count() }
    }

    fn put(&mut self, label: Label, factor: FactorId, relation: Relation) {
        self.groups[factor.index()].push(Group { labels: vec![label], relation });
    }

    /// A further factor, as the condition that it has left its first state.
    fn add_flag(&mut self) -> Condition {
        self.groups.push(Vec::new());
        Condition::new(FactorId::new(self.groups.len() - 1), [State(1)])
    }

    /// `needs` names each factor once. The relaxation keeps all states, so a condition on `factor` itself is dropped.
    fn add_label<'c>(&mut self, needs: impl IntoIterator<Item = &'c Condition>, factor: FactorId, relation: Relation) {
        let label = Label::new(self.label_count);
        self.label_count += 1;
        needs
            .into_iter()
            .filter(|need| need.factor != factor)
            .for_each(|need| self.put(label, need.factor, need.as_loops()));
        self.put(label, factor, relation);
    }

    fn add_achievers(&mut self, rates: &Rates) {
        // By comparison, then by the states that a label can start from and those that it can lead to, as bits.
        let mut labels = vec![[const { Vec::new() }; 16]; rates.numbers.comparisons.len()];
        let bits = |states: &mut dyn Iterator<Item = State>| states.map(|state| 1 << state.index()).sum::<usize>();
        for label in self.task.labels() {
            for run in rates.of(label).chunk_by(|one, next| one.0.comparison == next.0.comparison) {
                let comparison = run[0].0.comparison;
                let needed = self.task.relation_in(label, rates.numbers.comparisons[comparison].factor);
                let sources = needed.map_or(0b11, |relation| bits(&mut relation.sources().iter().copied()));
                labels[comparison][4 * sources + bits(&mut run.iter().map(|own| own.0.state))].push(label);
            }
        }
        for (comparison, labels) in rates.numbers.comparisons.iter().zip(labels) {
            let (groups, moved) = (&mut self.groups[comparison.factor.index()], sorted_set(labels.concat()));
            groups.iter_mut().for_each(|group| group.labels.retain(|label| moved.binary_search(label).is_err()));
            groups.extend(labels.into_iter().enumerate().filter(|(_, own)| !own.is_empty()).map(|(kind, labels)| {
                let states = |bits: usize| State::all(2).filter(move |state| bits >> state.index() & 1 == 1);
                let from = |source| states(kind % 4).chain([source]).map(move |target| Transition::new(source, target));
                Group { labels, relation: states(kind / 4).flat_map(from).collect() }
            }));
        }
    }

    fn add_cases(&mut self, label: Label) {
        let applied = self.add_flag();
        self.put(label, applied.factor, set_to(2, State(1)));
        for guard in self.task.logic().guards_of(label) {
            // Where only a case has a transition, the label itself must still be applicable.
            let only_in_cases = Condition::new(
                guard.factor,
                guard.union().sources().iter().copied().filter(|&source| guard.otherwise.from(source).is_empty()),
            );
            self.put(label, guard.factor, guard.otherwise.iter().chain(only_in_cases.as_loops().iter()).collect());
            for Case { when, relation } in &guard.cases {
                self.add_label(when.iter().chain([&applied]), guard.factor, relation.clone());
            }
        }
    }

    fn add_rules(&mut self, head: &Definition) {
        for body in &head.bodies {
            self.add_label(body, head.factor, set_to(2, head.derived()));
        }
    }

    /// Rules within a cycle could each wait for another to be blocked. Of those it is only asked that some condition of
    /// the factor fails, as one of the rule that had derived it must.
    fn add_way_back(&mut self, head: &Definition, component: &[Definition]) {
        let is_in_cycle = |read: &Condition| component.binary_search_by_key(&read.factor, |other| other.factor).is_ok();
        let outside = head.bodies.iter().filter(|body| !body.iter().any(is_in_cycle));
        let mut needs: Vec<Condition> = outside.map(|body| self.one_fails(body.iter())).collect();
        if needs.len() < head.bodies.len() {
            needs.push(self.one_fails(head.conditions()));
        }
        self.add_label(&needs, head.factor, set_to(2, head.default));
    }

    fn one_fails<'c>(&mut self, conditions: impl Iterator<Item = &'c Condition>) -> Condition {
        let flag = self.add_flag();
        for read in conditions {
            self.add_label([&read.negated(self.task.factor(read.factor).size)], flag.factor, set_to(2, State(1)));
        }
        flag
    }

    fn finish(self) -> Task {
        let flag = Factor::new("flag".into(), 2, State(0), State::all(2));
        let factors = self
            .task
            .factors()
            .iter()
            .chain(std::iter::repeat(&flag))
            .zip(self.groups)
            .map(|(factor, groups)| factor.with_groups(groups));
        Task::nameless(self.label_count, factors.collect())
    }
}
