//! What is asked. The options are read into it once.

use crate::engines::{Budget, Incumbent, Participants, Quality, Wanted};
use crate::format::file::Input;
use crate::format::goal_weights::WeightsFile;
use crate::pddl::Goals;
use crate::run::{Asked, Explain, MetricValue, Monitor, Number, Result, Settings, Time};
use crate::task::{Bound, Metric};
use std::path::PathBuf;

#[derive(Clone)]
pub(super) struct TextFile {
    pub name: String,
    pub text: String,
}

#[derive(Clone)]
pub(crate) struct Query {
    pub(super) wanted: Wanted,
    /// The option `bound`. Only a task's metric tells which cost that is.
    pub(super) limit: Option<Number>,
    /// Nothing where all goals are hard.
    pub(super) soft_goals: Option<WeightsFile>,
    pub(super) max_horizon: Option<u64>,
    /// A plan to start from.
    pub(super) start: Option<TextFile>,
    /// Whether that is the last answer to an earlier query. Then it is not changed without need.
    pub(super) is_start_own: bool,
    /// Whether it ends if that plan cannot be repaired at once.
    pub(super) only_repairs: bool,
    pub(super) certificate: Option<PathBuf>,
    pub(super) explain: Explain,
    pub(super) proves_first: bool,
    /// Nothing for `auto`.
    pub(super) epsilon: Option<Time>,
    /// For each stage after the first plan.
    pub(super) later_budget: Budget,
    /// Both are for the search for a first plan.
    pub(super) budget: Budget,
    pub(super) participants: Participants,
}

/// A query that is being answered.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub query: &'a Query,
    pub settings: &'a Settings,
    pub incumbent: &'a Incumbent,
    pub monitor: &'a Monitor,
}

impl Query {
    /// With the files that the options name, so that a fault in one shows before any work is done.
    pub fn read(asked: &Asked, monitor: &Monitor) -> Result<Self> {
        let read = |path: &Option<PathBuf>| {
            let input = path.clone().map(Input::File);
            input.map(|input| Ok(TextFile { name: input.name(), text: input.read_text(monitor)? })).transpose()
        };
        let weights = read(&asked.goal_weights)?.map(|file| WeightsFile::read(&file.text, &file.name)).transpose()?;
        Ok(Self {
            wanted: Self::wanted(asked),
            limit: asked.bound.clone(),
            soft_goals: asked.soft_goals.then(|| weights.unwrap_or_default()),
            max_horizon: asked.max_horizon,
            start: read(&asked.from_plan)?,
            is_start_own: false,
            only_repairs: false,
            certificate: asked.certificate.clone(),
            explain: asked.explain,
            proves_first: asked.prove_first,
            epsilon: asked.epsilon.0.map(|gap| gap.0),
            later_budget: Budget::Unlimited,
            budget: Budget::Unlimited,
            participants: Participants::All,
        })
    }

    /// Unless the options give another plan to start from, or go with none.
    pub fn starting_from(self, last_plan: Option<String>) -> Self {
        match last_plan.filter(|_| self.start.is_none() && self.max_horizon.is_none()) {
            Some(text) => {
                Self { start: Some(TextFile { name: "the last plan".into(), text }), is_start_own: true, ..self }
            }
            None => self,
        }
    }

    pub fn wanted(asked: &Asked) -> Wanted {
        let quality = match (asked.optimal, asked.anytime) {
            (true, _) => Quality::Optimal,
            (_, true) => Quality::Anytime,
            _ => Quality::Any,
        };
        Wanted {
            bound: Bound::Infinite,
            limit: asked.bound.as_ref().map(MetricValue::new),
            count: asked.plans.0,
            quality,
            certifies: asked.certificate.is_some(),
        }
    }

    /// For a task with this `metric`.
    pub(super) fn in_units_of(&self, metric: &Metric) -> Self {
        let bound = self.limit.as_ref().map_or(self.wanted.bound, |limit| metric.bound(limit));
        Self { wanted: Wanted { bound, ..self.wanted }, ..self.clone() }
    }

    pub(super) fn for_any_plan(bound: Bound, budget: Budget, participants: Participants) -> Self {
        Self {
            wanted: Wanted { bound, ..Wanted::ANY_PLAN },
            limit: None,
            soft_goals: None,
            max_horizon: None,
            start: None,
            is_start_own: false,
            only_repairs: false,
            certificate: None,
            explain: Explain::None,
            proves_first: false,
            epsilon: None,
            later_budget: Budget::Unlimited,
            budget,
            participants,
        }
    }

    /// For a translation.
    pub fn goals(&self, is_for_a_file: bool) -> Goals<'_> {
        self.soft_goals.as_ref().map_or(Goals::Hard, |weights| Goals::Soft { weights, is_for_a_file })
    }

    /// Whether its first plan depends on them.
    pub(super) fn needs_costs(&self) -> bool {
        self.wanted.bound.is_finite() || self.is_for_the_optimum()
    }

    pub(super) fn is_for_the_optimum(&self) -> bool {
        self.wanted.quality == Quality::Optimal
    }
}
