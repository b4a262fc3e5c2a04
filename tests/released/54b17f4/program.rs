//! A program that uses all of the Rust API of its release.

use ftsat::{
    Error, ErrorKind, FactorId, Label, LogLevel, Observer, Options, Plan, SasBuilder, Solution, State, Task,
    TaskBuilder,
};

#[derive(Default)]
struct Listener {
    lines: Vec<String>,
    plans: Vec<Plan>,
}

impl Observer for Listener {
    fn log(&mut self, level: LogLevel, line: &str) {
        if !matches!(level, LogLevel::Verbose | LogLevel::Status) && level == LogLevel::Normal {
            self.lines.push(line.to_owned());
        }
    }

    fn should_stop(&mut self) -> bool {
        false
    }

    fn plan_found(&mut self, Solution { plan, .. }: &Solution) {
        self.plans.push(plan.clone());
    }
}

fn lamp(goal: State) -> ftsat::Result<Task> {
    let mut builder = SasBuilder::new();
    let lamp = builder.add_variable("lamp", 3, State(0))?;
    builder.add_goal(lamp, goal)?;
    builder.add_operator("switch on", 4)?;
    builder.add_precondition(lamp, State(0))?;
    builder.add_effect(lamp, State(1), &[(lamp, State(0))])?;
    builder.build()
}

pub fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut builder = TaskBuilder::new();
    let switch: Label = builder.add_label("switch on", 4)?;
    let factor: FactorId = builder.add_factor("lamp", 3, State(0), &[State(1)])?;
    builder.add_group(factor, &[switch], &[(State(0), State(1))])?;
    let task = builder.build();
    assert_eq!(task, lamp(State(1))?);
    assert_eq!(
        (task.label_count(), task.factor_count(), task.label_name(switch), task.label_cost(switch)),
        (1, 1, "switch on", 4)
    );

    let mut options = Options::default();
    options.set("transform", "none")?.set("max_time", "60")?.check()?;
    let mut listener = Listener::default();
    let solution = ftsat::solve(std::sync::Arc::new(task.clone()), &options, &mut listener)?;
    assert_eq!((solution.plan.labels(), solution.plan.cost(), solution.horizon), (&[switch][..], 4, 1));
    assert_eq!(solution.plan.state(factor, 1).index(), 1);
    assert!(listener.plans == [solution.plan] && listener.lines.contains(&"Horizon: 1".to_owned()));

    let ending = |error: Error| (error.kind(), error.kind().exit_code());
    assert_eq!(
        ftsat::solve(lamp(State(2))?, &Options::new(), &mut ()).map_err(ending).err(),
        Some((ErrorKind::Unsolvable, 11))
    );
    assert_eq!(
        ftsat::solve(task, options.set("bound", "4")?, &mut ()).map_err(ending).err(),
        Some((ErrorKind::NoPlanWithinBounds, 12))
    );
    assert_eq!(ftsat::read_task(b"{", "task").map_err(ending).err(), Some((ErrorKind::InvalidInput, 33)));
    let others =
        [ErrorKind::Stopped, ErrorKind::OutOfMemory, ErrorKind::OutOfTime, ErrorKind::Internal, ErrorKind::Unsupported];
    assert_eq!(others.map(ErrorKind::exit_code), [12, 22, 23, 32, 34]);
    Ok(())
}
