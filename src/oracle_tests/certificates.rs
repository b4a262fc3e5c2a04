//! Every refutation and every optimum comes with a certificate that passes the check.

use super::costs::priced;
use super::model::{self, Model, check};
use super::provers::{PROVERS, is_complete, proof_by};
use super::random_numeric::Generator;
use super::sas_model::{self, SasModel};
use super::symmetry::with_copies;
use super::{options, sas_task, task_of};
use crate::check::check_certificate;
use crate::engines::Evidence;
use crate::format::json::read_certificate;
use crate::run::Monitor;
use crate::task::Bound;
use crate::{ErrorKind, Input, Result, Run, Status, Task};
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::Value;
use std::cell::RefCell;
use std::collections::BTreeMap;

/// A task as an oracle knows it.
#[derive(Clone, Debug)]
pub enum Case {
    Systems(Model),
    Variables(SasModel),
}

impl Case {
    pub fn task(&self) -> Task {
        match self {
            Self::Systems(model) => task_of(model),
            Self::Variables(model) => sas_task(model),
        }
    }

    pub fn least_cost(&self) -> Option<u64> {
        match self {
            Self::Systems(model) => model.least_cost(),
            Self::Variables(model) => model.least(|operator| operator.cost),
        }
    }

    /// For its optimum, or that it has no plan. Nothing if the provers that the `words` name give up.
    pub fn certificate(&self, words: &str) -> Option<Value> {
        let (folder, least) = (tempfile::tempdir().unwrap(), self.least_cost());
        let file = folder.path().join("proof.json");
        let claim = match least {
            Some(least) if least % 3 == 1 => format!("bound={least}"),
            Some(_) => "optimal=true".into(),
            None => String::new(),
        };
        // Where such a prover gives up, the strategies would go on for long.
        let incomplete = PROVERS.into_iter().find(|own| least.is_none() && !is_complete(own) && words.contains(own));
        if incomplete.is_some_and(|prover| proof_by(prover, &self.task(), None, Evidence::None).is_none()) {
            return None;
        }
        let limit = if incomplete.is_some() { "prove_first=true max_time=1" } else { "max_time=60" };
        let mut options = options(&format!("{words} {claim} {limit} explain=none"));
        let run = Run::new(options.set("certificate", file.to_str().unwrap()).unwrap()).unwrap();
        match run.solve(self.task(), &mut ()).map(|found| found.plan.cost()).map_err(|error| error.kind()) {
            Ok(cost) => assert_eq!(Some(cost), least),
            Err(ErrorKind::GaveUp | ErrorKind::OutOfTime) if incomplete.is_some() => return None,
            Err(ErrorKind::Unsolvable) => assert_eq!(least, None),
            Err(kind) => assert!(kind == ErrorKind::NoPlanWithinBounds && claim.starts_with("bound"), "{kind:?}"),
        }
        Some(serde_json::from_slice(&std::fs::read(file).unwrap()).unwrap())
    }
}

/// The cost below which it rules out all plans.
pub fn verdict(task: &Task, certificate: &Value) -> Result<Bound> {
    let (file, monitor) =
        (Input::Bytes { name: "proof".into(), content: certificate.to_string().into() }, &Monitor::unattended());
    let certificate = read_certificate(&file, task, monitor)?;
    check_certificate(task, &certificate, monitor).map(|()| certificate.bound())
}

