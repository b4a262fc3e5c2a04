//! `ftsat solve`

use super::console::Console;
use super::{Invocation, files};
use crate::error::Result;
use crate::ffi::process::peak_memory_in_kib;
use crate::format;
use crate::run::{LogLevel, Observer};
use crate::task::{Solution, Task};
use std::path::{Path, PathBuf};
use std::time::Instant;

pub(super) fn solve(invocation: &mut Invocation) -> Result<()> {
    let path = invocation.path("plan-file").expect("it has a default");
    let anytime = invocation.settings.anytime;
    invocation.check_output(&plan_path(&path, anytime.then_some(1)))?;
    let task = invocation.read_task()?;
    let search_start = Instant::now();
    let Invocation { settings, limits, console, recorder, .. } = invocation;
    let mut writer = PlanWriter { task: &task, path, anytime, count: 0, written: Ok(()), console };
    let result = crate::api::solve_within(*limits, task.clone(), settings.clone(), recorder, &mut writer);
    let written = writer.written;
    console.say(&format!("Search time: {:.3}s", search_start.elapsed().as_secs_f64()));
    console.say(&format!("Total time: {:.3}s", limits.start.elapsed().as_secs_f64()));
    peak_memory_in_kib().inspect(|peak| console.say(&format!("Peak memory: {peak} KB")));
    written.and(result.map(drop))
}

fn plan_path(path: &Path, number: Option<usize>) -> PathBuf {
    number.map_or_else(
        || path.to_owned(),
        |number| [path.as_os_str(), format!(".{number}").as_ref()].join("".as_ref()).into(),
    )
}

struct PlanWriter<'a> {
    task: &'a Task,
    path: PathBuf,
    anytime: bool,
    count: usize,
    written: Result<()>,
    console: &'a mut Console,
}

impl Observer for PlanWriter<'_> {
    fn log(&mut self, level: LogLevel, line: &str) {
        self.console.log(level, line);
    }

    fn should_stop(&mut self) -> bool {
        self.written.is_err()
    }

    fn plan_found(&mut self, Solution { plan, .. }: &Solution) {
        self.count += 1;
        let text = format::plan::to_text(self.task, plan);
        if let Err(error) = files::write_whole(&plan_path(&self.path, self.anytime.then_some(self.count)), &text) {
            // The log is the only place left for it.
            self.console.say(text.trim_end());
            self.written = Err(error);
        }
        self.console.say(&format!("Plan length: {} step(s).", plan.labels().len()));
        self.console.say(&format!("Plan cost: {}", plan.cost()));
    }
}
