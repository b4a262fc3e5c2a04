//! What all constraint families share.

use super::needs::Needs;
use super::template::Template;
use super::{Family, Lit, Meaning, Request};
use crate::run::{Monitor, Result, Settings};
use crate::task::{FactorId, Label, Relation, State, Task};

pub(super) struct Encoder<'a> {
    pub task: &'a Task,
    pub order: &'a [Label],
    pub request: Request<'a>,
    pub needs: Needs,
    pub settings: &'a Settings,
    pub monitor: &'a Monitor,
    pub template: Template,
    labels: Vec<Lit>,
    pub idle_label: Option<Lit>,
}

/// What the transition clauses of a factor speak of: a label, or with `label_groups` a group.
#[derive(Clone)]
pub(super) struct Unit {
    pub lit: Lit,
    pub relation: Relation,
}

impl<'a> Encoder<'a> {
    pub fn new(
        task: &'a Task,
        order: &'a [Label],
        request: Request<'a>,
        settings: &'a Settings,
        monitor: &'a Monitor,
    ) -> Self {
        let mut template = Template::new(task.fact_count());
        let mut labels = vec![Lit::default(); task.label_count()];
        order.iter().for_each(|&label| labels[label.index()] = template.add_variable(Meaning::Label(label)));
        let idle_label =
            (request.idle_label && !settings.self_loops).then(|| template.add_variable(Meaning::IdleLabel));
        Self { task, order, request, needs: Needs::of(request.steps), settings, monitor, template, labels, idle_label }
    }

    pub fn label(&self, label: Label) -> Lit {
        self.labels[label.index()]
    }

    pub fn now(&self, factor: FactorId, state: State) -> Lit {
        self.template.now(self.task.fact(factor, state))
    }

    pub fn next(&self, factor: FactorId, state: State) -> Lit {
        self.template.next(self.task.fact(factor, state))
    }

    pub fn all_now(&self, factor: FactorId, states: impl IntoIterator<Item = State>) -> Vec<Lit> {
        states.into_iter().map(|state| self.now(factor, state)).collect()
    }

    pub fn all_next(&self, factor: FactorId, states: impl IntoIterator<Item = State>) -> Vec<Lit> {
        states.into_iter().map(|state| self.next(factor, state)).collect()
    }

    /// The paper's L→ₖ: the labels with a transition in `factor` that is no loop.
    pub fn moving_labels(&self, factor: FactorId) -> Vec<Lit> {
        let labels = self.task.factor(factor).moving_groups().flat_map(|group| &group.labels);
        crate::task::sorted_set(labels.map(|&label| self.label(label)))
    }

    pub fn helper(&mut self, family: Family) -> Lit {
        self.template.add_variable(Meaning::Helper(family))
    }

    pub fn clause(&mut self, family: Family, literals: impl IntoIterator<Item = Lit>) -> Result<()> {
        /// Below this many literals a list may double unchecked.
        const SMALL: usize = 1 << 18;
        let list = &mut self.template.clauses[family as usize];
        let (length, capacity) = (list.len(), list.capacity());
        list.extend(literals);
        list.push(Lit::default());
        self.template.clause_count += 1;
        // A solver takes far more than a template, so a step that fills memory here is of no use.
        if list.capacity() > capacity.max(SMALL) && (4 * size_of_val(&list[..])) as u64 > self.monitor.free_memory() {
            return Err(self.monitor.out_of_memory("one step of the formula exceeds"));
        }
        self.monitor.spend(list.len() - length)
    }

    /// `⋀ conditions ⟹ ⋁ options`
    pub fn implies<const N: usize>(
        &mut self,
        family: Family,
        conditions: [Lit; N],
        options: impl IntoIterator<Item = Lit>,
    ) -> Result<()> {
        self.clause(family, conditions.map(|condition| !condition).into_iter().chain(options))
    }

    /// `¬⋀ literals`
    pub fn forbid<const N: usize>(&mut self, family: Family, literals: [Lit; N]) -> Result<()> {
        self.implies(family, literals, [])
    }

    /// Replaces more than two `literals` by a helper that each of them implies, which keeps a chain linear.
    pub fn shorten(&mut self, family: Family, literals: &mut Vec<Lit>) -> Result<()> {
        if literals.len() > 2 {
            let helper = self.helper(family);
            std::mem::replace(literals, vec![helper])
                .into_iter()
                .try_for_each(|lit| self.implies(family, [lit], [helper]))?;
        }
        Ok(())
    }

    /// `lit ⟺ ⋁ options`
    pub fn define_or(&mut self, family: Family, lit: Lit, options: &[Lit]) -> Result<()> {
        self.implies(family, [lit], options.iter().copied())?;
        options.iter().try_for_each(|&option| self.implies(family, [option], [lit]))
    }
}
