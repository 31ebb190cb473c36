use super::Cursor;
use values::json::{Text, Value, unescape};

pub fn json(text: &str) -> Option<Value<'_>> {
    Cursor::parse_whole(text, |cursor| cursor.value(|value| value))
}

impl<'a> Cursor<'a> {
    // Inlined into the two loops, so that only an array or an object costs a call. Each kind of value goes to `keep`
    // by itself: one merged result would be stored in parts and loaded whole, which stalls the processor.
    #[inline(always)]
    fn value<T>(&mut self, keep: impl FnOnce(Value<'a>) -> T) -> Option<T> {
        Some(match self.peek_token()? {
            b'"' => {
                self.offset += 1;
                keep(Value::String(self.string()?))
            }
            b'-' | b'0'..=b'9' => keep(Value::Number(self.number()?)),
            b'[' => keep(Value::Array(self.array()?)),
            b'{' => keep(Value::Object(self.object()?)),
            b't' => keep(self.word(b"true").map(|()| Value::Bool(true))?),
            b'f' => keep(self.word(b"false").map(|()| Value::Bool(false))?),
            b'n' => keep(self.word(b"null").map(|()| Value::Null)?),
            _ => return None,
        })
    }

    fn array(&mut self) -> Option<Vec<Value<'a>>> {
        let mut values = Vec::new();
        self.list(b']', |cursor| {
            cursor.value(
                #[inline(always)]
                |value| values.push(value),
            )
        })?;
        Some(values)
    }

    fn object(&mut self) -> Option<Vec<(Text<'a>, Value<'a>)>> {
        let mut members = Vec::new();
        self.list(b'}', |cursor| {
            cursor.expect(b'"')?;
            let key = cursor.string()?;
            cursor.expect(b':')?;
            cursor.value(
                #[inline(always)]
                |value| members.push((key, value)),
            )
        })?;
        Some(members)
    }

    /// Starts at the opening bracket.
    #[inline(always)]
    fn list(&mut self, close: u8, mut item: impl FnMut(&mut Self) -> Option<()>) -> Option<()> {
        self.offset += 1;
        if self.peek_token()? == close {
            self.offset += 1;
            return Some(());
        }
        loop {
            item(self)?;
            match self.next_token()? {
                b',' => {}
                byte => return (byte == close).then_some(()),
            }
        }
    }

    #[inline(always)]
    fn word<const N: usize>(&mut self, word: &[u8; N]) -> Option<()> {
        (self.text.as_bytes()[self.offset..].first_chunk()? == word).then(|| self.offset += N)
    }

    #[inline(always)]
    fn number(&mut self) -> Option<f64> {
        let start = self.offset;
        self.offset += usize::from(self.peek() == Some(b'-'));
        match self.peek()? {
            b'0' => self.offset += 1,
            _ => self.digits()?,
        }
        if self.peek() == Some(b'.') {
            self.offset += 1;
            self.digits()?;
        }
        if let Some(b'e' | b'E') = self.peek() {
            self.offset += 1;
            self.offset += usize::from(matches!(self.peek(), Some(b'+' | b'-')));
            self.digits()?;
        }
        self.text[start..self.offset].parse().ok()
    }

    /// Starts after the opening quote.
    #[inline(always)]
    fn string(&mut self) -> Option<Text<'a>> {
        let start = self.offset;
        if self.skip_plain_text()? != b'"' {
            return self.escaped_string(start);
        }
        self.offset += 1;
        Some(Text::Borrowed(&self.text[start..self.offset - 1]))
    }

    fn escaped_string(&mut self, start: usize) -> Option<Text<'a>> {
        while self.skip_plain_text()? == b'\\' {
            self.offset += 2;
        }
        (self.peek()? == b'"').then(|| self.offset += 1)?;
        unescape(&self.text[start..self.offset - 1])
    }

    /// Moves to the next quote, backslash or control character, eight bytes at a time, and returns it.
    #[inline(always)]
    fn skip_plain_text(&mut self) -> Option<u8> {
        const ONES: u64 = u64::MAX / 255;
        // A borrow can mark bytes above the first match, but never one below it.
        let below = |word: u64, limit: u64| word.wrapping_sub(ONES * limit) & !word;
        let mut offset = self.offset;
        while let Some(&chunk) = self.text.as_bytes().get(offset..)?.first_chunk() {
            let word = u64::from_le_bytes(chunk);
            // With bit 1 flipped, the quote lies just above the control characters.
            let marks = (below(word ^ (ONES * 2), 0x21) | below(word ^ (ONES * u64::from(b'\\')), 1)) & (ONES << 7);
            if marks != 0 {
                self.offset = offset + marks.trailing_zeros() as usize / 8;
                return self.peek();
            }
            offset += 8;
        }
        self.offset = offset;
        self.skip_while(|byte| !matches!(byte, b'"' | b'\\' | ..0x20));
        self.peek()
    }
}
