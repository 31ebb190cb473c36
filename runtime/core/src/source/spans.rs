//! The span of each of the user's tokens, and the declaration that it was shifted as.
//!
//! An error is explained by reading all tokens again, so a parse keeps this to its end. Writing it is a large part of a
//! parse's time, so a token takes one word if it can.

use crate::error::Location;
use alloc::vec::Vec;
use boxwood_tables::TokenId;
use core::ops::Range;

const FIELD_BITS: u32 = 12;
/// In the length field, this value means that the start field is an index into `large`.
const FIELD_MAX: u64 = (1 << FIELD_BITS) - 1;

/// The spans and declarations of a sequence of tokens, in packed form.
#[derive(Default)]
pub struct Spans {
    /// By position: a start, a length and a declaration.
    words: Vec<u64>,
    /// The tokens that do not fit in one word.
    large: Vec<(TokenId, Range<usize>)>,
}

impl Spans {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.words.len()
    }

    #[inline(always)]
    pub fn push(&mut self, declaration: TokenId, span: Range<usize>) {
        let (start, len, number) =
            (span.start as u64, span.end.wrapping_sub(span.start) as u64, u64::from(declaration.0));
        let fits = start >> (64 - 2 * FIELD_BITS) == 0 && len < FIELD_MAX && number <= FIELD_MAX;
        let word = if fits { pack(start, len, number) } else { self.add_large(declaration, span) };
        self.words.push(word);
    }

    #[cold]
    fn add_large(&mut self, declaration: TokenId, span: Range<usize>) -> u64 {
        self.large.push((declaration, span));
        pack(self.large.len() as u64 - 1, FIELD_MAX, 0)
    }

    #[inline]
    pub fn get(&self, position: usize) -> (TokenId, Range<usize>) {
        let word = self.words[position];
        let (start, len) = ((word >> (2 * FIELD_BITS)) as usize, word >> FIELD_BITS & FIELD_MAX);
        if len == FIELD_MAX {
            return self.large[start].clone();
        }
        (TokenId((word & FIELD_MAX) as u32), start..start.wrapping_add(len as usize))
    }

    /// The span of the tokens numbered `start..end`. An empty span is at the previous token's end.
    #[inline]
    pub fn of(&self, start: usize, end: usize) -> Range<usize> {
        let last_end = end.checked_sub(1).map_or(0, |last| self.get(last).1.end);
        if start < end { self.get(start).1.start..last_end } else { last_end..last_end }
    }

    /// The location of an error at `span`, which is in the units of the user's lexer.
    pub fn locate(&self, span: Range<usize>) -> Location {
        let last_token = self.len().checked_sub(1).map(|position| self.get(position).1);
        let last_item = last_token.filter(|token| span.is_empty() && token.end == span.start && !token.is_empty());
        Location { span, line_column: None, last_item }
    }
}

#[inline(always)]
fn pack(start: u64, len: u64, declaration: u64) -> u64 {
    (start << FIELD_BITS | len) << FIELD_BITS | declaration
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn get_returns_each_token_whether_or_not_it_fits_a_word() {
        let backwards = Range { start: 9, end: 3 };
        let spans = [0..0, 5..4_099, 5..4_100, 1..1 << 20, usize::MAX - 1..usize::MAX, backwards];
        let tokens: Vec<_> =
            [0, 4_095, 4_096].iter().flat_map(|&it| spans.clone().map(|span| (TokenId(it), span))).collect();
        let mut stored = Spans::default();
        tokens.iter().for_each(|(declaration, span)| stored.push(*declaration, span.clone()));
        assert_eq!((0..stored.len()).map(|position| stored.get(position)).collect::<Vec<_>>(), tokens);
    }
}
