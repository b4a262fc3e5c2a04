//! The one place where bytes become text, and names become safe to print.

use crate::run::{Error, Result};
use std::borrow::Cow;

/// The text of a `file`, which is UTF-8 unless a byte-order mark says UTF-16. Its lines end in `\n` or `\r\n`.
pub(crate) fn text_of<'a>(bytes: &'a [u8], file: &str) -> Result<Cow<'a, str>> {
    let (text, _, has_other_bytes) = encoding_rs::UTF_8.decode(bytes);
    let text = with_plain_line_ends(text);
    let fault = |part: &str, message: &str| Error::invalid(message).at(format_args!("{file}:{}", line_of(&text, part)));
    if let Some(zero) = text.find('\0') {
        return Err(fault(&text[zero..], "found a zero byte; unpack the file, or save it as UTF-8"));
    }
    let has_comments = !text.trim_start().starts_with('{') && !text.trim_start().starts_with("begin_version");
    let is_garbled = |line: &&str| match line.split_once(char::REPLACEMENT_CHARACTER) {
        Some((before, _)) => !(has_comments && (before.contains(';') || before.trim_start().starts_with('#'))),
        None => false,
    };
    match has_other_bytes.then(|| text.lines().find(is_garbled)).flatten() {
        Some(line) => Err(fault(line, "found bytes that are not UTF-8; save the file as UTF-8")),
        None => Ok(text),
    }
}

fn with_plain_line_ends(text: Cow<'_, str>) -> Cow<'_, str> {
    let text = match text.strip_suffix('\u{1a}') {
        Some(before_end_mark) => Cow::Owned(before_end_mark.to_owned()),
        None => text,
    };
    if text.trim_end().contains('\n') { text } else { Cow::Owned(text.replace("\r\n", "\n").replace('\r', "\n")) }
}

/// The line on which `part`, a slice of `text`, starts.
pub(super) fn line_of(text: &str, part: &str) -> usize {
    let offset = part.as_ptr() as usize - text.as_ptr() as usize;
    1 + text.as_bytes()[..offset].iter().filter(|&&byte| byte == b'\n').count()
}

/// `LINE:COLUMN` of the start of `part`, a slice of `text`. Columns count letters from 1.
pub(crate) fn place_of(text: &str, part: &str) -> String {
    let before = &text[..part.as_ptr() as usize - text.as_ptr() as usize];
    format!("{}:{}", line_of(text, part), 1 + before.chars().rev().take_while(|&letter| letter != '\n').count())
}

/// A name that cannot break out of its line.
pub(crate) fn one_line(name: &str) -> Cow<'_, str> {
    let breaks = |letter: char| letter.is_control() || matches!(letter, '\u{2028}' | '\u{2029}');
    if !name.contains(breaks) {
        return Cow::Borrowed(name);
    }
    name.chars()
        .map(|letter| if breaks(letter) { letter.escape_default().to_string() } else { letter.to_string() })
        .collect()
}

/// Input as a message quotes it.
pub(crate) fn excerpt(found: &str) -> String {
    const LENGTH: usize = 60;
    let end = found.char_indices().nth(LENGTH).map_or(found.len(), |(offset, _)| offset);
    format!("'{}{}'", one_line(&found[..end]), if end < found.len() { "..." } else { "" })
}
