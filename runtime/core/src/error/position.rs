//! Converts byte offsets to lines and columns.

use crate::content::Content;
use core::ops::Range;

/// The position of an error in its input.
#[derive(Clone, Default)]
pub struct Location {
    pub span: Range<usize>,
    /// The line and column of `span.start`, if the input is text or bytes.
    pub line_column: Option<(usize, usize)>,
    /// If `span` is empty and at the end of the input, the last character or token before it. A renderer can point there.
    pub last_item: Option<Range<usize>>,
}

/// Counts lines and columns from the previously located offset, so that ascending offsets cost one pass in total.
#[derive(Clone, Default)]
pub struct LineCounter {
    offset: usize,
    lines_before: usize,
    columns_before: usize,
    #[cfg(test)]
    pub scanned_bytes: usize,
}

impl LineCounter {
    /// A counter that treats `offset` as line 1, column 1.
    pub fn from_offset(offset: usize) -> LineCounter {
        LineCounter { offset, ..LineCounter::default() }
    }

    /// Adapts to a text whose first `len` bytes have been removed. It can then locate only the last offset and later ones.
    pub fn discard_text(&mut self, len: usize) {
        self.offset -= len;
    }

    /// The line and column of `offset`, both from 1. LF, CRLF and CR each end a line. A byte-order mark takes no column.
    pub fn locate(&mut self, text: Content, offset: usize) -> (usize, usize) {
        if offset < self.offset {
            (self.offset, self.lines_before, self.columns_before) = (0, 0, 0);
        }
        let (bytes, mut end) = (text.bytes(), offset.min(text.len()));
        let start = self.offset.max(text.start()).min(end);
        // Before its LF, the CR of a CRLF is an ordinary column.
        let is_in_crlf = end > start && bytes[end - 1..].starts_with(b"\r\n");
        end -= usize::from(is_in_crlf);
        let mut part = &bytes[start..end];
        #[cfg(test)]
        {
            self.scanned_bytes += part.len();
        }
        if let Some(last_break) = memchr::memrchr2(b'\n', b'\r', part) {
            let lone_returns =
                memchr::memchr_iter(b'\r', part).filter(|&index| bytes.get(start + index + 1) != Some(&b'\n'));
            self.lines_before += memchr::memchr_iter(b'\n', part).count() + lone_returns.count();
            self.columns_before = 0;
            part = &part[last_break + 1..];
        }
        let is_text = text.text().is_some();
        self.columns_before +=
            part.iter().filter(|&&byte| !is_text || byte & 0xc0 != 0x80).count() + usize::from(is_in_crlf);
        self.offset = offset;
        (self.lines_before + 1, self.columns_before + 1)
    }

    pub fn locate_span(&mut self, text: Content, span: Range<usize>) -> Location {
        let last_item = (span.start == text.len() && span.start > 0).then(|| {
            let end = Some(text.bytes().trim_ascii_end().len()).filter(|&end| end > 0).unwrap_or(text.len());
            text.floor_char_boundary(end - 1)..end
        });
        Location { line_column: Some(self.locate(text, span.start)), span, last_item }
    }
}
