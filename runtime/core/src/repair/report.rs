//! Prepares repaired errors for the user: checks all their edits together, and describes each in a help message.
//!
//! The search has verified each edit within a short window. But a token or a hook may look further, and two edits may
//! interact, so the whole edited text is parsed once more.

use super::edits::{apply_edits, skips_space};
use super::reader::Reader;
use crate::error::{Edit, Error, LineCounter, excerpt};
use crate::grammar::Grammar;
use crate::input::{Input, Progress};
use crate::log::EventKind;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use boxwood_tables::TokenId;
use core::ops::Range;

/// The number of tokens that are parsed before they are compared and their events are discarded.
const BATCH_TOKEN_COUNT: usize = 256;

/// The offset in the edited text at which its tokens first differ from those of the repaired parse.
pub struct Divergence(usize);

/// Sets the help of each error in `errors`. If all have edits, `find_divergence` gets the edited text and `errors`, and
/// the error whose edits cause a divergence loses them.
pub fn finish_errors(
    grammar: &Grammar,
    errors: &mut [Error],
    text: &str,
    find_divergence: impl FnOnce(&str, &[Error]) -> Option<Divergence>,
) {
    if !errors.is_empty()
        && errors.iter().all(|error| !error.repair().is_empty())
        && let edited = apply_edits(text, 0..text.len(), errors.iter().flat_map(Error::repair))
        && let Some(Divergence(edited_offset)) = find_divergence(&edited, errors)
    {
        let offset = find_original_offset(edited_offset, errors);
        let earlier_count = errors.partition_point(|error| error.repair()[0].span().start <= offset);
        errors[earlier_count.saturating_sub(1)].repair_mut().clear();
    }
    let (mut lines, is_padded) = (LineCounter::default(), skips_space(grammar));
    for error in errors {
        let mut parts = Vec::new();
        for edit in error.repair() {
            let (line, column) = lines.locate(text.into(), edit.span().start);
            let is_at_error = edit.span().start == error.span().start;
            let location = if is_at_error { String::new() } else { format!(" at {line}:{column}") };
            parts.push(describe_edit(edit, text, is_padded) + &location);
        }
        error.set_help(parts.join(", and "));
    }
}

/// Advances `reader`, which reads the edited text, until a token ends at or after `offset`, and compares its tokens with
/// the next ones in `expected`, the events of the repaired parse. Returns whether `reader` can continue.
pub fn compare_tokens(
    reader: &mut Reader,
    offset: usize,
    expected: &mut dyn Iterator<Item = (EventKind, Range<usize>)>,
) -> Result<bool, Divergence> {
    let grammar = reader.text.grammar();
    let mut expected = expected.filter_map(|(kind, span)| get_token_and_len(grammar, kind, span));
    while reader.text.last_end() < offset {
        let Ok(progress) = reader.read_to(reader.token_count + BATCH_TOKEN_COUNT, offset) else { return Ok(false) };
        for event in &reader.parser.recorder.events {
            let token = get_token_and_len(grammar, event.kind(), event.span());
            if token.is_some() && token != expected.next() {
                return Err(Divergence(event.span().end));
            }
        }
        reader.parser.recorder.clear();
        match progress {
            Progress::Shifted => {}
            Progress::Accepted if expected.next().is_none() => return Ok(false),
            Progress::Accepted | Progress::SyntaxError => return Err(Divergence(reader.text.position())),
        }
    }
    Ok(true)
}

/// For the event of a token, returns that token and its length in the edited text.
fn get_token_and_len(grammar: &Grammar, kind: EventKind, span: Range<usize>) -> Option<(TokenId, usize)> {
    match kind {
        EventKind::Token(token) if token != TokenId::END => Some((token, span.len())),
        EventKind::Inserted(token) => Some((token, grammar.spelling(token).map_or(0, str::len))),
        _ => None,
    }
}

/// If `is_padded`, the spaces around the tokens of `edit` are left out.
fn describe_edit(edit: &Edit, text: &str, is_padded: bool) -> String {
    let quote = |text: &str| excerpt(if is_padded && !text.trim().is_empty() { text.trim() } else { text });
    let (old, new) = (&text[edit.span()], edit.text());
    let inserted = edit.description().map_or_else(|| quote(new), String::from);
    match old {
        "" => format!("insert {inserted}"),
        _ if new.is_empty() || is_padded && new == " " && !old.trim().is_empty() => format!("remove {}", quote(old)),
        // The same text is another token with other spacing, as with `#[adjacent]`.
        _ if !old.trim().is_empty() && old.trim() == new.trim() => {
            let change = if new.len() < old.len() { "remove the white space" } else { "insert white space" };
            let side = if old.trim_start() == new.trim_start() { "before" } else { "around" };
            format!("{change} {side} {}", excerpt(old.trim()))
        }
        _ => format!("replace {} with {inserted}", quote(old)),
    }
}

/// Maps `offset` from the text with the edits of `errors` back to the original text.
fn find_original_offset(mut offset: usize, errors: &[Error]) -> usize {
    for edit in errors.iter().flat_map(Error::repair) {
        if offset < edit.span().start + edit.text().len() {
            return offset.min(edit.span().start);
        }
        offset = offset - edit.text().len() + edit.span().len();
    }
    offset
}
