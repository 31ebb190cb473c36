//! Recursive descent over bytes, in safe Rust.

mod arithmetic;
mod json;

pub use arithmetic::{expression, statements};
pub use json::json;

struct Cursor<'a> {
    text: &'a str,
    offset: usize,
}

impl<'a> Cursor<'a> {
    /// Runs `parse`, which must consume all of `text`.
    #[inline(always)]
    fn parse_whole<T>(text: &'a str, parse: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut cursor = Self { text, offset: 0 };
        let value = parse(&mut cursor)?;
        cursor.peek_token().is_none().then_some(value)
    }

    #[inline(always)]
    fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.offset).copied()
    }

    /// Skips the bytes that satisfy `predicate`, and returns whether there were any.
    #[inline(always)]
    fn skip_while(&mut self, predicate: impl Fn(u8) -> bool) -> bool {
        let (bytes, start) = (self.text.as_bytes(), self.offset);
        let mut offset = start;
        while offset < bytes.len() && predicate(bytes[offset]) {
            offset += 1;
        }
        self.offset = offset;
        offset > start
    }

    #[inline(always)]
    fn digits(&mut self) -> Option<()> {
        self.skip_while(|byte| byte.is_ascii_digit()).then_some(())
    }

    /// The first byte of the next token.
    #[inline(always)]
    fn peek_token(&mut self) -> Option<u8> {
        loop {
            match self.peek()? {
                b' ' | b'\t' | b'\r' | b'\n' => self.offset += 1,
                byte => return Some(byte),
            }
        }
    }

    #[inline(always)]
    fn next_token(&mut self) -> Option<u8> {
        let byte = self.peek_token()?;
        self.offset += 1;
        Some(byte)
    }

    #[inline(always)]
    fn expect(&mut self, byte: u8) -> Option<()> {
        (self.next_token()? == byte).then_some(())
    }
}
