//! The formula of one horizon, for a solver of the caller's.

use crate::encode::{Dimacs, Encoding, Request, Unrolling};
use crate::engines::Problem;
use crate::planner::step_kind;
use crate::run::{Counts, FormulaSize, Monitor, Result};
use crate::task::Task;
use std::fmt;
use std::io::{self, Write};

/// The clauses that [`Run::encode`](crate::Run::encode) made.
pub struct Formula {
    task: Task,
    clauses: Dimacs,
    pub(super) size: FormulaSize,
}

impl fmt::Debug for Formula {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Counts { variables, clauses } = self.size.total;
        out.debug_struct("Formula").field("variables", &variables).field("clauses", &clauses).finish_non_exhaustive()
    }
}

impl Formula {
    pub(super) fn new(problem: Problem, horizon: usize, monitor: &Monitor) -> Result<Self> {
        let (Problem { task, mutexes, settings, .. }, bound) = (problem, problem.bound.finite());
        let request = Request { mutexes, counts_cost: bound.is_some(), ..Request::plain(step_kind(problem)) };
        let encoding = Encoding::new(task, request, settings, monitor)?;
        let mut unrolling = Unrolling::new(&encoding, Dimacs::default(), monitor)?;
        (0..horizon).try_for_each(|_| unrolling.add_step(&encoding, monitor))?;
        unrolling.add_goal(&encoding);
        bound.map_or(Ok(()), |bound| unrolling.add_cost_bound(bound, monitor))?;
        Ok(Self { task: task.clone(), size: unrolling.tally.size(), clauses: unrolling.sink })
    }

    /// Writes it as DIMACS CNF, with a comment that names each variable.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_dimacs(&self, out: &mut dyn Write) -> io::Result<()> {
        self.clauses.write(&self.task, out)
    }
}
