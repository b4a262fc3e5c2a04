//! `ftsat solve`

use super::console::Console;
use super::files;
use super::invocation::{Invocation, task_files};
use super::parent::{partial_plan_to_json, plan_to_json};
use crate::api::{
    Error, ErrorKind, FoundBy, LogLevel, Observer, PartialPlan, Plan, Result, Solution, Task, partial_plan_to_text,
    plan_to_text,
};
use crate::os;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

static HAS_SAVED_A_PLAN: AtomicBool = AtomicBool::new(false);

pub(super) fn solve(invocation: &mut Invocation) -> Result<()> {
    let has_several = invocation.options.get("plans")?.parse() != Ok(1);
    let plan_files = PlanFiles {
        path: invocation.path("plan-file").expect("it has a default"),
        are_numbered: has_several || invocation.options.get("anytime")? == "true",
        inputs: invocation.input_paths(),
    };
    let given = Path::new(invocation.options.get("from_plan")?);
    if given != Path::new("none") && files::are_the_same(given, &plan_files.path_of(1)) {
        let given = given.display();
        return Err(Error::invalid(format!(
            "cannot write {given}: it is the plan to start from; give another --plan-file"
        )));
    }
    files::check_writable(&plan_files.path_of(1), &plan_files.inputs)?;
    // The planner checks this too, but only once old plans are removed, and without knowing the inputs.
    match invocation.options.get("certificate")? {
        "none" => {}
        path if invocation.options.get("optimal")? == "true"
            && files::are_the_same(path.as_ref(), &plan_files.path) =>
        {
            return Err(Error::invalid(format!("cannot write {path}: the plan and its certificate need a file each")));
        }
        path => files::check_writable(path.as_ref(), &plan_files.inputs)?,
    }
    os::set_last_words(Some(after_failed_allocation));
    let files = task_files(invocation.inputs()?);
    let Invocation { arguments, run, console, .. } = invocation;
    let has_parent = arguments.contains_id("child-of");
    let mut writer = PlanWriter {
        task: None,
        search_start: None,
        has_parent,
        plan_files,
        last_partial: None,
        count: 0,
        written: Ok(()),
        console,
    };
    let result = run.solve_files(files, &mut writer).map(|(_, solution)| solution);
    let Some(search_start) = writer.search_start else {
        // Bad input leaves all as it was. After any other ending an old plan would pass for the answer.
        if result.as_ref().is_err_and(|error| matches!(error.kind(), ErrorKind::OutOfTime | ErrorKind::OutOfMemory)) {
            writer.plan_files.remove_old_ones()?;
        }
        return result.map(drop);
    };
    if let Some(text) = writer.last_partial.take().filter(|_| result.is_err()) {
        writer.save(1, &text);
    }
    let (PlanWriter { plan_files, count, written, .. }, statistics) = (writer, run.statistics());
    if result.as_ref().is_ok_and(|solution| solution.optimal) {
        console.say("Plan is optimal.");
    }
    console.say(&format!("Search time: {:.3}s", search_start.elapsed().as_secs_f64()));
    statistics.seconds("total").inspect(|total| console.say(&format!("Total time: {total:.3}s")));
    statistics.peak_memory_kib().inspect(|peak| console.say(&format!("Peak memory: {peak} KB")));
    let solution = written.and(result)?;
    let (cost, [first, last]) = (solution.plan.cost(), [1, count].map(|number| plan_files.path_of(number)));
    let origin = match solution.found_by {
        FoundBy::Given => "from the given one".into(),
        other => format!("by {other}"),
    };
    let (found, place) = if has_several && count > 1 {
        (format!("{count} plans of cost {cost} or more"), format!("them to {} to {}", first.display(), last.display()))
    } else {
        (format!("a plan of cost {cost} {origin}"), format!("it to {}", last.display()))
    };
    // A parent process takes the plans from a folder of its own.
    let place = if has_parent { String::new() } else { format!(", and wrote {place}") };
    console.say(&format!("Found {found}{place}."));
    Ok(())
}

