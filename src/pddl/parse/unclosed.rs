//! Where a missing `)` belongs.
//!
//! A list that lacks its `)` takes that of the list around it, and so on outwards, until the text ends within the definition.
//! On the way it swallows what follows it. A keyword in the wrong place shows in which section that begins, and the
//! indentation in which list.

use super::expression::Expression;
use crate::format::excerpt;
use crate::pddl::source::Sources;
use crate::run::Error;

/// The `outermost` list is as if `count` more `)` had ended the text.
pub(super) fn never_closed(text: &str, outermost: &Expression, count: usize, sources: &Sources) -> Error {
    let misplaced = misplaced_keyword(outermost, 0);
    let (list, before) = misplaced.map_or((outermost, None), |(list, position)| (list, Some(position)));
    let items = list.list().unwrap_or_default();
    let own = &items[..before.unwrap_or(items.len())];
    // The list that lacks its `)` is the last item of each list around it.
    let inner =
        std::iter::successors(own.last(), |node| node.list()?.last()).filter_map(|node| Some((node, node.list()?)));
    let chain = Vec::from_iter([(list, own)].into_iter().chain(inner));
    let by_indentation = chain.iter().rev().find_map(|&(node, items)| Some((node, outdented(text, node, items)?)));
    match by_indentation.or(before.map(|position| (list, &items[position]))) {
        Some((node, next)) => {
            let (found, place) =
                (excerpt(text[offset(text, next)..].lines().next().unwrap_or("")), sources.locate(next.place));
            sources.error(
                node.place,
                format_args!("this '(' is never closed; its ')' may belong before {found} at {place}"),
            )
        }
        None => sources.error(chain[count - 1].0.place, "this '(' is never closed"),
    }
}

/// The first list with a keyword that belongs further out, and its position there. Sections stand in the definition, and
/// the keys of an action in a section.
fn misplaced_keyword<'n, 'a>(node: &'n Expression<'a>, depth: usize) -> Option<(&'n Expression<'a>, usize)> {
    let is_keyword = |word: &str| word.starts_with(':');
    node.list()?.iter().enumerate().find_map(|(position, item)| {
        let is_misplaced = (depth >= 1 && item.form().is_some_and(|(word, _)| is_keyword(word)))
            || (depth >= 2 && item.word().is_some_and(is_keyword));
        if is_misplaced { Some((node, position)) } else { misplaced_keyword(item, depth + 1) }
    })
}

fn offset(text: &str, node: &Expression) -> usize {
    node.place.as_ptr() as usize - text.as_ptr() as usize
}

/// The first of its `items` that starts a line, and is indented no further than the line on which the `list` starts. In a list
/// that is not indented at all, none counts.
fn outdented<'n, 'a>(text: &str, list: &Expression, items: &'n [Expression<'a>]) -> Option<&'n Expression<'a>> {
    let line_up_to = |node: &Expression| text[..offset(text, node)].rsplit('\n').next().unwrap_or("");
    let indentation = |line: &str| line.len() - line.trim_start().len();
    let starts_a_line = |item: &&Expression| text[..offset(text, item)].trim_end_matches([' ', '\t']).ends_with('\n');
    let own = indentation(line_up_to(list));
    items.iter().filter(starts_a_line).find(|item| own > 0 && indentation(line_up_to(item)) <= own)
}
