//! The two files, and messages that point into them.

use crate::format::{excerpt, place_of};
use crate::run::{Error, ErrorKind, Event, Monitor};
use std::cell::RefCell;
use std::fmt::Display;

/// One sloppy habit may show in every line of a file.
const MAX_WARNINGS: usize = 30;

#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub name: &'a str,
    pub text: &'a str,
}

/// A place is a slice of one of the texts, so every word knows where it stands.
pub(super) struct Sources<'a> {
    pub domain: Source<'a>,
    pub problem: Source<'a>,
    pub monitor: &'a Monitor,
    /// The places that have had a warning.
    warned: RefCell<Vec<*const u8>>,
}

/// White space, and the invisible letters that come with copied text.
pub(super) fn is_blank(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}')
}

impl<'a> Sources<'a> {
    pub fn new(domain: Source<'a>, problem: Source<'a>, monitor: &'a Monitor) -> Self {
        Self { domain, problem, monitor, warned: RefCell::default() }
    }

    pub fn locate(&self, place: &str) -> String {
        let in_domain = self.domain.text.as_bytes().as_ptr_range();
        let source =
            if (in_domain.start..=in_domain.end).contains(&place.as_ptr()) { self.domain } else { self.problem };
        format!("{}:{}", source.name, place_of(source.text, place))
    }

    pub fn error(&self, place: &str, message: impl Display) -> Error {
        Error::new(ErrorKind::InvalidPddl, format!("{}: {message}", self.locate(place)))
    }

    /// Each place gets one at most.
    pub fn warn(&self, place: &str, message: impl Display) {
        let mut warned = self.warned.borrow_mut();
        if warned.len() <= MAX_WARNINGS && !warned.contains(&place.as_ptr()) {
            let message: &dyn Display =
                if warned.len() < MAX_WARNINGS { &message } else { &"further warnings are left out" };
            self.monitor.send(Event::Warning(self.locate(place), message.to_string()));
            warned.push(place.as_ptr());
        }
    }

    /// For a `word` that is none of the `known` ones.
    pub fn unknown<'k>(&self, word: &str, what: &str, known: impl Iterator<Item = &'k str>) -> Error {
        self.error(word, format_args!("{what} {}{}", excerpt(word), suggestion(word, known)))
    }
}

/// Names the nearest of the `known` words, if one is near enough to be meant.
pub(super) fn suggestion<'k>(word: &str, known: impl Iterator<Item = &'k str>) -> String {
    const LONGEST_COMPARED: usize = 100;
    let word = word.to_lowercase();
    let allowed = (word.chars().count() / 3).max(1);
    let comparable = known.filter(|name| word.len() <= LONGEST_COMPARED && name.len() <= LONGEST_COMPARED);
    let nearest = comparable.map(|name| (strsim::osa_distance(&word, name), name)).min();
    nearest
        .filter(|&(distance, _)| distance <= allowed)
        .map_or(String::new(), |(_, name)| format!("; did you mean '{name}'?"))
}
