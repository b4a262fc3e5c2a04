//! A word or a list, with its place.

use crate::format::excerpt;
use std::borrow::Cow;

#[derive(Clone)]
pub(super) struct Expression<'a> {
    /// As it was typed; for a list, its opening parenthesis.
    pub place: &'a str,
    pub content: Content<'a>,
}

#[derive(Clone)]
pub(super) enum Content<'a> {
    /// In lower case.
    Word(Cow<'a, str>),
    List(Vec<Expression<'a>>),
}

impl<'a> Expression<'a> {
    pub fn of_list((place, items): (&'a str, Vec<Self>)) -> Self {
        Self { place, content: Content::List(items) }
    }

    pub fn word(&self) -> Option<&str> {
        if let Content::Word(word) = &self.content { Some(word) } else { None }
    }

    pub fn list(&self) -> Option<&[Self]> {
        if let Content::List(items) = &self.content { Some(items) } else { None }
    }

    /// The first word of a list, and what follows it.
    pub fn form(&self) -> Option<(&str, &[Self])> {
        let (first, rest) = self.list()?.split_first()?;
        Some((first.word()?, rest))
    }

    /// The members of an `and`, or else itself. `()` has none.
    pub fn members(&self) -> Vec<&Self> {
        match (self.form(), self.list()) {
            (Some(("and", parts)), _) => parts.iter().flat_map(Self::members).collect(),
            (_, Some([])) => Vec::new(),
            _ => vec![self],
        }
    }

    /// The type in a word such as `-truck`.
    pub fn after_dash(&self) -> Option<Self> {
        let place = self.place.strip_prefix(is_dash).filter(|name| name.starts_with(char::is_alphabetic))?;
        Some(Self { place, content: Content::Word(lower_case(place)) })
    }

    /// The place of a list's first item; else its own.
    pub fn head_place(&self) -> &'a str {
        self.list().and_then(<[Self]>::first).unwrap_or(self).place
    }

    /// As a message names it.
    pub fn described(&self) -> String {
        match (&self.content, self.form()) {
            (Content::Word(_), _) => excerpt(self.place),
            (_, Some(_)) => excerpt(&format!("({} ...)", self.head_place())),
            (Content::List(items), None) => if items.is_empty() { "'()'" } else { "'((...) ...)'" }.into(),
        }
    }
}

/// Word processors turn a `-` between spaces into a dash.
pub(super) fn is_dash(letter: char) -> bool {
    matches!(letter, '-' | '\u{2010}'..='\u{2015}' | '\u{2212}' | '\u{fe58}' | '\u{fe63}' | '\u{ff0d}')
}

pub(super) fn lower_case(word: &str) -> Cow<'_, str> {
    if word.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase()) {
        word.into()
    } else {
        word.to_lowercase().into()
    }
}
