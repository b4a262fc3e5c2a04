//! Every formula says exactly what its kind of step is defined to.

use super::model::{self, Model, check};
use super::oracle::{Product, Steps};
use super::{indices, options, task_of};
use crate::encode::{Encoding, Lit, Meaning, Request, Sink, Step, Unrolling};
use crate::run::Monitor;
use crate::task::Task;
use cadical_sys::{CaDiCal, Status};
use proptest::prelude::*;
use std::cell::Cell;
use std::collections::BTreeSet;

#[derive(Default)]
pub struct Recording {
    pub solver: CaDiCal,
    pub variables: Vec<(Meaning, Step)>,
}

impl Sink for Recording {
    fn add_variable(&mut self, meaning: Meaning, time: Step) {
        self.variables.push((meaning, time));
        self.solver.declare_one_more_variable();
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        clause.iter().for_each(|lit| self.solver.add(lit.0));
        self.solver.add(0);
    }
}

impl Recording {
    /// Rules out the labels of the last model.
    pub fn block_labels(&mut self) {
        let labels = self.variables.iter().zip(1..).filter(|((meaning, _), _)| matches!(meaning, Meaning::Label(_)));
        let clause: Vec<i32> = labels.map(|(_, variable)| -self.solver.val(variable)).collect();
        clause.into_iter().chain([0]).for_each(|lit| self.solver.add(lit));
    }
}

struct Case<'a> {
    model: &'a Model,
    task: Task,
    encoding: Encoding,
    steps: Steps,
    order: Vec<usize>,
    text: &'a str,
}

impl<'a> Case<'a> {
    fn new(model: &'a Model, steps: Steps, text: &'a str) -> Self {
        let task = task_of(model);
        let encode = |text: &str| {
            let settings = options(text).settings().unwrap();
            let request = Request::plain(settings.step_kind().unwrap());
            Encoding::new(&task, request, &settings, &Monitor::unattended()).unwrap()
        };
        // Any order is a valid one, so the oracle is told which was chosen.
        let variables = unrolled(&encode(&format!("{text} layers=false")), 1).sink.variables;
        let order = variables
            .iter()
            .filter_map(|(meaning, _)| if let Meaning::Label(label) = meaning { Some(label.index()) } else { None })
            .collect();
        Self { model, encoding: encode(text), task, steps, order, text }
    }

    /// All models of one step, as its labels and its end.
    fn first_steps(&self) -> BTreeSet<(Vec<usize>, Product)> {
        let Recording { mut solver, variables } = unrolled(&self.encoding, 1).sink;
        let mut found = BTreeSet::new();
        while solver.solve() == Status::SATISFIABLE {
            let (mut labels, mut end, mut blocking) = (Vec::new(), Vec::new(), Vec::new());
            for (&(meaning, time), variable) in variables.iter().zip(1..) {
                let value = solver.val(variable);
                match meaning {
                    Meaning::Label(label) => labels.extend((value > 0).then_some(label.index())),
                    Meaning::Fact(fact) if time.0 == 1 => {
                        end.extend((value > 0).then_some(self.task.locate(fact).1.index()))
                    }
                    _ => continue,
                }
                blocking.push(-value);
            }
            found.insert((labels, end));
            blocking.iter().chain(&[0]).for_each(|&lit| solver.add(lit));
        }
        found
    }

    fn assert_agrees(&self, longest: usize) {
        assert_eq!(self.first_steps(), self.model.steps(self.steps, &self.order, &self.model.init()), "{}", self.text);
        for (horizon, expected) in self.model.solvable_at(self.steps, &self.order, longest).into_iter().enumerate() {
            let mut formula = unrolled(&self.encoding, horizon);
            formula.add_goal(&self.encoding);
            assert_eq!(
                formula.sink.solver.solve() == Status::SATISFIABLE,
                expected,
                "horizon {horizon} with {}",
                self.text
            );
            if expected {
                let plan = formula.decode(&self.encoding, |sink, lit| sink.solver.val(lit.0) > 0);
                assert!(self.model.is_plan(&indices(&plan)), "{plan:?} at horizon {horizon} with {}", self.text);
            }
        }
    }
}

pub fn unrolled(encoding: &Encoding, horizon: usize) -> Unrolling<Recording> {
    let monitor = Monitor::unattended();
    let mut formula = Unrolling::new(encoding, Recording::default(), &monitor).unwrap();
    (0..horizon).for_each(|_| formula.add_step(encoding, &monitor).unwrap());
    formula
}

