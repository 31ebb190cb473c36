//! Compares brackets with the indentation of their lines.
//!
//! A missing or stray bracket causes a syntax error far from its own position, because the later brackets pair up
//! wrongly without an error. Those pairs disagree with the indentation, though. Each such *mismatch* counts against a
//! repair, and tells the search where to look for a better one.
//!
//! ```text
//! function f()
//!   if a then     the function's `end` closes this `if`, and is not aligned with it: a mismatch
//!     b()
//!   c()           the first line inside that `if` that is not indented: insert `end` before it
//! end
//! ```

use crate::grammar::Grammar;
use crate::log::{Event, EventKind};
use crate::lr::Tables;
use alloc::vec::Vec;
use boxwood_tables::TokenId;
use core::ops::Range;

/// The indentation of longer lines is ignored, since finding their starts would take quadratic time.
const MAX_LINE_LEN: usize = 400;
/// The functions of this module read at most this many bytes before and after the offsets that they are given.
pub const MAX_CONTEXT_LEN: usize = 3 * MAX_LINE_LEN;

/// A bracketed node whose closing bracket disagrees with the indentation.
#[derive(Clone)]
pub struct Mismatch {
    pub span: Range<usize>,
    pub closer: TokenId,
}

/// The start of a line's content, and its indentation.
#[derive(Clone, Copy)]
pub struct Line {
    /// The offset of the first character after the indentation.
    pub content_start: usize,
    /// The width of the indentation in columns.
    pub indent: usize,
}

