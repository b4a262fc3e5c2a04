//! `ftsat solve`

use super::console::{Console, Verbosity};
use super::invocation::{Invocation, task_files};
use super::parent::{partial_plan_to_json, plan_to_json};
use crate::api::{
    ErrorKind, FoundBy, LogLevel, Observer, PartialPlan, Plan, PlanFiles, Result, Run, Solution, Task,
    partial_plan_to_text, plan_to_log_lines, plan_to_popf_text, plan_to_text,
};
use crate::run::system;
use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicI32};
use std::time::Instant;

/// Whether all that was asked for is saved, so that a failed allocation is no failure of the run.
static HAS_AN_ANSWER: AtomicBool = AtomicBool::new(false);
static LOG_DESCRIPTOR: AtomicI32 = AtomicI32::new(libc::STDOUT_FILENO);

pub(super) fn solve(invocation: &mut Invocation) -> Result<()> {
    let files = task_files(invocation.inputs()?);
    solve_by(invocation, |run, observer| run.solve_files(files, observer).map(|(_, solution)| solution))
}

pub(super) fn solve_by(
    invocation: &mut Invocation,
    search: impl FnOnce(&Run, &mut dyn Observer) -> Result<Solution>,
) -> Result<()> {
    HAS_AN_ANSWER.store(false, Relaxed);
    let Invocation { arguments, run, console, plan_files, has_several_plans } = invocation;
    let plan_files = plan_files.as_deref().expect("it has a default");
    LOG_DESCRIPTOR.store(console.descriptor().unwrap_or(-1), Relaxed);
    system::set_last_words(Some(after_failed_allocation));
    let mut writer = PlanWriter {
        task: None,
        search_start: None,
        wants_certificate: arguments.get_one::<String>("certificate").is_some_and(|path| path != "none"),
        plan_files,
        text_of: if arguments.get_one::<String>("plan-format").is_some_and(|own| own == "popf") {
            plan_to_popf_text
        } else {
            plan_to_text
        },
        last_partial: None,
        count: 0,
        written: Ok(()),
        console,
    };
    let result = search(run, &mut writer);
    let Some(search_start) = writer.search_start else { return result.map(drop) };
    if let Some(text) = writer.last_partial.take().filter(|_| result.is_err()) {
        writer.save(&text);
    }
    let (PlanWriter { count, written, .. }, statistics) = (writer, run.statistics());
    if statistics.optimal {
        console.say("Plan is optimal.");
    }
    console.say(&format!("Search time: {:.3}s", search_start.elapsed().as_secs_f64()));
    statistics.seconds("total").inspect(|total| console.say(&format!("Total time: {total:.3}s")));
    statistics.peak_memory_kib().inspect(|peak| console.say(&format!("Peak memory: {peak} KB")));
    let solution = written.and(result)?;
    let cost = solution.plan.value();
    let [first, last] = [0, count - 1].map(|earlier| plan_files.name_of(plan_files.first() + earlier));
    let (found, place) = match solution.found_by {
        _ if *has_several_plans && count > 1 => {
            let files = if first == last { first } else { format!("{first} to {last}") };
            (format!("{count} plans of cost {cost} or more"), format!("them to {files}"))
        }
        FoundBy::Given => (format!("a plan of cost {cost} from the given one"), format!("it to {last}")),
        other => (format!("a plan of cost {cost} by {other}"), format!("it to {last}")),
    };
    let place = if console.has_a_parent { String::new() } else { format!(", and wrote {place}") };
    console.say(&format!("Found {found}{place}."));
    Ok(())
}

extern "C" fn after_failed_allocation(peak_memory_kib: u64) -> std::ffi::c_int {
    let mut line = std::io::Cursor::new([0; 64]);
    let _ = writeln!(line, "Peak memory: {peak_memory_kib} KB");
    system::write_unbuffered(LOG_DESCRIPTOR.load(Relaxed), &line.get_ref()[..line.position() as usize]);
    system::write_unbuffered(libc::STDERR_FILENO, b"ftsat: out of memory: an allocation failed\n");
    if HAS_AN_ANSWER.load(Relaxed) { 0 } else { ErrorKind::OutOfMemory.exit_code().into() }
}

struct PlanWriter<'a> {
    /// Both are there once a task is read.
    task: Option<Arc<Task>>,
    search_start: Option<Instant>,
    wants_certificate: bool,
    plan_files: &'a PlanFiles,
    text_of: fn(&Task, &Plan) -> String,
    /// Of the plans so far.
    count: usize,
    /// The text of a partial plan that a stream has to wait for, since it cannot take one back.
    last_partial: Option<String>,
    written: Result<()>,
    console: &'a mut Console,
}

impl PlanWriter<'_> {
    fn task(&self) -> Arc<Task> {
        self.task.clone().expect("a task comes before its plans")
    }

    /// To the file of the next plan. A parent takes events in place of files.
    fn write(&self, text: &str) -> Result<()> {
        if self.console.has_a_parent {
            Ok(())
        } else {
            self.plan_files.write(self.plan_files.first() + self.count, text.as_bytes())
        }
    }

    /// Returns whether that has worked. If not, the log is the only place left for the text.
    fn save(&mut self, text: &str) -> bool {
        let Err(error) = self.write(text) else { return true };
        self.console.say(text.trim_end());
        self.written = Err(error);
        false
    }
}

impl Observer for PlanWriter<'_> {
    fn log(&mut self, level: LogLevel, line: &str) {
        self.console.log(level, line);
    }

    fn warning(&mut self, place: &str, message: &str) {
        self.console.warning(place, message);
    }

    fn should_stop(&mut self) -> bool {
        self.written.is_err()
    }

    fn task_read(&mut self, task: &Arc<Task>) {
        self.task = Some(task.clone());
        self.search_start.get_or_insert_with(Instant::now);
    }

    fn plan_found(&mut self, Solution { plan, optimal, .. }: &Solution) {
        let task = &self.task();
        self.console.send("plan", || plan_to_json(task, plan));
        let is_saved = self.save(&(self.text_of)(task, plan));
        self.count += 1;
        HAS_AN_ANSWER.fetch_or(is_saved && !(*optimal && self.wants_certificate), Relaxed);
        let is_shown_already = !is_saved || self.console.has_a_parent || self.plan_files.is_standard_output_or_error();
        if !is_shown_already && self.console.verbosity > Verbosity::Silent && plan.length() > 0 {
            self.console.say(plan_to_log_lines(task, plan).trim_end());
        }
        self.console.say(&format!("Plan length: {} step(s).", plan.length()));
        plan.makespan().inspect(|makespan| self.console.say(&format!("Makespan: {makespan}")));
        self.console.say(&format!("Plan cost: {}", plan.value()));
    }

    fn partial_plan_found(&mut self, partial: &PartialPlan) {
        let task = &self.task();
        self.console.send("partial_plan", || partial_plan_to_json(task, partial));
        let text = partial_plan_to_text(task, partial);
        if self.plan_files.is_stream() {
            self.last_partial = Some(text);
        } else {
            self.save(&text);
        }
    }

    /// If writing fails, the plan that follows reports it.
    fn draft_found(&mut self, Solution { plan, .. }: &Solution) {
        let task = &self.task();
        self.console.send("draft", || plan_to_json(task, plan));
        if self.written.is_ok() && !self.plan_files.is_stream() && self.write(&(self.text_of)(task, plan)).is_ok() {
            HAS_AN_ANSWER.store(true, Relaxed);
        }
    }
}
