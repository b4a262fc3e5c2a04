//! Property tests against explicit search.

mod analyses;
mod certificates;
mod claims;
mod conflicts;
mod costs;
mod cubes;
mod encodings;
mod explicit;
mod forgeries;
mod from_plan;
mod logic;
#[path = "../../tests/support/model.rs"]
pub mod model;
mod mutex_groups;
mod numbers;
#[path = "../../tests/support/numeric_model.rs"]
mod numeric_model;
mod optima;
#[path = "../../tests/support/oracle.rs"]
pub mod oracle;
mod partial;
mod pddl;
#[path = "../../tests/support/pddl_model.rs"]
mod pddl_model;
mod planning;
#[path = "../../tests/support/preference_model.rs"]
mod preference_model;
mod preferences;
mod provers;
#[path = "../../tests/support/random_numeric.rs"]
mod random_numeric;
#[path = "../../tests/support/random_pddl.rs"]
mod random_pddl;
#[path = "../../tests/support/random_timed.rs"]
mod random_timed;
mod replanning;
#[path = "../../tests/support/sas_model.rs"]
pub mod sas_model;
#[path = "../../tests/support/sas_reader.rs"]
mod sas_reader;
mod several_plans;
mod soft_goals;
mod symmetry;
mod time;
#[path = "../../tests/support/timed_model.rs"]
mod timed_model;
mod timed_preferences;
#[path = "../../tests/support/trajectory_model.rs"]
mod trajectory_model;
mod written_goals;

use crate::engines::{Analyses, Incumbent, Problem, Slot, Wanted};
use crate::run::{Monitor, StepKind};
use crate::task::Bound;
use crate::{Label, Options, Task};
use model::{Model, System, loops};

pub fn task_of(model: &Model) -> Task {
    crate::read_task(model.to_json().as_bytes(), "model").unwrap()
}

pub fn sas_task(model: &sas_model::SasModel) -> Task {
    crate::read_task(model.to_sas().as_bytes(), "model").unwrap()
}

pub fn model_of(task: &Task) -> Model {
    let system = |(id, factor): (_, &crate::task::Factor)| {
        let pairs =
            |relation: &crate::task::Relation| relation.iter().map(|t| (t.source.index(), t.target.index())).collect();
        System {
            states: factor.size,
            init: factor.init.index(),
            goals: factor.goals.iter().map(|goal| goal.index()).collect(),
            transitions: task
                .labels()
                .map(|label| task.relation_in(label, id).map_or_else(|| loops(factor.size), pairs))
                .collect(),
        }
    };
    Model {
        costs: task.costs().iter().map(|&cost| cost.into()).collect(),
        systems: task.numbered_factors().map(system).collect(),
    }
}

/// From `name=value` words.
pub fn options(text: &str) -> Options {
    let mut options = Options::new();
    for (name, value) in text.split_whitespace().map(|word| word.split_once('=').unwrap()) {
        options.set(name, value).unwrap();
    }
    options
}

/// For an engine that is to run by itself, below a `ceiling`.
pub fn with_problem<T>(task: &Task, words: &str, ceiling: Bound, work: impl FnOnce(Problem, Slot) -> T) -> T {
    let (settings, monitor, analyses) =
        (options(words).settings().unwrap(), &Monitor::unattended(), Analyses::default());
    let incumbent = &Incumbent::new(Wanted { bound: ceiling, ..Wanted::ANY_PLAN });
    let (name, nearest) = (String::new(), std::sync::Arc::new(usize::MAX.into()));
    let slot = Slot { monitor, incumbent, name, steps: StepKind::Sweep, memory: 1 << 32, place: 0, nearest };
    work(Problem::new(task, &analyses, &settings), slot)
}

pub fn indices(labels: &[Label]) -> Vec<usize> {
    labels.iter().map(|label| label.index()).collect()
}
