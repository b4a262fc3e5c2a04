//! Words and parentheses.

use crate::error::Result;
use crate::format::excerpt;
use crate::pddl::source::{Sources, is_blank};
use std::borrow::Cow;

/// Later stages recurse this deep. Real files stay below 50.
const MAX_NESTING: usize = 1000;

#[derive(Clone)]
pub(super) struct Node<'a> {
    /// As it was typed; for a list, its opening parenthesis.
    pub place: &'a str,
    content: Content<'a>,
}

#[derive(Clone)]
enum Content<'a> {
    /// In lower case.
    Word(Cow<'a, str>),
    List(Vec<Node<'a>>),
}

impl<'a> Node<'a> {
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

    /// The type in a word such as `-truck`.
    pub fn after_dash(&self) -> Option<Self> {
        let place = self.place.strip_prefix('-').filter(|name| name.starts_with(char::is_alphabetic))?;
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

/// The one list that a file holds.
pub(super) fn read<'a>(text: &'a str, sources: &Sources) -> Result<Node<'a>> {
    let mut open: Vec<(&str, Vec<Node>)> = Vec::new();
    let mut rest = skip_blanks(text);
    loop {
        sources.monitor.spend(4)?;
        let Some(letter) = rest.chars().next() else {
            return Err(match open.last() {
                Some((place, _)) => sources.error(place, "this '(' is never closed"),
                None => sources.error(&text[..0], "expected '(define', found an empty file"),
            });
        };
        let (token, after) = rest.split_at(if matches!(letter, '(' | ')') { 1 } else { word_length(rest) });
        rest = skip_blanks(after);
        let node = match letter {
            '(' if open.len() == MAX_NESTING => {
                return Err(sources.error(token, format_args!("parentheses are nested more than {MAX_NESTING} deep")));
            }
            '(' => {
                open.push((token, Vec::new()));
                continue;
            }
            _ if open.is_empty() => {
                return Err(sources.error(token, format_args!("expected '(define', found {}", excerpt(token))));
            }
            ')' => open.pop().map(|(place, items)| Node { place, content: Content::List(items) }).expect("one is open"),
            _ => Node { place: token, content: Content::Word(lower_case(token)) },
        };
        match open.last_mut() {
            Some((_, items)) => items.push(node),
            None if rest.is_empty() => return Ok(node),
            None if has_only_closing_parentheses(rest) => {
                sources.warn(rest, "this ')' closes nothing");
                return Ok(node);
            }
            // Files of the first competitions start with this line of Lisp.
            None if matches!(node.form(), Some(("in-package", _))) => {}
            None => {
                let found = excerpt(rest.lines().next().unwrap_or(rest));
                return Err(sources.error(token, format_args!("this ')' ends the definition, but {found} follows")));
            }
        }
    }
}

fn has_only_closing_parentheses(mut text: &str) -> bool {
    while let Some(rest) = text.strip_prefix(')') {
        text = skip_blanks(rest);
    }
    text.is_empty()
}

/// Skips comments too.
fn skip_blanks(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches(is_blank);
        if !text.starts_with(';') {
            return text;
        }
        text = &text[text.find(['\n', '\r']).unwrap_or(text.len())..];
    }
}

/// A `?` starts a new word, as in `(at?x)`.
fn word_length(text: &str) -> usize {
    let mut letters = text.char_indices().skip(1);
    letters
        .find(|&(_, letter)| matches!(letter, '(' | ')' | ';' | '?') || is_blank(letter))
        .map_or(text.len(), |(end, _)| end)
}

fn lower_case(word: &str) -> Cow<'_, str> {
    if word.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase()) {
        word.into()
    } else {
        word.to_lowercase().into()
    }
}
