//! Shows an error with its source line, and carets under its span.

use super::edit::Edit;
use super::position::{LineCounter, Location};
use super::quote::Escaped;
use crate::content::Content;
use alloc::format;
use alloc::string::{String, ToString};
use core::fmt::Write;
use unicode_width::UnicodeWidthStr;

/// How many characters of the line are shown before the span, and from its start on.
const CHARS_BEFORE: usize = 60;
const CHARS_AFTER: usize = 60;

/// Converts the part of `source` that [`render`] shows into text, with escapes for invalid UTF-8. Also returns `location`
/// relative to that text.
pub fn escape_bytes(source: &[u8], location: &Location) -> (String, Location) {
    let start = location.span.start.min(source.len());
    let line_column = location.line_column.unwrap_or_else(|| LineCounter::default().locate(source.into(), start));
    // A character has at most four bytes.
    let (from, to) = (start.saturating_sub(4 * (CHARS_BEFORE + 1)), source.len().min(start + 4 * (CHARS_AFTER + 1)));
    let end = location.span.end.clamp(start, to);
    // After a line end, a byte-order mark is shown like any other bytes.
    let mut text = String::from("\n");
    let [start, end, _] = [from..start, start..end, end..to].map(|range| {
        for chunk in source[range].utf8_chunks() {
            _ = write!(text, "{}{}", chunk.valid(), chunk.invalid().escape_ascii());
        }
        text.len()
    });
    (text, Location { span: start..end, line_column: Some(line_column), last_item: None })
}

/// Formats `message` with the line of `source` at `location`. `lines` is used only if `location` has no line number.
pub fn render(message: &str, file_name: &str, source: &str, location: &Location, lines: &mut LineCounter) -> String {
    // The caller may pass another text than the one parsed, so no offset is trusted.
    let boundary = |offset| Content::Text(source).floor_char_boundary(offset);
    let first = Content::Text(source).start();
    let start = boundary(location.span.start).max(first);
    let (line, column) = location.line_column.unwrap_or_else(|| lines.locate(source.into(), start));
    let is_in_crlf = source[start..].starts_with('\n') && source[..start].ends_with('\r');
    let start = start - usize::from(is_in_crlf);

    let in_line = |&(_, character): &(usize, char)| character != '\n' && character != '\r';
    let mut left = source[first..start].char_indices().rev().take_while(in_line);
    let from = left.by_ref().take(CHARS_BEFORE).last().map_or(start, |(at, _)| first + at);
    let mut right = source[start..].char_indices().take_while(in_line);
    let to = right.by_ref().take(CHARS_AFTER).last().map_or(start, |(at, character)| start + at + character.len_utf8());
    let end = boundary(location.span.end).clamp(start, to);

    let escape = |text: &str| Escaped(&text.replace('\t', "    ")).to_string();
    let ellipsis = |next: Option<char>| if next.is_some_and(|character| in_line(&(0, character))) { "…" } else { "" };
    let before = format!("{}{}", ellipsis(source[first..from].chars().next_back()), escape(&source[from..start]));
    let (underlined, after) =
        (escape(&source[start..end]), escape(&source[end..to]) + ellipsis(source[to..].chars().next()));
    let gutter = " ".repeat(line.to_string().len());
    let (indent, carets) = (" ".repeat(before.width()), "^".repeat(underlined.width().max(1)));
    let (message, file_name) = (Escaped(message), Escaped(file_name));
    format!(
        "error: {message}\n{gutter}--> {file_name}:{line}:{column}\n{gutter} |\n\
         {line} | {before}{underlined}{after}\n{gutter} | {indent}{carets}"
    )
}

/// Returns the line of the first of the sorted `edits`, as it is after them and cut to the usual length. Returns `None` if their
/// spans are not valid in `source`.
pub fn preview_edits(source: &str, edits: &[Edit]) -> Option<String> {
    let is_in_line = |character: &char| !matches!(character, '\n' | '\r' | '\u{feff}');
    let mut copied_len = edits.first()?.span().start;
    let before = source.get(..copied_len)?.chars().rev().take_while(is_in_line).take(CHARS_BEFORE);
    let mut parts = alloc::vec![&source[copied_len - before.map(char::len_utf8).sum::<usize>()..copied_len]];
    for edit in edits {
        parts.extend([source.get(copied_len..edit.span().start)?, edit.text()]);
        copied_len = edit.span().end;
    }
    parts.push(source.get(copied_len..)?);
    let mut characters = parts.into_iter().flat_map(str::chars).take_while(is_in_line).fuse();
    let line = String::from_iter(characters.by_ref().take(CHARS_BEFORE + CHARS_AFTER)).replace('\t', " ");
    Some(format!("{}{}", Escaped(line.trim()), if characters.next().is_some() { "…" } else { "" }))
}
