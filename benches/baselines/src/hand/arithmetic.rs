use super::Cursor;
use values::arithmetic::{Operand, Operator, Statement};

pub fn statements(text: &str) -> Option<Vec<Statement<'_>>> {
    let (mut cursor, mut statements) = (Cursor { text, offset: 0 }, Vec::new());
    while let Some(first) = cursor.peek_token() {
        let name = matches!(first, b'a'..=b'z' | b'_').then(|| cursor.name())?;
        cursor.expect(b'=')?;
        let value = cursor.sum()?;
        cursor.expect(b';')?;
        statements.push(Statement { name, value });
    }
    Some(statements)
}

pub fn expression<'a, V: Operand<'a>>(text: &'a str) -> Option<V> {
    Cursor::parse_whole(text, Cursor::sum)
}

impl<'a> Cursor<'a> {
    fn sum<V: Operand<'a>>(&mut self) -> Option<V> {
        let mut left = self.product()?;
        loop {
            let operator = match self.peek() {
                Some(b'+') => Operator::Add,
                Some(b'-') => Operator::Subtract,
                _ => return Some(left),
            };
            self.offset += 1;
            left = V::binary(left, operator, self.product()?);
        }
    }

    /// Ends at the first byte of the next token.
    #[inline(always)]
    fn product<V: Operand<'a>>(&mut self) -> Option<V> {
        let mut left = self.factor()?;
        loop {
            let operator = match self.peek_token() {
                Some(b'*') => Operator::Multiply,
                Some(b'/') => Operator::Divide,
                _ => return Some(left),
            };
            self.offset += 1;
            left = V::binary(left, operator, self.factor()?);
        }
    }

    #[inline(always)]
    fn factor<V: Operand<'a>>(&mut self) -> Option<V> {
        match self.peek_token()? {
            b'0'..=b'9' => {
                let start = self.offset;
                self.digits()?;
                self.text[start..self.offset].parse().ok().map(V::number)
            }
            b'a'..=b'z' | b'_' => Some(V::name(self.name())),
            b'(' => {
                self.offset += 1;
                let inner = self.sum()?;
                self.expect(b')')?;
                Some(inner)
            }
            b'-' => self.negation(),
            _ => None,
        }
    }

    fn negation<V: Operand<'a>>(&mut self) -> Option<V> {
        self.offset += 1;
        self.factor().map(V::negate)
    }

    #[inline(always)]
    fn name(&mut self) -> &'a str {
        let start = self.offset;
        self.skip_while(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_'));
        &self.text[start..self.offset]
    }
}
