//! Writes a repair as edits of the text, and verifies that the edited text lexes as the repaired parse does.
//!
//! The search inserts and deletes tokens, but the user applies text. In text, an inserted token can merge with a
//! neighbor, a space can split a word, and a guard can see other white space. So several styles of spacing are tried, each
//! by parsing a short window of the edited text from the same parser state.

use super::indentation::find_line_starting_at;
use super::reader::{Reader, Repair, RepairOperation};
use crate::content::Content;
use crate::error::{Edit, excerpt};
use crate::grammar::Grammar;
use crate::input::{HOOK_CONTEXT_LEN, Input, Progress, RecordedToken};
use alloc::string::String;
use alloc::vec::Vec;
use boxwood_tables::TokenId;
use boxwood_tables::selection::TokenTraits;
use core::ops::Range;

/// The number of tokens with text after a repair that its verification includes.
const FOLLOWING_TOKEN_COUNT: usize = 2;

/// Consecutive insertions and deletions, which become one edit.
struct Change {
    /// The end of the previous token, and the start of the next token with text.
    gap: Range<usize>,
    inserted: Vec<TokenId>,
    /// The innermost level after each token of `#[indentation]` in `inserted`.
    levels: Vec<String>,
    deleted: Option<Range<usize>>,
}

/// Where an edit puts spaces around the tokens that it inserts.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Spacing {
    /// Spaces where a person would write them.
    Conventional,
    Nowhere,
    Everywhere,
}

/// Returns the edits for `repair`, or `None` if no text yields its tokens. `reader` stands at a token boundary at or
/// before the start of `repair`, and is left at an arbitrary position.
pub fn write_edits(reader: &mut Reader, repair: &Repair) -> Option<Vec<Edit>> {
    let start = reader.save_snapshot();
    let (tokens, changes) = replay_repair(reader, repair)?;
    let (grammar, text, end) = (reader.text.grammar(), reader.text.whole(), reader.text.save_snapshot());
    // The window includes one earlier character, so that hooks can tell it from the start of the input.
    let window = text.floor_char_boundary(start.last_end().saturating_sub(1))
        ..text.floor_char_boundary(reader.text.position() + HOOK_CONTEXT_LEN);
    reader.furthest = reader.furthest.max(window.end);

    let writer = EditWriter { grammar, text, space: if skips_space(grammar) { " " } else { "" } };
    let styles = [Spacing::Conventional, Spacing::Nowhere, Spacing::Everywhere].map(|it| [(it, false), (it, true)]);
    let mut spaced = styles.into_iter().flatten().map(|(spacing, uses_other_end)| {
        Vec::from_iter(changes.iter().map(|change| writer.write_change(change, spacing, uses_other_end)))
    });
    spaced.find(|edits| {
        let edited = apply_edits(text, window.clone(), edits);
        reader.restore(&start);
        edits.iter().all(|edit| edit.text() != &text[edit.span()])
            && reader.text.yields_tokens(&mut reader.parser, &edited, window.start, &tokens)
            && reader.text.has_state_of(&end)
    })
}

/// Returns the part `window` of `text` with `edits` applied. They are in ascending order, and lie within `window`.
pub fn apply_edits<'a>(text: &str, window: Range<usize>, edits: impl IntoIterator<Item = &'a Edit>) -> String {
    let (mut edited, mut copied_end) = (String::with_capacity(window.len()), window.start);
    for edit in edits {
        edited.extend([&text[copied_end..edit.span().start], edit.text()]);
        copied_end = edit.span().end;
    }
    edited + &text[copied_end..window.end]
}

