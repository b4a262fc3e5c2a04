//! Words and parentheses.

use super::expression::{Content, Expression, is_dash, lower_case};
use super::unclosed::never_closed;
use crate::format::excerpt;
use crate::pddl::source::{Sources, is_blank};
use crate::run::Result;
use std::borrow::Cow;

/// Later stages recurse this deep. Real files stay below 50.
const MAX_NESTING: usize = 1000;

/// The lists that a file holds: a domain, a problem, or both.
pub(super) fn read<'a>(text: &'a str, sources: &Sources) -> Result<Vec<Expression<'a>>> {
    let (mut definitions, mut open): (Vec<Expression>, Vec<(&str, Vec<Expression>)>) = Default::default();
    let mut rest = skip_blanks(text);
    loop {
        sources.monitor.spend(4)?;
        let Some((token, after)) = next_token(rest) else {
            return Err(match close_all(open) {
                Some((outermost, count)) => never_closed(text, &outermost, count, sources),
                None => sources.error(&text[..0], "expected '(define', found an empty file"),
            });
        };
        rest = after;
        let node = match token {
            "(" if open.len() == MAX_NESTING => {
                return Err(sources.error(token, format_args!("parentheses are nested more than {MAX_NESTING} deep")));
            }
            "(" => {
                open.push((token, Vec::new()));
                continue;
            }
            _ if open.is_empty() => {
                return Err(sources.error(token, format_args!("expected '(define', found {}", excerpt(token))));
            }
            ")" => open.pop().map(Expression::of_list).expect("one is open"),
            _ => Expression { place: token, content: Content::Word(word_of(token, sources)) },
        };
        if let Some((_, items)) = open.last_mut() {
            items.push(node);
            continue;
        }
        // Files of the first competitions start with this line of Lisp.
        if matches!(node.form(), Some(("in-package", _))) && !rest.is_empty() {
            continue;
        }
        definitions.push(node);
        if has_only_closing_parentheses(rest) {
            if !rest.is_empty() {
                sources.warn(rest, "this ')' closes nothing");
            }
            return Ok(definitions);
        }
        if definitions.len() == 2 || !starts_with(rest, &["(", "define"]) {
            let found = excerpt(rest.lines().next().unwrap_or(rest));
            return Err(sources.error(token, format_args!("this ')' ends the definition, but {found} follows")));
        }
    }
}

/// The outermost list, as if the text had ended in enough `)`, and how many those are.
fn close_all<'a>(open: Vec<(&'a str, Vec<Expression<'a>>)>) -> Option<(Expression<'a>, usize)> {
    let count = open.len();
    let close = |inner: Option<Expression<'a>>, (place, mut items): (&'a str, Vec<Expression<'a>>)| {
        items.extend(inner);
        Some(Expression::of_list((place, items)))
    };
    Some((open.into_iter().rev().fold(None, close)?, count))
}

/// With the text after it and its blanks.
pub(super) fn next_token(text: &str) -> Option<(&str, &str)> {
    let (token, after) = text.split_at(if matches!(text.chars().next()?, '(' | ')') { 1 } else { word_length(text) });
    Some((token, skip_blanks(after)))
}

pub(super) fn starts_with(text: &str, tokens: &[&str]) -> bool {
    let mut found = std::iter::successors(next_token(text), |&(_, rest)| next_token(rest));
    tokens.iter().all(|wanted| found.next().is_some_and(|(token, _)| token.eq_ignore_ascii_case(wanted)))
}

fn word_of<'a>(token: &'a str, sources: &Sources) -> Cow<'a, str> {
    if token != "-" && token.chars().all(is_dash) {
        sources.warn(token, format_args!("the dash '{token}' is read as '-'"));
        return "-".into();
    }
    lower_case(token)
}

fn has_only_closing_parentheses(mut text: &str) -> bool {
    while let Some(rest) = text.strip_prefix(')') {
        text = skip_blanks(rest);
    }
    text.is_empty()
}

/// Skips comments too.
pub(super) fn skip_blanks(mut text: &str) -> &str {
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
