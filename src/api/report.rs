//! What the observer, the log and the statistics get of a run that plans.

use super::answer::{Answer, Status};
use super::observer::{Observer, pass_on};
use crate::engines::{Incumbent, News, Quality};
use crate::run::{Event, LogLevel, MetricValue, RESOLUTION, Recorder, Result, RunFiles, time_text};
use crate::task::{Bound, Changes, PartialPlan, Solution};

pub(super) struct Report<'a> {
    pub observer: &'a mut dyn Observer,
    pub incumbent: &'a Incumbent,
    pub recorder: &'a Recorder,
    pub files: &'a RunFiles,
    /// How the removal of old plans went, once it was tried.
    pub removal: Option<Result<()>>,
}

impl Report<'_> {
    /// Returns whether to stop.
    pub fn hear(&mut self, event: Event) -> bool {
        let news = matches!(event, Event::News).then(|| self.incumbent.known().news.pop_front()).flatten();
        news.into_iter().for_each(|news| self.tell(news));
        pass_on(event, self.observer) || matches!(self.removal, Some(Err(_)))
    }

    fn log(&mut self, line: String) {
        self.observer.log(LogLevel::Normal, &line);
    }

    fn tell(&mut self, news: News) {
        match news {
            News::Task(task) => {
                // A failure stops the run, and is reported at its end.
                self.removal.get_or_insert_with(|| self.files.remove_old_plans());
                self.observer.task_read(&task);
            }
            News::Draft(draft) => {
                self.observer.draft_found(&draft);
                self.observer.log(LogLevel::Verbose, &format!("Improving a draft that costs {}", draft.plan.value()));
            }
            News::Plan(solution) => {
                self.recorder.figures().plans += 1;
                self.log(format!("Found by: {}", solution.found_by));
                self.log(format!("Horizon: {}", solution.horizon));
                if let Some(Changes { kept, added, dropped }) = solution.changes {
                    self.log(format!("Changes to the given plan: {added} added, {dropped} dropped, {kept} kept"));
                }
                if let Some(gap) = solution.plan.schedule.as_ref().map(|own| own.gap).filter(|&gap| gap <= RESOLUTION) {
                    let gap = time_text(gap);
                    self.log(format!("Dependent events may be only {gap} apart. VAL needs -t {gap}, and ftsat validate --epsilon {gap}."));
                }
                self.observer.plan_found(&solution);
            }
            News::PartialPlan(partial) => {
                self.observer.partial_plan_found(&partial);
                self.log(partial.summary());
            }
        }
    }

    /// For a run that has `ended` so. Work that overruns can add nothing from here on.
    pub fn conclude(mut self, ended: Result<()>) -> Result<Answer> {
        let (is_accepted, work) =
            (ended.as_ref().err().is_none_or(|error| error.is_an_ending()), self.recorder.work_of_this_solve());
        let mut known = self.incumbent.known();
        known.close();
        let (news, answer) = (std::mem::take(&mut known.news), Answer::new(&known, ended, work));
        let (is_for_the_optimum, best) = (known.wanted.quality == Quality::Optimal, known.best());
        let (metric, has_a_lower_bound) = (known.metric(), known.lower_bound.0 > Bound::ZERO);
        drop(known);
        news.into_iter().for_each(|news| self.tell(news));
        self.removal.take().or_else(|| is_accepted.then(|| self.files.remove_old_plans())).transpose()?;
        let answer = answer?;
        self.recorder.figures().formula = best.map(|best| best.origin.tally.size());
        let possible = answer.best_possible.filter(|_| has_a_lower_bound || answer.plans.iter().any(|own| own.optimal));
        self.record(&answer, metric.as_bounds(possible, answer.best_found));
        let best = answer.plans.first().or(answer.partial_plan.as_ref().map(|partial| &partial.solution));
        for violation in best.iter().flat_map(|best| best.plan.violations()) {
            self.log(format!("Violated preference: {violation}"));
        }
        self.recorder.figures().violations = serde_json::json!(best.map_or(&[][..], |best| best.plan.violations()));
        for goal in answer.partial_plan.iter().flat_map(|partial| &partial.unreached_goals) {
            self.log(format!("Unreached goal: {goal}"));
        }
        match answer.status {
            Status::Unfinished(_) if is_for_the_optimum && answer.plans.is_empty() && answer.task.is_some() => {
                let text = |value: Option<MetricValue>| value.map_or("none".into(), |value| value.to_string());
                let (lower, upper) = metric.as_bounds(text(answer.best_possible), text(answer.best_found));
                self.log(format!("No plan is proved optimal: lower bound {lower}, upper bound {upper}."));
            }
            Status::Solved if !answer.message.is_empty() => self.log(answer.message.clone()),
            _ => {}
        }
        if answer.task.is_some() {
            self.log(format!("Work: {work}"));
        }
        Ok(answer)
    }

    fn record(&self, answer: &Answer, bounds: (Option<MetricValue>, Option<MetricValue>)) {
        let (mut figures, best) = (self.recorder.figures(), answer.plans.first());
        if let Some(Solution { plan, horizon, found_by, changes, .. }) = best {
            (figures.horizon, figures.plan_length, figures.plan_cost) =
                (Some(*horizon), Some(plan.length()), Some(plan.value()));
            figures.makespan = plan.makespan();
            (figures.found_by, figures.changes) = (Some(found_by.to_string()), serde_json::json!(changes));
        }
        figures.optimal = best.is_some_and(|best| best.optimal);
        figures.no_more_plans = best.is_some_and(|best| best.no_more_plans);
        figures.proved_by = best.and_then(|best| best.proved_by).map(|proved_by| proved_by.to_string());
        ((figures.lower_bound, figures.upper_bound), figures.open_goals) = (bounds, answer.open_goals.clone());
        if let Some(PartialPlan { solution, unreached_goals, lost_value, is_best, .. }) = &answer.partial_plan {
            figures.partial_plan = serde_json::json!({
                "length": solution.plan.length(),
                "cost": solution.plan.value(),
                "found_by": solution.found_by.to_string(),
                "unreached_goals": unreached_goals,
            "lost_weight": lost_value,
                "is_best": is_best,
                "is_cheapest": solution.optimal,
            });
        }
    }
}
