//! The formula of one window: one sweep along the window itself, with other labels put in. This reaches far, since most
//! of the plan is given.

use crate::encode::{Encoding, Formula, Request, Verdict, building_work, bytes_needed};
use crate::engines::Problem;
use crate::engines::improve::alternatives::{Action, Alternatives};
use crate::engines::improve::eliminate_actions;
use crate::engines::improve::focus::focus;
use crate::engines::improve::needs::needs_at;
use crate::engines::improve::routes::Routes;
use crate::run::{Error, Monitor, Result, Settings, StepKind, Work};
use crate::task::{FactorId, Label, Plan, Reduction, Selection, Subtask, Task, sorted_set};
use crate::transform::FewerLabels;
use fastrand::Rng;
use std::ops::{Range, RangeInclusive};

/// The cost so far may differ from the plan's by this many mean labels.
const BAND_IN_LABELS: u64 = 4;
/// So many labels are varied, or two or four times as many.
const FEWEST_IN_FOCUS: usize = 3;
/// A formula may take this share of the memory that was free at the start.
const MEMORY_SHARE: u64 = 8;

/// What all windows of a plan share. With labels reduced, one label of a formula stands for a move between any two
/// places, or for an action at any level of a counter.
pub(super) struct WindowSolver<'a> {
    pub reduced: &'a FewerLabels,
    routes: Routes,
    settings: Settings,
    memory: u64,
    /// Its formulas are no part of the search's time.
    monitor: Monitor,
}

pub(super) struct Window {
    pub range: Range<usize>,
    /// The solver's ticks, as a multiple of the work of building the formula.
    pub effort: Work,
    pub random: Rng,
}

/// The labels of a formula in their order.
struct Layout {
    actions: Vec<Action>,
    /// Which of them are the plan's.
    is_own: Vec<bool>,
}

impl<'a> WindowSolver<'a> {
    pub fn new(Problem { task, analyses, settings, .. }: Problem<'a>, monitor: &Monitor) -> Result<Self> {
        let reduced = analyses.fewer_labels(task, monitor)?;
        Ok(Self {
            routes: Routes::new(reduced.task()),
            reduced,
            // Windows are sweeps, which cannot do without self-loops.
            settings: Settings { self_loops: true, ..settings.clone() },
            memory: monitor.free_memory() / MEMORY_SHARE,
            monitor: monitor.quiet(),
        })
    }

    /// Labels that can take the window's place and cost no more, if the solver finds any. Adds to `work`.
    pub(super) fn solve(&self, plan: &Plan, window: &Window, work: &mut Work) -> Result<Option<Vec<Label>>> {
        let (task, random) = (self.reduced.task(), &mut window.random.clone());
        let own = &plan.labels()[window.range.clone()];
        let paid = own.iter().filter(|&&label| task.label_cost(label) > 0).count() as u64;
        let Some(mean) = task.cost_of(own).0.checked_div(paid) else { return Ok(None) };
        let layout = self.lay_out(plan, window, random, work);
        let mut subtask = self.subtask(plan, window, &layout.actions, work);
        // The counter is small only if costs are, so they are rounded to a half, a quarter or an eighth of the mean.
        let unit = (mean >> (1 + random.usize(..3))).max(1);
        let rounded = |cost: u32| ((u64::from(cost) + unit / 2) / unit).max(cost.min(1).into()) as u32;
        subtask.task.set_costs(rounded);
        let most: u64 = own.iter().map(|&label| u64::from(rounded(task.label_cost(label)))).sum();
        let (own_costs, width) = (own_costs_so_far(&layout, &subtask), BAND_IN_LABELS * most.div_ceil(paid));
        let band = |label: Label| {
            let so_far = own_costs[label.index()];
            so_far.saturating_sub(width)..=(so_far + width).min(most)
        };
        let Some(part) = self.cheapest(&subtask.task, window, band, work)? else { return Ok(None) };
        let labels = subtask.whole_labels(&eliminate_actions(&subtask.task, &part, &self.monitor));
        Ok((task.cost_of(&labels) <= task.cost_of(own)).then_some(labels))
    }

    /// Any plan within the band, and then ever cheaper ones. One that gains nothing may still open the way to a gain.
    fn cheapest(
        &self,
        task: &Task,
        window: &Window,
        band: impl Fn(Label) -> RangeInclusive<u64>,
        work: &mut Work,
    ) -> Result<Option<Plan>> {
        let Self { settings, monitor, .. } = self;
        let request = Request { folds_units: true, keeps_order: true, ..Request::plain(StepKind::Sweep) };
        let encoding = Encoding::new(task, request, settings, monitor)?;
        *work += building_work(&encoding, 1);
        if bytes_needed(&encoding, 1) > self.memory {
            return Ok(None);
        }
        let mut formula = Formula::for_brief_questions(&encoding, settings, monitor)?;
        formula.fix_horizon(&encoding, 1, None, monitor)?;
        let counter = formula.count_cost(&encoding, task.costs(), band);
        let (ticks, mut best) = (window.effort * formula.spent(), None);
        while let Some(assumptions) = best.as_ref().map_or(Some(Vec::new()), |best: &Plan| counter.below(best.cost()))
            && let Verdict::Plan(found) = formula.solve_assuming(&encoding, &assumptions, ticks, monitor)?
        {
            best = Some(task.check(found.labels).map_err(|_| Error::internal("a window's model is no plan"))?);
        }
        *work += formula.spent();
        Ok(best)
    }

    fn lay_out(&self, plan: &Plan, window: &Window, random: &mut Rng, work: &mut Work) -> Layout {
        let (task, range) = (self.reduced.task(), window.range.clone());
        let size = FEWEST_IN_FOCUS << random.usize(..3);
        let focus = focus(task, &plan.labels()[range.clone()], size, random);
        let mut alternatives = Alternatives::new(task, &self.routes, plan, range.clone(), random);
        focus.iter().for_each(|position| alternatives.vary(range.start + position));
        let (ordered, choosing) = alternatives.finish();
        *work += choosing as Work;
        let (actions, is_own) = ordered.into_iter().unzip();
        Layout { actions, is_own }
    }

    fn subtask(&self, plan: &Plan, window: &Window, actions: &[Action], work: &mut Work) -> Subtask {
        let (labels, targets): (Vec<_>, Vec<_>) = actions.iter().map(|each| (each.label, each.targets.clone())).unzip();
        let labels = &labels;
        let task = self.reduced.task();
        let (needs, regressing) = needs_at(task, plan, window.range.end);
        *work += (regressing + 10 * task.factor_count()) as Work;
        let needed = FactorId::all(task.factor_count()).filter(|factor| needs[factor.index()].is_some());
        task.subtask(&Selection {
            start: &plan.states(window.range.start),
            labels,
            targets: &targets,
            factors: &task.factors_for(labels, needed),
            allows: &|_| true,
            goals: &|factor| needs[factor.index()].as_deref(),
        })
    }
}

/// For each label of the subtask, what the plan's own labels cost up to it.
fn own_costs_so_far(layout: &Layout, subtask: &Subtask) -> Vec<u64> {
    // The subtask lacks the labels that can never apply, and has all copies of the others.
    let kept = sorted_set(subtask.labels.iter().copied());
    let is_own =
        layout.actions.iter().zip(&layout.is_own).filter(|(action, _)| kept.binary_search(&action.label).is_ok());
    let own_costs = is_own.zip(subtask.task.costs()).scan(0, |so_far, ((_, &is_own), &cost)| {
        *so_far += if is_own { u64::from(cost) } else { 0 };
        Some(*so_far)
    });
    own_costs.collect()
}
