//! The types that options have, and how each is read from text.

use crate::run::number::{Number, read_number};
use crate::run::time::{TICKS, Time, ticks_around};

/// What a host's parser needs to know of an option's type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OptionKind {
    /// `true` or `false`.
    Boolean,
    /// A whole number; a limit also takes `infinity`.
    Integer,
    /// A decimal number; a limit also takes `infinity`.
    Real,
    /// One of a list of words.
    Choice,
    /// The path of a file, whose case and spaces are kept; or `none`.
    Path,
    /// Text of a form that [`OptionInfo::takes`](crate::OptionInfo::takes) describes.
    Text,
}

pub(super) trait Value: Sized {
    const KIND: OptionKind;

    fn parse(text: &str) -> Option<Self>;

    fn choices() -> Vec<String> {
        Vec::new()
    }

    /// Completes "expected ...".
    fn expected() -> String {
        format!("one of {}", Self::choices().join(", "))
    }

    /// What is too long for the help, and follows the message about a bad value.
    fn hint() -> String {
        String::new()
    }
}

impl Value for bool {
    const KIND: OptionKind = OptionKind::Boolean;

    fn parse(text: &str) -> Option<Self> {
        text.parse().ok()
    }

    fn expected() -> String {
        "true or false".into()
    }
}

/// A value, or nothing for `auto`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OrAuto<T>(pub Option<T>);

impl<T: Value> Value for OrAuto<T> {
    const KIND: OptionKind = T::KIND;

    fn parse(text: &str) -> Option<Self> {
        if text == "auto" { Some(Self(None)) } else { T::parse(text).map(|value| Self(Some(value))) }
    }

    fn choices() -> Vec<String> {
        let auto = matches!(T::KIND, OptionKind::Choice | OptionKind::Text).then(|| "auto".to_owned());
        auto.into_iter().chain(T::choices()).collect()
    }

    fn expected() -> String {
        format!("auto, or {}", T::expected())
    }
}

/// A whole number from `MIN` to `MAX`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Count<const MIN: usize, const MAX: usize>(pub usize);

impl<const MIN: usize, const MAX: usize> Value for Count<MIN, MAX> {
    const KIND: OptionKind = OptionKind::Integer;

    fn parse(text: &str) -> Option<Self> {
        text.parse().ok().filter(|count| (MIN..=MAX).contains(count)).map(Self)
    }

    fn expected() -> String {
        format!("a whole number from {MIN} to {MAX}")
    }
}

fn is_unlimited(text: &str) -> bool {
    matches!(text, "infinity" | "none")
}

/// A whole number, or no limit.
impl Value for Option<u64> {
    const KIND: OptionKind = OptionKind::Integer;

    fn parse(text: &str) -> Option<Self> {
        if is_unlimited(text) { Some(None) } else { text.parse().ok().map(Some) }
    }

    fn expected() -> String {
        "a whole number from 0, or infinity".into()
    }
}

/// A value of the metric, or no limit.
impl Value for Option<Number> {
    const KIND: OptionKind = OptionKind::Real;

    fn parse(text: &str) -> Option<Self> {
        if is_unlimited(text) { Some(None) } else { read_number(text).map(Some) }
    }

    fn expected() -> String {
        "a number, or infinity".into()
    }
}

/// A stretch of a timed plan's time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gap(pub Time);

impl Value for Gap {
    const KIND: OptionKind = OptionKind::Real;
    fn parse(text: &str) -> Option<Self> {
        let (below, above) = ticks_around(&read_number(text)?);
        (below >= 1 && above <= 1_000_000 * TICKS).then_some(Self(above))
    }
    fn expected() -> String {
        "a number from 0.000001 to 1000000".into()
    }
}

/// Seconds, or no limit.
impl Value for Option<std::time::Duration> {
    const KIND: OptionKind = OptionKind::Real;

    fn parse(text: &str) -> Option<Self> {
        const CENTURY: f64 = 3.2e9;
        let seconds = if is_unlimited(text) { CENTURY } else { text.parse().ok().filter(|seconds| *seconds >= 0.0)? };
        Some((seconds < CENTURY).then(|| std::time::Duration::from_secs_f64(seconds)))
    }

    fn expected() -> String {
        "a number of seconds from 0, or infinity".into()
    }
}

