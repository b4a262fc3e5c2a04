//! The operations on BDDs, with their work counted and limited.

use crate::run::{Error, Monitor, Work};
use biodivine_lib_bdd::{Bdd, BddVariable, op_function};
use std::cell::Cell;

/// The work of each look at a pair of nodes, and that of any operation.
const WORK_PER_VISIT: Work = 4;
const WORK_PER_OPERATION: Work = 50;
const WORK_BETWEEN_CHECKS: Work = 1 << 16;

/// Why an operation has no result.
pub(super) enum Halt {
    OverBudget,
    Failed(Error),
}

pub(super) type Computed<T> = Result<T, Halt>;

type Operator = fn(Option<bool>, Option<bool>) -> Option<bool>;

pub(super) struct Algebra<'a> {
    monitor: &'a Monitor,
    /// All operations together may take this much.
    pub budget: Work,
    work: Cell<Work>,
    /// The work at which it next looks at the limits.
    next_check: Cell<Work>,
    is_halted: Cell<bool>,
}

impl<'a> Algebra<'a> {
    pub fn new(monitor: &'a Monitor, budget: Work) -> Self {
        Self { monitor, budget, work: 0.into(), next_check: 0.into(), is_halted: false.into() }
    }

    pub fn work(&self) -> Work {
        self.work.get()
    }

    /// Whether the operation must halt.
    #[inline]
    fn spend(&self, work: Work) -> bool {
        self.work.set(self.work.get() + work);
        if self.work.get() >= self.next_check.get() {
            self.check();
        }
        self.is_halted.get()
    }

    #[cold]
    fn check(&self) {
        self.next_check.set(self.budget.min(self.work.get() + WORK_BETWEEN_CHECKS));
        self.is_halted.set(self.is_halted.get() || self.work.get() >= self.budget || self.monitor.check().is_err());
    }

    /// The library asks the operator about each pair of nodes. An answer for every pair is what ends it early.
    #[inline]
    fn counted(
        &self,
        operator: impl Fn(Option<bool>, Option<bool>) -> Option<bool>,
    ) -> impl Fn(Option<bool>, Option<bool>) -> Option<bool> {
        move |left, right| if self.spend(WORK_PER_VISIT) { Some(false) } else { operator(left, right) }
    }

    /// The `result` of some more `work`, unless any of it was cut short.
    pub fn finish<T>(&self, result: T, work: usize) -> Computed<T> {
        if self.spend(WORK_PER_OPERATION + work as Work) {
            return Err(self.monitor.check().err().map_or(Halt::OverBudget, Halt::Failed));
        }
        Ok(result)
    }

    /// Gives up where so many `bytes` would take over half of the free memory.
    pub fn reserve(&self, bytes: usize) -> Computed<()> {
        const TOO_FEW_TO_ASK: usize = 1 << 20;
        if bytes > TOO_FEW_TO_ASK && bytes as u64 > self.monitor.free_memory() / 2 {
            Err(Halt::OverBudget)
        } else {
            Ok(())
        }
    }

    fn apply(&self, left: &Bdd, right: &Bdd, operator: Operator) -> Computed<Bdd> {
        self.finish(Bdd::binary_op(left, right, self.counted(operator)), (left.size() + right.size()) / 16)
    }

    pub fn and(&self, left: &Bdd, right: &Bdd) -> Computed<Bdd> {
        self.apply(left, right, op_function::and)
    }

    pub fn or(&self, left: &Bdd, right: &Bdd) -> Computed<Bdd> {
        self.apply(left, right, op_function::or)
    }

    pub fn and_not(&self, left: &Bdd, right: &Bdd) -> Computed<Bdd> {
        self.apply(left, right, op_function::and_not)
    }

    /// Their conjunction, for any values of the `quantified` variables.
    pub fn and_exists(&self, left: &Bdd, right: &Bdd, quantified: impl Fn(BddVariable) -> bool) -> Computed<Bdd> {
        let product = Bdd::binary_op_nested(
            left,
            right,
            quantified,
            self.counted(op_function::and),
            self.counted(op_function::or),
        );
        self.finish(product, (left.size() + right.size()) / 8)
    }

    /// For new names that keep the order of the variables that it has.
    pub fn renamed(&self, set: Bdd, name: impl Fn(BddVariable) -> BddVariable) -> Computed<Bdd> {
        let mut nodes = set.to_nodes();
        nodes.iter_mut().filter(|node| !node.is_terminal()).for_each(|node| node.var = name(node.var));
        self.finish(Bdd::from_nodes(&nodes).expect("the order is kept"), nodes.len() / 2)
    }
}