/// Parses through `repair` and the tokens after it. Returns all tokens that the parser has taken, and the changes.
fn replay_repair(reader: &mut Reader, repair: &Repair) -> Option<(Vec<RecordedToken>, Vec<Change>)> {
    let (grammar, mut tokens, mut changes) = (reader.text.grammar(), Vec::new(), Vec::<Change>::new());
    let read_token = |reader: &mut Reader, tokens: &mut Vec<RecordedToken>| {
        let (token, progress) = reader.text.record_token(&mut reader.parser, 0)?;
        tokens.push(token);
        Some(progress)
    };
    while reader.position() < repair.start {
        read_token(reader, &mut tokens)?;
    }
    for &operation in &repair.operations {
        if operation == RepairOperation::Keep {
            read_token(reader, &mut tokens)?;
            continue;
        }
        let last_end = reader.text.last_end();
        if changes.last().is_none_or(|it| it.deleted.as_ref().map_or(it.gap.start, |span| span.end) != last_end) {
            changes.push(Change { gap: last_end..last_end, inserted: Vec::new(), levels: Vec::new(), deleted: None });
        }
        reader.apply(operation).ok()?.then_some(())?;
        let change = changes.last_mut()?;
        match operation {
            RepairOperation::Force(_) => return None,
            RepairOperation::Insert(token) => {
                let len = grammar.spelling(token).map_or(0, str::len);
                tokens.push(RecordedToken::inserted(token, len));
                change.inserted.push(token);
                if grammar.token(token).traits.has(TokenTraits::INDENTATION) {
                    change.levels.push(reader.text.context().get_innermost_level());
                }
            }
            _ => {
                let deleted = reader.deleted.clone()?;
                change.deleted = Some(change.deleted.as_ref().unwrap_or(&deleted).start..deleted.end);
            }
        }
    }
    let mut following_count = 0;
    while following_count < FOLLOWING_TOKEN_COUNT {
        match read_token(reader, &mut tokens) {
            Some(Progress::Shifted) => following_count += usize::from(reader.text.empty_token_count() == 0),
            // The next error can be near a repair of indentation, which no tokens need to confirm.
            None if following_count == 0 => return None,
            _ => break,
        }
    }
    let text = reader.text.whole();
    for Change { gap, .. } in &mut changes {
        let mut starts = tokens.iter().filter(|token| token.len > 0).filter_map(|token| token.start);
        gap.end = starts.find(|&start| start >= gap.start).unwrap_or(text.len());
        gap.start = gap.start.max(Content::from(text).start());
    }
    Some((tokens, changes))
}

/// Writes each `Change` as an `Edit` of `text`.
struct EditWriter<'a> {
    grammar: &'a Grammar,
    text: &'a str,
    /// A space if the grammar skips one, and otherwise empty.
    space: &'static str,
}

