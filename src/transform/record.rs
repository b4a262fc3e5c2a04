//! What has been done to a task, as the inferences of a certificate.
//!
//! Pruning, label reduction and shrinking only join and drop states and labels. So any run of them is one image.

use crate::task::certificate::{Image, Inference};
use crate::task::{FactorId, Label, State, Task};
use std::collections::BTreeMap;

pub(super) struct Record {
    pub inferences: Vec<Inference>,
    /// Those of the task that the inferences lead to, by their numbers in the workspace. For each factor, what has become of its
    /// states since.
    labels: Vec<Label>,
    factors: BTreeMap<FactorId, Vec<Option<State>>>,
}

impl Record {
    pub fn new(task: &Task) -> Self {
        let factors = task.numbered_factors().map(|(id, factor)| (id, factor.states().map(Some).collect())).collect();
        Self { inferences: Vec::new(), labels: task.labels().collect(), factors }
    }

    pub fn map_states(&mut self, id: FactorId, image: &[Option<State>]) {
        let states = self.factors.get_mut(&id).expect("a factor that was not removed");
        states.iter_mut().for_each(|state| *state = state.and_then(|own| image[own.index()]));
    }

    /// Ends an image. These factors are left, with their sizes, and each label has the number that is given for it.
    pub fn close(&mut self, left: &[(FactorId, usize)], numbers: &[Option<Label>], labels: Vec<Label>) {
        let identities = left.iter().map(|&(id, size)| (id, State::all(size).map(Some).collect())).collect();
        let earlier = FactorId::all(self.factors.len()).zip(std::mem::replace(&mut self.factors, identities));
        let kept = earlier.filter(|(_, (id, _))| self.factors.contains_key(id));
        let factors = kept.map(|(number, (_, states))| (number, states)).collect();
        let labels = std::mem::replace(&mut self.labels, labels).iter().map(|label| numbers[label.index()]).collect();
        self.inferences.push(Inference::Image(Image { factors, labels }));
    }

    /// Right after an image. The product has `size` states.
    pub fn merge(&mut self, first: FactorId, second: FactorId, size: usize) {
        let number = |id: FactorId| FactorId::new(self.factors.range(..id).count());
        self.inferences.push(Inference::Merge(number(first), number(second)));
        self.factors.insert(first, State::all(size).map(Some).collect());
        self.factors.remove(&second);
    }
}
