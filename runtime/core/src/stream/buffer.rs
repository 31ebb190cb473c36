//! The input of a stream that has arrived and has not been discarded. For a text grammar, it is decoded from UTF-8.

use crate::content::Content;
use crate::error::{Error, ErrorKind, LineCounter, Location, Quoted};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;
use smallvec::SmallVec;

/// The number of bytes that stay before an item. Anchors read the previous character, and the offset of the item must
/// differ from those of the stream's start, with or without a byte-order mark.
const CONTEXT_LEN: usize = 4;

/// The bytes of one character, or of one invalid sequence.
type Sequence = SmallVec<u8, 4>;

enum Data {
    /// Each byte that is not UTF-8 is replaced by one ASCII character, which keeps all offsets.
    Text(String),
    Bytes(Vec<u8>),
}

struct InvalidSequence {
    start: usize,
    bytes: Sequence,
    kind: ErrorKind,
}

/// Its offsets count from the first byte that it retains, unless they are called absolute.
pub struct Buffer {
    data: Data,
    /// The absolute offset of the first retained byte.
    pub origin: usize,
    /// Has counted the lines up to the start of the current item, or of an earlier one.
    lines: LineCounter,
    /// The first bytes of a character whose other bytes have not arrived.
    partial_character: Sequence,
    /// The first invalid UTF-8. The parser's input ends there.
    invalid: Option<InvalidSequence>,
    is_finished: bool,
}

impl Buffer {
    pub fn new(reads_bytes: bool) -> Buffer {
        let data = if reads_bytes { Data::Bytes(Vec::new()) } else { Data::Text(String::new()) };
        let (lines, partial_character) = Default::default();
        Buffer { data, origin: 0, lines, partial_character, invalid: None, is_finished: false }
    }

    #[inline]
    fn content(&self) -> Content<'_> {
        match &self.data {
            Data::Text(text) => Content::Text(text),
            Data::Bytes(bytes) => Content::Bytes(bytes),
        }
    }

    /// Returns the input that the parser may read.
    #[inline]
    pub fn valid_content(&self) -> Content<'_> {
        self.invalid.as_ref().map_or(self.content(), |invalid| self.content().part(0..invalid.start))
    }

    /// Returns whether more input can be appended to [`valid_content`](Self::valid_content).
    #[inline]
    pub fn is_open(&self) -> bool {
        !self.is_finished && self.invalid.is_none()
    }

    /// Returns whether bytes follow [`valid_content`](Self::valid_content).
    pub fn has_undecoded_bytes(&self) -> bool {
        self.invalid.is_some() || !self.partial_character.is_empty()
    }

    pub fn push(&mut self, mut chunk: &[u8]) {
        match &mut self.data {
            _ if self.is_finished => {}
            Data::Bytes(bytes) => bytes.extend_from_slice(chunk),
            Data::Text(_) => {
                while !self.partial_character.is_empty() {
                    let Some(&byte) = chunk.split_off_first() else { return };
                    let mut bytes = core::mem::take(&mut self.partial_character);
                    bytes.push(byte);
                    self.decode(&bytes);
                }
                self.decode(chunk);
            }
        }
    }

    /// Appends `bytes`, which start at a character boundary, to the text.
    fn decode(&mut self, bytes: &[u8]) {
        let is_partial = |&start: &usize| {
            str::from_utf8(&bytes[start..]).is_err_and(|error| error.valid_up_to() == 0 && error.error_len().is_none())
        };
        let partial_start = (bytes.len().saturating_sub(3)..bytes.len()).find(is_partial).unwrap_or(bytes.len());
        let (complete, partial) = bytes.split_at(partial_start);
        self.partial_character.extend(partial);
        match str::from_utf8(complete) {
            Ok(text) => self.append(text, &[], ErrorKind::UnexpectedToken),
            Err(_) => {
                for chunk in complete.utf8_chunks() {
                    self.append(chunk.valid(), chunk.invalid(), ErrorKind::UnexpectedToken);
                }
            }
        }
    }

    /// Appends `valid`, and then the sequence `invalid`, whose error has this `kind`.
    fn append(&mut self, valid: &str, invalid: &[u8], kind: ErrorKind) {
        let Data::Text(text) = &mut self.data else { return };
        text.push_str(valid);
        if !invalid.is_empty() {
            self.invalid.get_or_insert(InvalidSequence { start: text.len(), bytes: invalid.into(), kind });
            text.extend(invalid.iter().map(|_| '?'));
        }
    }

    pub fn finish(&mut self) {
        let partial_character = core::mem::take(&mut self.partial_character);
        self.append("", &partial_character, ErrorKind::UnexpectedEnd);
        self.is_finished = true;
    }

    /// Forgets the end of the input and any invalid UTF-8. Returns the offset after all input so far.
    pub fn reopen(&mut self) -> usize {
        self.finish();
        (self.invalid, self.is_finished) = (None, false);
        self.content().len()
    }

    /// Discards the input before the item at `item_start`, which must have begun. Returns the number of discarded bytes.
    pub fn discard_before(&mut self, item_start: usize) -> usize {
        let mut lines = core::mem::take(&mut self.lines);
        lines.locate(self.content(), item_start);
        let len = self.content().floor_char_boundary(item_start - CONTEXT_LEN);
        match &mut self.data {
            Data::Text(text) => drop(text.drain(..len)),
            Data::Bytes(bytes) => drop(bytes.drain(..len)),
        }
        lines.discard_text(len);
        (self.lines, self.origin) = (lines, self.origin.wrapping_add(len));
        if let Some(invalid) = &mut self.invalid {
            invalid.start -= len;
        }
        len
    }

    /// Returns the absolute location of `span`, which starts in the current item or after it.
    pub fn locate(&self, span: Range<usize>) -> Location {
        let to_absolute = |span: Range<usize>| span.start.wrapping_add(self.origin)..span.end.wrapping_add(self.origin);
        let Location { span, line_column, last_item } = self.lines.clone().locate_span(self.content(), span);
        Location { span: to_absolute(span), line_column, last_item: last_item.map(to_absolute) }
    }

    /// Returns the error for the first invalid UTF-8, if there is any.
    pub fn create_encoding_error(&self) -> Option<Error> {
        let InvalidSequence { start, bytes, kind } = self.invalid.as_ref()?;
        let message = match kind {
            ErrorKind::UnexpectedEnd => format!("the input ends inside the UTF-8 sequence {}", Quoted(bytes)),
            _ => format!("expected UTF-8, found {}", Quoted(bytes)),
        };
        Some(Error::new(*kind, self.locate(*start..start + bytes.len()), message))
    }
}
