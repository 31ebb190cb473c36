//! Converts between byte offsets and the protocol's positions, whose columns count UTF-16 code units.

use lsp_types::Position;
use std::cell::Cell;
use std::ops::Range;

pub struct Lines<'text> {
    text: &'text str,
    /// The offset of each line. LF, CRLF and CR each end a line.
    starts: Vec<usize>,
    /// The offset and the result of the last call of `position`, from which the next call continues. Without this cache, the
    /// tokens of one long line would take quadratic time.
    cached: Cell<(usize, Position)>,
}

impl<'text> Lines<'text> {
    pub fn new(text: &'text str) -> Self {
        let ends = text.match_indices(['\n', '\r']).filter(|&(index, _)| !text[index..].starts_with("\r\n"));
        Lines {
            text,
            starts: [0].into_iter().chain(ends.map(|(index, _)| index + 1)).collect(),
            cached: Cell::default(),
        }
    }

    pub fn line_of(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset) - 1
    }

    /// The byte range of `line`, without its line end.
    pub fn span(&self, line: usize) -> Range<usize> {
        let (start, end) = (self.starts[line], self.starts.get(line + 1).copied().unwrap_or(self.text.len()));
        start..start + self.text[start..end].trim_end_matches(['\n', '\r']).len()
    }

    pub fn position(&self, offset: usize) -> Position {
        let line = self.line_of(offset);
        let (from, column) = match self.cached.get() {
            (start, cached) if cached.line as usize == line && start <= offset => (start, cached.character),
            _ => (self.starts[line], 0),
        };
        let position = Position::new(line as u32, column + self.text[from..offset].encode_utf16().count() as u32);
        self.cached.set((offset, position));
        position
    }

    pub fn range(&self, span: Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(span.start), self.position(span.end))
    }

    /// A position beyond its line is that line's end, and one inside a character is that character's start.
    pub fn offset(&self, position: Position) -> usize {
        if position.line as usize >= self.starts.len() {
            return self.text.len();
        }
        let (span, mut units) = (self.span(position.line as usize), 0);
        let beyond = self.text[span.clone()].char_indices().find(|(_, character)| {
            units += character.len_utf16();
            units > position.character as usize
        });
        beyond.map_or(span.end, |(index, _)| span.start + index)
    }

    pub fn offsets(&self, range: lsp_types::Range) -> Range<usize> {
        let start = self.offset(range.start);
        start..self.offset(range.end).max(start)
    }
}
