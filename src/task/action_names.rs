//! The ground actions that the labels of a plan stand for.

use super::{CounterMove, FactorId, Label, OpenArguments, Plan, Task, Transition};
use std::borrow::Cow;

impl OpenArguments {
    fn fill(&self, name: &str, label: Label, plan: &Plan, applied: usize) -> String {
        let mut words = Vec::from_iter(name.split(' '));
        for &number in &self.moves_of_labels[label.index()] {
            let CounterMove { counter, relation, positions, arguments, objects } = &*self.moves[number as usize];
            let factor = FactorId::new(self.first_counter + counter);
            let taken = Transition::new(plan.state(factor, applied), plan.state(factor, applied + 1));
            let row = relation.transitions().binary_search(&taken).expect("the plan is checked");
            for (&position, &object) in positions.iter().zip(&arguments[row * positions.len()..]) {
                words[1 + position] = &objects[object as usize];
            }
        }
        words.join(" ")
    }
}

impl Task {
    /// The actions of a plan. They are the names of its labels, except where [`Run::solve_files`](crate::Run::solve_files)
    /// has made one label of many actions. That has a `?` for some arguments, which are filled in here.
    /// Of a timed plan they are those of its [schedule](Plan::schedule). Panics if the plan is another task's.
    pub fn action_names(&self, plan: &Plan) -> Vec<Cow<'_, str>> {
        if let Some(steps) = plan.schedule() {
            return steps.iter().map(|step| step.action().to_owned().into()).collect();
        }
        let name = |(applied, &label): (usize, &Label)| match &self.open_arguments {
            Some(open) => open.fill(self.label_name(label), label, plan, applied).into(),
            None => self.label_name(label).into(),
        };
        plan.labels().iter().enumerate().map(name).collect()
    }
}
