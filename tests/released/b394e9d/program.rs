//! A program that uses what its release added to the Rust API.

use ftsat::{ErrorKind, FoundBy, Input, Minimality, Observer, Options, PartialPlan, ProvedBy, Run};
use std::path::Path;

struct Losses(Vec<(u64, bool)>);

impl Observer for Losses {
    fn partial_plan_found(&mut self, partial: &PartialPlan) {
        self.0.push((partial.lost_weight, partial.is_best));
    }
}

pub fn main(folder: &Path) -> Result<(), Box<dyn std::error::Error>> {
    let file = |name: &str| Input::File(folder.join(name));
    let run = Run::new(Options::new().set("optimal", "true")?)?;
    let (task, solution) = run.solve_files(file("one.pddl"), &mut ())?;
    assert_eq!((solution.lower_bound, solution.proved_by), (5, Some(ProvedBy::LowerBound)));
    assert!(solution.found_by != FoundBy::Given && solution.changes.is_none() && !solution.no_more_plans);
    assert_eq!((task.action_names(&solution.plan).len(), run.statistics().upper_bound()), (2, Some(5)));
    assert_eq!(run.check_optimum(file("one.pddl"), file("one.plan"), file("optimum.json"), &mut ())?.cost, 5);
    assert_eq!(run.trace(file("one.pddl"), file("one.plan"), &mut ())?.steps.len(), 2);

    let (weights, mut losses) = (folder.join("weights.txt").display().to_string(), Losses(Vec::new()));
    let run = Run::new(Options::new().set("soft_goals", "true")?.set("goal_weights", &weights)?)?;
    let error = run.solve_files(file("both.pddl"), &mut losses).err().ok_or("it has a plan")?;
    let refutation = error.refutation().ok_or("it has no proof")?;
    assert_eq!((error.kind(), refutation.clashing_goals.len()), (ErrorKind::Unsolvable, 2));
    assert_eq!((refutation.minimality, losses.0.last()), (Minimality::Smallest, Some(&(1, true))));
    Ok(())
}
