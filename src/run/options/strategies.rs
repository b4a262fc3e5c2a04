//! The value of the option `strategies`: names joined by `+`, such as `agenda_exists:3+horizons:1`.

use super::values::{OptionKind, StepKind, StrategyName, Value};
use std::fmt;

const MAX_SHARE: u64 = 1000;

impl StrategyName {
    /// Whether it finds another plan with each seed.
    pub fn is_randomised(self) -> bool {
        matches!(self, Self::Agenda | Self::StableAgenda | Self::Frontier | Self::Width)
    }

    /// Whether it works with any kind of step.
    pub fn takes_steps(self) -> bool {
        !matches!(self, Self::Macros | Self::Width | Self::Errands | Self::Flows)
    }
}

/// A strategy with its share of the time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct StrategyShare {
    pub name: StrategyName,
    /// Nothing for the kind of step that `parallelism` gives.
    pub steps: Option<StepKind>,
    pub share: u64,
}

impl StrategyShare {
    fn parse(text: &str) -> Option<Self> {
        let (word, share) = text.split_once(':').unwrap_or((text, "1"));
        let (word, share) = (word.trim(), share.trim().parse().ok().filter(|share| (1..=MAX_SHARE).contains(share))?);
        if let Some(name) = StrategyName::parse(word) {
            return Some(Self { name, steps: None, share });
        }
        // Names of both sorts may hold an underscore themselves.
        word.match_indices('_').find_map(|(at, _)| {
            let name = StrategyName::parse(&word[..at]).filter(|name| name.takes_steps())?;
            Some(Self { name, steps: Some(StepKind::parse(&word[at + 1..])?), share })
        })
    }
}

/// It prints as the option takes it.
#[derive(Clone, Debug)]
pub(crate) struct Strategies(pub Vec<StrategyShare>);

impl Value for Strategies {
    const KIND: OptionKind = OptionKind::Text;

    fn parse(text: &str) -> Option<Self> {
        let mut all: Vec<StrategyShare> = Vec::new();
        for next in text.split('+').map(StrategyShare::parse) {
            all.push(next.filter(|next| all.iter().all(|other| (other.name, other.steps) != (next.name, next.steps)))?);
        }
        Some(Self(all))
    }

    fn choices() -> Vec<String> {
        StrategyName::choices()
    }

    fn expected() -> String {
        format!(
            "different strategies joined by +, each as NAME, NAME_STEP, NAME:SHARE or NAME_STEP:SHARE; a NAME is one of {}, \
             a STEP is a value of parallelism (not for macros, width, errands and flows), and a SHARE is from 1 to {MAX_SHARE}",
            Self::choices().join(", ")
        )
    }
}

impl fmt::Display for Strategies {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words = self.0.iter().map(|StrategyShare { name, steps, share }| match steps {
            Some(steps) => format!("{name}_{steps}:{share}"),
            None => format!("{name}:{share}"),
        });
        out.write_str(&Vec::from_iter(words).join("+"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_read_as_it_is_meant() {
        let read = |text| Strategies::parse(text).map(|strategies| strategies.to_string());
        assert_eq!(read("frontier").unwrap(), "frontier:1");
        assert_eq!(read("agenda:3 + stable_agenda_self_loop").unwrap(), "agenda:3+stable_agenda_self_loop:1");
        for text in ["", "agenda+", "agenda:0", "agenda:x", "agenda+agenda:2", "macros_sweep", "agenda_", "auto+agenda"]
        {
            assert_eq!(read(text), None, "{text}");
        }
    }
}
