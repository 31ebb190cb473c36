//! An index of the lines of a document's text, for `Document::line_column`.

use super::reparse::TextChange;
use crate::error::LineCounter;
use alloc::vec::Vec;

/// A query counts the lines and columns of at most this many bytes.
const MAX_MARK_DISTANCE: usize = 512;

/// An offset with its line and column.
#[derive(Clone, Copy)]
struct LineMark {
    offset: usize,
    line: usize,
    column: usize,
}

impl LineMark {
    /// Returns the mark of the later `offset` in `text`.
    fn advance(self, text: &str, offset: usize) -> LineMark {
        match LineCounter::from_offset(self.offset).locate(text.into(), offset) {
            (1, column) => LineMark { offset, line: self.line, column: self.column + column - 1 },
            (line, column) => LineMark { offset, line: self.line + line - 1, column },
        }
    }
}

/// Marks at character boundaries, in ascending order. The first is at offset 0.
#[derive(Clone)]
pub struct LineIndex(Vec<LineMark>);

impl LineIndex {
    pub fn new(text: &str) -> LineIndex {
        let mut index = LineIndex(alloc::vec![LineMark { offset: 0, line: 1, column: 1 }]);
        index.update(text, TextChange { start: 0, new_end: text.len(), shift: text.len() as isize });
        index
    }

    /// Returns the line and the column of `offset`, which is a character boundary of `text`.
    pub fn locate(&self, text: &str, offset: usize) -> (usize, usize) {
        let mark = self.0[self.0.partition_point(|mark| mark.offset <= offset) - 1].advance(text, offset);
        (mark.line, mark.column)
    }

    /// Counts the lines around `change`, which `text` has, and moves the later marks.
    pub fn update(&mut self, text: &str, change: TextChange) {
        // A mark at either end of the change is replaced too, since it may now lie inside a CRLF.
        let old_end = change.new_end.wrapping_add_signed(-change.shift);
        let first_replaced = self.0.partition_point(|mark| mark.offset < change.start).max(1);
        let first_moved = self.0.partition_point(|mark| mark.offset <= old_end);
        let end = self.0.get(first_moved).map_or(text.len(), |mark| mark.offset.wrapping_add_signed(change.shift));
        let (mut last, mut added) = (self.0[first_replaced - 1], Vec::new());
        while last.offset + MAX_MARK_DISTANCE < end {
            last = last.advance(text, text.floor_char_boundary(last.offset + MAX_MARK_DISTANCE));
            added.push(last);
        }
        if let Some(&old) = self.0.get(first_moved) {
            let new = last.advance(text, end);
            for mark in &mut self.0[first_moved..] {
                mark.offset = mark.offset - old.offset + new.offset;
                if mark.line == old.line {
                    mark.column = mark.column - old.column + new.column;
                }
                mark.line = mark.line - old.line + new.line;
            }
        }
        self.0.splice(first_replaced..first_moved, added);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_stay_close_on_one_long_line() {
        for len in [10_000, 100_000] {
            let mut text = "é".repeat(len);
            let mut index = LineIndex::new(&text);
            text.insert_str(2_000, &"x".repeat(len));
            index.update(&text, TextChange { start: 2_000, new_end: 2_000 + len, shift: len as isize });
            let offsets = Vec::from_iter(index.0.iter().map(|mark| mark.offset).chain([text.len()]));
            assert!(offsets.windows(2).all(|pair| pair[1] - pair[0] <= MAX_MARK_DISTANCE));
            assert!(offsets.len() < 2 * text.len() / MAX_MARK_DISTANCE);
            assert_eq!(index.locate(&text, text.len()), (1, 2 * len + 1));
        }
    }
}
