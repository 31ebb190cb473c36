//! Streams: a sequence of items that arrives in chunks.
//!
//! Each item is parsed as `prefix` parses a sentence, on the text that has arrived. Where more input could change the next
//! token, the lexer pauses, and the engine keeps its state until the next chunk.

mod actions;
mod buffer;
mod reader;

use crate::actions::batch::ActionResult;
use crate::actions::stacks::panic_on_mismatch;
use crate::content::Encoding;
use crate::error::Error;
use crate::grammar::Grammar;
use crate::input::PrefixParser;
use crate::lexer::TracingContext;
use crate::lr::{CallReducer, ItemRequest, Tables};
use buffer::Buffer;
use reader::Reader;

/// The most bytes that `read_from` requests.
#[cfg(feature = "std")]
const READ_LEN: usize = 64 << 10;

/// The field of a generated `Stream`, whose methods forward to those of the same names here.
pub struct Stream<P, C> {
    buffer: Buffer,
    reader: Reader<P, C>,
    /// The destination of `read_from`.
    #[cfg(feature = "std")]
    chunk: alloc::vec::Vec<u8>,
}

impl<P: PrefixParser, C: TracingContext> Stream<P, C> {
    /// `context` is `()` if the grammar has no hooks.
    pub fn new(grammar: &'static Grammar, parser: P, context: C) -> Self {
        Stream {
            buffer: Buffer::new(grammar.lexer.tables.reads_bytes.get()),
            reader: Reader::new(grammar, parser, context),
            #[cfg(feature = "std")]
            chunk: alloc::vec::Vec::new(),
        }
    }

    pub fn push(&mut self, chunk: &[u8]) {
        self.buffer.push(chunk);
    }

    pub fn finish(&mut self) {
        self.buffer.finish();
    }

    #[cfg(feature = "std")]
    pub fn read_from(&mut self, reader: &mut (impl std::io::Read + ?Sized)) -> std::io::Result<usize> {
        self.chunk.resize(READ_LEN, 0);
        let len = loop {
            match reader.read(&mut self.chunk) {
                Err(error) if error.kind() == std::io::ErrorKind::Interrupted => {}
                result => break result?,
            }
        };
        if len == 0 {
            self.buffer.finish();
        }
        self.buffer.push(&self.chunk[..len]);
        Ok(len)
    }

    pub fn is_pending(&self) -> bool {
        self.reader.is_pending(&self.buffer)
    }

    pub fn clear(&mut self) {
        self.reader.restart_at(self.buffer.reopen());
    }

    /// Starts a call of `next_item`.
    #[inline]
    pub fn prepare_item(&mut self) -> NextItem<'_, P, C> {
        let Stream { buffer, reader, .. } = self;
        reader.compact(buffer);
        NextItem { buffer, reader }
    }
}

/// A stream whose text is borrowed.
pub struct NextItem<'a, P, C> {
    buffer: &'a Buffer,
    reader: &'a mut Reader<P, C>,
}

impl<'a, P: PrefixParser, C: TracingContext> NextItem<'a, P, C> {
    /// Returns the text that the item's value may borrow.
    #[inline]
    pub fn text<T: Encoding + ?Sized>(&self) -> &'a T {
        T::of(self.buffer.valid_content())
    }

    /// Returns the offset of that text in the stream.
    #[inline]
    pub fn origin(&self) -> usize {
        self.buffer.origin
    }

    /// Returns the offset in the stream at which the previous item ends.
    #[inline]
    pub fn start(&self) -> usize {
        self.buffer.origin.wrapping_add(self.reader.item_start)
    }

    /// Parses the next item, if there is one, and runs its reducers through `call`.
    #[inline]
    pub fn parse(self, mut call: impl CallReducer) -> Option<Result<(), Error>> {
        self.reader.read_item(self.buffer, None, |request| match request {
            ItemRequest::Call(reducer, start, end, batch) => call(reducer, start, end, batch),
            ItemRequest::Resume(..) => panic_on_mismatch(),
        })
    }

    /// Like [`parse`](Self::parse), but an item that is not recorded runs on the direct code of `entry`.
    #[inline]
    pub fn parse_directly(
        self,
        tables: &'static Tables,
        entry: u32,
        code: impl FnMut(ItemRequest) -> ActionResult,
    ) -> Option<Result<(), Error>> {
        self.reader.read_item(self.buffer, Some((tables, entry)), code)
    }
}
