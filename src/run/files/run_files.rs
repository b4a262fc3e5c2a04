//! All inputs and outputs of a run, as they are known before it starts.

use super::output::{Kind, are_one_file, cannot_write, check_writable, is_dash};
use super::plan_files::PlanFiles;
use crate::run::{Asked, Result};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A path, and what messages call the file.
type Named = (PathBuf, &'static str);

#[derive(Clone, Debug, Default)]
pub(crate) struct RunFiles {
    inputs: Vec<Named>,
    outputs: Vec<Named>,
    plans: Option<Arc<PlanFiles>>,
    removes_old_plans: bool,
}

impl RunFiles {
    /// Those that the options name.
    pub fn of(asked: &Asked) -> Self {
        let named = |path: &Option<PathBuf>, role| path.clone().map(|path| (path, role));
        let inputs =
            [named(&asked.from_plan, "the plan to start from"), named(&asked.goal_weights, "the goal weights")];
        let outputs = Vec::from_iter(named(&asked.certificate, "the certificate"));
        Self { inputs: inputs.into_iter().flatten().collect(), outputs, ..Self::default() }
    }

    pub fn add_task(&mut self, path: PathBuf) {
        self.inputs.push((path, "the task"));
    }

    pub fn add_output(&mut self, path: PathBuf, role: &'static str) {
        self.outputs.push((path, role));
    }

    pub fn set_plans(&mut self, plans: Arc<PlanFiles>, removes_old_plans: bool) {
        (self.plans, self.removes_old_plans) = (Some(plans), removes_old_plans);
    }

    /// Then the log has to go elsewhere.
    pub fn has_dash_as_an_output(&self) -> bool {
        let plan = self.plans.iter().map(|plans| plans.path_of(0));
        self.outputs.iter().map(|(path, _)| path.clone()).chain(plan).any(|path| is_dash(&path))
    }

    /// Fails if an output cannot be written, or would replace an input or another output. It changes no file.
    pub fn check(&self) -> Result<()> {
        for (position, (path, role)) in self.outputs.iter().enumerate() {
            if let Some((_, input)) = self.inputs.iter().find(|(input, _)| are_one_file(path, input)) {
                return Err(cannot_write(path, format_args!("it is {input}")));
            }
            if let Some((_, other)) = self.outputs[..position].iter().find(|(other, _)| replace_each_other(path, other))
            {
                return Err(cannot_write(path, format_args!("{other} and {role} need a file each")));
            }
            check_writable(path)?;
        }
        self.plans.as_deref().map_or(Ok(()), |plans| self.check_plans(plans))
    }

    /// Another output must not have the name of any plan, or it would pass for one.
    fn check_plans(&self, plans: &PlanFiles) -> Result<()> {
        for (input, role) in &self.inputs {
            if let Some(number) = plans.numbers_of(input).find(|&number| plans.writes(number)) {
                return Err(cannot_write(&plans.path_of(number), format_args!("it is {role}; give another plan file")));
            }
        }
        for (path, role) in &self.outputs {
            if plans.numbers_of(path).any(|number| replace_each_other(path, &plans.path_of(number))) {
                return Err(cannot_write(path, format_args!("the plan and {role} need a file each")));
            }
        }
        check_writable(&plans.path_of(plans.first()))
    }

    /// Once the input is accepted, or a limit has ended the run. Otherwise an old plan would pass for the answer.
    pub fn remove_old_plans(&self) -> Result<()> {
        let is_an_input = |path: &Path| self.inputs.iter().any(|(input, _)| are_one_file(path, input));
        self.plans.iter().filter(|_| self.removes_old_plans).try_for_each(|plans| plans.remove_old_ones(is_an_input))
    }
}

/// A stream takes one output after another.
fn replace_each_other(one: &Path, other: &Path) -> bool {
    are_one_file(one, other) && [one, other].iter().any(|path| Kind::of(path) == Kind::Regular)
}