#[inline]
fn is_line_break(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// Returns the line that contains the byte at `offset`, unless it starts more than `MAX_LINE_LEN` bytes earlier.
pub fn find_line(text: &str, offset: usize) -> Option<Line> {
    let from = offset.saturating_sub(MAX_LINE_LEN);
    let start = match text.as_bytes()[from..offset].iter().rposition(is_line_break) {
        Some(line_break) => from + line_break + 1,
        None => (from == 0).then_some(0)?,
    };
    let mut line = Line { content_start: start, indent: 0 };
    for &byte in text.as_bytes()[start..].iter().take(MAX_LINE_LEN) {
        line.indent = match byte {
            b' ' => line.indent + 1,
            b'\t' => (line.indent / 8 + 1) * 8,
            _ => break,
        };
        line.content_start += 1;
    }
    Some(line)
}

/// Returns the line whose content starts at `offset`, if there is one.
pub fn find_line_starting_at(text: &str, offset: usize) -> Option<Line> {
    find_line(text, offset).filter(|line| line.content_start == offset)
}

/// Returns the offset of the first byte from `offset` on that is not white space, looking at most one line far.
pub fn skip_white_space(text: &str, offset: usize) -> usize {
    offset + text.as_bytes()[offset..].iter().take(MAX_LINE_LEN).take_while(|byte| byte.is_ascii_whitespace()).count()
}

/// Returns `offset` less the white space before it, looking at most one line far.
pub fn skip_white_space_backward(text: &str, offset: usize) -> usize {
    let before = text.as_bytes()[..offset].iter().rev().take(MAX_LINE_LEN);
    offset - before.take_while(|byte| byte.is_ascii_whitespace()).count()
}

/// Returns the next non-blank line, if only white space follows `offset` on its own line.
fn find_next_line(text: &str, offset: usize) -> Option<Line> {
    let next = skip_white_space(text, offset);
    find_line_starting_at(text, next).filter(|_| next > offset && next < text.len())
}

/// Returns the last non-blank line before `line`.
pub fn find_previous_line(text: &str, line: Line) -> Option<Line> {
    find_line(text, skip_white_space_backward(text, line.content_start).checked_sub(1)?)
}

/// Whether a line ends at `offset`, and the next non-blank line is not indented.
#[inline]
pub fn is_before_unindented_line(text: &str, offset: usize) -> bool {
    text.as_bytes().get(offset).is_some_and(is_line_break)
        && find_next_line(text, offset).is_some_and(|line| line.indent == 0)
}

/// Returns the offsets of the line breaks in `span` that an ASCII letter follows, in descending order.
pub fn find_unindented_words(text: &str, span: Range<usize>) -> impl Iterator<Item = usize> {
    let pairs = text.as_bytes()[span.clone()].windows(2).enumerate().rev();
    let found = pairs.filter(|(_, pair)| is_line_break(&pair[0]) && pair[1].is_ascii_alphabetic());
    found.map(move |(index, _)| span.start + index)
}

/// Whether the text at `span` is a closing bracket that starts the first line after an indented block.
pub fn ends_block(grammar: &Grammar, text: &str, span: Range<usize>) -> bool {
    let Some(line) = find_line_starting_at(text, span.start) else { return false };
    is_closer(grammar, &text[span]) && find_previous_line(text, line).is_some_and(|it| it.indent > line.indent)
}

pub fn is_closer(grammar: &Grammar, text: &str) -> bool {
    grammar.lexer.whole_matches(text).any(|token| grammar.token_form(token).closes)
}

/// Returns the mismatches among the reductions in `events` that start in `starts`, ordered by their ends.
/// `is_after_insertion` says whether the last token before `events` was inserted.
pub fn find_mismatches(
    tables: &Tables,
    text: &str,
    events: &[Event],
    starts: Range<usize>,
    mut is_after_insertion: bool,
) -> Vec<Mismatch> {
    let (grammar, mut mismatches) = (tables.grammar, Vec::new());
    for &event in events {
        match event.kind() {
            EventKind::Inserted(_) => is_after_insertion = true,
            EventKind::Token(_) if event.start < event.end => is_after_insertion = false,
            EventKind::Reduction(production) if event.start < event.end && starts.contains(&(event.start as usize)) => {
                let alternative = tables.production_details(production).alternative;
                if let Some(closer) = alternative.and_then(|it| grammar.alternative_form(it).closer) {
                    let closer_text =
                        if is_after_insertion { "" } else { grammar.spelling(closer).unwrap_or_default() };
                    // An opener that is inserted right before the closer of an indented block leaves that block outside.
                    let is_only_closer = event.span().len() == closer_text.len();
                    if is_only_closer && ends_block(grammar, text, event.span())
                        || is_aligned(text, event.span(), closer_text) == Some(false)
                    {
                        mismatches.push(Mismatch { span: event.span(), closer });
                    }
                }
            }
            _ => {}
        }
    }
    mismatches
}

/// Whether the bracketed node at `span` agrees with the indentation, or `None` if the indentation says nothing.
/// `closer` is the text of its closing bracket, which is empty if a repair has inserted it.
fn is_aligned(text: &str, span: Range<usize>, closer: &str) -> Option<bool> {
    let end = skip_white_space_backward(text, span.end).max(span.start + 1);
    let is_one_line = !text.as_bytes()[span.start..end].iter().take(MAX_LINE_LEN).any(is_line_break);
    // A deeper line may well follow `f(x)`, as in a chain of calls.
    if is_one_line && closer.starts_with(|first: char| !first.is_alphabetic()) {
        return None;
    }
    let (opening, closing) = (find_line(text, span.start)?, find_line(text, end - 1)?);
    if !closer.is_empty() && closing.content_start + closer.len() == end {
        return Some(closing.indent == opening.indent);
    }
    let min_indent = opening.indent + usize::from(closer.is_empty() && closing.content_start != opening.content_start);
    Some(closing.indent >= min_indent && find_next_line(text, end).is_none_or(|next| next.indent <= opening.indent))
}

/// A line that starts with a token.
#[derive(Clone, Copy)]
pub struct LineStart {
    /// The end of the last token before the line, not counting tokens that are white space.
    pub previous_end: usize,
    pub line: Line,
}

/// Returns the lines that start with one of the tokens in `events` that end within `span`.
pub fn find_line_starts(
    text: &str,
    events: &[Event],
    span: Range<usize>,
) -> impl DoubleEndedIterator<Item = LineStart> {
    let index_of = |offset: usize| events.partition_point(|event| event.end as usize <= offset);
    (index_of(span.start)..index_of(span.end)).filter(|&index| events[index].is_token_with_text()).filter_map(|index| {
        let (start, last_end) =
            (events[index].start as usize, index.checked_sub(1).map_or(0, |it| events[it].end as usize));
        let is_blank = text.as_bytes()[start].is_ascii_whitespace();
        let follows_line_break = text.as_bytes()[last_end.saturating_sub(1)..start].iter().any(is_line_break);
        let line = (!is_blank && (follows_line_break || last_end == 0)).then(|| find_line(text, start)).flatten()?;
        Some(LineStart { previous_end: skip_white_space_backward(text, last_end), line })
    })
}

/// Returns the end of the last token in `events` that ends at or before `offset`, or 0.
pub fn find_token_end_before(events: &[Event], offset: usize) -> usize {
    let earlier = &events[..events.partition_point(|event| event.end as usize <= offset)];
    earlier.last().map_or(0, |event| event.end as usize)
}
