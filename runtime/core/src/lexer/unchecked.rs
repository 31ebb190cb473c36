//! Matches a pattern as if its assertions held, so that an error message can say which assertion has failed.

use super::characters::next_class;
use super::dfa::{DfaCursor, Lexer};
use boxwood_tables::{TokenId, TokenSet};

impl Lexer {
    /// Returns whether `token` can start with the character at `start`, and the end of its longest match there, if all its
    /// assertions are assumed to hold.
    pub fn match_unchecked(&self, text: &[u8], start: usize, token: TokenId) -> (bool, Option<usize>) {
        let (mut cursor, mut end) = (self.start(start), None);
        while let Some((class, width)) = next_class(&self.tables, text, cursor.at)
            && let state = self.tables.target(cursor.state, class).without_flag()
            && self.tables.sets.has(self.tables.state(state).live, token)
        {
            cursor = DfaCursor { state, at: cursor.at + width };
            end = if self.accepted(cursor).iter().any(|accepted| accepted == token) { Some(cursor.at) } else { end };
        }
        (cursor.at > start, end)
    }

    /// Whether an anchor prevents every match of `token` at `start`.
    pub fn fails_anchor(&self, text: &[u8], start: usize, token: TokenId) -> bool {
        let tokens = self.with_tokens(None, &[token]);
        let cursor =
            self.run_while_decided(&text[..start], self.start(start), TokenSet::new(&tokens), &mut Default::default());
        !self.tables.sets.has(self.tables.state(cursor.state).live, token)
    }
}
