//! A formula whose models are the subsequences of some labels that are plans: one sweep along them.

use crate::encode::{Encoding, Formula, Lit, Request, Verdict};
use crate::run::{Monitor, Result, Settings, StepKind, Work};
use crate::task::{Label, Subtask, Task, sorted_set};

pub(crate) struct Subsequences<'a> {
    subtask: Subtask,
    encoding: Encoding,
    formula: Formula,
    monitor: &'a Monitor,
}

impl<'a> Subsequences<'a> {
    /// One of them must be a plan.
    pub fn new(task: &Task, labels: &[Label], settings: &Settings, monitor: &'a Monitor) -> Result<Self> {
        let subtask = task.with_only(labels);
        // A sweep cannot do without self-loops.
        let settings = &Settings { self_loops: true, ..settings.clone() };
        let request = Request { folds_units: true, keeps_order: true, ..Request::plain(StepKind::Sweep) };
        let encoding = Encoding::new(&subtask.task, request, settings, monitor)?;
        let mut formula = Formula::for_brief_questions(&encoding, settings, monitor)?;
        formula.fix_horizon(&encoding, 1, None, monitor)?;
        Ok(Self { subtask, encoding, formula, monitor })
    }

    /// The plan that differs least from the labels that are marked, as far as the `work` goes. Nothing unless it has at `most` so
    /// many changes.
    pub fn nearest(mut self, marked: &[(Label, bool)], most: u64, work: Work) -> Result<Option<Vec<Label>>> {
        // The subtask lacks the labels that can never apply, and has all copies of the others.
        let kept = sorted_set(self.subtask.labels.iter().copied());
        let wanted =
            Vec::from_iter(marked.iter().filter(|(label, _)| kept.binary_search(label).is_ok()).map(|entry| entry.1));
        let counter = self.formula.count_changes(&self.encoding, &wanted, most);
        let (end, mut best, mut changes) = (self.formula.spent() + work, None, most + 1);
        while let Some(assumptions) = counter.below(changes)
            && let Some(labels) = self.solve(&assumptions, end)?
        {
            let own = labels.iter().filter(|label| wanted[label.index()]).count();
            changes = (labels.len() + wanted.iter().filter(|&&wanted| wanted).count() - 2 * own) as u64;
            best = Some(self.subtask.whole_labels(&labels));
        }
        Ok(best)
    }

    /// One that lacks a label, if so much `work` finds one. All the labels together must be a plan.
    pub fn shorter(mut self, work: Work) -> Result<Option<Vec<Label>>> {
        self.formula.forbid_all_labels(&self.encoding);
        Ok(self.solve(&[], self.formula.spent() + work)?.map(|labels| self.subtask.whole_labels(&labels)))
    }

    /// In the subtask's labels. The work may go on up to `end`.
    fn solve(&mut self, assumptions: &[Lit], end: Work) -> Result<Option<Vec<Label>>> {
        let ticks = end.saturating_sub(self.formula.spent()).max(1);
        let verdict = self.formula.solve_assuming(&self.encoding, assumptions, ticks, self.monitor)?;
        Ok(if let Verdict::Plan(found) = verdict { Some(found.labels) } else { None })
    }
}

impl Drop for Subsequences<'_> {
    fn drop(&mut self) {
        self.monitor.count_work(self.formula.spent());
    }
}
