//! The values that a user gave.

use super::table::{Asked, OptionInfo, Settings, option_table};
use super::values::{OptionKind, Provers, StepKind};
use crate::run::{Error, Result};
use std::collections::BTreeMap;

/// The options that the user gave. The preset supplies the rest.
#[derive(Clone, Debug, Default)]
pub struct Options {
    given: BTreeMap<&'static str, String>,
}

fn find(name: &str) -> Result<&'static OptionInfo> {
    option_table().iter().find(|option| option.name() == name).ok_or_else(|| {
        let names: Vec<_> = option_table().iter().map(OptionInfo::name).collect();
        Error::invalid(format!("unknown option '{name}'; the options are {}", names.join(", ")))
    })
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets an option by its name and value, as written in a host: `set("parallelism", "chains")`.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if there is no such option, or it does not take the value.
    pub fn set(&mut self, name: &str, value: &str) -> Result<&mut Self> {
        let option = find(name)?;
        let text = if option.kind() == OptionKind::Path { value.to_owned() } else { value.trim().to_ascii_lowercase() };
        if !(option.accepts)(&text) {
            return Err(Error::invalid(format!(
                "option {name}: expected {}, found '{value}'{}",
                option.takes(),
                (option.hint)()
            )));
        }
        self.given.insert(option.name(), text);
        Ok(self)
    }

    /// An option's value: the one that was set, in lower case unless it is a path, or else the preset's.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if there is no such option.
    pub fn get(&self, name: &str) -> Result<&str> {
        let option = find(name)?;
        let paper = self.given.get("preset").is_some_and(|preset| preset == "paper");
        Ok(self.given.get(name).map_or(if paper { option.paper } else { option.default }, String::as_str))
    }

    /// Checks the options together.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) for a combination that cannot work. The message names both options.
    pub fn check(&self) -> Result<()> {
        self.values().map(drop)
    }

    #[cfg(test)]
    pub(crate) fn settings(&self) -> Result<Settings> {
        Ok(self.values()?.0)
    }

    pub(crate) fn values(&self) -> Result<(Settings, Asked)> {
        let text = |name: &str| self.get(name).expect("a name from the table");
        let (settings, asked) = (Settings::read(text), Asked::read(text));
        let is_parallel = settings.parallelism.0.is_some_and(|kind| kind != StepKind::Sequential);
        let named = settings.strategies.0.as_ref().map_or(&[][..], |strategies| &strategies.0);
        let names_parallel_steps = named.iter().any(|each| each.steps.is_some_and(|kind| kind != StepKind::Sequential));
        let wants_frame_axioms = settings.frame_axioms.0 == Some(true);
        // The steps belong to the formula that has found a plan. They mean nothing for a plan or a claim that comes otherwise.
        let counts_steps = asked.max_horizon.is_some();
        let conflicts = [
            ("optimal", "anytime", asked.optimal && asked.anytime),
            ("certificate", "max_horizon", asked.certificate.is_some() && counts_steps),
            ("optimal", "max_horizon", asked.optimal && counts_steps),
            ("from_plan", "max_horizon", asked.from_plan.is_some() && counts_steps),
            ("plans", "max_horizon", asked.plans.0 > 1 && counts_steps),
            ("soft_goals", "max_horizon", asked.soft_goals && counts_steps),
            ("goal_weights", "soft_goals", asked.goal_weights.is_some() && !asked.soft_goals),
            ("certificate", "provers", asked.certificate.is_some() && settings.provers == Provers::None),
            ("prove_first", "provers", asked.prove_first && settings.provers == Provers::None),
            ("parallelism", "self_loops", is_parallel && !settings.self_loops),
            ("strategies", "self_loops", names_parallel_steps && !settings.self_loops),
            ("frame_axioms", "self_loops", wants_frame_axioms && !settings.self_loops),
            ("frame_axioms", "projections", wants_frame_axioms && settings.projections.0.is_some()),
        ];
        match conflicts.into_iter().find(|&(_, _, applies)| applies) {
            Some((one, other, _)) => {
                Err(Error::invalid(format!("{one}={} cannot be combined with {other}={}", text(one), text(other))))
            }
            None => Ok((settings, asked)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_explicit_option_beats_the_preset_in_either_order() {
        for order in [[("preset", "paper"), ("mutexes", "true")], [("mutexes", "true"), ("preset", "paper")]] {
            let mut options = Options::new();
            for (name, value) in order {
                options.set(name, value).unwrap();
            }
            let settings = options.settings().unwrap();
            assert!(settings.mutexes && !settings.layers && settings.step_kind() == Some(StepKind::Chains));
        }
    }

    #[test]
    fn giving_an_option_the_default_that_its_help_shows_changes_nothing() {
        let bases = [vec![], vec![("self_loops", "false")], vec![("preset", "paper"), ("parallelism", "auto")]];
        for (base, option) in bases.iter().flat_map(|base| option_table().iter().map(move |option| (base, option))) {
            let mut options = Options::new();
            for (name, value) in base {
                options.set(name, value).unwrap();
            }
            let before = format!("{:?}", options.settings().unwrap());
            let shown = options.get(option.name()).unwrap().to_owned();
            assert_eq!(format!("{:?}", options.set(option.name(), &shown).unwrap().settings().unwrap()), before);
        }
    }
}
