//! The formula of one horizon, for a solver of the caller's.

use crate::encode::{Dimacs, Encoding, Request, Unrolling};
use crate::engines::Problem;
use crate::format::file::Input;
use crate::format::model::read_model;
use crate::planner::step_kind;
use crate::run::{Counts, Error, FormulaSize, Monitor, Result};
use crate::task::{Label, Task};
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
        let (_, unrolling) = unrolled(problem, horizon, monitor)?;
        Ok(Self { task: problem.task.clone(), size: unrolling.tally.size(), clauses: unrolling.sink })
    }

    /// Writes it as DIMACS CNF, with a comment that names each variable.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_dimacs(&self, out: &mut dyn Write) -> io::Result<()> {
        self.clauses.write(&self.task, out)
    }
}

fn unrolled<'a>(problem: Problem<'a>, horizon: usize, monitor: &Monitor) -> Result<(Encoding, Unrolling<Dimacs>)> {
    let (Problem { task, mutexes, settings, .. }, bound) = (problem, problem.bound.finite());
    let request = Request { mutexes, counts_cost: bound.is_some(), ..Request::plain(step_kind(problem)) };
    let encoding = Encoding::new(task, request, settings, monitor)?;
    let mut unrolling = Unrolling::new(&encoding, Dimacs::default(), monitor)?;
    (0..horizon).try_for_each(|_| unrolling.add_step(&encoding, monitor))?;
    unrolling.add_goal(&encoding);
    bound.map_or(Ok(()), |bound| unrolling.add_cost_bound(bound, monitor))?;
    Ok((encoding, unrolling))
}

/// Those that the model in a `file` selects in the formula.
pub(super) fn labels_of_model(problem: Problem, horizon: usize, file: &Input, monitor: &Monitor) -> Result<Vec<Label>> {
    let (encoding, mut unrolling) = unrolled(problem, horizon, monitor)?;
    let model = read_model(&file.read_text(monitor)?, &file.name(), unrolling.sink.variable_count())?;
    if let Some(position) = unrolling.sink.first_false_clause(&model) {
        let fault = format!(
            "clause {} is false in this model; give the horizon and the options that the formula was encoded with",
            position + 1
        );
        return Err(Error::invalid(fault).at(file.name()));
    }
    Ok(unrolling.decode(&encoding, |_, lit| Dimacs::holds(lit, &model)))
}
