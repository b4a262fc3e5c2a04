//! The steps of a plan file, read as people and other planners write them.

use super::text::excerpt;
use crate::run::{Error, Number, Result, read_number};

pub(crate) struct Step {
    pub line: usize,
    /// With its arguments, and without parentheses.
    pub name: String,
    /// Whether it has the same time stamp as the step before it.
    pub is_simultaneous: bool,
    pub stamp: Option<Number>,
    pub duration: Option<Number>,
}

/// A step's stamp, name and duration.
type Parts<Name> = (Option<Number>, Name, Option<Number>);

/// The steps in the order of their stamps. One without a stamp follows the step before it in the file.
///
/// `is_known` says whether a text is the name of a step. Such a name may hold parentheses and semicolons, or stand alone
/// on its line.
pub(crate) fn read_steps(text: &str, file: &str, is_known: &dyn Fn(&str) -> bool) -> Result<Vec<Step>> {
    let (mut steps, mut last_stamp) = (Vec::new(), Number::ZERO);
    let (mut rest, mut line, mut counted) = (skip_comments(text), 1, 0);
    while !rest.is_empty() {
        let start = text.len() - rest.len();
        let line_ends = text[counted..start].matches('\n').count();
        let starts_line = steps.is_empty() || line_ends > 0;
        (line, counted) = (line + line_ends, start);
        let first_line = || rest.lines().next().unwrap_or(rest);
        let known = starts_line.then(|| known_line(first_line(), is_known)).flatten();
        let ((stamp, name, duration), after) = match known {
            Some((stamp, name, duration)) => ((stamp, name.to_owned(), duration), &rest[first_line().len()..]),
            None => next_step(rest).ok_or_else(|| {
                let found = excerpt(first_line().trim());
                Error::invalid(format!(
                    "{file}:{line}: cannot read the plan: expected '(action objects)', found {found}"
                ))
            })?,
        };
        last_stamp = stamp.clone().unwrap_or(last_stamp);
        steps.push((last_stamp.clone(), Step { line, name, is_simultaneous: false, stamp, duration }));
        rest = skip_comments(after);
    }
    steps.sort_by(|one, other| one.0.cmp(&other.0));
    let mut previous = None;
    let in_order = steps.into_iter().map(|(_, step)| {
        let is_simultaneous =
            std::mem::replace(&mut previous, step.stamp.clone()) == step.stamp && step.stamp.is_some();
        Step { is_simultaneous, ..step }
    });
    Ok(in_order.collect())
}

/// Skips white space too.
fn skip_comments(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        if !text.starts_with([';', '#']) {
            return text;
        }
        text = &text[text.find('\n').unwrap_or(text.len())..];
    }
}

/// Splits off `3:`, `0.000:` or `step 3:`, which are time stamps; or `3.` or `3)`, which only number a list.
fn split_stamp(text: &str) -> (Option<Number>, &str) {
    let has_word = text.get(..4).is_some_and(|word| word.eq_ignore_ascii_case("step"));
    let numbered = if has_word { text[4..].trim_start() } else { text };
    let is_of_a_decimal = |letter: char| letter.is_ascii_digit() || letter == '.';
    let rest = numbered.trim_start_matches(is_of_a_decimal);
    if rest.len() == numbered.len() {
        return (None, text);
    }
    let after_exponent = rest.trim_start_matches(|letter: char| letter.is_ascii_digit() || "eE+-".contains(letter));
    match after_exponent.trim_start().strip_prefix(':') {
        Some(action) => (read_number(&numbered[..numbered.len() - after_exponent.len()]), action.trim_start()),
        None => (None, rest.trim_start().trim_start_matches(')').trim_start()),
    }
}

/// Splits off a duration such as `[1]`, or LPG's `[D:1; C:0.1]`.
fn split_duration(text: &str) -> (Option<Number>, &str) {
    let bracketed = text.trim_start_matches([' ', '\t']).strip_prefix('[').and_then(|inside| inside.split_once(']'));
    bracketed.filter(|(inside, _)| !inside.contains('\n')).map_or((None, text), |(inside, after)| {
        (inside.trim_start_matches("D:").split(';').next().map(str::trim).and_then(read_number), after)
    })
}

/// The parts of a line that holds one known step.
fn known_line<'a>(line: &'a str, is_known: &dyn Fn(&str) -> bool) -> Option<Parts<&'a str>> {
    /// Keeps a line full of parentheses from taking quadratic time.
    const ENDS_TRIED: usize = 16;
    let (stamp, action) = split_stamp(line);
    let Some(inside) = action.strip_prefix('(') else {
        let bare = action.split(';').next()?.trim_end();
        return [(stamp, bare, None), (None, line.trim_end(), None)].into_iter().find(|(_, name, _)| is_known(name));
    };
    let ends = inside.rmatch_indices(')').take(ENDS_TRIED).map(|(end, _)| end);
    let ends = ends.map(|end| (&inside[..end], split_duration(&inside[end + 1..])));
    let (name, (duration, _)) =
        ends.filter(|(_, (_, after))| skip_comments(after).is_empty()).find(|(name, _)| is_known(name))?;
    Some((stamp, name, duration))
}

/// The parts of `(name a b)` or `name(a, b)`, and what follows. It may take several lines.
fn next_step(text: &str) -> Option<(Parts<String>, &str)> {
    let (stamp, action) = split_stamp(text);
    let (called, mut rest) = action.split_once('(').filter(|(called, _)| !called.contains(char::is_whitespace))?;
    let mut words = Vec::from_iter((!called.is_empty()).then_some(called));
    let is_separator = |letter: char| letter.is_whitespace() || (letter == ',' && !called.is_empty());
    loop {
        let (part, after) = rest.split_at(rest.find(['(', ')', ';'])?);
        words.extend(part.split(is_separator).filter(|word| !word.is_empty()));
        if let Some(after) = after.strip_prefix(')') {
            let (duration, after) = split_duration(after);
            return (!words.is_empty())
                .then(|| ((stamp, words.join(" "), duration), after.strip_prefix(',').unwrap_or(after)));
        }
        rest = after.starts_with(';').then(|| skip_comments(after))?;
    }
}
