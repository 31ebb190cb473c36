//! The output of `trace`, and the names that it uses.

use crate::content::Content;
use crate::error::{Escaped, LineCounter, excerpt};
use crate::grammar::Grammar;
use crate::input::Replay;
use alloc::string::String;
use boxwood_tables::trace::TraceTables;
use boxwood_tables::{AlternativeId, TokenId};
use core::fmt::{self, Write};
use core::ops::Range;

/// The trace tables of a grammar, with the text of its alternatives.
pub struct Notation {
    pub(super) tables: TraceTables,
    text: &'static str,
}

impl Notation {
    pub const fn load(bytes: &'static [u8], text: &'static str) -> Notation {
        Notation { tables: TraceTables::load(bytes), text }
    }

    #[inline]
    pub(super) fn get_alternative(&self, alternative: AlternativeId) -> &'static str {
        let bounds = self.tables.notation_bounds;
        &self.text[bounds.get(alternative.index())..bounds.get(alternative.index() + 1)]
    }
}

pub struct TraceWriter<'a> {
    pub grammar: &'static Grammar,
    pub notation: &'a Notation,
    /// `None` under `#[tokens]`.
    pub content: Option<Content<'a>>,
    pub lines: LineCounter,
    /// The offset of the last heading.
    pub last_start: usize,
    pub output: String,
}

impl<'a> TraceWriter<'a> {
    #[inline]
    pub fn new(grammar: &'static Grammar, notation: &'a Notation, input: &Replay<'a>) -> Self {
        let content = if let Replay::Text(text) = input { Some(text.text) } else { None };
        TraceWriter { grammar, notation, content, lines: LineCounter::default(), last_start: 0, output: String::new() }
    }

    /// Appends `line`, with its control characters escaped.
    #[inline]
    pub fn write_line(&mut self, line: fmt::Arguments) {
        _ = writeln!(self.output, "{}", Escaped(&alloc::fmt::format(line)));
    }

    /// Returns ` on "text"` for the text of `span`, or nothing if there is none.
    #[inline]
    pub fn format_text(&self, span: Range<usize>) -> String {
        let content = self.content.filter(|_| !span.is_empty());
        content.map(|content| alloc::format!(" on {}", excerpt(content.part(span)))).unwrap_or_default()
    }

    #[inline]
    pub fn write_shift(&mut self, token: TokenId) {
        if token != TokenId::END {
            let name = self.grammar.token_name(token);
            self.write_line(format_args!("  shift {name}"));
        }
    }

    #[inline]
    pub fn write_reduction(&mut self, alternative: AlternativeId, span: Range<usize>) {
        let (notation, text) = (self.notation.get_alternative(alternative), self.format_text(span));
        self.write_line(format_args!("  reduce `{notation}`{text}"));
    }
}