impl EditWriter<'_> {
    /// `uses_other_end` puts an insertion at the less natural end of its gap, and extends a deletion over the white space
    /// before it.
    fn write_change(&self, change: &Change, spacing: Spacing, uses_other_end: bool) -> Edit {
        if !change.levels.is_empty() {
            return self.write_lines(change, uses_other_end);
        }
        let (grammar, text, gap) = (self.grammar, self.text, &change.gap);
        let spellings = || change.inserted.iter().filter_map(|&token| Some((token, grammar.spelling(token)?)));
        let span = match (change.deleted.clone(), spellings().next()) {
            (Some(deleted), _) if uses_other_end && text[gap.start..deleted.start].trim().is_empty() => {
                gap.start..deleted.end
            }
            // A token that is deleted after white space takes the following spaces with it.
            (Some(deleted), None) if spacing == Spacing::Conventional && is_blank(self.char_before(deleted.start)) => {
                deleted.start..gap.end - text[deleted.end..gap.end].trim_start_matches(' ').len()
            }
            (Some(deleted), _) => deleted,
            (None, Some((first, _))) if self.belongs_before_next_token(first, gap) != uses_other_end => {
                gap.end..gap.end
            }
            (None, _) => gap.start..gap.start,
        };
        let has_space_around = text[gap.clone()].contains(char::is_whitespace);
        let (mut written, mut previous) = (String::new(), self.char_before(span.start));
        let separate = |previous, next, is_customary| match spacing {
            _ if is_blank(previous) || is_blank(next) => "",
            Spacing::Conventional if is_customary || self.can_merge(previous, next) => self.space,
            Spacing::Everywhere => self.space,
            Spacing::Conventional | Spacing::Nowhere => "",
        };
        for (token, spelling) in spellings() {
            let is_attached = !spelling.starts_with(char::is_alphanumeric)
                && (grammar.token_form(token).is_punctuation() || spelling.starts_with(['.', ':', '(', '[']));
            let follows_opener = previous.is_some_and(|it| ".([".contains(it));
            let is_customary =
                !is_attached && !follows_opener && (has_space_around || is_word(spelling.chars().next()));
            written.extend([separate(previous, spelling.chars().next(), is_customary), spelling]);
            previous = spelling.chars().next_back();
        }
        if written.ends_with('\n') && find_line_starting_at(text, span.start).is_some() {
            written += self.get_indentation(span.start);
        } else {
            written += separate(previous, text[span.end..].chars().next(), false);
        }
        Edit::new(span, written).with_description(self.describe_placeholders(&change.inserted))
    }

    /// Whether `token` is better inserted at the end of `gap` than at its start.
    fn belongs_before_next_token(&self, token: TokenId, gap: &Range<usize>) -> bool {
        let (form, next) = (self.grammar.token_form(token), self.text[gap.end..].chars().next());
        if next.is_none() || matches!(self.char_before(gap.start), None | Some('\n' | '\r')) {
            return next.is_some();
        }
        let is_before_closer = next.is_some_and(|it| ")]},;".contains(it));
        match (self.text[gap.clone()].contains('\n'), form.is_literal) {
            // A token that starts a construct takes the indentation of the next line.
            (true, true) => form.starts && !form.is_punctuation(),
            (true, false) => !is_word(next) && !is_before_closer,
            (false, _) => !form.is_punctuation() && is_before_closer,
        }
    }

    /// Returns the help text for `inserted` if it has a placeholder: pattern tokens by name, and literals in quotes.
    fn describe_placeholders(&self, inserted: &[TokenId]) -> Option<String> {
        let with_text = inserted.iter().filter(|&&token| !self.grammar.token(token).traits.has(TokenTraits::EMPTY));
        let is_literal = |token| self.grammar.token_form(token).is_literal;
        let describe = |&token| match self.grammar.spelling(token) {
            Some(spelling) if is_literal(token) => excerpt(spelling),
            _ => self.grammar.token_display(token).into(),
        };
        with_text.clone().any(|&token| !is_literal(token)).then(|| Vec::from_iter(with_text.map(describe)).join(" "))
    }

    /// Writes a change that inserts a token of `#[indentation]`, after each of which the next token starts a line.
    /// `uses_other_end` puts the insertion at the end of its gap.
    fn write_lines(&self, change: &Change, uses_other_end: bool) -> Edit {
        let (text, gap) = (self.text, &change.gap);
        let offset = if uses_other_end { gap.end } else { gap.start };
        let (mut span, mut written) = (change.deleted.clone().unwrap_or(offset..offset), String::new());
        let line_break = find_line_break(text, gap.start);
        let (mut levels, mut level) = (change.levels.iter(), None::<&String>);
        for &token in &change.inserted {
            if self.grammar.token(token).traits.has(TokenTraits::INDENTATION) {
                level = levels.next();
            } else if let Some(spelling) = self.grammar.spelling(token) {
                let previous = written.chars().next_back().or(self.char_before(span.start));
                written.extend(match level.take() {
                    Some(level) => [line_break, level, spelling],
                    None if self.can_merge(previous, spelling.chars().next()) => [self.space, "", spelling],
                    None => ["", "", spelling],
                });
            }
        }
        if let Some(level) = level.filter(|_| gap.end < text.len()) {
            let line_start = gap.end - self.get_indentation(gap.end).len();
            if written.is_empty() && span.is_empty() && text[..line_start].ends_with(['\n', '\r']) && !uses_other_end {
                return Edit::new(line_start..gap.end, level);
            }
            span = span.start..if text[span.end..gap.end].trim().is_empty() { gap.end } else { span.end };
            written.extend([line_break, level]);
        }
        Edit::new(span, written).with_description(self.describe_placeholders(&change.inserted))
    }

    /// Returns the spaces and tabs that precede `offset`.
    fn get_indentation(&self, offset: usize) -> &str {
        &self.text[self.text[..offset].trim_end_matches([' ', '\t']).len()..offset]
    }

    fn char_before(&self, offset: usize) -> Option<char> {
        self.text[Content::from(self.text).start()..offset].chars().next_back()
    }

    /// Whether the two characters could be part of one token. A quote before an edit closes a token, and opens none.
    fn can_merge(&self, previous: Option<char>, next: Option<char>) -> bool {
        let pair = String::from_iter(previous.into_iter().chain(next));
        is_word(previous) && is_word(next)
            || !pair.starts_with(['"', '\'', '`']) && self.grammar.lexer.run_through(&pair).at == pair.len()
    }
}

/// Whether a skip matches one space. Only then do edits contain spaces that are not part of a token.
pub fn skips_space(grammar: &Grammar) -> bool {
    let (lexer, skips) = (&grammar.lexer, grammar.lexer.skips());
    let stop = lexer.run(b" ", lexer.start(0), skips);
    stop.at == 1 && lexer.accepted(stop).iter().any(|token| skips.contains(token))
}

/// Returns the line break that `text` uses near `offset`.
fn find_line_break(text: &str, offset: usize) -> &'static str {
    let nearby = &text.as_bytes()[offset.saturating_sub(HOOK_CONTEXT_LEN)..text.len().min(offset + HOOK_CONTEXT_LEN)];
    if nearby.contains(&b'\r') { "\r\n" } else { "\n" }
}

fn is_word(character: Option<char>) -> bool {
    character.is_some_and(|character| character.is_alphanumeric() || character == '_')
}

fn is_blank(character: Option<char>) -> bool {
    character.is_none_or(char::is_whitespace)
}