pub fn words(steps: Steps) -> &'static str {
    match steps {
        Steps::Strict => "preset=paper parallelism=sequential self_loops=false",
        Steps::Sequential => "preset=paper parallelism=sequential",
        Steps::SelfLoop => "preset=paper parallelism=self_loop",
        Steps::Chains => "preset=paper parallelism=chains",
        Steps::Exists => "preset=paper parallelism=exists",
        Steps::Sweep => "preset=paper parallelism=sweep",
    }
}

/// What changes a formula's clauses but never its models.
fn neutral_words() -> impl Strategy<Value = String> {
    let at_most_one =
        prop::sample::select(&["", "pairwise_limit=1 at_most_one=binary", "pairwise_limit=1 at_most_one=ladder"]);
    (at_most_one, any::<bool>()).prop_map(|(at_most_one, layers)| format!("{at_most_one} layers={layers}"))
}

fn every_combination_agrees(steps: Steps) {
    let projections = crate::option_table().iter().find(|option| option.name() == "projections").unwrap();
    let mut clause_kinds: Vec<_> = projections
        .choices()
        .iter()
        .filter(|&word| word != "auto")
        .map(|letters| (format!("projections={letters}"), 25))
        .collect();
    clause_kinds.extend((steps != Steps::Strict).then(|| ("frame_axioms=true".to_owned(), 200)));
    for (seed, (clauses, cases)) in (0..).zip(clause_kinds) {
        for groups in [false, true] {
            check(2 * seed + u64::from(groups), cases, (model::tiny(), neutral_words()), |(model, neutral)| {
                Case::new(&model, steps, &format!("{} {clauses} label_groups={groups} {neutral}", words(steps)))
                    .assert_agrees(4);
            });
        }
    }
}

#[test]
fn without_self_loops_a_formula_means_exactly_n_labels() {
    every_combination_agrees(Steps::Strict);
}

#[test]
fn sequential_steps_match_their_definition() {
    every_combination_agrees(Steps::Sequential);
}

#[test]
fn self_loop_steps_match_their_definition() {
    every_combination_agrees(Steps::SelfLoop);
}

#[test]
fn chains_steps_match_their_definition() {
    every_combination_agrees(Steps::Chains);
}

#[test]
fn exists_steps_match_their_definition() {
    every_combination_agrees(Steps::Exists);
}

#[test]
fn sweeps_match_their_definition() {
    check(0, 2000, (model::tiny(), neutral_words()), |(model, neutral)| {
        Case::new(&model, Steps::Sweep, &format!("{} {neutral}", words(Steps::Sweep))).assert_agrees(3);
    });
}

#[test]
fn factors_of_over_256_states_match_too() {
    for steps in [Steps::Strict, Steps::Sequential, Steps::SelfLoop, Steps::Chains, Steps::Exists, Steps::Sweep] {
        for clauses in ["projections=rcpol", "projections=l at_most_one=ladder"] {
            check(steps as u64, 1, model::wide(), |model| {
                Case::new(&model, steps, &format!("{} {clauses}", words(steps))).assert_agrees(2)
            });
        }
    }
}

#[test]
fn the_random_tasks_have_every_hard_case() {
    type Test = fn(&Model) -> bool;
    let features: [(&str, Test); 9] = [
        ("no factors", |model| model.systems.is_empty()),
        ("no labels", |model| model.costs.is_empty()),
        ("a factor of one state", |model| model.systems.iter().any(|system| system.states == 1)),
        ("a dead label", |model| model.systems.iter().any(|system| system.transitions.iter().any(BTreeSet::is_empty))),
        ("a goal at the start", |model| model.is_goal(&model.init())),
        ("no plan", |model| model.least_cost().is_none()),
        ("nondeterminism", |model| {
            model
                .systems
                .iter()
                .flat_map(|system| &system.transitions)
                .any(|all| all.iter().zip(all.iter().skip(1)).any(|(a, b)| a.0 == b.0))
        }),
        ("self-loop steps beat sequential ones", |model| {
            model.least_makespan(Steps::SelfLoop) < model.least_makespan(Steps::Sequential)
        }),
        (
            "chains beat self-loop steps",
            |model| matches!([Steps::Chains, Steps::SelfLoop].map(|steps| model.least_makespan(steps)), [Some(chains), Some(self_loop)] if chains < self_loop),
        ),
    ];
    for (name, has) in features {
        let count = Cell::new(0);
        check(0, 1000, model::tiny(), |model| count.set(count.get() + usize::from(has(&model))));
        assert!(count.get() >= 10, "only {} tasks have {name}", count.get());
    }
}
