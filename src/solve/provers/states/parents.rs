//! How each numbered state was reached. State 0 is the initial one.

use crate::task::Label;

#[derive(Default)]
pub(in crate::solve::provers) struct Parents(Vec<(u32, Label)>);

impl Parents {
    pub fn set(&mut self, state: u32, parent: u32, label: Label) {
        self.0.resize(self.0.len().max(state as usize + 1), (0, label));
        self.0[state as usize] = (parent, label);
    }

    pub fn path_to(&self, mut state: u32) -> Vec<Label> {
        let mut labels = Vec::new();
        while state != 0 {
            let (parent, label) = self.0[state as usize];
            labels.push(label);
            state = parent;
        }
        labels.reverse();
        labels
    }
}
