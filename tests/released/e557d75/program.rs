//! A program that uses what its release added to the Rust API.

use ftsat::{ErrorKind, Input, OptionKind, Options, Run, TaskFiles, Validation};

fn text(name: &str, content: impl Into<Vec<u8>>) -> Input {
    Input::Bytes { name: name.into(), content: content.into() }
}

pub fn main() -> Result<(), Box<dyn std::error::Error>> {
    let files = TaskFiles::pddl(
        text("domain", "(define (domain lamp) (:predicates (lit)) (:action on :effect (lit)))"),
        text("problem", "(define (problem dusk) (:domain lamp) (:init) (:goal (lit)))"),
    );
    let run = Run::new(Options::new().set("anytime", "true")?.set("transform", "none")?)?;
    let task = run.read_task(files.clone(), &mut ())?;
    let solution = run.solve(task.clone(), &mut ())?;
    assert!(solution.optimal);
    assert!(run.statistics().seconds("total").is_some() && run.statistics().to_json(None).contains("plan_cost"));

    let plan = ftsat::plan_to_text(&task, &solution.plan);
    let Validation { length, cost, .. } = run.validate(files.clone(), text("plan", plan), &mut ())?;
    assert_eq!((length, cost), (1, 1));
    for faulty in ["(off)", "((("] {
        let verdict = run.validate(files.clone(), text("plan", faulty), &mut ());
        assert_eq!(verdict.map_err(|error| error.kind()).err(), Some(ErrorKind::InvalidInput));
    }
    let refusal = run.check(task.clone(), text("proof", r#"{"format": 1, "excluded": []}"#), &mut ());
    assert_eq!(refusal.map_err(|error| error.kind()).err(), Some(ErrorKind::InvalidInput));

    let [mut sas, mut json, mut dot, mut cnf] = [const { Vec::new() }; 4];
    run.translate(files, &mut ())?.write_sas(&mut sas)?;
    ftsat::write_json(&run.transform(task.clone(), &mut ())?, &mut json)?;
    ftsat::write_graphviz(&task, &mut dot)?;
    run.encode(task, 1, &mut ())?.write_dimacs(&mut cnf)?;
    assert_eq!(ftsat::read_task(&sas, "sas")?.label_count(), ftsat::read_task(&json, "json")?.label_count());
    assert!(dot.starts_with(b"digraph") && String::from_utf8(cnf)?.contains("p cnf"));

    let certificate = ftsat::option_table().iter().find(|option| option.name() == "certificate");
    assert_eq!(certificate.map(|option| option.kind()), Some(OptionKind::Path));
    Ok(())
}