extern "C" fn after_failed_allocation(peak_memory_kib: u64) -> std::ffi::c_int {
    let mut line = std::io::Cursor::new([0; 64]);
    let _ = writeln!(line, "Peak memory: {peak_memory_kib} KB");
    os::write_unbuffered(libc::STDOUT_FILENO, &line.get_ref()[..line.position() as usize]);
    os::write_unbuffered(libc::STDERR_FILENO, b"ftsat: out of memory: an allocation failed\n");
    if HAS_SAVED_A_PLAN.load(Relaxed) { 0 } else { ErrorKind::OutOfMemory.exit_code().into() }
}

struct PlanFiles {
    path: PathBuf,
    are_numbered: bool,
    inputs: Vec<PathBuf>,
}

impl PlanFiles {
    fn numbered(&self, number: usize) -> PathBuf {
        let mut name = self.path.clone().into_os_string();
        name.push(format!(".{number}"));
        name.into()
    }

    fn path_of(&self, number: usize) -> PathBuf {
        if self.are_numbered { self.numbered(number) } else { self.path.clone() }
    }

    /// As Fast Downward's driver does: the file, and its numbered ones up to the first gap.
    fn remove_old_ones(&self) -> Result<()> {
        let numbered = (1..).map(|number| self.numbered(number)).take_while(|path| path.symlink_metadata().is_ok());
        std::iter::once(self.path.clone())
            .chain(numbered)
            .try_for_each(|path| files::remove_regular(&path, &self.inputs))
    }

    fn write(&self, number: usize, text: &str) -> Result<()> {
        let path = self.path_of(number);
        files::check_writable(&path, &self.inputs)
            .and_then(|()| files::write_whole(&path, |out| out.write_all(text.as_bytes())))
    }
}

struct PlanWriter<'a> {
    /// Both are there once a task is read.
    task: Option<Arc<Task>>,
    search_start: Option<Instant>,
    has_parent: bool,
    plan_files: PlanFiles,
    count: usize,
    /// The text of a partial plan that a stream has to wait for, since it cannot take one back.
    last_partial: Option<String>,
    written: Result<()>,
    console: &'a mut Console,
}

impl PlanWriter<'_> {
    fn task(&self) -> &Task {
        self.task.as_ref().expect("a task comes before its plans")
    }

    fn text_of(&self, plan: &Plan) -> String {
        if self.has_parent { plan_to_json(self.task(), plan) } else { plan_to_text(self.task(), plan) }
    }

    /// Returns whether that has worked. If not, the log is the only place left for the text.
    fn save(&mut self, number: usize, text: &str) -> bool {
        let Err(error) = self.plan_files.write(number, text) else { return true };
        self.console.say(text.trim_end());
        self.written = Err(error);
        false
    }
}

impl Observer for PlanWriter<'_> {
    fn log(&mut self, level: LogLevel, line: &str) {
        self.console.log(level, line);
    }

    fn should_stop(&mut self) -> bool {
        self.written.is_err()
    }

    fn task_read(&mut self, task: &Arc<Task>) {
        if self.task.replace(task.clone()).is_none() {
            self.search_start = Some(Instant::now());
            self.written = self.plan_files.remove_old_ones();
        }
    }

    fn plan_found(&mut self, Solution { plan, .. }: &Solution) {
        self.count += 1;
        if self.save(self.count, &self.text_of(plan)) {
            HAS_SAVED_A_PLAN.store(true, Relaxed);
        }
        self.console.say(&format!("Plan length: {} step(s).", plan.labels().len()));
        self.console.say(&format!("Plan cost: {}", plan.cost()));
    }

    fn partial_plan_found(&mut self, partial: &PartialPlan) {
        let to_text = if self.has_parent { partial_plan_to_json } else { partial_plan_to_text };
        let text = to_text(self.task(), partial);
        if files::is_stream(&self.plan_files.path) {
            self.last_partial = Some(text);
        } else {
            self.save(1, &text);
        }
    }

    /// A stream cannot take a draft back. If writing fails, the plan that follows reports it.
    fn draft_found(&mut self, Solution { plan, .. }: &Solution) {
        let number = self.count + 1;
        if self.written.is_ok()
            && !files::is_stream(&self.plan_files.path_of(number))
            && self.plan_files.write(number, &self.text_of(plan)).is_ok()
        {
            HAS_SAVED_A_PLAN.store(true, Relaxed);
        }
    }
}