/// With options under which each kind of step and argument comes.
pub fn cases() -> impl Strategy<Value = (Case, String)> {
    let systems = prop_oneof![
        3 => priced(),
        3 => with_copies(),
        3 => model::exchanges(),
        2 => model::transfers(),
        1 => model::sliding(),
        1 => model::small(),
        1 => model::with_preconditions(5),
    ];
    let case =
        prop_oneof![2 => systems.prop_map(Case::Systems), 1 => sas_model::tasks(2..6, 3..12).prop_map(Case::Variables)];
    let words = [
        select(&["provers=all", "provers=enumeration", "provers=pdr", "provers=counting", "provers=parity"]),
        select(&["transform=none", "transform=lr", "transform=lr_s", "transform=lr_s_m max_factor_size=12"]),
        select(&["mutexes=true", "mutexes=false"]),
        select(&["", "", "threads=2", "tune=abstractions:0", "tune=abstractions:1"]),
    ];
    // Other methods mostly come before these.
    let alone = |models: BoxedStrategy<Model>, prover: &str| {
        (models.prop_map(Case::Systems), Just(format!("provers={prover} transform=none mutexes=false")))
    };
    prop_oneof![
        12 => (case, words.prop_map(|words| words.join(" "))),
        1 => alone(prop_oneof![model::sliding(), model::exchanges()].boxed(), "parity"),
        1 => alone(model::transfers(), "counting"),
        1 => alone(prop_oneof![model::transfers(), model::small()].boxed(), "enumeration"),
    ]
}

/// A shortened run needs each of the `kinds` less often, but needs them all.
pub fn assert_each_came<K: std::fmt::Debug>(tally: &BTreeMap<K, usize>, kinds: usize) {
    assert!(tally.values().filter(|&&count| count >= 5).count() >= kinds, "{tally:?}");
}

#[test]
fn every_claim_has_a_certificate_that_passes() {
    const PARTS: [&str; 13] = [
        r#""image""#,
        r#""backward":false"#,
        r#""backward":true"#,
        r#""goal_exits""#,
        r#""merge""#,
        r#""split""#,
        r#""pruning""#,
        r#""weights""#,
        r#""parity""#,
        r#""cubes""#,
        r#""orders":[["#,
        r#""sums":[["#,
        r#""objects":[["#,
    ];
    let tally = RefCell::new(BTreeMap::new());
    check(0, 2500, cases(), |(case, words)| {
        let Some(certificate) = case.certificate(&words) else { return };
        let text = certificate.to_string();
        assert!(verdict(&case.task(), &certificate).expect(&text) >= Bound::new(case.least_cost()));
        PARTS
            .iter()
            .filter(|&part| text.contains(part))
            .for_each(|part| *tally.borrow_mut().entry(part).or_default() += 1);
    });
    assert_each_came(&tally.borrow(), PARTS.len());
}

#[test]
fn so_it_has_in_pddl_with_quantifiers_soft_goals_and_numbers_that_are_factors() {
    let tally = RefCell::new(BTreeMap::new());
    let numeric = any::<u64>().prop_map(|seed| ("numbers", super::numbers::files(&Generator::new(seed, false).task())));
    let classical = super::random_pddl::tasks().prop_map(|model| ("classical", super::pddl::files(&model)));
    check(2, 1000, (prop_oneof![numeric, classical], any::<bool>()), |((kind, files), is_soft)| {
        let file = tempfile::NamedTempFile::new().unwrap();
        let mut words = options(&format!("optimal=true soft_goals={is_soft} explain=none max_time=60"));
        let solving = Run::new(words.set("certificate", file.path().to_str().unwrap()).unwrap()).unwrap();
        let answer = match solving.answer_files(files.clone(), &mut ()) {
            Err(error) => return assert!(kind == "numbers" && error.kind() == ErrorKind::Unsupported, "{error}"),
            Ok(answer) => answer,
        };
        let (run, certificate) =
            (Run::new(&options(&format!("soft_goals={is_soft}"))).unwrap(), Input::File(file.path().into()));
        if let Some(best) = answer.plans.first() {
            let content = crate::plan_to_text(answer.task.as_ref().unwrap(), &best.plan).into();
            run.check_optimum(files, Input::Bytes { name: "plan".into(), content }, certificate, &mut ()).unwrap();
        } else {
            assert!(matches!(answer.status, Status::Refuted(_)));
            run.check(run.read_task(files, &mut ()).unwrap(), certificate, &mut ()).unwrap();
        }
        *tally.borrow_mut().entry((kind, is_soft, answer.status == Status::Solved)).or_default() += 1;
    });
    assert_each_came(&tally.borrow(), 8);
}