/// A file, or none.
impl Value for Option<std::path::PathBuf> {
    const KIND: OptionKind = OptionKind::Path;

    fn parse(text: &str) -> Option<Self> {
        (!text.is_empty()).then(|| (text != "none").then(|| text.into()))
    }

    fn choices() -> Vec<String> {
        vec!["none".into()]
    }

    fn expected() -> String {
        "the path of a file, or none".into()
    }
}

/// The ratio of two horizons in a row.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Growth(pub f64);

impl Value for Growth {
    const KIND: OptionKind = OptionKind::Real;

    fn parse(text: &str) -> Option<Self> {
        text.parse().ok().filter(|ratio| (1.0..=100.0).contains(ratio)).map(Self)
    }

    fn expected() -> String {
        "a number from 1 to 100".into()
    }
}

/// The paper's projection optimisations, by their letters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Projections {
    pub rows: bool,
    pub columns: bool,
    pub pillars: bool,
    pub only_one: bool,
    pub last_resort: bool,
}

impl Projections {
    pub const ALL: Self = Self { rows: true, columns: true, pillars: true, only_one: true, last_resort: true };
}

const LETTERS: &str = "rcpol";

impl Value for Projections {
    const KIND: OptionKind = OptionKind::Choice;

    fn parse(text: &str) -> Option<Self> {
        let letters = if text == "none" { "" } else { text };
        let has = |letter| letters.contains(letter);
        (!text.is_empty() && letters.chars().all(|letter| LETTERS.contains(letter))).then(|| Self {
            rows: has('r'),
            columns: has('c'),
            pillars: has('p'),
            only_one: has('o'),
            last_resort: has('l'),
        })
    }

    fn choices() -> Vec<String> {
        let word = |set: usize| {
            LETTERS.char_indices().filter(|(bit, _)| set >> bit & 1 == 1).map(|(_, letter)| letter).collect()
        };
        std::iter::once("none".to_owned()).chain((1..1 << LETTERS.len()).map(word)).collect()
    }

    fn expected() -> String {
        format!("any letters of {LETTERS}, or none")
    }
}

macro_rules! choice {
    ($name:ident { $($variant:ident = $text:literal),+ }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum $name { $($variant),+ }

        impl Value for $name {
            const KIND: OptionKind = OptionKind::Choice;

            fn parse(text: &str) -> Option<Self> {
                match text { $($text => Some(Self::$variant),)+ _ => None }
            }

            fn choices() -> Vec<String> {
                vec![$($text.to_owned()),+]
            }
        }

        impl $name {
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $text),+ }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                out.write_str(self.name())
            }
        }
    };
}

choice!(Preset { Auto = "auto", Paper = "paper" });
choice!(StepKind { Sequential = "sequential", SelfLoop = "self_loop", Chains = "chains", Exists = "exists", Sweep = "sweep" });
choice!(Schedule { Auto = "auto", OneByOne = "one_by_one", Geometric = "geometric" });
choice!(StrategyName { Horizons = "horizons", Agenda = "agenda", StableAgenda = "stable_agenda", Frontier = "frontier", Width = "width", Errands = "errands", Flows = "flows", Macros = "macros" });
choice!(Transform { None = "none", Lr = "lr", LrS = "lr_s", LrSM = "lr_s_m" });
choice!(MergeStrategy { Dfp = "dfp", Miasm = "miasm" });
choice!(Prover { Enumeration = "enumeration", Counting = "counting", Parity = "parity", Pdr = "pdr" });
choice!(Explain { Brief = "brief", Full = "full", None = "none" });
choice!(AtMostOne { Binary = "binary", Ladder = "ladder" });

/// Which provers run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Provers {
    All,
    None,
    Only(Prover),
}

impl Provers {
    pub fn includes(self, prover: Prover) -> bool {
        self == Self::All || self == Self::Only(prover)
    }
}

impl Value for Provers {
    const KIND: OptionKind = OptionKind::Choice;

    fn parse(text: &str) -> Option<Self> {
        match text {
            "all" => Some(Self::All),
            "none" => Some(Self::None),
            name => Prover::parse(name).map(Self::Only),
        }
    }

    fn choices() -> Vec<String> {
        ["all".into(), "none".into()].into_iter().chain(Prover::choices()).collect()
    }
}
