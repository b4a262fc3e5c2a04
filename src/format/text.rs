//! The one place where bytes become text, and names become safe to print.

use crate::error::{Error, Result};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// Decodes a file as its byte-order mark says; else as UTF-16 or UTF-8, with Windows-1252 for bytes that are neither.
/// Lines of the result end in `\n` or `\r\n`.
pub(super) fn decode(bytes: &[u8], on_legacy_bytes: impl FnOnce()) -> Result<Cow<'_, str>> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [1..=127, 0, ..] => (UTF_16LE, 0),
        [0, 1..=127, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    });
    let bytes = &bytes[mark..];
    let text = match encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        Some(text) => text,
        // The same bytes give the same letters, so names in any code page match between task and plan.
        None if encoding == UTF_8 => {
            on_legacy_bytes();
            let legacy = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
            Cow::Owned(bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), legacy(chunk.invalid())]).collect())
        }
        None => return Err(Error::invalid("expected text, found broken UTF-16")),
    };
    if let Some(zero) = text.find('\0') {
        let line = line_of(&text, &text[zero..]);
        return Err(Error::invalid(format!(
            "expected text in UTF-8 or UTF-16, found a zero byte in line {line}; is the file compressed?"
        )));
    }
    let text = match text.strip_suffix('\u{1a}') {
        Some(before_end_mark) => Cow::Owned(before_end_mark.to_owned()),
        None => text,
    };
    Ok(if text.trim_end().contains('\n') { text } else { Cow::Owned(text.replace("\r\n", "\n").replace('\r', "\n")) })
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
